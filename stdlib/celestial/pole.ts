// The celestial intermediate pole and origin of the IERS Conventions (2010), chapter 5.
import { ARCSECOND } from "../math/angle.ts";
import { applyTransposed, type Mat3, multiply, rotationZ } from "../math/matrix3.ts";
import { polynomial } from "../math/polynomial.ts";
import { SECONDS_PER_CENTURY } from "../time/scales.ts";
import { argumentOf, delaunayArguments } from "./nutation.ts";
import { trueOfDateToGcrs } from "./precession.ts";

/** All in radians, or radians a second. */
export interface Pole {
  /** The pole's coordinates in the GCRS. */
  readonly x: number;
  readonly y: number;
  /** Locates the intermediate origin on the equator. */
  readonly s: number;
  /** The equation of the origins: the Earth rotation angle less apparent sidereal time. */
  readonly origins: number;
}

/** s + XY/2 in µas (table 5.2d): the polynomial part, and the terms that reach about 0.2 µas within a century. */
const LOCATOR_POLYNOMIAL = [94, 3808.65, -122.68, -72574.11, 27.98, 15.62];
/** Multipliers of l, l′, F, D and Ω; the power of time; amplitudes of the sine and cosine. */
const LOCATOR_TERMS = [
  [0, 0, 0, 0, 1, 0, -2640.73, 0.39],
  [0, 0, 0, 0, 2, 0, -63.53, 0.02],
  [0, 0, 2, -2, 3, 0, -11.75, -0.01],
  [0, 0, 2, -2, 1, 0, -11.21, -0.01],
  [0, 0, 2, -2, 2, 0, 4.57, 0],
  [0, 0, 2, 0, 3, 0, -2.02, 0],
  [0, 0, 2, 0, 1, 0, -1.98, 0],
  [0, 0, 0, 0, 3, 0, 1.72, 0],
  [0, 1, 0, 0, 1, 0, 1.41, 0.01],
  [0, 1, 0, 0, -1, 0, 1.26, 0.01],
  [1, 0, 0, 0, -1, 0, 0.63, 0],
  [1, 0, 0, 0, 1, 0, 0.63, 0],
  [0, 1, 2, -2, 3, 0, -0.46, 0],
  [0, 1, 2, -2, 1, 0, -0.45, 0],
  [0, 0, 4, -4, 4, 0, -0.36, 0],
  [0, 0, 2, 0, 0, 0, -0.32, 0],
  [0, 0, 2, 0, 2, 0, -0.28, 0],
  [1, 0, 2, 0, 3, 0, -0.27, 0],
  [1, 0, 2, 0, 1, 0, -0.26, 0],
  [0, 0, 2, -2, 0, 0, 0.21, 0],
  [0, 0, 0, 0, 2, 1, -0.07, 3.57],
  [0, 0, 0, 0, 1, 1, 1.73, -0.03],
  [0, 0, 2, -2, 3, 1, 0, 0.48],
  [0, 0, 0, 0, 1, 2, 743.52, -0.17],
  [0, 0, 2, -2, 2, 2, 56.91, 0.06],
  [0, 0, 2, 0, 2, 2, 9.84, -0.01],
  [0, 0, 0, 0, 2, 2, -8.85, 0.01],
  [0, 1, 0, 0, 0, 2, -6.38, -0.05],
  [1, 0, 0, 0, 0, 2, -3.07, 0],
  [0, 1, 2, -2, 2, 2, 2.23, 0],
  [0, 0, 2, 0, 1, 2, 1.67, 0],
  [1, 0, 2, 0, 2, 2, 1.3, 0],
  [0, 0, 0, 0, 1, 3, 0.3, -23.42],
  [0, 0, 2, -2, 2, 3, -0.03, -1.46],
];

function originLocator(centuries: number, x: number, y: number): number {
  const delaunay = delaunayArguments(centuries);
  let sum = polynomial(LOCATOR_POLYNOMIAL, centuries);
  for (const term of LOCATOR_TERMS) {
    const angle = argumentOf(term, delaunay);
    sum += centuries ** term[5] * (term[6] * Math.sin(angle) + term[7] * Math.cos(angle));
  }
  return sum * 1e-6 * ARCSECOND - x * y / 2;
}

/** Tilts the z axis to the pole (x, y) by the shortest turn: equation 5.10 without its last factor. */
export function tiltToPole(x: number, y: number): Mat3 {
  const z = Math.sqrt(1 - x * x - y * y), a = 1 / (1 + z);
  return [1 - a * x * x, -a * x * y, x, -a * x * y, 1 - a * y * y, y, -x, -y, z];
}

/** The pole from the full series, which takes some 50 µs. */
export function exactPole(centuries: number): Pole {
  const toGcrs = trueOfDateToGcrs(centuries);
  const x = toGcrs[2], y = toGcrs[5], s = originLocator(centuries, x, y);
  const equinox = applyTransposed(multiply(tiltToPole(x, y), rotationZ(-s)), [toGcrs[0], toGcrs[3], toGcrs[6]]);
  return { x, y, s, origins: Math.atan2(equinox[1], equinox[0]) };
}

/** Three hours between nodes keeps a cubic within 0.2 µas of the series. */
const NODE_SPACING = 3 * 3600;
const NODES_KEPT = 1 << 16;
const nodes = new Map<number, Pole>();

function node(index: number): Pole {
  let pole = nodes.get(index);
  if (pole === undefined) {
    if (nodes.size === NODES_KEPT) nodes.clear();
    nodes.set(index, pole = exactPole(index * NODE_SPACING / SECONDS_PER_CENTURY));
  }
  return pole;
}

type Cubic = readonly [number, number, number, number];

/** The cubics through the nodes either side of an interval, in powers of the fraction of that interval. */
function fitInterval(index: number): { index: number } & Record<keyof Pole, Cubic> {
  const around = [-1, 0, 1, 2].map((step) => node(index + step));
  const fit = (name: keyof Pole): Cubic => {
    const [a, b, c, d] = around.map((pole) => pole[name]);
    return [b, c - a / 3 - b / 2 - d / 6, (a + c) / 2 - b, (d - a) / 6 + (b - c) / 2];
  };
  return { index, x: fit("x"), y: fit("y"), s: fit("s"), origins: fit("origins") };
}

let interval: ReturnType<typeof fitInterval> | undefined;

function value(cubic: Cubic, u: number): number {
  return cubic[0] + u * (cubic[1] + u * (cubic[2] + u * cubic[3]));
}

function rate(cubic: Cubic, u: number): number {
  return (cubic[1] + u * (2 * cubic[2] + 3 * u * cubic[3])) / NODE_SPACING;
}

export interface MovingPole extends Pole {
  readonly xRate: number;
  readonly yRate: number;
  readonly originsRate: number;
}

/** The pole and its rates, interpolated on a fixed grid, so that an instant gives the same alone as in a series. */
export function poleAt(centuries: number): MovingPole {
  const position = centuries * SECONDS_PER_CENTURY / NODE_SPACING;
  const index = Math.floor(position), u = position - index;
  if (interval === undefined || !Object.is(interval.index, index)) interval = fitInterval(index);
  const { x, y, s, origins } = interval;
  return {
    x: value(x, u),
    y: value(y, u),
    s: value(s, u),
    origins: value(origins, u),
    xRate: rate(x, u),
    yRate: rate(y, u),
    originsRate: rate(origins, u),
  };
}
