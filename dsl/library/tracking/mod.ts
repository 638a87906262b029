import type { Area } from "../define.ts";
import { apparent, apparentStar, geometric } from "./apparent.ts";
import { locate } from "./locate.ts";
import { encoders, fitMount, keyhole, pointing, slew } from "./mount.ts";
import { arrivals, errorMap, hyperbolas } from "./planning.ts";
import { refract, unrefract } from "./refraction.ts";
import { closure, radarErrors, separation } from "./sight.ts";

export default {
  title: "Tracking",
  functions: [
    ...[locate, arrivals, hyperbolas, errorMap],
    ...[pointing, encoders, fitMount, slew, keyhole, separation, closure],
    ...[refract, unrefract, radarErrors, apparentStar, apparent, geometric],
  ],
} satisfies Area;
