import { build } from "../../runtime/build.ts";
import { counted } from "../../runtime/format.ts";
import { listToSeries, pickedType, pickRows, rowRange, rowsWhere, spread } from "../../runtime/rows.ts";
import { type Table, table as tableValue, type Value } from "../../runtime/value.ts";
import { listRow } from "../../types/agreement.ts";
import { describe } from "../../types/describe.ts";
import { Problem } from "../../types/problem.ts";
import {
  general,
  isNumeric,
  isRecord,
  isVague,
  type RecordType,
  seriesOf,
  tableOf,
  TEXT,
  type Type,
  UNKNOWN,
} from "../../types/type.ts";
import { type Call, define, type Definition, type Rule } from "../define.ts";
import { Want } from "../want.ts";
import * as want from "../wants.ts";
import { columnType, keyedRows, keyLanes, requireRows } from "./keys.ts";
import { sortedRows } from "./order.ts";

export const SAMPLE = 'let log = table(t: [0, 1, 2] s, v: [3, 5, 4] m/s, gear: ["low", "high", "high"])\n';

/** A series stays one, a list gives a row an item, and a single value is repeated. */
function asColumnType(name: string, type: Type): Type {
  if (type.series || type.kind === "unknown") return type;
  if (type.kind === "list" && isVague(type)) return UNKNOWN;
  const row = type.sketch ? type : listRow(type) ?? type;
  if (isNumeric(row) || isRecord(row) || row.kind === "text" || row.kind === "bytes" || row.kind === "unknown") {
    return seriesOf(general(row));
  }
  throw new Problem(`${describe(type)} cannot be a column`, { labels: { [name]: "" } });
}

function givenTypes({ rest }: Rule): [string, Type][] {
  return rest.map(({ name, type }) => [name!, asColumnType(name!, type)]);
}

/** The rows that a would-be column has of its own, if any. */
function ownRows(value: Value): number | undefined {
  if (value.type.series) return value.rows;
  if (value.kind !== "fields") return undefined;
  return [...value.fields.values()].map(ownRows).find((rows) => rows !== undefined);
}

function givenColumns({ rest }: Call, rows?: number): [string, Value][] {
  const columns = rest.map(({ value }) => listToSeries(value));
  const length = rows ?? columns.map(ownRows).find((own) => own !== undefined) ?? 1;
  return rest.map(({ name, value }, i) => {
    const own = ownRows(columns[i]) ?? length;
    if (own === length) return [name!, spread(columns[i], length)];
    throw new Problem(`the column \`${name}\` has ${counted(own, "row")}, but the table has ${length}`, {
      labels: { [name!]: "" },
      hint: value.type.series
        ? undefined
        : "a list gives one item to each row; for the same vector in every row, write vector(x, y, z)",
    });
  });
}

const table = define({
  name: "table",
  doc: "A table of named columns: series, lists of one item a row, or single values to repeat.",
  example: 'table(x: [1, 2] m, name: ["a", "b"])',
  params: {},
  rest: "columns",
  type: (_, rule) => tableOf(new Map(givenTypes(rule))),
  run: (_, call) => tableValue(new Map(givenColumns(call))),
});

const select = define({
  name: "select",
  doc: "A table of just these columns. `.x` keeps a column; `name: …` makes one.",
  example: `${SAMPLE}log |> select(.t, knots: .v -> kn)`,
  // Whatever a file holds, what is selected from it is known by name.
  params: { table: new Want({ ...want.anyTable.spec, assumed: tableOf({}) }) },
  rest: "columns",
  type: (_, rule) => tableOf(new Map(givenTypes(rule))),
  run: ({ table }, call) => ({
    ...tableValue(new Map(givenColumns(call, table.rows)), { origin: table.origin }),
    rows: table.rows,
  }),
});

function withColumns(source: Table, columns: Iterable<[string, Value]>): Table {
  return tableValue(new Map(columns), { origin: source.origin, extras: source.extras, role: source.type.role });
}

