// Working with attitudes: between two, their rates, and the nearest rotation to a matrix.
import { toEuler } from "../../../stdlib/math/euler.ts";
import * as kinematics from "../../../stdlib/math/kinematics.ts";
import { apply, type Mat3 } from "../../../stdlib/math/matrix3.ts";
import * as quaternion from "../../../stdlib/math/quaternion.ts";
import type { Quat } from "../../../stdlib/math/quaternion.ts";
import type { Vec3 } from "../../../stdlib/math/vector.ts";
import { mapRows } from "../../runtime/broadcast.ts";
import { type Numbers, scalar } from "../../runtime/value.ts";
import { commonRow } from "../../types/agreement.ts";
import { describe } from "../../types/describe.ts";
import { BODY, sameAxes } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { NUMBER, quantity, type QuantityType, recordOf, type RotationType, rowOf, vectorIn } from "../../types/type.ts";
import { define } from "../define.ts";
import * as want from "../wants.ts";
import { BY_AXIS, BY_TURN, orderOf, ROTVEC, turnNames } from "./rotation-forms.ts";

export const slerp = define({
  name: "slerp",
  doc: "The rotation a `fraction` of the way from `a` (0) to `b` (1), turning evenly by the shorter way.",
  example: "slerp(euler(yaw: 170 deg), euler(yaw: -170 deg), [0, 0.25, 1])",
  params: { a: want.rotations(), b: want.rotations(), fraction: want.scalars("") },
  type: ({ a, b }) => commonRow(a, b, "interpolate between", ["a", "b"]),
  run: ({ a, b, fraction }, call) => mapRows(call, [a, b, fraction], quaternion.slerp),
});

export const orthonormalize = define({
  name: "orthonormalize",
  doc: "The rotation matrix nearest to a 3×3 matrix that has drifted. One that mirrors space is refused.",
  example: "orthonormalize([[1, -0.1, 0], [0.1, 1, 0], [0, 0, 1]])",
  params: { matrix: want.matrices("", 3, 3) },
  type: ({ matrix }) => rowOf(matrix),
  run: ({ matrix }, call) => mapRows(call, [matrix], kinematics.orthonormalize),
});

/** Whether an angular rate is on the reference frame's axes, and not on the body's. */
function isOnReference(att: RotationType, rate: QuantityType): boolean {
  if (!rate.frame || sameAxes(rate.frame, att.from ?? BODY)) return false;
  if (att.frame && sameAxes(rate.frame, att.frame)) return true;
  throw new Problem("the angular rate is on the axes of neither the body nor its reference frame", {
    labels: { att: describe(att), rate: describe(rate) },
    certain: true,
  });
}

function onBodyAxes(att: RotationType, rate: QuantityType): (q: Quat, w: Vec3) => Vec3 {
  return isOnReference(att, rate) ? (q, w) => quaternion.rotate(quaternion.conjugate(q), w) : (_, w) => w;
}

const RATE_PARAMS = { att: want.rotations(), rate: want.vectors("deg/s") };
const RATE_DOC = "`rate` is the body's angular rate against the attitude's reference frame, on the axes of either.";

export const eulerRates = define({
  name: "euler_rates",
  doc:
    `How fast an attitude's Euler angles change, in the order of its form. ${RATE_DOC} At gimbal lock they are missing.`,
  example: "euler_rates(euler(roll: 30 deg, pitch: 10 deg) in ned, [0, 0, 3] deg/s in body)",
  params: RATE_PARAMS,
  type({ att, rate }) {
    isOnReference(att, rate);
    return recordOf(new Map(turnNames(orderOf(att)).map((name) => [name, quantity("deg/s")])));
  },
  run({ att, rate }, call) {
    const order = orderOf(att.type), inBody = onBodyAxes(att.type, rate.type);
    return mapRows(
      call,
      [att, rate],
      (q: Quat, w: Vec3) => kinematics.eulerRates(toEuler(q, order), inBody(q, w), order),
    );
  },
});

export const rotvecRate = define({
  name: "rotvec_rate",
  doc: `How fast an attitude's rotation vector changes, by Bortz's equation. ${RATE_DOC}`,
  example: "rotvec_rate(rotvec([0, 0, 90] deg), [1, 0, 0] deg/s)",
  params: RATE_PARAMS,
  type: ({ att, rate }) => (isOnReference(att, rate), vectorIn("deg/s", undefined)),
  run({ att, rate }, call) {
    const inBody = onBodyAxes(att.type, rate.type);
    return mapRows(
      call,
      [att, rate],
      (q: Quat, w: Vec3) => kinematics.rotationVectorRate(quaternion.toRotationVector(q), inBody(q, w)),
    );
  },
});

const angleRate = want.scalars("deg/s").optional().named();

export const bodyRate = define({
  name: "body_rate",
  doc: "The angular rate on the body's axes, from the rates of an attitude's Euler angles. A rate left out is 0.",
  example: "body_rate(euler(roll: 30 deg) in ned, yaw: 3 deg/s)",
  params: {
    att: want.rotations(),
    roll: angleRate,
    pitch: angleRate,
    yaw: angleRate,
    first: angleRate,
    second: angleRate,
    third: angleRate,
  },
  type(args) {
    const names = turnNames(orderOf(args.att)),
      stray = [...BY_AXIS, ...BY_TURN].find((name) => args[name] && !names.includes(name));
    if (stray) throw new Problem(`this attitude's angles are ${names.join(", ")}; there is no \`${stray}\``);
    return vectorIn("deg/s", args.att.from);
  },
  run(args, call) {
    const order = orderOf(args.att.type),
      rates: Numbers[] = turnNames(order).map((name) => args[name as "roll"] ?? scalar(0));
    const kernel = (q: Quat, a: number, b: number, c: number): Vec3 =>
      apply(kinematics.eulerJacobian(toEuler(q, order), order), [a, b, c]);
    return mapRows(call, [args.att, ...rates], kernel);
  },
});

export const rateJacobian = define({
  name: "rate_jacobian",
  doc: "The matrix that takes the rates of a rotation's three parameters to the angular rate on the body's axes. In " +
    "the form `rotvec` it is the right Jacobian of the rotation group; otherwise it takes Euler rates in the order " +
    "of the turns: yaw, pitch, roll.",
  example: "rate_jacobian(rotvec([0, 0, 90] deg))",
  params: { att: want.rotations() },
  type: { ...NUMBER, shape: [3, 3] },
  run({ att }, call) {
    const order = orderOf(att.type);
    return mapRows(
      call,
      [att],
      (q: Quat): Mat3 =>
        att.type.form === ROTVEC
          ? kinematics.rotationVectorJacobian(quaternion.toRotationVector(q))
          : kinematics.eulerJacobian(toEuler(q, order), order),
    );
  },
});
