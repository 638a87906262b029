// Between the language's values and the plain columns that files hold.
import type { Column, FileTable, FileValue, NumberColumn } from "../../../stdlib/formats/table/columns.ts";
import { strided } from "../../runtime/broadcast.ts";
import { numbers } from "../../runtime/build.ts";
import { type FlatColumn, flatName, flatten, inOwnUnit } from "../../runtime/flatten.ts";
import { formatValue } from "../../runtime/format.ts";
import { listToSeries, rowAt, spread } from "../../runtime/rows.ts";
import { type Numbers, record, type Table, table, type Value } from "../../runtime/value.ts";
import { rescaleWide } from "../../runtime/wide.ts";
import { describe } from "../../types/describe.ts";
import { Problem } from "../../types/problem.ts";
import {
  BOOLEAN,
  instant,
  mapFields,
  NUMBER,
  quantity,
  type QuantityType,
  seriesOf,
  TEXT,
  unitOf,
} from "../../types/type.ts";
import { findUnit, toSI } from "../../types/units.ts";

/** A matrix with no more rows and columns than this is one matrix; a longer one is a series. */
const LARGEST_MATRIX = 6;
/** Rows no wider than this are vectors; wider ones are a table's. */
const WIDEST_VECTOR = 4;

/** The series takes over the column's numbers. */
function seriesOfColumn(column: Column): Value {
  if (column.kind === "text") {
    return {
      kind: "texts",
      type: seriesOf(TEXT),
      rows: column.values.length,
      data: column.values.map((text) => text || null),
    };
  }
  if (column.kind !== "number") {
    return numbers(seriesOf(column.kind === "boolean" ? BOOLEAN : instant(column.scale)), column.values);
  }
  const { values, remainders } = column, unit = column.unit === undefined ? undefined : findUnit(column.unit);
  if (!unit) return { ...numbers(seriesOf(NUMBER), values), low: remainders };
  const series = numbers(seriesOf(quantity(unit)), values);
  if (remainders && unit.offset === 0) {
    return { ...series, ...rescaleWide({ data: values, low: remainders }, unit.numerator, unit.denominator) };
  }
  if (unit.numerator !== unit.denominator || unit.offset !== 0) {
    for (let row = 0; row < values.length; row++) values[row] = toSI(values[row], unit);
  }
  return series;
}

/** `name` is the file's, so that later errors can say where a row came from. */
export function tableOfFile({ columns, lineOf }: FileTable, name: string): Table {
  const origin = (row: number) => lineOf ? `${name}, line ${lineOf(row)}` : name;
  return table(new Map(columns.map((column) => [column.name, seriesOfColumn(column)])), { origin });
}

export function valueOfFile(content: FileValue, name: string): Value {
  switch (content.kind) {
    case "table":
      return tableOfFile(content.table, name);
    case "record":
      return record(mapFields(content.fields, (field) => valueOfFile(field, name)));
    case "single":
      return rowAt(seriesOfColumn(content.column), 0);
    case "series":
      return seriesOfColumn(content.column);
    case "array":
      return valueOfArray(content.shape, content.values);
  }
}

/** The longer side of a long matrix counts its rows, whichever way round it was saved. */
function valueOfArray(shape: number[], values: Float64Array): Value {
  if (shape.length === 3) return numbers(seriesOf({ ...NUMBER, shape: shape.slice(1) }), values);
  const [height, width] = shape;
  if (Math.max(height, width) <= LARGEST_MATRIX) return numbers({ ...NUMBER, shape }, values);
  if (height < width) {
    const transposed = values.map((_, index) => values[index % height * width + Math.floor(index / height)]);
    return valueOfArray([width, height], transposed);
  }
  if (width <= WIDEST_VECTOR) return numbers(seriesOf({ ...NUMBER, shape: [width] }), values);
  const column = (index: number) =>
    [`c${index + 1}`, numbers(seriesOf(NUMBER), strided(values, width, index))] as const;
  return table(new Map(Array.from({ length: width }, (_, index) => column(index))));
}

