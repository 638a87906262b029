import { InputError } from "../errors.ts";
import { formatDate, SECONDS_PER_DAY } from "./gregorian.ts";
import { addSeconds, type Instant } from "./instant.ts";
import { fromUtcReading, type Reading, taiMinusUtc, utcReading } from "./leap-seconds.ts";
import { tdbMinusTt } from "./tdb.ts";

/** The scales on which an instant can be read. */
export const TIME_SCALES = ["utc", "tai", "tt", "tdb", "ut1", "gps", "galileo", "beidou", "glonass"] as const;
export type TimeScale = typeof TIME_SCALES[number];

/** What follows a printed instant. */
export const SCALE_LABELS: Readonly<Record<TimeScale, string>> = {
  utc: "UTC",
  tai: "TAI",
  tt: "TT",
  tdb: "TDB",
  ut1: "UT1",
  gps: "GPS",
  galileo: "GST",
  beidou: "BDT",
  glonass: "GLONASS",
};

/** Seconds ahead of TAI. The constellations' scales are nominal: their steering errors, some nanoseconds, are left out. */
const AHEAD_OF_TAI = { tai: 0, tt: 32.184, gps: -19, galileo: -19, beidou: -33 } as const;
/** GLONASS time is Moscow's: UTC plus three hours, leap seconds included. */
const GLONASS_AHEAD_OF_UTC = 3 * 3600;
/** 2000-01-01T12:00:00 as a reading. */
export const J2000_SECONDS = 946728000;
export const SECONDS_PER_CENTURY = 36525 * SECONDS_PER_DAY;

/** Whether a name is one of `TIME_SCALES`. */
export function isTimeScale(name: string): name is TimeScale {
  return Object.hasOwn(SCALE_LABELS, name);
}

/** Whether the scale steps with UTC, so that reading it rests on the leap-second table. */
export function followsUtc(scale: TimeScale): boolean {
  return scale === "utc" || scale === "glonass" || scale === "ut1";
}

/** Julian centuries of TT from J2000.0, the argument of precession and nutation. */
export function centuriesFromJ2000(t: Instant): number {
  return (t[0] - J2000_SECONDS + (t[1] / 1e9 + AHEAD_OF_TAI.tt)) / SECONDS_PER_CENTURY;
}

/** What a clock on `scale` shows at `t`. `dut1` is UT1 − UTC in seconds, which only "ut1" uses. */
export function toReading(t: Instant, scale: TimeScale, dut1 = 0): Reading {
  switch (scale) {
    case "utc":
      return utcReading(t);
    case "glonass": {
      const utc = utcReading(t);
      return [utc[0] + GLONASS_AHEAD_OF_UTC, utc[1]];
    }
    case "ut1":
      return addSeconds(t, dut1 - taiMinusUtc(t));
    case "tdb":
      return addSeconds(t, AHEAD_OF_TAI.tt + tdbMinusTt(centuriesFromJ2000(t)));
    default:
      return addSeconds(t, AHEAD_OF_TAI[scale]);
  }
}

/** The instant at which a clock on `scale` shows `reading`. Refuses a leap second that never was. */
export function fromReading(reading: Reading, scale: TimeScale, dut1 = 0): Instant {
  if (scale === "utc") return fromUtc(reading);
  if (scale === "glonass") return fromUtc([reading[0] - GLONASS_AHEAD_OF_UTC, reading[1]]);
  if (reading[1] >= 1e9) {
    throw new InputError(`${SCALE_LABELS[scale]} has no leap seconds, so its seconds stop at 59`, {
      hint: "a time that reads 23:59:60 is UTC",
    });
  }
  if (scale === "ut1") return fromUtc(addSeconds(reading, -dut1));
  if (scale !== "tdb") return addSeconds(reading, -AHEAD_OF_TAI[scale]);
  const nearly = addSeconds(reading, -AHEAD_OF_TAI.tt);
  return addSeconds(reading, -(AHEAD_OF_TAI.tt + tdbMinusTt(centuriesFromJ2000(nearly))));
}

function fromUtc(reading: Reading): Instant {
  const t = fromUtcReading(reading);
  if (t !== undefined) return t;
  const date = formatDate(Math.floor(reading[0] / SECONDS_PER_DAY));
  if (reading[1] < 1e9) throw new InputError(`UTC skipped this time: ${date} was shortened by a step`);
  if ((reading[0] + 1) % SECONDS_PER_DAY !== 0) {
    throw new InputError("a second can be numbered 60 only in the last minute of a UTC day");
  }
  throw new InputError(`there is no leap second at the end of ${date} UTC`, {
    hint: "if one has been announced, load a newer leap-second file",
  });
}
