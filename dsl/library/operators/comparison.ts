import { wrapSigned } from "../../../stdlib/math/angle.ts";
import { angleApart, type Quat } from "../../../stdlib/math/quaternion.ts";
import type { Monitor } from "../../../stdlib/monitor.ts";
import { type Instant, secondsBetween } from "../../../stdlib/time/instant.ts";
import { mapRows } from "../../runtime/broadcast.ts";
import { numbers } from "../../runtime/build.ts";
import { commonRows, isMissing, listToSeries } from "../../runtime/rows.ts";
import type { Numbers, Table, Value } from "../../runtime/value.ts";
import type { Comparison } from "../../syntax/tree.ts";
import { commonDimension, commonRow, isMissingLiteral, labelBoth, listRow } from "../../types/agreement.ts";
import { describe } from "../../types/describe.ts";
import { hasNoPowers } from "../../types/dimension.ts";
import { Problem } from "../../types/problem.ts";
import {
  BOOLEAN,
  isScalar,
  type NumericType,
  quantity,
  type QuantityType,
  seriesOf,
  type Type,
  widthOf,
} from "../../types/type.ts";
import { type Definition, operator } from "../define.ts";
import * as want from "../wants.ts";

/** A list is the series of its items beside a series of such items, and beside another list of things. */
function becomesSeries(side: Type, other: Type): boolean {
  if (side.kind === "list") return other.series === true || other.kind === "list";
  return side.kind === "quantity" && other.kind === "quantity" && other.series === true &&
    side.shape.length === other.shape.length + 1 && listRow(side) !== undefined;
}

function alignedTypes(a: Type, b: Type): [Type, Type] {
  const align = (side: Type, other: Type): Type => becomesSeries(side, other) ? seriesOf(listRow(side) ?? side) : side;
  return [align(a, b), align(b, a)];
}

export function aligned(a: Value, b: Value): [Value, Value] {
  return [becomesSeries(a.type, b.type) ? listToSeries(a) : a, becomesSeries(b.type, a.type) ? listToSeries(b) : b];
}

function holdsSeries(type: Type): boolean {
  return type.kind === "record" && type.fields.values().some((field) => field.series || holdsSeries(field));
}

/** The type that both sides share, and that of the verdict. */
function compared(left: Type, right: Type): { row: Type; verdict: Type } {
  if (isMissingLiteral(left) || isMissingLiteral(right)) {
    throw new Problem("a comparison with `missing` is itself missing", { hint: "ask is_missing(x)", certain: true });
  }
  if (holdsSeries(left) || holdsSeries(right)) {
    throw new Problem("cannot compare records that hold series", { hint: "compare the fields, or make each a table" });
  }
  const [a, b] = alignedTypes(left, right);
  return { row: commonRow(a, b, "compare"), verdict: a.series || b.series ? seriesOf(BOOLEAN) : BOOLEAN };
}

/** Negative, 0 or positive as a row of `a` is before, equal to or after a row of `b`; NaN if either is missing. */
export function ordering(a: Value, b: Value): (i: number, j: number) => number {
  if (a.kind === "numbers" && b.kind === "numbers") return numberOrdering(a, b);
  if (a.kind === "texts" && b.kind === "texts") {
    return (i, j) => {
      const x = a.data[i], y = b.data[j];
      if (x === null || y === null) return NaN;
      if (x < y) return -1;
      return x > y ? 1 : 0;
    };
  }
  if (a.kind === "bytes" && b.kind === "bytes") {
    return (i, j) =>
      a.data[i].length - b.data[j].length || a.data[i].reduce((order, x, k) => order || x - b.data[j][k], 0);
  }
  const orders = [...(a as Table).fields].map(([name, field]) => ordering(field, (b as Table).fields.get(name)!));
  return (i, j) => orders.map((order) => order(i, j)).find((order) => order !== 0) ?? 0;
}

/** Component by component; the low parts of wide numbers decide only where the rest is equal. */
function numberOrdering(a: Numbers, b: Numbers): (i: number, j: number) => number {
  const x = a.data, y = b.data, width = widthOf(a.type);
  if (width === 1) return (i, j) => x[i] === y[j] ? (a.low?.[i] ?? 0) - (b.low?.[j] ?? 0) : x[i] - y[j];
  return (i, j) => {
    if (isMissing(a, i) || isMissing(b, j)) return NaN;
    for (let k = 0; k < width; k++) {
      if (x[i * width + k] !== y[j * width + k]) return x[i * width + k] - y[j * width + k];
    }
    if (!a.low && !b.low) return 0;
    for (let k = 0; k < width; k++) {
      const rest = (a.low?.[i * width + k] ?? 0) - (b.low?.[j * width + k] ?? 0);
      if (rest !== 0) return rest;
    }
    return 0;
  };
}

