import { InputError } from "../errors.ts";
import { fromEuler } from "../math/euler.ts";
import { type Quat, quaternionAt } from "../math/quaternion.ts";
import { norm, type Vec3, vectorAt } from "../math/vector.ts";
import { checkComplete, checkTimes } from "./imu.ts";

/** An Earth-fixed position, with the Earth-relative velocity and the attitude on north, east, down axes there. */
export interface State {
  readonly pos: Vec3;
  readonly vel: Vec3;
  readonly att: Quat;
}

/** States in rows. Their axes are those of `State` unless the function that made them says otherwise. */
export interface Trajectory {
  readonly t: Float64Array;
  readonly pos: Float64Array;
  readonly vel: Float64Array;
  readonly att: Float64Array;
}

export function emptyTrajectory(t: Float64Array): Trajectory {
  const series = (width: number): Float64Array => new Float64Array(width * t.length);
  return { t, pos: series(3), vel: series(3), att: series(4) };
}

/** One row of a trajectory. */
export function stateAt({ pos, vel, att }: Trajectory, row: number): State {
  return { pos: vectorAt(pos, row), vel: vectorAt(vel, row), att: quaternionAt(att, row) };
}

/** The rotation from north, east, down axes to Earth-fixed ones. */
export function levelAxes(lat: number, lon: number): Quat {
  return fromEuler([lon, -lat - Math.PI / 2, 0]);
}

export function checkStart(start: State): void {
  for (const name of ["pos", "vel", "att"] as const) {
    if (!start[name].every(Number.isFinite)) throw new InputError(`the start state's ${name} is missing`);
  }
  if (norm(start.pos) < 6e6) {
    throw new InputError("the start position is deep inside the Earth", {
      hint: "give a place on the Earth, such as geodetic(50 deg, 7 deg, 100 m)",
    });
  }
}

export function checkTrajectory(path: Trajectory): void {
  if (path.t.length < 2) throw new InputError("the trajectory needs at least two rows");
  checkTimes(path.t, "the trajectory");
  for (const name of ["pos", "vel", "att"] as const) checkComplete(path[name], path.t, name, "the trajectory");
}
