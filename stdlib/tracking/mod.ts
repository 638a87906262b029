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
export { aberrate, apparentOffset, apparentStar, geometricOffset, type Star } from "./apparent.ts";
export { type Arrivals, heightOf, levelAxes, type Setting, type Vertical } from "./arrivals.ts";
export { fitMount, type MountFit, type Sighting, skyResidual } from "./fit-mount.ts";
export {
  hyperbola,
  LOCATE_METHODS,
  type LocateOptions,
  type Location,
  Locator,
  type Plane,
  type Source,
  type Unlocated,
} from "./locate.ts";
export {
  axisMotion,
  type Direction,
  directionToVector,
  keyhole,
  Mount,
  MOUNT_TERMS,
  type MountTerm,
  type MountTerms,
  type MovingDirection,
  USUAL_TERMS,
  vectorToDirection,
} from "./mount.ts";
export { RADAR_TERMS, radarErrors, type RadarTerms } from "./radar.ts";
export {
  airAt,
  apparentElevation,
  bennett,
  type Profile,
  rayTrace,
  type Refraction,
  standardProfile,
  type Weather,
} from "./refraction.ts";
export { closure, separation } from "./separation.ts";
