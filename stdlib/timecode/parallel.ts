// The parallel binary and BCD time codes of IRIG Standard 205-87.
import { InputError } from "../errors.ts";
import { daysFromDate, MJD_OF_1970 } from "../time/gregorian.ts";
import { daysInYear, type Instant, MJD_OF_TJD_0, SECONDS_PER_DAY } from "../time/mod.ts";
import { fromUtcDayTime, ordinalDate, toUtcDayTime } from "./utc-day.ts";

interface Subword {
  readonly name: string;
  readonly bits: number;
  /** Nanoseconds for each count; 0 for the day. */
  readonly unit: number;
  /** The largest count outside a leap second. */
  readonly most: number;
}

interface ParallelCode {
  readonly subwords: readonly Subword[];
  readonly bcd: boolean;
  readonly id: string;
  /** For each parity bit, the subwords that it covers, numbered from 1. */
  readonly parity: readonly (readonly number[])[];
}

/** The lines of one reading, each group as "0" and "1" with its high bit, or P1, first. */
export interface ParallelWord {
  readonly word: string;
  readonly id?: string;
  readonly parity?: string;
}

const NS_PER_DAY = SECONDS_PER_DAY * 1e9;
const TJD_CYCLE = 10_000;

function ofDay(name: string, bits: number, unit: number): Subword {
  return { name: `${name} of the day`, bits, unit, most: NS_PER_DAY / unit - 1 };
}

function thousandths(bits: number): Subword[] {
  return [["milliseconds", 1e6] as const, ["microseconds", 1e3] as const, ["nanoseconds", 1] as const]
    .map(([name, unit]) => ({ name, bits, unit, most: 999 }));
}

const DAY: Subword = { name: "day of the year", bits: 9, unit: 0, most: 366 };
const TJD: Subword = { name: "truncated Julian day", bits: 14, unit: 0, most: TJD_CYCLE - 1 };
const SECONDS = ofDay("seconds", 17, 1e9);
const MILLISECONDS = ofDay("milliseconds", 27, 1e6);
const [MS, US, NS] = thousandths(10);
const BCD: readonly Subword[] = [
  { ...DAY, bits: 10 },
  { name: "hours", bits: 6, unit: 3600e9, most: 23 },
  { name: "minutes", bits: 7, unit: 60e9, most: 59 },
  { name: "seconds", bits: 7, unit: 1e9, most: 59 },
  ...thousandths(12),
];

function code(subwords: readonly Subword[], id: string, parity: string): ParallelCode {
  return { subwords, bcd: subwords[0] === BCD[0], id, parity: parity.split(" ").map((span) => [...span].map(Number)) };
}

const CODES: ReadonlyMap<string, ParallelCode> = new Map([
  ["PB1", code([DAY, MILLISECONDS], "001", "12 2")],
  ["PB1-A", code([DAY, ofDay("microseconds", 37, 1e3)], "011", "12 2")],
  ["PB1-B", code([DAY, ofDay("nanoseconds", 47, 1)], "101", "12 2")],
  ["PB3", code([DAY, SECONDS, MS, US], "011", "1234 23 34")],
  ["PB3-A", code([DAY, SECONDS, MS, US, NS], "111", "12345 23 34 5")],
  ["PB4", code([DAY, MILLISECONDS, US], "0100", "12 23")],
  ["PB4-A", code([DAY, MILLISECONDS, US, NS], "1100", "1234 23 34")],
  ["PB5", code([TJD, SECONDS, MS, US, NS], "101", "12345 23 34 5")],
  ["PBCD1", code(BCD.slice(0, 5), "001", "12345 23 34 5")],
  ["PBCD1-A", code(BCD.slice(0, 6), "011", "123456 234 35 46")],
  ["PBCD1-B", code(BCD, "101", "1234567 234 356 457")],
]);

/** The names of the codes, such as "PB5". */
export const PARALLEL_CODES: readonly string[] = [...CODES.keys()];

function codeNamed(name: string): ParallelCode {
  const found = CODES.get(name);
  if (found) return found;
  throw new InputError(`"${name}" is not a parallel time code`, {
    hint: name === "PB2" ? 'PB2 is now called "PB1-A"' : `the codes are ${PARALLEL_CODES.join(", ")}`,
  });
}

/** The subword counts at which a code may end: the nanosecond codes other than PB1-B may be cut short. */
function allowedLengths({ subwords }: ParallelCode): number[] {
  const canBeCut = subwords.length > 2 && subwords[subwords.length - 1].unit === 1;
  return subwords.map((_, k) => k + 1).filter((length) => length === subwords.length || (canBeCut && length > 1));
}

/** Each parity bit makes the ones in its subwords, and itself, odd in number. Subwords cut off count as zeros. */
function parityOf({ parity }: ParallelCode, fields: readonly string[]): string {
  const ones = fields.map((field) => field.replaceAll("0", "").length);
  return parity.map((span) => 1 - span.reduce((sum, subword) => sum + (ones[subword - 1] ?? 0), 0) % 2).join("");
}

