// What a sweep is to do. It is plain data, so that a Slurm task can read it from a file.
import { resolve } from "node:path";
import { textOf } from "../../dsl/diagnostic.ts";
import { parse } from "../../dsl/syntax/parse.ts";
import { InputError } from "../../stdlib/errors.ts";
import { standardUnit } from "../../stdlib/formats/table/header.ts";
import { parseRows } from "../csv.ts";
import { readText } from "../files.ts";
import type { Document } from "../notebook/format.ts";

export interface Run {
  /** Its row in the table of runs, from 1. */
  readonly number: number;
  /** The row as it was written. */
  readonly cells: readonly string[];
  readonly parameters: Record<string, string>;
}

export interface Plan {
  readonly document: Document;
  /** Where the results go. */
  readonly folder: string;
  readonly headings: readonly string[];
  readonly runs: readonly Run[];
  /** The source of a record of the values to gather, if any. */
  readonly collect?: string;
  readonly timeoutSeconds?: number;
}

/** The parameter that a heading such as `height [m]` names, and the unit that its cells leave out. */
export function parameterOf(heading: string): { name: string; unit?: string } {
  const [, name, unit] = heading.match(/^(.*?)\s*[[(](.+)[\])]$/) ?? [];
  return name ? { name, unit: standardUnit(unit) } : { name: heading };
}

/** An empty cell leaves its parameter at the default. */
export function readRuns(path: string): Pick<Plan, "headings" | "runs"> {
  const [header, ...rows] = parseRows(readText(path), path);
  if (rows.length === 0) {
    throw new InputError(`${path} has no runs`, { hint: "it needs a header, then a row for each run" });
  }
  const columns = header.cells.map(parameterOf);
  const repeated = columns.find(({ name }, i) => columns.findIndex((other) => other.name === name) !== i);
  if (repeated) throw new InputError(`${path} has two columns for \`${repeated.name}\``);

  const runs = rows.map(({ cells, line }, index): Run => {
    if (cells.length !== columns.length) {
      throw new InputError(`${path}, line ${line}: ${cells.length} values, but the header has ${columns.length}`);
    }
    const settings = columns.flatMap(({ name, unit }, i) =>
      cells[i] === "" ? [] : [[name, unit ? `${cells[i]} ${unit}` : cells[i]]]
    );
    return { number: index + 1, cells, parameters: Object.fromEntries(settings) };
  });
  return { headings: header.cells, runs };
}

/** Turns `drift, end: last(nav).pos` into the record `{ drift: drift, end: last(nav).pos }`. */
export function recordOf(lists: readonly string[]): string | undefined {
  if (lists.length === 0) return undefined;
  const hint = "list names, or name: expression, as in --collect 'drift, end: last(nav).pos'";
  const entries = lists.flatMap((list) => {
    const { statements: [statement], diagnostics } = parse({ name: "--collect", text: `collect(${list})` });
    if (diagnostics.length > 0 || statement.kind !== "show" || statement.value.kind !== "call") {
      throw new InputError(`--collect cannot read \`${list}\``, { hint });
    }
    return statement.value.args.map(({ name, value }) => {
      const label = name?.text ?? (value.kind === "name" ? value.name : value.kind === "field" && value.name.text);
      if (!label) throw new InputError(`--collect needs a name for \`${textOf(value.span)}\``, { hint });
      return `${label}: ${textOf(value.span)}`;
    });
  });
  return `let collected = { ${entries.join(", ")} }`;
}

/** Where a run's notebook or result goes. */
export function runFile({ folder }: Plan, run: Run, extension: "ipynb" | "json"): string {
  return resolve(folder, "runs", `${String(run.number).padStart(4, "0")}.${extension}`);
}
