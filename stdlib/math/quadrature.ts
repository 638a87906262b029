import { InputError } from "../errors.ts";

export interface Rule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

/** The Gauss-Legendre rule of `count` points on [0, 1], exact for polynomials of degree below 2·count. */
export function gaussLegendre(count: number): Rule {
  const nodes = new Float64Array(count), weights = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    let x = -Math.cos(Math.PI * (i + 0.75) / (count + 0.5)), slope = 0;
    for (let pass = 0; pass < 6; pass++) {
      let value = 1, before = 0;
      for (let n = 1; n <= count; n++) [value, before] = [((2 * n - 1) * x * value - (n - 1) * before) / n, value];
      slope = count * (x * value - before) / (x * x - 1);
      x -= value / slope;
    }
    nodes[i] = (1 + x) / 2;
    weights[i] = 1 / ((1 - x * x) * slope * slope);
  }
  return { nodes, weights };
}

interface Piece {
  readonly from: number;
  readonly to: number;
  readonly value: number;
  readonly magnitude: number;
  readonly error: number;
}

const MAX_PIECES = 2000;

/**
 * ∫ f from `from` to `to`, to the fraction `tolerance` of ∫ |f|. The piece on which Gauss rules of 10 and 21 points
 * disagree most is halved until they agree. The ends are never evaluated, so f may be singular there.
 */
export function integrate(f: (x: number) => number, from: number, to: number, tolerance = 1e-12): number {
  const coarse = gaussLegendre(10), fine = gaussLegendre(21);
  const piece = (from: number, to: number): Piece => {
    const terms = ({ nodes, weights }: Rule): Float64Array =>
      weights.map((weight, i) => weight * (to - from) * f(from + nodes[i] * (to - from)));
    const best = terms(fine), value = total(best);
    return { from, to, value, magnitude: total(best.map(Math.abs)), error: Math.abs(value - total(terms(coarse))) };
  };
  const pieces = [piece(from, to)];
  while (pieces.length < MAX_PIECES) {
    const sum = (part: "value" | "magnitude" | "error"): number => total(pieces.map((each) => each[part]));
    if (!Number.isFinite(sum("error"))) break;
    if (sum("error") <= tolerance * sum("magnitude")) return sum("value");
    const worst = pieces.sort((a, b) => a.error - b.error).pop()!, middle = (worst.from + worst.to) / 2;
    pieces.push(piece(worst.from, middle), piece(middle, worst.to));
  }
  throw new InputError("the integral does not converge", {
    hint: "the function may be infinite or missing between the limits, or swing too often: split the range",
  });
}

function total(terms: Iterable<number>): number {
  let sum = 0;
  for (const term of terms) sum += term;
  return sum;
}
