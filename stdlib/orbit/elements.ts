import { EARTH_GM } from "../earth/ellipsoid.ts";
import { TURN, wrapPositive, wrapSigned } from "../math/angle.ts";
import { apply, multiply, rotationX, rotationZ } from "../math/matrix3.ts";
import { findRoot } from "../math/roots.ts";
import { cross, dot, norm, normalize, type Vec3 } from "../math/vector.ts";

/** A position and a velocity on axes that do not turn, about the centre of attraction. */
export interface OrbitState {
  readonly pos: Vec3;
  readonly vel: Vec3;
}

/** Classical elements, with the semi-latus rectum `p` for size, since every conic has one. */
export interface Elements {
  readonly p: number;
  readonly e: number;
  readonly i: number;
  /** Right ascension of the ascending node. */
  readonly raan: number;
  /** Argument of periapsis. */
  readonly argp: number;
  readonly trueAnomaly: number;
}

/** Nearer than this to a circle, a parabola or the equator, rounding decides the difference. */
const DEGENERATE = 1e-12;

/** Whether an eccentricity is so near 1 that the parabola's formulas apply. */
export const isParabolic = (e: number): boolean => Math.abs(e - 1) < DEGENERATE;

/** In [0, 2π), without letting rounding make 360° of 0°. */
function turnOf(angle: number): number {
  const wrapped = wrapPositive(angle);
  return TURN - wrapped < DEGENERATE ? 0 : wrapped;
}

/**
 * An equatorial orbit has its node on the x axis, and a circular one its periapsis at the node. Angles are in [0, 2π),
 * but an open orbit's anomaly is negative before periapsis. Straight up or down there is no plane, and they are NaN.
 */
export function toElements({ pos, vel }: OrbitState, gm = EARTH_GM): Elements {
  const momentum = cross(pos, vel), h = norm(momentum), r = norm(pos), p = h * h / gm;
  const eCos = p / r - 1, eSin = h * dot(pos, vel) / (gm * r), e = Math.hypot(eCos, eSin);
  const tilt = Math.hypot(momentum[0], momentum[1]);
  if (h === 0) return { p, e, i: NaN, raan: NaN, argp: NaN, trueAnomaly: NaN };
  const raan = tilt < DEGENERATE * h ? 0 : turnOf(Math.atan2(momentum[0], -momentum[1]));
  const node: Vec3 = [Math.cos(raan), Math.sin(raan), 0];
  const latitude = Math.atan2(dot(pos, cross(normalize(momentum), node)), dot(pos, node));
  const anomaly = e < DEGENERATE ? latitude : Math.atan2(eSin, eCos);
  const trueAnomaly = e < 1 - DEGENERATE ? turnOf(anomaly) : anomaly;
  return { p, e, i: Math.atan2(tilt, momentum[2]), raan, argp: turnOf(latitude - anomaly), trueAnomaly };
}

/** Position and velocity on the axes that the elements refer to: the inverse of `toElements`. */
export function fromElements({ p, e, i, raan, argp, trueAnomaly }: Elements, gm = EARTH_GM): OrbitState {
  const axes = multiply(multiply(rotationZ(raan), rotationX(i)), rotationZ(argp));
  const cosine = Math.cos(trueAnomaly),
    sine = Math.sin(trueAnomaly),
    r = p / (1 + e * cosine),
    speed = Math.sqrt(gm / p);
  return { pos: apply(axes, [r * cosine, r * sine, 0]), vel: apply(axes, [-speed * sine, speed * (e + cosine), 0]) };
}

/** Negative for a hyperbola, infinite for a parabola. */
export function semiMajorAxis({ p, e }: Pick<Elements, "p" | "e">): number {
  return isParabolic(e) ? Infinity : p / ((1 - e) * (1 + e));
}

/** The rate of the mean anomaly. */
export function meanMotion(elements: Pick<Elements, "p" | "e">, gm = EARTH_GM): number {
  if (isParabolic(elements.e)) return 2 * Math.sqrt(gm / elements.p ** 3);
  return Math.sqrt(gm / Math.abs(semiMajorAxis(elements)) ** 3);
}

