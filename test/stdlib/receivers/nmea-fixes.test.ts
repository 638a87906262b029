import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ecefToGeodetic } from "../../../stdlib/earth/geodetic.ts";
import { frameSentence, readNmea } from "../../../stdlib/formats/nmea/mod.ts";
import { type Fixes, type FixOptions, nmeaFixes } from "../../../stdlib/receivers/mod.ts";
import { formatInstant, instantAt, parseInstant } from "../../../stdlib/time/mod.ts";
import { expectClose } from "../../support/close.ts";
import { shared } from "../../support/outside.ts";

const DEG = Math.PI / 180;
const times = ({ rows, t }: Fixes) =>
  Array.from(
    { length: rows },
    (_, row) => formatInstant(instantAt(t, row), "utc").replace(" UTC", "Z"),
  );
function fixesOf(bodies: string[], options: FixOptions = {}) {
  const notices: string[] = [];
  const { log } = readNmea(new TextEncoder().encode(bodies.map(frameSentence).join("")));
  return { ...nmeaFixes(log, options, { notice: (text) => notices.push(text), progress() {} }), notices };
}
const gga = (time: string, msl = 240.3) => `GPGGA,${time},4807.038,N,01131.000,E,1,08,0.9,${msl},M,-34.1,M,,`;
const rmc = (time: string, date: string) => `GPRMC,${time},A,4807.038,N,01131.000,E,36.0,90.0,${date},,,A`;

test("an epoch without a fix keeps its row, and its position is missing", () => {
  const stale = gga("120002").replace(",E,1,", ",E,0,");
  const fixes = fixesOf([gga("120000"), "GPGGA,120001,,,,,0,00,,,M,,M,,", stale, "GPGGA,,,,,,0,,,,,,,,"]);
  expect(fixes.quality).toEqual(["single", "none", "none", "none"]);
  expect([...fixes.pos.subarray(3), ...fixes.lat.subarray(1)].every(Number.isNaN)).toBe(true);
});

test("the position is above the ellipsoid, and the height above sea level stays apart", () => {
  const { pos, msl } = fixesOf([gga("120000")]);
  expectClose([ecefToGeodetic([pos[0], pos[1], pos[2]])[2], msl[0]], [206.2, 240.3], 1e-8);
});

test("a GGA after midnight, before the new day's RMC, advances the date exactly once", () => {
  const fixes = fixesOf([
    gga("235958"),
    gga("235959"),
    rmc("235959", "311223"),
    gga("000001"),
    gga("000002"),
    rmc("000002", "010124"),
    gga("000003"),
  ]);
  expect(times(fixes).map((text) => text.slice(0, 19))).toEqual([
    ...["2023-12-31T23:59:58", "2023-12-31T23:59:59"],
    ...["2024-01-01T00:00:01", "2024-01-01T00:00:02", "2024-01-01T00:00:03"],
  ]);
});

test("dates reach back over midnight and through a leap second, from a ZDA of its own time", () => {
  expect(times(fixesOf([gga("235960.5"), gga("000000.5"), "GPZDA,000000.75,01,01,2017,,"])))
    .toEqual(["2016-12-31T23:59:60.5Z", "2017-01-01T00:00:00.5Z"]);
});

test("a GGA longer than 82 characters keeps all seven decimals of its minutes", () => {
  const body = "GNGGA,120000.00,4807.0381234,N,01131.0005678,E,4,12,0.55,1545.432,M,-46.912,M,1.0,0000";
  expect(frameSentence(body).length).toBeGreaterThan(86);
  const { lat, lon } = fixesOf([body]);
  expectClose([lat[0] / DEG, lon[0] / DEG], [48 + 7.0381234 / 60, 11 + 31.0005678 / 60], 1e-13);
});

