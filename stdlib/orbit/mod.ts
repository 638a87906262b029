/**
 * Orbital elements, propagation, two-line sets, and the Sun and Moon.
 *
 * ```ts
 * import { propagateKepler, toElements } from "./mod.ts";
 *
 * const later = propagateKepler({ pos: [7000e3, 0, 0], vel: [0, 6000, 5000] }, 3600);
 * toElements(later).trueAnomaly;
 * ```
 * @module
 */
export * from "./elements.ts";
export * from "./events.ts";
export * from "./harmonics.ts";
export * from "./kepler.ts";
export * from "./mean-elements.ts";
export * from "./propagate.ts";
export * from "./sun-moon.ts";
export * from "./tle.ts";
