import {
  isNumeric,
  isRecord,
  mapFields,
  type NumericType,
  type RecordType,
  seriesOf,
  type Type,
  widthOf,
} from "../types/type.ts";
import { NO_VALUE, type Numbers, type Table, type Value } from "./value.ts";

/**
 * Plain data for a value of a known type: numbers in SI with each row's side by side, strings, bytes, or for a record
 * or a table an object of such. A finished value is taken as it is.
 */
export type Raw =
  | Value
  | number
  | boolean
  | string
  | null
  | void
  | ArrayLike<number>
  | readonly (string | null)[]
  | readonly Uint8Array[]
  | { readonly [field: string]: Raw };

export function isValue(raw: Raw): raw is Value {
  return typeof raw === "object" && raw !== null && "kind" in raw && "rows" in raw && typeof raw.kind === "string" &&
    "type" in raw;
}

export function numbers<T extends NumericType>(type: T, data: ArrayLike<number>): Numbers<T> {
  const rows = type.series ? data.length / widthOf(type) : 1;
  return { kind: "numbers", type, rows, data: data instanceof Float64Array ? data : Float64Array.from(data) };
}

/** Gives plain data its type. Typed arrays are not copied. */
export function build(type: RecordType, raw: Raw): Table;
export function build(type: Type, raw: Raw): Value;
export function build(type: Type, raw: Raw): Value {
  if (isValue(raw)) return raw;
  if (isNumeric(type)) return numbers(type, typeof raw === "object" ? raw as ArrayLike<number> : [Number(raw)]);
  if (isRecord(type)) return buildFields(type, raw as Record<string, Raw>);
  const rows = Array.isArray(raw) ? raw : [raw];
  if (type.kind === "text") return { kind: "texts", type, rows: rows.length, data: rows };
  if (type.kind === "bytes") return { kind: "bytes", type, rows: rows.length, data: rows };
  if (type.kind === "frame") return { kind: "frame", type, rows: 1 };
  if (type.kind === "nothing") return NO_VALUE;
  throw new Error(`a ${type.kind} value cannot be built from plain data`);
}

/** A series of plain numbers or text whose data is made only when somebody first looks at it. */
export function lazySeries(row: Type, rows: number, make: () => Raw): Value {
  const type = seriesOf(row);
  let made: Value | undefined;
  return {
    kind: type.kind === "text" ? "texts" : "numbers",
    type,
    rows,
    get data(): unknown {
      return ((made ??= build(type, make())) as Numbers).data;
    },
  } as Value;
}

function buildFields(type: RecordType, raw: Record<string, Raw>): Table {
  const member = (field: Type, name: string): Value => {
    if (raw[name] === undefined) throw new Error(`no data for the field ${name}`);
    return build(field, raw[name]);
  };
  const fields = mapFields(type.fields, member);
  const extras = type.extras && mapFields(type.extras, member);
  const types = (values: Map<string, Value>): Map<string, Type> => mapFields(values, (value) => value.type);
  const rows = type.series ? fields.values().next().value?.rows ?? 0 : 1;
  return {
    kind: "fields",
    type: { ...type, fields: types(fields), extras: extras && types(extras) },
    rows,
    fields,
    extras,
  };
}
