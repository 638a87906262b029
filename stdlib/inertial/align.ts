import { EARTH_RATE } from "../earth/ellipsoid.ts";
import { ecefToGeodetic } from "../earth/geodetic.ts";
import { normalGravity } from "../earth/gravity.ts";
import { InputError } from "../errors.ts";
import { DEGREE } from "../math/angle.ts";
import { fromEuler } from "../math/euler.ts";
import { fromColumns, type Mat3, multiply, transpose } from "../math/matrix3.ts";
import {
  angleApart,
  compose,
  conjugate,
  fromMatrix,
  fromRotationVector,
  NO_ROTATION,
  normalizeQuaternion,
  type Quat,
  rotate,
} from "../math/quaternion.ts";
import { add, cross, norm, normalize, scale, subtract, type Vec3, ZERO } from "../math/vector.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";
import { checkImu, type Imu, meanRate, noticeAxes, rounded } from "./imu.ts";
import { Increments } from "./increments.ts";
import { BATCH } from "./mechanize.ts";
import { checkStart, type State } from "./trajectory.ts";

/** A heading less certain than the first is pointed out, and one less certain than the second refused. */
const DOUBTFUL_HEADING = 1 * DEGREE, USELESS_HEADING = 5 * DEGREE;
/** A base that rocks stays well below this speed, in m/s. */
const MOVING = 0.5;

/**
 * The mean and the rate of change of a vector. Its weights vanish smoothly at both ends, so motion that goes nowhere
 * drops out of an acceleration: in effect this fits a cubic to position.
 */
class Trend {
  private sum = ZERO;
  private moment = ZERO;
  private weight = 0;
  private inertia = 0;
  /** The weighted sum of the leads, which uneven rows leave different from 0. */
  private offset = 0;

  constructor(private readonly from: number, private readonly to: number) {}

  /** Adds the vector's integral over the `dt` around `time`. */
  add(time: number, dt: number, integral: Vec3): void {
    const lead = time - (this.from + this.to) / 2, x = 2 * lead / (this.to - this.from);
    if (Math.abs(x) >= 1) return;
    const weight = (1 - x * x) ** 2;
    this.sum = add(this.sum, scale(integral, weight));
    this.moment = add(this.moment, scale(integral, weight * lead));
    this.weight += weight * dt;
    this.inertia += weight * lead * lead * dt;
    this.offset += weight * lead * dt;
  }

  get slope(): Vec3 {
    const centre = this.offset / this.weight;
    return scale(subtract(this.moment, scale(this.sum, centre)), 1 / (this.inertia - centre * this.offset));
  }

  at(time: number): Vec3 {
    const centre = (this.from + this.to) / 2 + this.offset / this.weight;
    return add(scale(this.sum, 1 / this.weight), scale(this.slope, time - centre));
  }

  /** Axes made from the vector and the way it turns. */
  get triad(): Mat3 {
    const first = normalize(this.sum), second = normalize(cross(first, this.slope));
    return fromColumns(first, second, cross(first, second));
  }

  get turnRate(): number {
    return norm(cross(normalize(this.sum), this.slope)) * this.weight / norm(this.sum);
  }
}

type Visitor = (time: number, dt: number, dv_b0: Vec3) => void;

/** Visits each velocity increment on the axes that the body had at the first row; gives the body's turn since then. */
function followBody(imu: Imu, gyroOffset: Vec3, monitor: Monitor, visit: Visitor): Quat {
  const increments = new Increments(), { dtheta } = increments;
  let q_b0b = NO_ROTATION;
  for (let row = 1; row < imu.t.length; row++) {
    if (row % BATCH === 0) monitor.progress(row, imu.t.length);
    increments.read(imu, row);
    const { dt } = increments;
    dtheta.set(...subtract(dtheta.value, scale(gyroOffset, dt)));
    increments.compensate();
    visit(imu.t[row] - imu.t[0] - dt / 2, dt, rotate(q_b0b, increments.push.value));
    q_b0b = compose(q_b0b, fromRotationVector(increments.turn.value));
  }
  return normalizeQuaternion(q_b0b);
}

function checkRest(imu: Imu, monitor: Monitor): void {
  checkImu(imu, monitor);
  if (imu.t.length < 10) throw new InputError(`a period at rest needs at least 10 rows, and this has ${imu.t.length}`);
  if (norm(meanRate(imu, "accel")) < 3) {
    throw new InputError("the IMU does not sense gravity, so it cannot be levelled", {
      hint: "use a log that includes gravity, and check the accelerometer's unit",
    });
  }
}

/**
 * The state at the last row of a log taken in one place, `pos`, on a base that may rock.
 * Seen from inertial space, gravity sweeps a cone once a day: matching the sweep that the IMU saw to the one that the
 * place must have gives level and north together. With a `heading`, the IMU is only levelled.
 */
