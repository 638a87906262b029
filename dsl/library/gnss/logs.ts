// Takes the tables that decode blocks give apart, for the standard library.
import { InputError } from "../../../stdlib/errors.ts";
import { type GpsSeconds, modulo, WEEK } from "../../../stdlib/gnss/gps-time.ts";
import { type NavigationMessage, nominalStart, stampOf } from "../../../stdlib/gnss/messages.ts";
import { MSM_TIME_COLUMNS, msmTimesOfWeek } from "../../../stdlib/gnss/receivers.ts";
import { satelliteOfPrn } from "../../../stdlib/gnss/signals.ts";
import { placeInTime } from "../../../stdlib/gnss/weeks.ts";
import { type Monitor, UNMONITORED } from "../../../stdlib/monitor.ts";
import type { Bytes, Numbers, Table, Texts, Value } from "../../runtime/value.ts";
import { lineageOf } from "../decode/children.ts";

/** A child table that has rows. */
export function childOf(log: Table | undefined, name: string): Table | undefined {
  const child = log?.extras?.get(name);
  return child?.kind === "fields" && child.rows > 0 ? child : undefined;
}

export function hasColumns(table: Table, ...names: string[]): boolean {
  return names.every((name) => table.fields.has(name));
}

export function numberColumns<Name extends string>(table: Table, names: readonly Name[]): Record<Name, Float64Array> {
  const column = (name: Name): Float64Array => {
    const value = table.fields.get(name);
    if (value?.kind !== "numbers") {
      throw new InputError(`the table lacks the column \`${name}\` that its block gives it`);
    }
    return value.data;
  };
  return Object.fromEntries(names.map((name) => [name, column(name)])) as Record<Name, Float64Array>;
}

export function textColumn(table: Table, name: string): string[] {
  return (table.fields.get(name) as Texts).data.map((text) => text ?? "");
}

/** A time that a u-blox receiver logged with its full week. */
export function receiverTime(log: Table): GpsSeconds | undefined {
  for (const messages of [childOf(log, "rxm_rawx"), childOf(log, "nav_timegps")]) {
    if (!messages) continue;
    const { week, tow } = numberColumns(messages, ["week", "tow"]), row = week.findLastIndex((number) => number > 0);
    if (row >= 0) return week[row] * WEEK + tow[row];
  }
}

type Cells = Record<string, number>;
type Draft = { fields: Cells; packets: Cells[] };

/** The child tables whose rows stand apart from their message, because there are several or their names clash. */
const PACKETS = ["sats", "deviations", "clocks", "orbits", "health", "midi_almanac"];
/**
 * The fields that a message can say are not available. Any other that is missing belongs to another type of message.
 */
const MAY_BE_UNAVAILABLE = /^(tgd|isc_.*|erd)$/;

function copyCells(columns: Iterable<[string, unknown]>, target: (row: number) => Cells): void {
  for (const [name, cells] of columns) {
    if (!(cells instanceof Float64Array)) continue;
    const keepsMissing = MAY_BE_UNAVAILABLE.test(name);
    cells.forEach((cell, row) => (keepsMissing || !Number.isNaN(cell)) && (target(row)[name] = cell));
  }
}

/** The cells of those columns that have one to a row. */
function dataOf({ fields, rows }: Table, names: readonly string[] = [...fields.keys()]): [string, unknown][] {
  return names.map((name) => {
    const { data } = fields.get(name) as Numbers;
    return [name, data?.length === rows && data];
  });
}

/** Adds the rows of a table's children to the drafts of their messages. */
function addChildren(table: Table, drafts: readonly Draft[], except?: string): void {
  for (const [name, child] of table.extras ?? []) {
    const lineage = lineageOf(child);
    if (!lineage || name === except) continue;
    const owners = Array.from(lineage.parents, (parent) => drafts[parent]);
    const targets = owners.map(({ fields, packets }) =>
      PACKETS.includes(name) ? packets[packets.push({}) - 1] : fields
    );
    copyCells(dataOf(child as Table, lineage.sent), (row) => targets[row]);
    addChildren(child as Table, owners);
  }
}

/** The standard library takes the health bits as one number, as RINEX has them. */
function joinHealth(cells: Cells): void {
  if (cells.l1_bad !== undefined) cells.health = 4 * cells.l1_bad + 2 * cells.l2_bad + cells.l5_bad;
  if (cells.l1c_bad !== undefined) cells.health = cells.l1c_bad;
}

function draftsOf(table: Table, except?: string): Draft[] {
  const drafts = Array.from({ length: table.rows }, (): Draft => ({ fields: {}, packets: [] }));
  copyCells(dataOf(table), (row) => drafts[row].fields);
  addChildren(table, drafts, except);
  for (const { fields, packets } of drafts) [fields, ...packets].forEach(joinHealth);
  return drafts;
}

/** Which message a table of one of the GPS blocks holds. */
export function messageKind(table: Table): "lnav" | "cnav" | "cnav2" | undefined {
  if (hasColumns(table, "subframe", "tow")) return "lnav";
  if (hasColumns(table, "prn", "type", "tow")) return "cnav";
  return hasColumns(table, "prn", "page") || hasColumns(table, "itow", "toe") ? "cnav2" : undefined;
}

