// Moves values along routes, one edge at a time. Types have been checked before anything here runs.
import { inverse } from "../../../stdlib/math/dense.ts";
import { apply, type Mat3, matrixAt, multiply, transpose } from "../../../stdlib/math/matrix3.ts";
import { compose, fromMatrix, type Quat } from "../../../stdlib/math/quaternion.ts";
import { scale, type Vec3 } from "../../../stdlib/math/vector.ts";
import { type Monitor, UNMONITORED } from "../../../stdlib/monitor.ts";
import { utcDoubt } from "../../../stdlib/time/leap-seconds.ts";
import { instantAt } from "../../../stdlib/time/instant.ts";
import type { Frame } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { NUMBER, type NumericType, quantity, rowOf, seriesOf, widthOf } from "../../types/type.ts";
import { mapRows, type RowKernel } from "../broadcast.ts";
import { numbers } from "../build.ts";
import type { Numbers } from "../value.ts";
import {
  carryAcceleration,
  carryAngularRate,
  carryPosition,
  carryVelocity,
  COINCIDENT,
  invertPose,
  type Pose,
} from "./pose.ts";
import { route, type Step } from "./route.ts";

/** Who hears of progress and doubts. A library call is one. */
export interface Audience {
  readonly monitor: Monitor;
  noticeOnce(message: string): void;
}

export const NOBODY: Audience = { monitor: UNMONITORED, noticeOnce(): void {} };

/** `mapRows` for a result of this row type, which is a series if any input is. */
export function mapNumbers<T extends NumericType>(
  row: T,
  inputs: readonly Numbers[],
  kernel: RowKernel,
  monitor = UNMONITORED,
): Numbers<T> {
  const type = inputs.some((input) => input.type.series) ? seriesOf(row) : rowOf(row);
  return mapRows({ type, monitor }, inputs, kernel) as Numbers<T>;
}

const MATRIX = quantity("m^2", 3, 3);

/** An uncertain value's covariance, as a value. */
export function covarianceOf(value: Numbers): Numbers {
  return numbers(value.type.series ? seriesOf(MATRIX) : MATRIX, value.cov!);
}

/** J·P·Jᵀ */
export function propagated(jacobian: Mat3, covariance: Mat3): Mat3 {
  return multiply(multiply(jacobian, covariance), transpose(jacobian));
}

/** Tells of instants at which UTC, and so anything that rests on it, is in doubt. */
export function noticeUtcDoubt(times: Numbers, audience: Audience): void {
  let earliest = -1, latest = -1;
  for (let row = 0; row < times.rows; row++) {
    const seconds = times.data[2 * row];
    if (Number.isNaN(seconds)) continue;
    if (earliest < 0 || seconds < times.data[2 * earliest]) earliest = row;
    if (latest < 0 || seconds > times.data[2 * latest]) latest = row;
  }
  for (const row of earliest < 0 ? [] : [earliest, latest]) {
    const doubt = utcDoubt(instantAt(times.data, row));
    if (doubt) audience.noticeOnce(doubt);
  }
}

/** A change of frame for each row: `key` is the value from whose row `poseAt` works the pose out. */
export interface Crossing {
  readonly key: Numbers;
  poseAt(key: never): Pose;
}

const ANY_ROW = numbers(NUMBER, [0]);

/** A datum's edge may stretch as well as turn, so its transpose will not do for an inverse. */
function invertFixed({ origin, rotation }: Pose): Pose {
  const back = matrixAt(inverse(rotation, 3) ?? new Array(9).fill(NaN), 0);
  return { ...COINCIDENT, rotation: back, origin: scale(apply(back, origin), -1) };
}

export function fixedCrossing(pose: Pose): Crossing {
  return { key: ANY_ROW, poseAt: () => pose };
}

/** Each row's number, or missing where its time is. */
function rowNumbers(times: Numbers): Numbers {
  const width = widthOf(times.type), rows = new Float64Array(times.rows);
  for (let row = 0; row < rows.length; row++) rows[row] = Number.isNaN(times.data[width * row]) ? NaN : row;
  return numbers(times.type.series ? seriesOf(NUMBER) : NUMBER, rows);
}

