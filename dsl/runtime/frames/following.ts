import { InputError } from "../../../stdlib/errors.ts";
import { quaternionAt, toMatrix } from "../../../stdlib/math/quaternion.ts";
import { interpolateMotion } from "../../../stdlib/math/sampled-motion.ts";
import { vectorAt } from "../../../stdlib/math/vector.ts";
import { formatInstant, instantAt, secondsBetween } from "../../../stdlib/time/mod.ts";
import type { Numbers } from "../value.ts";
import { COINCIDENT, type Edge } from "./pose.ts";
import type { State } from "./state.ts";

/** Seconds from the first row of `origin` to a row of `times`. Both hold instants, or both seconds. */
export function secondsSince(origin: Numbers, times: Numbers, row: number): number {
  if (times.type.kind !== "instant") return times.data[row] - origin.data[0];
  return secondsBetween(instantAt(origin.data, 0), instantAt(times.data, row));
}

/** Each row's seconds from the first. */
export function elapsed(times: Numbers): Float64Array {
  return Float64Array.from({ length: times.rows }, (_, row) => secondsSince(times, times, row));
}

function timeText({ type, data }: Numbers, row: number): string {
  return type.kind === "instant" ? formatInstant(instantAt(data, row), type.scale) : `${data[row]} s`;
}

/** Rounding may put a time meant for the first or last row this far outside, in seconds. */
const SLACK = 1e-9;

/** The edge of a frame that rides on a trajectory, whose members are all in the parent. One state gives a fixed edge. */
export function edgeAlong(path: State & { readonly att: Numbers }): Edge {
  if (!path.pos.type.series) {
    return { ...COINCIDENT, origin: vectorAt(path.pos.data, 0), rotation: toMatrix(quaternionAt(path.att.data, 0)) };
  }
  const own = path.t!, t = elapsed(own), end = t[t.length - 1];
  const motionAt = interpolateMotion({
    t,
    position: path.pos.data,
    velocity: path.vel?.data,
    acceleration: path.acc?.data,
    attitude: path.att.data,
    angularRate: path.rate?.data,
  });
  return (times) => (row) => {
    const time = secondsSince(own, times, row);
    if (time < -SLACK || time > end + SLACK) {
      throw new InputError(
        `${timeText(times, row)} is outside the frame's trajectory, ` +
          `which runs from ${timeText(own, 0)} to ${timeText(own, t.length - 1)}`,
      );
    }
    const { position, velocity, acceleration, attitude, angularRate, angularAcceleration } = motionAt(time);
    return { origin: position, rotation: toMatrix(attitude), velocity, acceleration, angularRate, angularAcceleration };
  };
}
