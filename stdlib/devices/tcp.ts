import net from "node:net";
import tls from "node:tls";
import { InputError } from "../errors.ts";
import { checkPort, errorCode, type Link, type LinkListener, reasonOf } from "./link.ts";

export interface TcpSettings {
  readonly host: string;
  readonly port: number;
  readonly tls?: boolean;
  /** The certificate, as PEM, of an authority to trust in place of the usual ones. */
  readonly certificate?: string;
}

const PATIENCE_MS = 10_000;

/** Refuses anything but a bare name or address, and does not repeat it, since a URL may hold a password. */
export function checkAddress({ host, port }: TcpSettings): void {
  if (!net.isIPv6(host) && !/^\w[\w.-]*$/.test(host)) {
    throw new InputError("the host must be a bare name or address", {
      hint: "leave out the scheme, user, port and path, and give those that are needed as arguments",
    });
  }
  checkPort(port);
}

export function addressOf({ host, port }: TcpSettings): string {
  return `${net.isIPv6(host) ? `[${host}]` : host}:${port}`;
}

function connectionError(settings: TcpSettings, error: unknown): InputError {
  const [address, code] = [addressOf(settings), errorCode(error)];
  if (code === "ECONNREFUSED") {
    return new InputError(`the connection to ${address} was refused`, {
      hint: "nothing is listening there: check the port, and that the server is running",
    });
  }
  if (code === "ENOTFOUND" || code === "EAI_AGAIN") return new InputError(`the host ${settings.host} was not found`);
  if (settings.tls) {
    return new InputError(`no secure connection could be made to ${address}: ${reasonOf(error)}`, {
      hint: "check that this port speaks TLS; for a private authority, give its file as certificate:",
    });
  }
  return new InputError(`${address} cannot be reached: ${reasonOf(error)}`);
}

function connect(settings: TcpSettings): Promise<net.Socket> {
  const { host, port, certificate } = settings;
  return new Promise((resolve, reject) => {
    const socket = settings.tls
      ? tls.connect({ host, port, ca: certificate, servername: net.isIP(host) ? undefined : host })
      : net.connect({ host, port });
    const timer = setTimeout(() => fail(new Error(`no answer in ${PATIENCE_MS / 1000} s`)), PATIENCE_MS);
    function fail(error: unknown): void {
      clearTimeout(timer);
      socket.destroy();
      reject(connectionError(settings, error));
    }
    socket.on("error", fail).once(settings.tls ? "secureConnect" : "connect", () => {
      clearTimeout(timer);
      resolve(socket);
    });
  });
}

export async function openTcp(settings: TcpSettings, listener: LinkListener): Promise<Link> {
  checkAddress(settings);
  const address = addressOf(settings);
  const socket = await connect(settings);
  // Probes find a peer that vanished without a word.
  socket.setNoDelay(true).setKeepAlive(true, PATIENCE_MS);
  let closedHere = false;
  socket.on("data", (bytes: Uint8Array) => listener.data(new Uint8Array(bytes)));
  socket.on("close", (broken) => {
    if (closedHere) return;
    const message = broken ? `the connection to ${address} broke` : `${address} closed the connection`;
    listener.end({ message, hint: "reconnect: true opens it again", orderly: !broken });
  });

  function write(bytes: Uint8Array): Promise<void> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(new InputError(`${address} has stopped taking bytes`)), PATIENCE_MS);
      socket.write(bytes, (error) => {
        clearTimeout(timer);
        if (error) reject(new InputError(`the connection to ${address} is closed`));
        else resolve();
      });
    });
  }

  function close(): Promise<void> {
    closedHere = true;
    socket.destroy();
    return Promise.resolve();
  }

  return { write, close, silenceHint: "the server is there but sends nothing; it may wait for a command" };
}
