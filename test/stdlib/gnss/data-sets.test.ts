import { describe, expect, test } from "vitest";
import { beginsPropagation, type Ephemeris, gatherMessages, groupDelay, SetIndex } from "../../../stdlib/gnss/mod.ts";
import { at, cnavClock, cnavSet, gather, HOUR, listening, lnavSet, message, W, WEEK } from "../../support/gnss.ts";

const fieldsOf = (sky) => sky.findings.map((finding) => finding.field);
const choose = (sky, t: number) => new SetIndex(sky.ephemerides).choose("G05", t) as Ephemeris;

describe("valid ranges and reserved values", () => {
  test.for(
    [
      ["e", 257_698_037 * 2 ** -33, 257_698_038 * 2 ** -33],
      ["sqrt_a", 1_326_448_640 * 2 ** -19, 1_326_448_639 * 2 ** -19],
      ["omega_dot", -5_567_926 * 2 ** -43 * Math.PI, -5_567_927 * 2 ** -43 * Math.PI],
      ["omega_dot", 0, 2 ** -43 * Math.PI],
      ["l2_code", 1, 0],
      ["l2_code", 2, 3],
    ] as const,
  )("%s is valid at %d and invalid at %d", ([field, valid, invalid]) => {
    expect(gather(lnavSet(6, 7200, 1, { [field]: valid })).findings).toEqual([]);
    const [finding] = gather(lnavSet(6, 7200, 1, { [field]: invalid })).findings;
    expect(finding).toMatchObject({ sat: "G05", field, value: invalid });
  });

  test("an epoch past the end of the week is invalid", () => {
    expect(fieldsOf(gather(lnavSet(597606, 604784, 1)))).toEqual([]);
    expect(fieldsOf(gather(lnavSet(597606, 604800, 1)))).toEqual(["toc", "toe"]);
    expect(fieldsOf(gather(cnavSet(6, 5400, 604800)))).toEqual(["top", "top"]);
    expect(fieldsOf(gather(message("lnav", 604800, { subframe: 4, data_id: 1, sv_id: 57 })))).toEqual(["tow"]);
  });

  test("subframe IDs 0, 6 and 7, and data IDs but 1, are invalid", () => {
    const subframes = [0, 6, 7].map((subframe) => message("lnav", 6, { subframe }));
    const page = message("lnav", 6, { subframe: 4, data_id: 2, sv_id: 57 });
    expect(fieldsOf(gather(subframes, page))).toEqual(["subframe", "subframe", "subframe", "data_id"]);
  });

  test("ranges hold for PRN 1 to 63 only", () => {
    expect(fieldsOf(gather(lnavSet(6, 7200, 1, { e: 0.075 }, "G63")))).toEqual(["e"]);
    expect(gather(lnavSet(6, 3600, 1, { e: 0.075 }, "J02")).findings).toEqual([]);
  });

  test("a set with an invalid field is listed but never used", () => {
    const sky = gather(lnavSet(6, 7200, 1, { e: 0.04 }));
    expect(sky.ephemerides[0].problem).toBe("e must be 0 to 0.03");
    expect(choose(sky, at(100))).toBe("invalid");
  });

  test("a group delay that is not available stays missing", () => {
    const [set] = gather(cnavSet(6, 5400, 0, { isc_l2c: NaN })).ephemerides;
    expect([groupDelay(set, "1C"), groupDelay(set, "2L")]).toEqual([5e-9, NaN]);
  });
});

