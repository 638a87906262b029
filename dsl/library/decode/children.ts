// Which message each row of a child table belongs to, so that some rows of a log take their children along.
import { rowsBelongingTo } from "../../../stdlib/formats/lineage.ts";
import { takeRows } from "../../runtime/rows.ts";
import type { Role } from "../../runtime/traits.ts";
import { type Numbers, type Table, table, type Value } from "../../runtime/value.ts";
import { mapFields } from "../../types/type.ts";

export interface Lineage {
  /** For each row, its parent's row. It never decreases. */
  readonly parents: Int32Array;
  /** The names of the columns that were sent in these rows, rather than carried or worked out. */
  readonly sent: readonly string[];
}

const lineages = new WeakMap<Value, () => Lineage>();

/** Makes a table a child. Its lineage is asked for only when it is needed. */
export function asChild(child: Table, lineage: () => Lineage): Table {
  lineages.set(child, lineage);
  return child;
}

export function lineageOf(child: Value): Lineage | undefined {
  return lineages.get(child)?.();
}

/** A column on other rows. Most are never looked at, so they are gathered on first use. */
export function carriedColumn(column: Value, rows: Int32Array): Value {
  const isPlain = column.kind === "numbers" ? !column.low && !column.cov && !column.time : column.kind !== "fields";
  if (!isPlain) return takeRows(column, rows);
  let gathered: Value | undefined;
  return {
    kind: column.kind,
    type: column.type,
    rows: rows.length,
    get data(): unknown {
      return ((gathered ??= takeRows(column, rows)) as Numbers).data;
    },
  } as Value;
}

/** What belongs to these rows of a child table's parent, which has `count` rows in all. */
export function childFor(child: Table, count: number, picked: ArrayLike<number>): Table {
  const lineage = lineageOf(child)!, { rows, parents } = rowsBelongingTo(lineage.parents, count, picked);
  const { role } = child.type, columns = mapFields(child.fields, (column) => carriedColumn(column, rows));
  const part = table(columns, { extras: role?.childrenOf?.(child, rows), role });
  return asChild({ ...part, rows: rows.length }, () => ({ ...lineage, parents }));
}

/** The role of a table that has child tables. */
export const PARENT: Role = {
  childrenOf({ extras = new Map(), rows: count }, picked) {
    const children = [...extras].filter(([, child]) => lineages.has(child));
    return new Map(children.map(([name, child]) => [name, childFor(child as Table, count, picked)]));
  },
};
