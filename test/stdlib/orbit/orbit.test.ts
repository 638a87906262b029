import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { EARTH_GM, EARTH_RATE, WGS84 } from "../../../stdlib/earth/ellipsoid.ts";
import * as math from "../../../stdlib/math/mod.ts";
import * as orbit from "../../../stdlib/orbit/mod.ts";
import { fromJulianDate } from "../../../stdlib/time/mod.ts";
import { expectClose } from "../../support/close.ts";
import { numericRows } from "../../support/numeric-csv.ts";
import { python, shared } from "../../support/outside.ts";

const { DEGREE, ARCSECOND, norm, subtract, vectorAt } = math;
const LOW = orbit.fromElements({ p: 6900e3, e: 0.01, i: 0.9, raan: 1, argp: 2, trueAnomaly: 3 });
const SPHERE = { gravity: new orbit.GravityField([]) },
  OBLATE = { gravity: new orbit.GravityField(orbit.zonalHarmonics(2)) };

test("two-body motion agrees with SciPy's integration on every conic", (context) => {
  for (const row of numericRows(shared(context, "data/synthetic/two-body.csv"))) {
    expectClose(orbit.propagateKepler({ pos: vectorAt(row, 0), vel: vectorAt(row, 1) }, 3600).pos, row.slice(6), 1e-4);
  }
});

test("elements and Kepler's equation hold for circles, parabolas, hyperbolas and both equatorial senses", () => {
  for (const e of [0, 1e-9, 0.3, 0.999, 1, 1.001, 4]) {
    for (const i of [0, 1e-9, 1, Math.PI]) {
      const given = { p: 9e6, e, i, raan: 0.4, argp: 5, trueAnomaly: 1.1 },
        state = orbit.fromElements(given),
        found = orbit.toElements(state);
      expectClose(orbit.fromElements(found).pos, state.pos, 1e-6);
      expectClose([found.p / 9e6, found.e, found.i], [1, e, i], 1e-14);
      for (const dt of [-2e5, 700, 3e6]) {
        const mean = orbit.meanFromEccentric(orbit.eccentricFromTrue(1.1, e), e) + orbit.meanMotion(given) * dt;
        const want =
          orbit.fromElements({ ...given, trueAnomaly: orbit.trueFromEccentric(orbit.eccentricFromMean(mean, e), e) })
            .pos;
        expectClose(orbit.propagateKepler(state, dt).pos, want, 1e-10 * norm(want));
      }
    }
  }
});

test("Kepler's equation is solved at e = 0.99 for every mean anomaly", () => {
  for (let mean = -7; mean < 7; mean += 0.01) {
    const eccentric = orbit.eccentricFromMean(mean, 0.99);
    expectClose(eccentric - 0.99 * Math.sin(eccentric), mean, 4e-15);
  }
});

test("canonical units match the handbook's", () => {
  const { acceleration, speed, time } = orbit.canonicalUnits(398601e9, 6378145);
  expectClose([acceleration, speed, time], [9.79827462102, 7905.36629655, 806.812076850], 0, 2e-12);
});

test("every Legendre function to degree 6 equals SciPy's, and so do the normalisations", (context) => {
  const code =
    "from scipy.special import lpmv\nresult = [[n, m, (-1) ** m * lpmv(m, n, 0.37)] for n in range(1, 7) for m in range(n + 1)]";
  for (const [n, m, want] of python(context, ["scipy"], code)) {
    const field = new orbit.GravityField([{ n, m, c: 1 / orbit.normalization(n, m), s: 0 }], 1, 1);
    expectClose(field.potential([Math.sqrt(1 - 0.37 ** 2), 0, 0.37]) - 1, want, 1e-14, 1e-14);
  }
  expectClose(484.1733e-6 * orbit.normalization(2, 0), 1.0826444e-3, 1e-10);
});

test("terms of degree 1 move the centre of attraction", () => {
  const offset: math.Vec3 = [29, -44, 40],
    [c, s, zonal] = offset.map((each) => each / WGS84.a),
    at: math.Vec3 = [5e6, 3e6, -4e6];
  expectClose([c, s, zonal], [4.55e-6, -6.90e-6, 6.27e-6], 5e-9);
  const field = new orbit.GravityField([{ n: 1, m: 0, c: zonal / Math.sqrt(3), s: 0 }, {
    n: 1,
    m: 1,
    c: c / Math.sqrt(3),
    s: s / Math.sqrt(3),
  }]);
  expectClose(field.acceleration(at), SPHERE.gravity.acceleration(subtract(at, offset)), 1e-8);
});

function lumpyField(degree: number) {
  const random = new math.Random(1), terms = [];
  for (let n = 2; n <= degree; n++) {
    for (let m = 0; m <= n; m++) terms.push({ n, m, c: random.normal() * 1e-5, s: random.normal() * 1e-5 });
  }
  return new orbit.GravityField(terms);
}

