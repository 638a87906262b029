import { daysFromDate, SECONDS_PER_DAY } from "./gregorian.ts";
import { addSeconds, type Instant, secondsBetween } from "./instant.ts";
import { fromReading, type TimeScale, toReading } from "./scales.ts";

/** Without a leap second. */
export const SECONDS_PER_WEEK = 7 * SECONDS_PER_DAY;

const GPS_WEEK_0 = daysFromDate(1980, 1, 6) * SECONDS_PER_DAY;
const GALILEO_WEEK_0 = daysFromDate(1999, 8, 22) * SECONDS_PER_DAY;
const BEIDOU_WEEK_0 = daysFromDate(2006, 1, 1) * SECONDS_PER_DAY;

/** Galileo and BeiDou count their own weeks, as broadcast (RINEX gives Galileo GPS's). Other scales count GPS's. */
function weekZero(scale: TimeScale): number {
  return scale === "galileo" ? GALILEO_WEEK_0 : scale === "beidou" ? BEIDOU_WEEK_0 : GPS_WEEK_0;
}

/** The full week number, and the time of week in seconds from Sunday's midnight. */
export function toWeek(t: Instant, scale: TimeScale): [week: number, tow: number] {
  const reading = toReading(t, scale);
  const seconds = reading[0] - weekZero(scale), week = Math.floor(seconds / SECONDS_PER_WEEK);
  return [week, seconds - week * SECONDS_PER_WEEK + reading[1] / 1e9];
}

/** `week` is the full number. A `tow` outside the week runs into its neighbours. */
export function fromWeek(week: number, tow: number, scale: TimeScale): Instant {
  return fromReading(addSeconds([weekZero(scale) + week * SECONDS_PER_WEEK, 0], tow), scale);
}

/** The instant closest to `near` whose week is `week` modulo `rollover`: 1024 in GPS's legacy message. */
export function fromTruncatedWeek(
  week: number,
  tow: number,
  scale: TimeScale,
  near: Instant,
  rollover = 1024,
): Instant {
  const eras = Math.round(secondsBetween(fromWeek(week, tow, scale), near) / (rollover * SECONDS_PER_WEEK));
  return fromWeek(week + eras * rollover, tow, scale);
}

/** The instant closest to `near` with this time of week. */
export function fromTimeOfWeek(tow: number, scale: TimeScale, near: Instant): Instant {
  return fromTruncatedWeek(0, tow, scale, near, 1);
}
