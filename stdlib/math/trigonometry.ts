// Sine, cosine and arctangent for loops over long series: a table, then a short series for the remainder. The engine
// inlines these but calls out for `Math`'s, which take several times as long. They agree with those to 2 units in the
// last place of 1, and hand over to them near zeros and for unusual arguments.

// By these names the calls are shorter in bytecode, which decides whether the engine inlines their caller.
const { abs, sin, cos } = Math;

/** Nodes lie at exact binary fractions, so the remainder has no rounding error. */
const PER_RADIAN = 512;
/** The sine and cosine of each node from 0 to just past a turn, side by side. */
const TABLE = new Float64Array(2 * 3300).map((_, k) => (k % 2 === 0 ? Math.sin : Math.cos)((k >> 1) / PER_RADIAN));

/** The sine, then the cosine. */
export function sinCos(x: number): [sine: number, cosine: number] {
  const size = x < 0 ? -x : x, node = size < 6.4 ? size * PER_RADIAN + 0.5 | 0 : 0, rest = size - node / PER_RADIAN;
  const s = TABLE[2 * node], c = TABLE[2 * node + 1], r2 = rest * rest;
  const sinRest = rest - rest * r2 * (1 / 6), versine = r2 * (1 / 2 - r2 * (1 / 24));
  let sine = s + (c * sinRest - s * versine), cosine = c - (c * versine + s * sinRest);
  if (x < 0) sine = -sine;
  // Near a zero the result would lose its relative accuracy. What lies beyond the table also comes here, by node 0.
  if (abs(s * c) < 1 / 64) {
    sine = sin(x);
    cosine = cos(x);
  }
  return [sine, cosine];
}

const SLOPES = 512;
const ARCTANGENTS = Float64Array.from({ length: SLOPES + 1 }, (_, k) => Math.atan(k / SLOPES));

export function atan2(y: number, x: number): number {
  const rise = Math.abs(y), run = Math.abs(x), slope = rise < run ? rise / run : run / rise;
  if (!(slope > 0)) return Math.atan2(y, x);
  const k = slope * SLOPES + 0.5 | 0, node = k / SLOPES;
  const rest = (slope - node) / (1 + slope * node), r2 = rest * rest;
  const inOctant = ARCTANGENTS[k] + (rest + rest * r2 * (r2 * (1 / 5) - 1 / 3));
  const inQuadrant = rise < run ? inOctant : Math.PI / 2 - inOctant;
  const size = x < 0 ? Math.PI - inQuadrant : inQuadrant;
  return y < 0 ? -size : size;
}
