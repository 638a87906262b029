// Numbers kept as the sum of two doubles, `data` + `low`, so that 64-bit counts and nanosecond stamps lose nothing.
import { productError } from "../../stdlib/formats/csv/powers-of-ten.ts";

export interface Wide {
  readonly data: Float64Array;
  readonly low: Float64Array;
}

type MaybeWide = Pick<Wide, "data"> & Partial<Wide>;

/** Each number times `numerator` over `denominator`, to about 30 digits. */
export function rescaleWide({ data, low }: Wide, numerator: number, denominator: number): Wide {
  const scaled = { data: new Float64Array(data.length), low: new Float64Array(data.length) };
  for (let row = 0; row < data.length; row++) {
    const product = data[row] * numerator, rest = productError(data[row], numerator, product) + low[row] * numerator;
    const quotient = product / denominator, back = quotient * denominator;
    const remainder = (product - back - productError(quotient, denominator, back) + rest) / denominator || 0;
    scaled.data[row] = quotient + remainder;
    scaled.low[row] = quotient - scaled.data[row] + remainder || 0;
  }
  return scaled;
}

/** Row by row a + sign · b, by Knuth's two-sum with the low parts folded in. A side with one row goes with every row. */
export function addWide(a: MaybeWide, b: MaybeWide, sign = 1): Wide {
  const rows = a.data.length === 1 ? b.data.length : a.data.length;
  const aStep = a.data.length === 1 ? 0 : 1, bStep = b.data.length === 1 ? 0 : 1;
  const data = new Float64Array(rows), low = new Float64Array(rows);
  for (let row = 0; row < rows; row++) {
    const x = a.data[row * aStep], y = sign * b.data[row * bStep], sum = x + y, part = sum - x;
    const lows = (a.low?.[row * aStep] ?? 0) + sign * (b.low?.[row * bStep] ?? 0);
    const error = (x - (sum - part)) + (y - part) + lows || 0;
    data[row] = sum + error;
    low[row] = error - (data[row] - sum) || 0;
  }
  return { data, low };
}

/** Whether some of these lie where whole numbers of 64 bits need a low part. */
export function needsWidth(data: Float64Array): boolean {
  for (let i = 0; i < data.length; i++) if (Math.abs(data[i]) >= 2 ** 53 && Math.abs(data[i]) <= 2 ** 64) return true;
  return false;
}

/** One row as a whole number, if it is one. */
export function wholeAt({ data, low }: MaybeWide, row: number): bigint | undefined {
  const high = data[row], rest = low?.[row] ?? 0;
  return Number.isInteger(high) && Number.isInteger(rest) ? BigInt(high) + BigInt(rest) : undefined;
}
