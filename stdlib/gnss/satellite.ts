import { InputError } from "../errors.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";
import { type Instant, instantAt } from "../time/mod.ts";
import { assuredAccuracy, rangeErrorBound } from "./accuracy.ts";
import { type Ephemeris, groupDelay } from "./ephemeris.ts";
import { secondsSince, toGpsSeconds } from "./gps-time.ts";
import { SatelliteState, stateFromSet } from "./orbit.ts";
import { PreciseIndex, type PreciseOrbits } from "./precise.ts";
import { type Refusal, SetIndex } from "./selection.ts";
import { checkSatellite } from "./signals.ts";

/** Broadcast sets or precise orbits, asked in one way. */
export interface Orbits {
  readonly satellites: string[];
  /** Fills `out`, and gives the set that was used, if any; or gives in a word or two why it cannot. */
  locate(sat: string, t: Instant, out: SatelliteState): Ephemeris | undefined | string;
  explain(sat: string, t: Instant, refusal: string): string;
}

/** Orbits that choose a broadcast set for each satellite and time. */
export function broadcastOrbits(sets: readonly Ephemeris[]): Orbits {
  const index = new SetIndex(sets);
  return {
    satellites: index.satellites,
    locate(sat, t, out) {
      const set = index.choose(sat, toGpsSeconds(t));
      if (typeof set !== "string") stateFromSet(set, secondsSince(set.toe, t), out);
      return set;
    },
    explain: (sat, t, refusal) => index.explain(sat, toGpsSeconds(t), refusal as Refusal),
  };
}

/** Orbits that interpolate tabulated positions, as of an SP3 file. */
export function preciseOrbits(orbits: PreciseOrbits): Orbits {
  const index = new PreciseIndex(orbits);
  return {
    satellites: index.satellites,
    locate: (sat, t, out) => index.interpolate(sat, t, out) || undefined,
    explain: (sat, t, refusal) => index.explain(sat, toGpsSeconds(t), refusal),
  };
}

export interface SatelliteStates {
  /** Earth-fixed, three to a row. */
  pos: Float64Array;
  vel: Float64Array;
  /** With relativity, without group delay. */
  clock: Float64Array;
  drift: Float64Array;
  /** What a user of the system's main civil signal takes from `clock`. */
  group_delay: Float64Array;
  /** The integrity-assured range accuracy, and the error that it rules out. GPS and QZSS only. */
  iaura: Float64Array;
  error_bound: Float64Array;
  /** Of the set that was used. */
  toe: Float64Array;
  /** "ok", or why the row is missing. */
  status: string[];
}

const MAIN_SIGNALS: Readonly<Record<string, string>> = { d1: "2I", d2: "2I", bcnav3: "7D", cnav2: "1L" };

/**
 * The state of `sats[i]` at the instant in row i of `times`. Rows that cannot be had are missing, with one notice;
 * if none can, that is an error. `elevations` matter only to the accuracy, which is worst at the default, 0.
 */
export function satelliteStates(
  orbits: Orbits,
  sats: readonly string[],
  times: Float64Array,
  elevations?: Float64Array,
  monitor: Monitor = UNMONITORED,
): SatelliteStates {
  const column = (width = 1): Float64Array => new Float64Array(sats.length * width).fill(NaN);
  const [clock, drift, group_delay, iaura, error_bound, toe] = Array.from({ length: 6 }, () => column());
  const out: SatelliteStates = {
    pos: column(3),
    vel: column(3),
    clock,
    drift,
    group_delay,
    iaura,
    error_bound,
    toe,
    status: [],
  };
  const state = new SatelliteState(), known = new Set(orbits.satellites);
  let refused = 0, found = 0, reason = "";
  sats.forEach((sat, row) => {
    if (row % 8192 === 0) monitor.progress(row, sats.length);
    const t = instantAt(times, row);
    if (Number.isNaN(t[0]) || !sat) return out.status.push("missing");
    if (!known.has(sat)) checkSatellite(sat);
    const set = orbits.locate(sat, t, state);
    out.status.push(typeof set === "string" ? set : "ok");
    if (typeof set === "string") return refused++ === 0 && (reason = orbits.explain(sat, t, set));
    found++;
    out.pos[3 * row] = state.x, out.pos[3 * row + 1] = state.y, out.pos[3 * row + 2] = state.z;
    out.vel[3 * row] = state.vx, out.vel[3 * row + 1] = state.vy, out.vel[3 * row + 2] = state.vz;
    clock[row] = state.clock;
    drift[row] = state.drift;
    if (!set) return;
    group_delay[row] = groupDelay(set, MAIN_SIGNALS[set.message] ?? "1C");
    iaura[row] = assuredAccuracy(set, toGpsSeconds(t), elevations?.[row]);
    error_bound[row] = rangeErrorBound(set, toGpsSeconds(t), elevations?.[row]);
    toe[row] = set.toe;
  });
  if (refused > 0 && found === 0) throw new InputError(reason);
  if (refused > 0) monitor.notice(`${refused} of ${sats.length} rows are missing (see .status); the first: ${reason}`);
  return out;
}
