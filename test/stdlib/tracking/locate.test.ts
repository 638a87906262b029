import { expect, test } from "vitest";
import { SPEED_OF_LIGHT as C } from "../../../stdlib/earth/ellipsoid.ts";
import { geodeticToEcef } from "../../../stdlib/earth/geodetic.ts";
import { sampleEstimate } from "../../../stdlib/estimation/mod.ts";
import { DEGREE, norm, Random, subtract, type Vec3 } from "../../../stdlib/math/mod.ts";
import { type LocateOptions, type Location, Locator } from "../../../stdlib/tracking/mod.ts";
import { expectClose } from "../../support/close.ts";
import { numericRows } from "../../support/numeric-csv.ts";
import { shared } from "../../support/outside.ts";

const km = (...points: number[][]) => points.map(([x, y, z = 0]): Vec3 => [x * 1000, y * 1000, z * 1000]);
const heard = (stations: Vec3[], source: Vec3) => stations.map((each) => norm(subtract(each, source)) / C);
const TRIANGLE = km([-10, -10], [10, -10], [0, 10]), SIX = [...TRIANGLE, ...km([0, 0], [12, 8], [-15, 4])];

function locate(stations: Vec3[], times: number[], options: Partial<LocateOptions> = {}, sigma = 40e-9) {
  const locator = new Locator({ stations: stations.flat(), times, sigmas: sigma ? times.map(() => sigma) : undefined });
  return locator.locate([...times.keys()], { speed: C, vertical: "z", ...options }) as Location;
}

test("three stations give both of the lab's solutions", () => {
  const { position, other, time } = locate(TRIANGLE, heard(TRIANGLE, [1000, 20000, 0]), { height: 0 });
  expectClose([position, other!.position], [1000, 20000, 0, 704.763, 9918.377, 0], 1e-3);
  expectClose(other!.time - time, 31.156225e-6, 1e-12);
  expect(locate(TRIANGLE, heard(TRIANGLE, [1000, 0, 0]), { height: 0 }).other).toBeUndefined();
});

test("the lab's worked example, by each method", () => {
  const stations = km([0, 0], [0, 10], [-10, -10], [10, -10]), times = [0, 25.7830e-6, 37.0099e-6, 9.2517e-6];
  const [linear, best, grid] = (["linear", "least_squares", "grid"] as const).map((method) =>
    locate(stations, times, { height: 0, method })
  );
  expectClose([linear.position, best.position], [5366.036, -2595.694, 0, 5366.007, -2595.743, 0], 1e-3);
  expectClose([linear.time * 1e6, best.time * 1e6], [-19.887269, -19.884798], 1e-6);
  expectClose(best.chi2, 0.00246, 1e-5);
  expectClose(grid.position, best.position, 1);
});

test("200 sources agree with SciPy's fits", (context) => {
  const rows = numericRows(shared(context, "data/synthetic/toa-arrivals.csv"));
  for (const [event, x, y, z, , reduced] of numericRows(shared(context, "data/synthetic/toa-fits.csv"))) {
    const mine = rows.filter((row) => row[0] === event);
    const found = locate(mine.map(([, x, y, z]) => [x, y, z]), mine.map((row) => row[4]));
    expectClose(found.position, [x, y, z], 0.02);
    expectClose(found.chi2 / found.dof, reduced, 1e-6);
  }
});

test("any exact source is one of the solutions, for any network, with or without sigmas", () => {
  const random = new Random(11),
    point = (size: number, up: number): Vec3 => [size * random.normal(), size * random.normal(), up * random.normal()];
  for (let trial = 0; trial < 600; trial++) {
    const stations = Array.from({ length: 4 + trial % 4 }, () => point(1e4, [0, 100, 1e4][trial % 3])),
      source = point(2e4, 1e4);
    const found = locate(
      stations,
      heard(stations, source),
      trial % 5 ? {} : { height: source[2] },
      trial % 7 ? 40e-9 : 0,
    );
    expect(found, `trial ${trial}`).toBeTypeOf("object");
    expect(
      Math.min(...[found, found.other ?? found].map(({ position }) => norm(subtract(position, source)))),
      `trial ${trial}`,
    ).toBeLessThan(0.1);
  }
});

