// Sorting rows by plain numbers. Grouping and matching are built on it.
import { rowRange, rowsWhere } from "../../runtime/rows.ts";

/** One number of a key for every row. A key is several lanes, the first of which counts most. NaN is missing. */
export type Lane = Float64Array;

const DIGIT_BITS = 11, DIGIT_MASK = (1 << DIGIT_BITS) - 1;

/** Each number as two words, the lower first, that order as the numbers do. NaN comes last. */
function wordsOf(lane: Lane, sign: number): Uint32Array {
  const doubles = new Float64Array(lane.length), words = new Uint32Array(doubles.buffer);
  for (let row = 0; row < lane.length; row++) {
    const x = sign * lane[row] + 0;
    doubles[row] = x;
    const low = 2 * row, high = low + 1;
    if (Number.isNaN(x)) words[low] = words[high] = ~0;
    else if (x >= 0) words[high] |= 1 << 31;
    else {
      words[low] = ~words[low];
      words[high] = ~words[high];
    }
  }
  return words;
}

function isInOrder(lane: Lane, sign: number, order: Int32Array): boolean {
  for (let i = 1; i < order.length; i++) if (!(sign * lane[order[i - 1]] <= sign * lane[order[i]])) return false;
  return true;
}

/** A counting sort on one digit of one word. */
function byDigit(order: Int32Array, words: Uint32Array, word: number, shift: number): Int32Array {
  const starts = new Int32Array(DIGIT_MASK + 2);
  for (let i = word; i < words.length; i += 2) starts[(words[i] >>> shift & DIGIT_MASK) + 1]++;
  if (starts.includes(order.length)) return order;
  for (let digit = 1; digit < starts.length; digit++) starts[digit] += starts[digit - 1];
  const sorted = new Int32Array(order.length);
  for (let i = 0; i < order.length; i++) sorted[starts[words[2 * order[i] + word] >>> shift & DIGIT_MASK]++] = order[i];
  return sorted;
}

/** The row numbers in order of their keys, by a radix sort. Equal rows keep their order, and missing ones come last. */
export function sortedRows(lanes: readonly Lane[], rows: number, descending = false): Int32Array {
  const sign = descending ? -1 : 1;
  let order = rowRange(0, rows);
  for (const lane of lanes.toReversed()) {
    if (isInOrder(lane, sign, order)) continue;
    const words = wordsOf(lane, sign);
    for (const word of [0, 1]) {
      for (let shift = 0; shift < 32; shift += DIGIT_BITS) order = byDigit(order, words, word, shift);
    }
  }
  return order;
}

/** Where each run of equal keys starts among sorted rows, and then where the last ends. */
export function runsOf(lanes: readonly Lane[], order: Int32Array): Int32Array {
  const starts = new Uint8Array(order.length + 1);
  starts[0] = starts[order.length] = 1;
  for (const lane of lanes) {
    for (let i = 1; i < order.length; i++) {
      const a = lane[order[i - 1]], b = lane[order[i]];
      if (a !== b && !(Number.isNaN(a) && Number.isNaN(b))) starts[i] = 1;
    }
  }
  return rowsWhere(starts.length, (i) => starts[i] === 1);
}
