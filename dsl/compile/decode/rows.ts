import { type Column, columnsOf, type Layout, type Table } from "./layout.ts";

/** One column. Numbers are in SI and booleans are 0 or 1; an absent value is NaN, null or no bytes. */
export type Cells = Float64Array | readonly (string | null)[] | readonly Uint8Array[];

/** Decoded messages, or messages to encode: a table of plain arrays with its child tables. */
export interface Rows {
  readonly count: number;
  readonly columns: ReadonlyMap<string, Cells>;
  /** What whole numbers of more than 53 bits have beyond their column's doubles. */
  readonly remainders?: ReadonlyMap<string, Float64Array>;
  readonly children: ReadonlyMap<string, Rows>;
  /** For each row of a child table, its parent's row. */
  readonly parents?: Int32Array;
  /** For each row, the row of the sibling that it carries. */
  readonly carried?: Int32Array;
}

/** A stream may change its mix of messages, so an outlook is trusted only so far. */
const MOST_GROWTH = 32;

export const NO_BYTES: Uint8Array = new Uint8Array(0);

/** The growing columns of one table. Generated code writes into the arrays, and fetches them anew after `grow`. */
export class TableStore {
  capacity = 0;
  readonly cells: Map<Column, Float64Array | string[] | Uint8Array[]> = new Map();
  readonly remainders: Map<Column, Float64Array> = new Map();
  parents: Int32Array = new Int32Array(0);
  carried: Int32Array = new Int32Array(0);

  constructor(readonly table: Table) {
    for (const column of columnsOf(table)) {
      this.cells.set(column, column.holds === "text" || column.holds === "bytes" ? [] : new Float64Array(0));
      if (column.wide) this.remainders.set(column, new Float64Array(0));
    }
  }

  grow(capacity: number, used: number): void {
    const larger = <T extends Float64Array | Int32Array>(
      old: T,
      fresh: T,
    ): T => (fresh.set(old.subarray(0, used)), fresh);
    this.capacity = capacity;
    for (const arrays of [this.cells, this.remainders]) {
      for (const [column, old] of arrays) {
        if (old instanceof Float64Array) arrays.set(column, larger(old, new Float64Array(capacity)));
      }
    }
    if (this.table.parent) this.parents = larger(this.parents, new Int32Array(capacity));
    if (this.table.carries) this.carried = larger(this.carried, new Int32Array(capacity));
  }
}

/** All the tables of a layout while they fill. */
export class Store {
  readonly tables: TableStore[];
  /** The rows of each table so far. */
  readonly counts: Int32Array;

  /** `outlook` says how many times as many rows as now there will probably be. */
  constructor(private readonly layout: Layout, private readonly outlook: () => number = () => 1) {
    this.tables = layout.tables.map((table) => new TableStore(table));
    this.counts = new Int32Array(layout.tables.length);
  }

  grow(id: number, needed: number): void {
    // A long way is gone in steps whose last is the largest, so that little is copied.
    const outlook = 1.1 * this.outlook();
    const factor = Math.min(Math.max(2, outlook > MOST_GROWTH ? outlook / (MOST_GROWTH / 2) : outlook), MOST_GROWTH);
    this.tables[id].grow(Math.ceil(Math.max(needed * factor, 16)), this.counts[id]);
  }

  /** Takes back the last message, and the rows under it. */
  dropLast(): void {
    const { counts } = this;
    counts[0]--;
    for (const { table: { id, parent }, parents } of this.tables) {
      while (parent && counts[id] > 0 && parents[counts[id] - 1] >= counts[parent.id]) counts[id]--;
    }
  }

  /** The rows so far. Later rows do not change them. */
  rows(table: Table = this.layout.root): Rows {
    const store = this.tables[table.id], count = this.counts[table.id];
    const cut = (cells: Cells): Cells =>
      cells instanceof Float64Array ? cells.subarray(0, count) : cells.slice(0, count);
    return {
      count,
      columns: new Map([...store.cells].map(([{ name }, cells]) => [name.text, cut(cells)])),
      remainders: new Map([...store.remainders].map(([{ name }, lows]) => [name.text, lows.subarray(0, count)])),
      children: new Map([...table.children].map(([name, child]) => [name, this.rows(child)])),
      parents: table.parent && store.parents.subarray(0, count),
      carried: table.carries && store.carried.subarray(0, count),
    };
  }
}
