// What the satellites broadcast, whatever it was read from. Fields are named as the columns that users see; epochs are
// GPS seconds, and `sat` is the sender, or "" where a file's header does not say.
import type { Klobuchar } from "./atmosphere.ts";
import type { Ephemeris } from "./ephemeris.ts";
import type { GpsSeconds } from "./gps-time.ts";

interface Heard {
  sat: string;
  message: string;
  sent: GpsSeconds;
}

export interface Ionosphere extends Heard, Klobuchar {
  /** Whose model the coefficients belong to. GPS and QZSS share one. */
  system: string;
}

/** A difference of two time scales, a0 + a1·d + a2·d², d seconds after `t`. */
export interface TimeOffset extends Heard {
  /** As in RINEX: "GPUT" is GPS − UTC without leap seconds, "GAGP" Galileo − GPS, "GPGA" GPS − Galileo. */
  scales: string;
  t: GpsSeconds;
  a0: number;
  a1: number;
  a2: number;
}

/** GPS − UTC. */
export interface UtcParameters extends TimeOffset {
  top: GpsSeconds;
  leap_seconds: number;
  leap_seconds_future: number;
  /**
   * The end of the day after which `leap_seconds_future` holds, counted without leap seconds. NaN if none is pending.
   */
  leap_at: GpsSeconds;
}

/** Earth orientation about the epoch `t`. Angles are in radians, and rates per second. Tides are included. */
export interface EarthOrientation extends Heard {
  t: GpsSeconds;
  /** UT1 − UTC at `t`, UTC being that of the leap-second table. */
  dut1: number;
  dut1_rate: number;
  xp: number;
  xp_rate: number;
  yp: number;
  yp_rate: number;
  /** UT1 − GPS at `t`, which no leap second disturbs. */
  ut1_gps: number;
  /** What the broadcast field was taken to hold. */
  convention: Ut1Convention;
}

export type Ut1Convention = "ut1-utc" | "ut1-gps";

/** A matched pair of clock and ephemeris corrections for the satellite `sat`. */
export interface DifferentialCorrection extends Heard {
  sender: string;
  /** The message whose sets it corrects. */
  corrects: string;
  top: GpsSeconds;
  t: GpsSeconds;
  delta_af0: number;
  delta_af1: number;
  delta_alpha: number;
  delta_beta: number;
  delta_gamma: number;
  delta_i: number;
  delta_omega0: number;
  delta_a: number;
  /** The upper bound of the accuracy after correction. */
  accuracy: number;
}

/** One entry of a navigation message correction table: the estimated range deviation of `sat`. */
export interface RangeDeviation extends Heard {
  sender: string;
  deviation: number;
}

/** What LNAV's summary pages last said of a satellite. */
export interface SatelliteStatus {
  sat: string;
  health: number;
  anti_spoof: boolean;
  /** Its block, or "unknown" for a reserved code. */
  block: string;
}

/** A broadcast value that breaks a rule of the interface specification. */
export interface Finding {
  sat: string;
  t: GpsSeconds;
  message: string;
  field: string;
  /** In SI units and radians; an epoch is in seconds of its week. */
  value: number;
  rule: string;
}

export interface Broadcast {
  ephemerides: Ephemeris[];
  almanac: Ephemeris[];
  iono: Ionosphere[];
  utc: UtcParameters[];
  eop: EarthOrientation[];
  offsets: TimeOffset[];
  corrections: DifferentialCorrection[];
  nmct: RangeDeviation[];
  status: SatelliteStatus[];
  findings: Finding[];
}

/** A broadcast with no rows, to be filled. */
export function emptyBroadcast(): Broadcast {
  // deno-fmt-ignore
  return {
    ephemerides: [], almanac: [], iono: [], utc: [], eop: [], offsets: [], corrections: [], nmct: [], status: [],
    findings: [],
  };
}

/** The row that a receiver would hold at `t`: the last one sent by then, or the first if all came later. */
export function inForce<T extends { sent: GpsSeconds }>(rows: readonly T[], t: GpsSeconds): T | undefined {
  let latest: T | undefined, earliest: T | undefined;
  for (const row of rows) {
    if (!earliest || row.sent < earliest.sent) earliest = row;
    if (row.sent <= t && (!latest || row.sent >= latest.sent)) latest = row;
  }
  return latest ?? earliest;
}

/** The GPS coefficients in force at `t`, or failing those QZSS's. */
export function ionosphereAt(rows: readonly Ionosphere[], t: GpsSeconds): Ionosphere | undefined {
  return inForce(rows.filter((row) => row.system === "G"), t) ?? inForce(rows.filter((row) => row.system === "J"), t);
}
