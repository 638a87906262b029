import { BUILT_IN_LEAP_SECONDS, leapSeconds, useLeapSeconds } from "../stdlib/time/leap-seconds.ts";
import { type Diagnostic, diagnosticAt, Failure, type Source } from "./diagnostic.ts";
import { Inputs } from "./inputs.ts";
import { Library } from "./library/library.ts";
import { Evaluator } from "./runtime/evaluator.ts";
import { type Host, Interrupted } from "./runtime/host.ts";
import { runAtOnce, runWaiting } from "./runtime/task.ts";
import { typeOf, type Value } from "./runtime/value.ts";
import { parse, type Program } from "./syntax/parse.ts";
import type { Statement } from "./syntax/tree.ts";
import { Checker } from "./types/checker.ts";
import type { ScopeObserver } from "./types/expression-checker.ts";
import type { Declared, Scope } from "./types/scope.ts";
import { mapFields } from "./types/type.ts";

export interface Outcome {
  readonly status: "done" | "rejected" | "failed" | "interrupted";
  readonly diagnostics: Diagnostic[];
}

export interface InterpreterOptions {
  /** Where relative paths start. */
  readonly folder: string;
  /** Values for `param` statements, as they were typed. */
  readonly params?: ReadonlyMap<string, string>;
}

export interface CheckOptions {
  /** Remember what it declares, so that the next check can use it: for a notebook that is checked and not run. */
  readonly keep?: boolean;
  readonly observe?: ScopeObserver;
}

const SILENT: Host = { show(): void {}, print(): void {}, notice(): void {} };

/** One library serves every session: its values never change. */
export const LIBRARY: Library = new Library((statement, name) => {
  const names = new Map<string, Value>();
  runAtOnce(new Evaluator(LIBRARY, SILENT, new Inputs(SILENT, "/")).run([statement], { names }, false));
  return names.get(name)!;
});

/** The pipeline: parse, check, evaluate. What the checker knows comes from the values, so the two are always in step. */
export class Interpreter {
  private readonly values = new Map<string, Value>();
  /** Where each name was last declared, with its doc comment. */
  private declared = new Map<string, Declared>();
  private kept?: Scope;
  /** A table that one session loads must not outlive it in the process. */
  private leapSeconds = BUILT_IN_LEAP_SECONDS;
  private readonly inputs: Inputs;
  private readonly evaluator: Evaluator;

  constructor(host: Host, { folder, params }: InterpreterOptions) {
    this.inputs = new Inputs(host, folder, params);
    this.evaluator = new Evaluator(LIBRARY, host, this.inputs);
  }

  /** The names declared with `param` in whatever has been checked or run. */
  get parameters(): ReadonlySet<string> {
    return this.inputs.parameters;
  }

  get names(): ReadonlyMap<string, Value> {
    return this.values;
  }

  /** The names that the next cell will see. */
  scope(): Scope {
    if (this.kept) return { names: new Map(this.kept.names) };
    return { names: mapFields(this.values, (value, name) => ({ ...this.declared.get(name), type: typeOf(value) })) };
  }

  /** Finds what can be found without reading data or opening a device. */
  async check(source: Source, { keep, observe }: CheckOptions = {}): Promise<Diagnostic[]> {
    const { diagnostics, scope } = await this.checkProgram(parse(source), observe);
    if (keep) this.kept = scope;
    return diagnostics;
  }

  /** Runs a cell if it passes the checks. The names that it bound before any failure stay bound. */
  async run(source: Source): Promise<Outcome> {
    this.kept = undefined;
    const program = parse(source);
    const { diagnostics, scope } = await this.checkProgram(program);
    if (diagnostics.length > 0) return { status: "rejected", diagnostics };
    this.declared = scope.names;
    this.evaluator.noticedInCell.clear();

    for (const statement of program.statements) {
      try {
        useLeapSeconds(this.leapSeconds);
        await runWaiting(this.evaluator.run([statement], { names: this.values }, true));
        this.leapSeconds = leapSeconds();
      } catch (error) {
        if (error instanceof Interrupted) return { status: "interrupted", diagnostics: [] };
        return { status: "failed", diagnostics: [diagnose(error, statement)] };
      }
    }
    return { status: "done", diagnostics: [] };
  }

  /** Closes every device that is still open. */
  close(): Promise<void> {
    return this.evaluator.resources.releaseAll();
  }

  private async checkProgram(
    program: Program,
    observe?: ScopeObserver,
  ): Promise<{ diagnostics: Diagnostic[]; scope: Scope }> {
    const checker = new Checker(LIBRARY, this.inputs);
    const scope = this.scope();
    checker.observe = observe;
    for (const statement of program.statements) {
      try {
        checker.check([statement], scope);
      } catch (error) {
        checker.report(diagnose(error, statement));
      }
    }
    // What looks like a mistake may only be a name from a part of the library that is not loaded yet.
    if (checker.diagnostics.length > 0 && !LIBRARY.whole) {
      await LIBRARY.loadMore();
      return this.checkProgram(program, observe);
    }
    return { diagnostics: inSourceOrder([...program.diagnostics, ...checker.diagnostics]), scope };
  }
}

function inSourceOrder(diagnostics: Diagnostic[]): Diagnostic[] {
  const bySource = Map.groupBy(diagnostics, ({ labels }) => labels[0].span.source);
  return [...bySource.values()].flatMap((group) =>
    group.sort((a, b) => a.labels[0].span.start - b.labels[0].span.start)
  );
}

/** Whatever was thrown, as an error that points into the program. */
function diagnose(error: unknown, { span }: Statement): Diagnostic {
  if (error instanceof Failure) return error.diagnostic;
  const detail = error instanceof Error ? error.message : String(error);
  if (error instanceof RangeError && /call stack/.test(detail)) {
    return diagnosticAt(span, "this is nested too deeply to run");
  }
  if (error instanceof RangeError && /length|allocation/.test(detail)) {
    return diagnosticAt(span, "this needs more memory than there is");
  }
  if (error instanceof Deno.errors.NotCapable) {
    return diagnosticAt(span, "this is not allowed here", detail.split(",")[0]);
  }
  const where = error instanceof Error ? error.stack?.match(/(?:dsl|stdlib|kernel)\/[\w/-]+\.ts:\d+/)?.[0] : undefined;
  const culprit = where ? `Pelorus (${where})` : "Pelorus";
  const hint = `the fault is in ${culprit}, not in your program; please report it with this statement`;
  return diagnosticAt(span, `internal error: ${detail}`, hint);
}
