import { EXACT_BITS, fromBcd } from "../../../stdlib/formats/bits.ts";
import { fromSI } from "../../types/units.ts";
import type { Numeric } from "./layout.ts";

/** Whether a field's raw number has more bits than a double. */
export function isWide({ representation, width }: Numeric): boolean {
  return representation !== "float" && width > EXACT_BITS;
}

/** Whether the value is the raw number itself. */
export function isUnscaled({ scale, offset, unit }: Numeric): boolean {
  return scale === 1 && offset === 0 && (!unit || unit.numerator === unit.denominator && unit.offset === 0);
}

/** The least and the greatest raw number that a field's bits can hold, to the nearest double. */
export function rawLimits({ representation, width }: Numeric): [number, number] {
  switch (representation) {
    case "unsigned":
      return [0, 2 ** width - 1];
    case "signed":
      return [-(2 ** (width - 1)), 2 ** (width - 1) - 1];
    case "sign_magnitude":
      return [1 - 2 ** (width - 1), 2 ** (width - 1) - 1];
    case "bcd":
      return [0, fromBcd(parseInt(`${2 ** (width % 4) - 1}${"9".repeat(width >> 2)}`, 16))];
    case "float":
      return width === 32 ? [-3.4028234663852886e38, 3.4028234663852886e38] : [-Number.MAX_VALUE, Number.MAX_VALUE];
  }
}

/** The whole number that a scale divides by, if it does. 515074000 / 1e7 is 51.5074; times 1e-7 it is not quite. */
export function divisorOf(scale: number): number | undefined {
  const divisor = Math.round(1 / scale), isPowerOfTwo = Number.isInteger(Math.log2(Math.abs(scale)));
  return !isPowerOfTwo && Number.isSafeInteger(divisor) && 1 / divisor === scale ? divisor : undefined;
}

/** A raw number in the field's own unit. */
export function scaled(raw: number, { scale, offset }: Numeric): number {
  const divisor = divisorOf(scale);
  return (divisor ? raw / divisor : raw * scale) + offset;
}

/** The raw number of a value in SI, before it is rounded. */
export function rawOf(value: number, { scale, offset, unit }: Numeric): number {
  return ((unit ? fromSI(value, unit) : value) - offset) / scale;
}
