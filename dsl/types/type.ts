import type { Instant, TimeScale } from "../../stdlib/time/mod.ts";
import type { Definition } from "../library/define.ts";
import type { Form, Role } from "../runtime/traits.ts";
import type { ExpressionOf } from "../syntax/tree.ts";
import { BARE, type Dimension } from "./dimension.ts";
import { BODY, type Clock, type Frame } from "./frame.ts";
import { defaultUnit, parseUnit, type Unit } from "./units.ts";

interface Common {
  /** A column of such values. */
  readonly series?: boolean;
  /** Only in the checker: unit and frame are known, but a file will decide the shape and whether it is a series. */
  readonly sketch?: boolean;
  /** The value itself, where it is one known number, string or boolean. A rule reads it with `constantOf`. */
  readonly constant?: number | string | boolean;
}

/** What points, vectors and rotations can carry along a chain. */
interface Carried {
  /** The kind of time given with `at`. */
  readonly at?: Clock;
  /** Whether the value has a covariance. */
  readonly uncertain?: boolean;
  /** How it is shown, if not by its plain components. */
  readonly form?: Form;
}

/** A scalar (shape []), a vector ([n]) or a matrix ([rows, columns]) of one dimension. */
export interface QuantityType extends Common, Carried {
  readonly kind: "quantity";
  readonly dimension: Dimension;
  readonly shape: readonly number[];
  /** For display and export only. */
  readonly unit?: Unit;
  /** The axes of a vector; for a matrix, the axes of what it gives. */
  readonly frame?: Frame;
  /** For a matrix, the axes of what it takes. */
  readonly from?: Frame;
  /** Made by `vector(…)`, so known not to be a point. */
  readonly directed?: boolean;
  /** A literal 0 or `missing`, which fits any unit. */
  readonly anyUnit?: boolean;
  /** The product of the known pure numbers that it has been multiplied by, to catch a conversion by hand. */
  readonly factor?: number;
}

/** Stored as Cartesian metres in its frame, whatever its form. It has no frame until `in` gives it one. */
export interface PointType extends Common, Carried {
  readonly kind: "point";
  readonly frame?: Frame;
  readonly unit?: Unit;
}

/** Stored as a quaternion. It takes vectors on the axes `from` to the axes `frame`. */
export interface RotationType extends Common, Carried {
  readonly kind: "rotation";
  readonly frame?: Frame;
  readonly from?: Frame;
}

/** Stored as seconds and nanoseconds of TAI. The scale and zone say how it reads, never which moment it is. */
export interface InstantType extends Common {
  readonly kind: "instant";
  readonly scale: TimeScale;
  readonly zone?: string;
  /** For the scale "ut1": UT1 − UTC in seconds, where Earth orientation data gave it. */
  readonly dut1?: (t: Instant) => number;
}

/** Stored as 0, 1 or NaN. */
export interface BooleanType extends Common {
  readonly kind: "boolean";
}

export interface TextType extends Common {
  readonly kind: "text";
}

export interface BytesType extends Common {
  readonly kind: "bytes";
}

/** A list that is not a vector or a matrix of numbers. */
export interface ListType extends Common {
  readonly kind: "list";
  readonly items: readonly Type[];
}

/** A table is a series of records: its fields are series of one length. */
export interface RecordType extends Common {
  readonly kind: "record" | "table";
  readonly fields: ReadonlyMap<string, Type>;
  /** Reached like fields, but belonging to the whole and not to a row: child tables, a fit's summary. */
  readonly extras?: ReadonlyMap<string, Type>;
  readonly role?: Role;
}

export interface FrameType extends Common {
  readonly kind: "frame";
  readonly frame: Frame;
}

/** A user's function, with the types of the names it closes over, or one of the library's. */
export interface FunctionType extends Common {
  readonly kind: "function";
  readonly code: ExpressionOf<"function"> | Definition;
  readonly captured: ReadonlyMap<string, Type>;
}

/** A thing that only its own library area looks inside: a plot, a format, a stream. */
export interface ObjectType extends Common {
  readonly kind: "object";
  /** With its article: "a stream". */
  readonly name: string;
  readonly fields?: ReadonlyMap<string, Type>;
  /** What rules need to know of it before running. */
  readonly info?: unknown;
  readonly role?: Role;
}

/** `unknown` is what the checker has where only running will tell; `nothing` is what `print` gives. */
export interface EmptyType extends Common {
  readonly kind: "unknown" | "nothing";
}

export type NumericType = QuantityType | PointType | RotationType | InstantType | BooleanType;
export type Type =
  | NumericType
  | TextType
  | BytesType
  | ListType
  | RecordType
  | FrameType
  | FunctionType
  | ObjectType
  | EmptyType;

export const UNKNOWN: Type = { kind: "unknown" };
export const NOTHING: Type = { kind: "nothing" };
export const NUMBER: QuantityType = { kind: "quantity", dimension: BARE, shape: [] };
export const BOOLEAN: BooleanType = { kind: "boolean" };
export const TEXT: TextType = { kind: "text" };
export const BYTES: BytesType = { kind: "bytes" };

