import { join, resolve } from "node:path";
import { InputError } from "../../stdlib/errors.ts";
import { isSameFile, statOf, writeText } from "../files.ts";
import { checkDocument, requireParameters } from "../notebook/check.ts";
import { readDocument } from "../notebook/format.ts";
import { parameterOf, type Plan, readRuns, recordOf, runFile } from "../sweep/plan.ts";
import { resultsCsv } from "../sweep/results.ts";
import { pendingRuns, performRuns, type RunListener, storedResult } from "../sweep/runs.ts";
import { performOnSlurm } from "../sweep/slurm.ts";
import { positiveOption, textOption } from "./arguments.ts";
import type { Arguments } from "./commands.ts";
import { counted, EXIT, progressBar, reportDiagnostics, say, showStatus, warn } from "./terminal.ts";

export async function sweep(args: Arguments): Promise<number> {
  const [path] = args.operands, table = textOption(args, "params")!, jobs = positiveOption(args, "jobs");
  const plan: Plan = {
    document: readDocument(path),
    folder: resolve(textOption(args, "out")!),
    ...readRuns(table),
    collect: recordOf(args.options.get("collect") ?? []),
    timeoutSeconds: positiveOption(args, "timeout"),
  };
  const resultsFile = join(plan.folder, "results.csv");
  if (isSameFile(resultsFile, table)) throw new InputError(`the results would replace ${table}`);

  const { diagnostics, parameters } = await checkDocument(plan.document, plan.collect);
  reportDiagnostics(diagnostics, path);
  if (diagnostics.length > 0) return EXIT.rejected;
  requireParameters(path, plan.headings.map((heading) => parameterOf(heading).name), parameters);

  const pending = pendingRuns(plan), finished = plan.runs.length - pending.length;
  if (finished > 0) warn(`${counted(finished, "run")} done already, ${pending.length} to go`);
  for (const run of pending) {
    for (const file of [runFile(plan, run, "json"), runFile(plan, run, "ipynb")]) {
      if (statOf(file)) Deno.removeSync(file);
    }
  }
  const listener = progressListener(finished, plan.runs.length);
  if (!args.options.has("slurm")) await performRuns(plan, pending, jobs ?? navigator.hardwareConcurrency, listener);
  else if (pending.length > 0) await performOnSlurm(plan, pending, jobs, listener);

  const results = plan.runs.map((run) => storedResult(plan, run));
  await writeText(resultsFile, resultsCsv(plan, results));
  const done = results.filter((result) => result && result.error === undefined).length;
  say(`${done} of ${counted(results.length, "run")} done; wrote ${resultsFile}`);
  if (done === results.length) return EXIT.done;
  warn("the same command tries the others again");
  return EXIT.failed;
}

/** A terminal gets a bar, and a log gets a line for each tenth. */
function progressListener(finished: number, total: number): RunListener {
  const tenths = (): number => Math.floor(10 * finished / total);
  return (run, { error }) => {
    if (error !== undefined) warn(`run ${run.number} failed: ${error}`);
    const before = tenths(), tally = `${++finished} of ${total}`;
    if (Deno.stderr.isTerminal()) showStatus(`${progressBar(finished / total)} ${tally}`);
    else if (tenths() > before) warn(`finished ${tally}`);
  };
}
