import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as sky from "../../../stdlib/celestial/mod.ts";
import { apply, ARCSECOND, multiply, transpose, TURN } from "../../../stdlib/math/mod.ts";
import * as time from "../../../stdlib/time/mod.ts";
import { python, shared } from "../../support/outside.ts";
import { expectClose } from "../../support/close.ts";

const MICROARCSECOND = 1e-6 * ARCSECOND;
const utc = (text: string) => time.parseInstant(text, "utc");
const values = { dut1: -0.3, xp: 0.2 * ARCSECOND, yp: 0.45 * ARCSECOND };
const eop = sky.constantEop(values);
const instants = Array.from({ length: 300 }, (_, n) => time.fromMjd(41400 + 95.4321 * n, "tt"));
const dates = instants.map((t) => [...time.toJulianDate(t, "tt"), ...time.toJulianDate(t, "ut1", values.dut1)]);
const ERFA = `import erfa, numpy as np
tt1, tt2, ut1, ut2 = np.array(data).T
xp, yp = ${values.xp}, ${values.yp}
`;

test("the GCRS matrix is within 2 µas of ERFA from 1972 to 2050", (context) => {
  const expected = python(context, ["erfa"], ERFA + "result = erfa.c2t06a(tt1, tt2, ut1, ut2, xp, yp)", dates);
  expectClose(instants.map((t) => transpose(sky.earthInGcrs(t, eop(t)).fromEcef)), expected, 2 * MICROARCSECOND);
});

test("sidereal times, true of date, TEME and the ecliptic agree with ERFA", (context) => {
  const code = `${ERFA}
gst, old = erfa.gst06a(ut1, ut2, tt1, tt2), erfa.gmst82(ut1, ut2)
spun = lambda angle, sp: erfa.c2teqx(np.eye(3), angle, erfa.pom00(xp, yp, sp))
result = [erfa.gmst06(ut1, ut2, tt1, tt2), gst, old, spun(gst, erfa.sp00(tt1, tt2)), spun(old, 0),
  erfa.ecm06(tt1, tt2), erfa.pmat06(tt1, tt2)]`;
  const ours = [
    (t: time.Instant) => sky.meanSiderealTime(t, eop(t).ut1MinusTai),
    (t: time.Instant) => sky.apparentSiderealTime(t, eop(t).ut1MinusTai),
    (t: time.Instant) => sky.meanSiderealTime1982(t, eop(t).ut1MinusTai),
    (t: time.Instant) => transpose(sky.earthInTrueOfDate(t, eop(t)).fromEcef),
    (t: time.Instant) => transpose(sky.earthInTeme(t, eop(t)).fromEcef),
    (t: time.Instant) => transpose(sky.eclipticToGcrs(time.centuriesFromJ2000(t))),
    (t: time.Instant) => transpose(sky.meanOfDateToGcrs(time.centuriesFromJ2000(t))),
  ].map((each) => instants.map((t) => each(t)));
  expectClose(ours, python(context, ["erfa"], code, dates), 2 * MICROARCSECOND);
});

test("interpolating the pole costs under 0.2 µas", () => {
  const centuries = instants.map(time.centuriesFromJ2000);
  const parts = ({ x, y, s, origins }: sky.Pole) => [x, y, s, origins];
  expectClose(centuries.map(sky.poleAt).map(parts), centuries.map(sky.exactPole).map(parts), 0.2 * MICROARCSECOND);
});

test.each([sky.earthInGcrs, sky.earthInTrueOfDate, sky.earthInTeme])(
  "%o gives the rate of its own matrix",
  (earthIn) => {
    const t = utc("2021-05-06T07:08:09"), one = (x: number) => Float64Array.of(x);
    const drifting = sky.tabulatedEop({
      t: Float64Array.from(t),
      dut1: one(0.1),
      dut1Rate: one(-2e-8),
      xpRate: one(3e-13),
      ypRate: one(-2e-13),
    });
    const at = (seconds: number) => earthIn(time.addSeconds(t, seconds), drifting(time.addSeconds(t, seconds)));
    const turn = multiply(at(10).fromEcef, transpose(at(-10).fromEcef));
    const angle = Math.asin((turn[3] - turn[1]) / 2 / (at(0).rate[2] / Math.hypot(...at(0).rate)));
    const axis = [turn[7] - turn[5], turn[2] - turn[6], turn[3] - turn[1]].map((x) => x / 2 / Math.sin(angle));
    expectClose(at(0).rate, axis.map((x) => x * angle / 20), 5e-15);
  },
);

