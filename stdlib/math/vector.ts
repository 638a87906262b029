export type Vec3 = readonly [number, number, number];

/** The vector of no length. */
export const ZERO: Vec3 = [0, 0, 0];

/** Row `row` of a series that stores x, y, z side by side. */
export function vectorAt(series: ArrayLike<number>, row: number): Vec3 {
  return [series[3 * row], series[3 * row + 1], series[3 * row + 2]];
}

/** a + b. */
export function add(a: Vec3, b: Vec3): Vec3 {
  return [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
}

/** a − b. */
export function subtract(a: Vec3, b: Vec3): Vec3 {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

/** factor · a. */
export function scale(a: Vec3, factor: number): Vec3 {
  return [a[0] * factor, a[1] * factor, a[2] * factor];
}

/** a · b. */
export function dot(a: Vec3, b: Vec3): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/** a × b, right-handed. */
export function cross(a: Vec3, b: Vec3): Vec3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** |a|. */
export function norm(a: Vec3): number {
  return Math.sqrt(dot(a, a));
}

/** The unit vector along `a`; NaN for the zero vector. */
export function normalize(a: Vec3): Vec3 {
  return scale(a, 1 / norm(a));
}

/** The angle between two directions, 0 to π, accurate at both ends. */
export function angleBetween(a: Vec3, b: Vec3): number {
  return Math.atan2(norm(cross(a, b)), dot(a, b));
}
