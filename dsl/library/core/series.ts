import { TURN } from "../../../stdlib/math/angle.ts";
import { addSeconds, instantAt } from "../../../stdlib/time/instant.ts";
import { MAX_ROWS } from "../../limits.ts";
import { strided } from "../../runtime/broadcast.ts";
import { numbers, type Raw } from "../../runtime/build.ts";
import {
  commonRows,
  concatenate,
  isMissing,
  listToSeries,
  pickedType,
  pickRows,
  rowRange,
  takeRows,
} from "../../runtime/rows.ts";
import { type Numbers, scalar, stepOf, type Value } from "../../runtime/value.ts";
import { addWide } from "../../runtime/wide.ts";
import { commonDimension, commonRow, eitherRow, listRow } from "../../types/agreement.ts";
import { describe } from "../../types/describe.ts";
import { Problem } from "../../types/problem.ts";
import {
  BOOLEAN,
  general,
  isScalar,
  NUMBER,
  type NumericType,
  quantity,
  rowOf,
  seriesOf,
  tableOf,
  type Type,
  unitOf,
  widthOf,
} from "../../types/type.ts";
import { define, type Definition } from "../define.ts";
import { isAngle } from "../operators/comparison.ts";
import { sum, sumType } from "../operators/sums.ts";
import { Want } from "../want.ts";
import * as want from "../wants.ts";
import { firstRows, keyedRows, keyLanes } from "./keys.ts";
import { someRows } from "./tables.ts";
import { offsetsFrom } from "./timeline.ts";

const series = define({
  name: "series",
  doc: "A list as a series of its items, so that arithmetic works on each and not on one vector.",
  example: "series([1, 2, 3] m) ^ 2",
  params: { items: want.series },
  type: ({ items }) => items,
  run: ({ items }) => items,
});

const count = define({
  name: "count",
  doc: "How many rows a table or a series has, items a list, characters a string, or bytes.",
  example: "count([4, 5, 6] m)",
  params: { x: new Want({ ...want.anything.spec, assumed: tableOf({}) }) },
  type({ x }): Type {
    if (
      x.series || x.sketch || hasItems(x)
    ) {
      return NUMBER;
    }
    throw new Problem(`${describe(x)} has nothing to count`, { labels: { x: "" } });
  },
  run({ x }): number {
    if (x.type.series) return x.rows;
    if (x.kind === "texts" || x.kind === "bytes") return x.data[0] === null ? NaN : [...x.data[0]].length;
    if (x.kind === "list") return x.items.length;
    return x.type.kind === "quantity" ? x.type.shape[0] : 1;
  },
});

function hasItems(type: Type): boolean {
  return type.kind === "quantity" ? type.shape.length > 0 : ["list", "text", "bytes"].includes(type.kind);
}

function endRow(name: string, row: (rows: number) => number): Definition {
  return define({
    name,
    doc: `The ${name} row of a table or a series, or item of a list.`,
    example: `${name}([4, 5, 6] m)`,
    params: { x: want.series },
    type: ({ x }) => pickedType(x, true),
    run({ x }): Value {
      if (x.rows > 0) return pickRows(x, row(x.rows));
      throw new Problem(`there is no ${name} row: this ${x.type.kind === "table" ? "table" : "series"} is empty`, {
        labels: { x: "" },
      });
    },
  });
}

/** `rows` values from `start`, each `step` after the last. */
export function evenlySpaced(start: Numbers, step: number, rows: number): Numbers {
  if (!(rows <= MAX_ROWS)) throw new Problem(`this would make ${rows} rows, and ${MAX_ROWS} is the most`);
  const type = seriesOf(general(start.type)), data = new Float64Array(rows * widthOf(type));
  const first = instantAt(start.data, 0);
  const perUnit = Math.round(1 / step);
  const isFraction = perUnit !== 0 && 1 / perUnit === step;
  for (let row = 0; row < rows; row++) {
    // 3 / 10 is the double nearest to 0.3; 3 · 0.1 is not.
    const offset = isFraction ? row / perUnit : row * step;
    if (type.kind === "instant") data.set(addSeconds(first, offset), 2 * row);
    else data[row] = offset;
  }
  if (type.kind === "instant") return numbers(type, data);
  return start.low
    ? { ...numbers(type, data), ...addWide(start, { data }) }
    : numbers(type, data.map((x) => first[0] + x));
}

function lengthBetween(start: Numbers, end: Numbers): number {
  return offsetsFrom(start, end)[0] - offsetsFrom(start, start)[0];
}

const BOUND = want.single(want.either(want.scalars(), want.instants).map((value) => value as Numbers));

