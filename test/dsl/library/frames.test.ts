import { expect, test } from "vitest";
import { LIBRARY } from "../../../dsl/interpreter.ts";
import { drawFrameTree } from "../../../dsl/runtime/frames/tree.ts";
import { failure, rejection, run, session, valueOf } from "../../support/language.ts";
import { shared } from "../../support/outside.ts";

const SETTING = `let p = geodetic(1 deg, 2 deg, 0 m)
frame pad = enu(p)
frame i = inertial(epoch: 0 s)
frame b
let t = utc("2020-01-01")
let path = table(t: [0, 10] s, pos: geodetic(0 deg, [0, 0.001] deg, 0 m), att: euler(yaw: 90 deg) in ned)
frame car = body(path)
`;

test.each([
  ["geodetic(140 deg, -35 deg, 0 m)", "swapped? geodetic(-35°, 140°, …)"],
  ["geodetic(1 deg, 2 deg)", "needs one height"],
  ["geodetic(1 deg, 2 deg, msl: 0 m) in nad27", "only on WGS 84"],
  ["p in nad27", "never relabels"],
  ["identity(3) in ned", "dcm(…) in ned"],
  ["p -> ned", "no origin"],
  ["p -> aer", "no horizon"],
  ["p -> b", "nothing ties ecef to b"],
  ["p -> car", "car is a moving frame"],
  ["p at 0 s -> eci", "eci needs an instant"],
  ["p at t -> i", "i needs plain seconds"],
  ["point(1 m, 2 m, 3 m) -> pad", "does not say which frame"],
  ["[1, 0, 0] m/s in ned -> ecef", "depend on a position"],
  ["[1, 0, 0] m/s^2 in ecef at 0 s -> i", "an acceleration alone"],
  ["[1, 0, 0] deg/s in ecef at 0 s -> car", "an angular rate alone"],
  ["[1, 0, 0] m/s^2 in body -> pad", "att * v"],
  ["{ t: 0 s, pos: p, acc: [0, 0, 0] m/s^2 in ned } -> i", "without its velocity"],
  ["{ pos: p, vel: [0, 0, 0] m/s in ned } -> i", "needs a time"],
  ["{ pos: p, vel: [0, 0, 0] m/s } -> pad", "`vel` is a list"],
  ["{ pos: p, vel: 3 m/s } -> pad", "must be a velocity"],
  ["path at 0 s", "has its own time"],
  ["rtn(path)", "fixed in space"],
  ["attached(car, rotation: euler(yaw: 1 deg) in ned)", "different frames"],
  ["euler(1 deg, 2 deg, 3 deg)", "by name only"],
  ['euler(roll: 1 deg, order: "zxz")', "first, second, third"],
  ["euler(from: b, to: pad) * euler(from: b, to: pad)", "pad"],
  ["aer(1 deg, 2 deg, 3 m, range_rate: 1 m/s)", "needs all of"],
  ["utm(500 km, 6000 km, zone: 54)", "south"],
  ["datum(ellipsoid: airy1830, rotation: [1, 2, 3] arcsec)", "either sign"],
  ["uncertain(p, sigma: { az: 1 mrad, el: 1 mrad, range: 1 m })", "{ lat, lon, h }"],
  ["uncertain(p, sigma: 1 deg)", "a length and an angle"],
  ["uncertain(p, sigma: [1, 2, 3] m)", "{ east:, north:, up: }"],
  ["uncertain(aer(1 deg, 2 deg, 3 km) in pad, sigma: [1, 2, 3] m)", "which axes"],
  ["uncertain(p, sigma: { lat: 1 m, lon: 1 m, h: 1 m })", "{ north:, east:, up: }"],
  ["gcrs(eop: { dut1: 0 s, x_p: 0.2 arcsec })", "did you mean `xp`?"],
  ["gcrs(eop: { dut1: 0 s, x: 0.2 arcsec, y: 0.3 arcsec })", "`xp` and `yp`"],
  ["gcrs(eop: { dut1: 0 s, xp: 0.2 arcsec, yp: 0.3 arcsec, dX: 0.1 mas })", "did you mean `dx`?"],
  ["p + (vector(1 m, 0 m, 0 m) in ned)", "resolve(v, ecef, pos: p)"],
  ["p.sigma", "uncertain(…)"],
  ["t.tow", "(t -> gps).tow"],
  ["gps(tow: 5 s)", "`week:`, or `near:`"],
  ["utc(doy: 5)", "`year:`"],
  ['utc("2023-02-29")', "no day 29 in 2023-02"],
  ['t -> utc(zone: "Atlantis")', "no time zone"],
])("%s is refused before running", async (source, message) => {
  expect(await rejection(SETTING + source)).toContain(message);
});

