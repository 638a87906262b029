// Finds messages in a stream of bytes that may be damaged, and accounts for whatever is not a message.
import { type Monitor, UNMONITORED } from "../monitor.ts";

/** Why there is no message at a place. Framers return these in place of a position. */
export const Fault = {
  noSync: -1,
  /** The bytes so far end inside what may be a sync. */
  shortOfSync: -2,
  short: -3,
  badChecksum: -4,
  outOfRange: -5,
  /** The parts of a message do not fit its length. */
  malformed: -6,
  /** A well-framed message of a kind that the format does not list. */
  unknown: -7,
  /** The mark of a message that is only counted. */
  tallied: -8,
} as const;

/** A claimed length beyond this is taken for damage, so that it is never waited for. */
export const MAX_MESSAGE_BYTES = 1 << 24;
const MOST_PROBLEMS_LISTED = 100_000;
const SLICE_BYTES = 1 << 18;

/** Something found in a stream that is not a good message, or not a good value in one. */
export interface Problem {
  /** "skipped", "bad_checksum", "out_of_range", "truncated", "malformed", "unknown", "gap", or the name of a tally. */
  readonly kind: string;
  /** In bytes from the start of the stream. */
  readonly offset: number;
  readonly length: number;
  /** The row of the message, if it was kept. */
  readonly message?: number;
  /** The field or the cause. */
  readonly field?: string;
  readonly value?: number;
}

/** The account of a stream. Counts are exact; only the first 100 000 problems are listed. */
export class Account {
  messages = 0;
  skippedBytes = 0;
  readonly counts: Map<string, number> = new Map();
  readonly problems: Problem[] = [];

  add(problem: Problem): void {
    if (problem.kind === "skipped") this.skippedBytes += problem.length;
    else this.counts.set(problem.kind, this.count(problem.kind) + 1);
    if (this.problems.length < MOST_PROBLEMS_LISTED) this.problems.push(problem);
  }

  count(kind: string): number {
    return this.counts.get(kind) ?? 0;
  }
}

/** The part of a stream that is at hand. Positions in it are in bits. */
export class Window {
  bytes: Uint8Array = new Uint8Array(0);
  view: DataView = new DataView(this.bytes.buffer);
  end = 0;
  /** The offset of `bytes[0]` in the stream. */
  origin = 0;
  /** Whether the stream ends at `end`. */
  final = false;
  /** Set by a framer that fails: how far the message was to reach, as far as is known, and what was at fault. */
  reach = 0;
  cause = "";
  value = NaN;

  /** Adds bytes. It may drop those before bit `keep`, and returns by how many bits positions have then moved. */
  append(chunk: Uint8Array, keep: number): number {
    let dropped = 0;
    if ((this.end >> 3) + chunk.length > this.bytes.length) {
      dropped = keep >> 3;
      const kept = this.bytes.subarray(dropped, this.end >> 3), needed = 2 * (kept.length + chunk.length);
      if (needed > this.bytes.length) {
        this.bytes = new Uint8Array(Math.max(needed, 4096));
        this.view = new DataView(this.bytes.buffer);
      }
      this.bytes.set(kept);
      this.origin += dropped;
      this.end -= 8 * dropped;
    }
    this.bytes.set(chunk, this.end >> 3);
    this.end += 8 * chunk.length;
    return 8 * dropped;
  }
}

/** One kind of message. */
export interface Framer {
  /** What every message starts with, if that is known. */
  readonly firstByte?: number;
  readonly syncBits: number;
  readonly checkBits: number;
  /** Whether a message may start at any bit. */
  readonly unaligned?: boolean;
  /** The size of every message, if they have one size. */
  readonly fixedBits?: number;
  /** Where the message that starts at `at` ends, once its syncs and checksums hold; or a `Fault`. */
  measure(window: Window, at: number): number;
  /** Keeps a measured message and returns 0, or keeps nothing and returns a `Fault`. */
  take(window: Window, at: number, end: number, account: Account): number;
  /** Told how long the stream is at least, which helps to size its columns. */
  expect?(bytes: number): void;
}

const KINDS = new Map<number, string>([
  [Fault.badChecksum, "bad_checksum"],
  [Fault.outOfRange, "out_of_range"],
  [Fault.malformed, "malformed"],
  [Fault.unknown, "unknown"],
]);
const WAIT = -1;
const NOTHING: Uint8Array = new Uint8Array(0);

