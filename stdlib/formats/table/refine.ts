// Finds out what a column of text holds: truth values, angles, timestamps, or just text.
import { InputError } from "../../errors.ts";
import { isTimestamp, parseInstant, statedScale } from "../../time/parse.ts";
import type { TimeScale } from "../../time/scales.ts";
import { type Column, quoted } from "./columns.ts";
import { isoDates, isWrittenDate } from "./dates.ts";
import { type Heading, isCommonUnit, knownUnit } from "./header.ts";
import type { TableOptions } from "./options.ts";
import { parseSexagesimal } from "./sexagesimal.ts";

const MISSING = /^(|na|n\/a|#n\/a|#nv|[+-]?nan|nat|null|none|missing|-+|[–—?]|-1\.#ind0*|1\.#qnan0*)$/i;

/** Whether a cell among numbers or dates says that there is no value. */
export function isMissingWord(text: string): boolean {
  return MISSING.test(text);
}

function parseBoolean(text: string): number | undefined {
  return /^true$/i.test(text) ? 1 : /^false$/i.test(text) ? 0 : undefined;
}

/** Whether a cell is a value of some kind other than a plain number, and so no heading. */
export function isRefinable(text: string): boolean {
  return isTimestamp(text) || isWrittenDate(text) || (parseBoolean(text) ?? parseSexagesimal(text)) !== undefined;
}

/** An `InputError` from here gives its row. */
export function refineText(heading: Heading, texts: readonly string[], options: TableOptions): Column {
  const { name, scale } = heading, first = texts.find((text) => !isMissingWord(text));
  const numeric = quantities(heading, texts, options);
  if (numeric || first === undefined || !isRefinable(first)) return numeric ?? { kind: "text", name, values: texts };
  const present = texts.map((text) => text.length < 12 && isMissingWord(text) ? "" : text);
  if (present.every((text) => text === "" || parseBoolean(text) !== undefined)) {
    return { kind: "boolean", name, values: Float64Array.from(present, (text) => parseBoolean(text) ?? NaN) };
  }
  if (parseSexagesimal(first) !== undefined && /[°º˚'′:]|\d \d|[NSEW]$/.test(first)) {
    const values = Float64Array.from(present, (text) => parseSexagesimal(text) ?? NaN);
    const isBad = (text: string, row: number) => text !== "" && Number.isNaN(values[row]);
    const row = present.findIndex(isBad);
    if (row < 0) return { kind: "number", name, unit: "deg", values };
    if (present.filter(isBad).length * 2 < present.length) {
      throw new InputError(`${quoted(texts[row])} is not an angle`, { row, hint: keepAsText(name) });
    }
  }
  const stamps = isTimestamp(first) ? present : isoDates(present, options.dates);
  if (!stamps) return { kind: "text", name, values: texts };
  const stated = statedScale(stamps.find((text) => text !== "")!) ?? scale;
  if (!stated) return { kind: "text", name, values: stamps };
  return { kind: "instant", name, scale: stated, values: parseInstants(stamps, name, scale) };
}

const QUANTITY = /^(-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?)(?:(?:\s|(?=%))(\D.{0,20}))?$/i;

/** A column in which every cell is a number with one and the same unit after it, or every cell a number alone. */
function quantities(heading: Heading, texts: readonly string[], options: TableOptions): Column | undefined {
  const sample = QUANTITY.exec(texts.find((text) => !isMissingWord(text)) ?? "");
  const unit = sample?.[2] ? knownUnit(sample[2], options.isUnit ?? isCommonUnit) : heading.unit;
  if (!sample || sample[2] && (!unit || heading.unit && heading.unit !== unit)) return undefined;
  const values = new Float64Array(texts.length);
  for (const [row, text] of texts.entries()) {
    const match = QUANTITY.exec(text);
    if (match ? match[2] !== sample[2] || /^-?\d{16}/.test(text) : !isMissingWord(text)) return undefined;
    values[row] = Number(match?.[1]);
  }
  return { kind: "number", name: heading.name, unit, values };
}

export function staysText({ name, isText }: Heading, options: TableOptions): boolean {
  return isText || (options.text?.includes(name) ?? false);
}

export function keepAsText(name: string): string {
  return `to keep the column as text, add text: [${quoted(name)}]`;
}

function parseInstants(stamps: readonly string[], name: string, headingScale?: TimeScale): Float64Array {
  const values = new Float64Array(2 * stamps.length).fill(NaN);
  for (let row = 0; row < stamps.length; row++) {
    if (stamps[row] === "") continue;
    const scale = headingScale ?? (stamps[row].endsWith("Z") ? "utc" : statedScale(stamps[row]));
    try {
      if (!scale) throw new InputError(`${quoted(stamps[row])} is not a time with a zone or scale, as the first is`);
      const t = parseInstant(stamps[row], scale);
      values[2 * row] = t[0];
      values[2 * row + 1] = t[1];
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.message, { row, hint: keepAsText(name) }) : error;
    }
  }
  return values;
}
