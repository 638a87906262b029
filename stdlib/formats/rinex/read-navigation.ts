import { civilAccuracy } from "../../gnss/accuracy.ts";
import { type Broadcast, emptyBroadcast, type TimeOffset } from "../../gnss/broadcast.ts";
import { blankEphemeris, completed, type Ephemeris, isCivil, legacyFit } from "../../gnss/ephemeris.ts";
import {
  BEIDOU_LAG,
  gpsMinusUtc,
  type GpsSeconds,
  HOUR,
  modulo,
  nearest,
  toGpsSeconds,
  WEEK,
  weekOf,
} from "../../gnss/gps-time.ts";
import { isBeidouGeostationary } from "../../gnss/signals.ts";
import { earthOrientation } from "../../gnss/time-transfer.ts";
import { ARCSECOND } from "../../math/angle.ts";
import { type Monitor, UNMONITORED } from "../../monitor.ts";
import { SECONDS_PER_DAY } from "../../time/mod.ts";
import { CutOff, FixedLines } from "../fixed-lines.ts";
import { readEpoch, readHeaderLines, readSatellite, readVersion, refuseSecondHeader, timeScaleOf } from "./fields.ts";
import { NavigationHeader } from "./navigation-header.ts";
import {
  ALERT_FLAG,
  FNAV_SOURCES,
  IN_KILOMETRES,
  INTEGRITY_FLAG,
  MESSAGE_TYPES,
  navigationLayout,
  OPTIONAL_FIELDS,
} from "./navigation-layout.ts";

/** Reads a RINEX 2, 3 or 4 navigation file as it stands; `checkSets` applies the rules. */
export function readRinexNavigation(bytes: Uint8Array, monitor: Monitor = UNMONITORED): Broadcast {
  const lines = new FixedLines(bytes);
  lines.advance();
  return new NavigationReader(lines, monitor).read();
}

const WIDTH = 19;
/** The least number of fields of the records that are not ephemerides. */
const FIELDS = { ION: 8, STO: 7, EOP: 10 };
/** The systems of version 2's file types. */
const OLD_SYSTEMS: Readonly<Record<string, string>> = { N: "G", G: "R", H: "S" };
const OLDEST_MESSAGES: Readonly<Record<string, string>> = { E: "inav", C: "d1", R: "fdma", S: "sbas" };

class NavigationReader {
  readonly #sky = emptyBroadcast();
  readonly #version: number;
  readonly #oldSystem: string;
  readonly #header: NavigationHeader;
  /** For each kind of record that is not supported, how many there are and where the first is. */
  readonly #skipped = new Map<string, { count: number; line: number }>();
  readonly #layouts = new Map<string, string[]>();

