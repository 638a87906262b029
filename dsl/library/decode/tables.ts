// The types and the values of the tables that a block decodes to.
import { type Column, isColumn, type Table as TableLayout } from "../../compile/decode/layout.ts";
import type { Rows } from "../../compile/decode/rows.ts";
import { diagnosticAt } from "../../diagnostic.ts";
import { build } from "../../runtime/build.ts";
import { spread, takeRows } from "../../runtime/rows.ts";
import type { Role } from "../../runtime/traits.ts";
import { type Numbers, type Table, table, type Value } from "../../runtime/value.ts";
import { namesIn } from "../../syntax/walk.ts";
import { describe } from "../../types/describe.ts";
import * as types from "../../types/type.ts";
import type { RecordType, Type } from "../../types/type.ts";
import type { RunContext } from "../define.ts";
import { asChild, carriedColumn, PARENT } from "./children.ts";
import { contextOf } from "./surroundings.ts";

export function columnType({ holds, unit }: Column): Type {
  const plain = { number: types.NUMBER, boolean: types.BOOLEAN, text: types.TEXT, bytes: types.BYTES };
  return types.seriesOf(unit ? types.quantity(unit) : plain[holds]);
}

/** A child's own columns come first, and hide those of the same name that it carries. */
function ownFirst<T>(own: ReadonlyMap<string, T>, all: ReadonlyMap<string, T>): Map<string, T> {
  return new Map([...own, ...all]);
}

function roleOf({ children }: TableLayout): Role | undefined {
  return children.size > 0 ? PARENT : undefined;
}

const INDEX = types.seriesOf(types.NUMBER);

function isRepeated({ parent, single }: TableLayout): boolean {
  return parent !== undefined && (!single || isRepeated(parent));
}

/** Each row's place among those of the same parent. */
function indexColumn({ parents }: Rows): Value {
  const places = new Float64Array(parents!.length);
  for (let row = 1; row < places.length; row++) {
    places[row] = parents![row] === parents![row - 1] ? places[row - 1] + 1 : 0;
  }
  return build(INDEX, places);
}

export function tableType(layout: TableLayout, carried: ReadonlyMap<string, Type> = new Map()): RecordType {
  const visible = new Map(carried), own = new Map<string, Type>();
  for (const [name, member] of layout.members) {
    const context = isColumn(member) ? undefined : contextOf(member.block);
    let type = isColumn(member)
      ? columnType(member)
      : context!.typeOf(member.value, isRepeated(layout) ? new Map([["index", INDEX], ...visible]) : visible);
    if (!types.isNumeric(type) && !["text", "bytes", "record", "table", "unknown"].includes(type.kind)) {
      context!.report(diagnosticAt(member.name.span, `${describe(type)} cannot be a column`));
      type = types.UNKNOWN;
    }
    own.set(name, types.seriesOf(types.general(type)));
    visible.set(name, own.get(name)!);
  }
  const extras = new Map<string, RecordType>();
  for (const [name, child] of layout.children) {
    extras.set(name, tableType(child, child.carries ? extras.get(child.carries.name)!.fields : visible));
  }
  return types.tableOf(ownFirst(own, visible), { extras, role: roleOf(layout) });
}

/** `carried` holds columns from elsewhere that are already on these rows; `index` is what that word means on them. */
export function tableValue(
  layout: TableLayout,
  rows: Rows,
  carried: ReadonlyMap<string, Value> = new Map(),
  index?: () => Value,
): Table {
  const visible = new Map(carried), own = new Map<string, Value>();
  for (const [name, member] of layout.members) {
    if (isColumn(member)) {
      const column = build(columnType(member), rows.columns.get(name)!), low = rows.remainders?.get(name);
      own.set(name, low ? { ...column as Numbers, low } : column);
    } else {
      const used = new Map([...visible].filter(([other]) => namesIn(member.value).has(other)));
      if (index && namesIn(member.value).has("index") && !used.has("index")) used.set("index", index());
      own.set(name, spread((contextOf(member.block) as RunContext).evaluate(member.value, used), rows.count));
    }
    visible.set(name, own.get(name)!);
  }
  const extras = new Map<string, Table>();
  for (const [name, child] of layout.children) {
    const childRows = rows.children.get(name)!,
      source = child.carries ? extras.get(child.carries.name)!.fields : visible;
    const columns = types.mapFields(source, (column) => carriedColumn(column, childRows.carried ?? childRows.parents!));
    const inherited = index && (() => takeRows(index(), childRows.parents!));
    extras.set(name, tableValue(child, childRows, columns, child.single ? inherited : () => indexColumn(childRows)));
  }
  const value = { ...table(ownFirst(own, visible), { extras, role: roleOf(layout) }), rows: rows.count };
  const { parents } = rows, sent = [...rows.columns.keys()];
  return parents ? asChild(value, () => ({ parents, sent })) : value;
}
