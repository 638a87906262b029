// Auxiliary latitudes of a point on the ellipsoid, in radians.
import { type Ellipsoid, meridianRadius, primeVerticalRadius, WGS84 } from "./ellipsoid.ts";
import { conformalTangent, geodeticTangent, kruegerSeries, sumSeries } from "./transverse-mercator.ts";

/** The geodetic latitude and its auxiliaries. */
export const LATITUDE_KINDS = [
  "geodetic",
  "geocentric",
  "parametric",
  "conformal",
  "rectifying",
  "authalic",
  "isometric",
] as const;
export type LatitudeKind = typeof LATITUDE_KINDS[number];

/** The area between a parallel and its pole, over πa²(1 − e²). Formed without cancellation near the pole. */
function polarCap(lat: number, { e2 }: Ellipsoid): number {
  const sine = Math.sin(lat), versine = Math.cos(lat) ** 2 / (1 + sine), e = Math.sqrt(e2);
  if (e === 0) return 2 * versine;
  return versine * (1 + e2 * sine) / ((1 - e2) * (1 - e2 * sine * sine)) +
    Math.atanh(e * versine / (1 - e2 * sine)) / e;
}

function authalic(lat: number, shape: Ellipsoid): number {
  const fraction = polarCap(Math.abs(lat), shape) / polarCap(0, shape);
  return Math.sign(lat) * Math.atan2(1 - fraction, Math.sqrt(fraction * (2 - fraction)));
}

/** From the geodetic latitude of a point on the ellipsoid. */
export function toAuxiliaryLatitude(lat: number, kind: LatitudeKind, shape: Ellipsoid = WGS84): number {
  switch (kind) {
    case "geodetic":
      return lat;
    case "geocentric":
      return Math.atan((1 - shape.e2) * Math.tan(lat));
    case "parametric":
      return Math.atan((1 - shape.f) * Math.tan(lat));
    case "conformal":
      return Math.atan(conformalTangent(Math.tan(lat), shape));
    case "rectifying":
      return sumSeries(kruegerSeries(shape).forward, toAuxiliaryLatitude(lat, "conformal", shape), 0).xi;
    case "authalic":
      return authalic(lat, shape);
    case "isometric":
      return Math.asinh(conformalTangent(Math.tan(lat), shape));
  }
}

/** The geodetic latitude: the inverse of `toAuxiliaryLatitude`. */
export function fromAuxiliaryLatitude(angle: number, kind: LatitudeKind, shape: Ellipsoid = WGS84): number {
  if (kind === "isometric") return Math.atan(geodeticTangent(Math.sinh(angle), shape));
  // The others stay within e² of the geodetic latitude, so each pass gains two digits.
  let lat = angle;
  for (let pass = 0; pass < 9; pass++) {
    lat = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, lat + angle - toAuxiliaryLatitude(lat, kind, shape)));
  }
  return lat;
}

/** The radius of curvature of the normal section along `azimuth`, by Euler's theorem. */
export function radiusInAzimuth(lat: number, azimuth: number, shape: Ellipsoid = WGS84): number {
  return 1 /
    (Math.cos(azimuth) ** 2 / meridianRadius(lat, shape) + Math.sin(azimuth) ** 2 / primeVerticalRadius(lat, shape));
}

/** The distance from the centre to the surface. */
export function geocentricRadius(lat: number, shape: Ellipsoid = WGS84): number {
  return primeVerticalRadius(lat, shape) * Math.hypot(Math.cos(lat), (1 - shape.e2) * Math.sin(lat));
}
