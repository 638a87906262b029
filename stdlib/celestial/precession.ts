// IAU 2006 precession, frame bias included. `centuries` are Julian centuries of TT from J2000.0.
import { ARCSECOND } from "../math/angle.ts";
import { type Mat3, multiply, rotationX, rotationZ } from "../math/matrix3.ts";
import { polynomial } from "../math/polynomial.ts";
import { nutation } from "./nutation.ts";

// The Fukushima-Williams angles in arcseconds: IERS Conventions (2010), equation 5.40.
const GAMMA = [-0.052928, 10.556378, 0.4932044, -0.00031238, -0.000002788, 0.000000026];
const PHI = [84381.412819, -46.811016, 0.0511268, 0.00053289, -0.00000044, -0.0000000176];
const PSI = [-0.041775, 5038.481484, 1.5584175, -0.00018522, -0.000026452, -0.0000000148];
const EPSILON = [84381.406, -46.836769, -0.0001831, 0.0020034, -0.000000576, -0.0000000434];

/** The angle between the ecliptic and the mean equator, in radians. */
export function meanObliquity(centuries: number): number {
  return polynomial(EPSILON, centuries) * ARCSECOND;
}

/** From the ecliptic and mean equinox of the date; or the true equinox, given the nutation in longitude. */
export function eclipticToGcrs(centuries: number, nutationInLongitude = 0): Mat3 {
  const angle = (terms: number[]) => polynomial(terms, centuries) * ARCSECOND;
  const toEcliptic = multiply(rotationZ(angle(GAMMA)), rotationX(angle(PHI)));
  return multiply(toEcliptic, rotationZ(-angle(PSI) - nutationInLongitude));
}

/** From the mean equator and equinox of the date. */
export function meanOfDateToGcrs(centuries: number): Mat3 {
  return multiply(eclipticToGcrs(centuries), rotationX(-meanObliquity(centuries)));
}

/** From the true equator and equinox of the date. */
export function trueOfDateToGcrs(centuries: number): Mat3 {
  const [inLongitude, inObliquity] = nutation(centuries);
  return multiply(eclipticToGcrs(centuries, inLongitude), rotationX(-meanObliquity(centuries) - inObliquity));
}