/** The messages of such a table. `given` names their satellites, where the table and the messages do not. */
export function messagesOf(table: Table, given?: Value): NavigationMessage[] {
  const kind = messageKind(table)!, names = table.fields.get("sat") ?? table.fields.get("prn") ?? given;
  if (!table.extras && !hasColumns(table, "itow")) {
    throw new InputError("these messages have lost their child tables", {
      hint: "give whole rows of the log, without `select`",
    });
  }
  if (!names) {
    throw new InputError(`${kind === "lnav" ? "LNAV" : "subframe 2"} does not say which satellite sent it`, {
      hint: 'add sat: "G07", or a series with a name or a PRN for each message',
    });
  }
  if (names.type.series && names.rows !== table.rows) {
    throw new InputError(`there are ${names.rows} satellites for ${table.rows} messages`);
  }
  const satellite = (row: number): string => {
    const name = (names as Texts | Numbers).data[names.type.series ? row : 0];
    return typeof name === "number" ? satelliteOfPrn(name) : name ?? "";
  };
  const frames = childOf(table, "subframe2"), drafts = draftsOf(table, kind === "cnav2" ? "subframe2" : undefined);
  if (kind !== "cnav2" || !frames) {
    return drafts.map((draft, row) => ({
      sat: satellite(row),
      kind,
      tow: draft.fields.tow ?? draft.fields.itow ?? NaN,
      ...draft,
    }));
  }
  return draftsOf(frames).flatMap(({ fields: { toi, prn: _, page: __, ...fields } }, row) => {
    // The count names the next frame, so it is 0 in the last frame of an interval.
    const heard = { sat: satellite(row), kind, tow: modulo(fields.itow + 18 * (toi || 400), WEEK) }, page = drafts[row];
    return [{ ...heard, fields, packets: [] }, { ...heard, ...page, fields: { ...page.fields, top: fields.top } }];
  });
}

/** The time of week of each MSM message of a log, with its row in the log. */
function msmStamps(log: Table, monitor: Monitor): { tow: number; row: number }[] {
  const msm = childOf(log, "msm");
  if (!msm) return [];
  const rows = lineageOf(msm)!.parents;
  return msmTimesOfWeek(numberColumns(msm, MSM_TIME_COLUMNS), monitor).map((tow, i) => ({ tow, row: rows[i] }));
}

/**
 * RTCM's GPS ephemerides, each at the time of the observations before it, or if there are none, at its nominal start.
 */
export function rtcmSets(log: Table): NavigationMessage[] {
  const sets = childOf(log, "gps_ephemeris");
  if (!sets) return [];
  const stamps = msmStamps(log, UNMONITORED).filter(({ tow }) => !Number.isNaN(tow)),
    rows = lineageOf(sets)!.parents;
  let last = 0;
  return draftsOf(sets).map(({ fields }, i) => {
    while (stamps[last + 1]?.row < rows[i]) last++;
    const tow = stamps[last]?.tow ?? modulo(nominalStart(fields.toe, "lnav"), WEEK),
      undated = stamps.length === 0 ? 1 : 0;
    return { sat: satelliteOfPrn(fields.prn), kind: "rtcm", tow, fields: { ...fields, undated }, packets: [] };
  });
}

/** The time of each row of `.msm.obs`. The stream's ephemerides, if it has any, tell the week modulo 1024. */
export function msmTimes(log: Table, near: GpsSeconds | undefined, monitor: Monitor): Float64Array {
  const sets = rtcmSets(log).map(stampOf);
  if (sets.length > 0) near = placeInTime(sets, near)[0];
  const stamps = msmStamps(log, monitor), times = placeInTime(stamps, near);
  if (near !== undefined && stamps.every(({ tow }) => Number.isNaN(tow))) {
    monitor.notice("the GLONASS messages give no day of the week, so they are placed within 12 hours of `near`");
    times.fill(near);
  }
  return Float64Array.from(lineageOf(childOf(childOf(log, "msm"), "obs")!)!.parents, (message) => times[message]);
}

/** The RTCM messages of a log that its block keeps as bytes. */
function rawRtcm(log: Table): { type: number; payload: Uint8Array }[] {
  const other = childOf(childOf(log, "rtcm3") ?? log, "other");
  if (!other || !log.extras!.has("msm")) return [];
  const payloads = (other.fields.get("payload") as Bytes).data;
  return Array.from(numberColumns(other, ["type"]).type, (type, row) => ({ type, payload: payloads[row] }));
}

/** Those of the log's undecoded RTCM types that pass a test, as "1004, 1012"; "" if there are none. */
export function undecodedTypes(log: Table, test: (type: number) => boolean): string {
  return [...new Set(rawRtcm(log).map(({ type }) => type))].filter(test).sort().join(", ");
}

/** By slot. Message 1020 starts with six bits of the slot and five of the channel plus 7. */
export function glonassChannels(log: Table): Map<number, number> {
  const orbits = rawRtcm(log).filter(({ type, payload }) => type === 1020 && payload.length >= 2);
  return new Map(orbits.map(({ payload: [first, second] }) => [first >> 2, ((first & 3) << 3 | second >> 5) - 7]));
}
