import { describe, expect, test } from "vitest";
import * as gnss from "../../../stdlib/gnss/mod.ts";
import { at, cnavClock, cnavSet, distance, gather, listening, lnavSet, message, W, WEEK } from "../../support/gnss.ts";

const instant = (tow: number, week = W) => gnss.fromGpsSeconds(at(tow, week));
const page = (sv_id: number, fields = {}, packets = [], sat = "G05") =>
  message("lnav", 24, { subframe: 4, data_id: 1, sv_id, ...fields }, packets, sat);
const civil = (type: number, fields, packets = [], tow = 24) =>
  message("cnav", tow, { type, ...type >= 30 && cnavClock(5400, 0), ...fields }, packets);
const position = (set, t: number) => {
  const { x, y, z } = gnss.stateFromSet(set, t - set.toe);
  return [x, y, z];
};

const NO_LEAP = { leap_seconds: 18, leap_seconds_future: 18, week_lsf: 1929, day_lsf: 7 };
const UTC = { a0: 0, a1: 0, a2: 0, tot: 252000, week_ot: W, ...NO_LEAP };
const EOP = { teop: 252000, xp: 1e-6, xp_rate: 1e-13, yp: 2e-6, yp_rate: 0, dut1: 0.05, dut1_rate: 1e-8 };

describe("almanacs and summary pages", () => {
  const elements = { e: 0.01, toa: 249856, delta_i: 0.02, omega_dot: -8e-9, health: 0, sqrt_a: 5153.6 };
  const almanac = { ...elements, omega0: 1, omega: 2, m0: 3, af0: 0, af1: 0 };

  test("an almanac's epoch lies days ahead, and its inclination counts from 54°", () => {
    expect(gather(page(7, almanac)).almanac).toMatchObject([{ sat: "G07", toe: at(249856), i0: 0.3 * Math.PI + 0.02 }]);
  });

  test("the dummy satellite has no almanac and breaks no rule", () => {
    expect(gather(page(0, { ...almanac, sqrt_a: 0 }))).toMatchObject({ almanac: [], findings: [] });
  });

  test("an almanac epoch over 602112 s is invalid", () => {
    expect(gather(page(7, { ...almanac, toa: 148 * 4096 })).findings).toMatchObject([{ field: "toa" }]);
  });

  test("senders above PRN 32 describe PRN 33 to 63", () => {
    expect(gather(page(7, almanac, [], "G40")).almanac[0].sat).toBe("G39");
  });

  test("a reserved configuration code is unknown, not invalid", () => {
    const sky = gather(page(63, {}, [4, 0, 5, 2].map((code) => ({ anti_spoof: 1, code }))));
    expect(sky.status.map((row) => row.block)).toEqual(["III", "unknown", "unknown", "IIR-M"]);
    expect(sky.findings).toEqual([]);
  });

  test("a correction table skips its sender and absent values, and counts only in the clear", () => {
    const entries = [0.3, NaN, 0.9, 1.2, -9.3].map((erd) => ({ erd }));
    const table = (availability: number) => gather(page(52, { availability }, entries)).nmct;
    expect(table(0).map((row) => [row.sat, row.deviation])).toEqual([["G01", 0.3], ["G03", 0.9], ["G04", 1.2], [
      "G06",
      -9.3,
    ]]);
    expect([1, 2, 3].flatMap(table)).toEqual([]);
  });

  test("a reduced almanac is a circle, and its filler is passed over", () => {
    const packets = [0, 9].map((prn_a) => ({ prn_a, delta_a: 512, omega0: 1, phi0: 2, health: 1 }));
    const { almanac } = gather(civil(12, { week_a: W, toa: 249856 }, packets));
    expect(almanac).toMatchObject([{ sat: "G09", message: "reduced", healthy: true }]);
    expect(Math.hypot(...position(almanac[0], at(200000)))).toBeCloseTo(26_560_222, 5);
  });

  test("a time offset to a reserved or absent system is unusable, not invalid", () => {
    const offsets = [0, 1, 2, 3, 7].map((gnss_id) =>
      civil(35, { gnss_id, tggto: 16, week_ggto: W, a0: 1e-9, a1: 1e-15, a2: 0 })
    );
    const sky = gather(offsets);
    expect([sky.offsets.map((row) => row.scales), sky.findings]).toEqual([["GPGA", "GPGL"], []]);
    expect(gnss.timeOffsetAt(sky.offsets[0], instant(16, W + 1))).toBeCloseTo(1e-9 + 604800e-15, 18);
  });
});

