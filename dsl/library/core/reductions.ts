import { wrapPositive } from "../../../stdlib/math/angle.ts";
import * as statistics from "../../../stdlib/math/statistics.ts";
import { addSeconds, instantAt } from "../../../stdlib/time/instant.ts";
import { strided } from "../../runtime/broadcast.ts";
import type { Raw } from "../../runtime/build.ts";
import { commonRows, concatenate, isMissing, listToSeries, rowAt, rowsWhere, takeRows } from "../../runtime/rows.ts";
import type { Numbers, Value } from "../../runtime/value.ts";
import { addWide } from "../../runtime/wide.ts";
import { commonRow } from "../../types/agreement.ts";
import { describe } from "../../types/describe.ts";
import { Problem } from "../../types/problem.ts";
import {
  BOOLEAN,
  isOffset,
  isScalar,
  NUMBER,
  type NumericType,
  quantity,
  rowOf,
  seriesOf,
  type Type,
  vectorIn,
  widthOf,
} from "../../types/type.ts";
import { type Call, define, type Definition } from "../define.ts";
import { isAngle, ordering } from "../operators/comparison.ts";
import { KELVIN_STEP } from "../operators/sums.ts";
import * as want from "../wants.ts";
import { offsetsFrom } from "./timeline.ts";

type Statistic = (values: Float64Array) => number;

/** The rows that have a value. Leaving any out draws a notice. */
function present(name: string, x: Value, call: Call): Numbers {
  const { data } = x as Numbers;
  if (!data.includes(NaN)) return x as Numbers;
  const kept = rowsWhere(x.rows, (row) => !isMissing(x, row));
  call.monitor.notice(`\`${name}\` left out ${x.rows - kept.length} missing of ${x.rows} rows`);
  return takeRows(x as Numbers, kept);
}

function byComponent(x: Numbers, statistic: Statistic): Raw {
  const width = widthOf(x.type);
  return Array.from({ length: width }, (_, k) => statistic(strided(x.data, width, k)));
}

/** Instants and wide numbers are worked on as offsets from their first, which lose no digits. */
function needsOffsets(x: Numbers): boolean {
  return x.type.kind === "instant" || x.low !== undefined && x.rows > 0 && isScalar(x.type);
}

/** A statistic that moves with the values, as a mean does. */
function locate(x: Numbers, statistic: Statistic, type: Type): Raw {
  if (!needsOffsets(x)) return byComponent(x, statistic);
  const offset = statistic(offsetsFrom(x, x));
  if (x.type.kind === "instant") return addSeconds(instantAt(x.data, 0), offset);
  return { ...rowAt(x, 0), type, ...addWide(rowAt(x, 0), { data: Float64Array.of(offset) }) } as Value;
}

function spreadOf(x: Numbers): Raw {
  const { standardDeviationOf } = statistics;
  return needsOffsets(x) ? standardDeviationOf(offsetsFrom(x, x)) : byComponent(x, standardDeviationOf);
}

function refuse(name: string, x: Type, hint?: string): never {
  throw new Problem(`\`${name}\` cannot be taken of ${describe(x)}`, { labels: { x: "" }, hint });
}

/** The type of a value in the middle of the series. */
function central(name: string, x: Type): Type {
  if (x.kind === "boolean" && name === "mean") return NUMBER;
  if (x.kind === "instant") return rowOf(x);
  if (x.kind === "quantity" || x.kind === "point" || x.kind === "rotation" && name === "mean") {
    return { ...rowOf(x), uncertain: false, at: undefined };
  }
  return refuse(name, x, x.kind === "table" ? `pick a column: ${name}(tbl.x), or use summarize` : undefined);
}

/** Whether angles lie within half a turn of each other, but only once they are taken across a wrap. */
function straddlesWrap(angles: Float64Array): boolean {
  const spanOf = (values: Float64Array): number => extreme(values, 1) - extreme(values, -1);
  const span = spanOf(angles), middle = statistics.circularMeanOf(angles);
  return span > Math.PI && span <= 2 * Math.PI &&
    spanOf(angles.map((x) => wrapPositive(x - middle + Math.PI))) < Math.PI;
}

function noteWrap(name: string, x: Numbers, call: Call): void {
  if (!isAngle(x.type) || !isScalar(x.type) || !straddlesWrap(x.data)) return;
  call.monitor.notice(
    `these angles lie either side of a wrap, which \`${name}\` does not know of; unwrap(…) them first`,
  );
}

function statistic(
  name: string,
  doc: string,
  type: (x: Type) => Type,
  work: (x: Numbers, type: Type) => Raw,
): Definition {
  return define({
    name,
    doc: `${doc} Vectors are taken component by component, and missing rows are left out.`,
    example: `${name}([1, 2, 6] m)`,
    params: { x: want.series },
    type: ({ x }) => type(x),
    run({ x }, call): Raw {
      const values = present(name, x, call);
      if (values.type.kind === "rotation") return statistics.meanRotationOf(values.data);
      if (name !== "sum") noteWrap(name, values, call);
      // Only a series with no rows at all sums to 0.
      if (values.rows === 0 && x.rows > 0) return new Float64Array(widthOf(call.type as NumericType)).fill(NaN);
      return work(values, call.type);
    },
  });
}

function additive(name: string, x: Type): Type {
  if (x.kind === "boolean" && name === "sum") return NUMBER;
  if (x.kind === "quantity" && !isOffset(x)) return central(name, x);
  return refuse(name, x, x.kind === "point" ? "subtract a reference point first" : undefined);
}

