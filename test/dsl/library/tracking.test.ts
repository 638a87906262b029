import { expect, test } from "vitest";
import { expectClose } from "../../support/close.ts";
import { failure, rejection, run, valueOf } from "../../support/language.ts";
import { python, shared } from "../../support/outside.ts";

const NET = `frame net
let stations = point([-10, 10, 0, 0, 12, -15] km, [-10, -10, 10, 0, 8, 4] km, 0 m) in net
let source = point(3 km, 4 km, 0 m) in net
`;
const SITE = "frame site = enu(geodetic(32 deg, -106 deg, 1200 m))\n";

test("real aircraft are located where SciPy put them", (context) =>
  run(
    `let heard = read("${
      shared(context, "data/toa/locards_set_1_arrivals.csv")
    }") |> select(.event, .t, pos: geodetic(.lat, .lon, .h), .height)
let peer = read("${shared(context, "data/toa/locards_set_1_solutions.csv")}")
let found = locate(heard, sigma: 120 ns, height: .height)
assert found.pos ~ geodetic(peer.lsq_lat_deg as deg, peer.lsq_lon_deg as deg, found.pos.h) within 1 cm`,
  ));

test("on a real lightning array, χ² and the stated errors are honest", (context) =>
  run(`let array = read("${shared(context, "data/toa/wtlma_stations.csv")}")
let sites = geodetic(array.lat_deg as deg, array.lon_deg as deg, array.alt_m as m)
let flash = geodetic(33.483 deg, -101.801 deg, 4316 m)
let found = locate(arrivals(sites, flash, sigma: 70 ns, seed: 1, repeat: 2000), sigma: 70 ns)
let expected = first(error_map(sites, sigma: 70 ns, at: flash))
assert mean(found.reduced_chi2) ~ 1 within 0.05
assert std(found.pos.h) / expected.vertical ~ 1 within 0.07`));

test("bad events get their reasons, and the others are solved", async () => {
  const { notices, shown } = await run(`${NET}let good = arrivals(stations, source) |> select(event: "good", .pos, .t)
let line = table(event: "line", pos: point([0, 1, 2] km, 0 m, 0 m) in net, t: [0, 1, 2] us)
let found = locate(concat(head(good, 2) |> derive(event: "few"), good, line), dims: 2)
assert found.pos[1] ~ source within 1 um
assert is_missing(found.pos) == [true, false, true]
found.problem`);
  expect(shown[0]).toHaveProperty("data", [
    "too few stations: 2 of the 3 needed",
    null,
    "the stations lie on one line",
  ]);
  expect(notices[0]).toMatch("2 of 3 events could not be located");
});

test("a rejected station keeps its residual", () =>
  run(`${NET}let heard = arrivals(stations, source) |> derive(t: .t + (if .station == 2 then 5 us else 0 us))
let found = locate(heard, dims: 2, sigma: 40 ns, reject: true)
assert found.rejected == 1
assert first(found.residuals |> where(not .used)).residual ~ 5 us within 1 ps`));

test("a source is the same in any frame, by instants, at any speed, and is above in ned", () =>
  run(`let home = geodetic(50 deg, 7 deg, 100 m)
frame level = ned(home)
let mics = point([0, 90, 0, -70, 30] m, [0, 10, 80, -20, -90] m, 0 m) in level
let bang = point(20 m, 30 m, -40 m) in level
let heard = arrivals(mics, bang, t: utc("2020-01-01"), speed: 343 m/s)
let here = first(locate(heard, speed: 343 m/s, sigma: 0.1 ms))
let there = first(locate(heard |> derive(pos: .pos -> ecef), speed: 343 m/s, sigma: 0.1 ms))
assert here.pos ~ bang within 0.01 mm
assert here.t ~ utc("2020-01-01") within 10 ns
assert (there.pos -> level).cov ~ here.pos.cov within 1e-9 m^2
assert first(locate(heard, speed: 343 m/s, height: (bang -> geodetic).h)).pos ~ bang within 0.01 mm`));

test("timing errors of zero leave simulated arrivals exact", () =>
  run(`${NET}assert arrivals(stations, source, sigma: 0 s, seed: 1).t == arrivals(stations, source).t`));

