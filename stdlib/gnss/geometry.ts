import { ecefToGeodetic, enuToEcef } from "../earth/geodetic.ts";
import { wrapPositive } from "../math/angle.ts";
import { cholesky, choleskyInverse } from "../math/dense.ts";
import type { Mat3 } from "../math/matrix3.ts";
import type { Vec3 } from "../math/vector.ts";

export interface Direction {
  azimuth: number;
  elevation: number;
}

/** The level axes at a place. */
export class Horizon {
  readonly lat: number;
  readonly lon: number;
  readonly height: number;
  readonly #axes: Mat3;

  constructor(place_ecef: Vec3) {
    [this.lat, this.lon, this.height] = ecefToGeodetic(place_ecef);
    this.#axes = enuToEcef(this.lat, this.lon);
  }

  /** Sets the direction of an Earth-fixed unit vector, and gives the sine of its elevation. */
  look(x: number, y: number, z: number, out: Direction): number {
    const m = this.#axes, up = Math.min(1, m[2] * x + m[5] * y + m[8] * z);
    out.azimuth = wrapPositive(Math.atan2(m[0] * x + m[3] * y, m[1] * x + m[4] * y + m[7] * z));
    out.elevation = Math.asin(up);
    return up;
  }
}

export interface Dilution {
  gdop: number;
  pdop: number;
  hdop: number;
  vdop: number;
}

/** Dilution of precision, with equal weights and one receiver clock. NaN if the directions fix no position. */
export function dilutionOfPrecision(directions: readonly Direction[]): Dilution {
  const normal = new Float64Array(16), row = new Float64Array(4).fill(1);
  for (const { azimuth, elevation } of directions) {
    const level = Math.cos(elevation);
    row[0] = level * Math.sin(azimuth);
    row[1] = level * Math.cos(azimuth);
    row[2] = Math.sin(elevation);
    for (let i = 0; i < 4; i++) for (let j = 0; j <= i; j++) normal[4 * i + j] += row[i] * row[j];
  }
  if (directions.length < 4 || !cholesky(normal, 4)) return { gdop: NaN, pdop: NaN, hdop: NaN, vdop: NaN };
  const q = choleskyInverse(normal, 4), level = q[0] + q[5], up = q[10];
  return {
    gdop: Math.sqrt(level + up + q[15]),
    pdop: Math.sqrt(level + up),
    hdop: Math.sqrt(level),
    vdop: Math.sqrt(up),
  };
}
