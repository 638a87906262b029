import { escapeMarkup } from "../markup.ts";

export const FONT_SIZE = 11;

/** A generous guess, in pixels, since no font is at hand to measure. */
export function textWidth(text: string, size = FONT_SIZE): number {
  return Math.max(...text.split("\n").map((line) => line.length)) * size * 0.57;
}

/** Cuts text that would run past `width` pixels. */
export function shorten(text: string, width: number, size = FONT_SIZE): string {
  const fits = Math.floor(width / (size * 0.5));
  return text.length <= fits ? text : `${text.slice(0, Math.max(fits - 1, 1))}…`;
}

export function svgText(x: number, y: number, text: string, attributes = ""): string {
  return `<text x="${Math.round(x)}" y="${Math.round(y)}"${attributes && " "}${attributes}>${
    escapeMarkup(text)
  }</text>`;
}
