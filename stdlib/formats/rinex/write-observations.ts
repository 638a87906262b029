import { InputError } from "../../errors.ts";
import { epochsOf, HALF_CYCLE, type Observations, SLIP } from "../../gnss/observations.ts";
import { checkSatellite, glonassChannel } from "../../gnss/signals.ts";
import { type Monitor, UNMONITORED } from "../../monitor.ts";
import { addSeconds, type Calendar, formatInstant, type Instant, instantAt, toCalendar } from "../../time/mod.ts";
import { headerLine } from "./fields.ts";
import type { Station } from "./observation-header.ts";

const MEASURES = [["C", "pseudorange"], ["L", "phase"], ["D", "doppler"], ["S", "cn0"]] as const;
const BLANK_FIELD = " ".repeat(16);

/** For each system, its observation types, such as "C1C", in the order of their fields. */
type Types = Map<string, string[]>;

/** A RINEX 3.04 observation file on GPS time. Values keep three decimals, and epochs seven. */
export function writeRinexObservations(
  observations: Observations,
  station: Partial<Station> = {},
  monitor: Monitor = UNMONITORED,
): string {
  const { t, sat } = observations, { order, starts } = epochsOf(t);
  if (order.length === 0) throw new InputError("there are no observations to write");
  if (order.length < sat.length) monitor.notice(`${sat.length - order.length} rows without a time were left out`);
  const types = typesOf(observations);
  const lines = header(observations, station, types, instantAt(t, order[0]), instantAt(t, order.at(-1)!));
  for (let epoch = 0; epoch + 1 < starts.length; epoch++) {
    if (epoch % 256 === 0) monitor.progress(epoch, starts.length);
    const rows = order.subarray(starts[epoch], starts[epoch + 1]);
    const satellites = [...Map.groupBy(rows, (row) => sat[row])].filter(([name]) => types.has(name[0]));
    const date = calendarOf(instantAt(t, rows[0]));
    const parts = [date.month, date.day, date.hour, date.minute].map((part) => String(part).padStart(2, "0"));
    lines.push(`> ${date.year} ${parts.join(" ")}${secondsOf(date, 11)}  0${String(satellites.length).padStart(3)}`);
    for (const [name, own] of satellites) lines.push(name + satelliteFields(observations, own, types.get(name[0])!));
  }
  return lines.join("\n") + "\n";
}

function typesOf(observations: Observations): Types {
  const measured = new Map<string, number>();
  observations.sat.forEach((sat, row) => {
    const signal = observations.signal[row], key = sat + signal;
    let found = measured.get(key);
    if (found === undefined) checkNames(sat, signal, row);
    found ??= 0;
    for (let i = 0; i < MEASURES.length; i++) if (!Number.isNaN(observations[MEASURES[i][1]][row])) found |= 1 << i;
    measured.set(key, found);
  });
  const types: Types = new Map();
  for (const [system, keys] of Map.groupBy([...measured.keys()].sort(), (key) => key[0])) {
    const signals = [...new Set(keys.map((key) => key.slice(3)))].sort();
    const has = (signal: string, i: number): boolean =>
      keys.some((key) => key.endsWith(signal) && measured.get(key)! >> i & 1);
    const own = signals.flatMap((signal) => MEASURES.filter((_, i) => has(signal, i)).map(([kind]) => kind + signal));
    if (own.length > 0) types.set(system, own);
  }
  return types;
}

function checkNames(sat: string, signal: string, row: number): void {
  checkSatellite(sat);
  if (/^\d[A-Z]$/.test(signal)) return;
  throw new InputError(`${JSON.stringify(signal)} is not the name of a signal`, {
    row,
    hint: 'write the band and the attribute, as in "1C"',
  });
}

