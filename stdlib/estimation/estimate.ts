import { InputError } from "../errors.ts";
import {
  cholesky,
  congruence,
  diagonalOf,
  identityMatrix,
  inversePositive,
  product,
  productTransposed,
  solveLower,
} from "../math/dense.ts";
import { checkedJacobian, type VectorFunction } from "../math/derivative.ts";
import { chiSquaredTail, fTail } from "../math/distributions.ts";
import type { Random } from "../math/random.ts";
import { symmetricEigen } from "../math/spectral.ts";
import { sumOfSquares } from "./solver.ts";

/** Some numbers and their covariance, row by row. */
export interface Estimate {
  readonly value: Float64Array;
  readonly cov: Float64Array;
}

/** a − b, for measurements that need more than subtraction, such as angles. */
export type Difference = (a: ArrayLike<number>, b: ArrayLike<number>) => Float64Array;

/** a − b, for values with no angles that wrap. */
export const plainDifference: Difference = (a, b) => Float64Array.from(a, (each, i) => each - b[i]);

const sum = (a: Float64Array, b: ArrayLike<number>): Float64Array => a.map((each, i) => each + b[i]);

/** The standard deviation of each component. */
export function sigmasOf({ value, cov }: Estimate): Float64Array {
  return diagonalOf(cov, value.length).map(Math.sqrt);
}

/** The matrix of correlation coefficients. */
export function correlationOf(estimate: Estimate): Float64Array {
  const sigmas = sigmasOf(estimate), size = sigmas.length;
  return estimate.cov.map((each, at) => each === 0 ? 0 : each / (sigmas[Math.floor(at / size)] * sigmas[at % size]));
}

/** An S with S·Sᵀ equal to the covariance: Cholesky's, or from the eigenvectors if some direction has no variance. */
export function covarianceRoot(estimate: Estimate): Float64Array {
  const size = estimate.value.length, lower = estimate.cov.slice();
  if (cholesky(lower, size)) return lower;
  const sigmas = sigmasOf(estimate), correlation = correlationOf(estimate);
  const spectrum = [...sigmas, ...correlation].every(Number.isFinite) ? symmetricEigen(correlation, size) : undefined;
  if (!spectrum || spectrum.values[size - 1] < -1e-9) {
    throw new InputError("this is not a covariance: it gives some direction a negative or missing variance", {
      hint: "no correlation may exceed 1",
    });
  }
  const { values, vectors } = spectrum;
  return vectors.map((each, at) => sigmas[Math.floor(at / size)] * each * Math.sqrt(Math.max(0, values[at % size])));
}

/** The first step is a tenth of a standard deviation, or more where the value is large beside that. */
function slopeOf(f: VectorFunction, estimate: Estimate): Float64Array {
  const scales = sigmasOf(estimate).map((sigma, i) => Math.max(1000 * sigma, Math.abs(estimate.value[i])) || 1);
  return checkedJacobian(f, estimate.value, scales);
}

/** The estimate of f(x), to first order: J·P·Jᵀ. */
export function transformLinear(estimate: Estimate, f: VectorFunction): Estimate {
  const value = Float64Array.from(f(estimate.value));
  return { value, cov: congruence(slopeOf(f, estimate), estimate.cov, value.length, estimate.value.length) };
}

/** The estimate of f(x) by the unscented transform, with κ = max(0, 3 − n) so that no weight is negative. */
export function transformUnscented(estimate: Estimate, f: VectorFunction, difference = plainDifference): Estimate {
  const size = estimate.value.length, spread = Math.max(3, size), root = covarianceRoot(estimate);
  const centre = Float64Array.from(f(estimate.value)), count = centre.length;
  const points = [{ weight: 1 - size / spread, offset: centre.map(() => 0) as Float64Array }];
  for (let j = 0; j < size; j++) {
    for (const reach of [Math.sqrt(spread), -Math.sqrt(spread)]) {
      const image = f(estimate.value.map((each, i) => each + reach * root[i * size + j]));
      points.push({ weight: 0.5 / spread, offset: difference(image, centre) });
    }
  }
  const mean = centre.map((_, i) => points.reduce((total, { weight, offset }) => total + weight * offset[i], 0));
  const cov = new Float64Array(count * count);
  for (const { weight, offset } of points) {
    const away = plainDifference(offset, mean);
    product(away, away, count, 1, count).forEach((each, at) => cov[at] += weight * each);
  }
  return { value: sum(centre, mean), cov };
}

/** Kalman's prediction: the estimate carried through `step`, with the covariance `noise` added. */
export function kalmanPredict(estimate: Estimate, step: VectorFunction, noise?: ArrayLike<number>): Estimate {
  const { value, cov } = transformLinear(estimate, step);
  return { value, cov: noise ? sum(cov, noise) : cov };
}

export interface Update extends Estimate {
  /** One row for each state, one column for each measurement. */
  readonly gain: Float64Array;
  /** Observed minus expected. */
  readonly innovation: Float64Array;
  /** Of the innovation. */
  readonly chi2: number;
}

