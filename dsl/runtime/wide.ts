// Changes the unit of numbers that are kept as `data` + `low`, without losing the digits that `low` is there for.
import { productError } from "../../stdlib/formats/csv/powers-of-ten.ts";

export interface Wide {
  readonly data: Float64Array;
  readonly low: Float64Array;
}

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
