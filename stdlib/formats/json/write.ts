import { type Monitor, UNMONITORED } from "../../monitor.ts";
import { formatInstant } from "../../time/format.ts";
import { instantAt } from "../../time/instant.ts";
import type { Column, FileTable } from "../table/columns.ts";
import { headingOf } from "../table/header.ts";
import { wideNumeral } from "../table/wide.ts";

const ROWS_IN_CHUNK = 2000;

function cellJson(column: Column, row: number): string {
  if (column.kind === "text") return JSON.stringify(column.values[row] || null);
  if (column.kind === "instant") {
    return JSON.stringify(formatInstant(instantAt(column.values, row), column.scale, { suffix: "iso" }) || null);
  }
  const value = column.values[row];
  if (Number.isNaN(value)) return "null";
  if (column.kind === "boolean") return String(value !== 0);
  if (!Number.isFinite(value)) return value > 0 ? "1e999" : "-1e999";
  if (column.remainders) return wideNumeral(column, row);
  const short = column.isConverted ? Number(value.toPrecision(15)) : value;
  return String(Math.abs(short - value) < 3.4e-16 * Math.abs(value) ? short : value);
}

/** A table as a list of records, one a line, with units in the keys; as JSON Lines; or its first row as one record. */
export function* writeJson(
  table: FileTable,
  layout: "list" | "lines" | "record" = "list",
  monitor: Monitor = UNMONITORED,
): Generator<Uint8Array> {
  const keys = table.columns.map((column) => JSON.stringify(headingOf(column)));
  const encoder = new TextEncoder();
  let text = layout === "list" ? "[\n" : "";
  for (let row = 0; row < table.rows; row++) {
    const fields = table.columns.map((column, index) => `${keys[index]}: ${cellJson(column, row)}`);
    text += `{${fields.join(", ")}}${layout === "list" && row + 1 < table.rows ? "," : ""}\n`;
    if ((row + 1) % ROWS_IN_CHUNK !== 0) continue;
    yield encoder.encode(text);
    text = "";
    monitor.progress(row, table.rows);
  }
  yield encoder.encode(layout === "list" ? `${text}]\n` : text);
}
