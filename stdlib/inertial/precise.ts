// The most accurate steps: coning and sculling from two rows of history, and Earth terms at mid-interval.
import { EARTH_RATE } from "../earth/ellipsoid.ts";
import type { NavigationFrame } from "./earth-terms.ts";
import type { Mechanization, Navigator } from "./navigator.ts";

/** The body turns on the right of the product; the navigation frame, backwards, on the left. */
function attitude({ old, next, increments, middle: { w_in }, vector, quaternion }: Navigator): void {
  const { dt } = increments;
  quaternion.setRotationVector(increments.turn);
  next.q.setProduct(old.q, quaternion);
  vector.set(-w_in.x * dt, -w_in.y * dt, -w_in.z * dt);
  quaternion.setRotationVector(vector);
  next.q.setProduct(quaternion, next.q);
  next.q.trim();
  next.C.setQuaternion(next.q);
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
