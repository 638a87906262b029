import { InputError } from "../errors.ts";
import { congruence, product, transposed } from "../math/dense.ts";
import { checkedJacobian, type VectorFunction } from "../math/derivative.ts";
import { singularValues } from "../math/spectral.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";
import type { Estimate } from "./estimate.ts";
import { type Residuals, Solver, sumOfSquares } from "./solver.ts";

export interface Parameter {
  readonly name: string;
  readonly start: number;
  /** The standard deviation of `start` as a measurement of the parameter. */
  readonly prior?: number;
  /** The parameter stays at `start`, and this standard deviation of it is carried into the covariance. 0 fixes it. */
  readonly consider?: number;
  /** A change over which the model bends noticeably. By default the size of `start`, or 1. */
  readonly scale?: number;
}

export interface FitOptions {
  /** Whether the residuals come divided by true standard deviations. If not, their scatter scales the covariance. */
  readonly weighted: boolean;
  /** Hoerl and Kennard's constant, added to the unit diagonal of the scaled normal matrix. It pulls toward the start. */
  readonly ridge?: number;
  readonly monitor?: Monitor;
}

export interface Fit extends Estimate {
  /** Of the measurements alone, as `misfit` gives them. */
  readonly residuals: Float64Array;
  /** Priors included. */
  readonly chi2: number;
  readonly dof: number;
  readonly iterations: number;
}

/** Parameters that the data cannot tell apart, or one on which they do not depend. */
export class SingularFit extends InputError {
  constructor(readonly tied: readonly string[]) {
    super(tied.length > 1 ? `the data cannot tell ${listed(tied)} apart` : `the data say nothing about ${tied[0]}`, {
      hint: "leave a parameter out, give it a prior, or add measurements of another kind",
    });
  }
}

/** "a, b and c". */
export function listed(names: readonly string[]): string {
  return names.length < 2 ? names.join("") : `${names.slice(0, -1).join(", ")} and ${names.at(-1)}`;
}

/** Columns closer than this to dependent are so within the error of their finite differences. */
const DEPENDENT = 1e-7;

/** Weighted nonlinear least squares. `misfit` gives (model − observed) / σ for a value of every parameter. */
export function fit(misfit: VectorFunction, parameters: readonly Parameter[], options: FitOptions): Fit {
  const problem = new Problem(misfit, parameters, options.monitor ?? UNMONITORED);
  if (options.ridge) problem.addRidge(options.ridge);
  const solver = new Solver(problem.rows, problem.free.length);
  const x = Float64Array.from(problem.free, ({ start }) => start);
  const converged = solver.minimize(problem.residuals, x), inverseNormal = solver.covariance(DEPENDENT);
  if (!inverseNormal && solver.jacobian.every(Number.isFinite)) throw new SingularFit(dependent(solver, problem.free));
  if (!converged || !inverseNormal) {
    throw new InputError(`the fit has not converged after ${solver.iterations} steps`, {
      hint: "start nearer the answer, and check that the model can fit the data",
    });
  }
  const measured = problem.measurements + problem.priors.length, dof = measured - x.length;
  const chi2 = sumOfSquares(solver.residuals, measured), value = problem.complete(x);
  const variance = options.weighted ? 1 : dof > 0 ? chi2 / dof : NaN;
  const cov = problem.covariance(solver, inverseNormal, value, variance);
  return {
    value,
    cov,
    residuals: solver.residuals.slice(0, problem.measurements),
    chi2,
    dof,
    iterations: solver.iterations,
  };
}

/** A row that pulls one free parameter toward its start. */
interface Pull {
  readonly column: number;
  readonly weight: number;
}

/** The rows are the measurements, then the priors, then the ridge. The columns are the free parameters. */
class Problem {
  readonly free: readonly Parameter[];
  readonly priors: readonly Pull[];
  readonly measurements: number;
  #pulls: readonly Pull[];
  #evaluations = 0;

