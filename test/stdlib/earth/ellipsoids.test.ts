import { test } from "vitest";
import * as earth from "../../../stdlib/earth/mod.ts";
import { expectClose } from "../../support/close.ts";
import { python } from "../../support/outside.ts";

test("the ellipsoids are PROJ's, but for Kaula's, which is that of RCC 151-85", (context) => {
  const { kaula1961, ...others } = earth.ELLIPSOIDS;
  const names = ["WGS84", "WGS72", "clrk66", "fschr60", "bessel", "intl", "GRS80", "airy", "krass"];
  const code = "import pyproj\nresult = [[each.a, each.b] for each in (pyproj.Geod(ellps=name) for name in data)]";
  expectClose(
    Object.values(others).flatMap(({ a, b }) => [a, b]),
    python(context, ["pyproj"], code, names).flat(),
    1e-6,
  );
  expectClose([kaula1961.a, 1 / kaula1961.f], [6378165, 298.3], 1e-9);
});
