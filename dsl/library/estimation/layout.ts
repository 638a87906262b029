// Values with units and frames, as the plain lists of numbers that estimation works on, and back again.
import { type Difference, plainDifference } from "../../../stdlib/estimation/mod.ts";
import { TURN, wrapSigned } from "../../../stdlib/math/angle.ts";
import { build, numbers } from "../../runtime/build.ts";
import { listToSeries } from "../../runtime/rows.ts";
import type { Numbers, Table, Value } from "../../runtime/value.ts";
import { commonDimension, commonRow, isMissingLiteral, listRow } from "../../types/agreement.ts";
import { describe } from "../../types/describe.ts";
import { ANGLE, type Dimension, LENGTH, samePowers } from "../../types/dimension.ts";
import { Problem } from "../../types/problem.ts";
import * as types from "../../types/type.ts";
import type { PointType, QuantityType, Type } from "../../types/type.ts";
import { Mismatch, Want } from "../want.ts";

type LeafType = QuantityType | PointType;

/** The quantities and points in a type, in order, each with its path of field names. */
export function leavesOf(type: Type, path: readonly string[] = []): { type: LeafType; path: readonly string[] }[] {
  if (!types.isRecord(type)) return [{ type: type as LeafType, path }];
  return [...type.fields].flatMap(([name, field]) => leavesOf(field, [...path, name]));
}

function mapLeaves(type: Type, change: (leaf: LeafType) => Type): Type {
  if (type.kind === "unknown") return type;
  if (!types.isRecord(type)) return change(type as LeafType);
  return types.recordOf(types.mapFields(type.fields, (field) => mapLeaves(field, change)));
}

/** The type of one row, without what belongs to one particular value. */
export function plainType(type: Type): Type {
  return mapLeaves(type, (leaf) => ({ ...types.general(types.rowOf(leaf)), uncertain: undefined, at: undefined }));
}

const NUMERIC = "a number, a vector, a point, or a record of these";

export function requireNumeric(type: Type): Type {
  for (const { type: leaf, path } of leavesOf(type) as { type: Type; path: string[] }[]) {
    if (leaf.kind === "unknown" || leaf.kind === "point" || leaf.kind === "quantity" && leaf.shape.length < 2) continue;
    const hint = leaf.kind === "instant"
      ? "use the time since an epoch"
      : leaf.kind === "rotation"
      ? "use its angles"
      : undefined;
    throw new Mismatch(NUMERIC, describe(leaf), { hint }, path);
  }
  if (leavesOf(type).length === 0) throw new Mismatch(NUMERIC, "an empty record");
  return type;
}

/** Numbers of any such layout: one value, a series, or a list of points or records. */
export const data: Want<Value> = new Want({
  description: NUMERIC,
  accept: (type) => requireNumeric(type.kind === "list" && listRow(type) ? types.seriesOf(listRow(type)!) : type),
  take: (value) => value.kind === "list" ? listToSeries(value) : value,
});

/** One value of such a layout. */
export const variable: Want<Value> = new Want({
  description: NUMERIC,
  accept(type: Type): Type {
    if (!leavesOf(type).some((leaf) => leaf.type.series)) return requireNumeric(type);
    throw new Mismatch(`${NUMERIC} (one value)`, describe(type), { hint: "pick one: first(…)" });
  },
  take: (value) => value,
});

export function widthOf(type: Type): number {
  return leavesOf(type).reduce((sum, leaf) => sum + types.widthOf(leaf.type), 0);
}

/** A name for each number of a row: "drag", "pos.x". */
export function namesOf(type: Type): string[] {
  return leavesOf(type).flatMap(({ type: leaf, path }) => {
    if (types.isScalar(leaf)) return [path.join(".") || "the value"];
    const axes = (leaf as LeafType).frame?.axes;
    return Array.from(
      { length: types.widthOf(leaf) },
      (_, i) => axes ? [...path, axes[i]].join(".") : `${path.join(".")}[${i}]`,
    );
  });
}

export function memberAt(value: Value | undefined, path: readonly string[]): Value | undefined {
  return path.reduce((found, name) => (found as Table | undefined)?.fields?.get(name), value);
}

/** Each row's numbers side by side, in the order of the fields of `like`. */
export function flatten(value: Value, like: Type = value.type, rows: number = rowsOf(value)): Float64Array {
  const width = widthOf(like), flat = new Float64Array(rows * width);
  let offset = 0;
  for (const { type, path } of leavesOf(like)) {
    const { data } = memberAt(value, path) as Numbers, count = types.widthOf(type);
    for (let at = 0; at < rows * count; at++) {
      flat[Math.floor(at / count) * width + offset + at % count] = data[at % data.length];
    }
    offset += count;
  }
  return flat;
}

