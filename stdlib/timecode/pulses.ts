// The second stage of reading a signal: following the bit clock through an envelope and naming each pulse.
import type { Monitor } from "../monitor.ts";
import type { Envelope } from "./envelope.ts";

/** The pulses of a signal in order. A symbol is "P", "0", "1", or "?" where there was no pulse. */
export interface Pulses {
  readonly symbols: string[];
  /** The position of each leading edge, in samples. */
  readonly edges: number[];
}

const SEARCH_STEPS = 20;
const SEARCH_BITS = 4;
const FEWEST_CELLS_PER_SPAN = 20;
const PHASE_GAIN = 0.4;
const PERIOD_GAIN = 0.04;
const LARGEST_CLOCK_ERROR = 0.04;

/** Every bit is high in its first fifth and low in its last: the mean of those two levels over some bits. */
export function endLevels(envelope: Envelope, edge: number, bit: number, bits: number): [first: number, last: number] {
  let first = 0;
  let last = 0;
  let count = 0;
  for (let at = edge; count < bits && at + 0.85 * bit < envelope.end; at += bit, count++) {
    first += envelope.mean(at, at + 0.2 * bit);
    last += envelope.mean(at + 0.8 * bit, at + bit);
  }
  return [first / count, last / count];
}

/** The likeliest leading edge in the bit interval that begins at `from`. `sign` is −1 for pulses that go down. */
export function searchEdge(envelope: Envelope, sign: number, from: number, bit: number, bits: number): number {
  let best = from + bit / 2;
  let bestSwing = 0;
  for (let step = 0; step < SEARCH_STEPS; step++) {
    const edge = from + bit * step / SEARCH_STEPS;
    const [first, last] = endLevels(envelope, edge, bit, bits);
    if (sign * (first - last) > bestSwing) [best, bestSwing] = [edge, sign * (first - last)];
  }
  return best;
}

/** Names a pulse by where its level falls most. No threshold is involved, so gain, offset and droop do not matter. */
function symbolAt(envelope: Envelope, sign: number, edge: number, bit: number): string {
  const first = sign * envelope.mean(edge + 0.02 * bit, edge + 0.18 * bit);
  const second = sign * envelope.mean(edge + 0.22 * bit, edge + 0.48 * bit);
  const third = sign * envelope.mean(edge + 0.52 * bit, edge + 0.78 * bit);
  const last = sign * envelope.mean(edge + 0.82 * bit, edge + 0.98 * bit);
  const fall = Math.max(first - second, second - third, third - last);
  const rise = Math.max(second - first, third - second, last - third);
  if (!(first - last > 0.3 * fall && rise < 0.7 * fall)) return "?";
  return fall === first - second ? "0" : fall === second - third ? "1" : "P";
}

/** How far the leading edge lies after `edge`, from the area under the step. */
function edgeError(envelope: Envelope, edge: number, bit: number): number {
  const high = envelope.mean(edge + 0.08 * bit, edge + 0.16 * bit);
  const low = envelope.mean(edge - 0.16 * bit, edge - 0.08 * bit);
  const across = envelope.mean(edge - 0.08 * bit, edge + 0.08 * bit);
  const share = ((high + low) / 2 - across) / (high - low);
  return edge - 0.16 * bit < envelope.start ? 0 : 0.16 * bit * Math.max(-0.5, Math.min(share || 0, 0.5));
}

/** Where an envelope has many cells to a bit, ever shorter stretches around the edge let in ever less noise. */
function sharpenedError(envelope: Envelope, edge: number, bit: number): number {
  let error = edgeError(envelope, edge, bit);
  for (let span = bit / 3; span >= FEWEST_CELLS_PER_SPAN * envelope.cell; span /= 3) {
    error += edgeError(envelope, edge + error, span);
  }
  return error;
}

/** Follows the bits of nominal length `nominalBit` samples from end to end, searching afresh wherever it loses them. */
export function trackPulses(envelope: Envelope, sign: number, nominalBit: number, monitor: Monitor): Pulses {
  const pulses: Pulses = { symbols: [], edges: [] };
  let bit = nominalBit;
  let edge = searchEdge(envelope, sign, envelope.start - 0.15 * bit, bit, SEARCH_BITS);
  while (edge + 0.85 * bit < envelope.end) {
    if (pulses.edges.length % 4096 === 0) monitor.progress(edge, envelope.end);
    let symbol = symbolAt(envelope, sign, edge, bit);
    if (symbol === "?") {
      edge = searchEdge(envelope, sign, edge - bit / 2, bit, SEARCH_BITS);
      symbol = symbolAt(envelope, sign, edge, bit);
      bit += 0.1 * (nominalBit - bit);
    }
    const error = symbol === "?" ? 0 : sharpenedError(envelope, edge, bit);
    pulses.symbols.push(symbol);
    pulses.edges.push(edge + error);
    if (Math.abs((bit + PERIOD_GAIN * error) / nominalBit - 1) < LARGEST_CLOCK_ERROR) bit += PERIOD_GAIN * error;
    edge += bit + PHASE_GAIN * error;
  }
  return pulses;
}
