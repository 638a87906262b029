// Reading the serial time codes of IRIG Standard 200, from signals and from symbols.
import { InputError } from "../errors.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";
import { daysFromDate } from "../time/gregorian.ts";
import { daysInYear, type Instant, SECONDS_PER_DAY, secondsBetween, utcDoubt } from "../time/mod.ts";
import {
  type Designator,
  parseDesignator,
  SERIAL_FORMATS,
  type SerialFormat,
  waveformName,
  waveformsOf,
} from "./designator.ts";
import type { Signal } from "./envelope.ts";
import { findFrames } from "./find-frames.ts";
import { hasEvenParity, type PowerFlags, type PowerProfile, readPowerFlags } from "./power-profile.ts";
import {
  type CodedTime,
  controlIndices,
  frameBeginsAt,
  readBinarySeconds,
  readSpread,
  readTime,
  readYear,
} from "./symbols.ts";
import { fromUtcDayTime, yearEndingIn } from "./utc-day.ts";

export interface DecodeOptions {
  /** A format letter or a whole designator. Symbols need it; in a signal it narrows the search. */
  readonly format?: string;
  /** The year of the first frame. Where the frames hold two digits of the year, it only settles the century. */
  readonly year?: number;
  /** What the control functions hold: a two-digit year alone, or all that IEEE 1344 or C37.118 put there. */
  readonly profile?: "year" | PowerProfile;
}

export interface IrigFrame {
  readonly symbols: string;
  /** Undefined if the frame cannot be trusted; `fault` then says why. */
  t?: Instant;
  fault?: string;
  /** Seconds of the day; NaN if the frames do not carry them. */
  readonly binarySeconds: number;
  /** The control functions, without the year, CF 1 in the lowest bit. */
  readonly control: number;
  readonly flags?: PowerFlags & { readonly evenParity: boolean };
}

export interface IrigRecording {
  /** The designator without its last digit, such as "B12". */
  readonly signal: string;
  readonly inverted: boolean;
  readonly frames: IrigFrame[];
  /** Seconds from the first sample to each frame's on-time point, by the recorder's clock. */
  readonly offsets: number[];
  /** The share by which the recorder's clock runs fast around each frame; NaN where no neighbour shows it. */
  readonly clockErrors: number[];
}

/** A signal in which no frame was found. */
export class NoTimeCode extends InputError {}

const BAD_DIGITS = "bad BCD digits";
const BAD_BINARY_SECONDS = "binary seconds differ";
const OUT_OF_STEP = "out of step";
/** Two-digit years are taken to be from 1970 to 2069 unless a year is given. */
const DEFAULT_CENTRE_YEAR = 2019;
const LARGEST_CLOCK_ERROR = 0.05;

/** The year of each frame, counting from `first`. One frame with a wrong day does not begin a new year. */
function countedYears(days: readonly number[], first: number): number[] {
  let year = first;
  return days.map((day, k) => {
    const atMidnight = days[k - 1] >= 365 && day === 1;
    const afterGap = day < days[k - 1] - 183 && days[k - 2] === days[k - 1] && days[k + 1] === day;
    return atMidnight || afterGap ? ++year : year;
  });
}

function missingYear(format: SerialFormat, symbols: string): InputError {
  const digits = readYear(format, symbols);
  const suggestion = digits > 0
    ? `; or profile: "year" if the control functions hold it, as their value ${digits} suggests`
    : "";
  return new InputError("these frames give the day but not the year", {
    hint: `give the year of the first frame, such as year: 2024${suggestion}`,
  });
}

function yearsOf(
  format: SerialFormat,
  timed: readonly { symbols: string; time: CodedTime }[],
  { year, profile }: DecodeOptions,
  monitor: Monitor,
): number[] {
  if (year !== undefined && !(Number.isInteger(year) && year >= 1000 && year <= 9999)) {
    throw new InputError(`the year must have four digits, not ${year}`);
  }
  if (timed.length === 0) return [];
  if (profile !== undefined) {
    const years = timed.map(({ symbols }) => yearEndingIn(readYear(format, symbols), year ?? DEFAULT_CENTRE_YEAR));
    if (year !== undefined && !years.includes(year)) {
      monitor.notice(`the frames state the year ${years[0]}, which is used instead of ${year}`);
    }
    return years;
  }
  if (year === undefined) throw missingYear(format, timed[0].symbols);
  const years = countedYears(timed.map(({ time }) => time.day), year);
  const impossible = years.filter((frameYear, k) => timed[k].time.day > daysInYear(frameYear));
  if (impossible.length > 1) {
    throw new InputError(`the frames reach day 366, but ${impossible[0]} is not a leap year`, {
      hint: "give the year of the first frame",
    });
  }
  return years;
}

