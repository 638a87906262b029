import { describe, expect, test } from "vitest";
import {
  addSensorErrors,
  fuse,
  idealImu,
  isotropic,
  meansOfSamples,
  mechanize,
  pathFromSegments,
  rowsEvery,
  SENSOR_GRADES,
  simulateFixes,
  stateAt,
} from "../../../stdlib/inertial/mod.ts";
import { DEGREE } from "../../../stdlib/math/angle.ts";
import { compose, conjugate, fromRotationVector, toRotationVector } from "../../../stdlib/math/quaternion.ts";
import { Random } from "../../../stdlib/math/random.ts";
import { add, norm, subtract, vectorAt } from "../../../stdlib/math/vector.ts";
import { expectClose } from "../../support/close.ts";
import { shared } from "../../support/outside.ts";
import { attitude, carDrive, lastState, listener, offset, place, rms } from "./logs.ts";

const home = { pos: place(48, 11, 500), vel: [0, 0, 0], att: attitude(0, 0, 30) };
const segments = [
  { duration: 4 },
  { duration: 8, speed: 15 },
  { duration: 10, turn: 90 * DEGREE, climb: 3 },
  { duration: 10, turn: -120 * DEGREE, speed: 8 },
  { duration: 8, speed: 14 },
];
const truth = pathFromSegments(home, segments, { rate: 20 }), ideal = idealImu(truth);
const errors = { ...SENSOR_GRADES.get("industrial"), correlation: 100 }, leverArm = [1, -0.5, -1.5];
const fixErrors = { pos: [0.5, 0.5, 1], vel: isotropic(0.1) };
const sigma = { pos: isotropic(2), vel: isotropic(0.2), att: [0.005, 0.005, 0.02] };

function trial(seed, options = {}) {
  const random = new Random(seed, 99), draw = (sigmas) => sigmas.map((value) => value * random.normal());
  const imu = addSensorErrors(ideal, errors, seed);
  const rows = rowsEvery(truth.t, 1).filter((row) => row > 0 && (row < 400 || row > 600));
  const start = {
    pos: add(home.pos, draw(sigma.pos)),
    vel: draw(sigma.vel),
    att: compose(fromRotationVector(draw(sigma.att)), home.att),
  };
  const fixes = simulateFixes(truth, rows, fixErrors, seed, leverArm);
  return { imu, nav: fuse(imu, fixes, start, { errors, sigma, leverArm, ...options }) };
}

/** Each error of a trial over the sigma that was claimed for it. */
function scores({ imu, nav }) {
  const over = (values, sigmas, row) => values.map((value, axis) => value / sigmas[3 * row + axis]);
  const navigation = [101, 301, 501, 599, 800].map((row) => {
    const ours = stateAt(nav, row), exact = stateAt(truth, row);
    return {
      pos: over(offset(ours.pos, exact.pos), nav.sigma.pos, row),
      vel: over(subtract(ours.vel, exact.vel), nav.sigma.vel, row),
      att: over(toRotationVector(compose(ours.att, conjugate(exact.att))), nav.sigma.att, row),
    };
  });
  const epoch = 300, row = nav.sensors.rows[epoch], { gyro, accel } = imu.drawn;
  const sensor = (name, exact) => {
    const { values, sigma } = nav.sensors[name];
    return over(subtract(vectorAt(values, epoch), exact), sigma, epoch);
  };
  return {
    ...Object.fromEntries(["pos", "vel", "att"].map((part) => [part, navigation.flatMap((score) => score[part])])),
    bias: [...sensor("gyroBias", vectorAt(gyro.bias, row)), ...sensor("accelBias", vectorAt(accel.bias, row))],
    scale: [...sensor("gyroScale", gyro.scale), ...sensor("accelScale", accel.scale)],
    innovations: [...nav.innovations.distance].map((distance) => distance / Math.sqrt(6)),
  };
}

test.each([false, true])("over 60 seeded runs errors are the size of their sigmas (smooth: %s)", (smooth) => {
  const runs = Array.from({ length: 60 }, (_, seed) => scores(trial(seed, { smooth })));
  for (const part of Object.keys(runs[0])) {
    const ratio = rms(runs.flatMap((run) => run[part]));
    expect(Math.abs(ratio - 1), `${part}: ${ratio}`).toBeLessThan(0.12);
  }
});

test("smoothing narrows every sigma, ends where the filter ends, and leaves no jump at a fix", () => {
  const { nav: forward } = trial(1), { nav: smoothed } = trial(1, { smooth: true });
  expect(smoothed.sigma.pos.every((value, i) => value <= forward.sigma.pos[i] * (1 + 1e-9))).toBe(true);
  expect(lastState(smoothed)).toEqual(lastState(forward));
  const jump = ({ pos, vel }) =>
    norm(subtract(offset(vectorAt(pos, 620), vectorAt(pos, 619)), vectorAt(vel, 620).map((v) => v / 20)));
  expect(jump(forward)).toBeGreaterThan(0.1);
  expect(jump(smoothed)).toBeLessThan(0.005);
});

test("without fixes it is the plain mechanization", () => {
  const { pos } = fuse(ideal, { t: new Float64Array(0) }, home, { errors });
  expectClose(pos, mechanize(ideal, home).pos, 1e-8);
});

test("a fix between two rows is compared at its own time", () => {
  const fine = pathFromSegments(home, segments, { rate: 100 }),
    rows = rowsEvery(fine.t, 1).slice(0, -1).map((row) => row + 2);
  const exact = simulateFixes(fine, rows, { pos: isotropic(0), vel: isotropic(0) }, 0, leverArm);
  for (const part of [exact.pos, exact.vel]) part.sigma.fill(0.01);
  const { pos, vel } = fuse(ideal, exact, home, { errors, leverArm }).innovations;
  // Paths made at 20 Hz and 100 Hz differ by a millimetre; taking a fix at the next row would miss by 0.3 m.
  expect(rms(pos.values)).toBeLessThan(2e-3);
  expect(rms(vel.values)).toBeLessThan(2e-3);
});

