import { type Monitor, UNMONITORED } from "../monitor.ts";
import { AlmanacCollector } from "./almanac.ts";
import { type Broadcast, emptyBroadcast, type Ut1Convention } from "./broadcast.ts";
import { SetCollector } from "./data-sets.ts";
import { CorrectionCollector } from "./differential.ts";
import { type GpsSeconds, WEEK } from "./gps-time.ts";
import { type NavigationMessage, rangeBreaches, stampOf } from "./messages.ts";
import { ParameterCollector } from "./parameters.ts";
import { checkSets } from "./set-rules.ts";
import { placeInTime } from "./weeks.ts";

export interface GatherOptions {
  /** A time near the log's, for one that does not give its week in full. */
  near?: GpsSeconds;
  /** What the UT1 field holds. By default its size decides. */
  convention?: Ut1Convention;
}

/** All that a log of messages says, and each rule that it breaks. The messages must be in the order heard. */
export function gatherMessages(
  messages: readonly NavigationMessage[],
  { near, convention }: GatherOptions = {},
  monitor: Monitor = UNMONITORED,
): Broadcast {
  const sky = emptyBroadcast(), times = placeInTime(messages.map(stampOf), near);
  const sets = new SetCollector(sky), almanacs = new AlmanacCollector(sky);
  const parameters = new ParameterCollector(sky, convention), corrections = new CorrectionCollector(sky);
  messages.forEach((heard, i) => {
    if (i % 4096 === 0) monitor.progress(i, messages.length);
    const message = { ...heard, t: times[i] }, { sat, kind, t, fields, packets } = message;
    const contents = [fields, ...packets].filter((content) => !isFiller(content));
    const breaches = contents.flatMap((content) => rangeBreaches(sat, kind, content));
    for (const breach of breaches) sky.findings.push({ sat, t, message: kind === "rtcm" ? "lnav" : kind, ...breach });
    if (heard.tow >= WEEK) return;
    const problem = breaches[0]?.rule ?? "";
    // Types 30 to 37 carry a clock beside their own content, and a fault in one does not spoil the other.
    const ofSet = breaches.find(({ field }) => fields.toc === undefined || kind !== "cnav" || /^to[cp]$/.test(field));
    sets.add(message, ofSet?.rule ?? "");
    almanacs.add(message, problem);
    if (problem) return;
    parameters.add(message);
    corrections.add(message);
  });
  const unpaired = parameters.finish();
  if (unpaired.length > 0) {
    monitor.notice(`Earth orientation from ${unpaired.join(" ")} was left out: it came without its UTC parameters`);
  }
  if (sky.ephemerides.length === 0 && sets.incomplete > 0) {
    monitor.notice("no ephemeris is complete: the log holds only parts, or parts of different sets");
  }
  checkSets(sky);
  return sky;
}

/** The almanac of a dummy satellite is a pattern of bits, not values. */
function isFiller({ sv_id, prn_a }: NavigationMessage["fields"]): boolean {
  return sv_id === 0 || prn_a === 0;
}
