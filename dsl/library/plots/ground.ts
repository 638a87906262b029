// Longitude and latitude as metres east and north of a place. The scaling is linear, so it can be undone exactly.
import { meridianRadius, primeVerticalRadius } from "../../../stdlib/earth/ellipsoid.ts";
import { DEGREE } from "../../../stdlib/math/angle.ts";
import type { Numbers, Panel } from "./figure.ts";

export type Origin = NonNullable<Panel["origin"]>;

export interface Places {
  x: Numbers;
  y: Numbers;
}

function metresPerDegree(lat: number): [east: number, north: number] {
  return [primeVerticalRadius(lat * DEGREE) * Math.cos(lat * DEGREE) * DEGREE, meridianRadius(lat * DEGREE) * DEGREE];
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
