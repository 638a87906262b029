// What lies behind and around a panel's marks: grid, ticks, the rings of a sky plot, coastlines.
import * as Plot from "@observablehq/plot";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { MUTED } from "./colors.ts";
import { breakAtWraps, drawText, polyline } from "./marks.ts";
import { type Scale, span, type Tick, ticksOf } from "./scale.ts";
import { type Surface, toPixels } from "./surface.ts";
import { textWidth } from "./text.ts";
import { thinLine } from "./thin.ts";
import { timeTicks } from "./time-ticks.ts";

const GRID = { stroke: "currentColor", strokeOpacity: 0.12, strokeWidth: 1 };

function anyTicks(scale: Scale, count: number): Tick[] {
  return scale.scale === "time" ? timeTicks(scale.domain, count) : ticksOf(scale, count);
}

export function yTicks(surface: Surface): Tick[] {
  return anyTicks(surface.y, Math.max(3, surface.height / 45));
}

/** As many as leave room for their labels. */
function xTicks(surface: Surface): Tick[] {
  for (let count = Math.max(2, surface.width / 75);; count *= 0.8) {
    const ticks = anyTicks(surface.x, count);
    const widest = Math.max(...ticks.map(({ label }) => textWidth(label.split("\n")[0])));
    if (ticks.length <= 2 || (widest + 8) * ticks.length <= surface.width) return ticks;
  }
}

export function drawAxes(surface: Surface): Plot.Markish {
  if (surface.kind === "sky") return drawSkyGrid(surface);
  const [across, up] = [xTicks(surface), yTicks(surface)];
  const xs = toPixels(surface, across.map((tick) => tick.value), across.map(() => surface.y.domain[0])).x;
  const ys = toPixels(surface, up.map(() => surface.x.domain[0]), up.map((tick) => tick.value)).y;
  const below = { x: xs, y: xs.map(() => surface.height + 7) };
  const beside = { x: ys.map(() => -7), y: ys };
  return [
    surface.x.categories ? null : Plot.ruleX(xs, GRID),
    Plot.ruleY(ys, GRID),
    Plot.frame({ ...GRID, strokeOpacity: 0.45 }),
    drawText(below, across.map((tick) => tick.label), { lineAnchor: "top", lineHeight: 1.2, className: undefined }),
    drawText(beside, up.map((tick) => tick.label), { textAnchor: "end", className: undefined }),
  ];
}

function drawSkyGrid(surface: Surface): Plot.Markish {
  const rim = surface.y.domain[0];
  const azimuths = Array.from({ length: 12 }, (_, index) => index * 30);
  const names = azimuths.map((azimuth) => "NESW"[azimuth / 90] ?? `${azimuth}°`);
  const spokes = toPixels(surface, azimuths.flatMap((a) => [a, a, NaN]), azimuths.flatMap(() => [rim, 90, NaN]));
  const outside = toPixels(surface, azimuths, azimuths.map(() => rim - span(surface.y) * 32 / surface.width));
  const rings = [-60, -30, 0, 30, 60].filter((elevation) => elevation > rim);
  const ring = (elevation: number, strokeOpacity: number) => {
    const r = (90 - elevation) / span(surface.y) * surface.width / 2;
    return Plot.dot([[surface.width / 2, surface.height / 2]], { ...GRID, r, strokeOpacity });
  };
  return [
    polyline(spokes, GRID),
    rings.map((elevation) => ring(elevation, elevation === 0 ? 0.45 : 0.16)),
    ring(rim, 0.45),
    drawText(outside, names, { className: undefined }),
    drawText(toPixels(surface, rings.map(() => 0), rings), rings.map((each) => `${each}°`), { fill: MUTED }),
  ];
}

/** Natural Earth's coastlines, from the world-atlas package: at 1:110 million, or 1:50 million for a region. */
export async function drawCoastlines(surface: Surface): Promise<Plot.Markish> {
  const { mesh } = await import("topojson-client");
  const file = createRequire(import.meta.url).resolve(`world-atlas/land-${span(surface.x) > 70 ? 110 : 50}m.json`);
  const points = mesh(JSON.parse(readFileSync(file, "utf8"))).coordinates.flatMap((line) => [...line, [NaN, NaN]]);
  const coast = breakAtWraps({ x: points.map(([lon]) => lon), y: points.map(([, lat]) => lat) }, surface);
  const pixels = toPixels(surface, coast.x, coast.y);
  const isNear = (value: number, size: number) => value > -size / 2 && value < size * 1.5;
  pixels.x.forEach((x, row) => {
    if (!isNear(x, surface.width) || !isNear(pixels.y[row], surface.height)) pixels.x[row] = NaN;
  });
  return polyline(pixels, { stroke: MUTED, strokeWidth: 0.7 }, thinLine(pixels.x, pixels.y, Infinity));
}
