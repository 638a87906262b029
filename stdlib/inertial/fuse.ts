import { InputError } from "../errors.ts";
import { DEGREE } from "../math/angle.ts";
import { scale, type Vec3, vectorAt, ZERO } from "../math/vector.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";
import { applyNoSideslip, applyZeroVelocity, quietRows } from "./constraints.ts";
import { checkErrorModel, checkSigma, type ErrorModel, isotropic } from "./error-model.ts";
import { ACCEL_BIAS, ACCEL_SCALE, ATT, GYRO_BIAS, GYRO_SCALE, MOUNT_PITCH, POS, VEL } from "./error-states.ts";
import { Filter, type StartSigma } from "./filter.ts";
import { FixAiding, type Fixes, type Innovations, type Measured } from "./fixes.ts";
import { checkImu, type Imu, noticeAxes } from "./imu.ts";
import { BATCH, record } from "./mechanize.ts";
import { type Epoch, Smoother } from "./smoother.ts";
import { checkStart, emptyTrajectory, type State, type Trajectory } from "./trajectory.ts";

export interface FuseOptions {
  readonly errors: ErrorModel;
  /** Defaults: 10 m, 1 m/s, 2° of tilt and 10° of heading, and the biases of `errors`. */
  readonly sigma?: Partial<StartSigma>;
  /** From the IMU to the antenna, in metres on the body's axes. */
  readonly leverArm?: Vec3;
  /** A fix further than this Mahalanobis distance from its prediction is rejected. Infinity takes them all. */
  readonly gate?: number;
  /** Holds the velocity at 0, to this sigma in m/s, whenever the vehicle is found at rest. */
  readonly zeroVelocity?: number;
  /** Holds a wheeled vehicle's sideways and vertical velocity at 0, to this sigma in m/s. */
  readonly noSideslip?: number;
  /** Improves every row with the fixes that came after it. */
  readonly smooth?: boolean;
}

/** Estimates of what the filter calibrates, about ten times a second. */
export interface SensorEstimates {
  /** The IMU row of each. */
  readonly rows: Uint32Array;
  readonly gyroBias: Measured;
  readonly accelBias: Measured;
  readonly gyroScale: Measured;
  readonly accelScale: Measured;
  /** With `noSideslip`: the IMU's pitch and yaw in the vehicle, and its distance ahead of the fixed axle. */
  readonly mounting: Measured;
}

export interface Fused extends Trajectory {
  /** Standard deviations for every row, on north, east, down axes. */
  readonly sigma: { readonly pos: Float64Array; readonly vel: Float64Array; readonly att: Float64Array };
  readonly sensors: SensorEstimates;
  /** Always those of the forward filter. */
  readonly innovations: Innovations;
}

export const DEFAULT_GATE = 6;
/** The covariance moves on, and constraints apply, once this many seconds have passed. */
const EPOCH_SECONDS = 0.095;

/** Fuses an IMU log with fixes, from `start` at the log's first row, and gives a state for every row. */
export function fuse(
  imu: Imu,
  fixes: Fixes,
  start: State,
  options: FuseOptions,
  monitor: Monitor = UNMONITORED,
): Fused {
  checkImu(imu, monitor);
  checkStart(start);
  checkOptions(options);
  noticeAxes(imu, start.att, monitor);
  const run = new ForwardRun(imu, fixes, start, options), rows = imu.t.length;
  for (let row = 1; row < rows; row += BATCH) {
    monitor.progress(row, options.smooth ? 2 * rows : rows);
    run.navigate(row, Math.min(rows, row + BATCH));
  }
  const { path, epochs, aiding } = run;
  aiding.report(monitor);
  run.smoother?.smooth(path, monitor);
  const sigma = (state: number): Float64Array => sigmaByRow(imu.t, epochs, state);
  return {
    ...path,
    sigma: { pos: sigma(POS), vel: sigma(VEL), att: sigma(ATT) },
    sensors: sensorEstimates(epochs),
    innovations: aiding.innovations,
  };
}

function checkOptions({ errors, sigma, leverArm, gate, zeroVelocity, noSideslip }: FuseOptions): void {
  checkErrorModel(errors);
  for (const values of Object.values(sigma ?? {})) checkSigma(values ?? [], "each part of the start's sigma");
  if (leverArm && !leverArm.every(Number.isFinite)) throw new InputError("the lever arm is missing a value");
  if (gate !== undefined && !(gate > 0)) throw new InputError("the gate must be more than 0 sigmas");
  if ([zeroVelocity, noSideslip].some((value) => value !== undefined && !(value > 0 && value < Infinity))) {
    throw new InputError("a constraint's sigma must be more than 0 m/s");
  }
}

