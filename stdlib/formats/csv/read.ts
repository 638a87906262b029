import { InputError } from "../../errors.ts";
import { type Monitor, UNMONITORED } from "../../monitor.ts";
import type { ByteSource } from "../bytes/source.ts";
import { utf8Chunks } from "../bytes/text.ts";
import { type Column, type FileTable, inColumn, MAX_ROW_BYTES, quoted, rowError } from "../table/columns.ts";
import { parseHeadings } from "../table/header.ts";
import { ColumnBuilder, unguarded } from "./column-builder.ts";
import { CR, FieldCursor, LF } from "./fields.ts";
import { findLayout, type Layout } from "./layout.ts";
import { evidentMark } from "./numerals.ts";
import type { TableOptions } from "../table/options.ts";
import type { ScanJob, Scanned } from "./plain-rows.ts";
import { RowReader } from "./rows.ts";
import { LOOKAHEAD } from "./scan-number.ts";
import { Teamwork } from "./teamwork.ts";

/** The layout is worked out from this much of the file. */
const HEAD_BYTES = 1 << 18;
const OPEN_QUOTE = "a quote opens here and never closes";

interface Reading {
  reader: RowReader;
  columns: ColumnBuilder[];
  headings: string[];
  /** On average, at the start of the file. */
  bytesInRow: number;
}

/** Bytes that have arrived and are not yet read. */
class Pending {
  bytes = new Uint8Array(1 << 16);
  length = 0;
  /** Where the last whole line ends. */
  wholeLines = 0;

  append(chunk: Uint8Array): void {
    if (this.length + chunk.length + LOOKAHEAD + 1 > this.bytes.length) {
      const larger = new Uint8Array(2 * (this.length + chunk.length + LOOKAHEAD));
      larger.set(this.bytes.subarray(0, this.length));
      this.bytes = larger;
    }
    this.bytes.set(chunk, this.length);
    // A CR at the very end may yet be followed by its LF.
    let end = chunk.length - Number(chunk.at(-1) === CR);
    while (end > 0 && chunk[end - 1] !== LF && chunk[end - 1] !== CR) end--;
    if (end > 0) this.wholeLines = this.length + end;
    this.length += chunk.length;
  }

  drop(count: number): void {
    this.bytes.copyWithin(0, count, this.length);
    this.length -= count;
    this.wholeLines -= count;
  }
}

/**
 * Reads a table from delimited text, in any of the forms that people and programs save it in. It holds a few chunks of
 * the text at a time. Every number is the double nearest to its digits.
 */
export async function readCsv(
  source: ByteSource,
  options: TableOptions = {},
  monitor: Monitor = UNMONITORED,
): Promise<FileTable> {
  const { reader, columns, headings } = await readRows(source, options, monitor);
  const lineOf = reader.lineFinder();
  const finished = columns.map((column) => inColumn(column.heading.name, lineOf, () => column.finish(reader.rows)));
  // A spreadsheet's margin: no heading, where others have one, and no values.
  const isMargin = (column: Column, index: number) =>
    headings[index] === "" && headings.some(Boolean) && column.kind === "number" && column.values.every(Number.isNaN);
  return { rows: reader.rows, columns: finished.filter((column, index) => !isMargin(column, index)), lineOf };
}

async function readRows(source: ByteSource, options: TableOptions, monitor: Monitor): Promise<Reading> {
  using team = new Teamwork<ScanJob>();
  const pending = new Pending();
  let table: Reading | undefined, done = 0;
  for await (const chunk of utf8Chunks(source, options.encoding)) {
    pending.append(chunk);
    done += chunk.length;
    const end = pending.wholeLines;
    if (end > 0 && done >= HEAD_BYTES) {
      if (!table) table = begin(pending, end, source.size, options, monitor);
      else if (isPlain(table)) appendScanned(table, await team.submit(takeJob(pending, table)));
      else pending.drop(table.reader.read(pending.bytes, 0, end));
    }
    if (pending.length > MAX_ROW_BYTES) {
      throw unfinished(table, `a row runs on past the limit of ${MAX_ROW_BYTES >> 20} MB`);
    }
    monitor.progress(Math.min(done, source.size), source.size);
  }
  pending.append(Uint8Array.of(LF));
  if (table) {
    appendScanned(table, await team.collect());
    pending.drop(table.reader.read(pending.bytes, 0, pending.wholeLines));
  } else table = begin(pending, pending.wholeLines, source.size, options, monitor);
  if (pending.length > 0) throw unfinished(table, OPEN_QUOTE);
  return table;
}

