// Turning the bytes of a sentence's fields into numbers, without making a string on the way.
import { daysFromDate, daysInMonth } from "../../time/gregorian.ts";
import { COMMA, CR, hexDigit, LF, STAR } from "./measure.ts";
import type { Field } from "./layouts.ts";

const PLUS = 0x2b;
const MINUS = 0x2d;
const POINT = 0x2e;
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
/** GPS began in 1980, so two-digit years run from then. */
const FIRST_YEAR = 1980;
const MOST_LETTERS = 7;
/** What the readers below give for a field that is neither empty (NaN) nor well formed. */
const INVALID = Infinity;

/** The text of a `letter` or `letters` field, which is held as a number in base 128. */
export function lettersOf(code: number): string {
  return code > 0 ? lettersOf(Math.floor(code / 128)) + String.fromCharCode(code % 128) : "";
}

function secondsOfDay(hhmmss: number): number {
  const hour = Math.floor(hhmmss / 10_000);
  const minute = Math.floor(hhmmss / 100) % 100;
  const microseconds = Math.round((hhmmss - 10_000 * hour - 100 * minute) * 1e6);
  const secondsInMinute = hour === 23 && minute === 59 ? 61 : 60;
  if (hour < 0 || hour > 23 || minute > 59 || microseconds >= secondsInMinute * 1e6) return INVALID;
  return ((hour * 60 + minute) * 60e6 + microseconds) / 1e6;
}

function dayNumber(ddmmyy: number): number {
  // Receivers that do not know the date yet send zeros.
  if (Number.isNaN(ddmmyy) || ddmmyy === 0) return NaN;
  const [day, month] = [Math.floor(ddmmyy / 10_000), Math.floor(ddmmyy / 100) % 100];
  const year = FIRST_YEAR + (ddmmyy % 100 + 100 - FIRST_YEAR % 100) % 100;
  const exists = Number.isInteger(ddmmyy) && month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
  return exists ? daysFromDate(year, month, day) : INVALID;
}

function degreesOf(dddmm: number): number {
  const degrees = Math.floor(dddmm / 100);
  const minutes = dddmm - 100 * degrees;
  return minutes >= 60 || dddmm < 0 ? INVALID : degrees + minutes / 60;
}

/** Walks the fields of one sentence at a time. */
export class FieldReader {
  /** The first field of this sentence that was malformed or out of range. Such a field is read as missing. */
  invalid?: string;
  /** The number of fields after the address, and where the last one ends. */
  count = 0;
  end = 0;
  #bytes: Uint8Array = new Uint8Array(0);
  /** Where the comma before each field is. */
  readonly #commas = new Int32Array(1025);
  #next = 0;

  /** Begins on a sentence that `measureSentence` has accepted. */
  open(bytes: Uint8Array, start: number): void {
    const commas = this.#commas;
    let count = 0;
    let at = start;
    for (;; at++) {
      const byte = bytes[at];
      if (byte > COMMA) continue;
      if (byte === COMMA) commas[count++] = at;
      else if (byte === STAR || byte === CR || byte === LF) break;
    }
    this.#commas[count] = this.end = at;
    this.#bytes = bytes;
    this.count = count;
    this.#next = 0;
    this.invalid = undefined;
  }

  get addressEnd(): number {
    return this.#commas[0];
  }

  /** The next value in SI units; NaN if it is empty, absent or invalid. */
  read(field: Field): number {
    const value = field.kind === "number" && field.letters === "" ? this.#number() : this.#asWritten(field);
    if (value >= field.least && value <= field.most && Number.isFinite(value)) return value * field.scale;
    if (!Number.isNaN(value)) this.invalid ??= field.name;
    return NaN;
  }

  #asWritten({ kind, letters }: Field): number {
    if (kind === "letter" || kind === "letters") return this.#letters();
    if (kind === "hex") return this.#hex();
    const value = this.#number();
    const letter = letters === "" ? NaN : this.#letters();
    if (value === INVALID || Number.isNaN(value)) return value;
    if (kind === "time") return secondsOfDay(value);
    if (kind === "date") return dayNumber(value);
    // A height in feet, say, must not pass for one in metres.
    if (kind === "number") return Number.isNaN(letter) || letter === letters.charCodeAt(0) ? value : INVALID;
    const size = kind === "degrees" ? degreesOf(value) : value;
    if (letter === letters.charCodeAt(0)) return size;
    if (letter === letters.charCodeAt(1)) return -size;
    return size === 0 && Number.isNaN(letter) ? NaN : INVALID;
  }

  #number(): number {
    if (this.#next >= this.count) return NaN;
    const bytes = this.#bytes;
    let at = this.#commas[this.#next] + 1;
    const end = this.#commas[++this.#next];
    if (at === end) return NaN;
    const sign = bytes[at] === MINUS ? -1 : 1;
    if (bytes[at] === MINUS || bytes[at] === PLUS) at++;
    let mantissa = 0, digits = 0, point = -1;
    for (; at < end; at++) {
      const digit = bytes[at] - 48;
      if (digit >= 0 && digit <= 9) {
        mantissa = 10 * mantissa + digit;
        digits++;
      } else if (bytes[at] === POINT && point < 0) point = digits;
      else return INVALID;
    }
    if (digits === 0 || digits >= POWERS_OF_TEN.length) return INVALID;
    return point < 0 ? sign * mantissa : sign * mantissa / POWERS_OF_TEN[digits - point];
  }

  #letters(): number {
    if (this.#next >= this.count) return NaN;
    const start = this.#commas[this.#next] + 1;
    const end = this.#commas[++this.#next];
    if (end - start > MOST_LETTERS) return INVALID;
    let code = 0;
    for (let at = start; at < end; at++) code = 128 * code + this.#bytes[at];
    return code || NaN;
  }

  #hex(): number {
    const code = this.#letters();
    const value = hexDigit(code);
    return Number.isNaN(code) ? NaN : code > 127 || Number.isNaN(value) ? INVALID : value;
  }
}
