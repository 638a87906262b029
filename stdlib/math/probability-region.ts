// Ellipses and ellipsoids that hold a normal variable with a given probability: AFETR-TR-75-29, appendix Q.
import { InputError } from "../errors.ts";
import { chiSquaredQuantile, fQuantile } from "./distributions.ts";
import { symmetricEigen } from "./spectral.ts";

/** Holds the population's mean; on average, that share of the population; or the mean of the next observations. */
export const REGION_KINDS = ["confidence", "tolerance", "prediction"] as const;

/** Says that a covariance was estimated from `count` observations. `next` are those to predict, 1 unless given. */
export interface Sample {
  readonly count: number;
  readonly kind: typeof REGION_KINDS[number];
  readonly next?: number;
}

/** The Q of the boundary xᵀS⁻¹x = Q: from χ² for a known covariance, and from F for a sample's. */
export function regionBound(dimensions: number, probability: number, sample?: Sample): number {
  if (!(probability > 0 && probability < 1)) {
    throw new InputError(`a probability lies between 0 and 1, and ${probability} does not`, { hint: "95 % is 0.95" });
  }
  if (sample === undefined) return chiSquaredQuantile(probability, dimensions);
  const { count, kind, next = 1 } = sample, freedom = count - dimensions;
  if (!(freedom > 0)) throw new InputError(`a region in ${dimensions} dimensions needs more than ${count} samples`);
  if (!(next >= 1)) throw new InputError("a prediction is for at least one further observation");
  const hotelling = dimensions * (count - 1) / freedom * fQuantile(probability, dimensions, freedom);
  return hotelling * (1 / count + (kind === "confidence" ? 0 : kind === "tolerance" ? 1 : 1 / next));
}

/** Semi-axes from the longest down. Column k of the row-major `axes` is the direction of semi-axis k. */
export function regionAxes(
  covariance: ArrayLike<number>,
  dimensions: number,
  bound: number,
): { semiAxes: Float64Array; axes: Float64Array } {
  const { values, vectors } = symmetricEigen(covariance, dimensions);
  if (values[dimensions - 1] < -1e-9 * Math.abs(values[0])) {
    throw new InputError("this is not a covariance: it gives one direction a negative variance");
  }
  return { semiAxes: values.map((variance) => Math.sqrt(bound * Math.max(variance, 0))), axes: vectors };
}
