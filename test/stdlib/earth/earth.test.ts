import { execFileSync } from "node:child_process";
import { expect, test, type TestContext } from "vitest";
import * as earth from "../../../stdlib/earth/mod.ts";
import { add, apply, ARCSECOND, DEGREE, multiply, scale, transpose, type Vec3 } from "../../../stdlib/math/mod.ts";
import { python, tool } from "../../support/outside.ts";
import { expectClose } from "../../support/close.ts";

const place = (lat: number, lon: number, h = 0): earth.Geodetic => [lat * DEGREE, lon * DEGREE, h];
const degrees = (angles: readonly number[]) => angles.map((angle) => angle / DEGREE);

/** A spiral from pole to pole, then the poles, the antimeridian, and the edges of zones and bands. */
const PLACES = [
  ...Array.from({ length: 1500 }, (_, n) => [-89.97 + 0.12 * n, (137.508 * n) % 360 - 179.99]),
  ...[[90, 0], [-90, 0], [0, 0], [0, 180], [10, -180], [84, 5], [-80, 5], [56, 3], [64, 4], [72, 9], [75, 33], [8, 6]],
];

function geoConvert(context: TestContext, options: string, lines = PLACES.map((p) => p.join(" "))): string[][] {
  const text = execFileSync(tool(context, "GeoConvert"), options.split(" "), { input: lines.join("\n") });
  return String(text).trim().split("\n").map((line) => line.split(" "));
}

test("UTM and UPS agree with GeographicLib to 20 nm, with scale and convergence", (context) => {
  const grids = PLACES.map(([lat, lon]) => earth.toUtm(lat * DEGREE, lon * DEGREE));
  const expected = geoConvert(context, "-u -p 9"), factors = geoConvert(context, "-c -p 9");
  expect(grids.map((grid) => [grid.zone, grid.south]))
    .toEqual(expected.map(([zone]) => [parseInt(zone) || 0, zone.endsWith("s")]));
  expectClose(grids.map((g) => [g.easting, g.northing]), expected.map((row) => row.slice(1).map(Number)), 2e-8);
  expectClose(grids.map((g) => [g.convergence / DEGREE, g.scale]), factors.map((row) => row.map(Number)), 1e-12);
  const back = grids.map((grid) => earth.geodeticToEcef([...earth.fromUtm(grid), 0]));
  expectClose(back, PLACES.map(([lat, lon]) => earth.geodeticToEcef(place(lat, lon))), 2e-8);
});

test("MGRS agrees with GeographicLib both ways, polar regions included", (context) => {
  const references = PLACES.map(([lat, lon]) => earth.toMgrs(lat * DEGREE, lon * DEGREE));
  expect(references).toEqual(geoConvert(context, "-m").flat());
  const centres = geoConvert(context, "-p 6", references).map(([lat, lon]) => place(Number(lat), Number(lon)));
  const ours = references.map((text) => earth.geodeticToEcef([...earth.fromMgrs(text), 0]));
  expectClose(ours, centres.map((centre) => earth.geodeticToEcef(centre)), 1e-5);
});

test.each(["13SCR683", "61SCR", "13SJR", "13SCG", "13ICR", "north"])("%s is no MGRS reference", (text) => {
  expect(() => earth.fromMgrs(text)).toThrow("is not an MGRS reference");
});

test("UTM on Clarke 1866 matches the handbook", () => {
  const [lat, lon] = ["34°15′34.742″N", "96 02 43.158 W"].map(earth.parseDms);
  const grid = earth.toUtm(lat, lon, earth.ELLIPSOIDS.clarke1866);
  expectClose([grid.zone, grid.easting, grid.northing], [14, 772075.812, 3794702.172], 5e-4);
  expectClose(grid.scale, 1.00051259, 5e-9);
  expect(earth.formatDms(grid.convergence, 2)).toBe("1°39′51.63″");
});

test("a datum shift matches the handbook", () => {
  const r = earth.geodeticToEcef(place(28, 280, 30), earth.ELLIPSOIDS.clarke1866);
  expectClose(r, [978655.7612, -5550232.6263, 2976353.5664], 1e-4);
  const [lat, lon, h] = earth.ecefToGeodetic(add(r, [3, 111, 225]), earth.ELLIPSOIDS.fischer1960);
  expectClose(degrees([lat, lon]), [28.0004549165, 280.0002259948 - 360], 1e-10);
  expectClose(h, 27.0211, 1e-4);
});

