// Chooses the rows worth drawing. Coordinates here are in pixels, NaN where a row cannot be drawn.

/** Stands in a list of rows where a line breaks. */
export const BREAK = -1;

/** At most about `budget` rows that draw the same line, every extreme among them. */
export function thinLine(x: Float64Array, y: Float64Array, budget: number): number[] {
  if (x.length <= Math.min(budget, 400)) return Array.from(x, (_, row) => present(x, y, row) ? row : BREAK);
  const moved = rowsThatMove(x, y, budget);
  if (moved) return moved;
  const range = increasingRange(x);
  const inBuckets = (count: number): number[] => {
    if (!range) return extremesOfBuckets(x, y, (row) => Math.floor(row * count / x.length / 2), [x, y]);
    const width = Math.max(0.75, (range[1] - range[0]) / count);
    return extremesOfBuckets(x, y, (row) => Math.floor(x[row] / width), [y]);
  };
  // A bucket takes two rows, or up to five where the line is full of gaps.
  const rows = inBuckets(budget / 2.5);
  return rows.length <= budget ? rows : inBuckets(budget / 6);
}

function present(x: Float64Array, y: Float64Array, row: number): boolean {
  return !Number.isNaN(x[row] + y[row]);
}

/** Drops the rows within a pixel of the one before. Gives up if that leaves too many. */
function rowsThatMove(x: Float64Array, y: Float64Array, budget: number): number[] | undefined {
  const rows: number[] = [];
  let kept = BREAK;
  for (let row = 0; row < x.length && rows.length <= budget; row++) {
    if (!present(x, y, row)) {
      if (kept !== BREAK) rows.push(kept = BREAK);
      continue;
    }
    const isEnd = kept === BREAK || !present(x, y, row + 1);
    if (isEnd || Math.abs(x[row] - x[kept]) > 1 || Math.abs(y[row] - y[kept]) > 0.7) rows.push(kept = row);
  }
  return rows.length <= budget ? rows : undefined;
}

function increasingRange(x: Float64Array): [number, number] | undefined {
  let first = NaN;
  let last = -Infinity;
  for (const value of x) {
    if (value < last) return undefined;
    if (Number.isNaN(value)) continue;
    if (Number.isNaN(first)) first = value;
    last = value;
  }
  return [first, last];
}

/** The least and greatest of each `watched` coordinate in each bucket. A gap shows unless it is inside a bucket. */
function extremesOfBuckets(
  x: Float64Array,
  y: Float64Array,
  bucketOf: (row: number) => number,
  watched: Float64Array[],
): number[] {
  const rows: number[] = [];
  let extremes: number[] = [];
  let bucket = NaN;
  let previous = BREAK;
  const flush = (...more: number[]) => rows.push(...new Set([...extremes, ...more].sort((a, b) => a - b)));
  for (let row = 0; row < x.length; row++) {
    if (!present(x, y, row)) continue;
    if (bucketOf(row) !== bucket) {
      const isAfterGap = previous !== BREAK && previous !== row - 1;
      const isLeap = isAfterGap || Math.abs(x[row] - x[previous]) > 3 && watched.length === 1;
      if (isLeap) flush(previous);
      else flush();
      if (isAfterGap) rows.push(BREAK);
      if (isLeap || previous === BREAK) rows.push(row);
      bucket = bucketOf(row);
      extremes = new Array(2 * watched.length).fill(row);
    }
    for (let index = 0; index < watched.length; index++) {
      const values = watched[index];
      if (values[row] < values[extremes[2 * index]]) extremes[2 * index] = row;
      if (values[row] > values[extremes[2 * index + 1]]) extremes[2 * index + 1] = row;
    }
    previous = row;
  }
  if (previous !== BREAK) flush(previous);
  return rows;
}

/** One row for each occupied cell of a grid, made coarser until at most `budget` remain. Outliers always stay. */
export function thinDots(x: Float64Array, y: Float64Array, budget: number): { rows: number[]; cell: number } {
  let rows: number[] | undefined;
  for (let cell = 0.5;; cell *= 1.3) {
    const occupied = new Set<number>();
    const kept: number[] = [];
    for (let index = 0; index < (rows ?? x).length; index++) {
      const row = rows ? rows[index] : index;
      const key = Math.floor(x[row] / cell) * 8192 + Math.floor(y[row] / cell);
      if (Number.isNaN(key) || occupied.has(key)) continue;
      occupied.add(key);
      kept.push(row);
    }
    if (kept.length <= Math.max(budget, 4)) return { rows: kept, cell };
    rows = kept;
  }
}
