/** An ellipsoid of revolution. Lengths are in metres. */
export interface Ellipsoid {
  readonly a: number;
  readonly b: number;
  readonly f: number;
  /** The square of the first eccentricity. */
  readonly e2: number;
}

/** From the semi-major axis in metres and the flattening. */
export function ellipsoid(a: number, f: number): Ellipsoid {
  return { a, b: a * (1 - f), f, e2: f * (2 - f) };
}

/** The ellipsoid that every function takes unless given another. */
export const WGS84: Ellipsoid = ellipsoid(6378137, 1 / 298.257223563);
/** WGS 84, in rad/s. */
export const EARTH_RATE = 7.292115e-5;
/** WGS 84, atmosphere included, in m³/s². */
export const EARTH_GM = 3.986004418e14;
/** In m/s, exact. */
export const SPEED_OF_LIGHT = 299792458;

/** The radius of curvature north to south. */
export function meridianRadius(lat: number, { a, e2 }: Ellipsoid = WGS84): number {
  const w = 1 - e2 * Math.sin(lat) ** 2;
  return a * (1 - e2) / (w * Math.sqrt(w));
}

/** The radius of curvature east to west. */
export function primeVerticalRadius(lat: number, { a, e2 }: Ellipsoid = WGS84): number {
  return a / Math.sqrt(1 - e2 * Math.sin(lat) ** 2);
}
