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

/** The square of a distance in Earth radii. The iteration's terms grow as its 50th power, and must not overflow. */
const FARTHEST = 1e4;

/**
 * Good to a few nanometres near the Earth, and valid everywhere.
 * Longitude is in [−π, π], and 0 on the polar axis. Within 43 km of the centre a point lies on several normals:
 * the nearest foot is taken, and of two equally near the northern one.
 */
export function ecefToGeodetic(r: Vec3, shape: Ellipsoid = WGS84): Geodetic {
  const { a, e2 } = shape, z = r[2], squared = r[0] * r[0] + r[1] * r[1], outward = (squared + z * z) / (a * a);
  if (squared === 0 || !(outward > 0.5 && outward < FARTHEST) || e2 > 0.007) return byVermeille(r, shape);
  // Halley's method on the reduced latitude (Fukushima, 2006), from the value that is exact on the surface. Within
  // 60 km of that one step reaches a double's limit; elsewhere, outside the deep interior, two do.
  const fromAxis = Math.sqrt(squared), ratio = 1 - shape.f, p = fromAxis / a, q = ratio * z / a;
  let s = z / a, c = ratio * p;
  for (let steps = Math.abs(outward - 1) < 0.02 ? 1 : 2; steps > 0; steps--) {
    const lengthSquared = s * s + c * c, length = Math.sqrt(lengthSquared), cube = lengthSquared * length;
    const d = q * cube + e2 * s * s * s, f = p * cube - e2 * c * c * c;
    const bend = 1.5 * e2 * s * c * c * (length * (p * s - q * c) - e2 * s * c);
    s = d * f - bend * s;
    c = f * f - bend * c;
  }
  const run = ratio * c, normal = s * s + run * run;
  const h = (fromAxis * run + z * s - a * Math.sqrt(normal - e2 * s * s)) / Math.sqrt(normal);
  return [atan2(s, run), atan2(r[1], r[0]), h];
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
