// An open device: it keeps what arrives until that is asked for, records, forwards and reconnects.
import { InputError } from "../errors.ts";
import { type Ending, type Link, type LinkListener, reasonOf, sleep } from "./link.ts";
import { type ChunkKind, Recorder } from "./recording.ts";
import { type Arrival, BYTES_PER_DELIVERY, type Delivery, LONGEST_WAIT, type Stream } from "./stream.ts";

export interface StreamOptions {
  /** A file to record to. */
  readonly record?: string;
  readonly reconnect?: boolean;
  /** How many bytes may wait to be received before the oldest are dropped. */
  readonly buffer?: number;
}

/** How many bytes may wait to be received, unless an address says otherwise. */
export const DEFAULT_BUFFER = 64 * 2 ** 20;
/** Bounds the bookkeeping for a device that sends a few bytes at a time. */
const MOST_ARRIVALS = 1 << 19;
const MOST_FORWARDED_BYTES_WAITING = 1 << 22;
const [FIRST_RETRY, LONGEST_RETRY] = [0.25, 8];

const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text);

/** Arrivals in order, within a limit on their bytes. */
class Backlog {
  #arrivals: (Arrival | undefined)[] = [];
  #head = 0;
  #bytes = 0;
  #lost = 0;

  constructor(private readonly limit: number) {}

  get next(): Arrival | undefined {
    return this.#arrivals[this.#head];
  }

  get waiting(): Arrival[] {
    return this.#arrivals.filter((arrival) => arrival !== undefined);
  }

  add(arrival: Arrival): void {
    this.#arrivals.push(arrival);
    if (arrival.kind === "data") this.#bytes += arrival.bytes.length;
    const count = (): number => this.#arrivals.length - this.#head;
    while (count() > 1 && (this.#bytes > this.limit || count() > MOST_ARRIVALS)) this.#lost += this.#dropNext();
  }

  takeUntil(deadline: number): Arrival[] {
    const taken: Arrival[] = [];
    if (this.#lost > 0) {
      const message = `${this.#lost} bytes were lost, because more than ${this.limit} waited to be received`;
      taken.push({ kind: "gap", time: this.next!.time, message });
      this.#lost = 0;
    }
    for (let size = 0; this.next && this.next.time <= deadline && size < BYTES_PER_DELIVERY; size += this.#dropNext()) {
      taken.push(this.next);
    }
    return taken;
  }

  /** Gives the number of bytes dropped. */
  #dropNext(): number {
    const size = this.next?.kind === "data" ? this.next.bytes.length : 0;
    this.#arrivals[this.#head++] = undefined;
    if (2 * this.#head > this.#arrivals.length) [this.#arrivals, this.#head] = [this.#arrivals.slice(this.#head), 0];
    this.#bytes -= size;
    return size;
  }
}

export class LiveStream implements Stream {
  readonly notices: string[] = [];
  readonly #opened = performance.now();
  readonly #backlog: Backlog;
  /** For each stream that is forwarded to, the bytes on their way to it. */
  readonly #targets = new Map<Stream, number>();
  #link?: Link;
  #recorder?: Recorder;
  #ending?: Ending;
  /** Why the link is down, while it is being opened again. */
  #outage?: string;
  #wake = (): void => {};
  #writing = Promise.resolve();

  constructor(
    private readonly name: string,
    private readonly connect: (listener: LinkListener) => Link | Promise<Link>,
    private readonly options: StreamOptions,
  ) {
    const { buffer = DEFAULT_BUFFER } = options;
    if (!(buffer >= 1)) throw new InputError(`the buffer must hold at least one byte, not ${buffer}`);
    this.#backlog = new Backlog(buffer);
  }

  get port(): number | undefined {
    return this.#link?.port;
  }

  get #now(): number {
    return (performance.now() - this.#opened) / 1000;
  }

  /** The recording starts only once the device has opened, so that a failure leaves no file. */
  async open(): Promise<void> {
    this.#link = await this.connect(this.#listener);
    if (this.options.record === undefined) return;
    try {
      this.#recorder = new Recorder(this.options.record);
    } catch (error) {
      await this.close();
      throw new InputError(`cannot record to ${this.options.record}: ${reasonOf(error)}`);
    }
    const opened = new Date(Date.now() - 1000 * this.#now).toISOString();
    this.#record("opened", 0, utf8(JSON.stringify({ device: this.name, opened })));
    for (const arrival of this.#backlog.waiting) this.#recordArrival(arrival);
  }

  readonly #listener: LinkListener = {
    data: (bytes) => {
      this.#arrive({ kind: "data", time: this.#now, bytes });
      for (const target of this.#targets.keys()) this.#pass(target, bytes);
    },
    end: (ending) => {
      if (this.options.reconnect) this.#reconnect(ending.message);
      else this.#finish(ending);
    },
  };

  #arrive(arrival: Arrival): void {
    this.#recordArrival(arrival);
    this.#backlog.add(arrival);
    this.#wake();
  }

  #recordArrival(arrival: Arrival): void {
    if (arrival.kind === "data") this.#record("received", arrival.time, arrival.bytes);
    else this.#record("gap", arrival.time, utf8(arrival.message));
  }

  #record(kind: ChunkKind, time: number, bytes: Uint8Array): void {
    try {
      this.#recorder?.add({ kind, time, bytes });
    } catch (error) {
      this.notices.push(`recording to ${this.options.record} stopped after ${time.toFixed(1)} s: ${reasonOf(error)}`);
      this.#stopRecording();
    }
  }

  #stopRecording(): void {
    this.#recorder?.close();
    this.#recorder = undefined;
  }

