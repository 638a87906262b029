// Cuts bytes into fields, as RFC 4180 says and as files are.
import { decodeLenient } from "../bytes/text.ts";
import type { Monitor } from "../../monitor.ts";

export const [TAB, LF, CR, SPACE, QUOTE] = [...'\t\n\r "'].map((character) => character.charCodeAt(0));
const EQUALS = 61;

/** Reads fields from `bytes`, in which the byte before `end` ends a line. */
export class FieldCursor {
  bytes: Uint8Array = new Uint8Array();
  at = 0;
  end = 0;
  /** The line that `at` is on, from 1. */
  line = 1;
  /** All of `bytes` as text; null unless it is plain ASCII. */
  private ascii: string | null | undefined = undefined;
  private readonly decode: (bytes: Uint8Array) => string;

  /** A `separator` of SPACE stands for any run of spaces and tabs. */
  constructor(readonly separator: number, monitor: Monitor) {
    this.decode = decodeLenient(monitor);
  }

  load(bytes: Uint8Array, at: number, end: number): this {
    [this.bytes, this.at, this.end, this.ascii] = [bytes, at, end, undefined];
    return this;
  }

  /** Cutting one decoded string is several times quicker than decoding each field. */
  private text(start: number, end: number): string {
    if (this.ascii === undefined) {
      const all = new TextDecoder().decode(this.bytes.subarray(0, this.end));
      this.ascii = all.length === this.end && !all.includes("\ufffd") ? all : null;
    }
    return this.ascii === null ? this.decode(this.bytes.subarray(start, end)) : this.ascii.slice(start, end);
  }

  atLineEnd(): boolean {
    return this.bytes[this.at] === LF || this.bytes[this.at] === CR;
  }

  skipBlanks(): void {
    while (this.bytes[this.at] === SPACE || this.bytes[this.at] === TAB && this.separator !== TAB) this.at++;
  }

  /** Steps over the separator after a field. False if the line ends there instead. */
  nextField(): boolean {
    if (this.separator === SPACE) this.skipBlanks();
    if (this.atLineEnd()) return false;
    if (this.separator !== SPACE) this.at++;
    return true;
  }

  /** Moves to the start of the next line. */
  nextLine(): void {
    while (!this.atLineEnd()) this.at++;
    if (this.bytes[this.at++] === CR && this.bytes[this.at] === LF && this.at < this.end) this.at++;
    this.line++;
  }

  /** The text up to the end of the line. The cursor stays. */
  peekLine(): string {
    let end = this.at;
    while (this.bytes[end] !== LF && this.bytes[end] !== CR) end++;
    return this.text(this.at, end);
  }

  /** The next field, without its quotes and the blanks around it; undefined if its quote does not close. */
  field(): string | undefined {
    this.skipBlanks();
    // Spreadsheets write ="007" to keep a cell as text.
    if (this.bytes[this.at] === EQUALS && this.bytes[this.at + 1] === QUOTE) this.at++;
    if (this.bytes[this.at] !== QUOTE) return this.unquoted().trim();
    const inside = this.quoted();
    return inside === undefined ? undefined : inside + this.unquoted().trimEnd();
  }

  /** The fields up to the end of the row; undefined if a quote does not close. */
  fields(): string[] | undefined {
    const fields: string[] = [];
    do {
      const field = this.field();
      if (field === undefined) return undefined;
      fields.push(field);
    } while (this.nextField());
    return fields;
  }

  private unquoted(): string {
    const { bytes, separator, at: start } = this;
    const other = separator === SPACE ? TAB : separator;
    let at = start;
    while (bytes[at] !== separator && bytes[at] !== other && bytes[at] !== LF && bytes[at] !== CR) at++;
    this.at = at;
    return at === start ? "" : this.text(start, at);
  }

  private quoted(): string | undefined {
    const { bytes } = this;
    const start = this.at + 1;
    for (let at = start, lines = 0; at < this.end; at++) {
      if (bytes[at] === LF || bytes[at] === CR && bytes[at + 1] !== LF) lines++;
      if (bytes[at] !== QUOTE || bytes[++at] === QUOTE) continue;
      this.at = at;
      this.line += lines;
      const text = this.text(start, at - 1).replaceAll('""', '"');
      return lines > 0 ? text.replace(/\r\n?/g, "\n") : text;
    }
    return undefined;
  }
}

/** The mark that starts a comment line. A spreadsheet's "#N/A" is no comment. */
export const COMMENT = /^\s*(#+(?!N\/A|NV\b|[A-Z/0]+[!?])|\/\/+|%+)/;
