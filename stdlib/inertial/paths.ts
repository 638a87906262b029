// Smooth trajectories to simulate from. The body points along its velocity.
import { meridianRadius, primeVerticalRadius } from "../earth/ellipsoid.ts";
import { ecefToGeodetic, type Geodetic, geodeticToEcef, nedToEcef } from "../earth/geodetic.ts";
import { gravityDown } from "../earth/gravity.ts";
import { InputError } from "../errors.ts";
import { wrapSigned } from "../math/angle.ts";
import { fromEuler, toEuler } from "../math/euler.ts";
import { spline } from "../math/interpolation.ts";
import { applyTransposed } from "../math/matrix3.ts";
import { norm, type Vec3, vectorAt } from "../math/vector.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";
import { checkComplete, checkTimes, rounded } from "./imu.ts";
import { BATCH } from "./mechanize.ts";
import { POLAR_LIMIT } from "./navigator.ts";
import { checkStart, emptyTrajectory, type State, type Trajectory } from "./trajectory.ts";

/** A stretch of motion. Each change eases in and out, so acceleration and turn rate never jump. */
export interface Segment {
  readonly duration: number;
  /** The speed over the ground at its end; unchanged if left out. */
  readonly speed?: number;
  /** The change of heading, clockwise. */
  readonly turn?: number;
  /** The change of height. */
  readonly climb?: number;
}

export interface PathOptions {
  /** Rows a second. */
  readonly rate: number;
  /** Rolls into turns, as an aircraft does. */
  readonly bank?: boolean;
}

const MOST_ROWS = 50_000_000;
/** Below this speed, in m/s, a velocity has no direction worth following. */
const STANDING = 1e-3;

/** Even times from `from` to `to`, both included, as near to `rate` a second as that allows. */
function evenTimes(from: number, to: number, rate: number): Float64Array {
  if (!(rate > 0)) throw new InputError("the rate must be more than 0 Hz");
  const intervals = Math.max(1, Math.round((to - from) * rate));
  if (intervals > MOST_ROWS) throw new InputError(`this path would have ${intervals} rows`, { hint: "lower the rate" });
  return Float64Array.from({ length: intervals + 1 }, (_, row) => Math.min(to, from + row * (to - from) / intervals));
}

/** From 0 to 1, with no slope or curvature at either end. */
function ease(x: number): number {
  return x * x * x * (10 - x * (15 - 6 * x));
}

function easeSlope(x: number): number {
  return 30 * (x * (1 - x)) ** 2;
}

function bankAngle(speed: number, turnRate: number, [lat, , h]: Geodetic): number {
  return Math.atan2(speed * turnRate, gravityDown(Math.sin(lat), h));
}

function checkSegments(segments: readonly Segment[]): void {
  if (segments.length === 0) throw new InputError("a path needs at least one segment");
  segments.forEach(({ duration, speed = 0, turn = 0, climb = 0 }, row) => {
    if (!(duration > 0)) throw new InputError("a segment needs a duration of more than 0 s", { row });
    if (!Number.isFinite(duration + speed + turn + climb)) {
      throw new InputError("a segment has an infinite value", { row });
    }
  });
}

/** One step of the midpoint rule. */
function travel([lat, lon, h]: Geodetic, before: Vec3, after: Vec3, dt: number): Geodetic {
  const [north, east, down] = before.map((speed, axis) => (speed + after[axis]) * dt / 2);
  const midHeight = h - down / 2, midLat = lat + north / 2 / (meridianRadius(lat) + h);
  return [
    lat + north / (meridianRadius(midLat) + midHeight),
    lon + east / ((primeVerticalRadius(midLat) + midHeight) * Math.cos(midLat)),
    h - down,
  ];
}

/**
 * Follows segments from the position, heading and forward speed of `start`, with time from 0.
 * The roll and pitch of `start` stay, as if the IMU were mounted so.
 */
