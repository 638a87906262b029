// Writing the serial time codes of IRIG Standard 200, as symbols and as signals.
import { InputError } from "../errors.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";
import { addSeconds, type Instant, SECONDS_PER_DAY, secondsBetween, startOfDay } from "../time/mod.ts";
import { bitSeconds, type Designator, lowestRate, parseDesignator, type SerialFormat } from "./designator.ts";
import { type PowerProfile, writePowerFlags } from "./power-profile.ts";
import { controlIndices, PULSE_WIDTHS, timeSymbols, writeBinarySeconds, writeSpread, writeYear } from "./symbols.ts";
import { ordinalDate, toUtcDayTime } from "./utc-day.ts";

export interface FrameOptions {
  /** The control functions as one number, with CF 1 (or the first after the year) as its lowest bit. */
  readonly control?: number;
  /** Fills the control functions of format B with the year, leap-second warning, zone and parity. */
  readonly profile?: PowerProfile;
  /** With a profile, the coded time minus UTC in seconds: a whole number of half hours. */
  readonly zone?: number;
}

export interface SignalOptions extends FrameOptions {
  /** Samples a second. */
  readonly rate: number;
  /** In seconds. */
  readonly duration: number;
  /** The high amplitude over the low, for AM: from 3 to 6, and 10/3 by default. */
  readonly ratio?: number;
}

const MS_PER_DAY = SECONDS_PER_DAY * 1000;
const MOST_SAMPLES = 2 ** 28;
/** Short of full scale, so that resampling or a sound card's filter does not clip. */
const PEAK = 0.8;

function checkOptions(name: string, code: Designator, { control = 0, profile, zone = 0 }: FrameOptions): void {
  if (profile !== undefined && !(code.format.letter === "B" && code.hasControl)) {
    throw new InputError(`${profile} uses the control functions of format B, which ${name} does not have`, {
      hint: 'use "B004" for level shift or "B124" for AM',
    });
  }
  if (zone !== 0 && profile === undefined) throw new InputError("only IEEE 1344 and C37.118 frames can state a zone");
  if (zone % 1800 !== 0 || Math.abs(zone) > 15.5 * 3600) {
    throw new InputError(`the zone must be a whole number of half hours, up to 15.5 h, not ${zone / 3600} h`);
  }
  const width = code.hasControl && profile === undefined ? controlIndices(code.format, code.hasYear).length : 0;
  if (!Number.isInteger(control) || control < 0 || control >= 2 ** width) {
    throw new InputError(`${profile ?? name} has ${width} free control functions, which cannot hold ${control}`);
  }
}

/** The on-time point of the frame that `t` falls in. A leap second within a longer frame stretches that frame. */
function frameStart(format: SerialFormat, t: Instant): Instant {
  const { second, nanosecond } = toUtcDayTime(t);
  const ms = second * 1000 + Math.floor(nanosecond / 1e6);
  const counted = format.frameMs > 1000 ? Math.min(ms, MS_PER_DAY - 1) : ms;
  return addSeconds(t, -((ms - counted + counted % format.frameMs) / 1000 + nanosecond % 1e6 / 1e9));
}

function nextFrameStart(format: SerialFormat, start: Instant): Instant {
  return frameStart(format, addSeconds(start, 1.5 * format.frameMs / 1000));
}

/** 1 or −1 from 23:59:01 to the end of a day that gains or loses a second, else 0. */
function leapPending(t: Instant, second: number): number {
  if (second <= SECONDS_PER_DAY - 60) return 0;
  return Math.round(secondsBetween(startOfDay(t, "utc"), startOfDay(t, "utc", 1)) - SECONDS_PER_DAY);
}

function symbolsAt(start: Instant, code: Designator, { control = 0, profile, zone = 0 }: FrameOptions): string {
  const utc = toUtcDayTime(start);
  const leap = utc.second === SECONDS_PER_DAY ? 1 : 0;
  const local = utc.second - leap + zone;
  const daysAhead = Math.floor(local / SECONDS_PER_DAY);
  const second = local - daysAhead * SECONDS_PER_DAY;
  const [year, day] = ordinalDate(utc.days + daysAhead);
  const msOfMinute = (second % 60 + leap) * 1000 + Math.round(utc.nanosecond / 1e6);
  const symbols = timeSymbols(code.format, { day, minuteOfDay: Math.floor(second / 60), msOfMinute });
  if (code.hasBinarySeconds) writeBinarySeconds(symbols, second + leap);
  if (code.hasControl) writeSpread(symbols, controlIndices(code.format, code.hasYear), control);
  if (code.hasYear || profile) writeYear(code.format, symbols, year);
  if (profile) {
    writePowerFlags(symbols, profile, { leapPending: leapPending(start, utc.second), zoneMinutes: zone / 60 });
  }
  return symbols.join("");
}

