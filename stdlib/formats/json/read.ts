import { InputError } from "../../errors.ts";
import { type Monitor, UNMONITORED } from "../../monitor.ts";
import { type FileValue, MAX_DEPTH } from "../table/columns.ts";
import { type Cells, cellsByKey, columnOfCells, isObject, tableOfCells } from "../table/from-cells.ts";
import { type Heading, parseHeadings } from "../table/header.ts";
import type { TableOptions } from "../table/options.ts";

const STRING = String.raw`"[^"\\\n]*(?:\\.[^"\\\n]*)*"`;
/** Marks an integer too long for a double on its way through JSON.parse. */
const WIDE = "\u0000wide ";

/**
 * Reads JSON or JSON Lines. A list of records, a list of rows, and a record of equally long lists are tables, as are
 * pandas' "split" and "columns" layouts. Anything else keeps its structure. Keys may give units, as CSV headers do.
 */
export function readJson(text: string, options: TableOptions = {}, monitor: Monitor = UNMONITORED): FileValue {
  checkNesting(text);
  return valueOf(parse(text), { name: "value" }, options, monitor);
}

function checkNesting(text: string): void {
  let depth = 0;
  for (let at = 0, inString = false; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 34) inString = !inString;
    else if (inString) at += Number(code === 92);
    else if ((code | 32) === 125) depth--;
    else if ((code | 32) === 123 && ++depth > MAX_DEPTH) {
      throw new InputError(`it nests more than ${MAX_DEPTH} levels deep, which is the limit`);
    }
  }
}

/** Python writes NaN and Infinity, and people leave comments and trailing commas. Line numbers stay. */
function tidy(text: string): string {
  const oddities = String.raw`(?<![\w.+-])-?\d{16,}(?![\d.eE])|-?NaN|-?Infinity|//[^\n]*|,(?=\s{0,200}[\]}])`;
  return text.replace(new RegExp(`${STRING}?|${oddities}`, "g"), (token) => {
    if (token[0] === '"') return token;
    if (/^-?\d/.test(token)) return JSON.stringify(WIDE + token);
    return token.endsWith("NaN") ? "null" : token.endsWith("y") ? token.replace("Infinity", "1e999") : "";
  });
}

function parse(written: string): unknown {
  const text = tidy(written);
  const widen = (_: string, value: unknown) =>
    typeof value === "string" && /^.wide -?\d{1,400}$/.test(value) && value.startsWith(WIDE)
      ? BigInt(value.slice(WIDE.length))
      : value;
  const reviver = text.includes("u0000wide") ? widen : undefined;
  const attempt = (part: string, firstLine: number) => {
    try {
      return JSON.parse(part, reviver);
    } catch (error) {
      const { message } = error as SyntaxError;
      const line = Number(/\(line (\d+)/.exec(message)?.[1] ?? (part.includes("\n") ? NaN : 1)) + firstLine - 1;
      const cause = message.replace(/ (in|after) JSON at position.*| is not valid JSON/s, "").replace(/\s+/g, " ");
      throw new InputError(`${line ? `line ${line}: ` : ""}this is not valid JSON: ${cause}`);
    }
  };
  if (!/^\s*(\{[^\r\n]*\}|\[[^\r\n]*\])[ \t]*[\r\n]\s*[{[]/.test(text)) return attempt(text, 1);
  return text.split(/\r\n?|\n/).flatMap((line, index) => line.trim() ? [attempt(line, index + 1)] : []);
}

function valueOf(value: unknown, heading: Heading, options: TableOptions, monitor: Monitor): FileValue {
  const columns = asColumns(value);
  if (columns) return { kind: "table", table: tableOfCells(columns[0][1].length, columns, options, monitor) };
  if (Array.isArray(value)) return { kind: "series", column: columnOfCells(heading, value, options) };
  if (!isObject(value)) return { kind: "single", column: columnOfCells(heading, [value], options) };
  const headings = parseHeadings(Object.keys(value), [], options.isUnit ?? (() => true), monitor);
  const fields = Object.values(value).map((field, index) => valueOf(field, headings[index], options, monitor));
  return { kind: "record", fields: new Map(fields.map((field, index) => [headings[index].name, field])) };
}

/** The columns of a value that is laid out as a table. */
function asColumns(value: unknown): [string, Cells][] | undefined {
  if (Array.isArray(value)) {
    if (value.every(Array.isArray)) return listedRows(value);
    const columns = value.every(isObject) ? [...cellsByKey(value)] : [];
    return columns.length > 0 ? columns : undefined;
  }
  if (!isObject(value) || Object.keys(value).length === 0) return undefined;
  const { columns, data } = value;
  if (Array.isArray(columns) && Array.isArray(data) && data.every(Array.isArray)) {
    return listedRows([columns.map(String), ...data]);
  }
  const isIndexed = (field: unknown) =>
    isObject(field) && "0" in field && Object.keys(field).every((key, row) => key === String(row));
  const lists = Object.entries(value).map(([key, field]) =>
    [key, isIndexed(field) ? Object.values(field!) : field] as const
  );
  const length = Array.isArray(lists[0][1]) ? lists[0][1].length : NaN;
  const isColumn = (field: unknown) => Array.isArray(field) && field.length === length && !field.some(isObject);
  return lists.every(([, field]) => isColumn(field)) ? lists as [string, Cells][] : undefined;
}

function listedRows(rows: unknown[][]): [string, Cells][] | undefined {
  const width = rows[0]?.length ?? 0;
  if (width === 0) return undefined;
  const ragged = rows.findIndex((row) => row.length !== width);
  if (ragged >= 0) throw new InputError(`list ${ragged} has ${rows[ragged].length} values, but the first has ${width}`);
  const hasHeader = rows[0].every((cell) => typeof cell === "string");
  const data = rows.slice(Number(hasHeader));
  return rows[0].map((cell, index) => [hasHeader ? String(cell) : "", data.map((row) => row[index])]);
}
