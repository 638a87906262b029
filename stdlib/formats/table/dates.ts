// Dates as people write them, turned into ISO 8601.
import { InputError } from "../../errors.ts";
import { quoted } from "./columns.ts";

export type DateOrder = "dmy" | "mdy" | "ymd";

const MONTHS = "january february march april may june july august september october november december".split(" ");
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/i;
const PART = String.raw`(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?`;
const DATE = new RegExp(String.raw`^${PART}([-/.]|[.,]? )${PART}(?:[-/.]|[.,]? )(\d{1,4})(?:(?:,? +|T|_)(.+))?$`, "i");
const CLOCK = /^(\d{1,2}):(\d\d)(:\d\d(?:[.,]\d+)?)?\s*([ap](?=\.?m\b))?(?:\.?m\.?)?\s*([a-z]*(?:[+-][\d:]+)?)$/i;

interface WrittenDate {
  parts: string[];
  /** The order, where the spelling alone settles it. */
  order?: DateOrder;
  clock: string;
}

function monthNumber(part: string): number {
  return Number(part) || MONTHS.findIndex((month) => month.startsWith(part.toLowerCase())) + 1;
}

function splitDate(text: string): WrittenDate | undefined {
  const match = text.length < 80 ? DATE.exec(text.replace(/[\u00a0\u202f]/g, " ").replace(WEEKDAY, "")) : null;
  if (!match) return undefined;
  const [, first, separator, second, third, time] = match;
  const clock = time === undefined ? "" : isoClock(time);
  const [firstIsWord, secondIsWord] = [first, second].map((part) => !/^\d/.test(part));
  if (clock === undefined || firstIsWord && (secondIsWord || !monthNumber(first))) return undefined;
  if (secondIsWord ? !monthNumber(second) : second.length > 2 || separator === " " && !firstIsWord) return undefined;
  const date = { parts: [first, second, third], clock };
  if (!firstIsWord && first.length > 2) {
    return first.length === 4 && third.length <= 2 ? { ...date, order: "ymd" } : undefined;
  }
  // "1.2.30" is more likely a version than a date.
  if (third.length % 2 === 1 || third.length === 2 && separator === "." && (first + second).length < 4) {
    return undefined;
  }
  if (firstIsWord || secondIsWord) return { ...date, order: firstIsWord ? "mdy" : "dmy" };
  if (third.length === 2 && separator === "-") return date;
  if (separator === "." || Number(first) > 12) return { ...date, order: "dmy" };
  return Number(second) > 12 ? { ...date, order: "mdy" } : date;
}

function isoClock(time: string): string | undefined {
  const match = CLOCK.exec(time);
  if (!match) return undefined;
  const [, written, minute, second = ":00", half, zone] = match;
  const hour = half ? Number(written) % 12 + (half.toLowerCase() === "p" ? 12 : 0) : Number(written);
  const suffix = /^[A-Z]{2}/i.test(zone) ? ` ${zone}` : zone;
  return `T${String(hour).padStart(2, "0")}:${minute}${second.replace(",", ".")}${suffix}`;
}

export function isWrittenDate(text: string): boolean {
  return splitDate(text) !== undefined;
}

/** A column of dates in ISO 8601; undefined if it holds anything else. Refuses to guess between day and month. */
export function isoDates(texts: readonly string[], given?: DateOrder): string[] | undefined {
  const dates: (WrittenDate | undefined)[] = [];
  for (const text of texts) {
    dates.push(splitDate(text));
    if (text !== "" && dates.at(-1) === undefined) return undefined;
  }
  const orders = new Set(dates.map((date) => date?.order).filter((order) => order !== "ymd" && order !== undefined));
  const settled = given ?? (orders.size === 1 ? [...orders][0] : undefined);
  const iso: string[] = [];
  for (const [row, date] of dates.entries()) {
    const order = date?.order === "ymd" || /[a-z]/i.test(date?.parts.join("") ?? "") ? date!.order : settled;
    if (date && !order) {
      throw new InputError(`in ${quoted(texts[row])} it is not clear which is the day and which the month`, {
        hint: 'add dates: "dmy" or dates: "mdy"',
        row,
      });
    }
    const text = date ? isoDate(date, order!) : "";
    if (text === undefined) return undefined;
    iso.push(text);
  }
  return iso;
}

function isoDate({ parts, clock }: WrittenDate, order: DateOrder): string | undefined {
  const [year, month, day] = [..."ymd"].map((letter) => parts[order.indexOf(letter)]);
  if (!(monthNumber(month) >= 1 && monthNumber(month) <= 12 && Number(day) >= 1 && Number(day) <= 31)) return undefined;
  // Two-digit years run from 1969 to 2068, as in POSIX.
  const fullYear = year.length > 2 ? year : Number(year) + (Number(year) < 69 ? 2000 : 1900);
  return `${fullYear}-${String(monthNumber(month)).padStart(2, "0")}-${day.padStart(2, "0")}${clock}`;
}
