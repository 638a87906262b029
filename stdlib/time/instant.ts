/**
 * A moment, whatever scale it is read on: whole SI seconds since 1970-01-01T00:00:00 TAI, then whole nanoseconds,
 * 0 to 999 999 999. A series stores the two side by side in a Float64Array; NaN marks a missing row.
 */
export type Instant = readonly [seconds: number, nanoseconds: number];

/** One row of a series of instants. */
export function instantAt(series: ArrayLike<number>, row: number): Instant {
  return [series[2 * row], series[2 * row + 1]];
}

/** `t` plus `seconds`, to the nearest nanosecond. */
export function addSeconds(t: Instant, seconds: number): Instant {
  const whole = Math.trunc(seconds);
  const nanoseconds = t[1] + Math.round((seconds - whole) * 1e9);
  const carry = Math.floor(nanoseconds / 1e9);
  return [t[0] + whole + carry, nanoseconds - carry * 1e9];
}

/** `later` − `earlier` in seconds. A double holds every nanosecond of up to 97 days. */
export function secondsBetween(earlier: Instant, later: Instant): number {
  return (later[0] - earlier[0]) + (later[1] - earlier[1]) / 1e9;
}
