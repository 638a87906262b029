import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { SPEED_OF_LIGHT } from "../../../stdlib/earth/ellipsoid.ts";
import { sigmasOf } from "../../../stdlib/estimation/mod.ts";
import { ARCSECOND, DEGREE, fromEuler, norm, Random, type Vec3, wrapSigned } from "../../../stdlib/math/mod.ts";
import { fromJulianDate } from "../../../stdlib/time/mod.ts";
import * as tracking from "../../../stdlib/tracking/mod.ts";
import { expectClose } from "../../support/close.ts";
import { numericRows } from "../../support/numeric-csv.ts";
import { python, shared } from "../../support/outside.ts";

const { Mount } = tracking;
const sighting = ([az, el, trueAz, trueEl]: number[]): tracking.Sighting => ({
  encoders: [az * DEGREE, el * DEGREE],
  truth: [trueAz * DEGREE, trueEl * DEGREE],
});
const skyRms = ({ residuals }: tracking.MountFit) =>
  Math.hypot(...residuals) / Math.sqrt(residuals.length / 2) / ARCSECOND;
const listening = (notices: string[]) => ({ notice: (text: string) => notices.push(text), progress() {} });

test("the model reproduces the synthetic mount to rounding", (context) => {
  const found = tracking.fitMount(numericRows(shared(context, "data/synthetic/mount-check.csv")).map(sighting));
  expect(skyRms(found)).toBeLessThan(1e-6);
});

test("the MMT's run of 2021 gives the published terms", (context) => {
  const rows = readFileSync(shared(context, "data/pointing/mmt_20210821_tpoint.dat"), "utf8").split("\n")
    .map((line) => line.trim().split(/\s+/).map(Number)).filter((row) => row.length === 4 && !row.some(Number.isNaN));
  const stars = rows.map(([trueAz, trueEl, az, el]) => sighting([180 - az, el, 180 - trueAz, trueEl]));
  const found = tracking.fitMount(stars, [...tracking.USUAL_TERMS, "flexure"]);
  const published = [-1209.2612, 2.9933, -5.9455, -3.4724, 10.3347, 2.4950, -21.4118, 2.7165];
  expectClose(found.value.map((term) => term / ARCSECOND), published, 0.02);
  expectClose(
    sigmasOf(found).map((sigma) => sigma / ARCSECOND),
    [0.93, 0.22, 1.35, 1.12, 0.09, 0.09, 0.65, 0.21],
    0.01,
  );
  expectClose(skyRms(found), 0.932, 1e-3);
});

test("terms that cannot be told apart are named, and one of each pair is held", (context) => {
  const notices: string[] = [], stars = numericRows(shared(context, "data/synthetic/mount-stars.csv")).map(sighting);
  const found = tracking.fitMount(stars, [...tracking.USUAL_TERMS, "yaw", "sensor_el_bias"], listening(notices));
  expect(notices.toSorted()).toEqual([
    "the data cannot tell az_bias and yaw apart, so yaw is held at 0",
    "the data cannot tell el_bias and sensor_el_bias apart, so sensor_el_bias is held at 0",
  ]);
  expect(found.fitted).toEqual(tracking.USUAL_TERMS);
});

test("encoders invert pointing for every term, on a turning platform, either way over the top", () => {
  const random = new Random(4);
  for (let trial = 0; trial < 200; trial++) {
    const mount = new Mount(
      Object.fromEntries(
        tracking.MOUNT_TERMS.map((term) => [term, random.normal() * (term === "flexure" ? 1e-4 : 0.02)]),
      ),
    );
    const platform = fromEuler([6 * random.uniform(), 0.1 * random.normal(), 0.1 * random.normal()]),
      plunged = trial % 2 === 1;
    const el = 1.3 * random.uniform(), readings = [0.1 + 6 * random.uniform(), plunged ? Math.PI - el : el] as const;
    const back = mount.encoders(mount.pointing(readings, platform), platform, plunged);
    expectClose(back.map((angle, i) => wrapSigned(angle - readings[i])), [0, 0], 1e-12);
  }
});

test("a platform that heads east with its nose up carries the sensor with it", () => {
  expectClose(new Mount().pointing([0, 0.2], fromEuler([Math.PI / 2, 0.1, 0])), [Math.PI / 2, 0.3], 1e-15);
});

test("the blind cone is as wide as skew and non-orthogonality together", () => {
  const mount = new Mount({ skew: 2e-3, non_orthogonality: 1e-3 });
  expectClose(mount.blindRadius, 3e-3, 1e-8);
  expect([2.99e-3, 3.01e-3].map((off) => Number.isNaN(mount.encoders([1, Math.PI / 2 - off])[0]))).toEqual([
    true,
    false,
  ]);
});

test("a straight pass near the zenith demands the rates of the closed form", () => {
  const miss = 100, speed = 7000, along = 50, square = miss ** 2 + along ** 2;
  const { rates, accelerations } = tracking.axisMotion(new Mount(), [along, miss, 4e5], [speed, 0, 0], [0, 0, 0]);
  expectClose(
    [rates[0], accelerations[0]],
    [speed * miss / square, -2 * speed ** 2 * miss * along / square ** 2],
    0,
    1e-6,
  );
});

