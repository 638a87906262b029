// Tells a header from titles above it, a units row below it, and data.
import { isCommonUnit, isUnitsRow } from "../table/header.ts";
import type { TableOptions } from "../table/options.ts";
import { isMissingWord, isRefinable } from "../table/refine.ts";
import { isNumeral } from "./numerals.ts";

/** A line that is not blank. */
export interface Row {
  cells: string[];
  isComment: boolean;
  at: number;
  line: number;
}

/** A header, perhaps with a units row; or else the first row of data. */
export interface Top {
  header?: Row;
  units?: Row;
  firstData?: Row;
}

export function isValue(cell: string): boolean {
  return /^-?\d+(\.\d+)?$/.test(cell) || isNumeral(cell) || isRefinable(cell);
}

/** Without the empty cells at its end. */
export function filledWidth(row: Row | undefined): number {
  return (row?.cells ?? []).findLastIndex((cell) => cell !== "") + 1;
}

function hasUnits({ cells }: Row): boolean {
  return cells.some((cell) => /[\])]$/.test(cell));
}

/** Judges a row by what it has in the columns that further down hold values. */
class Judge {
  readonly valueColumns: number[];

  constructor(later: Row[], readonly width: number, private readonly options: TableOptions) {
    this.valueColumns = Array.from({ length: width }, (_, column) => column).filter((column) => {
      const cells = later.map((row) => row.cells[column]).filter((cell) => !isMissingWord(cell));
      return cells.length > 0 && 2 * cells.filter(isValue).length >= cells.length;
    });
  }

  values(row: Row): number {
    return this.valueColumns.filter((column) => isValue(row.cells[column] ?? "")).length;
  }

  words(row: Row): number {
    const isWord = (cell = "") => !isMissingWord(cell) && !this.options.missing?.includes(cell) && !isValue(cell);
    return this.valueColumns.filter((column) => isWord(row.cells[column])).length;
  }

  isFull(row: Row): boolean {
    return 2 * row.cells.filter((cell) => cell !== "").length > this.width;
  }

  isHeader(row: Row): boolean {
    return this.isFull(row) && this.words(row) > this.values(row) && 4 * this.values(row) < this.width;
  }

  isData(row: Row): boolean {
    return this.values(row) > this.words(row) && (this.isFull(row) || this.words(row) === 0);
  }

  isUnits(row: Row | undefined): boolean {
    return row !== undefined && this.values(row) === 0 && isUnitsRow(row.cells, this.options.isUnit ?? isCommonUnit);
  }
}

/** `width` is the commonest number of cells in a row. */
export function findHeader(rows: Row[], width: number, options: TableOptions): Top {
  const body = rows.filter((row) => !row.isComment), regular = body.filter((row) => row.cells.length === width);
  const later = regular.slice(regular.length >> 1).slice(-20), judge = new Judge(later, width, options);
  if (judge.valueColumns.length === 0) {
    return { header: options.columns ? undefined : regular.find((row) => judge.isFull(row)) ?? body[0] };
  }
  const firstData = regular.find((row) => judge.isData(row)) ?? later[0];
  const above = body.filter((row) => row.line < firstData.line);
  const comments = rows.filter((row) => row.isComment && row.line < firstData.line).slice(-2).filter((row) =>
    (row.cells.length === width || filledWidth(row) === filledWidth(firstData)) && judge.isHeader(row)
  );
  return plainHeader(above, comments.at(-1), judge) ?? commentedHeader(comments, judge) ??
    oddHeader(above, firstData, judge, options);
}

/** The last row of words above the data, unless that belongs to the one before it. */
function plainHeader(above: Row[], comment: Row | undefined, judge: Judge): Top | undefined {
  const index = above.findLastIndex((row) => judge.isHeader(row));
  if (index < 0) return undefined;
  const [before, last, after] = [above[index - 1], above[index], above[index + 1]];
  if (before && judge.isHeader(before) && filledWidth(before) >= filledWidth(last)) {
    if (judge.isUnits(last)) return { header: before, units: last };
    // "ERR,ERR", or words under headings with units, are a bad first row of data.
    const isBadData = new Set(last.cells).size === 1 || hasUnits(before) && !hasUnits(last);
    if (isBadData && before.line + 1 === last.line && filledWidth(before) === filledWidth(last)) {
      return { header: before };
    }
  }
  // Under a comment, "h,m" is a header although both are units; "s,m/s" is not.
  const isPlainlyUnits = comment && (hasUnits(comment) || last.cells.some((cell) => /[/[(]/.test(cell)));
  if (isPlainlyUnits && judge.isUnits(last) && !judge.isUnits(comment)) return { header: comment, units: last };
  return { header: last, units: judge.isUnits(after) ? after : undefined };
}

function commentedHeader(comments: Row[], judge: Judge): Top | undefined {
  if (comments.length === 2 && judge.isUnits(comments[1])) return { header: comments[0], units: comments[1] };
  return comments.length > 0 && judge.width > 1 ? { header: comments.at(-1) } : undefined;
}

function oddHeader(above: Row[], firstData: Row, judge: Judge, options: TableOptions): Top {
  // Words over the data that are too few for it are a header with a fault, not a title.
  const last = above.at(-1);
  if (last && filledWidth(last) > 1 && judge.values(last) === 0 && !options.columns) return { header: last };
  const first = above.find((row) => isValue(row.cells[0]) && row.cells.length > 1) ?? firstData;
  // "t,1,2,3": channels that are only numbered.
  const [lead, ...others] = first.cells;
  const isNumbered = judge.words(first) > 0 && !isValue(lead) && others.every((cell) => /^\d+$/.test(cell));
  return isNumbered ? { header: first } : { firstData: first };
}
