import type { Vec3 } from "../math/vector.ts";
import { EARTH_GM, EARTH_RATE, WGS84 } from "./ellipsoid.ts";

/** The second zonal harmonic of the WGS 84 normal field. */
export const NORMAL_J2 = 1.082629821313e-3;
/** Normal gravity's height terms are a series, good to 2e-4 m/s² up to this height in metres and poor beyond. */
export const NORMAL_GRAVITY_CEILING = 100_000;

const { a: A, b: B, e2: E2, f: F } = WGS84;
const AT_EQUATOR = 9.7803253359;
const SOMIGLIANA_K = 0.001931853;
/** Centrifugal acceleration over gravitation at the equator: m in the WGS 84 standard. */
const SPIN_RATIO = EARTH_RATE ** 2 * A * A * B / EARTH_GM;

/**
 * Somigliana's formula with the second-order height series of WGS 84, in m/s² along the ellipsoid's normal.
 * Courses simplify it with a `spinRatio` of 0.
 */
export function gravityDown(sinLat: number, h: number, spinRatio = SPIN_RATIO): number {
  const sin2 = sinLat * sinLat;
  const onEllipsoid = AT_EQUATOR * (1 + SOMIGLIANA_K * sin2) / Math.sqrt(1 - E2 * sin2);
  return onEllipsoid * (1 - (2 / A) * (1 + F * (1 - 2 * sin2) + spinRatio) * h + (3 / (A * A)) * h * h);
}

/** The northward part of normal gravity, which comes from the plumb line's curvature (Groves 2013, section 2.4.7). */
export function gravityNorth(sinLat: number, cosLat: number, h: number): number {
  return -8.08e-9 * h * 2 * sinLat * cosLat;
}

/** Normal gravity, centrifugal part included, as north, east, down. Within 2e-6 m/s² of the exact field to 10 km. */
export function normalGravity(lat: number, h: number): Vec3 {
  const sinLat = Math.sin(lat);
  return [gravityNorth(sinLat, Math.cos(lat), h), 0, gravityDown(sinLat, h)];
}

/** The attraction of an oblate Earth, without the centrifugal part, on any axes whose z is the polar axis. */
export function j2Gravitation(r: Vec3): Vec3 {
  const r2 = r[0] * r[0] + r[1] * r[1] + r[2] * r[2];
  const central = -EARTH_GM / (r2 * Math.sqrt(r2));
  const oblate = 1.5 * NORMAL_J2 * A * A / r2;
  const across = central * (1 + oblate * (1 - 5 * r[2] * r[2] / r2));
  return [across * r[0], across * r[1], (across + 2 * central * oblate) * r[2]];
}
