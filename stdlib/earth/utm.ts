import { InputError } from "../errors.ts";
import { DEGREE, wrapSigned } from "../math/angle.ts";
import { type Ellipsoid, WGS84 } from "./ellipsoid.ts";
import {
  conformalTangent,
  fromTransverseMercator,
  geodeticTangent,
  toTransverseMercator,
} from "./transverse-mercator.ts";

/** The zone number that stands for the Universal Polar Stereographic grid. */
export const UPS_ZONE = 0;

/** A place on the UTM or UPS grid, in metres. */
export interface GridPosition {
  readonly zone: number;
  readonly south: boolean;
  readonly easting: number;
  readonly northing: number;
}

export interface GridPoint extends GridPosition {
  /** Grid length over true length. */
  readonly scale: number;
  /** The bearing of grid north, clockwise from true north. */
  readonly convergence: number;
}

const UTM = { scale: 0.9996, falseEasting: 500e3, falseNorthing: 10_000e3 };
const UPS = { scale: 0.994, falseOrigin: 2000e3 };

/** Degrees to about a micrometre, so that a point given on a boundary stays on it despite rounding. */
export function boundaryDegrees(angle: number): number {
  return Math.round(angle / DEGREE * 1e11) / 1e11;
}

/** With the exceptions of Norway and Svalbard; UPS from 84° N and beyond 80° S. A boundary goes to the east and north. */
export function standardZone(lat: number, lon: number): number {
  const north = boundaryDegrees(lat), east = boundaryDegrees(wrapSigned(lon));
  if (north >= 84 || north < -80) return UPS_ZONE;
  if (north >= 56 && north < 64 && east >= 3 && east < 6) return 32;
  if (north >= 72 && east >= 0 && east < 42) return 31 + 2 * Math.floor((east + 3) / 12);
  return Math.floor((east + 180) / 6) % 60 + 1;
}

function centralMeridian(zone: number): number {
  if (zone < 1 || zone > 60 || zone % 1 > 0) {
    throw new InputError(`there is no UTM zone ${zone}: zones run from 1 to 60, and 0 is the polar grid`);
  }
  return (6 * zone - 183) * DEGREE;
}

/** On the polar grid, the distance from the pole over the tangent of half the conformal colatitude. */
function polarRadius({ a, e2 }: Ellipsoid): number {
  const e = Math.sqrt(e2);
  return 2 * UPS.scale * a / Math.sqrt((1 + e) ** (1 + e) * (1 - e) ** (1 - e));
}

function toPolarGrid(lat: number, lon: number, shape: Ellipsoid): GridPoint {
  const south = lat < 0, sign = south ? -1 : 1;
  const tangent = Math.tan(Math.abs(lat)), conformal = conformalTangent(tangent, shape);
  const fromPole = polarRadius(shape) / (Math.hypot(1, conformal) + conformal);
  return {
    zone: UPS_ZONE,
    south,
    easting: UPS.falseOrigin + fromPole * Math.sin(lon),
    northing: UPS.falseOrigin - sign * fromPole * Math.cos(lon),
    scale: fromPole / shape.a * Math.sqrt(1 + (1 - shape.e2) * tangent * tangent),
    convergence: wrapSigned(sign * lon),
  };
}

/** Give `zone` to keep a track that crosses a boundary on one grid. The equator counts as north. */
export function toUtm(lat: number, lon: number, shape: Ellipsoid = WGS84, zone = standardZone(lat, lon)): GridPoint {
  if (zone === UPS_ZONE) return toPolarGrid(lat, lon, shape);
  const fromMeridian = wrapSigned(lon - centralMeridian(zone));
  if (Math.abs(Math.sin(fromMeridian)) * Math.cos(lat) > 0.55 || Math.abs(fromMeridian) > 90 * DEGREE) {
    throw new InputError(`the point is too far from UTM zone ${zone}; its own zone is ${standardZone(lat, lon)}`);
  }
  const { x, y, scale, convergence } = toTransverseMercator(lat, fromMeridian, shape);
  const south = boundaryDegrees(lat) < 0;
  return {
    zone,
    south,
    easting: UTM.falseEasting + UTM.scale * x,
    northing: (south ? UTM.falseNorthing : 0) + UTM.scale * y,
    scale: UTM.scale * scale,
    convergence,
  };
}

/** The inverse of `toUtm`. */
export function fromUtm(grid: GridPosition, shape: Ellipsoid = WGS84): [lat: number, lon: number] {
  const { zone, south, easting, northing } = grid;
  if (zone === UPS_ZONE) {
    const sign = south ? -1 : 1, x = easting - UPS.falseOrigin, y = sign * (UPS.falseOrigin - northing);
    const half = Math.hypot(x, y) / polarRadius(shape);
    return [sign * Math.atan(geodeticTangent((1 / half - half) / 2, shape)), half === 0 ? 0 : Math.atan2(x, y)];
  }
  const x = easting - UTM.falseEasting, y = northing - (south ? UTM.falseNorthing : 0);
  if (Math.abs(x) > 3950e3 || Math.abs(y) > UTM.falseNorthing) {
    throw new InputError(`easting ${easting} m, northing ${northing} m is off the UTM grid`, {
      hint: "the easting comes first, and is near 500 km",
    });
  }
  const [lat, lon] = fromTransverseMercator(x / UTM.scale, y / UTM.scale, shape);
  return [lat, wrapSigned(lon + centralMeridian(zone))];
}