function instantOf(year: number, { day, minuteOfDay, msOfMinute }: CodedTime, zoneMinutes = 0): Instant | undefined {
  if (!(day <= daysInYear(year)) || Number.isNaN(year)) return undefined;
  const minutes = minuteOfDay - zoneMinutes;
  const daysAhead = Math.floor(minutes / 1440);
  const second = (minutes - 1440 * daysAhead) * 60 + Math.floor(msOfMinute / 1000);
  if (msOfMinute >= 60_000 && second !== SECONDS_PER_DAY) return undefined;
  const days = daysFromDate(year, 1, 1) + day - 1 + daysAhead;
  return fromUtcDayTime({ days, second, nanosecond: msOfMinute % 1000 * 1e6 });
}

/** Frames whose binary seconds disagree keep their instant here, since their neighbours may vouch for it. */
function interpret(
  format: SerialFormat,
  all: readonly string[],
  options: DecodeOptions,
  monitor: Monitor,
): IrigFrame[] {
  const { profile } = options;
  if (profile === "year" ? format.yearIndex === undefined : profile !== undefined && format.letter !== "B") {
    throw new InputError(`format ${format.letter} has no ${profile === "year" ? "year" : `${profile} fields`}`);
  }
  const control = controlIndices(format, profile !== undefined);
  const hasBinarySeconds = 2 * all.filter((symbols) => readBinarySeconds(format, symbols) > 0).length >= all.length;
  const frames = all.map((symbols): IrigFrame => ({
    symbols,
    binarySeconds: hasBinarySeconds ? readBinarySeconds(format, symbols) : NaN,
    control: readSpread(symbols, control),
    flags: profile && profile !== "year"
      ? { ...readPowerFlags(symbols, profile), evenParity: hasEvenParity(symbols) }
      : undefined,
  }));
  const timed = frames.flatMap((frame) => {
    const time = readTime(format, frame.symbols);
    if (time === undefined) frame.fault = BAD_DIGITS;
    return time === undefined ? [] : [{ frame, symbols: frame.symbols, time }];
  });
  yearsOf(format, timed, options, monitor).forEach((year, k) => {
    const { frame, time } = timed[k];
    frame.t = instantOf(year, time, frame.flags?.zoneMinutes);
    const second = time.minuteOfDay * 60 + Math.floor(time.msOfMinute / 1000);
    if (frame.t === undefined) frame.fault = Number.isNaN(year) ? BAD_DIGITS : `no such time in ${year}`;
    else if (hasBinarySeconds && frame.binarySeconds !== second) frame.fault = BAD_BINARY_SECONDS;
  });
  return frames;
}

/** Whether a recorder whose clock is a little off could see `coded` seconds pass in `recorded` seconds. */
export function keepsStep(coded: number, recorded: number): boolean {
  return Math.abs(coded - recorded) <= LARGEST_CLOCK_ERROR * Math.abs(recorded);
}

/** Takes the instant from frames that their neighbours contradict, or that contradict themselves and have no witness. */
function crossCheck(frames: readonly IrigFrame[], offsets: readonly number[]): void {
  const timed = frames.flatMap((frame, k) => frame.t ? [{ frame, t: frame.t, offset: offsets[k] }] : []);
  function agree(i: number, j: number): boolean {
    if (!timed[i] || !timed[j]) return false;
    return keepsStep(secondsBetween(timed[i].t, timed[j].t), timed[j].offset - timed[i].offset);
  }
  timed.forEach(({ frame }, k) => {
    if ([-2, -1, 1, 2].some((step) => agree(k, k + step))) return;
    if (agree(k - 1, k + 1) || agree(k - 2, k - 1) || agree(k + 1, k + 2)) frame.fault = OUT_OF_STEP;
    if (frame.fault) frame.t = undefined;
  });
}

function clockErrors(frames: readonly IrigFrame[], offsets: readonly number[]): number[] {
  return frames.map(({ t }, k) => {
    let [coded, recorded] = [0, 0];
    for (const other of [k - 1, k + 1]) {
      const step = t && frames[other]?.t ? secondsBetween(t, frames[other].t) : NaN;
      if (!keepsStep(step, offsets[other] - offsets[k])) continue;
      coded += Math.abs(step);
      recorded += Math.abs(offsets[other] - offsets[k]);
    }
    return recorded / coded - 1;
  });
}