/** A quantity shown in `unit` (or of a dimension, shown in its default unit). Its data is SI all the same. */
export function quantity(unit: string | Unit | Dimension, ...shape: number[]): QuantityType {
  const given = typeof unit === "string" ? parseUnit(unit) : unit;
  return "powers" in given
    ? { kind: "quantity", dimension: given, shape }
    : { kind: "quantity", dimension: given.dimension, unit: given, shape };
}

export function vectorIn(unit: string | Unit | Dimension, frame: Frame | undefined): QuantityType {
  return { ...quantity(unit, 3), frame, directed: true };
}

export function pointIn(frame: Frame | undefined, form?: Form): PointType {
  return { kind: "point", frame, form };
}

export function attitudeIn(frame: Frame): RotationType {
  return { kind: "rotation", frame, from: BODY };
}

export function instant(scale: TimeScale): InstantType {
  return { kind: "instant", scale };
}

export function frameType(frame: Frame): FrameType {
  return { kind: "frame", frame };
}

/** Fields in order. One that is `undefined` is left out. */
export type FieldTypes = Readonly<Record<string, Type | undefined>> | ReadonlyMap<string, Type>;

function fieldMap(fields: FieldTypes): Map<string, Type> {
  if (fields instanceof Map) return new Map(fields);
  return new Map(Object.entries(fields).filter((entry): entry is [string, Type] => entry[1] !== undefined));
}

export function recordOf(fields: FieldTypes, more: { extras?: FieldTypes; role?: Role } = {}): RecordType {
  return { kind: "record", fields: fieldMap(fields), extras: more.extras && fieldMap(more.extras), role: more.role };
}

export function tableOf(columns: FieldTypes, more: { extras?: FieldTypes; role?: Role } = {}): RecordType {
  return seriesOf(recordOf(columns, more));
}

export function mapFields<A, B>(fields: ReadonlyMap<string, A>, change: (field: A, name: string) => B): Map<string, B> {
  const changed = new Map<string, B>();
  for (const [name, field] of fields) changed.set(name, change(field, name));
  return changed;
}

export function isRecord(type: Type): type is RecordType {
  return type.kind === "record" || type.kind === "table";
}

export function isNumeric(type: Type): type is NumericType {
  const { kind } = type;
  return kind === "quantity" || kind === "point" || kind === "rotation" || kind === "instant" || kind === "boolean";
}

/** Whether a value of this kind can have a time and a covariance. */
export function canCarry(type: Type): type is QuantityType | PointType | RotationType {
  return type.kind === "quantity" || type.kind === "point" || type.kind === "rotation";
}

export function isScalar(type: Type): type is QuantityType & { shape: { length: 0 } } {
  return type.kind === "quantity" && type.shape.length === 0;
}

/** The type of a column of such values. */
export function seriesOf<T extends Type>(type: T): T {
  if (type.series || type.kind === "unknown") return type;
  if (!isRecord(type)) return { ...type, series: true, constant: undefined };
  return { ...type, kind: "table", series: true, fields: mapFields(type.fields, seriesOf) };
}

/** The type of one row. */
export function rowOf<T extends Type>(type: T): T {
  if (!type.series) return type;
  if (!isRecord(type)) return { ...type, series: false };
  return { ...type, kind: "record", series: false, fields: mapFields(type.fields, rowOf), extras: undefined };
}

/** The type without what was true of one particular value only. */
export function general<T extends Type>(type: T): T {
  if (type.kind === "record") return { ...type, fields: mapFields(type.fields, general) };
  if (type.kind === "quantity" && (type.anyUnit || type.factor !== undefined)) {
    return { ...type, constant: undefined, anyUnit: undefined, factor: undefined };
  }
  return type.constant === undefined ? type : { ...type, constant: undefined };
}

/** How many numbers a row takes. */
export function widthOf(type: NumericType): number {
  if (type.kind === "quantity") return type.shape.reduce((product, size) => product * size, 1);
  if (type.kind === "point") return 3;
  if (type.kind === "rotation") return 4;
  return type.kind === "instant" ? 2 : 1;
}

/** Whether it is a temperature on a scale that does not start at absolute zero. */
export function isOffset(type: Type): boolean {
  return type.kind === "quantity" && !!type.unit?.offset;
}

/** The unit in which a quantity is shown and written; none for a pure number. */
export function unitOf(type: QuantityType): Unit | undefined {
  return type.unit ?? defaultUnit(type.dimension);
}

/** Whether it, or anything in it, is still a guess. */
export function isVague(type: Type): boolean {
  if (type.sketch || type.kind === "unknown") return true;
  if (isRecord(type)) return type.fields.values().some(isVague);
  return type.kind === "list" && type.items.some(isVague);
}

export function sketchOf<T extends Type>(type: T): T {
  return type.sketch || type.kind === "unknown" ? type : { ...type, sketch: true };
}
