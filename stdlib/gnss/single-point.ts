import { SPEED_OF_LIGHT } from "../earth/ellipsoid.ts";
import { InputError } from "../errors.ts";
import { DEGREE } from "../math/angle.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";
import { addSeconds, formatInstant, type Instant, instantAt } from "../time/mod.ts";
import { type Broadcast, ionosphereAt } from "./broadcast.ts";
import { isAlmanac } from "./ephemeris.ts";
import { dilutionOfPrecision } from "./geometry.ts";
import { toGpsSeconds } from "./gps-time.ts";
import { epochsOf, type Observations } from "./observations.ts";
import {
  type Estimate,
  leadingCovariance,
  misfitRatio,
  type Model,
  solvePosition,
  solveVelocity,
  STATES,
} from "./position-solver.ts";
import { POSITIONING_SYSTEMS, type Range, RangeMaker } from "./ranging.ts";
import { SetIndex } from "./selection.ts";
import { checkSystem, SYSTEM_NAMES } from "./signals.ts";

export const IONOSPHERE_MODELS = ["klobuchar", "free", "none"] as const;

export interface SinglePointOptions {
  /** Letters of the systems to use. By default, all that have ephemerides. */
  systems?: readonly string[];
  /** The least elevation, in radians. 10° by default. */
  mask?: number;
  /** "klobuchar" by default; "free" combines two frequencies. */
  ionosphere?: typeof IONOSPHERE_MODELS[number];
  /** True by default. */
  troposphere?: boolean;
}

/** A row for each epoch. One that could not be solved has NaN, and its reason in `status`. */
export interface Solutions {
  /** Instants, with the receiver's clock offset taken out where it is known. */
  t: Float64Array;
  /** Earth-fixed, three to a row, each with a covariance of nine. */
  pos: Float64Array;
  posCovariance: Float64Array;
  vel: Float64Array;
  velCovariance: Float64Array;
  /** Receiver time less that of the first system in use (GPS, Galileo, BeiDou, GLONASS), and its rate. */
  clock: Float64Array;
  drift: Float64Array;
  /** How many satellites were used. */
  used: Float64Array;
  gdop: Float64Array;
  pdop: Float64Array;
  hdop: Float64Array;
  vdop: Float64Array;
  /** The satellites found faulty, apart by spaces. */
  excluded: string[];
  /** "ok", or why there is no position. */
  status: string[];
  satellites: SatelliteRows;
}

/** A row for each satellite at each epoch. */
export interface SatelliteRows {
  /** The row of the solution. */
  epoch: number[];
  sat: string[];
  signal: string[];
  az: number[];
  el: number[];
  cn0: number[];
  residual: number[];
  /** "used", or why not. */
  status: string[];
}

const WORST_GDOP = 30;
const MOST_FAULTS = 4;
/** A χ² larger by this much makes an explanation twenty times less likely. */
const CLEARLY_WORSE = 6;

/** Position, velocity and clock at each epoch, from that epoch's pseudoranges and Doppler alone. */
export function singlePoint(
  observations: Observations,
  sky: Pick<Broadcast, "ephemerides" | "iono">,
  options: SinglePointOptions = {},
  monitor: Monitor = UNMONITORED,
): Solutions {
  const { mask = 10 * DEGREE, ionosphere = "klobuchar", troposphere = true } = options;
  if (!(Math.abs(mask) <= Math.PI / 2)) throw new InputError("the elevation mask must lie between −90° and 90°");
  const sets = new SetIndex(sky.ephemerides.filter((set) => !isAlmanac(set)));
  const maker = new RangeMaker(observations, sets, systemsToUse(sets, options.systems, monitor), ionosphere === "free");
  if (ionosphere === "klobuchar" && !ionosphereAt(sky.iono, 0)) {
    monitor.notice(
      "the broadcast has no ionosphere coefficients, so a typical delay is assumed, which can cost metres; " +
        'with two frequencies, ionosphere: "free" needs none',
    );
  }
  const { order, starts } = epochsOf(observations.t), epochs = starts.length - 1;
  const solutions = emptySolutions(epochs);
  let previous: Float64Array | undefined;
  for (let epoch = 0; epoch < epochs; epoch++) {
    if (epoch % 256 === 0) monitor.progress(epoch, epochs);
    const t = instantAt(observations.t, order[starts[epoch]]), seconds = toGpsSeconds(t);
    const ranges = maker.rangesAt(t, order.subarray(starts[epoch], starts[epoch + 1]));
    const coefficients = ionosphere === "klobuchar" ? ionosphereAt(sky.iono, seconds) ?? "unknown" : "none";
    const estimate = solveWithExclusion(ranges, { t: seconds, mask, troposphere, ionosphere: coefficients }, previous);
    record(solutions, epoch, t, ranges, estimate);
    if (typeof estimate !== "string") previous = estimate.state;
  }
  report(solutions, monitor);
  return solutions;
}

