import defer * as paths from "node:path";
import { InputError } from "../stdlib/errors.ts";
import { decodeText } from "../stdlib/formats/bytes/text.ts";
import { diagnosticAt, Failure, type Source, type Span } from "./diagnostic.ts";
import { PARAMETER } from "./library/operators/literals.ts";
import type { Host } from "./runtime/host.ts";
import { type TypeScriptModule, typeScriptModule } from "./runtime/typescript.ts";
import { parse, type Program } from "./syntax/parse.ts";
import type { Expression, StatementOf } from "./syntax/tree.ts";
import type { Application } from "./types/application.ts";
import { applyOperator } from "./types/meaning.ts";
import type { Type } from "./types/type.ts";

export type Module = { readonly path: string; readonly program: Program } | TypeScriptModule;

/** What a program takes from outside its own text: parameters, imported files, and the folder where paths start. */
export class Inputs {
  /** The names that `param` has declared so far. */
  readonly parameters = new Set<string>();
  private readonly modules = new WeakMap<StatementOf<"import">, Module>();
  private readonly importing: string[] = [];

  constructor(
    private readonly host: Host,
    private readonly folder: string,
    private readonly given: ReadonlyMap<string, string> = new Map(),
  ) {}

  path(written: string, where: Span): string {
    return paths.resolve(where.source.folder ?? this.folder, written);
  }

  /** If a value was given for this parameter, the step that takes the default and that value, and gives the latter. */
  override({ name, value, span }: StatementOf<"param">, fallback: Type): Application | undefined {
    this.parameters.add(name.text);
    const text = this.given.get(name.text);
    if (text === undefined) return undefined;
    const source: Source = { name: `--param ${name.text}`, text };
    return applyOperator(PARAMETER, [value, fallback.kind === "text" ? asText(source) : asExpression(source)], span);
  }

  /** The file that an `import` names, read once for both checking and running. */
  module(node: StatementOf<"import">): Module {
    if (!this.modules.has(node)) this.modules.set(node, this.read(node));
    return this.modules.get(node)!;
  }

  /** Does `work` on an imported file, refusing one that imports itself by any route. */
  within(path: string, node: StatementOf<"import">, work: () => void): void {
    if (this.importing.includes(path)) {
      throw new Failure(
        diagnosticAt(node.path.span, `${node.path.text} imports itself`, "move what both need to a third file"),
      );
    }
    this.importing.push(path);
    try {
      work();
    } finally {
      this.importing.pop();
    }
  }

  private read({ path: { text: name, span } }: StatementOf<"import">): Module {
    const refuse = (message: string, hint?: string): Failure => new Failure(diagnosticAt(span, message, hint));
    const path = this.path(name, span);
    const isTypeScript = /\.m?[jt]s$/i.test(name);
    if (!isTypeScript && !/\.pel$/i.test(name)) {
      throw refuse("only .pel and .ts files can be imported", "data is read with read(…)");
    }
    if (isTypeScript && this.host.mayImportTypeScript === false) throw refuse("TypeScript cannot be imported here");
    try {
      const bytes = readFile(path, name);
      this.host.fileRead?.(path);
      const text = decodeText(bytes);
      return isTypeScript
        ? typeScriptModule(path, text)
        : { path, program: parse({ name, text, folder: paths.dirname(path) }) };
    } catch (error) {
      throw error instanceof InputError ? refuse(error.message, error.hint) : error;
    }
  }
}

function asText(source: Source): Expression {
  const content = /^"([^"]*)"$/.exec(source.text)?.[1] ?? source.text;
  return { kind: "text", parts: [content], holes: [], span: { source, start: 0, end: source.text.length } };
}

function asExpression(source: Source): Expression {
  const { statements, diagnostics } = parse(source);
  if (diagnostics.length > 0) throw new Failure(diagnostics[0]);
  if (statements.length === 1 && statements[0].kind === "show") return statements[0].value;
  throw new Failure(diagnosticAt({ source, start: 0, end: source.text.length }, "a parameter takes one value"));
}

function readFile(path: string, name: string): Uint8Array {
  try {
    return Deno.readFileSync(path);
  } catch (error) {
    const cause = error instanceof Deno.errors.NotFound
      ? "there is no such file"
      : (error as Error).message.split(/[,(]/)[0];
    throw new InputError(`cannot import ${name}: ${cause.trim()}`, {
      hint: "a path starts at the folder of the file that names it",
    });
  }
}
