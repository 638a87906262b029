// The ways to write a rotation down, and the targets that choose one.
import { EULER_ORDERS, type EulerOrder, toEuler } from "../../../stdlib/math/euler.ts";
import { type Quat, toMatrix, toRotationVector } from "../../../stdlib/math/quaternion.ts";
import { norm } from "../../../stdlib/math/vector.ts";
import type { Form } from "../../runtime/traits.ts";
import { RATIO } from "../../types/dimension.ts";
import { quantity, type RotationType, type Type, vectorIn } from "../../types/type.ts";
import { constantOf, define, type Definition } from "../define.ts";
import * as want from "../wants.ts";
import { type FieldTypes, jointFields, reformed, reformedType } from "./form.ts";
import { subject } from "./subjects.ts";

const ANGLE = quantity("deg");

function all(names: readonly string[], type: Type): FieldTypes {
  return Object.fromEntries(names.map((name) => [name, type]));
}

function rotationForm(
  name: string,
  fields: (type: RotationType) => FieldTypes,
  kernel: (q: Quat) => ArrayLike<number>,
  shown?: readonly string[],
): Form {
  return { name, shown, ...jointFields((type) => type.kind === "rotation" ? fields(type) : undefined, () => kernel) };
}

const NAMES_BY_AXIS: Readonly<Record<string, string>> = { x: "roll", y: "pitch", z: "yaw" };
export const BY_AXIS = ["roll", "pitch", "yaw"] as const;
export const BY_TURN = ["first", "second", "third"] as const;

/** The angles' names in the order of the turns. Where an axis repeats they can only be counted. */
export function turnNames(order: EulerOrder): readonly string[] {
  return order[0] === order[2] ? BY_TURN : [...order].map((axis) => NAMES_BY_AXIS[axis]);
}

const EULER_FORMS: ReadonlyMap<EulerOrder, Form> = new Map(EULER_ORDERS.map((order) => {
  const shown = order[0] === order[2] ? BY_TURN : BY_AXIS, name = order === "zyx" ? "euler" : `euler ${order}`;
  return [order, rotationForm(name, () => all(turnNames(order), ANGLE), (q) => toEuler(q, order), shown)];
}));
export const EULER = EULER_FORMS.get("zyx")!;

/** The order of a rotation's Euler angles: that of its form, or else yaw, pitch, roll. */
export function orderOf({ form }: RotationType): EulerOrder {
  return EULER_ORDERS.find((order) => EULER_FORMS.get(order) === form) ?? "zyx";
}

export const QUATERNION = rotationForm(
  "quaternion",
  () => all(["w", "x", "y", "z"], quantity(RATIO)),
  (q) => q[0] < 0 ? [-q[0], 0 - q[1], 0 - q[2], 0 - q[3]] : q,
);

export const ROTVEC = rotationForm(
  "rotvec",
  () => ({ ...all(["x", "y", "z", "angle"], ANGLE), vector: vectorIn("deg", undefined) }),
  (q) => {
    const v = toRotationVector(q);
    return [...v, norm(v), ...v];
  },
  ["x", "y", "z"],
);

const ELEMENTS = ["c11", "c12", "c13", "c21", "c22", "c23", "c31", "c32", "c33"];

export const DCM = rotationForm("dcm", () => all(ELEMENTS, quantity(RATIO)), toMatrix);

export const eulerOrder = want.choice(EULER_ORDERS).or("zyx").named();

export function eulerForm(order: Type | undefined): Form {
  return order ? EULER_FORMS.get(constantOf(order, "the order") as EulerOrder)! : EULER;
}

function target(form: Form, doc: string): Definition {
  return define({
    name: form.name,
    doc,
    example: `euler(roll: 10 deg, yaw: 90 deg) -> ${form.name}`,
    params: { value: subject.describedAs("a rotation, or a state with `att`") },
    type: ({ value }) => reformedType(value, "att", form.name, (att) => ({ ...att, form })),
    run: ({ value }, call) => reformed(value, "att", call.type),
  });
}

export const ROTATION_TARGETS: readonly Definition[] = [
  define({
    name: "euler",
    doc:
      "A rotation as `.roll`, `.pitch` and `.yaw`; or `.first`, `.second` and `.third` in an `order:` that repeats " +
      "an axis. The outer angles run from −180° to 180°. At gimbal lock the last turn, usually roll, is 0.",
    example: 'quaternion(w: 0.5, x: 0.5, y: 0.5, z: 0.5) -> euler(order: "zxz")',
    params: { value: subject.describedAs("a rotation, or a state with `att`"), order: eulerOrder },
    type: ({ value, order }) => reformedType(value, "att", "euler", (att) => ({ ...att, form: eulerForm(order) })),
    run: ({ value }, call) => reformed(value, "att", call.type),
  }),
  target(QUATERNION, "A rotation as the Hamilton quaternion `.w`, `.x`, `.y`, `.z`, with `w` never negative."),
  target(DCM, "A rotation as direction cosines, `.c11` to `.c33`; `.matrix` is the whole matrix."),
  target(ROTVEC, "A rotation as a `.vector` along its axis, `.x`, `.y`, `.z`, as long as its `.angle` of 0° to 180°."),
];
