import type { Mark } from "../../../dsl/library/plots/figure.ts";
import { fractionOf, type Scale } from "./scale.ts";

/** Mid-toned, so that each reads on white and on black. The first few differ for the colour-blind too. */
const PALETTE = [
  "#3b7dd8",
  "#e8801a",
  "#1fa187",
  "#d6455d",
  "#9467d0",
  "#b39b12",
  "#45b3e0",
  "#e377c2",
  "#a26a4f",
  "#6fb03c",
];
export const MUTED = "#8a9099";

/** Colours by value come in this many steps. */
export const SHADES = 32;

/** Gives the step, from 0, of a value on a colour scale; NaN for a missing one. */
export function shadeOf(scale: Scale): (value: number) => number {
  const fraction = fractionOf(scale);
  return (value) => Math.min(Math.max(Math.floor(fraction(value) * SHADES), 0), SHADES - 1);
}

/** The legend entry of a row's category. */
export function seriesName(markName: string | undefined, category: string): string {
  return markName ? `${markName}, ${category}` : category;
}

/** The colour of each named series of a panel, in order of appearance. Unnamed marks are under "". */
export function assignColors(marks: Mark[]): Map<string, string> {
  const colors = new Map<string, string>();
  let used = 0;
  for (const mark of marks) {
    if (mark.kind === "cells" || mark.kind === "contours") continue;
    const color = "color" in mark ? mark.color : undefined;
    if (color && "values" in color) continue;
    if (!color && !mark.name && (mark.muted || mark.kind === "text" || mark.kind === "rule")) continue;
    const names = color ? [...new Set(color.categories)].map((each) => seriesName(mark.name, each)) : [mark.name ?? ""];
    for (const name of names) if (!colors.has(name)) colors.set(name, mark.muted ? MUTED : nthColor(used++));
  }
  return colors;
}

/** Past the palette, hues a golden angle apart. */
function nthColor(index: number): string {
  return PALETTE[index] ?? `hsl(${Math.round(index * 137.5) % 360}, ${index % 2 ? 45 : 65}%, ${42 + index % 3 * 9}%)`;
}
