import { formatInstant } from "../../time/format.ts";
import { instantAt } from "../../time/instant.ts";
import type { Column } from "../table/columns.ts";
import { wideNumeral } from "../table/wide.ts";
import { NUMBER_ROOM, printNumber } from "./print-number.ts";

const LF = 10;

/** Text as one cell. A leading quote stops a spreadsheet from running it as a formula; `readCsv` takes that off. */
export function csvCell(text: string): string {
  const safe = /^'*[=+\-@\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]|^[\s#%/]|\s$/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

function cellText(column: Column, row: number): string {
  switch (column.kind) {
    case "text":
      return csvCell(column.values[row]);
    case "boolean":
      return Number.isNaN(column.values[row]) ? "" : String(column.values[row] !== 0);
    case "instant":
      return formatInstant(instantAt(column.values, row), column.scale, { suffix: "iso" });
    case "number":
      return wideNumeral(column, row);
  }
}

class RowPrinter {
  bytes = new Uint8Array(0);
  length = 0;
  private words = new DataView(this.bytes.buffer);
  private readonly encoder = new TextEncoder();
  /** The columns that `printNumber` can print. */
  private readonly numbers: (Float64Array | undefined)[];
  private readonly slack: boolean[];
  private readonly rowRoom: number;

  constructor(private readonly columns: Column[], private readonly separator: number, rows: number) {
    this.numbers = columns.map((column) => column.kind === "number" && !column.remainders ? column.values : undefined);
    this.slack = columns.map((column) => column.kind === "number" && column.isConverted === true);
    this.rowRoom = (columns.length + 1) * NUMBER_ROOM;
    this.makeRoom(rows * this.rowRoom / 3);
  }

  private makeRoom(count: number): void {
    if (this.length + count + this.rowRoom <= this.bytes.length) return;
    const larger = new Uint8Array(Math.ceil(2 * (this.length + count + this.rowRoom)));
    larger.set(this.bytes.subarray(0, this.length));
    [this.bytes, this.words] = [larger, new DataView(larger.buffer)];
  }

  private printText(text: string): void {
    this.makeRoom(3 * text.length);
    let plain = 0;
    for (; plain < text.length && text.charCodeAt(plain) < 128; plain++) {
      this.bytes[this.length++] = text.charCodeAt(plain);
    }
    if (plain < text.length) {
      this.length += this.encoder.encodeInto(text.slice(plain), this.bytes.subarray(this.length)).written;
    }
  }

  printRows(rows: number): void {
    const { numbers, slack, separator } = this;
    for (let row = 0; row < rows; row++) {
      this.makeRoom(0);
      const start = this.length;
      for (let index = 0; index < numbers.length; index++) {
        const values = numbers[index];
        if (values) this.length = printNumber(this.bytes, this.words, this.length, values, row, slack[index]);
        else this.printText(cellText(this.columns[index], row));
        this.bytes[this.length++] = separator;
      }
      if (this.length - start === numbers.length) this.markEmptyRow(start);
      this.bytes[this.length - 1] = LF;
    }
  }

  /** Readers pass over a row with nothing in it. */
  private markEmptyRow(start: number): void {
    const marked = Math.max(this.columns.findIndex((column) => column.kind !== "text"), 0);
    this.length = start;
    this.printText(
      this.columns.map((_, index) => (index === marked ? "NaN" : "") + String.fromCharCode(this.separator)).join(""),
    );
  }
}

export interface PrintJob {
  columns: Column[];
  rows: number;
  separator: number;
}

export function printRows({ columns, rows, separator }: PrintJob): Uint8Array {
  const printer = new RowPrinter(columns, separator, rows);
  printer.printRows(rows);
  return printer.bytes.subarray(0, printer.length);
}
