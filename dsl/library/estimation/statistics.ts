import * as estimation from "../../../stdlib/estimation/mod.ts";
import { Random } from "../../../stdlib/math/random.ts";
import { MAX_ROWS } from "../../limits.ts";
import { listToSeries, rowAt } from "../../runtime/rows.ts";
import type { Value } from "../../runtime/value.ts";
import { Problem } from "../../types/problem.ts";
import { isVague, NUMBER, recordOf, rowOf, seriesOf, type Type, UNKNOWN } from "../../types/type.ts";
import { type Call, define } from "../define.ts";
import * as want from "../wants.ts";
import { samples } from "./curves.ts";
import * as estimates from "./estimates.ts";
import * as layout from "./layout.ts";

export const transform = define({
  name: "transform",
  doc: "Carries an estimate through a function: to first order (J·P·Jᵀ), or by the unscented transform, which also " +
    "finds the shift of the mean where the function bends.",
  example: `fn area(s) = s.width * s.length
transform({ value: { width: 2 m, length: 5 m }, sigma: 1 cm }, area)`,
  params: {
    estimate: estimates.anEstimate,
    f: want.fn,
    method: want.choice(["linear", "unscented"]).or("linear").named(),
  },
  type: ({ estimate, f }, rule): Type =>
    isVague(estimate) ? UNKNOWN : estimates.estimateType(estimates.singleResult(rule.resultOf(f, [estimate]), "f")),
  run({ estimate, f, method }, call) {
    const gives = estimates.fieldType(call.type, "value"), given = estimates.plainEstimate(estimate);
    const plain = estimates.plainFunction(call, f, estimates.estimatedType(estimate.type), gives);
    const centre = Float64Array.from(plain(given.value)), difference = layout.differenceFor(gives, centre);
    const smooth = (x: Float64Array): Float64Array =>
      difference(plain(x), centre).map((change, i) => centre[i] + change);
    const carry = method === "linear" ? estimation.transformLinear : estimation.transformUnscented;
    return estimates.estimateFields(call.type, [carry(given, smooth)]);
  },
});

export const combine = define({
  name: "combine",
  doc: "The best blend of independent estimates of one thing, given one by one or as a table. `chi2` measures their " +
    "disagreement, and `probability` is the chance of one as large.",
  example: "combine({ value: 10 m, sigma: 1 m }, { value: 12 m, sigma: 2 m })",
  params: {},
  rest: "values",
  type(_, { rest }): Type {
    if (rest.length === 0) throw new Problem("give the estimates to combine", { certain: true });
    if (rest.some(({ type }) => isVague(type))) return UNKNOWN;
    const [first, ...others] = rest.map(({ type }) => estimates.estimatedType(type));
    others.forEach((other, i) => layout.requireAlike(first, other, "these estimates", ["0", String(i + 1)]));
    return estimates.estimateType(first, { chi2: NUMBER, dof: NUMBER, probability: NUMBER });
  },
  run(_, call) {
    const of = estimates.fieldType(call.type, "value");
    const all = call.rest.flatMap(({ value }) =>
      Array.from({ length: value.rows }, (_, row) => estimates.plainEstimate(rowAt(value, row), of))
    );
    if (all.length === 0) throw new Problem("there is no estimate to combine");
    const blend = estimation.combine(all, layout.differenceFor(of, estimates.joined(all.map((each) => each.value))));
    return {
      ...estimates.estimateFields(call.type, [blend]),
      chi2: blend.statistic,
      dof: blend.dof,
      probability: blend.probability,
    };
  },
});

const SIGNIFICANCE = recordOf({ statistic: NUMBER, dof: NUMBER, probability: NUMBER });

export const chi2Test = define({
  name: "chi2_test",
  doc: "Whether an estimate agrees with an exact value or with another, independent estimate: χ² as `statistic`, its " +
    "`dof`, and the `probability` of so large a difference by chance.",
  example: "chi2_test({ value: [1, 2] m, sigma: 0.5 m }, [0, 1.5] m)",
  params: { estimate: estimates.anEstimate, against: want.either(estimates.anEstimate, layout.variable) },
  type({ estimate, against }): Type {
    layout.requireAlike(estimate, against, "the estimate and what it is tested against", ["estimate", "against"]);
    return SIGNIFICANCE;
  },
  run({ estimate, against }) {
    const of = estimates.estimatedType(estimate.type), a = estimates.plainEstimate(estimate);
    const b = estimates.isEstimate(against.type)
      ? estimates.plainEstimate(against, of)
      : { value: layout.flatten(against, of), cov: a.cov.map(() => 0) };
    const value = layout.differenceFor(of, estimates.joined([a.value, b.value]))(a.value, b.value);
    return { ...estimation.chiSquaredTest({ value, cov: a.cov.map((each, at) => each + b.cov[at]) }) };
  },
});

