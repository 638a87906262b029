// The columns by which rows are sorted, grouped or matched.
import { listToSeries, rowRange } from "../../runtime/rows.ts";
import type { Table, Value } from "../../runtime/value.ts";
import { guessOrList } from "../../suggest.ts";
import type { Expression } from "../../syntax/tree.ts";
import { Problem } from "../../types/problem.ts";
import { type RecordType, type Type, widthOf } from "../../types/type.ts";

/** The names in `.a`, `"a"`, `[.a, .b]` or `["a", "b"]`; none if the argument is anything else. */
export function namesWritten(written: Expression, type?: Type): string[] | undefined {
  if (written.kind === "column") return [written.name];
  if (written.kind === "text" && written.holes.length === 0) return [written.parts[0]];
  if (written.kind !== "list") {
    return type?.kind === "text" && typeof type.constant === "string" ? [type.constant] : undefined;
  }
  const names = written.items.map((item) => namesWritten(item));
  return names.every((name) => name !== undefined) ? names.flat() : undefined;
}

export function columnType(table: RecordType, name: string, param: string): Type {
  const type = table.fields.get(name);
  if (type) return type;
  const hint = guessOrList(name, table.fields.keys(), "columns");
  throw new Problem(`this table has no column \`${name}\``, { labels: { [param]: "" }, hint });
}

/** A key as a series. A list of series, or a record of them, becomes a table, whose columns count in order. */
export function keySeries(key: Value): Value[] {
  if (key.kind === "fields") return [...key.fields.values()].flatMap(keySeries);
  return key.kind === "list" && key.items.some((item) => item.type.series)
    ? key.items.flatMap(keySeries)
    : [listToSeries(key)];
}

/** Something that is the same for two rows just when their values are, or `null` where a value is missing. */
export function identityOf(columns: readonly Value[]): (row: number) => string | number | null {
  const parts = columns.flatMap(keySeries).map((column): (row: number) => string | number | null => {
    if (column.kind === "texts") return (row) => column.data[row];
    if (column.kind === "bytes") return (row) => column.data[row].join();
    if (column.kind !== "numbers") throw new Problem(`a ${column.type.kind} cannot be a key`);
    const { data, low } = column, width = widthOf(column.type);
    return (row) => {
      if (Number.isNaN(data[row * width])) return null;
      return low?.[row]
        ? `${data[row]}+${low[row]}`
        : width === 1
        ? data[row]
        : data.subarray(row * width, (row + 1) * width).join();
    };
  });
  return parts.length === 1 ? parts[0] : (row) => JSON.stringify(parts.map((part) => part(row)));
}

/** The rows that share a key, in the order in which the keys first appear. */
export function groupRows(columns: readonly Value[], rows: number): number[][] {
  return [...Map.groupBy(rowRange(0, rows), identityOf(columns)).values()];
}

export function columnsOf(table: Table, names: readonly string[]): Value[] {
  return names.map((name) => table.fields.get(name)!);
}
