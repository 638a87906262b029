// What RINEX observation and navigation files, and SP3, have in common.
import { InputError } from "../../errors.ts";
import { satelliteName, SYSTEM_NAMES } from "../../gnss/signals.ts";
import { fromCalendar, type Instant, type TimeScale } from "../../time/mod.ts";
import type { FixedLines } from "../fixed-lines.ts";

/** What the start of a file says it is; undefined if it is not RINEX. */
export function rinexKind(start: string): "observations" | "navigation" | "other" | undefined {
  const label = start.slice(60, 80);
  if (label.startsWith("CRINEX VERS")) return "observations";
  if (!label.startsWith("RINEX VERSION / TYPE")) return undefined;
  return start[20] === "O" ? "observations" : "NGH".includes(start[20]) ? "navigation" : "other";
}

export function labelOf(lines: FixedLines): string {
  return lines.text(60, 20).trim();
}

/** Reads the line that opens a header. `types` are the file types that the caller reads. */
export function readVersion(lines: FixedLines, types: string): { version: number; type: string; system: string } {
  if (labelOf(lines) !== "RINEX VERSION / TYPE") throw lines.error("this is not the start of a RINEX header");
  const version = lines.value(0, 9), type = lines.text(20, 1);
  if (!(version >= 2 && version < 5)) {
    throw lines.error(`RINEX version ${lines.text(0, 9).trim()} is not supported`, "versions 2, 3 and 4 are");
  }
  if (!types.includes(type)) {
    const hint = "observation and navigation files are";
    throw lines.error(`RINEX files of type "${lines.text(20, 20).trim()}" are not supported`, hint);
  }
  return { version, type, system: lines.text(40, 1).trim() || "G" };
}

/** Files that were joined end to end are no RINEX file, and each header may change what its records mean. */
export function refuseSecondHeader(lines: FixedLines): void {
  if (rinexKind(lines.text()) === undefined) return;
  throw lines.error("a second file starts here", "read the files one by one, instead of joining them");
}

/** Calls `read` on each line up to the end of the header. */
export function readHeaderLines(lines: FixedLines, read: (label: string) => void): void {
  while (lines.advance()) {
    const label = labelOf(lines);
    if (label === "END OF HEADER") return;
    if (!lines.unterminated) read(label);
  }
  throw new InputError(`the file ends at line ${lines.number}, inside its header`);
}

const TIME_SYSTEMS: Readonly<Record<string, TimeScale>> = {
  GPS: "gps",
  GAL: "gps",
  QZS: "gps",
  IRN: "gps",
  BDT: "beidou",
  BDS: "beidou",
  GLO: "utc",
  UTC: "utc",
  TAI: "tai",
};

export function timeScaleNamed(lines: FixedLines, name: string): TimeScale {
  if (Object.hasOwn(TIME_SYSTEMS, name)) return TIME_SYSTEMS[name];
  throw lines.error(`the time system ${JSON.stringify(name)} is not supported`);
}

/** The scale on which a system's epochs are written. */
export function timeScaleOf(system: string): TimeScale {
  return system === "R" ? "utc" : system === "C" ? "beidou" : "gps";
}

/** Year, month, day, hour, minute and second, apart by spaces. Two-digit years are 1980 to 2079. */
export function readEpoch(lines: FixedLines, text: string, scale: TimeScale): Instant {
  const parts = text.trim().split(/ +/).map(Number);
  if (parts.length !== 6 || parts.some(Number.isNaN)) {
    throw lines.error(`${JSON.stringify(text.trim())} is not a date and time`);
  }
  const [written, month, day, hour, minute, second] = parts;
  const year = written < 80 ? written + 2000 : written < 100 ? written + 1900 : written;
  try {
    // Some writers round 59.99999995 up without carrying.
    const carry = second === 60 && scale !== "utc" ? 1 : 0;
    const [seconds, nanoseconds] = fromCalendar({ year, month, day, hour, minute, second: second - carry }, scale);
    return [seconds + carry, nanoseconds];
  } catch (error) {
    throw error instanceof InputError ? lines.error(error.message) : error;
  }
}

/** A satellite as three characters; a blank system is GPS. `others` are letters to allow besides the GNSS ones. */
export function readSatellite(lines: FixedLines, text: string, others = ""): string {
  const system = text[0] === " " ? "G" : text[0], number = Number(text.slice(1));
  if (text.length === 3 && number >= 1 && (system in SYSTEM_NAMES || others.includes(system))) {
    return satelliteName(system, number);
  }
  throw lines.error(`${JSON.stringify(text)} is not a satellite of a supported system`);
}

export function headerLine(content: string, label: string): string {
  return content.replace(/[^ -~]/g, "?").slice(0, 60).padEnd(60) + label;
}
