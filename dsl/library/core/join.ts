import { MAX_ROWS } from "../../limits.ts";
import { concatenate, takeRows } from "../../runtime/rows.ts";
import { type Numbers, stepOf, table, typeOf, type Value } from "../../runtime/value.ts";
import type { Expression } from "../../syntax/tree.ts";
import { commonDimension, commonRow } from "../../types/agreement.ts";
import { Problem } from "../../types/problem.ts";
import { isScalar, quantity, type RecordType, tableOf, type Type } from "../../types/type.ts";
import { define } from "../define.ts";
import * as want from "../wants.ts";
import { columnType, lanesOf, namesWritten } from "./keys.ts";
import { runsOf, sortedRows } from "./order.ts";
import { offsetsFrom } from "./timeline.ts";

/** The rows that match left row i are `rows[starts[i]]` up to but without `rows[ends[i]]`. */
interface Matches {
  readonly rows: Int32Array;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

function keyNames(left: RecordType, right: RecordType, written?: Expression, on?: Type): string[] {
  const shared = [...left.fields.keys()].filter((name) => right.fields.has(name));
  const implied = shared.length === 1 ? shared : undefined;
  const names = written && on ? namesWritten(written, on) : implied;
  if (names?.length) return names;
  const hint = shared.length > 0
    ? `both have ${shared.join(", ")}: write on: .${shared[0]}`
    : "they share no column name";
  throw new Problem("`join` needs the column or columns to match on", { hint });
}

/** The left's columns, then the right's others; one whose name is taken gets `_2`. */
function merged<T>(left: ReadonlyMap<string, T>, right: ReadonlyMap<string, T>, keys: string[]): Map<string, T> {
  const columns = new Map(left);
  for (const [name, column] of right) {
    let free = name;
    while (columns.has(free) || free !== name && right.has(free)) free += "_2";
    if (!keys.includes(name)) columns.set(free, column);
  }
  return columns;
}

/**
 * Rows match on equal keys; with a tolerance, on the nearest value of the last key among those. Each key holds the right
 * table's rows and then the left's, so that one sort brings matching rows together. A missing key matches nothing.
 */
function match(keys: Value[], rightRows: number, tolerance?: number): Matches {
  const total = keys[0].rows, last = keys.at(-1) as Numbers;
  const exact = (tolerance === undefined ? keys : keys.slice(0, -1)).flatMap(lanesOf);
  const places = tolerance === undefined ? undefined : offsetsFrom(last, last);
  const rows = sortedRows(places ? [...exact, places] : exact, total), runs = runsOf(exact, rows);
  const starts = new Int32Array(total - rightRows), ends = new Int32Array(total - rightRows);
  const isRight = (i: number): boolean => rows[i] < rightRows;

  function pair(i: number, from: number, to: number): void {
    starts[rows[i] - rightRows] = from;
    ends[rows[i] - rightRows] = to;
  }

  function matchAll(start: number, end: number): void {
    let firstLeft = start;
    while (firstLeft < end && isRight(firstLeft)) firstLeft++;
    for (let i = firstLeft; i < end; i++) pair(i, start, firstLeft);
  }

  function matchNearest(start: number, end: number, places: Float64Array): void {
    const gap = (i: number, j: number): number =>
      j < start || j >= end ? Infinity : Math.abs(places[rows[i]] - places[rows[j]]);
    for (let i = start, below = start - 1, above = start; i < end; i++) {
      if (isRight(i)) {
        below = i;
        continue;
      }
      while (above < end && (above < i || !isRight(above))) above++;
      const nearest = gap(i, above) < gap(i, below) ? above : below;
      // A gap that equals the tolerance must not be lost to the rounding of the keys.
      if (nearest < start || !(gap(i, nearest) <= tolerance! + Number.EPSILON * Math.abs(places[rows[i]]))) continue;
      pair(i, nearest, nearest + 1);
    }
  }

  for (let run = 1; run < runs.length; run++) {
    const start = runs[run - 1], end = runs[run];
    if (exact.some((lane) => Number.isNaN(lane[rows[start]]))) continue;
    if (places) matchNearest(start, end, places);
    else matchAll(start, end);
  }
  return { rows, starts, ends };
}

/** For each row of the result, its row in each table; −1 where the right has none. */
function pairsOf({ rows, starts, ends }: Matches, keepUnmatched: boolean): [left: Int32Array, right: Int32Array] {
  const count = starts.reduce((sum, start, row) => sum + (ends[row] - start || Number(keepUnmatched)), 0);
  if (count > MAX_ROWS) throw new Problem(`this would make ${count} rows, and ${MAX_ROWS} is the most`);
  const left = new Int32Array(count), right = new Int32Array(count).fill(-1);
  for (let row = 0, out = 0; row < starts.length; row++) {
    if (keepUnmatched && starts[row] === ends[row]) left[out++] = row;
    for (let i = starts[row]; i < ends[row]; i++) {
      left[out] = row;
      right[out++] = rows[i];
    }
  }
  return [left, right];
}

export const join = define({
  name: "join",
  doc: "The rows of two tables side by side, where their keys match.\n\n" +
    "`on` names one column or several; it can be left out if the tables share just one. With `within`, the last key " +
    'matches its nearest value, as times from two clocks need. `keep: "left"` keeps the first table\'s unmatched rows, ' +
    "with the other's columns missing. A column of the second table whose name is taken gets `_2`.",
  example: "let a = table(t: [0, 1, 2] s, x: [1, 2, 3] m)\nlet b = table(t: [0.01, 2.02] s, y: [7, 9] m)\n" +
    'join(a, b, on: .t, within: 0.1 s, keep: "left")',
  params: {
    left: want.anyTable,
    right: want.anyTable,
    on: want.anything.describedAs("a column, or a list of columns").optional(),
    within: want.single(want.scalars()).optional().named(),
    keep: want.choice(["matched", "left"]).or("matched").named(),
  },
  keys: "on",
  type({ left, right, on, within }, rule): Type {
    const names = keyNames(left, right, rule.expression("on"), on);
    const keys = names.map((name) =>
      commonRow(columnType(left, name, "left"), columnType(right, name, "right"), "match")
    );
    const last = keys.at(-1)!;
    const step = last.kind === "instant" ? quantity("s") : last;
    if (within) {
      if (!isScalar(step)) throw new Problem("`within` needs the last key to be a number or an instant");
      commonDimension(step, within, "compare the key with the tolerance:", ["on", "within"]);
    }
    return tableOf(merged(left.fields, right.fields, names));
  },
  run({ left, right, on, within, keep }, call): Value {
    const names = keyNames(left.type, right.type, call.expression("on"), on && typeOf(on));
    const keys = names.map((name) => {
      const [a, b] = [right, left].map(({ fields }) => fields.get(name)!);
      return concatenate([a, b], commonRow(a.type, b.type, "match"));
    });
    const matches = match(keys, right.rows, within && stepOf(within));
    const [leftRows, rightRows] = pairsOf(matches, keep === "left");
    const unmatched = matches.starts.reduce((count, start, row) => count + Number(start === matches.ends[row]), 0);
    if (unmatched > 0 && keep === "matched") {
      call.monitor.notice(
        `\`join\` found no match for ${unmatched} of ${left.rows} rows; keep: "left" would keep them`,
      );
    }
    const kept = takeRows(left, leftRows);
    return table(merged(kept.fields, takeRows(right, rightRows).fields, names), { origin: kept.origin });
  },
});