describe("consistent data sets", () => {
  test("a set needs all of its parts", () => {
    const monitor = listening();
    expect(gatherMessages(lnavSet(6, 7200, 1).slice(1), { near: at(0) }, monitor).ephemerides).toEqual([]);
    expect(monitor.notices[0]).toMatch(/no ephemeris is complete/);
    expect(gather(cnavSet(6, 5400, 0).slice(0, 2)).ephemerides).toEqual([]);
  });

  test("any of types 30 to 37 gives a CNAV set its clock, and type 30 its group delays", () => {
    const [orbit1, orbit2, delays] = cnavSet(6, 5400, 0),
      clock = message("cnav", 18, { type: 36, ...cnavClock(5400, 0) });
    expect(gather(orbit1, orbit2, clock).ephemerides).toMatchObject([{ af0: 1e-4, tgd: NaN }]);
    expect(gather(orbit1, orbit2, clock, delays).ephemerides).toMatchObject([{
      af0: 1e-4,
      tgd: 4e-9,
      valid_to: at(10800),
    }]);
  });

  test("a core field that changes without a new issue spoils the set", () => {
    const sky = gather(lnavSet(6, 7200, 1), lnavSet(36, 7200, 1, { af0: 2e-4 }), lnavSet(66, 7200, 1, { af0: 2e-4 }));
    expect(sky.findings).toMatchObject([{ field: "af0", value: 2e-4, t: at(36) }]);
    expect(choose(sky, at(100))).toBe("invalid");
    expect(fieldsOf(gather(cnavSet(6, 5400, 0), cnavSet(36, 5400, 0, { m0: 1 })))).toEqual(["m0"]);
  });

  test("the integrity and alert flags are refreshed without a new set", () => {
    const page = message("lnav", 24, { subframe: 4, data_id: 1, sv_id: 57, integrity: 1, alert: 1 });
    const sky = gather(lnavSet(6, 7200, 1), page);
    expect(sky.findings).toEqual([]);
    expect(sky.ephemerides).toMatchObject([{ integrity: true, alert: true, healthy: false }]);
  });

  test("LNAV subframes of different issues are never mixed", () => {
    const old = lnavSet(7176, 7200, 1), next = lnavSet(7206, 14400, 258);
    expect(gather(old[0], old[1], next[2]).ephemerides).toEqual([]);
    expect(gather(old[0], old[1], next[2], next[0], next[1]).ephemerides).toMatchObject([{ iodc: 258, iode: 2 }]);
  });

  test("an LNAV set whose toc is not its toe is inconsistent", () => {
    const sky = gather(lnavSet(6, 7200, 1, { toc: 7184 }));
    expect(sky.findings).toMatchObject([{ field: "toc", rule: "toc must equal toe" }]);
    expect(choose(sky, at(100))).toBe("invalid");
  });

  test("CNAV parts go together only if toe and toc agree, and then top must too", () => {
    const old = cnavSet(7176, 5400, 0), next = cnavSet(7206, 12600, 0);
    expect(gather(old[0], old[1], next[2]).ephemerides).toEqual([]);
    const sky = gather(old[0], old[1], cnavSet(7176, 5400, 300)[2]);
    expect(sky.findings).toMatchObject([{ field: "top", value: 300 }]);
    expect(choose(sky, at(7190))).toBe("invalid");
  });

  test("an IODE that returns within 6 h, or an IODC within 7 days, is reported", () => {
    const first = lnavSet(6, 7200, 1);
    expect(fieldsOf(gather(first, lnavSet(14406, 21600, 257)))).toEqual(["iode"]);
    expect(fieldsOf(gather(first, lnavSet(86406, 93600, 257)))).toEqual([]);
    const sky = gather(first, lnavSet(86406, 93600, 1));
    expect(fieldsOf(sky)).toEqual(["iodc"]);
    expect(choose(sky, at(90000)).toe).toBe(at(93600));
  });

  test("a CNAV toe that a new upload reuses is reported", () => {
    expect(fieldsOf(gather(cnavSet(606, 5400, 0), cnavSet(666, 5400, 600)))).toContain("top");
  });
});

