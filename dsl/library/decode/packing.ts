// From the values that `pack` is given to the rows that the encoder writes.
import { InputError } from "../../../stdlib/errors.ts";
import {
  type Column,
  columnsOf,
  isColumn,
  type Layout,
  pathOf,
  type Table as TableLayout,
} from "../../compile/decode/layout.ts";
import type { Cells, Rows } from "../../compile/decode/rows.ts";
import { listToSeries, takeRows } from "../../runtime/rows.ts";
import type { Numbers, Table, Value } from "../../runtime/value.ts";
import { guessOrList, nearest } from "../../suggest.ts";
import { isMissingLiteral, unitHint } from "../../types/agreement.ts";
import { describe } from "../../types/describe.ts";
import { BARE, fits, hasNoPowers } from "../../types/dimension.ts";
import { Problem } from "../../types/problem.ts";
import { isRecord, isScalar, type RecordType, rowOf, type Type } from "../../types/type.ts";
import { lineageOf } from "./children.ts";
import { columnType } from "./tables.ts";

function ancestry(table: TableLayout): TableLayout[] {
  return table.parent ? [...ancestry(table.parent), table] : [table];
}

/** The table that these columns are rows of: the root, or a child table that carries its parents' columns. */
function homeOf(type: RecordType, layout: Layout): TableLayout {
  const { root } = layout, members = [...type.fields, ...type.extras ?? []], names = members.map(([name]) => name);
  if (members.some(([name, member]) => root.children.has(name) && (isRecord(member) || member.kind === "list"))) {
    return root;
  }
  const fitOf = (table: TableLayout) => {
    const known = new Set(ancestry(table).flatMap(({ members, children }) => [...members.keys(), ...children.keys()]));
    const lacking = [...table.members.keys()].filter((name) => !names.includes(name)).length;
    return { table, explained: names.filter((name) => known.has(name)).length, lacking };
  };
  const [best, next] = layout.tables.map(fitOf).sort((a, b) => b.explained - a.explained || a.lacking - b.lacking);
  if (best.explained === fitOf(root).explained) return root;
  const isTied = next.explained === best.explained && next.lacking === best.lacking;
  if (!isTied || ancestry(next.table).includes(best.table)) return best.table;
  throw new Problem(`these could be rows of \`${pathOf(best.table)}\` or of \`${pathOf(next.table)}\``, {
    hint: `name the table: { ${best.table.name}: { … } }`,
  });
}

function checkColumn(type: Type, column: Column, name: string): void {
  const { holds, unit } = column, wanted = unit?.dimension ?? BARE;
  if (type.kind === "unknown" || isMissingLiteral(type) && holds !== "bytes") return;
  // A named value may be given by its code, and a flag as 0 or 1.
  const takesNumber = holds === "number" || holds === "boolean" || column.labelled;
  const isNumber = type.kind === "quantity" && (type.sketch || isScalar(type));
  const isPlain = isNumber && hasNoPowers(type.dimension) && !type.unit;
  if (takesNumber && isNumber ? type.anyUnit || (unit ? fits(type.dimension, wanted) : isPlain) : type.kind === holds) {
    return;
  }
  throw new Problem(`\`${name}\` takes ${describe(rowOf(columnType(column)))}, but this is ${describe(rowOf(type))}`, {
    hint: type.kind === "quantity" && unit ? unitHint(type.dimension, wanted) : undefined,
    certain: true,
  });
}

/** `tables` are those whose columns the rows may have, the innermost last. */
function checkMembers(type: Type, tables: TableLayout[]): void {
  if (type.kind === "unknown") return;
  if (type.kind === "list") return type.items.forEach((item) => checkMembers(item, tables));
  const home = tables.at(-1)!;
  if (!isRecord(type)) {
    throw new Problem(`\`${pathOf(home)}\` takes a record or a table, but this is ${describe(type)}`);
  }
  for (const [name, field] of [...type.fields, ...type.extras ?? []]) {
    const owner = tables.findLast((table) => table.members.has(name)),
      member = owner?.members.get(name),
      child = home.children.get(name);
    if (child) checkMembers(field, [child]);
    else if (member && isColumn(member)) checkColumn(field, member, pathOf(owner!, name));
    else if (!member && type.fields.has(name) && !isCarried(name, home)) {
      const known = [...tables.flatMap((table) => [...table.members.keys()]), ...home.children.keys()];
      // A table may have columns of its own besides, but a near miss would leave a field at its default.
      if (type.series && !nearest(name, known.filter((other) => !type.fields.has(other)))) continue;
      throw new Problem(`the block has no field \`${pathOf(home, name)}\``, {
        hint: guessOrList(name, known, "fields"),
      });
    }
  }
}

