import { describe, expect, test } from "vitest";
import { EARTH_GM, EARTH_RATE, meridianRadius } from "../../../stdlib/earth/ellipsoid.ts";
import { ecefToGeodetic, nedToEcef } from "../../../stdlib/earth/geodetic.ts";
import { j2Gravitation, normalGravity } from "../../../stdlib/earth/gravity.ts";
import { EarthTerms } from "../../../stdlib/inertial/earth-terms.ts";
import {
  asRates,
  idealImu,
  meansOfSamples,
  mechanize,
  namedMethods,
  pathFromWaypoints,
  preciseMechanization,
  remapAxes,
  stateAt,
} from "../../../stdlib/inertial/mod.ts";
import { ARCSECOND, DEGREE } from "../../../stdlib/math/angle.ts";
import { apply, applyTransposed, rotationZ } from "../../../stdlib/math/matrix3.ts";
import { angleApart } from "../../../stdlib/math/quaternion.ts";
import { Random } from "../../../stdlib/math/random.ts";
import { add, norm, subtract, vectorAt } from "../../../stdlib/math/vector.ts";
import { expectClose } from "../../support/close.ts";
import { shared } from "../../support/outside.ts";
import { attitude, incrementLog, lastState, listener, numbers, offset, place, stateOf } from "./logs.ts";

const FRAMES = ["ned", "ecef", "eci"];
const flight = (context) => numbers(shared(context, "data/synthetic/flight-imu.csv.gz"));
const flightTruth = (context) => numbers(shared(context, "data/synthetic/flight-truth.csv"));
const earthFixed = (frame, r, t) => frame === "eci" ? apply(rotationZ(-EARTH_RATE * t), r) : r;

function worstErrors(path, truth) {
  const errors = truth.map((row) => {
    const ours = stateAt(path, path.t.indexOf(row[0])), exact = stateOf(row);
    return [norm(subtract(ours.pos, exact.pos)), norm(subtract(ours.vel, exact.vel)), angleApart(ours.att, exact.att)];
  });
  const [pos, vel, att] = [0, 1, 2].map((part) => Math.max(...errors.map((error) => error[part])));
  return { pos, vel, att };
}

/** What a level IMU facing north reads at rest, from closed forms. */
function resting(rows, dt, lat = 45) {
  const L = lat * DEGREE, gyro = [EARTH_RATE * Math.cos(L), 0, -EARTH_RATE * Math.sin(L)], g = normalGravity(L, 0);
  const log = incrementLog(Array.from({ length: rows }, (_, row) => [row * dt, ...gyro, 0, 0, -g[2]]));
  return { imu: { ...log, kind: "rates" }, start: { pos: place(lat, 10, 0), vel: [0, 0, 0], att: attitude(0, 0, 0) } };
}

describe("against the exact five-minute flight", () => {
  test.for(["increments", "rates"])("%s give 0.75 mm and 0.001 arcsec", (kind, context) => {
    const imu = incrementLog(flight(context)), truth = flightTruth(context);
    const worst = worstErrors(mechanize(kind === "rates" ? asRates(imu) : imu, stateOf(truth[0])), truth);
    expect(worst.pos).toBeLessThan(0.75e-3);
    expect(worst.vel).toBeLessThan(1e-5);
    expect(worst.att).toBeLessThan(0.001 * ARCSECOND);
  });

  test.for(["ecef", "eci"])("%s ends within 2 mm", (frame, context) => {
    const truth = flightTruth(context);
    const end = lastState(mechanize(incrementLog(flight(context)), stateOf(truth[0]), preciseMechanization(frame)));
    expect(norm(subtract(earthFixed(frame, end.pos, 300), stateOf(truth.at(-1)).pos))).toBeLessThan(2e-3);
  });

  test("intervals of 10 to 30 ms at random keep centimetres and a tenth of an arcsecond", (context) => {
    const random = new Random(1), merged = [], truth = flightTruth(context);
    let open = 0;
    for (const row of flight(context)) {
      if (open === 0) merged.push(row);
      else merged.push(merged.pop().map((sum, i) => i === 0 ? row[0] : sum + row[i]));
      open = merged.length < 3 || Number.isInteger(row[0]) || open === 2 || random.uniform() < 0.5 ? 0 : open + 1;
    }
    const worst = worstErrors(mechanize(incrementLog(merged), stateOf(truth[0])), truth);
    expect(merged.length).toBeLessThan(18_000);
    expect(worst.pos).toBeLessThan(0.02);
    expect(worst.att).toBeLessThan(0.1 * ARCSECOND);
  });

  test("the named course methods equal the same equations in NumPy", (context) => {
    const method = (step, name) => namedMethods(step, "ned").get(name);
    const path = mechanize(incrementLog(flight(context)), stateOf(flightTruth(context)[0]), {
      ...preciseMechanization(),
      attitude: method("attitude", "first_order"),
      specificForce: method("specificForce", "mean_attitude"),
      velocity: method("velocity", "euler"),
      position: method("position", "trapezoid"),
    });
    for (const [t, lat, lon, h] of numbers(shared(context, "data/synthetic/flight-textbook.csv"))) {
      expect(norm(subtract(vectorAt(path.pos, 100 * t), place(lat, lon, h)))).toBeLessThan(1e-4);
    }
  });
});

