import type { Mat3 } from "./matrix3.ts";
import { add, cross, norm, scale, type Vec3 } from "./vector.ts";

/** A Hamilton quaternion, scalar first: w, x, y, z. An attitude takes body vectors to the reference frame. */
export type Quat = readonly [number, number, number, number];

/** The unit quaternion that changes nothing. */
export const NO_ROTATION: Quat = [1, 0, 0, 0];

/** Row `row` of a series that stores w, x, y, z side by side. */
export function quaternionAt(series: ArrayLike<number>, row: number): Quat {
  return [series[4 * row], series[4 * row + 1], series[4 * row + 2], series[4 * row + 3]];
}

/** The rotation `b` followed by `a`, as with matrices. */
export function compose(a: Quat, b: Quat): Quat {
  return [
    a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3],
    a[0] * b[1] + a[1] * b[0] + a[2] * b[3] - a[3] * b[2],
    a[0] * b[2] - a[1] * b[3] + a[2] * b[0] + a[3] * b[1],
    a[0] * b[3] + a[1] * b[2] - a[2] * b[1] + a[3] * b[0],
  ];
}

/** Of a unit quaternion, this is the opposite rotation. */
export function conjugate(q: Quat): Quat {
  return [q[0], -q[1], -q[2], -q[3]];
}

/** Scaled to unit length. */
export function normalizeQuaternion(q: Quat): Quat {
  const k = 1 / Math.sqrt(q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]);
  return [q[0] * k, q[1] * k, q[2] * k, q[3] * k];
}

/** q·v·q*, for a unit quaternion: an attitude takes a body vector to its frame. */
export function rotate(q: Quat, v: Vec3): Vec3 {
  const axis: Vec3 = [q[1], q[2], q[3]];
  const twice = scale(cross(axis, v), 2);
  return add(add(v, scale(twice, q[0])), cross(axis, twice));
}

/** The right-handed rotation about v by the angle |v|. */
export function fromRotationVector(v: Vec3): Quat {
  const angle = norm(v);
  const k = angle === 0 ? 0.5 : Math.sin(angle / 2) / angle;
  return [Math.cos(angle / 2), k * v[0], k * v[1], k * v[2]];
}

/** The rotation vector of the shorter way round: its length is 0 to π. */
export function toRotationVector(q: Quat): Vec3 {
  const sine = Math.sqrt(q[1] * q[1] + q[2] * q[2] + q[3] * q[3]);
  const k = (sine === 0 ? 2 : 2 * Math.atan2(sine, Math.abs(q[0])) / sine) * (q[0] < 0 ? -1 : 1);
  return [k * q[1], k * q[2], k * q[3]];
}

/** The angle of the rotation that takes `a` to `b`, 0 to π. */
export function angleApart(a: Quat, b: Quat): number {
  return norm(toRotationVector(compose(conjugate(a), b)));
}

/** Turns from `a` (fraction 0) to `b` (fraction 1) at a constant rate, the shorter way. */
export function slerp(a: Quat, b: Quat, fraction: number): Quat {
  return compose(a, fromRotationVector(scale(toRotationVector(compose(conjugate(a), b)), fraction)));
}

/** The matrix that does what `rotate` does. */
export function toMatrix(q: Quat): Mat3 {
  const w = q[0], x = q[1], y = q[2], z = q[3];
  return [
    1 - 2 * (y * y + z * z),
    2 * (x * y - w * z),
    2 * (x * z + w * y),
    2 * (x * y + w * z),
    1 - 2 * (x * x + z * z),
    2 * (y * z - w * x),
    2 * (x * z - w * y),
    2 * (y * z + w * x),
    1 - 2 * (x * x + y * y),
  ];
}

/** Shepperd's method: of four formulas, the one with the largest divisor, so half turns lose no accuracy. */
export function fromMatrix(m: Mat3): Quat {
  const trace = m[0] + m[4] + m[8];
  const largest = Math.max(trace, m[0], m[4], m[8]);
  if (largest === trace) return normalizeQuaternion([1 + trace, m[7] - m[5], m[2] - m[6], m[3] - m[1]]);
  if (largest === m[0]) return normalizeQuaternion([m[7] - m[5], 1 + 2 * m[0] - trace, m[1] + m[3], m[2] + m[6]]);
  if (largest === m[4]) return normalizeQuaternion([m[2] - m[6], m[1] + m[3], 1 + 2 * m[4] - trace, m[5] + m[7]]);
  return normalizeQuaternion([m[3] - m[1], m[2] + m[6], m[5] + m[7], 1 + 2 * m[8] - trace]);
}
