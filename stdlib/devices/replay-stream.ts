// A recording played back as if it were the device.
import { InputError } from "../errors.ts";
import { reasonOf, sleep } from "./link.ts";
import type { Chunk, Recording } from "./recording.ts";
import { type Arrival, BYTES_PER_DELIVERY, type Delivery, LONGEST_WAIT, type Stream } from "./stream.ts";

/** What a recording's device delivered, in order. */
export function arrivalsOf({ chunks }: Recording): Arrival[] {
  return chunks.flatMap(({ kind, time, bytes }): Arrival[] => {
    if (kind === "received") return [{ kind: "data", time, bytes }];
    return kind === "gap" ? [{ kind, time, message: new TextDecoder().decode(bytes) }] : [];
  });
}

export class ReplayStream implements Stream {
  readonly notices: string[] = [];
  readonly #arrivals: Arrival[];
  readonly #end: number;
  readonly #targets = new Set<Stream>();
  /** When each wait of the recorded session began, for as long as the waits of this session are the same. */
  #waits: Chunk[];
  #next = 0;
  /** How far the recording has been delivered, and the moment by the real clock at which it stood there. */
  #clock = 0;
  #since = performance.now();

  /** `pace` is 1 for real time, and infinite for no waiting at all. */
  constructor(recording: Recording, private readonly pace: number) {
    if (!(pace > 0)) throw new InputError(`the pace must be more than 0, not ${pace}`);
    this.#arrivals = arrivalsOf(recording);
    this.#waits = recording.chunks.filter(({ kind, bytes }) => kind === "listening" && bytes.length === 8).reverse();
    this.#end = recording.chunks.reduce((latest, { time }) => Math.max(latest, time), 0);
    if (recording.damage) this.notices.push(recording.damage);
  }

  /** Starts where the recorded session started the same wait, so that a duration covers the same bytes. */
  listen(duration: number, reached: number): number {
    const wait = this.#waits.pop();
    const recorded = wait && new DataView(wait.bytes.buffer, wait.bytes.byteOffset).getFloat64(0, true);
    if (wait && Object.is(recorded, duration)) this.#clock = wait.time;
    else [this.#clock, this.#waits] = [reached, []];
    this.#since = performance.now();
    return this.#clock;
  }

  /** How far the pace lets the recording have come. */
  async #paceTowards(time: number): Promise<number> {
    if (this.pace === Infinity) return time;
    const reached = (): number => this.#clock + this.pace * (performance.now() - this.#since) / 1000;
    if (time > reached()) await sleep(Math.min((time - reached()) / this.pace, LONGEST_WAIT));
    return Math.min(time, reached());
  }

  async take(deadline: number): Promise<Delivery> {
    const upcoming = this.#arrivals[this.#next]?.time ?? this.#end;
    const target = this.pace === Infinity ? this.#end : Math.max(upcoming, this.#clock);
    const reached = await this.#paceTowards(Math.min(target, deadline));
    const arrivals: Arrival[] = [];
    for (let size = 0; this.#arrivals[this.#next]?.time <= reached && size < BYTES_PER_DELIVERY;) {
      const arrival = this.#arrivals[this.#next++];
      // A copy, or the whole file would be sent to the other thread with each view of it.
      arrivals.push(arrival.kind === "data" ? { ...arrival, bytes: arrival.bytes.slice() } : arrival);
      size += arrival.kind === "data" ? arrival.bytes.length : 0;
    }
    const upTo = Math.min(reached, this.#arrivals[this.#next]?.time ?? Infinity);
    if (upTo > this.#clock) {
      this.#since += 1000 * (upTo - this.#clock) / this.pace;
      this.#clock = upTo;
    }
    const isOver = this.#next === this.#arrivals.length && reached >= this.#end;
    return {
      arrivals,
      upTo,
      ending: isOver ? { message: "the recording ends", orderly: true } : undefined,
      notices: this.notices.splice(0),
      silenceHint: "the device was silent for that long when it was recorded",
    };
  }

  /** The device's answers are in the recording already. */
  send(): Promise<void> {
    return Promise.resolve();
  }

  forward(target: Stream): void {
    if (this.#targets.has(target)) return;
    this.#targets.add(target);
    this.#playTo(target).catch((error: unknown) => target.notices.push(`forwarding stopped: ${reasonOf(error)}`));
  }

  async #playTo(target: Stream): Promise<void> {
    const [from, began] = [this.#clock, performance.now()];
    for (const arrival of this.#arrivals.slice(this.#next)) {
      const wait = (arrival.time - from) / this.pace - (performance.now() - began) / 1000;
      if (wait > 0) await sleep(wait);
      if (!this.#targets.has(target)) return;
      if (arrival.kind === "data") await target.send(arrival.bytes);
    }
  }

  forget(target: Stream): void {
    this.#targets.delete(target);
  }

  close(): Promise<void> {
    this.#targets.clear();
    return Promise.resolve();
  }
}
