// Works out from the top of a file how its table is laid out: separator, header, units row, first row of data.
import { InputError } from "../../errors.ts";
import { UNMONITORED } from "../../monitor.ts";
import { MAX_COLUMNS, quoted } from "../table/columns.ts";
import { isMissingWord } from "../table/refine.ts";
import { COMMENT, FieldCursor, SPACE } from "./fields.ts";
import { filledWidth, findHeader, isValue, type Row } from "./find-header.ts";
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

/** High where rows are equally wide and their cells are values. */
function score({ separator, rows, width }: Candidate): number {
  const body = rows.filter((row) => !row.isComment);
  const regular = body.filter((row) => row.cells.length === width);
  const cells = regular.slice(regular.length > 1 ? 1 : 0).slice(-10).flatMap((row) => row.cells.slice(0, 50)).filter((
    cell,
  ) => !isMissingWord(cell));
  const values = cells.filter(isValue).length / Math.max(cells.length, 1);
  const regularity = regular.length / Math.max(body.length, 1);
  // Spaces occur in dates and names, so they separate only where nothing else does.
  if (separator === SPACE) return width > 1 && values > 0.3 ? regularity + values - 0.6 : -1;
  // Cut at its commas, "1,5 2,5" has the cell "5 2".
  const joinsNumbers = cells.some((cell) => /^\d+ +-?\d+$/.test(cell) && !isValue(cell));
  return width > 1 ? regularity + values - Number(joinsNumbers) / 2 : values > 0.5 ? regularity + values - 0.7 : 0;
}

/** One heading over rows such as "1,5". */
function isOneColumnOfDecimals({ rows, separator }: Candidate, options: TableOptions): boolean {
  const [first, ...rest] = rows.filter((row) => !row.isComment);
  if (separator !== 44 || options.columns?.length === 2 || rest.length === 0) return false;
  if (options.decimal !== "," && (first.cells.length !== 1 || isValue(first.cells[0]))) return false;
  return rest.every(({ cells }) => /^-?\d+(,\d+(e[+-]?\d+)?)?$/i.test(cells.join(",")));
}

function placeHeader({ separator, rows, width, end }: Candidate, options: TableOptions): Layout {
  const body = rows.filter((row) => !row.isComment);
  const { header, units, firstData } = findHeader(rows, width, options);
  const below = rows.filter((row) => header ? row.line > (units ?? header).line : row.line >= (firstData?.line ?? 0));
  const data = below.filter((row) => !row.isComment);
  const regular = data.filter((row) => row.cells.length === (header?.cells.length ?? width));
  const count = Math.max(filledWidth(header), ...regular.map(filledWidth));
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
    start: below[0] ?? end,
    sample: data.map((row) => row.cells),
    doubtfulLines: above.filter((row) => filledWidth(row) >= count).map((row) => row.line),
  };
}
