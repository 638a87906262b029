import { InputError } from "../errors.ts";

const NEWLINE = 10, RETURN = 13, DOS_END_OF_FILE = 26, SPACE = 32, PLUS = 43, MINUS = 45, POINT = 46, ZERO = 48;
const D = 100, E = 101, LOWER_CASE = 32;
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const latin1 = new TextDecoder("latin1");

/** Thrown where a file ends inside a record. Readers catch it, keep what came before and say where it ends. */
export class CutOff extends Error {}

export function withoutByteOrderMark(file: Uint8Array): Uint8Array {
  return file[0] === 0xef && file[1] === 0xbb && file[2] === 0xbf ? file.subarray(3) : file;
}

/** A cursor over the lines of a file of fixed-width fields, as Fortran writes them. Columns count from 0. */
export class FixedLines {
  /** The current line's number, from 1, and where in `bytes` it starts and ends. */
  number = 0;
  start = 0;
  end = 0;
  #next = 0;

  readonly bytes: Uint8Array;

  constructor(file: Uint8Array) {
    this.bytes = withoutByteOrderMark(file.at(-1) === DOS_END_OF_FILE ? file.subarray(0, -1) : file);
  }

  /** Moves to the next line, if there is one. */
  advance(): boolean {
    const { bytes } = this;
    if (this.#next >= bytes.length) return false;
    const newline = bytes.indexOf(NEWLINE, this.#next), end = newline < 0 ? bytes.length : newline;
    this.start = this.#next;
    this.end = end > this.start && bytes[end - 1] === RETURN ? end - 1 : end;
    this.#next = end + 1;
    this.number++;
    return true;
  }

  /** Moves to a line that the record in hand must have. */
  require(): void {
    if (!this.advance()) throw new CutOff();
  }

  /** The first character of the next line; "" at the end of the file. */
  peek(column = 0): string {
    return this.#next + column < this.bytes.length ? String.fromCharCode(this.bytes[this.#next + column]) : "";
  }

  /** Whether this is the last line and has no line end, so that it may be incomplete. */
  get unterminated(): boolean {
    return this.#next > this.bytes.length;
  }

  get length(): number {
    return this.end - this.start;
  }

  /** The byte in a column; a space past the end of the line. */
  code(column: number): number {
    return column < this.length ? this.bytes[this.start + column] : SPACE;
  }

  text(column = 0, width = Infinity): string {
    const from = Math.min(this.start + column, this.end);
    return latin1.decode(this.bytes.subarray(from, Math.min(from + width, this.end)));
  }

  /** The number in a field, correctly rounded; NaN if the field is blank. */
  value(column: number, width: number): number {
    const { bytes } = this, last = Math.min(this.start + column + width, this.end);
    let at = this.start + column;
    while (at < last && bytes[at] === SPACE) at++;
    if (at >= last) return NaN;
    if (column + width > this.length && this.unterminated) throw new CutOff();
    const sign = bytes[at] === MINUS ? -1 : 1;
    if (sign < 0 || bytes[at] === PLUS) at++;
    let whole = 0, digits = 0, point = -1;
    for (; at < last; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) whole = whole * 10 + digit, digits++;
      else if (bytes[at] === POINT && point < 0) point = digits;
      else break;
    }
    // One product or quotient of two exact doubles is correctly rounded.
    const power = (at < last ? this.#exponent(at, last) : 0) - (point < 0 ? 0 : digits - point);
    if (digits === 0 || digits > 15 || !(Math.abs(power) <= 22)) return this.#generalValue(column, width);
    return sign * (power < 0 ? whole / POWERS_OF_TEN[-power] : whole * POWERS_OF_TEN[power]);
  }

  /** The value of an exponent of the usual shape, "E-09" or "D+03"; NaN for anything else. */
  #exponent(at: number, last: number): number {
    const { bytes } = this, letter = bytes[at] | LOWER_CASE, tens = bytes[at + 2] - ZERO, units = bytes[at + 3] - ZERO;
    const usual = last - at === 4 && (letter === D || letter === E) && tens >= 0 && tens <= 9 && units >= 0 &&
      units <= 9;
    const sign = bytes[at + 1] === MINUS ? -1 : bytes[at + 1] === PLUS ? 1 : NaN;
    return usual ? sign * (10 * tens + units) : NaN;
  }

  #generalValue(column: number, width: number): number {
    const text = this.text(column, width).trim();
    if (/^[+-]?(\d+\.?\d*|\.\d+)([DdEe][+-]?\d+)?$/.test(text)) return Number(text.replace(/[Dd]/, "e"));
    throw this.error(`${JSON.stringify(text)} in columns ${column + 1} to ${column + width} is not a number`);
  }

  /** The error for a fault on this line; on an incomplete last line, that is the file's end. */
  error(cause: string, hint?: string): Error {
    return this.unterminated && this.number > 1
      ? new CutOff()
      : new InputError(`line ${this.number}: ${cause}`, { hint });
  }
}
