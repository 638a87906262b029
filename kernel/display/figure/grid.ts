// Turns values on a grid into shapes.
import type { Grid, Numbers } from "../../../dsl/library/plots/figure.ts";

/** Points, with NaN between one shape and the next. */
export interface Shapes {
  x: number[];
  y: number[];
}

export function addRectangle(shapes: Shapes, left: number, right: number, bottom: number, top: number): void {
  shapes.x.push(left, right, right, left, NaN);
  shapes.y.push(bottom, bottom, top, top, NaN);
}

/** The boundaries of cells with these centres. */
export function edgesOf(centres: Numbers): number[] {
  const last = centres.length - 1;
  if (last < 1) return [centres[0] - 0.5, centres[0] + 0.5];
  const inner = Array.from({ length: last }, (_, index) => (centres[index] + centres[index + 1]) / 2);
  return [2 * centres[0] - inner[0], ...inner, 2 * centres[last] - inner[last - 1]];
}

/** Every n-th row and column, so that neither has more than `side`. */
export function coarsen(grid: Grid, side: number): Grid {
  const pick = (length: number) => {
    const count = Math.min(length, side);
    return Array.from({ length: count }, (_, index) => Math.round(index * (length - 1) / Math.max(count - 1, 1)));
  };
  const [columns, rows] = [pick(grid.x.length), pick(grid.y.length)];
  return {
    x: columns.map((i) => grid.x[i]),
    y: rows.map((j) => grid.y[j]),
    values: rows.flatMap((j) => columns.map((i) => grid.values[j * grid.x.length + i])),
  };
}

/** The rectangles of each shade. Neighbours of one shade in a row merge, up to `longest` of them. */
export function cellsByShade(grid: Grid, shade: (value: number) => number, longest: number): Map<number, Shapes> {
  const [xEdges, yEdges, width] = [edgesOf(grid.x), edgesOf(grid.y), grid.x.length];
  const cells = new Map<number, Shapes>();
  for (let j = 0; j < grid.y.length; j++) {
    for (let start = 0, end = 1; start < width; start = end++) {
      const level = shade(grid.values[j * width + start]);
      while (end < width && end - start < longest && shade(grid.values[j * width + end]) === level) end++;
      if (Number.isNaN(level)) continue;
      if (!cells.has(level)) cells.set(level, { x: [], y: [] });
      addRectangle(cells.get(level)!, xEdges[start], xEdges[end], yEdges[j], yEdges[j + 1]);
    }
  }
  return cells;
}

/** The segments along which the grid equals `level`, by marching squares. Cells that touch a missing value have none. */
export function contourSegments({ x, y, values }: Grid, level: number): Shapes {
  const segments: Shapes = { x: [], y: [] };
  for (let j = 0; j + 1 < y.length; j++) {
    for (let i = 0; i + 1 < x.length; i++) {
      const corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]];
      const heights = corners.map(([column, row]) => values[row * x.length + column] - level);
      if (!heights.every(Number.isFinite)) continue;
      let crossings = 0;
      for (let from = 0; from < 4; from++) {
        const to = (from + 1) % 4;
        if (heights[from] < 0 === heights[to] < 0) continue;
        const part = heights[from] / (heights[from] - heights[to]);
        const [[i0, j0], [i1, j1]] = [corners[from], corners[to]];
        segments.x.push(x[i0] + part * (x[i1] - x[i0]));
        segments.y.push(y[j0] + part * (y[j1] - y[j0]));
        if (++crossings % 2 === 1) continue;
        segments.x.push(NaN);
        segments.y.push(NaN);
      }
    }
  }
  return segments;
}
