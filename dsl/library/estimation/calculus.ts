import * as math from "../../../stdlib/math/mod.ts";
import { addSeconds, instantAt } from "../../../stdlib/time/instant.ts";
import { numbers } from "../../runtime/build.ts";
import { commonRows } from "../../runtime/rows.ts";
import { type Closure, type Numbers, type Value } from "../../runtime/value.ts";
import { commonRow } from "../../types/agreement.ts";
import { type Dimension, over, raised, TIME, times } from "../../types/dimension.ts";
import { Problem } from "../../types/problem.ts";
import * as types from "../../types/type.ts";
import { isVague, seriesOf, type Type, UNKNOWN } from "../../types/type.ts";
import { type Call, constantOf, define } from "../define.ts";
import type { Want } from "../want.ts";
import * as want from "../wants.ts";
import { Curves, offsetsOf, samples } from "./curves.ts";
import { plainFunction, singleResult } from "./estimates.ts";
import * as layout from "./layout.ts";

/** What a series is taken against: instants, or numbers of any unit. */
const variable: Want<Numbers> = want.whole(want.either(want.instants, want.scalars()));

const dimensionOf = (type: Type): Dimension => type.kind === "quantity" ? type.dimension : TIME;

/** A curve for each unbroken run of rows; between runs, and on a lone row, it is missing. */
function overRuns(
  xs: Float64Array,
  ys: Float64Array,
  curve: (from: number, to: number) => math.Interpolant,
): math.Interpolant {
  const starts: number[] = [], runs: math.Interpolant[] = [];
  for (let from = 0, to = 0; to <= ys.length; to++) {
    if (to < ys.length && !Number.isNaN(ys[to])) continue;
    if (to - from > 1) starts.push(xs[from]), runs.push(curve(from, to));
    from = to + 1;
  }
  starts.push(Infinity);
  return (x, order) => runs[math.intervalOf(starts, x)]?.(x, order) ?? NaN;
}

const POINTS = want.integer(2, 32).optional().named();

function curveOf(xs: Float64Array, ys: Float64Array, points?: number, slopes?: Float64Array): math.Interpolant {
  return overRuns(xs, ys, (from, to) => {
    const x = xs.subarray(from, to), y = ys.subarray(from, to);
    return slopes
      ? math.hermite(x, y, slopes.subarray(from, to))
      : points
      ? math.lagrange(x, y, points)
      : math.spline(x, y);
  });
}

export const interpolate = define({
  name: "interpolate",
  doc: "A series' values between its rows: by a cubic spline, by the polynomial through the nearest `points` rows " +
    "(2 gives straight lines), or by cubics that also have the given `slope` at each row. Angles go the short way " +
    "round. Outside the series, and across a missing row, the result is missing.",
  example: "interpolate([0, 1, 4, 9] m, [0, 1, 2, 3] s, at: 1.5 s)",
  params: {
    values: samples,
    against: variable,
    at: want.either(want.instants, want.scalars()),
    points: POINTS,
    slope: samples.optional().named(),
  },
  type({ values, against, at, points, slope }): Type {
    if (points && slope) throw new Problem("give `points` or `slope`, not both", { certain: true });
    if ([values, against, at].some(isVague)) return UNKNOWN;
    commonRow(against, at, "compare", ["against", "at"]);
    const rate = layout.derivedType(values, (each) => over(each, dimensionOf(against)));
    if (slope) layout.requireAlike(slope, rate, "`slope` and the rate of the values", ["slope", "values"]);
    return layout.plainType(values);
  },
  run({ values, against, at, points, slope }, call) {
    const curves = new Curves(values, against), wanted = offsetsOf(at, instantAt(against.data, 0));
    const rates = slope && layout.flatten(slope, values.type, commonRows([slope, values])),
      width = curves.columns.length;
    const outside = wanted.filter((x) => x < curves.xs[0] || x > curves.xs.at(-1)!).length;
    if (outside > 0) {
      call.monitor.notice(`${outside} of ${wanted.length} values lie outside the series, and are missing`);
    }
    return curves.values(
      call.type,
      curves.columns.map((column, i) => {
        const curve = curveOf(curves.xs, column, points, rates?.filter((_, at) => at % width === i));
        return wanted.map((x) => curve(x));
      }),
    );
  },
});

