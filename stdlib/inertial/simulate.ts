import { ecefToGeodetic, nedToEcef } from "../earth/geodetic.ts";
import { solve } from "../math/dense.ts";
import { apply, IDENTITY, type Mat3, multiply, skew } from "../math/matrix3.ts";
import { compose, conjugate, fromRotationVector, rotate, toRotationVector } from "../math/quaternion.ts";
import { Random } from "../math/random.ts";
import { add, cross, norm, scale, subtract, type Vec3, vectorAt, ZERO } from "../math/vector.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";
import { checkErrorModel, checkSigma, type ErrorModel, type SensorErrors } from "./error-model.ts";
import type { Fixes } from "./fixes.ts";
import { describeRow, type Imu, intervalOf, rounded } from "./imu.ts";
import { BATCH } from "./mechanize.ts";
import { Navigator, POLAR_LIMIT } from "./navigator.ts";
import { preciseMechanization } from "./precise.ts";
import { checkTrajectory, levelAxes, type State, stateAt, type Trajectory } from "./trajectory.ts";

/** Each source of chance has its own stream of a seed, so that changing one leaves the others as they were. */
const STREAMS = { gyro: 0, accel: 3, pos: 6, vel: 7 };
/** Metres by which a path's positions may part from its integrated velocities without remark. */
const CONSISTENT = 1;

/**
 * The increments from which the most accurate mechanization gives back the velocity and attitude of `path`.
 * The first row, which covers no interval, repeats the second. A path near a pole is inverted in `ecef`.
 */
export function idealImu(path: Trajectory, monitor: Monitor = UNMONITORED): Imu {
  checkTrajectory(path);
  const { t } = path, gyro = new Float64Array(3 * t.length), accel = new Float64Array(3 * t.length);
  const imu: Imu = { t, kind: "increments", gyro, accel };
  const navigator = new Navigator(preciseMechanization(nearsPole(path) ? "ecef" : "ned"), stateAt(path, 0));
  const { increments } = navigator;
  let before = onNavigationAxes(navigator, stateAt(path, 0));
  for (let row = 1; row < t.length; row++) {
    if (row % BATCH === 0) monitor.progress(row, t.length);
    increments.read(imu, row);
    navigator.evaluateMiddle();
    const after = onNavigationAxes(navigator, stateAt(path, row));
    const [dtheta, dv] = invertInterval(navigator, before, after);
    for (const filled of row === 1 ? [0, 1] : [row]) {
      gyro.set(dtheta, 3 * filled);
      accel.set(dv, 3 * filled);
    }
    increments.dtheta.set(...dtheta);
    increments.dv.set(...dv);
    if (row === 1) increments.shift();
    navigator.acceleration.set(...scale(subtract(after.vel, before.vel), 1 / increments.dt));
    before = after;
  }
  noticeInconsistency(path, monitor);
  return imu;
}

function nearsPole({ pos }: Trajectory): boolean {
  for (let i = 0; i < pos.length; i += 3) {
    if (pos[i] ** 2 + pos[i + 1] ** 2 < (pos[i + 2] / Math.tan(POLAR_LIMIT)) ** 2) return true;
  }
  return false;
}

/** Moves the navigator to a state, and gives that state on its axes. */
function onNavigationAxes(navigator: Navigator, state: State): State {
  navigator.reset(state);
  return { pos: state.pos, vel: navigator.old.v.value, att: navigator.old.q.value };
}

/** The x with x + a × x = b. */
function solveCross(a: Vec3, b: Vec3): Vec3 {
  const once = cross(a, b);
  return add(b, scale(subtract(cross(a, once), once), 1 / (1 + norm(a) ** 2)));
}

/** Undoes the precise steps, last first. */
function invertInterval({ increments, middle }: Navigator, before: State, after: State): [dtheta: Vec3, dv: Vec3] {
  const { dt } = increments, frameTurn = scale(middle.w_in.value, dt), q_bn = conjugate(before.att);
  increments.weighHistory();
  const pastDtheta = increments.pastDtheta.value;
  const turn = toRotationVector(compose(q_bn, compose(fromRotationVector(frameTurn), after.att)));
  const dtheta = solveCross(pastDtheta, turn);

  const unforced = scale(subtract(middle.g.value, cross(middle.coriolis.value, middle.v.value)), dt);
  const push = rotate(q_bn, solveCross(scale(frameTurn, -0.5), subtract(subtract(after.vel, before.vel), unforced)));
  const once = skew(add(scale(dtheta, 0.5), pastDtheta)), twice: Mat3 = multiply(skew(dtheta), skew(dtheta));
  const pushByDv = IDENTITY.map((element, i) => element + once[i] + twice[i] / 6);
  const dv = solve(pushByDv, subtract(push, cross(increments.pastDv.value, dtheta)), 3);
  return [dtheta, dv ? vectorAt(dv, 0) : push];
}

/** The readings follow the velocities, so positions that do not will not be met again. */
function noticeInconsistency(path: Trajectory, monitor: Monitor): void {
  const earthFixed = (row: number): Vec3 => {
    const [lat, lon] = ecefToGeodetic(vectorAt(path.pos, row));
    return rotate(levelAxes(lat, lon), vectorAt(path.vel, row));
  };
  let reached = vectorAt(path.pos, 0), before = earthFixed(0), worst = 0, worstRow = 0;
  for (let row = 1; row < path.t.length; row++) {
    const after = earthFixed(row);
    reached = add(reached, scale(add(before, after), intervalOf(path.t, row) / 2));
    before = after;
    const gap = norm(subtract(reached, vectorAt(path.pos, row)));
    if (gap > worst) [worst, worstRow] = [gap, row];
  }
  if (worst <= CONSISTENT) return;
  monitor.notice(
    `the trajectory's positions are ${rounded(worst)} m from where its velocities lead by ` +
      `${describeRow(path.t, worstRow)}; the simulated IMU follows the velocities`,
  );
}