/** Any value that has rows, or is one, as a series or a table. */
export function rowsOf(value: Value): Value {
  const rows = listToSeries(value);
  const isData = (part: Value): boolean =>
    part.kind === "fields" ? part.fields.values().every(isData) : ["numbers", "texts", "bytes"].includes(part.kind);
  if (!isData(rows)) {
    throw new Problem(`${describe(value.type)} cannot be written as a table`, {
      hint: "`select` the columns to write",
    });
  }
  if (rows.kind !== "fields" || rows.type.series) return spread(rows, 1);
  const lengths = new Set(flatten(rows).filter(({ value }) => value.type.series).map(({ value }) => value.rows));
  if (lengths.size > 1) {
    throw new Problem("this record holds series of different lengths", { hint: "write them one at a time" });
  }
  return spread(rows, [...lengths][0] ?? 1);
}

export function fileTableOf(value: Value): FileTable {
  const rows = rowsOf(value),
    columns = flatten(rows).map((flat) => denoised(columnOfSeries(flatName(flat), flat.value), flat));
  if (columns.length === 0) throw new Problem("this table has no columns");
  const twice = columns.find(({ name }, index) => columns.findIndex((other) => other.name === name) < index);
  if (twice) throw new Problem(`two columns would be named \`${twice.name}\``, { hint: "rename one with `select`" });
  return { rows: rows.rows, columns };
}

/** The digits of heights and angles that were worked out from Cartesian coordinates or quaternions, and are not noise. */
const SOUND_DECIMALS = new Map([["m", 8], ["deg", 13]]);

/** So that a height of 112 m is not written as 112.00000000093 m. */
function denoised(column: Column, { whole }: FlatColumn): Column {
  const isDerived = whole?.type.kind === "rotation" || whole?.type.kind === "point" && whole.type.form;
  if (!isDerived || column.kind !== "number" || !SOUND_DECIMALS.has(column.unit ?? "")) return column;
  const scale = 10 ** SOUND_DECIMALS.get(column.unit!)!, { values } = column;
  const rounded = column.isConverted ? values : new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) rounded[row] = Math.floor(values[row] * scale + 0.5) / scale;
  return { ...column, values: rounded, isConverted: false };
}

export function columnOfSeries(name: string, series: Value): Column {
  const { type } = series;
  if (series.kind === "texts") return { kind: "text", name, values: series.data.map((text) => text ?? "") };
  if (series.kind === "bytes") return { kind: "text", name, values: series.data.map(hexText) };
  if (series.kind !== "numbers") return { kind: "text", name, values: [formatValue(series)] };
  if (type.kind === "boolean") return { kind: "boolean", name, values: series.data };
  if (type.kind === "instant" && type.dut1) {
    // Only the value knows its Earth orientation data, so UT1 is written as it reads.
    const reading = (_: unknown, row: number) => Number.isNaN(series.data[2 * row]) ? "" : formatValue(series, row);
    return { kind: "text", name, values: Array.from({ length: series.rows }, reading) };
  }
  if (type.kind === "instant") return { kind: "instant", name, scale: type.scale, values: series.data };
  return numberColumn(name, series as Numbers<QuantityType>);
}

function hexText(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0").toUpperCase()).join(" ");
}

function numberColumn(name: string, series: Numbers<QuantityType>): NumberColumn {
  const unit = unitOf(series.type), { data, low } = series;
  if (low && !unit?.offset && data.some((x) => Math.abs(x) >= 1e6)) {
    const wide = rescaleWide({ data, low }, unit?.denominator ?? 1, unit?.numerator ?? 1);
    return { kind: "number", name, unit: unit?.text, values: wide.data, remainders: wide.low };
  }
  const values = inOwnUnit(series);
  return { kind: "number", name, unit: unit?.text, values, isConverted: values !== data };
}
