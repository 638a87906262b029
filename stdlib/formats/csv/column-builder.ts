// Gathers one column's cells as they are read.
import { InputError } from "../../errors.ts";
import { type Column, quoted } from "../table/columns.ts";
import type { Heading } from "../table/header.ts";
import { isMissingWord, keepAsText, refineText, staysText } from "../table/refine.ts";
import { type DecimalMark, evidentMark, isNumeral, isWide, plainNumeral, unclearComma } from "./numerals.ts";
import type { TableOptions } from "../table/options.ts";
import { numberSink } from "./plain-rows.ts";
import { LOOKAHEAD, type NumberSink, scanNumber } from "./scan-number.ts";

/** The quote that a writer puts before text that a spreadsheet would take for a formula. */
const FORMULA_GUARD = /^'(?='*[=+\-@\t\r])/;

export function unguarded(cell: string): string {
  return cell.charCodeAt(0) === 39 ? cell.replace(FORMULA_GUARD, "") : cell;
}

const scratch = new Uint8Array(512 + LOOKAHEAD);
const scratchWords = new DataView(scratch.buffer);

export class ColumnBuilder {
  readonly sink: NumberSink;
  /** Whether a plain number may be scanned straight into `sink`. Other cells go through `store`. */
  isNumeric = false;
  private texts: string[] | undefined = undefined;
  private readonly mark: DecimalMark;

  /** `sample` is the column's first cells; `fileMark` the decimal mark that the rest of the file uses. */
  constructor(
    readonly heading: Heading,
    sample: string[],
    fileMark: DecimalMark,
    private readonly options: TableOptions,
  ) {
    const cells = sample.filter((cell) => !this.isMissing(cell));
    this.mark = options.decimal ?? evidentMark(cells.slice(0, 100)) ?? fileMark;
    this.sink = numberSink(new Float64Array(), (this.mark ?? ".").charCodeAt(0));
    if (staysText(heading, options)) this.texts = [];
    else if (cells.length > 0) this.decide(cells);
  }

  get isText(): boolean {
    return this.texts !== undefined;
  }

  private isMissing(cell: string): boolean {
    return isMissingWord(cell) || (this.options.missing?.includes(cell) ?? false);
  }

  /** A column is of numbers if at least half of its first cells are, or any is and it has a unit. */
  private decide(cells: string[]): void {
    const numerals = cells.filter(isNumeral);
    this.isNumeric = 2 * numerals.length >= cells.length || this.heading.unit !== undefined && numerals.length > 0;
    if (!this.isNumeric) this.texts = [];
    else if (numerals.slice(0, 20).some((cell) => isWide(plainNumeral(cell, this.mark) ?? ""))) {
      this.sink.remainders = new Float64Array(this.sink.values.length);
    }
  }

  reserve(rows: number): void {
    if (this.texts) return;
    this.sink.values = enlarged(this.sink.values, rows);
    this.sink.remainders &&= enlarged(this.sink.remainders, rows);
  }

  store(cell: string, row: number): void {
    if (!this.isNumeric && !this.texts && !this.isMissing(cell)) this.decide([cell]);
    if (this.texts) {
      while (this.texts.length < row) this.texts.push("");
      this.texts[row] = this.options.missing?.includes(cell) ? "" : unguarded(cell);
    } else if (this.isMissing(cell.trim())) this.sink.values[row] = NaN;
    else this.storeNumber(cell.trim(), row);
  }

  private storeNumber(cell: string, row: number): void {
    const numeral = plainNumeral(cell, this.mark);
    if (numeral === undefined) {
      if (this.mark === undefined && isNumeral(cell)) throw unclearComma(cell);
      throw new InputError(`${quoted(cell)} is not a number`, {
        hint: `if it means "no value", add missing: [${quoted(cell)}]; ${keepAsText(this.heading.name)}`,
      });
    }
    for (let index = 0; index < numeral.length; index++) {
      scratch[index] = numeral[index] === "." ? this.sink.point : numeral.charCodeAt(index);
    }
    scratch[numeral.length] = 0;
    scanNumber(scratch, scratchWords, 0, this.sink, row);
  }

  /** An `InputError` from here gives its row. */
  finish(rows: number): Column {
    const { name, unit } = this.heading;
    if (this.texts) {
      return staysText(this.heading, this.options)
        ? { kind: "text", name, values: this.texts }
        : refineText(this.heading, this.texts, this.options);
    }
    const values = this.sink.values.subarray(0, rows);
    for (const sentinel of (this.options.missing ?? []).map((cell) => Number(plainNumeral(cell, ".")))) {
      for (let row = values.indexOf(sentinel); row >= 0; row = values.indexOf(sentinel, row)) values[row] = NaN;
    }
    return { kind: "number", name, unit, values, remainders: this.sink.remainders?.subarray(0, rows) };
  }
}

function enlarged(values: Float64Array, length: number): Float64Array {
  const larger = new Float64Array(length);
  larger.set(values);
  return larger;
}
