import type { Area } from "../define.ts";
import { datum, EARTH_CONSTANTS } from "./datums.ts";
import { crossTrack, destination, geodesic } from "./geodesics.ts";
import { deflection, geoid, gravity } from "./gravity.ts";
import { dms, latitude, radii, toDms } from "./shape.ts";

const earth: Area = {
  title: "The Earth",
  constants: EARTH_CONSTANTS,
  functions: [datum, geodesic, destination, crossTrack, latitude, radii, dms, gravity, geoid, deflection],
  targets: [toDms],
};

export default earth;