test.each(
  [
    ["nad27", "39 13 26.686 N", "261 27 29.494 E", 599.4, [39.224103853, 261.457825985 - 360, 563.4987]],
    ["ed50", "52 22 51.45 N", "13 03 58.93 E", 0, [52.380260865, 13.065256384, 32.6509]],
    ["tokyo", "35 39 17.51 N", "139 44 40.90 E", 0, [35.658147504, 139.741553978, 1.6904]],
  ] as const,
)("the origin of %s lands on WGS 84 as in RCC 151-85", (name, lat, lon, h, expected) => {
  const datum = earth.DATUMS[name],
    r = earth.geodeticToEcef([earth.parseDms(lat), earth.parseDms(lon), h], datum.ellipsoid);
  expectClose(earth.datumToWgs84(r, datum), earth.geodeticToEcef(place(...expected as Vec3)), 2e-4);
});

test("a seven-parameter shift agrees with PROJ", (context) => {
  const r: Vec3 = [3909833.018, -147097.138, 5020322.478], shift: Vec3 = [446.448, -125.157, 542.06];
  const datum = { ellipsoid: earth.WGS84, shift, rotation: scale([0.15, 0.247, 0.842], ARCSECOND), scale: -20.489e-6 };
  const code = `import pyproj
result = pyproj.Transformer.from_pipeline("+proj=helmert +x=446.448 +y=-125.157 +z=542.06 +rx=0.15 +ry=0.247 "
  "+rz=0.842 +s=-20.489 +convention=position_vector").transform(*data)`;
  const expected = python(context, ["pyproj"], code, r);
  expectClose([earth.datumToWgs84(r, datum), earth.wgs84ToDatum(expected, datum)], [expected, r], 1e-8);
});

test("a long geodesic matches the handbook's, as recomputed", () => {
  const shape = earth.ellipsoid(6378388, 1 - 6356911.946 / 6378388);
  const path = earth.geodesicBetween(place(20, 0), place(45, 106), shape);
  expectClose(path.length, 9649412.8052, 1e-5);
  expectClose(degrees([path.azimuth, path.finalAzimuth]), [42.9416768519, 295.2884989418 - 180], 1e-10);
  expectClose(
    degrees(earth.geodesicEnd(place(20, 0), path.azimuth, path.length, shape)).slice(0, 2),
    [45, 106],
    1e-12,
  );
});

test("along- and cross-track match the handbook, and hold behind and far from the origin", () => {
  const shape = earth.ellipsoid(6378140, 1 / 298.25), origin = place(28, 280), azimuth = 110 * DEGREE;
  const found = earth.toTrack(origin, azimuth, place(27.3948998495, -78.0894076694), shape);
  expectClose(found, [199999.9991, 2999.9996], 1e-4);
  for (const [along, cross] of [[-5e6, 4e6], [1.5e7, -8e6], [0, 0], [10, -2e6]]) {
    expectClose(earth.toTrack(origin, azimuth, earth.fromTrack(origin, azimuth, along, cross)), [along, cross], 1e-6);
  }
});

test("the ellipsoids' derived constants match Groves", () => {
  const { wgs84, grs80 } = earth.ELLIPSOIDS;
  expectClose([wgs84.b, grs80.b], [6356752.31425, 6356752.31414], 1e-5);
  expectClose([wgs84.e2, grs80.e2].map(Math.sqrt), [0.0818191908425, 0.0818191910428], 2e-13);
});

test("auxiliary latitudes agree with PROJ's cylindrical projections and invert", (context) => {
  const lats = [-89.9, -60, -1e-3, 0, 30, 45, 80], sphere = 6371007.180918475;
  const code = `import pyproj
y = lambda name: pyproj.Proj(proj=name, ellps="WGS84")([0] * len(data), data)[1]
arc = lambda lat: pyproj.Geod(ellps="WGS84").inv(0, 0, 0, lat)[2]
result = [y("merc"), y("cea"), [arc(lat) / arc(90) * (90 if lat > 0 else -90) for lat in data]]`;
  const [mercator, equalArea, rectifying] = python(context, ["pyproj"], code, lats);
  const ours = (kind: earth.LatitudeKind) => lats.map((lat) => earth.toAuxiliaryLatitude(lat * DEGREE, kind));
  expectClose(ours("isometric").map((psi) => psi * earth.WGS84.a), mercator, 1e-5);
  expectClose(ours("authalic").map((xi) => Math.sin(xi) * sphere ** 2 / earth.WGS84.a), equalArea, 1e-6);
  expectClose(degrees(ours("rectifying")), rectifying, 1e-12);
  expectClose(ours("geocentric"), lats.map((lat) => earth.toSpherical(earth.geodeticToEcef(place(lat, 0)))[1]), 1e-15);
  for (const kind of earth.LATITUDE_KINDS) {
    for (const lat of [...lats, 90, -90].map((each) => each * DEGREE)) {
      expectClose(earth.fromAuxiliaryLatitude(earth.toAuxiliaryLatitude(lat, kind), kind), lat, 1e-15);
    }
  }
});

