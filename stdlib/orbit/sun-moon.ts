// The Sun and the Moon on GCRS axes, from Astronomy Engine: a shortened VSOP87 and the Improved Lunar Ephemeris.
import { createRequire } from "node:module";
import type * as Astronomy from "astronomy-engine";
import { WGS84 } from "../earth/ellipsoid.ts";
import { DEGREE } from "../math/angle.ts";
import { type Mat3, multiply, rotationX, rotationZ } from "../math/matrix3.ts";
import { angleBetween, norm, scale, subtract, type Vec3 } from "../math/vector.ts";
import { centuriesFromJ2000, type Instant, SECONDS_PER_DAY } from "../time/mod.ts";
import type { OrbitState } from "./elements.ts";

/** In m, exact. */
export const ASTRONOMICAL_UNIT = 149597870700;
/** The IAU's nominal value, in m. */
export const SUN_RADIUS = 695.7e6;

let library: typeof Astronomy | undefined;

function engine(): typeof Astronomy {
  return library ??= createRequire(import.meta.url)("astronomy-engine") as typeof Astronomy;
}

function timeOf(t: Instant): Astronomy.AstroTime {
  // Only TT is read by the routines used here.
  const days = centuriesFromJ2000(t) * 36525;
  return Object.assign(new (engine().AstroTime)(days), { tt: days });
}

function inMetres({ x, y, z, vx, vy, vz }: Astronomy.StateVector): OrbitState {
  return { pos: scale([x, y, z], ASTRONOMICAL_UNIT), vel: scale([vx, vy, vz], ASTRONOMICAL_UNIT / SECONDS_PER_DAY) };
}

/** Where the Sun is, from the Earth's centre, with no light time. */
export function sunState(t: Instant): OrbitState {
  const { pos, vel } = inMetres(engine().HelioState(engine().Body.Earth, timeOf(t)));
  return { pos: scale(pos, -1), vel: scale(vel, -1) };
}

/** Where the Moon is, from the Earth's centre, with no light time. */
export function moonState(t: Instant): OrbitState {
  // A minute each way: rounding in the date spoils a shorter difference.
  const step = 60,
    [before, now, after] = [-step, 0, step].map((dt): Vec3 => {
      const { x, y, z } = engine().GeoMoon(timeOf([t[0] + dt, t[1]]));
      return scale([x, y, z], ASTRONOMICAL_UNIT);
    });
  return { pos: now, vel: scale(subtract(after, before), 0.5 / step) };
}

/** The Earth's centre, from the barycentre of the solar system. */
export function earthBarycentric(t: Instant): OrbitState {
  return inMetres(engine().BaryState(engine().Body.Earth, timeOf(t)));
}

/** The matrix that takes selenographic components (the mean Earth and polar axes, by the IAU's model) to the GCRS. */
export function selenographicToGcrs(t: Instant): Mat3 {
  const { ra, dec, spin } = engine().RotationAxis(engine().Body.Moon, timeOf(t));
  return multiply(
    multiply(rotationZ((90 + 15 * ra) * DEGREE), rotationX((90 - dec) * DEGREE)),
    rotationZ(spin % 360 * DEGREE),
  );
}

/**
 * The fraction of the Sun's disc that is seen past the Earth: 0 in the umbra, 1 in full light. Both positions are on
 * axes whose z is the pole. The Earth is the ellipsoid, without its air.
 */
export function sunlitFraction(position: Vec3, sun: Vec3): number {
  // Stretching z makes the ellipsoid a sphere, and keeps the lines that graze it.
  const [here, there] = [position, sun].map(([x, y, z]): Vec3 => [x, y, z * WGS84.a / WGS84.b]);
  const toSun = subtract(there, here), apart = angleBetween(toSun, scale(here, -1));
  const sunDisc = Math.asin(SUN_RADIUS / norm(toSun)), earthDisc = Math.asin(Math.min(1, WGS84.a / norm(here)));
  if (apart >= sunDisc + earthDisc) return 1;
  if (apart <= Math.abs(earthDisc - sunDisc)) return Math.max(0, 1 - (earthDisc / sunDisc) ** 2);
  const chord = (apart * apart + sunDisc * sunDisc - earthDisc * earthDisc) / (2 * apart);
  const segment = (radius: number, offset: number): number => {
    const angle = Math.acos(Math.max(-1, Math.min(1, offset / radius)));
    return radius * radius * (angle - Math.sin(2 * angle) / 2);
  };
  return 1 - (segment(sunDisc, chord) + segment(earthDisc, apart - chord)) / (Math.PI * sunDisc * sunDisc);
}
