import { InputError } from "../../../stdlib/errors.ts";
import { fromEuler } from "../../../stdlib/math/euler.ts";
import { orthonormalize } from "../../../stdlib/math/kinematics.ts";
import { IDENTITY, type Mat3, multiply, transpose } from "../../../stdlib/math/matrix3.ts";
import { fromMatrix, fromRotationVector, normalizeQuaternion, type Quat } from "../../../stdlib/math/quaternion.ts";
import { mapRows } from "../../runtime/broadcast.ts";
import type { Form } from "../../runtime/traits.ts";
import { scalar } from "../../runtime/value.ts";
import { commonFrame } from "../../types/agreement.ts";
import { Problem } from "../../types/problem.ts";
import type { FrameType, RotationType } from "../../types/type.ts";
import { define } from "../define.ts";
import * as want from "../wants.ts";
import { BY_AXIS, BY_TURN, DCM, eulerForm, eulerOrder, QUATERNION, ROTVEC, turnNames } from "./rotation-forms.ts";

/** A rotation made with these takes vectors on the axes `from` to the axes `to`. */
const BETWEEN = { from: want.frame.optional().named(), to: want.frame.optional().named() };

function rotationType(form: Form, { from, to }: { from?: FrameType; to?: FrameType }): RotationType {
  if (to && !from) {
    throw new Problem("`to:` needs `from:` beside it", {
      hint: `for an attitude, write … in ${to.frame}`,
      certain: true,
    });
  }
  return { kind: "rotation", form, from: from?.frame, frame: to?.frame };
}

/** Figures copied with two or three decimals are this far from a rotation; anything further is a mistake. */
const ROUNDING = 0.02;

const angle = want.scalars("deg").optional().named(
  "conventions differ, so name the angles: euler(roll: …, pitch: …, yaw: …)",
);

export const euler = define({
  name: "euler",
  doc: "A rotation by three turns, each about the axes as already turned: `yaw` about z, then `pitch` about y, then " +
    "`roll` about x, unless `order:` says otherwise. An order that repeats an axis takes `first:`, `second:` and " +
    "`third:`. An angle left out is 0.",
  example: "euler(roll: 0.4 deg, pitch: -1 deg, yaw: 92 deg) in ned",
  params: {
    roll: angle,
    pitch: angle,
    yaw: angle,
    first: angle,
    second: angle,
    third: angle,
    order: eulerOrder,
    ...BETWEEN,
  },
  type(args) {
    const form = eulerForm(args.order),
      stray = [...BY_AXIS, ...BY_TURN].find((name) => args[name] && !form.shown!.includes(name));
    if (!stray) return rotationType(form, args);
    throw new Problem(`in this order the angles are ${form.shown!.join(", ")}; there is no \`${stray}\``, {
      certain: true,
    });
  },
  run(args, call) {
    const { order } = args, turns = turnNames(order).map((name) => args[name as "roll"] ?? scalar(0));
    return mapRows(call, turns, (a: number, b: number, c: number) => fromEuler([a, b, c], order));
  },
});

const part = want.scalars("").named(
  "programs differ on where the scalar goes, so name them: quaternion(w: …, x: …, y: …, z: …)",
);

export const quaternion = define({
  name: "quaternion",
  doc: "A rotation by its Hamilton quaternion, whose parts are always named. It is brought to unit length, and " +
    "refused if more than 2 % from it.",
  example: "quaternion(w: 0.7071, x: 0, y: 0, z: 0.7071) -> euler",
  params: { w: part, x: part, y: part, z: part, ...BETWEEN },
  type: (args) => rotationType(QUATERNION, args),
  run: ({ w, x, y, z }, call) =>
    mapRows(call, [w, x, y, z], (w: number, x: number, y: number, z: number): Quat => {
      const length = Math.sqrt(w * w + x * x + y * y + z * z);
      if (Math.abs(length - 1) <= ROUNDING) return normalizeQuaternion([w, x, y, z]);
      throw new InputError(`a rotation's quaternion has length 1, and this has ${Number(length.toPrecision(4))}`, {
        hint: "check the parts, or divide each by the length",
      });
    }),
});

export const rotvec = define({
  name: "rotvec",
  doc: "A right-handed rotation about a vector, by the angle that is its length. It maps the vector's " +
    "frame, if it has one, to itself.",
  example: "rotvec([0, 0, 90] deg) -> euler",
  params: { vector: want.vectors("deg"), ...BETWEEN },
  type({ vector, ...between }) {
    const given = rotationType(ROTVEC, between);
    return given.from ? given : { ...given, from: vector.frame, frame: vector.frame };
  },
  run: ({ vector }, call) => mapRows(call, [vector], fromRotationVector),
});

export const dcm = define({
  name: "dcm",
  doc: "A rotation by its direction cosine matrix, which takes the body's components to the frame's. Rounding is " +
    "removed; a matrix that is further from a rotation is refused, and needs `orthonormalize`.",
  example: "dcm([[0, -1, 0], [1, 0, 0], [0, 0, 1]]) -> euler",
  params: { matrix: want.matrices("", 3, 3), ...BETWEEN },
  type({ matrix, from, to }) {
    const given = rotationType(DCM, { from, to });
    return {
      ...given,
      from: commonFrame(matrix.from, given.from, "rotations", ["matrix", "from"]),
      frame: commonFrame(matrix.frame, given.frame, "rotations", ["matrix", "to"]),
    };
  },
  run: ({ matrix }, call) =>
    mapRows(call, [matrix], (m: Mat3): Quat => {
      const error = Math.max(...multiply(m, transpose(m)).map((element, k) => Math.abs(element - IDENTITY[k])));
      if (error <= ROUNDING) return fromMatrix(orthonormalize(m));
      throw new InputError(`this matrix is not a rotation: C·Cᵀ is ${Number(error.toPrecision(2))} from the identity`, {
        hint: "for the nearest rotation: dcm(orthonormalize(m))",
      });
    }),
});
