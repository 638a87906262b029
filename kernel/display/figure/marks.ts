// A panel's marks as Observable Plot's, in pixels.
import * as Plot from "@observablehq/plot";
import type * as Model from "../../../dsl/library/plots/figure.ts";
import { printable } from "../markup.ts";
import { MUTED, seriesName, shadeOf, SHADES } from "./colors.ts";
import { addRectangle, cellsByShade, coarsen, contourSegments, type Shapes } from "./grid.ts";
import { type Scale, ticksOf, valueLabel } from "./scale.ts";
import { barSpacing, type Pixels, type Surface, toPixels } from "./surface.ts";
import { BREAK, thinDots, thinLine } from "./thin.ts";

/** What the marks of one panel share. */
export interface Canvas {
  surface: Surface;
  marks: Model.Mark[];
  colors: Map<string, string>;
  /** The scale of colours by value. */
  shades: Scale;
  /** How many points a mark may draw, and how many of them may show their values under the pointer. */
  budget: number;
  hoverBudget: number;
}

/** The rows of a mark that share a colour. */
interface Series {
  name: string;
  color: string;
  x: Model.Numbers;
  y: Model.Numbers;
  /** Its part of the mark's budgets. */
  share: number;
}

/** Without its very ends, which would vanish on black and on white. */
const viridis = Plot.scale({ color: { type: "linear", scheme: "viridis", domain: [-4, SHADES + 1] } });

export function shadeColor(shade: number): string {
  return Number.isNaN(shade) ? MUTED : viridis.apply(shade);
}

export function drawMark(mark: Model.Mark, canvas: Canvas): Plot.Markish {
  switch (mark.kind) {
    case "line":
      return splitByColor(mark, canvas).map((series) => drawLine(mark, series, canvas));
    case "dots":
      return drawDots(mark, canvas);
    case "bars":
      return splitByColor(mark, canvas).map((series) => drawBars(mark, series, canvas));
    case "band":
      return drawBand(mark, canvas);
    case "rule":
      return drawRule(mark, canvas);
    case "text":
      return drawText(toPixels(canvas.surface, mark.x, mark.y), mark.text, { dy: -11, fill: inkOf(mark, canvas) });
    case "outline":
      return drawOutline(mark, canvas);
    case "cells":
      return drawCells(mark, canvas);
    case "contours":
      return drawContours(mark, canvas);
  }
}

function colorOf(mark: { name?: string; muted?: boolean }, canvas: Canvas): string {
  return mark.muted ? MUTED : canvas.colors.get(mark.name ?? "") ?? MUTED;
}

function inkOf(mark: Model.Rule | Model.Labels, canvas: Canvas): string {
  return mark.name || mark.muted ? colorOf(mark, canvas) : "currentColor";
}

function splitByColor(mark: Model.Line | Model.Dots | Model.Bars, canvas: Canvas): Series[] {
  const { color, x, y } = mark;
  if (!color) return [{ name: mark.name ?? "", color: colorOf(mark, canvas), x, y, share: 1 }];
  const shade = shadeOf(canvas.shades);
  const groups = new Map<string | number, Shapes>();
  let previous: Shapes | undefined;
  for (let row = 0; row < x.length; row++) {
    const key = "values" in color ? shade(color.values[row]) : color.categories[row];
    let group = groups.get(key);
    if (!group) groups.set(key, group = { x: [], y: [] });
    if (mark.kind === "line" && "values" in color && previous && previous !== group) {
      // One line that changes colour: the old colour runs up to this row, then breaks.
      previous.x.push(x[row], NaN);
      previous.y.push(y[row], NaN);
    }
    group.x.push(x[row]);
    group.y.push(y[row]);
    previous = group;
  }
  return [...groups].map(([key, points]) => {
    const name = typeof key === "string" ? seriesName(mark.name, key) : mark.name ?? "";
    const color = typeof key === "string" ? canvas.colors.get(name)! : shadeColor(key);
    return { name, color, ...points, share: (1 / groups.size + points.x.length / x.length) / 2 };
  });
}

/** The line through `rows` of `pixels`; through all of them by default. */
export function polyline(pixels: Pixels, options: Plot.LineOptions, rows?: number[]): Plot.Markish {
  const data = rows ?? Array.from(pixels.x.keys());
  return Plot.line(data, { x: (row) => pixels.x[row] ?? NaN, y: (row) => pixels.y[row] ?? NaN, ...options });
}

export function drawText(pixels: Pixels, text: readonly string[], options: Plot.TextOptions): Plot.Markish {
  return Plot.text(text.slice(0, 500).map(printable), { x: pixels.x, y: pixels.y, className: "halo", ...options });
}

