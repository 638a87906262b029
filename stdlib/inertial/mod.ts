/**
 * Inertial navigation on typed arrays: strapdown mechanization in three frames, alignment, sensor analysis, simulation
 * and fusion with fixes. Units are SI, sensor axes are forward, right, down, and a series holds each row's components
 * side by side.
 *
 * ```ts
 * const start = align(parked, geodeticToEcef([lat, lon, h]));
 * const free = mechanize(imu, start, { ...preciseMechanization("ecef"), holdHeight: true });
 * const aided = fuse(imu, fixes, start, { errors: SENSOR_GRADES.get("tactical")!, smooth: true });
 * ```
 * @module
 */
export { align, estimateAtRest, type RestEstimates } from "./align.ts";
export { type AllanCurve, allanDeviation, type AllanFit, fitAllan } from "./allan.ts";
export type { GravityModel, NavigationFrame } from "./earth-terms.ts";
export { compare, type Differences, type Track } from "./compare.ts";
export { type ErrorModel, isotropic, SENSOR_GRADES, type SensorErrors } from "./error-model.ts";
export type { StartSigma } from "./filter.ts";
export { checkFixes, type Fixes, type Innovations, type Measured } from "./fixes.ts";
export { fuse, type Fused, type FuseOptions, type SensorEstimates } from "./fuse.ts";
export { type Imu, meansOfSamples, remapAxes } from "./imu.ts";
export { mechanize } from "./mechanize.ts";
export { namedMethods, type StepName } from "./methods.ts";
export type { Mechanization, Navigator, Step } from "./navigator.ts";
export { pathFromSegments, pathFromWaypoints, type PathOptions, type Segment } from "./paths.ts";
export { preciseMechanization } from "./precise.ts";
export {
  addSensorErrors,
  asRates,
  type FixErrors,
  idealImu,
  type NoisyImu,
  rowsEvery,
  simulateFixes,
} from "./simulate.ts";
export { type State, stateAt, type Trajectory } from "./trajectory.ts";