const derive = define({
  name: "derive",
  doc: "The table with more columns, or some replaced. Each can use those before it.",
  example: `${SAMPLE}log |> derive(distance: .v * .t, far: .distance > 6 m)`,
  params: { table: want.anyTable },
  rest: "columns",
  sequential: true,
  type: ({ table }, rule): RecordType => ({ ...table, fields: new Map([...table.fields, ...givenTypes(rule)]) }),
  run: ({ table }, call) => withColumns(table, [...table.fields, ...givenColumns(call, table.rows)]),
});

const drop = define({
  name: "drop",
  doc: "The table without these columns.",
  example: `${SAMPLE}log |> drop(.gear)`,
  params: { table: want.anyTable },
  rest: "columns",
  type({ table }, { rest }): Type {
    rest.forEach(({ name }) => columnType(table, name!, name!));
    return tableOf(new Map([...table.fields].filter(([column]) => rest.every(({ name }) => name !== column))));
  },
  run: ({ table }, { type }) =>
    tableValue(new Map([...table.fields].filter(([name]) => (type as RecordType).fields.has(name))), {
      origin: table.origin,
    }),
});

const columns = define({
  name: "columns",
  doc: "The name of each column of a table or field of a record, and what it holds.",
  example: `${SAMPLE}columns(log)`,
  params: { table: want.whole(want.records({})).describedAs("a table or a record") },
  type: tableOf({ name: TEXT, holds: TEXT }),
  run: ({ table: { whole } }, { type }) =>
    build(type, {
      name: [...whole.fields.keys()],
      holds: [...whole.type.fields.values()].map((column) => describe({ ...column, series: false })),
    }),
});

/** Rows made from its rows: what belonged to the whole, such as child tables, no longer applies. */
export function someRows(type: Type): Type {
  return isRecord(type) ? { ...type, extras: undefined } : type;
}

const where = define({
  name: "where",
  doc: "The rows of a table or a series for which a condition holds. Where it is missing, it does not hold.",
  example: `${SAMPLE}log |> where(.v > 3 m/s and .gear == "high")`,
  params: { table: want.series.describedAs("a table, a series or a list"), condition: want.whole(want.booleans) },
  type: ({ table }) => pickedType(table),
  run({ table, condition }): Value {
    const { data } = requireRows(spread(condition, table.rows), table.rows, "condition");
    return pickRows(table, rowsWhere(table.rows, (row) => data[row] === 1));
  },
});

const sort = define({
  name: "sort",
  doc: "The rows in order of a key, or of several as `[.a, .b]`. Equal rows keep their order; missing ones come last.",
  example: `${SAMPLE}log |> sort(.v, descending: true)`,
  params: {
    table: want.series.describedAs("a table, a series or a list"),
    by: want.anything.describedAs("a column, or a record of keys").optional(),
    descending: want.flag.or(false).named("to sort by several keys, list them: [.a, .b]"),
  },
  keys: "by",
  type: ({ table, by }) => keyedRows(table, by),
  run: ({ table, by, descending }) => pickRows(table, sortedRows(keyLanes(table, by), table.rows, descending)),
});

function end(name: string, doc: string, start: (rows: number, count: number) => number): Definition {
  return define({
    name,
    doc,
    example: `${SAMPLE}${name}(log, 2)`,
    params: { table: want.series.describedAs("a table, a series or a list"), rows: want.integer(0).or(10) },
    type: ({ table }) => pickedType(table),
    run({ table, rows }): Value {
      const count = Math.min(rows, table.rows);
      return pickRows(table, rowRange(start(table.rows, count), count));
    },
  });
}

export const TABLES: readonly Definition[] = [
  table,
  select,
  derive,
  drop,
  columns,
  where,
  sort,
  end("head", "The first rows of a table or a series.", () => 0),
  end("tail", "The last rows of a table or a series.", (rows, count) => rows - count),
];
