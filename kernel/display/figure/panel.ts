// One panel of a figure: heading, legends, axes and marks.
import * as Plot from "@observablehq/plot";
import { JSDOM } from "jsdom";
import type { Numbers, Panel } from "../../../dsl/library/plots/figure.ts";
import { drawAxes, drawCoastlines, yTicks } from "./backdrop.ts";
import { assignColors } from "./colors.ts";
import { type Block, seriesLegend, shadeLegend } from "./legend.ts";
import { type Canvas, drawMark } from "./marks.ts";
import { axisTitle, fitScale } from "./scale.ts";
import { fitSurface, type Surface } from "./surface.ts";
import { shorten, svgText, textWidth } from "./text.ts";

/** The room that a figure gives a panel. */
export interface Room {
  /** Of the whole panel, in pixels. */
  width: number;
  /** Of the area inside the axes. */
  height: number;
  /** Left of that area. */
  margin: number;
  budget: number;
  hoverBudget: number;
}

const RIGHT_MARGIN = 22;
const { window } = new JSDOM("");

/** The left margin that a panel's tick labels need. */
export function marginNeeded(panel: Panel, width: number, height: number): number {
  if (panel.kind === "sky") return 36;
  const ticks = yTicks(fitSurface(panel, width - 80, height));
  return Math.round(Math.min(34 + Math.max(14, ...ticks.map(({ label }) => textWidth(label))), width / 2.5));
}

/** A panel in two parts, so that a figure can line up the bodies of a row under headings of unequal height. */
export async function drawPanel(panel: Panel, room: Room): Promise<{ heading: Block; body: Block }> {
  const width = room.width - room.margin - (panel.kind === "sky" ? room.margin : RIGHT_MARGIN);
  const surface = fitSurface(panel, width, room.height);
  const colors = assignColors(panel.marks);
  const shades = fitScale(panel.color ?? {}, panel.marks.flatMap(shadedValues), 0);
  const canvas = { surface, marks: panel.marks, colors, shades, budget: room.budget, hoverBudget: room.hoverBudget };
  const left = Math.round(room.margin + (width - surface.width) / 2);
  const heading = drawHeading(panel, canvas, room.width - left - 8);
  const body = await drawBody(canvas, room.margin);
  return { heading: { ...heading, svg: move(heading.svg, left, 0) }, body: { ...body, svg: move(body.svg, left, 0) } };
}

export function move(svg: string, x: number, y: number): string {
  return svg && `<g transform="translate(${x},${y})">${svg}</g>\n`;
}

function shadedValues(mark: Panel["marks"][number]): Numbers[] {
  if ("values" in mark) return [mark.values];
  return "color" in mark && mark.color && "values" in mark.color ? [mark.color.values] : [];
}

function drawHeading(panel: Panel, canvas: Canvas, width: number): Block {
  const blocks = [seriesLegend(canvas.colors, panel.marks, width)];
  if (panel.title) {
    blocks.unshift({
      svg: svgText(0, 12, shorten(panel.title, width, 12), 'font-size="12" font-weight="600"'),
      height: 18,
    });
  }
  const isShaded = panel.marks.some((mark) => mark.kind !== "contours" && shadedValues(mark).length > 0);
  if (isShaded) blocks.push(shadeLegend(canvas.shades, width));
  return blocks.reduce((above, next) => ({
    svg: above.svg + move(next.svg, 0, above.height),
    height: above.height + next.height,
  }));
}

async function drawBody(canvas: Canvas, margin: number): Promise<Block> {
  const { surface } = canvas;
  const coast = surface.kind === "map" ? await drawCoastlines(surface) : null;
  const [cells, others] = [true, false].map((wanted) =>
    canvas.marks.filter((mark) => (mark.kind === "cells") === wanted).map((mark) => drawMark(mark, canvas))
  );
  const axes = plotInPixels(surface, [drawAxes(surface)]);
  const marks = plotInPixels(surface, [cells, coast, others]);
  if (surface.kind === "sky") return { svg: move(axes + marks, 0, 26), height: Math.round(surface.height) + 58 };

  const [width, height] = [Math.round(surface.width), Math.round(surface.height)];
  const below = height + (surface.x.scale === "time" ? 46 : 34);
  const titles = svgText(width / 2, below, shorten(axisTitle(surface.x), width), 'text-anchor="middle"') +
    svgText(
      -height / 2,
      17 - margin,
      shorten(axisTitle(surface.y), height + 40),
      'text-anchor="middle" transform="rotate(-90)"',
    );
  // A nested svg clips its content, and needs no id that could clash with another figure's on the page.
  const box = `x="-1" y="-1" width="${width + 2}" height="${height + 2}" viewBox="-1 -1 ${width + 2} ${height + 2}"`;
  return { svg: move(`${axes}${titles}<svg ${box}>${marks}</svg>`, 0, 4), height: below + 16 };
}

/** The markup of Plot's marks, with coordinates cut to a tenth of a pixel. */
function plotInPixels({ width, height }: Surface, marks: Plot.Markish[]): string {
  const pixels = { type: "identity", axis: null } as const;
  const plot = Plot.plot({ document: window.document, width, height, margin: 0, x: pixels, y: pixels, marks });
  plot.querySelector("style")?.remove();
  for (const element of plot.querySelectorAll("*")) {
    element.removeAttribute("aria-label");
    for (const { name, value } of [...element.attributes]) {
      if (!/^(d|transform|c[xy]|[xy][12]|r|width|height)$/.test(name)) continue;
      element.setAttribute(
        name,
        value.replace(/\d+\.\d\d+(e-\d+)?/g, (number) => String(Math.round(+number * 10) / 10)),
      );
    }
  }
  const serializer = new window.XMLSerializer();
  const groups = [...plot.children].map((child) => serializer.serializeToString(child).replace(/ xmlns="[^"]*"/, ""));
  return `<g text-anchor="middle">${groups.join("\n")}</g>\n`;
}
