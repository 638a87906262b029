// What a vehicle's nature says about its velocity, as measurements.
import { apply, applyTransposed } from "../math/matrix3.ts";
import { add, cross, dot, norm, scale, subtract, type Vec3 } from "../math/vector.ts";
import type { ErrorModel } from "./error-model.ts";
import { ATT, AXLE, MOUNT_PITCH, MOUNT_YAW, STATES, VEL } from "./error-states.ts";
import type { Filter, Measurement } from "./filter.ts";
import { type Imu, meanRate } from "./imu.ts";

/** The IMU is averaged over blocks of this many seconds, which hides vibration but not a manoeuvre. */
const BLOCK = 0.25;
/** A block is quiet if it agrees with this many on either side. */
const NEIGHBOURS = 3;
/** How far the blocks of a vehicle at rest may differ, beyond their noise, in m/s² and rad/s. */
const QUIET = { accel: 0.06, gyro: 0.004 };
/** Steady motion is as quiet as rest, so the filter's own speed, in m/s, must be below this too. */
const CREEPING = 1;
/** Slower than this, in m/s, the direction of travel is mostly error and says nothing of the mounting. */
const ROLLING = 1;
/** A constraint further than this from the filter's belief, in sigmas, does not hold just now. */
const CONSTRAINT_GATE = 4;

/** 1 for the rows around which the readings are steady, as they are at rest. */
export function quietRows(imu: Imu, model: ErrorModel): Uint8Array {
  const { t } = imu, edges = [0], quiet = new Uint8Array(t.length);
  for (let row = 1; row < t.length; row++) if (t[row] - t[edges[edges.length - 1]] >= BLOCK) edges.push(row);
  const steadyBlocks = (sensor: "gyro" | "accel"): boolean[] => {
    const means = edges.slice(1).map((end, block) => meanRate(imu, sensor, edges[block], end));
    const bound = Math.hypot(QUIET[sensor], 3 * norm(model[sensor].noise) / Math.sqrt(BLOCK));
    return means.map((mean, block) =>
      means.slice(Math.max(0, block - NEIGHBOURS), block + NEIGHBOURS + 1)
        .every((other) => norm(subtract(other, mean)) < bound)
    );
  };
  const steadyGyro = steadyBlocks("gyro");
  steadyBlocks("accel").forEach((steady, block) => {
    if (steady && steadyGyro[block]) quiet.fill(1, edges[block], edges[block + 1] + 1);
  });
  return quiet;
}

function offer(filter: Filter, measurements: readonly Measurement[]): boolean {
  const holds = filter.consistency(measurements).distance < CONSTRAINT_GATE;
  if (holds) filter.update(measurements);
  return holds;
}

/** Tells the filter that the vehicle stands still, if the filter finds that credible. */
export function applyZeroVelocity(filter: Filter, sigma: number): boolean {
  const v_n = filter.navigator.old.v.value;
  return norm(v_n) < CREEPING && offer(
    filter,
    v_n.map((speed, axis) => {
      const jacobian = new Float64Array(STATES);
      jacobian[VEL + axis] = 1;
      return { residual: -speed, sigma, jacobian };
    }),
  );
}

/**
 * Tells the filter that the vehicle's fixed axle moves neither sideways nor vertically, given the body's rate `w_b`.
 * The IMU's pitch and yaw in the vehicle, and its distance ahead of that axle, are states.
 */
export function applyNoSideslip(filter: Filter, w_b: Vec3, sigma: number): void {
  const { estimates, navigator: { old } } = filter, C = old.C.value, v_n = old.v.value, v_b = applyTransposed(C, v_n);
  if (norm(v_n) < ROLLING) return;
  const sinPitch = Math.sin(estimates[MOUNT_PITCH]), cosPitch = Math.cos(estimates[MOUNT_PITCH]);
  const sinYaw = Math.sin(estimates[MOUNT_YAW]), cosYaw = Math.cos(estimates[MOUNT_YAW]);
  const levelled_b: Vec3 = [cosPitch, 0, sinPitch], down_b: Vec3 = [-sinPitch, 0, cosPitch];
  const forward_b = add(scale(levelled_b, cosYaw), [0, -sinYaw, 0]);
  const right_b = add(scale(levelled_b, sinYaw), [0, cosYaw, 0]);

  const along = (axis_b: Vec3, byPitch: number, byYaw: number, byAxle: number): Measurement => {
    const jacobian = new Float64Array(STATES), axis_n = apply(C, axis_b);
    jacobian.set(axis_n, VEL);
    jacobian.set(cross(axis_n, v_n), ATT);
    jacobian.set([byPitch, byYaw, byAxle], MOUNT_PITCH);
    return { residual: -dot(axis_b, v_b) - byAxle * estimates[AXLE], sigma, jacobian };
  };
  offer(filter, [
    along(right_b, sinYaw * dot(down_b, v_b), dot(forward_b, v_b), -dot(down_b, w_b)),
    along(down_b, -dot(levelled_b, v_b), 0, 0),
  ]);
}
