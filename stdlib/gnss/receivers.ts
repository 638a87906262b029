// Observations from the decoded messages of receivers. Each input has a row for each measurement, with the names of the
// built-in decode blocks; flags are 0 or 1.
import { SPEED_OF_LIGHT } from "../earth/ellipsoid.ts";
import { lostLock } from "../formats/lock.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";
import { addSeconds, fromWeek, type Instant, SECONDS_PER_DAY } from "../time/mod.ts";
import { BEIDOU_LAG, GPS_EPOCH, gpsMinusUtc, type GpsSeconds, HOUR, modulo, nearest, WEEK } from "./gps-time.ts";
import { HALF_CYCLE, ObservationBuilder, type Observations, SLIP } from "./observations.ts";
import { carrierFrequency, satelliteName } from "./signals.ts";
import { placeInTime, type Stamp } from "./weeks.ts";

type Columns<Numeric extends string, Text extends string = never> =
  & Readonly<Record<Numeric, ArrayLike<number>>>
  & Readonly<Record<Text, readonly string[]>>;

/** Counts the measurements that were left out, by reason, to say so once. */
class Omissions {
  readonly #counts = new Map<string, number>();

  add(reason: string): void {
    this.#counts.set(reason, (this.#counts.get(reason) ?? 0) + 1);
  }

  report(monitor: Monitor): void {
    for (const [reason, count] of this.#counts) monitor.notice(`${count} measurements were left out: ${reason}`);
  }
}

/** A slip is a loss of lock or a change of the phase's polarity. It waits for the signal's next row with a phase. */
class SlipDetector {
  readonly #last = new Map<string, { polarity: number; pending: boolean }>();