function unfinished(table: Reading | undefined, problem: string): InputError {
  if (!table) return new InputError(problem);
  const error = new InputError(problem, { hint: 'a " inside a quoted value is written twice' });
  return rowError(error, table.reader.rows, table.reader.cursor.line);
}

/** In a table of doubles alone no row spans lines, so any stretch of lines can be read by itself. */
function isPlain({ columns }: Reading): boolean {
  return columns.every((column) => column.isNumeric && !column.sink.remainders);
}

function takeJob(pending: Pending, { reader, columns, bytesInRow }: Reading): ScanJob {
  const end = pending.wholeLines, bytes = pending.bytes.slice(0, end + LOOKAHEAD);
  pending.drop(end);
  const rows = Math.ceil(Math.min(1.5 * end / bytesInRow, end / columns.length));
  return { bytes, end, rows, separator: reader.cursor.separator, points: columns.map((column) => column.sink.point) };
}

/** What a job left unread, from its first row that was not plain, is read with care. */
function appendScanned(table: Reading, done: Scanned[]): void {
  for (const scanned of done) {
    const { bytes, at, end } = scanned;
    table.reader.append(scanned);
    if (table.reader.read(bytes, at, end) < end) throw unfinished(table, OPEN_QUOTE);
  }
}

/** Sets up the columns from the first lines, and reads the rows among those. */
function begin(pending: Pending, end: number, size: number, options: TableOptions, monitor: Monitor): Reading {
  const head = pending.bytes.subarray(0, end);
  const layout = findLayout(head, options);
  noteDoubts(head, layout, monitor);
  const columns = makeColumns(layout, options, monitor);
  const reader = new RowReader(layout, columns, monitor);
  let lines = 1;
  for (let at = head.indexOf(LF); at >= 0; at = head.indexOf(LF, at + 1)) lines++;
  reader.reserve(Math.min(lines * Math.max(1, 1.25 * size / end), size / columns.length + 1));
  pending.drop(reader.read(pending.bytes, layout.start.at, end));
  return { reader, columns, headings: layout.headings, bytesInRow: end / lines };
}

function noteDoubts(head: Uint8Array, { doubtfulLines, start }: Layout, monitor: Monitor): void {
  // Decoding the lines above the data gives the notice about their encoding, if one is due.
  const cursor = new FieldCursor(LF, monitor).load(head, 0, head.length);
  for (; cursor.at < start.at; cursor.nextLine()) cursor.peekLine();
  if (doubtfulLines.length === 0) return;
  monitor.notice(
    `the table is taken to start below line ${doubtfulLines.at(-1)}; if that is right, add skip: ${
      doubtfulLines.at(-1)
    }`,
  );
}

function makeColumns(layout: Layout, options: TableOptions, monitor: Monitor): ColumnBuilder[] {
  const headings = parseHeadings(layout.headings.map(unguarded), layout.units, options.isUnit ?? (() => true), monitor);
  const unknown = options.text?.find((name) => !headings.some((heading) => heading.name === name));
  if (unknown !== undefined) {
    const hint = `its columns are ${headings.slice(0, 20).map(({ name }) => name).join(", ")}`;
    throw new InputError(`text: names ${quoted(unknown)}, but there is no such column`, { hint });
  }
  const fileMark = evidentMark(layout.sample.slice(0, 50).flat());
  const mayGroup = layout.separator === 59 && !fileMark && !options.decimal;
  const doubtful = mayGroup && layout.sample.flat().find((cell) => /^-?[1-9]\d{0,2}\.\d{3}$/.test(cell));
  if (doubtful) monitor.notice(`the point in ${doubtful} is read as a decimal point; for thousands, add decimal: ","`);
  return headings.map((heading, index) =>
    new ColumnBuilder(heading, layout.sample.map((cells) => cells[index] ?? ""), fileMark, options)
  );
}
