import { fromGpsSeconds, toGpsSeconds } from "../../../stdlib/gnss/gps-time.ts";
import { instantAt } from "../../../stdlib/time/mod.ts";
import { build } from "../../runtime/build.ts";
import type { Numbers, Table, Texts } from "../../runtime/value.ts";
import { BOOLEAN, instant, NUMBER, quantity, type RecordType, tableOf, TEXT, type Type } from "../../types/type.ts";
import type { Want } from "../want.ts";
import * as want from "../wants.ts";

export const GPS_TIME = instant("gps");

/** "text", "flag", "time" (GPS seconds, shown as an instant), "number", or a unit. */
type Kind = string;
type Cell = number | string | boolean;

const TYPES: Readonly<Record<string, Type>> = { text: TEXT, flag: BOOLEAN, time: GPS_TIME, number: NUMBER };
const WANTS: Readonly<Record<string, Want<Numbers | Texts>>> = {
  text: want.texts,
  flag: want.booleans,
  time: want.instants,
  number: want.scalars(""),
};

/** A table that the standard library keeps as an array of rows, and the way there and back. */
export class RowTable<Row extends object> {
  readonly type: RecordType;
  readonly #kinds: [string, Kind][];
  /** The rows behind the tables made here, which mostly come back unchanged. */
  readonly #sources = new WeakMap<Table, readonly Row[]>();

  /** Each entry gives one kind to one or more columns, in order: `["af0 tgd", "s"]`. */
  constructor(columns: readonly (readonly [names: string, kind: Kind])[]) {
    this.#kinds = columns.flatMap(([names, kind]) => names.split(" ").map((name): [string, Kind] => [name, kind]));
    this.type = tableOf(new Map(this.#kinds.map(([name, kind]) => [name, TYPES[kind] ?? quantity(kind)])));
  }

  value(rows: readonly Row[]): Table {
    const column = (name: string, kind: Kind) => {
      const cells = rows.map((row) => (row as Record<string, Cell>)[name]);
      if (kind === "text") return cells as string[];
      return kind === "time" ? instantsOf(cells as number[]) : Float64Array.from(cells as number[]);
    };
    const table = build(this.type, Object.fromEntries(this.#kinds.map(([name, kind]) => [name, column(name, kind)])));
    this.#sources.set(table, rows);
    return table;
  }

  /** Takes a table of this kind, or one row of it. Only the `required` columns must be there. */
  want(required: readonly string[] = this.#kinds.map(([name]) => name)): Want<Row[], RecordType> {
    const columns = this.#kinds.map(([name, kind]) => {
      const column = WANTS[kind] ?? want.scalars(kind);
      return [name, required.includes(name) ? column : column.optional()] as const;
    });
    return want.whole(want.records(Object.fromEntries(columns))).map(({ whole }) =>
      this.#sources.get(whole)?.slice() ?? this.#rowsOf(whole)
    );
  }

  #rowsOf(table: Table): Row[] {
    const present = this.#kinds.filter(([name]) => table.fields.has(name));
    const readers = present.map(([name, kind]): (row: number) => Cell => {
      const column = table.fields.get(name) as Numbers | Texts;
      if (column.kind === "texts") return (row) => column.data[row] ?? "";
      if (kind === "time") return (row) => toGpsSeconds(instantAt(column.data, row));
      return kind === "flag" ? (row) => column.data[row] === 1 : (row) => column.data[row];
    });
    const rowAt = (row: number) => Object.fromEntries(present.map(([name], i) => [name, readers[i](row)]));
    return Array.from({ length: table.rows }, (_, row) => rowAt(row) as Row);
  }
}

/** GPS seconds as a series of instants. */
export function instantsOf(times: ArrayLike<number>): Float64Array {
  const data = new Float64Array(2 * times.length);
  for (let row = 0; row < times.length; row++) data.set(fromGpsSeconds(times[row]), 2 * row);
  return data;
}
