// The rules that concern whole data sets, whatever they were read from.
import type { Broadcast, Finding } from "./broadcast.ts";
import { NO_REUSE } from "./data-sets.ts";
import { type Ephemeris, isCivil } from "./ephemeris.ts";
import { HOUR, modulo, WEEK } from "./gps-time.ts";
import { type Breach, rangeBreaches } from "./messages.ts";
import { stateFromSet } from "./orbit.ts";
import { bySatellite } from "./selection.ts";

/** Neighbouring sets of one satellite agree to metres. Beyond this, in metres, one of them is not that satellite's. */
const DISAGREEMENT = 1000;
const NEIGHBOURHOOD = 4 * HOUR;

/** Adds a finding for each broken rule that has none yet, and gives a `problem` to each set that must not be used. */
export function checkSets(sky: Broadcast): void {
  const key = ({ sat, t, message, rule }: Finding): string => [sat, t, message, rule].join();
  const known = new Set(sky.findings.map(key));
  const report = (set: Ephemeris, breach: Breach): void => {
    const t = Number.isNaN(set.sent) ? set.toe : set.sent;
    const finding = { sat: set.sat, t, message: set.message, ...breach };
    if (!known.has(key(finding))) sky.findings.push(finding);
  };
  const refuse = (set: Ephemeris, breach: Breach): void => {
    set.problem ||= breach.rule;
    report(set, breach);
  };
  for (const set of sky.ephemerides) if (set.problem === "") ownBreaches(set).forEach((breach) => refuse(set, breach));
  for (const own of bySatellite(sky.ephemerides).values()) {
    for (const sets of Map.groupBy(own.filter((set) => set.problem === ""), (set) => set.message).values()) {
      sets.sort((a, b) => a.toe - b.toe);
      if (sets[0].sat[0] === "G") findReuse(sets, report);
      findStrangers(sets, refuse);
    }
  }
  sky.findings.sort((a, b) => a.t - b.t);
}

function ownBreaches(set: Ephemeris): Breach[] {
  const state = stateFromSet(set, 0), radius = Math.hypot(state.x, state.y, state.z);
  const { sat, e, sqrt_a, omega_dot } = set, breaches = rangeBreaches(sat, "rtcm", { e, sqrt_a, omega_dot });
  // A satellite that says it is unhealthy often sends zeros.
  if (breaches.length === 0 && set.healthy && !(radius > 6e6 && Number.isFinite(radius + state.clock))) {
    breaches.push({ field: "radius", value: radius, rule: "a set must give an orbit and a clock" });
  }
  if (sat[0] !== "G") return breaches;
  const add = (field: string, value: number, rule: string): unknown => breaches.push({ field, value, rule });
  if (set.toc !== set.toe) add("toc", modulo(set.toc, WEEK), "toc must equal toe");
  if (isCivil(set)) {
    const late = set.top > (Number.isNaN(set.sent) ? set.toe : set.sent) || set.toe - set.top > 128 * WEEK;
    if (late) add("top", modulo(set.top, WEEK), "top and its week must precede the broadcast");
    return breaches;
  }
  if (Number.isNaN(set.iodc)) return breaches;
  if (set.iode !== set.iodc % 256) add("iode", set.iode, "iode must equal iodc modulo 256");
  if (Number.isNaN(set.fit)) {
    add("iodc", set.iodc, "with the fit flag on, iodc must be one that defines a fit interval");
  }
  return breaches;
}

/** Reuse is reported, but refuses nothing: each set is whole in itself, and later revisions shorten the week to 6 h. */
function findReuse(sets: readonly Ephemeris[], report: (set: Ephemeris, breach: Breach) => void): void {
  sets.forEach((set, i) => {
    for (let j = i - 1; j >= 0 && set.toe - sets[j].toe < WEEK; j--) {
      const earlier = sets[j], gap = set.toe - earlier.toe;
      if (isCivil(set)) {
        if (gap > 0 || set.top === earlier.top) continue;
        return report(set, { field: "toe", value: modulo(set.toe, WEEK), rule: "toe must not be reused within 6 h" });
      }
      if (gap > 0 && gap <= NO_REUSE && set.iode === earlier.iode) {
        return report(set, { field: "iode", value: set.iode, rule: "iode must not be reused within 6 h" });
      }
      if (gap > 0 && set.iodc === earlier.iodc) {
        const rule = "iodc must not be reused within 7 days (6 h in later revisions)";
        return report(set, { field: "iodc", value: set.iodc, rule });
      }
    }
  });
}

/** Finds a set that is far from the sets before and after it, while those agree: it was logged under the wrong name. */
function findStrangers(sets: readonly Ephemeris[], refuse: (set: Ephemeris, breach: Breach) => void): void {
  if (Number.isNaN(sets[0].sqrt_a)) return;
  for (let i = 1; i + 1 < sets.length; i++) {
    const set = sets[i], [before, after] = [sets[i - 1], sets[i + 1]];
    if (set.toe - before.toe > NEIGHBOURHOOD || after.toe - set.toe > NEIGHBOURHOOD) continue;
    const apart = (a: Ephemeris, b: Ephemeris): number => {
      const first = stateFromSet(a, set.toe - a.toe), second = stateFromSet(b, set.toe - b.toe);
      return Math.hypot(first.x - second.x, first.y - second.y, first.z - second.z);
    };
    const value = apart(set, before);
    if (value > 2 * DISAGREEMENT && apart(before, after) < DISAGREEMENT) {
      refuse(set, { field: "position", value, rule: "a set must agree with those before and after it" });
    }
  }
}
