import { parse } from "../../dsl/syntax/parse.ts";
import { cleared } from "../notebook/execute.ts";
import type { Cell, Notebook } from "../notebook/format.ts";
import { type Master, type Part, seedOf } from "./master.ts";

/** Where a source gives `param seed` its default. */
function seedDefault(text: string): { start: number; end: number } | undefined {
  const { statements } = parse({ name: "", text });
  for (const each of statements) if (each.kind === "param" && each.name.text === "seed") return each.value.span;
  return undefined;
}

/** Whether a given cell declares `param seed`. */
export function hasSeed({ parts }: Master): boolean {
  return parts.some(({ role, cell }) => role === "given" && seedDefault(cell.source));
}

/** The master's parts as one student has them. */
export function partsFor({ parts }: Master, student?: string): readonly Part[] {
  if (student === undefined) return parts;
  const seed = seedOf(student);
  return parts.map((part) => {
    const span = part.role === "given" && seedDefault(part.handedOut);
    return span
      ? { ...part, handedOut: part.handedOut.slice(0, span.start) + seed + part.handedOut.slice(span.end) }
      : part;
  });
}

/** The notebook without solutions, hidden checks or any outputs. */
export function studentCopy(master: Master, student?: string): Notebook {
  const cells = partsFor(master, student).filter(({ check }) => !check?.hidden).map(handOut);
  return { cells, metadata: { pelorus: { student } }, nbformat: 4, nbformat_minor: 5 };
}

function handOut({ id, cell, role, handedOut }: Part): Cell {
  const isLocked = role === "given" || role === "check";
  // Some front ends drop or renew a cell's id, but all keep its metadata.
  const metadata = { tags: cell.metadata.tags, pelorus: { cell: id }, ...isLocked && { editable: false } };
  const inUse = Object.entries(cell.attachments ?? {})
    .filter(([name]) => [name, encodeURIComponent(name)].some((spelt) => handedOut.includes(`attachment:${spelt}`)));
  const attachments = inUse.length > 0 ? Object.fromEntries(inUse) : undefined;
  return cleared({ cell_type: cell.cell_type, id, source: handedOut, metadata, attachments });
}
