// Feeding a device's bytes to a decoder until enough has come.
import { InputError } from "../errors.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";
import type { Device } from "./device.ts";
import type { Ending } from "./link.ts";
import type { Arrival } from "./stream.ts";

/** The part of a decoder that receiving needs. */
export interface MessageSink {
  /** Decodes until the chunk is used up or `messages` reaches `limit`, and gives back the rest. */
  push(chunk: Uint8Array, limit?: number): Uint8Array;
  readonly messages: number;
  /** Takes back the bytes of a message that is not yet whole. */
  release(): Uint8Array;
  gap(cause: string): void;
}

export interface Tally {
  readonly messages: number;
  readonly bytes: number;
  /** By the device's clock, since the wait began. */
  readonly seconds: number;
}

/** The first of `count`, `duration` and `until` to be met ends the wait; with none, the end of the stream does. */
export interface ReceiveOptions {
  readonly count?: number;
  /** In seconds, as is `timeout`. */
  readonly duration?: number;
  /** Asked after each message. */
  until?(): boolean;
  /** The longest wait for `count` or `until`; without those, the longest time between messages. */
  readonly timeout?: number;
  /** Passes over what arrived before the call. */
  readonly fresh?: boolean;
  /** What the messages are called, for errors. */
  readonly format?: string;
  /** Called several times a second. */
  watch?(tally: Tally): void | Promise<void>;
}

/** With nothing else to bound a wait, this long without a message ends it. */
const DEFAULT_SILENCE = 10;

const inSeconds = (seconds: number): string => `${+seconds.toPrecision(3)} s`;

class Reception {
  bytes = 0;
  isOver = false;
  /** How far the device's clock has been followed, and where it stood at the latest message. */
  reached: number;
  #lastMessage: number;
  #bytesAtLastMessage = 0;
  readonly #end: number;
  readonly #expiry: number;
  readonly #silence: number;

  constructor(
    private readonly device: Device,
    private readonly sink: MessageSink,
    private readonly options: ReceiveOptions,
    private readonly start: number,
  ) {
    const { count, until, duration = Infinity, timeout } = options;
    const { address } = device;
    const isBounded = duration < Infinity || address.kind === "replay" || address.reconnect;
    const hasGoal = count !== undefined || until !== undefined;
    this.reached = this.#lastMessage = start;
    this.#end = start + duration;
    this.#expiry = start + (hasGoal ? timeout ?? Infinity : Infinity);
    this.#silence = timeout === undefined ? (isBounded ? Infinity : DEFAULT_SILENCE) : hasGoal ? Infinity : timeout;
  }

  get deadline(): number {
    return Math.min(this.#end, this.#expiry, this.#lastMessage + this.#silence);
  }

  get tally(): Tally {
    return { messages: this.sink.messages, bytes: this.bytes, seconds: this.reached - this.start };
  }

  /** Uses arrivals from the front of the list, and leaves in it what was not needed. */
  feed(arrivals: Arrival[], monitor: Monitor): void {
    let used = 0;
    try {
      while (used < arrivals.length && !this.isOver) {
        const arrival = arrivals[used++];
        if (this.options.fresh && arrival.time < this.start) continue;
        this.reached = Math.max(this.reached, arrival.time);
        if (arrival.kind === "gap") {
          this.sink.gap(arrival.message);
          monitor.notice(arrival.message);
          continue;
        }
        const before = this.sink.messages;
        const rest = this.#decode(arrival.bytes);
        if (rest.length > 0) arrivals[--used] = { ...arrival, bytes: rest };
        if (this.options.until && this.sink.messages > before && this.options.until()) this.isOver = true;
      }
    } finally {
      arrivals.splice(0, used);
    }
  }

  #decode(bytes: Uint8Array): Uint8Array {
    const { sink, options: { count = Infinity, until } } = this;
    const before = sink.messages;
    const rest = sink.push(bytes, until ? before + 1 : count);
    this.bytes += bytes.length - rest.length;
    if (sink.messages > before) [this.#lastMessage, this.#bytesAtLastMessage] = [this.reached, this.bytes];
    this.isOver = sink.messages >= count;
    return rest;
  }

  /** Returns if the time that has run out was the duration, and throws if it was a timeout or nothing came. */
  expire(silenceHint: string): void {
    const { messages, seconds } = this.tally;
    this.isOver = messages > 0 && this.reached >= this.#end;
    if (this.isOver) return;
    const isSilence = this.reached >= this.#lastMessage + this.#silence;
    if (messages > 0 && !isSilence) {
      throw new InputError(`${this.device.name} timed out after ${inSeconds(seconds)} ${this.#progress}`);
    }
    const quiet = `in ${inSeconds(this.reached - this.#lastMessage)}${messages > 0 ? `, ${this.#progress}` : ""}`;
    // The start of one more message is no sign of a wrong format.
    if (this.bytes - this.#bytesAtLastMessage > (messages > 0 ? this.bytes / messages : 0)) {
      throw this.#nothingValid(quiet);
    }
    throw new InputError(`${this.device.name} is silent: nothing arrived ${quiet}`, { hint: silenceHint });
  }

  get #progress(): string {
    const { count, until } = this.options;
    const wanted = count === undefined ? "" : ` of ${count}`;
    return `with ${this.sink.messages}${wanted} messages received${until ? " and the condition not met" : ""}`;
  }

  #nothingValid(when: string): InputError {
    const { name, address } = this.device;
    const what = `${name} sent ${this.bytes - this.#bytesAtLastMessage} bytes but no valid ${
      this.options.format ?? ""
    }`;
    return new InputError(`${what.trimEnd()} message ${when}`, {
      hint: address.kind === "serial"
        ? `the baud rate, ${address.baud}, may be wrong; or the device sends another format`
        : "it may send another format",
    });
  }