function drawLine(mark: Model.Line, series: Series, canvas: Canvas): Plot.Markish {
  const { x, y } = breakAtWraps(series, canvas.surface);
  const pixels = toPixels(canvas.surface, x, y);
  const rows = thinLine(pixels.x, pixels.y, Math.max(canvas.budget * series.share, 20));
  const line = polyline(pixels, {
    stroke: series.color,
    strokeWidth: x.length > 5000 && rows.length > canvas.surface.width * 1.5 ? 1 : 1.6,
    strokeDasharray: mark.dashed ? "5 4" : undefined,
    curve: mark.step ? "step-after" : "linear",
  }, rows);
  return [line, drawHover({ ...series, x, y }, pixels, rows, canvas)];
}

/** Puts a missing row wherever an angle wraps round, so that no line crosses the panel there. */
export function breakAtWraps(
  points: { x: Model.Numbers; y: Model.Numbers },
  surface: Surface,
): { x: Model.Numbers; y: Model.Numbers } {
  const [xLimit, yLimit] = [surface.x, surface.y].map((axis) => (axis.period ?? Infinity) / 2);
  if (xLimit === Infinity && yLimit === Infinity) return points;
  const { x, y } = points;
  const broken = { x: new Float64Array(2 * x.length).fill(NaN), y: new Float64Array(2 * x.length).fill(NaN) };
  let length = 0;
  for (let row = 0; row < x.length; row++) {
    if (row > 0 && (Math.abs(x[row] - x[row - 1]) > xLimit || Math.abs(y[row] - y[row - 1]) > yLimit)) length++;
    broken.x[length] = x[row];
    broken.y[length++] = y[row];
  }
  return { x: broken.x.subarray(0, length), y: broken.y.subarray(0, length) };
}

/** All colours are thinned on one grid, so that a track of changing colour has no holes. */
function drawDots(mark: Model.Dots, canvas: Canvas): Plot.Markish {
  const all = toPixels(canvas.surface, mark.x, mark.y), count = mark.x.length;
  const { rows, cell } = thinDots(all.x, all.y, canvas.budget);
  const pick = <T>(values: ArrayLike<T>) => rows.map((row) => values[row]);
  const color = mark.color &&
    ("values" in mark.color ? { values: pick(mark.color.values) } : { categories: pick(mark.color.categories) });
  const usual = mark.symbol ? 4.5 : count <= 60 ? 3.2 : count <= 1000 ? 2.2 : 1.4;
  const r = mark.radius ?? Math.max(usual, Math.min(cell * 0.9, 4));
  return splitByColor({ ...mark, x: pick(mark.x), y: pick(mark.y), color }, canvas).map((series) => {
    const pixels = toPixels(canvas.surface, series.x, series.y), own = [...pixels.x.keys()];
    // Many dots are one path of lone points with round caps, a quarter of the size of as many circles.
    const dots = mark.symbol && rows.length <= 1000 || count <= 60
      ? Plot.dot(own, { ...at(pixels), r, fill: series.color, symbol: mark.symbol })
      : polyline(pixels, { stroke: series.color, strokeWidth: 2 * r }, own.flatMap((row) => [row, BREAK]));
    return [dots, drawHover(series, pixels, own, canvas)];
  });
}

function at(pixels: Pixels): { x: (row: number) => number; y: (row: number) => number } {
  return { x: (row) => pixels.x[row], y: (row) => pixels.y[row] };
}

/** Unseen dots, evenly spread over the rows drawn, whose titles a browser shows under the pointer. */
function drawHover(series: Series, pixels: Pixels, drawn: number[], { surface, hoverBudget }: Canvas): Plot.Markish {
  const count = Math.floor(hoverBudget * series.share);
  if (count === 0) return null;
  const stride = Math.ceil(drawn.length / count);
  const rows = drawn.filter((row) => row !== BREAK).filter((_, index) => index % stride === 0);
  const title = (row: number) => {
    const values = `${valueLabel(series.x[row], surface.x)}, ${valueLabel(series.y[row], surface.y)}`;
    return printable(series.name ? `${series.name}: ${values}` : values);
  };
  return Plot.dot(rows, { ...at(pixels), r: 6, fill: series.color, fillOpacity: 0, title, className: "hover" });
}

