import * as fc from "fast-check";
import { expect, test } from "vitest";
import * as time from "../../../stdlib/time/mod.ts";
import { python } from "../../support/outside.ts";

const utc = (text: string) => time.parseInstant(text, "utc");
const instants = fc.tuple(fc.integer({ min: 7e7, max: 2e9 }), fc.integer({ min: 0, max: 999_999_999 }));

test("each scale reads the new year of 2020 with its own offset", () => {
  expect(time.TIME_SCALES.map((scale) => time.formatInstant(utc("2020-01-01"), scale, { digits: 3 }))).toEqual([
    "2020-01-01T00:00:00.000 UTC",
    "2020-01-01T00:00:37.000 TAI",
    "2020-01-01T00:01:09.184 TT",
    "2020-01-01T00:01:09.183 TDB",
    "2020-01-01T00:00:00.000 UT1",
    "2020-01-01T00:00:18.000 GPS",
    "2020-01-01T00:00:18.000 GST",
    "2020-01-01T00:00:04.000 BDT",
    "2020-01-01T03:00:00.000 GLONASS",
  ]);
});

test("a leap second parses and prints, in Moscow and in a zone too", () => {
  const t = utc("2016-12-31T23:59:60.5");
  expect(time.toWeek(t, "gps")).toEqual([1930, 17.5]);
  expect(time.formatInstant(t, "utc")).toBe("2016-12-31T23:59:60.5 UTC");
  expect(time.formatInstant(t, "glonass")).toBe("2017-01-01T02:59:60.5 GLONASS");
  expect(time.formatInstant(t, "utc", { zone: "America/Denver" })).toBe("2016-12-31T16:59:60.5-07:00");
  expect(utc("2016-12-31T16:59:60.5-07:00")).toEqual(t);
  expect(time.fromDayOfYear(2016, 366, 86400.5, "utc")).toEqual(t);
  expect(time.toMjdParts(t, "utc")).toEqual([57753, 86400.5 / 86401]);
});

test.each([
  ["2023-02-29", "no day 29 in 2023-02"],
  ["2023-366", "no day 366 in 2023"],
  ["2023-13-01", "no month 13"],
  ["2023-01-01T24:00:00", "no hour 24"],
  ["2015-12-31T23:59:60", "no leap second at the end of 2015-12-31"],
  ["2020-12-31T23:59:60", "no leap second at the end of 2020-12-31"],
  ["2016-12-31T12:59:60", "only in the last minute"],
  ["2016-12-31T23:59:60 GPS", "GPS has no leap seconds"],
  ["1968-01-31T23:59:59.95", "UTC skipped"],
  ["03/09/2024", "is not a date and time"],
  ["2024-03-09T14:05:30 PST", "is not a date and time"],
  ["2024-03-09-14:05", "is not a date and time"],
])("%s is refused", (text, message) => expect(() => utc(text)).toThrow(message));

test("the layouts of a timestamp agree, and a stated zone or scale wins", () => {
  const t = time.fromUnix(Date.UTC(2024, 2, 9, 14, 5, 30) / 1000, 25e7);
  const stated = ["20240309T140530,25Z", "2024-03-09T19:35:30.25+05:30", "2024-03-09 14:05:48.25 GPST"];
  for (const text of ["2024/03/09 14:05:30.250", "2024-069T14:05:30.2499999999", ...stated]) {
    expect(utc(text)).toEqual(t);
  }
  expect([...stated, "2024-03-09", "north"].map(time.statedScale)).toEqual(["utc", "utc", "gps", undefined, undefined]);
});