  /** Returns if the stream's end is an end to this wait too, and throws if it cuts the wait short. */
  conclude(ending: Ending, monitor: Monitor): void {
    const { count, until, duration } = this.options;
    this.isOver = true;
    if (ending.orderly && this.sink.messages === 0 && this.bytes > 0) throw this.#nothingValid("before it ended");
    if (ending.orderly && count === undefined && until === undefined) {
      if (duration === undefined) return;
      if (this.device.address.kind === "replay") {
        return monitor.notice(`the recording ends ${inSeconds(this.tally.seconds)} into the ${inSeconds(duration)}`);
      }
    }
    throw new InputError(`${ending.message}, ${this.#progress}`, { hint: ending.hint });
  }
}

function checkLimits({ count = 1, duration = 1, timeout = 1 }: ReceiveOptions): void {
  if (!(Number.isInteger(count) && count >= 1)) throw new InputError(`the count must be 1 or more, not ${count}`);
  if (!(duration > 0)) throw new InputError(`the duration must be more than 0 s, not ${duration} s`);
  if (!(timeout > 0)) throw new InputError(`the timeout must be more than 0 s, not ${timeout} s`);
}

/**
 * Decodes what a device sends, beginning with what has been waiting. However it ends, by an error or an interrupt too,
 * `sink` has all whole messages so far, and the device keeps every later byte for the next call.
 */
export async function receive(
  device: Device,
  sink: MessageSink,
  options: ReceiveOptions,
  monitor: Monitor = UNMONITORED,
): Promise<Tally> {
  checkLimits(options);
  const reception = new Reception(device, sink, options, await device.listen(options.duration));
  let [arrivals, hasEnded]: [Arrival[], boolean] = [[], false];
  try {
    while (!reception.isOver) {
      monitor.progress(sink.messages, options.count ?? Infinity);
      const delivery = await device.take(reception.deadline, monitor);
      reception.feed(arrivals = delivery.arrivals, monitor);
      if (reception.isOver) break;
      reception.reached = Math.max(reception.reached, delivery.upTo);
      await options.watch?.(reception.tally);
      if (delivery.upTo >= reception.deadline) reception.expire(delivery.silenceHint);
      else if (delivery.ending) {
        hasEnded = true;
        reception.conclude(delivery.ending, monitor);
      }
    }
  } finally {
    const partial = hasEnded ? new Uint8Array(0) : sink.release();
    const kept: Arrival[] = partial.length > 0 ? [{ kind: "data", time: reception.reached, bytes: partial }] : [];
    device.leave(reception.reached, [...kept, ...arrivals]);
  }
  return reception.tally;
}
