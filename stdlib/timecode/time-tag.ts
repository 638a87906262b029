import { InputError } from "../errors.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";
import { type Instant, instantAt, secondsBetween } from "../time/mod.ts";
import { keepsStep } from "./decode.ts";

/** Places in a recording, in seconds by the recorder's clock, and a series of the instants known to belong to them. */
export interface TimeMarks {
  readonly offsets: ArrayLike<number>;
  readonly t: ArrayLike<number>;
}

interface Mark {
  readonly offset: number;
  readonly t: Instant;
  /** True seconds for each recorded second up to the next mark; NaN if the time jumps on the way. */
  pace: number;
}

/** Beyond the ends, the pace is the mean over this many marks: enough to average noise, few enough to follow drift. */
const MARKS_FOR_END_PACE = 10;

function knownMarks({ offsets, t }: TimeMarks): Mark[] {
  const marks: Mark[] = [];
  for (let row = 0; row < offsets.length; row++) {
    if (Number.isNaN(offsets[row] + t[2 * row])) continue;
    const mark = { offset: offsets[row], t: instantAt(t, row), pace: NaN };
    const previous = marks.at(-1);
    if (previous) {
      const [coded, recorded] = [secondsBetween(previous.t, mark.t), mark.offset - previous.offset];
      if (recorded <= 0) throw new InputError("the offsets of the frames must increase", { row });
      if (keepsStep(coded, recorded)) previous.pace = coded / recorded;
    }
    marks.push(mark);
  }
  if (marks.length === 0) throw new InputError("no frame has an instant, so there is nothing to tag by");
  return marks;
}

function meanPace(marks: readonly Mark[]): number {
  const paces = marks.map((mark) => mark.pace).filter((pace) => !Number.isNaN(pace));
  return paces.length === 0 ? 1 : paces.reduce((sum, pace) => sum + pace) / paces.length;
}

/** The index of the last mark at or before `offset`, or 0. */
function markBefore(marks: readonly Mark[], offset: number): number {
  let [low, high] = [0, marks.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (marks[middle].offset <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

/**
 * The instants of places in a recording: on a straight line between the marks on either side, and at the nearby pace
 * beyond the first and last. Between two marks across which the time jumps they are missing.
 */
export function timeTag(offsets: ArrayLike<number>, known: TimeMarks, monitor: Monitor = UNMONITORED): Float64Array {
  const marks = knownMarks(known);
  const paceBefore = meanPace(marks.slice(0, MARKS_FOR_END_PACE));
  marks[marks.length - 1].pace = meanPace(marks.slice(-MARKS_FOR_END_PACE));
  const result = new Float64Array(2 * offsets.length);
  let [index, inJumps, farthest] = [0, 0, 0];
  for (let row = 0; row < offsets.length; row++) {
    if (row % 65536 === 0) monitor.progress(row, offsets.length);
    const offset = offsets[row];
    if (offset < marks[index].offset || offset >= marks[index + 1]?.offset) index = markBefore(marks, offset);
    const mark = marks[index];
    const since = offset - mark.offset;
    const nanoseconds = mark.t[1] + (since === 0 ? 0 : Math.round(1e9 * since * (since < 0 ? paceBefore : mark.pace)));
    const carry = Math.floor(nanoseconds / 1e9);
    result[2 * row] = mark.t[0] + carry;
    result[2 * row + 1] = nanoseconds - 1e9 * carry;
    if (Number.isNaN(nanoseconds) && !Number.isNaN(offset)) inJumps++;
    if (since < 0 || index === marks.length - 1) farthest = Math.max(farthest, Math.abs(since) || 0);
  }
  if (inJumps > 0) monitor.notice(`${inJumps} rows lie where the coded time jumps, so they have no instant`);
  const spacing = marks.length > 1 ? (marks[marks.length - 1].offset - marks[0].offset) / (marks.length - 1) : 0;
  if (marks.length === 1) monitor.notice("one frame cannot show the recorder's clock error, so none is allowed for");
  else if (farthest > Math.max(3 * spacing, 1)) {
    monitor.notice(`instants are extrapolated up to ${+farthest.toPrecision(3)} s beyond the nearest frame`);
  }
  return result;
}
