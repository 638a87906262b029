import { formatRows } from "../csv.ts";
import { parameterOf, type Plan } from "./plan.ts";
import type { RunResult } from "./runs.ts";

/** One row for each run: its parameters, the values gathered, and whether it succeeded. */
export function resultsCsv({ headings, runs }: Plan, results: readonly (RunResult | undefined)[]): string {
  const gathered = [...new Set(results.flatMap((result) => Object.keys(result?.values ?? {})))];
  // A gathered parameter has the value that each run used, even where its cell was empty.
  const names = new Set(gathered.map((heading) => parameterOf(heading).name));
  const given = [...headings.keys()].filter((i) => !names.has(parameterOf(headings[i]).name));
  return formatRows([
    ["run", ...given.map((i) => headings[i]), ...gathered, "ok", "error"],
    ...runs.map(({ number, cells }, row) => {
      const { values, error } = results[row] ?? { values: undefined, error: "it left no result" };
      const outcome = [String(error === undefined), error?.replace(/\s*\n\s*/g, "; ") ?? ""];
      return [number, ...given.map((i) => cells[i]), ...gathered.map((heading) => values?.[heading] ?? ""), ...outcome];
    }),
  ]);
}