const range = define({
  name: "range",
  doc: "Evenly spaced numbers or instants, from `start` up to but without `end`. `range(n)` counts from 0.",
  example: "range(3)\nrange(0 s, 1 s, 0.25 s)",
  params: { start: BOUND, end: BOUND.optional(), step: want.single(want.scalars()).optional() },
  type({ start, end, step }): Type {
    const row = end ? commonRow(start, end, "count between", ["start", "end"]) : start;
    if (!end && start.kind === "instant") throw new Problem("a range of instants needs its `end`");
    const stride = isScalar(row) ? row : quantity("s"), unit = unitOf(stride);
    if (step) commonDimension(stride, step, "step through", ["start", "step"]);
    else if (unit) {
      throw new Problem("`range` needs to know the step", { hint: `add step: 1 ${unit.text}`, certain: true });
    }
    return seriesOf(general(row));
  },
  run({ start, end, step }, { type }): Value {
    const from = { ...end ? start : scalar(0), type: rowOf(type) as NumericType };
    const stride = step ? stepOf(step) : 1;
    if (stride === 0) throw new Problem("the step cannot be 0", { labels: { step: "" } });
    return evenlySpaced(from, stride, Math.max(0, Math.ceil(lengthBetween(from, end ?? start) / stride - 1e-9)));
  },
});

const linspace = define({
  name: "linspace",
  doc: "So many evenly spaced numbers or instants, from `start` to `end`, both included.",
  example: "linspace(0 deg, 90 deg, 4)",
  params: { start: BOUND, end: BOUND, rows: want.integer(2) },
  type: ({ start, end }) => seriesOf(general(commonRow(start, end, "count between", ["start", "end"]))),
  run({ start, end, rows }, { type }): Value {
    const spaced = evenlySpaced(
      { ...start, type: rowOf(type) as NumericType },
      lengthBetween(start, end) / (rows - 1),
      rows,
    );
    spaced.data.set(end.data, spaced.data.length - end.data.length);
    spaced.low?.set(end.low ?? [0], rows - 1);
    return spaced;
  },
});

function shifted(x: Value, by: number): Value {
  return takeRows(x, rowRange(-by, x.rows).map((row) => row >= 0 && row < x.rows ? row : -1));
}

const lag = define({
  name: "lag",
  doc: "Each row's value from so many rows before, or after if negative. Past the ends it is missing.",
  example: "lag([1, 2, 3] m)",
  params: { x: want.series, rows: want.integer(-MAX_ROWS, MAX_ROWS).or(1) },
  type: ({ x }) => someRows(x),
  run: ({ x, rows }) => shifted(x, rows),
});

const diff = define({
  name: "diff",
  doc: "Each row less the one before. The first is missing, so the result fits the same table.",
  example: "diff([1, 4, 9] m)",
  params: { x: want.series },
  type: ({ x }) => seriesOf(sumType("-", x, x)),
  run: ({ x }, call) => sum("-", x, shifted(x, 1), call),
});

const QUANTITIES = want.refine(want.series, (x) => want.quantities().spec.accept(x)).map((x) => x as Numbers);

const cumsum = define({
  name: "cumsum",
  doc: "The running sum. From a missing row on it is missing.",
  example: "cumsum([1, 2, 3] m)",
  params: { x: QUANTITIES },
  type: ({ x }) => seriesOf(sumType("+", x, x)),
  run({ x }): Raw {
    const sums = x.data.slice(), width = widthOf(x.type);
    for (let i = width; i < sums.length; i++) sums[i] += sums[i - width];
    return sums;
  },
});

const movingMean = define({
  name: "moving_mean",
  doc: "The mean of so many rows centred on each; fewer at the ends. Missing rows stay missing and do not count.",
  example: "moving_mean([1, 2, 9, 4] m, 3)",
  params: { x: QUANTITIES, rows: want.integer(1, MAX_ROWS) },
  type: ({ x }) => ({ ...x, uncertain: false, at: undefined }),
  run({ x, rows }, { monitor }): Raw {
    const { data } = x, width = widthOf(x.type), means = new Float64Array(data.length);
    if (isAngle(x.type) && data.some((angle, i) => Math.abs(angle - data[i - width]) > Math.PI)) {
      monitor.notice("these angles jump across a wrap, which `moving_mean` does not know of; unwrap(…) them first");
    }
    for (let k = 0; k < width; k++) {
      const values = strided(data, width, k);
      const sums = windowSums(values.map((value) => value || 0), rows);
      const counts = windowSums(values.map((value) => Number.isNaN(value) ? 0 : 1), rows);
      for (let row = 0; row < x.rows; row++) {
        means[row * width + k] = Number.isNaN(values[row]) ? NaN : sums[row] / counts[row];
      }
    }
    return means;
  },
});

