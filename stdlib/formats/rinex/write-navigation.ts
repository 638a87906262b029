import { InputError } from "../../errors.ts";
import { type Broadcast, inForce, type TimeOffset } from "../../gnss/broadcast.ts";
import type { Ephemeris } from "../../gnss/ephemeris.ts";
import {
  BEIDOU_FIRST_WEEK,
  BEIDOU_LAG,
  fromGpsSeconds,
  gpsMinusUtc,
  HOUR,
  modulo,
  WEEK,
  weekOf,
} from "../../gnss/gps-time.ts";
import { type Monitor, UNMONITORED } from "../../monitor.ts";
import { SECONDS_PER_DAY, toCalendar } from "../../time/mod.ts";
import { headerLine, timeScaleOf } from "./fields.ts";
import { FNAV_SOURCES, IN_KILOMETRES, INAV_SOURCES, IONOSPHERE_LABELS, navigationLayout } from "./navigation-layout.ts";

const VERSION_3_MESSAGES = ["lnav", "inav", "fnav", "d1", "d2", "fdma", "sbas"];
const UNKNOWN_TIME = 0.9999e9;

/** A RINEX 3.04 navigation file. Sets that it cannot hold, or that must not be used, are left out with a notice. */
export function writeRinexNavigation(
  sky: Pick<Broadcast, "ephemerides" | "iono" | "utc" | "offsets">,
  monitor: Monitor = UNMONITORED,
): string {
  const held = sky.ephemerides.filter((set) => VERSION_3_MESSAGES.includes(set.message));
  const sets = held.filter((set) => set.problem === "").sort((a, b) => a.sat.localeCompare(b.sat) || a.toc - b.toc);
  const others = sky.ephemerides.length - held.length, invalid = held.length - sets.length;
  if (sets.length === 0) {
    throw new InputError("there is no ephemeris that RINEX 3 can hold", {
      hint: "it has no records for CNAV or CNAV-2",
    });
  }
  if (others > 0) monitor.notice(`${others} sets were left out: RINEX 3 holds only each system's older messages`);
  if (invalid > 0) monitor.notice(`${invalid} sets that break a rule were left out`);
  return [...header(sky, sets.reduce((last, set) => Math.max(last, set.toc), 0)), ...sets.flatMap(record), ""].join(
    "\n",
  );
}

function header(sky: Pick<Broadcast, "iono" | "utc" | "offsets">, end: number): string[] {
  const lines = [
    headerLine("     3.04           N: GNSS NAV DATA    M: MIXED", "RINEX VERSION / TYPE"),
    headerLine("Pelorus", "PGM / RUN BY / DATE"),
  ];
  for (const [system, label] of Object.entries(IONOSPHERE_LABELS)) {
    const row = inForce(sky.iono.filter((row) => row.system === system), end);
    if (!row) continue;
    const alpha = [row.alpha0, row.alpha1, row.alpha2, row.alpha3], beta = [row.beta0, row.beta1, row.beta2, row.beta3];
    for (const [letter, values] of [["A", alpha], ["B", beta]] as const) {
      lines.push(
        headerLine(`${label}${letter} ${values.map((x) => exponential(x, 12, 4)).join("")}`, "IONOSPHERIC CORR"),
      );
    }
  }
  const offsets = new Map([...sky.utc, ...sky.offsets].map((offset) => [offset.scales, offset]));
  for (const offset of offsets.values()) if (offset.scales.length === 4) lines.push(offsetLine(offset));
  const utc = sky.utc.at(-1);
  if (utc) {
    const lastDay = utc.leap_at - SECONDS_PER_DAY;
    const pending = [utc.leap_seconds_future, weekOf(lastDay), modulo(lastDay, WEEK) / SECONDS_PER_DAY + 1];
    const numbers = [utc.leap_seconds, ...Number.isNaN(utc.leap_at) ? [] : pending];
    lines.push(headerLine(numbers.map((number) => String(number).padStart(6)).join(""), "LEAP SECONDS"));
  }
  return [...lines, headerLine("", "END OF HEADER")];
}

function offsetLine({ scales, t, a0, a1 }: TimeOffset): string {
  const own = (scales.startsWith("BD") ? t - BEIDOU_LAG - BEIDOU_FIRST_WEEK * WEEK : t) || 0;
  const epoch = String(Math.round(modulo(own, WEEK))).padStart(7) + String(weekOf(own)).padStart(5);
  return headerLine(`${scales} ${exponential(a0, 17, 10)}${exponential(a1, 16, 9)}${epoch}`, "TIME SYSTEM CORR");
}

function record(set: Ephemeris): string[] {
  const converted = convertedFields(set), fields = set as unknown as Record<string, number>;
  const numbers = navigationLayout(set.message)
    .map((name) => converted[name] ?? (fields[name] ?? 0) / (IN_KILOMETRES.has(name) ? 1e3 : 1))
    .map((value) => exponential(value, 19, 12));
  const { year, month, day, hour, minute, second } = toCalendar(fromGpsSeconds(set.toc), timeScaleOf(set.sat[0]));
  const date = [year, month, day, hour, minute, second].map((part) => String(part).padStart(2, "0")).join(" ");
  const lines = [`${set.sat} ${date}${numbers.slice(0, 3).join("")}`];
  for (let i = 3; i < numbers.length; i += 4) lines.push(`    ${numbers.slice(i, i + 4).join("")}`);
  return lines;
}

function convertedFields(set: Ephemeris): Record<string, number> {
  const system = set.sat[0];
  const origin = system === "C" ? BEIDOU_FIRST_WEEK * WEEK + BEIDOU_LAG : system === "R" ? gpsMinusUtc(set.toe) : 0;
  const week = weekOf(set.toe - origin), weekStart = origin + week * WEEK, sent = set.sent - weekStart;
  return {
    Toe: set.toe - weekStart,
    Week: week,
    Sent: Number.isNaN(sent) ? UNKNOWN_TIME : system === "R" ? modulo(sent, WEEK) : sent,
    Fit: system === "J" ? Number(set.fit > 2 * HOUR) : set.fit / HOUR,
    Sources: set.message === "fnav" ? FNAV_SOURCES : INAV_SOURCES,
    accuracy: set.accuracy !== Infinity ? set.accuracy : system === "E" ? -1 : 8192,
    // The file has no place for the alert flag, so it must show as bad health.
    health: set.health || Number(set.alert),
  };
}

/** As Fortran's E format, with two digits of exponent. A missing value is written as 0. */
function exponential(value: number, width: number, decimals: number): string {
  return (value || 0).toExponential(decimals).replace(/e([+-])(\d)$/, (_, sign, digit) => `e${sign}0${digit}`).replace(
    "e",
    "E",
  ).padStart(width);
}
