// Two-line element sets, and SGP4 as revised by Vallado, Crawford, Hujsak and Kelso (2006).
import { createRequire } from "node:module";
import type * as Sgp4 from "satellite.js";
import { InputError } from "../errors.ts";
import { DEGREE } from "../math/angle.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";
import { fromDayOfYear, type Instant, SECONDS_PER_DAY } from "../time/mod.ts";
import type { OrbitState } from "./elements.ts";

/** The angles and the mean motion are SGP4's own mean elements, in TEME, and suit no other theory. */
export interface TwoLineSet {
  /** From the line before the two, or else the catalogue number. */
  readonly name: string;
  readonly number: string;
  readonly epoch: Instant;
  readonly e: number;
  readonly i: number;
  readonly period: number;
  readonly line1: string;
  readonly line2: string;
}

const ANGLE = String.raw`[ \d]{3}\.[ \d]{4}`,
  POWER = String.raw`[ +-][ \d]{5}[ +-]\d`,
  NUMBER = String.raw`[ \dA-Z][ \d]{4}`;
const LAYOUTS = [
  new RegExp(String.raw`^1 ${NUMBER}. .{8} [ \d]{5}\.\d{8} [ +\d-]\.\d{8} ${POWER} ${POWER} . [ \d]{5}`),
  new RegExp(String.raw`^2 ${NUMBER} ${ANGLE} ${ANGLE} [ \d]{7} ${ANGLE} ${ANGLE} [ \d]{2}\.[ \d]{14}`),
];
const LINE_LENGTH = 69;

/** Whether a text holds a two-line set near its start. */
export function looksLikeTle(text: string): boolean {
  return /^1 [ \dA-Z]{5}. .{8} [ \d]{5}\.\d{8} .*\r?\n2 /m.test(text);
}

/** Every set in a text, each with or without a name line. Lines that start with # are comments. */
export function parseTles(text: string, monitor: Monitor = UNMONITORED): TwoLineSet[] {
  const lines = text.split(/\r\n?|\n/).map((line, i) => ({ text: line.trim(), number: i + 1 }))
    .filter(({ text }) => text !== "" && !text.startsWith("#"));
  const sets: TwoLineSet[] = [], damaged: number[] = [];
  for (let at = 0; at < lines.length; at += 2) {
    const name = /^[12] .{30}/.test(lines[at].text) ? undefined : lines[at++].text.replace(/^0 /, "");
    const [line1, line2] = LAYOUTS.map((layout, i) => {
      const line = lines[at + i];
      if (!line) throw new InputError(`the text ends before line ${i + 1} of a two-line set`);
      if (!layout.test(line.text)) {
        throw new InputError(`line ${line.number} is not line ${i + 1} of a two-line set`, {
          hint: `it needs ${LINE_LENGTH} characters, each field in its own columns, so keep every space`,
        });
      }
      if (checksum(line.text) !== Number(line.text[LINE_LENGTH - 1])) damaged.push(line.number);
      return line.text.slice(0, LINE_LENGTH);
    });
    if (line1.slice(2, 7) !== line2.slice(2, 7)) {
      throw new InputError(`lines ${lines[at].number} and ${lines[at + 1].number} are of different satellites`);
    }
    sets.push(describe(line1, line2, name));
  }
  if (damaged.length > 0) {
    const others = damaged.length > 1 ? ` and ${damaged.length - 1} more` : "";
    monitor.notice(`the checksum is wrong on line ${damaged[0]}${others}: a digit may have been changed`);
  }
  return sets;
}

function checksum(line: string): number {
  return [...line.slice(0, LINE_LENGTH - 1)].reduce((sum, each) => sum + (each === "-" ? 1 : Number(each) || 0), 0) %
    10;
}

function describe(line1: string, line2: string, name?: string): TwoLineSet {
  const number = line1.slice(2, 7).trim(), year = Number(line1.slice(18, 20));
  const seconds = Number(line1.slice(23, 32)) * SECONDS_PER_DAY;
  return {
    name: name ?? number,
    number,
    epoch: fromDayOfYear(year + (year < 57 ? 2000 : 1900), Number(line1.slice(20, 23)), seconds, "utc"),
    e: Number(line2.slice(26, 33)) / 1e7,
    i: Number(line2.slice(8, 16)) * DEGREE,
    period: SECONDS_PER_DAY / Number(line2.slice(52, 63)),
    line1,
    line2,
  };
}

const DECAYED = "the satellite has decayed";
const FAILURES: Record<number, string> = {
  1: "drag has taken the mean eccentricity out of range, as when a satellite decays",
  2: "the mean motion is not positive",
  3: "the perturbed eccentricity is out of range",
  4: "the semi-latus rectum is negative",
  6: DECAYED,
};

let library: typeof Sgp4 | undefined;

/** The state in TEME some seconds after a set's epoch, or the reason why SGP4 has none. */
export function sgp4(line1: string, line2: string): (seconds: number) => OrbitState | string {
  const satellite = library ??= createRequire(import.meta.url)("satellite.js") as typeof Sgp4;
  const record = satellite.twoline2satrec(line1, line2);
  return (seconds) => {
    const state = satellite.sgp4(record, seconds / 60);
    if (!state || Number.isNaN(state.position.x)) return FAILURES[record.error] ?? FAILURES[2];
    // Long after a decay the drag polynomial turns round, and SGP4 gives a far orbit with no error.
    if (satellite.checkForDecay(record)) return DECAYED;
    const { position: r, velocity: v } = state;
    return { pos: [r.x * 1000, r.y * 1000, r.z * 1000], vel: [v.x * 1000, v.y * 1000, v.z * 1000] };
  };
}
