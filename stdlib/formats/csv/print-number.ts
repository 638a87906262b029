// A double to the fewest decimal digits that read back as it, straight into bytes.
import { MAX_POWER, POWER_HIGH, POWER_LOW, productError } from "./powers-of-ten.ts";

const [MINUS, POINT, ZERO, LOWER_E] = [..."-.0e"].map((character) => character.charCodeAt(0));

/** The printer may touch this many bytes, whatever it keeps. */
export const NUMBER_ROOM = 32;

/** "0000" to "9999", each as a little-endian word. */
const FOUR_DIGITS = new Int32Array(10_000);
for (let n = 0; n < 10_000; n++) {
  FOUR_DIGITS[n] = 0x30303030 + (n / 1000 | 0) + (n / 100 % 10 << 8) + (n / 10 % 10 << 16) + (n % 10 << 24);
}

/** Half the gap between doubles, by their biased exponent. */
const HALF_GAP = new Float64Array(2048);
for (let exponent = 64, half = 2 ** (64 - 1076); exponent < 2047; exponent++, half *= 2) HALF_GAP[exponent] = half;

const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);

/**
 * Prints `values[row]` at `start`, and gives where it ends. NaN prints as nothing.
 * A value within `slack` of itself from a 15-digit number prints as that one, which hides the last-bit noise of a
 * change of unit. With no slack, the digits always read back exactly.
 */
export function printNumber(
  bytes: Uint8Array,
  words: DataView,
  start: number,
  values: Float64Array,
  row: number,
  slack: boolean,
): number {
  const value = values[row], size = Math.abs(value);
  if (!(size > 1e-60 && size < 1e15)) return printSlowly(bytes, start, value);
  bytes[start] = MINUS;
  double[0] = value;
  let at = start + (doubleWords[1] >>> 31);
  const binaryExponent = doubleWords[1] >> 20 & 0x7ff;
  // 78913 / 2^18 is log10(2).
  let power = (binaryExponent - 1023) * 78913 >> 18;
  if (size >= POWER_HIGH[MAX_POWER + power + 1]) power++;

  // Scaled to 17 digits before the point, the number is upper × 1e8 + exact.
  const scale = POWER_HIGH[MAX_POWER + 16 - power], scaled = size * scale;
  let upper = scaled * 1e-8 | 0;
  const exact = scaled - upper * 1e8 + (productError(size, scale, scaled) + size * POWER_LOW[MAX_POWER + 16 - power]);
  const isPowerOfTwo = (doubleWords[0] | doubleWords[1] << 12) === 0;
  const reach = HALF_GAP[binaryExponent] * scale * (isPowerOfTwo ? 0.4999 : 0.9999);
  const digits15 = Math.floor(exact * 0.01 + 0.5) * 100, digits16 = Math.floor(exact * 0.1 + 0.5) * 10;
  let lower = Math.floor(exact + 0.5) | 0;
  // Which of the two it is cannot be predicted, so this is a mask and not a branch.
  lower = lower + (-(Math.abs(digits16 - exact) < reach ? 1 : 0) & digits16 - lower) | 0;
  if (Math.abs(digits15 - exact) < (slack ? scaled * 3.4e-16 : reach)) lower = digits15 | 0;
  if (lower < 0) lower += 1e8, upper--;
  else if (lower >= 1e8) lower -= 1e8, upper++;
  if (upper >= 1e9) upper = 1e8, power++;
  if (upper < 1e8) return printSlowly(bytes, start, value);

  const isSmall = power < 0 && power >= -5;
  if (isSmall) {
    words.setInt32(at, 0x30302e30, true); // "0.00"
    words.setInt32(at + 4, 0x30303030, true);
    at -= power;
  }
  const leading = (upper | 0) / 100_000_000 | 0, middle = upper - Math.imul(leading, 100_000_000) | 0;
  const second = middle / 10_000 | 0, fourth = (lower | 0) / 10_000 | 0;
  bytes[at + 1] = ZERO + leading;
  words.setInt32(at + 2, FOUR_DIGITS[second], true);
  words.setInt32(at + 6, FOUR_DIGITS[middle - second * 10_000 | 0], true);
  words.setInt32(at + 10, FOUR_DIGITS[fourth], true);
  words.setInt32(at + 14, FOUR_DIGITS[lower - fourth * 10_000 | 0], true);
  if (!isSmall) {
    const point = at + (power > 0 ? power : 0) + 1;
    for (let place = at; place < point; place++) bytes[place] = bytes[place + 1];
    bytes[point] = POINT;
  }
  let end = at + (lower === 0 ? 10 : 18);
  if (end <= at + power + 1) end = at + power + 2;
  while (bytes[end - 1] === ZERO) end--;
  if (bytes[end - 1] === POINT) end--;
  if (power >= -5) return end;
  words.setInt32(end, LOWER_E | MINUS << 8 | FOUR_DIGITS[-power] & 0xffff0000, true);
  return end + 4;
}

function printSlowly(bytes: Uint8Array, start: number, value: number): number {
  const text = Number.isNaN(value) ? "" : String(value);
  for (let index = 0; index < text.length; index++) bytes[start + index] = text.charCodeAt(index);
  return start + text.length;
}
