import { beginsPropagation, type Ephemeris, isAlmanac } from "./ephemeris.ts";
import { formatGps, type GpsSeconds, HOUR } from "./gps-time.ts";

/** Why a satellite has no orbit at some time. */
export type Refusal = "no ephemeris" | "stale" | "unhealthy" | "invalid";

/** A signal leaves the satellite up to 0.15 s before the receiver's epoch, which may be the very start of a fit. */
const EDGE = 1;

/** Lower is better: the message that goes with the oldest civil signal comes first, and almanacs last. */
const MESSAGE_RANKS: Readonly<Record<string, number>> = {
  cnav: 1,
  fnav: 1,
  bcnav1: 1,
  cnav2: 2,
  bcnav2: 2,
  bcnav3: 3,
  almanac: 4,
  midi: 5,
  reduced: 6,
};

interface Entry {
  set: Ephemeris;
  rank: number;
  /** When an upload replaced the set; Infinity if none did. */
  replaced: GpsSeconds;
}

/** Items by their satellite, in their order. */
export function bySatellite<T extends { sat: string }>(items: readonly T[]): Map<string, T[]> {
  return Map.groupBy(items, (item) => item.sat);
}

/** Finds the set to use for a satellite at a time. */
export class SetIndex {
  /** By satellite, in order of `toe`. */
  readonly #entries = new Map<string, { entries: Entry[]; reach: number }>();

  constructor(sets: readonly Ephemeris[]) {
    for (const [sat, own] of bySatellite(sets.filter((set) => Number.isFinite(set.toe)))) {
      const uploads = own.filter(beginsPropagation);
      const entries = own.toSorted((a, b) => a.toe - b.toe)
        .map((set) => ({ set, rank: MESSAGE_RANKS[set.message] ?? 0, replaced: replacedAt(set, uploads) }));
      const reach = own.reduce((most, set) => Math.max(most, set.toe - set.valid_from, set.valid_to - set.toe), 0);
      this.#entries.set(sat, { entries, reach: reach + EDGE });
    }
  }

  get satellites(): string[] {
    return [...this.#entries.keys()].sort();
  }

  /**
   * Of the sets whose fit holds `t` and that no upload had replaced by then, the one with the nearest `toe`, and of
   * two equally near the newer. An unhealthy set is not passed over for an older healthy one.
   */
  choose(sat: string, t: GpsSeconds): Ephemeris | Refusal {
    const own = this.#entries.get(sat);
    if (!own) return "no ephemeris";
    const { entries, reach } = own;
    let best: Ephemeris | undefined, bestCost = Infinity, refusal: Refusal = "stale";
    for (let i = firstFrom(entries, t - reach); i < entries.length && entries[i].set.toe <= t + reach; i++) {
      const { set, rank, replaced } = entries[i];
      if (!(t >= set.valid_from - EDGE && t <= set.valid_to + EDGE)) continue;
      if (set.problem !== "") refusal = "invalid";
      if (set.problem !== "" || t >= replaced) continue;
      const cost = rank * 1e7 + distance(set, t);
      if (cost < bestCost || (cost === bestCost && !(set.sent < best!.sent))) best = set, bestCost = cost;
    }
    return !best ? refusal : best.healthy ? best : "unhealthy";
  }

  /** A refusal in full, for an error message. */
  explain(sat: string, t: GpsSeconds, refusal: Refusal): string {
    const sets = this.#entries.get(sat)?.entries.map((entry) => entry.set) ?? [];
    if (sets.length === 0) return `there is no ephemeris of ${sat}`;
    if (refusal === "unhealthy") return `${sat} is flagged unhealthy at ${formatGps(t)}`;
    const culprits = refusal === "invalid" ? sets.filter((set) => set.problem !== "") : sets;
    const set = culprits.reduce((a, b) => Math.abs(b.toe - t) < Math.abs(a.toe - t) ? b : a);
    if (refusal === "invalid") return `the ephemeris of ${sat} for ${formatGps(t)} cannot be used: ${set.problem}`;
    const end = Math.min(set.valid_to, replacedAt(set, sets.filter(beginsPropagation)));
    return `no ephemeris of ${sat} is valid at ${formatGps(t)}: ` +
      `the nearest holds from ${formatGps(set.valid_from)} to ${formatGps(end)}`;
  }
}

/** A set ends early when the first set of a new propagation goes on the air after it. */
function replacedAt(set: Ephemeris, uploads: readonly Ephemeris[]): GpsSeconds {
  if (isAlmanac(set)) return Infinity;
  let time = Infinity;
  for (const upload of uploads) {
    const follows = upload.message === set.message && upload.sent > set.sent && upload.problem === "";
    // The second set of a propagation is off the grid as well, and replaces nothing.
    const continues = upload.toe > set.toe && (upload.toe - set.toe) % HOUR === 0;
    if (follows && !continues) time = Math.min(time, Math.max(upload.sent, upload.valid_from));
  }
  return time;
}

/** Galileo fits forward from `toe`, so a set still to come is a last resort. */
function distance(set: Ephemeris, t: GpsSeconds): number {
  return Math.abs(t - set.toe) + (set.sat[0] === "E" && t < set.toe ? 4 * HOUR : 0);
}

function firstFrom(entries: readonly Entry[], toe: GpsSeconds): number {
  let low = 0, high = entries.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (entries[middle].set.toe < toe) low = middle + 1;
    else high = middle;
  }
  return low;
}
