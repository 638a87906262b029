import { expect, test } from "vitest";
import { failure, rejection, run, valueOf } from "../../support/language.ts";
import { shared } from "../../support/outside.ts";

const LOW = `let epoch = utc("2025-03-01")
let low = elements(a: 6900 km, e: 0.01, i: 52 deg, raan: 30 deg, argp: 40 deg, mean_anomaly: 10 deg, t: epoch, in: eci)
let state = low -> eci
frame site = enu(geodetic(48 deg, 11 deg, 500 m))
`;

test("Curtis's worked example gives its published elements", () =>
  run(`frame i
let found = { pos: point(-6045 km, -3490 km, 2500 km) in i, vel: [-3.457, 6.618, 2.533] km/s in i } -> elements(gm: 398600 km^3/s^2)
assert [found.i, found.raan, found.argp, found.true_anomaly] ~ [153.2, 255.3, 20.07, 28.45] deg within 0.06 deg
assert [found.a, found.periapsis, found.apoapsis] ~ [8788, 7284, 10292] km within 1 km
assert found.period ~ 2.278 h within 0.001 h`));

test("every conic goes to its state and back, as one table", () =>
  run(
    `let given = elements(periapsis: 7000 km, e: [0, 0.5, 1, 3], i: [0, 20, 180, 90] deg, true_anomaly: 50 deg, in: eci)
let states = given -> eci
assert (states -> elements).periapsis ~ 7000 km within 1 um
assert (states -> elements -> eci).vel ~ states.vel within 1 nm/s
assert is_missing(given.period) == [false, false, true, true]
assert norm(propagate(states |> derive(t: given.time_from_periapsis), at: 0 s).pos - (point(0 m, 0 m, 0 m) in eci)) ~ 7000 km within 1 um`,
  ));

test("elements that are edited, or have their own GM, keep their meaning", () =>
  run(`frame i
let lunar = elements(a: [2000, 3000] km, in: i, gm: 4902.8 km^3/s^2)
assert (lunar |> derive(a: .a * 4)).period ~ lunar.period * 8 within 1 us
assert propagate(lunar, at: lunar.period).pos ~ (lunar -> i).pos within 1 um
assert is_missing(lunar.raan_rate)`));

test("a flight is the same whichever frame it starts in", () =>
  run(`${LOW}let later = propagate(state, at: 20 min, gravity: 4, drag: 0.01 m^2/kg)
assert (propagate(state -> ecliptic, at: 20 min, gravity: 4, drag: 0.01 m^2/kg) -> eci).pos ~ later.pos within 0.1 mm
assert (propagate(state -> site, at: 20 min, gravity: 4, drag: 0.01 m^2/kg) -> eci).pos ~ later.pos within 0.1 m
assert (propagate(state -> ecef, at: 20 min) -> eci).pos ~ propagate(state, at: 20 min).pos within 0.1 m`));

test("supplied harmonics, plain or normalised, equal the built-in zonal term", () =>
  run(`${LOW}let j2 = table(n: [2], m: 0, c: -1.08262668355e-3, s: 0)
let want = propagate(state, at: 30 min, gravity: 2).pos
assert propagate(state, at: 30 min, gravity: j2, normalized: false).pos ~ want within 1 um
assert propagate(state, at: 30 min, gravity: j2 |> derive(c: .c / sqrt(5))).pos ~ want within 1 um
assert geopotential(point(0 m, 0 m, 6378137 m) in ecef, gravity: 2).potential ~ 3.986004418e14 m^3/s^2 / 6378137 m * (1 - 1.08262668355e-3) within 1e-6 m^2/s^2`));

test("the transition matrix predicts a neighbouring orbit, for each model", async () => {
  for (const model of ['model: "kepler"', 'model: "j2"', "drag: 0.05 m^2/kg"]) {
    await run(`${LOW}let kick = [1, -2, 3] mm/s in eci
let base = propagate(state, at: 1 h, transition: true, ${model})
let near = propagate({ t: epoch, pos: state.pos, vel: state.vel + kick }, at: 1 h, ${model})
assert near.pos - base.pos ~ base.transition.pos.vel * kick within 0.2 mm`);
  }
});

