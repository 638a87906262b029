import { type GpsSeconds, HOUR, modulo } from "./gps-time.ts";
import { E5B, L1, L2, L5, satelliteNumber } from "./signals.ts";

/**
 * One satellite's orbit and clock, from any system, an almanac included. The fields are named as the columns that users
 * see. Units are SI and radians, epochs are on GPS time whatever the system, and what a message lacks is NaN.
 */
export type Ephemeris = ReturnType<typeof blankEphemeris>;

/** The kinds of set: GPS, QZSS and NavIC's; Galileo's; BeiDou's; GLONASS's and SBAS's; and GPS's almanacs. */
export const MESSAGES: readonly string[] = [
  ...["lnav", "cnav", "cnav2"],
  ...["inav", "fnav"],
  ...["d1", "d2", "bcnav1", "bcnav2", "bcnav3"],
  ...["fdma", "sbas"],
  ...["almanac", "midi", "reduced"],
];

/** A data set with nothing filled in yet. */
export function blankEphemeris(sat: string, message: string) {
  // deno-fmt-ignore
  return {
    sat, message,
    /** The epochs of the orbit and of the clock; when the set was first heard; the epoch of the state behind it. */
    toe: NaN, toc: NaN, sent: NaN, top: NaN,
    /** The span in which the set may be used. */
    valid_from: NaN, valid_to: NaN,
    healthy: true,
    /** Why the set must not be used, or "". */
    problem: "",
    /** The health bits as sent; the signal's expected range error; the length of the curve fit. */
    health: 0, accuracy: NaN, fit: NaN, iode: NaN, iodc: NaN,
    af0: 0, af1: 0, af2: 0,
    sqrt_a: NaN, a_dot: 0, e: NaN, i0: NaN, idot: 0, omega0: NaN, omega_dot: NaN, omega: NaN, m0: NaN,
    delta_n: 0, delta_n_dot: 0, cuc: 0, cus: 0, crc: 0, crs: 0, cic: 0, cis: 0,
    /** Group delays. Galileo: E1-E5a and E1-E5b. BeiDou: B1I and B2I, or in its new messages B1C and B2a. */
    tgd: NaN, tgd2: NaN,
    isc_l1ca: NaN, isc_l2c: NaN, isc_l5i: NaN, isc_l5q: NaN, isc_l1cp: NaN, isc_l1cd: NaN,
    ura_ed: NaN, ura_ned0: NaN, ura_ned1: NaN, ura_ned2: NaN,
    /** The integrity status flag and the alert flag, as last heard. */
    integrity: false, alert: false,
    l2_code: NaN, l2p_data_off: NaN,
    /** Whether a differential correction has been applied. */
    corrected: false,
    /** GLONASS and SBAS send an Earth-fixed state instead of elements. */
    channel: NaN, x: NaN, y: NaN, z: NaN, vx: NaN, vy: NaN, vz: NaN, ax: NaN, ay: NaN, az: NaN,
  };
}

export function isAlmanac({ message }: Ephemeris): boolean {
  return message === "almanac" || message === "midi" || message === "reduced";
}

export function isCivil({ message }: Ephemeris): boolean {
  return message === "cnav" || message === "cnav2";
}

/** The length of an LNAV curve fit in seconds (IS-GPS-200, 20.3.4.4); NaN for an IODC that defines none. */
export function legacyFit(fitFlag: number, iodc: number): number {
  if (fitFlag === 0) return 4 * HOUR;
  if (iodc % 256 < 240) return 6 * HOUR;
  const row = EXTENDED_FITS.find(([first, last]) => iodc >= first && iodc <= last);
  return row ? row[2] * HOUR : NaN;
}

const EXTENDED_FITS = [
  [240, 247, 8],
  [248, 255, 14],
  [496, 496, 14],
  [497, 503, 26],
  [1021, 1023, 26],
  [504, 510, 50],
  [511, 511, 74],
  [752, 756, 74],
  [757, 757, 98],
];

/** The grid point that a GPS `toe` stands on, or was moved off to mark an upload: LNAV hours, CNAV 01:30 + 2k hours. */
export function nominalToe(toe: GpsSeconds, message: string): GpsSeconds {
  if (message === "lnav") return Math.round(toe / HOUR) * HOUR;
  return Math.round((toe - 1.5 * HOUR) / (2 * HOUR)) * 2 * HOUR + 1.5 * HOUR;
}

/** Whether a GPS set is the first or second of a new propagation, which normally means an upload. */
export function beginsPropagation(set: Ephemeris): boolean {
  if (set.sat[0] !== "G" || isAlmanac(set)) return false;
  return set.message === "lnav" ? modulo(set.toe, HOUR) !== 0 : modulo(set.toe, 2 * HOUR) !== 1.5 * HOUR;
}

