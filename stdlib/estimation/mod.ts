/**
 * Least squares, Kalman's filter, tests and samples, on plain functions of a Float64Array.
 *
 * ```ts
 * import { fit } from "./mod.ts";
 *
 * const t = [0, 1, 2, 3], y = [2.01, 1.2, 0.74, 0.44];
 * const misfit = ([size, decay]: Float64Array) => t.map((t, i) => (size * Math.exp(-decay * t) - y[i]) / 0.01);
 * fit(misfit, [{ name: "size", start: 1 }, { name: "decay", start: 1 }], { weighted: true }).value;
 * ```
 * @module
 */
export { alphaBetaFilter, type Gains, growingGains, type Smoothed } from "./alpha-beta.ts";
export {
  chiSquaredTest,
  combine,
  correlationOf,
  covarianceRoot,
  type Difference,
  drawSamples,
  type Estimate,
  hotellingTest,
  kalmanPredict,
  kalmanUpdate,
  plainDifference,
  sampleEstimate,
  sigmasOf,
  type Significance,
  transformLinear,
  transformUnscented,
  type Update,
} from "./estimate.ts";
export { type Fit, fit, type FitOptions, type Parameter, SingularFit } from "./fit.ts";
