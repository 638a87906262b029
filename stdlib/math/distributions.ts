// The normal, χ² and F distributions. `Cdf` is the probability of a value below x, `Tail` of one above it (accurate
// where it is tiny), and `Quantile` the inverse of `Cdf`. An argument outside the domain gives NaN.
import { findRoot } from "./roots.ts";

type Split = readonly [below: number, above: number];

/** P(X ≤ x) for a standard normal X. */
export function normalCdf(x: number): number {
  const outside = incompleteGamma(0.5, x * x / 2)[1] / 2;
  return x < 0 ? outside : 1 - outside;
}

/** The inverse of `normalCdf`. */
export function normalQuantile(probability: number): number {
  const outside = 2 * Math.min(probability, 1 - probability);
  return Math.sign(probability - 0.5) * Math.sqrt(2 * invert((x) => incompleteGamma(0.5, x), [1 - outside, outside]));
}

/** P(χ² ≤ x). */
export function chiSquaredCdf(x: number, dof: number): number {
  return incompleteGamma(dof / 2, x / 2)[0];
}

/** P(χ² > x), without the cancellation of 1 − `chiSquaredCdf`. */
export function chiSquaredTail(x: number, dof: number): number {
  return incompleteGamma(dof / 2, x / 2)[1];
}

/** The inverse of `chiSquaredCdf`. */
export function chiSquaredQuantile(probability: number, dof: number): number {
  return 2 * invert((x) => incompleteGamma(dof / 2, x), [probability, 1 - probability]);
}

/** P(F ≤ x) for Snedecor's F. */
export function fCdf(x: number, numeratorDof: number, denominatorDof: number): number {
  return incompleteBeta(numeratorDof / 2, denominatorDof / 2, x * numeratorDof / denominatorDof)[0];
}

/** P(F > x), without the cancellation of 1 − `fCdf`. */
export function fTail(x: number, numeratorDof: number, denominatorDof: number): number {
  return incompleteBeta(numeratorDof / 2, denominatorDof / 2, x * numeratorDof / denominatorDof)[1];
}

/** The inverse of `fCdf`. */
export function fQuantile(probability: number, numeratorDof: number, denominatorDof: number): number {
  const split = (odds: number): Split => incompleteBeta(numeratorDof / 2, denominatorDof / 2, odds);
  return invert(split, [probability, 1 - probability]) * denominatorDof / numeratorDof;
}

/** The x ≥ 0 that splits the probability as wanted, found on the smaller side, where it is known best. */
function invert(split: (x: number) => Split, [below, above]: Split): number {
  if (!(below >= 0 && above >= 0)) return NaN;
  if (below === 0 || above === 0) return below === 0 ? 0 : Infinity;
  const excess = (x: number): number => below < above ? split(x)[0] - below : above - split(x)[1];
  let high = 1;
  while (excess(high) < 0) high *= 4;
  while (excess(high / 4) > 0) high /= 4;
  return findRoot(excess, high / 4, high);
}

/** ln Γ(x) for x > 0, by Stirling's series after stepping x up to 15. */
function logGamma(x: number): number {
  let stepped = 1;
  for (; x < 15; x++) stepped *= x;
  const r = 1 / (x * x);
  const series = (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r * (1 / 1680 - r / 1188)))) / x;
  return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + series - Math.log(stepped);
}

/** 1/(b₀ + a₁/(b₁ + a₂/(b₂ + …))), by Lentz's method. */
function continuedFraction(a: (n: number) => number, b: (n: number) => number): number {
  const tiny = 1e-300;
  let c = 1 / tiny, d = 1 / b(0), value = d;
  for (let n = 1; n < 1e6; n++) {
    d = 1 / (b(n) + a(n) * d || tiny);
    c = b(n) + a(n) / c || tiny;
    value *= c * d;
    if (!(Math.abs(c * d - 1) > Number.EPSILON)) break;
  }
  return value;
}

/** The regularised incomplete gamma functions P and Q (DLMF 8.7.1 and 8.9.2). */
function incompleteGamma(a: number, x: number): Split {
  if (!(a > 0) || Number.isNaN(x)) return [NaN, NaN];
  if (x <= 0 || x === Infinity) return x <= 0 ? [0, 1] : [1, 0];
  const front = Math.exp(a * Math.log(x) - x - logGamma(a));
  if (x > a + 1) {
    const above = front * continuedFraction((n) => n * (a - n), (n) => x + 1 - a + 2 * n);
    return [1 - above, above];
  }
  let sum = 0;
  for (let n = 1, term = 1 / a; term > sum * Number.EPSILON / 4; term *= x / (a + n++)) sum += term;
  return [front * sum, 1 - front * sum];
}

/** The regularised incomplete beta function at x = odds / (1 + odds), and its complement (DLMF 8.17.22). */
function incompleteBeta(a: number, b: number, odds: number): Split {
  if (!(a > 0 && b > 0) || Number.isNaN(odds)) return [NaN, NaN];
  if (odds <= 0 || odds === Infinity) return odds <= 0 ? [0, 1] : [1, 0];
  const logFront = logGamma(a + b) - logGamma(a) - logGamma(b) - a * Math.log1p(1 / odds) - b * Math.log1p(odds);
  const side = (p: number, q: number, x: number): number => {
    const numerator = (n: number): number => {
      const m = Math.floor(n / 2);
      return x * (n % 2 === 0 ? m * (q - m) : -(p + m) * (p + q + m)) / ((p + n - 1) * (p + n));
    };
    return Math.exp(logFront) * continuedFraction(numerator, () => 1) / p;
  };
  if (odds < (a + 1) / (b + 1)) {
    const below = side(a, b, odds / (1 + odds));
    return [below, 1 - below];
  }
  const above = side(b, a, 1 / (1 + odds));
  return [1 - above, above];
}
