// Decimal digits to the nearest double, straight from bytes: the same result as Number(), without making a string.
import { MAX_POWER, POWER_HIGH, POWER_LOW, productError } from "./powers-of-ten.ts";

const [PLUS, MINUS, ZERO, LOWER_E] = [..."+-0e"].map((character) => character.charCodeAt(0));

/** The scanner looks this many bytes past the byte that ends a number, so its input needs them to spare. */
export const LOOKAHEAD = 4;

/** Where a scanned number goes. */
export interface NumberSink {
  values: Float64Array;
  remainders: Float64Array | undefined;
  /** The byte that is the decimal mark. */
  point: number;
}

/** Stores the number at `start` in a row of `sink`, and gives where it ends: at `start` if there is none. */
export function scanNumber(bytes: Uint8Array, words: DataView, start: number, sink: NumberSink, row: number): number {
  const lead = bytes[start];
  const first = lead === MINUS || lead === PLUS ? start + 1 : start;
  // The digits are head × tailScale + tail, where head stays below 2^53. Past 23 digits they only round.
  let head = 0, tail = 0, tailScale = 1, power = 0;
  let at = first;
  let digit = bytes[at] - ZERO;
  for (; digit >= 0 && digit <= 9; digit = bytes[++at] - ZERO) {
    if (head < 9e14) head = head * 10 + digit;
    else if (tailScale < 1e8) tail = tail * 10 + digit, tailScale *= 10;
    else power++;
  }
  if (bytes[at] === sink.point) {
    for (at++; head < 9e11; at += 4, power -= 4) {
      // Four digits at once: each byte is tested, then neighbours are joined in pairs.
      const four = words.getInt32(at, true) ^ 0x30303030;
      if (((four | (four + 0x06060606)) & 0xf0f0f0f0) !== 0) break;
      const pairs = (Math.imul(four, 10) + (four >> 8)) & 0x00ff00ff;
      head = head * 10000 + ((pairs & 0xff) * 100 + (pairs >> 16));
    }
    for (digit = bytes[at] - ZERO; digit >= 0 && digit <= 9; digit = bytes[++at] - ZERO) {
      if (head < 9e14) head = head * 10 + digit, power--;
      else if (tailScale < 1e8) tail = tail * 10 + digit, tailScale *= 10, power--;
    }
    if (at === first + 1) return start;
  } else if (at === first) return start;

  if ((bytes[at] | 32) === LOWER_E) {
    const sign = bytes[++at];
    if (sign === MINUS || sign === PLUS) at++;
    const exponentStart = at;
    let exponent = 0;
    for (digit = bytes[at] - ZERO; digit >= 0 && digit <= 9; digit = bytes[++at] - ZERO) {
      if (exponent < 1e8) exponent = exponent * 10 + digit;
    }
    if (at === exponentStart) return start;
    power += sign === MINUS ? -exponent : exponent;
  }

  const sign = lead === MINUS ? -1 : 1;
  if (tailScale === 1 && power <= 0 && power >= -22 && sink.remainders === undefined) {
    // Both are exact, so one division rounds correctly. Clinger (1990).
    sink.values[row] = sign * (head / POWER_HIGH[MAX_POWER - power]);
    return at;
  }
  if (power >= -MAX_POWER && power <= MAX_POWER) {
    const whole = head * tailScale, rest = productError(head, tailScale, whole) + tail;
    const scale = POWER_HIGH[MAX_POWER + power], high = whole * scale;
    const low = productError(whole, scale, high) + whole * POWER_LOW[MAX_POWER + power] + rest * scale;
    const value = high + low, doubt = high * 1e-21;
    if (high + (low + doubt) === high + (low - doubt)) {
      sink.values[row] = sign * value;
      if (sink.remainders !== undefined) sink.remainders[row] = sign * (high - value + low);
      return at;
    }
    sink.values[row] = parseSlowly(bytes, start, at);
    if (sink.remainders !== undefined) sink.remainders[row] = sign * (high - Math.abs(sink.values[row]) + low);
    return at;
  }
  sink.values[row] = parseSlowly(bytes, start, at);
  return at;
}

/** For a number that is huge, tiny, or all but half-way between two doubles. */
function parseSlowly(bytes: Uint8Array, start: number, end: number): number {
  return Number(new TextDecoder().decode(bytes.subarray(start, end)).replace(",", "."));
}
