// States, times and frames, as the orbit and tracking functions need them.
import { rotationZ } from "../../../stdlib/math/matrix3.ts";
import { addSeconds, instantAt, secondsBetween } from "../../../stdlib/time/instant.ts";
import { numbers } from "../../runtime/build.ts";
import { chainPoses, COINCIDENT, type Pose } from "../../runtime/frames/pose.ts";
import { requireClock, route } from "../../runtime/frames/route.ts";
import { crossings, NOBODY } from "../../runtime/frames/transport.ts";
import type { Numbers } from "../../runtime/value.ts";
import { describe } from "../../types/describe.ts";
import { ECEF, type Frame } from "../../types/frame.ts";
import { isRecord, isVague, type RecordType, type Type } from "../../types/type.ts";
import { ECI, gcrsFrames } from "../frames/celestial-frames.ts";
import { clockOf } from "../frames/subjects.ts";
import { Mismatch, Want } from "../want.ts";
import * as want from "../wants.ts";

const MEMBERS = want.records({
  t: want.times.optional(),
  pos: want.points(),
  vel: want.vectors("m/s"),
  acc: want.vectors("m/s^2").optional(),
});

/** A state with a velocity, or a trajectory, all in one frame. */
export const STATE: typeof MEMBERS = new Want({
  ...MEMBERS.spec,
  accept(given: Type): RecordType {
    if (isRecord(given) && given.role?.toState) {
      throw new Mismatch("a state with `pos` and `vel`", given.role.name!, { hint: "end the chain at a frame" });
    }
    const type = MEMBERS.spec.accept(given);
    requireOneFrame(type);
    return type;
  },
});

/** The frame of a state, in which its velocity must be too. None while a file has still to decide it. */
export function requireOneFrame(state: Type): Frame | undefined {
  const { fields } = state as Partial<RecordType>, pos = fields?.get("pos");
  if (pos?.kind !== "point") return undefined;
  for (const name of ["vel", "acc"]) {
    const rate = fields!.get(name);
    if (rate?.kind !== "quantity" || rate.frame === pos.frame || rate.sketch && !rate.frame) continue;
    const hint = rate.frame
      ? `move the whole state first: state -> ${pos.frame}`
      : `say which frame it is in: … in ${pos.frame}`;
    throw new Mismatch(`a vector in ${pos.frame}, as the position is`, describe(rate), { hint, certain: true }, [name]);
  }
  return pos.frame;
}

export const isOfEarth = (frame: Frame): boolean => frame.lineage.at(-1) === ECEF;

export function isFixedToEarth(frame: Frame): boolean {
  return isOfEarth(frame) && frame.lineage.every(({ traits }) => !traits.clock);
}

/** A frame's pose in `ecef`, if it has one and keeps it. */
export function fixedPose(frame: Frame): Pose | undefined {
  return isFixedToEarth(frame) ? posesBetween(frame, ECEF, undefined)(0) : undefined;
}

/** Refuses a frame whose place against the Earth is not known at this kind of time. */
export function requireEarth(frame: Frame, t: Type | undefined): void {
  const steps = route(frame, ECEF);
  if (!t || !isVague(t)) requireClock(steps, t && clockOf(t), "give the state a time, such as t:");
}

const NOWHERE: Pose = { ...COINCIDENT, origin: [NaN, NaN, NaN], rotation: rotationZ(NaN) };

/** The poses of one frame in another, row by row of `times`. */
export function posesBetween(
  frame: Frame,
  other: Frame,
  times: Numbers | undefined,
  audience = NOBODY,
): (row: number) => Pose {
  const steps = crossings(frame, other, times, audience);
  return (row) =>
    steps.reduce((pose, { key, poseAt }) => {
      const at = key.data[row % key.rows];
      return chainPoses(Number.isNaN(at) ? NOWHERE : poseAt(at as never), pose);
    }, COINCIDENT);
}

/** The frame that stands for the GCRS. */
export const SKY = want.refine(want.frame, (type) => {
  if (gcrsFrames.has(type.frame)) return type;
  throw new Mismatch("eci, or a frame made by gcrs(…)", describe(type));
}).or(ECI, "eci").named();

/** Times moved on by some seconds, row by row. */
export function later(times: Numbers, seconds: ArrayLike<number>): Numbers {
  const { type, data } = times;
  if (type.kind !== "instant") return numbers(type, data.map((t, row) => t + seconds[row]));
  const moved = new Float64Array(data.length);
  for (let row = 0; row < times.rows; row++) moved.set(addSeconds(instantAt(data, row), seconds[row]), 2 * row);
  return numbers(type, moved);
}

/** Seconds from one time to another. A plain duration after an instant is that many seconds. */
export function elapsed(from: Numbers, to: Numbers, row: number): number {
  const [i, j] = [row % from.rows, row % to.rows];
  if (to.type.kind === "instant") return secondsBetween(instantAt(from.data, i), instantAt(to.data, j));
  return to.data[j] - (from.type.kind === "instant" ? 0 : from.data[i]);
}