  #finish(ending: Ending): void {
    this.#record("closed", this.#now, utf8(ending.message));
    this.#stopRecording();
    this.#ending ??= ending;
    this.#wake();
  }

  async #reconnect(cause: string): Promise<void> {
    if (this.#outage !== undefined || this.#ending) return;
    this.#outage = cause;
    this.#arrive({ kind: "gap", time: this.#now, message: `${cause}; there is a gap while it is opened again` });
    for (let pause = FIRST_RETRY; this.#outage !== undefined; pause = Math.min(2 * pause, LONGEST_RETRY)) {
      await sleep(pause);
      if (this.#ending) return;
      try {
        this.#link = await this.connect(this.#listener);
        this.#outage = undefined;
        if (this.#ending) await this.#link.close();
      } catch (error) {
        this.#outage = reasonOf(error);
      }
    }
  }

  listen(duration: number): number {
    const now = this.#now;
    this.#record("listening", now, new Uint8Array(Float64Array.of(duration).buffer));
    return now;
  }

  async take(deadline: number): Promise<Delivery> {
    if (!this.#backlog.next && !this.#ending) {
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, 1000 * Math.max(Math.min(deadline - this.#now, LONGEST_WAIT), 0));
        this.#wake = () => {
          clearTimeout(timer);
          resolve();
        };
      });
    }
    const arrivals = this.#backlog.takeUntil(deadline);
    const next = this.#backlog.next;
    return {
      arrivals,
      upTo: Math.min(next?.time ?? this.#now, deadline),
      ending: next ? undefined : this.#ending,
      notices: this.notices.splice(0),
      silenceHint: this.#outage ?? this.#link!.silenceHint,
    };
  }

  /** One write at a time, so that messages from a script and from forwarding are not cut into each other. */
  send(bytes: Uint8Array): Promise<void> {
    const sent = this.#writing.then(async () => {
      const trouble = this.#ending?.message ?? this.#outage;
      if (trouble !== undefined) throw new InputError(`nothing can be sent: ${trouble}`);
      const time = this.#now;
      this.#record("sent", time, bytes);
      await this.#link!.write(bytes);
    });
    this.#writing = sent.catch(() => {});
    return sent;
  }

  forward(target: Stream): void {
    if (this.#targets.has(target)) return;
    this.#targets.set(target, 0);
    for (const arrival of this.#backlog.waiting) if (arrival.kind === "data") this.#pass(target, arrival.bytes);
  }

  forget(target: Stream): void {
    this.#targets.delete(target);
  }

  #pass(target: Stream, bytes: Uint8Array): void {
    const count = (change: number): void => {
      if (this.#targets.has(target)) this.#targets.set(target, this.#targets.get(target)! + change);
    };
    const complain = (cause: string): void => {
      const notice = `some bytes from ${this.name} were not forwarded: ${cause}`;
      for (const { notices } of [this, target]) if (!notices.includes(notice)) notices.push(notice);
    };
    if (this.#targets.get(target)! > MOST_FORWARDED_BYTES_WAITING) return complain("the other device is too slow");
    count(bytes.length);
    target.send(bytes).catch((error: unknown) => complain(reasonOf(error))).finally(() => count(-bytes.length));
  }

  async close(): Promise<void> {
    this.#targets.clear();
    this.#finish({ message: `${this.name} was closed`, orderly: true });
    await this.#link?.close();
  }
}
