import { join, relative, resolve } from "node:path";
import { InputError } from "../../stdlib/errors.ts";
import { hasSeed, studentCopy } from "../course/assign.ts";
import { feedbackHtml, marksCsv } from "../course/feedback.ts";
import { checksOf, earned, gradeSubmission, type Marking, type Marks, sumOf } from "../course/grade.ts";
import { type Master, readMaster, rehearse, seedOf } from "../course/master.ts";
import {
  distinct,
  fileNameFor,
  findSubmissions,
  issuedTo,
  readSubmission,
  type Submission,
} from "../course/submissions.ts";
import { isSameFile, readText, statOf, writeText } from "../files.ts";
import { folderOf, formatNotebook } from "../notebook/format.ts";
import { shareOut } from "../pool.ts";
import { positiveOption, textOption } from "./arguments.ts";
import type { Arguments } from "./commands.ts";
import { counted, EXIT, reportDiagnostics, say } from "./terminal.ts";

const DEFAULT_LIMITS = { seconds: 60, megabytes: 2048 };

/** Whom a copy is for. The copy that everybody shares is for nobody. */
type Owner = string | undefined;

/** Runs the master with each owner's seed, and gives the files that it read. It has to pass its own checks. */
async function rehearseFor(master: Master, owners: readonly Owner[]): Promise<Map<Owner, readonly string[]>> {
  const files = new Map<Owner, readonly string[]>();
  for (const owner of new Set(owners)) {
    const rehearsal = await rehearse(master, owner === undefined ? {} : { seed: String(seedOf(owner)) });
    reportDiagnostics(rehearsal.diagnostics, master.document.path);
    if (rehearsal.diagnostics.length > 0) {
      const seed = owner === undefined
        ? ""
        : ` with the seed ${seedOf(owner)}, which is that of ${JSON.stringify(owner)}`;
      throw new Error(`the master itself fails${seed}, so nothing was written`);
    }
    files.set(owner, rehearsal.files);
  }
  return files;
}

function readStudents(path: string, master: Master): string[] {
  const students = readText(path).split("\n").map((line) => line.trim()).filter((line) => /^[^#]/.test(line));
  const repeated = students.find((student, i) => students.indexOf(student) !== i);
  if (students.length === 0) throw new InputError(`${path} names no students`);
  if (repeated) throw new InputError(`${path} names ${repeated} twice`);
  if (hasSeed(master)) return students;
  const hint = "put `param seed = 1` in a cell that holds no solution";
  throw new InputError(`${master.document.path} has no \`seed\` to vary among students`, { hint });
}

export async function assign(args: Arguments): Promise<number> {
  const master = readMaster(args.operands[0]);
  const out = textOption(args, "out")!, list = textOption(args, "students");
  if (!list && !out.endsWith(".ipynb")) throw new InputError(`the copy's name must end in .ipynb, and ${out} does not`);
  const students = list ? readStudents(list, master) : undefined;
  const owners: Owner[] = students ?? [undefined];
  const targets = students ? distinct(students.map(fileNameFor)).map((name) => join(out, `${name}.ipynb`)) : [out];
  if (targets.some((target) => isSameFile(target, master.document.path))) {
    throw new InputError("the copy would replace the master", { hint: "give --out another name" });
  }

  const files = new Set([...(await rehearseFor(master, owners)).values()].flat());
  for (const [i, owner] of owners.entries()) await writeText(targets[i], formatNotebook(studentCopy(master, owner)));
  const checks = checksOf(master), hidden = checks.filter((check) => check.hidden).length;
  const written = students ? `${counted(students.length, "notebook")} in ${out}` : out;
  say(`wrote ${written}: ${counted(sumOf(checks), "point")} in ${counted(checks.length, "check")}, ${hidden} hidden`);
  const needed = [...files].map((file) => relative(folderOf(master.document), file));
  if (needed.length > 0) say(`the master reads ${needed.join(", ")}`);
  return EXIT.done;
}

function ownerOf(submission: Submission): Owner {
  try {
    return issuedTo(readSubmission(submission));
  } catch {
    // Its marks will say why it cannot be read.
    return undefined;
  }
}

async function markingFor(master: Master, submissions: readonly Submission[], args: Arguments): Promise<Marking> {
  const limits = {
    seconds: positiveOption(args, "timeout") ?? DEFAULT_LIMITS.seconds,
    megabytes: positiveOption(args, "memory") ?? DEFAULT_LIMITS.megabytes,
  };
  const allowed = (args.options.get("allow") ?? []).map((path) => {
    if (!statOf(path)?.isFile) throw new InputError(`--allow needs a file, and ${path} is none`);
    return resolve(path);
  });
  const isSeeded = hasSeed(master);
  const read = await rehearseFor(master, isSeeded ? submissions.map(ownerOf) : [undefined]);
  const filesFor = (owner: Owner): string[] =>
    [...new Set([...read.get(isSeeded ? owner : undefined) ?? [], ...allowed])]
      .filter((file) => !isSameFile(file, master.document.path));
  return { master, limits, filesFor };
}

export async function grade(args: Arguments): Promise<number> {
  const [masterPath, ...paths] = args.operands, out = textOption(args, "out")!;
  const master = readMaster(masterPath), submissions = findSubmissions(paths, masterPath);
  const jobs = positiveOption(args, "jobs") ?? navigator.hardwareConcurrency;
  const marking = await markingFor(master, submissions, args);
  const pages = distinct(submissions.map(({ student }) => fileNameFor(student)));

  const all: Marks[] = [];
  await shareOut([...submissions.entries()], jobs, async (queue) => {
    for (const [i, submission] of queue) {
      const marks = all[i] = await gradeSubmission(submission, marking);
      await writeText(join(out, "feedback", `${pages[i]}.html`), feedbackHtml(master, marks));
      const line = [`${submission.student}: ${earned(marks)} of ${sumOf(checksOf(master))}`, ...marks.notes].join("; ");
      say(line.replace(/\p{Cc}/gu, " "));
    }
  });
  await writeText(join(out, "marks.csv"), marksCsv(master, all));
  say(`wrote ${join(out, "marks.csv")}, and a page for each student in ${join(out, "feedback")}`);
  return EXIT.done;
}