  constructor(private readonly lines: FixedLines, private readonly monitor: Monitor) {
    const { version, type } = readVersion(lines, "NGH");
    this.#version = version;
    this.#oldSystem = OLD_SYSTEMS[type];
    this.#header = new NavigationHeader(lines);
    readHeaderLines(lines, (label) => this.#header.read(label));
  }

  read(): Broadcast {
    const { lines, monitor } = this;
    try {
      for (let records = 0; lines.advance(); records++) {
        if (records % 1024 === 0) monitor.progress(lines.start, lines.bytes.length);
        if (lines.text().trim() !== "") this.#readRecord();
      }
    } catch (error) {
      if (!(error instanceof CutOff)) throw error;
      const count = this.#sky.ephemerides.length;
      monitor.notice(`the RINEX file is cut off at line ${lines.number}, after ${count} whole ephemerides`);
    }
    if (this.#skipped.size > 0) {
      const kinds = [...this.#skipped].map(([kind, { count, line }]) => `${count} ${kind} (from line ${line})`);
      monitor.notice(`records that are not supported were left out: ${kinds.join(", ")}`);
    }
    this.#header.addTo(this.#sky);
    return this.#sky;
  }

  #readRecord(): void {
    const { lines } = this;
    refuseSecondHeader(lines);
    if (this.#version < 4) {
      const sat = readSatellite(lines, this.#version < 3 ? this.#oldSystem + lines.text(0, 2) : lines.text(0, 3));
      return this.#readEphemeris(sat, isBeidouGeostationary(sat) ? "d2" : OLDEST_MESSAGES[sat[0]] ?? "lnav");
    }
    if (lines.text(0, 1) !== ">" || lines.unterminated) throw lines.error('a record should start here, with ">"');
    const kind = lines.text(2, 3), system = lines.text(6, 1), type = lines.text(10, 4).trim();
    const sat = lines.text(7, 2).trim() ? readSatellite(lines, lines.text(6, 3)) : "";
    const message = type === "CNVX" ? "cnav" : type.toLowerCase();
    const isKlobuchar = "GJ".includes(system) || type === "D1D2" || type === "LNAV";

    if (kind === "EPH" && sat && MESSAGE_TYPES[system]?.[type]) {
      lines.require();
      this.#readEphemeris(sat, MESSAGE_TYPES[system][type]);
    } else if (kind === "ION" && isKlobuchar) this.#readIonosphere(sat, system, message);
    else if (kind === "STO") this.#readTimeOffset(sat, system, message);
    else if (kind === "EOP") this.#readEarthOrientation(sat, system, message);
    else this.#skip(`${kind} ${system} ${type}`);
  }

  #skip(kind: string): void {
    const { lines } = this, entry = this.#skipped.get(kind) ?? { count: 0, line: lines.number };
    entry.count++;
    this.#skipped.set(kind, entry);
    while (lines.peek() !== ">" && lines.advance());
  }

  /** The numbers from the current line on. Lines beyond those needed, which later versions add, are passed over. */
  #readNumbers(needed: number, numbersOnFirstLine = true): number[] {
    const { lines } = this, indent = this.#version < 3 ? 3 : 4;
    const continues = (): boolean => lines.peek() === " " && lines.peek(1) === " " && lines.peek(2) === " ";
    const numbers = [1, 2, 3].map((i) => numbersOnFirstLine ? lines.value(indent + i * WIDTH, WIDTH) : NaN);
    while (numbers.length < needed) {
      if (lines.peek(3) === "") throw new CutOff();
      if (!continues()) throw lines.error("the record ends too early");
      lines.require();
      for (let i = 0; i < 4; i++) numbers.push(lines.value(indent + i * WIDTH, WIDTH));
    }
    if (lines.unterminated && Number.isNaN(numbers[needed - 1])) throw new CutOff();
    while (continues()) {
      lines.advance();
      refuseSecondHeader(lines);
    }
    return numbers;
  }

  #readEpoch(system: string): GpsSeconds {
    const { lines } = this;
    return toGpsSeconds(
      readEpoch(lines, this.#version < 3 ? lines.text(2, 20) : lines.text(3, 20), timeScaleOf(system)),
    );
  }

  #readEphemeris(sat: string, message: string): void {
    const set = blankEphemeris(sat, message), converted: Record<string, number> = {};
    if (!this.#layouts.has(message)) this.#layouts.set(message, navigationLayout(message));
    const layout = this.#layouts.get(message)!;
    set.toe = set.toc = this.#readEpoch(sat[0]);
    const numbers = this.#readNumbers(OPTIONAL_FIELDS.has(layout.at(-1)!) ? layout.length - 1 : layout.length);
    layout.forEach((name, i) => {
      if (name in set) {
        (set as unknown as Record<string, number>)[name] = numbers[i] * (IN_KILOMETRES.has(name) ? 1e3 : 1);
      } else converted[name] = numbers[i];
    });
    convertTimes(set, converted, this.#version);
    if (message === "inav" && this.#version < 4 && converted.Sources & FNAV_SOURCES) set.message = "fnav";
    if (message === "lnav") set.fit = fitOf(set, converted.Fit);
    set.integrity = (converted.Flags & INTEGRITY_FLAG) !== 0;
    set.alert = (converted.Flags & ALERT_FLAG) !== 0;
    if (isCivil(set)) set.accuracy = civilAccuracy(set);
    // Galileo writes −1 for "no accuracy prediction available"; LNAV's index 15 is written as 8192 m or more.
    if (set.accuracy < 0 || set.accuracy > 6144) set.accuracy = Infinity;
    if (set.channel > 127) set.channel -= 256;
    this.#sky.ephemerides.push(completed(set));
  }

  #readIonosphere(sat: string, system: string, message: string): void {
    this.lines.require();
    const sent = this.#readEpoch(system);
    const [alpha0, alpha1, alpha2, alpha3, beta0, beta1, beta2, beta3] = this.#readNumbers(FIELDS.ION);
    this.#sky.iono.push({ sat, message, sent, system, alpha0, alpha1, alpha2, alpha3, beta0, beta1, beta2, beta3 });
  }

  #readTimeOffset(sat: string, system: string, message: string): void {
    this.lines.require();
    const t = this.#readEpoch(system), scales = this.lines.text(24, 18).trim();
    const [tow, a0, a1, a2] = this.#readNumbers(FIELDS.STO, false).slice(3);
    const offset: TimeOffset = { sat, message, sent: timeOfWeekNear(tow, system, t), scales, t, a0, a1, a2 };
    if (scales === "GPUT") this.#sky.utc.push(this.#header.withLeapSeconds(offset));
    else this.#sky.offsets.push(offset);
  }

