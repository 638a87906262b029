// Giving dates to NMEA epochs, most of whose sentences state only the time of day.
import type { Monitor } from "../monitor.ts";
import { formatDate } from "../time/gregorian.ts";
import { type Instant, SECONDS_PER_DAY } from "../time/mod.ts";
import { fromUtcDayTime, toUtcDayTime } from "../timecode/utc-day.ts";

/** Times of day in the order of the log, and the days from 1970-01-01 that were stated with some of them. */
export interface Stamps {
  readonly seconds: number[];
  readonly days: number[];
}

const DAYS_PER_ERA = 1024 * 7;
/** A sentence from just before midnight may come after the first one of the new day. */
const LATEST_STRAGGLER = 60;

/** By how many days the date moves between two times of day that follow each other in a log. */
function daysPassed(earlier: number, later: number): number {
  if (later - earlier < -SECONDS_PER_DAY / 2) return 1;
  return later - earlier > SECONDS_PER_DAY - LATEST_STRAGGLER ? -1 : 0;
}

/** Carries stated dates forward across midnights, and the first of them backward. */
function spreadDates({ seconds, days }: Stamps): void {
  const timed = seconds.map((_, k) => k).filter((k) => !Number.isNaN(seconds[k]));
  for (let i = 1; i < timed.length; i++) {
    const [before, k] = [timed[i - 1], timed[i]];
    if (Number.isNaN(days[k])) days[k] = days[before] + daysPassed(seconds[before], seconds[k]);
  }
  for (let i = timed.length - 2; i >= 0; i--) {
    const [k, after] = [timed[i], timed[i + 1]];
    if (Number.isNaN(days[k])) days[k] = days[after] - daysPassed(seconds[k], seconds[after]);
  }
}

function anchorNear({ seconds, days }: Stamps, near: Instant): void {
  const reference = toUtcDayTime(near);
  const first = seconds.findIndex((second) => !Number.isNaN(second));
  if (days.every(Number.isNaN)) {
    if (first >= 0) days[first] = reference.days + Math.round((reference.second - seconds[first]) / SECONDS_PER_DAY);
  } else {
    days.forEach((day, k) => days[k] = day + DAYS_PER_ERA * Math.round((reference.days - day) / DAYS_PER_ERA));
  }
}

/** Fills in every date that the log, or `near`, settles. */
export function settleDates(stamps: Stamps, near: Instant | undefined, monitor: Monitor): void {
  if (near) anchorNear(stamps, near);
  const stated = stamps.days.filter((day) => !Number.isNaN(day));
  if (stated.length === 0 && !stamps.seconds.every(Number.isNaN)) {
    monitor.notice(
      'this log has no RMC or ZDA with a date, so t is missing; give one as near: utc("2024-03-01T12:00")',
    );
  }
  const rollover = stated.findIndex((day, k) => Math.abs(Math.abs(day - stated[k - 1]) - DAYS_PER_ERA) <= 1);
  if (rollover > 0) {
    monitor.notice(
      `the receiver's date jumps by 1024 weeks, from ${formatDate(stated[rollover - 1])} to ` +
        `${formatDate(stated[rollover])}; give near: to keep to one era`,
    );
  }
  spreadDates(stamps);
}

/** Undefined where the date or time is missing, or names a leap second that did not happen. */
export function instantOfStamp(days: number, seconds: number): Instant | undefined {
  if (Number.isNaN(days + seconds)) return undefined;
  const second = Math.floor(seconds);
  return fromUtcDayTime({ days, second, nanosecond: Math.round((seconds - second) * 1e6) * 1000 });
}
