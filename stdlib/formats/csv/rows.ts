// Reads the rows under a header into columns, a stretch of whole lines at a time.
import { InputError } from "../../errors.ts";
import type { Monitor } from "../../monitor.ts";
import { MAX_CELLS, MAX_TEXT_CELLS, rowError } from "../table/columns.ts";
import type { ColumnBuilder } from "./column-builder.ts";
import { COMMENT, CR, FieldCursor, LF, SPACE } from "./fields.ts";
import type { Layout } from "./layout.ts";
import { type Scanned, scanPlainRows } from "./plain-rows.ts";
import { type NumberSink, scanNumber } from "./scan-number.ts";

export class RowReader {
  rows = 0;
  readonly cursor: FieldCursor;
  private capacity = 0;
  /** Pairs of row and line, wherever blank lines, comments or quoted line breaks shift one against the other. */
  private readonly shifts: number[];

  constructor(private readonly layout: Layout, private readonly columns: ColumnBuilder[], monitor: Monitor) {
    this.cursor = new FieldCursor(layout.separator, monitor);
    this.cursor.line = layout.start.line;
    this.shifts = [0, layout.start.line];
  }

  /** Keeps only the shifts alive, so that a table can hold on to it. */
  lineFinder(): (row: number) => number {
    return lineIn.bind(null, this.shifts);
  }

  /** Pages that no row reaches are never touched, so a generous guess costs no memory. */
  reserve(rows: number): void {
    const limit = Math.floor(MAX_CELLS / Math.max(this.columns.length, 5));
    this.capacity = Math.min(Math.ceil(rows), limit);
    for (const column of this.columns) column.reserve(this.capacity);
  }

  /** Reads from `start` to `end`. Gives where it stopped: before `end` if the last row's quote is still open. */
  read(bytes: Uint8Array, start: number, end: number): number {
    const { cursor } = this;
    const sinks = this.columns.every((column) => column.isNumeric) && this.columns.map((column) => column.sink);
    const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    if (this.rows * this.columns.filter((column) => column.isText).length > MAX_TEXT_CELLS) {
      throw new InputError(`it has more than ${MAX_TEXT_CELLS} cells of text, which is the limit`);
    }
    cursor.load(bytes, start, end);
    while (cursor.at < end) {
      if (this.rows === this.capacity) this.grow();
      const { at, line } = cursor;
      this.noteLine();
      if (sinks && this.readPlainRows(words, sinks)) continue;
      if (this.isBlankOrComment()) cursor.nextLine();
      else if (!this.readRow(words)) {
        cursor.line = line;
        return at;
      }
    }
    return end;
  }

  /** False if the very first row is not one of bare numbers. */
  private readPlainRows(words: DataView, sinks: NumberSink[]): boolean {
    const from = { at: this.cursor.at, row: this.rows };
    const { at, row } = scanPlainRows(this.cursor, words, sinks, from, this.capacity);
    this.cursor.at = at;
    this.cursor.line += row - from.row;
    this.rows = row;
    return row > from.row;
  }

  /** Adds rows that were read elsewhere. */
  append({ columns, row: count }: Scanned): void {
    this.noteLine();
    while (this.rows + count > this.capacity) this.grow();
    columns.forEach((values, index) => this.columns[index].sink.values.set(values.subarray(0, count), this.rows));
    this.rows += count;
    this.cursor.line += count;
  }

  private noteLine(): void {
    const { shifts, rows, cursor: { line } } = this, last = shifts.length - 2;
    if (shifts[last] === rows) shifts[last + 1] = line;
    else if (line - rows !== shifts[last + 1] - shifts[last]) shifts.push(rows, line);
  }

  private grow(): void {
    const before = this.capacity;
    this.reserve(1.5 * before + 1024);
    if (this.capacity === before) {
      throw new InputError(`it has more than ${before} rows, which is the limit for its width`);
    }
  }

  private isBlankOrComment(): boolean {
    const { cursor } = this;
    const lead = cursor.bytes[cursor.at];
    if (lead >= 48 && lead <= 122 && lead !== cursor.separator || lead === 45) return false;
    if (cursor.atLineEnd()) return true;
    const line = cursor.peekLine();
    // Old programs end a file with Ctrl-Z, and loggers that lose power with zeros.
    // deno-lint-ignore no-control-regex
    if (/^[\s\0\x1a]*$/.test(line.replaceAll(String.fromCharCode(cursor.separator), "").replaceAll('""', ""))) {
      return true;
    }
    if (!COMMENT.test(line)) return false;
    // Where the first column is text, "#1" may be a value.
    const width = line.split(cursor.separator === SPACE ? /\s+/ : String.fromCharCode(cursor.separator)).length;
    return this.columns[0].isNumeric || width !== this.columns.length || /^\s*\S\S?\s/.test(line);
  }

  /** Any row. False if a quote in it does not close. */
  private readRow(words: DataView): boolean {
    const { cursor, columns, rows: row } = this;
    const { at: rowStart, line } = cursor;
    for (let index = 0; index < columns.length; index++) {
      if (index > 0 && !cursor.nextField()) throw this.ragged(index, line);
      if (this.scanPlainCell(columns[index], words)) continue;
      const cell = cursor.field();
      if (cell === undefined) return false;
      try {
        columns[index].store(cell, row);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        cursor.at = rowStart;
        throw this.explain(error, index, line);
      }
    }
    const extra = cursor.nextField() ? cursor.fields() : [];
    if (extra === undefined) return false;
    if (extra.some((cell) => cell !== "")) throw this.ragged(columns.length + extra.length, line);
    cursor.nextLine();
    this.rows++;
    return true;
  }

  private scanPlainCell(column: ColumnBuilder, words: DataView): boolean {
    if (!column.isNumeric) return false;
    const { cursor } = this;
    cursor.skipBlanks();
    const { bytes, at } = cursor;
    const stop = scanNumber(bytes, words, at, column.sink, this.rows);
    if (bytes[stop] !== cursor.separator && bytes[stop] !== LF && bytes[stop] !== CR) return false;
    if (stop === at) column.sink.values[this.rows] = NaN;
    cursor.at = stop;
    return true;
  }

  /** A bad cell is often the sign of something wrong with its whole row, where the cursor is. */
  private explain(error: InputError, index: number, line: number): InputError {
    const cells = this.cursor.fields() ?? [];
    if (cells.length > 0 && cells.length < this.columns.length) return this.ragged(cells.length, line);
    if (this.layout.headings.every((heading, column) => heading === cells[column])) {
      const hint = "two files may have been joined; remove the second header";
      return rowError(new InputError("the header appears again", { hint }), this.rows, line);
    }
    return rowError(error, this.rows, line, this.columns[index].heading.name);
  }

  private ragged(found: number, line: number): InputError {
    const wanted = this.columns.length;
    const hint = found < wanted
      ? "a missing value still needs its separator; if this is the last row, the file may have been cut off"
      : "a value that holds the separator needs quotes around it; to pass over lines at the top, add skip:";
    const problem = `it has ${found} ${found === 1 ? "value" : "values"}, but the table has ${wanted} columns`;
    return rowError(new InputError(problem, { hint }), this.rows, line);
  }
}

function lineIn(shifts: number[], row: number): number {
  let pair = shifts.length - 2;
  while (pair > 0 && shifts[pair] > row) pair -= 2;
  return shifts[pair + 1] + row - shifts[pair];
}
