// The listening side of ZeroMQ's wire protocol ("ZeroMQ Message Transport Protocol", version 3.0) with the NULL
// mechanism: as much as a Jupyter kernel needs. The zeromq package stalls under Deno.
import { Buffer } from "node:buffer";
import { createServer, type ListenOptions, type Server, type Socket } from "node:net";
import { statOf } from "../files.ts";

export type SocketType = "ROUTER" | "PUB" | "REP";
export type Receiver = (frames: Buffer[], sender: Pick<Peer, "send">) => void;

const PARTNERS: Record<SocketType, string[]> = {
  ROUTER: ["DEALER", "REQ", "ROUTER"],
  PUB: ["SUB", "XSUB"],
  REP: ["REQ", "DEALER"],
};

const MORE = 1, LONG = 2, COMMAND = 4;
const GREETING_BYTES = 64;
const MAX_MESSAGE_BYTES = 256 * 2 ** 20;
/** A peer with this much still to read misses further messages, so that one that has stalled cannot fill the memory. */
const MAX_QUEUED_BYTES = 128 * 2 ** 20;
/** The first byte of a subscriber's message. */
const CANCEL = 0, SUBSCRIBE = 1;

const GREETING = Buffer.alloc(GREETING_BYTES);
GREETING.set([0xff, 0, 0, 0, 0, 0, 0, 0, 0, 0x7f, 3, 0]);
GREETING.write("NULL", 12);

function isGreeting(bytes: Buffer): boolean {
  const signed = bytes[0] === 0xff && (bytes[9] & 1) === 1;
  return signed && bytes[10] >= 3 && bytes.subarray(12, 32).equals(GREETING.subarray(12, 32));
}

function frame(flags: number, body: Uint8Array): Uint8Array[] {
  if (body.length < 256) return [Uint8Array.of(flags, body.length), body];
  const head = Buffer.alloc(9, flags | LONG);
  head.writeBigUInt64BE(BigInt(body.length), 1);
  return [head, body];
}

function shortText(text: string): Buffer {
  return Buffer.from([text.length, ...Buffer.from(text)]);
}

function command(name: string, ...data: Uint8Array[]): Buffer {
  return Buffer.concat(frame(COMMAND, Buffer.concat([shortText(name), ...data])));
}

/** The metadata of a READY command. Names are not case-sensitive. */
function properties(data: Buffer): Map<string, string> {
  const found = new Map<string, string>();
  for (let at = 0; at + 5 + data[at] <= data.length;) {
    const nameEnd = at + 1 + data[at], valueEnd = nameEnd + 4 + data.readUInt32BE(nameEnd);
    found.set(data.toString("latin1", at + 1, nameEnd).toLowerCase(), data.toString("latin1", nameEnd + 4, valueEnd));
    at = valueEnd;
  }
  return found;
}

/** One connection. */
export class Peer {
  /** The name that it gave itself, if any. */
  identity = "";
  #ready = false;
  #isMissingMessages = false;
  /** Prefixes of the topics that it wants. One that was asked for twice must be cancelled twice. */
  readonly #subscriptions: Buffer[] = [];
  readonly #socket: Socket;
  readonly #type: SocketType;
  readonly #receiver: (frames: Buffer[]) => void;
  readonly #queueLimit: number;

  constructor(socket: Socket, type: SocketType, receiver: (frames: Buffer[]) => void, queueLimit: number) {
    this.#socket = socket;
    this.#type = type;
    this.#receiver = type === "PUB" ? (frames) => this.#changeSubscriptions(frames) : receiver;
    this.#queueLimit = queueLimit;
    socket.setNoDelay(true);
    socket.on("error", () => socket.destroy());
    socket.write(GREETING);
    this.#feed(this.#converse());
  }

  get isOpen(): boolean {
    return this.#socket.writable;
  }

  wants(topic: Uint8Array): boolean {
    return this.#subscriptions.some((prefix) => prefix.equals(topic.subarray(0, prefix.length)));
  }

