import { describe, expect, test } from "vitest";
import { CONSTELLATION, ONE_SATELLITE } from "../../../dsl/library/gnss/examples.ts";
import { failure, rejection, run, valueOf } from "../../support/language.ts";

describe("satellite", () => {
  test("a circular orbit has its radius and Kepler's speed among the stars", () =>
    run(`${ONE_SATELLITE}
      let state = satellite(sets |> derive(e: 0), "G05", t + 1 h)
      frame stars = inertial(epoch: t)
      assert norm(state.pos - (point(0 m, 0 m, 0 m) in ecef)) ~ 5153.6^2 * 1 m within 1 um
      assert norm((state -> stars).vel) ~ sqrt(3.986005e14) / 5153.6 * 1 m/s within 0.1 mm/s`));

  test("a stale, unhealthy or unknown satellite is an error that says why", async () => {
    const asked = (call: string) => failure(`${ONE_SATELLITE}\n${call}`);
    expect(await asked('satellite(sets, "G05", t + 5 h)')).toMatch(/no ephemeris of G05 is valid at .* holds from/);
    expect(await asked('satellite(sets |> derive(health: 1), "G05", t)')).toMatch(/G05 is flagged unhealthy/);
    expect(await asked('satellite(sets, "G06", t)')).toMatch(/there is no ephemeris of G06/);
    expect(await asked('satellite(sets, "5", t)')).toMatch(/"5" is not the name of a satellite/);
    expect(await asked('satellite(sets |> select(.sat, .toe), "G05", t)')).toMatch(/it lacks sqrt_a/);
  });

  test("in a series, such rows are missing, with their reason and one notice", async () => {
    const { shown, notices } = await run(`${ONE_SATELLITE}\nsatellite(sets, ["G05", "G06"], t)`);
    expect(shown[0].fields.get("status").data).toEqual(["ok", "no ephemeris"]);
    expect(shown[0].fields.get("pos").data[3]).toBeNaN();
    expect(notices).toEqual([expect.stringMatching(/1 of 2 rows are missing/)]);
  });

  test("plain seconds, a bare angle and a wrong unit are refused before running", async () => {
    expect(await rejection(`${ONE_SATELLITE}\nsatellite(sets, "G05", 7200 s)`)).toMatch(/instant/);
    expect(await rejection(`${ONE_SATELLITE}\nsatellite(sets |> derive(i0: 0.96), "G05", t)`)).toMatch(/i0/);
    expect(await rejection('single_point(read("a.rnx"), read("b.rnx"), mask: 15)')).toMatch(/angle/);
    expect(await rejection('broadcast("a.rnx")')).toMatch(/read the file first/);
  });
});

describe("single_point", () => {
  const simulated = `${CONSTELLATION}\nlet obs = simulate_observations({ t: t, pos: site }, sets)\n`;

  test("its result is a trajectory that chains carry, with its covariance", () =>
    run(`${simulated}
      frame here = enu(site)
      let fix = first(single_point(obs, sets) -> here)
      assert fix.pos ~ point(0 m, 0 m, 0 m) in here within 1 mm
      assert norm(fix.vel) < 5 mm/s
      assert fix.pos.sigma.up > fix.pos.sigma.east`));

  test("fuse takes it as it is, unsolved epochs included", () =>
    run(`${CONSTELLATION}
      let start = { pos: site, vel: [0, 0, 0] m/s in ned, att: euler(yaw: 0 deg) in ned }
      let truth = table(t: range(t, t + 60 s, 0.1 s), pos: site, vel: start.vel, att: start.att)
      let obs = simulate_observations(table(t: range(t + 1 s, t + 59 s, 1 s), pos: site), sets, sigma: 0.5 m)
      let fix = single_point(obs |> where(.t != t + 30 s or .sat == "G01"), sets)
      assert count(fix |> where(.status != "ok")) == 1
      let nav = fuse(simulate_imu(truth, errors: "industrial"), fix, start, errors: "industrial")
      assert norm(last(nav).pos - site) < rms(norm(fix.pos - site)) / 2`));

  test("it agrees with visibility on the geometry", () =>
    run(`${simulated}
      let fix = single_point(obs, sets)
      let plan = visibility(sets, site, t)
      assert fix.used == plan.visible
      assert fix.gdop ~ plan.gdop within 1e-3`));

  test("an unknown system is named, with the known ones", async () => {
    expect(await failure(`${simulated}single_point(obs, sets, systems: ["GPS"])`)).toMatch(/"G" \(GPS\)/);
  });

  test("observations, positions, satellites and visibility each have their pictures", async () => {
    const titles = async (value: string) =>
      (await valueOf(`${simulated}plot(${value})`)).payload.panels.map((panel) => panel.title).join("; ");
    expect(await titles("obs")).toBe("Signal strength; In view");
    expect(await titles("single_point(obs, sets)")).toMatch(/^Position about the mean;.*Dilution of precision$/);
    expect(await titles("single_point(obs, sets).satellites")).toMatch(/^Sky;.*Residuals by elevation$/);
    expect(await titles("visibility(sets, site, t)")).toBe("Satellites visible; Dilution of precision");
  });
});

test("sets written by hand are held to the rules, and to nothing that they leave out", async () => {
  const sky = (e: number) => `${ONE_SATELLITE}\nlet sky = broadcast({ ephemerides: sets |> derive(e: ${e}) })\n`;
  await run(`${sky(0.02)}assert count(audit(sky)) == 0`);
  await run(`${sky(0.04)}assert audit(sky).field == "e" and count(audit(sky)) == 1`);
  expect(await failure(`${sky(0.04)}satellite(sky, "G05", t)`)).toMatch(/cannot be used: e must be 0 to 0.03/);
});

