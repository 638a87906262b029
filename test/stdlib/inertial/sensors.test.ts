import { describe, expect, test } from "vitest";
import { normalGravity } from "../../../stdlib/earth/gravity.ts";
import {
  addSensorErrors,
  align,
  allanDeviation,
  asRates,
  estimateAtRest,
  fitAllan,
  idealImu,
  isotropic,
  mechanize,
  pathFromSegments,
  pathFromWaypoints,
  rowsEvery,
  SENSOR_GRADES,
  stateAt,
} from "../../../stdlib/inertial/mod.ts";
import { DEGREE } from "../../../stdlib/math/angle.ts";
import { toEuler } from "../../../stdlib/math/euler.ts";
import { angleApart, rotate } from "../../../stdlib/math/quaternion.ts";
import { Random } from "../../../stdlib/math/random.ts";
import { norm, subtract, vectorAt } from "../../../stdlib/math/vector.ts";
import { shared } from "../../support/outside.ts";
import { attitude, incrementLog, lastState, listener, numbers, offset, place, rms, series, stateOf } from "./logs.ts";

const home = { pos: place(-35, 149, 600), vel: [0, 0, 0], att: attitude(2, -3, -130) };
const parked = (duration, rate) => pathFromSegments(home, [{ duration }], { rate });

describe("alignment", () => {
  function rocking() {
    const path = parked(200, 20);
    path.t.forEach((t, row) => {
      path.att.set(attitude(2 + 5 * Math.sin(t), -3 + 2 * Math.sin(0.7 * t), -130 + Math.sin(0.4 * t)), 4 * row);
      path.vel.set([0.1 * Math.cos(t), 0.1 * Math.sin(1.3 * t), 0], 3 * row);
    });
    return path;
  }

  test("finds the last attitude of a base that rolls by 5 degrees and sways", () => {
    const path = rocking(), monitor = listener(), { att } = align(idealImu(path), home.pos, undefined, monitor);
    expect(angleApart(att, lastState(path).att)).toBeLessThan(0.01 * DEGREE);
    expect(monitor.notices).toEqual([]);
  });

  test("agrees with KF-GINS on a real ring laser", (context) => {
    const rows = numbers(shared(context, "data/imu/static_ring_laser/imu_increments.csv.gz"));
    const { att } = align(incrementLog(rows.filter(([t]) => t < 300.005)), place(34.246048, 108.909664, 380));
    expect(angleApart(att, attitude(0.31039, 0.80314, 90.60232))).toBeLessThan(0.03 * DEGREE);
  });

  test("says that a consumer gyro cannot find north, and levels it given a heading", () => {
    const path = rocking(), truth = lastState(path).att, ideal = idealImu(path);
    const { gyro, accel } = SENSOR_GRADES.get("consumer");
    const errors = { gyro, accel: { ...accel, bias: isotropic(0), scale: isotropic(0) }, correlation: Infinity };
    for (let seed = 0; seed < 3; seed++) {
      const imu = addSensorErrors(ideal, errors, seed);
      expect(() => align(imu, home.pos)).toThrow(/cannot find north/);
      expect(angleApart(align(imu, home.pos, toEuler(truth)[0]).att, truth)).toBeLessThan(0.3 * DEGREE);
    }
  });

  test("points out a vehicle that drives off", () => {
    const monitor = listener(), segments = [{ duration: 20 }, { duration: 10, speed: 10 }];
    align(idealImu(pathFromSegments(home, segments, { rate: 20 })), home.pos, 0, monitor);
    expect(monitor.notices).toEqual([expect.stringMatching(/seems to move/)]);
  });

  test("a period at rest gives gravity and the biases that were put in", () => {
    const ideal = asRates(idealImu(parked(5, 20)));
    expect(estimateAtRest(ideal, home).gravity).toBeCloseTo(norm(normalGravity(-35 * DEGREE, 600)), 9);
    const found = estimateAtRest({
      ...ideal,
      gyro: ideal.gyro.map((w) => w + 1e-3),
      accel: ideal.accel.map((f) => f - 0.1),
    }, home);
    expect(norm(subtract(found.gyroBias, isotropic(1e-3)))).toBeLessThan(1e-10);
    expect(norm(subtract(found.accelBias, isotropic(-0.1)))).toBeLessThan(1e-9);
  });
});