/** Splits a stream among framers. The result does not depend on how the stream is cut into chunks. */
export class Scanner {
  readonly account: Account = new Account();
  private readonly window = new Window();
  /** The framers to try on each first byte. */
  private readonly candidates: Framer[][];
  private readonly step: number;
  private at = 0;
  private failures = 0;
  private expected = 0;
  /** Nothing can be decided before the window reaches this far. */
  private needed = 0;
  // These three are in bits from the start of the stream.
  private lastEnd = 0;
  private damagedUntil = 0;
  private cutOffAt?: number;
  private cutOffFramer?: Framer;

  constructor(private readonly framers: readonly Framer[], private readonly monitor: Monitor = UNMONITORED) {
    this.step = framers.some((framer) => framer.unaligned) ? 1 : 8;
    this.candidates = Array.from(
      { length: 256 },
      (_, byte) => framers.filter(({ firstByte = byte }) => firstByte === byte),
    );
  }

  /** Says how many bytes the stream will probably have. */
  expect(bytes: number): void {
    this.expected = Math.max(this.expected, bytes);
    for (const framer of this.framers) framer.expect?.(this.expected);
  }

  /** Scans until the chunk is used up or there are `limit` messages, and gives back the bytes after the last one. */
  push(chunk: Uint8Array, limit = Infinity): Uint8Array {
    this.expect(this.window.origin + (this.window.end >> 3) + chunk.length);
    for (let from = 0; from < chunk.length; from += SLICE_BYTES) {
      if (from > 0) this.monitor.progress(from, chunk.length);
      const slice = chunk.length > SLICE_BYTES ? chunk.subarray(from, from + SLICE_BYTES) : chunk;
      const moved = this.window.append(slice, this.at);
      this.at -= moved;
      this.needed -= moved;
      if (this.window.end >= this.needed) this.scan(limit);
      if (this.account.messages >= limit) return this.release(chunk.subarray(from + slice.length));
    }
    return NOTHING;
  }

  /** Takes back the bytes that have not been settled, followed by `more`. */
  release(more: Uint8Array = NOTHING): Uint8Array {
    const { window } = this, held = window.bytes.subarray(this.at >> 3, window.end >> 3);
    const released = new Uint8Array(held.length + more.length);
    released.set(held);
    released.set(more, held.length);
    window.end = this.at = this.needed = this.at & ~7;
    return released;
  }

  /** Says that bytes are missing here, so that no message is joined across the gap. */
  gap(cause: string): void {
    this.flush();
    this.note("gap", this.lastEnd, this.lastEnd, cause);
  }

  /** Settles what is pending. Bytes pushed later start afresh, and their offsets count on. */
  flush(): void {
    this.window.final = true;
    this.scan();
    this.window.final = false;
    const end = this.inStream(this.window.end), cut = this.cutOffAt;
    if (cut !== undefined && end - cut >= 8) this.note("truncated", cut, end);
    this.passTo(end, end);
    this.at = this.needed = this.window.end;
  }

  private inStream(position: number): number {
    return 8 * this.window.origin + position;
  }

  private note(kind: string, from: number, to: number, field?: string, value?: number): void {
    this.account.add({ kind, offset: Math.floor(from / 8), length: Math.ceil((to - from) / 8), field, value });
  }

  /** Accounts for the gap before a message. Fewer than eight bits only fill up a byte. */
  private passTo(start: number, end: number): void {
    if (start - this.lastEnd >= 8) this.note("skipped", this.lastEnd, start - (start - this.lastEnd) % 8);
    this.lastEnd = end;
    this.damagedUntil = 0;
    this.cutOffAt = undefined;
  }

  private scan(limit = Infinity): void {
    const { window, candidates } = this, { bytes, end } = window;
    while (this.at < end && this.account.messages < limit) {
      const framers = candidates[bytes[this.at >> 3]];
      let next = 0;
      for (let i = 0; i < framers.length && next === 0; i++) next = this.attempt(framers[i]);
      if (next === WAIT) return;
      this.at = next === 0 ? this.at + this.step : next;
    }
  }

  /** Where to go on from, 0 for the next place, or `WAIT`. */
  private attempt(framer: Framer): number {
    const { window, at } = this;
    if (at & 7 && !framer.unaligned) return 0;
    const measured = framer.measure(window, at);
    if (measured < 0) return this.fail(framer, measured);

    const end = this.rounded(framer, measured);
    const doubt = framer.checkBits <= 8 && framer.syncBits >= 16 ? this.swallowing(framer, end) : 0;
    if (doubt !== 0) return doubt === WAIT ? WAIT : this.fail(framer, doubt);
    const fault = framer.take(window, at, measured, this.account);
    if (fault < 0) {
      window.reach = end;
      this.fail(framer, fault);
      return framer.checkBits > 8 || framer.syncBits === 0 ? end : 0;
    }
    if (this.cutOffAt !== undefined) this.refuteCutOff();
    this.passTo(this.inStream(at), this.inStream(end));
    this.account.messages++;
    return end;
  }

