// A series against its variable, taken apart into one smooth column for each component.
import { wrapPositive, wrapSigned } from "../../../stdlib/math/angle.ts";
import { requireRising } from "../../../stdlib/math/interpolation.ts";
import { type Instant, instantAt, secondsBetween } from "../../../stdlib/time/instant.ts";
import { strided } from "../../runtime/broadcast.ts";
import { commonRows } from "../../runtime/rows.ts";
import type { Numbers, Value } from "../../runtime/value.ts";
import type { Type } from "../../types/type.ts";
import type { Want } from "../want.ts";
import * as want from "../wants.ts";
import * as layout from "./layout.ts";

/** A series of numbers, vectors or points, or a table of them. */
export const samples: Want<Value> = want.refine(want.series, layout.requireNumeric);

/** Plain numbers as they are; instants as seconds from `origin`. */
export function offsetsOf({ type, data, rows }: Numbers, origin: Instant = instantAt(data, 0)): Float64Array {
  return type.kind === "instant"
    ? Float64Array.from({ length: rows }, (_, row) => secondsBetween(origin, instantAt(data, row)))
    : data;
}

export class Curves {
  readonly xs: Float64Array;
  /** Angles run on across their wrap. */
  readonly columns: readonly Float64Array[];
  /** For a column that crossed its wrap, what brings an angle back into its range. */
  readonly #rewrap: readonly (((angle: number) => number) | undefined)[];

  constructor(values: Value, against: Numbers, leastRows = 2) {
    commonRows([values, against]);
    requireRising(this.xs = offsetsOf(against), "the variable", leastRows);
    const flat = layout.flatten(values), wraps = layout.wrappingColumns(values.type, flat);
    const given = wraps.map((_, column) => strided(flat, wraps.length, column));
    this.columns = given.map((column, i) => wraps[i] ? unwrapped(column) : column);
    this.#rewrap = given.map((column, i) => {
      if (!this.columns[i].some((x, row) => Math.abs(x - column[row]) > 1)) return undefined;
      return column.some((x) => x < 0) ? wrapSigned : wrapPositive;
    });
  }

  /** Columns of the same kind as the series, as a value. */
  values(type: Type, columns: readonly Float64Array[]): Value {
    return this.changes(type, columns.map((column, i) => this.#rewrap[i] ? column.map(this.#rewrap[i]) : column));
  }

  /** Columns of rates or sums, as a value. */
  changes(type: Type, columns: readonly Float64Array[]): Value {
    const width = columns.length, flat = new Float64Array(width * columns[0].length);
    columns.forEach((column, i) => column.forEach((x, row) => flat[row * width + i] = x));
    return layout.unflatten(type, flat);
  }
}

function unwrapped(angles: Float64Array): Float64Array {
  let last = NaN;
  return angles.map((angle) => {
    if (Number.isNaN(angle)) return NaN;
    return last = Math.abs(angle - last) > Math.PI ? last + wrapSigned(angle - last) : angle;
  });
}