/**
 * The sum of the `size` values around each. A window is the tail of one block and the head of the next, so nothing is
 * ever subtracted, and a wild value spoils only the windows that hold it.
 */
function windowSums(values: Float64Array, size: number): Float64Array {
  const count = values.length, heads = values.slice(), tails = values.slice();
  for (let i = 1; i < count; i++) if (i % size !== 0) heads[i] += heads[i - 1];
  for (let i = count - 1; i > 0; i--) if (i % size !== 0) tails[i - 1] += tails[i];
  return values.map((_, row) => {
    const from = row - (size >> 1), first = Math.max(0, from), last = Math.min(count, from + size) - 1;
    if (first % size === 0) return heads[last];
    return last - last % size > first ? tails[first] + heads[last] : tails[first];
  });
}

const unwrap = define({
  name: "unwrap",
  doc: "Angles with whole turns added, so that no step between rows is more than half a turn.",
  example: "unwrap([350, 355, 2, 8] deg)",
  params: { angles: want.refine(want.series, (x) => want.scalars("rad").spec.accept(x)) },
  type: ({ angles }) => angles,
  run({ angles }): Raw {
    let last = NaN;
    return (angles as Numbers).data.map((angle) =>
      Number.isNaN(angle) ? NaN : last = angle + (TURN * Math.round((last - angle) / TURN) || 0)
    );
  },
});

const isMissingFunction = define({
  name: "is_missing",
  doc: "Whether a value, or each row of a series, is missing.",
  example: "is_missing(series([1, missing] m))",
  params: { x: want.rows },
  type: BOOLEAN,
  run: ({ x }) => Float64Array.from({ length: x.rows }, (_, row) => Number(isMissing(x, row))),
});

const fillMissing = define({
  name: "fill_missing",
  doc: "A series with its missing rows replaced: by `with`, or else by the last row that has a value.",
  example: "fill_missing([1, missing, 3] m)\nfill_missing([1, missing, 3] m, 0)",
  params: { x: want.series, with: want.anything.describedAs("a value like the rows").optional() },
  type: ({ x, with: filler }) => filler ? seriesOf(eitherRow(x, filler, "fill", ["x", "with"])) : someRows(x),
  run({ x, with: filler }, { type }): Value {
    let last = -1;
    const picks = rowRange(0, commonRows(filler ? [x, filler] : [x])).map((row) => {
      if (!isMissing(x, row)) return last = row;
      return filler ? x.rows + (filler.type.series ? row : 0) : last;
    });
    return takeRows(filler ? concatenate([x, filler], rowOf(type)) : x, picks);
  },
});

const unique = define({
  name: "unique",
  doc: "The first row of each value: of the rows themselves, or of the key `by`.",
  example: 'unique(["G01", "G07", "G01"])',
  params: { x: want.series, by: want.anything.describedAs("a column, or a record of keys").optional() },
  keys: "by",
  type: ({ x, by }) => keyedRows(x, by),
  run: ({ x, by }) => pickRows(x, firstRows(keyLanes(x, by), x.rows)),
});

const reverse = define({
  name: "reverse",
  doc: "The rows of a table or a series, last first.",
  example: "reverse([1, 2, 3] m)",
  params: { x: want.series },
  type: ({ x }) => someRows(x),
  run: ({ x }) => takeRows(x, rowRange(0, x.rows).reverse()),
});

const concat = define({
  name: "concat",
  doc: "The rows of several tables, series, lists or single values, one after another.",
  example: "concat([1, 2] m, 3 ft)",
  params: { first: want.anything },
  rest: "values",
  type({ first }, { rest }): Type {
    const parts = [first, ...rest.map(({ type }) => type)].filter((type) =>
      type.kind !== "list" || type.items.length > 0
    );
    const rows = parts.map((type) => listRow(type) ?? type);
    return seriesOf(
      rows.reduce((a, b, i) => eitherRow(a, b, "concatenate", ["first", String(i - 1)]), rows[0] ?? NUMBER),
    );
  },
  run: ({ first }, { rest, type }) =>
    concatenate(
      [first, ...rest.map(({ value }) => value)].map(listToSeries).filter(({ rows }) => rows > 0),
      rowOf(type),
    ),
});

export const SERIES: readonly Definition[] = [
  ...[series, count, endRow("first", () => 0), endRow("last", (rows) => rows - 1), range, linspace],
  ...[concat, reverse, unique, lag, diff, cumsum, movingMean, unwrap, isMissingFunction, fillMissing],
];
