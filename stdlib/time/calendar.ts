import { InputError } from "../errors.ts";
import { dateFromDays, daysFromDate, daysInMonth, daysInYear, padded, SECONDS_PER_DAY } from "./gregorian.ts";
import { addSeconds, type Instant } from "./instant.ts";
import type { Reading } from "./leap-seconds.ts";
import { fromReading, type TimeScale, toReading } from "./scales.ts";

/** A Gregorian date and a time of day, all whole numbers. `second` is 60 during a leap second. */
export interface Calendar {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly nanosecond: number;
}

/** As input the time of day may be left out, and `second` may have a fraction. */
export type CalendarInput = Pick<Calendar, "year" | "month" | "day"> & Partial<Calendar>;

function requireWhole(name: string, value: number, least: number, most: number): void {
  if (value < least || value > most || value % 1 > 0) {
    throw new InputError(`there is no ${name} ${value}: it must be a whole number from ${least} to ${most}`);
  }
}

/** Days from 1970-01-01. Refuses an impossible date. */
export function checkedDate(year: number, month: number, day: number): number {
  requireWhole("year", year, -9999, 9999);
  requireWhole("month", month, 1, 12);
  const length = daysInMonth(year, month);
  if (day < 1 || day > length || day % 1 > 0) {
    throw new InputError(`there is no day ${day} in ${padded(year, 4)}-${padded(month)}, which has ${length} days`);
  }
  return daysFromDate(year, month, day);
}

/** Days from 1970-01-01; 1 January is day 1. Refuses a day that the year does not have. */
export function checkedOrdinalDate(year: number, dayOfYear: number): number {
  if (dayOfYear < 1 || dayOfYear > daysInYear(year) || dayOfYear % 1 > 0) {
    throw new InputError(`there is no day ${dayOfYear} in ${year}, which has ${daysInYear(year)} days`);
  }
  return checkedDate(year, 1, 1) + dayOfYear - 1;
}

/** Refuses an impossible time of day. Whether a 60th second exists is for the scale to say. */
export function checkedReading(days: number, hour: number, minute: number, second: number, nanosecond = 0): Reading {
  requireWhole("hour", hour, 0, 23);
  requireWhole("minute", minute, 0, 59);
  if (second < 0 || second >= 61) throw new InputError(`there is no second ${second} in a minute`);
  const inMinute = addSeconds([0, nanosecond], second);
  const start = days * SECONDS_PER_DAY + hour * 3600 + minute * 60;
  return second >= 60 && inMinute[0] === 60 ? [start + 59, inMinute[1] + 1e9] : [start + inMinute[0], inMinute[1]];
}

export function calendarOfReading([seconds, nanoseconds]: Reading): Calendar {
  const days = Math.floor(seconds / SECONDS_PER_DAY), inDay = seconds - days * SECONDS_PER_DAY;
  const [year, month, day] = dateFromDays(days);
  const leap = Math.floor(nanoseconds / 1e9);
  const hour = Math.floor(inDay / 3600), minute = Math.floor(inDay / 60) % 60;
  return { year, month, day, hour, minute, second: inDay % 60 + leap, nanosecond: nanoseconds - leap * 1e9 };
}

/** The instant at which a scale reads this date and time. `dut1`, UT1 − UTC in seconds, matters only to "ut1". */
export function fromCalendar(date: CalendarInput, scale: TimeScale, dut1 = 0): Instant {
  const { year, month, day, hour = 0, minute = 0, second = 0, nanosecond = 0 } = date;
  return fromReading(checkedReading(checkedDate(year, month, day), hour, minute, second, nanosecond), scale, dut1);
}

/** The inverse of `fromCalendar`. */
export function toCalendar(t: Instant, scale: TimeScale, dut1 = 0): Calendar {
  return calendarOfReading(toReading(t, scale, dut1));
}

/** The midnight that begins the day of `t` on `scale`, or the one `daysLater`. */
export function startOfDay(t: Instant, scale: TimeScale, daysLater = 0): Instant {
  const days = Math.floor(toReading(t, scale)[0] / SECONDS_PER_DAY) + daysLater;
  return fromReading([days * SECONDS_PER_DAY, 0], scale);
}

/** 1 January is day 1. */
export function dayOfYear(t: Instant, scale: TimeScale): number {
  const days = Math.floor(toReading(t, scale)[0] / SECONDS_PER_DAY);
  return days - daysFromDate(dateFromDays(days)[0], 1, 1) + 1;
}

/** `seconds` elapse from that day's midnight, so 86 400.5 is inside the leap second of a day that has one. */
export function fromDayOfYear(year: number, day: number, seconds: number, scale: TimeScale): Instant {
  return addSeconds(fromReading([checkedOrdinalDate(year, day) * SECONDS_PER_DAY, 0], scale), seconds);
}

/** POSIX time in seconds. It has no leap seconds: 23:59:60.5 gives the same number as the 00:00:00.5 after it. */
export function toUnix(t: Instant): number {
  const reading = toReading(t, "utc");
  return reading[0] + reading[1] / 1e9;
}

/** A double holds today's Unix time to 0.2 µs; give `nanoseconds` apart to keep more. */
export function fromUnix(seconds: number, nanoseconds = 0): Instant {
  return fromReading(addSeconds([0, nanoseconds], seconds), "utc");
}