test("printing and parsing keep every nanosecond on every scale", async () => {
  await fc.assert(
    fc.property(instants, fc.constantFrom(...time.TIME_SCALES), (t, scale) => {
      expect(utc(time.formatInstant(t, scale))).toEqual(t);
      expect(time.fromMjd(time.toMjdParts(t, scale)[0], scale, time.toMjdParts(t, scale)[1])).toEqual(t);
      expect(time.fromWeek(...time.toWeek(t, scale), scale)).toEqual(t);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("the calendar agrees with JavaScript's", () => {
  for (let seconds = -9e9; seconds < 9e9; seconds += 7654321) {
    const text = time.formatInstant(time.fromUnix(seconds), "utc", { digits: 3, suffix: "iso" });
    expect(text).toBe(new Date(1000 * seconds).toISOString());
  }
});

test("a truncated week, or none, is settled by a near instant", () => {
  const t = time.fromWeek(2047, 604000, "gps"), near = utc("2019-04-08");
  expect(time.fromTruncatedWeek(1023, 604000, "gps", near)).toEqual(t);
  expect(time.fromTimeOfWeek(604000, "gps", near)).toEqual(t);
  expect([time.toWeek(t, "galileo"), time.toWeek(t, "beidou")]).toEqual([[1023, 604000], [691, 603986]]);
});

test("Julian dates and Besselian epochs match the range handbooks (RCC 151-85)", () => {
  const jd = (t: time.Instant, scale: time.TimeScale) => time.toJulianDate(t, scale).reduce((a, b) => a + b);
  expect(["1899-12-31T12:00", "1949-12-31T12:00", "1978-01-01", "1877-08-11T07:30"].map((text) => jd(utc(text), "utc")))
    .toEqual([2415020, 2433282, 2443509.5, 2406842.8125]);
  expect(jd(time.fromBesselianEpoch(1900), "tt")).toBeCloseTo(2415020.31352, 8);
  expect(jd(time.fromBesselianEpoch(1950), "tt")).toBeCloseTo(2433282.42346, 5);
  expect(time.toBesselianEpoch(time.fromJulianEpoch(2000))).toBeCloseTo(2000.0012775, 7);
});

test("UTC is doubted before 1960 and past the table, and missing stays missing", () => {
  expect(time.utcDoubt(utc("2040-01-01"))).toContain("2027-06-28");
  expect(time.utcDoubt(utc("1950-01-01"))).toContain("1960");
  expect(time.utcDoubt(utc("2020-01-01"))).toBeUndefined();
  for (const scale of time.TIME_SCALES) expect(time.toMjd([NaN, NaN], scale)).toBeNaN();
});

test("TAI − UTC agrees with ERFA in every month since 1960, drift included", (context) => {
  const months = Array.from({ length: 12 * 62 }, (_, n) => [1960 + Math.floor(n / 12), n % 12 + 1]);
  const expected = python(
    context,
    ["erfa"],
    "import erfa\nresult = [erfa.dat(y, m, 2, 0.25) for y, m in data]",
    months,
  );
  months.forEach(([year, month], n) => {
    const date = { year, month, day: 2, hour: 6, minute: 0, second: 0, nanosecond: 0 };
    const t = time.fromCalendar(date, "utc");
    expect(Math.abs(time.secondsBetween(time.fromCalendar(date, "tai"), t) - expected[n])).toBeLessThan(0.51e-9);
    expect(time.toCalendar(t, "utc")).toEqual(date);
  });
  expect(time.formatInstant(utc("1971-12-31T23:59:60.1"), "utc")).toBe("1971-12-31T23:59:60.1 UTC");
});

test("TDB is within a microsecond of ERFA's full series from 1900 to 2100", (context) => {
  const days = Array.from({ length: 2000 }, (_, n) => 15020 + 36.53 * n);
  const code = "import erfa\nresult = erfa.dtdb(2400000.5, data, 0, 0, 0, 0)";
  python(context, ["erfa"], code, days).forEach((expected: number, n: number) => {
    const t = time.fromMjd(days[n], "tt");
    const ours = time.secondsBetween(time.toReading(t, "tt"), time.toReading(t, "tdb"));
    expect(Math.abs(ours - expected)).toBeLessThan(1e-6);
  });
});
