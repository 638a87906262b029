import { InputError } from "../errors.ts";
import { checkedDate, checkedOrdinalDate, checkedReading } from "./calendar.ts";
import type { Instant } from "./instant.ts";
import type { Reading } from "./leap-seconds.ts";
import { fromReading, SCALE_LABELS, TIME_SCALES, type TimeScale } from "./scales.ts";

/** The fields of a timestamp as written, not yet checked. `month` is undefined where `day` is a day of the year. */
interface Timestamp {
  year: number;
  month: number | undefined;
  day: number;
  hour: number;
  minute: number;
  second: number;
  nanosecond: number;
  /** Seconds east of Greenwich. */
  zone: number;
  scale: TimeScale | undefined;
}

const SCALES_BY_SUFFIX = new Map<string, TimeScale>([
  ...TIME_SCALES.map((scale) => [scale.toUpperCase(), scale] as const),
  ...TIME_SCALES.map((scale) => [SCALE_LABELS[scale], scale] as const),
  ["Z", "utc"],
  ["GMT", "utc"],
  ["GPST", "gps"],
]);
const ZONE = /^(?:UTC|GMT)?([+-])([01]\d|2[0-3])(?::?([0-5]\d))?(?: ?\[[\w/+-]+\]| UTC)?$/;

/** Reads a text from left to right. Columns of a million timestamps pass through it, hence no regular expressions. */
class Cursor {
  at = 0;
  constructor(private readonly text: string) {}

  /** The value of the digit `ahead` characters on, or NaN. */
  digit(ahead = 0): number {
    // Reading past the end would give NaN too, but takes the engine off its fast path for good.
    const value = this.at + ahead < this.text.length ? this.text.charCodeAt(this.at + ahead) - 48 : -1;
    return value >= 0 && value <= 9 ? value : NaN;
  }

  digitsAhead(): number {
    let count = 0;
    while (this.digit(count) >= 0) count++;
    return count;
  }

  /** NaN unless `count` digits follow. */
  number(count: number): number {
    let value = 0;
    for (let place = 0; place < count; place++) value = 10 * value + this.digit(place);
    this.at += count;
    return value;
  }

  /** Steps over one of two characters, if a digit follows it. */
  skip(one: string, other = one): boolean {
    const next = this.text[this.at];
    if ((next !== one && next !== other) || !(this.digit(1) >= 0)) return false;
    this.at++;
    return true;
  }

  /** The digits after a decimal point, rounded to nanoseconds. */
  fraction(): number {
    let nanoseconds = 0, weight = 1e8;
    for (; weight >= 1 && this.digit() >= 0; weight /= 10) nanoseconds += weight * this.number(1);
    if (this.digit() >= 5) nanoseconds++;
    this.at += this.digitsAhead();
    return nanoseconds;
  }
}

function scanDate(cursor: Cursor, stamp: Timestamp): boolean {
  stamp.year = cursor.number(4);
  const separated = cursor.skip("-", "/");
  if (separated && cursor.digitsAhead() === 3) {
    stamp.day = cursor.number(3);
    return stamp.year >= 0;
  }
  stamp.month = cursor.number(2);
  if (separated && !cursor.skip("-", "/")) return false;
  stamp.day = cursor.number(2);
  return stamp.year + stamp.month + stamp.day >= 0;
}

function scanTime(cursor: Cursor, stamp: Timestamp): boolean {
  stamp.hour = cursor.number(cursor.digitsAhead() === 1 ? 1 : 2);
  const separated = cursor.skip(":");
  stamp.minute = cursor.number(2);
  if (separated ? cursor.skip(":") : cursor.digit() >= 0) {
    stamp.second = cursor.number(2);
    if (cursor.skip(".", ",")) stamp.nanosecond = cursor.fraction();
  }
  return stamp.hour + stamp.minute + stamp.second >= 0;
}

function scanSuffix(suffix: string, stamp: Timestamp): boolean {
  stamp.scale = SCALES_BY_SUFFIX.get(suffix) ?? SCALES_BY_SUFFIX.get(suffix.toUpperCase());
  if (stamp.scale !== undefined) return true;
  const zone = ZONE.exec(suffix);
  if (zone === null) return false;
  stamp.scale = "utc";
  stamp.zone = (zone[1] === "-" ? -60 : 60) * (60 * Number(zone[2]) + Number(zone[3] ?? 0));
  return true;
}

function scan(padded: string): Timestamp | undefined {
  const text = padded.trim(), cursor = new Cursor(text);
  const stamp: Timestamp = {
    year: 0,
    month: undefined,
    day: 0,
    hour: 0,
    minute: 0,
    second: 0,
    nanosecond: 0,
    zone: 0,
    scale: undefined,
  };
  if (!scanDate(cursor, stamp)) return undefined;
  if (cursor.skip("T", " ")) {
    if (!scanTime(cursor, stamp)) return undefined;
  } else if (text[cursor.at] === "-") return undefined;
  return cursor.at === text.length || scanSuffix(text.slice(cursor.at).trimStart(), stamp) ? stamp : undefined;
}

/** Whether `text` is laid out as a timestamp, be its date possible or not. */
export function isTimestamp(text: string): boolean {
  return scan(text) !== undefined;
}

/** The scale that a timestamp states ("utc" for Z or a zone offset); undefined if none, or if it is no timestamp. */
export function statedScale(text: string): TimeScale | undefined {
  return scan(text)?.scale;
}

function checkedScan(text: string): Timestamp {
  const stamp = scan(text);
  if (stamp !== undefined) return stamp;
  throw new InputError(`${JSON.stringify(text.slice(0, 60))} is not a date and time`, {
    hint: 'write the year first, as in "2024-03-09T14:05:30.25"',
  });
}

function readingOf({ year, month, day, hour, minute, second, nanosecond, zone }: Timestamp): Reading {
  const days = month === undefined ? checkedOrdinalDate(year, day) : checkedDate(year, month, day);
  const local = checkedReading(days, hour, minute, second, nanosecond);
  return [local[0] - zone, local[1]];
}

/** What the clock showed, whichever its scale. A zone's offset is taken off. */
export function parseReading(text: string): Reading {
  return readingOf(checkedScan(text));
}

/**
 * Reads ISO 8601: "2016-12-31T23:59:60.5", also with a space for the T, slashes in the date, a day of the year
 * ("2016-366"), no separators, no seconds or no time. A zone or scale that the text states ("Z", "+02:00", " GPS") wins
 * over `scale`.
 */
export function parseInstant(text: string, scale: TimeScale): Instant {
  const stamp = checkedScan(text);
  return fromReading(readingOf(stamp), stamp.scale ?? scale);
}