function drawBars(mark: Model.Bars, series: Series, canvas: Canvas): Plot.Markish {
  const { surface } = canvas;
  const all = canvas.marks.filter((other) => other.kind === "bars");
  const beside = mark.width === undefined ? all.filter((other) => other.width === undefined) : [mark];
  const width = mark.width ?? 0.8 * barSpacing(mark.x) / beside.length;
  const shift = (beside.indexOf(mark) - beside.length / 2) * width;
  const base = surface.y.scale === "log" ? surface.y.domain[0] : 0;
  const tops = toPixels(surface, Array.from(series.x, (x) => x + shift + width / 2), series.y);
  const rows = thinLine(tops.x, tops.y, Math.max(canvas.budget * series.share / 4, 400)).filter((row) => row !== BREAK);
  const bars: Shapes = { x: [], y: [] };
  for (const row of rows) addRectangle(bars, series.x[row] + shift, series.x[row] + shift + width, base, series.y[row]);
  const overlaps = all.length > beside.length || mark.width !== undefined && mark.color !== undefined;
  const style = { fill: series.color, fillOpacity: overlaps ? 0.45 : 0.8, stroke: series.color, strokeWidth: 0.6 };
  return [fillShapes(bars, surface, style), drawHover(series, tops, rows, canvas)];
}

function fillShapes(shapes: { x: Model.Numbers; y: Model.Numbers }, surface: Surface, style: Plot.LineOptions) {
  return polyline(toPixels(surface, shapes.x, shapes.y), { curve: "linear-closed", ...style });
}

function drawBand(mark: Model.Band, canvas: Canvas): Plot.Markish {
  const [low, high] = [mark.low, mark.high].map((edge) => toPixels(canvas.surface, mark.x, edge));
  const wanted = new Set([low, high].flatMap((edge) => thinLine(edge.x, edge.y, canvas.budget / 4)));
  const rows: number[] = [];
  for (let row = 0, isGap = false; row < mark.x.length; row++) {
    isGap ||= Number.isNaN(low.y[row] + high.y[row]);
    if (!wanted.has(row)) continue;
    rows.push(...isGap ? [BREAK, row] : [row]);
    isGap = false;
  }
  const edges = { x: at(low).x, y1: at(low).y, y2: at(high).y };
  return Plot.areaY(rows, { ...edges, fill: colorOf(mark, canvas), fillOpacity: 0.2 });
}

function drawRule(mark: Model.Rule, canvas: Canvas): Plot.Markish {
  const { x, y, kind } = canvas.surface;
  const lines: Shapes = { x: [], y: [] };
  const steps = kind === "sky" ? 90 : 1;
  for (const value of Array.from(mark.x ?? [])) {
    lines.x.push(value, value, NaN);
    lines.y.push(...y.domain, NaN);
  }
  for (const value of Array.from(mark.y ?? [])) {
    for (let step = 0; step <= steps; step++) lines.x.push(x.domain[0] + (x.domain[1] - x.domain[0]) * step / steps);
    lines.x.push(NaN);
    lines.y.push(...new Array(steps + 1).fill(value), NaN);
  }
  const style = { stroke: inkOf(mark, canvas), strokeWidth: 1, strokeDasharray: "4 4" };
  return polyline(toPixels(canvas.surface, lines.x, lines.y), style);
}

function drawOutline(mark: Model.Outline, canvas: Canvas): Plot.Markish {
  const pixels = toPixels(canvas.surface, mark.x, mark.y);
  const color = colorOf(mark, canvas);
  const style = { curve: "linear-closed", stroke: color, strokeWidth: 1.2, fill: color, fillOpacity: 0.1 } as const;
  return polyline(pixels, style, thinLine(pixels.x, pixels.y, Math.max(canvas.budget, 12_000)));
}

function drawCells(mark: Model.Cells, { surface, shades }: Canvas): Plot.Markish {
  const cells = cellsByShade(coarsen(mark, 100), shadeOf(shades), surface.kind === "sky" ? 1 : Infinity);
  // The hairline hides the seams between neighbours.
  return [...cells].map(([shade, shapes]) =>
    fillShapes(shapes, surface, { fill: shadeColor(shade), stroke: shadeColor(shade), strokeWidth: 0.7 })
  );
}

function drawContours(mark: Model.Contours, { surface, shades }: Canvas): Plot.Markish {
  const grid = coarsen(mark, 100);
  const levels = mark.levels?.map((value) => ({ value, label: String(+value.toPrecision(6)) })) ?? ticksOf(shades, 7);
  return levels.map(({ value, label }, index) => {
    const segments = contourSegments(grid, value);
    if (segments.x.length === 0) return null;
    const pixels = toPixels(surface, segments.x, segments.y);
    const row = 3 * Math.floor(segments.x.length / 3 * (0.35 + index % 3 * 0.15));
    const place = { x: pixels.x.slice(row, row + 1), y: pixels.y.slice(row, row + 1) };
    return [polyline(pixels, { stroke: "currentColor", strokeWidth: 0.7 }), drawText(place, [label], { fontSize: 10 })];
  });
}