test("a table with a column for each station is rearranged into arrivals", () =>
  run(`frame net
let stations = point([0, 0, -10, 10] km, [0, 10, -10, -10] km, 0 m) in net
let wide = table(a: [0, 1000] us, b: [25.783, 1025.783] us, c: [37.0099, 1037.0099] us, d: [9.2517, 1009.2517] us)
let bare = wide |> select(a: .a / 1 us, b: .b / 1 us, c: .c / 1 us, d: .d / 1 us)
assert arrivals(stations, times: bare, unit: 1 us).t ~ arrivals(stations, times: wide).t within 1e-6 ns
assert locate(arrivals(stations, times: wide), dims: 2).pos ~ point(5.366007 km, -2.595743 km, 0 m) in net within 1 mm`));

test("the error at the centre of a ring is σ·c·2/√N", () =>
  run(`frame net
let turn = linspace(0 deg, 300 deg, 6)
let ring = point(1 km * cos(turn), 1 km * sin(turn), 0 m) in net
assert min(error_map(ring, sigma: 10 ns, dims: 2).horizontal) ~ 10 ns * c * 2 / sqrt(6) within 1 nm`));

test("every drawn hyperbola passes through the source, however close the view", async () => {
  const { payload } = await valueOf(`${NET}hyperbolas(arrivals(stations, source), around: source, reach: 10 m)`);
  const lines = payload.panels[0].marks.filter(({ kind }: { kind: string }) => kind === "line");
  expect(lines).toHaveLength(5);
  for (const { x, y } of lines) {
    expect(Math.min(...x.map((each: number, i: number) => Math.hypot(each - 3, y[i] - 4)))).toBeLessThan(1e-3);
  }
});

test.each([
  "locate(arrivals(stations, source), dims: 2, sigma: 1 us)",
  "locate(arrivals(stations, source), dims: 2) |> where(.stations > 0)",
  "error_map(stations, sigma: 40 ns, height: 5 km)",
  "error_map(stations, sigma: 40 ns, dims: 2, at: source)",
  "slew(table(t: [0, 1, 2] s, pos: point([0, 1, 2] m, 9 m, 9 m) in site, vel: [1, 0, 0] m/s in site))",
])("%s can be plotted", async (source) => {
  expect((await valueOf(`${NET}${SITE}plot(${source})`)).payload.panels[0].marks.length).toBeGreaterThan(1);
});

test.each([
  ["locate(arrivals(stations, source), sigma: 12 m)", "a duration"],
  ["locate(arrivals(stations, source), reject: true)", "needs `sigma`"],
  ['locate(arrivals(stations, source), method: "liner")', 'did you mean "linear"'],
  ["arrivals(stations, point(0 m, 0 m, 0 m) in site)", "different frames"],
  ["pointing({ az_bais: 1 deg }, az: 0 deg, el: 0 deg)", "az_bias"],
  ["pointing({}, az: 10, el: 20)", "an angle"],
  ["pointing({}, az: 0 deg, el: 0 deg, att: euler(yaw: 1 deg) in enu)", "an attitude in ned"],
  ["slew({ pos: geodetic(0 deg, 0 deg, 0 m), vel: [1, 0, 0] m/s in ecef })", "level frame"],
  ["slew({ pos: point(1 m, 0 m, 0 m) in site, vel: [1, 0, 0] m/s in site } -> aer)", "end the chain at a frame"],
  ["separation(source, point(1 m, 0 m, 0 m) in site)", "different frames"],
  ['apparent_star({ ra: 0 deg, dec: 0 deg }, site, at: utc("2020-01-01"), sky: teme)', "gcrs"],
])("%s is refused before running", async (source, message) => {
  expect(await rejection(NET + SITE + source)).toContain(message);
});

test.each([
  ["encoders({}, az: 30 deg, el: 200 deg)", "swapped"],
  ["fit_mount(table(az: [1, 2] deg, el: 5 deg, true_az: 1 deg, true_el: 5 deg))", "7 terms need at least 4 stars"],
  ['fit_mount(table(az: [1, 2] deg, el: 5 deg, true_az: 1 deg, true_el: 5 deg), terms: ["skw"])', "skew"],
  ["refract(10 deg, humidity: 50)", "a fraction"],
  ["locate(arrivals(stations, source), sigma: 0 s)", "above zero"],
])("%s fails with its reason", async (source, message) => {
  expect(await failure(NET + source)).toContain(message);
});

test("a flexure term takes the MMT's run of 2025 from 1.10″ to 0.91″", (context) =>
  run(`let stars = read("${shared(context, "data/pointing/mmt_20250326.csv")}")
  |> select(az: .encoder_az_deg as deg, el: .encoder_el_deg as deg, true_az: .star_az_deg as deg, true_el: .star_el_deg as deg)
let model = fit_mount(stars, terms: ["az_bias", "el_bias", "skew", "non_orthogonality", "roll", "pitch", "droop", "flexure"])
assert fit_mount(stars).rms ~ 1.10 arcsec within 0.005 arcsec
assert model.rms ~ 0.912 arcsec within 0.001 arcsec
assert model.sigma.flexure ~ 0.21 arcsec within 0.005 arcsec`));

