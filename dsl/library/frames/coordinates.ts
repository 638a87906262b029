// The coordinates in which an error can be stated, each by its Jacobian: what a step in each does to the value.
import { meridianRadius, primeVerticalRadius } from "../../../stdlib/earth/ellipsoid.ts";
import { ecefToGeodetic, enuToEcef } from "../../../stdlib/earth/geodetic.ts";
import { aerJacobian, enuToAer } from "../../../stdlib/earth/polar-forms.ts";
import { toUtm } from "../../../stdlib/earth/utm.ts";
import { toEuler } from "../../../stdlib/math/euler.ts";
import { eulerJacobian } from "../../../stdlib/math/kinematics.ts";
import { applyTransposed, IDENTITY, type Mat3, multiply, rotationZ } from "../../../stdlib/math/matrix3.ts";
import { type Quat, toMatrix } from "../../../stdlib/math/quaternion.ts";
import type { Vec3 } from "../../../stdlib/math/vector.ts";
import { SWAP_LEVEL } from "../../runtime/frames/state.ts";
import { type Frame, LEVEL_AXES, XYZ } from "../../types/frame.ts";
import { type PointType, quantity, type QuantityType, type RotationType } from "../../types/type.ts";
import { lookAxes, uprightOf } from "./look.ts";
import { orderOf, turnNames } from "./rotation-forms.ts";
import type { Framed } from "./subjects.ts";

export interface Coordinates {
  /** The form that shows them; none for components along axes. */
  readonly form?: string;
  readonly names: readonly string[];
  readonly types: readonly QuantityType[];
  /** Column k is the change on the frame's axes for a unit step in coordinate k. For an attitude it is a small turn. */
  jacobian(row: never): Mat3;
}

const ANGLE = quantity("deg"), LENGTH = quantity("m");
const POLAR = [ANGLE, ANGLE, LENGTH], LENGTHS = [LENGTH, LENGTH, LENGTH];

function stretched(m: Mat3, x: number, y: number, z: number): Mat3 {
  return multiply(m, [x, 0, 0, 0, y, 0, 0, 0, z]);
}

function onEllipsoid({ traits: { ellipsoid } }: Frame): Coordinates[] {
  const level = (make: (enu: Mat3, lat: number, lon: number, h: number) => Mat3) => (r: Vec3): Mat3 => {
    const [lat, lon, h] = ecefToGeodetic(r, ellipsoid);
    return make(enuToEcef(lat, lon), lat, lon, h);
  };
  const geodetic = level((enu, lat, _, h) => {
    const east = (primeVerticalRadius(lat, ellipsoid) + h) * Math.cos(lat);
    return stretched(multiply(enu, SWAP_LEVEL), meridianRadius(lat, ellipsoid) + h, east, -1);
  });
  const grid = level((enu, lat, lon, h) => {
    const { scale, convergence } = toUtm(lat, lon, ellipsoid);
    const [east, north] = [primeVerticalRadius, meridianRadius].map((radius) =>
      (1 + h / radius(lat, ellipsoid)) / scale
    );
    return multiply(stretched(enu, east, north, 1), rotationZ(-convergence));
  });
  return [
    { form: "geodetic", names: ["lat", "lon", "h"], types: POLAR, jacobian: geodetic },
    { form: "utm", names: ["easting", "northing", "h"], types: LENGTHS, jacobian: grid },
    { names: LEVEL_AXES.enu, types: LENGTHS, jacobian: level((enu) => enu) },
    { names: LEVEL_AXES.ned, types: LENGTHS, jacobian: level((enu) => multiply(enu, SWAP_LEVEL)) },
  ];
}

/** Angles about the z axis of the axes that `fromEnu` leads to. */
function polar(form: string, names: string[], fromEnu: Mat3): Coordinates {
  const jacobian = (r: Vec3): Mat3 => multiply(fromEnu, aerJacobian(enuToAer(applyTransposed(fromEnu, r))));
  return { form, names, types: POLAR, jacobian };
}

function ofPoint({ frame }: PointType): Coordinates[] {
  if (!frame) return [];
  return [
    ...frame.traits.ellipsoid ? onEllipsoid(frame) : [],
    ...uprightOf(frame) ? [polar("aer", ["az", "el", "range"], lookAxes(frame))] : [],
    polar("spherical", [frame.traits.inertial ? "ra" : "lon", "dec", "radius"], [0, 1, 0, 1, 0, 0, 0, 0, 1]),
  ];
}

function ofRotation(type: RotationType): Coordinates {
  const order = orderOf(type),
    jacobian = (q: Quat): Mat3 => multiply(toMatrix(q), eulerJacobian(toEuler(q, order), order));
  return {
    form: type.form?.name.startsWith("euler") ? type.form.name : "euler",
    names: turnNames(order),
    types: [ANGLE, ANGLE, ANGLE],
    jacobian,
  };
}

/** The type of one component on the frame's axes. */
export function componentType(type: Framed): QuantityType {
  if (type.kind === "quantity") return { ...quantity(type.dimension), unit: type.unit };
  return type.kind === "point" ? quantity(type.unit ?? "m") : ANGLE;
}

/** All that a value's error can be stated in: those of its own form first, then its frame's axes. */
export function coordinatesOf(type: Framed): Coordinates[] {
  const component = componentType(type), types = [component, component, component];
  const along = [...new Set([type.frame?.axes ?? XYZ, XYZ])].map((names) => ({
    names,
    types,
    jacobian: () => IDENTITY,
  }));
  const others = type.kind === "point" ? ofPoint(type) : type.kind === "rotation" ? [ofRotation(type)] : [];
  const form = type.form?.name ?? (type.kind === "rotation" ? "euler" : "");
  return [...others.filter((each) => each.form === form), ...along, ...others.filter((each) => each.form !== form)];
}
