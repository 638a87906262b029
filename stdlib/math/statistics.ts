import { compose, conjugate, fromRotationVector, type Quat, quaternionAt, toRotationVector } from "./quaternion.ts";
import { add, norm, scale, type Vec3, ZERO } from "./vector.ts";

/** Neumaier's compensated sum: its error does not grow with the number of terms. */
export function sumOf(values: Float64Array): number {
  let sum = 0, lost = 0;
  for (let i = 0; i < values.length; i++) {
    const x = values[i], next = sum + x;
    lost += Math.abs(sum) >= Math.abs(x) ? sum - next + x : x - next + sum;
    sum = next;
  }
  return Number.isFinite(sum) ? sum + lost : sum;
}

/** The arithmetic mean; NaN if there are no values. */
export function meanOf(values: Float64Array): number {
  return sumOf(values) / values.length;
}

/** The root of the mean square. */
export function rmsOf(values: Float64Array): number {
  return Math.sqrt(meanOf(values.map((x) => x * x)));
}

/** The sample standard deviation, with n − 1 as the divisor. NaN for fewer than two values. */
export function standardDeviationOf(values: Float64Array): number {
  const mean = meanOf(values);
  return values.length < 2 ? NaN : Math.sqrt(sumOf(values.map((x) => (x - mean) ** 2)) / (values.length - 1));
}

/** Linear between the sorted values, as in NumPy and spreadsheets. `fraction` runs from 0 to 1. */
export function quantileOf(values: Float64Array, fraction: number): number {
  if (values.length === 0) return NaN;
  const sorted = values.toSorted(), place = fraction * (values.length - 1), below = Math.floor(place);
  return place === below ? sorted[below] : sorted[below] + (place - below) * (sorted[below + 1] - sorted[below]);
}

/** The direction of the sum of unit vectors at these angles, in (−π, π]. */
export function circularMeanOf(angles: Float64Array): number {
  return angles.length === 0 ? NaN : Math.atan2(sumOf(angles.map(Math.sin)), sumOf(angles.map(Math.cos)));
}

/** The rotation with the least sum of squared angles to all of them. It is unique if they lie within 90° of one. */
export function meanRotationOf(quaternions: Float64Array): Quat {
  const count = quaternions.length / 4;
  let mean = quaternionAt(quaternions, 0);
  for (let pass = 0; pass < 50; pass++) {
    let sum: Vec3 = ZERO;
    for (let row = 0; row < count; row++) {
      sum = add(sum, toRotationVector(compose(conjugate(mean), quaternionAt(quaternions, row))));
    }
    mean = compose(mean, fromRotationVector(scale(sum, 1 / count)));
    if (!(norm(sum) / count > 1e-15)) break;
  }
  return mean;
}