describe("broadcast Earth orientation", () => {
  const frames = (eop: string) =>
    `let t = gps(week: 2300, tow: 0 s)
    let none = table(t: [t + 2 day], dut1: 0 s, xp: 0 arcsec, yp: 0 arcsec, dut1_rate: 0, xp_rate: 0 mas/day, yp_rate: 0 mas/day)
    frame plain = gcrs(eop: none)
    frame space = gcrs(eop: none |> derive(${eop}))
    fn moved(x, y, z) = {
      let p = point(x, y, z) in ecef at t -> space
      point(p.x, p.y, p.z) in plain at t -> ecef
    }\n`;

  test("UT1 turns the Earth about its pole", () =>
    run(`${frames("dut1: 0.1 s")}assert moved(1000 km, 0 m, 0 m).y ~ 7.292115 m within 1 um`));

  test("the pole lies at xp towards Greenwich and yp towards 90° west", () =>
    run(`${frames("xp: 1 urad, yp: 2 urad")}
      assert moved(1 m, -2 m, 1000 km) ~ point(0 m, 0 m, 1000 km) in ecef within 0.01 mm`));

  test("no tidal terms are added to it", () =>
    run(`${frames("dut1: 0.1 s")}
      frame bare = gcrs(eop: { dut1: 0.1 s, xp: 0 arcsec, yp: 0 arcsec })
      let p = point(26000 km, 0 m, 0 m) in ecef at t
      assert (p -> space).x ~ (p -> bare).x within 1 um`));
});

describe("packed messages", () => {
  const clock = "top: 0 s, toc: 5400 s, ura_ned0: 0, ura_ned1: 0, ura_ned2: 0, af0: 0 s, af1: 0, af2: 0 s/s^2";

  test("audit lists the satellite, time, field, value and rule of a value out of range", async () => {
    const utc =
      "a0: 0 s, a1: 0, a2: 0 s/s^2, leap_seconds: 18 s, tot: 16 s, week_ot: 2300, week_lsf: 1929, leap_seconds_future: 18 s";
    await run(`
      let found = first(audit(unpack(pack({ prn: 5, type: 33, tow: 60 s, clock: { ${clock} }, utc: { ${utc}, day_lsf: 9 } }, cnav), cnav)))
      assert found.sat == "G05" and found.t == gps(week: 2300, tow: 60 s)
      assert found.field == "day_lsf" and found.value == 9 and found.rule == "day_lsf must be 1 to 7"`);
  });

  test("almanacs and differential corrections come through from their bits", () =>
    run(`
      let midi = {
        week_a: 2300, toa: 249856 s, prn_a: 9, l1_bad: false, l2_bad: false, l5_bad: true, e: 0, delta_i: 0 deg,
        omega_dot: 0 rad/s, sqrt_a: 5153.5 sqrt(m), omega0: 0 deg, omega: 0 deg, m0: 0 deg, af0: 0.5 ms, af1: 0,
      }
      let pair = {
        top_d: 0 s, tod: 5400 s, for_lnav: true, clocks: { prn_d: 7, delta_af0: 2^-30 * 1 s, delta_af1: 0, udra: 0 },
        orbits: {
          prn_d: 7, delta_alpha: 0, delta_beta: 0, delta_gamma: 0 deg, delta_i: 0 deg, delta_omega0: 0 deg,
          delta_a: 0.5 m, udra_rate: 0,
        },
      }
      let log = unpack(pack([
        { prn: 5, tow: 60 s, type: 37, clock: { ${clock} }, midi_almanac: midi },
        { prn: 5, tow: 66 s, type: 34, clock: { ${clock} }, corrections: pair },
      ], cnav), cnav)
      ${ONE_SATELLITE}
      let given = { ephemerides: sets |> derive(sat: "G07") }
      let sky = broadcast(log, given, near: t, differential: true)
      let almanac = first(sky.almanac)
      assert almanac.sat == "G09" and almanac.health == 1 and almanac.toe == gps(week: 2300, tow: 249856 s)
      assert almanac.af0 ~ 0.5 ms within 1 us
      assert sky.ephemerides.corrected
      assert sky.ephemerides.sqrt_a^2 - sets.sqrt_a^2 ~ 0.5 m within 1 um`));

  test("MACM needs a date, and its rate becomes a Doppler of the opposite sign", async () => {
    const log =
      `let rows = table(signal: ["beidou_b1i_d1"], tow: 1000 s, sid: 7, cn0: 44, phase: 0.25, pseudorange: 21000 km, rate: 5 Hz, lock: 9 s)
      let log = unpack(pack(rows, macm), macm)\n`;
    expect(await failure(`${log}observations(log)`)).toMatch(/only the time of week[^]*near:/);
    await run(`${log}
      let row = first(observations(log, near: gps(week: 2299, tow: 500000 s)))
      assert row.t == gps(week: 2300, tow: 1014 s) and row.sat == "C07" and row.signal == "2I"
      assert row.doppler ~ -5 Hz within 1e-9 Hz`);
  });
});

test("the ionosphere is taken out of BeiDou's B1I at its own frequency", () =>
  run(`${CONSTELLATION.replaceAll('"G0', '"C1')}
    assert single_point(simulate_observations({ t: t, pos: site }, sets), sets).pos ~ site within 2 mm`));
