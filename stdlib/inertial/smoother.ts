import { nedToEcef } from "../earth/geodetic.ts";
import { identityMatrix, product } from "../math/dense.ts";
import { apply } from "../math/matrix3.ts";
import { vectorAt } from "../math/vector.ts";
import type { Monitor } from "../monitor.ts";
import { ATT, POS, STATES, type Transition, VEL, writeTransition } from "./error-states.ts";
import { dotStates, type Filter, type Update } from "./filter.ts";
import { Quaternion, Vector } from "./registers.ts";
import { SparseMatrix } from "./sparse.ts";
import type { Trajectory } from "./trajectory.ts";

/** What the filter knew at a row where it brought its covariance up to date. */
export interface Epoch {
  readonly row: number;
  /** The sensor and mounting states. */
  readonly estimates: Float64Array;
  /** Of every state, before and after this row's measurements. */
  readonly varianceBefore: Float64Array;
  readonly variance: Float64Array;
}

interface Memory {
  readonly epoch: Epoch;
  /** From the epoch before; the first has none. */
  readonly transition?: Transition;
  readonly updates: readonly Update[];
  readonly correction: Float64Array;
  /** The lower triangle, after the updates. */
  readonly covariance: Float64Array;
  readonly lat: number;
  readonly lon: number;
}

/**
 * The Rauch-Tung-Striebel estimate, computed in Bierman's modified Bryson-Frazier form. That form inverts no
 * covariance, so states that are known exactly do no harm. It keeps about 5 KB an epoch and nothing for the rows between.
 */
export class Smoother {
  private readonly memories: Memory[] = [];
  /** The adjoint λ and its covariance Λ: the smoothed error is P λ, and its covariance P − P Λ P. */
  private readonly adjoint = new Float64Array(STATES);
  private readonly information = new Float64Array(STATES * STATES);
  private readonly transition = identityMatrix(STATES);
  private readonly sparse = new SparseMatrix(STATES);
  private readonly square = new Float64Array(STATES * STATES);
  private readonly work = new Float64Array(STATES * STATES);

  remember(filter: Filter, epoch: Epoch, transition?: Transition): void {
    const covariance = new Float64Array(STATES * (STATES + 1) / 2), { lat, lon } = filter.navigator.old;
    for (let i = 0, at = 0; i < STATES; i++) {
      for (let j = 0; j <= i; j++) covariance[at++] = filter.covariance[i * STATES + j];
    }
    const { updates, correction } = filter;
    this.memories.push({ epoch, transition, updates, correction: correction.slice(), covariance, lat, lon });
  }

  /** Runs backwards, correcting `path` and the epochs in place. */
  smooth(path: Trajectory, monitor: Monitor): void {
    const rows = path.t.length;
    let later: { row: number; errors: Float64Array } | undefined;
    for (let memory = this.memories.pop(); memory; memory = this.memories.pop()) {
      const { row } = memory.epoch;
      if (this.memories.length % 256 === 0) monitor.progress(2 * rows - row, 2 * rows);
      const errors = this.improve(memory), here = withEarthFixedPosition(errors, memory);
      correctRows(path, row, later?.row ?? row + 1, here, later?.errors ?? here);
      // The rows before this one had not yet received its correction.
      memory.correction.forEach((value, i) => errors[i] += value);
      later = { row, errors: withEarthFixedPosition(errors, memory) };
      for (const update of memory.updates.toReversed()) this.undoUpdate(update);
      if (memory.transition) this.undoTransition(memory.transition);
    }
  }

  /** Improves an epoch's estimates and variances, and gives the errors that the filter was left with there. */
  private improve({ epoch, covariance }: Memory): Float64Array {
    const { square, work } = this;
    for (let i = 0, at = 0; i < STATES; i++) {
      for (let j = 0; j <= i; j++) square[i * STATES + j] = square[j * STATES + i] = covariance[at++];
    }
    const errors = product(this.adjoint, square, 1, STATES, STATES);
    this.sparse.load(this.information).transposedProduct(square, work);
    for (let i = 0; i < STATES; i++) {
      let variance = square[i * (STATES + 1)];
      for (let j = i * STATES; j < (i + 1) * STATES; j++) variance -= work[j] * square[j];
      epoch.variance[i] = epoch.varianceBefore[i] = Math.max(0, variance);
      epoch.estimates[i] += errors[i];
    }
    return errors;
  }

  /** With M = I − K H: λ ← Mᵀ λ + Hᵀ ν / S, and Λ ← Mᵀ Λ M + Hᵀ H / S. */
  private undoUpdate({ jacobian, gain, innovation, variance }: Update): void {
    const { adjoint, information } = this;
    const pull = innovation / variance - dotStates(gain, adjoint);
    const shared = product(gain, information, 1, STATES, STATES);
    const half = (dotStates(gain, shared) + 1 / variance) / 2;
    for (let i = 0; i < STATES; i++) {
      if (jacobian[i] === 0) continue;
      adjoint[i] += jacobian[i] * pull;
      for (let j = 0; j < STATES; j++) {
        const change = jacobian[i] * (half * jacobian[j] - shared[j]);
        information[i * STATES + j] += change;
        information[j * STATES + i] += change;
      }
    }
  }

  private undoTransition(transition: Transition): void {
    const matrix = writeTransition(transition, this.transition);
    this.adjoint.set(product(this.adjoint, matrix, 1, STATES, STATES));
    this.sparse.load(matrix, true).transform(this.information);
  }
}

function withEarthFixedPosition(errors: Float64Array, { lat, lon }: Memory): Float64Array {
  const result = errors.slice(0, ATT + 3);
  result.set(apply(nedToEcef(lat, lon), vectorAt(errors, POS)), POS);
  return result;
}

const tilt = new Vector(), turn = new Quaternion(), q = new Quaternion();

/** Corrects the rows from `from` up to `to` by errors that pass evenly from `a` to `b`. */
function correctRows(
  { t, pos, vel, att }: Trajectory,
  from: number,
  to: number,
  a: Float64Array,
  b: Float64Array,
): void {
  for (let row = from; row < to; row++) {
    const late = row === from ? 0 : (t[row] - t[from]) / (t[to] - t[from]), early = 1 - late, j = 4 * row;
    for (let axis = 0; axis < 3; axis++) {
      pos[3 * row + axis] += early * a[POS + axis] + late * b[POS + axis];
      vel[3 * row + axis] += early * a[VEL + axis] + late * b[VEL + axis];
    }
    tilt.x = early * a[ATT] + late * b[ATT];
    tilt.y = early * a[ATT + 1] + late * b[ATT + 1];
    tilt.z = early * a[ATT + 2] + late * b[ATT + 2];
    turn.setRotationVector(tilt);
    q.w = att[j], q.x = att[j + 1], q.y = att[j + 2], q.z = att[j + 3];
    q.setProduct(turn, q);
    att[j] = q.w, att[j + 1] = q.x, att[j + 2] = q.y, att[j + 3] = q.z;
  }
}