/** The errors that one sensor was given: its bias at every row, and its scale factors. */
export interface DrawnErrors {
  readonly bias: Float64Array;
  readonly scale: Vec3;
}

export interface NoisyImu extends Imu {
  readonly drawn: { readonly gyro: DrawnErrors; readonly accel: DrawnErrors };
}

/** A log with errors drawn from `model`. The same seed gives the same errors. */
export function addSensorErrors(imu: Imu, model: ErrorModel, seed: number): NoisyImu {
  checkErrorModel(model);
  const [gyro, accel] = (["gyro", "accel"] as const).map((sensor) => {
    const { bias, scale } = drawErrors(imu.t, model[sensor], model.correlation, seed, STREAMS[sensor]);
    const random = new Random(seed, STREAMS[sensor] + 2), { noise } = model[sensor];
    const readings = imu[sensor].map((truth, i) => {
      const axis = i % 3, dt = intervalOf(imu.t, (i - axis) / 3);
      const rateError = bias[i] + noise[axis] * random.normal() / Math.sqrt(dt);
      return truth * (1 + scale[axis]) + rateError * (imu.kind === "rates" ? 1 : dt);
    });
    return { readings, drawn: { bias, scale } };
  });
  return { ...imu, gyro: gyro.readings, accel: accel.readings, drawn: { gyro: gyro.drawn, accel: accel.drawn } };
}

function drawVector(random: Random, [x, y, z]: Vec3): Vec3 {
  return [x * random.normal(), y * random.normal(), z * random.normal()];
}

function drawErrors(
  t: Float64Array,
  errors: SensorErrors,
  correlation: number,
  seed: number,
  stream: number,
): DrawnErrors {
  const random = new Random(seed, stream), bias = new Float64Array(3 * t.length);
  bias.set(drawVector(random, errors.bias));
  for (let row = 1; row < t.length; row++) {
    const kept = Math.exp(-intervalOf(t, row) / correlation), renewed = Math.sqrt(1 - kept * kept);
    for (let axis = 0; axis < 3; axis++) {
      bias[3 * row + axis] = kept * bias[3 * row + axis - 3] + renewed * errors.bias[axis] * random.normal();
    }
  }
  return { bias, scale: drawVector(new Random(seed, stream + 1), errors.scale) };
}

/** The same readings as mean rates. */
export function asRates(imu: Imu): Imu {
  if (imu.kind === "rates") return imu;
  const perSecond = (value: number, i: number): number => value / intervalOf(imu.t, Math.floor(i / 3));
  return { t: imu.t, kind: "rates", gyro: imu.gyro.map(perSecond), accel: imu.accel.map(perSecond) };
}

export interface FixErrors {
  /** Standard deviations on north, east, down axes. Without `vel` the fixes have no velocity. */
  readonly pos: Vec3;
  readonly vel?: Vec3;
}

/** The rows of `path` nearest to each multiple of `interval` after its first. */
export function rowsEvery(t: Float64Array, interval: number): number[] {
  const rows = [0];
  for (let row = 1, due = 1; row < t.length; row++) {
    const reach = t[row] - t[0] + intervalOf(t, Math.min(row + 1, t.length - 1)) / 2;
    if (reach < due * interval) continue;
    rows.push(row);
    due = Math.floor(reach / interval) + 1;
  }
  return rows;
}

/** Fixes, with white noise, of an antenna at `leverArm` on the body, at some rows of `path`. */
export function simulateFixes(
  path: Trajectory,
  rows: readonly number[],
  errors: FixErrors,
  seed: number,
  leverArm: Vec3 = ZERO,
): Fixes {
  checkTrajectory(path);
  checkSigma([...errors.pos, ...errors.vel ?? []], "a fix's error");
  const posNoise = new Random(seed, STREAMS.pos), velNoise = new Random(seed, STREAMS.vel);
  const pos = new Float64Array(3 * rows.length), vel = new Float64Array(3 * rows.length);
  rows.forEach((row, fix) => {
    const state = stateAt(path, row), [lat, lon] = ecefToGeodetic(state.pos);
    const offset_n = add(rotate(state.att, leverArm), drawVector(posNoise, errors.pos));
    pos.set(add(state.pos, apply(nedToEcef(lat, lon), offset_n)), 3 * fix);
    const before = Math.max(0, row - 1), after = Math.min(path.t.length - 1, row + 1);
    const swung_n = subtract(rotate(stateAt(path, after).att, leverArm), rotate(stateAt(path, before).att, leverArm));
    const v_n = add(state.vel, scale(swung_n, 1 / (path.t[after] - path.t[before])));
    vel.set(add(v_n, drawVector(velNoise, errors.vel ?? ZERO)), 3 * fix);
  });
  const repeated = (sigma: Vec3): Float64Array => pos.map((_, i) => sigma[i % 3]);
  return {
    t: Float64Array.from(rows, (row) => path.t[row]),
    pos: { values: pos, sigma: repeated(errors.pos) },
    vel: errors.vel && { values: vel, sigma: repeated(errors.vel) },
  };
}
