// Picking, repeating and joining rows, for values of every kind.
import { eitherRow, isMissingLiteral, listRow } from "../types/agreement.ts";
import { Problem } from "../types/problem.ts";
import {
  canCarry,
  general,
  isNumeric,
  isRecord,
  mapFields,
  type NumericType,
  rowOf,
  seriesOf,
  type Type,
  widthOf,
} from "../types/type.ts";
import { type Numbers, retyped, type Table, type Value } from "./value.ts";

const NO_BYTES = new Uint8Array();

/** The number of rows that these values give together: that of the series among them, or 1. */
export function commonRows(values: readonly Value[]): number {
  let rows: number | undefined;
  for (const value of values) {
    if (!value.type.series) continue;
    if (rows !== undefined && rows !== value.rows) {
      throw new Problem(`these series differ in length: ${rows} rows and ${value.rows} rows`, {
        hint: "bring them to the same times with `resample`, or match their rows with `join`",
      });
    }
    rows = value.rows;
  }
  return rows ?? 1;
}

function isStretch(rows: ArrayLike<number>): boolean {
  for (let i = 1; i < rows.length; i++) if (rows[i] !== rows[0] + i) return false;
  return rows[0] >= 0;
}

function gather(data: Float64Array, width: number, rows: ArrayLike<number>): Float64Array {
  const end = (rows[0] + rows.length) * width;
  if (isStretch(rows) && end <= data.length) return data.slice(rows[0] * width, end);
  const out = new Float64Array(rows.length * width);
  for (let i = 0; i < rows.length; i++) {
    const from = rows[i] * width;
    for (let k = 0; k < width; k++) out[i * width + k] = from < 0 ? NaN : data[from + k];
  }
  return out;
}

/** The series of these rows, in this order; −1 gives a missing row. A single value counts as its own row 0. */
export function takeRows<V extends Value>(value: V, rows: ArrayLike<number>): V;
export function takeRows(value: Value, rows: ArrayLike<number>): Value {
  const count = rows.length;
  switch (value.kind) {
    case "numbers":
      return {
        ...value,
        rows: count,
        type: seriesOf(value.type),
        data: gather(value.data, widthOf(value.type), rows),
        low: value.low && gather(value.low, widthOf(value.type), rows),
        cov: value.cov && gather(value.cov, 9, rows),
        time: value.time?.type.series ? takeRows(value.time, rows) : value.time,
      };
    case "texts": {
      const data = Array.from(rows, (i) => value.data[i] ?? null);
      return { ...value, rows: count, type: seriesOf(value.type), data };
    }
    case "bytes": {
      const data = Array.from(rows, (i) => value.data[i] ?? NO_BYTES);
      return { ...value, rows: count, type: seriesOf(value.type), data };
    }
    case "fields": {
      const { origin } = value;
      const type = { ...seriesOf(value.type), extras: undefined };
      const fields = mapFields(value.fields, (field) => takeRows(field, rows));
      return { kind: "fields", rows: count, type, fields, origin: origin && ((row) => origin(rows[row])) };
    }
    default:
      throw new Problem(`a ${value.type.kind} cannot be a column`);
  }
}

/** One row of a series as a single value. A single value is its own every row. */
export function rowAt<V extends Value>(value: V, row: number): V {
  if (!value.type.series) return value;
  const taken: Value = takeRows(value, [row]);
  return asSingle(taken) as V;
}

function asSingle(value: Value): Value {
  if (value.kind === "fields") return { ...value, type: rowOf(value.type), fields: mapFields(value.fields, asSingle) };
  const single = retyped(value, rowOf(value.type));
  return single.kind === "numbers" && single.time ? { ...single, time: asSingle(single.time) as Numbers } : single;
}

/** The type of some rows of a series. What belonged to the whole no longer applies, but child tables go with them. */
export function pickedType(type: Type, single = false): Type {
  const picked = single ? rowOf(type) : type;
  if (!isRecord(type) || !isRecord(picked)) return picked;
  const children = type.role?.childrenOf && type.extras;
  return { ...picked, extras: children && new Map([...children].filter(([, { kind }]) => kind === "table")) };
}

/** `takeRows` as users see it: the rows keep their child tables. A number in place of a list gives a single value. */
export function pickRows(value: Value, rows: ArrayLike<number> | number): Value {
  const single = typeof rows === "number";
  const picked = single ? rowAt(value, rows) : takeRows(value, rows);
  if (value.kind !== "fields" || !value.extras || !value.type.series) return picked;
  const extras = value.type.role?.childrenOf?.(value, single ? [rows] : rows);
  return extras ? { ...picked, type: pickedType(value.type, single), extras } as Table : picked;
}