test.each([
  ["geodetic([0, 91] deg, 0 deg, 0 m)", "past 90°, at row 1"],
  ["aer(10 deg, 200 deg, 1 km)", "the azimuth comes first"],
  ["p at 11 s -> car", "runs from 0 s to 10 s"],
  ["body(path |> derive(t: [0, 0] s))", "repeats or runs back"],
  ["p -> utm(zone: 50)", "its own zone is 31"],
  ["quaternion(w: 1, x: 1, y: 0, z: 0)", "1.414"],
  ["dcm([[0, 1, 0], [1, 0, 0], [0, 0, 1]])", "mirrors"],
  ["uncertain(p, cov: [[1, 2, 0], [2, 1, 0], [0, 0, 1]] m^2)", "negative variance"],
  ["radii(1 deg, ellipsoid: { a: 6378137 m, f: 298.257 })", "1 / 298.257"],
  ["gcrs(eop: { dut1: 0 s, xp: 0.2 rad })", "check its unit"],
  ["gcrs(eop: { dut1: -37.2 s })", "UT1 − UTC"],
  ["{ t: t + 1 h, pos: p at t } -> eci", "3600 s from the time of its `pos`"],
  ["table(t: [0, 5] s, pos: p at [0, 4] s -> i) -> geodetic", "1 s from the time of its `pos`, at row 1"],
  ['utc("2019-12-31T23:59:60")', "no leap second at the end of 2019-12-31"],
  ['utc(["2020-01-01", "soon"])', "at row 1"],
  ['utc("2024-11-03 01:30", zone: "America/Denver")', "came twice"],
  ["gps(week: 345600, tow: 2300 s)", "a week number is whole"],
  ["utc(unix: 1.7e12 s)", "is it in ms"],
  ["utc(mjd: 2457754.5)", "`jd:`"],
  ['p at t -> gcrs(eop: { t: utc("2020-02-01"), dut1: 0 s, dut1_rate: 0 })', "more than 7 days"],
])("%s fails, and says why", async (source, message) => {
  expect(await failure(SETTING + source)).toContain(message);
});

test("a missing time or trajectory row gives a missing row, and spares the others", async () => {
  await run(`${SETTING}
    let seen = p at [0, missing] s -> car
    assert is_missing(seen[1]) and not is_missing(seen[0])
    let gappy = table(t: [0, 1, 2, 3, 4] s, pos: point([0, 1, missing, 3, 4] m, 0 m, 0 m) in pad, att: euler() in pad)
    let along = point(0 m, 0 m, 0 m) in body(gappy) at [0.5, 1, 1.5, 3.5] s -> pad
    assert along.x[[0, 1, 3]] ~ [0.5, 1, 3.5] m within 1 nm
    assert is_missing(along[2])`);
});

test("eci, UT1 without data and UTC past the table are each noticed once", async () => {
  const { notices } = await run(
    `${SETTING}p at t -> eci\np at t -> eci\nt -> ut1\nutc("2040-01-01") -> gps\nutc("2041-01-01")`,
  );
  expect(notices).toEqual(
    ["no Earth orientation", "UT1 is taken as UTC", "2027-06-28"].map((text) => expect.stringContaining(text)),
  );
});

test("an instant outside the Earth orientation file is refused with the file's span", async (context) => {
  const file = shared(context, "data/eop/eopc04_14_2004_2022.txt");
  expect(await failure(`${SETTING}p at utc("2023-01-01") -> gcrs(eop: read('${file}'))`))
    .toContain("from 2004-01-01T00:00:00 UTC to 2022-11-29T00:00:00 UTC");
});

