// Full times for a log whose messages give only the time of week, and now and then a week number.
import { InputError } from "../errors.ts";
import { type GpsSeconds, HOUR, nearest, WEEK, weekOf } from "./gps-time.ts";

export interface Stamp {
  /** Seconds of the GPS week; NaN takes the time of the stamp before. */
  tow: number;
  /** The week in which `tow` lies, modulo `rollover`, if the message says. */
  week?: number;
  rollover?: number;
}

/** A week count of 13 bits lasts until 2137. */
export const FULL_WEEKS = 8192;
/** Stamps further apart than this may belong to different sessions. */
const BREAK = HOUR;

/**
 * The time of each stamp, in log order. Within an unbroken run the time of week is followed through the week's end, and
 * the week is the one that most of its messages give; a run that gives none follows its neighbour. `near` settles what
 * the log cannot: within ten years for a truncated week, within three days where there is no week at all.
 */
export function placeInTime(stamps: readonly Stamp[], near?: GpsSeconds): Float64Array {
  const times = new Float64Array(stamps.length), starts = unwrap(stamps, times);
  if (stamps.length === 0) return times;
  const era = eraOf(stamps, near);
  const shifts = starts.map((start, run) => votedShift(stamps, times, start, starts[run + 1] ?? stamps.length, era));
  let shift = shifts.find((voted) => voted !== undefined) ?? nearest(times[0], WEEK, near!) - times[0];
  starts.forEach((start, run) => {
    shift = shifts[run] ?? shift;
    for (let i = start; i < (starts[run + 1] ?? stamps.length); i++) times[i] += shift;
  });
  return times;
}

/** Fills `times` with times of week that run on through week ends, and gives the start of each run. */
function unwrap(stamps: readonly Stamp[], times: Float64Array): number[] {
  const starts = [0];
  let time = stamps.find((stamp) => !Number.isNaN(stamp.tow))?.tow ?? 0, lastWeek: number | undefined;
  stamps.forEach(({ tow, week }, i) => {
    const next = Number.isNaN(tow) ? time : nearest(tow, WEEK, time);
    const otherWeek = week !== undefined && lastWeek !== undefined && Math.abs(nearest(week - lastWeek, 1024, 0)) > 1;
    if (Math.abs(next - time) > BREAK || otherWeek) starts.push(i);
    times[i] = time = next;
    lastWeek = week ?? lastWeek;
  });
  return starts;
}

/** A full week close to the log's. */
function eraOf(stamps: readonly Stamp[], near?: GpsSeconds): number {
  const full = stamps.find(({ week, rollover = FULL_WEEKS }) => week !== undefined && rollover === FULL_WEEKS)?.week;
  if (full !== undefined) return full;
  if (near !== undefined) return weekOf(near);
  const truncated = stamps.some(({ week }) => week !== undefined);
  throw new InputError(`the log gives ${truncated ? "its week only modulo 1024" : "only the time of week"}`, {
    hint: `add a date within ${
      truncated ? "nine years" : "three days"
    } of it, such as near: utc("2024-05-01T00:00:00")`,
  });
}

function votedShift(stamps: readonly Stamp[], times: Float64Array, start: number, end: number, era: number) {
  const votes = new Map<number, number>();
  for (let i = start; i < end; i++) {
    const { tow, week, rollover = FULL_WEEKS } = stamps[i];
    if (week === undefined || Number.isNaN(tow)) continue;
    const shift = WEEK * Math.round((nearest(week, rollover, era) * WEEK + tow - times[i]) / WEEK);
    votes.set(shift, (votes.get(shift) ?? 0) + 1);
  }
  return [...votes].sort((a, b) => b[1] - a[1])[0]?.[0];
}
