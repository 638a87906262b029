// A teacher's notebook: text, given code, exercises with their solutions, and checks.
import { resolve } from "node:path";
import type { Diagnostic } from "../../dsl/diagnostic.ts";
import { InputError } from "../../stdlib/errors.ts";
import { hashText } from "../files.ts";
import { execute } from "../notebook/execute.ts";
import { type Cell, type Document, folderOf, readDocument } from "../notebook/format.ts";
import { Session } from "../session.ts";

export interface Check {
  readonly title: string;
  readonly points: number;
  readonly hidden: boolean;
}

export interface Part {
  /** Names the cell in every copy. */
  readonly id: string;
  readonly cell: Cell;
  readonly role: "text" | "given" | "exercise" | "check";
  /** The cell's source as students get it. */
  readonly handedOut: string;
  readonly check?: Check;
}

export interface Master {
  readonly document: Document;
  readonly parts: readonly Part[];
}

const CHECK_HEADING = /^\s*#+ *(HIDDEN )?CHECK\b:? *(.*?)(?: *\((\d+(?:\.\d+)?) points?\))? *$/;
const REGION_MARK = /^(\s*)(?:#+|<!--) *(BEGIN|END) SOLUTION *(?:-->)? *$/;
const STARTER_LINE = /^(\s*)#+ *STARTER:? ?(.*)$/;
/** A mark that is nearly right would let a solution or a hidden check out, so it is refused. */
const ANY_MARK = /(?:#|<!--)\W*(?:(?:begin|end)[ _-]*(?:solution|hidden)|hidden[ _-]*(?:check|test)\b)/i;
const ONLY_VISIBLE = "Only the visible checks have passed; hidden ones are run when your work is marked.";

/** The check that a cell's first line declares. */
export function checkOf(source: string): Check | undefined {
  const match = source.trimStart().split("\n", 1)[0].slice(0, 300).match(CHECK_HEADING);
  return match ? { hidden: !!match[1], title: match[2], points: Number(match[3] ?? 1) } : undefined;
}

export function readMaster(path: string): Master {
  const document = readDocument(path);
  if (document.isScript) throw new InputError(`a master is a notebook (.ipynb), and ${path} is not`);
  const { cells } = document.notebook;
  const hasHidden = cells.some((cell) => cell.cell_type === "code" && checkOf(cell.source)?.hidden);
  const titles = new Set<string>();

  const parts = cells.map((cell, index): Part => {
    const place = `${path}, cell ${index + 1} from the top`, id = cell.id ?? `cell-${index + 1}`;
    const declared = checkOf(cell.source), isCode = cell.cell_type === "code";
    if (declared && !isCode) throw new InputError(`${place}: a check must be a code cell`);
    const handedOut = withoutSolutions(cell, place, declared !== undefined);
    if (!declared) {
      return { id, cell, handedOut, role: !isCode ? "text" : handedOut === cell.source ? "given" : "exercise" };
    }

    if (handedOut !== cell.source) throw new InputError(`${place}: a check cannot hold a solution`);
    const check = { ...declared, title: declared.title || `check ${titles.size + 1}` };
    if (/\d *(points?|pts?|marks?)\W*$/i.test(check.title)) {
      throw new InputError(`${place}: the points are not understood`, { hint: "write # CHECK title (2 points)" });
    }
    if (titles.has(check.title)) throw new InputError(`${place}: another check is also titled "${check.title}"`);
    titles.add(check.title);
    const verdict = `print("${hasHidden ? ONLY_VISIBLE : "This check has passed."}")`;
    return { id, cell, role: "check", check, handedOut: `${cell.source.trimEnd()}\n${verdict}` };
  });
  if (titles.size === 0) {
    const hint = "start a code cell with a line such as: # CHECK speed (2 points)";
    throw new InputError(`${path} has no checks, so it is not a master`, { hint });
  }
  return { document, parts };
}

function withoutSolutions({ source, cell_type }: Cell, place: string, isCheck: boolean): string {
  const placeholder = cell_type === "code" ? "# Your code here." : "*Your answer here.*";
  const kept: string[] = [];
  let starters: string[] | undefined;
  for (const line of source.split("\n")) {
    const [, indent, mark] = line.match(REGION_MARK) ?? [];
    const isHeading = isCheck && kept.every((line) => line.trim() === "");
    if (!mark && !isHeading && (ANY_MARK.test(line) || cell_type === "code" && checkOf(line))) {
      const hint = "# BEGIN SOLUTION and # END SOLUTION stand on lines of their own; # HIDDEN CHECK starts its cell";
      throw new InputError(`${place}: the mark in \`${line.trim()}\` is misspelt or misplaced`, { hint });
    }
    if (mark === (starters ? "BEGIN" : "END")) throw new InputError(`${place}: this ${mark} SOLUTION has no partner`);
    if (mark === "END") kept.push(...starters!.length > 0 ? starters! : [indent + placeholder]);
    if (mark) starters = mark === "BEGIN" ? [] : undefined;
    else if (!starters) kept.push(line);
    else if (STARTER_LINE.test(line)) starters.push(line.replace(STARTER_LINE, "$1$2"));
  }
  if (starters) throw new InputError(`${place}: this BEGIN SOLUTION has no partner`);
  return kept.join("\n");
}

/** A whole number below a million that depends on the name alone, so that a late copy or a second marking agrees. */
export function seedOf(student: string): number {
  return parseInt(hashText(student.normalize()).slice(0, 8), 16) % 1_000_000;
}

export interface Rehearsal {
  /** Why the master fails its own checks, if it does. */
  readonly diagnostics: readonly Diagnostic[];
  /** The exercise's files: those that the master reads, but not those that it writes first. */
  readonly files: readonly string[];
}

/** Runs the master as it stands, solutions and all. */
export async function rehearse({ document }: Master, parameters: Record<string, string>): Promise<Rehearsal> {
  const folder = folderOf(document);
  const session = new Session({ folder, parameters, hashInputs: true, mayImportTypeScript: false });
  try {
    const { diagnostics, notebook } = await execute(document, session);
    const files = Object.keys(notebook.metadata.pelorus?.inputs ?? {}).map((path) => resolve(folder, path));
    return { diagnostics, files };
  } finally {
    await session.close();
  }
}
