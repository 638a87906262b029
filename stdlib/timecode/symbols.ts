// One frame of a serial time code as text, a character a bit: "P" for a marker, "0" and "1".
import { allowsBinarySeconds, type SerialFormat } from "./designator.ts";

/** The high part of each symbol, as a share of the bit interval. */
export const PULSE_WIDTHS: Readonly<Record<string, number>> = { "0": 0.2, "1": 0.5, "P": 0.8 };

/** What the BCD part of a frame says. */
export interface CodedTime {
  /** Of the year, from 1. */
  readonly day: number;
  readonly minuteOfDay: number;
  /** 60 000 and more within a leap second. */
  readonly msOfMinute: number;
}

/** The first index and width of each decimal digit of a field, units first. Digits are sent low bit first. */
type Digits = readonly (readonly [index: number, width: number])[];

const SECONDS: Digits = [[1, 4], [6, 3]];
const MINUTES: Digits = [[10, 4], [15, 3]];
const HOURS: Digits = [[20, 4], [25, 2]];
const DAYS: Digits = [[30, 4], [35, 4], [40, 2]];
const TENTHS: Digits = [[45, 4]];
const HUNDREDTHS: Digits = [[50, 4]];

function isMarker(index: number): boolean {
  return index === 0 || index % 10 === 9;
}

/** The indices from `first` to `last` that are not markers. */
function dataIndices(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, k) => first + k).filter((index) => !isMarker(index));
}

const BINARY_SECONDS = dataIndices(80, 97);

export function readBinary(symbols: ArrayLike<string>, index: number, width: number): number {
  let value = 0;
  for (let k = 0; k < width; k++) if (symbols[index + k] === "1") value += 2 ** k;
  return value;
}

export function writeBinary(symbols: string[], index: number, width: number, value: number): void {
  for (let k = 0; k < width; k++) symbols[index + k] = String((value >> k) & 1);
}

/** NaN if a digit is above 9. */
function readDecimal(symbols: string, digits: Digits): number {
  return digits.reduce((sum, [index, width], place) => {
    const digit = readBinary(symbols, index, width);
    return digit > 9 ? NaN : sum + digit * 10 ** place;
  }, 0);
}

function writeDecimal(symbols: string[], digits: Digits, value: number): void {
  digits.forEach(([index, width], place) => writeBinary(symbols, index, width, Math.floor(value / 10 ** place) % 10));
}

/** A frame that holds a time, which must be a whole number of frames from midnight, and zeros elsewhere. */
export function timeSymbols(format: SerialFormat, { day, minuteOfDay, msOfMinute }: CodedTime): string[] {
  const symbols: string[] = Array.from({ length: format.bits }, (_, index) => isMarker(index) ? "P" : "0");
  writeDecimal(symbols, DAYS, day);
  writeDecimal(symbols, HOURS, Math.floor(minuteOfDay / 60));
  writeDecimal(symbols, MINUTES, minuteOfDay % 60);
  writeDecimal(symbols, SECONDS, Math.floor(msOfMinute / 1000));
  writeDecimal(symbols, TENTHS, Math.floor(msOfMinute / 100) % 10);
  writeDecimal(symbols, HUNDREDTHS, Math.floor(msOfMinute / 10) % 10);
  return symbols;
}

/** The time in a frame, or undefined if its digits are not a time of this format. */
export function readTime(format: SerialFormat, symbols: string): CodedTime | undefined {
  const [day, hour, minute, second] = [DAYS, HOURS, MINUTES, SECONDS].map((digits) => readDecimal(symbols, digits));
  const tenths = format.frameMs <= 100 ? readDecimal(symbols, TENTHS) : 0;
  const hundredths = format.frameMs <= 10 ? readDecimal(symbols, HUNDREDTHS) : 0;
  const msOfMinute = second * 1000 + tenths * 100 + hundredths * 10;
  const inRange = day >= 1 && day <= 366 && hour <= 23 && minute <= 59 && second <= 60;
  if (!inRange || (minute * 60_000 + msOfMinute) % format.frameMs !== 0) return undefined;
  return { day, minuteOfDay: hour * 60 + minute, msOfMinute };
}

function yearDigits(index: number): Digits {
  return [[index, 4], [index + 5, 4]];
}

/** The year of the century, or NaN if the format has no such field or it is not decimal. */
export function readYear({ yearIndex }: SerialFormat, symbols: string): number {
  return yearIndex === undefined ? NaN : readDecimal(symbols, yearDigits(yearIndex));
}

export function writeYear({ yearIndex }: SerialFormat, symbols: string[], year: number): void {
  if (yearIndex !== undefined) writeDecimal(symbols, yearDigits(yearIndex), year % 100);
}

/** A number spread over `indices`, low bit first. */
export function readSpread(symbols: string, indices: readonly number[]): number {
  return indices.reduce((sum, index, k) => symbols[index] === "1" ? sum + 2 ** k : sum, 0);
}

export function writeSpread(symbols: string[], indices: readonly number[], value: number): void {
  indices.forEach((index, k) => symbols[index] = String(Math.floor(value / 2 ** k) % 2));
}

/** The straight binary seconds of the day; NaN in formats without them. */
export function readBinarySeconds(format: SerialFormat, symbols: string): number {
  return allowsBinarySeconds(format) ? readSpread(symbols, BINARY_SECONDS) : NaN;
}

export function writeBinarySeconds(symbols: string[], seconds: number): void {
  writeSpread(symbols, BINARY_SECONDS, seconds);
}

/** The indices of the control functions, CF 1 first. The year, where there is one, takes the first nine. */
export function controlIndices(format: SerialFormat, hasYear: boolean): number[] {
  return dataIndices(...format.control).slice(hasYear ? 9 : 0);
}

/** Whether a whole frame, with markers in their places and nowhere else, begins at `start`. */
export function frameBeginsAt(format: SerialFormat, symbols: ArrayLike<string>, start: number): boolean {
  for (let index = 0; index < format.bits; index++) {
    const symbol = symbols[start + index];
    if (isMarker(index) ? symbol !== "P" : symbol !== "0" && symbol !== "1") return false;
  }
  return true;
}