function spreadType(x: Type): Type {
  if (x.kind === "point") return vectorIn(x.unit ?? "m", x.frame);
  if (x.kind === "instant") return quantity("s");
  return isOffset(x) ? quantity(KELVIN_STEP) : additive("std", x);
}

const percentile = define({
  name: "percentile",
  doc: "The value below which a share of the rows lie, linear between neighbours. A bare share runs from 0 to 100.",
  example: "percentile([1, 2, 3, 4, 5] m, 95)",
  params: { x: want.series, share: want.single(want.scalars("")) },
  type: ({ x }) => central("percentile", x),
  run({ x, share }, call): Raw {
    const { bare } = share.type.dimension;
    const fraction = share.data[0] / (bare ? 100 : 1);
    if (!(fraction >= 0 && fraction <= 1)) throw new Problem("the share runs from 0 to 100", { labels: { share: "" } });
    if (bare && fraction > 0 && fraction < 0.01) {
      call.monitor.notice(`a bare share runs from 0 to 100, so this is ${share.data[0]} percent`);
    }
    return locate(present("percentile", x, call), (values) => statistics.quantileOf(values, fraction), call.type);
  },
});

function extreme(values: Float64Array, sign: number): number {
  let best = values.length > 0 ? values[0] : NaN;
  for (let i = 1; i < values.length; i++) if (sign * (values[i] - best) > 0) best = values[i];
  return best;
}

function extremum(name: string, sign: number, word: string): Definition {
  const orderable = (x: Type): Type => isScalar(x) || x.kind === "instant" ? x : refuse(name, x);
  return define({
    name,
    doc: `The ${word} row of a series, missing ones left out; or of several arguments, the ${word} row by row.`,
    example: `${name}([1, 2, 6] m)\n${name}(1 km, 1 mi)`,
    params: { x: want.anything.describedAs("a series or a list; with further arguments, any number or instant") },
    rest: "values",
    type({ x }, { rest }): Type {
      if (rest.length === 0) {
        const series = want.series.spec.accept(x);
        return series.kind === "quantity" ? central(name, series) : rowOf(orderable(series));
      }
      const all = [x, ...rest.map(({ type }) => type)].map((type) =>
        type.kind === "instant" ? type : want.scalars().spec.accept(type)
      );
      const row = all.reduce((a, b, i) => commonRow(a, b, "compare", ["x", String(i - 1)]) as typeof a);
      return all.some((type) => type.series) ? seriesOf(row) : row;
    },
    run({ x }, call): Raw {
      if (call.rest.length > 0) {
        return rowByRow([x, ...call.rest.map(({ value }) => value)].map(listToSeries), sign, call.type);
      }
      const values = present(name, listToSeries(x), call);
      if (values.rows === 0 || values.type.kind === "quantity" && !values.low) {
        return byComponent(values, (component) => extreme(component, sign));
      }
      const order = ordering(values, values);
      let best = 0;
      for (let row = 1; row < values.rows; row++) if (sign * order(row, best) > 0) best = row;
      return rowAt(values, best);
    },
  });
}

/** In each row, the greatest candidate (the least, for a sign of −1); missing if any of them is. */
function rowByRow(candidates: Value[], sign: number, type: Type): Value {
  const pool = concatenate(candidates, rowOf(type)), order = ordering(pool, pool);
  const starts = candidates.map((_, i) => candidates.slice(0, i).reduce((sum, { rows }) => sum + rows, 0));
  const better = (best: number, next: number): number => {
    const difference = best < 0 ? NaN : sign * order(next, best);
    if (Number.isNaN(difference)) return -1;
    return difference > 0 ? next : best;
  };
  const bestIn = (row: number): number =>
    candidates.map(({ type }, i) => starts[i] + (type.series ? row : 0)).reduce(better);
  const picks = Int32Array.from({ length: commonRows(candidates) }, (_, row) => bestIn(row));
  return type.series ? takeRows(pool, picks) : rowAt(takeRows(pool, picks), 0);
}

function quantifier(name: string, settles: number, doc: string): Definition {
  return define({
    name,
    doc: `${doc} It is missing if missing rows could change the answer.`,
    example: `${name}(series([1, 2, 6] m) > 5 m)`,
    params: { x: want.whole(want.booleans) },
    type: BOOLEAN,
    run({ x }): number {
      if (x.data.includes(settles)) return settles;
      return x.data.includes(NaN) ? NaN : 1 - settles;
    },
  });
}

export const REDUCTIONS: readonly Definition[] = [
  extremum("min", -1, "least"),
  extremum("max", 1, "greatest"),
  statistic(
    "sum",
    "The sum of a series; of booleans, how many hold.",
    (x) => additive("sum", x),
    (x) => byComponent(x, statistics.sumOf),
  ),
  statistic(
    "mean",
    "The mean of quantities, points, instants or rotations.",
    (x) => central("mean", x),
    (x, type) => locate(x, statistics.meanOf, type),
  ),
  statistic(
    "median",
    "The middle value.",
    (x) => central("median", x),
    (x, type) => locate(x, (values) => statistics.quantileOf(values, 0.5), type),
  ),
  statistic("std", "The sample standard deviation, over n − 1.", spreadType, spreadOf),
  statistic("rms", "The root of the mean square.", (x) => additive("rms", x), (x) => byComponent(x, statistics.rmsOf)),
  percentile,
  quantifier("any", 1, "Whether some row holds."),
  quantifier("all", 0, "Whether every row holds."),
];
