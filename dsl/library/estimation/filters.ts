import {
  alphaBetaFilter,
  type Estimate,
  type Gains,
  kalmanPredict,
  kalmanUpdate,
  type Update,
} from "../../../stdlib/estimation/mod.ts";
import { diagonalMatrix } from "../../../stdlib/math/dense.ts";
import { commonRows, listToSeries, rowAt } from "../../runtime/rows.ts";
import type { Value } from "../../runtime/value.ts";
import { listRow } from "../../types/agreement.ts";
import { over, raised, TIME } from "../../types/dimension.ts";
import { Problem } from "../../types/problem.ts";
import { isVague, NUMBER, rowOf, seriesOf, tableOf, type Type, UNKNOWN } from "../../types/type.ts";
import { define } from "../define.ts";
import * as want from "../wants.ts";
import { Curves, samples } from "./curves.ts";
import * as estimates from "./estimates.ts";
import * as layout from "./layout.ts";

function requireTogether(given: Record<string, unknown>): void {
  const names = Object.keys(given),
    absent = names.find((name) => !given[name]),
    present = names.find((name) => given[name]);
  if (absent && present) throw new Problem(`with ${present}, give ${absent} too`, { certain: true });
}

export const kalman = define({
  name: "kalman",
  doc: "A step of Kalman's filter, or one for each row if `observed` is a series. `step(state)` predicts, adding the " +
    "process `noise` (standard deviations) or `noise_cov`; then `measure(state)` is compared with `observed`, whose " +
    "errors are `sigma` or `cov`. Either half can be left out. Both functions may be nonlinear, and both get the row " +
    "of `with` as a second argument, if it is given. A missing observation is skipped. The result is an estimate, " +
    "with the `gain`, the `innovation` and its `chi2`.",
  example: `fn coast(s) = { x: s.x + s.v * 1 s, v: s.v }
fn position(s) = s.x
let start = { value: { x: 0 m, v: 0 m/s }, sigma: { x: 10 m, v: 5 m/s } }
kalman(start, step: coast, noise: { v: 0.1 m/s }, measure: position, observed: [2.1, 3.9, 6.2] m, sigma: 0.2 m)`,
  params: {
    state: estimates.anEstimate,
    step: want.fn.optional().named(),
    noise: layout.variable.optional().named(),
    noise_cov: want.anything.describedAs("a covariance: a variance, a matrix, or a record of records").optional()
      .named(),
    measure: want.fn.optional().named(),
    observed: layout.data.optional().named(),
    sigma: layout.data.optional().named(),
    cov: want.anything.describedAs("a covariance: a variance, a matrix, or a record of records").optional().named(),
    with: want.anything.describedAs("a value, or a series or table with a row for each step").optional().named(),
  },
  type({ state, step, noise, noise_cov, measure, observed, sigma, cov, with: inputs }, rule): Type {
    requireTogether({ "`measure`": measure, "`observed`": observed, "`sigma` or `cov`": sigma ?? cov });
    if (!step && !measure) {
      throw new Problem("give `step`, to predict, or `measure`, to update, or both", { certain: true });
    }
    if (!step && (noise ?? noise_cov)) throw new Problem("process noise needs a `step`", { certain: true });
    if (sigma && cov || noise && noise_cov) {
      throw new Problem("give standard deviations or a covariance, not both", { certain: true });
    }
    if ([state, observed, inputs].some((each) => each && isVague(each))) return UNKNOWN;
    const args = inputs ? [state, rowOf(inputs)] : [state];
    if (step) {
      layout.requireAlike(estimates.singleResult(rule.resultOf(step, args), "step"), state, "`step` and the state", [
        "step",
        "state",
      ]);
    }
    layout.requireSigmas(noise, state, "noise", true);
    estimates.requireCovariance(noise_cov, state, "noise_cov");
    if (!measure || !observed) {
      return inputs?.series ? seriesOf(estimates.estimateType(state)) : estimates.estimateType(state);
    }

    const expected = estimates.singleResult(rule.resultOf(measure, args), "measure");
    if (isVague(expected)) return UNKNOWN;
    const measured = layout.sameWidth(observed, expected) ? observed : seriesOf(listRow(observed) ?? observed);
    layout.requireAlike(expected, rowOf(measured), "`measure` and the observations", ["measure", "observed"]);
    layout.requireSigmas(sigma, measured, "sigma");
    estimates.requireCovariance(cov, expected, "cov");
    const more = {
      gain: layout.matrixType(state, expected, over),
      innovation: layout.differenceType(expected),
      chi2: NUMBER,
    };
    return measured.series || inputs?.series
      ? seriesOf(estimates.estimateType(state, more))
      : estimates.estimateType(state, more);
  },
  run({ state, step, noise, noise_cov, measure, observed, sigma, cov, with: inputs }, call) {
    const takes = rowOf(estimates.fieldType(call.type, "value")),
      innovation = estimates.fieldType(call.type, "innovation");
    const measured = observed && (layout.sameWidth(observed.type, innovation) ? observed : listToSeries(observed));
    const rows = commonRows([measured, inputs].filter((each) => each !== undefined));
    const added = noise || noise_cov
      ? estimates.covarianceFrom(takes, noise, noise_cov, "noise").map((x) => x || 0)
      : undefined;
    const observation = measured && observations(measured, innovation, rows, sigma, cov), results: Estimate[] = [];
    for (let row = 0, now = estimates.plainEstimate(state); row < rows; row++) {
      call.monitor.progress(row, rows);
      const more = inputs ? [rowAt(inputs, row)] : [];
      if (step) now = kalmanPredict(now, estimates.plainFunction(call, step, takes, takes, more), added);
      if (measure && observation) {
        const seen = observation(row), difference = layout.differenceFor(innovation, seen.value);
        now = kalmanUpdate(now, estimates.plainFunction(call, measure, takes, innovation, more), seen, difference);
      }
      if (now.value.some(Number.isNaN)) {
        throw new Problem("the state has become missing: `step` or `measure` has no value there", { row });
      }
      results.push(now);
    }
    return {
      ...estimates.estimateFields(call.type, results),
      ...(measure && updateFields(call.type, results as Update[])),
    };
  },
});