test("a file of two-line sets is recognised, and a decayed satellite spoils only its own rows", async (context) => {
  const { notices } = await run(`let sets = read("${shared(context, "data/orbit/SGP4-VER.TLE")}")
assert first(sets).epoch ~ utc("2000-06-27T18:50:19.733568") within 1 us
let all_later = propagate(sets, at: 360 min)
assert first(all_later).pos ~ point(-7154.03120202 km, -3783.17682504 km, -3536.19412294 km) in teme within 0.1 mm
let falling = propagate(sets |> where(.number == "28872"), at: [0, 50, 55] min)
assert is_missing(falling.pos) == [false, false, true]
assert last(falling).problem == "the satellite has decayed"`);
  expect(notices.at(-1)).toBe("1 of 3 rows have no state; see .problem (row 2: the satellite has decayed)");
});

test("a body that meets the ground has no later state, and its launch is found by looking back", () =>
  run(`${LOW}let lob = { t: 0 s, pos: point(0 m, 0 m, 0 m) in site, vel: [300, 0, 400] m/s in site }
let path = propagate(lob, at: [40, 200] s, model: "numerical")
assert is_missing(path.pos) == [false, true]
let landing = impact(lob, height: 500 m, model: "numerical")
assert landing.t ~ 2 * 400 m/s / 9.8 m/s^2 within 0.6 s
assert landing.pos.h ~ 500 m within 1 mm
assert impact(first(path), height: 500 m, limit: -1 h, model: "numerical").pos ~ (lob.pos -> ecef) within 1 mm
assert contains(impact(state).problem, "does not come down")`));

test("passes rise and set on the mask, and none is missed", () =>
  run(`${LOW}let found = passes(low, site, to: 1 day, mask: 10 deg, model: "j2")
fn el(t) = (propagate(low, at: t, model: "j2") -> site).pos.el
assert el(found.rise) ~ 10 deg within 0.001 deg
assert el(found.set) ~ 10 deg within 0.001 deg
assert el(found.peak) ~ found.max_el within 0.001 deg
let seen = table(el: el(epoch + linspace(0 s, 1 day, 8641))) |> where(.el > 10 deg)
assert count(seen) * 10 s ~ sum(found.duration) within 30 s
assert count(passes(low, geodetic(-89 deg, 0 deg, 0 m), to: 1 day)) == 0`));

test("the Moon is in the Earth's umbra in the eclipse of 14 March 2025, and not the day before", () =>
  run(`assert sunlight(moon(utc("2025-03-14T06:59:00"))) == 0
assert sunlight(moon(utc("2025-03-13T06:59:00"))) == 1`));

test("a point on the Moon moves as its positions do", () =>
  run(`frame lunar = selenographic()
let crater = table(t: utc("2025-01-01") + linspace(0 min, 40 min, 5), pos: spherical(20 deg, 10 deg, 1737 km) in lunar, vel: vector(0 m/s, 0, 0) in lunar) -> eci
assert derivative(crater.pos, crater.t) ~ crater.vel within 1 mm/s`));

test("canonical units, and the handbook's unit factors", () =>
  run(`assert canonical_units(6378145 m, gm: 398601 km^3/s^2).time ~ 806.812076850 s within 2e-9 s
assert 1 nmi ~ 6076.115485564304 ft within 1e-11 ft
assert 1 kn ~ 1.687809857101196 ft/s within 2e-15 ft/s
assert 1 slug ~ 32.17404855643045 lb within 4e-14 lb`));

test("an orbit is drawn on the world, or in its plane if nothing ties it to the Earth", async () => {
  expect((await valueOf(`${LOW}plot(propagate(low, at: [0, 1] min))`)).payload.panels[0].kind).toBe("map");
  expect(
    (await valueOf("frame i\nplot(propagate(elements(a: 7000 km, in: i), at: [0, 1] min))")).payload.panels[0].equal,
  ).toBe(true);
});

