import { wrapSigned } from "./angle.ts";
import { compose, type Quat } from "./quaternion.ts";
import type { Vec3 } from "./vector.ts";

/** Axes of three successive turns, each about the axes as already turned. "zyx" is yaw, pitch, roll. */
export const EULER_ORDERS = [
  "zyx",
  "zxy",
  "yxz",
  "yzx",
  "xyz",
  "xzy",
  "zxz",
  "zyz",
  "yxy",
  "yzy",
  "xyx",
  "xzx",
] as const;
export type EulerOrder = typeof EULER_ORDERS[number];

/** Closer than this to gimbal lock, in radians, rounding decides how the first and third angles share their sum. */
const LOCKED = 1e-12;

function axisIndex(order: EulerOrder, turn: number): number {
  return order.charCodeAt(turn) - "x".charCodeAt(0);
}

function aboutAxis(axis: number, angle: number): Quat {
  const sine = Math.sin(angle / 2);
  return [Math.cos(angle / 2), axis === 0 ? sine : 0, axis === 1 ? sine : 0, axis === 2 ? sine : 0];
}

/** `angles` are in the order of the turns: yaw, pitch, roll for "zyx". */
export function fromEuler(angles: Vec3, order: EulerOrder = "zyx"): Quat {
  const firstTwo = compose(aboutAxis(axisIndex(order, 0), angles[0]), aboutAxis(axisIndex(order, 1), angles[1]));
  return compose(firstTwo, aboutAxis(axisIndex(order, 2), angles[2]));
}

/**
 * The angles in the order of the turns, by the method of Bernardes and Viollet (2022), which stays accurate at gimbal
 * lock. The first and third are in (−π, π]; the second is in [−π/2, π/2], or [0, π] where an axis repeats.
 * At gimbal lock the third angle is 0.
 */
export function toEuler(q: Quat, order: EulerOrder = "zyx"): Vec3 {
  const i = axisIndex(order, 2), j = axisIndex(order, 1), k = 3 - i - j;
  const repeats = i === axisIndex(order, 0);
  const parity = (i - j) * (j - k) * (k - i) / 2;
  const qi = q[i + 1], qj = q[j + 1], qk = q[k + 1] * parity;
  const a = repeats ? q[0] : q[0] - qj, b = repeats ? qi : qi + qk;
  const c = repeats ? qj : qj + q[0], d = repeats ? qk : qk - qi;

  const second = 2 * Math.atan2(Math.sqrt(c * c + d * d), Math.sqrt(a * a + b * b));
  let halfSum = Math.atan2(b, a), halfDifference = Math.atan2(d, c);
  if (second < LOCKED) halfDifference = halfSum;
  else if (second > Math.PI - LOCKED) halfSum = halfDifference;

  const first = (halfSum + halfDifference) * (repeats ? 1 : parity);
  return [wrapSigned(first), repeats ? second : second - Math.PI / 2, wrapSigned(halfSum - halfDifference)];
}
