export type VectorFunction = (x: Float64Array) => ArrayLike<number>;

/** The step, as a fraction of a variable's scale, that balances rounding against truncation in a central difference. */
const CENTRAL_STEP = 6e-6;

/**
 * The Jacobian of `f` at `x`, one row for each of its results, by central differences: about ten digits.
 * `scales` are the distances over which `f` changes much, by default the variables' own sizes, or 1 for a zero.
 */
export function centralJacobian(f: VectorFunction, x: ArrayLike<number>, scales?: ArrayLike<number>): Float64Array {
  return byColumns(x.length, (j) => difference(f, x, j, CENTRAL_STEP * (scales?.[j] || Math.abs(x[j]) || 1)));
}

/**
 * The Jacobian of a function whose scales are not known. Steps shrink from large to small, each difference is
 * extrapolated to a step of zero (Ridders, 1982), and each element keeps the estimate that agrees best with its
 * neighbours. About twelve digits, for up to some forty evaluations a variable. `f` may give NaN where it is undefined.
 */
export function jacobian(f: VectorFunction, x: ArrayLike<number>): Float64Array {
  const size = Float64Array.from(f(Float64Array.from(x)), Math.abs);
  return byColumns(x.length, (j) => {
    // A tiny value may be the variable's scale, or only rounding where it is zero, so the steps cover both.
    const own = Math.max(Math.abs(x[j]) || 1, 1e-15);
    return extrapolate((step) => difference(f, x, j, step), Math.max(own, 1) / 8, own * 1e-10, size);
  });
}

/**
 * As `centralJacobian`, for a long `f` whose scales are only guessed: each variable's step shrinks tenfold until two
 * differences agree. Usually four evaluations a variable.
 */
export function checkedJacobian(f: VectorFunction, x: ArrayLike<number>, scales: ArrayLike<number>): Float64Array {
  return byColumns(x.length, (j) => {
    let coarse = difference(f, x, j, scales[j] * 1e-4), best = coarse, least = Infinity;
    for (let step = scales[j] * 1e-5; step > scales[j] * 1e-13 && least > 1e-7; step /= 10) {
      const fine = difference(f, x, j, step), size = fine.reduce((sum, each) => sum + Math.abs(each), 0);
      const gap = fine.reduce((sum, each, i) => sum + Math.abs(each - coarse[i]), 0) / size;
      if (gap > least && least < 0.01) break;
      // If the very first pair agrees best, what parts them is rounding, of which the longer step has less.
      if (gap < least) [best, least] = [least === Infinity ? coarse : fine, gap];
      coarse = fine;
    }
    return best;
  });
}

const SHRINK = 3.1, ORDERS = 5;

/** The estimate of one slope with the least error, and the one with the least error for its size. */
class Slope {
  #surest = { slope: NaN, error: Infinity };
  #sharpest = { slope: NaN, error: Infinity };

  #offersSinceSharpest = 0;

  offer(slope: number, error: number): void {
    this.#offersSinceSharpest = error / Math.abs(slope) < this.#sharpest.error ? 0 : this.#offersSinceSharpest + 1;
    if (error < this.#surest.error) this.#surest = { slope, error };
    if (error / Math.abs(slope) < this.#sharpest.error) this.#sharpest = { slope, error: error / Math.abs(slope) };
  }

  /** As good as it can be, or good and no longer improving. */
  get settled(): boolean {
    return this.#sharpest.error < (this.#offersSinceSharpest > 2 * ORDERS ? 1e-7 : 1e-11);
  }

  /** A step far too long can see a flat function and be sure of it, so a slope with some good digits comes first. */
  get best(): number {
    return this.#sharpest.error < 1e-3 ? this.#sharpest.slope : this.#surest.slope;
  }
}

function extrapolate(
  slopeAt: (step: number) => Float64Array,
  first: number,
  last: number,
  size: Float64Array,
): Float64Array {
  const slopes = Array.from(size, () => new Slope());
  let previous: Float64Array[] = [];
  for (let step = first; step > last && !slopes.every((each) => each.settled); step /= SHRINK) {
    const row = [slopeAt(step)];
    for (let order = 1; order <= Math.min(previous.length, ORDERS); order++) {
      const coarse = previous[order - 1], gain = SHRINK ** (2 * order) - 1;
      row.push(row[order - 1].map((fine, i) => fine + (fine - coarse[i]) / gain));
      row[order].forEach((slope, i) =>
        slopes[i].offer(slope, Math.abs(slope - coarse[i]) + Number.EPSILON * size[i] / step)
      );
    }
    previous = row;
  }
  return Float64Array.from(slopes, (each) => each.best);
}

function difference(f: VectorFunction, x: ArrayLike<number>, variable: number, step: number): Float64Array {
  const ahead = Float64Array.from(x), behind = Float64Array.from(x);
  ahead[variable] += step;
  behind[variable] -= step;
  const span = ahead[variable] - behind[variable], high = Float64Array.from(f(ahead)), low = f(behind);
  return high.map((value, i) => (value - low[i]) / span);
}

function byColumns(count: number, columnAt: (j: number) => Float64Array): Float64Array {
  const columns = Array.from({ length: count }, (_, j) => columnAt(j));
  const matrix = new Float64Array(count * (columns[0]?.length ?? 0));
  columns.forEach((column, j) => column.forEach((value, i) => matrix[i * count + j] = value));
  return matrix;
}