test.each([
  ["state -> ecef -> elements", "does not turn"],
  ["propagate({ pos: state.pos, vel: [1, 0, 0] km/s in teme }, at: 1 s)", "as the position is"],
  ['propagate({ t: 0 s, pos: state.pos, vel: state.vel }, at: 1 h, model: "j2")', "needs an instant"],
  ["propagate({ t: 0 s, pos: state.pos, vel: state.vel }, at: epoch)", "needs an instant"],
  ['propagate(state, at: 1 h, model: "kepler", drag: 0.01 m^2/kg)', "does not use `drag`"],
  ['propagate(state, at: 1 h, model: "sgp4")', "needs a two-line set"],
  ['propagate(tle("", ""), at: 1 h, model: "kepler")', "suits no other model"],
  ["elements(a: 7000 km, i: 98, in: eci)", "an angle"],
  ["passes(low, eci, to: 1 day)", "fixed at one"],
])("%s is refused before running", async (source, message) => {
  expect(await rejection(LOW + source)).toContain(message);
});

test.each([
  ["elements(a: 7000 km, e: 1.5, in: eci)", "negative for e > 1"],
  ["elements(periapsis: 7000 km, e: 2, true_anomaly: 150 deg, in: eci)", "asymptote"],
  ['tle("1 99999U 25001A 25060.50000000 .00010000 00000-0 18000-3 0 9995", "2")', "keep every space"],
  ["propagate(state, at: 1 s, gravity: table(n: [2], m: 3, c: 0, s: 0))", "no harmonic of degree 2 and order 3"],
])("%s fails with its reason", async (source, message) => {
  expect(await failure(LOW + source)).toContain(message);
});

test("a flight can start from a velocity on bare level axes", async () => {
  await run(`let start = { t: 0 s, pos: geodetic(-30 deg, 140 deg, 60 km), vel: [1.5, 0.2, -1.2] km/s in ned }
    assert propagate(start, at: 100 s).pos ~ propagate(start -> ecef, at: 100 s).pos within 1 um
    assert impact(start).pos ~ impact(start -> ecef).pos within 1 mm`);
});

const WITH_SET = `let set = tle(
  "1 99999U 25001A   25060.50000000  .00010000  00000-0  18000-3 0  9994",
  "2 99999  51.6400 100.0000 0005000  90.0000 270.0000 15.50000000    19")\n`;

test("a two-line set used far from its epoch is noticed", async () => {
  const noticed = async (call: string) => (await run(WITH_SET + call)).notices.join().includes("from its epoch");
  expect(await noticed("propagate(set, at: -29 day)")).toBe(false);
  expect(await noticed("propagate(set, at: -31 day)")).toBe(true);
  expect(await noticed("passes(set, geodetic(0 deg, 0 deg, 0 m), from: 40 day, to: 40.1 day)")).toBe(true);
});

test("SGP4's states reach the Earth through the Earth orientation data of their frame", async () => {
  await run(`${WITH_SET}frame dated = teme(eop: { dut1: 0.5 s })
    let turn = (propagate(set, at: 1 h) -> geodetic).lon - (propagate(set, at: 1 h, in: dated) -> geodetic).lon
    assert turn ~ 0.5 s * 15.041067 arcsec/s within 1e-4 arcsec`);
  expect(await rejection(`${WITH_SET}propagate(set, at: 1 h, in: eci)`)).toContain("teme(…)");
  expect(await rejection("propagate(elements(a: 7000 km, in: eci), at: 1 h, in: teme)")).toContain("two-line set");
});

test("J₂'s rates are refused for elements on the ecliptic", async () => {
  expect(await rejection("elements(a: 7000 km, in: ecliptic).raan_rate")).toContain("-> eci -> elements");
});

test("a height given for an orbit's radius is noticed", async () => {
  expect((await run("elements(a: 500 km, in: eci)")).notices).toEqual([expect.stringContaining("inside the Earth")]);
  expect((await run("elements(a: 4000 km, e: 0.8, in: eci)")).notices).toEqual([]);
});

test("resampling an orbit on straight lines says how far they cut its curve, and what to use instead", async () => {
  const { notices } = await run(`let start = elements(a: 7000 km, in: eci)
    let path = propagate(start, at: [0, 60] s)
    let middle = propagate(start, at: 30 s).pos
    assert norm(resample(path, at: 30 s).pos - middle) ~ 3660 m within 5 m
    assert interpolate(path.pos, path.t, at: 30 s, slope: path.vel) ~ middle within 0.5 m
    resample(path, at: 60 s)`);
  expect(notices).toEqual([expect.stringContaining("about 3700 m")]);
});