export const derivative = define({
  name: "derivative",
  doc: "The first or second derivative of a series at each of its rows, from a cubic spline, or from the polynomial " +
    "through the nearest `points` rows. Angles go the short way round. For a function, use `jacobian`.",
  example: "derivative([0, 1, 4, 9] m, [0, 1, 2, 3] s, order: 2)",
  params: { values: samples, against: variable, order: want.integer(1, 2).or(1).named(), points: POINTS },
  type({ values, against, order }): Type {
    if (isVague(values) || isVague(against)) return UNKNOWN;
    const power = order ? Number(constantOf(order, "`order`")) : 1;
    return seriesOf(layout.derivedType(values, (each) => over(each, raised(dimensionOf(against), power))));
  },
  run({ values, against, order, points }, call) {
    if (points !== undefined && points <= order) {
      throw new Problem(`a derivative of order ${order} needs ${order + 1} points`);
    }
    return slopesOf(call.type, values, against, order, points);
  },
});

export function slopesOf(type: Type, values: Value, against: Numbers, order: number, points?: number): Value {
  const curves = new Curves(values, against, order + 1);
  const fitted = curves.columns.map((column) => curveOf(curves.xs, column, points));
  return curves.changes(type, fitted.map((curve) => curves.xs.map((x) => curve(x, order))));
}

export const integral = define({
  name: "integral",
  doc: "`integral(values, against)` is the running integral of the spline through a series, from its first row to " +
    "each row. `integral(f, from, to)` is that of a function, by adaptive Gauss quadrature, to about twelve digits.",
  example: `fn speed(t) = 9.8 m/s^2 * t
integral(speed, from: 0 s, to: 2 s)`,
  params: { values: want.either(want.fn, samples), from: variable, to: want.single(want.scalars()).optional() },
  type({ values, from, to }, rule): Type {
    if (isVague(values) || isVague(from)) return UNKNOWN;
    if (values.kind !== "function") {
      if (to) throw new Problem("a series is integrated against its variable, with no limits: integral(values, t)");
      if (layout.leavesOf(values).some(({ type }) => type.kind === "point")) {
        throw new Problem("points cannot be integrated");
      }
      return seriesOf(layout.derivedType(values, (each) => times(each, dimensionOf(from))));
    }
    if (!to || from.series) {
      throw new Problem("a function is integrated between two limits: integral(f, from: …, to: …)");
    }
    const x = commonRow(from, to, "compare", ["from", "to"]),
      result = singleResult(rule.resultOf(values, [x]), "values");
    return isVague(result) ? UNKNOWN : layout.derivedType(result, (each) => times(each, dimensionOf(x)));
  },
  run({ values, from, to }, call) {
    if (values.kind === "function") {
      const f = plainFunction(call, values, layout.plainType(commonRow(from.type, to!.type, "compare")), call.type);
      const component = (i: number): number =>
        math.integrate((x) => f(Float64Array.of(x))[i], from.data[0], to!.data[0]);
      return layout.unflatten(call.type, Array.from({ length: layout.widthOf(call.type) }, (_, i) => component(i)));
    }
    const curves = new Curves(values, from), gap = layout.flatten(values).findIndex(Number.isNaN);
    if (gap >= 0) {
      throw new Problem("a missing value cannot be integrated", {
        row: Math.floor(gap / curves.columns.length),
        hint: "leave the row out with `where`",
      });
    }
    return curves.changes(call.type, curves.columns.map((column) => math.runningIntegral(curves.xs, column)));
  },
});

