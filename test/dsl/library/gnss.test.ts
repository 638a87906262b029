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
  const simulated = `${CONSTELLATION}\nlet obs = simulate_observations(sets, { t: t, pos: site })\n`;

  test("its result is a trajectory that chains carry, with its covariance", () =>
    run(`${simulated}
      frame here = enu(site)
      let fix = first(single_point(obs, sets) -> here)
      assert fix.pos ~ point(0 m, 0 m, 0 m) in here within 1 mm
      assert norm(fix.vel) < 5 mm/s
      assert fix.pos.sigma.up > fix.pos.sigma.east`));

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
