// Column headings: "lat [deg]", "Time (s)", "a_x [m s^-2]", "t (UTC)".
import { InputError } from "../../errors.ts";
import type { Monitor } from "../../monitor.ts";
import { isTimeScale, type TimeScale } from "../../time/scales.ts";
import { type Column, quoted } from "./columns.ts";

/** Whether the caller knows a unit such as "m/s^2". */
export type UnitTest = (unit: string) => boolean;

export interface Heading {
  name: string;
  unit?: string;
  scale?: TimeScale;
  /** Marked "[text]", so that cells such as 007 stay as they are. */
  isText?: boolean;
}

const SPELLINGS: Record<string, string> = {
  "deg": "° º degree degrees degs deg",
  "degC": "°c ºc ℃ celsius degc",
  "deg/s": "dps",
  "deg/h": "dph",
  "rad": "radian radians rads rad",
  "s": "sec secs second seconds",
  "ms": "msec millis millisecond milliseconds",
  "us": "usec microsecond microseconds",
  "ns": "nsec nanosec nanosecond nanoseconds",
  "min": "mins minute minutes",
  "h": "hr hrs hour hours",
  "day": "days",
  "m": "meter meters metre metres",
  "km": "kilometer kilometers kilometre kilometres km",
  "ft": "feet foot",
  "m/s": "mps",
  "m/s^2": "mps2",
  "km/h": "kph kmh kmph",
  "kn": "kt kts knot knots",
  "Hz": "hz hertz",
  "hPa": "hpa",
  "arcsec": '″ " arcsecond arcseconds',
  "arcmin": "′ ' arcminute arcminutes",
  "rpm": "rpm",
};
const USUAL = new Map(Object.entries(SPELLINGS).flatMap(([unit, all]) => all.split(" ").map((each) => [each, unit])));
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
/** Ways to say that a column has no unit. */
const NO_UNIT = /^(|[-–1]|none|unitless|n\/a)$/i;

