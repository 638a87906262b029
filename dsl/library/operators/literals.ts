import { MAX_TEXT } from "../../limits.ts";
import { formatValue } from "../../runtime/format.ts";
import { commonRows, listToSeries, spread } from "../../runtime/rows.ts";
import { list, type Numbers, record, type Value } from "../../runtime/value.ts";
import { commonDimension, commonRow, labelBoth, sameShape } from "../../types/agreement.ts";
import { describe } from "../../types/describe.ts";
import { Problem } from "../../types/problem.ts";
import { type QuantityType, recordOf, seriesOf, TEXT, type Type, widthOf } from "../../types/type.ts";
import { type Definition, operator } from "../define.ts";
import * as want from "../wants.ts";

function anySeries(type: Type, parts: readonly { type: Type }[]): Type {
  return parts.some((part) => part.type.series) ? seriesOf(type) : type;
}

export function joinedText(pieces: readonly string[]): string {
  if (pieces.reduce((length, piece) => length + piece.length, 0) <= MAX_TEXT) return pieces.join("");
  throw new Problem(`a string holds at most ${MAX_TEXT} characters`);
}

/** A string, with a value between each two of its parts. */
export function interpolation(parts: readonly string[]): Definition {
  return operator({
    name: "a string",
    params: {},
    rest: "values",
    type: (_, { rest }) => rest.length === 0 ? { ...TEXT, constant: parts[0] } : anySeries(TEXT, rest),
    run(_, { rest }): string[] {
      const holes = rest.map(({ value }) => value);
      const filled = (row: number): string[] => holes.flatMap((hole, i) => [formatValue(hole, row), parts[i + 1]]);
      return Array.from({ length: commonRows(holes) }, (_, row) => joinedText([parts[0], ...filled(row)]));
    },
  });
}

/** Numbers of one unit make a vector, and such vectors a matrix. Anything else stays a list of things. */
export const LIST = operator({
  name: "a list",
  params: {},
  rest: "values",
  type(_, { rest }): Type {
    const items = rest.map(({ type }) => type);
    const [first] = items as QuantityType[];
    const isPlain = (item: Type): item is QuantityType =>
      item.kind === "quantity" && !item.frame && !item.directed && sameShape(item, first);
    if (items.length === 0 || first.kind !== "quantity" || !items.every(isPlain)) return { kind: "list", items };

    // Each is held against the first that has a unit of its own, so that an error points at those two.
    const model = Math.max(0, items.findIndex((item) => !item.anyUnit));
    let row: Type = { ...first, constant: undefined };
    for (const [i, item] of items.entries()) {
      const sides = [String(model), String(i)] as const;
      commonDimension(items[model], item, "make one list of", sides);
      row = commonRow(row, { ...item, constant: undefined }, "make one list of", sides);
    }
    return anySeries({ ...row as QuantityType, shape: [items.length, ...first.shape] }, rest);
  },
  run(_, { type, rest }): Value {
    const items = rest.map(({ value }) => value);
    return type.kind === "quantity" ? stacked(items as Numbers[], type) : list(items);
  },
});

/** The items side by side in each row. One that is not a series is repeated. */
function stacked(items: readonly Numbers[], type: QuantityType): Numbers {
  const rows = commonRows(items), width = widthOf(type), part = width / items.length;
  const data = new Float64Array(rows * width);
  for (const [i, item] of items.entries()) {
    const source = item.data, step = item.type.series ? part : 0;
    for (let row = 0; row < rows; row++) {
      for (let k = 0; k < part; k++) data[row * width + i * part + k] = source[row * step + k];
    }
  }
  const exact = !type.series && part === 1 && items.some((item) => item.low);
  const low = exact ? Float64Array.from(items, (item) => item.low?.[0] ?? 0) : undefined;
  return { kind: "numbers", type, rows, data, low };
}

export const RECORD = operator({
  name: "a record",
  params: {},
  rest: "columns",
  type: (_, { rest }) => recordOf(new Map(rest.map(({ name, type }) => [name!, type]))),
  run: (_, { rest }) => record(new Map(rest.map(({ name, value }) => [name!, value]))),
});

/** A value as a column of a table of `rows` rows: a series, a list of its items, or one value repeated. */
export function asColumn(value: Value, rows: number): Value | undefined {
  if (!["numbers", "texts", "bytes", "fields", "list"].includes(value.kind)) return undefined;
  try {
    const column = spread(listToSeries(value), rows);
    return column.rows === rows ? column : undefined;
  } catch (error) {
    if (error instanceof Problem) return undefined;
    throw error;
  }
}

/** A value given for a `param`, which must be the kind of thing that its default is. */
export const PARAMETER = operator({
  name: "param",
  params: { right: want.anything, left: want.anything },
  type({ right: fallback, left: given }): Type {
    if (fallback.kind === "quantity" && given.kind === "quantity") commonDimension(given, fallback, "exchange");
    else if (fallback.kind !== given.kind && fallback.kind !== "list" && given.kind !== "list") {
      const message = `this parameter takes ${describe(fallback)}, not ${describe(given)}`;
      throw new Problem(message, { labels: labelBoth(given, fallback), certain: true });
    }
    return given;
  },
  run: ({ left }) => left,
});
