// The last stage of reading a signal: a frame's on-time point to a small part of a sample, from all of its bits.
import { bitSeconds, type Waveform } from "./designator.ts";
import type { Signal } from "./envelope.ts";
import { PULSE_WIDTHS } from "./symbols.ts";
import { ToneFit } from "./tone.ts";

/** A frame as the bit clock found it. Positions are in samples. */
export interface CoarseFrame {
  readonly symbols: string;
  readonly edges: readonly number[];
  /** −1 if the pulses of the envelope go down. */
  readonly sign: number;
}

export interface OnTime {
  /** The position of each frame's reference edge, in samples. */
  readonly positions: number[];
  readonly inverted: boolean;
}

interface Line {
  readonly first: number;
  readonly step: number;
}

const MOST_CYCLES_PER_PULSE = 20;
/** With an unsteady tape, only this many bits are near enough to the reference edge to say where it is. */
const NEAR_BITS = 10;

/** The least-squares line through values at 0, 1, 2, …, leaving out those that are missing. */
function fitLine(values: readonly number[]): Line {
  let [count, sumK, sumKK, sumV, sumKV] = [0, 0, 0, 0, 0];
  values.forEach((value, k) => {
    if (Number.isNaN(value)) return;
    count++;
    sumK += k;
    sumKK += k * k;
    sumV += value;
    sumKV += k * value;
  });
  const step = (count * sumKV - sumK * sumV) / (count * sumKK - sumK * sumK);
  return { first: (sumV - step * sumK) / count, step };
}

/** The value at 0 of a line through the values: through the first few only, if they wander more than they scatter. */
function startOfLine(values: readonly number[]): number {
  const { first, step } = fitLine(values);
  const residuals = values.map((value, k) => value - first - k * step).filter((value) => !Number.isNaN(value));
  const wander = residuals.reduce((sum, value) => sum + value ** 2, 0);
  const scatter = residuals.reduce((sum, value, k) => k === 0 ? 0 : sum + (value - residuals[k - 1]) ** 2 / 2, 0);
  return wander > 4 * scatter ? fitLine(values.slice(0, NEAR_BITS)).first : first;
}

function meanOf(samples: ArrayLike<number>, from: number, count: number): number {
  let sum = 0;
  for (let n = from; n < from + count; n++) sum += samples[n];
  return sum / count;
}

/** Where a step near `near` crosses the middle of its two levels. NaN at the ends of the recording. */
function stepPosition(samples: ArrayLike<number>, sign: number, near: number, bit: number): number {
  const reach = Math.max(Math.round(0.08 * bit), 1);
  const from = Math.round(near) - reach;
  const middle = meanOf(samples, from, 2 * reach + 1);
  let [firstHigh, sum, least] = [from, 0, 0];
  for (let n = from; n <= from + 2 * reach; n++) {
    sum += sign * (samples[n] - middle);
    if (sum < least) [firstHigh, least] = [n + 1, sum];
  }
  // The area under the samples on both sides places the step between them.
  const half = Math.max(Math.min(Math.floor(0.075 * bit), 4), 1);
  const low = meanOf(samples, firstHigh - 2 * half, half);
  const high = meanOf(samples, firstHigh + half, half);
  const share = (meanOf(samples, firstHigh - half, 2 * half) - low) / (high - low);
  return share >= 0 && share <= 1 ? firstHigh - 0.5 + half * (1 - 2 * share) : NaN;
}

function levelOnTime({ samples }: Signal, frames: readonly CoarseFrame[]): OnTime {
  const positions = frames.map(({ edges, sign }) => {
    const { first, step } = fitLine(edges);
    const fine = startOfLine(edges.map((edge) => stepPosition(samples, sign, edge, step)));
    return Number.isNaN(fine) ? first : fine;
  });
  return { positions, inverted: frames.reduce((sum, frame) => sum + frame.sign, 0) < 0 };
}

/** A frame's reference edge by its envelope, and how many cycles later the carrier crosses zero going up. */
interface CarrierTiming {
  readonly edge: number;
  readonly cycles: number;
}

function carrierTimer({ samples, rate }: Signal, waveform: Waveform): (frame: CoarseFrame) => CarrierTiming {
  const cyclesPerBit = Math.round(waveform.carrier * bitSeconds(waveform.format));
  const nominalCycle = rate / waveform.carrier;
  const fits = new Map(
    Object.entries(PULSE_WIDTHS).map(([symbol, width]) => {
      const cycles = Math.min(width * cyclesPerBit, MOST_CYCLES_PER_PULSE);
      return [symbol, new ToneFit(Math.round(cycles * nominalCycle), nominalCycle)];
    }),
  );
  // Manchester data change half a cycle before the tick that they belong to.
  const lead = waveform.modulation === "manchester" ? 0.5 : 0;

  return ({ symbols, edges }) => {
    const { first, step } = fitLine(edges);
    const cycle = step / cyclesPerBit;
    let recent = NaN;
    const lags = Array.from(symbols, (symbol, k) => {
      const fit = fits.get(symbol)!;
      const pulse = first + k * step;
      const start = Math.round(pulse + (PULSE_WIDTHS[symbol] * step - fit.length + 1) / 2);
      fit.measure(samples, start);
      const cyclesToMiddle = (start + (fit.length - 1) / 2 - pulse) / cycle - lead;
      let lag = cyclesToMiddle - Math.atan2(fit.cos, fit.sin) / (2 * Math.PI);
      lag -= Math.round(lag - (recent || 0));
      if (!Number.isNaN(lag)) recent = Number.isNaN(recent) ? lag : (recent + lag) / 2;
      return lag;
    });
    // The envelope is right on average over the frame; the carrier says how the reference edge departs from that.
    const line = fitLine(lags);
    const mean = line.first + line.step * (lags.length - 1) / 2;
    return { edge: first + (lead + startOfLine(lags) - mean) * cycle, cycles: mean };
  };
}

function carrierOnTime(signal: Signal, waveform: Waveform, frames: readonly CoarseFrame[]): OnTime {
  const timings = frames.map(carrierTimer(signal, waveform));
  const inverted = timings.reduce((sum, { cycles }) => sum + (Math.cos(2 * Math.PI * cycles) || 0), 0) < 0;
  const positions = timings.map(({ edge, cycles }, k) => {
    const lag = inverted ? cycles - 0.5 : cycles;
    const position = edge + (lag - Math.round(lag)) * signal.rate / waveform.carrier;
    return Number.isNaN(position) ? frames[k].edges[0] : position;
  });
  return { positions, inverted };
}

export function measureOnTime(signal: Signal, waveform: Waveform, frames: readonly CoarseFrame[]): OnTime {
  return waveform.modulation === "level" ? levelOnTime(signal, frames) : carrierOnTime(signal, waveform, frames);
}
