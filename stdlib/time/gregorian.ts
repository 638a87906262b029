// The proleptic Gregorian calendar, as a count of days from 1970-01-01.

/** Without a leap second. */
export const SECONDS_PER_DAY = 86400;
/** The Modified Julian Date of 1970-01-01. */
export const MJD_OF_1970 = 40587;

/** Days in the 400 years after which the calendar repeats. */
const ERA = 146097;
/** Days from 0000-03-01 to 1970-01-01. Counting years from March puts the leap day last. */
const MARCH_OF_YEAR_0 = 719468;

export function daysFromDate(year: number, month: number, day: number): number {
  const marchYear = month <= 2 ? year - 1 : year;
  const leapDays = Math.floor(marchYear / 4) - Math.floor(marchYear / 100) + Math.floor(marchYear / 400);
  const sinceMarch = Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 1;
  return 365 * marchYear + leapDays + sinceMarch - MARCH_OF_YEAR_0;
}

export function dateFromDays(days: number): [year: number, month: number, day: number] {
  const era = Math.floor((days + MARCH_OF_YEAR_0) / ERA);
  const inEra = days + MARCH_OF_YEAR_0 - era * ERA;
  const leapDays = Math.floor(inEra / 1460) - Math.floor(inEra / 36524) + Math.floor(inEra / (ERA - 1));
  const year = Math.floor((inEra - leapDays) / 365);
  const sinceMarch = inEra - (365 * year + Math.floor(year / 4) - Math.floor(year / 100));
  const monthFromMarch = Math.floor((5 * sinceMarch + 2) / 153);
  const month = (monthFromMarch + 2) % 12 + 1;
  const day = sinceMarch - Math.floor((153 * monthFromMarch + 2) / 5) + 1;
  return [400 * era + year + (month <= 2 ? 1 : 0), month, day];
}

/** By the Gregorian rule, also before 1582. */
export function daysInYear(year: number): number {
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 366 : 365;
}

/** January is month 1. */
export function daysInMonth(year: number, month: number): number {
  if (month === 2) return daysInYear(year) - 337;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

export function padded(value: number, width = 2): string {
  return value < 0 ? `-${padded(-value, width)}` : String(value).padStart(width, "0");
}

/** A count of days as "2016-12-31". */
export function formatDate(days: number): string {
  const [year, month, day] = dateFromDays(days);
  return `${padded(year, 4)}-${padded(month)}-${padded(day)}`;
}
