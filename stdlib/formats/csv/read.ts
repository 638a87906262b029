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
import { RowReader } from "./rows.ts";
import { LOOKAHEAD } from "./scan-number.ts";

/** The layout is worked out from this much of the file. */
const HEAD_BYTES = 1 << 18;

interface Reading {
  reader: RowReader;
  columns: ColumnBuilder[];
  headings: string[];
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
 * Reads a table from delimited text, in any of the forms that people and programs save it in. It holds one chunk of
 * the text at a time. Every number is the double nearest to its digits.
 */
export async function readCsv(
  source: ByteSource,
  options: TableOptions = {},
  monitor: Monitor = UNMONITORED,
): Promise<FileTable> {
  const pending = new Pending();
  let table: Reading | undefined;
  const readPending = () => {
    const end = pending.wholeLines;
    if (!table && end > 0) table = begin(pending, end, source.size, options, monitor);
    else if (table) pending.drop(table.reader.read(pending.bytes, 0, end));
  };
  const unfinished = (problem: string) => {
    const error = new InputError(problem, { hint: 'a " inside a quoted value is written twice' });
    return table ? rowError(error, table.reader.rows, table.reader.cursor.line) : new InputError(problem);
  };

  let done = 0;
  for await (const chunk of utf8Chunks(source, options.encoding)) {
    pending.append(chunk);
    done += chunk.length;
    if (done >= HEAD_BYTES) readPending();
    if (pending.length > MAX_ROW_BYTES) throw unfinished(`a row runs on past the limit of ${MAX_ROW_BYTES >> 20} MB`);
    monitor.progress(Math.min(done, source.size), source.size);
  }
  pending.append(Uint8Array.of(LF));
  readPending();
  if (pending.length > 0) throw unfinished("a quote opens here and never closes");

  const { reader, columns, headings } = table!;
  const lineOf = reader.lineFinder();
  const finished = columns.map((column) => inColumn(column.heading.name, lineOf, () => column.finish(reader.rows)));
  // A spreadsheet's margin: no heading, where others have one, and no values.
  const isMargin = (column: Column, index: number) =>
    headings[index] === "" && headings.some(Boolean) && column.kind === "number" && column.values.every(Number.isNaN);
  return { rows: reader.rows, columns: finished.filter((column, index) => !isMargin(column, index)), lineOf };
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
  return { reader, columns, headings: layout.headings };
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