  constructor(readonly misfit: VectorFunction, readonly parameters: readonly Parameter[], readonly monitor: Monitor) {
    this.free = parameters.filter(({ consider }) => consider === undefined);
    if (this.free.length === 0) throw new InputError("there is no parameter left to fit");
    this.#pulls = this.priors = this.free.flatMap(({ prior }, column) => prior ? [{ column, weight: 1 / prior }] : []);
    const first = Array.from(misfit(Float64Array.from(parameters, ({ start }) => start)));
    this.measurements = first.length;
    if (!first.every(Number.isFinite)) {
      throw new InputError("the model has no value at the start", { hint: "start where it is defined for every row" });
    }
  }

  get rows(): number {
    return this.measurements + this.#pulls.length;
  }

  complete(x: Float64Array): Float64Array {
    let column = 0;
    return Float64Array.from(this.parameters, ({ start, consider }) => consider === undefined ? x[column++] : start);
  }

  readonly residuals: Residuals = (x, residuals, jacobian) => {
    const misfitAt = (x: Float64Array): ArrayLike<number> => this.misfit(this.complete(x));
    this.monitor.progress(++this.#evaluations, this.#evaluations + 1);
    residuals.set(misfitAt(x));
    jacobian?.fill(0).set(checkedJacobian(misfitAt, x, this.free.map((each, j) => scaleOf(each, x[j]))));
    this.#pulls.forEach(({ column, weight }, i) => {
      residuals[this.measurements + i] = weight * (x[column] - this.free[column].start);
      if (jacobian) jacobian[(this.measurements + i) * x.length + column] = weight;
    });
  };

  addRidge(ridge: number): void {
    const atStart = new Solver(this.rows, this.free.length);
    atStart.evaluate(this.residuals, Float64Array.from(this.free, ({ start }) => start));
    const pulls = columnLengths(atStart).map((length, column) => ({ column, weight: Math.sqrt(ridge) * length }));
    this.#pulls = [...this.priors, ...pulls];
  }

  /** What the noise of the measurements and priors, and the doubt in each consider parameter, do to every parameter. */
  covariance(solver: Solver, inverseNormal: Float64Array, value: Float64Array, variance: number): Float64Array {
    const { parameters, measurements } = this, size = parameters.length, count = this.free.length;
    const noisy = measurements + this.priors.length, design = transposed(solver.jacobian, noisy, count);
    const gain = product(inverseNormal, design, count, count, noisy);
    const placed = new Float64Array(size * count);
    this.free.forEach((each, column) => placed[parameters.indexOf(each) * count + column] = 1);
    const noise = product(gain, transposed(gain, count, noisy), count, noisy, count).map((each) => each * variance);
    const cov = congruence(placed, noise, size, count);

    parameters.forEach((parameter, index) => {
      if (!parameter.consider) return;
      const slope = new Float64Array(noisy);
      slope.set(checkedJacobian(([x]) => this.misfit(value.with(index, x)), [value[index]], [scaleOf(parameter, 0)]));
      const shift = product(placed, product(gain, slope, count, noisy, 1), size, count, 1).with(index, -1);
      product(shift, shift, size, 1, size).forEach((each, at) => cov[at] += each * parameter.consider! ** 2);
    });
    return cov;
  }
}

function scaleOf({ scale, start, prior, consider }: Parameter, value: number): number {
  return scale ?? Math.max(Math.abs(value), Math.abs(start) || prior || consider || 1);
}

function columnLengths({ jacobian, rows, size }: Solver): number[] {
  const columns = transposed(jacobian, rows, size);
  return Array.from({ length: size }, (_, j) => Math.sqrt(sumOfSquares(columns.subarray(j * rows), rows)));
}

/** The first parameter whose effect those before it can imitate, with the ones that do so. */
function dependent(solver: Solver, free: readonly Parameter[]): string[] {
  const { jacobian, rows, size } = solver, lengths = columnLengths(solver);
  for (let count = 1;; count++) {
    const leading = jacobian.map((each, at) => each / (lengths[at % size] || 1)).filter((_, at) => at % size < count);
    const { values, vectors } = singularValues(leading, rows, count), last = count - 1;
    if (values[last] > DEPENDENT && count < size) continue;
    return free.filter((_, j) => j < count && Math.abs(vectors[j * count + last]) > 0.01).map(({ name }) => name);
  }
}
