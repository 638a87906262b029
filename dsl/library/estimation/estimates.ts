// An estimate in the language is a record of `value` with `sigma` or `cov`, or an uncertain point.
import { correlationOf, covarianceRoot, type Estimate, sigmasOf } from "../../../stdlib/estimation/mod.ts";
import { diagonalMatrix } from "../../../stdlib/math/dense.ts";
import type { VectorFunction } from "../../../stdlib/math/derivative.ts";
import { Failure } from "../../diagnostic.ts";
import type { Role } from "../../runtime/traits.ts";
import { type Closure, type Numbers, record, type Table, table, type Value } from "../../runtime/value.ts";
import { describe } from "../../types/describe.ts";
import { BARE, times } from "../../types/dimension.ts";
import { Problem } from "../../types/problem.ts";
import * as types from "../../types/type.ts";
import type { Type } from "../../types/type.ts";
import type { Call } from "../define.ts";
import { Mismatch, Want } from "../want.ts";
import * as layout from "./layout.ts";

const NOT_SHOWN = ["cov", "correlation", "gain", "residuals"];

const ESTIMATE: Role = {
  name: "an estimate",
  view(value: Value): Value {
    const shown = new Map([...(value as Table).fields].filter(([name]) => !NOT_SHOWN.includes(name)));
    return value.type.series ? table(shown) : record(shown);
  },
};

export const covarianceType = (of: Type): Type => layout.matrixType(of, of, times);

/** An estimate of such a value, with some more fields. */
export function estimateType(of: Type, more: types.FieldTypes = {}): Type {
  if (types.isVague(of)) return types.UNKNOWN;
  const value = layout.plainType(of), correlation = layout.matrixType(value, value, () => BARE);
  const fields = { value, sigma: layout.differenceType(value), cov: covarianceType(value), correlation, ...more };
  return types.recordOf(fields, { role: ESTIMATE });
}

export function fieldType(type: Type, name: string): Type {
  return (type as types.RecordType).fields.get(name)!;
}

export function joined(parts: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
  return all;
}

/** The fields that every estimate has, for one estimate or a table of them. */
export function estimateFields(type: Type, estimates: readonly Estimate[]): Record<string, Value> {
  const value = fieldType(type, "value");
  const matrices = (name: string, of: (each: Estimate) => Float64Array): Value =>
    layout.matrixValue(fieldType(type, name), value, value, joined(estimates.map(of)));
  return {
    value: layout.unflatten(value, joined(estimates.map((each) => each.value))),
    sigma: layout.unflatten(fieldType(type, "sigma"), joined(estimates.map(sigmasOf))),
    cov: matrices("cov", (each) => each.cov),
    correlation: matrices("correlation", correlationOf),
  };
}

/** Checks a covariance against what it describes. Blocks that a record leaves out are zero, or their mirror's. */
export function requireCovariance(cov: Type | undefined, of: Type, name: string): void {
  if (!cov || types.isVague(cov) || types.isVague(of)) return;
  if (layout.leavesOf(cov).length === 0) throw new Problem(`\`${name}\` holds no numbers`, { labels: { [name]: "" } });
  const wanted = new Map(layout.leavesOf(covarianceType(of)).map(({ path, type }) => [path.join("."), type]));
  for (const { path, type } of layout.leavesOf(cov)) {
    const block = wanted.get(path.join("."));
    if (!block) {
      throw new Problem(`\`${[name, ...path].join(".")}\` is no part of the covariance of ${describe(of)}`, {
        hint: "a record's covariance is a record of records, such as { a: { a: …, b: … }, b: { b: … } }",
      });
    }
    layout.requireAlike(types.rowOf(type), block, `\`${[name, ...path].join(".")}\` and the square of the value`, [
      name,
      "",
    ]);
  }
}