describe("differential corrections", () => {
  const none = { delta_alpha: 0, delta_beta: 0, delta_gamma: 0, delta_i: 0, delta_omega0: 0, delta_a: 0 };
  const pair = (orbit = {}, epochs = {}, for_lnav = 0) => [
    civil(13, { top_d: 0, tod: 5400, ...epochs }, [{
      for_lnav,
      prn_d: 5,
      delta_af0: 2e-9,
      delta_af1: 1e-14,
      udra: -5,
    }]),
    civil(14, { top_d: 0, tod: 5400, ...epochs }, [{ for_lnav, prn_d: 5, ...none, ...orbit }, { prn_d: 255, ...none }]),
  ];
  const corrected = (...messages) => {
    const sky = gather(...messages);
    return [sky.ephemerides[0], gnss.applyCorrections(sky.ephemerides, sky.corrections)[0]];
  };

  test("the corrections move the eccentricity vector, the mean argument of latitude and the plane", () => {
    const deltas = { delta_alpha: -0.02, delta_beta: 1e-7, delta_gamma: 2e-7, delta_i: 3e-7, delta_omega0: 4e-7 };
    const [old, set] = corrected(cnavSet(6, 5400, 0), pair(deltas));
    expect(set.e * Math.cos(set.omega)).toBeCloseTo(old.e * Math.cos(old.omega) - 0.02, 15);
    expect(set.e * Math.sin(set.omega)).toBeCloseTo(old.e * Math.sin(old.omega) + 1e-7, 15);
    expect(set.m0 + set.omega).toBeCloseTo(old.m0 + old.omega + 2e-7, 14);
    expect([set.i0, set.omega0]).toEqual([old.i0 + 3e-7, old.omega0 + 4e-7]);
  });

  test("a change of axis is purely radial at the correction's own epoch, across a week's end too", () => {
    const [old, set] = corrected(cnavSet(6, 5400, 0, { e: 0 }), pair({ delta_a: 2 }, { tod: WEEK - 1800 }));
    expect(distance(position(old, at(-1800)), position(set, at(-1800)))).toBeCloseTo(2, 4);
    expect(distance(position(old, at(5400)), position(set, at(5400)))).toBeGreaterThan(3.5);
  });

  test("the clock correction adds to the polynomial about toc", () => {
    const [old, set] = corrected(cnavSet(6, 5400, 0), pair());
    expect(set).toMatchObject({ af0: old.af0 + 2e-9, af1: old.af1 + 1e-14, toc: old.toc, corrected: true });
  });

  test("a clock correction is not used without its ephemeris correction", () => {
    expect(gather(cnavSet(6, 5400, 0), pair()[0]).corrections).toEqual([]);
  });

  test("a correction older than the set's prediction is not applied, across a week's end too", () => {
    expect(corrected(cnavSet(6, 5400, 0), pair({}, { top_d: WEEK - 300 }))[1].corrected).toBe(false);
    const lastWeek = cnavSet(6, 5400, WEEK - 300, { week_op: (W - 1) % 256 });
    expect(corrected(lastWeek, pair({}, { top_d: 0 }))[1].corrected).toBe(true);
  });

  test("a correction goes only to the message that it names", () => {
    expect(corrected(lnavSet(6, 7200, 1), pair())[1].corrected).toBe(false);
    expect(corrected(lnavSet(6, 7200, 1), pair({}, {}, 1))[1].corrected).toBe(true);
  });
});

describe("accuracy and integrity", () => {
  const [set] = gather(cnavSet(595006, 595800, 562500)).ephemerides;

  test("the bound grows from top, and its orbit part falls with elevation", () => {
    expect(gnss.clockAccuracyBound(set, at(596000))).toBeCloseTo(1.2 + 33500 / 2 ** 17, 12);
    expect(gnss.assuredAccuracy(set, at(596000), Math.PI / 6)).toBeCloseTo(1.63114, 5);
    expect(gnss.assuredAccuracy(set, at(596000), Math.PI / 2)).toBeCloseTo(1.45558, 5);
  });

  test("the second-order term starts 93600 s after top, counted across the week's end", () => {
    expect(gnss.clockAccuracyBound(set, at(562500 + 93600))).toBeCloseTo(1.2 + 93600 / 2 ** 17, 12);
    expect(gnss.clockAccuracyBound(set, at(562500 + 193600))).toBeCloseTo(1.2 + 193600 / 2 ** 17 + 1e10 / 2 ** 35, 12);
  });

  test("CNAV-2 takes the week of top from its own subframe 2", () => {
    const [a, b, c] = cnavSet(6, 5400, 590400, { week_op: (W - 2) % 256 }).map((part) => part.fields);
    const { toc: _, type: __, ...fields } = { ...c, ...b, ...a };
    expect(gather(message("cnav2", 18, fields)).ephemerides).toMatchObject([{ top: at(590400, W - 2), toc: at(5400) }]);
  });

  test("indices stand for upper bounds, and the two extremes for none", () => {
    expect([-16, -15, -7, 0, 6, 14, 15].map(gnss.uraBound)).toEqual([Infinity, 0.01, 0.21, 2.4, 24, 6144, Infinity]);
    expect([0, 1, 2, 3, 5, 6, 14].map(gnss.uraNominal)).toEqual([2, 2.8, 4, 5.7, 11.3, 16, 4096]);
  });

  test("the integrity flag sets the multiplier, and an alert voids the bound", () => {
    const bound = (changes) => gnss.rangeErrorBound(gather(lnavSet(6, 7200, 1, changes)).ephemerides[0], at(100));
    expect([{}, { integrity: 1 }, { alert: 1 }, { health: 1 }, { ura: 15 }].map(bound))
      .toEqual([4.42 * 2.4, 5.73 * 2.4, Infinity, Infinity, Infinity]);
  });
});

