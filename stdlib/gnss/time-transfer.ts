// UTC and UT1 as a receiver works them out from the broadcast: IS-GPS-200, 20.3.3.5.2.4 and 30.3.3.5.1.1.
import { type Instant, SECONDS_PER_DAY } from "../time/mod.ts";
import type { EarthOrientation, TimeOffset, Ut1Convention, UtcParameters } from "./broadcast.ts";
import { GPS_EPOCH, gpsMinusUtc, type GpsSeconds, HOUR, modulo, nearest, secondsSince, WEEK } from "./gps-time.ts";

/** The end of day `day` (1 is Sunday) of a week that may be truncated to 8 bits. */
export function leapSecondTime(week: number, day: number, weekNow: number): GpsSeconds {
  return nearest(week, 256, weekNow) * WEEK + day * SECONDS_PER_DAY;
}

/** The polynomial's value at `t`, in seconds. Weeks are whole, so nothing wraps at half a week. */
export function timeOffsetAt({ t: epoch, a0, a1, a2 }: TimeOffset, t: Instant): number {
  const d = secondsSince(epoch, t);
  return a0 + (a1 + a2 * d) * d;
}

function gpsTimeOfDay(t: Instant): number {
  return modulo(t[0] - GPS_EPOCH, SECONDS_PER_DAY) + t[1] / 1e9;
}

/** UTC in seconds of its day. During a leap second it runs from 86 400 to 86 401. */
export function utcTimeOfDay(utc: UtcParameters, t: Instant): number {
  const sinceLeap = secondsSince(utc.leap_at, t), gps = gpsTimeOfDay(t) - timeOffsetAt(utc, t);
  if (sinceLeap > 6 * HOUR) return modulo(gps - utc.leap_seconds_future, SECONDS_PER_DAY);
  if (!(sinceLeap >= -6 * HOUR)) return modulo(gps - utc.leap_seconds, SECONDS_PER_DAY);
  const fromLastMidnight = modulo(gps - utc.leap_seconds - 12 * HOUR, SECONDS_PER_DAY) + 12 * HOUR;
  return modulo(fromLastMidnight, SECONDS_PER_DAY + utc.leap_seconds_future - utc.leap_seconds);
}

/**
 * UT1 − GPS from the broadcast field, given in seconds at the scale 2⁻²⁴. It is UT1 − UTC up to revision M of the
 * specification, and from N on UT1 − GPS at twice the scale; its size tells which, unless `convention` does.
 * UTC here is always that of `leap_seconds`, never of `leap_seconds_future`: this is what keeps UT1 continuous through a leap second.
 */
export function ut1MinusGps(
  field: number,
  utc: UtcParameters,
  convention?: Ut1Convention,
): { ut1_gps: number; convention: Ut1Convention } | undefined {
  convention ??= Math.abs(field) <= 1 ? "ut1-utc" : Math.abs(2 * field + utc.leap_seconds) <= 1 ? "ut1-gps" : undefined;
  if (!convention) return undefined;
  return { ut1_gps: convention === "ut1-utc" ? field - utc.leap_seconds - utc.a0 : 2 * field, convention };
}

/** Adds `dut1`. The epoch can lie days ahead, beyond a leap second, so it is not always the broadcast value. */
export function earthOrientation(row: Omit<EarthOrientation, "dut1">): EarthOrientation {
  return { ...row, dut1: row.ut1_gps + gpsMinusUtc(row.t) };
}

/** UT1 − GPS and the pole at `t`, with UT1 also in seconds of its day. */
export function orientationAt(
  eop: EarthOrientation,
  t: Instant,
): { ut1: number; ut1_gps: number; xp: number; yp: number } {
  const d = secondsSince(eop.t, t), ut1_gps = eop.ut1_gps + eop.dut1_rate * d;
  const ut1 = modulo(gpsTimeOfDay(t) + ut1_gps, SECONDS_PER_DAY);
  return { ut1, ut1_gps, xp: eop.xp + eop.xp_rate * d, yp: eop.yp + eop.yp_rate * d };
}
