// The filter's states and how they evolve. Each is truth minus estimate, on north, east, down axes or the sensor's;
// the attitude error φ is the small turn with C_true = (I + [φ×]) C.
import { WGS84 } from "../earth/ellipsoid.ts";
import { identityMatrix } from "../math/dense.ts";
import { IDENTITY, type Mat3, multiply, skew, transpose } from "../math/matrix3.ts";
import { scale, type Vec3 } from "../math/vector.ts";
import type { ErrorModel } from "./error-model.ts";
import type { Navigator } from "./navigator.ts";
import { SparseMatrix } from "./sparse.ts";

export const POS = 0, VEL = 3, ATT = 6;
export const GYRO_BIAS = 9, ACCEL_BIAS = 12, GYRO_SCALE = 15, ACCEL_SCALE = 18;
/** How the IMU sits in a wheeled vehicle: its pitch and yaw against the direction of travel, and its lead on the axle. */
export const MOUNT_PITCH = 21, MOUNT_YAW = 22, AXLE = 23;
export const STATES = 24;
/** Position, velocity and attitude come first. */
export const NAVIGATION_STATES = 9;

/** A transition matrix, without the rows that are those of the identity. */
export interface Transition {
  readonly navigationRows: Float64Array;
  readonly biasDecay: number;
}

export function writeTransition({ navigationRows, biasDecay }: Transition, matrix: Float64Array): Float64Array {
  matrix.set(navigationRows);
  for (let i = GYRO_BIAS; i < STATES; i++) matrix[i * STATES + i] = i < GYRO_SCALE ? biasDecay : 1;
  return matrix;
}

function addBlock(matrix: Float64Array, row: number, column: number, block: ArrayLike<number>, factor: number): void {
  for (let i = 0; i < 3; i++) {
    for (let j = 0; j < 3; j++) matrix[(row + i) * STATES + column + j] += factor * block[3 * i + j];
  }
}

/**
 * The error dynamics (Groves 2013, section 14.2.4) summed over the IMU rows between two steps of the covariance.
 * Summing is cheap, so the costly matrix products run ten times a second rather than at the IMU's rate.
 */
export class ErrorDynamics {
  elapsed = 0;
  /** The body's turn over those rows, on its own axes. */
  readonly turned = new Float64Array(3);
  /** The integrals of C, C diag(ω) and C diag(f). */
  private readonly axes = new Float64Array(9);
  private readonly turns = new Float64Array(9);
  private readonly pushes = new Float64Array(9);
  private readonly generator = new Float64Array(NAVIGATION_STATES * STATES);
  private readonly matrix = identityMatrix(STATES);
  private readonly sparse = new SparseMatrix(STATES);

  constructor(private readonly model: ErrorModel) {}

  /** Adds the interval that the navigator has just crossed. */
  accumulate({ old: { C: a }, next: { C: b }, increments: { dt, dtheta, dv } }: Navigator): void {
    const { axes, turns, pushes, turned } = this;
    for (let i = 0; i < 9; i += 3) {
      const x = 0.5 * (i === 0 ? a.xx + b.xx : i === 3 ? a.yx + b.yx : a.zx + b.zx);
      const y = 0.5 * (i === 0 ? a.xy + b.xy : i === 3 ? a.yy + b.yy : a.zy + b.zy);
      const z = 0.5 * (i === 0 ? a.xz + b.xz : i === 3 ? a.yz + b.yz : a.zz + b.zz);
      axes[i] += x * dt, axes[i + 1] += y * dt, axes[i + 2] += z * dt;
      turns[i] += x * dtheta.x, turns[i + 1] += y * dtheta.y, turns[i + 2] += z * dtheta.z;
      pushes[i] += x * dv.x, pushes[i + 1] += y * dv.y, pushes[i + 2] += z * dv.z;
    }
    turned[0] += dtheta.x, turned[1] += dtheta.y, turned[2] += dtheta.z;
    this.elapsed += dt;
  }