function comparison(name: Comparison, holds: (order: number) => boolean): Definition {
  return operator({
    name,
    params: { left: want.rows, right: want.rows },
    type({ left, right }): Type {
      const { row, verdict } = compared(left, right);
      if (name === "==" || name === "!=" || isScalar(row) || row.kind === "instant" || row.kind === "text") {
        return verdict;
      }
      const hint = row.kind === "quantity" ? "compare its norm(…) or one component" : undefined;
      throw new Problem(`${describe(row)} has no order`, { labels: labelBoth(left, right), hint });
    },
    run({ left, right }): Float64Array {
      const [a, b] = aligned(left, right);
      const order = ordering(a, b);
      const out = new Float64Array(commonRows([a, b]));
      const aStep = a.type.series ? 1 : 0, bStep = b.type.series ? 1 : 0;
      const below = Number(holds(-1)), equal = Number(holds(0)), above = Number(holds(1));
      for (let row = 0; row < out.length; row++) {
        const difference = order(row * aStep, row * bStep);
        if (difference < 0) out[row] = below;
        else if (difference > 0) out[row] = above;
        else out[row] = difference === 0 ? equal : NaN;
      }
      return out;
    },
  });
}

export const COMPARISONS: Readonly<Record<Comparison, Definition>> = {
  "==": comparison("==", (order) => order === 0),
  "!=": comparison("!=", (order) => order !== 0),
  "<": comparison("<", (order) => order < 0),
  "<=": comparison("<=", (order) => order <= 0),
  ">": comparison(">", (order) => order > 0),
  ">=": comparison(">=", (order) => order >= 0),
};

function gapType(row: Type): QuantityType {
  if (row.kind === "quantity") return { ...quantity(row.dimension), unit: row.unit?.offset ? undefined : row.unit };
  if (row.kind === "point" || row.kind === "rotation" || row.kind === "instant") {
    return quantity({ point: "m", rotation: "deg", instant: "s" }[row.kind]);
  }
  const hint = row.kind === "record" ? "compare its fields one by one" : "use ==";
  throw new Problem(`\`~\` cannot measure ${describe(row)}`, { hint });
}

export function isAngle(type: Type): boolean {
  return type.kind === "quantity" && hasNoPowers(type.dimension) && type.dimension.radians === 1;
}

/** Distance for points, the norm for vectors, the angle for rotations, the duration for instants; angles wrap. */
export function gapBetween(a: Numbers, b: Numbers, monitor: Monitor): Numbers {
  const row = commonRow(a.type, b.type, "compare") as NumericType;
  const wraps = isAngle(row);
  const context = { type: { ...gapType(row), series: a.type.series || b.type.series }, monitor };
  if (row.kind === "rotation") return mapRows(context, [a, b], (p: Quat, q: Quat) => angleApart(p, q)) as Numbers;
  if (row.kind === "instant") {
    return mapRows(context, [a, b], (s: Instant, t: Instant) => Math.abs(secondsBetween(s, t))) as Numbers;
  }
  if (widthOf(row) === 1) {
    const lows = [a, b].map((side) => numbers(side.type, side.low ?? new Float64Array(side.rows)));
    return mapRows(context, [a, b, ...lows], (x: number, y: number, xLow: number, yLow: number) => {
      const gap = (x === y ? 0 : x - y) + (xLow - yLow);
      return Math.abs(wraps ? wrapSigned(gap) : gap);
    }) as Numbers;
  }
  return mapRows(context, [a, b], (x: number[], y: number[]) => {
    let squares = 0;
    for (let k = 0; k < x.length; k++) squares += (wraps ? wrapSigned(x[k] - y[k]) : x[k] - y[k]) ** 2;
    return Math.sqrt(squares);
  }) as Numbers;
}

export const NEAR = operator({
  name: "~",
  params: { left: want.rows, right: want.rows, tolerance: want.scalars() },
  type({ left, right, tolerance }): Type {
    const { row, verdict } = compared(left, right);
    if (!(row.kind === "quantity" && row.anyUnit)) {
      commonDimension(gapType(row), tolerance, "compare the gap with the tolerance:", ["left", "tolerance"]);
    }
    return verdict;
  },
  run({ left, right, tolerance }, call): Value {
    const [a, b] = aligned(left, right) as [Numbers, Numbers];
    // A tolerance in degC is a step along that scale, not a temperature on it.
    const zero = tolerance.type.unit?.offset ?? 0;
    return mapRows(
      call,
      [gapBetween(a, b, call.monitor), tolerance],
      (gap: number, most: number) => gap <= most - zero,
    );
  },
});
