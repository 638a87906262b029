/**
 * Satellite navigation: broadcast data sets and their rules, orbits and clocks, observations, and single-point
 * positions. Satellites and signals go by their RINEX names. RINEX and SP3 files are in `../formats/`.
 *
 * ```ts
 * const { observations } = readRinexObservations(Deno.readFileSync("site.crx"));
 * const sky = readRinexNavigation(Deno.readFileSync("site.rnx"));
 * checkSets(sky);
 * const { t, pos } = singlePoint(observations, sky, { systems: ["G", "E"] });
 * ```
 * @module
 */
export { assuredAccuracy, clockAccuracyBound, rangeErrorBound, uraBound, uraNominal } from "./accuracy.ts";
export { type Klobuchar, klobucharDelay, troposphereMapping, zenithTroposphere } from "./atmosphere.ts";
export {
  type Broadcast,
  type DifferentialCorrection,
  type EarthOrientation,
  emptyBroadcast,
  type Finding,
  inForce,
  type Ionosphere,
  ionosphereAt,
  type RangeDeviation,
  type SatelliteStatus,
  type TimeOffset,
  type Ut1Convention,
  type UtcParameters,
} from "./broadcast.ts";
export { applyCorrections } from "./differential.ts";
export { beginsPropagation, blankEphemeris, completed, type Ephemeris, groupDelay } from "./ephemeris.ts";
export { gatherMessages, type GatherOptions } from "./gather.ts";
export { type Dilution, dilutionOfPrecision, type Direction } from "./geometry.ts";
export { fromGpsSeconds, type GpsSeconds, toGpsSeconds } from "./gps-time.ts";
export type { Fields, NavigationMessage } from "./messages.ts";
export { ObservationBuilder, type Observations } from "./observations.ts";
export { SatelliteState, stateFromSet } from "./orbit.ts";
export type { PreciseOrbits } from "./precise.ts";
export { macmObservations, msmObservations, msmTimesOfWeek, rawxObservations } from "./receivers.ts";
export { broadcastOrbits, type Orbits, preciseOrbits, type SatelliteStates, satelliteStates } from "./satellite.ts";
export { SetIndex } from "./selection.ts";
export { checkSets } from "./set-rules.ts";
export { carrierFrequency } from "./signals.ts";
export { type Path, simulateObservations } from "./simulate.ts";
export { singlePoint, type SinglePointOptions, type Solutions } from "./single-point.ts";
export { orientationAt, timeOffsetAt, utcTimeOfDay } from "./time-transfer.ts";
export { visibility } from "./visibility.ts";
export { placeInTime, type Stamp } from "./weeks.ts";
