// Krüger's series to the sixth power of n, as given by Karney, "Transverse Mercator with an accuracy of a few
// nanometers" (2011): good to 5 nm within 3900 km of the central meridian.
import { polynomial } from "../math/polynomial.ts";
import type { Ellipsoid } from "./ellipsoid.ts";

/** Row j, times n^(j+1), is a polynomial in n: equations 35 and 36. */
const ALPHA = [
  [1 / 2, -2 / 3, 5 / 16, 41 / 180, -127 / 288, 7891 / 37800],
  [13 / 48, -3 / 5, 557 / 1440, 281 / 630, -1983433 / 1935360],
  [61 / 240, -103 / 140, 15061 / 26880, 167603 / 181440],
  [49561 / 161280, -179 / 168, 6601661 / 7257600],
  [34729 / 80640, -3418889 / 1995840],
  [212378941 / 319334400],
];
const BETA = [
  [1 / 2, -2 / 3, 37 / 96, -1 / 360, -81 / 512, 96199 / 604800],
  [1 / 48, 1 / 15, -437 / 1440, 46 / 105, -1118711 / 3870720],
  [17 / 480, -37 / 840, -209 / 4480, 5569 / 90720],
  [4397 / 161280, -11 / 504, -830251 / 7257600],
  [4583 / 161280, -108847 / 3991680],
  [20648693 / 638668800],
];

interface Series {
  /** The radius of the sphere whose meridians are as long. */
  readonly radius: number;
  readonly forward: readonly number[];
  readonly back: readonly number[];
}

const seriesByEllipsoid = new WeakMap<Ellipsoid, Series>();

export function kruegerSeries(shape: Ellipsoid): Series {
  let series = seriesByEllipsoid.get(shape);
  if (series === undefined) {
    const n = shape.f / (2 - shape.f);
    series = {
      radius: shape.a / (1 + n) * polynomial([1, 1 / 4, 1 / 64, 1 / 256], n * n),
      forward: ALPHA.map((row, j) => n ** (j + 1) * polynomial(row, n)),
      back: BETA.map((row, j) => -(n ** (j + 1)) * polynomial(row, n)),
    };
    seriesByEllipsoid.set(shape, series);
  }
  return series;
}

/** ζ + Σ cⱼ sin 2jζ for ζ = ξ + iη, and its derivative p − iq. */
export function sumSeries(terms: readonly number[], xi: number, eta: number): Record<"xi" | "eta" | "p" | "q", number> {
  const sin1 = Math.sin(2 * xi), cos1 = Math.cos(2 * xi), sinh1 = Math.sinh(2 * eta), cosh1 = Math.cosh(2 * eta);
  let sin = sin1, cos = cos1, sinh = sinh1, cosh = cosh1, alongXi = 0, alongEta = 0, p = 1, q = 0;
  for (let j = 1; j <= terms.length; j++) {
    const term = terms[j - 1];
    alongXi += term * sin * cosh;
    alongEta += term * cos * sinh;
    p += 2 * j * term * cos * cosh;
    q += 2 * j * term * sin * sinh;
    const nextSin = sin * cos1 + cos * sin1, nextSinh = sinh * cosh1 + cosh * sinh1;
    cos = cos * cos1 - sin * sin1;
    cosh = cosh * cosh1 + sinh * sinh1;
    sin = nextSin;
    sinh = nextSinh;
  }
  return { xi: xi + alongXi, eta: eta + alongEta, p, q };
}

/** The tangent of the conformal latitude, from that of the geodetic one: equations 7 to 9. */
export function conformalTangent(tangent: number, { e2 }: Ellipsoid): number {
  const e = Math.sqrt(e2), secant = Math.sqrt(1 + tangent * tangent);
  const sigma = Math.sinh(e * Math.atanh(e * tangent / secant));
  return tangent * Math.sqrt(1 + sigma * sigma) - sigma * secant;
}

/** The inverse of `conformalTangent`, by Newton's method: equations 19 to 21. */
export function geodeticTangent(conformal: number, shape: Ellipsoid): number {
  if (!Number.isFinite(conformal)) return conformal;
  const ratio = 1 - shape.e2;
  let tangent = conformal / ratio;
  for (let pass = 0; pass < 3; pass++) {
    const found = conformalTangent(tangent, shape), squared = tangent * tangent;
    tangent += (conformal - found) * (1 + ratio * squared) / (ratio * Math.sqrt((1 + squared) * (1 + found * found)));
  }
  return tangent;
}

/** Metres east and north of a projection's origin, at unit scale there. */
export interface Projected {
  readonly x: number;
  readonly y: number;
  /** Grid length over true length. */
  readonly scale: number;
  /** The bearing of grid north, clockwise from true north. */
  readonly convergence: number;
}

/** `lon` counts from the central meridian. */
export function toTransverseMercator(lat: number, lon: number, shape: Ellipsoid): Projected {
  const { radius, forward } = kruegerSeries(shape);
  const tangent = Math.tan(lat), conformal = conformalTangent(tangent, shape);
  const cosLon = Math.cos(lon), sinLon = Math.sin(lon), across = Math.sqrt(conformal * conformal + cosLon * cosLon);
  const { xi, eta, p, q } = sumSeries(forward, Math.atan2(conformal, cosLon), Math.asinh(sinLon / across));
  return {
    x: radius * eta,
    y: radius * xi,
    scale: radius / shape.a * Math.sqrt((p * p + q * q) * (1 + (1 - shape.e2) * tangent * tangent)) / across,
    convergence: Math.atan2(conformal * sinLon, Math.sqrt(1 + conformal * conformal) * cosLon) + Math.atan2(q, p),
  };
}

/** The inverse of `toTransverseMercator`. */
export function fromTransverseMercator(x: number, y: number, shape: Ellipsoid): [lat: number, lon: number] {
  const { radius, back } = kruegerSeries(shape);
  const { xi, eta } = sumSeries(back, y / radius, x / radius);
  const sinh = Math.sinh(eta), cos = Math.cos(xi);
  return [Math.atan(geodeticTangent(Math.sin(xi) / Math.hypot(sinh, cos), shape)), Math.atan2(sinh, cos)];
}