function systemsToUse(sets: SetIndex, wanted: readonly string[] | undefined, monitor: Monitor): readonly string[] {
  const known = POSITIONING_SYSTEMS.filter((system) => sets.satellites.some((sat) => sat[0] === system));
  if (known.length === 0) throw new InputError("there are no ephemerides to position with");
  if (wanted?.length === 0) throw new InputError("the list of systems is empty");
  for (const system of wanted ?? []) {
    checkSystem(system);
    if (!POSITIONING_SYSTEMS.includes(system)) throw new InputError("SBAS satellites are not used for ranging");
    if (!known.includes(system)) monitor.notice(`there are no ${SYSTEM_NAMES[system]} ephemerides`);
  }
  return wanted ?? known;
}

type Solve = () => Estimate | string;

/**
 * While the residuals fail a χ² test, leaves out the satellites that explain it, as long as the rest can be checked.
 */
function solveWithExclusion(ranges: Range[], model: Model, start?: Float64Array): Estimate | string {
  // The epoch before only saves iterations. Where it misleads, as after a long gap, start from the Earth's centre.
  const solve: Solve = () => {
    const estimate = solvePosition(ranges, model, start);
    return typeof estimate === "string" && start ? solvePosition(ranges, model) : estimate;
  };
  const first = solve();
  if (typeof first === "string" ? first.startsWith("too few") : misfitRatio(first) <= 1) return first;
  for (let round = 0; round < MOST_FAULTS; round++) {
    const culprits = likeliestFaults(ranges, solve);
    if (culprits.length === 0) break;
    for (const culprit of culprits) culprit.status = "faulty";
    const estimate = solve();
    if (typeof estimate !== "string" && estimate.freedom > 0 && misfitRatio(estimate) <= 1) return estimate;
  }
  for (const range of ranges) if (range.status === "faulty") range.status = "used";
  solve();
  return typeof first === "string" ? first : "the ranges disagree, and no faulty satellite can be singled out";
}

/** The satellite whose absence fits best, and any that the geometry cannot tell from it. */
function likeliestFaults(ranges: readonly Range[], solve: Solve): Range[] {
  const suspects = ranges.filter((range) => range.status === "used");
  const misfits = suspects.map((suspect) => {
    suspect.status = "faulty";
    const trial = solve();
    suspect.status = "used";
    return typeof trial !== "string" && trial.freedom > 0 ? trial.misfit : Infinity;
  });
  const best = Math.min(...misfits);
  return suspects.filter((_, i) => misfits[i] < best + CLEARLY_WORSE);
}

function emptySolutions(epochs: number): Solutions {
  const column = (width = 1): Float64Array => new Float64Array(epochs * width).fill(NaN);
  // deno-fmt-ignore
  return {
    t: column(2), pos: column(3), posCovariance: column(9), vel: column(3), velCovariance: column(9),
    clock: column(), drift: column(), used: column().fill(0),
    gdop: column(), pdop: column(), hdop: column(), vdop: column(), excluded: [], status: [],
    satellites: { epoch: [], sat: [], signal: [], az: [], el: [], cn0: [], residual: [], status: [] },
  };
}

