import { InputError } from "../errors.ts";
import { apply, determinant, fromColumns, type Mat3 } from "../math/matrix3.ts";
import { type Quat, rotate } from "../math/quaternion.ts";
import { add, norm, scale, type Vec3, vectorAt, ZERO } from "../math/vector.ts";
import type { Monitor } from "../monitor.ts";

/** Readings on forward, right, down axes. Each row after the first covers the interval that ends at its time. */
export interface Imu {
  /** Seconds from any origin. */
  readonly t: Float64Array;
  /** Mean rates in rad/s and m/s², or increments in rad and m/s. */
  readonly kind: "rates" | "increments";
  readonly gyro: Float64Array;
  readonly accel: Float64Array;
}

const NOMINAL_GRAVITY = 9.8;
/** An interval this many times the usual one has lost a row. */
const GAP = 1.75;
/** No IMU is read this slowly, in seconds, but a log in milliseconds can seem to be. */
const SLOWEST = 4;
/** Radians in one row beyond which no strapdown method means anything. */
const WILD_TURN = 1;

/** A number to a few significant digits, for messages. */
export function rounded(value: number, digits = 3): string {
  return String(Number(value.toPrecision(digits)));
}

/** Names a row in a notice both ways, since a filtered table's rows are no longer the file's. */
export function describeRow(t: Float64Array, row: number): string {
  return `row ${row} (${Number((t[row] - t[0]).toFixed(3))} s after the first)`;
}

/** The interval that `row` covers. The first row's is unknown, and taken to be the second's. */
export function intervalOf(t: Float64Array, row: number): number {
  return row === 0 ? t[1] - t[0] : t[row] - t[row - 1];
}

/** Refuses times that are missing, repeat or run backwards. `subject` names the table, as in "the IMU log". */
export function checkTimes(t: Float64Array, subject: string): void {
  for (let row = 0; row < t.length; row++) {
    if (!Number.isFinite(t[row])) {
      throw new InputError(`a time is missing in ${subject}`, { row, hint: "drop the row, or give it a time" });
    }
    if (row === 0 || t[row] > t[row - 1]) continue;
    const back = t[row - 1] - t[row];
    throw back === 0
      ? new InputError(`a time repeats in ${subject}`, {
        row,
        hint: "drop the repeated row; if many repeat, the times were written with too few digits",
      })
      : new InputError(`time runs backwards by ${rounded(back)} s in ${subject}`, {
        row,
        hint: "sort the rows by time, or split the log where its clock was reset",
      });
  }
}

/** Four sums at a time are three times quicker than a test of each value. */
function hasFiniteSum(series: Float64Array): boolean {
  let a = 0, b = 0, c = 0, d = 0, i = 0;
  for (; i + 3 < series.length; i += 4) a += series[i], b += series[i + 1], c += series[i + 2], d += series[i + 3];
  for (; i < series.length; i++) a += series[i];
  return Number.isFinite(a + b + c + d);
}

/** Refuses a series with a missing or infinite value. */
export function checkComplete(series: Float64Array, t: Float64Array, name: string, subject: string): void {
  if (hasFiniteSum(series)) return;
  for (let i = 0; i < series.length; i++) {
    if (Number.isFinite(series[i])) continue;
    throw new InputError(`\`${name}\` is ${Number.isNaN(series[i]) ? "missing" : "infinite"} in ${subject}`, {
      row: Math.floor(i * t.length / series.length),
      hint: "drop the row, or fill it from its neighbours",
    });
  }
}

/** The median of `measure` over at most 255 evenly spread rows after the first. */
function typical(rows: number, measure: (row: number) => number): number {
  const count = Math.min(rows - 1, 255);
  const values = Float64Array.from({ length: count }, (_, i) => measure(1 + Math.floor(i * (rows - 1) / count)));
  return values.sort()[(count - 1) >> 1];
}