  #readEarthOrientation(sat: string, system: string, message: string): void {
    this.lines.require();
    const t = this.#readEpoch(system), line = this.lines.number;
    const [xp, xpRate, , , yp, ypRate, , tow, ut1, ut1Rate] = this.#readNumbers(FIELDS.EOP);
    const sent = timeOfWeekNear(tow, system, t), perDay = ARCSECOND / SECONDS_PER_DAY;
    const pole = { xp: xp * ARCSECOND, xp_rate: xpRate * perDay, yp: yp * ARCSECOND, yp_rate: ypRate * perDay };
    const leap = gpsMinusUtc(Number.isNaN(sent) ? t : sent), convention = Math.abs(ut1) <= 1 ? "ut1-utc" : "ut1-gps";
    const ut1_gps = convention === "ut1-utc" ? ut1 - leap : ut1;
    if (!(Math.abs(ut1_gps + leap) <= 1)) {
      return this.monitor.notice(`line ${line}: ${ut1} s is neither UT1 − UTC nor UT1 − GPS; the record was left out`);
    }
    const rotation = { ut1_gps, dut1_rate: ut1Rate / SECONDS_PER_DAY, convention } as const;
    this.#sky.eop.push(earthOrientation({ sat, message, sent, t, ...pole, ...rotation }));
  }
}

/** A time of the system's own week, placed next to `near`. Writers mark an unknown one with 0.9999e9. */
function timeOfWeekNear(tow: number, system: string, near: GpsSeconds): GpsSeconds {
  if (!(Math.abs(tow) < 2 * WEEK)) return NaN;
  return nearest(tow + (system === "C" ? BEIDOU_LAG : system === "R" ? gpsMinusUtc(near) : 0), WEEK, near);
}

/** The date of the clock's epoch settles every week, since writers differ in which week they give, and truncate it. */
function convertTimes(set: Ephemeris, { Toe, Sent, Top, WeekOp }: Record<string, number>, version: number): void {
  const system = set.sat[0];
  if (Toe !== undefined) set.toe = timeOfWeekNear(Toe, system, set.toc);
  set.sent = timeOfWeekNear(Sent, system, set.toc);
  // Version 2 gives GLONASS's frame time in seconds of the day.
  if (system === "R" && version < 3) set.sent = nearest(set.sent, SECONDS_PER_DAY, set.toc);
  if (Top === undefined) return;
  const week = weekOf(set.toc);
  set.top = Number.isNaN(WeekOp)
    ? set.toc - modulo(set.toc - Top, WEEK)
    : (week - modulo(week - WeekOp, 256)) * WEEK + Top;
}

/** GPS records should give hours, though some give the flag; QZSS records give the flag. */
function fitOf(set: Ephemeris, written: number): number {
  if (set.sat[0] === "J") return (written >= 2 ? written : written === 1 ? 4 : 2) * HOUR;
  if (set.sat[0] !== "G") return NaN;
  return written >= 4 ? written * HOUR : legacyFit(written === 1 ? 1 : 0, set.iodc);
}
