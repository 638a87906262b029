// Propagators. Their axes do not turn, and equal the Earth-fixed ones at the start.
import { EARTH_GM, EARTH_RATE, WGS84 } from "../earth/ellipsoid.ts";
import { ecefToGeodetic } from "../earth/geodetic.ts";
import { product } from "../math/dense.ts";
import { centralJacobian } from "../math/derivative.ts";
import { exponentialProfile } from "../math/interpolation.ts";
import { apply, applyTransposed, rotationZ } from "../math/matrix3.ts";
import { type Rates, solveOde } from "../math/ode.ts";
import { add, norm, scale, type Vec3, vectorAt } from "../math/vector.ts";
import type { Monitor } from "../monitor.ts";
import type { OrbitState } from "./elements.ts";
import { firstCrossing } from "./events.ts";
import type { GravityField } from "./harmonics.ts";

export interface Propagator {
  /** The state some seconds after the start. */
  at(seconds: number): OrbitState;
  /** The 6 × 6 derivative of that state with respect to the start. */
  transition(seconds: number): Float64Array;
}

const stateOf = (y: ArrayLike<number>): OrbitState => ({ pos: vectorAt(y, 0), vel: vectorAt(y, 1) });
const numbersOf = ({ pos, vel }: OrbitState): number[] => [...pos, ...vel];

function scalesOf({ pos, vel }: OrbitState, gm: number): number[] {
  const r = norm(pos), speed = Math.max(norm(vel), Math.sqrt(gm / r));
  return [r, r, r, speed, speed, speed];
}

/** From a closed form such as `propagateKepler`. The transition matrix is by central differences. */
export function analyticPropagator(
  start: OrbitState,
  advance: (start: OrbitState, seconds: number) => OrbitState,
): Propagator {
  return {
    at: (seconds) => advance(start, seconds),
    transition(seconds): Float64Array {
      // Neighbouring orbits drift apart, so the steps shrink as the angle travelled grows.
      const scales = scalesOf(start, 0), angle = 1 + Math.abs(seconds) * scales[3] / scales[0];
      const steps = scales.map((each) => (each || 1) / angle);
      return centralJacobian((y) => numbersOf(advance(stateOf(y), seconds)), numbersOf(start), steps);
    },
  };
}

export interface Forces {
  readonly gravity: GravityField;
  /** The drag coefficient times the area over the mass, in m²/kg. The air turns with the Earth. */
  readonly drag?: number;
  /** In kg/m³, from the height. */
  readonly density?: (height: number) => number;
}

/** Height in km and density: the US Standard Atmosphere 1976 below 25 km, and the mean of CIRA-72 above. */
// deno-fmt-ignore
const DENSITIES = [
  [0, 1.225], [5, 0.7364], [10, 0.4135], [15, 0.1948], [20, 8.891e-2], [25, 3.899e-2], [30, 1.774e-2], [40, 3.972e-3],
  [50, 1.057e-3], [60, 3.206e-4], [70, 8.770e-5], [80, 1.905e-5], [90, 3.396e-6], [100, 5.297e-7], [110, 9.661e-8],
  [120, 2.438e-8], [130, 8.484e-9], [140, 3.845e-9], [150, 2.070e-9], [180, 5.464e-10], [200, 2.789e-10],
  [250, 7.248e-11], [300, 2.418e-11], [350, 9.518e-12], [400, 3.725e-12], [450, 1.585e-12], [500, 6.967e-13],
  [600, 1.454e-13], [700, 3.614e-14], [800, 1.170e-14], [900, 5.245e-15], [1000, 3.019e-15],
];
/** The density of the air, in kg/m³, at a height in metres. */
export const meanAirDensity = exponentialProfile(DENSITIES.map(([km]) => km * 1000), DENSITIES.map(([, rho]) => rho));

/** The height above the WGS 84 ellipsoid, on any axes that share the Earth's z. */
export const heightAbove = (pos: Vec3): number => ecefToGeodetic(pos)[2];

/** Air is no denser than this far below the ellipsoid, so a step that passes the ground stays cheap. */
const DEEPEST = -1000;

/** Gravitation and drag, on axes that are the Earth's at 0 seconds and do not turn. */
export function acceleration(
  { gravity, drag, density = meanAirDensity }: Forces,
  seconds: number,
  { pos, vel }: OrbitState,
): Vec3 {
  const fixedToStill = rotationZ(EARTH_RATE * seconds);
  const attraction = apply(fixedToStill, gravity.acceleration(applyTransposed(fixedToStill, pos)));
  if (!drag) return attraction;
  const throughAir: Vec3 = [vel[0] + EARTH_RATE * pos[1], vel[1] - EARTH_RATE * pos[0], vel[2]];
  return add(
    attraction,
    scale(throughAir, -drag * density(Math.max(DEEPEST, heightAbove(pos))) * norm(throughAir) / 2),
  );
}

const TOLERANCE = 1e-13;

/** Cowell's method. The transition matrix comes from the variational equations, integrated with the orbit. */
export function numericalPropagator(start: OrbitState, forces: Forces, monitor?: Monitor): Propagator {
  const scales = scalesOf(start, forces.gravity.gm);
  const motion: Rates = (t, y, rate) => {
    const state = stateOf(y), pull = acceleration(forces, t, state);
    for (let i = 0; i < 3; i++) [rate[i], rate[3 + i]] = [state.vel[i], pull[i]];
  };
  const variation: Rates = (t, y, rate) => {
    motion(t, y, rate);
    // Drag changes over kilometres of height, so its differences need shorter steps than gravity's.
    const steps = forces.drag ? scales.map((each) => each / 30) : scales;
    const gradient = centralJacobian((near) => acceleration(forces, t, stateOf(near)), y.subarray(0, 6), steps);
    rate.set(y.subarray(24), 6);
    product(gradient, y.subarray(6), 3, 6, 6, rate.subarray(24));
  };
  const pairs = scales.flatMap((row, i) =>
    scales.map((column, j) => ({ start: Number(i === j), scale: row / column }))
  );
  const orbit = solveOde(motion, numbersOf(start), { tolerance: TOLERANCE, scales, monitor });
  const both = solveOde(variation, [...numbersOf(start), ...pairs.map((each) => each.start)], {
    tolerance: 1e-10,
    scales: [...scales, ...pairs.map((each) => each.scale)],
    monitor,
  });
  return { at: (seconds) => stateOf(orbit(seconds)), transition: (seconds) => both(seconds).slice(6) };
}

/** The first time, from the start toward `limit`, at which the path comes down through a height above the ellipsoid. */
export function impactTime(
  path: Pick<Propagator, "at">,
  limit: number,
  height = 0,
  monitor?: Monitor,
): number | undefined {
  const sign = Math.sign(limit), above = (t: number): number => heightAbove(path.at(sign * t).pos) - height;
  // Nothing changes much in a fiftieth of the shortest period that an orbit can have.
  const step = Math.sqrt(WGS84.a ** 3 / EARTH_GM) / 8, found = firstCrossing(above, Math.abs(limit), step, monitor);
  return found === undefined ? undefined : sign * found;
}
