// Gravity and the geoid.
import { EARTH_RATE } from "../../../stdlib/earth/ellipsoid.ts";
import { type Geodetic, geodeticToEcef, nedToEcef } from "../../../stdlib/earth/geodetic.ts";
import { geoidDeflection, geoidHeight } from "../../../stdlib/earth/geoid.ts";
import { j2Gravitation, NORMAL_GRAVITY_CEILING, normalGravity } from "../../../stdlib/earth/gravity.ts";
import { InputError } from "../../../stdlib/errors.ts";
import { applyTransposed } from "../../../stdlib/math/matrix3.ts";
import { add, scale, type Vec3 } from "../../../stdlib/math/vector.ts";
import { mapRows } from "../../runtime/broadcast.ts";
import { ECEF, NED } from "../../types/frame.ts";
import { quantity, recordOf, vectorIn } from "../../types/type.ts";
import { define } from "../define.ts";
import * as want from "../wants.ts";
import { coordinatesOn, places } from "./places.ts";

function somigliana([lat, , h]: Geodetic): Vec3 {
  if (Math.abs(h) <= NORMAL_GRAVITY_CEILING) return normalGravity(lat, h);
  throw new InputError(`normal gravity holds within ${NORMAL_GRAVITY_CEILING / 1000} km of the surface`, {
    hint: 'use model: "j2"',
  });
}

function j2(place: Geodetic): Vec3 {
  const r = geodeticToEcef(place), centrifugal = scale([r[0], r[1], 0], EARTH_RATE ** 2);
  return applyTransposed(nedToEcef(place[0], place[1]), add(j2Gravitation(r), centrifugal));
}

export const gravity = define({
  name: "gravity",
  doc: "Gravity at a point, the centrifugal part included, as a vector in `ned`. The model is WGS 84's normal " +
    'gravity, or "j2", which also holds in orbit.',
  example: "gravity(geodetic(45 deg, 0 deg, 0 m)).down",
  params: { pos: places, model: want.choice(["somigliana", "j2"]).or("somigliana").named() },
  type: vectorIn("m/s^2", NED),
  run: ({ pos, model }, call) => mapRows(call, [coordinatesOn(ECEF, pos, call)], model === "j2" ? j2 : somigliana),
});

export const geoid = define({
  name: "geoid_height",
  doc: "The height of mean sea level above the WGS 84 ellipsoid under a point, by EGM96, which is good to about 1 m. " +
    "A point's `.h` is its `.msl` plus this.",
  example: "geoid_height(geodetic(50.7275 deg, 7.0865 deg, 0 m))",
  params: { pos: places },
  type: quantity("m"),
  run: ({ pos }, call) =>
    mapRows(call, [coordinatesOn(ECEF, pos, call)], ([lat, lon]: Geodetic) => geoidHeight(lat, lon)),
});

export const deflection = define({
  name: "deflection",
  doc:
    "The deflection of the vertical from the slope of the EGM96 geoid: the plumb line's zenith lies `xi` north and " +
    "`eta` east of the ellipsoid's. It misses what is finer than 55 km, so prefer a surveyed value.",
  example:
    "let site = geodetic(32.4 deg, -106.4 deg, 1220 m)\nframe radar = enu(site, deflection: deflection(site))\ndeflection(site)",
  params: { pos: places },
  type: recordOf({ xi: quantity("arcsec"), eta: quantity("arcsec") }),
  run: ({ pos }, call) =>
    mapRows(call, [coordinatesOn(ECEF, pos, call)], ([lat, lon]: Geodetic) => {
      const { xi, eta } = geoidDeflection(lat, lon);
      return [xi, eta];
    }),
});
