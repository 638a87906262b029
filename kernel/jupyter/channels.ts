import { Buffer } from "node:buffer";
import { InputError } from "../../stdlib/errors.ts";
import { type Content, type Message, Wire } from "./wire.ts";
import { type Receiver, ZmtpSocket } from "./zmtp.ts";

const CHANNELS = ["shell", "control", "iopub", "stdin", "hb"] as const;
type Channel = typeof CHANNELS[number];

/** What Jupyter writes in a connection file. */
export interface Connection extends Record<`${Channel}_port`, number> {
  readonly transport?: "tcp" | "ipc";
  readonly ip: string;
  readonly key?: string;
  readonly signature_scheme?: string;
}

/** A request, with the means to answer it. */
export interface Request {
  readonly type: string;
  readonly content: Content;
  reply(content: Content): void;
  /** Tells every client, as a side effect of this request. */
  publish(type: string, content: Content): void;
}

export interface Handlers {
  shell(request: Request): void;
  control(request: Request): void;
}

export function parseConnection(text: string, path: string): Connection {
  try {
    const connection = JSON.parse(text);
    const hasPorts = CHANNELS.every((channel) => Number.isInteger(connection[`${channel}_port`]));
    if (hasPorts && typeof connection.ip === "string") return connection;
  } catch {
    // Reported below, like any other file of the wrong kind.
  }
  throw new InputError(`${path} is not a Jupyter connection file`, {
    hint: "Jupyter runs this command itself; start it with `pelorus jupyter`",
  });
}

/** A kernel's five sockets. */
export class Channels {
  readonly #connection: Connection;
  readonly #wire: Wire;
  readonly #sockets: Record<Channel, ZmtpSocket>;

  constructor(connection: Connection, handlers: Handlers) {
    this.#connection = connection;
    this.#wire = new Wire(connection.key ?? "", connection.signature_scheme);
    this.#sockets = {
      shell: new ZmtpSocket("ROUTER", this.#receiver(handlers.shell)),
      control: new ZmtpSocket("ROUTER", this.#receiver(handlers.control)),
      iopub: new ZmtpSocket("PUB"),
      stdin: new ZmtpSocket("ROUTER"),
      hb: new ZmtpSocket("REP", (frames, peer) => peer.send(frames)),
    };
  }

  async bind(): Promise<void> {
    const { transport, ip } = this.#connection;
    for (const channel of CHANNELS) {
      const port = this.#connection[`${channel}_port`];
      const address = transport === "ipc" ? { path: `${ip}-${port}` } : { host: ip === "*" ? "0.0.0.0" : ip, port };
      await this.#sockets[channel].bind(address).catch((error: Error) => {
        throw new InputError(`cannot open the ${channel} channel: ${error.message}`);
      });
    }
  }

  publish(type: string, content: Content, parent?: Message): void {
    this.#sockets.iopub.publish(this.#wire.encode([Buffer.from(type)], type, content, parent));
  }

  async close(): Promise<void> {
    await Promise.all(Object.values(this.#sockets).map((socket) => socket.close()));
  }

  #receiver(handle: (request: Request) => void): Receiver {
    return (frames, peer) => {
      const message = this.#wire.decode(frames);
      if (!message) return console.error("pelorus: dropped a message that was badly signed, malformed or replayed");
      const type = message.header.msg_type, replyType = type.replace(/_request$/, "_reply");
      handle({
        type,
        content: message.content,
        reply: (content) => peer.send(this.#wire.encode(message.route, replyType, content, message)),
        publish: (type, content) => this.publish(type, content, message),
      });
    };
  }
}
