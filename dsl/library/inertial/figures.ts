// What the plots of inertial results share.
import { strided } from "../../runtime/broadcast.ts";
import { numbers } from "../../runtime/build.ts";
import type { Numbers, Table } from "../../runtime/value.ts";
import { XYZ } from "../../types/frame.ts";
import { quantity, type QuantityType, seriesOf, widthOf } from "../../types/type.ts";
import type { Mark, Panel } from "../plots/figure.ts";
import { along, type Coordinates } from "../plots/plot-value.ts";

export interface Component extends Coordinates {
  readonly name?: string;
}

/** A scalar, or each axis of a vector, in the unit that it is shown in. */
export function components(value: Numbers, label?: string): Component[] {
  const { dimension, unit, frame } = value.type as QuantityType, width = widthOf(value.type);
  return Array.from({ length: width }, (_, axis) => ({
    name: width > 1 ? (frame?.axes ?? XYZ)[axis] : undefined,
    ...along(numbers(seriesOf({ ...quantity(dimension), unit }), strided(value.data, width, axis)), label),
  }));
}

export function column(table: Table, name: string): Numbers | undefined {
  return table.fields.get(name) as Numbers | undefined;
}

/** One panel of curves against a table's time. */
export function panelOf(table: Table, curves: readonly Component[], behind: readonly Mark[] = []): Panel {
  const time = along(table.fields.get("t")!, "t");
  const lines = curves.map(({ name, values }): Mark => ({ kind: "line", name, x: time.values, y: values }));
  return { x: time.axis, y: curves[0].axis, marks: [...behind, ...lines] };
}

/** Bands of some sigmas around each curve, or around 0. */
export function bands(
  table: Table,
  sigmas: readonly Component[],
  width: number,
  around?: readonly Component[],
): Mark[] {
  const x = along(table.fields.get("t")!).values;
  return sigmas.map(({ name, values }, axis) => {
    const edge = (sign: number): Float64Array =>
      values.map((sigma, row) => (around?.[axis].values[row] ?? 0) + sign * width * sigma);
    return { kind: "band", name, x, low: edge(-1), high: edge(1) };
  });
}
