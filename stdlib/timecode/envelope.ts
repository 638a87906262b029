// The first stage of reading a signal: any of the three modulations becomes the level-shift waveform, coarsely sampled.
import type { Monitor } from "../monitor.ts";
import { bitSeconds, type Waveform } from "./designator.ts";
import { ToneFit } from "./tone.ts";

export interface Signal {
  readonly samples: ArrayLike<number>;
  /** The nominal number of samples a second. */
  readonly rate: number;
}

const CELLS_PER_BIT = 20;
/** A longer window would lose the carrier when the recorder's clock is a per cent or two off. */
const MOST_CYCLES_PER_WINDOW = 10;
const CELLS_PER_PROGRESS = 1 << 14;

/** A level that is constant within cells of equal length. Positions are in samples, with sample n centred on n. */
export class Envelope {
  /** `sums[k]` is the total of the first k cells; the first cell begins at `start`. */
  constructor(private readonly sums: Float64Array, readonly start: number, readonly cell: number) {}

  get end(): number {
    return this.start + (this.sums.length - 1) * this.cell;
  }

  /** The mean level over the part of an interval that the envelope covers; NaN if it covers none. */
  mean(from: number, to: number): number {
    const first = Math.max((from - this.start) / this.cell, 0);
    const last = Math.min((to - this.start) / this.cell, this.sums.length - 1);
    return last > first ? (this.#sumTo(last) - this.#sumTo(first)) / (last - first) : NaN;
  }

  #sumTo(cells: number): number {
    const whole = Math.min(Math.floor(cells), this.sums.length - 2);
    return this.sums[whole] + (cells - whole) * (this.sums[whole + 1] - this.sums[whole]);
  }
}

/** Gives the level of `window` samples at a time. It is called for starts `hop` apart, in order. */
interface Detector {
  readonly window: number;
  readonly hop: number;
  levelAt(start: number): number;
}

function levelDetector(samples: ArrayLike<number>, hop: number): Detector {
  function levelAt(start: number): number {
    let sum = 0;
    for (let n = start; n < start + hop; n++) sum += samples[n];
    return sum / hop;
  }
  return { window: hop, hop, levelAt };
}

function amplitudeDetector(samples: ArrayLike<number>, fit: ToneFit, hop: number): Detector {
  function levelAt(start: number): number {
    fit.measure(samples, start);
    return Math.sqrt(fit.sin * fit.sin + fit.cos * fit.cos);
  }
  return { window: fit.length, hop, levelAt };
}

/** Manchester turns the carrier over with the data, so the level is the carrier's part along its own recent phase. */
function phaseDetector(samples: ArrayLike<number>, fit: ToneFit, hop: number, samplesPerCycle: number): Detector {
  const advance = 2 * Math.PI * hop / samplesPerCycle;
  const [advanceCos, advanceSin] = [Math.cos(advance), Math.sin(advance)];
  const reference = { sin: 0, cos: 0 };
  function levelAt(start: number): number {
    fit.measure(samples, start);
    const sin = reference.sin * advanceCos - reference.cos * advanceSin;
    const cos = reference.sin * advanceSin + reference.cos * advanceCos;
    const along = (fit.sin * sin + fit.cos * cos) / Math.sqrt(sin * sin + cos * cos) || 0;
    const gain = along < 0 ? -0.25 : 0.25;
    reference.sin = 0.75 * sin + gain * (fit.sin || 0);
    reference.cos = 0.75 * cos + gain * (fit.cos || 0);
    return along;
  }
  return { window: fit.length, hop, levelAt };
}

function detectorFor({ samples, rate }: Signal, { format, modulation, carrier }: Waveform): Detector {
  const longestHop = Math.max(Math.floor(bitSeconds(format) * rate / CELLS_PER_BIT), 1);
  if (modulation === "level") return levelDetector(samples, longestHop);
  const samplesPerCycle = rate / carrier;
  const cycles = Math.min(Math.round(carrier * bitSeconds(format) / 10), MOST_CYCLES_PER_WINDOW);
  const fit = new ToneFit(Math.round(cycles * samplesPerCycle), samplesPerCycle);
  const hop = Math.min(longestHop, fit.length);
  return modulation === "am" ? amplitudeDetector(samples, fit, hop) : phaseDetector(samples, fit, hop, samplesPerCycle);
}

/** The envelope of the samples from `from` up to `to`. Missing samples count as silence. */
export function demodulate(signal: Signal, waveform: Waveform, from: number, to: number, monitor: Monitor): Envelope {
  const { window, hop, levelAt } = detectorFor(signal, waveform);
  const cells = Math.max(Math.floor((to - from - window) / hop) + 1, 0);
  const sums = new Float64Array(cells + 1);
  for (let cell = 0; cell < cells; cell++) {
    if (cell % CELLS_PER_PROGRESS === 0) monitor.progress(from + cell * hop, signal.samples.length);
    const level = levelAt(from + cell * hop);
    sums[cell + 1] = sums[cell] + (Number.isFinite(level) ? level : 0);
  }
  return new Envelope(sums, from + (window - 1 - hop) / 2, hop);
}
