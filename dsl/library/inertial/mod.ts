import type { Area } from "../define.ts";
import { allan } from "./allan.ts";
import { mechanizationBlock } from "./block.ts";
import { compare } from "./compare.ts";
import { fuse } from "./fuse.ts";
import { mechanize } from "./mechanize.ts";
import { imuErrors } from "./sensor-errors.ts";
import { simulateFixes, simulateImu, simulatePath } from "./simulation.ts";
import { align, atRest, remap } from "./starting.ts";

export default {
  title: "Inertial navigation",
  functions: [
    mechanize,
    compare,
    remap,
    align,
    atRest,
    allan,
    imuErrors,
    simulatePath,
    simulateImu,
    simulateFixes,
    fuse,
  ],
  mechanization: mechanizationBlock,
} satisfies Area;