export function pathFromSegments(
  start: State,
  segments: readonly Segment[],
  { rate, bank }: PathOptions,
  monitor: Monitor = UNMONITORED,
): Trajectory {
  checkStart(start);
  checkSegments(segments);
  const path = emptyTrajectory(evenTimes(0, segments.reduce((sum, { duration }) => sum + duration, 0), rate));
  const [firstHeading, firstPitch, firstRoll] = toEuler(start.att);
  const firstSpeed = start.vel[0] * Math.cos(firstHeading) + start.vel[1] * Math.sin(firstHeading);
  if (norm(start.vel) ** 2 - firstSpeed ** 2 > 0.01 ** 2) {
    monitor.notice("a path runs level along its heading, so the rest of the start's velocity is left out");
  }
  let entry = { index: 0, t: 0, speed: firstSpeed, heading: firstHeading };
  let place = ecefToGeodetic(start.pos);
  path.t.forEach((t, row) => {
    if (row % BATCH === 0) monitor.progress(row, path.t.length);
    while (entry.index + 1 < segments.length && t > entry.t + segments[entry.index].duration) {
      const { duration, speed = entry.speed, turn = 0 } = segments[entry.index];
      entry = { index: entry.index + 1, t: entry.t + duration, speed, heading: entry.heading + turn };
    }
    const { duration, speed: target = entry.speed, turn = 0, climb = 0 } = segments[entry.index];
    const x = Math.min(1, (t - entry.t) / duration), pace = easeSlope(x) / duration;
    const speed = entry.speed + (target - entry.speed) * ease(x), heading = entry.heading + turn * ease(x);
    const vel: Vec3 = [speed * Math.cos(heading), speed * Math.sin(heading), -climb * pace];
    if (row > 0) place = travel(place, vectorAt(path.vel, row - 1), vel, t - path.t[row - 1]);
    if (Math.abs(place[0]) > POLAR_LIMIT) {
      throw new InputError(`the path nears a pole after ${rounded(t)} s`, { hint: "cross it by waypoints" });
    }
    // The added 1 m/s keeps a body that lifts off from rest level, where its flight path is vertical.
    const pitch = Math.atan(climb * pace * speed / (speed * speed + 1));
    const roll = bank ? bankAngle(speed, turn * pace, place) : 0;
    path.pos.set(geodeticToEcef(place), 3 * row);
    path.vel.set(vel, 3 * row);
    path.att.set(fromEuler([heading, firstPitch + pitch, firstRoll + roll]), 4 * row);
  });
  return path;
}

/**
 * Passes through each Earth-fixed position at its time, with continuous acceleration. The ellipsoid's normal and the
 * height are splined apart, so far waypoints are joined over the Earth and not through it.
 */
export function pathFromWaypoints(
  t: Float64Array,
  pos: Float64Array,
  { rate, bank }: PathOptions,
  monitor: Monitor = UNMONITORED,
): Trajectory {
  if (t.length < 2) throw new InputError("a path needs at least two waypoints");
  checkTimes(t, "the waypoints");
  checkComplete(pos, t, "pos", "the waypoints");
  const knots = Array.from(t, (_, row) => {
    const [lat, lon, h] = ecefToGeodetic(vectorAt(pos, row));
    return [Math.cos(lat) * Math.cos(lon), Math.cos(lat) * Math.sin(lon), Math.sin(lat), h];
  });
  const curves = [0, 1, 2, 3].map((part) => spline(t, knots.map((knot) => knot[part])));
  const path = emptyTrajectory(evenTimes(t[0], t[t.length - 1], rate));
  path.t.forEach((time, row) => {
    if (row % BATCH === 0) monitor.progress(row, path.t.length);
    const [[x, dx], [y, dy], [z, dz], [h, dh]] = curves.map((curve) => [curve(time), curve(time, 1)]);
    const lat = Math.atan2(z, Math.hypot(x, y)), lon = Math.atan2(y, x), length = Math.hypot(x, y, z);
    const [north, east] = applyTransposed(nedToEcef(lat, lon), [dx / length, dy / length, dz / length]);
    path.pos.set(geodeticToEcef([lat, lon, h]), 3 * row);
    path.vel.set([north * (meridianRadius(lat) + h), east * (primeVerticalRadius(lat) + h), -dh], 3 * row);
  });
  pointAlongVelocity(path, bank);
  return path;
}

function pointAlongVelocity({ t, pos, vel, att }: Trajectory, bank?: boolean): void {
  const speeds = t.map((_, row) => Math.hypot(vel[3 * row], vel[3 * row + 1]));
  const course = (row: number): number => Math.atan2(vel[3 * row + 1], vel[3 * row]);
  let latest = course(Math.max(0, speeds.findIndex((speed) => speed > STANDING)));
  const headings = speeds.map((speed, row) => latest = speed > STANDING ? course(row) : latest);
  speeds.forEach((speed, row) => {
    const before = Math.max(0, row - 1), after = Math.min(t.length - 1, row + 1);
    const turnRate = wrapSigned(headings[after] - headings[before]) / (t[after] - t[before]);
    const roll = bank ? bankAngle(speed, turnRate, ecefToGeodetic(vectorAt(pos, row))) : 0;
    att.set(fromEuler([headings[row], Math.atan(-vel[3 * row + 2] * speed / (speed * speed + 1)), roll]), 4 * row);
  });
}
