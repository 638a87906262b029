// Puts the parts of clock and ephemeris data sets together, by the rules of IRN-IS-200H-005.
import { civilAccuracy, uraNominal } from "./accuracy.ts";
import type { Broadcast } from "./broadcast.ts";
import { beginsPropagation, blankEphemeris, completed, type Ephemeris, legacyFit } from "./ephemeris.ts";
import { type GpsSeconds, HOUR, modulo, nearest, WEEK, weekOf } from "./gps-time.ts";
import { type Breach, type Fields, latestBefore, nominalStart, type TimedMessage } from "./messages.ts";

/** The reference values of CNAV's differences. */
export const GPS_SEMI_MAJOR_AXIS = 26_559_710, NODE_RATE = -2.6e-9 * Math.PI;
const QZSS_SEMI_MAJOR_AXIS = 42_164_200;

const words = (text: string): string[] => text.split(" ");
const CLOCK = words("af0 af1 af2"), HARMONICS = words("cuc cus crc crs cic cis");
const DELAYS = words("tgd isc_l1ca isc_l2c isc_l5i isc_l5q");
const FIRST_ORBIT = words("health top ura_ed toe delta_a a_dot delta_n delta_n_dot m0 e omega");
const SECOND_ORBIT = [...words("omega0 i0 delta_omega_dot idot"), ...HARMONICS];
const CIVIL_CLOCK = [...words("ura_ned0 ura_ned1 ura_ned2"), ...CLOCK];

/** The core fields of each part. None may change unless the set's identity does. */
const CORE = {
  subframe1: [...words("iodc l2_code l2p_data_off ura health tgd toc"), ...CLOCK],
  subframe2: words("iode crs delta_n m0 cuc e cus sqrt_a toe fit_extended"),
  subframe3: words("cic omega0 cis i0 crc omega omega_dot idot"),
  type10: FIRST_ORBIT,
  type11: SECOND_ORBIT,
  clock: ["top", ...CIVIL_CLOCK],
  delays: [...DELAYS, "week_op"],
  whole: [...FIRST_ORBIT, ...SECOND_ORBIT, ...CIVIL_CLOCK, ...words("tgd isc_l1cp isc_l1cd week_op")],
};
type Part = keyof typeof CORE;

/** An issue number or a `toe` names one set for this long. */
export const NO_REUSE = 6 * HOUR;

/** The parts heard under one identity: an IODE for LNAV, a `toe` for the others. */
interface Collection {
  parts: Partial<Record<Part, Fields>>;
  first: GpsSeconds;
  last: GpsSeconds;
  problem: string;
  set?: Ephemeris;
  /** The fields already reported, so that a repeated message is reported once. */
  reported: Set<string>;
}

export class SetCollector {
  readonly #collections = new Map<string, Collection>();
  /** By satellite and message: the collection that was last on the air. */
  readonly #onAir = new Map<string, Collection>();
  /** By satellite: the inter-signal corrections of CNAV-2's page 1, which its sets lack. */
  readonly #pageDelays = new Map<string, Fields>();

  constructor(private readonly sky: Broadcast) {}

