import { cholesky, diagonalMatrix, product, solveLower } from "../math/dense.ts";
import type { Vec3 } from "../math/vector.ts";
import type { ErrorModel } from "./error-model.ts";
import {
  ACCEL_BIAS,
  ACCEL_SCALE,
  ATT,
  ErrorDynamics,
  GYRO_BIAS,
  GYRO_SCALE,
  NAVIGATION_STATES,
  POS,
  STATES,
  type Transition,
  VEL,
} from "./error-states.ts";
import type { Imu } from "./imu.ts";
import { Navigator } from "./navigator.ts";
import { preciseMechanization } from "./precise.ts";
import type { State } from "./trajectory.ts";
import { meridianRadius, primeVerticalRadius } from "../earth/ellipsoid.ts";

/** One measured number: what was measured less what was predicted, and how that depends on the error states. */
export interface Measurement {
  readonly residual: number;
  readonly sigma: number;
  readonly jacobian: Float64Array;
}

/** One measurement as the filter took it, which is what the smoother needs of it. */
export interface Update {
  readonly jacobian: Float64Array;
  readonly gain: Float64Array;
  readonly innovation: number;
  readonly variance: number;
}

/** Measurements against their predicted spread. */
export interface Consistency {
  /** The Mahalanobis distance of them all. */
  readonly distance: number;
  readonly sigmas: readonly number[];
}

/** How uncertain the start is. Vectors are on north, east, down axes, so `att` is two tilts and the heading. */
export interface StartSigma {
  readonly pos: Vec3;
  readonly vel: Vec3;
  readonly att: Vec3;
  readonly gyroBias: Vec3;
  readonly accelBias: Vec3;
}

/** A vehicle's IMU is expected within about 10 degrees of its direction of travel, and 2 m of its fixed axle. */
const MOUNTING_SIGMA = [0.17, 0.17, 2];

export function dotStates(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < STATES; i++) sum += a[i] * b[i];
  return sum;
}

/** A closed-loop error-state Kalman filter around the most accurate NED mechanization. */
export class Filter {
  readonly navigator: Navigator;
  readonly dynamics: ErrorDynamics;
  readonly covariance: Float64Array;
  /** The estimates of the sensor and mounting states, at their states' indexes. */
  readonly estimates = new Float64Array(STATES);
  /** What has been applied since the last `propagate`. */
  updates: Update[] = [];
  readonly correction = new Float64Array(NAVIGATION_STATES);

  constructor(start: State, sigma: StartSigma, model: ErrorModel) {
    this.navigator = new Navigator(preciseMechanization("ned"), start);
    this.dynamics = new ErrorDynamics(model);
    const { pos, vel, att, gyroBias, accelBias } = sigma;
    const sigmas = [pos, vel, att, gyroBias, accelBias, model.gyro.scale, model.accel.scale, MOUNTING_SIGMA].flat();
    this.covariance = diagonalMatrix(sigmas.map((value) => value * value));
  }

  /** Takes the estimated sensor errors out of `row`, and navigates across it. */
  advance(imu: Imu, row: number): void {
    const { navigator, estimates: e } = this, { increments } = navigator;
    increments.read(imu, row);
    const { dtheta, dv, dt } = increments;
    dtheta.x = (dtheta.x - e[GYRO_BIAS] * dt) / (1 + e[GYRO_SCALE]);
    dtheta.y = (dtheta.y - e[GYRO_BIAS + 1] * dt) / (1 + e[GYRO_SCALE + 1]);
    dtheta.z = (dtheta.z - e[GYRO_BIAS + 2] * dt) / (1 + e[GYRO_SCALE + 2]);
    dv.x = (dv.x - e[ACCEL_BIAS] * dt) / (1 + e[ACCEL_SCALE]);
    dv.y = (dv.y - e[ACCEL_BIAS + 1] * dt) / (1 + e[ACCEL_SCALE + 1]);
    dv.z = (dv.z - e[ACCEL_BIAS + 2] * dt) / (1 + e[ACCEL_SCALE + 2]);
    navigator.advance();
    this.dynamics.accumulate(navigator);
  }

  /** Brings the covariance up to the latest row. */
  propagate(): Transition {
    const transition = this.dynamics.propagate(this.covariance, this.navigator);
    for (let i = GYRO_BIAS; i < GYRO_SCALE; i++) this.estimates[i] *= transition.biasDecay;
    this.updates = [];
    this.correction.fill(0);
    return transition;
  }

  variances(): Float64Array {
    const variances = new Float64Array(STATES);
    for (let i = 0; i < STATES; i++) variances[i] = this.covariance[i * (STATES + 1)];
    return variances;
  }

  consistency(measurements: readonly Measurement[]): Consistency {
    const count = measurements.length, spread = new Float64Array(count * count);
    measurements.forEach(({ jacobian, sigma }, i) => {
      const shared = product(jacobian, this.covariance, 1, STATES, STATES, sharedScratch);
      for (let j = 0; j <= i; j++) spread[i * count + j] = dotStates(shared, measurements[j].jacobian);
      spread[i * count + i] += sigma * sigma;
    });
    const sigmas = measurements.map((_, i) => Math.sqrt(spread[i * count + i]));
    if (!cholesky(spread, count)) return { distance: Infinity, sigmas };
    const whitened = solveLower(spread, Float64Array.from(measurements, (m) => m.residual), count);
    return { distance: Math.hypot(...whitened), sigmas };
  }

  /** Takes independent measurements one at a time, then feeds the estimated errors back. */
  update(measurements: readonly Measurement[]): void {
    const { covariance } = this, errors = errorScratch.fill(0);
    for (const { residual, sigma, jacobian } of measurements) {
      const shared = product(jacobian, covariance, 1, STATES, STATES, sharedScratch);
      const variance = dotStates(shared, jacobian) + sigma * sigma, innovation = residual - dotStates(jacobian, errors);
      const gain = new Float64Array(STATES);
      for (let i = 0; i < STATES; i++) {
        const k = gain[i] = shared[i] / variance;
        errors[i] += k * innovation;
        for (let j = 0; j <= i; j++) covariance[j * STATES + i] = covariance[i * STATES + j] -= k * shared[j];
      }
      this.updates.push({ jacobian, gain, innovation, variance });
    }
    this.feedBack(errors);
  }

  /** Admits that a state is less certain than the filter believed. */
  widen(state: number, sigma: number): void {
    this.covariance[state * (STATES + 1)] += sigma * sigma;
  }

  private feedBack(errors: Float64Array): void {
    const { navigator } = this, { old, vector, quaternion } = navigator;
    old.lon += errors[POS + 1] / ((primeVerticalRadius(old.lat) + old.h) * Math.cos(old.lat));
    old.lat += errors[POS] / (meridianRadius(old.lat) + old.h);
    old.h -= errors[POS + 2];
    navigator.placeOnEarth(old);
    old.v.set(old.v.x + errors[VEL], old.v.y + errors[VEL + 1], old.v.z + errors[VEL + 2]);
    vector.set(errors[ATT], errors[ATT + 1], errors[ATT + 2]);
    quaternion.setRotationVector(vector);
    old.q.setProduct(quaternion, old.q);
    old.C.setQuaternion(old.q);
    for (let i = 0; i < NAVIGATION_STATES; i++) this.correction[i] += errors[i];
    for (let i = NAVIGATION_STATES; i < STATES; i++) this.estimates[i] += errors[i];
  }
}

const sharedScratch = new Float64Array(STATES), errorScratch = new Float64Array(STATES);
