import { type Monitor, UNMONITORED } from "../../monitor.ts";
import type { Column, FileTable } from "../table/columns.ts";
import { headingOf } from "../table/header.ts";
import { csvCell, type PrintJob } from "./print-rows.ts";
import { Teamwork } from "./teamwork.ts";

/** Few enough for a processor's cache, and enough to be worth sending to another thread. */
const CELLS_AT_ONCE = 40_000;

/** A table whose columns are worked out a stretch of rows at a time, so that they never all take memory. */
export interface LazyTable {
  rows: number;
  /** Gives arrays of their own, which the writer uses up. */
  slice(start: number, end: number): Column[];
}

function sliceOf(column: Column, start: number, end: number): Column {
  if (column.kind === "text") return { ...column, values: column.values.slice(start, end) };
  if (column.kind === "instant") return { ...column, values: column.values.slice(2 * start, 2 * end) };
  const values = column.values.slice(start, end);
  return column.kind === "number"
    ? { ...column, values, remainders: column.remainders?.slice(start, end) }
    : { ...column, values };
}

/** A table as UTF-8 CSV with units in its header. */
export async function* writeCsv(
  table: FileTable | LazyTable,
  separator = ",",
  monitor: Monitor = UNMONITORED,
): AsyncGenerator<Uint8Array> {
  const slice = (start: number, count: number) => {
    const end = Math.min(start + count, table.rows);
    return "slice" in table ? table.slice(start, end) : table.columns.map((column) => sliceOf(column, start, end));
  };
  const headings = slice(0, 1000).map((column) => csvCell(headingOf(column)));
  yield new TextEncoder().encode(`${headings.join(separator)}\n`);

  using team = new Teamwork<PrintJob>();
  const step = Math.ceil(CELLS_AT_ONCE / headings.length);
  for (let row = 0; row < table.rows; row += step) {
    monitor.progress(row, table.rows);
    const job = {
      columns: slice(row, step),
      rows: Math.min(step, table.rows - row),
      separator: separator.charCodeAt(0),
    };
    yield* await team.submit(job);
  }
  yield* await team.collect();
}