/** Hours before and after `toe` in which a set that states no fit may be used. */
const USABLE_HOURS: Readonly<Record<string, readonly [number, number]>> = {
  R: [0.5, 0.5],
  E: [0.5, 4],
  C: [2, 2],
  I: [2, 2],
  S: [0.1, 0.1],
};
/** An almanac's epoch lies 70 h into a fit of at least 144 h; a satellite that was late to hear it gets the same. */
const ALMANAC_REACH = 74 * HOUR;

/** Fills in what follows from the broadcast fields: `valid_from`, `valid_to` and `healthy`. */
export function completed(set: Ephemeris): Ephemeris {
  const system = set.sat[0];
  if (isAlmanac(set)) {
    set.valid_from = set.toe - ALMANAC_REACH;
    set.valid_to = set.toe + ALMANAC_REACH;
  } else if (system === "G" || system === "J") {
    const centre = system === "G" ? nominalToe(set.toe, set.message) : set.toe;
    const half = (set.fit || (system === "J" ? 2 : isCivil(set) ? 3 : 4) * HOUR) / 2;
    // The fit opens when transmission begins, which for a set out of an upload can be off the grid.
    set.valid_from = Math.min(centre, set.toe) - half;
    set.valid_to = centre + half;
  } else {
    set.valid_from = set.toe - USABLE_HOURS[system][0] * HOUR;
    set.valid_to = set.toe + USABLE_HOURS[system][1] * HOUR;
  }
  set.healthy = !set.alert && set.accuracy !== Infinity && healthBitsAllow(set);
  return set;
}

const BAND_HEALTH_BITS: Readonly<Record<string, number>> = { 1: 4, 2: 2, 5: 1 };

function hasHealthByBand({ message }: Ephemeris): boolean {
  return message === "cnav" || message === "midi" || message === "reduced";
}

function healthBitsAllow(set: Ephemeris): boolean {
  if (hasHealthByBand(set)) return set.health !== 7;
  // A QZSS satellite sends either L1 C/A or L1 C/B, and flags the other one.
  if (set.sat[0] === "J" && set.message === "lnav") return (set.health & 0b101110) === 0;
  return set.health === 0;
}

/** CNAV judges L1, L2 and L5 apart; other messages judge the satellite. */
export function signalIsHealthy(set: Ephemeris, signal: string): boolean {
  return set.healthy && !(hasHealthByBand(set) && (set.health & BAND_HEALTH_BITS[signal[0]]) !== 0);
}

const gamma = (frequency: number): number => (L1 / frequency) ** 2;

/**
 * What to take from the satellite's clock offset for a user of one signal, in seconds. NaN if the set lacks the term,
 * or says that it is not available. The ionosphere-free combination of two ranges so corrected needs nothing more.
 */
export function groupDelay(set: Ephemeris, signal: string): number {
  const band = signal[0];
  switch (set.message) {
    case "lnav":
      // LNAV has no term for L5; the L1 value is the closest it offers.
      return band === "2" ? gamma(L2) * set.tgd : set.tgd;
    case "cnav":
    case "cnav2":
      return civilGroupDelay(set, signal);
    case "inav":
      if (band === "5") return set.tgd2 + (gamma(L5) - 1) * set.tgd;
      return band === "1" ? set.tgd2 : band === "7" ? gamma(E5B) * set.tgd2 : NaN;
    case "fnav":
      return band === "1" ? set.tgd : band === "5" ? gamma(L5) * set.tgd : NaN;
    case "d1":
    case "d2":
      if (band === "7") return satelliteNumber(set.sat) <= 18 ? set.tgd2 : NaN;
      return band === "2" ? set.tgd : band === "6" ? 0 : NaN;
    case "bcnav1":
    case "bcnav2":
      return band === "1" ? set.tgd : band === "5" ? set.tgd2 : band === "6" ? 0 : NaN;
    case "bcnav3":
      return band === "7" ? set.tgd : band === "6" ? 0 : NaN;
    default:
      return 0;
  }
}

function civilGroupDelay(set: Ephemeris, [band, attribute]: string): number {
  const military = "PWY".includes(attribute);
  if (band === "1") {
    if (military) return set.tgd;
    return set.tgd - (attribute === "C" ? set.isc_l1ca : attribute === "S" ? set.isc_l1cd : set.isc_l1cp);
  }
  if (band === "2") return military ? gamma(L2) * set.tgd : set.tgd - set.isc_l2c;
  return band === "5" ? set.tgd - (attribute === "I" ? set.isc_l5i : set.isc_l5q) : NaN;
}
