// Where things appear to be, given that light takes time. Vectors are on GCRS axes.
import { SPEED_OF_LIGHT } from "../earth/ellipsoid.ts";
import { add, cross, dot, norm, normalize, scale, subtract, type Vec3 } from "../math/vector.ts";
import type { OrbitState } from "../orbit/elements.ts";
import { ASTRONOMICAL_UNIT, earthBarycentric, sunState } from "../orbit/sun-moon.ts";
import type { Instant } from "../time/mod.ts";

/** A catalogue entry in the ICRS. Rates are per second. */
export interface Star {
  readonly ra: number;
  readonly dec: number;
  /** On the sky: the rate of right ascension times cos(dec), as Hipparcos and Gaia give it. */
  readonly pmRa: number;
  readonly pmDec: number;
  readonly parallax: number;
  /** Positive away from us. */
  readonly radialVelocity: number;
}

/** 2GM/c² of the Sun, in m. */
const SUN_SCHWARZSCHILD = 2953.25008;

/** The direction in which a source is seen by an observer who moves at `velocity`, by special relativity. */
export function aberrate(direction: Vec3, velocity: Vec3): Vec3 {
  const beta = scale(velocity, 1 / SPEED_OF_LIGHT), contraction = Math.sqrt(1 - dot(beta, beta));
  return normalize(add(scale(direction, contraction), scale(beta, 1 + dot(direction, beta) / (1 + contraction))));
}

/**
 * The unit vector toward a star as an observer sees it, without air: space motion over the `elapsed` seconds since
 * the catalogue's epoch, parallax, the Sun's bending of light, and annual and diurnal aberration.
 */
export function apparentStar(star: Star, elapsed: number, t: Instant, observer: OrbitState): Vec3 {
  const earth = earthBarycentric(t), fromBarycentre = add(earth.pos, observer.pos), { ra, dec } = star;
  const out: Vec3 = [Math.cos(dec) * Math.cos(ra), Math.cos(dec) * Math.sin(ra), Math.sin(dec)];
  const east: Vec3 = [-Math.sin(ra), Math.cos(ra), 0], nearness = star.parallax / ASTRONOMICAL_UNIT;
  const motion = add(
    add(scale(east, star.pmRa), scale(cross(out, east), star.pmDec)),
    scale(out, star.radialVelocity * nearness),
  );
  const moved = add(out, scale(motion, elapsed + dot(out, fromBarycentre) / SPEED_OF_LIGHT));
  const straight = normalize(subtract(moved, scale(fromBarycentre, nearness)));

  const fromSun = subtract(observer.pos, sunState(t).pos), away = normalize(fromSun);
  const bending = SUN_SCHWARZSCHILD / norm(fromSun) / Math.max(1 + dot(straight, away), 1e-6);
  const bent = normalize(add(straight, scale(cross(straight, cross(away, straight)), bending)));
  return aberrate(bent, add(earth.vel, observer.vel));
}

/**
 * The vector from an observer to where a body is seen, with the length of the light's path. `relative` is the body's
 * state less the observer's, at the time of seeing, on axes that do not turn. Light time and aberration together come,
 * to first order in v/c, to taking the relative position one light time earlier.
 */
export function apparentOffset(relative: OrbitState, acceleration: Vec3 = [0, 0, 0]): Vec3 {
  let offset = relative.pos;
  for (let pass = 0; pass < 4; pass++) offset = subtract(relative.pos, travelled(offset, relative.vel, acceleration));
  return offset;
}

/** The inverse of `apparentOffset`: where the body is at the time of seeing, from where it is seen. */
export function geometricOffset(seen: OrbitState, acceleration: Vec3 = [0, 0, 0]): Vec3 {
  return add(seen.pos, travelled(seen.pos, seen.vel, acceleration));
}

function travelled(offset: Vec3, velocity: Vec3, acceleration: Vec3): Vec3 {
  const delay = norm(offset) / SPEED_OF_LIGHT;
  return scale(subtract(velocity, scale(acceleration, delay / 2)), delay);
}
