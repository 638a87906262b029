import { instantAt, secondsBetween } from "../../../stdlib/time/instant.ts";
import type { Numbers } from "../../runtime/value.ts";

/** Times, or any scalars, as plain offsets from one of `origin`'s, with no digits lost to a far-off zero. */
export function offsetsFrom(origin: Numbers, times: Numbers): Float64Array {
  const { data, low } = times, offsets = new Float64Array(times.rows);
  const first = Math.max(0, origin.data.findIndex((x) => !Number.isNaN(x)));
  if (times.type.kind === "instant") {
    const start = instantAt(origin.data, first >> 1);
    for (let row = 0; row < times.rows; row++) offsets[row] = secondsBetween(start, instantAt(data, row));
    return offsets;
  }
  if (!low && !origin.low) return data;
  return offsets.map((_, row) => (data[row] - origin.data[first]) + ((low?.[row] ?? 0) - (origin.low?.[first] ?? 0)));
}

/** In ascending numbers, the place of the last one at or below `x`; −1 if all are above. */
export function placeOf(ascending: ArrayLike<number>, x: number): number {
  let below = -1, above = ascending.length;
  while (above - below > 1) {
    const middle = (below + above) >> 1;
    if (ascending[middle] <= x) below = middle;
    else above = middle;
  }
  return below;
}
