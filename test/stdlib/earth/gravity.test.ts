import { expect, test } from "vitest";
import { EARTH_GM, EARTH_RATE, WGS84 } from "../../../stdlib/earth/ellipsoid.ts";
import { geodeticToEcef, nedToEcef } from "../../../stdlib/earth/geodetic.ts";
import { j2Gravitation, normalGravity } from "../../../stdlib/earth/gravity.ts";
import { DEGREE } from "../../../stdlib/math/angle.ts";
import { applyTransposed } from "../../../stdlib/math/matrix3.ts";
import { add, norm, subtract } from "../../../stdlib/math/vector.ts";

/** The exact normal potential in ellipsoidal coordinates (Heiskanen and Moritz, Physical Geodesy, 2-62). */
function potential([x, y, z]) {
  const { a, b } = WGS84, focus = Math.sqrt(a * a - b * b), spread = x * x + y * y + z * z - focus ** 2;
  const u = Math.sqrt((spread + Math.hypot(spread, 2 * focus * z)) / 2);
  const q = (u) =>
    [1, 2, 3, 4, 5, 6].reduce(
      (s, n) => s - (-1) ** n * 2 * n * (focus / u) ** (2 * n + 1) / (2 * n + 1) / (2 * n + 3),
      0,
    );
  return EARTH_GM / focus * Math.atan(focus / u) +
    EARTH_RATE ** 2 / 2 * (a * a * q(u) / q(b) * ((z / u) ** 2 - 1 / 3) + x * x + y * y);
}

function exactGravity(r) {
  const moved = (axis, by) => potential(r.map((value, i) => i === axis ? value + by : value));
  return [0, 1, 2].map((axis) => (moved(axis, 50) - moved(axis, -50)) / 100);
}

test("gravity on the ellipsoid has the values that WGS 84 publishes", () => {
  expect(normalGravity(0, 0)[2]).toBeCloseTo(9.7803253359, 10);
  expect(normalGravity(Math.PI / 2, 0)[2]).toBeCloseTo(9.8321849378, 8);
});

test.each([[0, 1e-8], [10e3, 2e-6], [100e3, 2e-4]])("at %d m normal gravity is within %d of exact", (h, bound) => {
  for (let lat = -90 * DEGREE; lat < 1.58; lat += 15 * DEGREE) {
    const exact = applyTransposed(nedToEcef(lat, 1), exactGravity(geodeticToEcef([lat, 1, h])));
    expect(norm(subtract(normalGravity(lat, h), exact))).toBeLessThan(bound);
  }
});

test.each([[0, 1.3e-4], [20_000e3, 3e-8]])("at %d m J2 gravitation lacks only the higher harmonics", (h, bound) => {
  for (let lat = -90 * DEGREE; lat < 1.58; lat += 15 * DEGREE) {
    const r = geodeticToEcef([lat, 1, h]);
    const gravity = add(j2Gravitation(r), [EARTH_RATE ** 2 * r[0], EARTH_RATE ** 2 * r[1], 0]);
    expect(norm(subtract(gravity, exactGravity(r)))).toBeLessThan(bound);
  }
});
