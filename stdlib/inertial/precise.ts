// The most accurate steps: coning and sculling from two rows of history, and Earth terms at mid-interval.
import { EARTH_RATE } from "../earth/ellipsoid.ts";
import type { NavigationFrame } from "./earth-terms.ts";
import type { Mechanization, Navigator } from "./navigator.ts";
import { halfCosine, halfSinc } from "./registers.ts";

/**
 * The body turns on the right of the product; the navigation frame, backwards, on the left. Written out on local
 * variables, which is twice as quick as going through the registers' methods.
 */
function attitude({ old: { q }, next, increments, middle: { w_in } }: Navigator): void {
  const { dt, turn: { x: tx, y: ty, z: tz } } = increments, turn2 = tx * tx + ty * ty + tz * tz;
  const bw = halfCosine(turn2), bk = halfSinc(turn2), bx = bk * tx, by = bk * ty, bz = bk * tz;
  const pw = q.w * bw - q.x * bx - q.y * by - q.z * bz, px = q.w * bx + q.x * bw + q.y * bz - q.z * by;
  const py = q.w * by - q.x * bz + q.y * bw + q.z * bx, pz = q.w * bz + q.x * by - q.y * bx + q.z * bw;

  const frame2 = (w_in.x * w_in.x + w_in.y * w_in.y + w_in.z * w_in.z) * dt * dt;
  // One Newton step towards unit length, which is all that rounding needs.
  const trim = 1.5 - 0.5 * (q.w * q.w + q.x * q.x + q.y * q.y + q.z * q.z);
  const aw = halfCosine(frame2) * trim, ak = -halfSinc(frame2) * trim * dt;
  const ax = ak * w_in.x, ay = ak * w_in.y, az = ak * w_in.z, result = next.q;
  result.w = aw * pw - ax * px - ay * py - az * pz;
  result.x = aw * px + ax * pw + ay * pz - az * py;
  result.y = aw * py - ax * pz + ay * pw + az * px;
  result.z = aw * pz + ax * py - ay * px + az * pw;
  next.C.setQuaternion(result);
}

/** The push on the old attitude, less half of the navigation frame's turn. */
function specificForce({ old, increments, middle: { w_in }, force }: Navigator): void {
  old.C.apply(increments.push, force);
  const { x, y, z } = force, perSecond = 1 / increments.dt;
  force.x = x * perSecond - 0.5 * (w_in.y * z - w_in.z * y);
  force.y = y * perSecond - 0.5 * (w_in.z * x - w_in.x * z);
  force.z = z * perSecond - 0.5 * (w_in.x * y - w_in.y * x);
}

function velocity({ old, next, force, increments: { dt }, middle: { g, coriolis, v } }: Navigator): void {
  next.v.x = old.v.x + (force.x + g.x - (coriolis.y * v.z - coriolis.z * v.y)) * dt;
  next.v.y = old.v.y + (force.y + g.y - (coriolis.z * v.x - coriolis.x * v.z)) * dt;
  next.v.z = old.v.z + (force.z + g.z - (coriolis.x * v.y - coriolis.y * v.x)) * dt;
}

function geodeticPosition({ old, next, increments, middle }: Navigator): void {
  const half = increments.dt * 0.5;
  next.lat = old.lat + (old.v.x + next.v.x) * half * middle.latPerMetre;
  next.lon = old.lon + (old.v.y + next.v.y) * half * middle.lonPerMetre;
  next.h = old.h - (old.v.z + next.v.z) * half;
}

/** The trapezoid rule, which is also r + v dt + a dt²/2. */
export function cartesianPosition({ old, next, increments }: Navigator): void {
  const half = increments.dt * 0.5;
  next.r.x = old.r.x + (old.v.x + next.v.x) * half;
  next.r.y = old.r.y + (old.v.y + next.v.y) * half;
  next.r.z = old.r.z + (old.v.z + next.v.z) * half;
}

/** The most accurate mechanization in a frame. Spread it to replace a step or an option. */
export function preciseMechanization(frame: NavigationFrame = "ned"): Mechanization {
  return {
    frame,
    gravity: "somigliana",
    earthRate: EARTH_RATE,
    transportRate: true,
    holdHeight: false,
    attitude: { reads: "middle", run: attitude },
    specificForce: { reads: "middle", run: specificForce },
    velocity: { reads: "middle", run: velocity },
    position: { reads: "middle", run: frame === "ned" ? geodeticPosition : cartesianPosition },
  };
}
