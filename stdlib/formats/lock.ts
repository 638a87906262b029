import { SECONDS_PER_WEEK } from "../time/week.ts";

/** Lock times are counted in steps, so one may fall this far short of the true time. */
const LOCK_STEP = 0.002;

/**
 * For each row, 1 if lock on its signal was lost since that signal's row before, else 0. `lock` is the time in lock
 * and `t` the time of week, in seconds. A lock time that stands still has reached its limit, and is no loss.
 */
export function lostLock(
  lock: ArrayLike<number>,
  t: ArrayLike<number>,
  sats: ArrayLike<unknown>,
  signals: ArrayLike<unknown>,
): Float64Array {
  const lost = new Float64Array(lock.length), lastRows = new Map<unknown, Map<unknown, number>>();
  let ofSignal = new Map<unknown, number>();
  for (let row = 0; row < lock.length; row++) {
    if (row === 0 || signals[row] !== signals[row - 1]) {
      ofSignal = lastRows.get(signals[row]) ?? new Map();
      lastRows.set(signals[row], ofSignal);
    }
    const before = ofSignal.get(sats[row]), now = lock[row];
    if (Number.isNaN(now)) lost[row] = NaN;
    else {
      ofSignal.set(sats[row], row);
      const step = before === undefined ? 0 : t[row] - t[before];
      const elapsed = step < -SECONDS_PER_WEEK / 2 ? step + SECONDS_PER_WEEK : step;
      const restarted = before !== undefined && now !== lock[before] &&
        (now < lock[before] || now < elapsed - LOCK_STEP);
      lost[row] = now === 0 || restarted ? 1 : 0;
    }
  }
  return lost;
}
