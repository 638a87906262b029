import { productTransposed, solveUpper, triangularize } from "../math/dense.ts";

/**
 * Writes the residuals at `x`, each divided by its standard deviation, and their Jacobian (one row for each) when it is
 * asked for.
 */
export type Residuals = (x: Float64Array, residuals: Float64Array, jacobian?: Float64Array) => void;

export interface SolverOptions {
  /** The unknowns share a unit, so they are damped alike. That is better where the Jacobian loses sight of one. */
  readonly sameUnit?: boolean;
  /** The search ends when a step could lower χ² by no more than this fraction. 1e-15 unless given. */
  readonly settled?: number;
}

const MAX_ITERATIONS = 200;
const FIRST_DAMPING = 1e-6;

/**
 * Least squares by the Levenberg-Marquardt method, with Moré's scaling, so that the units of the unknowns
 * do not matter. A solver holds its working space: keep it for many problems of one size.
 */
export class Solver {
  /** At the last solution. */
  readonly residuals: Float64Array;
  readonly jacobian: Float64Array;
  chi2 = NaN;
  iterations = 0;
  readonly #trial: Float64Array;
  readonly #trialResiduals: Float64Array;
  readonly #scales: Float64Array;
  readonly #system: Float64Array;
  readonly #step: Float64Array;
  readonly #root: Float64Array;
  readonly #covariance: Float64Array;

  constructor(readonly rows: number, readonly size: number, readonly options: SolverOptions = {}) {
    this.residuals = new Float64Array(rows);
    this.jacobian = new Float64Array(rows * size);
    this.#trial = new Float64Array(size);
    this.#trialResiduals = new Float64Array(rows);
    this.#scales = new Float64Array(size);
    this.#system = new Float64Array((rows + size) * size);
    this.#step = new Float64Array(rows + size);
    this.#root = new Float64Array(size * size);
    this.#covariance = new Float64Array(size * size);
  }

  /** Sets `residuals`, `jacobian` and `chi2` to those at `x`. */
  evaluate(problem: Residuals, x: Float64Array): void {
    problem(x, this.residuals, this.jacobian);
    this.chi2 = sumOfSquares(this.residuals, this.rows);
  }

  /** Moves `x` downhill to a minimum of χ². False if it reaches none. */
  minimize(problem: Residuals, x: Float64Array): boolean {
    this.#scales.fill(0);
    this.evaluate(problem, x);
    let damping = 0;
    for (this.iterations = 0; this.iterations < MAX_ITERATIONS; this.iterations++) {
      const negligible = (this.options.settled ?? 1e-15) * this.chi2 + this.#rounding(x);
      for (let growth = 4;; growth *= 2) {
        const promised = this.#propose(x, damping);
        if (Number.isNaN(promised) && damping > 0) return false;
        if (promised <= negligible) return true;
        const gained = promised > 0 ? this.chi2 - this.#chi2AtTrial(problem) : NaN;
        if (gained > 0) {
          damping *= Math.max(0.1, 1 - (2 * Math.min(1, gained / promised) - 1) ** 3);
          if (damping === 0 && gained < promised / 4) damping = FIRST_DAMPING;
          break;
        }
        // Rounding in the residuals hides so small a gain: this is the minimum.
        if (promised <= 1e-10 * this.chi2) return true;
        damping = damping === 0 ? FIRST_DAMPING : damping * growth;
      }
      x.set(this.#trial);
      this.evaluate(problem, x);
    }
    return false;
  }

  /** (JᵀJ)⁻¹ at the last point, until the next call; undefined if J's columns are dependent to within `tolerance`. */
  covariance(tolerance = 1e-9): Float64Array | undefined {
    const { rows, size } = this, root = this.#root.fill(0);
    this.#system.set(this.jacobian);
    if (!triangularize(this.#system, this.#step, rows, size, tolerance)) return undefined;
    for (let i = 0; i < size; i++) root[i * size + i] = 1;
    solveUpper(this.#system, root, size, size);
    return productTransposed(root, root, size, size, size, this.#covariance);
  }

  /** What the last bit of the unknowns is worth in χ². An exact fit ends there, however small some of them become. */
  #rounding(x: Float64Array): number {
    let sum = 0;
    for (let i = 0; i < this.rows; i++) {
      for (let j = 0; j < this.size; j++) sum += (this.jacobian[i * this.size + j] * x[j]) ** 2;
    }
    return sum * Number.EPSILON ** 2;
  }

  #chi2AtTrial(problem: Residuals): number {
    problem(this.#trial, this.#trialResiduals);
    return sumOfSquares(this.#trialResiduals, this.rows);
  }

  #rescale(): void {
    for (let j = 0; j < this.size; j++) {
      let sum = 0;
      for (let i = 0; i < this.rows; i++) sum += this.jacobian[i * this.size + j] ** 2;
      this.#scales[j] = Math.max(this.#scales[j], Math.sqrt(sum));
    }
    if (this.options.sameUnit) this.#scales.fill(this.#scales.reduce((most, each) => Math.max(most, each)));
  }

  /** Puts the damped step's end in `#trial`, and gives the fall in χ² that a linear model promises; NaN if singular. */
  #propose(x: Float64Array, damping: number): number {
    const { size } = this, step = this.#step;
    if (damping > 0) this.#rescale();
    if (!(damping === 0 && this.#reduceByCholesky()) && !this.#reduceByQr(damping)) return NaN;
    let promised = sumOfSquares(step, size), moved = false;
    solveUpper(this.#system, step, size);
    for (let j = 0; j < size; j++) {
      this.#trial[j] = x[j] - step[j];
      moved ||= this.#trial[j] !== x[j];
      promised += damping * (this.#scales[j] * step[j]) ** 2;
    }
    return moved ? promised : 0;
  }

  /** Leaves the triangular R in `#system` and Qᵀ times the residuals in `#step`. */
  #reduceByQr(damping: number): boolean {
    const { rows, size } = this, system = this.#system, step = this.#step;
    system.set(this.jacobian);
    step.set(this.residuals);
    if (damping === 0) return triangularize(system, step, rows, size, 1e-9);
    system.fill(0, rows * size);
    step.fill(0, rows);
    for (let j = 0; j < size; j++) system[(rows + j) * size + j] = Math.sqrt(damping) * (this.#scales[j] || 1);
    return triangularize(system, step, rows + size, size, 0);
  }

  /** The same from the normal equations, in a third of the time. False where they would lose over half their digits. */
  #reduceByCholesky(): boolean {
    const { rows, size, jacobian, residuals } = this, upper = this.#system, step = this.#step;
    for (let j = 0; j < size; j++) {
      let along = 0;
      for (let i = 0; i < rows; i++) along += jacobian[i * size + j] * residuals[i];
      for (let i = 0; i < j; i++) along -= upper[i * size + j] * step[i];
      for (let k = j; k < size; k++) {
        let whole = 0, taken = 0;
        for (let i = 0; i < rows; i++) whole += jacobian[i * size + j] * jacobian[i * size + k];
        for (let i = 0; i < j; i++) taken += upper[i * size + j] * upper[i * size + k];
        if (k === j && !(whole - taken > 1e-7 * whole)) return false;
        upper[j * size + k] = k === j ? Math.sqrt(whole - taken) : (whole - taken) / upper[j * size + j];
      }
      step[j] = along / upper[j * size + j];
    }
    return true;
  }
}

export function sumOfSquares(values: ArrayLike<number>, count: number = values.length): number {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += values[i] * values[i];
  return sum;
}