function reportFaults(frames: readonly IrigFrame[], monitor: Monitor): void {
  for (const [fault, group] of Map.groupBy(frames, (frame) => frame.fault)) {
    if (fault === undefined) continue;
    const untimed = group.filter((frame) => frame.t === undefined).length;
    monitor.notice(
      `${fault} in ${group.length} of ${frames.length} frames, first in row ${frames.indexOf(group[0])}; ` +
        (untimed > 0 ? `${untimed} left without an instant` : "the frames around bear out the BCD time"),
    );
  }
  const odd = frames.filter((frame) => frame.flags?.evenParity === false).length;
  if (odd > 0) monitor.notice(`parity is odd in ${odd} of ${frames.length} frames; the standard asks for even`);
  const last = frames.findLast((frame) => frame.t)?.t;
  const doubt = last && utcDoubt(last);
  if (doubt) monitor.notice(doubt);
}

function reportGaps(frames: readonly IrigFrame[], offsets: readonly number[], period: number, monitor: Monitor): void {
  const gaps = offsets.flatMap((offset, k) => offset - offsets[k - 1] > 1.5 * period ? [k] : []);
  if (gaps.length > 0) {
    const lost = gaps.reduce((sum, k) => sum + Math.round((offsets[k] - offsets[k - 1]) / period) - 1, 0);
    const first = offsets[gaps[0] - 1] + period;
    monitor.notice(`${lost} of ${lost + frames.length} frames could not be read, the first at ${first.toFixed(3)} s`);
  }
  const timed = frames.flatMap(({ t }, k) => t ? [{ t, offset: offsets[k] }] : []);
  const jumps = timed.filter(({ t, offset }, k) =>
    k > 0 && !keepsStep(secondsBetween(timed[k - 1].t, t), offset - timed[k - 1].offset)
  );
  if (jumps.length > 0) {
    const times = jumps.length === 1 ? "once," : `${jumps.length} times, first`;
    monitor.notice(`the coded time jumps ${times} before the frame at ${jumps[0].offset.toFixed(3)} s`);
  }
}

/** A designator whose last digit says that the year is coded stands for the profile "year". */
function withDesignator(options: DecodeOptions, code?: Designator): DecodeOptions {
  return { ...options, profile: options.profile ?? (code?.hasYear ? "year" : undefined) };
}

/** Finds the format, modulation, polarity and level of a time code, and gives each whole frame with its place. */
export function decodeIrig(signal: Signal, options: DecodeOptions = {}, monitor: Monitor = UNMONITORED): IrigRecording {
  const code = options.format === undefined ? undefined : parseDesignator(options.format);
  const formats = code ? [code.format] : Object.values(SERIAL_FORMATS);
  const found = findFrames(signal, code && options.format!.length > 1 ? [code] : formats.flatMap(waveformsOf), monitor);
  if (found === undefined) {
    throw new NoTimeCode(`no whole frame of IRIG ${options.format ?? "time code"} was found in this signal`, {
      hint: "plot a short stretch to see that this channel holds the code, and check the sample rate",
    });
  }
  const { waveform, inverted, symbols, offsets } = found;
  const frames = interpret(waveform.format, symbols, withDesignator(options, code), monitor);
  crossCheck(frames, offsets);
  reportFaults(frames, monitor);
  reportGaps(frames, offsets, waveform.format.frameMs / 1000, monitor);
  return { signal: waveformName(waveform), inverted, frames, offsets, clockErrors: clockErrors(frames, offsets) };
}

/** Reads frames written with "P", "0" and "1", one to a text. Spaces are ignored. */
export function decodeIrigSymbols(
  texts: readonly string[],
  options: DecodeOptions & { readonly format: string },
  monitor: Monitor = UNMONITORED,
): IrigFrame[] {
  const code = parseDesignator(options.format);
  const { letter, bits } = code.format;
  const all = texts.map((text, row) => {
    const symbols = text.replaceAll(/\s/g, "");
    if (symbols.length === bits && frameBeginsAt(code.format, symbols, 0)) return symbols;
    throw new InputError(`these ${symbols.length} symbols are not a frame of format ${letter}`, {
      hint: `a frame has ${bits} symbols: P at index 0, 9, 19 and so on, and 0 or 1 elsewhere`,
      row,
    });
  });
  const frames = interpret(code.format, all, withDesignator(options, code), monitor);
  for (const frame of frames) if (frame.fault) frame.t = undefined;
  reportFaults(frames, monitor);
  return frames;
}
