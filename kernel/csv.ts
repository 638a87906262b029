// Small tables of text: lists of runs and of marks. Cells keep their spelling, which `read` would interpret.
import { InputError } from "../stdlib/errors.ts";
import { FieldCursor } from "../stdlib/formats/csv/fields.ts";
import { csvCell } from "../stdlib/formats/csv/print-rows.ts";
import { UNMONITORED } from "../stdlib/monitor.ts";

/** The rows that hold anything, each with its line. The first line decides among commas, semicolons and tabs. */
export function parseRows(text: string, path: string): { cells: string[]; line: number }[] {
  const separator = text.match(/^[^#\n][^\n]*/m)?.[0].match(/[,;\t]/)?.[0] ?? ",";
  const bytes = new TextEncoder().encode(text + "\n");
  const cursor = Object.assign(new FieldCursor(separator.charCodeAt(0), UNMONITORED), { bytes, end: bytes.length });
  const rows = [];
  for (; cursor.at < cursor.end; cursor.nextLine()) {
    if (/^(#|sep=.$)/.test(cursor.peekLine())) continue;
    const { line } = cursor, cells = cursor.fields();
    if (!cells) throw new InputError(`${path}, line ${line}: a quote opens here and never closes`);
    const withPoint = (cell: string): string => cell.replace(/^(-?\d+),(\d+(?:e[-+]?\d+)?)$/i, "$1.$2");
    if (cells.some((cell) => cell !== "")) rows.push({ cells: separator === ";" ? cells.map(withPoint) : cells, line });
  }
  return rows;
}

/** Text that a spreadsheet would take for a formula is guarded; a negative number is not such text. */
export function formatRows(rows: readonly (string | number)[][]): string {
  const cell = (value: string | number): string =>
    /^-[\d.]+(e[-+]?\d+)?$/.test(`${value}`) ? `${value}` : csvCell(`${value}`);
  return rows.map((row) => row.map(cell).join(",") + "\n").join("");
}