test("over a flat network the source above comes first, and its mirror image second", () => {
  const times = heard(SIX, [3000, 4000, 5000]), found = locate(SIX, times);
  expectClose([found.position, found.other!.position], [3000, 4000, 5000, 3000, 4000, -5000], 1e-5);
  expectClose(locate(SIX, times, { vertical: "-z" }).position, [3000, 4000, -5000], 1e-5);
});

test("the covariance matches the scatter of noisy solutions", () => {
  const random = new Random(2), times = heard(SIX, [20e3, 5e3, 8e3]);
  const scatter = Array.from(
    { length: 3000 },
    () => locate(SIX, times.map((t) => t + 40e-9 * random.normal())).position,
  );
  expectClose(sampleEstimate(scatter.flat(), 3).cov, locate(SIX, times).cov, 0, 0.12);
});

test("a late station is rejected, and good ones are kept", () => {
  const times = heard(SIX, [3000, 4000, 0]),
    found = locate(SIX, times.with(2, times[2] + 20e-6), { height: 0, reject: true });
  expect(found.rows).toEqual([0, 1, 3, 4, 5]);
  expectClose(found.position, [3000, 4000, 0], 1e-5);
  expect(locate(SIX, times, { height: 0, reject: true }).rows).toHaveLength(6);
});

test("a known height follows the ellipsoid, for every method", () => {
  const place = (lat: number, lon: number, h: number) => geodeticToEcef([lat * DEGREE, lon * DEGREE, h]);
  const stations = [place(47, 8, 400), place(48, 9, 300), place(47.2, 10, 900), place(46.5, 9, 2000)],
    source = place(48.5, 11, 9000);
  for (const method of ["least_squares", "linear"] as const) {
    expectClose(
      locate(stations, heard(stations, source), { vertical: "earth", height: 9000, method }).position,
      source,
      1e-3,
    );
  }
});

test("an event that cannot be solved gets the reason", () => {
  const line = km([0, 0], [1, 1], [2, 2], [5, 5]), square = km([1, 1], [1, -1], [-1, 1], [-1, -1]);
  expect(locate(TRIANGLE, [0, 0, 0])).toBe("too few stations: 3 of the 4 needed");
  expect(locate(square, [0, 0, NaN, 0])).toBe("too few stations: 3 of the 4 needed");
  expect(locate(line, heard(line, [0, 3000, 0]), { height: 0 })).toBe("the stations lie on one line");
  expect(locate(square, [0, 0, 0, 0])).toMatch("does not fix the source");
  expect(locate(SIX, heard(SIX, [1, 2, 3000]), { method: "linear" })).toMatch("by the linear method");
  expect(locate(TRIANGLE, [0, 1e-3, 0], { height: 0 })).toBeTypeOf("string");
});

test("a low source outside a flat network, whose height is hardly fixed, is still taken to SciPy's minimum", () => {
  const stations: Vec3[] = [
    [1463.493, 15123.537, 4.938],
    [-16567.954, -3525.626, 0.813],
    [-2691.949, 6077.342, 290.098],
    [-5366.081, -755.466, 192.222],
    [947.653, 12962.770, 253.680],
    [13056.561, 5494.126, 62.754],
    [19605.810, -3955.408, 379.268],
    [-19506.772, 14790.135, 58.834],
    [9834.946, -2999.512, 56.451],
    [-8004.439, 2391.820, 172.124],
  ];
  const times = [
    163351.2821,
    153093.6588,
    143436.7732,
    130875.1321,
    157417.6627,
    120460.6848,
    86150.5549,
    200973.4484,
    96786.2170,
    144644.5410,
  ];
  expectClose(locate(stations, times.map((ns) => ns * 1e-9)).position, [21076.008, -29664.766, 1000.923], 0.02);
});
