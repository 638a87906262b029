import { describe, expect, test } from "vitest";
import { geodeticToEcef } from "../../../stdlib/earth/geodetic.ts";
import * as gnss from "../../../stdlib/gnss/mod.ts";
import { DEGREE } from "../../../stdlib/math/angle.ts";
import { at, distance, ESBC, listening, observationsOf, recording, rms, rnx2rtkp, skyOf } from "../../support/gnss.ts";

const errorsOf = ({ pos }, truth) =>
  Array.from({ length: pos.length / 3 }, (_, i) => distance(pos.subarray(3 * i), truth));

describe("a made-up constellation", () => {
  const ephemerides = Array.from({ length: 30 }, (_, i) =>
    gnss.completed({
      ...gnss.blankEphemeris(`G${String(i + 1).padStart(2, "0")}`, "lnav"),
      ...{ toe: at(7200), toc: at(7200), sqrt_a: 5153.6, e: 0.01, i0: 0.96, omega_dot: -8e-9, omega: i },
      ...{
        omega0: i % 6 * 1.047,
        m0: 1.257 * Math.floor(i / 6) + 0.2 * (i % 6) - i,
        af0: 1e-5 * i,
        af1: 1e-11,
        tgd: 1e-9 * i,
      },
    }));
  const sky = { ephemerides, iono: [] }, place = geodeticToEcef([0.8, 0.1, 300]), velocity = [200, -100, 30];
  const observe = (epochs = 1, noise = 0, t = at(7000)) => {
    const rows = Array.from({ length: epochs }, (_, i) => i);
    return gnss.simulateObservations(sky, {
      t: Float64Array.from(rows.flatMap((i) => gnss.fromGpsSeconds(t + i))),
      pos: Float64Array.from(rows.flatMap(() => place)),
      vel: Float64Array.from(rows.flatMap(() => velocity)),
    }, { noise });
  };

  test("exact ranges give the position to a millimetre and the velocity to 5 mm/s", () => {
    const fix = gnss.singlePoint(observe(), sky);
    expect(distance(fix.pos, place)).toBeLessThan(1e-3);
    expect(distance(fix.vel, velocity)).toBeLessThan(5e-3);
  });

  test("the receiver's clock offset is found and taken out of the time", () => {
    const observations = observe();
    observations.pseudorange.forEach((range, i) => observations.pseudorange[i] = range + 299792.458);
    observations.sat.forEach((_, i) => observations.t[2 * i + 1] = 1e6);
    const fix = gnss.singlePoint(observations, sky);
    expect(fix.clock[0]).toBeCloseTo(1e-3, 11);
    expect([...fix.t]).toEqual(gnss.fromGpsSeconds(at(7000)));
    expect(distance(fix.pos, place)).toBeLessThan(1e-3);
  });

  test.for([60, -3000, 299792.458])("a range that is %d m out is found and excluded, whichever it is", (fault) => {
    const { satellites } = gnss.singlePoint(observe(), sky);
    for (const sat of satellites.sat.filter((_, i) => satellites.status[i] === "used")) {
      const observations = observe();
      observations.pseudorange[observations.sat.indexOf(sat)] += fault;
      const fix = gnss.singlePoint(observations, sky);
      expect(fix.excluded).toEqual([sat]);
      expect(distance(fix.pos, place)).toBeLessThan(1);
    }
  });

  test("a wrong Doppler does not reach the velocity", () => {
    const observations = observe(), { satellites } = gnss.singlePoint(observations, sky);
    observations.doppler[satellites.status.indexOf("used")] += 50;
    expect(distance(gnss.singlePoint(observations, sky).vel, velocity)).toBeLessThan(5e-3);
  });

  test("a fault among five satellites is detected, and no position is given", () => {
    const observations = observe(), { satellites } = gnss.singlePoint(observations, sky);
    const five = satellites.sat.filter((_, i) => satellites.status[i] === "used").slice(0, 5);
    observations.pseudorange[observations.sat.indexOf(five[0])] += 5000;
    const fix = gnss.singlePoint(observations, {
      ...sky,
      ephemerides: ephemerides.filter((set) => five.includes(set.sat)),
    });
    expect([fix.pos[0], fix.status[0]]).toEqual([NaN, expect.stringMatching(/ranges disagree/)]);
  });

  test("an epoch that cannot be solved keeps its row and gives its reason", () => {
    const monitor = listening(), sick = ephemerides.map((set) => ({ ...set, healthy: false }));
    const fix = gnss.singlePoint(observe(2), { ...sky, ephemerides: sick }, {}, monitor);
    expect(fix.status).toEqual(
      Array(2).fill(expect.stringMatching(/too few satellites: 0 usable, 4 needed \(\d+ unhealthy\)/)),
    );
    expect(monitor.notices.join("\n")).toMatch(/2 of 2 epochs have no position[^]*flagged unhealthy/);
  });

  test("rows in any order give the same solutions", () => {
    const observations = observe(3, 0.3);
    const reversed = Object.fromEntries(
      Object.entries(observations).map(([name, column]) => [name, column.toReversed()]),
    );
    reversed.t = reversed.t.map((_, i, t) => t[i ^ 1]);
    expect(errorsOf(gnss.singlePoint(reversed, sky), place))
      .toEqual(errorsOf(gnss.singlePoint(observations, sky), place).map((error) => expect.closeTo(error, 5)));
  });
});

