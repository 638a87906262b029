import { expect } from "vitest";

type Numbers = number | ArrayLike<Numbers>;

const flat = (x: Numbers): number[] => typeof x === "number" ? [x] : Array.from(x).flatMap(flat);

/** Every number is within `tolerance`, plus the fraction `relative`, of its counterpart. NaN is close to nothing. */
export function expectClose(actual: Numbers | undefined, wanted: Numbers, tolerance: number, relative = 0) {
  const got = flat(actual ?? []), want = flat(wanted);
  expect(got.length).toBe(want.length);
  const worst = want.findIndex((x, i) => !(Math.abs(got[i] - x) <= tolerance + relative * Math.abs(x)));
  expect(worst, `element ${worst} is ${got[worst]}, not ${want[worst]}`).toBe(-1);
}
