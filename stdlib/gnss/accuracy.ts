// User range accuracy, by IS-GPS-200, 20.3.3.3.1.3, 30.3.3.1.1.4 and 30.3.3.2.4.
import { type Ephemeris, isCivil } from "./ephemeris.ts";
import type { GpsSeconds } from "./gps-time.ts";

/** In metres, for the indices −15 to 14. */
// deno-fmt-ignore
const UPPER_BOUNDS = [
  0.01, 0.02, 0.03, 0.04, 0.06, 0.08, 0.11, 0.15, 0.21, 0.3, 0.43, 0.6, 0.85, 1.2, 1.7,
  2.4, 3.4, 4.85, 6.85, 9.65, 13.65, 24, 48, 96, 192, 384, 768, 1536, 3072, 6144,
];
/** The age after which the second-order term of the clock's accuracy counts, in seconds. */
const QUADRATIC_AGE = 93600;

/** The upper bound of an accuracy index in metres; Infinity for 15 (no bound) and −16 (no prediction). */
export function uraBound(index: number): number {
  return Number.isNaN(index) ? NaN : UPPER_BOUNDS[index + 15] ?? Infinity;
}

/** The nominal value of an accuracy index in metres. */
export function uraNominal(index: number): number {
  if (index === 15 || index === -16) return Infinity;
  if (index === 1 || index === 3 || index === 5) return Math.round(10 * 2 ** (1 + index / 2)) / 10;
  return index <= 6 ? 2 ** (1 + index / 2) : 2 ** (index - 2);
}

/** The nominal accuracy of a CNAV or CNAV-2 set, from its two indices. */
export function civilAccuracy(set: Ephemeris): number {
  return Math.hypot(uraNominal(set.ura_ed), uraNominal(set.ura_ned0));
}

/** The bound on the part of the range error that does not depend on elevation. It grows from the set's `top`. */
export function clockAccuracyBound(set: Ephemeris, t: GpsSeconds): number {
  const age = t - set.top, late = Math.max(0, age - QUADRATIC_AGE);
  return uraBound(set.ura_ned0) + 2 ** -(14 + set.ura_ned1) * age + 2 ** -(28 + set.ura_ned2) * late * late;
}

/** The integrity-assured user range accuracy of a GPS or QZSS set, in metres; NaN for other systems. */
export function assuredAccuracy(set: Ephemeris, t: GpsSeconds, elevation = 0): number {
  if (isCivil(set)) return Math.hypot(uraBound(set.ura_ed) * Math.cos(elevation), clockAccuracyBound(set, t));
  if (set.message !== "lnav" || Number.isNaN(set.accuracy)) return NaN;
  return UPPER_BOUNDS.slice(15).find((bound) => set.accuracy <= bound) ?? Infinity;
}

/**
 * The range error that is exceeded without an alert less often than once in 10⁵ hours, or, where the set's integrity
 * status flag is on, once in 10⁸ hours. Infinity for a satellite that is giving an alert.
 */
export function rangeErrorBound(set: Ephemeris, t: GpsSeconds, elevation = 0): number {
  return set.healthy ? (set.integrity ? 5.73 : 4.42) * assuredAccuracy(set, t, elevation) : Infinity;
}