  private rounded(framer: Framer, position: number): number {
    return framer.unaligned ? position : (position + 7) & ~7;
  }

  /**
   * A weak checksum lets some false lengths through. Such a message is given up if another starts inside it and
   * none starts where it ends.
   */
  private swallowing(framer: Framer, end: number): number {
    const { window } = this, { firstByte } = framer;
    if (firstByte === undefined) return 0;
    const after = end < window.end ? framer.measure(window, end) : Fault.shortOfSync;
    if (after !== Fault.noSync && (after !== Fault.shortOfSync || window.final)) return 0;
    // Where a checksum held, only a whole sync raises doubt, so a live stream's newest message is not kept waiting.
    const { bytes } = window, last = (end - (framer.checkBits > 0 ? framer.syncBits - 8 : 0)) >> 3;
    for (let byte = (this.at >> 3) + 1; byte < last; byte++) {
      if (bytes[byte] !== firstByte) continue;
      const inner = 8 * byte, found = framer.measure(window, inner);
      const undecided = found === Fault.short || found === Fault.shortOfSync || found >= 0 && after !== Fault.noSync;
      if (undecided && !window.final) return WAIT;
      if (found < 0) continue;
      Object.assign(window, { reach: inner, cause: "another message starts inside it", value: NaN });
      return Fault.malformed;
    }
    return 0;
  }

  /** A sync of three bytes or more is no chance, even inside what a damaged message claims. */
  private suspectCutOff(framer: Framer, start: number): void {
    const isSure = framer.syncBits >= 24;
    if (isSure && this.cutOffAt !== undefined) this.refuteCutOff();
    if (this.cutOffAt !== undefined || (!isSure && start < this.damagedUntil)) return;
    this.cutOffAt = start;
    this.cutOffFramer = framer;
  }

  /** Another message starts here, so the one that seemed cut off has a false length. It counts as it would mid-stream. */
  private refuteCutOff(): void {
    const { syncBits, checkBits } = this.cutOffFramer!;
    const kind = checkBits > 0 ? "bad_checksum" : "malformed";
    if (syncBits >= 16) this.note(kind, this.cutOffAt!, this.inStream(this.at), "its length runs past the data's end");
    this.cutOffAt = undefined;
  }

  private fail(framer: Framer, fault: number): number {
    const { window, at } = this, start = this.inStream(at);
    if (fault === Fault.noSync) return 0;
    if (++this.failures % 256 === 0) this.monitor.progress(window.origin + (at >> 3), this.expected);
    if (fault === Fault.short || fault === Fault.shortOfSync) {
      this.needed = window.reach;
      if (!window.final) return WAIT;
      if (fault === Fault.short) this.suspectCutOff(framer, start);
      return framer.syncBits === 0 ? window.end : 0;
    }
    const claimed = framer.fixedBits === undefined ? window.reach : at + framer.fixedBits;
    const end = Math.min(this.rounded(framer, Math.max(claimed, at + 1)), window.end);
    // A short sync turns up by chance inside a damaged message, which is still only one.
    if (framer.syncBits >= 16 || start >= this.damagedUntil && this.cutOffAt === undefined) {
      const reach = this.inStream(Math.max(Math.min(claimed, at + 8 * MAX_MESSAGE_BYTES), at + 1));
      if (fault === Fault.tallied) this.note(window.cause, start, reach);
      else this.note(KINDS.get(fault)!, start, reach, window.cause, window.value);
      this.damagedUntil = reach;
    }
    // Without a sync to search for, only the damaged message's own length says where the next one starts.
    return framer.syncBits > 0 ? 0 : claimed > window.end && framer.fixedBits === undefined ? 0 : end;
  }
}

/** Counts a mark, such as the sync of an older version, among the bytes that are skipped. */
export function tally(name: string, mark: Uint8Array): Framer {
  return {
    firstByte: mark[0],
    syncBits: 8 * mark.length,
    checkBits: 0,
    measure(window, at): number {
      window.reach = at + 8 * mark.length;
      if (window.reach > window.end) return Fault.shortOfSync;
      window.cause = name;
      return mark.every((byte, i) => window.bytes[(at >> 3) + i] === byte) ? Fault.tallied : Fault.noSync;
    },
    take: () => Fault.noSync,
  };
}