/** The rate or specific force of one row, whichever kind the log holds. */
function rateAt(imu: Imu, sensor: "gyro" | "accel", row: number): Vec3 {
  return scale(vectorAt(imu[sensor], row), imu.kind === "rates" ? 1 : 1 / intervalOf(imu.t, row));
}

/** The mean over time of a sensor's rate, from row `from` to row `to`. */
export function meanRate(imu: Imu, sensor: "gyro" | "accel", from = 0, to = imu.t.length - 1): Vec3 {
  let sum = ZERO;
  for (let row = from + 1; row <= to; row++) sum = add(sum, scale(rateAt(imu, sensor, row), intervalOf(imu.t, row)));
  return scale(sum, 1 / (imu.t[to] - imu.t[from]));
}

/** Refuses a log that cannot be integrated, and points out one that probably should not be. */
export function checkImu(imu: Imu, monitor: Monitor): void {
  const { t } = imu;
  if (t.length === 0) throw new InputError("the IMU log has no rows", { hint: "check the filter that selected them" });
  if (imu.gyro.length !== 3 * t.length || imu.accel.length !== 3 * t.length) {
    throw new InputError("an IMU log needs three gyro and three accelerometer values for each time");
  }
  checkTimes(t, "the IMU log");
  checkComplete(imu.gyro, t, imu.kind === "rates" ? "gyro" : "dtheta", "the IMU log");
  checkComplete(imu.accel, t, imu.kind === "rates" ? "accel" : "dv", "the IMU log");
  if (t.length === 1) return;
  noticeGaps(imu, monitor);
  noticeMagnitudes(imu, monitor);
}

function noticeGaps({ t, kind }: Imu, monitor: Monitor): void {
  const usual = typical(t.length, (row) => intervalOf(t, row));
  if (usual > SLOWEST) {
    monitor.notice(`the IMU log's rows are usually ${rounded(usual)} s apart: check the unit of its times`);
  }
  let gaps = 0, longest = 1;
  for (let row = 1; row < t.length; row++) {
    if (t[row] - t[row - 1] <= GAP * usual) continue;
    if (gaps++ === 0 || intervalOf(t, row) > intervalOf(t, longest)) longest = row;
  }
  if (gaps === 0) return;
  const effect = kind === "rates"
    ? "rates are held across a gap"
    : "a row's increments are taken to span its whole gap";
  monitor.notice(
    `the IMU log has ${gaps === 1 ? "a gap" : `${gaps} gaps, the longest`} of ${rounded(intervalOf(t, longest))} s ` +
      `before ${describeRow(t, longest)}, where rows are usually ${rounded(usual)} s apart; ${effect}`,
  );
}

function noticeMagnitudes(imu: Imu, monitor: Monitor): void {
  const force = typical(imu.t.length, (row) => norm(rateAt(imu, "accel", row)));
  const reading = `the specific force is typically ${rounded(force)} m/s^2, where gravity alone gives 9.8`;
  // Shaking keeps the size up in a log without gravity, but leaves no steady direction.
  const steady = Math.hypot(
    ...[0, 1, 2].map((axis) => typical(imu.t.length, (row) => rateAt(imu, "accel", row)[axis])),
  );
  if (force < 0.8 * NOMINAL_GRAVITY && steady < 0.3 * NOMINAL_GRAVITY) {
    const units = Math.abs(force - 1) < 0.1 ? "the readings may be in g0, or " : "";
    monitor.notice(`${reading}: unless this is free fall, ${units}gravity was removed from the log, which needs it`);
  } else if (force < 0.6 * NOMINAL_GRAVITY || force > 3 * NOMINAL_GRAVITY) {
    const skipped = imu.kind === "increments" ? ", and that no rows of increments were left out" : "";
    monitor.notice(`${reading}: check the units of the readings and the times${skipped}`);
  }
  const turn = typical(imu.t.length, (row) => norm(rateAt(imu, "gyro", row)) * intervalOf(imu.t, row));
  if (turn > WILD_TURN) {
    monitor.notice(
      `the IMU typically turns ${rounded(turn)} rad in one row: check the units of the gyro and the times`,
    );
  }
}

