// Columns from the JavaScript values that JSON and Parquet hold.
import { InputError } from "../../errors.ts";
import type { Monitor } from "../../monitor.ts";
import { type Column, type FileTable, inColumn, MAX_COLUMNS, MAX_DEPTH, quoted } from "./columns.ts";
import { type Heading, parseHeadings } from "./header.ts";
import type { TableOptions } from "./options.ts";
import { isMissingWord, refineText, staysText } from "./refine.ts";

export type Cells = ArrayLike<unknown>;

/** Cells that are lists up to this long become columns of their own. */
const LONGEST_LIST = 64;
const MAX_SPREAD_CELLS = 100_000_000;

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

/** One list of cells for each key that any of the rows has. */
export function cellsByKey(rows: Cells): Map<string, unknown[]> {
  const columns = new Map<string, unknown[]>();
  for (let row = 0; row < rows.length; row++) {
    for (const [key, value] of Object.entries(rows[row] ?? {})) {
      if (!columns.has(key)) {
        if (columns.size >= MAX_COLUMNS || columns.size * rows.length > MAX_SPREAD_CELLS) {
          throw new InputError("its rows have too many different keys to make a table");
        }
        columns.set(key, new Array(rows.length));
      }
      columns.get(key)![row] = value;
    }
  }
  return columns;
}

/** Spreads records and short lists: `pos: {x, y}` gives `pos_x` and `pos_y`; `v: [1, 2]` gives `v_0` and `v_1`. */
function spread(name: string, cells: Cells, depth: number): [string, Cells][] {
  if (ArrayBuffer.isView(cells)) return [[name, cells]];
  if (depth > MAX_DEPTH) throw new InputError(`it nests more than ${MAX_DEPTH} levels deep, which is the limit`);
  const present = Array.from(cells).filter((cell) => cell != null);
  const isNested = (cell: unknown) => isObject(cell) || Array.isArray(cell) && cell.length <= LONGEST_LIST;
  if (present.length === 0 || !present.every(isNested)) return [[name, cells]];
  const [, label, unit = ""] = /^(.*?)( \[[^[\]]*\])?$/s.exec(name)!;
  return [...cellsByKey(cells)].flatMap(([key, inner]) => spread(`${label}_${key}${unit}`, inner, depth + 1));
}

export function tableOfCells(
  rows: number,
  named: Iterable<[string, Cells]>,
  options: TableOptions,
  monitor: Monitor,
): FileTable {
  const flat = [...named].flatMap(([name, cells]) => spread(name, cells, 0));
  if (flat.length > MAX_COLUMNS) throw new InputError(`it has ${flat.length} columns, and the limit is ${MAX_COLUMNS}`);
  if (options.columns && options.columns.length !== flat.length) {
    throw new InputError(`it has ${flat.length} columns, but columns: names ${options.columns.length}`);
  }
  const headings = parseHeadings(
    options.columns ?? flat.map(([name]) => name),
    [],
    options.isUnit ?? (() => true),
    monitor,
  );
  const columns = headings.map((heading, index) =>
    inColumn(heading.name, undefined, () => columnOfCells(heading, flat[index][1], options))
  );
  return { rows, columns };
}

function isNumber(cell: unknown): cell is number | bigint {
  return typeof cell === "number" || typeof cell === "bigint";
}

export function columnOfCells(heading: Heading, cells: Cells, options: TableOptions): Column {
  const { name, unit } = heading;
  const isKept = staysText(heading, options);
  let [numbers, others] = [0, 0];
  for (let row = 0; row < cells.length; row++) {
    if (isNumber(cells[row])) numbers++;
    else if (cells[row] != null) others++;
  }
  if (numbers < others || isKept) {
    const texts = Array.from(cells, textOf).map((text) => options.missing?.includes(text) ? "" : text);
    return isKept ? { kind: "text", name, values: texts } : refineText(heading, texts, options);
  }
  const values = new Float64Array(cells.length);
  const sentinels = options.missing?.map(Number) ?? [];
  let remainders: Float64Array | undefined;
  for (let row = 0; row < cells.length; row++) {
    const cell = cells[row];
    values[row] = isNumber(cell) ? Number(cell) : NaN;
    if (sentinels.includes(values[row])) values[row] = NaN;
    else if (typeof cell === "bigint" && Math.abs(values[row]) >= 1e15 && Number.isFinite(values[row])) {
      (remainders ??= new Float64Array(cells.length))[row] = Number(cell - BigInt(values[row]));
    }
    if (isNumber(cell) || isMissingWord(textOf(cell)) || options.missing?.includes(textOf(cell))) continue;
    throw new InputError(`${quoted(textOf(cell))} is not a number`, {
      row,
      hint: `add text: [${quoted(name)}] to keep it`,
    });
  }
  return { kind: "number", name, unit, values, remainders };
}

function textOf(cell: unknown): string {
  if (typeof cell !== "object" || cell === null) return String(cell ?? "");
  return JSON.stringify(cell, (_, value) => typeof value === "bigint" ? String(value) : value);
}
