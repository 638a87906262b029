// Parquet with the language's structure: plain columns for other tools, and a note of how they make up values.
import { readParquet } from "../../../stdlib/formats/parquet/read.ts";
import { writeParquet } from "../../../stdlib/formats/parquet/write.ts";
import type { Column } from "../../../stdlib/formats/table/columns.ts";
import { strided } from "../../runtime/broadcast.ts";
import { numbers } from "../../runtime/build.ts";
import { componentsOf, type Named } from "../../runtime/flatten.ts";
import { spread } from "../../runtime/rows.ts";
import type { Form } from "../../runtime/traits.ts";
import { type Numbers, type Table, table, type Value } from "../../runtime/value.ts";
import { Problem } from "../../types/problem.ts";
import { isScalar, NUMBER, type NumericType, type QuantityType, seriesOf, widthOf } from "../../types/type.ts";
import type { FileContext } from "../format.ts";
import { columnOfSeries, rowsOf, tableOfFile } from "./columns.ts";
import { tableOptions } from "./options.ts";
import { restoreFrame, type StoredFrame, storeFrame } from "./stored-frames.ts";

/** A column, by its name; a record of such; or numbers that lie in several columns. */
type Stored = string | { fields: [string, Stored][] } | StoredNumbers;

interface StoredNumbers {
  kind: "quantity" | "point" | "rotation";
  columns: string[];
  shape?: readonly number[];
  directed?: boolean;
  frame?: StoredFrame;
  from?: StoredFrame;
  form?: string;
  cov?: string[];
  time?: string;
}

export function writeStructured(value: Value, context: FileContext): Promise<Uint8Array> {
  const rows = rowsOf(value), columns = new Map<string, Column>();
  const structure = store(rows.kind === "fields" ? rows : table({ value: rows }), "", columns);
  if (columns.size === 0) throw new Problem("this table has no columns");
  return writeParquet({ rows: rows.rows, columns: [...columns.values()] }, structure, context.monitor);
}

function store(value: Value, name: string, columns: Map<string, Column>): Stored {
  const within = (part: string) => name ? `${name}_${part}` : part;
  const add = (column: string, series: Value) => {
    if (columns.has(column)) {
      throw new Problem(`two columns would be named \`${column}\``, { hint: "rename one with `select`" });
    }
    columns.set(column, columnOfSeries(column, series));
    return column;
  };
  if (value.kind === "fields") {
    return { fields: [...value.fields].map(([key, field]) => [key, store(field, within(key), columns)]) };
  }
  const { type } = value;
  if (
    value.kind !== "numbers" || type.kind !== "point" && type.kind !== "rotation" && type.kind !== "quantity" ||
    type.kind === "quantity" && type.shape.length === 0
  ) {
    return add(name, value);
  }
  const exact = type.kind === "rotation"
    ? bareParts(value.data, [..."wxyz"])
    : componentsOf({ ...value, type: { ...type, form: undefined } })!;
  // Latitudes and Euler angles are for other tools; reading goes by the exact parts.
  const shown = type.form || type.kind === "rotation" ? componentsOf(value)! : [];
  for (const [part, series] of shown) {
    if (!exact.some(([other]) => other === part)) store(series, within(part), columns);
  }
  const covariance = value.cov &&
    bareParts(value.cov, [..."012"].flatMap((row) => [..."012"].map((column) => `cov_${row}_${column}`)));
  return {
    kind: type.kind,
    columns: exact.map(([part, series]) => add(within(part), series)),
    ...type.kind === "quantity" && { shape: type.shape, directed: type.directed },
    frame: type.frame && storeFrame(type.frame),
    from: type.kind === "point" ? undefined : type.from && storeFrame(type.from),
    form: type.form?.name,
    cov: covariance?.map(([part, series]) => add(within(part), series)),
    time: value.time && add(within("t"), spread(value.time, value.rows)),
  };
}

function bareParts(data: Float64Array, names: string[]): Named[] {
  return names.map((name, index) => [name, numbers(seriesOf(NUMBER), strided(data, names.length, index))]);
}

export async function readStructured(bytes: Uint8Array, context: FileContext): Promise<Value> {
  const { table: content, structure } = await readParquet(bytes, tableOptions(context), context.monitor);
  const flat = tableOfFile(content, context.name);
  if (!structure) return flat;
  try {
    return { ...restore(structure as Stored, flat, context) as Table, origin: flat.origin };
  } catch {
    context.monitor.notice("its columns no longer match its note of points and frames, so they come as plain columns");
    return flat;
  }
}

/** Throws if the note is unsound, as after another tool has dropped a column. */
function restore(stored: Stored, flat: Table, context: FileContext): Value {
  const column = (name: string): Value => flat.fields.get(name) ?? fail();
  if (typeof stored === "string") return column(stored);
  if ("fields" in stored) {
    return table(new Map(stored.fields.map(([name, field]) => [String(name), restore(field, flat, context)])));
  }

  const scalars = (names: string[]) =>
    names.map(column).map((part) => isScalar(part.type) ? part as Numbers<QuantityType> : fail());
  const parts = scalars(stored.columns), time = stored.time === undefined ? undefined : column(stored.time) as Numbers;
  const carried = {
    series: true,
    frame: stored.frame && restoreFrame(stored.frame, context),
    from: stored.from && restoreFrame(stored.from, context),
    uncertain: stored.cov && true,
    at: time && (time.type.kind === "instant" ? "instant" as const : "seconds" as const),
  };
  const type: NumericType = stored.kind === "quantity"
    ? { ...parts[0].type, ...carried, shape: stored.shape!.map(Number), directed: stored.directed }
    : stored.kind === "point"
    ? { kind: "point", ...carried, unit: parts[0].type.unit }
    : { kind: "rotation", ...carried };
  if (widthOf(type) !== parts.length || stored.cov && stored.cov.length !== 9) fail();
  const value = numbers({ ...type, form: formNamed(stored.form, type, context) }, interleaved(parts));
  return { ...value, cov: stored.cov && interleaved(scalars(stored.cov)), time };
}

function fail(): never {
  throw new Error("the note does not fit the columns");
}

function interleaved(parts: Numbers[]): Float64Array {
  const data = new Float64Array(parts.length * parts[0].rows);
  for (const [index, part] of parts.entries()) {
    for (let row = 0; row < part.rows; row++) data[row * parts.length + index] = part.data[row];
  }
  return data;
}

/** The form that `-> name` gives, with its default settings. It decides only how the value is shown. */
function formNamed(name: string | undefined, type: NumericType, { library }: FileContext): Form | undefined {
  const target = library.areas.flatMap((area) => area.targets ?? []).find((each) => each.name === name);
  if (typeof target?.type !== "function") return undefined;
  const rule = { rest: [], library, expression: () => undefined, resultOf: fail };
  const result = target.type({ [Object.keys(target.params)[0]]: type }, rule);
  return "form" in result ? result.form : undefined;
}