/** Writes a unit the one way: "m·s⁻²", "m s-2" and "meters/sec2" all give "m/s^2". */
export function standardUnit(written: string): string {
  return written.trim()
    .replace(/[⁻⁰¹²³⁴-⁹]+/g, (power) => "^" + [...power].map((c) => c === "⁻" ? "-" : SUPERSCRIPTS.indexOf(c)).join(""))
    .replaceAll("−", "-").replace(/[µμ]/g, "u").replaceAll("**", "^").replace(/\^\{(-?\d+)\}/g, "^$1")
    .replace(/√\(?(\w+)\)?/g, "sqrt($1)").replace(/\s+per\s+/gi, "/").replace(/^deg(rees?)? C$/i, "degC")
    .replace(/\s*([/*^])\s*/g, "$1").replace(/[\s·⋅]+/g, "*")
    .replace(/[^*/^()\d-]+(\d(?!\d))?/g, (word) => USUAL.get(word.toLowerCase()) ?? (word === "G" ? "g" : word))
    .replace(/([A-Za-z]+)(-\d|[23])(?![\w])/g, (_, word, power) => `${USUAL.get(word.toLowerCase()) ?? word}^${power}`)
    .replace(/\*(\w+)\^-(\d)(?![\d.])/g, (_, word, power) => power === "1" ? `/${word}` : `/${word}^${power}`);
}

/** For callers who have no units of their own. */
export function isCommonUnit(unit: string): boolean {
  return unit.replace(/\^-?\d+/g, "").split(/[*/]/).every((word) => Object.hasOwn(SPELLINGS, word));
}

function scaleNamed(text: string): TimeScale | undefined {
  const name = text.trim().toLowerCase().replace(/^gpst$/, "gps");
  return isTimeScale(name) ? name : undefined;
}

function unbracketed(cell: string): string {
  return cell.replace(/^\[(.*)\]$|^\((.*)\)$/, "$1$2");
}

/** Whether a row under the header gives its columns' units. */
export function isUnitsRow(cells: string[], isUnit: UnitTest): boolean {
  const given = cells.filter((cell) => !NO_UNIT.test(unbracketed(cell)));
  const known = given.filter((cell) => unbracketed(cell) !== cell || scaleNamed(cell) || knownUnit(cell, isUnit));
  return 2 * known.length > given.length;
}

/** A unit that the caller knows, however it is spelt, also in capitals. */
export function knownUnit(written: string, isUnit: UnitTest): string | undefined {
  return [written, /[a-z]/.test(written) ? written : written.toLowerCase()].map(standardUnit).find(isUnit);
}

/** `unitCell` is the column's cell in a units row. */
function parseHeading(text: string, unitCell: string, isUnit: UnitTest, monitor: Monitor): Heading {
  const own = text.length < 200 ? /^(.*?\S)\s*(?:\[([^[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\))$/.exec(text) : null;
  const [inHeading, inRow] = [own?.[2] ?? own?.[3], unitCell ? unbracketed(unitCell) : undefined];
  const ownUnit = inHeading && knownUnit(inHeading, isUnit);
  if (ownUnit && inRow && !NO_UNIT.test(inRow) && ownUnit !== knownUnit(inRow, isUnit)) {
    throw new InputError(`the column ${quoted(text)} has another unit, ${quoted(inRow)}, in the row below`);
  }
  const [label, written] = inRow !== undefined && !ownUnit ? [text, inRow] : [own?.[1] ?? text, inHeading];
  if (written === undefined || /^\d+$/.test(written)) return { name: text };
  if (NO_UNIT.test(written)) return { name: label };
  if (written === "text") return { name: label, isText: true };
  const name = label.replace(/^#\s*(?=\S)|(?<=[^_])_$/g, "").toLowerCase().replaceAll(" ", "_");
  const [unit, scale] = [knownUnit(written, isUnit), scaleNamed(written)];
  if (scale) return { name, scale };
  if (unit) return { name, unit };
  if (!unitCell && own?.[2] === undefined) return { name: text };
  monitor.notice(`the unit ${quoted(written)} is not known, so column ${quoted(name)} has none`);
  return { name };
}

/** East Asian keyboards type brackets and digits in a wide form. */
export function narrowed(text: string): string {
  return text.replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize("NFKC"));
}

/** The name and unit of each column. Names come out distinct, and never empty. */
export function parseHeadings(
  cells: readonly string[],
  unitCells: readonly string[],
  isUnit: UnitTest,
  monitor: Monitor,
): Heading[] {
  const taken = new Map<string, number>();
  return cells.map((cell, index) => {
    const text = narrowed(cell).normalize().replace(/\s+/g, " ").trim() || `c${index + 1}`;
    const heading = parseHeading(text, unitCells[index] ?? "", isUnit, monitor);
    let name = heading.name;
    while (taken.has(name)) {
      taken.set(heading.name, taken.get(heading.name)! + 1);
      name = `${heading.name}_${taken.get(heading.name)}`;
    }
    taken.set(name, 1);
    if (name !== heading.name) monitor.notice(`a second column named ${quoted(heading.name)} is now ${quoted(name)}`);
    return { ...heading, name };
  });
}

/** "lat [deg]"; "id [text]" for text that would be read back as numbers. */
export function headingOf(column: Column): string {
  if (column.kind === "text" && looksNumeric(column.values)) return `${column.name} [text]`;
  return column.kind === "number" && column.unit ? `${column.name} [${column.unit}]` : column.name;
}

function looksNumeric(texts: readonly string[]): boolean {
  const first = texts.filter((text) => text !== "").slice(0, 300);
  return first.some((text) =>
    /^\s*[+-]?([\d.,]+(e[+-]?\d+)?|0x[\da-f]+|\d{1,3}( \d{3})+)\s*$/i.test(text.slice(0, 400))
  );
}
