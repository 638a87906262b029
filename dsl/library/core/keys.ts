// The columns by which rows are sorted, grouped or matched.
import { strided } from "../../runtime/broadcast.ts";
import { counted } from "../../runtime/format.ts";
import { listToSeries, pickedType } from "../../runtime/rows.ts";
import { type Table, typeOf, type Value } from "../../runtime/value.ts";
import { guessOrList } from "../../suggest.ts";
import type { Entry, Expression } from "../../syntax/tree.ts";
import { describe } from "../../types/describe.ts";
import { Problem } from "../../types/problem.ts";
import { type RecordType, type Type, widthOf } from "../../types/type.ts";
import { constantOf } from "../define.ts";
import { type Lane, runsOf, sortedRows } from "./order.ts";

/** The names in `.a`, `"a"`, `[.a, .b]` or `["a", "b"]`; none if the argument is anything else. */
export function namesWritten(written: Expression, type: Type): string[] | undefined {
  if (written.kind === "column") return [written.name];
  if (written.kind !== "record") return namesSpelled(type);
  const isColumn = ({ name, value }: Entry): boolean => value.kind === "column" && value.name === name.text;
  return written.entries.every(isColumn) ? written.entries.map(({ name }) => name.text) : undefined;
}

/** The names in `"a"` or `["a", "b"]`. */
function namesSpelled(type: Type): string[] | undefined {
  const items = type.kind === "list" ? type.items : [type];
  if (items.length === 0 || items.some((item) => item.kind !== "text" || item.series)) return undefined;
  return items.map((item) => String(constantOf(item, "a column's name")));
}

export function columnType(table: RecordType, name: string, param: string): Type {
  const type = table.fields.get(name);
  if (type) return type;
  const hint = guessOrList(name, table.fields.keys(), "columns");
  throw new Problem(`this table has no column \`${name}\``, { labels: { [param]: "" }, hint });
}

/** The type of some of a table's rows, chosen by a key. A key that is text must name the table's columns. */
export function keyedRows(subject: Type, by: Type | undefined): Type {
  if (by && subject.kind === "table") namesSpelled(by)?.forEach((name) => columnType(subject, name, "by"));
  return pickedType(subject);
}

export function requireRows<V extends Value>(value: V, rows: number, param: string): V {
  if (value.rows === rows) return value;
  const message = `this has ${counted(value.rows, "row")}, but what it is applied to has ${rows}`;
  throw new Problem(message, { labels: { [param]: "" } });
}

export function columnsOf(table: Table, names: readonly string[]): Value[] {
  return names.map((name) => table.fields.get(name)!);
}

/** The lanes of the key `by` for the rows of `subject`; without one, of the rows themselves. */
export function keyLanes(subject: Value, by: Value | undefined): Lane[] {
  const names = by && subject.kind === "fields" && namesSpelled(typeOf(by));
  const columns = names ? columnsOf(subject, names) : partsOf(by ?? subject);
  return columns.flatMap((column) => lanesOf(requireRows(column, subject.rows, "by")));
}

/** A record of series, or a list of them, is a key whose parts count in order. */
function partsOf(key: Value): Value[] {
  if (key.kind === "fields") return [...key.fields.values()].flatMap(partsOf);
  const isSeveral = key.kind === "list" && key.items.some((item) => item.type.series);
  return isSeveral ? key.items.flatMap(partsOf) : [listToSeries(key)];
}

export function lanesOf(column: Value): Lane[] {
  if (column.kind === "fields") return [...column.fields.values()].flatMap(lanesOf);
  if (column.kind === "texts") return [ranksOf(column.data)];
  if (column.kind === "bytes") {
    return [ranksOf(column.data.map((bytes) => Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")))];
  }
  if (column.kind !== "numbers") throw new Problem(`${describe(column.type)} cannot be a key`);
  const { data, low } = column, width = widthOf(column.type);
  const lanes = Array.from({ length: width }, (_, k) => strided(data, width, k));
  return low ? [...lanes, low.map((x) => x || 0)] : lanes;
}

/** Each string's place in the alphabet of those that occur. */
function ranksOf(texts: readonly (string | null)[]): Lane {
  const ranks = new Map([...new Set(texts)].filter((text) => text !== null).sort().map((text, rank) => [text, rank]));
  return new Float64Array(texts.length).map((_, row) => ranks.get(texts[row]!) ?? NaN);
}

/** The rows that share a key, in the order in which the keys first appear. */
export function groupRows(lanes: readonly Lane[], rows: number): Int32Array[] {
  const order = sortedRows(lanes, rows), starts = runsOf(lanes, order);
  const groups = Array.from(starts.subarray(1), (end, i) => order.subarray(starts[i], end));
  return groups.sort((a, b) => a[0] - b[0]);
}

/** The first row of each key. */
export function firstRows(lanes: readonly Lane[], rows: number): Int32Array {
  const order = sortedRows(lanes, rows);
  return runsOf(lanes, order).subarray(0, -1).map((start) => order[start]).sort();
}
