// Plots as values of the language, and series as the numbers of a figure.
import { instantAt, SCALE_LABELS, toReading, zoneOffset } from "../../../stdlib/time/mod.ts";
import { inOwnUnit } from "../../runtime/flatten.ts";
import { formatValue } from "../../runtime/format.ts";
import type { Value } from "../../runtime/value.ts";
import { describe } from "../../types/describe.ts";
import { Problem } from "../../types/problem.ts";
import { isScalar, unitOf } from "../../types/type.ts";
import { objectKind } from "../object-kind.ts";
import type { Axis, Figure } from "./figure.ts";

/** `PLOT.value(figure)` is what a function or a role's `plot` gives. */
export const PLOT = objectKind<Figure>("a plot");

export interface Coordinates {
  axis: Axis;
  values: Float64Array;
}

/** A series of scalars, instants, booleans or text along an axis, in the unit or on the scale that it is shown in. */
export function along(series: Value, label?: string): Coordinates {
  if (series.kind === "texts" || series.type.kind === "boolean") {
    const names = categoriesOf(series);
    const categories = [...new Set(names)].filter((name) => name !== "missing");
    const places = new Map(categories.map((name, place) => [name, place]));
    return { axis: { label, categories }, values: Float64Array.from(names, (name) => places.get(name) ?? NaN) };
  }
  const { type } = series;
  if (series.kind === "numbers" && type.kind === "instant") {
    const values = new Float64Array(series.rows);
    for (let row = 0; row < series.rows; row++) {
      const t = instantAt(series.data, row), [seconds, nanoseconds] = toReading(t, type.scale, type.dut1?.(t));
      values[row] = seconds + nanoseconds / 1e9 + (type.zone && !Number.isNaN(seconds) ? zoneOffset(t, type.zone) : 0);
    }
    return { axis: { label, scale: "time", unit: type.zone ?? SCALE_LABELS[type.scale] }, values };
  }
  if (series.kind !== "numbers" || !isScalar(type)) {
    throw new Problem(`an axis takes numbers, times or text, but this is ${describe(type)}`, {
      hint: "pick one component, such as .x or .lat, or take its norm(…)",
    });
  }
  return { axis: { label, unit: unitOf(type)?.text }, values: inOwnUnit(series) };
}

/** Each row as text. */
export function categoriesOf(series: Value): string[] {
  if (series.kind === "texts") return series.data.map((name) => name ?? "missing");
  const names = new Map<number, string>();
  return Array.from({ length: series.rows }, (_, row) => {
    const key = series.kind === "numbers" ? series.data[row] : row;
    if (!names.has(key)) names.set(key, formatValue(series, row));
    return names.get(key)!;
  });
}