test("one satellite overhead and three on the horizon have the textbook dilution", () => {
  const level = [0, 120, 240].map((azimuth) => ({ azimuth: azimuth * DEGREE, elevation: 0 }));
  const { gdop, hdop, vdop } = gnss.dilutionOfPrecision([...level, { azimuth: 0, elevation: Math.PI / 2 }]);
  expect([gdop ** 2, hdop ** 2, vdop ** 2]).toEqual([3, 4 / 3, 4 / 3].map((x) => expect.closeTo(x, 12)));
});

test("Klobuchar's model gives 23.784 m for the usual worked example", () => {
  const alpha = { alpha0: 3.82e-8, alpha1: 1.49e-8, alpha2: -1.79e-7, alpha3: 0 };
  const beta = { beta0: 1.43e5, beta1: 0, beta2: -3.28e5, beta3: 1.13e5 };
  const delay = gnss.klobucharDelay({ ...alpha, ...beta }, 593100, ...[40, -100, 210, 20].map((x) => x * DEGREE));
  expect(delay).toBeCloseTo(23.784, 2);
});

test("a day at a surveyed antenna is closer than RTKLIB's 1.97 m with GPS and 1.29 m with four systems", (context) => {
  const observations = observationsOf(context, ESBC.day), sky = skyOf(context, ESBC.navigation), mask = 15 * DEGREE;
  const alone = gnss.singlePoint(observations, sky, { systems: ["G"], mask });
  expect(alone.status).toEqual(Array(2880).fill("ok"));
  expect(rms(errorsOf(alone, ESBC.antenna))).toBeLessThan(1.7);
  expect(rms(errorsOf({ pos: alone.vel }, [0, 0, 0]))).toBeLessThan(0.03);
  const together = gnss.singlePoint(observations, sky, { systems: [..."GREC"], mask });
  expect(rms(errorsOf(together, ESBC.antenna))).toBeLessThan(0.9);
  expect(together.excluded.filter(Boolean)).toEqual([]);
});

test.for([["G", 1], ["R", 4], ["E", 8], ["C", 32]] as const)(
  "system %s alone does as well as in RTKLIB",
  ([system, bit], context) => {
    const observations = observationsOf(context, ESBC.twoHours), sky = skyOf(context, ESBC.navigation);
    const peer = rnx2rtkp(context, recording(context, ESBC.twoHours), recording(context, ESBC.navigation), bit);
    const error = (ionosphere) =>
      rms(
        errorsOf(
          gnss.singlePoint(observations, sky, { systems: [system], mask: 15 * DEGREE, ionosphere }),
          ESBC.antenna,
        ),
      );
    const theirs = rms(peer.map((position) => distance(position, ESBC.antenna)));
    expect(error("klobuchar")).toBeLessThan(1.1 * theirs);
    // Combining two frequencies triples the noise.
    expect(error("free")).toBeLessThan(3 * theirs);
  },
);
