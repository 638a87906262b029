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
export {
  canonicalUnits,
  eccentricFromMean,
  eccentricFromTrue,
  type Elements,
  equinoctial,
  fromElements,
  isParabolic,
  meanFromEccentric,
  meanMotion,
  type OrbitState,
  period,
  semiMajorAxis,
  toElements,
  trueFromEccentric,
} from "./elements.ts";
export { type Window, windows } from "./events.ts";
export {
  EARTH_ZONALS,
  GravityField,
  type Harmonic,
  MAX_HARMONIC_DEGREE,
  normalization,
  zonalHarmonics,
} from "./harmonics.ts";
export { propagateKepler } from "./kepler.ts";
export { propagateSecular, secularRates, toMean, toOsculating } from "./mean-elements.ts";
export {
  acceleration,
  analyticPropagator,
  type Forces,
  heightAbove,
  impactTime,
  meanAirDensity,
  numericalPropagator,
  type Propagator,
} from "./propagate.ts";
export {
  ASTRONOMICAL_UNIT,
  earthBarycentric,
  moonState,
  selenographicToGcrs,
  SUN_RADIUS,
  sunlitFraction,
  sunState,
} from "./sun-moon.ts";
export { looksLikeTle, parseTles, sgp4, type TwoLineSet } from "./tle.ts";
