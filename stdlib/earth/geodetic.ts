import type { Mat3 } from "../math/matrix3.ts";
import { atan2, sinCos } from "../math/trigonometry.ts";
import type { Vec3 } from "../math/vector.ts";
import { type Ellipsoid, WGS84 } from "./ellipsoid.ts";

/** Latitude and longitude in radians, then height above the ellipsoid in metres. */
export type Geodetic = readonly [lat: number, lon: number, h: number];

/** Exact at every height. The inverse is `ecefToGeodetic`. */
export function geodeticToEcef(place: Geodetic, { a, e2 }: Ellipsoid = WGS84): Vec3 {
  const lat = sinCos(place[0]), lon = sinCos(place[1]), h = place[2], sinLat = lat[0];
  const n = a / Math.sqrt(1 - e2 * sinLat * sinLat), fromAxis = (n + h) * lat[1];
  return [fromAxis * lon[1], fromAxis * lon[0], (n * (1 - e2) + h) * sinLat];
}

/**
 * Good to a few nanometres near the Earth, and valid everywhere.
 * Longitude is in [−π, π], and 0 on the polar axis. Within 43 km of the centre a point lies on several normals:
 * the nearest foot is taken, and of two equally near the northern one.
 */
export function ecefToGeodetic(r: Vec3, shape: Ellipsoid = WGS84): Geodetic {
  const { a, b, e2 } = shape, x = r[0], y = r[1], z = r[2], squared = x * x + y * y;
  if (squared === 0 || squared + z * z < 0.5 * a * a || e2 > 0.007) return byVermeille(r, shape);
  // Outside the deep interior of an Earth-like shape, two passes of Bowring's iteration (1976) reach a double's limit.
  const fromAxis = Math.sqrt(squared);
  let rise = a * a * z, run = b * b * fromAxis;
  for (let pass = 0; pass < 2; pass++) {
    const sine = b * rise, cosine = a * run, perCube = 1 / cubedLength(sine, cosine);
    rise = z + e2 * a * a / b * sine * sine * sine * perCube;
    run = fromAxis - e2 * a * cosine * cosine * cosine * perCube;
  }
  const normal = rise * rise + run * run;
  const h = (fromAxis * run + z * rise - a * Math.sqrt(normal - e2 * rise * rise)) / Math.sqrt(normal);
  return [atan2(rise, run), atan2(y, x), h];
}

function cubedLength(x: number, y: number): number {
  const squared = x * x + y * y;
  return squared * Math.sqrt(squared);
}

/** Vermeille's closed form (2011). */
function byVermeille(r: Vec3, { a, e2 }: Ellipsoid): Geodetic {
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
  const [sinLat, cosLat] = sinCos(lat), [sinLon, cosLon] = sinCos(lon);
  return [-sinLat * cosLon, -sinLon, -cosLat * cosLon, -sinLat * sinLon, cosLon, -cosLat * sinLon, cosLat, 0, -sinLat];
}

/** The matrix that takes east, north, up components to Earth-fixed ones. */
export function enuToEcef(lat: number, lon: number): Mat3 {
  const [sinLat, cosLat] = sinCos(lat), [sinLon, cosLon] = sinCos(lon);
  return [-sinLon, -sinLat * cosLon, cosLat * cosLon, cosLon, -sinLat * sinLon, cosLat * sinLon, 0, cosLat, sinLat];
}
