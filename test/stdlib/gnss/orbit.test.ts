import { expect, test } from "vitest";
import { readSp3 } from "../../../stdlib/formats/sp3.ts";
import * as gnss from "../../../stdlib/gnss/mod.ts";
import { addSeconds, fromCalendar, instantAt, parseInstant } from "../../../stdlib/time/mod.ts";
import { distance, ESBC, listening, recording, rms, skyOf } from "../../support/gnss.ts";

const xyz = (state) => [state.x, state.y, state.z];

/** How far the broadcast orbits lie from the precise ones, for the satellites that pass a test. */
function misses(sets, precise, wanted: (sat: string) => boolean): number[] {
  const orbits = gnss.broadcastOrbits(sets), state = new gnss.SatelliteState();
  return precise.sat.flatMap((sat, row) =>
    wanted(sat) && typeof orbits.locate(sat, instantAt(precise.t, row), state) !== "string"
      ? [distance(xyz(state), precise.pos.subarray(3 * row))]
      : []
  );
}

test("GPS positions and clocks equal RTKLIB's", (context) => {
  const orbits = gnss.broadcastOrbits(skyOf(context, ESBC.navigation).ephemerides), state = new gnss.SatelliteState();
  const text = new TextDecoder().decode(recording(context, "rinex/esbc/satpos_G.txt"));
  const rows = [...text.matchAll(/^(\S+) (\S+) sat= *(\d+) rs= *(\S+) +(\S+) +(\S+) dts= *(\S+)/gm)];
  expect(rows).toHaveLength(24);
  for (const [, date, time, prn, x, y, z, nanoseconds] of rows) {
    orbits.locate(`G${prn.padStart(2, "0")}`, parseInstant(`${date.replaceAll("/", "-")}T${time}`, "gps"), state);
    // RTKLIB prints the time to 1 µs, in which a satellite moves 4 mm.
    expect(distance(xyz(state), [+x, +y, +z])).toBeLessThan(0.003);
    expect(state.clock * 1e9).toBeCloseTo(+nanoseconds, 2);
  }
});

test("the sets of nearest toe lie 1.87 m from the IGS's orbits, and heeding uploads brings them closer", (context) => {
  const sets = skyOf(context, "rinex/orbits/brdc1820.10n.gz").ephemerides;
  const precise = readSp3(recording(context, "rinex/orbits/igs15904.sp3.gz")), sound = (sat) => !/G01|G25/.test(sat);
  const nearest = misses(sets.map((set) => ({ ...set, sent: NaN })), precise, sound),
    chosen = misses(sets, precise, sound);
  expect([nearest.length, chosen.length]).toEqual([2880, 2880]);
  expect(rms(nearest)).toBeCloseTo(1.87, 2);
  expect(rms(chosen)).toBeLessThan(1.81);
});

test("a set marked healthy that belongs to another satellite is found and never used", (context) => {
  const sky = skyOf(context, "rinex/orbits/brdc1820.10n.gz");
  expect(sky.findings.filter((finding) => finding.field === "position")).toMatchObject([{ sat: "G01" }]);
  expect(misses(sky.ephemerides, readSp3(recording(context, "rinex/orbits/igs15904.sp3.gz")), (sat) => sat === "G01"))
    .toEqual([]);
});

test("Galileo and GLONASS orbits agree with precise ones", (context) => {
  const sets = skyOf(context, ESBC.navigation).ephemerides, precise = readSp3(recording(context, ESBC.orbits));
  const [galileo, glonass] = [..."ER"].map((system) => misses(sets, precise, (sat) => sat[0] === system));
  expect(Math.min(galileo.length, glonass.length)).toBeGreaterThan(800);
  expect(galileo.sort((a, b) => a - b)[galileo.length >> 1]).toBeLessThan(1.2);
  expect(rms(glonass)).toBeLessThan(4);
});

