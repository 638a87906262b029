import { Solver } from "../estimation/solver.ts";
import type { Mat3 } from "../math/matrix3.ts";
import { chiSquaredTail, fQuantile } from "../math/distributions.ts";
import { norm, subtract, type Vec3, vectorAt } from "../math/vector.ts";
import { type Arrivals, Network, type Setting } from "./arrivals.ts";
import { closedFormSolutions, gridSearch, linearSolution } from "./first-guess.ts";

/** The ways in which a `Locator` can solve. */
export const LOCATE_METHODS = ["least_squares", "linear", "grid"] as const;

export interface LocateOptions extends Setting {
  readonly method?: typeof LOCATE_METHODS[number];
  /** Leave out stations, the worst first, while χ² is one that chance would give less than once in a thousand. */
  readonly reject?: boolean;
  /** The last step of the grid method. By default a power of ten, near a ten-thousandth of the network's radius. */
  readonly resolution?: number;
}

export interface Source {
  readonly position: Vec3;
  readonly time: number;
}

export interface Location extends Source {
  /** Of the position. */
  readonly cov: Mat3;
  readonly timeSigma: number;
  /** NaN without sigmas. */
  readonly chi2: number;
  readonly dof: number;
  /** The rows that were used. */
  readonly rows: readonly number[];
  /** A second solution that the times cannot rule out. */
  readonly other?: Source;
}

/** Why an event has no location. */
export type Unlocated = string;

interface Candidate {
  readonly x: Float64Array;
  readonly chi2: number;
}

function byFit(a?: Candidate, b?: Candidate): Candidate[] {
  if (a && b) return a.chi2 <= b.chi2 ? [a, b] : [b, a];
  return a ? [a] : b ? [b] : [];
}

const FALSE_ALARM = 1e-3;
/** Noise makes the wrong one of two solutions better by this much χ² at most three times in 100,000. */
const DECISIVE = 16;
/** In network radii. From farther, a wave is so nearly plane that the fit is running away. */
const FARTHEST = 1e4;

const SINGULAR = "the stations' geometry does not fix the source";

/** Locates sources from their times of arrival. It keeps its working space from event to event. */
export class Locator {
  readonly #solvers = new Map<number, Solver>();
  readonly #thresholds = new Map<number, number>();

  constructor(readonly arrivals: Arrivals) {}

  /**
   * The source of the arrivals in `rows`; those with a missing value are left out. Of two solutions that the times
   * cannot tell apart, one above the stations comes before one below, then the better fit, then the earlier.
   */
  locate(rows: readonly number[], options: LocateOptions): Location | Unlocated {
    const { stations, times, sigmas } = this.arrivals;
    const complete = rows.filter((row) =>
      Number.isFinite(
        times[row] + stations[3 * row] + stations[3 * row + 1] + stations[3 * row + 2] + (sigmas?.[row] ?? 0),
      )
    );
    if (Number.isNaN(options.height)) return "its height is missing";
    const found = this.#solve(complete, options);
    return options.reject && sigmas ? this.#withoutOutliers(found, complete, options) : found;
  }

  /** Measured minus modelled, in seconds. */
  residual(row: number, { position, time }: Source, speed: number): number {
    return this.arrivals.times[row] - time - norm(subtract(vectorAt(this.arrivals.stations, row), position)) / speed;
  }

  /** The covariance that a source at `position` would be found with, if it would be found. */
  expectedCovariance(rows: readonly number[], position: Vec3, setting: Setting): Mat3 | undefined {
    const network = new Network(this.arrivals, rows, setting), x = network.unknownsOf(position);
    const solver = this.#solverFor(network);
    solver.evaluate(network.residuals, x);
    const cov = solver.covariance();
    return cov && network.positionCovariance(x, cov);
  }

  #withoutOutliers(found: Location | Unlocated, rows: readonly number[], options: LocateOptions): Location | Unlocated {
    const fits = (each: Location | Unlocated): boolean =>
      typeof each !== "string" && !(chiSquaredTail(each.chi2, each.dof) < FALSE_ALARM);
    for (let best = found; !fits(best); rows = best.rows) {
      // With no arrival to spare any subset fits, so one must be left.
      const trials = rows.map((_, left) => this.#solve(rows.toSpliced(left, 1), options))
        .filter((each): each is Location => typeof each !== "string" && each.dof > 0);
      if (trials.length === 0) break;
      best = trials.reduce((a, b) => b.chi2 < a.chi2 ? b : a);
      if (fits(best)) return best;
    }
    return found;
  }

  #solve(rows: readonly number[], options: LocateOptions): Location | Unlocated {
    const needed = (options.height === undefined ? 4 : 3) + (options.method === "linear" ? 1 : 0);
    if (rows.length < needed) return `too few stations: ${rows.length} of the ${needed} needed`;
    const network = new Network(this.arrivals, rows, options), solver = this.#solverFor(network);
    if (network.isCollinear()) return "the stations lie on one line";
    const starts = options.method === "linear" ? [linearSolution(network)] : closedFormSolutions(network);
    if (!starts[0]) return options.method === "linear" ? `${SINGULAR} by the linear method` : SINGULAR;