class ForwardRun {
  readonly path: Trajectory;
  readonly epochs: Epoch[] = [];
  readonly aiding: FixAiding;
  readonly smoother?: Smoother;
  private readonly filter: Filter;
  private readonly quiet?: Uint8Array;
  private constrainedAt: number;

  constructor(private readonly imu: Imu, fixes: Fixes, start: State, private readonly options: FuseOptions) {
    const { errors, sigma = {} } = options;
    this.filter = new Filter(start, {
      pos: sigma.pos ?? isotropic(10),
      vel: sigma.vel ?? isotropic(1),
      att: sigma.att ?? scale([2, 2, 10], DEGREE),
      gyroBias: sigma.gyroBias ?? errors.gyro.bias,
      accelBias: sigma.accelBias ?? errors.accel.bias,
    }, errors);
    this.path = emptyTrajectory(imu.t);
    this.aiding = new FixAiding(fixes, imu.t, options.leverArm ?? ZERO, options.gate ?? DEFAULT_GATE);
    if (options.smooth) this.smoother = new Smoother();
    if (options.zeroVelocity) this.quiet = quietRows(imu, errors);
    this.constrainedAt = imu.t[0];
    if (imu.t.length > 1) this.filter.navigator.increments.read(imu, 0);
    this.measure(0);
    record(this.filter.navigator, this.path, 0);
  }

  navigate(from: number, to: number): void {
    const { filter, imu, aiding, path } = this, { t } = imu;
    for (let row = from; row < to; row++) {
      filter.advance(imu, row);
      if (t[row] - this.constrainedAt >= EPOCH_SECONDS || t[row] >= aiding.nextTime || row === t.length - 1) {
        this.measure(row);
      }
      record(filter.navigator, path, row);
    }
  }

  private measure(row: number): void {
    const { filter } = this, { dynamics } = filter, now = this.imu.t[row];
    const w_b = scale(vectorAt(dynamics.turned, 0), 1 / dynamics.elapsed);
    const transition = row === 0 ? undefined : filter.propagate();
    const varianceBefore = filter.variances();
    if (now - this.constrainedAt >= EPOCH_SECONDS) {
      this.constrain(row, w_b);
      this.constrainedAt = now;
    }
    this.aiding.apply(filter, now);
    const epoch = {
      row,
      estimates: filter.estimates.slice(),
      varianceBefore,
      variance: filter.variances(),
    };
    this.epochs.push(epoch);
    this.smoother?.remember(filter, epoch, transition);
  }

  private constrain(row: number, w_b: Vec3): void {
    const { filter, options: { zeroVelocity, noSideslip } } = this;
    if (zeroVelocity && this.quiet?.[row] && applyZeroVelocity(filter, zeroVelocity)) return;
    if (noSideslip) applyNoSideslip(filter, w_b, noSideslip);
  }
}

/** The sigmas of three states at every row, with the variance growing evenly between epochs. */
function sigmaByRow(t: Float64Array, epochs: readonly Epoch[], state: number): Float64Array {
  const sigma = new Float64Array(3 * t.length);
  epochs.forEach(({ row: from, variance }, index) => {
    const { row: to, varianceBefore } = epochs[index + 1] ?? { row: from + 1, varianceBefore: variance };
    for (let row = from; row < to; row++) {
      const late = row === from ? 0 : (t[row] - t[from]) / (t[to] - t[from]);
      for (let axis = 0; axis < 3; axis++) {
        sigma[3 * row + axis] = Math.sqrt((1 - late) * variance[state + axis] + late * varianceBefore[state + axis]);
      }
    }
  });
  return sigma;
}

function sensorEstimates(epochs: readonly Epoch[]): SensorEstimates {
  const history = (state: number): Measured => {
    const values = new Float64Array(3 * epochs.length), sigma = new Float64Array(3 * epochs.length);
    epochs.forEach(({ estimates, variance }, index) => {
      for (let axis = 0; axis < 3; axis++) {
        values[3 * index + axis] = estimates[state + axis];
        sigma[3 * index + axis] = Math.sqrt(variance[state + axis]);
      }
    });
    return { values, sigma };
  };
  return {
    rows: Uint32Array.from(epochs, ({ row }) => row),
    gyroBias: history(GYRO_BIAS),
    accelBias: history(ACCEL_BIAS),
    gyroScale: history(GYRO_SCALE),
    accelScale: history(ACCEL_SCALE),
    mounting: history(MOUNT_PITCH),
  };
}
