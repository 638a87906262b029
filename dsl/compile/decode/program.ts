import { type Checksum, OverlappingChecksum } from "../../../stdlib/formats/checksums.ts";
import type { Window } from "../../../stdlib/formats/framing.ts";
import type { Pass } from "./code-writer.ts";
import { PassWriter } from "./generate.ts";
import { HELPERS } from "./helpers.ts";
import { columnsOf, type Field, type Item, type Layout, type Table } from "./layout.ts";
import type { Store } from "./rows.ts";

/** Reads the message that starts at bit `at`. A negative result is a `Fault`. */
export type Reader = (window: Window, at: number) => number;

/** What the `take` pass tells its decoder. Positions are in bits. */
export interface TakeHooks {
  outOfRange(field: Field, at: number, value: number): void;
  /** A `sized` part was longer than its fields. */
  unread(from: number, to: number): void;
}

/** What the `trace` pass tells: each item as it starts, and what it turned out to be. */
export interface TraceHooks extends Pick<TakeHooks, "unread"> {
  /** `indexes` pairs the id of each enclosing repeat's table with its row. */
  enter(item: Item, bytes: Uint8Array, at: number, indexes: [number, number][]): void;
  /** For a checksum, `verdict` is the value that it should have had. */
  leave(width: number, value: unknown, verdict?: "part" | "missing" | "invalid" | number): void;
  parity(item: Item, sound: boolean): void;
}

type Factory = (helpers: typeof HELPERS, constants: unknown[], hooks: object, store?: Store) => Reader;

const compiled = new WeakMap<Layout, Map<Pass, (hooks: object, store?: Store) => Reader>>();

/** Keeps a table's arrays in variables, and defines the function that adds rows to it. */
function storageCode(table: Table, constant: (value: unknown) => string): string {
  const { id } = table, store = `store.tables[${id}]`;
  const arrays = [
    ...columnsOf(table).map((column) => [`c${column.id}`, `cells.get(${constant(column)})`]),
    ...columnsOf(table).filter(({ wide }) => wide).map((
      column,
    ) => [`low${column.id}`, `remainders.get(${constant(column)})`]),
    [`parents${id}`, "parents"],
    [`carried${id}`, "carried"],
    [`capacity${id}`, "capacity"],
  ].map(([name, source]) => `${name} = ${store}.${source}`).join(", ");
  return `var ${arrays};
    function grow${id}(rows) { store.grow(${id}, rows); ${arrays}; }
    function open${id}(n) {
      const first = N[${id}];
      if (first + n > capacity${id}) grow${id}(first + n);
      N[${id}] = first + n;
      return first;
    }`;
}

function compile(layout: Layout, pass: Pass): (hooks: object, store?: Store) => Reader {
  const constants: unknown[] = [], owned: string[] = [];
  const constant = (value: unknown): string => `K[${constants.push(value) - 1}]`;
  const own = (code: string): string => `own${owned.push(`const own${owned.length} = ${code};`) - 1}`;
  const body = new PassWriter(layout, pass, constant, own).body();
  const storage = pass === "take"
    ? ["const N = store.counts;", ...layout.tables.map((table) => storageCode(table, constant))]
    : [];
  const source = [`"use strict";`, `const { ${Object.keys(HELPERS)} } = helpers;`, ...owned, ...storage];
  const factory = new Function(
    "helpers",
    "K",
    "hooks",
    "store",
    `${source.join("\n")}\nreturn (w, at) => {\n${body}\n};`,
  );
  const searching = (checksum: Checksum) => new OverlappingChecksum(checksum);
  return (hooks, store) => (factory as Factory)(HELPERS, constants, { ...hooks, searching }, store);
}

export function readerOf(layout: Layout, pass: "measure"): Reader;
export function readerOf(layout: Layout, pass: "take", hooks: TakeHooks, store: Store): Reader;
export function readerOf(layout: Layout, pass: "trace", hooks: TraceHooks): Reader;
export function readerOf(layout: Layout, pass: Pass, hooks: object = {}, store?: Store): Reader {
  if (!compiled.has(layout)) compiled.set(layout, new Map());
  const passes = compiled.get(layout)!;
  if (!passes.has(pass)) passes.set(pass, compile(layout, pass));
  return passes.get(pass)!(hooks, store);
}