/** The covariance that `cov`, or else `sigma`, gives a value of this type. */
export function covarianceFrom(
  of: Type,
  sigma: Value | undefined,
  cov: Value | undefined,
  name = "sigma",
): Float64Array {
  if (!cov) return diagonalMatrix(layout.spreadSigmas(sigma!, of, name).map((each) => each * each));
  const size = layout.widthOf(of), given = new Map<number, number>();
  for (const { row, column, places } of layout.blocksOf(of, of)) {
    (layout.memberAt(cov, [...row, ...column]) as Numbers | undefined)?.data.forEach((x, i) => given.set(places[i], x));
  }
  return new Float64Array(size * size).map((_, at) => {
    const i = Math.floor(at / size), j = at % size, here = given.get(at), mirror = given.get(j * size + i);
    const scale = Math.sqrt((given.get(i * size + i) ?? 0) * (given.get(j * size + j) ?? 0));
    if (Math.abs(here! - mirror!) > 1e-6 * scale) throw new Problem("a covariance must be symmetric");
    return here ?? mirror ?? 0;
  });
}

const AN_ESTIMATE = "an estimate (a record of `value` with `sigma` or `cov`, or an uncertain point)";

export function isEstimate(type: Type): boolean {
  if (type.kind === "point" || type.kind === "quantity") return type.uncertain === true;
  return types.isRecord(type) && type.fields.has("value") && (type.fields.has("sigma") || type.fields.has("cov"));
}

/** What an estimate is of. */
export function estimatedType(type: Type): Type {
  if (!isEstimate(type)) {
    throw new Mismatch(AN_ESTIMATE, describe(type), { hint: "write { value: 10 m, sigma: 0.1 m }" });
  }
  if (!types.isRecord(type)) return layout.plainType(type);
  const value = layout.requireNumeric(fieldType(type, "value"));
  if (type.fields.has("cov")) requireCovariance(type.fields.get("cov"), value, "cov");
  else layout.requireSigmas(type.fields.get("sigma"), value, "sigma");
  return types.isVague(value) ? types.UNKNOWN : layout.plainType(value);
}

/** One estimate as plain numbers, in the order of the fields of `like`. */
export function plainEstimate(given: Value, like: Type = estimatedType(given.type)): Estimate {
  const { fields } = given as Partial<Table>;
  const estimate = fields
    ? {
      value: layout.flatten(fields.get("value")!, like),
      cov: covarianceFrom(like, fields.get("sigma"), fields.get("cov")),
    }
    : { value: (given as Numbers).data, cov: (given as Numbers).cov! };
  if (estimate.value.some(Number.isNaN)) throw new Problem("the estimate's value is missing");
  covarianceRoot(estimate);
  return estimate;
}

/** A parameter that takes one estimate. The rule sees the type of its value. */
export const anEstimate: Want<Value> = new Want({
  description: AN_ESTIMATE,
  accept(type: Type): Type {
    if (type.series) throw new Mismatch("one estimate", describe(type), { hint: "pick one: last(…)" });
    return estimatedType(type);
  },
  take: (value) => value,
});

/**
 * `f`, for a search that may stray outside its domain. A failure at the first call is the user's to see; after that it
 * gives missing numbers, and the search backs away.
 */
export function forgiving<A>(f: (x: A) => Float64Array): (x: A) => Float64Array {
  let length: number | undefined;
  return (x) => {
    try {
      const result = f(x);
      length = result.length;
      return result;
    } catch (error) {
      if (length === undefined || !(error instanceof Failure)) throw error;
      return new Float64Array(length).fill(NaN);
    }
  };
}

/** A user's function of one value, as a function of plain numbers. `more` are its further arguments. */
export function plainFunction(
  call: Call,
  fn: Closure,
  takes: Type,
  gives: Type,
  more: readonly Value[] = [],
): VectorFunction {
  return forgiving((x) => layout.flatten(call.invoke(fn, [layout.unflatten(takes, x), ...more]), gives));
}

/** What a user's function gives, which must be numbers. */
export function numericResult(result: Type, name: string): Type {
  try {
    return layout.requireNumeric(result);
  } catch (error) {
    if (!(error instanceof Mismatch)) throw error;
    throw new Problem(`\`${name}\` must give ${error.wanted}, but it gives ${error.found}`, {
      hint: error.hint,
      labels: { [name]: "this function" },
    });
  }
}

/** As `numericResult`, for a function that must give one value. */
export function singleResult(result: Type, name: string): Type {
  if (!layout.leavesOf(numericResult(result, name)).some(({ type }) => type.series)) return result;
  throw new Problem(`\`${name}\` must give one value, but it gives a series`, { hint: "give a list, or a record" });
}