describe("the Allan deviation", () => {
  test("matches the test series of NIST Special Publication 1065", () => {
    let n = 1234567890;
    const samples = Float64Array.from({ length: 1000 }, () => {
      const value = n / 2147483647;
      n = 16807 * n % 2147483647;
      return value;
    });
    const { deviation } = allanDeviation(samples, 1, [1, 10, 100]);
    [2.922319e-1, 9.159953e-2, 3.241343e-2].forEach((value, i) => expect(deviation[i]).toBeCloseTo(value, 7));
  });

  test("of a real MEMS gyro matches its table, and gives its random walk", (context) => {
    const folder = shared(context, "data/imu/static_mems"), table = numbers(`${folder}/allan_deviation.csv`);
    const samples = series(numbers(`${folder}/ch104_static.csv.gz`), (row) => row[6]);
    const { deviation } = allanDeviation(samples, 0.01, table.map(([tau]) => tau));
    table.forEach((row, i) => expect(deviation[i] / row[6]).toBeCloseTo(1, 5));
    expect(fitAllan(allanDeviation(samples, 0.01)).randomWalk * 60).toBeCloseTo(0.221, 1);
  });

  test("of white noise gives its density, and no floor", () => {
    const fit = fitAllan(allanDeviation(new Random(3).normals(50_000, 2), 0.25, [0.25, 0.5, 1, 2, 4, 8, 16]));
    expect(fit.randomWalk).toBeCloseTo(1, 1);
    expect(fit.levelsOff).toBe(false);
  });

  test("with a floor gives the bias instability of IEEE Std 952, which is the floor over 0.664", () => {
    const fit = fitAllan({ taus: Float64Array.of(1, 4, 16, 64), deviation: Float64Array.of(4, 2, 1.328, 1.5) });
    expect(fit.biasInstability).toBeCloseTo(2, 2);
    expect(fit.levelsOff).toBe(true);
  });

  test("refuses a hole, and an averaging time that is too long", () => {
    expect(() => allanDeviation(Float64Array.of(1, NaN, 3), 1)).toThrow(/sample is missing/);
    expect(() => allanDeviation(new Float64Array(10), 1, [6])).toThrow(/1 s to 5 s/);
  });
});

describe("simulation", () => {
  test("recovers the exact flight's increments from its trajectory", (context) => {
    const imu = incrementLog(numbers(shared(context, "data/synthetic/flight-imu.csv.gz")).slice(0, 3000));
    const again = idealImu(mechanize(imu, stateOf(numbers(shared(context, "data/synthetic/flight-truth.csv"))[0])));
    expect(rms(imu.gyro.map((value, i) => value - again.gyro[i]).subarray(15))).toBeLessThan(1e-13);
    expect(rms(imu.accel.map((value, i) => value - again.accel[i]).subarray(15))).toBeLessThan(1e-11);
  });

  test("segments reach their speed, heading and height, and a banked turn has no side force", () => {
    const start = { ...home, att: attitude(0, 0, 0) };
    const segments = [{ duration: 20, speed: 60 }, { duration: 30, climb: 100 }, { duration: 40, turn: 90 * DEGREE }];
    const path = pathFromSegments(start, segments, { rate: 20, bank: true }), imu = asRates(idealImu(path));
    expect(offset(vectorAt(path.pos, 400), start.pos)[0]).toBeCloseTo(600, 3);
    expect(norm(subtract(lastState(path).vel, [0, 60, 0]))).toBeLessThan(1e-9);
    expect(offset(start.pos, lastState(path).pos)[2]).toBeGreaterThan(100);
    expect(Math.abs(imu.accel[3 * 1400 + 1])).toBeLessThan(0.01);
    expect(norm(subtract(lastState(mechanize(imu, start)).pos, lastState(path).pos))).toBeLessThan(1e-4);
  });

  test("waypoints are met at their times, nose first, by a path that its velocities follow", () => {
    const knots = [place(10, 179.99, 0), place(10.01, -179.99, 200), place(10.03, -179.99, 100), place(10.04, 180, 0)];
    const path = pathFromWaypoints(Float64Array.of(0, 40, 70, 100), series(knots, (knot) => knot), { rate: 20 });
    [0, 800, 1400, 2000].forEach((row, i) =>
      expect(norm(subtract(vectorAt(path.pos, row), knots[i]))).toBeLessThan(1e-8)
    );
    const { vel, att } = stateAt(path, 500);
    expect(norm(subtract(rotate(att, [norm(vel), 0, 0]), vel))).toBeLessThan(0.01);
    const end = lastState(mechanize(idealImu(path), stateAt(path, 0)));
    expect(norm(subtract(end.pos, knots[3]))).toBeLessThan(0.01);
  });

  test("errors have the model's size and memory, and follow the seed", () => {
    const zeros = new Float64Array(120_000), t = Float64Array.from({ length: 40_000 }, (_, row) => row / 4);
    const silent = { t, kind: "rates", gyro: zeros, accel: zeros }, none = isotropic(0);
    const model = {
      gyro: { noise: isotropic(3), bias: none, scale: none },
      accel: { noise: none, bias: isotropic(2), scale: none },
      correlation: 1,
    };
    const { gyro, accel } = addSensorErrors(silent, model, 5);
    expect(rms(gyro)).toBeCloseTo(6, 1);
    expect(rms(accel)).toBeCloseTo(2, 1);
    expect(accel.reduce((sum, f, i) => sum + f * (accel[i + 12] ?? 0), 0) / 120_000 / 4).toBeCloseTo(Math.exp(-1), 1);
    expect(addSensorErrors(silent, model, 5).gyro.every((value, i) => value === gyro[i])).toBe(true);
    expect(addSensorErrors(silent, model, 6).gyro[0]).not.toBe(gyro[0]);
  });

  test("fixes fall on the rows nearest to their times", () => {
    expect(rowsEvery(parked(1, 10).t, 1 / 3)).toEqual([0, 3, 7, 10]);
  });
});