test("every kind of set gives a velocity and a drift that are its derivatives, and agrees with its twins", (context) => {
  const sky = skyOf(context, "rinex/v4/BRD400DLR_S_20230710000_01D_MN.rnx.gz");
  const noon = gnss.toGpsSeconds(fromCalendar({ year: 2023, month: 3, day: 12, hour: 12, minute: 20 }, "gps"));
  const seen = new Set<string>(), positions = new Map<string, number[]>();
  for (const [message, sets] of Map.groupBy(sky.ephemerides, (set) => set.message)) {
    const index = new gnss.SetIndex(sets);
    for (const sat of index.satellites) {
      const set = index.choose(sat, noon);
      if (typeof set === "string") continue;
      const [before, now, after] = [-0.5, 0, 0.5].map((dt) => gnss.stateFromSet(set, noon - set.toe + dt));
      expect(distance(xyz(after).map((x, i) => x - xyz(before)[i]), [now.vx, now.vy, now.vz])).toBeLessThan(1e-4);
      expect(Math.abs(after.clock - before.clock - now.drift)).toBeLessThan(1e-17);
      expect(distance(xyz(now), positions.get(sat) ?? xyz(now)), `${sat} ${message}`).toBeLessThan(4);
      positions.set(sat, xyz(now));
      seen.add(sat[0] + message);
    }
  }
  expect([...seen].sort().join(" "))
    .toBe("Cbcnav1 Cbcnav2 Cd1 Cd2 Efnav Einav Gcnav Glnav Ilnav Jcnav Jcnav2 Jlnav Rfdma");
  // BeiDou's C03 is stationed at 110.5° east.
  const [x, y, z] = positions.get("C03")!;
  expect(Math.atan2(y, x) * 180 / Math.PI).toBeCloseTo(110.5, 0);
  expect(Math.abs(z)).toBeLessThan(1.5e6);
});

test("precise orbits interpolate a known orbit to millimetres, and never extrapolate or bridge a gap", () => {
  const elements = { toe: 0, toc: 0, sqrt_a: 5153.6, e: 0.015, i0: 0.96, omega0: 1, omega_dot: 0, omega: 2, m0: 3 };
  const set = { ...gnss.blankEphemeris("G01", "lnav"), ...elements, af0: 1e-4, af1: 1e-11 };
  const times = Array.from({ length: 96 }, (_, i) => 900 * i).filter((t) => t < 60000 || t > 64000);
  const orbits = gnss.preciseOrbits({
    t: Float64Array.from(times.flatMap((t) => gnss.fromGpsSeconds(t))),
    sat: times.map(() => "G01"),
    pos: Float64Array.from(times.flatMap((t) => xyz(gnss.stateFromSet(set, t)))),
    clock: Float64Array.from(times, (t) => 1e-4 + 1e-11 * t),
  });
  const state = new gnss.SatelliteState(), truth = gnss.stateFromSet(set, 30123.4);
  orbits.locate("G01", addSeconds(gnss.fromGpsSeconds(30123), 0.4), state);
  expect(distance(xyz(state), xyz(truth))).toBeLessThan(1e-3);
  expect(state.vx).toBeCloseTo(truth.vx, 5);
  expect(state.clock).toBeCloseTo(truth.clock, 13);
  expect([62000, 86000].map((t) => orbits.locate("G01", gnss.fromGpsSeconds(t), state))).toEqual([
    "gap",
    "outside the file",
  ]);
});

test("an SP3 file keeps absent clocks missing, and says where it is cut off", (context) => {
  const bytes = recording(context, "rinex/orbits/igs15904.sp3.gz"), whole = readSp3(bytes), monitor = listening();
  expect([whole.sat.length, whole.clock[0]]).toEqual([96 * 32, NaN]);
  const cut = readSp3(bytes.subarray(0, 50_020), monitor);
  expect(cut.pos).toEqual(whole.pos.subarray(0, cut.pos.length));
  expect(monitor.notices).toEqual([expect.stringMatching(/cut off at line \d+, in the epoch 2010-07-01T/)]);
});

test.each(["x", "y", "z"])("GLONASS's lunisolar acceleration along %s moves a satellite by half of a·t²", (axis) => {
  const state = { x: 7003e3, y: -12206e3, z: 21280e3, vx: 783, vy: 2804, vz: 1352, ax: 0, ay: 0, az: 0 };
  const set = { ...gnss.blankEphemeris("R01", "fdma"), ...state };
  const [free, pulled] = [set, { ...set, [`a${axis}`]: 2e-6 }].map((each) => gnss.stateFromSet(each, 100));
  expect(pulled[axis] - free[axis]).toBeCloseTo(0.01, 4);
});
