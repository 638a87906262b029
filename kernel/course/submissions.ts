import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../../stdlib/errors.ts";
import { isSameFile, statOf } from "../files.ts";
import { type Notebook, readDocument } from "../notebook/format.ts";

export interface Submission {
  /** Taken from the path, never from what the student wrote in the file. */
  readonly student: string;
  readonly path: string;
}

const MAX_MEGABYTES = 100;
const MAX_CELLS = 2000;

/** Links are not followed: one in an unpacked archive could point at the master. */
function notebooksUnder(path: string): string[] {
  const info = statOf(path);
  if (!info) throw new InputError(`cannot read ${path}: there is no such file`);
  if (!info.isDirectory) return [path];
  return [...Deno.readDirSync(path)]
    .filter(({ name, isDirectory, isFile }) =>
      !/^(\.|__MACOSX)/.test(name) && (isDirectory || isFile && /\.ipynb$/i.test(name))
    )
    .map(({ name }) => join(path, name)).sort().flatMap(notebooksUnder);
}

/** Makes each name unique even where the file system ignores case. */
export function distinct(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    let unique = name;
    for (let count = 2; taken.has(unique.toLowerCase()); count++) unique = `${name} (${count})`;
    taken.add(unique.toLowerCase());
    return unique;
  });
}

export function fileNameFor(student: string): string {
  return student.replace(/[^\p{L}\p{M}\p{N} _.,()@+-]|^[.-]/gu, "_").slice(0, 60);
}

/** A student is named after the file; or, where files share a name, after the folder that holds it. */
export function findSubmissions(paths: readonly string[], master: string): Submission[] {
  const files = [...new Map(paths.flatMap(notebooksUnder).map((path) => [resolve(path), path])).values()];
  const found = files.filter((path) => paths.length === 1 && path === paths[0] || !isSameFile(path, master));
  if (found.length === 0) throw new InputError(`there are no notebooks in ${paths.join(", ")}`);
  const stems = found.map((path) => basename(path).replace(/\.(ipynb|pel)$/i, ""));
  const inFolders = new Set(stems).size < stems.length;
  const students = distinct(found.map((path, i) => inFolders ? basename(dirname(resolve(path))) : stems[i]));
  return found.map((path, i) => ({ student: students[i], path }));
}

export function readSubmission({ path }: Submission): Notebook {
  if (Deno.statSync(path).size > MAX_MEGABYTES * 2 ** 20) throw new InputError(`the file is over ${MAX_MEGABYTES} MB`);
  const { notebook } = readDocument(path);
  if (notebook.cells.length > MAX_CELLS) throw new InputError(`the notebook has over ${MAX_CELLS} cells`);
  return notebook;
}

/** The name that `assign --students` put in a copy. */
export function issuedTo(notebook: Notebook): string | undefined {
  const name = notebook.metadata.pelorus?.student;
  return typeof name === "string" ? name : undefined;
}
