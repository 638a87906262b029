import type { Area } from "../define.ts";
import { LINEAR_ALGEBRA } from "./linear.ts";
import { CONSTANTS, MATHEMATICS } from "./mathematics.ts";
import { join } from "./join.ts";
import { REDUCTIONS } from "./reductions.ts";
import { resample } from "./resample.ts";
import { SERIES } from "./series.ts";
import { summarize } from "./summarize.ts";
import { TABLES } from "./tables.ts";
import { TEXTS } from "./text.ts";

/** What every program gets without loading anything more. */
export const CORE_AREAS: readonly Area[] = [
  { title: "Mathematics", constants: CONSTANTS, functions: [...MATHEMATICS, ...LINEAR_ALGEBRA] },
  { title: "Series and tables", functions: [...TABLES, summarize, join, resample, ...SERIES, ...REDUCTIONS] },
  { title: "Text and output", functions: TEXTS },
];
