// Works out from the top of a file how its table is laid out: separator, header, units row, first row of data.
import { InputError } from "../../errors.ts";
import { UNMONITORED } from "../../monitor.ts";
import { MAX_COLUMNS, quoted } from "../table/columns.ts";
import { isCommonUnit, isUnitsRow } from "../table/header.ts";
import { isMissingWord, isRefinable } from "../table/refine.ts";
import { COMMENT, FieldCursor, SPACE } from "./fields.ts";
import { isNumeral } from "./numerals.ts";
import type { TableOptions } from "../table/options.ts";

export interface Layout {
  separator: number;
  /** One for each column; "" where it has none. */
  headings: string[];
  /** The cells of a units row, if there is one. */
  units: string[];
  /** Where the data starts. */
  start: { at: number; line: number };
  /** The first rows of data. */
  sample: string[][];
  /** Lines above the header that are as wide as the table, and so might have been part of it. */
  doubtfulLines: number[];
}

/** A line that is not blank. */
interface Row {
  cells: string[];
  isComment: boolean;
  at: number;
  line: number;
}

interface Candidate {
  separator: number;
  rows: Row[];
  /** The commonest number of cells. */
  width: number;
  /** Where the rows end. */
  end: { at: number; line: number };
}

/** In order of preference. */
const SEPARATORS = [..."\t;,| "].map((character) => character.charCodeAt(0));
const SAMPLE_ROWS = 300;
const SAMPLE_CELLS = 3000;

