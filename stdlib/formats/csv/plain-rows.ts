// The common case of CSV, in one tight loop: rows of bare numbers.
import { type NumberSink, scanNumber } from "./scan-number.ts";

const [LF, CR, SPACE] = [10, 13, 32];

/** Whole lines, with `LOOKAHEAD` bytes to spare after `end`. */
export interface Lines {
  bytes: Uint8Array;
  end: number;
  separator: number;
}

/** Reads from `from` into rows below `capacity`, and gives the place of the first row that it could not read. */
export function scanPlainRows(
  { bytes, end, separator }: Lines,
  words: DataView,
  sinks: readonly NumberSink[],
  from: { at: number; row: number },
  capacity: number,
): { at: number; row: number } {
  const last = sinks.length - 1;
  let { at: rowStart, row } = from;
  rows: for (; rowStart < end && row < capacity; row++) {
    let at = rowStart;
    for (let index = 0; index <= last; index++) {
      const stop = scanNumber(bytes, words, at, sinks[index], row);
      if (stop === at) {
        if (index === 0 || separator === SPACE) break rows;
        sinks[index].values[row] = NaN;
      }
      if (index === last) at = bytes[stop] === CR ? stop + 1 : stop;
      else if (bytes[stop] === separator) at = stop + 1;
      else break rows;
    }
    if (bytes[at] !== LF || at >= end) break;
    rowStart = at + 1;
  }
  return { at: rowStart, row };
}

/** Lines that can be read apart from the rest of their file. */
export interface ScanJob extends Lines {
  /** Each column's decimal mark. */
  points: number[];
  /** About how many rows there are. */
  rows: number;
}

/** The lines again, the columns of the plain rows at their start, and where those rows end. */
export interface Scanned extends Lines {
  columns: Float64Array[];
  at: number;
  row: number;
}

export function scanLines(job: ScanJob): Scanned {
  const { bytes, points, rows } = job, all = new Float64Array(points.length * rows);
  const columns = points.map((_, index) => all.subarray(index * rows, (index + 1) * rows));
  const sinks = points.map((point, index) => numberSink(columns[index], point));
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return { ...job, columns, ...scanPlainRows(job, words, sinks, { at: 0, row: 0 }, rows) };
}

/** Every sink is made here, so that the engine sees one shape. */
export function numberSink(values: Float64Array, point: number, remainders?: Float64Array): NumberSink {
  return { values, remainders, point };
}
