import type { Diagnostic } from "../../dsl/diagnostic.ts";
import { guessOrList } from "../../dsl/suggest.ts";
import { InputError } from "../../stdlib/errors.ts";
import { Session } from "../session.ts";
import { showsMistake } from "./execute.ts";
import { type Document, folderOf, sourcesOf } from "./format.ts";

export interface Findings {
  readonly diagnostics: Diagnostic[];
  /** The names that `param` declares. */
  readonly parameters: string[];
}

/** Checks every cell in turn, and then `sequel` if there is one. Nothing runs. */
export async function checkDocument(document: Document, sequel?: string): Promise<Findings> {
  const session = new Session({ folder: folderOf(document) });
  const diagnostics: Diagnostic[] = [];
  for (const [cell, source] of sourcesOf(document)) {
    const found = await session.check(source, { keep: true });
    if (!showsMistake(cell)) diagnostics.push(...found);
  }
  if (sequel) diagnostics.push(...await session.check({ name: "--collect", text: sequel }));
  return { diagnostics, parameters: session.parameters };
}

/** Refuses the first name that is not among the declared ones. */
export function requireParameters(path: string, names: string[], declared: string[]): void {
  const unknown = names.find((name) => !declared.includes(name));
  if (unknown === undefined) return;
  const known = `the parameters are ${declared.join(", ")}`, guess = guessOrList(unknown, declared, "parameters");
  const hint = !guess
    ? `it declares none; \`param ${unknown} = …\` would`
    : guess.endsWith("?")
    ? `${guess}\n${known}`
    : known;
  throw new InputError(`${path} has no parameter \`${unknown}\``, { hint });
}
