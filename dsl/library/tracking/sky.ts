// Parameters that the pointing functions share.
import { DEGREE } from "../../../stdlib/math/angle.ts";
import { applyTransposed, type Vec3, vectorAt } from "../../../stdlib/math/mod.ts";
import { Mount, MOUNT_TERMS, type MountTerms } from "../../../stdlib/tracking/mod.ts";
import { commonRows } from "../../runtime/rows.ts";
import type { Numbers, Table } from "../../runtime/value.ts";
import { describe } from "../../types/describe.ts";
import { followsPosition } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { isRecord, quantity, type RecordType, seriesOf, type Type } from "../../types/type.ts";
import { slopesOf } from "../estimation/calculus.ts";
import { lookAxes, uprightOf } from "../frames/look.ts";
import { requireOneFrame, STATE } from "../orbit/places.ts";
import { Mismatch, type Taken, Want } from "../want.ts";
import * as want from "../wants.ts";

export const ANGLES = want.scalars("rad");
export const DEGREES = quantity("deg");

const TERMS = want.settings(Object.fromEntries(MOUNT_TERMS.map((term) => [term, want.number("rad").or(0)])));

/** A record of terms, or a fit that has one as its `value`. */
export const MOUNT: Want<Mount> = new Want({
  description: "a mount: a fit, or a record of terms",
  accept: (type) => (TERMS.admit(isRecord(type) && type.fields.get("value") || type), type),
  take: (value) => new Mount(TERMS.spec.take((value as Table).fields.get("value") ?? value) as MountTerms),
});

/** The attitude of a platform: forward, right, down against north, east, down. */
export const PLATFORM = want.refine(want.rotations(), (type) => {
  if (type.frame?.traits.level === "ned") return type;
  throw new Mismatch("an attitude in ned", describe(type), {
    hint: type.frame ? "express it there: att -> ned" : "write euler(…) in ned",
  });
});

/** A row's type, made a series if a field of one of these records is. */
export function likeFields<T extends Type>(row: T, ...records: Type[]): T {
  const hasSeries = records.some((each) => isRecord(each) && each.fields.values().some((field) => field.series));
  return hasSeries ? seriesOf(row) : row;
}

export function requireElevation(el: number): number {
  if (Math.abs(el) <= Math.PI / 2 + 1e-12) return el;
  throw new Problem(`an elevation of ${+(el / DEGREE).toPrecision(6)}° is beyond ±90°`, {
    hint: "are azimuth and elevation swapped?",
  });
}

/** A state or a trajectory as a site sees it. */
export const TRACK = want.refine(
  STATE,
  (type): RecordType => {
    const frame = requireOneFrame(type);
    if (!frame || uprightOf(frame) && !followsPosition(frame)) return type;
    throw new Mismatch("a trajectory in a site's level frame", `one in ${frame}`, {
      hint: "declare frame site = enu(…), then trajectory -> site",
      certain: true,
    });
  },
);

/** Each row's position, velocity and acceleration on east, north, up axes. Without `acc`, it comes from `vel` and `t`. */
export function trackRows({ t, pos, vel, acc }: Taken<typeof TRACK>): Vec3[][] {
  const rows = commonRows([pos, vel]), axes = lookAxes(pos.type.frame);
  const level = ({ data, rows }: Numbers, row: number): Vec3 => applyTransposed(axes, vectorAt(data, row % rows));
  const acceleration = acc ?? (t && t.rows > 2 && vel.rows > 2 ? slopesOf(vel.type, vel, t, 1) as Numbers : undefined);
  return Array.from(
    { length: rows },
    (_, row) => [level(pos, row), level(vel, row), acceleration ? level(acceleration, row) : [NaN, NaN, NaN]],
  );
}