test("a log without dates asks for near, which also undoes a week rollover", () => {
  expect(fixesOf([gga("235959")]).notices.join()).toMatch(/no RMC or ZDA with a date.*near:/);
  const near = parseInstant("2019-04-07T03:00:00", "utc");
  expect(times(fixesOf([gga("235959")], { near }))).toEqual(["2019-04-06T23:59:59Z"]);
  const rolled = [rmc("000001", "070419"), rmc("000002", "220899")];
  expect(fixesOf(rolled).notices.join()).toMatch(/jumps by 1024 weeks/);
  expect(times(fixesOf(rolled, { near }))[1]).toBe("2019-04-07T00:00:02Z");
});

test("a height is never made up, unless one is given", () => {
  const geoid = () => 47;
  const bare = fixesOf([rmc("120000", "010124")], { geoid });
  expect([bare.pos[0], bare.lat[0] / DEG]).toEqual([NaN, expect.closeTo(48.1173, 9)]);
  expect(bare.notices.join()).toMatch(/give no height/);
  expect(fixesOf([rmc("120000", "010124")], { geoid, msl: 3 }).h[0]).toBe(50);
  expect(fixesOf([gga("120000", 10).replace("-34.1", "")], { geoid }).h[0]).toBe(57);
});

test("velocity has the course and speed of RMC, and the slope of the heights", () => {
  const fixes = fixesOf([0, 1, 2].flatMap((s) => [gga(`12000${s}`, 100 + s * s), rmc(`12000${s}`, "010124")]));
  expectClose(fixes.velNed, [[0, 18.52, -1], [0, 18.52, -2], [0, 18.52, -3]], 1e-12);
});

test("a GST joins the epoch of its time, before or after it", () => {
  const gst = (time: string, sigma: number) => `GPGST,${time},1,1,1,0,${sigma},2,3`;
  const fixes = fixesOf([gst("120000", 5), gga("120000"), gga("120001"), gst("120001", 6), gga("120002")]);
  expect([...fixes.sigmaNorth]).toEqual([5, 6, NaN]);
});

// The last figure is the number of epochs at which gpsd has a position and a date. Its climb and its error
// estimates come from models of its own, and it fills in a missing separation from its own geoid.
test.for(
  [
    ["april6_2019", 1],
    ["firefly-II", 23],
    ["garmin25lp", 10],
    ["gp-320fw-2019-04-07-coldboot", 1],
    ["mtk-3301", 3],
    ["nmea-rtk", 122],
    ["quectelLC79D", 30],
    ["ublox-lea-5q", 0],
    ["ublox-neo-m9n-nmea", 61],
    ["vessel-midnight", 1090],
  ] as const,
)("%s agrees with gpsd", ([name, epochs], context) => {
  const path = shared(context, `data/gnss/nmea/${name}.log`);
  const answers = existsSync(`${path}.chk`) ? `${path}.chk` : path.replace(/log$/, "gpsdecode.json");
  const reports = readFileSync(answers, "latin1").split("\n").filter((line) => line.startsWith('{"class":"TPV"'))
    .map((line) => JSON.parse(line)).filter((report) => report.time && report.mode >= 2 && "lat" in report);
  const fixes = nmeaFixes(readNmea(readFileSync(path)).log);
  const rows = new Map(times(fixes).map((time, row) => [time, row]));
  const latest = new Map(reports.map((report) => [report.time.replace(/\.?0*Z/, "Z"), report]));
  for (const [time, report] of latest) {
    const row = rows.get(time)!;
    expect(row, time).toBeDefined();
    expectClose([fixes.lat[row] / DEG, fixes.lon[row] / DEG], [report.lat, report.lon], 1e-9);
    if ("speed" in report) expect(fixes.speed[row], time).toBeCloseTo(report.speed, 2.9);
    if ("track" in report && !Number.isNaN(fixes.course[row])) expectClose(fixes.course[row] / DEG, report.track, 1e-4);
    if ("altMSL" in report) expect(fixes.msl[row], time).toBeCloseTo(report.altMSL, 4);
    if (!Number.isNaN(fixes.h[row])) expect(fixes.h[row], time).toBeCloseTo(report.altHAE, 4);
  }
  expect(latest.size).toBe(epochs);
});
