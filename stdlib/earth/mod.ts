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
export * from "./datums.ts";
export * from "./dms.ts";
export * from "./ellipsoid.ts";
export * from "./geodesic.ts";
export * from "./geodetic.ts";
export * from "./geoid.ts";
export * from "./gravity.ts";
export * from "./latitudes.ts";
export * from "./mgrs.ts";
export * from "./polar-forms.ts";
export { fromTransverseMercator, type Projected, toTransverseMercator } from "./transverse-mercator.ts";
export { fromUtm, type GridPoint, type GridPosition, standardZone, toUtm, UPS_ZONE } from "./utm.ts";
