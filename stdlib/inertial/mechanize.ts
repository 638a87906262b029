import { ecefToGeodetic } from "../earth/geodetic.ts";
import { NORMAL_GRAVITY_CEILING } from "../earth/gravity.ts";
import { InputError } from "../errors.ts";
import { vectorAt } from "../math/vector.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";
import { checkImu, describeRow, type Imu, noticeAxes, rounded } from "./imu.ts";
import { type Mechanization, Navigator, POLAR_LIMIT, type StateRegisters } from "./navigator.ts";
import { isDefault, runDefaultLoop } from "./precise-loop.ts";
import { preciseMechanization } from "./precise.ts";
import { checkStart, emptyTrajectory, type State, type Trajectory } from "./trajectory.ts";

/** Rows between reports of progress. */
export const BATCH = 4096;

/**
 * Integrates an IMU log from `start`, which holds at its first row, and gives a state for every row.
 * In `ned` the rows are as `State`; in `ecef` and `eci`, position, velocity and attitude are all in that frame.
 */
export function mechanize(
  imu: Imu,
  start: State,
  mechanization: Mechanization = preciseMechanization(),
  monitor: Monitor = UNMONITORED,
): Trajectory {
  checkImu(imu, monitor);
  checkStart(start);
  noticeAxes(imu, start.att, monitor);
  const rows = imu.t.length, path = emptyTrajectory(imu.t);
  const navigator = new Navigator(mechanization, start), integrate = isDefault(mechanization) ? inOneLoop : stepByStep;
  record(navigator, path, 0);
  if (rows > 1) navigator.increments.read(imu, 0);
  for (let row = 1; row < rows; row += BATCH) {
    monitor.progress(row, rows);
    integrate(navigator, imu, path, row, Math.min(rows, row + BATCH));
  }
  noticeHeight(path, mechanization, monitor);
  return path;
}

function inOneLoop(navigator: Navigator, imu: Imu, path: Trajectory, from: number, to: number): void {
  const last = runDefaultLoop(navigator, imu, path, from, to);
  navigator.placeOnEarth(navigator.old);
  record(navigator, path, last);
}

function stepByStep(navigator: Navigator, imu: Imu, path: Trajectory, from: number, to: number): void {
  for (let row = from; row < to; row++) {
    navigator.increments.read(imu, row);
    navigator.advance();
    record(navigator, path, row);
  }
}

/** Stores the latest state as `row`, unless it has gone where the mechanization cannot follow. */
export function record({ old, mechanization }: Navigator, { pos, vel, att }: Trajectory, row: number): void {
  const { r, v, q } = old, i = 3 * row, j = 4 * row;
  if (!Number.isFinite(r.x + r.y + r.z + v.x + v.y + v.z + q.w)) throw divergence(old, row);
  if (Math.abs(old.lat) > POLAR_LIMIT && mechanization.frame === "ned") throw nearPole(old, row);
  pos[i] = r.x, pos[i + 1] = r.y, pos[i + 2] = r.z;
  vel[i] = v.x, vel[i + 1] = v.y, vel[i + 2] = v.z;
  att[j] = q.w, att[j + 1] = q.x, att[j + 2] = q.y, att[j + 3] = q.z;
}

const DIVERGENCE_HINT = "check the log's units and any typed step; unaided, height runs away within hours, " +
  "which hold_height: true in a mechanization prevents";

function divergence({ q, v }: StateRegisters, row: number): InputError {
  const part = !Number.isFinite(q.w) ? "attitude" : !Number.isFinite(v.x + v.y + v.z) ? "velocity" : "position";
  return new InputError(`the ${part} is no longer a number`, { row, hint: DIVERGENCE_HINT });
}

function nearPole({ lat, h }: StateRegisters, row: number): InputError {
  if (Math.abs(h) > 10 * NORMAL_GRAVITY_CEILING) {
    return new InputError("the solution has run away", { row, hint: DIVERGENCE_HINT });
  }
  return new InputError(
    `the path is within 0.1 deg of the ${lat > 0 ? "north" : "south"} pole, where ned is singular`,
    {
      row,
      hint: "mechanize in ecef, which has no poles: using: ecef_precise",
    },
  );
}

function noticeHeight({ t, pos }: Trajectory, { gravity }: Mechanization, monitor: Monitor): void {
  const stride = Math.ceil(t.length / 256);
  for (let row = (t.length - 1) % stride; row < t.length; row += stride) {
    const h = ecefToGeodetic(vectorAt(pos, row))[2];
    if (h > -NORMAL_GRAVITY_CEILING && (h < NORMAL_GRAVITY_CEILING || gravity === "j2")) continue;
    return monitor.notice(
      `the height is ${rounded(h / 1000)} km by ${describeRow(t, row)}, beyond the reach of the gravity model: ` +
        `in a mechanization, ${h > 0 ? "gravity: j2 suits space, and " : ""}hold_height: true stops a runaway`,
    );
  }
}