export function align(imu: Imu, pos: Vec3, heading?: number, monitor: Monitor = UNMONITORED): State {
  checkRest(imu, monitor);
  checkStart({ pos, vel: ZERO, att: NO_ROTATION });
  if (heading !== undefined && !Number.isFinite(heading)) throw new InputError("the heading is missing");
  if (meanRate(imu, "accel")[2] > 0) noticeAxes(imu, NO_ROTATION, monitor);
  const [x, y, z] = level(imu, monitor);
  const att = heading === undefined
    ? gyrocompass(imu, pos, monitor)
    : fromEuler([heading, Math.atan2(x, Math.hypot(y, z)), Math.atan2(-y, -z)]);
  return { pos, vel: ZERO, att };
}

/** The specific force of rest on the body's last axes. The gyros, less their mean, follow the rocking. */
function level(imu: Imu, monitor: Monitor): Vec3 {
  const span = imu.t[imu.t.length - 1] - imu.t[0], offset = meanRate(imu, "gyro"), force = new Trend(0, span);
  const q_b0b = followBody(imu, offset, monitor, (time, dt, dv) => force.add(time, dt, dv));
  const first = force.at(0), { slope } = force;
  let velocity = ZERO, fastest = 0;
  followBody(imu, offset, monitor, (time, dt, dv) => {
    const steady = scale(add(first, scale(slope, time)), dt);
    // Forgetting in ten seconds keeps the sensors' drift from passing for motion.
    velocity = add(scale(velocity, Math.exp(-dt / 10)), subtract(dv, steady));
    fastest = Math.max(fastest, norm(velocity));
  });
  if (fastest > MOVING) {
    monitor.notice(`the IMU seems to move, at ${rounded(fastest, 2)} m/s or more: the rows must be taken in one place`);
  }
  return rotate(conjugate(q_b0b), force.at(span));
}

function gyrocompass(imu: Imu, pos: Vec3, monitor: Monitor): Quat {
  const [lat, , h] = ecefToGeodetic(pos), span = imu.t[imu.t.length - 1] - imu.t[0];
  const w_ie: Vec3 = [EARTH_RATE * Math.cos(lat), 0, -EARTH_RATE * Math.sin(lat)],
    up_n = scale(normalGravity(lat, h), -1);
  const windows = [[0, span], [0, span * 2 / 3], [span / 3, span]]
    .map(([from, to]) => ({ seen: new Trend(from, to), expected: new Trend(from, to) }));
  const q_b0b = followBody(imu, ZERO, monitor, (time, dt, dv_b0) => {
    const dv_n0 = rotate(fromRotationVector(scale(w_ie, time)), scale(up_n, dt));
    for (const { seen, expected } of windows) {
      seen.add(time, dt, dv_b0);
      expected.add(time, dt, dv_n0);
    }
  });
  const [whole, early, late] = windows.map(({ seen, expected }) =>
    fromMatrix(multiply(expected.triad, transpose(seen.triad)))
  );

  // A gyro error along east turns the heading unseen. One along north, likely of the same size, shows in the sweep.
  const { seen, expected } = windows[0];
  const doubt = Math.max(Math.abs(seen.turnRate / expected.turnRate - 1), angleApart(early, late) / 2);
  if (!(doubt < USELESS_HEADING)) throw cannotFindNorth(seen.turnRate, expected.turnRate, span);
  if (doubt > DOUBTFUL_HEADING) {
    monitor.notice(`the heading is uncertain by about ${rounded(doubt / DEGREE, 2)} deg; a longer period may help`);
  }
  return compose(fromRotationVector(scale(w_ie, -span)), compose(whole, q_b0b));
}

function cannotFindNorth(seen: number, expected: number, span: number): InputError {
  const perHour = (rate: number): string => `${rounded(rate / DEGREE * 3600)} deg/h`;
  const evidence = Math.abs(seen / expected - 1) < USELESS_HEADING
    ? "the early and late rows disagree on it"
    : `they see the vertical turn at ${perHour(seen)}, where the Earth turns it at ${perHour(expected)}`;
  return new InputError(`these gyros cannot find north in ${rounded(span)} s: ${evidence}`, {
    hint: "give the heading, as in heading: 90 deg, and the IMU is only levelled",
  });
}

export interface RestEstimates {
  /** The size of the mean specific force, in m/s². */
  readonly gravity: number;
  readonly gyroBias: Vec3;
  readonly accelBias: Vec3;
}

/**
 * What a log at rest in a known state reads, beyond the Earth's rate and normal gravity. Where the attitude came
 * from levelling the same log, the horizontal accelerometer biases have already been taken for tilt.
 */
export function estimateAtRest(imu: Imu, state: State, monitor: Monitor = UNMONITORED): RestEstimates {
  checkRest(imu, monitor);
  checkStart(state);
  noticeAxes(imu, state.att, monitor);
  level(imu, monitor);
  const [lat, , h] = ecefToGeodetic(state.pos), q_bn = conjugate(state.att), f_b = meanRate(imu, "accel");
  return {
    gravity: norm(f_b),
    gyroBias: subtract(meanRate(imu, "gyro"), rotate(q_bn, scale([Math.cos(lat), 0, -Math.sin(lat)], EARTH_RATE))),
    accelBias: add(f_b, rotate(q_bn, normalGravity(lat, h))),
  };
}