describe("cutovers and fit intervals", () => {
  test("sets change on the hour, unless they begin a new propagation", () => {
    expect(gather(lnavSet(7176, 7200, 1), lnavSet(7206, 14400, 2)).findings).toEqual([]);
    expect(gather(lnavSet(8976, 14400, 1), lnavSet(9006, 14384, 2)).findings).toEqual([]);
    const [finding] = gather(lnavSet(8976, 7200, 1), lnavSet(9006, 14400, 2)).findings;
    expect(finding.rule).toMatch(/multiple of 1 h/);
  });

  test.for([[1, 2, 2, 4], [1, 240, 4, 12], [248, 497, 12, 24]])(
    "in extended operation IODC %i gives way to %i not at %i h but at %i h",
    ([oldIodc, newIodc, wrong, right]) => {
      const change = (hour: number) => {
        const tow = hour * HOUR, extended = { fit_extended: 1 };
        return gather(lnavSet(tow - 24, tow, oldIodc, extended), lnavSet(tow + 6, tow + 3 * HOUR, newIodc, extended));
      };
      expect(change(right).findings).toEqual([]);
      expect(change(wrong).findings[0].rule).toContain(`multiple of ${right} h`);
    },
  );

  test("a toe off its grid, to either side, marks a new propagation", () => {
    const legacy = [7200, 3568].map((toe) => gather(lnavSet(6, toe, 1)));
    const civil = [5400, 5100, 6000].map((toe) => gather(cnavSet(6, toe, 0)));
    const marked = [...legacy, ...civil].map((sky) => beginsPropagation(sky.ephemerides[0]));
    expect(marked).toEqual([false, true, false, true, true]);
  });

  test("a set holds for its fit interval and no longer", () => {
    const legacy = gather(lnavSet(7206, 14400, 1)), civil = gather(cnavSet(7206, 12600, 0));
    expect(legacy.ephemerides).toMatchObject([{ valid_from: at(7200), valid_to: at(21600) }]);
    expect(civil.ephemerides).toMatchObject([{ valid_from: at(7200), valid_to: at(18000) }]);
    expect([choose(legacy, at(7100)), choose(legacy, at(21700))]).toEqual(["stale", "stale"]);
    expect(gather(lnavSet(7206, 14384, 1)).ephemerides[0].valid_to).toBe(at(21600));
  });

  test("a set that is still sent after its fit interval is reported", () => {
    expect(gather(lnavSet(15006, 7200, 1)).findings[0].rule).toMatch(/after its fit interval/);
  });

  test("an upload ends the older set early, even where its toe is nearer", () => {
    const sky = gather(cnavSet(6, 5400, 0), cnavSet(3006, 5100, 2700));
    expect([choose(sky, at(2000)).toe, choose(sky, at(5400)).toe]).toEqual([at(5100), at(5100)]);
    const later = gather(cnavSet(6, 5400, 0), cnavSet(3006, 6000, 2700));
    expect([choose(later, at(2000)).toe, choose(later, at(4000)).toe]).toEqual([at(5400), at(6000)]);
  });

  test("a newer unhealthy set is not passed over for an older healthy one", () => {
    expect(choose(gather(lnavSet(6, 7200, 1), lnavSet(7206, 14400, 2, { health: 63 })), at(12000))).toBe("unhealthy");
  });

  test.for([[1, 6], [239, 6], [240, 8], [255, 14], [496, 14], [503, 26], [1021, 26], [504, 50], [511, 74], [756, 74], [
    757,
    98,
  ]])(
    "with the fit flag on, IODC %i fits %i h",
    ([iodc, hours]) =>
      expect(gather(lnavSet(6, 10800, iodc, { fit_extended: 1 })).ephemerides[0].fit).toBe(hours * HOUR),
  );

  test("with the fit flag on, an IODC that defines no fit is invalid", () => {
    expect(fieldsOf(gather(lnavSet(6, 10800, 760, { fit_extended: 1 })))).toEqual(["iodc"]);
  });
});

describe("reference times", () => {
  test("a toe of 0 sent late on Saturday lies in the next week", () => {
    expect(gather(lnavSet(600006, 0, 1)).ephemerides).toMatchObject([{ toe: at(0, W + 1), toc: at(0, W + 1) }]);
  });

  test("the week number is that in which the set began transmission", () => {
    expect(gather(lnavSet(606, 0, 1)).ephemerides).toMatchObject([{ sent: at(606, W + 1), toe: at(0, W + 1) }]);
  });

  test("a log is followed through the end of the week", () => {
    const sky = gather(lnavSet(WEEK - 24, 0, 1), lnavSet(6, 7200, 2, { week: (W + 1) % 1024 }));
    expect(sky.ephemerides.map((set) => set.toe)).toEqual([at(0, W + 1), at(7200, W + 1)]);
  });

  test("sessions a week apart keep their own weeks", () => {
    const sky = gather(lnavSet(86406, 93600, 1), lnavSet(6, 7200, 2, { week: (W + 1) % 1024 }));
    expect(sky.ephemerides.map((set) => set.toe)).toEqual([at(93600), at(7200, W + 1)]);
  });

  test("a 10-bit week needs a date, or a CNAV week in the same log", () => {
    expect(() => gatherMessages(lnavSet(6, 7200, 1))).toThrow(/modulo 1024/);
    expect(gatherMessages(lnavSet(6, 7200, 1), { near: at(0, W - 1000) }).ephemerides[0].toe).toBe(at(7200, W - 1024));
    expect(gatherMessages([...lnavSet(6, 7200, 1), ...cnavSet(24, 5400, 0)]).ephemerides[0].toe).toBe(at(7200));
  });

  test("toe normally lies ahead of the broadcast, and top is an epoch of its own before it", () => {
    expect(gather(cnavSet(86406, 91800, 60000)).ephemerides)
      .toMatchObject([{ sent: at(86406), toe: at(91800), toc: at(91800), top: at(60000) }]);
  });

  test("the 8-bit week of top is expanded backwards, also across its own rollover", () => {
    expect(gather(cnavSet(6, 5400, 590400, { week_op: (W - 1) % 256 })).ephemerides[0].top).toBe(at(590400, W - 1));
    expect(gather(cnavSet(6, 5400, 590400, { week: 2304, week_op: 255 })).ephemerides[0].top).toBe(at(590400, 2303));
  });

  test("a top that does not precede the broadcast is invalid", () => {
    expect(gather(cnavSet(6, 5400, 900)).findings[0].rule).toMatch(/must precede the broadcast/);
    expect(fieldsOf(gather(cnavSet(6, 5400, 0, { week_op: (W + 1) % 256 })))).toEqual(["top"]);
  });
});
