import { expect, test } from "vitest";
import { atan2, sinCos } from "../../../stdlib/math/trigonometry.ts";
import { expectClose } from "../../support/close.ts";

const angles = Array.from({ length: 20_000 }, (_, k) => 9 * Math.sin(k * 1.37));

test("the tabled functions agree with Math's to the last places", () => {
  expectClose(angles.map(sinCos), angles.map((x) => [Math.sin(x), Math.cos(x)]), 2.3e-16);
  const around = (each: typeof atan2) => angles.map((angle) => each(7e6 * Math.sin(angle), 6e6 * Math.cos(angle)));
  expectClose(around(atan2), around(Math.atan2), 0, 5e-16);
});

test("zeros, quadrants and unusual arguments give exactly what Math gives", () => {
  const awkward = [0, -0, 1e-300, Infinity, -Infinity, NaN];
  for (const x of [...awkward, Math.PI / 2, -Math.PI, 1e9]) {
    expect(sinCos(x)).toEqual([Math.sin(x), Math.cos(x)]);
  }
  for (const y of [...awkward, 1, -1]) for (const x of awkward) expect(atan2(y, x)).toBe(Math.atan2(y, x));
});