/** Points out a log whose first second does not push upwards, given the attitude `q_nb` that it starts with. */
export function noticeAxes(imu: Imu, q_nb: Quat, monitor: Monitor): void {
  const { t } = imu;
  if (t.length < 2) return;
  let last = 1;
  while (last + 1 < t.length && t[last + 1] - t[0] <= 1) last++;
  const f_n = rotate(q_nb, meanRate(imu, "accel", 0, last));
  const nearGravity = Math.abs(norm(f_n) / NOMINAL_GRAVITY - 1) < 0.25;
  if (!nearGravity || f_n[2] < -0.5 * NOMINAL_GRAVITY) return;
  monitor.notice(
    `the specific force starts out pointing ${f_n[2] > 0.5 * NOMINAL_GRAVITY ? "down" : "sideways"}, not up: ` +
      "the axes may not be forward-right-down, on which a level IMU at rest reads -9.8 m/s^2 on z; remap turns them",
  );
}

const DIRECTIONS: ReadonlyMap<string, Vec3> = new Map([
  ["forward", [1, 0, 0]],
  ["backward", [-1, 0, 0]],
  ["right", [0, 1, 0]],
  ["left", [0, -1, 0]],
  ["down", [0, 0, 1]],
  ["up", [0, 0, -1]],
]);

/** The matrix from sensor axes to forward, right, down. `axes` says where x, y, z point: "forward left up" or "FLU". */
export function axesMatrix(axes: string): Mat3 {
  const text = axes.trim().toLowerCase();
  const words = text.length === 3 ? [...text] : text.split(/[\s,-]+/);
  const columns = words.map((word) => [...DIRECTIONS].find(([name]) => word !== "" && name.startsWith(word))?.[1]);
  const [x, y, z] = columns;
  if (columns.length !== 3 || !x || !y || !z) {
    throw new InputError(`"${axes}" does not name three directions`, {
      hint: 'say where x, y and z point, from forward, backward, right, left, down and up: "forward left up"',
    });
  }
  const matrix = fromColumns(x, y, z);
  if (determinant(matrix) === 0) throw new InputError(`two of the axes "${axes}" lie along the same line`);
  if (determinant(matrix) < 0) {
    throw new InputError(`the axes "${axes}" are left-handed`, {
      hint: "sensors are right-handed: check the directions, and the order of the columns",
    });
  }
  return matrix;
}

/** A series of sensor vectors on forward, right, down axes. */
export function remapAxes(series: Float64Array, axes: string): Float64Array {
  const matrix = axesMatrix(axes);
  const remapped = new Float64Array(series.length);
  for (let row = 0; row < series.length / 3; row++) remapped.set(apply(matrix, vectorAt(series, row)), 3 * row);
  return remapped;
}

/** Turns rates sampled at each row's instant into means over each interval, by a parabola through three samples. */
export function meansOfSamples(imu: Imu): Imu {
  const { t } = imu;
  const means = (samples: Float64Array): Float64Array => {
    const result = samples.slice();
    for (let row = 1; row < t.length; row++) {
      const dt = intervalOf(t, row), middle = Math.max(1, row - 1);
      const before = intervalOf(t, middle), after = intervalOf(t, middle + 1);
      const curved = t.length > 2 && Math.max(before, after) < 4 * Math.min(before, after);
      for (let axis = 0; axis < 3; axis++) {
        const i = 3 * row + axis, m = 3 * middle + axis;
        const bend = curved ? (samples[m + 3] - samples[m]) / after - (samples[m] - samples[m - 3]) / before : 0;
        result[i] = (samples[i - 3] + samples[i]) / 2 - (curved ? bend / (before + after) * dt * dt / 6 : 0);
      }
    }
    return result;
  };
  return { ...imu, gyro: means(imu.gyro), accel: means(imu.accel) };
}
