// How the forms of an attitude change with its angular rate. Rates are on the body's axes, in rad/s.
import { InputError } from "../errors.ts";
import type { EulerOrder } from "./euler.ts";
import {
  apply,
  applyTransposed,
  determinant,
  fromColumns,
  fromRows,
  IDENTITY,
  type Mat3,
  multiply,
  rotationX,
  rotationY,
  rotationZ,
  skew,
} from "./matrix3.ts";
import { cross, norm, scale, type Vec3, vectorAt } from "./vector.ts";

const TURNS = { x: rotationX, y: rotationY, z: rotationZ };
const AXES = { x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1] } as const;

function combine(element: (index: number) => number): Mat3 {
  return [element(0), element(1), element(2), element(3), element(4), element(5), element(6), element(7), element(8)];
}

/** The inverse of the transpose. */
function dual(m: Mat3): Mat3 {
  const [x, y, z] = [0, 1, 2].map((row) => vectorAt(m, row)), k = 1 / determinant(m);
  return fromRows(scale(cross(y, z), k), scale(cross(z, x), k), scale(cross(x, y), k));
}

/** Takes the rates of Euler angles, in the order of the turns, to the body rate. */
export function eulerJacobian(angles: Vec3, order: EulerOrder = "zyx"): Mat3 {
  const [first, second, third] = [...order] as (keyof typeof AXES)[];
  const last = TURNS[third](angles[2]), lastTwo = multiply(TURNS[second](angles[1]), last);
  return fromColumns(applyTransposed(lastTwo, AXES[first]), applyTransposed(last, AXES[second]), AXES[third]);
}

/** The rates of Euler angles, in the order of the turns. At gimbal lock they have no value: all are NaN. */
export function eulerRates(angles: Vec3, rateBody: Vec3, order: EulerOrder = "zyx"): Vec3 {
  const jacobian = eulerJacobian(angles, order);
  return Math.abs(determinant(jacobian)) < 1e-12 ? [NaN, NaN, NaN] : applyTransposed(dual(jacobian), rateBody);
}

function quadraticInSkew(v: Vec3, first: number, second: number): Mat3 {
  const once = skew(v), twice = multiply(once, once);
  return combine((k) => IDENTITY[k] + first * once[k] + second * twice[k]);
}

/** Below this angle two terms of a series are more exact than the closed forms. */
const SMALL_ANGLE = 1e-3;

/** The right Jacobian of SO(3): it takes a rotation vector's rate to the body rate. Its transpose is the left one. */
export function rotationVectorJacobian(v: Vec3): Mat3 {
  const angle = norm(v), squared = angle * angle;
  if (angle < SMALL_ANGLE) return quadraticInSkew(v, squared / 24 - 1 / 2, 1 / 6 - squared / 120);
  return quadraticInSkew(v, -2 * Math.sin(angle / 2) ** 2 / squared, (angle - Math.sin(angle)) / (squared * angle));
}

/** Bortz's equation, for rotation vectors shorter than a full turn. */
export function rotationVectorRate(v: Vec3, rateBody: Vec3): Vec3 {
  const angle = norm(v), squared = angle * angle;
  const second = angle < SMALL_ANGLE ? 1 / 12 + squared / 720 : (1 - angle / 2 / Math.tan(angle / 2)) / squared;
  return apply(quadraticInSkew(v, 1 / 2, second), rateBody);
}

/** The rotation matrix nearest to `m`: its polar factor, by Newton's iteration. Refuses a reflection. */
export function orthonormalize(m: Mat3): Mat3 {
  if (determinant(m) <= 0) {
    throw new InputError("this matrix mirrors or flattens space, so no rotation is near it", {
      hint: "look for two swapped axes, or one with the wrong sign",
    });
  }
  let current = m;
  for (let pass = 0; pass < 100; pass++) {
    const before = current, inverted = dual(before);
    current = combine((k) => (before[k] + inverted[k]) / 2);
    if (!current.some((element, k) => Math.abs(element - before[k]) > 1e-9)) break;
  }
  return current;
}