  flag(key: string, phase: number, lost: number, polarity = 0): number {
    const last = this.#last.get(key), hasPhase = !Number.isNaN(phase);
    const slipped = lost === 1 || (last !== undefined && (last.pending || polarity !== last.polarity));
    this.#last.set(key, { polarity, pending: slipped && !hasPhase });
    return slipped && hasPhase ? SLIP : 0;
  }
}

/** "2:1C 3:1P" as a table from numbers to signals. */
function signalTable(text: string): Readonly<Record<number, string>> {
  return Object.fromEntries(text.split(" ").map((entry) => entry.split(":")));
}

const SYSTEM_LETTERS: Readonly<Record<string, string>> = {
  gps: "G",
  sbas: "S",
  galileo: "E",
  beidou: "C",
  qzss: "J",
  glonass: "R",
  navic: "I",
};

const UBX_SIGNALS: Readonly<Record<string, Readonly<Record<number, string>>>> = {
  G: signalTable("0:1C 3:2L 4:2S 6:5I 7:5Q"),
  S: signalTable("0:1C"),
  E: signalTable("0:1C 1:1B 3:5I 4:5Q 5:7I 6:7Q 8:6B 9:6C 10:6A"),
  C: signalTable("0:2I 1:2I 2:7I 3:7I 4:6I 5:1P 6:1D 7:5P 8:5D 10:6I"),
  J: signalTable("0:1C 1:1Z 4:2S 5:2L 8:5I 9:5Q 12:1E"),
  R: signalTable("0:1C 2:2C"),
  I: signalTable("0:5A"),
};

/** Receivers number SBAS satellites from 120, and some QZSS satellites from 193. Undefined for an unknown one. */
function receiverSatellite(system: string, number: number): string | undefined {
  const own = number - (system === "S" ? 100 : system === "J" && number > 192 ? 192 : 0);
  return own >= 1 && own <= 99 ? satelliteName(system, own) : undefined;
}

export const RAWX_COLUMNS = [
  ...["week", "tow", "sv", "signal", "frequency", "pseudorange", "phase", "doppler", "cn0", "lock"],
  ...["pseudorange_valid", "phase_valid", "half_cycle_valid", "half_cycle_subtracted"],
] as const;

/** From u-blox RXM-RAWX. */
export function rawxObservations(
  raw: Columns<typeof RAWX_COLUMNS[number], "system">,
  monitor: Monitor = UNMONITORED,
): Observations {
  const rows = new ObservationBuilder(raw.system.length), slips = new SlipDetector(), omitted = new Omissions();
  const lost = lostLock(raw.lock, raw.tow, raw.sv, raw.system.map((name, row) => name + raw.signal[row]));
  raw.system.forEach((name, row) => {
    if (row % 16384 === 0) monitor.progress(row, raw.system.length);
    if (raw.week[row] === 0 || !(Math.abs(raw.tow[row]) < 2 * WEEK)) {
      return omitted.add("the receiver did not know the week");
    }
    const system = SYSTEM_LETTERS[name], signal = UBX_SIGNALS[system]?.[raw.signal[row]];
    if (!signal) return omitted.add(`${name} signal ${raw.signal[row]} is not supported`);
    const sat = receiverSatellite(system, raw.sv[row]);
    if (!sat) return omitted.add("the receiver did not know the satellite");
    const phase = raw.phase_valid[row] ? raw.phase[row] : NaN;
    const slip = slips.flag(sat + signal, phase, lost[row], raw.half_cycle_subtracted[row]);
    rows.add(fromWeek(raw.week[row], raw.tow[row], "gps"), sat, signal, {
      pseudorange: raw.pseudorange_valid[row] ? raw.pseudorange[row] : NaN,
      phase,
      doppler: raw.doppler[row],
      cn0: raw.cn0[row],
      flags: slip | (raw.phase_valid[row] && !raw.half_cycle_valid[row] ? HALF_CYCLE : 0),
      frequency: carrierFrequency(sat, signal, raw.frequency[row] - 7),
    });
  });
  omitted.report(monitor);
  return rows.finish();
}

/** By the tens of the message type, from 107. */
const MSM_SYSTEMS = "GRESJCI";
const MSM_SIGNALS: Readonly<Record<string, Readonly<Record<number, string>>>> = {
  G: signalTable("2:1C 3:1P 4:1W 8:2C 9:2P 10:2W 15:2S 16:2L 17:2X 22:5I 23:5Q 24:5X 30:1S 31:1L 32:1X"),
  R: signalTable("2:1C 3:1P 8:2C 9:2P"),
  E: signalTable(
    "2:1C 3:1A 4:1B 5:1X 6:1Z 8:6C 9:6A 10:6B 11:6X 12:6Z 14:7I 15:7Q 16:7X 18:8I 19:8Q 20:8X 22:5I 23:5Q 24:5X",
  ),
  S: signalTable("2:1C 22:5I 23:5Q 24:5X"),
  J: signalTable("2:1C 9:6S 10:6L 11:6X 15:2S 16:2L 17:2X 22:5I 23:5Q 24:5X 30:1S 31:1L 32:1X"),
  C: signalTable("2:2I 3:2Q 4:2X 8:6I 9:6Q 10:6X 14:7I 15:7Q 16:7X 22:5D 23:5P 24:5X 25:7D 30:1D 31:1P 32:1X"),
  I: signalTable("8:9A 22:5A"),
};
const MOSCOW = 3 * HOUR;
/** GPS − UTC, near enough to find the day at any time since 1980. */
const ROUGH_LEAP = 18;

function msmSystem(type: number): string {
  return MSM_SYSTEMS[Math.floor(type / 10) - 107];
}

export const MSM_TIME_COLUMNS = ["type", "tow", "weekday", "time_of_day"] as const;
type MsmTimes = Columns<typeof MSM_TIME_COLUMNS[number]>;

/** The GPS time of week of each row; for GLONASS only to a few seconds. */
export function msmTimesOfWeek(msm: MsmTimes, monitor: Monitor = UNMONITORED): number[] {
  const systems = Array.from(msm.type, msmSystem), onGpsTime = (row: number): boolean => "GEJ".includes(systems[row]);
  // Some early receivers stamp BeiDou's messages with GPS time. It shows beside the other messages of the epoch.
  const beside = (lag: number): number =>
    systems.filter((system, row) =>
      system === "C" && [row - 1, row + 1].some((i) => onGpsTime(i) && Math.abs(msm.tow[i] - msm.tow[row] - lag) < 1e-4)
    ).length;
  const lag = beside(0) > beside(BEIDOU_LAG) ? 0 : BEIDOU_LAG;
  if (lag === 0) {
    monitor.notice("the BeiDou messages are stamped with GPS time instead of BeiDou time, and were read so");
  }
  return systems.map((system, row) => {
    const glonass = msm.weekday[row] * SECONDS_PER_DAY + msm.time_of_day[row] - MOSCOW + ROUGH_LEAP;
    return modulo(system === "R" ? glonass : msm.tow[row] + (system === "C" ? lag : 0), WEEK);
  });
}

/** An instant from a time that is known to be a whole millisecond. */
function onMillisecond(seconds: GpsSeconds): Instant {
  const whole = Math.floor(seconds);
  return addSeconds([GPS_EPOCH + whole, 0], Math.round((seconds - whole) * 1e3) / 1e3);
}

/** The least time in lock that an indicator stands for, in seconds. MSM6 and MSM7 have the finer scale. */
function msmLockTime(type: number, indicator: number): number {
  if (type % 10 < 6) return indicator === 0 ? 0 : 2 ** (indicator + 4) / 1e3;
  const doublings = Math.max(0, Math.floor(indicator / 32) - 1);
  return (indicator - 32 * doublings) * 2 ** doublings / 1e3;
}

export const MSM_COLUMNS = [
  ...MSM_TIME_COLUMNS,
  ...["sv", "signal", "info", "pseudorange", "phase_range", "range_rate", "lock_indicator", "half_cycle", "cn0"],
] as const;

/**
 * From RTCM's multiple signal messages. `times` are the rows' own, as `placeInTime` makes them of `msmTimesOfWeek`.
 * `glonassChannels`, by slot, serve MSM4 and MSM6, which do not state them.
 */
export function msmObservations(
  msm: Columns<typeof MSM_COLUMNS[number]>,
  times: Float64Array,
  monitor: Monitor = UNMONITORED,
  glonassChannels: ReadonlyMap<number, number> = new Map(),
): Observations {
  const rows = new ObservationBuilder(times.length), slips = new SlipDetector(), omitted = new Omissions();
  const channels = new Map(glonassChannels), withoutChannel = new Set<string>();
  const locks = times.map((_, row) => msmLockTime(msm.type[row], msm.lock_indicator[row]));
  const lost = lostLock(
    locks,
    times,
    msm.sv,
    times.map((_, row) => 100 * Math.floor(msm.type[row] / 10) + msm.signal[row]),
  );
  times.forEach((time, row) => {
    if (row % 16384 === 0) monitor.progress(row, times.length);
    const system = msmSystem(msm.type[row]), sv = msm.sv[row], signal = MSM_SIGNALS[system][msm.signal[row]];
    if (!signal) return omitted.add(`signal ${msm.signal[row]} of message ${msm.type[row]} is not supported`);
    const sat = satelliteName(system, system === "S" ? sv + 19 : sv);
    if (system === "R") {
      if (msm.info[row] <= 13) channels.set(sv, msm.info[row] - 7);
      time = nearest(msm.time_of_day[row] - MOSCOW + gpsMinusUtc(time), SECONDS_PER_DAY, time);
    }
    const frequency = carrierFrequency(sat, signal, channels.get(sv)),
      phase = msm.phase_range[row] * frequency / SPEED_OF_LIGHT;
    if (Number.isNaN(frequency)) withoutChannel.add(sat);
    rows.add(onMillisecond(time), sat, signal, {
      pseudorange: msm.pseudorange[row],
      phase,
      doppler: -msm.range_rate[row] * frequency / SPEED_OF_LIGHT,
      cn0: msm.cn0[row],
      flags: slips.flag(sat + signal, phase, lost[row]) | (msm.half_cycle[row] ? HALF_CYCLE : 0),
      frequency,
    });
  });
  omitted.report(monitor);
  if (withoutChannel.size > 0) {
    monitor.notice(
      `${
        [...withoutChannel].sort().join(" ")
      } have no phase: only MSM5, MSM7 and message 1020 give the GLONASS channel`,
    );
  }
  return rows.finish();
}

/** By the names of the `macm` block, without their system. */
const MACM_SIGNALS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  G: signalTable("l1ca:1C l2p:2P l2py:2W l5q:5Q l1cp:1L l2cm:2S"),
  E: signalTable("e1c:1C e6b:6B e6c:6C e5aq:5Q e5bq:7Q e5q:8Q"),
  R: signalTable("l1ca:1C l2ca:2C l2p:2P l3q:3Q"),
  C: signalTable("b1i:2I b2i:7I b3i:6I b1cp:1P b2ap:5P"),
  J: signalTable("l1ca:1C l5q:5Q l1cp:1L l2cm:2S l6p:6L"),
  I: signalTable("l5:5A"),
};
/** The polarity of a phase that has been right since lock. */
const RIGHT_POLARITY = 5;

