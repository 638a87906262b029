import { MJD_OF_1970, SECONDS_PER_DAY } from "./gregorian.ts";
import { addSeconds, type Instant, secondsBetween } from "./instant.ts";
import { centuriesFromJ2000, fromReading, type TimeScale, toReading } from "./scales.ts";

/** The Julian Date of MJD 0. */
export const JD_OF_MJD_0 = 2400000.5;
/** The Modified Julian Date of Truncated Julian Date 0, 1968-05-24. */
export const MJD_OF_TJD_0 = 40000;

const MJD_OF_J2000 = 51544.5;
const MJD_OF_B1900 = 15019.81352;
const DAYS_PER_TROPICAL_YEAR = 365.242198781;

function hasUnevenDays(scale: TimeScale): boolean {
  return scale === "utc" || scale === "glonass";
}

function midnight(days: number, scale: TimeScale): Instant {
  return fromReading([days * SECONDS_PER_DAY, 0], scale);
}

/** The whole MJD and the fraction of that day. As in ERFA, a day with a leap second spreads 86 401 s over its fraction. */
export function toMjdParts(t: Instant, scale: TimeScale, dut1 = 0): [day: number, fraction: number] {
  const reading = toReading(t, scale, dut1);
  const days = Math.floor(reading[0] / SECONDS_PER_DAY);
  if (!hasUnevenDays(scale)) {
    return [days + MJD_OF_1970, (reading[0] - days * SECONDS_PER_DAY + reading[1] / 1e9) / SECONDS_PER_DAY];
  }
  const start = midnight(days, scale);
  return [days + MJD_OF_1970, secondsBetween(start, t) / secondsBetween(start, midnight(days + 1, scale))];
}

/** One double holds today's Modified Julian Date to 0.6 µs. */
export function toMjd(t: Instant, scale: TimeScale, dut1 = 0): number {
  const [day, fraction] = toMjdParts(t, scale, dut1);
  return day + fraction;
}

/** The date is `mjd` + `extraDays`, split in any way that keeps its precision. */
export function fromMjd(mjd: number, scale: TimeScale, extraDays = 0): Instant {
  const fractions = (mjd - Math.floor(mjd)) + (extraDays - Math.floor(extraDays));
  const days = Math.floor(mjd) + Math.floor(extraDays) + Math.floor(fractions) - MJD_OF_1970;
  const fraction = fractions - Math.floor(fractions);
  if (!hasUnevenDays(scale)) {
    return fromReading(addSeconds([days * SECONDS_PER_DAY, 0], fraction * SECONDS_PER_DAY), scale);
  }
  const start = midnight(days, scale);
  return addSeconds(start, fraction * secondsBetween(start, midnight(days + 1, scale)));
}

/** The Julian Date in two parts: that of the midnight before, and the fraction of the day. */
export function toJulianDate(t: Instant, scale: TimeScale, dut1 = 0): [midnight: number, fraction: number] {
  const [day, fraction] = toMjdParts(t, scale, dut1);
  return [day + JD_OF_MJD_0, fraction];
}

/** The date is `jd` + `extraDays`. One double alone holds today's Julian Date to 40 µs. */
export function fromJulianDate(jd: number, scale: TimeScale, extraDays = 0): Instant {
  return fromMjd(jd - JD_OF_MJD_0, scale, extraDays);
}

/** Such as 2000.0 for J2000.0. Epochs are on TT. */
export function toJulianEpoch(t: Instant): number {
  return 2000 + 100 * centuriesFromJ2000(t);
}

/** The instant of an epoch such as J2000.0, in years of 365.25 days of TT. */
export function fromJulianEpoch(year: number): Instant {
  return fromMjd(MJD_OF_J2000, "tt", (year - 2000) * 365.25);
}

/** Such as 1950.0 for B1950.0, by Lieske (1979). */
export function toBesselianEpoch(t: Instant): number {
  return 1900 + (toMjd(t, "tt") - MJD_OF_B1900) / DAYS_PER_TROPICAL_YEAR;
}

/** The instant of an epoch such as B1950.0, in tropical years. */
export function fromBesselianEpoch(year: number): Instant {
  return fromMjd(MJD_OF_B1900, "tt", (year - 1900) * DAYS_PER_TROPICAL_YEAR);
}