/** E for an ellipse, H for a hyperbola, and tan(ν/2) for a parabola. */
export function eccentricFromTrue(trueAnomaly: number, e: number): number {
  const half = trueAnomaly / 2;
  if (isParabolic(e)) return Math.tan(half);
  if (e > 1) return 2 * Math.atanh(Math.sqrt((e - 1) / (e + 1)) * Math.tan(half));
  return 2 * Math.atan2(Math.sqrt(1 - e) * Math.sin(half), Math.sqrt(1 + e) * Math.cos(half));
}

/** The inverse of `eccentricFromTrue`. */
export function trueFromEccentric(eccentric: number, e: number): number {
  const half = eccentric / 2;
  if (isParabolic(e)) return 2 * Math.atan(eccentric);
  if (e > 1) return 2 * Math.atan(Math.sqrt((e + 1) / (e - 1)) * Math.tanh(half));
  return 2 * Math.atan2(Math.sqrt(1 + e) * Math.sin(half), Math.sqrt(1 - e) * Math.cos(half));
}

/** Kepler's equation, its hyperbolic form or Barker's, arranged to keep its digits near e = 1. */
export function meanFromEccentric(x: number, e: number): number {
  if (isParabolic(e)) return x + x ** 3 / 3;
  return Math.abs(1 - e) * x + e * x ** 3 * stumpff(e < 1 ? x * x : -x * x)[1];
}

/** Solves Kepler's equation for any conic, inside a bracket, so that it cannot fail. Whole turns are kept. */
export function eccentricFromMean(mean: number, e: number): number {
  if (isParabolic(e)) return 2 * Math.sinh(Math.asinh(1.5 * mean) / 3);
  const reduced = e < 1 ? wrapSigned(mean) : mean, size = Math.abs(reduced);
  const high = e < 1 ? Math.min(size + e, size / (1 - e)) : Math.asinh(size / (e - 1));
  return mean - reduced + Math.sign(reduced) * findRoot((x) => meanFromEccentric(x, e) - size, 0, high * (1 + 1e-12));
}

/** Stumpff's functions (1 − cos √z)/z and (√z − sin √z)/√z³, for z of either sign. */
export function stumpff(z: number): readonly [c: number, s: number] {
  const root = Math.sqrt(Math.abs(z));
  if (z > 1) return [2 * Math.sin(root / 2) ** 2 / z, (root - Math.sin(root)) / (z * root)];
  if (z < -1) return [(1 - Math.cosh(root)) / z, (root - Math.sinh(root)) / (z * root)];
  let c = 1, s = 1;
  for (let n = 20; n > 2; n -= 2) {
    c = 1 - z * c / ((n - 1) * n);
    s = 1 - z * s / (n * (n + 1));
  }
  return [c / 2, s / 6];
}

/** The modified equinoctial elements of Walker, Ireland and Owens (1985), smooth except at an inclination of 180°. */
export function equinoctial(
  { e, i, raan, argp, trueAnomaly }: Elements,
): Record<"f" | "g" | "h" | "k" | "longitude", number> {
  const tangent = Math.tan(i / 2);
  return {
    f: e * Math.cos(raan + argp),
    g: e * Math.sin(raan + argp),
    h: tangent * Math.cos(raan),
    k: tangent * Math.sin(raan),
    longitude: wrapPositive(raan + argp + trueAnomaly),
  };
}

/** NaN for an open orbit. */
export function period(elements: Pick<Elements, "p" | "e">, gm = EARTH_GM): number {
  return elements.e < 1 - DEGENERATE ? TURN / meanMotion(elements, gm) : NaN;
}

/** The units of time, speed and acceleration in which `gm` and `length` are both 1. */
export function canonicalUnits(gm: number, length: number): Record<"time" | "speed" | "acceleration", number> {
  return { time: Math.sqrt(length ** 3 / gm), speed: Math.sqrt(gm / length), acceleration: gm / length ** 2 };
}
