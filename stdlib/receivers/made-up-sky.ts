// Measurements for a simulated receiver, from 24 satellites in circular orbits laid out like those of GPS.
import { EARTH_RATE } from "../earth/ellipsoid.ts";
import { enuToEcef } from "../earth/geodetic.ts";
import { DEGREE } from "../math/angle.ts";
import { apply, applyTransposed, rotationZ } from "../math/matrix3.ts";
import { dot, norm, subtract, type Vec3 } from "../math/vector.ts";
import type { Fixes } from "./fixes.ts";

/** The true distance and its rate, free of every error and of the time that light takes. */
export interface Sighting {
  readonly prn: number;
  readonly elevation: number;
  readonly range: number;
  readonly rangeRate: number;
}

const [PLANES, PER_PLANE] = [6, 4];
const RADIUS = 26_559_710;
const INCLINATION = 55 * DEGREE;
const MASK = 5 * DEGREE;

/** Earth-fixed. The satellites go round twice in a sidereal day. */
function satelliteAt(index: number, seconds: number): Vec3 {
  const plane = Math.floor(index / PER_PLANE);
  const angle = 2 * EARTH_RATE * seconds + 2 * Math.PI * (index % PER_PLANE + plane / PLANES) / PER_PLANE;
  const [along, across] = [RADIUS * Math.cos(angle), RADIUS * Math.sin(angle)];
  const node = 2 * Math.PI * plane / PLANES - EARTH_RATE * seconds;
  return apply(rotationZ(node), [along, across * Math.cos(INCLINATION), across * Math.sin(INCLINATION)]);
}

/** The satellites above 5° at one row; none where the row has no position. */
export function sightings({ t, pos, velNed, lat, lon }: Fixes, row: number): Sighting[] {
  const seconds = t[2 * row] % (2 * Math.PI / EARTH_RATE) + t[2 * row + 1] / 1e9;
  const rEcef: Vec3 = [pos[3 * row], pos[3 * row + 1], pos[3 * row + 2]];
  const vEnu: Vec3 = [velNed[3 * row + 1] || 0, velNed[3 * row] || 0, -velNed[3 * row + 2] || 0];
  const level = enuToEcef(lat[row], lon[row]);
  return Array.from({ length: PLANES * PER_PLANE }, (_, index) => {
    const lineEnu = applyTransposed(level, subtract(satelliteAt(index, seconds), rEcef));
    const satelliteVEnu = applyTransposed(
      level,
      subtract(satelliteAt(index, seconds + 0.5), satelliteAt(index, seconds - 0.5)),
    );
    const range = norm(lineEnu);
    const rangeRate = dot(lineEnu, subtract(satelliteVEnu, vEnu)) / range;
    return { prn: index + 1, elevation: Math.asin(lineEnu[2] / range), range, rangeRate };
  }).filter(({ elevation }) => elevation >= MASK);
}
