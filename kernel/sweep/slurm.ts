// Hands runs to Slurm, which does all the scheduling. The nodes must see the same files as this machine.
import { join, resolve } from "node:path";
import { InputError } from "../../stdlib/errors.ts";
import { statOf, writeText } from "../files.ts";
import { denoArguments } from "../product.ts";
import { type Plan, type Run, runFile } from "./plan.ts";
import { type RunListener, storedResult } from "./runs.ts";

/** Slurm's default MaxArraySize allows no more. Past it, each task does several runs. */
const MAX_TASKS = 1000;
const POLL_MS = 1000;

function shellQuoted(word: string): string {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}

/** Submits the runs as one job array, and waits for it. `jobs` limits how many tasks run at once. */
export async function performOnSlurm(
  plan: Plan,
  runs: readonly Run[],
  jobs: number | undefined,
  listener: RunListener,
): Promise<void> {
  const folder = join(plan.folder, "slurm"), planFile = join(folder, "plan.json");
  const command = [Deno.execPath(), ...denoArguments("kernel/sweep/task.ts"), planFile];
  const document = { ...plan.document, path: resolve(plan.document.path) };
  const tasks = Math.min(runs.length, MAX_TASKS);
  await writeText(planFile, JSON.stringify({ ...plan, runs, document }));
  await writeText(
    join(folder, "task.sh"),
    `#!/bin/sh\nexec ${command.map(shellQuoted).join(" ")} "$SLURM_ARRAY_TASK_ID" ${tasks}\n`,
  );

  const waiting = new Set(runs);
  const noteFinished = (): void => {
    for (const run of waiting) {
      const result = statOf(runFile(plan, run, "json")) && storedResult(plan, run);
      if (result && waiting.delete(run)) listener(run, result);
    }
  };
  const array = `--array=0-${tasks - 1}${jobs ? `%${Math.ceil(jobs)}` : ""}`;
  const poll = setInterval(noteFinished, POLL_MS);
  try {
    await sbatch([array, "--job-name=pelorus", "--output=task-%a.log", "task.sh"], folder);
  } finally {
    clearInterval(poll);
  }
  noteFinished();
}

async function sbatch(args: string[], cwd: string): Promise<void> {
  let output: Deno.CommandOutput;
  try {
    output = await new Deno.Command("sbatch", { args: ["--wait", "--parsable", ...args], cwd }).output();
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
    throw new InputError("--slurm needs `sbatch`, which is not on the PATH", {
      hint: "run this on a cluster's login node",
    });
  }
  // With --wait the exit status is that of the worst task, so only the job's number shows that it was accepted.
  const decoder = new TextDecoder();
  if (/^\d+/.test(decoder.decode(output.stdout))) return;
  const hint = "set the partition, account and time with SBATCH_PARTITION, SBATCH_ACCOUNT and SBATCH_TIMELIMIT";
  throw new InputError(`Slurm refused the job: ${decoder.decode(output.stderr).trim()}`, { hint });
}
