// Points as latitude, longitude and height, for functions that work on the surface.
import { ecefToGeodetic } from "../../../stdlib/earth/geodetic.ts";
import type { Vec3 } from "../../../stdlib/math/vector.ts";
import { requireClock, route } from "../../runtime/frames/route.ts";
import { type Audience, mapNumbers, movePoints } from "../../runtime/frames/transport.ts";
import type { Numbers } from "../../runtime/value.ts";
import { ECEF, type Frame } from "../../types/frame.ts";
import { quantity } from "../../types/type.ts";
import { SUPPLY_AT } from "../frames/state-rule.ts";
import * as want from "../wants.ts";

/** Points in any frame that leads to the Earth. */
export const places = want.refine(want.points(), (type) => {
  if (type.frame) requireClock(route(type.frame, ECEF), type.at, SUPPLY_AT);
  return type;
});

/** Rows of latitude, longitude and height on a datum. */
export function coordinatesOn(datum: Frame, points: Numbers, audience: Audience): Numbers {
  const moved = movePoints({ ...points, cov: undefined }, datum, audience), shape = datum.traits.ellipsoid;
  return mapNumbers(quantity("m", 3), [moved], (r: Vec3) => ecefToGeodetic(r, shape), audience.monitor);
}
