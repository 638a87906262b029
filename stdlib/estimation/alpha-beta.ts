import { InputError } from "../errors.ts";

/** In the handbook's form: the acceleration changes by γ·residual/T². Without γ the filter assumes a steady rate. */
export type Gains = readonly [alpha: number, beta: number, gamma?: number];

export interface Smoothed {
  readonly value: Float64Array;
  readonly rate: Float64Array;
  readonly acceleration: Float64Array;
}

/** The gains that make the filter, at its `n`th equally spaced measurement, the least-squares line or parabola. */
export function growingGains(n: number, order: 1 | 2): Gains {
  if (order === 1) return [2 * (2 * n - 1) / (n * (n + 1)), 6 / (n * (n + 1))];
  const divisor = n * (n + 1) * (n + 2);
  return [3 * (3 * n * n - 3 * n + 2) / divisor, 18 * (2 * n - 1) / divisor, 60 / divisor];
}

function requireStable([alpha, beta, gamma]: Gains): void {
  const stable = alpha > 0 && alpha < 2 && beta > 0 && beta < 4 - 2 * alpha &&
    (gamma === undefined || (gamma > 0 && gamma < 2 * alpha * beta / (2 - alpha)));
  if (stable) return;
  throw new InputError("with these gains the filter is unstable", {
    hint: "it needs 0 < α < 2, 0 < β < 4 − 2α and 0 < γ < 2αβ/(2 − α)",
  });
}

/**
 * The α-β (`order` 1) or α-β-γ (`order` 2) filter. It starts with the growing gains, and takes the `steady` ones, if
 * any, once α has fallen to theirs. It coasts over missing measurements. Rates are NaN until they can be known.
 */
export function alphaBetaFilter(
  times: ArrayLike<number>,
  measured: ArrayLike<number>,
  order: 1 | 2,
  steady?: Gains,
): Smoothed {
  if (steady) requireStable(steady);
  const blank = (): Float64Array => new Float64Array(times.length).fill(NaN);
  const smoothed = { value: blank(), rate: blank(), acceleration: blank() };
  let value = NaN, rate = 0, acceleration = 0, seen = 0, first = NaN, last = NaN;
  for (let row = 0; row < times.length; row++) {
    const step = row === 0 ? 0 : times[row] - times[row - 1];
    value += step * (rate + step * acceleration / 2);
    rate += step * acceleration;
    if (!Number.isNaN(measured[row])) {
      const residual = measured[row] - value, gap = times[row] - last;
      if (++seen === 1) [value, first] = [measured[row], times[row]];
      else {
        const [alpha, beta, gamma = 0] = seen <= order + 1
          ? exactGains(seen, gap / (times[row] - first))
          : runningGains(seen, order, steady);
        value += alpha * residual;
        rate += beta * residual / gap;
        acceleration += gamma * residual / (gap * gap);
      }
      last = times[row];
    }
    smoothed.value[row] = value;
    if (seen > 1) smoothed.rate[row] = rate;
    if (seen > 2) smoothed.acceleration[row] = acceleration;
  }
  return smoothed;
}

/** The line through two measurements or the parabola through three. `part` is the last gap over their whole span. */
function exactGains(n: number, part: number): Gains {
  return n === 2 ? [1, 1] : [1, 1 + part, 2 * part];
}

function runningGains(n: number, order: 1 | 2, steady?: Gains): Gains {
  const growing = growingGains(n, order);
  return steady && growing[0] <= steady[0] ? steady : growing;
}