    const refined = (x: Float64Array): Candidate | undefined =>
      refine(network, solver, x, options) && norm([x[0], x[1], network.zAt(x)]) < FARTHEST * network.radius
        ? { x, chi2: solver.chi2 }
        : undefined;
    let candidates = byFit(refined(starts[0]), starts[1] && refined(starts[1]));
    if (network.size === 4 && options.method !== "linear" && candidates[0] && candidates.every(({ x }) => x[2] < 0)) {
      const mirrored = refined(candidates[0].x.with(2, -candidates[0].x[2]));
      if (mirrored && mirrored.x[2] > 0) candidates = byFit(candidates[0], mirrored);
    }
    if (candidates.length === 0) return "the fit does not converge";
    const [best, other] = candidates.length === 2 ? this.#rank(network, candidates, options) : candidates;
    return this.#describe(network, solver, best, other);
  }

  #rank(network: Network, [better, worse]: Candidate[], options: LocateOptions): Candidate[] {
    const apart = norm(subtract(network.position(better.x), network.position(worse.x)));
    const same = options.method === "grid" ? 100 * resolutionOf(network, options) : 1e-4 * network.radius;
    const rounding = (1e-9 * network.radius * network.weights[0]) ** 2, excess = worse.chi2 - better.chi2;
    if (apart < same || excess > rounding + this.#decisive(better.chi2, network.count - network.size)) return [better];

    const isAbove = ({ x }: Candidate): boolean => x[2] > 0;
    if (network.size === 4 && isAbove(better) !== isAbove(worse)) {
      return isAbove(better) ? [better, worse] : [worse, better];
    }
    const tied = excess <= rounding || network.count === network.size;
    return tied && network.time(worse.x) < network.time(better.x) ? [worse, better] : [better, worse];
  }

  /** The excess of χ² that rules a solution out. Without sigmas, the better fit's scatter stands in for them. */
  #decisive(chi2: number, dof: number): number {
    if (this.arrivals.sigmas) return DECISIVE * Math.max(1, chi2 / Math.max(1, dof));
    if (dof === 0) return 4 * chi2;
    if (!this.#thresholds.has(dof)) this.#thresholds.set(dof, fQuantile(1 - FALSE_ALARM, 1, dof));
    return this.#thresholds.get(dof)! * chi2 / dof;
  }

  #describe(network: Network, solver: Solver, { x, chi2 }: Candidate, other?: Candidate): Location | Unlocated {
    solver.evaluate(network.residuals, x);
    const { size, count, rows, setting } = network, dof = count - size, cov = solver.covariance();
    if (!cov) return SINGULAR;
    const weighted = this.arrivals.sigmas !== undefined, variance = weighted ? 1 : dof > 0 ? chi2 / dof : NaN;
    const missed = weighted ? chi2 > DECISIVE : Math.sqrt(chi2) > 1e-3 * network.radius;
    if (dof === 0 && missed) return "no source gives these times";
    for (let at = 0; at < cov.length; at++) cov[at] *= variance;
    return {
      position: network.position(x),
      time: network.time(x),
      cov: network.positionCovariance(x, cov),
      timeSigma: Math.sqrt(cov[size * size - 1]) / setting.speed,
      chi2: weighted ? chi2 : NaN,
      dof,
      rows,
      other: other && { position: network.position(other.x), time: network.time(other.x) },
    };
  }

  #solverFor({ count, size }: Network): Solver {
    const key = 8 * count + size;
    if (!this.#solvers.has(key)) this.#solvers.set(key, new Solver(count, size, { sameUnit: true, settled: 1e-12 }));
    return this.#solvers.get(key)!;
  }
}

function resolutionOf({ radius }: Network, { resolution }: LocateOptions): number {
  return resolution ?? 10 ** Math.round(Math.log10(radius) - 4);
}

/** Moves `x` to the method's answer, and leaves its χ² in the solver. */
function refine(network: Network, solver: Solver, x: Float64Array, options: LocateOptions): boolean {
  if ((options.method ?? "least_squares") === "least_squares") return solver.minimize(network.residuals, x);
  if (options.method === "grid" && !gridSearch(network, x, resolutionOf(network, options))) return false;
  solver.evaluate(network.residuals, x);
  return true;
}

/**
 * Points along the curve on which a source is `excess` metres farther from station `a` than from `b`, in their plane.
 * They cover the part of it that can cross the square `window`, however small that is.
 */
export function hyperbola(a: Plane, b: Plane, excess: number, window: { centre: Plane; reach: number }): Plane[] {
  const focus = Math.hypot(b[0] - a[0], b[1] - a[1]) / 2, major = excess / 2, count = 201;
  const minor = Math.sqrt(focus * focus - major * major), middle = [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
  const cosine = (b[0] - a[0]) / (2 * focus), sine = (b[1] - a[1]) / (2 * focus);
  // The parameter u numbers the ellipses that share the foci: a point on one is 2·focus·cosh u from the two together.
  const [x, y] = window.centre, side = Math.sign(cosine * (y - middle[1]) - sine * (x - middle[0])) || 1;
  const sum = (Math.hypot(x - a[0], y - a[1]) + Math.hypot(x - b[0], y - b[1])) / 2, margin = 3 * window.reach;
  const last = Math.acosh((sum + margin) / focus),
    first = sum - margin > focus ? Math.acosh((sum - margin) / focus) : -last;
  return Array.from({ length: count }, (_, i) => {
    const u = side * (first + (last - first) * i / (count - 1)),
      along = major * Math.cosh(u),
      across = minor * Math.sinh(u);
    return [middle[0] + cosine * along - sine * across, middle[1] + sine * along + cosine * across];
  });
}

export type Plane = readonly [x: number, y: number];
