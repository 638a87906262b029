import { InputError } from "../errors.ts";
import { calendarOfReading } from "./calendar.ts";
import { padded, SECONDS_PER_DAY } from "./gregorian.ts";
import type { Instant } from "./instant.ts";
import type { Reading } from "./leap-seconds.ts";
import { fromReading, SCALE_LABELS, type TimeScale, toReading } from "./scales.ts";

export interface InstantFormat {
  /** Decimals of the second, 0 to 9, cut and not rounded. By default as many as it takes. */
  readonly digits?: number;
  /** "label", the default, ends in " UTC" or " GPS"; "iso" writes "Z" for UTC, which other programs read. */
  readonly suffix?: "label" | "iso" | "none";
  /** Shows UTC as the civil time of a zone, such as "Europe/Berlin" or "+05:30", followed by its offset. */
  readonly zone?: string;
  /** UT1 − UTC in seconds, for the scale "ut1". */
  readonly dut1?: number;
}

function formatReading(reading: Reading, digits: number | undefined): string {
  const { year, month, day, hour, minute, second, nanosecond } = calendarOfReading(reading);
  const all = padded(nanosecond, 9);
  let kept = digits ?? 9;
  if (digits === undefined) { while (kept > 0 && all[kept - 1] === "0") kept--; }
  const date = `${padded(year, 4)}-${padded(month)}-${padded(day)}`;
  return `${date}T${padded(hour)}:${padded(minute)}:${padded(second)}${kept > 0 ? "." : ""}${all.slice(0, kept)}`;
}

/** Such as "2016-12-31T23:59:60.5 UTC", which `parseInstant` reads back exactly. A missing instant gives "". */
export function formatInstant(t: Instant, scale: TimeScale, format: InstantFormat = {}): string {
  if (Number.isNaN(t[0] + t[1])) return "";
  const { digits, suffix = "label", zone, dut1 } = format;
  if (zone !== undefined) {
    const utc = toReading(t, "utc"), minutes = zoneOffset(t, zone) / 60, size = Math.abs(minutes);
    const offset = `${minutes < 0 ? "-" : "+"}${padded(Math.floor(size / 60))}:${padded(size % 60)}`;
    return formatReading([utc[0] + 60 * minutes, utc[1]], digits) + (suffix === "none" ? "" : offset);
  }
  const text = formatReading(toReading(t, scale, dut1), digits);
  if (suffix === "none") return text;
  return suffix === "iso" && scale === "utc" ? `${text}Z` : `${text} ${SCALE_LABELS[scale]}`;
}

const zoneFormats = new Map<string, Intl.DateTimeFormat>();

function zoneFormat(zone: string): Intl.DateTimeFormat {
  try {
    const format = zoneFormats.get(zone) ??
      new Intl.DateTimeFormat("en", { timeZone: zone, timeZoneName: "longOffset" });
    zoneFormats.set(zone, format);
    return format;
  } catch {
    throw new InputError(`there is no time zone ${JSON.stringify(zone)}`, {
      hint: 'name one as "America/Denver", or give an offset such as "+05:30"',
    });
  }
}

/** Seconds by which a zone's civil time is ahead of UTC at `t`, in whole minutes. */
export function zoneOffset(t: Instant, zone: string): number {
  const offset = /GMT([+-])(\d\d):(\d\d)/.exec(zoneFormat(zone).format(1000 * toReading(t, "utc")[0]));
  return offset === null ? 0 : (offset[1] === "-" ? -60 : 60) * (60 * Number(offset[2]) + Number(offset[3]));
}

/** The instant at which a zone's clocks showed `reading`. Refuses one that a change of the clocks skipped or repeated. */
export function fromCivil(reading: Reading, zone: string): Instant {
  const offsetAt = (seconds: number): number => zoneOffset(fromReading([seconds, 0], "utc"), zone);
  const nearby = new Set([offsetAt(reading[0] - SECONDS_PER_DAY), offsetAt(reading[0] + SECONDS_PER_DAY)]);
  const offsets = [...nearby].filter((offset) => offsetAt(reading[0] - offset) === offset);
  if (offsets.length === 1) return fromReading([reading[0] - offsets[0], reading[1]], "utc");
  const happened = offsets.length === 0 ? "never came" : "came twice";
  throw new InputError(`${formatReading(reading, undefined)} ${happened} in ${zone}, as the clocks were changed`, {
    hint: 'write the offset after the time, as in "2024-11-03T01:30-06:00"',
  });
}