test("attraction is the gradient of the potential, to degree 100 and over the pole", () => {
  const field = lumpyField(100);
  for (const at of [[4e6, -3e6, 4.2e6], [0, 0, 6.5e6]] as const) {
    expectClose(
      field.acceleration(at),
      math.centralJacobian((r) => [field.potential(vectorAt(r, 0))], at, [2e6, 2e6, 2e6]),
      1e-8,
    );
  }
});

test("a day's integration stays within 5 mm of Kepler's orbit, and its transition matrix agrees", () => {
  const numerical = orbit.numericalPropagator(LOW, SPHERE),
    exact = orbit.analyticPropagator(LOW, orbit.propagateKepler);
  expectClose(numerical.at(86400).pos, exact.at(86400).pos, 5e-3);
  expectClose(numerical.transition(-9000), exact.transition(-9000), 1e-9, 1e-6);
});

test("in a turning lumpy field the Jacobi integral is kept", () => {
  const gravity = lumpyField(4), path = orbit.numericalPropagator(LOW, { gravity });
  const [before, after] = [0, 6000].map((t) => {
    const { pos, vel } = path.at(t), fixed = math.apply(math.rotationZ(-EARTH_RATE * t), pos);
    return norm(vel) ** 2 / 2 - gravity.potential(fixed) - EARTH_RATE * math.cross(pos, vel)[2];
  });
  expectClose(after, before, 0, 1e-11);
});

test("drag lowers an equatorial circle at the textbook rate", () => {
  const a = WGS84.a + 400e3, start = orbit.fromElements({ p: a, e: 0, i: 0, raan: 0, argp: 0, trueAnomaly: 0 });
  const after = orbit.toElements(orbit.numericalPropagator(start, { ...SPHERE, drag: 0.01 }).at(5000));
  expectClose(
    orbit.semiMajorAxis(after) - a,
    -0.01 * 3.725e-12 * Math.sqrt(EARTH_GM * a) * (1 - EARTH_RATE * a / norm(start.vel)) ** 2 * 5000,
    0,
    2e-3,
  );
});

test("mean elements and secular rates follow the integrated J2 orbit, circular, equatorial and critical ones too", () => {
  for (const [e, i] of [[0.01, 0.9], [0, 0], [0, 1.7], [0.5, 1.1071]]) {
    const start = orbit.fromElements({ p: 7000e3 * (1 + e), e, i, raan: 1, argp: 2, trueAnomaly: 3 }),
      mean = orbit.toMean(start);
    const path = orbit.numericalPropagator(start, OBLATE),
      size = (state: orbit.OrbitState) => orbit.semiMajorAxis(orbit.toElements(state));
    expectClose(orbit.toOsculating(mean).pos, start.pos, 1e-4);
    for (const t of [1000, 2500, 6000]) {
      expectClose(size(orbit.toMean(path.at(t))), size(mean), 40);
      expect(norm(subtract(orbit.toOsculating(orbit.propagateSecular(mean, t)).pos, path.at(t).pos))).toBeLessThan(
        1000,
      );
    }
  }
});

test("a sun-synchronous orbit's node turns once a year", () => {
  const { raan } = orbit.secularRates({
    p: WGS84.a + 800e3,
    e: 0,
    i: 98.603 * DEGREE,
    raan: 0,
    argp: 0,
    trueAnomaly: 0,
  });
  expectClose(raan * 365.2422 * 86400, 2 * Math.PI, 1e-3);
});

test("a lob meets the ellipsoid when SciPy's event does, and an orbit that clears it never does", (context) => {
  const start: orbit.OrbitState = { pos: [5e6, 0, 4.1e6], vel: [500, 3000, 3000] };
  const code = `import numpy as np
from scipy.integrate import solve_ivp
gm, a, b, y = data
ground = lambda t, y: (y[0] ** 2 + y[1] ** 2) / a ** 2 + y[2] ** 2 / b ** 2 - 1
ground.terminal = True
rates = lambda t, y: np.append(y[3:], -gm * y[:3] / np.linalg.norm(y[:3]) ** 3)
result = solve_ivp(rates, (0, 9000), y, "DOP853", events=ground, rtol=1e-13, atol=1e-9).t_events[0][0]`;
  const want = python(context, ["scipy"], code, [EARTH_GM, WGS84.a, WGS84.b, [...start.pos, ...start.vel]]);
  expectClose(orbit.impactTime(orbit.analyticPropagator(start, orbit.propagateKepler), 9000), want, 1e-7);
  expect(orbit.impactTime(orbit.analyticPropagator(LOW, orbit.propagateKepler), 9000)).toBeUndefined();
});

