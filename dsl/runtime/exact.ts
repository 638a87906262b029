// Numbers held as the sum of two doubles, so that 64-bit counts and nanosecond stamps lose nothing.

export type Exact = readonly [high: number, low: number];

/** Knuth's two-sum, with the low parts folded in. */
export function exactSum(a: number, aLow: number, b: number, bLow: number): Exact {
  const sum = a + b, part = sum - a;
  if (!Number.isFinite(sum)) return [sum, 0];
  const error = (a - (sum - part)) + (b - part) + (aLow + bLow), high = sum + error;
  return [high, error - (high - sum)];
}

/** A series of exact values, as the two arrays that a value holds. */
export function exactSeries(rows: number, at: (row: number) => Exact): { data: Float64Array; low: Float64Array } {
  const data = new Float64Array(rows), low = new Float64Array(rows);
  for (let row = 0; row < rows; row++) [data[row], low[row]] = at(row);
  return { data, low };
}
