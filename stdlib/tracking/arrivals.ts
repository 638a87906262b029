// One event's arrivals, as a least-squares problem in metres on axes centred among the stations.
import { ecefToGeodetic, enuToEcef } from "../earth/geodetic.ts";
import type { Residuals } from "../estimation/solver.ts";
import { apply, applyTransposed, fromRows, IDENTITY, type Mat3, multiply, transpose } from "../math/matrix3.ts";
import { add, dot, scale, subtract, type Vec3, vectorAt, ZERO } from "../math/vector.ts";

/** Where and when a signal was heard: one row for each arrival. */
export interface Arrivals {
  /** x, y, z. */
  readonly stations: ArrayLike<number>;
  /** In seconds from any origin near the event. */
  readonly times: ArrayLike<number>;
  /** Of each time. Without them the residuals' scatter scales the covariance. */
  readonly sigmas?: ArrayLike<number>;
}

/** Which way is up: the ellipsoid's normal, for Earth-fixed coordinates, or along or against z. */
export type Vertical = "earth" | "z" | "-z";

export interface Setting {
  readonly speed: number;
  readonly vertical: Vertical;
  /** The source's height, if known: above the ellipsoid for "earth", else along the vertical. */
  readonly height?: number;
}

const UPSIDE_DOWN: Mat3 = [1, 0, 0, 0, -1, 0, 0, 0, -1];

/** Above the ellipsoid, or along the z axis of a flat frame, as `vertical` says. */
export function heightOf(position: Vec3, vertical: Vertical): number {
  return vertical === "earth" ? ecefToGeodetic(position)[2] : vertical === "z" ? position[2] : -position[2];
}

/** The matrix that takes level components at a position, with z up, to the caller's. */
export function levelAxes(position: Vec3, vertical: Vertical): Mat3 {
  if (vertical !== "earth") return vertical === "z" ? IDENTITY : UPSIDE_DOWN;
  const [lat, lon] = ecefToGeodetic(position);
  return enuToEcef(lat, lon);
}

/** The unknowns are x, y, z (unless the height is known) and the time of emission times the speed. */
export class Network {
  readonly count: number;
  readonly size: number;
  /** x, y, z, and the arrival time times the speed. Each column has a mean of zero. */
  readonly local: number[] = [];
  /** 1 / σ, in 1/m. */
  readonly weights: number[] = [];
  /** The root mean square distance of the stations from their centre. */
  readonly radius: number;
  readonly #centre: Vec3;
  readonly #axes: Mat3;
  readonly #meanTime: number;
  /** How z follows x and y on the surface of known height, at the last `zAt`. */
  #slopeX = 0;
  #slopeY = 0;

  constructor({ stations, times, sigmas }: Arrivals, readonly rows: readonly number[], readonly setting: Setting) {
    const count = this.count = rows.length, first = times[rows[0]];
    this.size = setting.height === undefined ? 4 : 3;
    let sum = ZERO, delay = 0, spread = 0;
    for (const row of rows) {
      sum = add(sum, vectorAt(stations, row));
      delay += times[row] - first;
    }
    this.#centre = scale(sum, 1 / count);
    this.#axes = levelAxes(this.#centre, setting.vertical);
    this.#meanTime = first + delay / count;
    for (const row of rows) {
      const at = applyTransposed(this.#axes, subtract(vectorAt(stations, row), this.#centre));
      this.local.push(at[0], at[1], at[2], setting.speed * (times[row] - this.#meanTime));
      this.weights.push(sigmas ? 1 / (setting.speed * sigmas[row]) : 1);
      spread += dot(at, at);
    }
    this.radius = Math.sqrt(spread / count);
  }

  /** The local z of a source. */
  zAt(x: ArrayLike<number>): number {
    const { height, vertical } = this.setting;
    if (height === undefined) return x[2];
    if (vertical !== "earth") return height - heightOf(this.#centre, vertical);
    let z = 0;
    for (let pass = 0; pass < 12; pass++) {
      const [lat, lon, h] = ecefToGeodetic(add(this.#centre, apply(this.#axes, [x[0], x[1], z])));
      const up = applyTransposed(this.#axes, apply(enuToEcef(lat, lon), [0, 0, 1]));
      z += (height - h) / up[2];
      this.#slopeX = -up[0] / up[2];
      this.#slopeY = -up[1] / up[2];
      if (Math.abs(height - h) < 0.01) return z;
    }
    return NaN;
  }

  /** Modelled minus measured. */
  readonly residuals: Residuals = (x, residuals, jacobian) => {
    const { local, size, weights } = this, z = this.zAt(x);
    for (let i = 0; i < this.count; i++) {
      const dx = x[0] - local[4 * i], dy = x[1] - local[4 * i + 1], dz = z - local[4 * i + 2];
      const range = Math.sqrt(dx * dx + dy * dy + dz * dz);
      residuals[i] = weights[i] * (range + x[size - 1] - local[4 * i + 3]);
      if (!jacobian) continue;
      const factor = range > 0 ? weights[i] / range : 0;
      jacobian[size * i] = factor * (dx + dz * this.#slopeX);
      jacobian[size * i + 1] = factor * (dy + dz * this.#slopeY);
      jacobian[size * i + 2] = factor * dz;
      jacobian[size * i + size - 1] = weights[i];
    }
  };

  position(x: ArrayLike<number>): Vec3 {
    return add(this.#centre, apply(this.#axes, [x[0], x[1], this.zAt(x)]));
  }

  time(x: ArrayLike<number>): number {
    return this.#meanTime + x[this.size - 1] / this.setting.speed;
  }

  /** The unknowns of a source at a position, emitting at the mean time of arrival. */
  unknownsOf(position: Vec3): Float64Array {
    const [x, y, z] = applyTransposed(this.#axes, subtract(position, this.#centre));
    return this.size === 4 ? Float64Array.of(x, y, z, 0) : Float64Array.of(x, y, 0);
  }

  /** The covariance of `position`, from that of the unknowns. */
  positionCovariance(x: ArrayLike<number>, cov: ArrayLike<number>): Mat3 {
    this.zAt(x);
    const row = (i: number): Vec3 => [cov[this.size * i], cov[this.size * i + 1], cov[this.size * i + 2]];
    const axes = this.size === 4 ? this.#axes : multiply(this.#axes, [1, 0, 0, 0, 1, 0, this.#slopeX, this.#slopeY, 0]);
    return multiply(multiply(axes, fromRows(row(0), row(1), row(2))), transpose(axes));
  }

  /** Whether the stations lie on one line, or do so seen from above when the height is known. */
  isCollinear(): boolean {
    const { local } = this, depth = this.size === 4 ? 1 : 0;
    let xx = 0, yy = 0, zz = 0, xy = 0, xz = 0, yz = 0;
    for (let at = 0; at < local.length; at += 4) {
      const x = local[at], y = local[at + 1], z = depth * local[at + 2];
      xx += x * x, yy += y * y, zz += z * z, xy += x * y, xz += x * z, yz += y * z;
    }
    return xx * yy - xy * xy + xx * zz - xz * xz + yy * zz - yz * yz <= 1e-12 * (xx + yy + zz) ** 2;
  }
}