describe("UTC and UT1", () => {
  test("Earth orientation needs UTC parameters of the same epoch and upload", () => {
    const monitor = listening();
    expect(gnss.gatherMessages([civil(32, EOP)], { near: at(0) }, monitor).eop).toEqual([]);
    expect(monitor.notices.join()).toMatch(/without its UTC parameters/);
    expect(gather(civil(32, EOP), civil(33, { ...UTC, top: 300, toc: 5100 })).eop).toEqual([]);
    expect(gather(civil(32, EOP), civil(33, { ...UTC, tot: 16 }))).toMatchObject({
      eop: [],
      findings: [{ field: "teop" }],
    });
    expect(gather(civil(32, EOP), civil(33, UTC)).eop).toMatchObject([{ t: at(252000), convention: "ut1-utc" }]);
  });

  test("the time from the epoch is not wrapped at half a week, and rates apply per second", () => {
    const [eop] = gather(civil(33, UTC), civil(32, EOP)).eop, found = gnss.orientationAt(eop, instant(252000 + 400000));
    expect(found.ut1_gps).toBeCloseTo(0.05 - 18 + 4e-3, 12);
    expect(found.xp).toBeCloseTo(1e-6 + 4e-8, 18);
  });

  test("UT1 counts from UTC with its polynomial", () => {
    const [eop] = gather(civil(33, { ...UTC, a0: 1e-8, a1: 1e-13 }), civil(32, EOP)).eop;
    expect(gnss.orientationAt(eop, instant(262000)).ut1).toBeCloseTo(2800 - 18 - 1e-8 - 1e-9 + 0.05 + 1e-4, 11);
  });

  const upload = (tow: number, tot: number, leap_seconds: number, dut1: number) => [
    civil(33, { ...UTC, tot, week_ot: 1930, leap_seconds }, [], tow),
    civil(32, { ...EOP, teop: tot, dut1, dut1_rate: 0 }, [], tow + 6),
  ];

  test("UTC shows 23:59:60 at a leap second, and takes the new count after it", () => {
    const [utc] = gather(upload(600000, 147456, 17, -0.4)).utc;
    const times = [-30000, 16, 17, 18, 30000].map((tow) => gnss.utcTimeOfDay(utc, instant(tow, 1930)));
    expect(times).toEqual([56383, 86399, 86400, 0, 29982]);
  });

  test("UT1 is continuous through a leap second and into the next upload", () => {
    const [before] = gather(upload(600000, 147456, 17, -0.4)).eop, [after] = gather(upload(3600, 233472, 18, 0.6)).eop;
    for (const eop of [before, after]) {
      expect(gnss.orientationAt(eop, instant(20, 1930)).ut1).toBeCloseTo(2.6, 12);
      expect(gnss.orientationAt(eop, instant(16, 1930)).ut1).toBeCloseTo(86398.6, 9);
      expect(eop.dut1).toBeCloseTo(0.6, 12);
    }
  });

  test("the week of a past leap second is not placed in the future", () => {
    const [utc] = gather(page(56, { ...UTC, tot: 249856, week_ot: W % 256, week_lsf: 137 })).utc;
    expect(utc).toMatchObject({ t: at(249856), leap_at: NaN });
  });

  test("a day number outside 1 to 7 spoils the UTC parameters", () => {
    expect(gather(civil(33, { ...UTC, day_lsf: 0 }))).toMatchObject({ utc: [], findings: [{ field: "day_lsf" }] });
  });

  test("the size of the UT1 field tells which revision sent it, unless told", () => {
    const log = (dut1: number) => [civil(33, UTC), civil(32, { ...EOP, dut1 })];
    expect(gather(log(-17.95 / 2)).eop).toMatchObject([{ ut1_gps: -17.95, convention: "ut1-gps" }]);
    expect(gather(log(5))).toMatchObject({ eop: [], findings: [{ field: "dut1", value: 5 }] });
    expect(gnss.gatherMessages(log(0.25), { convention: "ut1-gps" }).eop[0].ut1_gps).toBe(0.5);
  });
});
