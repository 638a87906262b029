import type { Area } from "../define.ts";
import { audit, broadcast, broadcastTime } from "./broadcast.ts";
import { FORMATS } from "./formats.ts";
import { observations, simulate } from "./observations.ts";
import { satellite, singlePoint, visibility } from "./positions.ts";

const area: Area = {
  title: "Satellite navigation",
  functions: [broadcast, audit, broadcastTime, satellite, visibility, observations, simulate, singlePoint],
  formats: FORMATS,
};

export default area;
