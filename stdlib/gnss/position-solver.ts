// Weighted least squares for one epoch's position and velocity.
import { SPEED_OF_LIGHT } from "../earth/ellipsoid.ts";
import { cholesky, choleskyInverse, choleskySolve } from "../math/dense.ts";
import { chiSquaredQuantile } from "../math/distributions.ts";
import type { Vec3 } from "../math/vector.ts";
import {
  ionosphereObliquity,
  type Klobuchar,
  klobucharDelay,
  troposphereMapping,
  TYPICAL_IONOSPHERE,
  zenithTroposphere,
} from "./atmosphere.ts";
import { Horizon } from "./geometry.ts";
import type { GpsSeconds } from "./gps-time.ts";
import { GPS_EARTH_RATE } from "./orbit.ts";
import { CLOCK_SYSTEMS, type Range } from "./ranging.ts";

export interface Model {
  t: GpsSeconds;
  mask: number;
  troposphere: boolean;
  /** The broadcast coefficients; "unknown" if there are none; "none" to model no delay. */
  ionosphere: Klobuchar | "unknown" | "none";
}

/** The weighted sum of squared residuals, and its degrees of freedom. */
interface Fit {
  misfit: number;
  freedom: number;
}

export interface Estimate extends Fit {
  /** x, y, z, a clock offset in metres for each of `CLOCK_SYSTEMS`, and the error of the ionosphere model. */
  state: Float64Array;
  /** The Cholesky factor of the normal matrix. */
  factor: Float64Array;
  used: Range[];
}

/**
 * The error that the ionosphere model leaves is mostly common to all satellites. It is therefore an unknown of its own,
 * with a prior of one standard deviation, rather than noise on each range; this share of it is left as noise.
 */
const IONOSPHERE = 3 + CLOCK_SYSTEMS.length, UNCOMMON_IONOSPHERE = 0.3;
export const STATES = IONOSPHERE + 1;

/**
 * Standard deviations in metres: code noise and multipath, the zenith troposphere, an unmodelled vertical ionosphere.
 */
const CODE_SIGMA = 0.3, TROPOSPHERE_SIGMA = 0.12, UNKNOWN_IONOSPHERE_SIGMA = 5;
/** Of a range rate from Doppler at the zenith, in m/s. */
const RATE_SIGMA = 0.05;
/** Noise grows once a signal is weaker than this, in dB-Hz. */
const STRONG_SIGNAL = 40;
/** Elevations and the atmosphere mean something once the position moves by less than this, in metres. */
const ROUGHLY_KNOWN = 1e4;
/** After a step this short, what the linearisation leaves is under 0.1 mm. */
const CONVERGED = 0.1;
/**
 * The deviations above are typical ones. So that a noisy receiver raises no alarms, the test for faults doubles them.
 */
const FALSE_ALARMS = 1e-3, OVERBOUND = 2;
const SAGNAC = GPS_EARTH_RATE / SPEED_OF_LIGHT;

/** Solves from the ranges whose status is "used" or "below mask", starting at `start`. A string says why it cannot. */
export function solvePosition(ranges: readonly Range[], model: Model, start?: Float64Array): Estimate | string {
  const state = start ? start.slice() : new Float64Array(STATES);
  let located = start !== undefined;
  for (let round = 0; round < 20; round++) {
    const horizon = located ? new Horizon([state[0], state[1], state[2]]) : undefined;
    const used = linearise(ranges, state, model, horizon);
    const clocks = used.reduce((seen, range) => seen | 1 << range.system, 0);
    const unknowns = 3 + Math.max(1, [...CLOCK_SYSTEMS].filter((_, system) => clocks >> system & 1).length);
    if (used.length < unknowns) return `too few satellites: ${used.length} usable, ${unknowns} needed`;

    const { factor, step } = normalEquations(used, state, clocks);
    if (!cholesky(factor, STATES)) return "the satellites' geometry fixes no position";
    choleskySolve(factor, step, STATES);
    for (let i = 0; i < STATES; i++) state[i] += step[i];
    const moved = Math.sqrt(step[0] ** 2 + step[1] ** 2 + step[2] ** 2);
    if (located && moved < CONVERGED) {
      return { state, factor, used, misfit: settleResiduals(ranges, state, step), freedom: used.length - unknowns };
    }
    located = moved < ROUGHLY_KNOWN;
  }
  return "the solution does not converge";
}

