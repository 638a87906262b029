// Where an NMEA 0183 sentence ends, and whether it arrived whole.

/** What `measureSentence` gives in place of a length. */
export const NEED_MORE = 0;
export const NOT_A_SENTENCE = -1;
export const BAD_CHECKSUM = -2;
export const TRUNCATED = -3;

export const LF = 0x0a;
export const CR = 0x0d;
export const BANG = 0x21;
export const DOLLAR = 0x24;
export const STAR = 0x2a;
export const COMMA = 0x2c;

/** The standard says 82, but receivers exceed that with more decimals and in their own sentences. */
const LONGEST_SENTENCE = 1024;
const SHORTEST_ADDRESS = 3;
const LONGEST_ADDRESS = 16;

/** The value of a hexadecimal digit, or NaN. */
export function hexDigit(byte: number): number {
  if (byte >= 48 && byte <= 57) return byte - 48;
  const lower = byte | 32;
  return lower >= 97 && lower <= 102 ? lower - 87 : NaN;
}

function withLineEnd(bytes: Uint8Array, start: number, at: number, end: number, final: boolean): number {
  if (at < end && bytes[at] === CR) at++;
  if (at === end) return final ? at - start : NEED_MORE;
  return at - start + (bytes[at] === LF ? 1 : 0);
}

/**
 * The length, with its line end, of the sentence whose "$" or "!" is at `start`, or one of the four constants above.
 * `final` says that no bytes will follow `end`. A sentence without a checksum must end its line.
 */
export function measureSentence(bytes: Uint8Array, start: number, end: number, final: boolean): number {
  let checksum = 0;
  let at = start + 1;
  for (; at < end; at++) {
    const byte = bytes[at];
    if (!(byte >= 65 && byte <= 90) && !(byte >= 48 && byte <= 57)) break;
    if (at - start > LONGEST_ADDRESS) return NOT_A_SENTENCE;
    checksum ^= byte;
  }
  if (at === end) return final ? NOT_A_SENTENCE : NEED_MORE;
  if (at - start <= SHORTEST_ADDRESS || (bytes[at] !== COMMA && bytes[at] !== STAR)) return NOT_A_SENTENCE;

  const limit = Math.min(end, start + LONGEST_SENTENCE);
  for (; at < limit; at++) {
    const byte = bytes[at];
    // Digits, letters, commas and points all lie above the star, so one test passes nearly every byte.
    if (byte <= STAR || byte > 126) {
      if (byte === STAR) break;
      if (byte === CR || byte === LF) return withLineEnd(bytes, start, at, end, final);
      if (byte < 32 || byte > 126 || byte === DOLLAR) return TRUNCATED;
    }
    checksum ^= byte;
  }
  if (at - start === LONGEST_SENTENCE) return TRUNCATED;
  if (at + 3 > end) return NEED_MORE;
  if (16 * hexDigit(bytes[at + 1]) + hexDigit(bytes[at + 2]) !== checksum) return BAD_CHECKSUM;
  return withLineEnd(bytes, start, at + 3, end, final);
}

/** What a line's first sentence may follow: a line end, a byte-order mark, or the tag block of version 4.00. */
const LINE_STARTS: readonly number[] = [LF, CR, 0xbf, 0x5c];
/** What loggers put between their own time stamp and a sentence. A table's column would be quoted, or after a tab. */
const AFTER_STAMPS: readonly number[] = [0x20, COMMA];

/**
 * Whether the start of a file is an NMEA log: a line in it begins with a sentence whose checksum holds, or with several
 * that have none, or several good ones follow time stamps. A table with sentences in one of its columns is not.
 */
export function holdsNmea(head: Uint8Array): boolean {
  let unchecked = 0, stamped = 0;
  for (let at = 0; at < head.length; at++) {
    const length = head[at] === DOLLAR || head[at] === BANG ? measureSentence(head, at, head.length, true) : 0;
    if (length <= 0) continue;
    const hasChecksum = head.subarray(at, at + length).includes(STAR);
    if (at === 0 || LINE_STARTS.includes(head[at - 1])) {
      if (hasChecksum || (head[at + 6] === COMMA && ++unchecked >= 2)) return true;
    } else if (hasChecksum && AFTER_STAMPS.includes(head[at - 1]) && ++stamped >= 3) return true;
  }
  return false;
}