function crossing({ frame, up }: Step, times: Numbers | undefined, audience: Audience): Crossing {
  const edge = frame.edge!;
  if (frame.traits.caveat) audience.noticeOnce(frame.traits.caveat);
  if (typeof edge !== "function") return fixedCrossing(up ? edge : invertFixed(edge));
  if (!times) {
    throw new Problem(`${frame} is a moving frame, so crossing it needs a time`, { hint: "give one with `at`" });
  }
  if (frame.traits.inertial && times.type.kind === "instant") noticeUtcDoubt(times, audience);
  const inParent = edge(times, audience.monitor), key = rowNumbers(times);
  const poseAt = up ? inParent : (row: number) => invertPose(inParent(row));
  return times.type.series || Number.isNaN(key.data[0]) ? { key, poseAt } : fixedCrossing(poseAt(0));
}

export function crossings(from: Frame, to: Frame, times: Numbers | undefined, audience: Audience): Crossing[] {
  return route(from, to).map((step) => crossing(step, times, audience));
}

/** `value` with new rows, from a kernel that sees the crossing's key and then `inputs`. A covariance turns with it. */
function cross(value: Numbers, by: Crossing, inputs: Numbers[], kernel: RowKernel, monitor: Monitor): Numbers {
  const moved = mapNumbers(value.type, [by.key, ...inputs], kernel, monitor);
  if (!value.cov) return { ...moved, time: value.time };
  const turn = (key: never, cov: Mat3): Mat3 => propagated(by.poseAt(key).rotation, cov);
  const cov = mapNumbers(MATRIX, [by.key, covarianceOf(value), moved], turn, monitor).data;
  return { ...moved, time: value.time, cov };
}

export function crossPosition(by: Crossing, pos: Numbers, monitor: Monitor): Numbers {
  return cross(pos, by, [pos], (key: never, r: Vec3) => carryPosition(by.poseAt(key), r), monitor);
}

/** Turns a vector or an attitude with the axes, and adds nothing for their motion. */
export function crossAxes(by: Crossing, value: Numbers, monitor: Monitor): Numbers {
  const kernel = value.type.kind === "rotation"
    ? (key: never, q: Quat) => compose(fromMatrix(by.poseAt(key).rotation), q)
    : (key: never, v: Vec3) => apply(by.poseAt(key).rotation, v);
  return cross(value, by, [value], kernel, monitor);
}

export function crossVelocity(by: Crossing, pos: Numbers, vel: Numbers, monitor: Monitor): Numbers {
  return cross(vel, by, [pos, vel], (key: never, r: Vec3, v: Vec3) => carryVelocity(by.poseAt(key), r, v), monitor);
}

export function crossAcceleration(by: Crossing, pos: Numbers, vel: Numbers, acc: Numbers, monitor: Monitor): Numbers {
  const kernel = (key: never, r: Vec3, v: Vec3, a: Vec3): Vec3 => carryAcceleration(by.poseAt(key), r, v, a);
  return cross(acc, by, [pos, vel, acc], kernel, monitor);
}

export function crossAngularRate(by: Crossing, rate: Numbers, monitor: Monitor): Numbers {
  return cross(rate, by, [rate], (key: never, w: Vec3) => carryAngularRate(by.poseAt(key), w), monitor);
}

export function frameOf(value: Numbers): Frame {
  return (value.type as { frame?: Frame }).frame!;
}

/** Points in another frame, in no form. */
export function movePoints(pos: Numbers, to: Frame, audience = NOBODY, times = pos.time): Numbers {
  const moved = crossings(frameOf(pos), to, times, audience)
    .reduce((at, by) => crossPosition(by, at, audience.monitor), pos);
  return { ...moved, type: { ...moved.type, frame: to, form: undefined } as NumericType };
}