/** A record of series counts as a table. */
export function rowsOf(value: Value): number {
  return value.kind === "fields" && !value.type.series ? Math.max(...value.fields.values().map(rowsOf)) : value.rows;
}

/** Builds a value leaf by leaf: `columnsOf` says where in a row of `flat` each leaf's numbers are. */
function gather(type: Type, flat: ArrayLike<number>, width: number, columnsOf: (leaf: LeafType) => number[]): Value {
  if (types.isRecord(type)) {
    return build(
      type,
      Object.fromEntries(types.mapFields(type.fields, (field) => gather(field, flat, width, columnsOf))),
    );
  }
  const columns = columnsOf(type as LeafType),
    count = columns.length,
    out = new Float64Array(flat.length / width * count);
  for (let at = 0; at < out.length; at++) out[at] = flat[Math.floor(at / count) * width + columns[at % count]];
  return numbers(type as LeafType, out);
}

/** The inverse of `flatten`. */
export function unflatten(type: Type, flat: ArrayLike<number>): Value {
  let next = 0;
  return gather(type, flat, widthOf(type), (leaf) => Array.from({ length: types.widthOf(leaf) }, () => next++));
}

function leafDifference(leaf: LeafType): QuantityType {
  if (leaf.kind === "point") return types.vectorIn(leaf.unit ?? LENGTH, leaf.frame);
  const { dimension, shape, frame, directed, unit } = leaf;
  return { kind: "quantity", dimension, shape, frame, directed, unit: unit?.offset ? undefined : unit };
}

/** The type of the difference of two such rows: a vector for a point. */
export function differenceType(type: Type): Type {
  return mapLeaves(type, leafDifference);
}

/** The same with every dimension changed, as by a division by time. */
export function derivedType(type: Type, change: (dimension: Dimension) => Dimension): Type {
  return mapLeaves(type, (leaf) => {
    const difference = leafDifference(leaf);
    return { ...difference, dimension: change(difference.dimension), unit: undefined };
  });
}

/**
 * The type of a matrix with a row for each number of `rows` and a column for each of `columns`, such as a covariance or
 * a Jacobian. Its blocks differ in unit, so for records it is a record of records: `cov.pos.vel`.
 */
export function matrixType(rows: Type, columns: Type, combine: (row: Dimension, column: Dimension) => Dimension): Type {
  return mapLeaves(differenceType(rows), (rowLeaf) =>
    mapLeaves(differenceType(columns), (columnLeaf) => {
      const [a, b] = [rowLeaf, columnLeaf] as QuantityType[], shape = [...a.shape, ...b.shape];
      const frames = shape.length === 2 ? { frame: a.frame, from: b.frame } : { frame: a.frame ?? b.frame };
      return { ...types.quantity(combine(a.dimension, b.dimension), ...shape), ...frames };
    }));
}

/** Each block of such a matrix: its two paths, and where its numbers are in the matrix. */
export function blocksOf(
  rows: Type,
  columns: Type,
): { row: readonly string[]; column: readonly string[]; places: number[] }[] {
  const indexed = (type: Type): { path: readonly string[]; indexes: number[] }[] => {
    let next = 0;
    return leavesOf(type).map((leaf) => ({
      path: leaf.path,
      indexes: Array.from({ length: types.widthOf(leaf.type) }, () => next++),
    }));
  };
  const width = widthOf(columns), across = indexed(columns);
  return indexed(rows).flatMap((a) =>
    across.map((b) => ({
      row: a.path,
      column: b.path,
      places: a.indexes.flatMap((i) => b.indexes.map((j) => i * width + j)),
    }))
  );
}

/** A value of a `matrixType`, or a series of them, from plain matrices. */
export function matrixValue(type: Type, rows: Type, columns: Type, flat: ArrayLike<number>): Value {
  const blocks = blocksOf(rows, columns);
  let next = 0;
  return gather(type, flat, widthOf(rows) * widthOf(columns), () => blocks[next++].places);
}