test.for([["kfgins_free_inertial_1hz", false], ["pyins_free_inertial_height_held_1hz", true]])(
  "ten minutes of a parked ring laser agree with %s",
  ([peer, holdHeight], context) => {
    const folder = shared(context, "data/imu/static_ring_laser");
    const imu = incrementLog(numbers(`${folder}/imu_increments.csv.gz`).filter(([t]) => t > 299.995 && t < 900.005));
    const start = stateOf([0, 34.246048, 108.909664, 380, 0, 0, 0, 0.31039, 0.80314, 90.60232]);
    // The peers' gravity has no north term, and neither has the simplified model.
    const ours = lastState(mechanize(imu, start, { ...preciseMechanization(), holdHeight, gravity: "simplified" }));
    const theirs = stateOf(numbers(`${folder}/${peer}.csv`).find(([t]) => t === 900));
    expect(Math.hypot(...offset(ours.pos, theirs.pos).slice(0, 2))).toBeLessThan(0.03);
    expect(angleApart(ours.att, theirs.att)).toBeLessThan(0.1 * ARCSECOND);
  },
);

describe.each(FRAMES)("in %s", (frame) => {
  test("a velocity error swings with the Schuler period while the height is held", () => {
    const { imu, start } = resting(5200, 1, 0);
    const path = mechanize(imu, { ...start, vel: [1, 0, 0] }, { ...preciseMechanization(frame), holdHeight: true });
    const rate = Math.sqrt(normalGravity(0, 0)[2] / meridianRadius(0));
    for (let t = 0; t < 5200; t += 400) {
      const r = earthFixed(frame, vectorAt(path.pos, t), t);
      expect(Math.abs(offset(r, start.pos)[0] - Math.sin(rate * t) / rate)).toBeLessThan(1);
      expect(Math.abs(ecefToGeodetic(r)[2])).toBeLessThan(1e-6);
    }
  });

  test("every named method keeps an IMU at rest in place", () => {
    const { imu, start } = resting(1001, 0.01);
    for (const step of ["attitude", "specificForce", "velocity", "position"]) {
      for (const method of namedMethods(step, frame).values()) {
        const end = lastState(mechanize(imu, start, { ...preciseMechanization(frame), [step]: method }));
        expect(norm(subtract(earthFixed(frame, end.pos, 10), start.pos))).toBeLessThan(1e-3);
      }
    }
  });

  test("each gravity model gives the field of the plain functions", () => {
    const lat = 0.7, h = 9000, r = place(lat / DEGREE, 20, h), axes = nedToEcef(lat, 20 * DEGREE);
    const centrifugal = [EARTH_RATE ** 2 * r[0], EARTH_RATE ** 2 * r[1], 0];
    const oblate = applyTransposed(axes, add(j2Gravitation(r), centrifugal));
    for (const [gravity, g_n] of [["somigliana", normalGravity(lat, h)], ["j2", oblate], [9.8, [0, 0, 9.8]]]) {
      const terms = new EarthTerms({ ...preciseMechanization(frame), gravity });
      [terms.lat.angle, terms.h] = [lat, h];
      terms.r.set(...r);
      terms.evaluate();
      const expected = { ned: g_n, ecef: apply(axes, g_n), eci: subtract(apply(axes, g_n), centrifugal) }[frame];
      expect(norm(subtract(terms.g.value, expected))).toBeLessThan(1e-10);
    }
  });
});

test.each(["increments", "rates"])("on uneven %s the default's single loop gives what its four steps give", (kind) => {
  const random = new Random(2), { start } = resting(1, 1, -60), usual = preciseMechanization();
  const imu = incrementLog(
    Array.from(
      { length: 9000 },
      (_, row) => [(row + random.uniform() / 2) / 100, ...random.normals(3, 0.02), ...random.normals(3, 0.2)],
    ),
  );
  const stepped = { ...usual, velocity: { ...usual.velocity, run: (navigator) => usual.velocity.run(navigator) } };
  const [a, b] = [usual, stepped].map((method) =>
    mechanize(kind === "rates" ? asRates(imu) : imu, { ...start, vel: [200, -300, 10] }, method)
  );
  expectClose(a.pos, b.pos, 1e-7);
  expectClose(a.vel, b.vel, 1e-9);
  expectClose(a.att, b.att, 1e-12);
});

