// A picture as plain data. The library describes figures; kernel/display draws them.
//
// Numbers are in the unit that their axis names, not SI. NaN is missing: it breaks a line and leaves a cell blank.
// Pass whole series: the renderer thins them, and keeps their spikes.

import type { Frame } from "../../types/frame.ts";

export type Numbers = ArrayLike<number>;

export interface Figure {
  title?: string;
  /** What `overlay` calls it in the legend. */
  name?: string;
  panels: Panel[];
  /** Panels side by side in each row. By default 1 for up to three panels, else 2. */
  columns?: number;
}

export interface Panel {
  /**
   * - "chart" (the default): x to the right, y up.
   * - "sky": x is azimuth and y elevation, in degrees, on a polar grid with north up.
   * - "map": x is longitude and y latitude, in degrees, over coastlines. It shows the whole world unless the data
   *   is regional or the axes have domains.
   */
  kind?: "chart" | "sky" | "map";
  title?: string;
  x?: Axis;
  y?: Axis;
  /** The legend of colours given by value. */
  color?: Axis;
  /** A unit is as long on y as on x, as a ground track needs. */
  equal?: boolean;
  /** The frame whose components are drawn, so that `overlay` can refuse to mix frames. */
  frame?: Frame;
  /** For a ground track in metres east and north of a place: that place, in degrees. */
  origin?: readonly [lon: number, lat: number];
  /** Drawn in order, the last on top. */
  marks: Mark[];
}

export interface Axis {
  label?: string;
  /** "m/s"; on a time axis the scale, "UTC". */
  unit?: string;
  /** On a "time" axis, numbers are the scale's calendar reading in seconds since 1970, at 86 400 to the day. */
  scale?: "linear" | "log" | "time";
  /** By default, what the marks cover. */
  domain?: readonly [low: number, high: number];
  reverse?: boolean;
  /** Names for the positions 0, 1, 2, …, as under the bars of a bar chart. */
  categories?: readonly string[];
  /** Numbers wrap round after this much (360 for a heading), so lines break where they jump by over half of it. */
  period?: number;
}

export type Mark = Line | Dots | Bars | Band | Rule | Labels | Outline | Cells | Contours;

interface Styled {
  /** The mark's entry in the legend. Marks of one name share a colour; so do marks without one. */
  name?: string;
  /** Grey, for context such as a reference or a limit. */
  muted?: boolean;
}

interface Points extends Styled {
  x: Numbers;
  y: Numbers;
  /** A colour for each row: by category (which also makes one line of each), or by value. */
  color?: { categories: readonly string[] } | { values: Numbers };
}

/** Joins the rows in order. */
export interface Line extends Points {
  kind: "line";
  dashed?: boolean;
  /** Holds each value until the next row. */
  step?: boolean;
}

export interface Dots extends Points {
  kind: "dots";
  /** In pixels. By default it suits the number of dots. */
  radius?: number;
  symbol?: "circle" | "triangle" | "square" | "cross" | "star";
}

/** Bars from zero to y, centred on x. Several marks of bars stand side by side, unless they give a width. */
export interface Bars extends Points {
  kind: "bars";
  /** In the unit of x. */
  width?: number;
}

/** A shaded range, such as ±3σ. */
export interface Band extends Styled {
  kind: "band";
  x: Numbers;
  low: Numbers;
  high: Numbers;
}

/** Dashed lines across the panel: upright at each x, level at each y. On a sky panel, a ring at each y. */
export interface Rule extends Styled {
  kind: "rule";
  x?: Numbers;
  y?: Numbers;
}

/** Text just above each point. */
export interface Labels extends Styled {
  kind: "text";
  x: Numbers;
  y: Numbers;
  text: readonly string[];
}

/** Closed shapes with a faint fill, such as error ellipses. A row of NaN separates one from the next. */
export interface Outline extends Styled {
  kind: "outline";
  x: Numbers;
  y: Numbers;
}

/** Values on a grid: `values[j * x.length + i]` lies at `x[i]`, `y[j]`. Both coordinates increase. */
export interface Grid {
  x: Numbers;
  y: Numbers;
  values: Numbers;
}

/** A grid as coloured cells, on the panel's `color` axis. */
export interface Cells extends Grid {
  kind: "cells";
}

/** A grid as labelled lines of equal value. */
export interface Contours extends Grid {
  kind: "contours";
  /** By default, round numbers of the panel's `color` axis. */
  levels?: readonly number[];
}
