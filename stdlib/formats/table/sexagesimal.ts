const NUMBER = String.raw`(\d{1,3}(?:[.,]\d+)?)`;
const ANGLE = new RegExp(
  String.raw`^([NSEW+−-])? ?${NUMBER}(?![\d.,])( ?(?:[°º˚d]|deg))?(?:[ :-]?${NUMBER}(?![\d.,]) ?['′’m]?` +
    String.raw`(?:[ :-]?${NUMBER} ?(?:["″”s]|''|′′|’’)?)?)? ?([NSEW])?$`,
);

/**
 * Degrees from `48°07'02.3"N`, `N 48 07.038`, `11:31:00W` or `-33.9°`; undefined for anything else.
 * It needs a degree sign or a hemisphere letter, so a time of day is no angle; nor is a UTM zone such as `32N`.
 */
export function parseSexagesimal(text: string): number | undefined {
  const match = text.length < 40 ? ANGLE.exec(text.replace(/\s+/g, " ")) : null;
  if (!match) return undefined;
  const [, before = "", whole, mark, minutesText, secondsText, after = ""] = match;
  const hemisphere = /[NSEW]/.test(before) ? before : after;
  if (before && after) return undefined;
  if (!/[°º˚]|deg/.test(mark ?? "") && !(hemisphere && (minutesText || /[.,]/.test(whole)))) return undefined;
  const parts = [whole, minutesText, secondsText].filter(Boolean).map((part) => Number(part.replace(",", ".")));
  if (parts.slice(0, -1).some((part) => !Number.isInteger(part)) || parts.slice(1).some((part) => part >= 60)) {
    return undefined;
  }
  const degrees = parts[0] + ((parts[1] ?? 0) + (parts[2] ?? 0) / 60) / 60;
  if (degrees > (/[NS]/.test(hemisphere) ? 90 : 360)) return undefined;
  return /[SW−-]/.test(before + after) ? -degrees : degrees;
}
