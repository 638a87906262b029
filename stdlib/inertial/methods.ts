// The steps that courses teach, by name. All take the Earth terms at the interval's start and renormalise nothing.
import { WGS84 } from "../earth/ellipsoid.ts";
import type { NavigationFrame } from "./earth-terms.ts";
import type { Navigator, Step } from "./navigator.ts";
import { cartesianPosition, preciseMechanization } from "./precise.ts";
import { Matrix, type Vector } from "./registers.ts";

export type StepName = "attitude" | "specificForce" | "velocity" | "position";

/** C (I + [θ×]) − [ω×] C dt, where the navigation frame turns at ω. */
function firstOrder({ old, next, increments: { dtheta: { x, y, z }, dt } }: Navigator, w: Vector): void {
  const { xx, xy, xz, yx, yy, yz, zx, zy, zz } = old.C, { C } = next;
  const wx = w.x * dt, wy = w.y * dt, wz = w.z * dt;
  C.xx = xx + (xy * z - xz * y) - (wy * zx - wz * yx);
  C.xy = xy + (xz * x - xx * z) - (wy * zy - wz * yy);
  C.xz = xz + (xx * y - xy * x) - (wy * zz - wz * yz);
  C.yx = yx + (yy * z - yz * y) - (wz * xx - wx * zx);
  C.yy = yy + (yz * x - yx * z) - (wz * xy - wx * zy);
  C.yz = yz + (yx * y - yy * x) - (wz * xz - wx * zz);
  C.zx = zx + (zy * z - zz * y) - (wx * yx - wy * xx);
  C.zy = zy + (zz * x - zx * z) - (wx * yy - wy * xy);
  C.zz = zz + (zx * y - zy * x) - (wx * yz - wy * xz);
  next.q.setMatrix(C);
}

/** Leaves in `quaternion` the body's turn against the navigation frame, at a constant rate. */
function relativeTurn(
  { old: { C }, increments: { dtheta, dt }, start: { w_in }, vector, quaternion }: Navigator,
): void {
  vector.x = dtheta.x - (C.xx * w_in.x + C.yx * w_in.y + C.zx * w_in.z) * dt;
  vector.y = dtheta.y - (C.xy * w_in.x + C.yy * w_in.y + C.zy * w_in.z) * dt;
  vector.z = dtheta.z - (C.xz * w_in.x + C.yz * w_in.y + C.zz * w_in.z) * dt;
  quaternion.setRotationVector(vector);
}

const turnMatrix = new Matrix();

function rodrigues(navigator: Navigator): void {
  relativeTurn(navigator);
  turnMatrix.setQuaternion(navigator.quaternion);
  const a = navigator.old.C, b = turnMatrix, { C, q } = navigator.next;
  C.xx = a.xx * b.xx + a.xy * b.yx + a.xz * b.zx;
  C.xy = a.xx * b.xy + a.xy * b.yy + a.xz * b.zy;
  C.xz = a.xx * b.xz + a.xy * b.yz + a.xz * b.zz;
  C.yx = a.yx * b.xx + a.yy * b.yx + a.yz * b.zx;
  C.yy = a.yx * b.xy + a.yy * b.yy + a.yz * b.zy;
  C.yz = a.yx * b.xz + a.yy * b.yz + a.yz * b.zz;
  C.zx = a.zx * b.xx + a.zy * b.yx + a.zz * b.zx;
  C.zy = a.zx * b.xy + a.zy * b.yy + a.zz * b.zy;
  C.zz = a.zx * b.xz + a.zy * b.yz + a.zz * b.zz;
  q.setMatrix(C);
}

function quaternion(navigator: Navigator): void {
  relativeTurn(navigator);
  const { old, next } = navigator;
  next.q.setProduct(old.q, navigator.quaternion);
  next.C.setQuaternion(next.q);
}

function meanAttitude({ old, next, increments, force, vector }: Navigator): void {
  const k = 0.5 / increments.dt;
  old.C.apply(increments.dv, vector);
  next.C.apply(increments.dv, force);
  force.set((force.x + vector.x) * k, (force.y + vector.y) * k, (force.z + vector.z) * k);
}

function newAttitude({ next, increments, force }: Navigator): void {
  const k = 1 / increments.dt;
  next.C.apply(increments.dv, force);
  force.set(force.x * k, force.y * k, force.z * k);
}

/** v + (f + g − ω × v) dt */
function euler({ old: { v }, next, force, increments: { dt }, start: { g } }: Navigator, w: Vector): void {
  next.v.x = v.x + (force.x + g.x - (w.y * v.z - w.z * v.y)) * dt;
  next.v.y = v.y + (force.y + g.y - (w.z * v.x - w.x * v.z)) * dt;
  next.v.z = v.z + (force.z + g.z - (w.x * v.y - w.y * v.x)) * dt;
}

function eulerWithoutTransport(navigator: Navigator): void {
  const { vector, start: { w_ie } } = navigator;
  vector.set(2 * w_ie.x, 2 * w_ie.y, 2 * w_ie.z);
  euler(navigator, vector);
}

/** Height, then latitude, then longitude, each from the ones before. */
function geodeticTrapezoid({ old, next, increments, start, lat }: Navigator): void {
  const half = increments.dt / 2, oldMeridian = 1 / start.latPerMetre - old.h;
  next.h = old.h - half * (old.v.z + next.v.z);
  lat.angle = next.lat = old.lat + half * (old.v.x * start.latPerMetre + next.v.x / (oldMeridian + next.h));
  lat.refresh();
  const parallel = (WGS84.a / Math.sqrt(1 - WGS84.e2 * lat.sin * lat.sin) + next.h) * lat.cos;
  next.lon = old.lon + half * (old.v.y * start.lonPerMetre + next.v.y / parallel);
}

function textbookMethods(step: StepName, level: boolean): Record<string, Step["run"]> {
  switch (step) {
    case "attitude":
      return {
        first_order: (navigator) => firstOrder(navigator, navigator.start.w_in),
        ...level && { no_transport: (navigator: Navigator): void => firstOrder(navigator, navigator.start.w_ie) },
        rodrigues,
        quaternion,
      };
    case "specificForce":
      return { mean_attitude: meanAttitude, new_attitude: newAttitude };
    case "velocity":
      return {
        euler: (navigator) => euler(navigator, navigator.start.coriolis),
        ...level && { no_transport: eulerWithoutTransport },
      };
    case "position":
      return level ? { trapezoid: geodeticTrapezoid } : { trapezoid: cartesianPosition, taylor: cartesianPosition };
  }
}

/** The methods that a step has in a frame, by name, `precise` first. */
export function namedMethods(step: StepName, frame: NavigationFrame): ReadonlyMap<string, Step> {
  const methods = new Map([["precise", preciseMechanization(frame)[step]]]);
  for (const [name, run] of Object.entries(textbookMethods(step, frame === "ned"))) {
    methods.set(name, { reads: "start", run });
  }
  return methods;
}
