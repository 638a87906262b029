import type { Area } from "../define.ts";
import { EOP_FORMAT } from "./earth-orientation.ts";
import { INSTANT_FIELDS } from "./fields.ts";
import { LEAP_SECOND_FORMAT, leapSeconds } from "./leap-seconds.ts";
import { SCALE_FUNCTIONS, SCALE_TARGETS } from "./scales.ts";
import { siderealTime } from "./sidereal.ts";

const time: Area = {
  title: "Time",
  functions: [...SCALE_FUNCTIONS, siderealTime, leapSeconds],
  targets: SCALE_TARGETS,
  fields: [INSTANT_FIELDS],
  formats: [EOP_FORMAT, LEAP_SECOND_FORMAT],
};

export default time;