test("free fall under J2 gravitation keeps an equatorial orbit circular", () => {
  const pos = place(0, 0, 700e3), radius = pos[0], speed = Math.sqrt(-j2Gravitation(pos)[0] * radius);
  const imu = incrementLog(Array.from({ length: 6000 }, (_, t) => [t, 0, 0, 0, 0, 0, 0]));
  const start = { pos, vel: [0, speed - EARTH_RATE * radius, 0], att: attitude(0, 0, 0) };
  const end = lastState(mechanize(imu, start, { ...preciseMechanization("eci"), gravity: "j2" }));
  expect(speed).toBeGreaterThan(Math.sqrt(EARTH_GM / radius));
  expect(norm(subtract(end.pos, apply(rotationZ(speed / radius * 5999), pos)))).toBeLessThan(20);
});

test("ecef crosses a pole that ned refuses", () => {
  const ends = Float64Array.from([...place(89.8, 0, 1000), ...place(89.8, 180, 1000)]);
  const path = pathFromWaypoints(Float64Array.of(0, 200), ends, { rate: 10.005 });
  const imu = idealImu(path), start = stateAt(path, 0);
  expect(() => mechanize(imu, start)).toThrow(/north pole/);
  const end = lastState(mechanize(imu, start, preciseMechanization("ecef")));
  expect(norm(subtract(end.pos, lastState(path).pos))).toBeLessThan(1e-3);
});

test("sampled rates become the exact means of a parabola, however uneven the times", () => {
  const t = [0, 1, 1.5, 2.5, 2.9], imu = incrementLog(t.map((x) => [x, x * x, x, 1, 0, 0, 0]));
  const { gyro } = meansOfSamples(imu);
  for (let row = 1; row < t.length; row++) {
    expect(gyro[3 * row]).toBeCloseTo((t[row] ** 3 - t[row - 1] ** 3) / 3 / (t[row] - t[row - 1]), 12);
  }
});

describe("bad input", () => {
  const spoiled = (spoil) => {
    const { imu, start } = resting(50, 0.01), monitor = listener();
    spoil(imu);
    mechanize(imu, start, undefined, monitor);
    return monitor.notices;
  };

  test.each([
    [(imu) => imu.t[7] = NaN, /time is missing/],
    [(imu) => imu.t[7] = imu.t[6], /time repeats/],
    [(imu) => imu.t[7] = 0, /backwards by 0.06 s/],
    [(imu) => imu.gyro[23] = NaN, /`gyro` is missing/],
    [(imu) => imu.accel[21] = Infinity, /`accel` is infinite/],
    [(imu) => imu.accel[23] = 1e300, /run away/],
  ])("is refused by row: %#", (spoil, message) => {
    expect(() => spoiled(spoil)).toThrow(expect.objectContaining({ message: expect.stringMatching(message), row: 7 }));
  });

  test.each([
    [(imu) => imu.t = imu.t.map((t, row) => row < 7 ? t : t + 0.01), /a gap of 0.02 s before row 7/],
    [(imu) => imu.accel = imu.accel.map((f) => -f), /pointing down.*forward-right-down/],
    [(imu) => imu.t = imu.t.map((t) => t * 1000), /10 s apart: check the unit/],
    [(imu) => imu.accel.fill(0.01), /gravity was removed/],
    [(imu) => imu.accel = imu.accel.map((f) => f / 9.8), /may be in g0/],
    [(imu) => imu.accel = imu.accel.map((f) => f / 2), /check the units/],
  ])("draws one notice if it is only doubtful: %#", (spoil, message) => {
    expect(spoiled(spoil)).toEqual([expect.stringMatching(message)]);
  });

  test("a sound log draws none", () => expect(spoiled(() => {})).toEqual([]));
});

test("axes are remapped by name or by letter, and a mirror is refused", () => {
  const reading = Float64Array.of(1, 2, 3);
  expect([...remapAxes(reading, "backward right up")]).toEqual([-1, 2, -3]);
  expect([...remapAxes(reading, "RFU")]).toEqual([2, 1, -3]);
  expect(() => remapAxes(reading, "forward right up")).toThrow(/left-handed/);
  expect(() => remapAxes(reading, "up down left")).toThrow(/same line/);
  expect(() => remapAxes(reading, "xyz")).toThrow(/three directions/);
});
