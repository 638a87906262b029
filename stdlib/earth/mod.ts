/**
 * The Earth's shape: geodetic coordinates, datums, the geoid, geodesics, map grids and look angles.
 *
 * ```ts
 * const [lat, lon] = ecefToGeodetic(rEcef);
 * toUtm(lat, lon).easting;
 * geodesicBetween([lat, lon], [0.9, 0.1]).length;
 * ```
 * @module
 */
export { type Datum, DATUMS, datumToWgs84, ELLIPSOIDS, wgs84ToDatum } from "./datums.ts";
export { formatDms, parseDms } from "./dms.ts";
export {
  EARTH_GM,
  EARTH_RATE,
  type Ellipsoid,
  ellipsoid,
  meridianRadius,
  primeVerticalRadius,
  SPEED_OF_LIGHT,
  WGS84,
} from "./ellipsoid.ts";
export {
  fromTrack,
  type Geodesic,
  geodesicBetween,
  geodesicEnd,
  MEAN_SPHERE,
  type Place,
  toTrack,
} from "./geodesic.ts";
export { ecefToGeodetic, enuToEcef, type Geodetic, geodeticToEcef, nedToEcef } from "./geodetic.ts";
export { astronomicToEcef, type Deflection, geoidDeflection, geoidHeight } from "./geoid.ts";
export { j2Gravitation, NORMAL_J2, normalGravity } from "./gravity.ts";
export {
  fromAuxiliaryLatitude,
  geocentricRadius,
  LATITUDE_KINDS,
  type LatitudeKind,
  radiusInAzimuth,
  toAuxiliaryLatitude,
} from "./latitudes.ts";
export { fromMgrs, toMgrs } from "./mgrs.ts";
export {
  aerJacobian,
  aerRates,
  aerToEnu,
  enuToAer,
  fromFlightPath,
  fromSpherical,
  toFlightPath,
  toSpherical,
} from "./polar-forms.ts";
export { fromTransverseMercator, type Projected, toTransverseMercator } from "./transverse-mercator.ts";
export { fromUtm, type GridPoint, type GridPosition, standardZone, toUtm, UPS_ZONE } from "./utm.ts";