function observations(measured: Value, row: Type, rows: number, sigma?: Value, cov?: Value): (row: number) => Estimate {
  const width = layout.widthOf(row), values = layout.flatten(measured, row, rows);
  const variances = sigma && layout.spreadSigmas(sigma, row, "sigma", rows).map((x) => x * x);
  if (cov?.type.series) commonRows([measured, cov]);
  return (i) => ({
    value: values.slice(i * width, (i + 1) * width),
    cov: cov
      ? estimates.covarianceFrom(row, undefined, rowAt(cov, i))
      : diagonalMatrix(variances!.subarray(i * width, (i + 1) * width)),
  });
}

function updateFields(type: Type, updates: readonly Update[]): Record<string, Value | number[]> {
  const [state, gain, innovation] = ["value", "gain", "innovation"].map((name) => estimates.fieldType(type, name));
  return {
    gain: layout.matrixValue(gain, state, innovation, estimates.joined(updates.map((each) => each.gain))),
    innovation: layout.unflatten(innovation, estimates.joined(updates.map((each) => each.innovation))),
    chi2: updates.map((each) => each.innovation.every(Number.isNaN) ? NaN : each.chi2),
  };
}

export const alphaBeta = define({
  name: "alpha_beta",
  doc: "The α-β filter of a series, or with `gamma` or `order: 2` the α-β-γ filter: a table of `t`, `value`, `rate` " +
    "and `acc`. It starts as the least-squares line or parabola through all rows so far, and changes to the given " +
    "gains when its own have fallen to them. `beta` is α²/(2 − α) unless given, and `gamma` β²/(2α); the " +
    "acceleration changes by γ·residual/T². It coasts over missing rows.",
  example: "alpha_beta([0.1, 1.0, 2.1, 2.9, 4.0] m, [0, 1, 2, 3, 4] s, alpha: 0.7)",
  params: {
    observed: samples,
    t: want.whole(want.times),
    alpha: want.number("").optional().named(),
    beta: want.number("").optional().named(),
    gamma: want.number("").optional().named(),
    order: want.integer(1, 2).optional().named(),
  },
  type({ observed, t, alpha, beta, gamma, order }): Type {
    if (!alpha && (beta ?? gamma)) throw new Problem("with `beta` or `gamma`, give `alpha` too", { certain: true });
    if (gamma && order?.constant === 1) throw new Problem("`gamma` belongs to a filter of order 2", { certain: true });
    if (isVague(observed) || isVague(t) || order && order.constant === undefined) return UNKNOWN;
    const per = (power: number): Type => layout.derivedType(observed, (each) => over(each, raised(TIME, power)));
    return tableOf({
      t,
      value: layout.plainType(observed),
      rate: per(1),
      acc: gamma || order?.constant === 2 ? per(2) : undefined,
    });
  },
  run({ observed, t, alpha, beta, gamma, order }, call) {
    const degree = gamma !== undefined || order === 2 ? 2 : 1, curves = new Curves(observed, t, 1);
    const b = beta ?? alpha! ** 2 / (2 - alpha!);
    const gains: Gains | undefined = alpha === undefined
      ? undefined
      : [alpha, b, degree === 2 ? gamma ?? b * b / (2 * alpha) : undefined];
    const smoothed = curves.columns.map((column) => alphaBetaFilter(curves.xs, column, degree, gains));
    const typed = (name: string): Type => estimates.fieldType(call.type, name);
    return {
      t,
      value: curves.values(typed("value"), smoothed.map((each) => each.value)),
      rate: curves.changes(typed("rate"), smoothed.map((each) => each.rate)),
      acc: degree === 2 ? curves.changes(typed("acc"), smoothed.map((each) => each.acceleration)) : undefined,
    };
  },
});