export const MACM_COLUMNS = [
  ...["tow", "tfom", "sid", "pseudorange", "phase", "rate", "cn0", "slip", "polarity"],
  ...["pseudorange_valid", "phase_valid", "rate_valid", "pseudorange_iono_corrected", "pseudorange_tropo_corrected"],
] as const;

/** From MACM, which has no week: `near` must lie within three days of it. */
export function macmObservations(
  macm: Columns<typeof MACM_COLUMNS[number], "signal">,
  near: GpsSeconds | undefined,
  monitor: Monitor = UNMONITORED,
): Observations {
  const rows = new ObservationBuilder(macm.signal.length), omitted = new Omissions();
  const names = new Map([...new Set(macm.signal)].map((name) => {
    const [system, signal] = name.split("_"), letter = SYSTEM_LETTERS[system];
    return [name, { system: letter, signal: MACM_SIGNALS[letter]?.[signal] }];
  }));
  const stamps = macm.signal.map((name, row): Stamp => {
    const { system } = names.get(name)!, lag = system === "C" ? BEIDOU_LAG : system === "R" ? ROUGH_LEAP - MOSCOW : 0;
    return { tow: Number.isNaN(macm.tfom[row]) ? NaN : modulo(macm.tow[row] + lag, WEEK) };
  });
  let corrected = false;
  placeInTime(stamps, near).forEach((time, row) => {
    const { system, signal } = names.get(macm.signal[row])!, sat = signal && receiverSatellite(system, macm.sid[row]);
    if (Number.isNaN(stamps[row].tow)) return omitted.add("the receiver marked their time unusable");
    if (!signal || !sat) return omitted.add(`their ${signal ? "satellite" : "signal"} is not known`);
    corrected ||= macm.pseudorange_iono_corrected[row] + macm.pseudorange_tropo_corrected[row] > 0;
    const doubtful = macm.phase_valid[row] && macm.polarity[row] !== RIGHT_POLARITY;
    rows.add(onMillisecond(system === "R" ? time - ROUGH_LEAP + gpsMinusUtc(time) : time), sat, signal, {
      pseudorange: macm.pseudorange_valid[row] ? macm.pseudorange[row] : NaN,
      phase: macm.phase_valid[row] ? macm.phase[row] : NaN,
      doppler: macm.rate_valid[row] ? -macm.rate[row] : NaN,
      cn0: macm.cn0[row],
      flags: (macm.slip[row] ? SLIP : 0) | (doubtful ? HALF_CYCLE : 0),
      frequency: carrierFrequency(sat, signal),
    });
  });
  omitted.report(monitor);
  if (corrected) monitor.notice("the receiver has already corrected some pseudoranges for the atmosphere");
  return rows.finish();
}
