// A table, a series or a matrix as rows of text, ready to be laid out in HTML or in a terminal.
import { type FlatColumn, flatten } from "../../dsl/runtime/flatten.ts";
import {
  counted,
  formatElements,
  formatScalar,
  formatValue,
  frameSuffix,
  MISSING,
  resolutionOf,
} from "../../dsl/runtime/format.ts";
import { takeRows } from "../../dsl/runtime/rows.ts";
import type { Numbers, Value } from "../../dsl/runtime/value.ts";
import { isScalar, type QuantityType, unitOf } from "../../dsl/types/type.ts";

export interface SheetColumn {
  /** The field that it is a part of, with its frame: "pos in lot". */
  group: string;
  name: string;
  unit: string;
  isNumeric: boolean;
  cells: string[];
}

export interface Sheet {
  columns: SheetColumn[];
  /** What each row is called; `GAP` where rows are left out. */
  index: string[];
  caption: string;
}

export const GAP = "…";
const MOST_ROWS = 24;
const [FIRST_ROWS, LAST_ROWS] = [6, 4];
const MOST_COLUMNS = 60;
const LONGEST_CELL = 100;

/** Only the rows that show are taken apart, so a long table displays as fast as a short one. */
export function sheetOf(series: Value): Sheet {
  const { rows, type } = series, isCut = rows > MOST_ROWS;
  const shown = Array.from(
    { length: isCut ? FIRST_ROWS + LAST_ROWS : rows },
    (_, row) => !isCut || row < FIRST_ROWS ? row : rows - FIRST_ROWS - LAST_ROWS + row,
  );
  const withGap = (cells: string[]) => isCut ? cells.toSpliced(FIRST_ROWS, 0, GAP) : cells;
  const flat = flatten(takeRows(series, shown));
  const columns = flat.slice(0, MOST_COLUMNS).map(sheetColumn).map((column) => ({
    ...column,
    cells: withGap(column.cells),
  }));
  const extras = series.kind === "fields" ? [...series.extras?.keys() ?? []] : [];
  const caption = [
    `${type.kind === "table" && type.role?.name ? `${type.role.name}, ` : ""}${counted(rows, "row")}`,
    flat.length > MOST_COLUMNS && `${counted(flat.length - MOST_COLUMNS, "more column")}`,
    extras.length > 0 && `also ${extras.map((name) => `.${name}`).join(", ")}`,
  ];
  return { columns, index: withGap(shown.map(String)), caption: caption.filter(Boolean).join("; ") };
}

function sheetColumn({ path, value, whole }: FlatColumn): SheetColumn {
  const isAngular = whole?.type.kind === "point" && whole.type.form?.name === "geodetic" &&
    whole.type.frame?.name === "ecef";
  const group = (path.slice(0, -1).join(".") + (whole && !isAngular ? frameSuffix(whole.type) : "")).trim();
  const heading = { group, name: path.at(-1) ?? "" };
  if (value.kind === "numbers" && isScalar(value.type)) {
    const cells = numberCells(value as Numbers<QuantityType>, path.at(-2) === "sigma" ? undefined : whole);
    return { ...heading, unit: unitOf(value.type)?.text ?? "", isNumeric: true, cells };
  }
  const cells = Array.from({ length: value.rows }, (_, row) => {
    const text = formatValue(value, row).replace(
      /\p{Cc}/gu,
      (control) => JSON.stringify(control).slice(1, -1).replace(/\p{Cc}/u, "\ufffd"),
    );
    return text.length > LONGEST_CELL ? text.slice(0, LONGEST_CELL) + GAP : text;
  });
  return { ...heading, unit: "", isNumeric: false, cells };
}

/** Seven digits of the largest, more where it takes more to tell the rows apart, and millimetres of a position. */
function numberCells(column: Numbers<QuantityType>, whole: Numbers | undefined): string[] {
  const finest = resolutionOf(column.type, whole);
  const exact = Array.from(column.data, (_, row) => formatScalar(column, row, 13, finest));
  const values = exact.map(Number).filter(Number.isFinite);
  const largest = Math.max(0, ...values.map(Math.abs)), spread = Math.max(...values) - Math.min(...values);
  if (column.low && largest > 1e6 || largest === 0) return alignedDecimals(exact);
  const smallest = Math.min(...values.map(Math.abs).filter((size) => size > 0));
  const wanted = Math.min(
    largest * 1e-7,
    spread > 0 ? spread * 1e-5 : largest * 1e-9,
    whole?.type.kind === "point" ? finest * 100 : Infinity,
  );
  if (largest < 1e-4 || largest >= 1e15) {
    return exact.map((cell) =>
      Number.isFinite(Number(cell)) && cell !== "0" ? Number(cell).toExponential(5).replace("e+", "e") : cell
    );
  }
  // Values that span many decades, such as an Allan deviation's, each keep their own digits.
  if (smallest < wanted * 100 && !whole) return Array.from(column.data, (_, row) => formatScalar(column, row, 7));
  return alignedDecimals(Array.from(column.data, (_, row) => formatScalar(column, row, 13, Math.max(wanted, finest))));
}

/** The same number of decimals in every cell, so that the points line up. */
function alignedDecimals(cells: string[]): string[] {
  const decimalsOf = (cell: string) => {
    const [, fraction = "", power = "0"] = /^-?\d+(?:\.(\d+))?(?:e(-\d+))?$/.exec(cell) ?? [];
    return fraction.length - Number(power);
  };
  const decimals = Math.min(Math.max(0, ...cells.map(decimalsOf)), 20);
  return cells.map((cell) => {
    if (cell === MISSING || decimals === 0 || !Number.isFinite(Number(cell))) return cell;
    return cell.includes("e")
      ? Number(cell).toFixed(decimals)
      : (cell.includes(".") ? cell : `${cell}.`) + "0".repeat(Math.max(decimals - decimalsOf(cell), 0));
  });
}

export function matrixSheet(matrix: Numbers<QuantityType>): Sheet {
  const elements = formatElements(matrix), [height, width] = matrix.type.shape;
  const index = Array.from({ length: Math.min(height, MOST_COLUMNS) }, () => "");
  const columns = Array.from({ length: Math.min(width, MOST_COLUMNS) }, (_, column) => {
    const cells = index.map((_, row) => elements[row * width + column]);
    return { group: "", name: "", unit: "", isNumeric: true, cells };
  });
  const unit = unitOf(matrix.type)?.text;
  return { columns, index, caption: `${height}×${width} matrix${unit ? ` (${unit})` : ""}${frameSuffix(matrix.type)}` };
}

/** Neighbouring columns of one group. */
export function groupsOf(columns: SheetColumn[]): { group: string; start: number; count: number }[] {
  const groups: { group: string; start: number; count: number }[] = [];
  for (const [start, { group }] of columns.entries()) {
    if (groups.at(-1)?.group === group) groups.at(-1)!.count++;
    else groups.push({ group, start, count: 1 });
  }
  return groups;
}
