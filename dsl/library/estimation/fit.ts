import { fit as solve, type Parameter } from "../../../stdlib/estimation/mod.ts";
import { listToSeries } from "../../runtime/rows.ts";
import type { Value } from "../../runtime/value.ts";
import { listRow } from "../../types/agreement.ts";
import { fits } from "../../types/dimension.ts";
import { Problem } from "../../types/problem.ts";
import { isVague, NUMBER, type QuantityType, seriesOf, type Type, UNKNOWN } from "../../types/type.ts";
import { define } from "../define.ts";
import * as want from "../wants.ts";
import { estimateFields, estimateType, fieldType, forgiving, numericResult } from "./estimates.ts";
import * as layout from "./layout.ts";

/** A list of measurements is a series of them, unless the model gives one vector too. */
function measurementType(observed: Type, modelled: Type): Type {
  const row = listRow(observed);
  return row && !layout.sameWidth(observed, modelled) ? seriesOf(row) : observed;
}

const hasSeries = (type: Type): boolean => layout.leavesOf(type).some((leaf) => leaf.type.series);

function parametersOf(start: Value, prior?: Value, consider?: Value): Parameter[] {
  const [priors, considers] = [prior, consider].map((given, i) =>
    given && layout.spreadSigmas(given, start.type, i === 0 ? "prior" : "consider")
  );
  const starts = layout.flatten(start), known = (x?: number): number | undefined => Number.isNaN(x) ? undefined : x;
  if (starts.some(Number.isNaN)) throw new Problem("`start` has a missing value");
  return layout.namesOf(start.type).map((name, i) => ({
    name,
    start: starts[i],
    prior: known(priors?.[i]),
    consider: priors?.[i] === 0 ? 0 : known(considers?.[i]),
  }));
}

export const fit = define({
  name: "fit",
  doc: "Weighted nonlinear least squares: the parameters with which `model(parameters)` comes nearest `observed`. " +
    "`start` is a number, a vector, a point or a record of these. `sigma` is the standard deviation of the " +
    "observations; without it their scatter scales the covariance. `prior` gives standard deviations of `start`, and " +
    "`consider` those of parameters that are held but not known exactly (0 fixes one). `ridge` adds to the unit " +
    "diagonal of the scaled normal matrix. The result is an estimate (`value`, `sigma`, `cov`, `correlation`) with " +
    "`residuals` (observed minus modelled), `chi2`, `reduced_chi2`, `dof` and `iterations`.",
  example: `let drop = table(t: [0.1, 0.2, 0.3, 0.4] s, h: [1.95, 1.81, 1.56, 1.21] m)
fn fall(p) = p.top - p.g * drop.t^2 / 2
fit(fall, drop.h, start: { top: 2 m, g: 10 m/s^2 }, sigma: 5 mm)`,
  params: {
    model: want.fn,
    observed: layout.data,
    start: layout.variable,
    sigma: layout.data.optional().named(),
    prior: layout.variable.optional().named(),
    consider: layout.variable.optional().named(),
    ridge: want.number("").or(0).named(),
  },
  type({ model, observed, start, sigma, prior, consider }, rule): Type {
    if (isVague(start)) return UNKNOWN;
    const modelled = numericResult(rule.resultOf(model, [layout.plainType(start)]), "model");
    layout.requireSigmas(prior, start, "prior", true);
    layout.requireSigmas(consider, start, "consider", true);
    if (isVague(observed) || isVague(modelled)) return UNKNOWN;
    const measured = measurementType(observed, modelled), residual = layout.differenceType(measured);
    layout.requireAlike(modelled, measured, "the model and the observations", ["model", "observed"]);
    layout.requireSigmas(sigma, measured, "sigma");
    if (!sigma) requireUnweighted(measured);
    const residuals = hasSeries(measured) ? seriesOf(residual) : residual;
    return estimateType(start, { residuals, chi2: NUMBER, reduced_chi2: NUMBER, dof: NUMBER, iterations: NUMBER });
  },
  run({ model, observed, start, sigma, prior, consider, ridge }, call) {
    if (!(ridge >= 0)) throw new Problem("`ridge` cannot be negative");
    if (prior && !sigma) throw new Problem("a prior can be weighed against the observations only if they have `sigma`");
    const row = fieldType(call.type, "residuals"), takes = fieldType(call.type, "value");
    const measured = row.series && !layout.sameWidth(observed.type, row) ? listToSeries(observed) : observed;
    const rows = layout.rowsOf(measured), values = layout.flatten(measured, row);
    const sigmas = sigma ? layout.spreadSigmas(sigma, row, "sigma", rows) : values.map(() => 1);
    if (sigmas.includes(0)) throw new Problem("`sigma` must be above zero");
    const used = [...values.keys()].filter((at) => !Number.isNaN(values[at] + sigmas[at]));
    if (used.length === 0) throw new Problem("there is no observation to fit");
    if (used.length < values.length) {
      call.monitor.notice(
        `${values.length - used.length} of ${values.length} observed numbers are missing, and left out of the fit`,
      );
    }

    const difference = layout.differenceFor(row, values);
    const residualsAt = forgiving((x: Float64Array) => {
      const result = call.invoke(model, [layout.unflatten(takes, x)]);
      const modelled = layout.sameWidth(result.type, row) ? result : listToSeries(result),
        count = layout.rowsOf(modelled);
      if (count !== rows && hasSeries(modelled.type)) {
        throw new Problem(`the model gives ${count} rows for ${rows} observations`);
      }
      return difference(values, layout.flatten(modelled, row, rows));
    });
    const misfit = (x: Float64Array): number[] => {
      const residuals = residualsAt(x);
      return used.map((at) => -residuals[at] / sigmas[at]);
    };
    const found = solve(misfit, parametersOf(start, prior, consider), {
      weighted: sigma !== undefined,
      ridge,
      monitor: call.monitor,
    });
    const chi2 = sigma ? found.chi2 : NaN, { dof, iterations } = found;
    const residuals = layout.unflatten(row, residualsAt(found.value));
    return {
      ...estimateFields(call.type, [found]),
      residuals,
      chi2,
      reduced_chi2: dof > 0 ? chi2 / dof : NaN,
      dof,
      iterations,
    };
  },
});

/** Without `sigma` every number counts alike, which means something only if they share a unit. */
function requireUnweighted(measured: Type): void {
  const [first, ...others] = layout.leavesOf(layout.differenceType(measured)).map(({ type }) =>
    (type as QuantityType).dimension
  );
  if (others.every((each) => fits(each, first))) return;
  throw new Problem("observations in different units need `sigma`, to weigh one against another", {
    hint: "give one for each field: sigma: { range: 3 m, az: 0.1 mrad }",
  });
}