/** Refuses two layouts that differ in fields, shapes, units or frames. `what` names the two: "the model and `observed`". */
export function requireAlike(a: Type, b: Type, what: string, sides: readonly [string, string]): void {
  if (types.isVague(a) || types.isVague(b)) return;
  if (isMissingLiteral(a) || isMissingLiteral(b)) throw new Problem(`${what} do not agree: one is missing`);
  const isSeries = (type: Type): boolean => leavesOf(type).some((leaf) => leaf.type.series);
  const beside = (type: Type, other: Type): Type => isSeries(other) && !sameWidth(type, other) && listRow(type) || type;
  try {
    commonRow(rowsAlone(beside(a, b)), rowsAlone(beside(b, a)), "compare", sides);
  } catch (error) {
    if (error instanceof Problem) throw new Problem(`${what} do not agree: ${error.message}`, error.details);
    throw error;
  }
}

const rowsAlone = (type: Type): Type => mapLeaves(type, types.rowOf);

export function sameWidth(a: Type, b: Type): boolean {
  return a.kind !== "quantity" || b.kind !== "quantity" || a.shape.length === b.shape.length;
}

/**
 * Checks standard deviations against what they describe. One number serves every component of its unit; a record gives
 * them field by field, and if `partial` it may leave fields out.
 */
export function requireSigmas(sigma: Type | undefined, of: Type, name: string, partial = false): void {
  if (!sigma || types.isVague(sigma) || types.isVague(of)) return;
  const refuse = (message: string): Problem =>
    new Problem(`\`${name}\` ${message}`, { labels: { [name]: describe(sigma) } });
  if (types.isRecord(of)) {
    const given = types.isRecord(sigma) ? sigma.fields : types.mapFields(of.fields, () => sigma);
    const spare = given.keys().find((field) => !of.fields.has(field)),
      absent = of.fields.keys().find((field) => !given.has(field));
    if (spare) throw refuse(`has \`${spare}\`, which is not among ${[...of.fields.keys()].join(", ")}`);
    if (absent && !partial) throw refuse(`lacks \`${absent}\``);
    return given.forEach((each, field) => requireSigmas(each, of.fields.get(field)!, name, partial));
  }
  const wanted = leafDifference(of as LeafType);
  const fitsShape = sigma.kind === "quantity" &&
    (sigma.shape.length === 0 || String(sigma.shape) === String(wanted.shape) ||
      of.series && wanted.shape.length === 0);
  if (!fitsShape) throw refuse(`does not have the shape of ${describe(of)}`);
  commonDimension(sigma, wanted, `use \`${name}\`: the units differ between`, [name, ""]);
  if (sigma.frame) commonRow(sigma, wanted, "compare", [name, ""]);
}

/** A standard deviation for each number of `rows` rows; NaN where a record leaves one out. */
export function spreadSigmas(sigma: Value, of: Type, name: string, rows = 1): Float64Array {
  const width = widthOf(of), flat = new Float64Array(rows * width);
  let offset = 0;
  for (const { type, path } of leavesOf(of)) {
    const found = path.reduce<Value | undefined>(
      (at, field) => at?.kind === "fields" ? at.fields.get(field) : at,
      sigma,
    );
    const count = types.widthOf(type), given = (found as Numbers | undefined)?.data ?? Float64Array.of(NaN);
    const each = found && count > 1 && !types.isScalar(found.type) ? count : 1;
    if (given.length !== each && given.length !== rows * each) {
      throw new Problem(`\`${name}\` has ${given.length / each} rows, and what it describes has ${rows}`);
    }
    if (given.some((x) => x < 0)) throw new Problem(`\`${name}\` is a standard deviation, and cannot be negative`);
    for (let row = 0; row < rows; row++) {
      for (let k = 0; k < count; k++) flat[row * width + offset + k] = given[(row * each + k % each) % given.length];
    }
    offset += count;
  }
  return flat;
}

/** For each number of a row, whether it is an angle that is known only to within a turn: none of `seen` goes beyond one. */
export function wrappingColumns(type: Type, seen: Float64Array): boolean[] {
  const isAngle = (leaf: LeafType): boolean =>
    types.isScalar(leaf) && leaf.dimension.radians === 1 && samePowers(leaf.dimension, ANGLE);
  const wraps = leavesOf(type).flatMap((leaf) => new Array<boolean>(types.widthOf(leaf.type)).fill(isAngle(leaf.type)));
  seen.forEach((x, at) => wraps[at % wraps.length] &&= !(Math.abs(x) > TURN));
  return wraps;
}

/** Subtraction that takes such angles the short way round. */
export function differenceFor(type: Type, seen: Float64Array): Difference {
  const wraps = wrappingColumns(type, seen);
  if (!wraps.includes(true)) return plainDifference;
  return (a, b) => plainDifference(a, b).map((x, at) => wraps[at % wraps.length] ? wrapSigned(x) : x);
}