/** A series as it is, or a single value repeated. */
export function spread<V extends Value>(value: V, rows: number): V {
  if (value.type.series) return value;
  if (value.kind !== "fields") return takeRows(value, new Int32Array(rows));
  const fields = mapFields(value.fields, (field) => spread(field, rows));
  return { ...value, type: { ...seriesOf(value.type), extras: undefined }, rows, fields, extras: undefined };
}

/** A list as the series of its items; anything else as it is. */
export function listToSeries(value: Value): Value {
  const row = listRow(value.type);
  if (!row) return value;
  if (value.kind === "list") return concatenate(value.items, row);
  const { type } = value as Numbers;
  return { ...value, type: seriesOf(row), rows: type.kind === "quantity" ? type.shape[0] : 1 } as Value;
}

/** The rows of all these, one after another. `row` is the type that they share. */
export function concatenate(parts: readonly Value[], row: Type): Value {
  const rows = parts.reduce((sum, part) => sum + part.rows, 0);
  const type = seriesOf(row);
  // A part of another kind can only be the literal `missing`.
  const ofKind = <K extends Value["kind"]>(part: Value, kind: K): Extract<Value, { kind: K }> | undefined =>
    part.kind === kind ? part as Extract<Value, { kind: K }> : undefined;

  if (isRecord(type)) {
    const column = (field: Type, name: string): Value =>
      concatenate(parts.map((part) => ofKind(part, "fields")?.fields.get(name) ?? part), field);
    return { kind: "fields", type: { ...type, extras: undefined }, rows, fields: mapFields(type.fields, column) };
  }
  if (type.kind === "text") {
    return { kind: "texts", type, rows, data: parts.flatMap((part) => ofKind(part, "texts")?.data ?? [null]) };
  }
  if (type.kind === "bytes") {
    return { kind: "bytes", type, rows, data: parts.flatMap((part) => ofKind(part, "bytes")?.data ?? [NO_BYTES]) };
  }
  if (!isNumeric(type)) throw new Problem(`a ${type.kind} cannot be a column`);
  return concatenateNumbers(parts as Numbers[], type, rows);
}

/** A covariance or a time is kept only if every part that is not `missing` has one. */
function concatenateNumbers(parts: readonly Numbers[], type: NumericType, rows: number): Numbers {
  const joined = (width: number, filler: number, pick: (part: Numbers) => Float64Array | undefined): Float64Array => {
    const out = new Float64Array(rows * width).fill(filler);
    let at = 0;
    for (const part of parts) {
      out.set(pick(part) ?? [], at);
      at += part.rows * width;
    }
    return out;
  };
  const low = parts.some((part) => part.low) ? joined(1, 0, (part) => part.low) : undefined;
  const data = joined(widthOf(type), NaN, (part) => part.data);
  if (!canCarry(type)) return { kind: "numbers", type, rows, data };

  const given = parts.filter((part) => !isMissingLiteral(part.type));
  const uncertain = given.length > 0 && given.every((part) => part.cov);
  const cov = uncertain ? joined(9, NaN, (part) => part.cov) : undefined;
  const clock = type.at && given.every((part) => part.time) ? given[0]?.time : undefined;
  const times = clock && parts.map((part) => part.time ? spread(part.time, part.rows) : part);
  const time = times && concatenate(times, general(rowOf(clock.type))) as Numbers;
  return { kind: "numbers", type: { ...type, uncertain, at: time && type.at }, rows, data, low, cov, time };
}

/** Single values as the rows of one series. `like` gives its type if there are none. */
export function stack(values: readonly Value[], like: Type): Value {
  const row = values.reduce((row, { type }) => eitherRow(row, type, "make one series of"), values[0]?.type ?? like);
  return concatenate(values, general(row));
}

export function isMissing(value: Value, row: number): boolean {
  const at = value.type.series ? row : 0;
  if (value.kind === "texts") return value.data[at] === null;
  if (value.kind === "fields") return value.fields.values().every((field) => isMissing(field, row));
  if (value.kind !== "numbers") return false;
  const width = widthOf(value.type);
  for (let k = 0; k < width; k++) if (Number.isNaN(value.data[at * width + k])) return true;
  return false;
}

/** "row 5", and where it came from if the table knows. */
export function describeRow(row: number, table?: Table): string {
  return `row ${row}${table?.origin ? ` (${table.origin(row)})` : ""}`;
}

/** The numbers of the rows that pass a test. */
export function rowsWhere(rows: number, test: (row: number) => boolean): Int32Array {
  const kept = new Int32Array(rows);
  let count = 0;
  for (let row = 0; row < rows; row++) if (test(row)) kept[count++] = row;
  return kept.subarray(0, count);
}

/** `count` row numbers, going up from `start`. */
export function rowRange(start: number, count: number): Int32Array {
  const rows = new Int32Array(count);
  for (let i = 0; i < count; i++) rows[i] = start + i;
  return rows;
}
