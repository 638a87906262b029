/**
 * Instants, exact to a nanosecond, and the scales, calendars and counts on which they are read.
 *
 * ```ts
 * const t = parseInstant("2016-12-31T23:59:60.5", "utc");
 * toWeek(t, "gps"); // [1930, 17.5]
 * formatInstant(t, "tai"); // "2017-01-01T00:00:36.5 TAI"
 * ```
 *
 * NaN passes through as missing. An impossible date throws `InputError`; `utcDoubt` tells of a doubtful one.
 * @module
 */
export { addSeconds, type Instant, instantAt, secondsBetween } from "./instant.ts";
export {
  centuriesFromJ2000,
  followsUtc,
  fromReading,
  isTimeScale,
  SCALE_LABELS,
  TIME_SCALES,
  type TimeScale,
  toReading,
} from "./scales.ts";
export {
  BUILT_IN_LEAP_SECONDS,
  leapSeconds,
  type LeapSecondTable,
  type Reading,
  taiMinusUtc,
  useLeapSeconds,
  utcDoubt,
} from "./leap-seconds.ts";
export { daysInMonth, daysInYear, SECONDS_PER_DAY } from "./gregorian.ts";
export {
  type Calendar,
  type CalendarInput,
  dayOfYear,
  fromCalendar,
  fromDayOfYear,
  fromUnix,
  startOfDay,
  toCalendar,
  toUnix,
} from "./calendar.ts";
export {
  fromBesselianEpoch,
  fromJulianDate,
  fromJulianEpoch,
  fromMjd,
  JD_OF_MJD_0,
  MJD_OF_TJD_0,
  toBesselianEpoch,
  toJulianDate,
  toJulianEpoch,
  toMjd,
  toMjdParts,
} from "./julian.ts";
export { fromTimeOfWeek, fromTruncatedWeek, fromWeek, SECONDS_PER_WEEK, toWeek } from "./week.ts";
export { isTimestamp, parseInstant, parseReading, statedScale } from "./parse.ts";
export { formatInstant, fromCivil, type InstantFormat, zoneOffset } from "./format.ts";
export { looksLikeLeapSecondFile, parseLeapSecondFile } from "./leap-second-file.ts";
