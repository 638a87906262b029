// Each run leaves its notebook and a small result file. Those files are all the state that a sweep has.
import { resolve } from "node:path";
import { hashFile, hashText, readText, writeText } from "../files.ts";
import { execute } from "../notebook/execute.ts";
import { folderOf, formatNotebook, sourcesOf } from "../notebook/format.ts";
import type { Outcome } from "../output.ts";
import { shareOut } from "../pool.ts";
import { VERSION } from "../product.ts";
import { WorkerSession } from "../worker/session.ts";
import { type Plan, type Run, runFile } from "./plan.ts";

export interface RunResult {
  /** Stands for the code, the parameters and what was to be gathered. */
  readonly fingerprint: string;
  readonly inputs: Record<string, string>;
  readonly error?: string;
  /** Cells of the results table, by their headings. */
  readonly values: Record<string, string>;
}

function fingerprintOf({ document, collect }: Plan, { parameters }: Run): string {
  const code = [...sourcesOf(document).values()].map(({ text }) => text);
  return hashText(JSON.stringify([VERSION, code, parameters, collect]));
}

/** A run's result, unless there is none, or it came from other code or other parameters. */
export function storedResult(plan: Plan, run: Run): RunResult | undefined {
  try {
    const result: RunResult = JSON.parse(readText(runFile(plan, run, "json")));
    return result.fingerprint === fingerprintOf(plan, run) ? result : undefined;
  } catch {
    return undefined;
  }
}

/** The runs that have not succeeded yet, or whose input files have changed since. */
export function pendingRuns(plan: Plan): Run[] {
  const hashes = new Map<string, string | undefined>();
  const isUnchanged = ([path, hash]: [string, string]): boolean => {
    if (!hashes.has(path)) hashes.set(path, hashFile(resolve(folderOf(plan.document), path)));
    return hashes.get(path) === hash;
  };
  return plan.runs.filter((run) => {
    const result = storedResult(plan, run);
    return !result || result.error !== undefined || !Object.entries(result.inputs).every(isUnchanged);
  });
}

export type RunListener = (run: Run, result: RunResult) => void;

/** Each job keeps one worker process for all its runs, and each run gets an empty session in it. */
export function performRuns(plan: Plan, runs: readonly Run[], jobs: number, listener?: RunListener): Promise<void> {
  const options = { folder: folderOf(plan.document), render: "rich", hashInputs: true } as const;
  return shareOut(runs, jobs, async (queue) => {
    const session = new WorkerSession(options);
    try {
      for (const run of queue) {
        session.reopen({ ...options, parameters: run.parameters });
        const result = await performRun(plan, run, session);
        await writeText(runFile(plan, run, "json"), JSON.stringify(result, null, 2) + "\n");
        listener?.(run, result);
      }
    } finally {
      await session.close();
    }
  });
}

async function performRun(plan: Plan, run: Run, session: WorkerSession): Promise<RunResult> {
  const { timeoutSeconds: seconds, collect } = plan;
  const timer = seconds
    ? setTimeout(() => session.kill(`ran past the time limit of ${seconds} s`), seconds * 1000)
    : undefined;
  const result = { fingerprint: fingerprintOf(plan, run), inputs: {}, values: {} };
  try {
    const execution = await execute(plan.document, session, { parameters: run.parameters });
    await writeText(runFile(plan, run, "ipynb"), formatNotebook(execution.notebook));
    requireDone(execution);
    if (collect) requireDone(await session.run({ name: "--collect", text: collect }, () => {}));
    return { ...result, inputs: await session.inputs(), values: collect ? await session.tabulate("collected") : {} };
  } catch (error) {
    return { ...result, error: (error as Error).message };
  } finally {
    clearTimeout(timer);
  }
}

function requireDone({ status, diagnostics }: Outcome): void {
  if (status !== "done") throw new Error(diagnostics[0]?.message ?? status);
}
