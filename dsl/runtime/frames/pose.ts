import { apply, applyTransposed, IDENTITY, type Mat3, multiply, transpose } from "../../../stdlib/math/matrix3.ts";
import { add, cross, scale, type Vec3, ZERO } from "../../../stdlib/math/vector.ts";
import type { Monitor } from "../../../stdlib/monitor.ts";
import type { Numbers } from "../value.ts";

/** Where a frame is, and how it moves, as seen from another. Every vector is on that other frame's axes. */
export interface Pose {
  readonly origin: Vec3;
  /** Takes the frame's components to the other's. */
  readonly rotation: Mat3;
  readonly velocity: Vec3;
  readonly acceleration: Vec3;
  readonly angularRate: Vec3;
  readonly angularAcceleration: Vec3;
}

/** A moving frame's poses at some times, which are instants or seconds as its clock says. It is asked row by row. */
export type Motion = (times: Numbers, monitor: Monitor) => (row: number) => Pose;

/** All that a frame supplies: its pose against its parent. */
export type Edge = Pose | Motion;

export const COINCIDENT: Pose = {
  origin: ZERO,
  rotation: IDENTITY,
  velocity: ZERO,
  acceleration: ZERO,
  angularRate: ZERO,
  angularAcceleration: ZERO,
};

export function carryPosition(pose: Pose, r: Vec3): Vec3 {
  return add(pose.origin, apply(pose.rotation, r));
}

/** With the transport term ω × r. */
export function carryVelocity(pose: Pose, r: Vec3, v: Vec3): Vec3 {
  return add(add(pose.velocity, apply(pose.rotation, v)), cross(pose.angularRate, apply(pose.rotation, r)));
}

/** With the Coriolis, centrifugal and Euler terms. */
export function carryAcceleration(pose: Pose, r: Vec3, v: Vec3, a: Vec3): Vec3 {
  const arm = apply(pose.rotation, r), w = pose.angularRate;
  const coriolis = scale(cross(w, apply(pose.rotation, v)), 2), centrifugal = cross(w, cross(w, arm));
  const own = add(pose.acceleration, apply(pose.rotation, a));
  return add(add(own, cross(pose.angularAcceleration, arm)), add(coriolis, centrifugal));
}

export function carryAngularRate(pose: Pose, w: Vec3): Vec3 {
  return add(pose.angularRate, apply(pose.rotation, w));
}

/** The pose of c in a, from that of b in a and that of c in b. */
export function chainPoses(outer: Pose, inner: Pose): Pose {
  const innerRate = apply(outer.rotation, inner.angularRate);
  return {
    origin: carryPosition(outer, inner.origin),
    rotation: multiply(outer.rotation, inner.rotation),
    velocity: carryVelocity(outer, inner.origin, inner.velocity),
    acceleration: carryAcceleration(outer, inner.origin, inner.velocity, inner.acceleration),
    angularRate: add(outer.angularRate, innerRate),
    angularAcceleration: add(
      add(outer.angularAcceleration, apply(outer.rotation, inner.angularAcceleration)),
      cross(outer.angularRate, innerRate),
    ),
  };
}

/** The pose of a in b, from that of b in a. */
export function invertPose(pose: Pose): Pose {
  const back = (v: Vec3): Vec3 => scale(applyTransposed(pose.rotation, v), -1);
  const origin = back(pose.origin), angularRate = back(pose.angularRate);
  const angularAcceleration = back(pose.angularAcceleration), drift = back(pose.velocity);
  const turning = add(cross(angularAcceleration, origin), cross(angularRate, cross(angularRate, origin)));
  return {
    origin,
    rotation: transpose(pose.rotation),
    velocity: add(drift, cross(angularRate, origin)),
    acceleration: add(add(back(pose.acceleration), scale(cross(angularRate, drift), 2)), turning),
    angularRate,
    angularAcceleration,
  };
}
