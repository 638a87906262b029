// The ellipsoid at one latitude, and angles as degrees, minutes and seconds.
import { formatDms, parseDms } from "../../../stdlib/earth/dms.ts";
import { meridianRadius, primeVerticalRadius, WGS84 } from "../../../stdlib/earth/ellipsoid.ts";
import * as latitudes from "../../../stdlib/earth/latitudes.ts";
import { mapRows } from "../../runtime/broadcast.ts";
import { frameOf } from "../../runtime/frames/transport.ts";
import { Problem } from "../../types/problem.ts";
import { quantity, recordOf, TEXT } from "../../types/type.ts";
import { define } from "../define.ts";
import { datumOf, requireWithinPoles } from "../frames/geodetic.ts";
import { mapTexts } from "../time/text-rows.ts";
import * as want from "../wants.ts";
import { ellipsoidParam } from "./datums.ts";
import { coordinatesOn, places } from "./places.ts";

const ellipsoid = ellipsoidParam.or(WGS84, "wgs84").named();
const kind = want.choice(latitudes.LATITUDE_KINDS);

export const latitude = define({
  name: "latitude",
  doc: "One kind of latitude from another, for a point on the ellipsoid. It is taken as geodetic unless `from:` says " +
    "otherwise. For the geocentric latitude of a point above the surface, use `(p -> spherical).dec`.",
  example: 'latitude(45 deg, "geocentric")',
  params: { lat: want.scalars("deg"), kind: kind.or("geodetic"), from: kind.or("geodetic").named(), ellipsoid },
  type: quantity("deg"),
  run: ({ lat, kind, from, ellipsoid }, call) =>
    mapRows(call, [lat], (lat: number) => {
      if (from !== "isometric") requireWithinPoles(lat, "a latitude");
      return latitudes.toAuxiliaryLatitude(latitudes.fromAuxiliaryLatitude(lat, from, ellipsoid), kind, ellipsoid);
    }),
});

const RADIUS = quantity("m");

export const radii = define({
  name: "radii",
  doc: "The radii of curvature at a latitude: `meridian` (north to south), `prime_vertical` (east to west), their " +
    "geometric `mean`, and `along` an `azimuth:` if one is given. `geocentric` is the surface's distance from the centre.",
  example: "radii(45 deg, azimuth: 30 deg)",
  params: { lat: want.scalars("deg"), azimuth: want.scalars("deg").optional().named(), ellipsoid },
  type: ({ azimuth }) =>
    recordOf({ meridian: RADIUS, prime_vertical: RADIUS, mean: RADIUS, geocentric: RADIUS, along: azimuth && RADIUS }),
  run: ({ lat, azimuth, ellipsoid }, call) =>
    mapRows(call, azimuth ? [lat, azimuth] : [lat], (lat: number, azimuth: number = 0) => {
      requireWithinPoles(lat, "a latitude");
      const north = meridianRadius(lat, ellipsoid), east = primeVerticalRadius(lat, ellipsoid);
      return [
        north,
        east,
        Math.sqrt(north * east),
        latitudes.geocentricRadius(lat, ellipsoid),
        latitudes.radiusInAzimuth(lat, azimuth, ellipsoid),
      ];
    }),
});

export const dms = define({
  name: "dms",
  doc: "An angle from degrees, minutes and seconds as text, with a sign or a compass letter.",
  example: 'geodetic(dms("39°13′26.686″N"), dms("98 32 30.506 W"), 599.4 m)',
  params: { text: want.texts },
  type: quantity("deg"),
  run: ({ text }, call) => mapTexts(call.type, text, (each) => [parseDms(each)], call.monitor),
});

export const toDms = define({
  name: "dms",
  doc: "An angle, or a point's latitude and longitude, as text in degrees, minutes and seconds with `digits:` " +
    'decimals. `sides:` writes an angle with "NS" or "EW" in place of a sign.',
  example: "geodetic(39.224 deg, -98.542 deg, 0 m) -> dms(digits: 1)",
  params: {
    value: want.either(want.scalars("deg"), places),
    digits: want.integer(0, 9).or(3).named(),
    sides: want.choice(["NS", "EW"]).optional().named(),
  },
  type({ value, sides }) {
    if (sides && value.kind === "point") {
      throw new Problem("a point has its own compass letters, so it takes no `sides:`");
    }
    return TEXT;
  },
  run({ value, digits, sides }, call) {
    if (value.type.kind !== "point") return Array.from(value.data, (angle) => formatDms(angle, digits, sides) || null);
    const { data, rows } = coordinatesOn(datumOf(frameOf(value)), value, call);
    const pair = (row: number): string =>
      `${formatDms(data[3 * row], digits, "NS")} ${formatDms(data[3 * row + 1], digits, "EW")}`;
    return Array.from({ length: rows }, (_, row) => pair(row).trim() || null);
  },
});
