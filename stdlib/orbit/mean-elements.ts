// The first-order theory of an oblate Earth (Brouwer, 1959), on axes whose z is the pole. For closed orbits only.
import { EARTH_GM, WGS84 } from "../earth/ellipsoid.ts";
import { centralJacobian } from "../math/derivative.ts";
import { apply, rotationZ } from "../math/matrix3.ts";
import { fromRotationVector, rotate } from "../math/quaternion.ts";
import { add, cross, dot, norm, normalize, scale, type Vec3, vectorAt } from "../math/vector.ts";
import { type Elements, meanMotion, type OrbitState, toElements } from "./elements.ts";
import { EARTH_ZONALS } from "./harmonics.ts";
import { propagateKepler } from "./kepler.ts";

const J2_R2 = EARTH_ZONALS[0] * WGS84.a ** 2;

/** How fast the node, the periapsis and the mean anomaly of mean elements advance. */
export function secularRates(elements: Elements): Record<"raan" | "argp" | "meanAnomaly", number> {
  const n = meanMotion(elements), k = 0.75 * n * J2_R2 / elements.p ** 2, cosine = Math.cos(elements.i);
  return {
    raan: -2 * k * cosine,
    argp: k * (5 * cosine * cosine - 1),
    meanAnomaly: n + k * Math.sqrt(1 - elements.e ** 2) * (3 * cosine * cosine - 1),
  };
}

/** Advances a mean state by the secular rates: its size, shape and inclination stay. */
export function propagateSecular(mean: OrbitState, seconds: number): OrbitState {
  const elements = toElements(mean), rates = secularRates(elements);
  const { pos, vel } = propagateKepler(mean, seconds * rates.meanAnomaly / meanMotion(elements));
  const inPlane = fromRotationVector(scale(normalize(cross(mean.pos, mean.vel)), rates.argp * seconds));
  const turn = (v: Vec3): Vec3 => apply(rotationZ(rates.raan * seconds), rotate(inPlane, v));
  return { pos: turn(pos), vel: turn(vel) };
}

/**
 * Brouwer's generating function of the short-period terms, written in the state itself. So written it is smooth for
 * circular and equatorial orbits, where the corrections to the classical elements are not.
 */
function generator(state: Float64Array): number[] {
  const pos = vectorAt(state, 0),
    vel = vectorAt(state, 1),
    momentum = cross(pos, vel),
    h = norm(momentum),
    r = norm(pos);
  const eCos = h * h / (EARTH_GM * r) - 1, eSin = h * dot(pos, vel) / (EARTH_GM * r);
  const eta = Math.sqrt(1 - eCos * eCos - eSin * eSin);
  const trueMinusMean = 2 * Math.atan2(eSin, 1 + eta + eCos) + eta * eSin / (1 + eCos);
  // sin i · sin u and sin i · cos u, for the argument of latitude u.
  const s = pos[2] / r, c = cross(momentum, pos)[2] / (h * r);
  const centre = (1 - 1.5 * (s * s + c * c)) * (trueMinusMean + eSin);
  const twice = s * c * (1.5 + 2 * eCos) - (c * c - s * s) * eSin / 2;
  return [J2_R2 * EARTH_GM ** 2 / (2 * h ** 3) * (centre + twice)];
}

/** Follows the generator's flow for a unit step, by the implicit midpoint rule, which the opposite step undoes exactly. */
function flow({ pos, vel }: OrbitState, sign: 1 | -1): OrbitState {
  const scales = [pos, pos, pos, vel, vel, vel].map(norm);
  let move: Vec3 = [0, 0, 0], kick: Vec3 = [0, 0, 0];
  for (let pass = 0; pass < 5; pass++) {
    const gradient = centralJacobian(generator, [...add(pos, scale(move, 0.5)), ...add(vel, scale(kick, 0.5))], scales);
    [move, kick] = [scale(vectorAt(gradient, 1), -sign), scale(vectorAt(gradient, 0), sign)];
  }
  return { pos: add(pos, move), vel: add(vel, kick) };
}

/** The true state of a mean one: the short-period terms of J₂ are added. NaN for an open orbit. */
export function toOsculating(mean: OrbitState): OrbitState {
  return flow(mean, 1);
}

/** The state whose elements are the mean elements of a true one. NaN for an open orbit. */
export function toMean(osculating: OrbitState): OrbitState {
  return flow(osculating, -1);
}