  /** `problem` is the valid range that the message breaks, or "". */
  add(message: TimedMessage, problem: string): void {
    const { sat, kind, fields } = message, parts = partsOf(message), stream = `${sat} ${kind}`;
    if (kind === "cnav2" && fields.isc_l1ca !== undefined) this.#pageDelays.set(sat, fields);
    const collection = parts.length > 0 ? this.#collect(message, parts, problem) : this.#onAir.get(stream);
    const set = collection?.set;
    if (!set) return;
    if (this.#onAir.get(stream) !== collection) this.#noteCutover(message, collection, this.#onAir.get(stream));
    this.#onAir.set(stream, collection);
    if (parts.length > 0 && kind !== "rtcm" && sat[0] === "G" && message.t > set.valid_to + 30) {
      const rule = "a set must not be sent after its fit interval has ended";
      this.#report(message, collection, { field: "toe", value: modulo(set.toe, WEEK), rule });
    }
    if (message.t <= set.valid_to) this.#refresh(set, fields);
  }

  /** How many sets were heard only in part. A clock alone is not counted: it comes with every type from 30 to 37. */
  get incomplete(): number {
    return [...this.#collections.values()].filter(({ set, parts }) => !set && Object.keys(parts).join() !== "clock")
      .length;
  }

  /** The two flags may change while the set stays. */
  #refresh(set: Ephemeris, fields: Fields): void {
    if (fields.integrity !== undefined) set.integrity = fields.integrity !== 0;
    if (fields.alert !== undefined) set.alert = fields.alert !== 0;
    if (set.message === "cnav2") copyFields(set, this.#pageDelays.get(set.sat) ?? {}, DELAYS.slice(1));
    completed(set);
  }

  #collect(message: TimedMessage, parts: Part[], problem: string): Collection {
    const { sat, kind, t, fields } = message, legacy = kind === "lnav" || kind === "rtcm";
    const key = `${sat} ${kind} ${legacy ? fields.iode ?? fields.iodc % 256 : fields.toe ?? fields.toc}`;
    let collection = this.#collections.get(key);
    if (!collection || Math.abs(t - collection.last) > NO_REUSE || (legacy && isAnotherSet(collection, message))) {
      collection = { parts: {}, first: t, last: t, problem: "", reported: new Set() };
      this.#collections.set(key, collection);
    }
    collection.last = t;
    collection.problem ||= problem;
    let grew = false;
    for (const part of parts) {
      const known = collection.parts[part];
      if (known) this.#compare(message, collection, part, known);
      else collection.parts[part] = fields, grew = true;
    }
    if (grew) this.#assemble(message, collection);
    if (collection.set) collection.set.problem = collection.problem;
    return collection;
  }

  #compare(message: TimedMessage, collection: Collection, part: Part, known: Fields): void {
    for (const field of CORE[part]) {
      const value = message.fields[field];
      if (Object.is(value, known[field])) continue;
      const identity = message.kind === "lnav" || message.kind === "rtcm" ? "IODC and IODE" : "toe";
      const rule = `${field} must not change without a new ${identity}`;
      collection.problem ||= rule;
      this.#report(message, collection, { field, value, rule });
    }
  }

  #assemble(message: TimedMessage, collection: Collection): void {
    const { subframe1, subframe2, subframe3, type10, type11, clock, delays, whole } = collection.parts;
    let built: Ephemeris | undefined, breach: Breach | undefined;
    if (subframe1 && subframe2 && subframe3) {
      built = legacySet(message, { ...subframe1, ...subframe2, ...subframe3 });
      if (subframe1.toc !== subframe2.toe) breach = { field: "toc", value: subframe1.toc, rule: "toc must equal toe" };
    } else if (type10 && type11 && clock) {
      built = civilSet(message, { ...clock, ...delays, ...type11, ...type10 });
      if (clock.top !== type10.top) breach = { field: "top", value: clock.top, rule: "top must be that of type 10" };
    } else if (whole) built = civilSet(message, whole);
    if (!built) return;
    if (breach) {
      collection.problem ||= breach.rule;
      this.#report(message, collection, breach);
    }
    built.sent = message.kind === "rtcm" && message.fields.undated ? NaN : collection.first;
    completed(built);
    if (collection.set) Object.assign(collection.set, built, { integrity: collection.set.integrity });
    else this.sky.ephemerides.push(collection.set = built);
  }

  /** Only a change that was seen to happen can be judged: the old set must have been heard just before the new. */
  #noteCutover(message: TimedMessage, next: Collection, previous?: Collection): void {
    const set = next.set!, old = previous?.set;
    if (!old || set.sat[0] !== "G" || message.kind === "rtcm" || beginsPropagation(set)) return;
    if (next.first <= previous.first) return;
    const grid = cutoverGrid(old.fit, set.fit), frame = 60;
    if (Math.floor((next.first + frame) / grid) * grid >= Math.min(previous.last, next.first) - frame) return;
    const rule = `a set must change on a multiple of ${
      grid / HOUR
    } h, or else offset its toe to mark a new propagation`;
    this.#report(message, next, { field: "toe", value: modulo(set.toe, WEEK), rule });
  }

  #report({ sat, kind, t }: TimedMessage, collection: Collection, breach: Breach): void {
    if (collection.reported.has(breach.rule)) return;
    collection.reported.add(breach.rule);
    this.sky.findings.push({ sat, t, message: kind === "rtcm" ? "lnav" : kind, ...breach });
  }
}

