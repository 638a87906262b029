// The IAU 2000A nutation of Mathews, Herring and Buffett (2002). `centuries` are Julian centuries of TT from J2000.0.
import { ARCSECOND } from "../math/angle.ts";
import { polynomial } from "../math/polynomial.ts";

const ARCSECONDS_IN_A_TURN = 1296000;
/** The unit of the tables' amplitudes, 0.1 µas. */
const AMPLITUDE = 1e-7 * ARCSECOND;

/** l, l′, F, D and Ω in arcseconds: IERS Conventions (2010), equation 5.43. */
const DELAUNAY = [
  [485868.249036, 1717915923.2178, 31.8792, 0.051635, -0.0002447],
  [1287104.793048, 129596581.0481, -0.5532, 0.000136, -0.00001149],
  [335779.526232, 1739527262.8478, -12.7512, -0.001037, 0.00000417],
  [1072260.703692, 1602961601.209, -6.3706, 0.006593, -0.00003169],
  [450160.398036, -6962890.5431, 7.4722, 0.007702, -0.00005939],
];

/** The mean longitudes of Mercury to Neptune, then the general precession, in radians: equation 5.44. */
const PLANETS = [
  [4.402608842, 2608.7903141574],
  [3.176146697, 1021.3285546211],
  [1.753470314, 628.3075849991],
  [6.203480913, 334.06124267],
  [0.599546497, 52.9690962641],
  [0.874016757, 21.329910496],
  [5.481293872, 7.4781598567],
  [5.311886287, 3.8133035638],
  [0, 0.02438175, 0.00000538691],
];

/** The fundamental arguments l, l′, F, D and Ω of the Moon and Sun, in radians. */
export function delaunayArguments(centuries: number): number[] {
  return DELAUNAY.map((terms) => polynomial(terms, centuries) % ARCSECONDS_IN_A_TURN * ARCSECOND);
}

/** The sum of each of `angles` times the multiplier at the start of `term`. */
export function argumentOf(term: ArrayLike<number>, angles: readonly number[]): number {
  let sum = 0;
  for (let k = 0; k < angles.length; k++) sum += term[k] * angles[k];
  return sum;
}

function readTerms(name: string): number[][] {
  const lines = Deno.readTextFileSync(new URL(`./iau2000a/${name}.csv`, import.meta.url)).trim().split("\n");
  return lines.slice(1).map((line) => line.split(",").map(Number));
}

let series: { lunisolar: number[][]; planetary: number[][] } | undefined;

/** Nutation in longitude and in obliquity, in radians: all 1365 terms, adjusted to the IAU 2006 precession. */
export function nutation(centuries: number): [longitude: number, obliquity: number] {
  series ??= { lunisolar: readTerms("lunisolar"), planetary: readTerms("planetary") };
  const delaunay = delaunayArguments(centuries);
  const all = [...delaunay, ...PLANETS.map((terms) => polynomial(terms, centuries))];
  let longitude = 0, obliquity = 0;
  for (const term of series.lunisolar) {
    const angle = argumentOf(term, delaunay), sine = Math.sin(angle), cosine = Math.cos(angle);
    longitude += (term[5] + term[6] * centuries) * sine + term[7] * cosine;
    obliquity += (term[8] + term[9] * centuries) * cosine + term[10] * sine;
  }
  for (const term of series.planetary) {
    const angle = argumentOf(term, all), sine = Math.sin(angle), cosine = Math.cos(angle);
    longitude += term[14] * sine + term[15] * cosine;
    obliquity += term[16] * sine + term[17] * cosine;
  }
  // Wallace and Capitaine (2006), equation 5: the Earth's J2 is not constant.
  const changeOfJ2 = -2.7774e-6 * centuries;
  return [longitude * (1 + 0.4697e-6 + changeOfJ2) * AMPLITUDE, obliquity * (1 + changeOfJ2) * AMPLITUDE];
}