test("windows far shorter than the step are found, and those cut by the span have no such end", () => {
  const half = Math.acos(0.99999), found = orbit.windows((t) => Math.cos(t / 100) - 0.99999, 400 * Math.PI, 70);
  expect(found.map(({ start, end }) => [Number.isNaN(start), Number.isNaN(end)])).toEqual([[true, false], [
    false,
    false,
  ], [false, true]]);
  expectClose(
    [found[1].start, found[1].peak, found[1].end],
    [-half, 0, half].map((x) => 100 * (2 * Math.PI + x)),
    1e-3,
  );
});

test("SGP4 reproduces Vallado's verification set", (context) => {
  const sets = orbit.parseTles(readFileSync(shared(context, "data/orbit/SGP4-VER.TLE"), "utf8"));
  const cases = readFileSync(shared(context, "data/orbit/tcppver.out"), "utf8").split(/^ *\d+ xx\s*\n/m).slice(1);
  expect([sets.length, cases.length]).toEqual([33, 33]);
  let compared = 0;
  sets.forEach(({ line1, line2, number }, i) => {
    const at = orbit.sgp4(line1, line2);
    for (const [minutes, ...want] of cases[i].trim().split("\n").map((line) => line.trim().split(/\s+/).map(Number))) {
      const state = at(minutes * 60);
      if (number === "33334") expect(state).toMatch("eccentricity");
      else if (typeof state === "string") expect.fail(`${number} at ${minutes}: ${state}`);
      else {
        expectClose([state.pos, state.vel], want.slice(0, 6).map((km) => km * 1000), 2e-4);
        compared++;
      }
    }
  });
  expect(compared).toBe(666);
  const decaying = sets.find(({ number }) => number === "28872")!;
  expect(orbit.sgp4(decaying.line1, decaying.line2)(55 * 60)).toBe("the satellite has decayed");
});

test("the Sun and Moon are where ERFA puts them", (context) => {
  const dates = Array.from({ length: 200 }, (_, i) => 2444240 + 128.3 * i);
  const code = "import erfa\nresult = [[-erfa.epv00(jd, 0)[0]['p'], erfa.moon98(jd, 0)['p']] for jd in data]";
  python(context, ["erfa"], code, dates).forEach(([sun, moon]: math.Vec3[], i: number) => {
    const t = fromJulianDate(dates[i], "tt"), ours = [orbit.sunState(t).pos, orbit.moonState(t).pos];
    expect(math.angleBetween(ours[0], sun)).toBeLessThan(4 * ARCSECOND);
    expect(math.angleBetween(ours[1], moon)).toBeLessThan(15 * ARCSECOND);
    expectClose(ours.map(norm), [sun, moon].map((r) => norm(r) * orbit.ASTRONOMICAL_UNIT), 0, 1e-4);
  });
});

test("the Earth librates about the origin of selenographic coordinates", () => {
  const belowEarth = (jd: number) => {
    const t = fromJulianDate(jd, "tt"), toEarth = math.scale(orbit.moonState(t).pos, -1);
    const [x, y, z] = math.normalize(math.applyTransposed(orbit.selenographicToGcrs(t), toEarth));
    return [Math.atan2(y, x) / DEGREE, Math.asin(z) / DEGREE];
  };
  // A tapered mean over 37 years, two turns of the node.
  const days = Array.from(
    { length: 2000 },
    (_, i) => belowEarth(2448000 + 6.8 * i).map((x) => x * Math.sin(Math.PI * i / 2000) ** 2 / 1000),
  );
  expectClose(days.reduce((sum, day) => sum.map((x, i) => x + day[i])), [0, 0], 0.005);
  // Meeus's example of 12 April 1992 is on the principal axes, which are 0.03° from these.
  expectClose(belowEarth(2448724.5), [-1.23, 4.20], 0.03);
});

test("the shadow's edges are the lines that graze both the Earth and the Sun", () => {
  const sun: math.Vec3 = [orbit.ASTRONOMICAL_UNIT, 0, 0], behind = 4e7;
  const edge = (side: number) => {
    const angle = Math.asin((WGS84.a + side * orbit.SUN_RADIUS) / sun[0]);
    return WGS84.a / Math.cos(angle) + behind * Math.tan(angle);
  };
  const [dark, dim, half, bright, full] = [edge(-1) - 1, edge(-1) + 1, edge(0), edge(1) - 1, edge(1) + 1].map((y) =>
    orbit.sunlitFraction([-behind, y, 0], sun)
  );
  expect([dark, dim > 0, bright < 1, full]).toEqual([0, true, true, 1]);
  expectClose(half, 0.5, 0.01);
});

test("over a pole the shadow ends at the polar radius", () => {
  expectClose(orbit.sunlitFraction([-3e6, 0, WGS84.b], [orbit.ASTRONOMICAL_UNIT, 0, WGS84.b]), 0.5, 0.01);
});