/** Kalman's update in Joseph's form, linearised at the estimate. Components of `observed` that are NaN are left out. */
export function kalmanUpdate(
  estimate: Estimate,
  measure: VectorFunction,
  observed: Estimate,
  difference = plainDifference,
): Update {
  const expected = Float64Array.from(measure(estimate.value));
  const slope = slopeOf((x) => sum(expected, difference(measure(x), expected)), estimate);
  return linearUpdate(estimate, slope, { value: difference(observed.value, expected), cov: observed.cov });
}

function linearUpdate({ value, cov }: Estimate, slope: Float64Array, innovation: Estimate): Update {
  const size = value.length, count = innovation.value.length;
  const absent = (i: number): boolean => Number.isNaN(innovation.value[i]);
  const known = innovation.value.map((each) => each || 0);
  const design = slope.map((each, at) => absent(Math.floor(at / size)) ? 0 : each);
  const noise = innovation.cov.map((each, at) => {
    const row = Math.floor(at / count), column = at % count;
    return absent(row) || absent(column) ? Number(row === column) : each;
  });
  const weight = inversePositive(sum(congruence(design, cov, count, size), noise), count);
  if (!weight) throw new InputError("the estimate and the measurement together leave some direction with no variance");
  const gain = product(productTransposed(cov, design, size, size, count), weight, size, count, count);
  const kept = plainDifference(identityMatrix(size), product(gain, design, size, count, size));
  return {
    value: sum(value, product(gain, known, size, count, 1)),
    cov: sum(congruence(kept, cov, size, size), congruence(gain, noise, size, count)),
    gain,
    innovation: innovation.value,
    chi2: congruence(known, weight, 1, count)[0],
  };
}

/** The least-variance blend of independent estimates of one thing, and the χ² of their disagreement. */
export function combine(estimates: readonly Estimate[], difference = plainDifference): Estimate & Significance {
  const size = estimates[0].value.length;
  let blend = estimates[0], chi2 = 0;
  for (const { value, cov } of estimates.slice(1)) {
    const update = linearUpdate(blend, identityMatrix(size), { value: difference(value, blend.value), cov });
    chi2 += update.chi2;
    blend = update;
  }
  const dof = size * (estimates.length - 1);
  return { value: blend.value, cov: blend.cov, statistic: chi2, dof, probability: chiSquaredTail(chi2, dof) };
}

export interface Significance {
  readonly statistic: number;
  readonly dof: number;
  /** The chance of a statistic as large, if the difference is only noise. */
  readonly probability: number;
}

/** Whether a difference, whose covariance is known, could be zero. */
export function chiSquaredTest({ value, cov }: Estimate): Significance {
  const dof = value.length, lower = cov.slice();
  if (!cholesky(lower, dof)) throw new InputError("the covariance leaves some direction with no variance");
  const statistic = sumOfSquares(solveLower(lower, value.slice(), dof));
  return { statistic, dof, probability: chiSquaredTail(statistic, dof) };
}

/** The mean and the unbiased covariance of samples that are stored side by side. */
export function sampleEstimate(samples: ArrayLike<number>, size: number): Estimate {
  const count = samples.length / size, value = new Float64Array(size), cov = new Float64Array(size * size);
  for (let at = 0; at < samples.length; at++) value[at % size] += (samples[at] - samples[at % size]) / count;
  for (let i = 0; i < size; i++) value[i] += samples[i];
  for (let row = 0; row < samples.length; row += size) {
    for (let i = 0; i < size; i++) {
      const away = (samples[row + i] - value[i]) / (count - 1);
      for (let j = 0; j < size; j++) cov[i * size + j] += away * (samples[row + j] - value[j]);
    }
  }
  return { value, cov };
}

/** Hotelling's T²: whether `samples` have the same mean as `others`. One row of `others` is a mean known exactly. */
export function hotellingTest(samples: ArrayLike<number>, others: ArrayLike<number>, size: number): Significance {
  const [n, m] = [samples.length / size, others.length / size], pooled = n + m - 2;
  if (pooled < size) throw new InputError(`a test of ${size} components needs at least ${size + 1} samples`);
  const a = sampleEstimate(samples, size), b = sampleEstimate(others, size), share = m > 1 ? 1 / n + 1 / m : 1 / n;
  const scatter = (estimate: Estimate, count: number, at: number): number =>
    count > 1 ? (count - 1) * estimate.cov[at] : 0;
  const cov = a.cov.map((_, at) => share * (scatter(a, n, at) + scatter(b, m, at)) / pooled);
  const { statistic } = chiSquaredTest({ value: plainDifference(a.value, b.value), cov }), rest = pooled - size + 1;
  return { statistic, dof: size, probability: fTail(statistic * rest / (size * pooled), size, rest) };
}

/** `count` normal samples with the estimate's mean and covariance, side by side. */
export function drawSamples(estimate: Estimate, count: number, random: Random): Float64Array {
  const size = estimate.value.length;
  const offsets = productTransposed(random.normals(count * size), covarianceRoot(estimate), count, size, size);
  return offsets.map((offset, at) => estimate.value[at % size] + offset);
}
