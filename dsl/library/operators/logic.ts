import { commonRows, concatenate, listToSeries, spread, takeRows } from "../../runtime/rows.ts";
import type { Value } from "../../runtime/value.ts";
import { eitherRow, listRow } from "../../types/agreement.ts";
import { describe } from "../../types/describe.ts";
import { Problem } from "../../types/problem.ts";
import { BOOLEAN, isScalar, NOTHING, rowOf, seriesOf, type Type } from "../../types/type.ts";
import { type Definition, operator } from "../define.ts";
import * as want from "../wants.ts";

/** With a missing side the answer is missing, unless the other side settles it. */
function connective(name: string, settles: 0 | 1): Definition {
  return operator({
    name,
    params: { left: want.booleans, right: want.booleans },
    type: BOOLEAN,
    run({ left, right }): Float64Array {
      const rows = commonRows([left, right]), other = spread(right, rows).data;
      // Two sides that do not settle it are equal, or one is NaN, so their mean is the answer.
      return spread(left, rows).data.map((x, row) =>
        x === settles || other[row] === settles ? settles : (x + other[row]) / 2
      );
    },
  });
}

export const LOGIC: Readonly<Record<string, Definition>> = { and: connective("and", 0), or: connective("or", 1) };

export const NOT = operator({
  name: "not",
  params: { operand: want.booleans },
  type: BOOLEAN,
  run: ({ operand }) => operand.data.map((x) => 1 - x),
});

/** `if` on a series of conditions: each row takes its own branch. */
export const CHOOSE = operator({
  name: "if",
  params: { condition: want.booleans, then: want.rows, otherwise: want.rows },
  type: ({ then, otherwise }) => eitherRow(then, otherwise, "choose between", ["then", "otherwise"]),
  run({ condition, then, otherwise }, { type }): Value {
    if (!condition.type.series && Number.isNaN(condition.data[0])) {
      throw new Problem("the condition is missing", { labels: { condition: "" }, hint: "ask is_missing(…) first" });
    }
    const rows = commonRows([condition, then, otherwise]), flags = spread(condition, rows).data;
    // Row numbers in the two branches laid end to end; -1 gives a missing row.
    const picks = new Int32Array(rows).map((_, row) => {
      const holds = flags[row];
      if (Number.isNaN(holds)) return -1;
      if (holds) return then.type.series ? row : 0;
      return then.rows + (otherwise.type.series ? row : 0);
    });
    return takeRows(concatenate([then, otherwise], rowOf(type)), picks);
  },
});

export const ASSERTABLE = operator({
  name: "assert",
  params: { condition: want.booleans },
  type: NOTHING,
  run: ({ condition }) => condition,
});

/** What `for` goes through: the rows of a series or a table, or the items of a list. */
export const ITERABLE = operator({
  name: "for",
  params: { items: want.anything },
  type({ items }): Type {
    if (items.kind === "list") return items;
    const row = items.sketch && isScalar(items) ? rowOf(items) : listRow(items);
    if (row) return seriesOf(row);
    if (items.series) return items;
    const hint = items.kind === "quantity" ? "to count, write for i in range(n)" : undefined;
    throw new Problem(`\`for\` goes through a list, a series or a table, not ${describe(items)}`, { hint });
  },
  run: ({ items }) => items.kind === "list" ? items : listToSeries(items),
});