test("the range handbooks' sidereal times and periods hold (RCC 151-85)", () => {
  const t = utc("1978-01-01"), { mean, apparent } = sky.rangeSiderealTime(t, sky.NO_EOP(t).ut1MinusTai);
  expectClose([mean * 24 / TURN, apparent * 24 / TURN], [6.686064646, 6.686117762], 1e-9);
  expectClose((sky.apparentSiderealTime(t, sky.NO_EOP(t).ut1MinusTai) - apparent) / ARCSECOND, 1.48, 0.01);
  expectClose([TURN / sky.ROTATION_ANGLE_RATE, TURN / sky.SIDEREAL_RATE_1982], [86164.0989041, 86164.09054], 1e-5);
  for (
    const [date, equinox, below] of [["1950-01-01", 259.9244574, 0.53], ["1975-01-01", 259.9785169, 0.84]] as const
  ) {
    const ours = sky.meanSiderealTime1982(utc(date), sky.NO_EOP(utc(date)).ut1MinusTai);
    expectClose(ours / ARCSECOND - (360 - equinox) * 3600, below, 0.01);
  }
});

test("IERS files give the reference positions, either side of a leap second too", (context) => {
  const read = (name: string) => readFileSync(shared(context, `data/eop/${name}`), "utf8");
  const finals = sky.tabulatedEop(sky.parseEopFile(read("finals2000A_2016_on.txt")));
  for (const line of read("itrs_to_gcrs_reference.csv").trim().split("\n").slice(1)) {
    const t = utc(line.split(",")[0]), [x, y, z, ...expected] = line.split(",").slice(8, 14).map(Number);
    expectClose(apply(sky.earthInGcrs(t, finals(t)).fromEcef, [x, y, z]), expected, 2e-4);
  }
  const c04 = sky.tabulatedEop(sky.parseEopFile(read("eopc04_14_2004_2022.txt"))), noon = utc("2016-12-31T12:00");
  expectClose([sky.dut1At(finals, noon), sky.dut1At(c04, noon)], [-0.408239, -0.408239], 5e-5);
  expect(() => finals(utc("2027-09-01"))).toThrow("from 2016-01-01T00:00:00 UTC to 2027-08-21T00:00:00 UTC");
  const leap = utc("2016-12-31T23:59:60.5");
  expect(sky.fromUt1Reading(time.toReading(leap, "ut1", sky.dut1At(finals, leap)), finals)).toEqual(leap);
});

test("the 20 C04 layout is read, and a damaged row is named", () => {
  const row = "2020   1   1   0  58849.00    0.100000    0.300000  -0.2000000    0.000400   -0.000100    0.000010" +
    "    0.000020   0.0005000";
  const file = sky.parseEopFile(`# made up\n${row}\n`);
  expectClose([file.xp[0] / ARCSECOND, file.dut1, file.dx[0] / ARCSECOND, file.lod], [0.1, -0.2, 4e-4, 5e-4], 1e-15);
  expect(() => sky.parseEopFile(`${row}\n2020   1   2   0  58850.00  0.1`)).toThrow("line 2");
});

test("both published lists of leap seconds equal the built-in one", (context) => {
  for (const [name, expires] of [["leap-seconds.list", "2026-06-28"], ["Leap_Second.dat", "2027-06-28"]]) {
    const table = time.parseLeapSecondFile(readFileSync(shared(context, `data/eop/${name}`), "utf8"));
    expect(table).toEqual({ steps: time.BUILT_IN_LEAP_SECONDS.steps, expires: Date.parse(expires) / 864e5 });
  }
});
