import { Failure, type Source } from "../diagnostic.ts";
import type { Value } from "../runtime/value.ts";
import { parse } from "../syntax/parse.ts";
import { docBefore } from "../syntax/parser.ts";
import type { Statement } from "../syntax/tree.ts";

/** Runs one declaration of the prelude, and gives what it binds. */
export type PreludeRunner = (statement: Statement, name: string) => Value;

export interface PreludeEntry {
  /** `decode`, `mechanization`, `fn` or `let`. */
  readonly keyword: string;
  readonly doc?: string;
  readonly source: Source;
  /** Where its declaration starts in the source. */
  readonly start: number;
}

const FOLDER = new URL("../prelude/", import.meta.url);
const DECLARATION = /^(decode|mechanization|fn|let) +([\p{L}\d_]+)/gmu;

/** The part of the library that is written in Pelorus. A file is parsed, and a declaration run, when first needed. */
export class Prelude {
  readonly entries = new Map<string, PreludeEntry>();
  private readonly programs = new Map<Source, Statement[]>();
  private readonly values = new Map<string, Value | undefined>();

  constructor(private readonly run: PreludeRunner) {}

  index(): void {
    const files = [...Deno.readDirSync(FOLDER)].map(({ name }) => name).filter((name) => name.endsWith(".pel"));
    for (const file of files.sort()) {
      const source = { name: `prelude/${file}`, text: Deno.readTextFileSync(new URL(file, FOLDER)) };
      for (const { 1: keyword, 2: name, index: start } of source.text.matchAll(DECLARATION)) {
        this.entries.set(name, { keyword, doc: docBefore(source, start), source, start });
      }
    }
  }

  publicNames(): string[] {
    return [...this.entries.keys()].filter((name) => !name.startsWith("_"));
  }

  value(name: string): Value | undefined {
    const entry = this.entries.get(name);
    if (!entry || this.values.has(name)) return this.values.get(name);
    // A declaration that mentions its own name, as a field or a parameter, must not be started again.
    this.values.set(name, undefined);
    try {
      const value = this.run(this.statementsOf(entry.source).find(({ span }) => span.start === entry.start)!, name);
      this.values.set(name, value);
      return value;
    } catch (error) {
      this.values.delete(name);
      throw error;
    }
  }

  private statementsOf(source: Source): Statement[] {
    if (!this.programs.has(source)) {
      const { statements, diagnostics } = parse(source);
      if (diagnostics.length > 0) throw new Failure(diagnostics[0]);
      this.programs.set(source, statements);
    }
    return this.programs.get(source)!;
  }
}
