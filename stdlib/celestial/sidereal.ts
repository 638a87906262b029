// How far the Earth has turned. Angles are in [0, 2π), at Greenwich.
import { ARCSECOND, DEGREE, TURN, wrapPositive } from "../math/angle.ts";
import { polynomial } from "../math/polynomial.ts";
import { SECONDS_PER_DAY } from "../time/gregorian.ts";
import type { Instant } from "../time/instant.ts";
import { centuriesFromJ2000, J2000_SECONDS } from "../time/scales.ts";
import { poleAt } from "./pole.ts";

/** The turns of the Earth in a day of UT1, less one. */
const EXTRA_TURN = 0.00273781191135448;
/** The rate of the Earth rotation angle, in radians a second of UT1. */
export const ROTATION_ANGLE_RATE = TURN * (1 + EXTRA_TURN) / SECONDS_PER_DAY;
/** The rate of IAU 1982 sidereal time, in radians a second of UT1. */
export const SIDEREAL_RATE_1982 = TURN * (1 + 8640184.812866 / (36525 * SECONDS_PER_DAY)) / SECONDS_PER_DAY;

/** Days of UT1 from J2000.0, whole and fraction apart to keep their precision. */
function ut1Days(t: Instant, ut1MinusTai: number): [whole: number, fraction: number] {
  const seconds = t[0] - J2000_SECONDS, whole = Math.floor(seconds / SECONDS_PER_DAY);
  return [whole, (seconds - whole * SECONDS_PER_DAY + t[1] / 1e9 + ut1MinusTai) / SECONDS_PER_DAY];
}

/** IERS Conventions (2010), equation 5.15. */
export function earthRotationAngle(t: Instant, ut1MinusTai: number): number {
  const days = ut1Days(t, ut1MinusTai);
  const turns = days[1] + 0.779057273264 + EXTRA_TURN * (days[0] + days[1]);
  return TURN * (turns - Math.floor(turns));
}

/** Mean sidereal time less the rotation angle, in arcseconds: equation 5.32. */
const ACCUMULATED_PRECESSION = [0.014506, 4612.156534, 1.3915817, -0.00000044, -0.000029956, -0.0000000368];

/** IAU 2006. */
export function meanSiderealTime(t: Instant, ut1MinusTai: number): number {
  const precession = polynomial(ACCUMULATED_PRECESSION, centuriesFromJ2000(t)) * ARCSECOND;
  return wrapPositive(earthRotationAngle(t, ut1MinusTai) + precession);
}

/** IAU 2006/2000A. */
export function apparentSiderealTime(t: Instant, ut1MinusTai: number): number {
  return wrapPositive(earthRotationAngle(t, ut1MinusTai) - poleAt(centuriesFromJ2000(t)).origins);
}

/** In seconds of time, from noon. */
const SIDEREAL_1982 = [67310.54841, 8640184.812866, 0.093104, -6.2e-6];

/** IAU 1982, which defines the axes of SGP4. */
export function meanSiderealTime1982(t: Instant, ut1MinusTai: number): number {
  const [whole, fraction] = ut1Days(t, ut1MinusTai);
  return wrapPositive(TURN * (polynomial(SIDEREAL_1982, (whole + fraction) / 36525) / SECONDS_PER_DAY + fraction));
}

/** The rate that goes with `rangeSiderealTime`, in rad/s. */
export const RANGE_SIDEREAL_RATE = 7.292115855e-5;

/** The short series of RCC 151-85, equations 38 to 43, for matching range data. It strays up to 4″ from IAU 2006. */
export function rangeSiderealTime(t: Instant, ut1MinusTai: number): { mean: number; apparent: number } {
  const [whole, fraction] = ut1Days(t, ut1MinusTai);
  const midnights = Math.floor(fraction + 0.5), daysFrom1950 = whole + midnights + 18262;
  const turned = 6.300388099 * (fraction + 0.5 - midnights);
  const mean = (6.67170278 + 0.0657098232 * daysFrom1950) * TURN / 24 + turned;
  const node = (372.1133 - 0.0529539 * daysFrom1950) * DEGREE;
  return { mean: wrapPositive(mean), apparent: wrapPositive(mean - 0.00029 * Math.sin(node) * TURN / 24) };
}