test("a mount on a rolling ship is calibrated, with its encoder zero anywhere", () =>
  run(`let truth = { az_bias: 179.9 deg, skew: 1 mrad, roll: 2 deg, droop: -0.1 mrad }
let ship = euler(roll: random(30, sigma: 5 deg, seed: 1), yaw: random(30, low: 0 deg, high: 360 deg, seed: 2)) in ned
let stars = table(az: random(30, low: 0 deg, high: 360 deg, seed: 3), el: random(30, low: 20 deg, high: 80 deg, seed: 4), att: ship)
let sky = pointing(truth, az: stars.az, el: stars.el, att: ship)
let found = fit_mount(stars |> derive(true_az: sky.az, true_el: sky.el)).value
assert [found.az_bias, found.skew, found.roll, found.droop] ~ [179.9 deg, 1 mrad, 2 deg, -0.1 mrad] within 1e-10 rad`));

test("an ideal mount's rates are those of the form aer, and its keyhole is marked", () =>
  run(`${SITE}let t = linspace(-3 s, 3 s, 7)
let track = table(t: t, pos: point(250 m/s * t, 400 m, 6 km) in site, vel: vector(250 m/s, 0, 0) in site)
let axes = slew(track, max_rate: 20 deg/s)
assert axes.az_rate ~ (track -> aer).az_rate within 1e-7 deg/s
assert axes.keyhole == [false, false, true, true, true, false, false]
assert closure(axes, { az: 0 deg, el: 90 deg }).acc ~ -axes.el_acc within 1e-9 deg/s^2`));

test("a measured profile refracts as the flat-Earth law says, high in the sky", () =>
  run(`let air = table(height: [0, 8, 16] km, refractivity: [300, 110, 40] ppm)
assert 80 deg - unrefract(80 deg, profile: air) ~ 300e-6 * tan(10 deg) * 1 rad within 0.02 arcsec`));

test("a star's azimuth and elevation are within 5 mas of ERFA's", async (context) => {
  const code = `import erfa
from math import radians as r, cos, pi
mas = r(1 / 3.6e6)
az, zenith = erfa.atco13(r(279.2), r(38.8), 200 * mas / cos(r(38.8)), 286 * mas, 0.13, -14, *erfa.dtf2d("UTC", 2021, 8, 1, 3, 0, 0),
  -0.14, r(-106), r(32), 1200, 240 * mas, 380 * mas, 0, 0, 0, 0.5)[:2]
result = [az, pi / 2 - zenith]`;
  const { data } = await valueOf(`${SITE}frame sky = gcrs(eop: { dut1: -0.14 s, xp: 240 mas, yp: 380 mas })
let star = { ra: 279.2 deg, dec: 38.8 deg, pm_ra: 200 mas/yr, pm_dec: 286 mas/yr, parallax: 130 mas, radial_velocity: -14 km/s }
let seen = apparent_star(star, site, at: utc("2021-08-01T03:00:00"), sky: sky)
[seen.az, seen.el]`);
  expectClose(data, python(context, ["erfa"], code), 0.005 / 206265);
});

test("the Sun is seen 20.5″ behind where it is, and a geostationary point shows the Earth's spin", () =>
  run(`${SITE}let track = sun(utc("2025-04-04T18:00:00")) -> site
assert separation(apparent(track).pos, track.pos) ~ 20.5 arcsec within 0.35 arcsec
assert geometric(apparent(track)).pos ~ track.pos within 1 mm
let still = { pos: point(42164 km, 0 m, 0 m) in ecef, vel: [0, 0, 0] m/s in ecef }
assert apparent(still).pos.y ~ -7.292115e-5 rad/s * (42164 km)^2 / c within 1 mm`));

test("a fit far worse than its sigma allows is noticed", async () => {
  const { notices } = await run(`frame net
    let stations = point([0, 0, -10, 10, 5] km, [0, 10, -10, -10, 3] km, 0 m) in net
    locate(arrivals(stations, point(3 km, 2 km, 4 km) in net), dims: 2, sigma: 10 ns)`);
  expect(notices).toEqual([expect.stringContaining("over 5 sigma")]);
});
