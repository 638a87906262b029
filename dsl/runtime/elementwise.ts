import type { Arithmetic } from "../syntax/tree.ts";
import { type NumericType, widthOf } from "../types/type.ts";
import { commonRows } from "./rows.ts";
import type { Numbers } from "./value.ts";

/** A quotient that misses a whole number only by the rounding of units, as 30 deg / 1 deg does, is that number. */
export function snappedToWhole(x: number): number {
  const whole = Math.round(x);
  return Math.abs(x - whole) <= 2 * Number.EPSILON * Math.abs(x) ? whole : x;
}

/** Takes the sign of the divisor, so that `angle % 360 deg` is never negative. */
export function modulo(x: number, y: number): number {
  const isExact = Number.isInteger(x) && Number.isInteger(y), quotient = x / y;
  if (!isExact && quotient !== 0 && Number.isSafeInteger(snappedToWhole(quotient))) return 0;
  const rest = x % y;
  return rest !== 0 && rest < 0 !== y < 0 ? rest + y : rest;
}

export const OPERATIONS: Readonly<Record<Arithmetic, (x: number, y: number) => number>> = {
  "+": (x, y) => x + y,
  "-": (x, y) => x - y,
  "*": (x, y) => x * y,
  "/": (x, y) => x / y,
  "%": modulo,
  "^": (x, y) => Number.isNaN(x) ? NaN : x ** y,
};

/** An operation on each number of each row; a scalar goes with every component. A missing component spoils no other. */
export function elementwise(operation: Arithmetic, a: Numbers, b: Numbers, type: NumericType): Numbers {
  const rows = commonRows([a, b]), width = widthOf(type), data = new Float64Array(rows * width);
  const aWidth = widthOf(a.type), aRow = a.type.series ? aWidth : 0, aStep = aWidth === 1 ? 0 : 1;
  const bWidth = widthOf(b.type), bRow = b.type.series ? bWidth : 0, bStep = bWidth === 1 ? 0 : 1;
  const x = a.data, y = b.data, code = "+-*/%^".indexOf(operation);

  for (let row = 0, out = 0; row < rows; row++) {
    for (let k = 0; k < width; k++, out++) {
      const p = x[row * aRow + k * aStep], q = y[row * bRow + k * bStep];
      // A branch that always goes one way costs less here than a call that could go to any of six functions.
      if (code === 0) data[out] = p + q;
      else if (code === 1) data[out] = p - q;
      else if (code === 2) data[out] = p * q;
      else if (code === 3) data[out] = p / q;
      else data[out] = OPERATIONS[operation](p, q);
    }
  }
  return { kind: "numbers", type, rows, data };
}
