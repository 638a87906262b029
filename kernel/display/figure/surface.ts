// The area that a panel's marks are drawn on: its size, its scales, and where a point lands.
import type { Axis, Mark, Numbers, Panel } from "../../../dsl/library/plots/figure.ts";
import { edgesOf } from "./grid.ts";
import { extent, fitScale, fractionOf, type Scale, span, widen } from "./scale.ts";

export interface Surface {
  kind: NonNullable<Panel["kind"]>;
  /** In pixels. */
  width: number;
  height: number;
  x: Scale;
  y: Scale;
}

/** Pixels from the surface's top left corner; NaN where a row cannot be drawn. */
export interface Pixels {
  x: Float64Array;
  y: Float64Array;
}

const RADIANS = Math.PI / 180;

/** Fits a surface, no larger than `width` by `height`, to a panel's marks. */
export function fitSurface(panel: Panel, width: number, height: number): Surface {
  const xs = panel.marks.flatMap(xValues);
  const ys = panel.marks.flatMap(yValues);
  if (panel.kind === "sky") return skySurface(ys, Math.min(width, height));
  if (panel.kind === "map") return mapSurface(panel, xs, ys, width, height);
  const has = (...kinds: Mark["kind"][]) => panel.marks.some((mark) => kinds.includes(mark.kind));
  const margin = has("cells") ? 0 : has("text") ? 0.09 : 0.05;
  let x = fitScale(panel.x ?? {}, xs, panel.equal || has("dots", "text", "outline", "bars") ? margin : 0);
  let y = fitScale(panel.y ?? {}, has("bars") ? [...ys, [0]] : ys, margin);
  if (has("bars") && !panel.y?.domain && extent([...ys, [0]], y)?.[0] === 0) y = { ...y, domain: [0, y.domain[1]] };
  if (panel.equal) {
    const perPixel = Math.max(span(x) / width, span(y) / height);
    if (has("cells")) [width, height] = [Math.max(span(x) / perPixel, 120), Math.max(span(y) / perPixel, 120)];
    [x, y] = [widen(x, perPixel * width), widen(y, perPixel * height)];
  }
  return { kind: "chart", width, height, x, y };
}

function xValues(mark: Mark): Numbers[] {
  if (mark.kind === "cells") return [edgesOf(mark.x)];
  if (mark.kind !== "bars") return [mark.x ?? []];
  const half = (mark.width ?? barSpacing(mark.x)) / 2;
  return [-half, half].map((side) => Array.from(mark.x, (centre) => centre + side));
}

function yValues(mark: Mark): Numbers[] {
  if (mark.kind === "cells") return [edgesOf(mark.y)];
  return mark.kind === "band" ? [mark.low, mark.high] : [mark.y ?? []];
}

/** The least distance between bars. */
export function barSpacing(centres: Numbers): number {
  const sorted = Float64Array.from(centres).sort();
  let least = Infinity;
  for (let index = 1; index < sorted.length; index++) {
    if (sorted[index] > sorted[index - 1]) least = Math.min(least, sorted[index] - sorted[index - 1]);
  }
  return least < Infinity ? least : 1;
}

function skySurface(elevations: Numbers[], side: number): Surface {
  const lowest = Math.max(Math.min(extent(elevations, {})?.[0] ?? 0, 0), -90);
  return {
    kind: "sky",
    width: side,
    height: side,
    x: { label: "azimuth", unit: "deg", domain: [0, 360] },
    y: { label: "elevation", unit: "deg", domain: [Math.floor(lowest / 5) * 5, 90] },
  };
}

/** Equirectangular, true to scale at the middle latitude. */
function mapSurface(panel: Panel, lons: Numbers[], lats: Numbers[], width: number, height: number): Surface {
  const axis = (label: string, given?: Axis): Axis => ({ label, unit: "deg", ...given });
  let x = fitScale({ ...axis("longitude", panel.x), period: 360 }, lons, 0.15);
  let y = fitScale(axis("latitude", panel.y), lats, 0.15);
  if (!panel.x?.domain && (span(x) > 150 || span(y) > 100 || !extent(lons, {}))) {
    [x, y] = [{ ...x, domain: [-180, 180] }, { ...y, domain: [-90, 90] }];
  }
  const squeeze = Math.max(Math.cos((y.domain[0] + y.domain[1]) / 2 * RADIANS), 0.1);
  const perPixel = Math.max(span(x) * squeeze / width, span(y) / height);
  if (span(x) >= 360 || panel.x?.domain) [width, height] = [span(x) * squeeze / perPixel, span(y) / perPixel];
  return { kind: "map", width, height, x: widen(x, perPixel * width / squeeze), y: widen(y, perPixel * height) };
}

export function toPixels(surface: Surface, xs: Numbers, ys: Numbers): Pixels {
  const pixels = { x: new Float64Array(xs.length), y: new Float64Array(xs.length) };
  const { width, height } = surface;
  const [across, up] = [fractionOf(surface.x), fractionOf(surface.y)];
  for (let row = 0; row < xs.length; row++) {
    if (surface.kind === "sky") {
      const radius = (1 - up(ys[row])) * width / 2;
      pixels.x[row] = width / 2 + radius * Math.sin(xs[row] * RADIANS);
      pixels.y[row] = height / 2 - radius * Math.cos(xs[row] * RADIANS);
    } else {
      pixels.x[row] = nearby(surface.x.reverse ? 1 - across(xs[row]) : across(xs[row])) * width;
      pixels.y[row] = nearby(surface.y.reverse ? up(ys[row]) : 1 - up(ys[row])) * height;
    }
  }
  return pixels;
}

/** Keeps a point far outside a given domain within what a viewer can clip. */
function nearby(fraction: number): number {
  return Math.min(Math.max(fraction, -1000), 1000);
}