/** `head` is whole lines from the start of the file. */
export function findLayout(head: Uint8Array, options: TableOptions): Layout {
  const top = new FieldCursor(SPACE, UNMONITORED).load(head, 0, head.length);
  while (top.line <= (options.skip ?? 0) && top.at < top.end) top.nextLine();
  const declared = top.at < top.end ? /^"?sep=(.)"?[,;\t]*$/i.exec(top.peekLine())?.[1] : undefined;
  if (declared) top.nextLine();
  const given = options.separator ?? declared;
  if (given !== undefined && !/^[\t -!#-/:-@[-`{-~]$/.test(given)) {
    throw new InputError(`${quoted(given)} cannot separate columns`, { hint: 'give one character, such as ";"' });
  }
  const separators = given ? [given.charCodeAt(0)] : SEPARATORS.filter((byte) => byte === 44 || head.includes(byte));
  const candidates = separators.map((separator) => split(top, separator));
  const scores = candidates.length > 1 ? candidates.map(score) : [0];
  let best = candidates[scores.indexOf(Math.max(...scores))];
  if (!given && isOneColumnOfDecimals(best, options)) best = split(top, SEPARATORS[1]);
  if (best.width > MAX_COLUMNS) throw new InputError(`it has ${best.width} columns, and the limit is ${MAX_COLUMNS}`);
  return placeHeader(best, options);
}

function split(top: FieldCursor, separator: number): Candidate {
  const cursor = new FieldCursor(separator, UNMONITORED).load(top.bytes, top.at, top.end);
  cursor.line = top.line;
  const rows: Row[] = [];
  const widths = new Map<number, number>();
  for (let count = 0, cellCount = 0; cursor.at < cursor.end; cursor.nextLine()) {
    if (count >= SAMPLE_ROWS || count >= 60 && cellCount > SAMPLE_CELLS) break;
    const { at, line } = cursor;
    const comment = COMMENT.exec(cursor.peekLine())?.[0] ?? "";
    cursor.at += comment.length;
    let cells = cursor.fields();
    if (cells === undefined || comment && cursor.line > line) {
      [cursor.at, cursor.line] = [at, line];
      cells = [cursor.peekLine()];
    }
    if (cells.every((cell) => cell === "")) continue;
    if (separator === SPACE) cells = joinUnits(cells);
    rows.push({ cells, isComment: comment !== "", at, line });
    if (comment) continue;
    // Later rows weigh a little more, since titles come first.
    widths.set(cells.length, (widths.get(cells.length) ?? 0) + (cells.some(isValue) ? 1 : 0.6) + count++ / 1000);
    cellCount += cells.length;
  }
  const width = [...widths].sort((a, b) => b[1] - a[1])[0]?.[0] ?? 0;
  return { separator, rows, width, end: { at: cursor.at, line: cursor.line } };
}

/** Where spaces separate, "t [s]" is still one heading. A row of nothing but units stays as it is. */
function joinUnits(cells: string[]): string[] {
  const isUnit = (cell = "") => /^(\[.*\]|\(.*\))$/.test(cell);
  if (isUnit(cells[0])) return cells;
  return cells.flatMap((cell, index) =>
    isUnit(cell) ? [] : isUnit(cells[index + 1]) ? `${cell} ${cells[index + 1]}` : cell
  );
}

function isValue(cell: string): boolean {
  return /^-?\d+(\.\d+)?$/.test(cell) || isNumeral(cell) || isRefinable(cell);
}

/** High where rows are equally wide and their cells are values. */
function score({ separator, rows, width }: Candidate): number {
  const body = rows.filter((row) => !row.isComment);
  const regular = body.filter((row) => row.cells.length === width);
  const cells = regular.slice(-10).flatMap((row) => row.cells.slice(0, 50)).filter((cell) => !isMissingWord(cell));
  const values = cells.filter(isValue).length / Math.max(cells.length, 1);
  const regularity = regular.length / Math.max(body.length, 1);
  // Spaces occur in dates and names, so they separate only where nothing else does.
  if (separator === SPACE) return width > 1 && values > 0.3 ? regularity + values - 0.6 : -1;
  return width > 1 ? regularity + values : values > 0.5 ? regularity + values - 0.7 : 0;
}

/** One heading over rows such as "1,5". */
function isOneColumnOfDecimals({ rows, separator }: Candidate, options: TableOptions): boolean {
  const [first, ...rest] = rows.filter((row) => !row.isComment);
  if (separator !== 44 || options.columns?.length === 2 || rest.length === 0) return false;
  if (options.decimal !== "," && (first.cells.length !== 1 || isValue(first.cells[0]))) return false;
  return rest.every(({ cells }) => /^-?\d+(,\d+(e[+-]?\d+)?)?$/i.test(cells.join(",")));
}

function filledWidth(cells: string[]): number {
  return cells.findLastIndex((cell) => cell !== "") + 1;
}

function placeHeader({ separator, rows, width, end }: Candidate, options: TableOptions): Layout {
  const body = rows.filter((row) => !row.isComment);
  const { header, units, firstData } = findHeader(rows, body, width, options);
  const data = body.filter((row) => header ? row.line > (units ?? header).line : row.line >= (firstData?.line ?? 0));
  const regular = data.filter((row) => row.cells.length === (header?.cells.length ?? width));
  const count = Math.max(filledWidth(header?.cells ?? []), ...regular.map((row) => filledWidth(row.cells)));
  if (count === 0 && !options.columns) throw new InputError("it holds no table");
  if (options.columns && count > 0 && options.columns.length !== count) {
    throw new InputError(`it has ${count} columns, but columns: names ${options.columns.length}`);
  }
  const own = Array.from({ length: count }, (_, index) => header?.cells[index] ?? "");
  const above = body.filter((row) => row.line < ((header ?? firstData)?.line ?? 0));
  return {
    separator,
    headings: options.columns ? [...options.columns] : own,
    units: options.columns ? [] : units?.cells ?? [],
    start: data[0] ?? end,
    sample: data.map((row) => row.cells),
    doubtfulLines: above.filter((row) => filledWidth(row.cells) >= count).map((row) => row.line),
  };
}

function findHeader(
  rows: Row[],
  body: Row[],
  width: number,
  options: TableOptions,
): { header?: Row; units?: Row; firstData?: Row } {
  const regular = body.filter((row) => row.cells.length === width);
  const later = regular.slice(regular.length >> 1).slice(-20);
  const valueColumns = Array.from({ length: width }, (_, column) => column).filter((column) => {
    const cells = later.map((row) => row.cells[column]).filter((cell) => !isMissingWord(cell));
    return cells.length > 0 && 2 * cells.filter(isValue).length >= cells.length;
  });
  const isMissing = (cell = "") => isMissingWord(cell) || options.missing?.includes(cell);
  const countValues = (row: Row) => valueColumns.filter((column) => isValue(row.cells[column] ?? "")).length;
  const countWords = (row: Row) => valueColumns.filter((c) => !isMissing(row.cells[c])).length - countValues(row);
  const isFull = (row: Row) => 2 * row.cells.filter((cell) => cell !== "").length > Math.min(width, 2 * width - 2);
  if (valueColumns.length === 0) return { header: options.columns ? undefined : regular.find(isFull) ?? body[0] };

  // A line such as "Exported,2024-03-01" is no data if a header follows it at once.
  const isHeader = (row: Row) => isFull(row) && countWords(row) > countValues(row) && countValues(row) * 4 < width;
  const isData = (row: Row) => countValues(row) > countWords(row) && (isFull(row) || countWords(row) === 0);
  const firstData = regular.find(isData) ?? later[0];
  const above = body.filter((row) => row.line < firstData.line);
  const [header, before] = above.filter(isHeader).reverse();
  const isUnits = (row?: Row) => row && countValues(row) === 0 && isUnitsRow(row.cells, options.isUnit ?? isCommonUnit);
  if (header && before && isUnits(header) && above[above.indexOf(header) - 1] === before) {
    if (filledWidth(before.cells) >= filledWidth(header.cells)) return { header: before, units: header };
  }
  const comments = rows.filter((row) => row.isComment && row.line < firstData.line).slice(-2).reverse();
  const commented = comments.filter((row) =>
    (row.cells.length === width || filledWidth(row.cells) === filledWidth(firstData.cells)) && isHeader(row)
  );
  if (header && commented[0] && isUnits(header) && !isUnits(commented[0])) {
    const hasUnits = commented[0].cells.some((cell) => /[\])]$/.test(cell));
    // "t,h" under a comment is a header, though both are units.
    if (hasUnits || header.cells.some((cell) => /[/[(]/.test(cell))) return { header: commented[0], units: header };
  }
  if (header) return { header, units: [above[above.indexOf(header) + 1]].find(isUnits) };

  if (commented.length === 2 && isUnits(commented[0])) return { header: commented[1], units: commented[0] };
  if (commented.length > 0 && width > 1) return { header: commented[0] };
  // Words over the data that are too few for it are a header with a fault, not a title.
  const last = above.at(-1);
  if (last && filledWidth(last.cells) > 1 && countValues(last) === 0 && !options.columns) return { header: last };
  const first = above.find((row) => isValue(row.cells[0]) && row.cells.length > 1) ?? firstData;
  // "t,1,2,3": channels that are only numbered.
  const isNumbered = countWords(first) > 0 && !isValue(first.cells[0]) &&
    first.cells.slice(1).every((c) => /^\d+$/.test(c));
  return isNumbered ? { header: first } : { firstData: first };
}