export const jacobian = define({
  name: "jacobian",
  doc: "The derivative of a function at a value, with its units, by extrapolated differences. For vectors it is a " +
    "matrix; for records, a record of records, so that `j.range.x` is the change of `range` with `x`.",
  example: `fn polar(p) = { range: sqrt(p.x^2 + p.y^2), az: atan2(p.x, p.y) }
jacobian(polar, at: { x: 3 km, y: 4 km })`,
  params: { f: want.fn, at: layout.variable },
  type({ f, at }, rule): Type {
    const result = isVague(at) ? UNKNOWN : singleResult(rule.resultOf(f, [layout.plainType(at)]), "f");
    return isVague(result) ? UNKNOWN : layout.matrixType(result, at, over);
  },
  run({ f, at }, call) {
    const takes = layout.plainType(at.type),
      x = layout.flatten(at),
      centre = call.invoke(f, [layout.unflatten(takes, x)]);
    const plain = plainFunction(call, f, takes, centre.type), here = layout.flatten(centre);
    const difference = layout.differenceFor(centre.type, here);
    const slopes = math.jacobian((near) => difference(plain(near), here).map((change, i) => here[i] + change), x);
    return layout.matrixValue(call.type, centre.type, takes, slopes);
  },
});

/** What changes in a start: all of it but its time. */
function changing(start: Type): Type {
  if (start.kind !== "record") return start;
  return types.recordOf(new Map([...start.fields].filter(([name]) => name !== "t")));
}

const timeOf = (start: Type): Type | undefined => start.kind === "record" ? start.fields.get("t") : undefined;

export const ode = define({
  name: "ode",
  doc: "Integrates a differential equation by the method of Dormand and Prince, and gives a table of the state `at` " +
    "the given times. `rates(t, state)` gives the rate of every field. The start holds at its own `t`, or else at 0. " +
    "`tolerance` is the relative error of one step.",
  example: `fn spring(t, s) = { x: s.v, v: -s.x * 4 / 1 s^2 }
ode(spring, { x: 1 m, v: 0 m/s }, at: [0, 0.5, 1] s)`,
  params: {
    rates: want.fn,
    start: want.anything.describedAs("a number, a vector, a point, or a record of these"),
    at: want.either(want.instants, want.scalars()),
    tolerance: want.number("").or(1e-10).named(),
  },
  type({ rates, start, at }, rule): Type {
    if (isVague(start) || isVague(at)) return UNKNOWN;
    const state = layout.plainType(layout.variable.spec.accept(changing(start))), origin = timeOf(start);
    if (origin) commonRow(origin, at, "compare", ["start", "at"]);
    else if (at.kind === "instant") throw new Problem("to reach an instant, the start needs an instant as its `t`");
    const t = types.general(types.rowOf(at)), given = singleResult(rule.resultOf(rates, [t, state]), "rates");
    const wanted = layout.derivedType(state, (each) => over(each, dimensionOf(at)));
    layout.requireAlike(given, wanted, "`rates` and the rate of the state", ["rates", "start"]);
    return types.recordOf(
      new Map([["t", t], ...(state.kind === "record" ? state.fields : [["value", state] as const])]),
    );
  },
  run({ rates, start, at, tolerance }, call) {
    if (!(tolerance >= 1e-15 && tolerance < 1)) throw new Problem("`tolerance` must be from 1e-15 up to 1");
    const state = layout.plainType(changing(start.type)), origin = layout.memberAt(start, ["t"]) as Numbers | undefined;
    const first = layout.flatten(start, state), offsets = offsetsOf(at, origin && instantAt(origin.data, 0));
    const elapsed = at.type.kind === "instant" ? offsets : offsets.map((x) => x - (origin?.data[0] ?? 0));
    const solution = math.solveOde(plainRates(call, rates, state, at, origin), first, {
      tolerance,
      monitor: call.monitor,
    });
    const flat = new Float64Array(at.rows * first.length);
    for (const row of math.outwardOrder(elapsed)) flat.set(solution(elapsed[row]), row * first.length);
    const found = layout.unflatten(at.type.series ? seriesOf(state) : state, flat);
    return { t: at, ...(found.kind === "fields" ? Object.fromEntries(found.fields) : { value: found }) };
  },
});

function plainRates(call: Call, rates: Closure, state: Type, at: Numbers, origin?: Numbers): math.Rates {
  const type = types.general(types.rowOf(at.type));
  const timeAt = (dt: number): Value =>
    numbers(type, type.kind === "instant" ? addSeconds(instantAt(origin!.data, 0), dt) : [(origin?.data[0] ?? 0) + dt]);
  return (dt, y, rate) => rate.set(layout.flatten(call.invoke(rates, [timeAt(dt), layout.unflatten(state, y)]), state));
}