test("a newer list of leap seconds holds for its own session only", async (context) => {
  const list = Deno.readTextFileSync(shared(context, "data/eop/leap-seconds.list")), folder = Deno.makeTempDirSync();
  context.onTestFinished(() => Deno.removeSync(folder, { recursive: true }));
  Deno.writeTextFileSync(`${folder}/next.list`, `${list.replace(/^#@.*/m, "#@ 4133980800")}\n4102444800 38\n`);
  const { cell } = session({ folder }), leap = 'utc("2029-12-31T23:59:60")';
  await cell('leap_seconds(read("next.list"))');
  expect(await failure(leap)).toContain("no leap second");
  expect(await cell(`assert utc("2030-01-01") - ${leap} == 1 s`)).toMatchObject({ status: "done", notices: [] });
});

test("UT1 is written to a file as its Earth orientation data read it", async (context) => {
  const folder = Deno.makeTempDirSync();
  context.onTestFinished(() => Deno.removeSync(folder, { recursive: true }));
  await run('write(table(t: utc(["2020-01-01"]) -> ut1(eop: { dut1: -0.25 s })), "t.csv")', { folder });
  expect(Deno.readTextFileSync(`${folder}/t.csv`)).toContain("2019-12-31T23:59:59.75 UT1");
});

test("explain lists each edge with the terms that it adds", async () => {
  const { fields } = await valueOf(`${SETTING}
    explain({ t: 1 s, pos: point(1 m, 2 m, 3 m) in pad, vel: [0, 0, 0] m/s in pad } -> i -> spherical)`);
  expect(["from", "to", "terms"].map((name) => fields.get(name).data)).toEqual([
    ["pad", "ecef", "i"],
    ["ecef", "i", "spherical"],
    ["rotation, origin", "rotation, transport ω × r", ""],
  ]);
});

test("frames are drawn as a tree under ecef", async () => {
  const { items } = await valueOf(`${SETTING}frame cam = attached(car)\n[cam, pad]`);
  const lines = drawFrameTree(items.map((item: never) => (item as { type: { frame: never } }).type.frame)).split("\n");
  expect(lines.map((line) => line.slice(0, 11).trimEnd())).toEqual(["ecef", "├─ car", "│  └─ cam *", "└─ pad *"]);
});

test("an error ellipse is drawn at its size and bearing", async () => {
  const { payload } = await valueOf(`${SETTING}
    let fix = uncertain(point(100 m, 0 m, 0 m) in pad, sigma: [1, 10, 0] m)
    plot(error_ellipse(fix -> ned(p), probability: 1 - exp(-0.5)))`);
  const [{ x, y }] = payload.panels[0].marks, most = (values: number[]) => Math.max(...values.filter(Number.isFinite));
  expect([most(x), most(y)]).toEqual([expect.closeTo(101, 6), expect.closeTo(10, 6)]);
});

test("help for the textbook inertial frame contrasts it with eci", async () => {
  await LIBRARY.loadAll();
  const definition = LIBRARY.areas.flatMap((area) => area.functions ?? []).find(({ name }) => name === "inertial");
  expect(definition?.doc).toContain("By contrast `eci`");
});

test.each([
  ["gps(week: 256, tow: 1 s)", ["give `near:`"]],
  ["gps(week: 2304, tow: 569148000 s)", ["check its unit"]],
  ['gps(week: 256, tow: 1 s, near: utc("2024-01-01"))', []],
  ["gps(week: [1023, 1024], tow: 604801 s)", []],
  ["gps(week: 0, tow: 1.4e9 s)", []],
])("%s is noticed only if its week is in doubt", async (source, wanted) => {
  expect((await run(source)).notices).toEqual(wanted.map((text) => expect.stringContaining(text)));
});

test("of two geodesics that tie, the one toward the start's own pole is taken at every longitude", async () => {
  // The azimuth is GeographicLib's.
  await run(`let lon = linspace(-180 deg, 0 deg, 200)
    let path = geodesic(geodetic(35.123 deg, lon, 0 m), geodetic(-35.123 deg, lon + 179.7 deg, 0 m))
    assert path.azimuth ~ 37.4065308194 deg within 1e-8 deg`);
});
