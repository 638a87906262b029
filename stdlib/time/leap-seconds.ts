import { daysFromDate, formatDate, MJD_OF_1970, SECONDS_PER_DAY } from "./gregorian.ts";
import { addSeconds, type Instant, secondsBetween } from "./instant.ts";

/**
 * What a clock shows: seconds since its own 1970-01-01T00:00:00, at 86 400 a day, then nanoseconds.
 * During a leap second the seconds stay at 23:59:59 and the nanoseconds run on past 10⁹.
 */
export type Reading = readonly [seconds: number, nanoseconds: number];

/** TAI − UTC from 1972 on. Days count from 1970-01-01. */
export interface LeapSecondTable {
  readonly steps: readonly { readonly day: number; readonly taiMinusUtc: number }[];
  /** The first day on which an unlisted leap second may have happened. */
  readonly expires: number;
}

/** When the IERS announces a leap second, add its year and month here; with each Bulletin C, move `expires`. */
const MONTHS_OF_STEPS = "1972-01 1972-07 1973-01 1974-01 1975-01 1976-01 1977-01 1978-01 1979-01 1980-01 1981-07 " +
  "1982-07 1983-07 1985-07 1988-01 1990-01 1991-01 1992-07 1993-07 1994-07 1996-01 1997-07 1999-01 2006-01 2009-01 " +
  "2012-07 2015-07 2017-01";

/** The table in use until `useLeapSeconds` is given another. */
export const BUILT_IN_LEAP_SECONDS: LeapSecondTable = {
  steps: MONTHS_OF_STEPS.split(" ").map((month, index) => ({
    day: daysFromDate(Number(month.slice(0, 4)), Number(month.slice(5)), 1),
    taiMinusUtc: 10 + index,
  })),
  expires: daysFromDate(2027, 6, 28),
};

/** Before 1972 UTC ran slow: from each year and month, TAI − UTC = offset + (MJD − reference) × seconds a day. */
const DRIFTING_UTC = [
  [1960, 1, 1.417818, 37300, 0.001296],
  [1961, 1, 1.422818, 37300, 0.001296],
  [1961, 8, 1.372818, 37300, 0.001296],
  [1962, 1, 1.845858, 37665, 0.0011232],
  [1963, 11, 1.945858, 37665, 0.0011232],
  [1964, 1, 3.24013, 38761, 0.001296],
  [1964, 4, 3.34013, 38761, 0.001296],
  [1964, 9, 3.44013, 38761, 0.001296],
  [1965, 1, 3.54013, 38761, 0.001296],
  [1965, 3, 3.64013, 38761, 0.001296],
  [1965, 7, 3.74013, 38761, 0.001296],
  [1965, 9, 3.84013, 38761, 0.001296],
  [1966, 1, 4.31317, 39126, 0.002592],
  [1968, 2, 4.21317, 39126, 0.002592],
];

/** A stretch of UTC without a step. */
interface Stretch {
  /** The reading, in seconds, at which it begins. */
  readonly from: number;
  readonly begins: Instant;
  /** TAI − UTC at its beginning, and the gain in seconds a second. */
  readonly offset: number;
  readonly drift: number;
}

function stretch(day: number, offset: number, drift = 0): Stretch {
  const from = day * SECONDS_PER_DAY;
  return { from, begins: addSeconds([from, 0], offset), offset, drift };
}

function stretchesOf(table: LeapSecondTable): Stretch[] {
  const drifting = DRIFTING_UTC.map(([year, month, offset, reference, perDay]) => {
    const day = daysFromDate(year, month, 1);
    return stretch(day, offset + (day + MJD_OF_1970 - reference) * perDay, perDay / SECONDS_PER_DAY);
  });
  const beforeUtc: Stretch = { from: -Infinity, begins: [-Infinity, 0], offset: 0, drift: 0 };
  return [beforeUtc, ...drifting, ...table.steps.map((step) => stretch(step.day, step.taiMinusUtc))];
}

let table = BUILT_IN_LEAP_SECONDS;
let stretches = stretchesOf(table);

/** The table in use. */
export function leapSeconds(): LeapSecondTable {
  return table;
}

/** Replaces the table for every later conversion. */
export function useLeapSeconds(replacement: LeapSecondTable): void {
  if (replacement === table) return;
  table = replacement;
  stretches = stretchesOf(replacement);
}

function offsetAt({ from, offset, drift }: Stretch, reading: Reading): number {
  return drift === 0 ? offset : offset + drift * (reading[0] - from + reading[1] / 1e9);
}

function stretchHolding(t: Instant): number {
  let index = stretches.length - 1;
  while (secondsBetween(stretches[index].begins, t) < 0) index--;
  return index;
}

function readingWithin(within: Stretch, t: Instant): Reading {
  if (within.drift === 0) return [t[0] - within.offset, t[1]];
  const nearly = addSeconds(t, -offsetAt(within, addSeconds(t, -offsetAt(within, t))));
  return addSeconds(t, -offsetAt(within, nearly));
}

export function utcReading(t: Instant): Reading {
  const index = stretchHolding(t);
  const reading = readingWithin(stretches[index], t);
  if (index + 1 === stretches.length || !(reading[0] >= stretches[index + 1].from)) return reading;
  const lastSecond = stretches[index + 1].from - 1;
  return [lastSecond, reading[1] + (reading[0] - lastSecond) * 1e9];
}

/** The instant at which UTC showed `reading`, or undefined if it never did. */
export function fromUtcReading(reading: Reading): Instant | undefined {
  let index = stretches.length - 1;
  while (reading[0] < stretches[index].from) index--;
  const t = addSeconds(reading, offsetAt(stretches[index], reading));
  if (index + 1 === stretches.length) return reading[1] >= 1e9 ? undefined : t;
  const next = stretches[index + 1];
  if (reading[1] >= 1e9 && reading[0] !== next.from - 1) return undefined;
  return secondsBetween(next.begins, t) >= 0 ? undefined : t;
}

/** In seconds. A leap second still has the old value. */
export function taiMinusUtc(t: Instant): number {
  const within = stretches[stretchHolding(t)];
  return Number.isNaN(t[0]) ? NaN : offsetAt(within, readingWithin(within, t));
}

/** Why UTC cannot be trusted at `t`, as a notice for the user; undefined where it can. */
export function utcDoubt(t: Instant): string | undefined {
  if (t[0] < stretches[1].from) return "UTC began in 1960; earlier dates are taken as TAI";
  const offset = stretches[stretches.length - 1].offset;
  if (!(t[0] - offset >= table.expires * SECONDS_PER_DAY)) return undefined;
  return `the leap-second table ends on ${formatDate(table.expires)}; later UTC is taken as TAI − ${offset} s`;
}
