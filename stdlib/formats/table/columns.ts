// A table as files hold it, before anything knows what its units mean.
import { InputError } from "../../errors.ts";
import type { TimeScale } from "../../time/scales.ts";

export interface NumberColumn {
  kind: "number";
  name: string;
  /** Such as "m/s^2". */
  unit?: string;
  /** NaN is missing. */
  values: Float64Array;
  /** For numbers that no double holds, such as 19-digit stamps: what each lacks of the number in the file. */
  remainders?: Float64Array;
  /** The values come from a change of unit, so their last bit is noise that a writer need not print. */
  isConverted?: boolean;
}

export interface TextColumn {
  kind: "text";
  name: string;
  /** "" is missing. */
  values: readonly string[];
}

export interface BooleanColumn {
  kind: "boolean";
  name: string;
  /** 1, 0, or NaN for missing. */
  values: Float64Array;
}

export interface InstantColumn {
  kind: "instant";
  name: string;
  scale: TimeScale;
  /** Seconds and nanoseconds side by side. */
  values: Float64Array;
}

export type Column = NumberColumn | TextColumn | BooleanColumn | InstantColumn;

export interface FileTable {
  rows: number;
  columns: Column[];
  /** The line of the file, from 1, on which a row starts, if the file has lines. */
  lineOf?: (row: number) => number;
}

/** Limits on what a file may hold, far above real use. */
export const MAX_COLUMNS = 10_000;
export const MAX_CELLS = 1_000_000_000;
export const MAX_TEXT_CELLS = 50_000_000;
export const MAX_ROW_BYTES = 16 * 2 ** 20;

/** A text short enough for a message, in quotes. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

/** What a file with more than one table's worth of structure holds. */
export type FileValue =
  | { kind: "table"; table: FileTable }
  | { kind: "record"; fields: Map<string, FileValue> }
  /** A lone value, as a column of one row. */
  | { kind: "single"; column: Column }
  | { kind: "series"; column: Column }
  /** Numbers with two or more dimensions. The last index runs fastest. */
  | { kind: "array"; shape: number[]; values: Float64Array };

/** Records inside one another. */
export const MAX_DEPTH = 32;

/** An error in a row, and in a column if one is to blame. */
export function rowError(error: InputError, row: number, line?: number, column?: string): InputError {
  const place = `row ${row}${line ? ` (line ${line})` : ""}${column === undefined ? "" : `, column ${quoted(column)}`}`;
  return new InputError(`${place}: ${error.message}`, { hint: error.hint });
}

/** Runs `build`, and names the column and the row in an error that gives its row. */
export function inColumn<T>(name: string, lineOf: FileTable["lineOf"], build: () => T): T {
  try {
    return build();
  } catch (error) {
    if (!(error instanceof InputError) || error.row === undefined) throw error;
    throw rowError(error, error.row, lineOf?.(error.row), name);
  }
}

/** Turns whatever a library throws at a damaged file into a message. */
export async function unlessDamaged<T>(format: string, read: () => T | Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof InputError) throw error;
    const isTelling = error instanceof Error && !(error instanceof TypeError || error instanceof RangeError);
    const cause = isTelling ? ` (${error.message.split("\n")[0].slice(0, 200)})` : "";
    throw new InputError(`it is damaged, or a kind of ${format} file that cannot be read${cause}`);
  }
}
