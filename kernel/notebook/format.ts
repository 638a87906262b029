// Notebook files ("The Notebook file format", version 4). Fields that Pelorus has no use for pass through unchanged.
import defer * as paths from "node:path";
import type { Source } from "../../dsl/diagnostic.ts";
import { InputError } from "../../stdlib/errors.ts";
import { readText } from "../files.ts";
import { VERSION } from "../product.ts";
import type { CellOutput } from "./outputs.ts";

export const KERNELSPEC = { display_name: "Pelorus", language: "pelorus", name: "pelorus" };

export const LANGUAGE_INFO = {
  name: "pelorus",
  version: VERSION,
  mimetype: "text/x-pelorus",
  file_extension: ".pel",
  // For front ends that cannot be taught a grammar. Python's comments, strings and keywords are the nearest.
  codemirror_mode: "python",
  pygments_lexer: "text",
};

const AS_READ = Symbol("as read");

export interface Cell {
  readonly cell_type: "code" | "markdown" | "raw";
  readonly id?: string;
  readonly source: string;
  readonly metadata: { tags?: string[]; pelorus?: { cell?: string }; [key: string]: unknown };
  readonly attachments?: Record<string, Record<string, string | string[]>>;
  readonly execution_count?: number | null;
  readonly outputs?: readonly CellOutput[];
  /** The whole of a cell of an unknown type that has no source. */
  readonly [AS_READ]?: object;
}

/** What Pelorus notes in a notebook's metadata. */
export interface Provenance {
  readonly version?: string;
  readonly parameters?: Record<string, string>;
  /** The SHA-256 of each file that was read. */
  readonly inputs?: Record<string, string>;
  /** Whom a copy of an assignment was made for. */
  readonly student?: string;
}

export interface Notebook {
  readonly cells: readonly Cell[];
  readonly metadata: { pelorus?: Provenance; [key: string]: unknown };
  readonly nbformat: 4;
  readonly nbformat_minor: number;
}

/** A notebook, or a script as a notebook of one cell. */
export interface Document {
  readonly path: string;
  readonly notebook: Notebook;
  readonly isScript: boolean;
}

const FIRST_MINOR_WITH_IDS = 5;
const LATEST_KNOWN_MINOR = 5;
const MAX_JSON_DEPTH = 200;
/** A later minor version may add types of cell, which need have no source. */
const CELL_TYPES = ["code", "markdown", "raw"];
const JSON_MEDIA = /^application\/(.*\+)?json$/;
const MEDIA_IN_LINES = /^text\/|^image\/svg\+xml$|^application\/javascript$/;
/** What Jupyter notes in the metadata of an open notebook or of its cells, and never saves. */
const TRANSIENT = { orig_nbformat: undefined, orig_nbformat_minor: undefined, signature: undefined };
const TRANSIENT_IN_CELL = { trusted: undefined };

export function readDocument(path: string): Document {
  const text = readText(path);
  if (text.includes("\0")) {
    throw new InputError(`${path} is not a script or a notebook`, { hint: "a program loads data with read(path)" });
  }
  if (!/\.ipynb$/i.test(path)) return scriptDocument(path, text);
  return { path, notebook: parseNotebook(text, path), isScript: false };
}

export function scriptDocument(path: string, source: string): Document {
  const cell: Cell = { cell_type: "code", source, metadata: {}, execution_count: null, outputs: [] };
  return { path, isScript: true, notebook: { cells: [cell], metadata: {}, nbformat: 4, nbformat_minor: 5 } };
}

/** Where a document's relative paths start. */
export function folderOf(document: Document): string {
  return /[\\/]/.test(document.path) ? paths.resolve(paths.dirname(document.path)) : Deno.cwd();
}

export function hasTag(cell: Cell, tag: string): boolean {
  return Array.isArray(cell.metadata.tags) && cell.metadata.tags.includes(tag);
}

