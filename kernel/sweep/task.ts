// One task of a Slurm job array. Its arguments are the plan's file, its index, and the number of tasks.
import { readText } from "../files.ts";
import type { Plan } from "./plan.ts";
import { performRuns } from "./runs.ts";

const [planFile, index, count] = Deno.args;
const plan: Plan = JSON.parse(readText(planFile));
const share = plan.runs.filter((_, i) => i % Number(count) === Number(index));
await performRuns(plan, share, 1, (run, { error }) => console.log(`run ${run.number}: ${error ?? "done"}`));
