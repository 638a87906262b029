// The IERS's daily Earth orientation series: finals2000A, and the 14 and 20 editions of C04.
import { InputError } from "../errors.ts";
import { ARCSECOND } from "../math/angle.ts";
import { fromMjd } from "../time/julian.ts";
import type { EopTable } from "./eop.ts";

/** The days of a file that have values, in seconds and radians. NaN marks a value that the file leaves blank. */
export interface EopFile extends Required<Pick<EopTable, "t" | "dut1" | "xp" | "yp" | "dx" | "dy">> {
  /** The excess length of day. */
  readonly lod: Float64Array;
  /** 1 where UT1 is a prediction. */
  readonly predicted: Uint8Array;
}

/** Angles in arcseconds and times in seconds. */
type Day = Record<"mjd" | "xp" | "yp" | "dut1" | "lod" | "dx" | "dy", number> & { predicted: boolean };

const FINALS = /^[ \d]\d[ \d]\d[ \d]\d \d{5}\.\d\d(?: [IP] | *$)/;
const C04_14 = /^\d{4} +\d\d? +\d\d? +\d{5}(?: +-?\d*\.\d+){6}/;
const C04_20 = /^\d{4} +\d\d? +\d\d? +\d\d? +\d{5}\.\d+(?: +-?\d*\.\d+){8}/;

/** Whether the start of a file holds rows of one of these series. */
export function looksLikeEopFile(head: string): boolean {
  return head.split(/\r?\n/).some((line) => FINALS.test(line) || C04_14.test(line) || C04_20.test(line));
}

/** The Bulletin A values, which run on into predictions. */
function finalsDay(line: string, lineNumber: number): Day {
  const field = (first: number, last: number): number => {
    const text = line.slice(first - 1, last).trim();
    if (text === "") return NaN;
    if (line.length < last || Number.isNaN(Number(text))) {
      throw new InputError(`line ${lineNumber}, columns ${first} to ${last}: "${text}" is damaged or cut short`);
    }
    return Number(text);
  };
  return {
    mjd: field(8, 15),
    xp: field(19, 27),
    yp: field(38, 46),
    dut1: field(59, 68),
    lod: field(80, 86) / 1000,
    dx: field(98, 106) / 1000,
    dy: field(117, 125) / 1000,
    predicted: line[57] === "P",
  };
}

function parseDay(line: string, lineNumber: number): Day | undefined {
  if (FINALS.test(line)) return finalsDay(line, lineNumber);
  const numbers = line.trim().split(/ +/).map(Number);
  if (C04_14.test(line)) {
    const [mjd, xp, yp, dut1, lod, dx, dy] = numbers.slice(3);
    return { mjd, xp, yp, dut1, lod, dx, dy, predicted: false };
  }
  if (!C04_20.test(line)) return undefined;
  const [mjd, xp, yp, dut1, dx, dy, , , lod] = numbers.slice(4);
  return { mjd, xp, yp, dut1, lod, dx, dy, predicted: false };
}

/** Offsets from IAU 2000A stay below this, in arcseconds; the look-alike files for IAU 1980 reach 0.1″. */
const LARGEST_POLE_OFFSET = 0.03;

/** The rows of an IERS finals2000A or C04 file. */
export function parseEopFile(text: string): EopFile {
  const days: Day[] = [];
  text.split(/\r?\n/).forEach((line, index) => {
    const day = parseDay(line, index + 1);
    if (day === undefined) {
      if (days.length === 0 || /^\s*(#|$)/.test(line)) return;
      throw new InputError(`line ${index + 1} is not a row of Earth orientation values`);
    }
    if (Math.abs(day.dx) > LARGEST_POLE_OFFSET) {
      throw new InputError(`line ${index + 1} gives the pole's offsets from the IAU 1980 nutation, not dX and dY`, {
        hint: "use the IAU 2000 edition of the file, such as finals2000A.all",
      });
    }
    if (!Number.isNaN(day.dut1)) days.push(day);
  });
  if (days.length === 0) throw new InputError("there are no rows of an IERS finals2000A or C04 series here");
  const column = (name: Exclude<keyof Day, "predicted">, unit = 1) =>
    Float64Array.from(days, (day) => day[name] * unit);
  return {
    t: Float64Array.from(days.flatMap((day) => fromMjd(day.mjd, "utc"))),
    dut1: column("dut1"),
    xp: column("xp", ARCSECOND),
    yp: column("yp", ARCSECOND),
    dx: column("dx", ARCSECOND),
    dy: column("dy", ARCSECOND),
    lod: column("lod"),
    predicted: Uint8Array.from(days, (day) => Number(day.predicted)),
  };
}
