// Longitude and latitude as metres east and north of a place. The scaling is linear, so it can be undone exactly.
import { WGS84 } from "../../../stdlib/earth/ellipsoid.ts";
import { DEGREE } from "../../../stdlib/math/angle.ts";
import type { Numbers, Panel } from "./figure.ts";

export type Origin = NonNullable<Panel["origin"]>;

export interface Places {
  x: Numbers;
  y: Numbers;
}

function metresPerDegree(lat: number): [east: number, north: number] {
  const w = 1 - WGS84.e2 * Math.sin(lat * DEGREE) ** 2, primeVertical = WGS84.a / Math.sqrt(w);
  return [primeVertical * Math.cos(lat * DEGREE) * DEGREE, primeVertical * (1 - WGS84.e2) / w * DEGREE];
}

function wrapped(lon: number): number {
  return lon - 360 * Math.round(lon / 360);
}

export function toGround({ x, y }: Places, [lon, lat]: Origin): Places {
  const [east, north] = metresPerDegree(lat);
  return {
    x: new Float64Array(x).map((each) => wrapped(each - lon) * east),
    y: new Float64Array(y).map((each) => (each - lat) * north),
  };
}

export function fromGround({ x, y }: Places, [lon, lat]: Origin): Places {
  const [east, north] = metresPerDegree(lat);
  return {
    x: new Float64Array(x).map((each) => wrapped(lon + each / east)),
    y: new Float64Array(y).map((each) => lat + each / north),
  };
}