/** Sets each range's direction, residual and variance about `state`, and gives those to use. */
function linearise(ranges: readonly Range[], state: Float64Array, model: Model, horizon?: Horizon): Range[] {
  const x = state[0], y = state[1], z = state[2], used: Range[] = [];
  const zenith = horizon && model.troposphere ? zenithTroposphere(horizon.lat, horizon.height) : 0;
  for (const range of ranges) {
    if (Number.isNaN(range.x)) continue;
    const dx = range.x - x, dy = range.y - y, dz = range.z - z, distance = Math.sqrt(dx * dx + dy * dy + dz * dz);
    range.ux = dx / distance, range.uy = dy / distance, range.uz = dz / distance;
    // The Earth turns while the signal travels.
    range.residual = range.range - distance - SAGNAC * (range.x * y - range.y * x) - state[3 + range.system];
    range.variance = 1;
    range.ionosphereSigma = 0;
    if (horizon) applyAtmosphere(range, model, horizon, zenith);
    range.residual -= range.ionosphereSigma * state[IONOSPHERE];
    if (range.status !== "used" && range.status !== "below mask") continue;
    range.status = horizon && range.elevation < model.mask ? "below mask" : "used";
    if (range.status === "used") used.push(range);
  }
  return used;
}

function applyAtmosphere(range: Range, model: Model, horizon: Horizon, zenith: number): void {
  const mapping = troposphereMapping(horizon.look(range.ux, range.uy, range.uz, range));
  range.residual -= zenith * mapping;
  if (model.ionosphere !== "none" && range.dispersion !== 0) {
    const unknown = model.ionosphere === "unknown", elevation = Math.max(0, range.elevation);
    const coefficients = model.ionosphere === "unknown" ? TYPICAL_IONOSPHERE : model.ionosphere;
    const delay = klobucharDelay(coefficients, model.t, horizon.lat, horizon.lon, range.azimuth, elevation);
    range.residual -= range.dispersion * delay;
    const sigma = unknown ? UNKNOWN_IONOSPHERE_SIGMA * ionosphereObliquity(elevation) : delay / 2;
    range.ionosphereSigma = range.dispersion * sigma;
  }
  const noise = range.noiseGain * CODE_SIGMA ** 2 * (1 + mapping * mapping) * weakness(range);
  const air = (TROPOSPHERE_SIGMA * mapping) ** 2 + (UNCOMMON_IONOSPHERE * range.ionosphereSigma) ** 2;
  range.variance = range.orbitVariance + noise + air;
}

/** Tracking noise has a variance inversely proportional to C/N0. */
function weakness({ cn0 }: Range): number {
  return cn0 < STRONG_SIGNAL ? Math.exp((STRONG_SIGNAL - cn0) * Math.LN10 / 10) : 1;
}

const partials = new Float64Array(5), columns = Int32Array.of(0, 1, 2, 3, IONOSPHERE);

/** The lower triangle of the normal matrix, and the right-hand side. `clocks` has a bit for each system in use. */
function normalEquations(used: readonly Range[], state: Float64Array, clocks: number) {
  const factor = new Float64Array(STATES * STATES), step = new Float64Array(STATES);
  for (const range of used) {
    partials[0] = -range.ux, partials[1] = -range.uy, partials[2] = -range.uz, partials[3] = 1;
    partials[4] = range.ionosphereSigma;
    columns[3] = 3 + range.system;
    for (let i = 0; i < 5; i++) {
      const weighted = partials[i] / range.variance;
      step[columns[i]] += weighted * range.residual;
      for (let j = 0; j <= i; j++) factor[columns[i] * STATES + columns[j]] += weighted * partials[j];
    }
  }
  for (let i = 3; i < IONOSPHERE; i++) if (!(clocks >> (i - 3) & 1)) factor[i * STATES + i] = 1;
  factor[IONOSPHERE * STATES + IONOSPHERE] += 1;
  step[IONOSPHERE] -= state[IONOSPHERE];
  return { factor, step };
}

