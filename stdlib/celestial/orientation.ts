// The Earth-fixed axes as seen from each celestial frame.
import { ARCSECOND } from "../math/angle.ts";
import { apply, applyTransposed, type Mat3, multiply, rotationZ } from "../math/matrix3.ts";
import { add, cross, type Vec3 } from "../math/vector.ts";
import type { Instant } from "../time/instant.ts";
import { centuriesFromJ2000 } from "../time/scales.ts";
import type { Eop } from "./eop.ts";
import { poleAt, tiltToPole } from "./pole.ts";
import {
  earthRotationAngle,
  meanSiderealTime1982,
  RANGE_SIDEREAL_RATE,
  rangeSiderealTime,
  ROTATION_ANGLE_RATE,
  SIDEREAL_RATE_1982,
} from "./sidereal.ts";

export interface EarthAttitude {
  /** Takes Earth-fixed components to the celestial frame's. */
  readonly fromEcef: Mat3;
  /** The Earth's angular rate against the celestial frame, on that frame's axes, in rad/s. */
  readonly rate: Vec3;
}

/** The drift s′ of the terrestrial origin, in radians a century: IERS Conventions (2010), equation 5.13. */
const ORIGIN_DRIFT = -47e-6 * ARCSECOND;

/** Polar motion, then a turn about the pole. The pole strays under 1″, so second order is exact to a double. */
function spun(angle: number, spin: number, { xp, yp, ut1Rate, xpRate, ypRate }: Eop): EarthAttitude {
  const wobble: Mat3 = [1 - xp * xp / 2, 0, -xp, xp * yp, 1 - yp * yp / 2, yp, xp, -yp, 1 - (xp * xp + yp * yp) / 2];
  const turn = rotationZ(angle);
  return { fromEcef: multiply(turn, wobble), rate: apply(turn, [-ypRate, -xpRate, spin * (1 + ut1Rate)]) };
}

/** IERS Conventions (2010), equation 5.1, with IAU 2006/2000A. The rate includes precession and nutation. */
export function earthInGcrs(t: Instant, eop: Eop): EarthAttitude {
  const centuries = centuriesFromJ2000(t), pole = poleAt(centuries);
  const x = pole.x + eop.dx, y = pole.y + eop.dy;
  const s = pole.s + (pole.x * pole.y - x * y) / 2;
  const earth = spun(earthRotationAngle(t, eop.ut1MinusTai) - s + ORIGIN_DRIFT * centuries, ROTATION_ANGLE_RATE, eop);
  const tilt = tiltToPole(x, y), z = tilt[8];
  // The intermediate axes follow the pole without turning about it.
  const precession = cross([x, y, z], [pole.xRate, pole.yRate, -(x * pole.xRate + y * pole.yRate) / z]);
  return { fromEcef: multiply(tilt, earth.fromEcef), rate: add(apply(tilt, earth.rate), precession) };
}

/** The true equator and equinox of the date, by IAU 2006/2000A. */
export function earthInTrueOfDate(t: Instant, eop: Eop): EarthAttitude {
  const centuries = centuriesFromJ2000(t), pole = poleAt(centuries);
  const angle = earthRotationAngle(t, eop.ut1MinusTai) - pole.origins + ORIGIN_DRIFT * centuries;
  return spun(angle, ROTATION_ANGLE_RATE - pole.originsRate, eop);
}

/** The true equator and mean equinox of SGP4, as in Vallado and others, "Revisiting Spacetrack Report #3" (2006). */
export function earthInTeme(t: Instant, eop: Eop): EarthAttitude {
  return spun(meanSiderealTime1982(t, eop.ut1MinusTai), SIDEREAL_RATE_1982, eop);
}

/** The inertial frame of date of RCC 151-85: its own sidereal time and rate, and no polar motion. */
export function earthInRangeInertial(t: Instant, eop: Eop): EarthAttitude {
  return { fromEcef: rotationZ(rangeSiderealTime(t, eop.ut1MinusTai).apparent), rate: [0, 0, RANGE_SIDEREAL_RATE] };
}

/** A position and Earth-relative velocity, as the celestial frame sees them. */
export function stateFromEcef(earth: EarthAttitude, rEcef: Vec3, vEcef: Vec3): [r: Vec3, v: Vec3] {
  const r = apply(earth.fromEcef, rEcef);
  return [r, add(apply(earth.fromEcef, vEcef), cross(earth.rate, r))];
}

/** The inverse of `stateFromEcef`. */
export function stateToEcef(earth: EarthAttitude, r: Vec3, v: Vec3): [rEcef: Vec3, vEcef: Vec3] {
  return [applyTransposed(earth.fromEcef, r), applyTransposed(earth.fromEcef, add(v, cross(r, earth.rate)))];
}
