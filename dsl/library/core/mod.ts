import type { Area } from "../define.ts";

/** What every program gets without loading anything more. */
export const CORE_AREAS: readonly Area[] = [];
