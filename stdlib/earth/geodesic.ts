// Shortest paths on an ellipsoid, by Karney's "Algorithms for geodesics" (2013): good to 15 nm, antipodes included.
// With a flattening of 0 they are great circles. Azimuths run clockwise from north, in [0, 2π).
import type * as GeographicLib from "geographiclib-geodesic";
import { InputError } from "../errors.ts";
import { latePackage } from "../late.ts";
import { DEGREE, wrapPositive } from "../math/angle.ts";
import { type Ellipsoid, ellipsoid, WGS84 } from "./ellipsoid.ts";

/** Latitude and longitude in radians; a height after them is ignored. */
export type Place = readonly [lat: number, lon: number, ...rest: number[]];

/** The sphere of WGS 84's mean radius, (2a + b) / 3. */
export const MEAN_SPHERE: Ellipsoid = ellipsoid((2 * WGS84.a + WGS84.b) / 3, 0);

type Solver = typeof GeographicLib.Geodesic.WGS84;
const library = latePackage<typeof GeographicLib>("geographiclib-geodesic");
const solvers = new WeakMap<Ellipsoid, Solver>();

function solver(shape: Ellipsoid): Solver {
  if (!solvers.has(shape)) solvers.set(shape, new (library().Geodesic.Geodesic)(shape.a, shape.f));
  return solvers.get(shape)!;
}

export interface Geodesic {
  readonly length: number;
  readonly azimuth: number;
  /** The direction of travel on arrival; the way back is half a turn from it. */
  readonly finalAzimuth: number;
}

/** What a latitude can lose on its way through Cartesian coordinates: 6 nm on the ground. */
const ROUNDING = 1e-15;

/** The inverse problem. Between opposite latitudes two paths can tie; the one that leaves toward its own pole wins. */
export function geodesicBetween(from: Place, to: Place, shape: Ellipsoid = WGS84): Geodesic {
  if (Number.isNaN(from[0] + from[1] + to[0] + to[1])) return { length: NaN, azimuth: NaN, finalAzimuth: NaN };
  const toLat = Math.abs(from[0] + to[0]) < ROUNDING && from[0] !== 0 ? -from[0] : to[0];
  const path = solver(shape).Inverse(from[0] / DEGREE, from[1] / DEGREE, toLat / DEGREE, to[1] / DEGREE);
  return {
    length: path.s12!,
    azimuth: wrapPositive(path.azi1! * DEGREE),
    finalAzimuth: wrapPositive(path.azi2! * DEGREE),
  };
}

/** The direct problem. */
export function geodesicEnd(
  from: Place,
  azimuth: number,
  length: number,
  shape: Ellipsoid = WGS84,
): [lat: number, lon: number, finalAzimuth: number] {
  const end = solver(shape).Direct(from[0] / DEGREE, from[1] / DEGREE, azimuth / DEGREE, length);
  return [end.lat2! * DEGREE, end.lon2! * DEGREE, wrapPositive(end.azi2! * DEGREE)];
}

/** The place `along` the geodesic that leaves `origin` at `azimuth`, then `cross` to its left at a right angle. */
export function fromTrack(
  origin: Place,
  azimuth: number,
  along: number,
  cross: number,
  shape: Ellipsoid = WGS84,
): Place {
  const foot = geodesicEnd(origin, azimuth, along, shape);
  return cross === 0 ? foot : geodesicEnd(foot, foot[2] - Math.PI / 2, cross, shape);
}

/** The inverse of `fromTrack`. Each pass solves the right triangle on a sphere, and moves the foot by its base. */
export function toTrack(
  origin: Place,
  azimuth: number,
  place: Place,
  shape: Ellipsoid = WGS84,
): [along: number, cross: number] {
  let along = 0;
  for (let pass = 0; pass < 100; pass++) {
    const foot = geodesicEnd(origin, azimuth, along, shape), path = geodesicBetween(foot, place, shape);
    const bearing = path.azimuth - foot[2], arc = path.length / shape.a;
    const step = shape.a * Math.atan2(Math.sin(arc) * Math.cos(bearing), Math.cos(arc));
    along += step;
    if (!(Math.abs(step) > 1e-6)) return [along, -path.length * Math.sin(bearing)];
  }
  throw new InputError("the point is a quarter of the way round the Earth from the track, so no part of it is nearest");
}
