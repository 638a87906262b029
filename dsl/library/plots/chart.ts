// Series against one another, with a panel for each unit.
import { flatten } from "../../runtime/flatten.ts";
import type { Value } from "../../runtime/value.ts";
import { isScalar } from "../../types/type.ts";
import type { Axis, Line, Mark, Numbers, Panel } from "./figure.ts";
import { along, categoriesOf, type Coordinates } from "./plot-value.ts";

export const MARKS = ["line", "dot", "step", "bar"] as const;

export interface Coloring {
  color: Line["color"];
  /** The legend, if the colours are by value. */
  axis?: Axis;
}

export interface Style {
  mark?: typeof MARKS[number];
  coloring?: Coloring;
}

/** One series to draw. */
export interface Curve extends Coordinates {
  name: string;
  /** What it is a component of. */
  group: string;
  frame?: Panel["frame"];
}

/** Whole numbers without a unit name runs or satellites if there are no more of them than this. */
const MOST_NUMBERED_CATEGORIES = 12;

export function coloringBy(series: Value, label?: string): Coloring {
  if (series.kind !== "numbers" || series.type.kind === "boolean") {
    return { color: { categories: categoriesOf(series) } };
  }
  const { axis, values } = along(series, label);
  if (axis.unit || !values.every(Number.isInteger) || new Set(values).size > MOST_NUMBERED_CATEGORIES) {
    return { color: { values }, axis };
  }
  return { color: { categories: categoriesOf(series).map((number) => label ? `${label} ${number}` : number) } };
}

/** A curve for a scalar series, and one for each component of anything else. */
export function curvesOf(series: Value, label: string): Curve[] {
  return flatten(series).filter(({ value }) => value.kind !== "bytes").map(({ path, value, whole }) => {
    const isSigma = path.at(-2) === "sigma";
    const name = isSigma ? path.at(-1)! : path.join(".") || label;
    const { axis, values } = along(value, name);
    const wraps = axis.unit === "deg" && /(^|[._])(yaw|roll|heading|course|lon|longitude|az|azimuth)$/.test(name);
    const frame = whole && "frame" in whole.type ? whole.type.frame : undefined;
    const group = path.length === 0 ? "" : isSigma ? `σ of ${label}` : label;
    return { name, group, values, frame, axis: wraps ? { ...axis, period: 360 } : axis };
  });
}

export function rowNumbers(rows: number): Coordinates {
  return { axis: { label: "row" }, values: new Float64Array(rows).map((_, row) => row) };
}

/** Whether it can be a horizontal axis that the other columns are read against. */
export function isSteady(series: Value): boolean {
  if (series.kind !== "numbers" || !isScalar(series.type)) return series.type.kind === "instant";
  return series.data.every((x, row) => row === 0 || x > series.data[row - 1]);
}

/** Curves share a panel where `keyOf` and their units agree. */
export function chartPanels(x: Coordinates, curves: Curve[], style: Style, keyOf = (_: Curve) => ""): Panel[] {
  const groups = Map.groupBy(curves, (curve) => curve.axis.categories ? curve : `${keyOf(curve)} ${curve.axis.unit}`);
  return [...groups.values()].map((shared) => {
    const [first] = shared;
    const group = shared.every((curve) => curve.group === first.group) ? first.group : "";
    const frame = shared.every((curve) => curve.frame === first.frame) ? first.frame : undefined;
    const label = shared.length === 1 ? [group, first.name].filter(Boolean).join(".") : group || sharedLabel(shared);
    const period = shared.find((curve) => curve.axis.period)?.axis.period;
    const marks = shared.map((curve) => markOf(x, curve, style, shared.length > 1 ? curve.name : undefined));
    const isFramed = frame && shared.length > 1 && !/^(lat|lon)$/.test(first.name);
    const y = { ...first.axis, period, label: isFramed ? `${label} in ${frame}` : label };
    return { x: x.axis, y, color: style.coloring?.axis, frame, marks };
  });
}

/** "gyroscope" for gyroscope_x and gyroscope_y; else the names themselves, if they are short. */
function sharedLabel(curves: Curve[]): string | undefined {
  const stems = new Set(curves.map((curve) => stemOf(curve.name))),
    names = curves.map((curve) => curve.name).join(", ");
  const [stem] = stems;
  return stems.size === 1 && stem.length > 2 ? stem : names.length <= 24 ? names : undefined;
}

/** A name without the letter of its axis: "acc" for acc_x, "g_dps" for gx_dps. */
export function stemOf(name: string): string {
  return name.replace(/_?[xyz](?=_|$)/i, "");
}

export function markOf(x: Coordinates, y: Coordinates, { mark, coloring }: Style, name?: string): Mark {
  const points = { x: x.values, y: y.values, color: coloring?.color, name };
  const chosen = mark ??
    (y.axis.categories ? "dot" : x.axis.categories ? markOverCategories(x) : isScatter(points) ? "dot" : "line");
  if (chosen === "dot" || chosen === "bar") return { kind: chosen === "dot" ? "dots" : "bars", ...points };
  return { kind: "line", step: chosen === "step", ...points };
}

function markOverCategories({ axis, values }: Coordinates): Style["mark"] {
  return axis.categories!.length === values.length ? "bar" : "dot";
}

/** Whether a line would be a scribble or nothing at all: x keeps turning back, or most rows stand alone between gaps. */
function isScatter({ x, y }: { x: Numbers; y: Numbers }): boolean {
  let [turns, present, joined] = [0, 0, 0];
  for (let row = 0; row < x.length; row++) {
    if (Number.isNaN(x[row] + y[row])) continue;
    present++;
    if (row > 0 && !Number.isNaN(x[row - 1] + y[row - 1])) joined++;
    if (row > 1 && (x[row] - x[row - 1]) * (x[row - 1] - x[row - 2]) < 0) turns++;
  }
  return turns > 0.4 * present || joined < 0.4 * present;
}
