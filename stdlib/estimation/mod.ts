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
export * from "./alpha-beta.ts";
export * from "./estimate.ts";
export * from "./fit.ts";
export * from "./solver.ts";