/** Carries the residuals through the last step, and gives their weighted sum of squares. */
function settleResiduals(ranges: readonly Range[], state: Float64Array, step: Float64Array): number {
  let misfit = state[IONOSPHERE] ** 2;
  for (const range of ranges) {
    range.residual += range.ux * step[0] + range.uy * step[1] + range.uz * step[2] - step[3 + range.system] -
      range.ionosphereSigma * step[IONOSPHERE];
    if (range.status === "used") misfit += range.residual ** 2 / range.variance;
  }
  return misfit;
}

const limits: number[] = [];

/** The misfit over the most that chance explains; 0 where nothing is redundant. */
export function misfitRatio({ misfit, freedom }: Fit): number {
  return freedom === 0
    ? 0
    : misfit / OVERBOUND ** 2 / (limits[freedom] ??= chiSquaredQuantile(1 - FALSE_ALARMS, freedom));
}

/** The covariance of the first three unknowns, row by row. It grows where the residuals exceed what was assumed. */
export function leadingCovariance(factor: Float64Array, size: number, { misfit, freedom }: Fit): number[] {
  const q = choleskyInverse(factor, size),
    y = size,
    z = 2 * size,
    scale = freedom > 0 ? Math.max(1, misfit / freedom) : 1;
  return [0, 1, 2, y, y + 1, y + 2, z, z + 1, z + 2].map((i) => q[i] * scale);
}

export interface Motion {
  velocity: Vec3;
  /** Of the receiver's clock, in m/s. */
  drift: number;
  covariance: number[];
}

/** Velocity from Doppler. Rates that do not fit are dropped, worst first, while enough are left to tell. */
export function solveVelocity({ used, state }: Estimate): Motion | undefined {
  const rows = used.filter((range) => !Number.isNaN(range.rate)).map((range) => rateEquation(range, state));
  while (rows.length >= 4) {
    const factor = new Float64Array(16), x = new Float64Array(4);
    for (const { partials, rate, weight } of rows) {
      for (let i = 0; i < 4; i++) {
        x[i] += weight * partials[i] * rate;
        for (let j = 0; j <= i; j++) factor[4 * i + j] += weight * partials[i] * partials[j];
      }
    }
    if (!cholesky(factor, 4)) return undefined;
    choleskySolve(factor, x, 4);
    const squares = rows.map(({ partials: p, rate, weight }) =>
      weight * (rate - p[0] * x[0] - p[1] * x[1] - p[2] * x[2] - x[3]) ** 2
    );
    const fit = { misfit: squares.reduce((sum, square) => sum + square), freedom: rows.length - 4 };
    if (misfitRatio(fit) <= 1) {
      return { velocity: [x[0], x[1], x[2]], drift: x[3], covariance: leadingCovariance(factor, 4, fit) };
    }
    if (rows.length <= 5) return undefined;
    rows.splice(squares.indexOf(Math.max(...squares)), 1);
  }
}

/** The time derivative of the range equation. The travel time changes too, which is worth up to 2 mm/s. */
function rateEquation(range: Range, state: Float64Array): { partials: number[]; rate: number; weight: number } {
  const closing = range.ux * range.vx + range.uy * range.vy + range.uz * range.vz;
  const modelled = closing * (1 - closing / SPEED_OF_LIGHT) + SAGNAC * (range.vx * state[1] - range.vy * state[0]);
  const partials = [-range.ux - SAGNAC * range.y, -range.uy + SAGNAC * range.x, -range.uz, 1];
  const variance = (RATE_SIGMA * troposphereMapping(Math.sin(range.elevation))) ** 2 * weakness(range);
  return { partials, rate: range.rate - modelled, weight: 1 / variance };
}