test("geoid heights agree with PROJ's EGM96 grid to its centimetre", (context) => {
  const code = `import pyproj
grid = pyproj.Transformer.from_pipeline("+proj=vgridshift +grids=egm96_15.gtx +multiplier=1")
result = [grid.transform(lon, lat, 0)[2] for lat, lon in data]`;
  const places = [...PLACES, [45, -1e-15], [45, 1e-15]];
  const ours = places.map(([lat, lon]) => earth.geoidHeight(lat * DEGREE, lon * DEGREE));
  expectClose(ours, python(context, ["pyproj"], code, places), 0.01);
});

test("the plumb line leans toward the Himalaya's mass, so the zenith leans south", () => {
  expect(earth.geoidDeflection(27.5 * DEGREE, 86 * DEGREE).xi).toBeLessThan(-20 * ARCSECOND);
});

test("astronomic axes differ from geodetic ones by the handbook's direction cosines", () => {
  const [lat, lon] = place(28, 280), xi = 5 * ARCSECOND, eta = -8 * ARCSECOND, twist = eta * Math.tan(lat);
  const ours = multiply(transpose(earth.enuToEcef(lat, lon)), earth.astronomicToEcef(lat, lon, { xi, eta }));
  expectClose(ours, [1, -twist, eta, twist, 1, xi, -eta, -xi, 1], 2e-9);
});

test("degrees, minutes and seconds keep a sign under one degree and carry on rounding", () => {
  expectClose(degrees(["-0:30:00", "W106 24.5", "12d30m36s", "5.5°S"].map(earth.parseDms)), [
    -0.5,
    -106 - 24.5 / 60,
    12.51,
    -5.5,
  ], 1e-13);
  expect([earth.formatDms(-0.5 * DEGREE, 0), earth.formatDms(349.99999999 * DEGREE, 1, "EW")])
    .toEqual(["-0°30′00″", "10°00′00.0″W"]);
  for (const text of ["91 00 N", "10 60", "-10 S", "1.5 30", "ten"]) {
    expect(() => earth.parseDms(text)).toThrow("not an angle");
  }
});

test("look angles, their rates and the spherical set match RCC 151-85", () => {
  const site = place(32.5, 253.5, 1200), look: Vec3 = [30 * DEGREE, 20 * DEGREE, 100e3], vEnu: Vec3 = [100, 200, 50];
  const rates = earth.aerRates(earth.aerToEnu(look), vEnu), axes = earth.enuToEcef(site[0], site[1]);
  expectClose([rates[0] * 1e6, rates[1] * 1e6, rates[2]], [-142.572787, -293.560027, 226.845174], 1e-6);
  expectClose(apply(earth.aerJacobian(look), rates), vEnu, 1e-12);
  const r = add(earth.geodeticToEcef(site), apply(axes, earth.aerToEnu(look))), v = apply(axes, vEnu);
  const [lon, dec, radius] = earth.toSpherical(r), flight = earth.toFlightPath(r, v);
  expectClose([r, radius], [-1480284.204, -5162785.6254, 3494979.6576, 6407845.1562], 1e-4);
  expectClose(degrees([lon, dec]), [254.00123828, 33.05350568], 1e-8);
  expectClose([degrees(flight.slice(0, 2)), flight[2]], [26.806992, 13.288193, 229.128785], 1e-6);
  expectClose(earth.fromFlightPath(r, flight), v, 1e-12);
});

test("geodetic coordinates are exact to rounding from the core to the Moon's distance", () => {
  for (const h of [-6e6, -1.87e6, -1.8e6, -1e4, 0, 4e5, 7e6, 2e7, 4e8]) {
    const places = PLACES.map(([lat, lon]) => place(lat, lon, h));
    const found = places.map((each) => earth.ecefToGeodetic(earth.geodeticToEcef(each)));
    expectClose(found.map(([lat]) => lat), places.map(([lat]) => lat), h < -5e6 ? 1e-14 : 7e-16);
    expectClose(found.map(([, , height]) => height), places.map(() => h), 4e-9, 6e-16);
  }
});

test.each([-1.8e6, -7e4, -5e4, 0, 5e4, 8e4, 4e5, 3.6e7, 6e8, 1e12])(
  "latitude and height come back to the last places from a height of %d m",
  (h) => {
    const given = PLACES.map(([lat, lon]) => place(lat, lon, h));
    const found = given.map((each) => earth.ecefToGeodetic(earth.geodeticToEcef(each)));
    expectClose(found.map(([lat]) => lat), given.map(([lat]) => lat), 7e-16);
    expectClose(found.map((each) => each[2]), given.map(() => h), 1e-15 * (earth.WGS84.a + Math.abs(h)));
  },
);
