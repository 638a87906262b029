import type { Diagnostic } from "../../dsl/diagnostic.ts";
import { parse } from "../../dsl/syntax/parse.ts";
import { namesBoundBy, namesIn } from "../../dsl/syntax/walk.ts";
import { InputError } from "../../stdlib/errors.ts";
import { folderOf, type Notebook } from "../notebook/format.ts";
import { hasSeed, partsFor } from "./assign.ts";
import type { Check, Master, Part } from "./master.ts";
import { merge, type Step } from "./merge.ts";
import { type Limits, Sandbox } from "./sandbox.ts";
import { fileNameFor, issuedTo, readSubmission, type Submission } from "./submissions.ts";

export interface Verdict {
  readonly check: Check;
  readonly result: "passed" | "failed" | "not run";
  readonly diagnostics: readonly Diagnostic[];
}

export interface Marks {
  readonly submission: Submission;
  /** One for each of the master's checks, in order. */
  readonly verdicts: readonly Verdict[];
  /** The errors in cells that are not checks. */
  readonly errors: readonly Diagnostic[];
  readonly notes: readonly string[];
}

export interface Marking {
  readonly master: Master;
  readonly limits: Limits;
  /** The exercise's files, which may depend on the student's seed. */
  filesFor(student?: string): readonly string[];
}

export function checksOf({ parts }: Master): Check[] {
  return parts.flatMap(({ check }) => check ?? []);
}

/** Adds up points, without the noise of binary fractions. */
export function sumOf(checks: readonly Check[]): number {
  return Number(checks.reduce((sum, { points }) => sum + points, 0).toFixed(6));
}

export function earned({ verdicts }: Marks): number {
  return sumOf(verdicts.filter(({ result }) => result === "passed").map(({ check }) => check));
}

export async function gradeSubmission(submission: Submission, { master, limits, filesFor }: Marking): Promise<Marks> {
  const verdicts = new Map(
    checksOf(master).map((check): [Check, Verdict] => [check, { check, result: "not run", diagnostics: [] }]),
  );
  let notebook: Notebook;
  try {
    notebook = readSubmission(submission);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { submission, verdicts: [...verdicts.values()], errors: [], notes: [error.message] };
  }

  const owner = issuedTo(notebook), parts = partsFor(master, owner);
  const { steps, changes } = merge(parts, notebook.cells);
  const notes = [...hasSeed(master) ? ownership(submission, owner) : [], ...changes];
  const errors: Diagnostic[] = [], succeeded: Step[] = [];
  const sandbox = new Sandbox({ folder: folderOf(master.document), files: filesFor(owner) }, limits);
  try {
    for (const step of steps) {
      const { status, diagnostics } = await sandbox.run(step.source), { check } = step;
      if (check) verdicts.set(check, { check, result: status === "done" ? "passed" : "failed", diagnostics });
      if (status === "lost") {
        notes.push(`${diagnostics[0].message}, so nothing after it was run`);
        break;
      }
      if (!check) errors.push(...diagnostics);
      if (step.author === "student" && status !== "rejected") succeeded.push(step);
    }
  } finally {
    await sandbox.close();
  }
  notes.push(...redefinitions(parts, succeeded), ...onlyVisible([...verdicts.values()]));
  return { submission, verdicts: [...verdicts.values()], errors, notes };
}

function ownership({ path }: Submission, owner?: string): string[] {
  const letters = (text: string): string => text.normalize().toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
  if (owner === undefined || letters(path).includes(letters(fileNameFor(owner)))) return [];
  return [`this copy, and its seed, were issued to ${owner.slice(0, 100)}`];
}

function declaredIn(texts: readonly string[]): Set<string> {
  return new Set(namesBoundBy(texts.flatMap((text) => parse({ name: "", text }).statements)));
}

/** A check can be fooled by giving a new meaning to what it compares with. The teacher judges whether it was. */
function redefinitions(parts: readonly Part[], steps: readonly Step[]): string[] {
  const sources = (role: Part["role"]): string[] =>
    parts.filter((part) => part.role === role).map(({ cell }) => cell.source);
  const asked = declaredIn([...sources("exercise"), ...sources("check")]);
  const checks = sources("check").flatMap((text) => parse({ name: "", text }).statements);
  const used = new Set(checks.flatMap((statement) => [...namesIn(statement)]));
  const names = [...declaredIn(steps.map(({ source }) => source.text)).intersection(used).difference(asked)];
  return names.map((name) => `the submission redefines \`${name}\`, which the checks rely on`);
}

function onlyVisible(verdicts: readonly Verdict[]): string[] {
  const missed = verdicts.filter(({ result }) => result !== "passed");
  const hasVisible = verdicts.some(({ check }) => !check.hidden);
  if (!hasVisible || missed.length === 0 || missed.some(({ check }) => !check.hidden)) return [];
  const passedHidden = verdicts.some(({ check, result }) => check.hidden && result === "passed");
  return [
    passedHidden ? "the visible checks passed, but not all of the hidden ones" : "only the visible checks passed",
  ];
}