/** Makes a function that gives the symbols of the frame in which an instant falls. */
export function irigFrameWriter(designator: string, options: FrameOptions = {}): (t: Instant) => string {
  const code = parseDesignator(designator);
  checkOptions(designator, code, options);
  return (t) => symbolsAt(frameStart(code.format, t), code, options);
}

/** Raises the samples between two positions, each by the part of its own width that is covered. */
function addPulse(samples: Float64Array, from: number, to: number): void {
  const last = Math.min(Math.round(to), samples.length - 1);
  for (let n = Math.max(Math.round(from), 0); n <= last; n++) {
    samples[n] += Math.min(to, n + 0.5) - Math.max(from, n - 0.5);
  }
}

/** The area under a square wave that is 1 in the first half of each cycle and −1 in the second, up to `cycles`. */
function squareArea(cycles: number): number {
  return 0.5 - Math.abs(cycles - Math.floor(cycles) - 0.5);
}

/** Turns the level-shift waveform, from 0 to 1, into the signal. `firstCycle` is the carrier's phase at sample 0. */
function modulate(samples: Float64Array, code: Designator, firstCycle: number, options: SignalOptions): void {
  const step = code.carrier / options.rate;
  const low = 1 / (options.ratio ?? 10 / 3);
  for (let n = 0; n < samples.length; n++) {
    const cycles = firstCycle + n * step;
    if (code.modulation === "am") {
      samples[n] = PEAK * (low + (1 - low) * samples[n]) * Math.sin(2 * Math.PI * (cycles % 1));
    } else if (code.modulation === "level") {
      samples[n] = PEAK * (2 * samples[n] - 1);
    } else {
      // The data change only where the clock falls, and there the two changes cancel.
      const clock = (squareArea(cycles + step / 2) - squareArea(cycles - step / 2)) / step;
      const changes = samples[n] > 1e-6 && samples[n] < 1 - 1e-6;
      samples[n] = PEAK * (changes ? (samples[n + 1] > 0.5 ? -1 : 1) : clock * (2 * samples[n] - 1));
    }
  }
}

function checkSignal(name: string, code: Designator, { rate, duration, ratio = 10 / 3 }: SignalOptions): void {
  if (!(rate >= lowestRate(code))) {
    throw new InputError(`${name} needs at least ${lowestRate(code)} samples a second, not ${rate}`, {
      hint: "raise the rate",
    });
  }
  if (!(duration > 0)) throw new InputError(`the duration must be more than 0 s, not ${duration} s`);
  if (rate * duration > MOST_SAMPLES) {
    throw new InputError(`that signal would have ${Math.round(rate * duration)} samples, over ${MOST_SAMPLES}`, {
      hint: "lower the rate or the duration",
    });
  }
  if (!(ratio >= 3 && ratio <= 6)) throw new InputError(`the standard allows a ratio from 3 to 6, not ${ratio}`);
}

/** The signal whose first sample is at `start`, with a peak of 0.8. Steps are averaged over a sample's width. */
export function encodeIrig(
  start: Instant,
  designator: string,
  options: SignalOptions,
  monitor: Monitor = UNMONITORED,
): Float64Array {
  const code = parseDesignator(designator);
  checkOptions(designator, code, options);
  checkSignal(designator, code, options);
  if (Number.isNaN(start[0])) throw new InputError("the start of the signal is missing");
  const { rate, duration } = options;
  const samples = new Float64Array(Math.round(rate * duration));
  const bit = bitSeconds(code.format) * rate;
  const lead = code.modulation === "manchester" ? 0.5 * rate / code.carrier : 0;
  const firstFrame = frameStart(code.format, start);
  for (let frame = firstFrame;; frame = nextFrameStart(code.format, frame)) {
    const onTime = secondsBetween(start, frame) * rate - lead;
    if (onTime > samples.length) break;
    monitor.progress(Math.max(onTime, 0), samples.length);
    [...symbolsAt(frame, code, options)].forEach((symbol, index) => {
      addPulse(samples, onTime + index * bit, onTime + (index + PULSE_WIDTHS[symbol]) * bit);
    });
  }
  modulate(samples, code, secondsBetween(firstFrame, start) * code.carrier % 1, options);
  return samples;
}
