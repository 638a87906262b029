// The shared recordings, and small helpers, for the inertial tests and benchmarks.
import { gunzipSync } from "node:zlib";
import { ecefToGeodetic, geodeticToEcef, nedToEcef } from "../../../stdlib/earth/geodetic.ts";
import { isotropic, stateAt } from "../../../stdlib/inertial/mod.ts";
import { DEGREE } from "../../../stdlib/math/angle.ts";
import { fromEuler } from "../../../stdlib/math/euler.ts";
import { applyTransposed } from "../../../stdlib/math/matrix3.ts";
import { rotate } from "../../../stdlib/math/quaternion.ts";
import { add, scale, subtract } from "../../../stdlib/math/vector.ts";

const tables = new Map();

/** The rows of a file of numbers, after its header. */
export function numbers(path) {
  if (!tables.has(path)) {
    const bytes = Deno.readFileSync(path);
    const text = new TextDecoder().decode(path.endsWith(".gz") ? gunzipSync(bytes) : bytes);
    tables.set(path, text.trim().split("\n").slice(1).map((line) => line.split(",").map(Number)));
  }
  return tables.get(path);
}

export const series = (rows, pick) => Float64Array.from(rows.flatMap(pick));
export const place = (lat, lon, h) => geodeticToEcef([lat * DEGREE, lon * DEGREE, h]);
export const attitude = (roll, pitch, yaw) => fromEuler(scale([yaw, pitch, roll], DEGREE));
export const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);
export const lastState = (path) => stateAt(path, path.t.length - 1);

/** Rows of time, three angle increments and three velocity increments. */
export function incrementLog(rows) {
  const [t, gyro, accel] = [[0, 1], [1, 4], [4, 7]].map(([from, to]) => series(rows, (row) => row.slice(from, to)));
  return { t, kind: "increments", gyro, accel };
}

/** A row of time, latitude, longitude, height, velocity and Euler angles. */
export function stateOf([, lat, lon, h, north, east, down, roll, pitch, yaw]) {
  return { pos: place(lat, lon, h), vel: [north, east, down], att: attitude(roll, pitch, yaw) };
}

/** From `b` to `a`, as north, east, down. */
export function offset(a, b) {
  const [lat, lon] = ecefToGeodetic(b);
  return applyTransposed(nedToEcef(lat, lon), subtract(a, b));
}

export function listener() {
  const notices = [];
  return { notices, notice: (message) => notices.push(message), progress() {} };
}

/** The car drive, with the settings that KF-GINS was given. */
export function carDrive(folder) {
  const rows = numbers(`${folder}/imu.csv.gz`).filter(([t]) => t - 0.2 >= 243263);
  const restRate = scale([-14, -237, -629], DEGREE / 3600), leverArm = [0, -0.05, 0];
  const imu = {
    t: series(rows, ([t]) => t - 0.2),
    kind: "rates",
    gyro: series(rows, (row) => subtract(scale([-row[4], row[5], -row[6]], DEGREE), restRate)),
    accel: series(rows, (row) => scale([-row[1], row[2], -row[3]], 9.80665)),
  };
  const epochs = numbers(`${folder}/gnss.csv`).map((row) => (
    {
      t: row[0],
      pos: place(row[1], row[2], row[3]),
      fixed: row[4] === 1,
      sigma: row.slice(6, 9),
      given: row[0] % 1 > 0.9,
    }
  ));
  const sensor = (noise, bias) => ({ noise: isotropic(noise), bias: isotropic(bias), scale: isotropic(3e-3) });
  const outages = Array.from({ length: 10 }, (_, k) => 243360 + 45 * k);
  return {
    imu,
    epochs,
    outages,
    start: { pos: epochs[0].pos, vel: [0, 0, 0], att: attitude(-1.81, -6.69, 0) },
    options: {
      errors: { gyro: sensor(10 * DEGREE / 60, 100 * DEGREE / 3600), accel: sensor(1 / 60, 0.05), correlation: 3600 },
      sigma: { pos: isotropic(0.1), vel: isotropic(0.1), att: scale([2, 2, 10], DEGREE) },
      leverArm,
    },
    /** The whole-second fixes, less those in outages of this many seconds. */
    fixes(outage = 0) {
      const kept = epochs.filter(({ t, given }) => given && !outages.some((from) => t >= from && t < from + outage));
      const column = (name) => series(kept, (epoch) => epoch[name]);
      return { t: column("t"), pos: { values: column("pos"), sigma: column("sigma") } };
    },
    /** The antenna's miss at an epoch, from the last row before it, which has not seen that epoch's fix. */
    miss(path, epoch) {
      let row = Math.min(path.t.length - 1, Math.ceil((epoch.t - path.t[0]) * 100) + 50);
      while (path.t[row] >= epoch.t) row--;
      const { pos, vel, att } = stateAt(path, row);
      return add(offset(pos, epoch.pos), add(rotate(att, leverArm), scale(vel, epoch.t - path.t[row])));
    },
    /** The RMS horizontal miss, this many seconds into the outages. */
    missInOutages(path, seconds) {
      const scored = outages.map((from) => epochs.findLast(({ t }) => t < from + seconds));
      return rms(scored.map((epoch) => Math.hypot(...this.miss(path, epoch).slice(0, 2))));
    },
  };
}
