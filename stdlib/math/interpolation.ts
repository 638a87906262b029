import { InputError } from "../errors.ts";

type Numbers = ArrayLike<number>;

/** A function of one variable known from a table. `order` 1 and 2 give its derivatives. NaN outside the table. */
export type Interpolant = (x: number, order?: number) => number;

/** The i with xs[i] ≤ x < xs[i + 1] in a rising table, or the interval at the nearer end. */
export function intervalOf(xs: Numbers, x: number): number {
  let low = 0, high = xs.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (xs[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}

/** Throws `InputError`, which names `what`, unless there are `least` values and each is above the one before. */
export function requireRising(xs: Numbers, what: string, least = 2): void {
  if (xs.length < least) throw new InputError(`${what} needs at least ${least} rows, and has ${xs.length}`);
  for (let row = 1; row < xs.length; row++) {
    if (xs[row] > xs[row - 1]) continue;
    throw new InputError(`${what} must rise from row to row`, { row, hint: "sort the table and remove repeats" });
  }
}

function within(xs: Numbers, f: Interpolant): Interpolant {
  return (x, order = 0) => x >= xs[0] && x <= xs[xs.length - 1] ? f(x, order) : NaN;
}

/** The polynomial through the `points` rows nearest each x, by Neville's scheme. Two points give straight lines. */
export function lagrange(xs: Numbers, ys: Numbers, points: number): Interpolant {
  const count = Math.min(points, xs.length);
  const value = new Float64Array(count), slope = new Float64Array(count), bend = new Float64Array(count);
  return within(xs, (x, order) => {
    const left = intervalOf(xs, x), nearerRight = count % 2 === 1 && x - xs[left] > xs[left + 1] - x;
    const first = Math.max(0, Math.min(xs.length - count, left - ((count - 1) >> 1) + (nearerRight ? 1 : 0)));
    for (let i = 0; i < count; i++) [value[i], slope[i], bend[i]] = [ys[first + i], 0, 0];
    for (let span = 1; span < count; span++) {
      for (let i = 0; i + span < count; i++) {
        const width = xs[first + i + span] - xs[first + i], part = (x - xs[first + i]) / width;
        bend[i] += part * (bend[i + 1] - bend[i]) + 2 * (slope[i + 1] - slope[i]) / width;
        slope[i] += part * (slope[i + 1] - slope[i]) + (value[i + 1] - value[i]) / width;
        value[i] += part * (value[i + 1] - value[i]);
      }
    }
    return order === 0 ? value[0] : order === 1 ? slope[0] : bend[0];
  });
}

/** The cubics that have the given values and slopes at both ends of each interval. */
export function hermite(xs: Numbers, ys: Numbers, slopes: Numbers): Interpolant {
  return within(xs, (x, order) => {
    const i = intervalOf(xs, x), width = xs[i + 1] - xs[i], chord = (ys[i + 1] - ys[i]) / width, d = x - xs[i];
    const square = (3 * chord - 2 * slopes[i] - slopes[i + 1]) / width;
    const cube = (slopes[i] + slopes[i + 1] - 2 * chord) / (width * width);
    if (order === 0) return ys[i] + d * (slopes[i] + d * (square + d * cube));
    return order === 1 ? slopes[i] + d * (2 * square + 3 * d * cube) : 2 * square + 6 * d * cube;
  });
}

/** The slopes at the rows of the not-a-knot cubic spline, which is exact for cubics. */
function splineSlopes(xs: Numbers, ys: Numbers): Float64Array {
  const count = xs.length, last = count - 1;
  if (count < 4) {
    const polynomial = lagrange(xs, ys, count);
    return Float64Array.from(xs, (x) => polynomial(x, 1));
  }
  const width = (i: number): number => xs[i + 1] - xs[i];
  const chord = (i: number): number => (ys[i + 1] - ys[i]) / width(i);
  const end = (outer: number, inner: number): number => {
    const both = width(outer) + width(inner);
    return ((width(outer) + 2 * both) * width(inner) * chord(outer) + width(outer) ** 2 * chord(inner)) / both;
  };
  // A tridiagonal system: eliminate downward, then substitute upward.
  const above = new Float64Array(count), slopes = new Float64Array(count);
  above[0] = (width(0) + width(1)) / width(1);
  slopes[0] = end(0, 1) / width(1);
  for (let i = 1; i < last; i++) {
    const pivot = 2 * (width(i - 1) + width(i)) - width(i) * above[i - 1];
    above[i] = width(i - 1) / pivot;
    slopes[i] = (3 * (width(i) * chord(i - 1) + width(i - 1) * chord(i)) - width(i) * slopes[i - 1]) / pivot;
  }
  const below = width(last - 1) + width(last - 2);
  slopes[last] = (end(last - 1, last - 2) - below * slopes[last - 1]) / (width(last - 2) - below * above[last - 1]);
  for (let i = last - 1; i >= 0; i--) slopes[i] -= above[i] * slopes[i + 1];
  return slopes;
}

/** The cubic spline through the points, whose `xs` must rise. Outside them it is NaN. */
export function spline(xs: Numbers, ys: Numbers): Interpolant {
  return hermite(xs, ys, splineSlopes(xs, ys));
}

/** The integral of the spline through a table, from its first row to each row. */
export function runningIntegral(xs: Numbers, ys: Numbers): Float64Array {
  const slopes = splineSlopes(xs, ys), sums = new Float64Array(xs.length);
  for (let i = 1; i < xs.length; i++) {
    const width = xs[i] - xs[i - 1];
    sums[i] = sums[i - 1] + width * ((ys[i - 1] + ys[i]) / 2 + width * (slopes[i - 1] - slopes[i]) / 12);
  }
  return sums;
}

/** A positive quantity that changes exponentially between rows, and goes on so beyond the ends, as air density does. */
export function exponentialProfile(xs: Numbers, ys: Numbers): Interpolant {
  const logs = Float64Array.from(ys, Math.log);
  return (x, order = 0) => {
    const i = intervalOf(xs, x), growth = (logs[i + 1] - logs[i]) / (xs[i + 1] - xs[i]);
    return growth ** order * Math.exp(logs[i] + growth * (x - xs[i]));
  };
}
