// What runs when a submission is marked: the student's own code, among the teacher's given cells and checks.
import type { Source } from "../../dsl/diagnostic.ts";
import { showsMistake } from "../notebook/execute.ts";
import type { Cell } from "../notebook/format.ts";
import { type Check, checkOf, type Part } from "./master.ts";

export interface Step {
  readonly source: Source;
  readonly author: "student" | "teacher";
  readonly check?: Check;
}

export interface Merged {
  readonly steps: Step[];
  /** What the student did to cells that were not theirs to change. */
  readonly changes: string[];
}

function isSameText(a: string, b: string): boolean {
  return a.trim() === b.trim();
}

/** The index of the part that a cell came from, or -1 for a new cell. */
function originOf(cell: Cell, parts: readonly Part[]): number {
  const title = checkOf(cell.source)?.title, id = cell.metadata.pelorus?.cell ?? cell.id;
  const tests: ((part: Part) => boolean)[] = [
    (part) => part.id === id,
    (part) => part.role !== "exercise" && part.handedOut.trim() !== "" && isSameText(part.handedOut, cell.source),
    (part) => title !== undefined && part.check?.title === title,
  ];
  return tests.map((test) => parts.findIndex(test)).find((index) => index >= 0) ?? -1;
}

/** The longest run of cells whose origins ascend. A cell that was moved or copied out of order is not among them. */
function inOrder(origins: readonly number[]): Set<number> {
  type Run = { cell: number; length: number; before?: Run };
  const endingAt: Run[] = [];
  const longest = (runs: Run[]): Run | undefined =>
    runs.reduce<Run | undefined>((a, b) => a && a.length >= b.length ? a : b, undefined);
  for (const [cell, origin] of origins.entries()) {
    if (origin < 0) continue;
    const before = longest(endingAt.slice(0, origin)), length = (before?.length ?? 0) + 1;
    if (length > (endingAt[origin]?.length ?? 0)) endingAt[origin] = { cell, length, before };
  }
  const cells = new Set<number>();
  for (let run = longest(endingAt); run; run = run.before) cells.add(run.cell);
  return cells;
}

function nameOf({ check, handedOut }: Part): string {
  return check ? `the check "${check.title}"` : `the given cell "${handedOut.trim().split("\n")[0].slice(0, 40)}"`;
}

function changesTo(part: Part, versions: Cell[]): string[] {
  if (part.role === "text" || part.role === "exercise" || part.check?.hidden || part.handedOut.trim() === "") return [];
  const isIntact = (cell: Cell): boolean =>
    [part.handedOut, part.cell.source].some((text) => isSameText(text, cell.source));
  const deeds = [
    versions.length === 0 && "deleted",
    versions.length > 1 && "copied",
    versions.some((cell) => cell.cell_type !== "code") && "made into text",
    !versions.every(isIntact) && "edited",
  ].filter((deed) => deed);
  return deeds.length === 0 ? [] : [`${nameOf(part)} was ${deeds.join(" and ")}; the teacher's was used`];
}

/** Names may be bound again, so each check runs at its own place: just before whatever followed it in the master. */
export function merge(parts: readonly Part[], cells: readonly Cell[]): Merged {
  const origins = cells.map((cell) => originOf(cell, parts));
  const anchors = inOrder(origins.map((origin) => parts[origin]?.check ? -1 : origin));
  const anchored = new Set([...anchors].map((cell) => origins[cell]));
  const steps: Step[] = [];
  let next = 0;

  const runTeachersCells = (goesOn: (part: Part) => boolean): void => {
    for (; next < parts.length && goesOn(parts[next]); next++) {
      const { role, cell, check, handedOut } = parts[next];
      if (!check && (role !== "given" || showsMistake(cell))) continue;
      const source = check ? { name: check.title, text: cell.source } : { name: "given cell", text: handedOut };
      steps.push({ source, author: "teacher", check });
    }
  };
  const restoreGivenCells = (): void =>
    runTeachersCells(({ role }) => (role === "given" || role === "text") && !anchored.has(next));

  restoreGivenCells();
  for (const [index, cell] of cells.entries()) {
    const role = parts[origins[index]]?.role;
    if (anchors.has(index)) runTeachersCells(() => next <= origins[index]);
    const isOwn = role !== "check" && role !== "given" && cell.cell_type === "code" && cell.source.trim() !== "";
    if (isOwn) steps.push({ source: { name: `cell ${index + 1} from the top`, text: cell.source }, author: "student" });
    if (anchors.has(index)) restoreGivenCells();
  }
  runTeachersCells(() => true);

  const changes = parts.flatMap((part, index) => changesTo(part, cells.filter((_, cell) => origins[cell] === index)));
  return { steps, changes };
}
