// Searches along a smooth function of time, sampled at a step over which it has at most one turning point.
import { findPeak, findRoot } from "../math/roots.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";

/** A stretch of time in which a function is positive. An end that lies outside the search is NaN. */
export interface Window {
  readonly start: number;
  readonly peak: number;
  readonly end: number;
}

type Sample = readonly [t: number, value: number];

/** Samples from 0 to `span`, with every turning point between them: from each to the next the function is monotonic. */
function* monotonicSamples(f: (t: number) => number, span: number, step: number, monitor: Monitor): Generator<Sample> {
  const count = Math.max(1, Math.ceil(span / step)), edge = Math.min(step, span) * 1e-4;
  // A sample just inside each end shows which way the function is going there.
  const timeOf = (i: number): number =>
    i === 1 ? edge : i === count + 1 ? span - edge : Math.min(span, (i - 1) * span / count);
  let before: Sample = [0, f(0)];
  let pending: Sample = before;
  for (let i = 1; i <= count + 2; i++) {
    if (i % 1024 === 0) monitor.progress(i, count);
    const t = timeOf(i), next: Sample = [t, f(t)], sense = Math.sign(pending[1] - before[1]);
    const samples = [pending];
    if (sense * (next[1] - pending[1]) < 0) {
      const turn = findPeak((t) => sense * f(t), before[0], t, 1e-3);
      samples.splice(turn < pending[0] ? 0 : 1, 0, [turn, f(turn)]);
    }
    yield* samples;
    [before, pending] = [samples.at(-1)!, next];
  }
  yield pending;
}

/** The windows between 0 and `span` in which `f` is positive, however short. Where it is NaN there is none. */
export function windows(f: (t: number) => number, span: number, step: number, monitor = UNMONITORED): Window[] {
  const found: Window[] = [];
  let before: Sample = [NaN, NaN], start = NaN, peak: Sample | undefined;
  for (const sample of monotonicSamples(f, span, step, monitor)) {
    const crossing = (): number => Number.isNaN(before[1] + sample[1]) ? NaN : findRoot(f, before[0], sample[0], 1e-6);
    if (sample[1] > 0) {
      if (!peak) start = crossing();
      if (!peak || sample[1] > peak[1]) peak = sample;
    } else if (peak) {
      found.push({ start, peak: peak[0], end: crossing() });
      peak = undefined;
    }
    before = sample;
  }
  return peak ? [...found, { start, peak: peak[0], end: NaN }] : found;
}

/** The first time up to `span` at which `f` falls through zero, if there is one. */
export function firstCrossing(
  f: (t: number) => number,
  span: number,
  step: number,
  monitor = UNMONITORED,
): number | undefined {
  let before: Sample = [NaN, NaN];
  for (const sample of monotonicSamples(f, span, step, monitor)) {
    if (before[1] > 0 && sample[1] <= 0) return findRoot(f, before[0], sample[0], 1e-9);
    before = sample;
  }
  return undefined;
}
