// The two published lists of leap seconds: leap-seconds.list (NIST, IERS, tzdata) and the IERS's Leap_Second.dat.
import { InputError } from "../errors.ts";
import { daysFromDate, formatDate, MJD_OF_1970, SECONDS_PER_DAY } from "./gregorian.ts";
import type { LeapSecondTable } from "./leap-seconds.ts";

const NTP_ROW = /^(\d{10,11})\s+(\d+)\s*(?:#.*)?$/;
const MJD_ROW = /^(\d{5})\.0\s+\d+\s+\d+\s+\d{4}\s+(\d+)$/;
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

function dayOfNtp(seconds: string): number {
  return Math.floor(Number(seconds) / SECONDS_PER_DAY) + daysFromDate(1900, 1, 1);
}

/** Whether the start of a file is that of either list. */
export function looksLikeLeapSecondFile(head: string): boolean {
  return /^\s*(2272060800\s+10|41317\.0\s+1\s+1\s+1972\s+10)\b/m.test(head) ||
    head.startsWith("#") && /leap.second/i.test(head) && /\bNTP\b/.test(head);
}

function expiry(text: string): number | undefined {
  const stamp = /^#@\s+(\d+)/m.exec(text), words = /File expires on\s+(\d+) (\w{3})\w* (\d{4})/.exec(text);
  if (stamp !== null) return dayOfNtp(stamp[1]);
  if (words === null || !MONTHS.includes(words[2])) return undefined;
  return daysFromDate(Number(words[3]), MONTHS.indexOf(words[2]) + 1, Number(words[1]));
}

/** Refuses steps that cannot be UTC's: they start at 10 s in 1972, and move by one second at a time. */
export function checkedLeapSeconds(table: LeapSecondTable): LeapSecondTable {
  const { steps } = table;
  if (steps[0]?.day !== daysFromDate(1972, 1, 1) || steps[0].taiMinusUtc !== 10) {
    throw new InputError("a list of leap seconds must start with TAI − UTC = 10 s on 1972-01-01");
  }
  steps.slice(1).forEach((step, before) => {
    if (step.day > steps[before].day && Math.abs(step.taiMinusUtc - steps[before].taiMinusUtc) === 1) return;
    throw new InputError(`the entry for ${formatDate(step.day)} is not one leap second after the entry before it`);
  });
  return table;
}

/** A file that states no expiry is trusted up to its last entry. */
export function parseLeapSecondFile(text: string): LeapSecondTable {
  const steps = text.split("\n").flatMap((padded, index) => {
    const line = padded.trim(), ntp = NTP_ROW.exec(line), mjd = MJD_ROW.exec(line);
    if (ntp !== null) return { day: dayOfNtp(ntp[1]), taiMinusUtc: Number(ntp[2]) };
    if (mjd !== null) return { day: Number(mjd[1]) - MJD_OF_1970, taiMinusUtc: Number(mjd[2]) };
    if (line === "" || line.startsWith("#")) return [];
    throw new InputError(`line ${index + 1} is not an entry of leap-seconds.list or Leap_Second.dat`);
  });
  return checkedLeapSeconds({ steps, expires: expiry(text) ?? steps.at(-1)?.day ?? 0 });
}
