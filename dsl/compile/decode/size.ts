import { constantOf, type Count, type Item } from "./layout.ts";

/** What is known, before any data is seen, about how many bits some items take. */
export interface Size {
  readonly least: number;
  /** Whether it is always `least`. */
  readonly fixed: boolean;
  /** The size modulo 8, if that is always the same. */
  readonly phase?: number;
}

function exactly(bits: number): Size {
  return { least: bits, fixed: true, phase: bits % 8 };
}

function times(count: Count, size: Size): Size {
  const n = constantOf(count);
  if (n === undefined) return { least: 0, fixed: false, phase: size.phase === 0 ? 0 : undefined };
  return { least: n * size.least, fixed: size.fixed, phase: size.phase === undefined ? undefined : n * size.phase % 8 };
}

export function addPhases(a?: number, b?: number): number | undefined {
  return a === undefined || b === undefined ? undefined : (a + b) % 8;
}

export function sizeOfItem(item: Item): Size {
  switch (item.kind) {
    case "number":
    case "sync":
      return exactly(item.width);
    case "checksum":
      return exactly(item.checksum.width);
    case "run":
      return times(item.count, exactly(item.step));
    case "repeat":
      return times(item.count, sizeOf(item.items));
    case "each":
      return sizeOf(item.items);
    case "sized":
      return times(item.count, exactly(8));
    case "coded":
      return exactly(item.coding.codedBits);
    case "choice": {
      const sizes = item.arms.map((arm) => sizeOf(arm.items)), [first] = sizes;
      return {
        least: Math.min(...sizes.map((size) => size.least)),
        fixed: sizes.every((size) => size.fixed && size.least === first.least),
        phase: sizes.every((size) => size.phase === first.phase) ? first.phase : undefined,
      };
    }
    default:
      return exactly(0);
  }
}

/** An `each` counts once, as for one row. */
export function sizeOf(items: readonly Item[]): Size {
  return items.map(sizeOfItem).reduce(
    (a, b) => ({ least: a.least + b.least, fixed: a.fixed && b.fixed, phase: addPhases(a.phase, b.phase) }),
    exactly(0),
  );
}

const sizesAfter = new WeakMap<readonly Item[], number[]>();

/** The least number of bits after item `i`. */
export function leastAfter(items: readonly Item[], i: number): number {
  if (!sizesAfter.has(items)) sizesAfter.set(items, []);
  return sizesAfter.get(items)![i] ??= sizeOf(items.slice(i + 1)).least;
}
