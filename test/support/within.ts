import { expect } from "vitest";

/** Every number of `actual`, however nested in lists, is within `tolerance` of its place in `expected`. */
export function expectWithin(actual: unknown, expected: unknown, tolerance: number): void {
  const flat = (value: unknown): number[] =>
    typeof value === "number" ? [value] : Array.from(value as ArrayLike<unknown>).flatMap(flat);
  const [ours, theirs] = [flat(actual), flat(expected)];
  expect(ours.length).toBe(theirs.length);
  expect(ours.length).toBeGreaterThan(0);
  expect(ours.reduce((worst, x, k) => Math.max(worst, Math.abs(x - theirs[k])), 0)).toBeLessThanOrEqual(tolerance);
}
