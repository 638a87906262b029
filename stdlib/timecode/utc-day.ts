// UTC as time codes and receivers state it: a day, and the time since its midnight.
import { dateFromDays, daysFromDate } from "../time/gregorian.ts";
import { fromUtcReading } from "../time/leap-seconds.ts";
import { type Instant, SECONDS_PER_DAY, toReading } from "../time/mod.ts";

export interface UtcDayTime {
  /** Since 1970-01-01. */
  readonly days: number;
  /** Whole seconds since midnight: 86 400 within a leap second. */
  readonly second: number;
  readonly nanosecond: number;
}

export function toUtcDayTime(t: Instant): UtcDayTime {
  const [seconds, nanoseconds] = toReading(t, "utc");
  const days = Math.floor(seconds / SECONDS_PER_DAY);
  const leap = Math.floor(nanoseconds / 1e9);
  return { days, second: seconds - days * SECONDS_PER_DAY + leap, nanosecond: nanoseconds - leap * 1e9 };
}

/** Undefined for a leap second that the day did not have. */
export function fromUtcDayTime({ days, second, nanosecond }: UtcDayTime): Instant | undefined {
  const leap = Math.max(second - (SECONDS_PER_DAY - 1), 0);
  return fromUtcReading([days * SECONDS_PER_DAY + second - leap, nanosecond + leap * 1e9]);
}

/** The year of a day counted from 1970-01-01, and its number in that year, from 1. */
export function ordinalDate(days: number): [year: number, day: number] {
  const [year] = dateFromDays(days);
  return [year, days - daysFromDate(year, 1, 1) + 1];
}

/** The year that ends in these two digits and is nearest to `near`. */
export function yearEndingIn(twoDigits: number, near: number): number {
  return twoDigits + 100 * Math.round((near - twoDigits) / 100);
}
