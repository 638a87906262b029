// Finding which time code a signal holds, and where its frames are.
import { InputError } from "../errors.ts";
import type { Monitor } from "../monitor.ts";
import { bitSeconds, lowestRate, type Waveform, waveformName } from "./designator.ts";
import { demodulate, type Signal } from "./envelope.ts";
import { type CoarseFrame, measureOnTime } from "./on-time.ts";
import { endLevels, type Pulses, searchEdge, trackPulses } from "./pulses.ts";
import { frameBeginsAt } from "./symbols.ts";

export interface FoundFrames {
  readonly waveform: Waveform;
  readonly inverted: boolean;
  readonly symbols: string[];
  /** Seconds from the first sample to each frame's on-time point, by the nominal rate. */
  readonly offsets: number[];
}

const PROBE_BITS = 12;
const MOST_PROBES = 32;
const MOST_ATTEMPTS = 4;

/** The largest swing at the bit rate, in the signal's own units, among short stretches spread over the signal. */
function probe(signal: Signal, waveform: Waveform, monitor: Monitor): number {
  const bit = bitSeconds(waveform.format) * signal.rate;
  const probes = Math.min(Math.ceil(signal.samples.length / (waveform.format.bits * bit)), MOST_PROBES);
  const length = Math.ceil((PROBE_BITS + 2) * bit);
  let best = 0;
  for (let k = 0; k < probes; k++) {
    const from = Math.floor((signal.samples.length - length) * (k + 0.5) / probes);
    const envelope = demodulate(signal, waveform, from, from + length, monitor);
    for (const sign of signsOf(waveform)) {
      const edge = searchEdge(envelope, sign, envelope.start, bit, PROBE_BITS);
      const [first, last] = endLevels(envelope, edge, bit, PROBE_BITS);
      // A carrier that only changes its amplitude is not Manchester.
      const swing = waveform.modulation === "manchester"
        ? 2 * Math.min(sign * first, -sign * last)
        : sign * (first - last);
      if (swing > best) best = swing;
    }
  }
  return best;
}

function signsOf({ modulation }: Waveform): number[] {
  return modulation === "am" ? [1] : [1, -1];
}

/** Whether no piece of the signal is missing between these edges. */
function evenlySpaced(edges: readonly number[]): boolean {
  const step = (edges[edges.length - 1] - edges[0]) / (edges.length - 1);
  return edges.every((edge, k) => k === 0 || Math.abs(edge - edges[k - 1] - step) < 0.2 * step);
}

function framesAmong({ symbols, edges }: Pulses, { format }: Waveform, sign: number): CoarseFrame[] {
  const frames: CoarseFrame[] = [];
  for (let start = 0; start + format.bits <= symbols.length; start++) {
    if (!frameBeginsAt(format, symbols, start)) continue;
    const end = start + format.bits;
    const frame = { symbols: symbols.slice(start, end).join(""), edges: edges.slice(start, end), sign };
    if (evenlySpaced(frame.edges)) frames.push(frame);
  }
  return frames;
}

function readAs(signal: Signal, waveform: Waveform, monitor: Monitor): CoarseFrame[] {
  const envelope = demodulate(signal, waveform, 0, signal.samples.length, monitor);
  const bit = bitSeconds(waveform.format) * signal.rate;
  return signsOf(waveform)
    .flatMap((sign) => framesAmong(trackPulses(envelope, sign, bit, monitor), waveform, sign))
    .sort((a, b) => a.edges[0] - b.edges[0]);
}

/** Those of `waveforms` of which the signal could hold one whole frame. */
function possibleWaveforms({ samples, rate }: Signal, waveforms: readonly Waveform[]): Waveform[] {
  const resolved = waveforms.filter((waveform) => rate >= lowestRate(waveform));
  if (resolved.length === 0) {
    const [easiest] = waveforms.toSorted((a, b) => lowestRate(a) - lowestRate(b));
    throw new InputError(
      `IRIG ${waveformName(easiest)}x needs ${lowestRate(easiest)} samples a second, and this signal has ${rate}`,
    );
  }
  const seconds = samples.length / rate;
  const fitting = resolved.filter(({ format }) => seconds >= 0.95 * format.frameMs / 1000);
  if (fitting.length === 0) {
    throw new InputError(`the signal lasts ${+seconds.toPrecision(3)} s, which is less than one frame of time code`);
  }
  return fitting;
}

/** Finds the whole frames of whichever of `waveforms` the signal holds; undefined if it holds none. */
export function findFrames(signal: Signal, waveforms: readonly Waveform[], monitor: Monitor): FoundFrames | undefined {
  const likeliest = possibleWaveforms(signal, waveforms)
    .map((waveform) => ({ waveform, swing: probe(signal, waveform, monitor) }))
    .sort((a, b) => b.swing - a.swing)
    .slice(0, MOST_ATTEMPTS);
  for (const { waveform } of likeliest) {
    const frames = readAs(signal, waveform, monitor);
    if (frames.length === 0) continue;
    const { positions, inverted } = measureOnTime(signal, waveform, frames);
    const offsets = positions.map((position) => position / signal.rate);
    return { waveform, inverted, symbols: frames.map((frame) => frame.symbols), offsets };
  }
  return undefined;
}
