// Writing NMEA 0183 sentences.
import { InputError } from "../../errors.ts";
import { dateFromDays, padded } from "../../time/gregorian.ts";
import { type Field, isText, type Layout, NMEA_LAYOUTS, type SentenceType } from "./layouts.ts";

/** Fields by name, in SI units and radians. One that is absent or NaN is left empty. */
export type SentenceValues = Readonly<Record<string, number | string | undefined>>;

/** 10⁻⁷ minutes of arc is 0.19 mm. */
const MINUTE_DECIMALS = 7;
const SECOND_OF_LAST_MINUTE = 86_340;

/** Frames a sentence's text, with or without its "$", by its checksum and line end. */
export function frameSentence(text: string): string {
  const body = text.replace(/^[$!]/, "").replace(/(\*[0-9A-Fa-f]{2})?\r?\n?$/, "");
  if (!/^[A-Z0-9]{3,16}(,[ -~]*)?$/.test(body) || /[$*]/.test(body)) {
    throw new InputError(`${JSON.stringify(text)} is not an NMEA sentence`, {
      hint: 'give an address in capitals, then fields in printable ASCII without "$" or "*", such as "PMTK220,200"',
    });
  }
  return withChecksum(text[0] === "!" ? "!" : "$", body);
}

function withChecksum(start: string, body: string): string {
  let checksum = 0;
  for (let at = 0; at < body.length; at++) checksum ^= body.charCodeAt(at);
  return `${start}${body}*${checksum.toString(16).toUpperCase().padStart(2, "0")}\r\n`;
}

function decimal(value: number, digits: number, decimals: number): string {
  const [whole, fraction] = Math.abs(value).toFixed(decimals).split(".");
  const text = whole.padStart(digits, "0") + (fraction ? `.${fraction.replace(/(?<=.)0+$/, "")}` : "");
  return value < 0 && +text > 0 ? `-${text}` : text;
}

function timeText(seconds: number): string {
  const ms = Math.floor(Math.round(seconds * 1e6) / 1000);
  const minutes = Math.floor(Math.min(ms / 1000, SECOND_OF_LAST_MINUTE) / 60);
  const second = ((ms - 60_000 * minutes) / 1000).toFixed(ms % 10 === 0 ? 2 : 3);
  return padded(Math.floor(minutes / 60)) + padded(minutes % 60) + (second.indexOf(".") === 1 ? "0" : "") + second;
}

function degreesText(degrees: number, digits: number): string {
  const perDegree = 60 * 10 ** MINUTE_DECIMALS;
  const counts = Math.round(degrees * perDegree);
  const minutes = (counts % perDegree / 10 ** MINUTE_DECIMALS).toFixed(MINUTE_DECIMALS);
  return padded(Math.floor(counts / perDegree), digits) + minutes.padStart(MINUTE_DECIMALS + 3, "0");
}

function rangeOf({ kind, least, most }: Field): [least: number, most: number] {
  if (kind === "time") return [0, 86_400.9999];
  if (kind === "date") return [3652, 40_176];
  return kind === "hex" ? [0, 15] : [Math.max(least, -1e15), Math.min(most, 1e15)];
}

/** The one or two comma-separated fields of a value. */
function fieldText(field: Field, given: number | string | undefined): string {
  const { name, kind, letters, digits, decimals } = field;
  if (isText(field)) {
    if (given === undefined || (typeof given === "string" && /^[A-Z]{0,7}$/.test(given))) return given ?? "";
    throw new InputError(`${name} must be capital letters, not ${JSON.stringify(given)}`);
  }
  if (given === undefined || Number.isNaN(given)) return letters === "" ? "" : kind === "number" ? `,${letters}` : ",";
  const value = +given / field.scale;
  const [least, most] = rangeOf(field);
  if (!(value >= least - 1e-9 && value <= most + 1e-9)) {
    throw new InputError(`${name} is ${+value.toPrecision(12)}, and NMEA allows ${least} to ${most}`);
  }
  const sign = letters[value < 0 ? 1 : 0];
  if (kind === "degrees") return `${degreesText(Math.abs(value), digits)},${sign}`;
  if (kind === "signed") return `${decimal(Math.abs(value), digits, decimals)},${sign}`;
  if (kind === "time") return timeText(value);
  if (kind === "hex") return Math.round(value).toString(16).toUpperCase();
  if (kind === "date") return dateFromDays(value).reverse().map((part) => padded(part % 100)).join("");
  return decimal(value, digits, decimals) + (letters && `,${letters}`);
}

/** One sentence with its line end. GSA takes up to twelve `satellites`, and GSV up to four. */
export function encodeSentence(
  talker: string,
  type: SentenceType,
  values: SentenceValues,
  satellites: readonly SentenceValues[] = [],
): string {
  if (!/^[A-OQ-Z][A-Z0-9]$/.test(talker)) {
    throw new InputError(`a talker is two capitals such as "GP", not "${talker}"`);
  }
  const { fields, group, fewest }: Layout = NMEA_LAYOUTS[type];
  const texts = fields.map((field) => fieldText(field, values[field.name]));
  if (group) {
    if (satellites.length > group.most) {
      throw new InputError(`one ${type.toUpperCase()} holds ${group.most} satellites, not ${satellites.length}`);
    }
    const places = Array.from({ length: group.padded ? group.most : satellites.length }, (_, k) => satellites[k] ?? {});
    texts.splice(
      group.at,
      0,
      ...places.flatMap((one) => group.fields.map((field) => fieldText(field, one[field.name]))),
    );
  }
  // Fields that later editions added at the end are left off when empty.
  const all = texts.join(",").split(",");
  const required = fewest + (group && !group.padded ? satellites.length * group.fields.length : 0);
  while (all.length > required && all[all.length - 1] === "") all.pop();
  return withChecksum("$", `${talker}${type.toUpperCase()},${all.join(",")}`);
}
