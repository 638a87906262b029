import { expect, test } from "vitest";
import * as gnss from "../../../stdlib/gnss/mod.ts";

test("Saastamoinen's zenith delay at sea level is 12.3 mm longer on the equator than at the pole", () => {
  // The dry delay is 2.2768 mm/hPa × 1013.25 hPa at 45°, and varies by ±0.266 % with gravity.
  expect(gnss.zenithTroposphere(0, 0) - gnss.zenithTroposphere(Math.PI / 2, 0)).toBeCloseTo(0.01227, 4);
});
