// Plot's own legends are HTML, and need a canvas. These are part of the SVG.
import type { Mark } from "../../../dsl/library/plots/figure.ts";
import { SHADES } from "./colors.ts";
import { shadeColor } from "./marks.ts";
import { axisTitle, fractionOf, type Scale, ticksOf, valueLabel } from "./scale.ts";
import { shorten, svgText, textWidth } from "./text.ts";

/** Markup with its top left corner at the origin. */
export interface Block {
  svg: string;
  height: number;
}

const LINE_HEIGHT = 16;
const MOST_ENTRIES = 48;

/** A swatch and a name for each series, in lines of at most `width` pixels. */
export function seriesLegend(colors: Map<string, string>, marks: Mark[], width: number): Block {
  const entries = [...colors].filter(([name]) => name !== "");
  const hidden = entries.splice(MOST_ENTRIES).length;
  if (hidden > 0) entries.push([`and ${hidden} more`, "none"]);
  let [x, y, svg] = [0, 0, ""];
  for (const [name, color] of entries) {
    const label = shorten(name, width - 30);
    const entryWidth = 20 + textWidth(label);
    if (x > 0 && x + entryWidth > width) [x, y] = [0, y + LINE_HEIGHT];
    const named = marks.find((mark) => "name" in mark && mark.name === name);
    const mark = named ?? marks.find((mark) => "color" in mark && mark.color);
    svg += swatch(mark, color, Math.round(x), y + 7) + svgText(x + 20, y + 11, label);
    x += entryWidth + 12;
  }
  return { svg, height: entries.length > 0 ? y + LINE_HEIGHT + 2 : 0 };
}

function swatch(mark: Mark | undefined, color: string, x: number, y: number): string {
  if (mark?.kind === "line" || mark?.kind === "rule") {
    const dashes = mark.kind === "rule" || mark.dashed ? ' stroke-dasharray="4 2"' : "";
    return `<path d="M${x},${y}h16" stroke="${color}" stroke-width="2"${dashes}/>`;
  }
  if (mark?.kind === "dots") {
    if (mark.symbol === "triangle") return `<path d="M${x + 9},${y - 5}l5,9h-10z" fill="${color}"/>`;
    return `<circle cx="${x + 9}" cy="${y}" r="3.5" fill="${color}"/>`;
  }
  const opacity = mark?.kind === "bars" ? 0.8 : 0.25;
  return `<path d="M${x + 3},${y - 5}h12v10h-12z" fill="${color}" fill-opacity="${opacity}" stroke="${color}"/>`;
}

/** The ramp of colours by value, with its ticks and title. */
export function shadeLegend(scale: Scale, width: number): Block {
  const step = width > 400 ? 7 : 5;
  const rampWidth = step * SHADES;
  const ramp = Array.from(
    { length: SHADES },
    (_, shade) => `<path d="M${shade * step},2h${step + 0.5}v9h-${step + 0.5}z" fill="${shadeColor(shade)}"/>`,
  );
  const fraction = fractionOf(scale);
  const ticks = scale.scale === "time"
    ? scale.domain.map((value) => ({ value, label: valueLabel(value, scale).slice(11, 19) }))
    : ticksOf(scale, 4);
  const stride = Math.ceil(ticks.reduce((sum, { label }) => sum + textWidth(label) + 8, 0) / rampWidth);
  const labels = ticks.filter((_, index) => index % stride === 0).map(({ value, label }) => {
    const x = Math.round(fraction(value) * rampWidth);
    return `<path d="M${x},11v3" stroke="currentColor"/>` + svgText(x, 24, label, 'text-anchor="middle"');
  });
  const title = svgText(rampWidth + 10, 11, shorten(axisTitle(scale), width - rampWidth));
  return { svg: ramp.join("") + labels.join("") + title, height: 32 };
}
