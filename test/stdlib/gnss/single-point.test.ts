import { describe, expect, test } from "vitest";
import { geodeticToEcef } from "../../../stdlib/earth/geodetic.ts";
import * as gnss from "../../../stdlib/gnss/mod.ts";
import { DEGREE } from "../../../stdlib/math/angle.ts";
import { at, distance, ESBC, listening, observationsOf, rms, skyOf } from "../../support/gnss.ts";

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

let day;
const solveDay = (context, options) => {
  day ??= [observationsOf(context, ESBC.day), skyOf(context, ESBC.navigation)];
  return gnss.singlePoint(day[0], day[1], { mask: 15 * DEGREE, ...options });
};

// The figures of RTKLIB 2.4.3 on the same files, with Klobuchar, Saastamoinen and the same mask.
test.for([["G", 2880, 1.97], ["GREC", 2880, 1.29], ["R", 2869, 3.76], ["E", 2838, 3.03], ["C", 2880, 2.07]] as const)(
  "with %s, a day at a surveyed antenna has RTKLIB's %i solutions and less than its error of %d m",
  ([systems, solutions, limit], context) => {
    const fix = solveDay(context, { systems: [...systems] }), solved = (error) => !Number.isNaN(error);
    expect(errorsOf(fix, ESBC.antenna).filter(solved)).toHaveLength(solutions);
    expect(rms(errorsOf(fix, ESBC.antenna).filter(solved))).toBeLessThan(limit);
    expect(rms(errorsOf({ pos: fix.vel }, [0, 0, 0]).filter(solved))).toBeLessThan(0.04);
    expect(fix.excluded.filter(Boolean)).toEqual([]);
  },
);

test("the ionosphere-free combination needs no coefficients to match RTKLIB's error with them", (context) => {
  const fix = solveDay(context, { systems: ["G"], ionosphere: "free" });
  expect(fix.satellites.signal).toContain("1W+2W");
  expect(rms(errorsOf(fix, ESBC.antenna))).toBeLessThan(1.97);
});
