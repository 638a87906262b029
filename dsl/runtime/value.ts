import type { Definition } from "../library/define.ts";
import type { Frame } from "../types/frame.ts";
import {
  BOOLEAN,
  type BytesType,
  type FrameType,
  frameType,
  type FunctionType,
  type ListType,
  mapFields,
  NOTHING,
  NUMBER,
  type NumericType,
  type ObjectType,
  type QuantityType,
  recordOf,
  type RecordType,
  tableOf,
  TEXT,
  type TextType,
  type Type,
} from "../types/type.ts";
import type { Role } from "./traits.ts";

/**
 * Quantities, points, rotations, instants and booleans, in SI, each row's numbers side by side. A single value is one
 * row. NaN is missing. Values never change, so they share arrays freely.
 */
export interface Numbers<T extends NumericType = NumericType> {
  readonly kind: "numbers";
  readonly type: T;
  readonly rows: number;
  readonly data: Float64Array;
  /** For scalars that a double cannot hold, such as 64-bit counts: the exact value is `data` + `low`. */
  readonly low?: Float64Array;
  /** For an uncertain value: a 3×3 covariance a row, on its frame's axes. */
  readonly cov?: Float64Array;
  /** What `at` gave: one time, or one a row. */
  readonly time?: Numbers;
}

export interface Texts {
  readonly kind: "texts";
  readonly type: TextType;
  readonly rows: number;
  /** `null` is missing. */
  readonly data: readonly (string | null)[];
}

export interface Bytes {
  readonly kind: "bytes";
  readonly type: BytesType;
  readonly rows: number;
  readonly data: readonly Uint8Array[];
}

export interface List {
  readonly kind: "list";
  readonly type: ListType;
  readonly rows: 1;
  readonly items: readonly Value[];
}

/** A record, or a table if its type is a series. */
export interface Table {
  readonly kind: "fields";
  readonly type: RecordType;
  readonly rows: number;
  readonly fields: ReadonlyMap<string, Value>;
  readonly extras?: ReadonlyMap<string, Value>;
  /** Where a row came from, for errors: "drive.csv, line 12". */
  readonly origin?: (row: number) => string;
}

export interface Closure {
  readonly kind: "function";
  readonly type: FunctionType;
  readonly rows: 1;
  readonly captured: ReadonlyMap<string, Value>;
}

export interface FrameValue {
  readonly kind: "frame";
  readonly type: FrameType;
  readonly rows: 1;
}

export interface Opaque<Payload = unknown> {
  readonly kind: "object";
  readonly type: ObjectType;
  readonly rows: 1;
  readonly payload: Payload;
  readonly fields?: ReadonlyMap<string, Value>;
}

export interface Nothing {
  readonly kind: "nothing";
  readonly type: Type;
  readonly rows: 1;
}

export type Value = Numbers | Texts | Bytes | List | Table | Closure | FrameValue | Opaque | Nothing;

export const NO_VALUE: Nothing = { kind: "nothing", type: NOTHING, rows: 1 };

export function scalar(x: number, type: NumericType = NUMBER): Numbers {
  return { kind: "numbers", type, rows: 1, data: Float64Array.of(x) };
}

export function truth(holds: boolean): Numbers {
  return scalar(holds ? 1 : 0, BOOLEAN);
}

export function text(content: string): Texts {
  return { kind: "texts", type: TEXT, rows: 1, data: [content] };
}

export function list(items: readonly Value[]): List {
  return { kind: "list", type: { kind: "list", items: items.map(typeOf) }, rows: 1, items };
}

export function frameValue(frame: Frame): FrameValue {
  return { kind: "frame", type: frameType(frame), rows: 1 };
}

/** One of the library's functions as a value. */
export function functionValue(code: Definition): Closure {
  return { kind: "function", type: { kind: "function", code, captured: new Map() }, rows: 1, captured: new Map() };
}

export type FieldValues = Readonly<Record<string, Value | undefined>> | ReadonlyMap<string, Value>;

export interface TableOptions {
  readonly extras?: FieldValues;
  readonly role?: Role;
  readonly origin?: Table["origin"];
}

function valueMap(fields: FieldValues): Map<string, Value> {
  if (fields instanceof Map) return new Map(fields);
  return new Map(Object.entries(fields).filter((entry): entry is [string, Value] => entry[1] !== undefined));
}

function assemble(typeOf: typeof recordOf, given: FieldValues, options: TableOptions): Omit<Table, "rows"> {
  const fields = valueMap(given), extras = options.extras && valueMap(options.extras);
  const types = (values: Map<string, Value>): Map<string, Type> => mapFields(values, (value) => value.type);
  const type = typeOf(types(fields), { extras: extras && types(extras), role: options.role });
  return { kind: "fields", type, fields, extras, origin: options.origin };
}

/** A record of values that have their types already. */
export function record(fields: FieldValues, options: TableOptions = {}): Table {
  return { ...assemble(recordOf, fields, options), rows: 1 };
}

/** A table of series of one length that have their types already. */
export function table(columns: FieldValues, options: TableOptions = {}): Table {
  const assembled = assemble(tableOf, columns, options);
  return { ...assembled, rows: assembled.fields.values().next().value?.rows ?? 0 };
}

/** The same data under another type of the same layout. */
export function retyped<V extends Value>(value: V, type: Type): V {
  if (value.kind !== "fields" || type.kind !== "record" && type.kind !== "table") return { ...value, type };
  const fields = mapFields(value.fields, (field, name) => retyped(field, type.fields.get(name)!));
  return { ...value, type, fields, extras: type.extras && value.extras };
}

/** A value's type as a rule sees it: with its constant, if it is a single number, string or boolean. */
export function typeOf(value: Value): Type {
  const { type } = value;
  if (type.series) return type;
  if (value.kind === "texts") return { ...type, constant: value.data[0] ?? undefined };
  if (value.kind !== "numbers" || value.data.length !== 1) return type;
  return { ...type, constant: type.kind === "boolean" ? value.data[0] === 1 : value.data[0] };
}

/** A step or a tolerance, in SI. One in degC is a distance along that scale, not a temperature on it. */
export function stepOf({ type, data }: Numbers<QuantityType>): number {
  return data[0] - (type.unit?.offset ?? 0);
}
