import { InputError } from "../errors.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";

/** Writes dy/dt to `rate`. */
export type Rates = (t: number, y: Float64Array, rate: Float64Array) => void;

export interface OdeOptions {
  /** The error allowed in one step, as a fraction of each component's scale. 1e-10 unless given. */
  readonly tolerance?: number;
  /** The least scale of each component. Otherwise it is the largest size that the component has had. */
  readonly scales?: ArrayLike<number>;
  readonly monitor?: Monitor;
}

// Dormand and Prince (1980), with the dense output of Hairer, Nørsett and Wanner.
const TIMES = [0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1];
const STAGES = [
  [],
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
];
const ERROR = [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40];
const DENSE = [
  -12715105075 / 11282082432,
  0,
  87487479700 / 32700410799,
  -10690763975 / 1880347072,
  701980252875 / 199316789632,
  -1453857185 / 822651844,
  69997945 / 29380423,
];
const MAX_STEPS = 5e6, REMEMBERED_STEPS = 2048;

/** One step, as five coefficients of a quartic for each component. */
interface Step {
  readonly start: number;
  readonly length: number;
  readonly quartics: Float64Array;
}

/**
 * The solution of dy/dt = f(t, y) from y(0) = `start`, as a function of t of either sign. It integrates as far as it is
 * asked and remembers its recent steps, so ask for times in order of their distance from 0.
 */
export function solveOde(
  rates: Rates,
  start: ArrayLike<number>,
  options: OdeOptions = {},
): (t: number) => Float64Array {
  const runs = new Map<number, Integration>();
  return (t) => {
    if (t === 0 || !Number.isFinite(t)) return Float64Array.from(start, (y) => t === 0 ? y : NaN);
    const direction = Math.sign(t);
    if (!runs.get(direction)?.reaches(t)) runs.set(direction, new Integration(rates, start, t * 1e-6, options));
    return runs.get(direction)!.at(t);
  };
}

class Integration {
  #t = 0;
  #length: number;
  #attempts = 0;
  #steps: Step[] = [];
  readonly #y: Float64Array;
  readonly #next: Float64Array;
  readonly #scales: Float64Array;
  readonly #slopes: Float64Array[];

  constructor(readonly rates: Rates, start: ArrayLike<number>, firstStep: number, readonly options: OdeOptions) {
    this.#y = Float64Array.from(start);
    this.#next = this.#y.slice();
    this.#scales = this.#y.map((y, i) => Math.max(Math.abs(y), options.scales?.[i] ?? 0));
    this.#slopes = TIMES.map(() => new Float64Array(start.length));
    this.#length = firstStep;
    rates(0, this.#y, this.#slopes[0]);
  }

  reaches(t: number): boolean {
    return Math.abs(t) >= Math.abs(this.#steps[0]?.start ?? 0);
  }

  at(t: number): Float64Array {
    while (Math.abs(this.#t) < Math.abs(t)) this.#attempt(t);
    const { start, length, quartics: q } = this.#steps.findLast((step) => Math.abs(step.start) <= Math.abs(t))!;
    const done = (t - start) / length, left = 1 - done;
    return this.#y.map((_, i) =>
      q[5 * i] + done * (q[5 * i + 1] + left * (q[5 * i + 2] + done * (q[5 * i + 3] + left * q[5 * i + 4])))
    );
  }

  #attempt(goal: number): void {
    const length = this.#length;
    if (++this.#attempts % 256 === 0) (this.options.monitor ?? UNMONITORED).progress(Math.abs(this.#t), Math.abs(goal));
    if (this.#t + length === this.#t || this.#attempts > MAX_STEPS) {
      throw new InputError(`the integration cannot get past ${Number(this.#t.toPrecision(6))} from its start`, {
        hint: "the rates are missing, infinite or very stiff there",
      });
    }
    for (let stage = 1; stage < TIMES.length; stage++) {
      for (let i = 0; i < this.#y.length; i++) this.#next[i] = this.#y[i] + length * this.#blend(STAGES[stage], i);
      this.rates(this.#t + TIMES[stage] * length, this.#next, this.#slopes[stage]);
    }
    const error = this.#error() / (this.options.tolerance ?? 1e-10);
    if (error <= 1) this.#accept();
    this.#length *= Number.isNaN(error) ? 0.2 : Math.min(5, Math.max(0.2, 0.9 * error ** -0.2));
  }

  #blend(weights: readonly number[], component: number): number {
    let sum = 0;
    for (let stage = 0; stage < weights.length; stage++) sum += weights[stage] * this.#slopes[stage][component];
    return sum;
  }

  #error(): number {
    let worst = 0;
    for (let i = 0; i < this.#y.length; i++) {
      // A component that has always been zero has no size to measure its error against, until it has moved.
      if (this.#scales[i] === 0 && Math.abs(this.#length) <= 1e-6 * Math.abs(this.#t || Infinity)) {
        worst += 0 * this.#next[i];
        continue;
      }
      const scale = Math.max(this.#scales[i], Math.abs(this.#next[i]), Number.MIN_VALUE);
      worst = Math.max(worst, Math.abs(this.#length * this.#blend(ERROR, i)) / scale);
    }
    return worst;
  }

  #accept(): void {
    const length = this.#length, first = this.#slopes[0], last = this.#slopes[6];
    const quartics = new Float64Array(5 * this.#y.length);
    for (let i = 0; i < this.#y.length; i++) {
      const change = this.#next[i] - this.#y[i], lead = length * first[i] - change;
      quartics[5 * i] = this.#y[i];
      quartics[5 * i + 1] = change;
      quartics[5 * i + 2] = lead;
      quartics[5 * i + 3] = change - length * last[i] - lead;
      quartics[5 * i + 4] = length * this.#blend(DENSE, i);
      this.#scales[i] = Math.max(this.#scales[i], Math.abs(this.#next[i]));
    }
    if (this.#steps.length === 2 * REMEMBERED_STEPS) this.#steps = this.#steps.slice(REMEMBERED_STEPS);
    this.#steps.push({ start: this.#t, length, quartics });
    this.#t += length;
    this.#y.set(this.#next);
    first.set(last);
  }
}

/** Row numbers in the order that `solveOde` wants its times. */
export function outwardOrder(times: ArrayLike<number>): number[] {
  const distance = (row: number): number => Math.abs(times[row]) || 0;
  return Array.from(times, (_, row) => row).sort((a, b) => distance(a) - distance(b));
}
