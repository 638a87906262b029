// Decoded GPS and QZSS navigation messages, and the rules that one of them can break alone.
import type { Finding } from "./broadcast.ts";
import { nominalToe } from "./ephemeris.ts";
import { type GpsSeconds, HOUR, modulo, nearest, WEEK } from "./gps-time.ts";
import { satelliteNumber } from "./signals.ts";
import { FULL_WEEKS, type Stamp } from "./weeks.ts";

/** By the names of the built-in decode blocks, scaled to SI units and radians. Flags are 0 or 1. */
export type Fields = Readonly<Record<string, number>>;

/** One LNAV subframe, CNAV message or CNAV-2 subframe, or the whole LNAV set that RTCM's message 1019 carries. */
export interface NavigationMessage {
  sat: string;
  kind: "lnav" | "cnav" | "cnav2" | "rtcm";
  /** The time of week at its end; NaN if it does not say. */
  tow: number;
  /** The full week of `tow`, where the receiver logged one. */
  week?: number;
  fields: Fields;
  /** The rows of its repeated and nested parts, in order. */
  packets: readonly Fields[];
}

export interface TimedMessage extends NavigationMessage {
  t: GpsSeconds;
}

/**
 * What a message says of the week. Its week number is that in which its set began transmission, which is the week
 * before if the set's nominal start lies before the start of this one.
 */
export function stampOf({ sat, kind, tow, week, fields }: NavigationMessage): Stamp {
  if (!(tow < WEEK)) return { tow: NaN };
  if (week !== undefined) return { tow, week };
  if (fields.week === undefined) {
    // The UTC epoch lies within 74 h of the broadcast, so its week tells this one.
    const dated = kind === "cnav" && fields.week_ot !== undefined && fields.tot < WEEK;
    return dated ? { tow, week: fields.week_ot + Math.round((fields.tot - tow) / WEEK) } : { tow };
  }
  const legacy = kind === "lnav" || kind === "rtcm", epoch = nearest(fields.toe ?? fields.toc, WEEK, tow);
  const began = sat[0] === "G" ? nominalStart(epoch, legacy ? "lnav" : "cnav") : epoch - 1;
  return { tow, week: fields.week + (began < 0 ? 1 : 0), rollover: legacy ? 1024 : FULL_WEEKS };
}

/** When a GPS set with this `toe` goes on the air in normal operation. */
export function nominalStart(toe: number, message: string): number {
  return nominalToe(toe, message) - (message === "lnav" ? 2 : 1.5) * HOUR;
}

/** The last moment up to `t` with this time of week. */
export function latestBefore(tow: number, t: GpsSeconds): GpsSeconds {
  return t - modulo(t - tow, WEEK);
}

interface ValidRange {
  least: number;
  most: number;
  text: string;
}

const seconds = (most: number): ValidRange => ({ least: 0, most, text: `0 to ${most} s` });
const EVERY_MESSAGE: Readonly<Record<string, ValidRange>> = {
  e: { least: 0, most: 0.03, text: "0 to 0.03" },
  sqrt_a: { least: 2530, most: 8192, text: "2530 to 8192 √m" },
  omega_dot: { least: -6.33e-7 * Math.PI, most: 0, text: "−6.33e-7 to 0 semicircles/s" },
  toa: seconds(602112),
  day_lsf: { least: 1, most: 7, text: "1 to 7" },
};
const LEGACY: Readonly<Record<string, ValidRange>> = {
  ...EVERY_MESSAGE,
  tow: seconds(604794),
  toe: seconds(604784),
  toc: seconds(604784),
  tot: seconds(602112),
};
const CIVIL: Readonly<Record<string, ValidRange>> = {
  ...EVERY_MESSAGE,
  tow: seconds(604794),
  ...Object.fromEntries(["top", "toe", "toc", "top_d", "tod"].map((name) => [name, seconds(604500)])),
  ...Object.fromEntries(["teop", "tot", "tggto"].map((name) => [name, seconds(604784)])),
};
/** The valid ranges of IRN-IS-200H-003. Converters fill "codes on L2" with 0, so only the satellite is held to it. */
const RANGES: Readonly<Record<NavigationMessage["kind"], Readonly<Record<string, ValidRange>>>> = {
  lnav: {
    ...LEGACY,
    subframe: { least: 1, most: 5, text: "1 to 5" },
    l2_code: { least: 1, most: 2, text: "1 (P) or 2 (C/A)" },
    data_id: { least: 1, most: 1, text: "1" },
  },
  rtcm: LEGACY,
  cnav: CIVIL,
  cnav2: CIVIL,
};

export type Breach = Pick<Finding, "field" | "value" | "rule">;

/** The fields that lie outside their valid ranges. Ranges hold for PRN 1 to 63 only, and reserved values break none. */
export function rangeBreaches(sat: string, kind: NavigationMessage["kind"], fields: Fields): Breach[] {
  const breaches: Breach[] = [], ranges = RANGES[kind];
  if (sat[0] !== "G" || satelliteNumber(sat) > 63) return breaches;
  for (const field in fields) {
    const range = ranges[field], value = fields[field];
    if (range && (value < range.least || value > range.most)) {
      breaches.push({ field, value, rule: `${field} must be ${range.text}` });
    }
  }
  return breaches;
}
