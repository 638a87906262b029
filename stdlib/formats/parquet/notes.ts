import type { TimeScale } from "../../time/scales.ts";

/** The key of the file's metadata under which `Notes` stand, as JSON. */
export const NOTES_KEY = "pelorus";

/** What Parquet's own types cannot say. */
export interface Notes {
  columns: { name: string; unit?: string; scale?: TimeScale; text?: boolean }[];
  /** Whatever the writer's caller adds, such as how the columns make up points and in which frames. */
  structure?: unknown;
}
