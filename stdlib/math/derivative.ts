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
 * neighbours. About twelve digits, for some thirty evaluations a variable.
 */
export function jacobian(f: VectorFunction, x: ArrayLike<number>, scales?: ArrayLike<number>): Float64Array {
  const size = Float64Array.from(f(Float64Array.from(x)), Math.abs);
  return byColumns(x.length, (j) => {
    const scale = scales?.[j] || Math.abs(x[j]) || 1;
    return extrapolate((step) => difference(f, x, j, step), scale / 8, size);
  });
}

const SHRINK = 3.1, LEVELS = 18, ORDERS = 5;

function extrapolate(slopeAt: (step: number) => Float64Array, firstStep: number, size: Float64Array): Float64Array {
  const best = new Float64Array(size.length).fill(NaN), least = new Float64Array(size.length).fill(Infinity);
  let previous: Float64Array[] = [];
  for (let level = 0, step = firstStep; level < LEVELS; level++, step /= SHRINK) {
    const row = [slopeAt(step)];
    for (let order = 1; order <= Math.min(level, ORDERS); order++) {
      const coarse = previous[order - 1], gain = SHRINK ** (2 * order) - 1;
      row.push(row[order - 1].map((fine, i) => fine + (fine - coarse[i]) / gain));
      row[order].forEach((slope, i) => {
        // A step far too long can see a flat function, so agreement counts relative to the slope.
        const error = (Math.abs(slope - coarse[i]) + Number.EPSILON * size[i] / step) / (Math.abs(slope) + 1e-300);
        if (error < least[i] || Number.isNaN(best[i])) [best[i], least[i]] = [slope, error >= 0 ? error : Infinity];
      });
    }
    if (level > 0 && least.every((error) => error < 1e-11)) break;
    previous = row;
  }
  return best;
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
