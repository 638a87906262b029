// Positions and velocities as angles and a distance. Each has a defined answer on its axis, where the first angle is 0.
import { TURN } from "../math/angle.ts";
import { apply, applyTransposed, fromColumns, type Mat3 } from "../math/matrix3.ts";
import { atan2 } from "../math/trigonometry.ts";
import type { Vec3 } from "../math/vector.ts";
import { enuToEcef } from "./geodetic.ts";

/** The angle from `first` toward `second` in [0, 2π), the angle above their plane, and the distance. */
function anglesOf(first: number, second: number, up: number): Vec3 {
  const squared = first * first + second * second, signed = squared === 0 ? 0 : atan2(second, first);
  const around = signed < 0 ? signed + TURN : signed;
  return [around === TURN ? 0 : around, atan2(up, Math.sqrt(squared)), Math.sqrt(squared + up * up)];
}

/** Longitude or right ascension in [0, 2π) from x toward y, declination above the xy plane, and radius. */
export function toSpherical(r: Vec3): Vec3 {
  return anglesOf(r[0], r[1], r[2]);
}

/** Cartesian components from longitude, declination and radius. */
export function fromSpherical(place: Vec3): Vec3 {
  const lon = place[0], dec = place[1], radius = place[2], fromAxis = radius * Math.cos(dec);
  return [fromAxis * Math.cos(lon), fromAxis * Math.sin(lon), radius * Math.sin(dec)];
}

/** Azimuth in [0, 2π) clockwise from north, elevation and range. */
export function enuToAer(rEnu: Vec3): Vec3 {
  return anglesOf(rEnu[1], rEnu[0], rEnu[2]);
}

/** East, north and up from azimuth, elevation and range. */
export function aerToEnu(aer: Vec3): Vec3 {
  const northEastUp = fromSpherical(aer);
  return [northEastUp[1], northEastUp[0], northEastUp[2]];
}

/** The derivatives of east, north and up by azimuth, elevation and range: it takes their rates to a velocity. */
export function aerJacobian([az, el, range]: Vec3): Mat3 {
  const sinAz = Math.sin(az), cosAz = Math.cos(az), level = range * Math.cos(el), up = range * Math.sin(el);
  return fromColumns([level * cosAz, -level * sinAz, 0], [-up * sinAz, -up * cosAz, level], aerToEnu([az, el, 1]));
}

/** The rates of azimuth, elevation and range. Straight overhead the two angles have none: they are NaN. */
export function aerRates([east, north, up]: Vec3, vEnu: Vec3): Vec3 {
  const levelSquared = east * east + north * north, rangeSquared = levelSquared + up * up;
  const outward = east * vEnu[0] + north * vEnu[1];
  return [
    (north * vEnu[0] - east * vEnu[1]) / levelSquared,
    (levelSquared * vEnu[2] - up * outward) / (rangeSquared * Math.sqrt(levelSquared)),
    (outward + up * vEnu[2]) / Math.sqrt(rangeSquared),
  ];
}

/** Heading from north, flight-path angle above the plane square to the radius, and speed (RCC 151-85). */
export function toFlightPath(r: Vec3, v: Vec3): Vec3 {
  const [lon, dec] = toSpherical(r);
  return enuToAer(applyTransposed(enuToEcef(dec, lon), v));
}

/** The velocity at `r` with this heading, flight-path angle and speed. */
export function fromFlightPath(r: Vec3, flight: Vec3): Vec3 {
  const [lon, dec] = toSpherical(r);
  return apply(enuToEcef(dec, lon), aerToEnu(flight));
}
