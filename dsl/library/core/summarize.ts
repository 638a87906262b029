import { rowRange, stack, takeRows } from "../../runtime/rows.ts";
import { type Table, table as tableValue, typeOf, type Value } from "../../runtime/value.ts";
import type { Expression } from "../../syntax/tree.ts";
import { Problem } from "../../types/problem.ts";
import { general, isRecord, mapFields, type RecordType, seriesOf, tableOf, type Type } from "../../types/type.ts";
import { define } from "../define.ts";
import * as want from "../wants.ts";
import { columnType, groupRows, lanesOf, namesWritten } from "./keys.ts";
import { SAMPLE } from "./tables.ts";

/** The columns that `by` names, else its own fields, else itself under the name `group`. */
function keyTypes(table: RecordType, by: Type, written: Expression): ReadonlyMap<string, Type> {
  const names = namesWritten(written, by);
  if (names) return new Map(names.map((name) => [name, columnType(table, name, "by")]));
  return isRecord(by) ? by.fields : new Map([["group", by]]);
}

/** The values that go with `keyTypes`. */
function keyValues(table: Table, by: Value, written: Expression): ReadonlyMap<string, Value> {
  const names = namesWritten(written, typeOf(by));
  if (names) return new Map(names.map((name) => [name, table.fields.get(name)!]));
  return by.kind === "fields" ? by.fields : new Map([["group", by]]);
}

export const summarize = define({
  name: "summarize",
  doc: "One row for each value of `by`, or one in all, with columns worked out from that group's rows.\n\n" +
    "`by` is a column, a list of columns, or a record of keys such as `{ minute: floor(.t, 1 min) }`. Groups come in " +
    "the order in which they first appear.",
  example: `${SAMPLE}log |> summarize(by: .gear, rows: count(.v), speed: mean(.v))`,
  params: {
    table: want.anyTable,
    by: want.anything.describedAs("a column, a list of columns, or a record of keys").optional().named(),
  },
  rest: "columns",
  keys: "by",
  type({ table, by }, { rest, expression }): Type {
    const keys = by && keyTypes(table, by, expression("by")!);
    const summaries = rest.map(({ name, type }): [string, Type] => {
      if (keys?.has(name!)) {
        throw new Problem(`\`${name}\` is the name of a key already`, { labels: { [name!]: "" }, certain: true });
      }
      if (!type.series) return [name!, seriesOf(general(type))];
      throw new Problem(`\`${name}\` must be one value for each group`, {
        labels: { [name!]: "a series" },
        hint: "reduce it: mean(…), first(…)",
      });
    });
    return tableOf(new Map([...keys ?? [], ...summaries]));
  },
  run({ table, by }, call): Value {
    const keys = by ? keyValues(table, by, call.expression("by")!) : new Map<string, Value>();
    if (keys.values().some((key) => !key.type.series || key.rows !== table.rows)) {
      throw new Problem("`by` needs a value for each row of the table", { labels: { by: "" } });
    }
    const groups = by ? groupRows([...keys.values()].flatMap(lanesOf), table.rows) : [rowRange(0, table.rows)];
    const summaries = groups.map((rows, done) => {
      call.monitor.progress(done, groups.length);
      const group = by && takeRows(table, rows);
      return call.rest.map(({ expression, value }) => group ? call.evaluateIn(group, expression) : value);
    });
    const leaders = groups.map((rows) => rows[0]);
    const columns = mapFields(keys, (key) => takeRows(key, leaders));
    call.rest.forEach(({ name, type }, i) => columns.set(name!, stack(summaries.map((row) => row[i]), type)));
    return tableValue(columns);
  },
});
