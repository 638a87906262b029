// Sorting the sentences of an NMEA log into epochs.
import { type NmeaLog, SENTENCE_TYPES, type SentenceType } from "../formats/nmea/mod.ts";
import { daysFromDate, daysInMonth } from "../time/gregorian.ts";
import type { Stamps } from "./nmea-dates.ts";

/** For each type, the row of the epoch's first sentence of that type, or −1. */
export type Epoch = Record<SentenceType, number> & {
  /** Its place among the stamps. */
  readonly stamp: number;
};

const POSITION_TYPES: ReadonlySet<SentenceType> = new Set(["gga", "gns", "rmc", "gll"]);

function emptyEpoch(stamp: number): Epoch {
  return { stamp, gga: -1, rmc: -1, gll: -1, gsa: -1, gsv: -1, gst: -1, vtg: -1, zda: -1, gns: -1, hdt: -1 };
}

/** Calls `visit` for each sentence that bears on a fix, in the order of the log. */
function eachSentence(log: NmeaLog, visit: (type: SentenceType, row: number) => void): void {
  const kinds = new Int8Array(log.count).fill(-1);
  // GSV, often most of a log, says nothing about the fix.
  SENTENCE_TYPES.forEach((type, kind) =>
    type === "gsv" || log.tables[type].parent.forEach((sentence) => kinds[sentence] = kind)
  );
  const rows = new Int32Array(SENTENCE_TYPES.length);
  for (const kind of kinds) if (kind >= 0) visit(SENTENCE_TYPES[kind], rows[kind]++);
}

function zdaDay({ tables }: NmeaLog, row: number): number {
  const { year, month, day } = tables.zda.numbers;
  return day[row] <= daysInMonth(year[row], month[row]) ? daysFromDate(year[row], month[row], day[row]) : NaN;
}

/**
 * An epoch is a run of position sentences with one time of day. GST and ZDA join the epoch of their own time;
 * sentences without a time join the epoch before them.
 */
export function findEpochs(log: NmeaLog): { epochs: Epoch[]; stamps: Stamps } {
  const epochs: Epoch[] = [];
  const stamps: Stamps = { seconds: [], days: [] };
  let current = emptyEpoch(-1);
  let earlyGst = -1;
  const times = Object.fromEntries(SENTENCE_TYPES.map((type) => [type, log.tables[type].numbers.time]));

  function beginsEpoch(type: SentenceType, row: number): boolean {
    const time = times[type];
    const earlier = current[type];
    if (current.stamp < 0) return true;
    // Without a fix the time may be empty, or a GLL may be the only sentence that lacks one.
    if (Number.isNaN(time[row])) {
      return earlier >= 0 || (type !== "gll" && !Number.isNaN(stamps.seconds[current.stamp]));
    }
    if (time[row] !== stamps.seconds[current.stamp]) return true;
    const { lat, lon } = log.tables[type].numbers;
    // Some receivers send several fixes a second but print only whole seconds.
    return earlier >= 0 && (Math.abs(lat[row] - lat[earlier]) > 0 || Math.abs(lon[row] - lon[earlier]) > 0);
  }

  function addStamp(second: number, day: number): number {
    stamps.days.push(day);
    return stamps.seconds.push(second) - 1;
  }

  eachSentence(log, (type, row) => {
    const time = times[type];
    if (POSITION_TYPES.has(type) && beginsEpoch(type, row)) {
      current = emptyEpoch(addStamp(time[row], NaN));
      if (times.gst[earlyGst] === time[row]) current.gst = earlyGst;
      epochs.push(current);
    }
    const day = type === "zda" ? zdaDay(log, row) : type === "rmc" ? log.tables.rmc.numbers.date[row] : NaN;
    if ((type === "gst" || type === "zda") && time[row] !== stamps.seconds[current.stamp]) {
      if (type === "gst") earlyGst = row;
      else if (!Number.isNaN(time[row])) addStamp(time[row], day);
      return;
    }
    // ZDA has the whole year, so it outranks RMC.
    if (!Number.isNaN(day) && (type === "zda" || current.zda < 0 || Number.isNaN(stamps.days[current.stamp]))) {
      stamps.days[current.stamp] = day;
    }
    if (current[type] < 0) current[type] = row;
  });
  return { epochs, stamps };
}
