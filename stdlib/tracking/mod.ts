/**
 * Location by time of arrival, gimbals and their calibration, refraction, and apparent places.
 *
 * ```ts
 * import { Locator } from "./mod.ts";
 *
 * const stations = [0, 0, 0, 100, 0, 0, 0, 100, 0, 100, 100, 0], times = [0.1458, 0.2350, 0.1956, 0.2688];
 * new Locator({ stations, times }).locate([0, 1, 2, 3], { speed: 343, vertical: "z", height: 0 });
 * ```
 * @module
 */
export * from "./apparent.ts";
export { type Arrivals, heightOf, levelAxes, type Setting, type Vertical } from "./arrivals.ts";
export * from "./fit-mount.ts";
export * from "./locate.ts";
export * from "./mount.ts";
export * from "./radar.ts";
export * from "./refraction.ts";
export * from "./separation.ts";