/** The reading of code `name` at `t`, cut and not rounded. `resolution`, in seconds, drops the finer subwords. */
export function encodeParallel(t: Instant, name: string, resolution?: number): Required<ParallelWord> {
  const layout = codeNamed(name);
  const { subwords } = layout;
  const steps = allowedLengths(layout).map((length) => subwords[length - 1].unit);
  const step = resolution === undefined ? steps[steps.length - 1] : Math.round(resolution * 1e9);
  if (!steps.includes(step)) {
    throw new InputError(`${name} cannot end at a resolution of ${resolution} s`, {
      hint: `it can end at ${steps.map((unit) => `${unit / 1e9} s`).join(", ")}`,
    });
  }
  const { days, second, nanosecond } = toUtcDayTime(t);
  const tjd = ((days + MJD_OF_1970 - MJD_OF_TJD_0) % TJD_CYCLE + TJD_CYCLE) % TJD_CYCLE;
  let rest = second * 1e9 + nanosecond;
  const fields = subwords.filter(({ unit }) => unit === 0 || unit >= step).map((subword) => {
    let count = subword === TJD ? tjd : ordinalDate(days)[1];
    if (subword.unit > 0) {
      // Hours and minutes stop at 23:59, which leaves a leap second to the seconds.
      count = Math.min(Math.floor(rest / subword.unit), subword.unit > 1e9 ? subword.most : Infinity);
      rest -= count * subword.unit;
    }
    return (layout.bcd ? parseInt(String(count), 16) : count).toString(2).padStart(subword.bits, "0");
  });
  return { word: fields.join(""), id: layout.id, parity: parityOf(layout, fields) };
}

function splitWord(name: string, layout: ParallelCode, word: string): string[] {
  const ends = layout.subwords.map((_, k) => layout.subwords.slice(0, k + 1).reduce((sum, { bits }) => sum + bits, 0));
  const widths = allowedLengths(layout).map((length) => ends[length - 1]);
  if (!/^[01]*$/.test(word)) throw new InputError(`a ${name} word is written with 0 and 1 only`);
  if (!widths.includes(word.length)) {
    throw new InputError(`a ${name} word has ${widths.toReversed().join(" or ")} bits, not ${word.length}`);
  }
  return ends.filter((end) => end <= word.length).map((end, k) => word.slice(ends[k - 1] ?? 0, end));
}

/** The failing parity bits of a single-bit error are exactly those that cover its subword. */
function parityFault(name: string, layout: ParallelCode, fields: readonly string[], given: string): string | undefined {
  const expected = parityOf(layout, fields);
  if (!/^[01]*$/.test(given) || given.length !== expected.length) {
    throw new InputError(`${name} has ${expected.length} parity bits, each 0 or 1, not "${given}"`);
  }
  if (given === expected) return undefined;
  const fails = [...expected].map((bit, k) => bit !== given[k]);
  const failing = fails.flatMap((failed, k) => failed ? [`P${k + 1}`] : []).join(", ");
  const suspect = fields.findIndex((_, k) => layout.parity.every((span, p) => span.includes(k + 1) === fails[p]));
  const place = suspect < 0 ? "" : `, which points to subword ${suspect + 1} (${layout.subwords[suspect].name})`;
  return `parity fails on ${failing}${place}`;
}

/** What a parallel word leaves open. Day-of-year codes take either; PB5 needs a date within 13 years. */
export interface Era {
  readonly year?: number;
  readonly near?: Instant;
}

function dayNumber(name: string, subword: Subword, count: number, { year, near }: Era): number | undefined {
  if (year === undefined && near === undefined) {
    throw new InputError(`a ${name} word gives only the ${subword.name}`, {
      hint: "give year:, or near: with an instant close to it",
    });
  }
  const nearDay = year === undefined ? toUtcDayTime(near!).days : daysFromDate(year, 7, 1);
  if (subword === TJD) {
    const first = count + MJD_OF_TJD_0 - MJD_OF_1970;
    return first + TJD_CYCLE * Math.round((nearDay - first) / TJD_CYCLE);
  }
  const nearYear = ordinalDate(nearDay)[0];
  const [best] = (year === undefined ? [nearYear - 1, nearYear, nearYear + 1] : [year])
    .filter((candidate) => count >= 1 && count <= daysInYear(candidate))
    .map((candidate) => daysFromDate(candidate, 1, 1) + count - 1)
    .sort((a, b) => Math.abs(a - nearDay) - Math.abs(b - nearDay));
  return best;
}

/** The instant of a reading, or what is wrong with it. Spaces are ignored; a word of the wrong width is an error. */
export function decodeParallel(lines: ParallelWord, name: string, era: Era): { t?: Instant; fault?: string } {
  const layout = codeNamed(name);
  const fields = splitWord(name, layout, lines.word.replaceAll(/\s/g, ""));
  if (lines.id !== undefined && lines.id !== layout.id) return { fault: `identification ${lines.id} is not ${name}` };
  const fault = lines.parity === undefined ? undefined : parityFault(name, layout, fields, lines.parity);
  if (fault) return { fault };

  const hex = fields.map((field) => parseInt(field, 2).toString(16));
  const counts = hex.map((digits) => layout.bcd ? (/^\d+$/.test(digits) ? +digits : NaN) : parseInt(digits, 16));
  const ns = counts.reduce((sum, count, k) => sum + count * layout.subwords[k].unit, 0);
  const inLeapSecond = ns >= NS_PER_DAY && ns < NS_PER_DAY + 1e9;
  const bad = counts.findIndex((count, k) => {
    const { unit, most } = layout.subwords[k];
    const holdsSeconds = unit > 0 && unit <= 1e9 && most !== 999;
    return !(count <= most + (inLeapSecond && holdsSeconds ? 1e9 / unit : 0));
  });
  if (bad >= 0) return { fault: `subword ${bad + 1} (${layout.subwords[bad].name}) is out of range` };

  const days = dayNumber(name, layout.subwords[0], counts[0], era);
  if (days === undefined) return { fault: `there is no day ${counts[0]} in that year` };
  const t = fromUtcDayTime({ days, second: Math.floor(ns / 1e9), nanosecond: ns % 1e9 });
  return t ? { t } : { fault: "that day has no leap second" };
}
