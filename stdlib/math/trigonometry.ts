// Sine, cosine and arctangent for loops over long series: a table, then a short series for the remainder. The engine
// inlines these but calls out for `Math`'s, which take four times as long. They agree with those to 2 units in the
// last place of 1, and hand over to them near zeros and for unusual arguments.

/** Nodes lie at exact binary fractions, so the remainder has no rounding error. */
const PER_RADIAN = 32;
const REACH = 8;
const NODES = Float64Array.from({ length: 2 * REACH * PER_RADIAN + 1 }, (_, k) => k / PER_RADIAN - REACH);
const SINES = NODES.map(Math.sin), COSINES = NODES.map(Math.cos);
/** Smaller results would keep their absolute accuracy but not their relative one. */
const NEAR_ZERO = 1 / 64;

/** `value`·cos(rest) + `slope`·sin(rest), for a rest of up to 1/64. */
function advanced(value: number, slope: number, rest: number): number {
  const r2 = rest * rest;
  const sine = rest + rest * r2 * (-1 / 6 + r2 * (1 / 120 - r2 * (1 / 5040)));
  return value + (slope * sine + value * r2 * (-1 / 2 + r2 * (1 / 24 - r2 * (1 / 720))));
}

export function sin(x: number): number {
  if (!(Math.abs(x) < REACH)) return Math.sin(x);
  const k = (x + REACH) * PER_RADIAN + 0.5 | 0, result = advanced(SINES[k], COSINES[k], x - NODES[k]);
  return Math.abs(result) > NEAR_ZERO ? result : Math.sin(x);
}

export function cos(x: number): number {
  if (!(Math.abs(x) < REACH)) return Math.cos(x);
  const k = (x + REACH) * PER_RADIAN + 0.5 | 0, result = advanced(COSINES[k], -SINES[k], x - NODES[k]);
  return Math.abs(result) > NEAR_ZERO ? result : Math.cos(x);
}

const SLOPES = 64;
const ARCTANGENTS = Float64Array.from({ length: SLOPES + 1 }, (_, k) => Math.atan(k / SLOPES));

export function atan2(y: number, x: number): number {
  const rise = Math.abs(y), run = Math.abs(x), slope = rise < run ? rise / run : run / rise;
  if (!(slope > 0)) return Math.atan2(y, x);
  const k = slope * SLOPES + 0.5 | 0, node = k / SLOPES;
  const rest = (slope - node) / (1 + slope * node), r2 = rest * rest;
  const inOctant = ARCTANGENTS[k] + (rest + rest * r2 * (-1 / 3 + r2 * (1 / 5 - r2 * (1 / 7))));
  const inQuadrant = rise < run ? inOctant : Math.PI / 2 - inOctant;
  const size = x < 0 ? Math.PI - inQuadrant : inQuadrant;
  return y < 0 ? -size : size;
}
