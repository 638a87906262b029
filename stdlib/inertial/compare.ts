import { ecefToGeodetic } from "../earth/geodetic.ts";
import { InputError } from "../errors.ts";
import { intervalOf } from "../math/interpolation.ts";
import { compose, conjugate, type Quat, quaternionAt, rotate, slerp, toRotationVector } from "../math/quaternion.ts";
import { add, scale, subtract, type Vec3, vectorAt } from "../math/vector.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";
import { checkTimes, rounded } from "./imu.ts";
import { BATCH } from "./mechanize.ts";
import { levelAxes, type Trajectory } from "./trajectory.ts";

/** A trajectory that may lack velocity or attitude, and may have missing rows. */
export type Track = Pick<Trajectory, "t" | "pos"> & Partial<Trajectory>;

/** A track less its reference, on the reference's north, east, down axes. */
export interface Differences {
  /** The reference's rows that the track spans. */
  readonly rows: readonly number[];
  readonly pos: Float64Array;
  readonly vel?: Float64Array;
  /** The rotation vector that takes the reference's attitude to the track's. */
  readonly att?: Float64Array;
}

/** Rounding may put a time meant for the first or last row this far outside, in seconds. */
const SLACK = 1e-9;

function levelAxesAt(pos: Vec3): Quat {
  const [lat, lon] = ecefToGeodetic(pos);
  return levelAxes(lat, lon);
}

/** A row with its velocity and attitude on Earth-fixed axes. */
function earthFixed(track: Track, row: number): { pos: Vec3; vel?: Vec3; att?: Quat } {
  const pos = vectorAt(track.pos, row), q_en = levelAxesAt(pos);
  return {
    pos,
    vel: track.vel && rotate(q_en, vectorAt(track.vel, row)),
    att: track.att && compose(q_en, quaternionAt(track.att, row)),
  };
}

/** Between two rows, the position bends as their velocities say. */
function earthFixedAt(track: Track, time: number): ReturnType<typeof earthFixed> {
  const row = intervalOf(track.t, time), span = track.t[row + 1] - track.t[row];
  if (!(time > track.t[row] + SLACK)) return earthFixed(track, row);
  if (time >= track.t[row + 1] - SLACK) return earthFixed(track, row + 1);
  const a = earthFixed(track, row), b = earthFixed(track, row + 1), u = (time - track.t[row]) / span;
  const between = (from: Vec3, to: Vec3): Vec3 => add(from, scale(subtract(to, from), u));
  const bend = a.vel && b.vel && scale(subtract(a.vel, b.vel), span * u * (1 - u) / 2);
  return {
    pos: bend && !Number.isNaN(bend[0]) ? add(between(a.pos, b.pos), bend) : between(a.pos, b.pos),
    vel: a.vel && b.vel && between(a.vel, b.vel),
    att: a.att && b.att && slerp(a.att, b.att, u),
  };
}

/** The errors of `track` at each of the reference's times that it spans. */
export function compare(track: Track, reference: Track, monitor: Monitor = UNMONITORED): Differences {
  checkTimes(track.t, "the trajectory");
  const first = track.t[0], last = track.t[track.t.length - 1], { t } = reference;
  const rows = [...t.keys()].filter((row) => t[row] >= first - SLACK && t[row] <= last + SLACK);
  if (rows.length === 0) {
    const apart = t.length * track.t.length > 0 ? `: the reference starts ${rounded(t[0] - first, 6)} s later` : "";
    throw new InputError(`the two have no time in common${apart}`, { hint: "put both tables on one clock" });
  }
  if (rows.length < t.length) {
    monitor.notice(`${t.length - rows.length} of the reference's ${t.length} rows lie outside the trajectory's times`);
  }
  const series = (): Float64Array => new Float64Array(3 * rows.length);
  const pos = series(), vel = track.vel && reference.vel && series(), att = track.att && reference.att && series();
  rows.forEach((row, i) => {
    if (i % BATCH === 0) monitor.progress(i, rows.length);
    const ours = earthFixedAt(track, t[row]), exact = earthFixed(reference, row);
    const q_ne = conjugate(levelAxesAt(exact.pos));
    pos.set(rotate(q_ne, subtract(ours.pos, exact.pos)), 3 * i);
    vel?.set(rotate(q_ne, subtract(ours.vel!, exact.vel!)), 3 * i);
    att?.set(rotate(q_ne, toRotationVector(compose(ours.att!, conjugate(exact.att!)))), 3 * i);
  });
  return { rows, pos, vel, att };
}
