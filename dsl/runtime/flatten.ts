// Takes points, vectors, rotations and records apart into plain columns, for display, plots and files.
import { toEuler } from "../../stdlib/math/euler.ts";
import type { Quat } from "../../stdlib/math/quaternion.ts";
import { UNMONITORED } from "../../stdlib/monitor.ts";
import { XYZ } from "../types/frame.ts";
import { type NumericType, quantity, type QuantityType, seriesOf, type Type, unitOf, widthOf } from "../types/type.ts";
import { fromSI } from "../types/units.ts";
import { mapRows, strided } from "./broadcast.ts";
import { build, numbers } from "./build.ts";
import { spread } from "./rows.ts";
import type { Numbers, Value } from "./value.ts";

export type Named = readonly [name: string, value: Value];

/** A scalar, an instant, a boolean, text, or whatever else has no parts. */
export interface FlatColumn {
  /** The fields that lead to it: `["pos", "lat"]`. Empty for a value that has no parts. */
  readonly path: readonly string[];
  readonly value: Value;
  /** The point, vector or rotation that it is a part of. */
  readonly whole?: Numbers;
}

const EULER_ANGLES = ["roll", "pitch", "yaw"];

/** The parts that a value is shown by: its form's fields, else components or Euler angles. None for a scalar. */
export function componentsOf(value: Numbers): Named[] | undefined {
  const { type } = value;
  if (type.kind === "instant" || type.kind === "boolean") return undefined;
  const like = <T extends Type>(row: T): T => type.series ? seriesOf(row) : row;
  const { form } = type;
  const fieldTypes = form?.types(type);
  if (form && fieldTypes) {
    const names = form.shown ?? Object.keys(fieldTypes);
    return names.map((name) => [name, build(like(fieldTypes[name]), form.get(value, name))]);
  }
  if (type.kind === "rotation") {
    const context = { type: like(quantity("deg", 3)), monitor: UNMONITORED };
    const { data } = mapRows(context, [value], (q: Quat) => toEuler(q)) as Numbers;
    return EULER_ANGLES.map((name, index) => [name, numbers(like(quantity("deg")), strided(data, 3, 2 - index))]);
  }
  if (type.kind === "quantity" && type.shape.length === 0) return undefined;
  const scalar = like(componentType(type));
  return componentNames(type).map((name, index) => [name, numbers(scalar, strided(value.data, widthOf(type), index))]);
}

function componentType(type: NumericType): QuantityType {
  if (type.kind === "quantity") return { ...quantity(type.dimension), unit: type.unit };
  return quantity(type.kind === "point" && type.unit || "m");
}

function axesOf(type: NumericType): readonly string[] {
  return "frame" in type && type.frame ? type.frame.axes : XYZ;
}

function componentNames(type: NumericType): readonly string[] {
  const shape = type.kind === "quantity" ? type.shape : [3];
  if (shape.length === 1 && shape[0] === 3) return axesOf(type);
  const name = (index: number) =>
    shape.length === 1 ? `${index}` : `${Math.floor(index / shape[1])}_${index % shape[1]}`;
  return Array.from({ length: widthOf(type) }, (_, index) => name(index));
}

/** The standard deviations of an uncertain value, along its frame's axes. */
export function sigmasOf({ type, cov }: Numbers): Named[] {
  if (!cov) return [];
  const row = type.kind === "rotation" ? quantity("deg") : componentType(type);
  const sigma = type.series ? seriesOf(row) : row;
  const variances = (axis: number): Float64Array => strided(cov, 9, 4 * axis);
  return axesOf(type).map((name, axis) => [name, numbers(sigma, variances(axis).map(Math.sqrt))]);
}

/** Every column of a table, or of any other value, that has no parts of its own. */
export function flatten(value: Value, path: readonly string[] = [], whole?: Numbers): FlatColumn[] {
  const within = (parts: Iterable<Named>, prefix = path, owner = whole) =>
    [...parts].flatMap(([name, part]) => flatten(part, [...prefix, name], owner));
  if (value.kind === "fields") return within(value.fields);
  if (value.kind !== "numbers") return [{ path, value, whole }];
  const components = componentsOf(value);
  if (!components) return [{ path, value, whole }];
  const time = value.time
    ? [{ path: [...path, "t"], value: value.type.series ? spread(value.time, value.rows) : value.time }]
    : [];
  return [...time, ...within(components, path, whole ?? value), ...within(sigmasOf(value), [...path, "sigma"], value)];
}

/** "pos_lat" */
export function flatName({ path }: FlatColumn): string {
  return path.join("_") || "value";
}

/** A quantity's numbers in the unit that it is shown in. They are shared with it if that unit is SI. */
export function inOwnUnit({ type, data }: Numbers): Float64Array {
  const unit = type.kind === "quantity" ? unitOf(type) : undefined;
  if (!unit || unit.numerator === unit.denominator && unit.offset === 0) return data;
  const converted = new Float64Array(data.length);
  for (let index = 0; index < data.length; index++) converted[index] = fromSI(data[index], unit);
  return converted;
}
