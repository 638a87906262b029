// Angles as degrees, minutes and seconds.
import { InputError } from "../errors.ts";
import { DEGREE, wrapSigned } from "../math/angle.ts";

const NUMBER = String.raw`(\d+(?:\.\d*)?)`;
const DMS = new RegExp(
  String.raw`^([NSEW])?\s*([-+−])?${NUMBER}(?:(?:\s*[°ºd:]\s*|\s+)(?:${NUMBER}(?:(?:\s*['′’m:]\s*|\s+)` +
    String.raw`(?:${NUMBER}\s*(?:["″”s]|'')?)?)?)?)?\s*([NSEW])?$`,
);

/** Reads 39°13′26.686″N, "39 13 26.686 N", "-39:13:26.7", "W106 24.5" and the like. South and west are negative. */
export function parseDms(text: string): number {
  const refuse = (why: string) => new InputError(`${JSON.stringify(text)} is not an angle: ${why}`);
  const parts = DMS.exec(text.trim());
  if (parts === null) throw refuse('write degrees, minutes and seconds as "39 13 26.7 N" or "-39:13:26.7"');
  const [, before, sign, degrees, minutes, seconds, after] = parts, side = before ?? after;
  if ([before, sign, after].filter(Boolean).length > 1) throw refuse("give one sign or one compass letter");
  if (Number(minutes) >= 60 || Number(seconds) >= 60) throw refuse("minutes and seconds stay below 60");
  if (minutes && degrees.includes(".") || seconds && minutes.includes(".")) {
    throw refuse("only its last part may have decimals");
  }
  const size = Number(degrees) + Number(minutes ?? 0) / 60 + Number(seconds ?? 0) / 3600;
  if (size > 90 && (side === "N" || side === "S")) throw refuse("a latitude cannot pass 90°");
  return (side === "S" || side === "W" || sign === "-" || sign === "−" ? -size : size) * DEGREE;
}

/** Such as 39°13′26.686″N. `sides` are the letters for positive and negative; without them there is a sign. */
export function formatDms(angle: number, digits = 3, sides?: "NS" | "EW"): string {
  if (!Number.isFinite(angle)) return "";
  const signed = sides === "EW" ? wrapSigned(angle) : angle, perSecond = 10 ** digits;
  const count = Math.round(Math.abs(signed) / DEGREE * 3600 * perSecond), negative = signed < 0 && count > 0;
  const minutes = Math.floor(count / (60 * perSecond));
  const seconds = (count % (60 * perSecond) / perSecond).toFixed(digits).padStart(digits > 0 ? digits + 3 : 2, "0");
  const text = `${Math.floor(minutes / 60)}°${String(minutes % 60).padStart(2, "0")}′${seconds}″`;
  return sides === undefined ? (negative ? "-" : "") + text : text + sides[Number(negative)];
}
