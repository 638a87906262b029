import type { Area } from "../define.ts";
import { canonicalUnits, eccentricAnomaly, ELEMENT_FIELDS, elements, toElements } from "./elements.ts";
import { impact, passes } from "./events.ts";
import { groundTrack } from "./ground-track.ts";
import { geopotential, meanState, osculatingState, propagate } from "./propagate.ts";
import { moon, selenographic, sun, sunlight } from "./sun-moon.ts";
import { tle, TLE_FORMAT } from "./tle.ts";

export default {
  title: "Orbits",
  functions: [
    ...[elements, eccentricAnomaly, tle, propagate, meanState, osculatingState, passes, impact, groundTrack],
    ...[sun, moon, sunlight, selenographic, geopotential, canonicalUnits],
  ],
  targets: [toElements],
  fields: [ELEMENT_FIELDS],
  formats: [TLE_FORMAT],
} satisfies Area;
