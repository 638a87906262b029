import { rowRange, rowsWhere, takeRows } from "../../runtime/rows.ts";
import { type Numbers, table, typeOf, type Value } from "../../runtime/value.ts";
import type { Expression } from "../../syntax/tree.ts";
import { commonDimension, commonRow } from "../../types/agreement.ts";
import { Problem } from "../../types/problem.ts";
import { isScalar, quantity, type RecordType, tableOf, type Type } from "../../types/type.ts";
import { define } from "../define.ts";
import * as want from "../wants.ts";
import { columnsOf, columnType, identityOf, namesWritten } from "./keys.ts";
import { offsetsFrom, placeOf } from "./timeline.ts";

type Matches = (leftRow: number) => readonly number[];

function keyNames(left: RecordType, right: RecordType, written?: Expression, on?: Type): string[] {
  const shared = [...left.fields.keys()].filter((name) => right.fields.has(name));
  const names = written ? namesWritten(written, on) : shared.length === 1 ? shared : undefined;
  if (names?.length) return names;
  const hint = shared.length > 0
    ? `both have ${shared.join(", ")}: write on: .${shared[0]}`
    : "they share no column name";
  throw new Problem("`join` needs the column or columns to match on", { hint, deferred: on?.kind === "text" });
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

/** Rows match on equal keys; with a tolerance, on the nearest value of the last key among those. */
function matcher(left: Value[], right: Value[], rightRows: number, tolerance?: number): Matches {
  const exactly = (keys: Value[]): Value[] => tolerance === undefined ? keys : keys.slice(0, -1);
  const leftKey = identityOf(exactly(left)), groups = Map.groupBy(rowRange(0, rightRows), identityOf(exactly(right)));
  groups.delete(null);
  if (tolerance === undefined) return (row) => groups.get(leftKey(row)) ?? [];

  const origin = right.at(-1) as Numbers;
  const wanted = offsetsFrom(origin, left.at(-1) as Numbers), offered = offsetsFrom(origin, origin);
  const sorted = new Map([...groups].map(([key, all]) => {
    const rows = all.filter((row) => !Number.isNaN(offered[row])).sort((i, j) => offered[i] - offered[j]);
    return [key, { rows, places: rows.map((row) => offered[row]) }];
  }));
  return (row) => {
    const { rows = [], places = [] } = sorted.get(leftKey(row)) ?? {}, below = placeOf(places, wanted[row]);
    const gap = (place: number): number => Math.abs((places[place] ?? Infinity) - wanted[row]);
    const nearest = gap(below + 1) < gap(below) ? below + 1 : below;
    return gap(nearest) <= tolerance ? [rows[nearest]] : [];
  };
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
    on: want.anything.optional(),
    within: want.single(want.scalars()).optional().named(),
    keep: want.choice(["matched", "left"]).or("matched").named(),
  },
  type({ left, right, on, within }, rule): Type {
    const names = keyNames(left, right, rule.expression("on"), on);
    const keys = names.map((name) =>
      commonRow(columnType(left, name, "left"), columnType(right, name, "right"), "match")
    );
    const last = keys.at(-1)!, step = last.kind === "instant" ? quantity("s") : last;
    if (within && isScalar(step)) {
      commonDimension(step, within, "compare the key with the tolerance:", ["on", "within"]);
    } else if (within) throw new Problem("`within` needs the last key to be a number or an instant");
    return tableOf(merged(left.fields, right.fields, names));
  },
  run({ left, right, on, within, keep }, call): Value {
    const names = keyNames(left.type, right.type, call.expression("on"), on && typeOf(on));
    const matches = matcher(columnsOf(left, names), columnsOf(right, names), right.rows, within?.data[0]);
    const leftRows: number[] = [], rightRows: number[] = [];
    const unmatched = rowsWhere(left.rows, (row) => {
      if (row % 65536 === 0) call.monitor.progress(row, left.rows);
      const found = matches(row);
      for (const other of found.length === 0 && keep === "left" ? [-1] : found) {
        leftRows.push(row), rightRows.push(other);
      }
      return found.length === 0;
    }).length;
    if (unmatched > 0 && keep === "matched") {
      call.monitor.notice(
        `\`join\` found no match for ${unmatched} of ${left.rows} rows; keep: "left" would keep them`,
      );
    }
    const kept = takeRows(left, leftRows);
    return table(merged(kept.fields, takeRows(right, rightRows).fields, names), { origin: kept.origin });
  },
});
