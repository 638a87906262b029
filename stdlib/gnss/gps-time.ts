import { formatInstant, type Instant, SECONDS_PER_WEEK, taiMinusUtc } from "../time/mod.ts";

/**
 * Seconds of GPS time since 1980-01-06. Broadcast epochs are whole seconds, so they are exact; any other time is good
 * to 0.2 µs, which is why orbits take an instant or an offset from their epoch.
 */
export type GpsSeconds = number;

export const HOUR = 3600;
export const WEEK = SECONDS_PER_WEEK;
const TAI_MINUS_GPS = 19;
/** The start of GPS week 0, as the seconds of an instant. */
export const GPS_EPOCH = 315964800 + TAI_MINUS_GPS;
/** BeiDou time is 14 s behind GPS time, and its week 0 is GPS week 1356. */
export const BEIDOU_LAG = 14;
export const BEIDOU_FIRST_WEEK = 1356;

/** Seconds since the start of GPS time, which a double holds to about 0.2 µs. */
export function toGpsSeconds(t: Instant): GpsSeconds {
  return t[0] - GPS_EPOCH + t[1] / 1e9;
}

/** The inverse of `toGpsSeconds`. */
export function fromGpsSeconds(seconds: GpsSeconds): Instant {
  const whole = Math.floor(seconds);
  return [whole + GPS_EPOCH, Math.min(Math.round((seconds - whole) * 1e9), 999_999_999)];
}

/** `t` − `epoch`, without the rounding of `toGpsSeconds`. */
export function secondsSince(epoch: GpsSeconds, t: Instant): number {
  return (t[0] - GPS_EPOCH - epoch) + t[1] / 1e9;
}

/** By the leap-second table, not by any broadcast. */
export function gpsMinusUtc(seconds: GpsSeconds): number {
  return taiMinusUtc(fromGpsSeconds(seconds)) - TAI_MINUS_GPS;
}

/** The remainder that is never negative. */
export function modulo(value: number, period: number): number {
  return value - period * Math.floor(value / period);
}

/** The number closest to `near` that equals `value` modulo `period`: a time of week or a truncated week, in full. */
export function nearest(value: number, period: number, near: number): number {
  return value + period * Math.round((near - value) / period);
}

export function weekOf(seconds: GpsSeconds): number {
  return Math.floor(seconds / WEEK);
}

/** For messages, to the second. */
export function formatGps(seconds: GpsSeconds): string {
  return formatInstant(fromGpsSeconds(Math.round(seconds)), "gps");
}