describe("bad fixes", () => {
  function run(spoil, options = {}) {
    const fixes = simulateFixes(truth, rowsEvery(truth.t, 1), { pos: isotropic(0.5) }, 1), monitor = listener();
    spoil(fixes);
    const nav = fuse(ideal, fixes, home, { errors, sigma, ...options }, monitor);
    return {
      nav,
      notices: monitor.notices,
      miss: (row) => norm(subtract(vectorAt(nav.pos, row), vectorAt(truth.pos, row))),
    };
  }

  test("an outlier is gated and a missing one passed over, and both are counted", () => {
    const spoil = ({ pos }) => [pos.values[60], pos.values[90]] = [pos.values[60] + 50, NaN];
    const { nav, notices, miss } = run(spoil);
    expect(nav.innovations.used[20]).toBe(0);
    expect(miss(400)).toBeLessThan(1.5);
    expect(notices).toEqual(["of 41 fixes, 1 failed the gate, 1 had no value"]);
    expect(run(spoil, { gate: Infinity }).miss(400)).toBeGreaterThan(5);
  });

  test("the gate cannot lock the filter out", () => {
    const { notices, miss } = run(({ pos }) =>
      pos.values.forEach((_, i) => pos.values[i] += i >= 60 && i % 3 === 0 ? 80 : 0)
    );
    expect(Math.abs(miss(800) - 80)).toBeLessThan(2);
    expect(notices[1]).toMatch(/reset to them once, 23 s into the log/);
  });

  test("another clock, and a sigma of 0, are refused", () => {
    expect(() => run(({ t }) => t.forEach((_, i) => t[i] += 1000))).toThrow(/no fix lies within/);
    expect(() => run(({ pos }) => pos.sigma[7] = 0)).toThrow(/sigma is missing, 0 or negative/);
  });
});

test("zero-velocity updates hold a parked IMU still, and leave steady motion alone", () => {
  const options = { errors, sigma, zeroVelocity: 0.02 }, noFixes = { t: new Float64Array(0) };
  const drift = (start) => {
    const path = pathFromSegments(start, [{ duration: 60 }], { rate: 20 });
    const { pos } = lastState(fuse(addSensorErrors(idealImu(path), errors, 2), noFixes, start, options));
    return norm(subtract(pos, lastState(path).pos));
  };
  expect(drift(home)).toBeLessThan(0.1);
  expect(drift({ pos: home.pos, vel: [20, 0, 0], att: attitude(0, 0, 0) })).toBeLessThan(100);
});

describe("on a real car, with the settings that KF-GINS was given", () => {
  function drive(context, outage, options) {
    const car = carDrive(shared(context, "data/imu/car_mems_rtk"));
    return { car, nav: fuse(meansOfSamples(car.imu), car.fixes(outage), car.start, { ...car.options, ...options }) };
  }

  test("the filter ends 15 s outages nearer than KF-GINS's 12.5 m", (context) => {
    const { car, nav } = drive(context, 15);
    expect(car.missInOutages(nav, 15)).toBeLessThan(12.5);
  });

  test("constraints bring that under 3 m, and find how the IMU was mounted", (context) => {
    const { car, nav } = drive(context, 15, { zeroVelocity: 0.02, noSideslip: 0.1 });
    expect(car.missInOutages(nav, 15)).toBeLessThan(3);
    const [pitch, yaw] = nav.sensors.mounting.values.slice(-3);
    expect(Math.abs(pitch / DEGREE + 6.79)).toBeLessThan(0.2);
    expect(Math.abs(yaw / DEGREE - 5.35)).toBeLessThan(0.5);
  });

  test("smoothing keeps the middle of an outage within half a metre", (context) => {
    const { car, nav } = drive(context, 15, { smooth: true });
    expect(car.missInOutages(nav, 7.5)).toBeLessThan(0.5);
  });
});

test.each([
  ["height", "pos", 2, 1],
  ["north velocity", "vel", 0, 0.1],
  ["east velocity", "vel", 1, 0.1],
  ["tilt", "att", 0, 1e-4],
  ["heading", "att", 2, 1e-3],
])("unaided for half an hour, a sigma of %s grows as that error does in the mechanization", (_, part, axis, size) => {
  const start = { ...home, vel: [10 * Math.sqrt(3), 10, 0] };
  const cruise = pathFromSegments(start, [{ duration: 1800 }], { rate: 2 }), imu = idealImu(cruise);
  const error = [0, 1, 2].map((each) => each === axis ? size : 0);
  const wrong = {
    pos: { pos: place(48, 11, 500 - size) },
    vel: { vel: add(start.vel, error) },
    att: { att: compose(fromRotationVector(error), start.att) },
  }[part];
  const drift = offset(lastState(mechanize(imu, { ...start, ...wrong })).pos, lastState(mechanize(imu, start)).pos);

  const none = isotropic(0), perfect = { noise: none, bias: none, scale: none };
  const nav = fuse(imu, simulateFixes(cruise, [], fixErrors, 0), start, {
    errors: { gyro: perfect, accel: perfect, correlation: Infinity },
    sigma: { pos: none, vel: none, att: none, [part]: error },
  });
  // The filter leaves out gravity's change with latitude, and how a position error turns with the level axes on the way.
  expectClose(nav.sigma.pos.subarray(-3), drift.map(Math.abs), 0.02 * norm(drift));
});
