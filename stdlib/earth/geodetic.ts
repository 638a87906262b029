import type { Mat3 } from "../math/matrix3.ts";
import type { Vec3 } from "../math/vector.ts";
import { type Ellipsoid, WGS84 } from "./ellipsoid.ts";

/** Latitude and longitude in radians, then height above the ellipsoid in metres. */
export type Geodetic = readonly [lat: number, lon: number, h: number];

export function geodeticToEcef([lat, lon, h]: Geodetic, { a, e2 }: Ellipsoid = WGS84): Vec3 {
  const sinLat = Math.sin(lat);
  const n = a / Math.sqrt(1 - e2 * sinLat * sinLat);
  const fromAxis = (n + h) * Math.cos(lat);
  return [fromAxis * Math.cos(lon), fromAxis * Math.sin(lon), (n * (1 - e2) + h) * sinLat];
}

/**
 * Vermeille's closed form (2011), good to a few nanometres near the Earth and valid everywhere.
 * Longitude is in [−π, π], and 0 on the polar axis. Within 43 km of the centre a point lies on several normals:
 * the nearest foot is taken, and of two equally near the northern one.
 */
export function ecefToGeodetic(r: Vec3, { a, e2 }: Ellipsoid = WGS84): Geodetic {
  const x = r[0], y = r[1], z = r[2];
  const fromAxis = Math.sqrt(x * x + y * y);
  const lon = fromAxis === 0 ? 0 : Math.atan2(y, x);
  const e4 = e2 * e2, p = (x * x + y * y) / (a * a), q = (1 - e2) * z * z / (a * a), s = (p + q - e4) / 6;

  if (q === 0 && s <= 0) {
    const lat = e2 === 0 ? Math.PI / 2 : Math.atan2(Math.sqrt((e4 - p) / (1 - e2)), Math.sqrt(p));
    return [lat, lon, -a * (1 - e2) / Math.sqrt(1 - e2 * Math.sin(lat) ** 2)];
  }
  const u = resolventRoot(s, e4 * p * q / 4);
  const v = Math.sqrt(u * u + e4 * q);
  const sum = u < 0 ? e4 * q / (v - u) : u + v;
  const w = Math.max(0, e2 * (sum - q) / (2 * v));
  const k = sum / (Math.sqrt(sum + w * w) + w);
  const d = k * fromAxis / (k + e2);
  return [Math.atan2(z, d), lon, (1 - (1 - e2) / k) * Math.sqrt(d * d + z * z)];
}

/** The root of u³ − 3su² = 2c that Vermeille's quartic needs. */
function resolventRoot(s: number, c: number): number {
  const cube = s * s * s, discriminant = c * (c + 2 * cube);
  if (discriminant < 0) return s * (1 + 2 * Math.cos(Math.atan2(Math.sqrt(-discriminant), -(c + cube)) / 3));
  const t = Math.cbrt(c + cube + (c + cube < 0 ? -1 : 1) * Math.sqrt(discriminant));
  return s + t + (t === 0 ? 0 : s * s / t);
}

/** The matrix that takes north, east, down components to Earth-fixed ones. */
export function nedToEcef(lat: number, lon: number): Mat3 {
  const sinLat = Math.sin(lat), cosLat = Math.cos(lat), sinLon = Math.sin(lon), cosLon = Math.cos(lon);
  return [-sinLat * cosLon, -sinLon, -cosLat * cosLon, -sinLat * sinLon, cosLon, -cosLat * sinLon, cosLat, 0, -sinLat];
}

/** The matrix that takes east, north, up components to Earth-fixed ones. */
export function enuToEcef(lat: number, lon: number): Mat3 {
  const sinLat = Math.sin(lat), cosLat = Math.cos(lat), sinLon = Math.sin(lon), cosLon = Math.cos(lon);
  return [-sinLon, -sinLat * cosLon, cosLat * cosLon, cosLon, -sinLat * sinLon, cosLat * sinLon, 0, cosLat, sinLat];
}