/** The complete rows, with angles taken the short way round from those of `near`. */
function completeRows(given: Value, like: Type, call: Call, near?: Float64Array): Float64Array {
  const flat = layout.flatten(given, like), width = layout.widthOf(like);
  const isComplete = Array.from(
    { length: flat.length / width },
    (_, row) => !flat.subarray(row * width, (row + 1) * width).some(Number.isNaN),
  );
  const kept = flat.filter((_, at) => isComplete[Math.floor(at / width)]),
    anchors = kept.map((_, at) => (near ?? kept)[at % width]);
  if (kept.length < flat.length) {
    call.monitor.notice(`${(flat.length - kept.length) / width} rows with missing values are left out`);
  }
  if (kept.length === 0) throw new Problem("there is no complete row");
  return layout.differenceFor(like, kept)(kept, anchors).map((change, at) => anchors[at] + change);
}

export const hotellingTest = define({
  name: "hotelling_test",
  doc: "Whether samples have a given mean, or the same mean as other samples, when their covariance is known only " +
    "from their scatter: T² as `statistic`, its `dof`, and the `probability` of so large a difference by chance.",
  example: "hotelling_test(table(x: [1.1, 0.8, 1.3, 0.9] m, y: [2.2, 1.9, 2.0, 2.3] m), { x: 1 m, y: 2 m })",
  params: { samples, against: layout.data },
  type({ samples, against }): Type {
    layout.requireAlike(samples, against, "the samples and what they are tested against", ["samples", "against"]);
    return SIGNIFICANCE;
  },
  run({ samples, against }, call) {
    const first = completeRows(samples, samples.type, call);
    const others = completeRows(
      layout.sameWidth(against.type, samples.type) ? against : listToSeries(against),
      samples.type,
      call,
      first,
    );
    return { ...estimation.hotellingTest(first, others, layout.widthOf(samples.type)) };
  },
});

export const moments = define({
  name: "moments",
  doc: "The mean of samples as `value`, and their scatter as `sigma`, `cov` and `correlation`.",
  example: "moments(table(x: [1, 2, 4] m, v: [1, 3, 4] m/s)).correlation.x.v",
  params: { samples },
  type: ({ samples }): Type => estimates.estimateType(samples),
  run: ({ samples }, call) =>
    estimates.estimateFields(call.type, [
      estimation.sampleEstimate(completeRows(samples, samples.type, call), layout.widthOf(samples.type)),
    ]),
});

export const random = define({
  name: "random",
  doc: "A series of random values, the same for the same `seed` on every machine: normal about `mean` (zero unless " +
    "given) with `sigma` or `cov`, or uniform between `low` and `high`. The values can be numbers, vectors, points " +
    "or records. Give each source of noise its own seed.",
  example: "random(3, mean: [10, 20] m, cov: [[4, 1], [1, 1]] m^2, seed: 1)",
  params: {
    rows: want.integer(0, MAX_ROWS),
    seed: want.integer(0, Number.MAX_SAFE_INTEGER).named(),
    mean: layout.variable.optional().named(),
    sigma: layout.variable.optional().named(),
    cov: want.anything.describedAs("a covariance: a variance, a matrix, or a record of records").optional().named(),
    low: layout.variable.optional().named(),
    high: layout.variable.optional().named(),
  },
  type({ mean, sigma, cov, low, high }): Type {
    if (low || high ? !(low && high) || mean || sigma || cov : sigma && cov || cov && !mean || mean && !sigma && !cov) {
      throw new Problem("give `sigma`, or `mean` with one of `sigma` and `cov`, or `low` and `high`", {
        certain: true,
      });
    }
    if ([mean, sigma, cov, low, high].some((each) => each && isVague(each))) return UNKNOWN;
    if (low && high) layout.requireAlike(low, high, "`low` and `high`", ["low", "high"]);
    const isZero = mean?.kind === "quantity" && mean.anyUnit,
      of = high ?? (isZero ? sigma : undefined) ?? mean ?? sigma ?? NUMBER;
    layout.requireSigmas(sigma, of, "sigma");
    estimates.requireCovariance(cov, of, "cov");
    return seriesOf(layout.plainType(of));
  },
  run({ rows, seed, mean, sigma, cov, low, high }, call) {
    const of = rowOf(call.type), width = layout.widthOf(of), generator = new Random(seed);
    if (rows * width > MAX_ROWS) throw new Problem(`${rows} rows of ${width} numbers are too many`);
    if (low && high) {
      const [from, to] = [low, high].map((each) => layout.flatten(each, of));
      const draw = (_: number, at: number): number =>
        from[at % width] + (to[at % width] - from[at % width]) * generator.uniform();
      return layout.unflatten(call.type, new Float64Array(rows * width).map(draw));
    }
    const value = mean ? layout.flatten(mean, of) : new Float64Array(width);
    const spread = sigma || cov ? estimates.covarianceFrom(of, sigma, cov) : Float64Array.of(1);
    return layout.unflatten(call.type, estimation.drawSamples({ value, cov: spread }, rows, generator));
  },
});
