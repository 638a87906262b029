import { InputError } from "../errors.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";
import { rounded } from "./imu.ts";

export interface AllanCurve {
  /** Averaging times in seconds, each a whole number of samples. */
  readonly taus: Float64Array;
  /** In the unit of the samples. */
  readonly deviation: Float64Array;
}

/** The two figures that datasheets read from the curve. NaN where the curve does not show one. */
export interface AllanFit {
  /** The line of slope −1/2 at 1 s: the samples' unit times √s. */
  readonly randomWalk: number;
  /** The floor of the curve over 0.664, as in IEEE Std 952. An upper bound if `levelsOff` is false. */
  readonly biasInstability: number;
  readonly levelsOff: boolean;
}

const FLICKER_FLOOR = Math.sqrt(2 * Math.LN2 / Math.PI);
/** With fewer independent clusters than this, a deviation is uncertain by more than a quarter. */
const FEWEST_CLUSTERS = 9;
const POINTS_PER_DECADE = 10;

function defaultClusterSizes(count: number): number[] {
  const points = Math.floor(POINTS_PER_DECADE * Math.log10(Math.max(1, count / FEWEST_CLUSTERS))) + 1;
  return [...new Set(Array.from({ length: points }, (_, i) => Math.round(10 ** (i / POINTS_PER_DECADE))))];
}

function clusterSize(tau: number, dt: number, count: number): number {
  const size = Math.round(tau / dt);
  if (size >= 1 && 2 * size <= count) return size;
  throw new InputError(
    `an averaging time of ${rounded(tau)} s is outside what these samples allow, ` +
      `${rounded(dt)} s to ${rounded(Math.floor(count / 2) * dt)} s`,
  );
}

/** The running sum of the samples less their mean, which changes no deviation and keeps the sum's digits. */
function integrate(samples: Float64Array): Float64Array {
  const missing = samples.findIndex((value) => !Number.isFinite(value));
  if (missing >= 0) {
    throw new InputError("a sample is missing", {
      row: missing,
      hint: "the Allan deviation needs an unbroken run of evenly spaced samples",
    });
  }
  const mean = samples.reduce((sum, value) => sum + value, 0) / samples.length;
  const sums = new Float64Array(samples.length + 1);
  for (let i = 0; i < samples.length; i++) sums[i + 1] = sums[i] + (samples[i] - mean);
  return sums;
}

/** The overlapping Allan deviation of rates sampled every `dt` seconds. `taus` are rounded to whole samples. */
export function allanDeviation(
  samples: Float64Array,
  dt: number,
  taus?: ArrayLike<number>,
  monitor: Monitor = UNMONITORED,
): AllanCurve {
  const count = samples.length;
  if (!(dt > 0 && dt < Infinity)) throw new InputError("the time between samples must be more than 0 s");
  if (count < 2) throw new InputError("the Allan deviation needs at least two samples");
  const sizes = taus ? Array.from(taus, (tau) => clusterSize(tau, dt, count)) : defaultClusterSizes(count);
  const sums = integrate(samples);
  const deviation = Float64Array.from(sizes, (size, done) => {
    monitor.progress(done, sizes.length);
    const pairs = count + 1 - 2 * size;
    let total = 0;
    for (let i = 0; i < pairs; i++) total += (sums[i + 2 * size] - 2 * sums[i + size] + sums[i]) ** 2;
    return Math.sqrt(total / (2 * pairs)) / size;
  });
  return { taus: Float64Array.from(sizes, (size) => size * dt), deviation };
}

/**
 * Reads a curve whose times rise. The random walk is the median over the stretches whose slope is near −1/2, so
 * neither a sensor's low-pass filter nor a resonance bends it.
 */
export function fitAllan({ taus, deviation }: AllanCurve): AllanFit {
  // A low-pass filter makes the curve rise at first, so the floor is sought only once it has begun to fall.
  const falling = Math.max(0, deviation.findIndex((value, i) => deviation[i + 1] < value));
  const floor = Math.min(...deviation.subarray(falling)), lowest = deviation.indexOf(floor, falling);
  const walks: number[] = [];
  for (let i = falling; i < lowest; i++) {
    const slope = Math.log(deviation[i + 1] / deviation[i]) / Math.log(taus[i + 1] / taus[i]);
    if (Math.abs(slope + 0.5) < 0.1) walks.push(deviation[i] * Math.sqrt(taus[i]));
  }
  return {
    randomWalk: walks.sort((a, b) => a - b)[walks.length >> 1] ?? NaN,
    biasInstability: floor / FLICKER_FLOOR,
    levelsOff: lowest < taus.length - 1,
  };
}