  /** A message goes whole or not at all. */
  send(frames: readonly Uint8Array[]): void {
    if (!this.isOpen) return;
    const isFull = this.#socket.writableLength >= this.#queueLimit;
    if (isFull && !this.#isMissingMessages) console.error("pelorus: a client is too far behind, and misses messages");
    this.#isMissingMessages = isFull;
    if (isFull) return;
    this.#socket.write(Buffer.concat(frames.flatMap((body, i) => frame(i < frames.length - 1 ? MORE : 0, body))));
  }

  /** Resolves when all that was sent has left. */
  close(): Promise<void> {
    return new Promise((resolve) => this.#socket.end(resolve));
  }

  /** Hands the conversation as many bytes as it asks for, however they were cut into chunks. */
  #feed(conversation: Generator<number, void, Buffer>): void {
    let wanted = conversation.next(), chunks: Buffer[] = [], available = 0;
    this.#socket.on("data", (chunk: Buffer) => {
      if (wanted.done) return;
      chunks.push(chunk);
      available += chunk.length;
      while (!wanted.done && available >= wanted.value) {
        const bytes = chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
        chunks = [bytes.subarray(wanted.value)];
        available -= wanted.value;
        wanted = conversation.next(bytes.subarray(0, wanted.value));
      }
      if (wanted.done) this.#socket.end();
    });
  }

  /** Yields the number of bytes it needs next, and returns when the peer has broken the protocol. */
  *#converse(): Generator<number, void, Buffer> {
    if (!isGreeting(yield GREETING_BYTES)) return;
    const type = Buffer.from(this.#type);
    this.#socket.write(command("READY", shortText("Socket-Type"), Uint8Array.of(0, 0, 0, type.length), type));

    for (let frames: Buffer[] = [], total = 0;;) {
      const [flags] = yield 1;
      const size = flags & LONG ? Number((yield 8).readBigUInt64BE()) : (yield 1)[0];
      if ((flags & ~LONG) > COMMAND || total + size > MAX_MESSAGE_BYTES) return;
      const body = yield size;
      if (flags & COMMAND) {
        if (!this.#obey(body.toString("latin1", 1, 1 + body[0]), body.subarray(1 + body[0]))) return;
        continue;
      }
      if (!this.#ready) return;
      frames.push(body);
      total += size + 1;
      if (flags & MORE) continue;
      this.#receiver(frames);
      [frames, total] = [[], 0];
    }
  }

  #changeSubscriptions([message, ...more]: Buffer[]): void {
    if (more.length > 0) return;
    const prefix = message.subarray(1), at = this.#subscriptions.findIndex((known) => known.equals(prefix));
    if (message[0] === SUBSCRIBE) this.#subscriptions.push(Buffer.from(prefix));
    if (message[0] === CANCEL && at >= 0) this.#subscriptions.splice(at, 1);
  }

  /** False if the connection cannot go on. */
  #obey(name: string, data: Buffer): boolean {
    if (name === "READY") {
      const metadata = properties(data), type = metadata.get("socket-type");
      this.#ready = type === undefined || PARTNERS[this.#type].includes(type);
      if (this.#type === "ROUTER") this.identity = metadata.get("identity") ?? "";
      // The grammar allows no spaces in a reason.
      if (!this.#ready) this.#socket.write(command("ERROR", shortText("incompatible-socket-type")));
    }
    // Version 3.1 has PING: two bytes of time to live, then a context to send back.
    if (name === "PING") this.#socket.write(command("PONG", data.subarray(2)));
    return this.#ready && name !== "ERROR";
  }
}

/** A bound socket with any number of peers. */
export class ZmtpSocket {
  readonly #server: Server;
  readonly #peers = new Set<Peer>();

  constructor(type: SocketType, receiver: Receiver = () => {}, queueLimit = MAX_QUEUED_BYTES) {
    this.#server = createServer((socket) => {
      const sender = { send: (frames: readonly Uint8Array[]): void => this.#routeTo(peer)?.send(frames) };
      const peer: Peer = new Peer(socket, type, (frames) => receiver(frames, sender), queueLimit);
      this.#peers.add(peer);
      socket.on("close", () => this.#peers.delete(peer));
    });
  }

  /** As in ZeroMQ, a socket file left by a killed process is replaced: Jupyter restarts a kernel at the same paths. */
  bind(address: ListenOptions): Promise<void> {
    if (address.path && statOf(address.path)?.isSocket) Deno.removeSync(address.path);
    return new Promise((resolve, reject) => this.#server.once("error", reject).listen(address, resolve));
  }

  /** Sends to the peers that have subscribed to the topic, which is the first frame. */
  publish(frames: readonly Uint8Array[]): void {
    for (const peer of this.#peers) if (peer.wants(frames[0])) peer.send(frames);
  }

  async close(): Promise<void> {
    this.#server.close();
    await Promise.all([...this.#peers].map((peer) => peer.close()));
  }

  /** A reply goes back on the connection of its request or, if that was lost, on a new one of the same identity. */
  #routeTo(peer: Peer): Peer | undefined {
    if (peer.isOpen || peer.identity === "") return peer;
    return [...this.#peers].findLast(({ isOpen, identity }) => isOpen && identity === peer.identity);
  }
}