  /** Carries the covariance over the rows summed so far, half of their noise before and half after, and starts anew. */
  propagate(covariance: Float64Array, navigator: Navigator): Transition {
    const transition = this.transition(navigator);
    const C = navigator.old.C.value;
    this.addNoise(covariance, C, this.elapsed / 2);
    this.sparse.load(writeTransition(transition, this.matrix)).transform(covariance);
    this.addNoise(covariance, C, this.elapsed / 2);
    for (const sum of [this.axes, this.turns, this.pushes, this.turned]) sum.fill(0);
    this.elapsed = 0;
    return transition;
  }

  /** I + A + A²/2, where A is the integral of the dynamics matrix. */
  private transition(navigator: Navigator): Transition {
    const a = this.integratedDynamics(navigator);
    const navigationRows = a.slice(0, NAVIGATION_STATES * STATES);
    for (let i = 0; i < NAVIGATION_STATES; i++) {
      navigationRows[i * STATES + i] += 1;
      for (let k = 0; k < NAVIGATION_STATES; k++) {
        const half = a[i * STATES + k] / 2;
        if (half !== 0) {
          for (let j = 0; j < MOUNT_PITCH; j++) navigationRows[i * STATES + j] += half * a[k * STATES + j];
        }
      }
    }
    return { navigationRows, biasDecay: Math.exp(-this.elapsed / this.model.correlation) };
  }

  private integratedDynamics({ middle }: Navigator): Float64Array {
    const { elapsed, pushes: p } = this, a = this.generator.fill(0);
    const { latPerMetre, lonPerMetre, lat, w_ie, w_en, w_in, coriolis, g } = middle;
    const v = skew(middle.v.value), east = lonPerMetre * lat.cos, convergence = lonPerMetre * lat.sin;
    const transportByVel: Mat3 = [0, east, 0, -latPerMetre, 0, 0, 0, -convergence, 0];
    const earthByPos: Mat3 = [w_ie.z * latPerMetre, 0, 0, 0, 0, 0, -w_ie.x * latPerMetre, 0, 0];
    const push: Vec3 = [p[0] + p[1] + p[2], p[3] + p[4] + p[5], p[6] + p[7] + p[8]];

    addBlock(a, POS, VEL, IDENTITY, elapsed);
    a[(VEL + 2) * STATES + POS + 2] = 2 * g.z / WGS84.a * elapsed;
    addBlock(a, VEL, VEL, skew(coriolis.value), -elapsed);
    addBlock(a, VEL, VEL, multiply(v, transportByVel), elapsed);
    addBlock(a, VEL, ATT, skew(push), -1);
    addBlock(a, VEL, ACCEL_BIAS, this.axes, -1);
    addBlock(a, VEL, ACCEL_SCALE, this.pushes, -1);
    addBlock(a, ATT, POS, earthByPos, -elapsed);
    a[(ATT + 2) * STATES + POS] += w_en.x * latPerMetre / lat.cos ** 2 * elapsed;
    addBlock(a, ATT, VEL, transportByVel, -elapsed);
    addBlock(a, ATT, ATT, skew(w_in.value), -elapsed);
    addBlock(a, ATT, GYRO_BIAS, this.axes, -1);
    addBlock(a, ATT, GYRO_SCALE, this.turns, -1);
    return a;
  }

  private addNoise(covariance: Float64Array, C: Mat3, seconds: number): void {
    const { gyro, accel, correlation } = this.model;
    const onLevelAxes = ([x, y, z]: Vec3): Mat3 =>
      multiply(multiply(C, [x * x, 0, 0, 0, y * y, 0, 0, 0, z * z]), transpose(C));
    addBlock(covariance, ATT, ATT, onLevelAxes(gyro.noise), seconds);
    addBlock(covariance, VEL, VEL, onLevelAxes(accel.noise), seconds);
    // Sized so that a bias that is never measured keeps its variance, however short the correlation time.
    const renewed = Math.sqrt(Math.tanh(2 * seconds / correlation));
    const wander = [...scale(gyro.bias, renewed), ...scale(accel.bias, renewed)];
    wander.forEach((sigma, i) => covariance[(GYRO_BIAS + i) * (STATES + 1)] += sigma * sigma);
  }
}