function record(out: Solutions, epoch: number, t: Instant, ranges: Range[], estimate: Estimate | string): void {
  out.t.set(t, 2 * epoch);
  const status = typeof estimate === "string" ? withCauses(estimate, ranges) : recordFix(out, epoch, t, estimate);
  out.status.push(status);
  out.excluded.push(ranges.filter((range) => range.status === "faulty").map((range) => range.sat).join(" "));
  const { satellites } = out, solved = status === "ok";
  const clocks = typeof estimate === "string" ? 0 : estimate.used.reduce((seen, range) => seen | 1 << range.system, 0);
  for (const range of ranges) {
    satellites.epoch.push(epoch);
    satellites.sat.push(range.sat);
    satellites.signal.push(range.signal);
    satellites.az.push(solved ? range.azimuth : NaN);
    satellites.el.push(solved ? range.elevation : NaN);
    satellites.cn0.push(range.cn0);
    satellites.residual.push(solved && clocks >> range.system & 1 ? range.residual : NaN);
    satellites.status.push(solved || range.status !== "used" ? range.status : "no solution");
  }
}

function recordFix(out: Solutions, epoch: number, t: Instant, estimate: Estimate): string {
  const { state, used } = estimate, dilution = dilutionOfPrecision(used);
  for (const name of ["gdop", "pdop", "hdop", "vdop"] as const) out[name][epoch] = dilution[name];
  if (!(dilution.gdop <= WORST_GDOP)) return `poor geometry: GDOP is over ${WORST_GDOP}`;
  out.clock[epoch] = state[3 + Math.min(...used.map((range) => range.system))] / SPEED_OF_LIGHT;
  out.t.set(addSeconds(t, -out.clock[epoch]), 2 * epoch);
  out.used[epoch] = used.length;
  out.pos.set(state.subarray(0, 3), 3 * epoch);
  out.posCovariance.set(leadingCovariance(estimate.factor, STATES, estimate), 9 * epoch);
  const motion = solveVelocity(estimate);
  if (motion) {
    out.vel.set(motion.velocity, 3 * epoch);
    out.velCovariance.set(motion.covariance, 9 * epoch);
    out.drift[epoch] = motion.drift / SPEED_OF_LIGHT;
  }
  return "ok";
}

/** Adds why the other satellites could not be used: "(3 below mask, 2 stale)". */
function withCauses(reason: string, ranges: readonly Range[]): string {
  const groups = Map.groupBy(ranges.filter((range) => range.status !== "used"), (range) => range.status);
  const causes = [...groups].map(([status, own]) => `${own.length} ${status}`);
  return causes.length > 0 ? `${reason} (${causes.join(", ")})` : reason;
}

const REFUSALS: Readonly<Record<string, string>> = {
  "unhealthy": "flagged unhealthy",
  "stale": "no ephemeris for the time",
  "no ephemeris": "no ephemeris",
  "invalid": "an ephemeris that breaks a rule",
  "no group delay": "no group delay",
  "faulty": "ranges that did not fit",
};

function report({ t, status, satellites }: Solutions, monitor: Monitor): void {
  const unsolved = status.filter((text) => text !== "ok").length, first = status.findIndex((text) => text !== "ok");
  if (unsolved > 0) {
    monitor.notice(
      `${unsolved} of ${status.length} epochs have no position (see .status); ` +
        `the first is ${formatInstant(instantAt(t, first), "gps")}: ${status[first]}`,
    );
  }
  const refused = new Map(Object.keys(REFUSALS).map((reason) => [reason, new Set<string>()]));
  satellites.status.forEach((reason, row) => refused.get(reason)?.add(satellites.sat[row]));
  const parts = [...refused].filter(([, sats]) => sats.size > 0)
    .map(([reason, sats]) => `${[...sats].sort().join(" ")} (${REFUSALS[reason]})`);
  if (parts.length > 0) monitor.notice(`left out at some or all epochs (see .satellites): ${parts.join("; ")}`);
}