/** Sets change on the hour; in extended operation, those sent for 4 h, for 6 or 12 h, and for longer less often. */
function cutoverGrid(oldFit: number, newFit: number): number {
  if (newFit >= 26 * HOUR) return 24 * HOUR;
  if (newFit === 8 * HOUR && oldFit === 6 * HOUR) return 12 * HOUR;
  return newFit === 6 * HOUR ? 4 * HOUR : HOUR;
}

function partsOf({ kind, fields }: TimedMessage): Part[] {
  if (kind === "rtcm") return ["subframe1", "subframe2", "subframe3"];
  if (kind === "lnav") {
    return fields.subframe >= 1 && fields.subframe <= 3 ? [`subframe${fields.subframe}` as Part] : [];
  }
  if (kind === "cnav2") return fields.toe === undefined ? [] : ["whole"];
  if (fields.type === 10 || fields.type === 11) return [`type${fields.type}` as Part];
  if (fields.toc === undefined) return [];
  return fields.type === 30 ? ["clock", "delays"] : ["clock"];
}

/** A known IODE with a new epoch is another set, which reuses the number; its parts must not mix with the old. */
function isAnotherSet({ parts, set }: Collection, { fields }: TimedMessage): boolean {
  if (!set) return false;
  const otherToc = fields.toc !== undefined && fields.toc !== parts.subframe1!.toc;
  return otherToc || (fields.toe !== undefined && fields.toe !== parts.subframe2!.toe);
}

export function copyFields(set: Ephemeris, fields: Fields, names: readonly string[]): void {
  const target = set as unknown as Record<string, number>;
  for (const name of names) if (name in target && fields[name] !== undefined) target[name] = fields[name];
}

function legacySet({ sat, kind, t }: TimedMessage, fields: Fields): Ephemeris {
  const set = blankEphemeris(sat, "lnav");
  copyFields(set, fields, [...CORE.subframe1, ...CORE.subframe2, ...CORE.subframe3]);
  set.toe = nearest(fields.toe, WEEK, t);
  // A stream of corrections also repeats the sets of satellites that went out of view, even days ago.
  if (kind === "rtcm" && Math.abs(set.toe - t) > NO_REUSE) {
    const week = nearest(fields.week, 1024, weekOf(t)) + (nominalStart(fields.toe, "lnav") < 0 ? 1 : 0);
    set.toe = week * WEEK + fields.toe;
  }
  set.toc = nearest(fields.toc, WEEK, set.toe);
  set.accuracy = uraNominal(fields.ura);
  set.fit = sat[0] === "J" ? (fields.fit_extended ? 4 : 2) * HOUR : legacyFit(fields.fit_extended, fields.iodc);
  return set;
}

function civilSet({ sat, kind, t }: TimedMessage, fields: Fields): Ephemeris {
  const set = blankEphemeris(sat, kind), week = weekOf(t);
  copyFields(set, fields, [...CORE.whole, ...fields.week_op === undefined ? [] : DELAYS]);
  set.toe = set.toc = nearest(fields.toe, WEEK, t);
  set.top = fields.week_op === undefined
    ? (sat[0] === "G" ? latestBefore(fields.top, t) : nearest(fields.top, WEEK, t))
    : (week - modulo(week - fields.week_op, 256)) * WEEK + fields.top;
  set.sqrt_a = Math.sqrt((sat[0] === "J" ? QZSS_SEMI_MAJOR_AXIS : GPS_SEMI_MAJOR_AXIS) + fields.delta_a);
  set.omega_dot = NODE_RATE + fields.delta_omega_dot;
  set.accuracy = civilAccuracy(set);
  set.fit = (sat[0] === "J" ? 2 : 3) * HOUR;
  return set;
}