/** The cells that run, each with its source. They are named as Jupyter counts them when all are run. */
export function sourcesOf({ path, notebook, isScript }: Document): Map<Cell, Source> {
  const cells = notebook.cells
    .filter((cell) => cell.cell_type === "code" && cell.source.trim() !== "" && !hasTag(cell, "skip-execution"));
  return new Map(cells.map((cell, i) => [cell, { name: isScript ? path : `cell ${i + 1}`, text: cell.source }]));
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function nestsDeeper(value: unknown, levels: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levels === 0 || Object.values(value).some((part) => nestsDeeper(part, levels - 1));
}

/** Text is stored either whole or as a list of lines. */
export function joinLines(text: unknown): string {
  return (Array.isArray(text) ? text.join("") : typeof text === "string" ? text : "").replaceAll("\r\n", "\n");
}

export function parseNotebook(text: string, path: string): Notebook {
  const refusal = (why: string, hint?: string): Error => new InputError(`${path} is not a notebook: ${why}`, { hint });
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    const hint = /^<{7} /m.test(text) ? "it holds an unresolved merge conflict" : "a script's name should end in .pel";
    throw refusal(`its JSON is damaged (${(error as Error).message})`, hint);
  }
  if (!isRecord(json) || typeof json.nbformat !== "number") throw refusal("it has no `nbformat` field");
  if (json.nbformat !== 4) throw refusal(`its format is version ${json.nbformat}, not 4`, "save it again from Jupyter");
  if (nestsDeeper(json, MAX_JSON_DEPTH)) throw refusal(`it nests more than ${MAX_JSON_DEPTH} levels deep`);
  if (!Array.isArray(json.cells)) throw refusal("it has no list of cells");

  const cells = json.cells.map((cell: unknown, i): Cell => {
    if (!isRecord(cell) || typeof cell.cell_type !== "string") throw refusal(`cell ${i + 1} has no type`);
    const metadata = isRecord(cell.metadata) ? cell.metadata : {};
    if (typeof cell.source !== "string" && !Array.isArray(cell.source)) {
      if (CELL_TYPES.includes(cell.cell_type)) throw refusal(`cell ${i + 1} has no source`);
      return { cell_type: cell.cell_type, id: cell.id, source: "", metadata, [AS_READ]: cell } as Cell;
    }
    const outputs = (Array.isArray(cell.outputs) ? cell.outputs : []).filter(isRecord)
      .map((output) => withText(output, joinLines, (type) => !JSON_MEDIA.test(type)));
    const results = cell.cell_type === "code" && { execution_count: cell.execution_count ?? null, outputs };
    return { ...cell, source: joinLines(cell.source), metadata, ...results } as unknown as Cell;
  });
  const metadata = isRecord(json.metadata) ? json.metadata : {};
  const nbformat_minor = Number(json.nbformat_minor) || 0;
  return { ...nbformat_minor > LATEST_KNOWN_MINOR && json, cells, metadata, nbformat: 4, nbformat_minor };
}

/** Applies a change to each part of an output that may be stored as a list of lines. */
function withText(
  output: Record<string, unknown>,
  change: (text: unknown) => unknown,
  isText: (mediaType: string) => boolean,
): object {
  if (output.output_type === "stream") return { ...output, text: change(output.text) };
  const hasMedia = output.output_type === "display_data" || output.output_type === "execute_result";
  if (!hasMedia || !isRecord(output.data)) return output;
  const data = Object.entries(output.data).map(([type, value]) => [type, isText(type) ? change(value) : value]);
  return { ...output, data: Object.fromEntries(data) };
}

function splitLines(text: unknown): string[] {
  return text === "" ? [] : String(text).split(/(?<=\n)/);
}

function sortKeys(_key: string, value: unknown): unknown {
  return isRecord(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => a < b ? -1 : 1)) : value;
}

function storedCell(cell: Cell): object {
  const source = splitLines(cell.source);
  if (cell.cell_type !== "code") return { ...cell, source };
  const outputs = cell.outputs?.map((output) => withText(output, splitLines, (type) => MEDIA_IN_LINES.test(type)));
  return { ...cell, source, outputs };
}

/** The text of a notebook, laid out as Jupyter saves it, so that a diff shows only what changed. */
export function formatNotebook(notebook: Notebook): string {
  const hasIds = notebook.nbformat_minor >= FIRST_MINOR_WITH_IDS || notebook.cells.some((cell) => cell.id);
  const taken = new Set(notebook.cells.map((cell) => cell.id)), used = new Set<string>();
  const uniqueId = ({ id }: Cell, index: number): string => {
    if (typeof id !== "string" || !/^[\w-]{1,64}$/.test(id) || used.has(id)) {
      do id = `cell-${++index}`; while (taken.has(id) || used.has(id));
    }
    used.add(id);
    return id;
  };
  const cells = notebook.cells.map((cell, index) => ({
    ...cell[AS_READ] ?? storedCell(cell),
    id: hasIds ? uniqueId(cell, index) : undefined,
    metadata: { ...cell.metadata, ...TRANSIENT_IN_CELL },
  }));
  const metadata = { ...notebook.metadata, ...TRANSIENT, kernelspec: KERNELSPEC, language_info: LANGUAGE_INFO };
  const nbformat_minor = Math.max(notebook.nbformat_minor, hasIds ? FIRST_MINOR_WITH_IDS : 0);
  return JSON.stringify({ ...notebook, cells, metadata, nbformat: 4, nbformat_minor }, sortKeys, 1) + "\n";
}