function header(observations: Observations, station: Partial<Station>, types: Types, first: Instant, last: Instant) {
  const fixed = (values: readonly number[]): string => values.map((x) => (x || 0).toFixed(4).padStart(14)).join("");
  const lines = [
    headerLine("     3.04           OBSERVATION DATA    M: MIXED", "RINEX VERSION / TYPE"),
    headerLine("Pelorus", "PGM / RUN BY / DATE"),
    headerLine(station.marker || "UNKNOWN", "MARKER NAME"),
    headerLine("", "OBSERVER / AGENCY"),
    headerLine(" ".repeat(20) + (station.receiver ?? "").slice(0, 20), "REC # / TYPE / VERS"),
    headerLine(" ".repeat(20) + (station.antenna ?? "").slice(0, 20), "ANT # / TYPE"),
    headerLine(fixed(station.position ?? [0, 0, 0]), "APPROX POSITION XYZ"),
    headerLine(fixed([station.antennaHeight ?? 0, 0, 0]), "ANTENNA: DELTA H/E/N"),
  ];
  for (const [system, own] of types) {
    lines.push(
      ...wrapped(system + String(own.length).padStart(5), own.map((type) => ` ${type}`), 13, "SYS / # / OBS TYPES"),
    );
  }
  lines.push(headerLine("DBHZ", "SIGNAL STRENGTH UNIT"));
  for (const [t, label] of [[first, "TIME OF FIRST OBS"], [last, "TIME OF LAST OBS"]] as const) {
    const date = calendarOf(t), parts = [date.year, date.month, date.day, date.hour, date.minute];
    lines.push(
      headerLine(`${parts.map((part) => String(part).padStart(6)).join("")}${secondsOf(date, 13)}     GPS`, label),
    );
  }
  for (const system of types.keys()) lines.push(headerLine(system, "SYS / PHASE SHIFT"));
  const channels = channelsOf(observations);
  lines.push(...wrapped(`${String(channels.length).padStart(3)} `, channels, 8, "GLONASS SLOT / FRQ #"));
  return [...lines, headerLine("", "GLONASS COD/PHS/BIS"), headerLine("", "END OF HEADER")];
}

function wrapped(start: string, items: string[], perLine: number, label: string): string[] {
  return Array.from({ length: Math.max(1, Math.ceil(items.length / perLine)) }, (_, line) => {
    const own = items.slice(line * perLine, (line + 1) * perLine).join("");
    return headerLine((line === 0 ? start : " ".repeat(start.length)) + own, label);
  });
}

function channelsOf({ sat, signal, frequency }: Observations): string[] {
  const channels = new Map<string, number>();
  sat.forEach((name, row) => {
    const channel = name[0] === "R" ? glonassChannel(signal[row], frequency[row]) : NaN;
    if (!Number.isNaN(channel)) channels.set(name, channel);
  });
  return [...channels].map(([name, channel]) => `${name} ${String(channel).padStart(2)} `).sort();
}

/** Rounded to 100 ns before it is split, so that the seconds never read 60. */
function calendarOf(t: Instant): Calendar {
  return toCalendar(addSeconds([t[0], 0], Math.round(t[1] / 100) / 1e7), "gps");
}

function secondsOf({ second, nanosecond }: Calendar, width: number): string {
  return (second + nanosecond / 1e9).toFixed(7).padStart(width);
}

function satelliteFields(observations: Observations, rows: number[], types: string[]): string {
  const fields: string[] = new Array(types.length).fill(BLANK_FIELD);
  for (const row of rows) {
    const signal = observations.signal[row];
    const refuse = (cause: string): InputError => {
      const when = formatInstant(instantAt(observations.t, row), "gps");
      return new InputError(`${observations.sat[row]} ${signal} at ${when} ${cause}`, { row });
    };
    for (const [kind, measure] of MEASURES) {
      const value = observations[measure][row];
      if (Number.isNaN(value)) continue;
      const field = types.indexOf(kind + signal), text = value.toFixed(3);
      if (text.length > 14 || !(Math.abs(value) < 1e10)) throw refuse(`has a ${measure} too large for RINEX: ${value}`);
      if (fields[field] !== BLANK_FIELD) throw refuse("has two rows");
      const flags = kind === "L" ? observations.slip[row] * SLIP + observations.half_cycle[row] * HALF_CYCLE : 0;
      fields[field] = `${text.padStart(14)}${flags || " "} `;
    }
  }
  return fields.join("").trimEnd();
}