test("the rate and acceleration of a separation equal its finite differences", () => {
  const a = { angles: [1, 0.5], rates: [0.02, -0.01], accelerations: [0.003, 0.001] } as const;
  const b = { angles: [1.4, 0.9], rates: [-0.03, 0.02], accelerations: [-0.001, 0.002] } as const;
  const at = ({ angles, rates, accelerations }: tracking.MovingDirection, t: number) =>
    angles.map((angle, i) => angle + rates[i] * t + accelerations[i] * t * t / 2) as [number, number];
  const [before, now, after] = [-1e-3, 0, 1e-3].map((t) => tracking.separation(at(a, t), at(b, t)));
  expectClose(tracking.closure(a, b), [now, (after - before) / 2e-3, (after - 2 * now + before) / 1e-6], 1e-8);
});

test("the radar model's geometric terms equal small exact rotations", () => {
  const none = Object.fromEntries(Object.keys(tracking.RADAR_TERMS).map((term) => [term, 0])) as tracking.RadarTerms;
  const terms = { ...none, collimation: 1e-6, non_orthogonality: 2e-6, tilt_north: 3e-6, tilt_east: 4e-6, droop: 5e-6 };
  const exact = new Mount({ skew: -1e-6, non_orthogonality: -2e-6, pitch: -3e-6, roll: 4e-6, droop: -5e-6 }).encoders([
    2,
    0.7,
  ]);
  const errors = tracking.radarErrors(terms, { angles: [2, 0.7], rates: [0, 0], accelerations: [0, 0] }, [1e5, 0, 0]);
  expectClose(errors, [exact[0] - 2, exact[1] - 0.7, 0], 1e-10);
});

const WEATHER = { pressure: 101000, temperature: 283.15, humidity: 0, wavelength: 550e-9, height: 0 };

test("ray tracing agrees with ERFA above 20°, for light and radio", (context) => {
  const code = "import erfa\nresult = [erfa.refco(1010, 10, 0.5, microns) for microns in data]";
  python(context, ["erfa"], code, [0.55, 3e4]).forEach(([a, b]: number[], i: number) => {
    const traced = tracking.rayTrace(
      tracking.standardProfile({ ...WEATHER, humidity: 0.5, wavelength: [550e-9, 0.03][i] }),
    );
    for (const el of [20, 45, 80]) {
      const tangent = 1 / Math.tan(el * DEGREE);
      // ERFA's two-term formula is itself good to 62 mas for light and 319 mas for radio.
      expectClose(traced(el * DEGREE), a * tangent + b * tangent ** 3, [0.062, 0.319][i] * ARCSECOND);
    }
  });
});

test("Bennett's formula gives 34.5′ at the horizon, near the traced ray, and both invert", () => {
  const formula = tracking.bennett(WEATHER), traced = tracking.rayTrace(tracking.standardProfile(WEATHER));
  expectClose([formula(0), traced(0)], [34.5 * 60 * ARCSECOND, 34.5 * 60 * ARCSECOND], 0, 0.025);
  for (const model of [formula, traced]) {
    for (const el of [1e-6, 0.01, 1, Math.PI / 2]) {
      expectClose(tracking.apparentElevation(el - model(el), model), el, 1e-14);
    }
    expect(tracking.apparentElevation(-DEGREE, model)).toBeNaN();
  }
});

test("apparent places are within 5 mas of ERFA's", (context) => {
  const year = 365.25 * 86400, random = new Random(8);
  const stars = Array.from(
    { length: 60 },
    () => [6.28 * random.uniform(), 3 * random.uniform() - 1.5, 2451545 + 15000 * random.uniform()],
  );
  const code = `import erfa, math
result = [erfa.atciq(ra, dec, 1e-5 / math.cos(dec), -2e-5, 0.5, 40, erfa.apcg13(jd, 0)) for ra, dec, jd in data]
result = [erfa.s2c(*each) for each in result]`;
  python(context, ["erfa"], code, stars).forEach((want: number[], i: number) => {
    const [ra, dec, jd] = stars[i],
      star = { ra, dec, pmRa: 1e-5 / year, pmDec: -2e-5 / year, parallax: 0.5 * ARCSECOND, radialVelocity: 4e4 };
    const seen = tracking.apparentStar(star, (jd - 2451545) * 86400, fromJulianDate(jd, "tt"), {
      pos: [0, 0, 0],
      vel: [0, 0, 0],
    });
    expectClose(seen, want, 0.005 * ARCSECOND);
  });
});

test("light time equals the closed form for uniform motion, and is undone", () => {
  const pos: Vec3 = [4e8, 0, 0], vel: Vec3 = [0, 3e4, 0], seen = tracking.apparentOffset({ pos, vel });
  expectClose(norm(seen) / SPEED_OF_LIGHT, 4e8 / Math.sqrt(SPEED_OF_LIGHT ** 2 - 9e8), 1e-15);
  expectClose(tracking.geometricOffset({ pos: seen, vel }), pos, 1e-6);
});

test("an accelerating body is seen where it was when the light left it", () => {
  const at = (t): Vec3 => [4e8 + 2e3 * t + 15 * t * t, 3e4 * t - 10 * t * t, 5 * t * t];
  const seen = tracking.apparentOffset({ pos: at(0), vel: [2e3, 3e4, 0] }, [30, -20, 10]);
  expectClose(seen, at(-norm(seen) / SPEED_OF_LIGHT), 1e-6);
});

test("Bennett's formula follows the traced ray in cold dense air and in hot thin air", () => {
  for (const [pressure, temperature] of [[103_000, 250], [75_000, 310]]) {
    const weather = { ...WEATHER, pressure, temperature };
    const traced = tracking.rayTrace(tracking.standardProfile(weather));
    expectClose(tracking.bennett(weather)(15 * DEGREE), traced(15 * DEGREE), 0.1 * 60 * ARCSECOND);
  }
});