function isCarried(name: string, { parent, carries }: TableLayout): boolean {
  const source = carries ?? parent;
  return source !== undefined && (source.members.has(name) || isCarried(name, source));
}

/** Refuses what a block cannot encode, as far as the type shows it. */
export function checkPackable(type: Type, layout: Layout): void {
  if (type.kind === "list") return type.items.forEach((item) => checkPackable(item, layout));
  if (type.kind === "unknown") return;
  if (!isRecord(type)) throw new Problem(`expected a record or a table of messages, but this is ${describe(type)}`);
  checkMembers(type, ancestry(homeOf(type, layout)));
}

/** Lists of records may differ in their fields, so each item is a batch of its own. */
export function batchesOf(value: Value, layout: Layout): Rows[] {
  checkPackable(value.type, layout);
  if (value.kind === "list") return value.items.flatMap((item) => batchesOf(item, layout));
  const table = value as Table, home = homeOf(table.type, layout);
  return [home === layout.root ? rowsOf(table, home) : regrouped(table, ancestry(home))];
}

function rowsOf(value: Table, layout: TableLayout, parents?: Int32Array): Rows {
  const columns = new Map<string, Cells>(),
    remainders = new Map<string, Float64Array>(),
    children = new Map<string, Rows>();
  for (const { name: { text }, holds } of columnsOf(layout)) {
    const field = value.fields.get(text);
    if (!field || !("data" in field)) continue;
    const isBlankText = holds === "text" && field.kind === "numbers" && field.data.every(Number.isNaN);
    columns.set(text, isBlankText ? Array(value.rows).fill(null) : field.data);
    if (field.kind === "numbers" && field.low) remainders.set(text, field.low);
  }
  for (const [name, child] of layout.children) {
    const given = value.fields.get(name) ?? value.extras?.get(name);
    if (given?.kind === "list" && given.items.length === 0) children.set(name, NO_ROWS);
    else if (given) {
      const rows = listToSeries(given) as Table;
      children.set(name, rowsOf(rows, child, parentsOf(rows, value, name, child)));
    }
  }
  return { count: value.rows, columns, remainders, children, parents };
}

const NO_ROWS: Rows = { count: 0, columns: new Map(), children: new Map(), parents: new Int32Array(0) };

function parentsOf(child: Table, parent: Table, name: string, layout: TableLayout): Int32Array {
  if (parent.rows === 1) return new Int32Array(child.rows);
  if (parent.fields.has(name)) return Int32Array.from({ length: child.rows }, (_, row) => row);
  const parents = lineageOf(child)?.parents;
  if (parents) return parents;
  throw new InputError(`the rows of \`${pathOf(layout)}\` do not say which message each belongs to`);
}

function differs(column: Value, row: number): boolean {
  const { data, low } = column as Numbers;
  if (low && low[row] !== low[row - 1]) return true;
  return column.kind === "bytes" ? `${data[row]}` !== `${data[row - 1]}` : !Object.is(data[row], data[row - 1]);
}

/** Messages from rows of a child table: neighbours that carry the same columns of their parent share that parent. */
function regrouped(value: Table, chain: TableLayout[]): Rows {
  const ownerOf = (name: string): number =>
    chain.findLastIndex((table) => columnsOf(table).some((column) => column.name.text === name));
  let starts = Array.from({ length: value.rows }, (_, row) => row), rows = rowsOf(value, chain.at(-1)!);
  for (let level = chain.length - 2; level >= 0; level--) {
    const carried = [...value.fields].filter(([name, column]) =>
      "data" in column && ownerOf(name) >= 0 && ownerOf(name) <= level
    );
    const child = chain[level + 1], firsts: number[] = [];
    const parents = Int32Array.from(starts, (row) => {
      if (row === 0 || child.single || carried.some(([, column]) => differs(column, row))) firsts.push(row);
      return firsts.length - 1;
    });
    const own = takeRows({ ...value, fields: new Map(carried.filter(([name]) => ownerOf(name) === level)) }, firsts);
    rows = { ...rowsOf(own, chain[level]), children: new Map([[child.name, { ...rows, parents }]]) };
    starts = firsts;
  }
  return rows;
}
