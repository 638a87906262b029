import type { Monitor } from "../../stdlib/monitor.ts";
import type { Diagnostic, Span } from "../diagnostic.ts";
import type { Raw } from "../runtime/build.ts";
import type { Host } from "../runtime/host.ts";
import type { Fields } from "../runtime/traits.ts";
import type { Closure, Table, Value } from "../runtime/value.ts";
import type { Expression, StatementOf } from "../syntax/tree.ts";
import { Problem } from "../types/problem.ts";
import type { FunctionType, Type } from "../types/type.ts";
import type { FileFormat } from "./format.ts";
import type { Taken, Want, Wanted } from "./want.ts";

export type Params = Readonly<Record<string, Want<unknown, Type | undefined>>>;

/** An argument that no parameter takes by name or position. */
export interface RestArgument {
  readonly name?: string;
  readonly type: Type;
  readonly expression: Expression;
}

/** What a type rule can ask besides its arguments' types. */
export interface Rule {
  readonly rest: readonly RestArgument[];
  readonly library: LibraryView;
  /** An argument as it was written, if it was given. */
  expression(param: string): Expression | undefined;
  /** What a user's function gives for such arguments. A mistake in its body is reported where it stands. */
  resultOf(fn: FunctionType, args: readonly Type[]): Type;
}

/** What an implementation can ask besides its arguments. */
export interface Call<T extends Type = Type> {
  /** What the type rule gave, made a series if an argument that broadcasts is one. */
  readonly type: T;
  readonly rest: readonly (RestArgument & { readonly value: Value })[];
  /** Notices, progress and interruption. */
  readonly monitor: Monitor;
  readonly host: Host;
  readonly library: LibraryView;
  readonly span: Span;
  expression(param: string): Expression | undefined;
  /** An argument as a value, before its parameter took it apart. */
  value(param: string): Value | undefined;
  /** What the program has bound to a name where the call stands. */
  lookUp(name: string): Value | undefined;
  /** A notice that a session needs to see only once. */
  noticeOnce(message: string): void;
  /** A path as the script means it, made absolute. */
  path(written: string): string;
  /** Calls a user's function. It may compute, but not wait for a file or a device. `quietly` drops its notices. */
  invoke(fn: Closure, args: readonly Value[], options?: { quietly?: boolean }): Value;
  /** As `invoke`, for a function that may wait. */
  invokeWaiting(fn: Closure, args: readonly Value[], options?: { quietly?: boolean }): Promise<Value>;
  /** Evaluates an argument again, with `.x` meaning the columns of another table. */
  evaluateIn(table: Table, expression: Expression): Value;
  /** Has `release` called when the last name for `value` is bound again, and at shutdown. */
  own(value: Value, release: () => void | Promise<void>): void;
}

export interface Definition<P extends Params = Params, T extends Type = Type> {
  readonly name: string;
  /** Markdown. The first sentence is the summary that completion shows. */
  readonly doc: string;
  /** A few lines of Pelorus that run on their own. The tests run them. */
  readonly example: string;
  /** In order. Each may be given by position or by name, unless it is `named()`. */
  readonly params: P;
  /** Accepts further arguments: unnamed values, or named columns, among which `.x` is short for `x: .x`. */
  readonly rest?: "values" | "columns";
  /** Set if each named argument is a column that later ones can use, as in `derive`. */
  readonly sequential?: boolean;
  /** The parameter that takes keys. There `[.a, .b]` is the record `{ a: .a, b: .b }`, so the units may differ. */
  readonly keys?: string;
  /**
   * The result's type, or the rule that gives it or throws a `Problem`. The same rule runs before the cell and, with
   * what the files turned out to hold, in it. `UNKNOWN` leaves the type to the value that `run` gives.
   */
  readonly type: T | ((args: { [K in keyof P]: Wanted<P[K]> }, rule: Rule) => T);
  run(args: { [K in keyof P]: Taken<P[K]> }, call: Call<T>): Raw | Promise<Raw>;
}

/** Checks a definition's parts against each other. */
export function define<P extends Params, T extends Type>(definition: Definition<P, T>): Definition {
  return definition as unknown as Definition;
}

/** An operator or another piece of syntax: a definition that needs no entry in the reference. */
export function operator<P extends Params, T extends Type>(
  definition: Omit<Definition<P, T>, "doc" | "example">,
): Definition {
  return define({ ...definition, doc: "", example: "" });
}

/** The value of an argument that a rule needs. Before the cell runs it may not be known; the rule then waits. */
export function constantOf(type: Type, what: string): number | string | boolean {
  if (type.constant !== undefined) return type.constant;
  throw new Problem(`${what} must be a single value`, { deferred: !type.series });
}

export interface Constant {
  readonly name: string;
  readonly doc: string;
  readonly value: Value;
}

/** The checker, as a declaration sees it. */
export interface CheckContext {
  /** The type of an expression, with some more names in scope. `observe` is told the type of each part of it. */
  typeOf(expression: Expression, names?: ReadonlyMap<string, Type>, observe?: Observer): Type;
  /** What a name means where the declaration stands. */
  lookUp(name: string): Type | undefined;
  report(diagnostic: Diagnostic): void;
}

export type Observer = (expression: Expression, type: Type) => void;

/** The evaluator, as a declaration sees it. It keeps the names as they were, so it can be used later. */
export interface RunContext extends CheckContext {
  evaluate(expression: Expression, names?: ReadonlyMap<string, Value>): Value;
  valueOf(name: string): Value | undefined;
  /** What names mean where the program has not bound them. */
  readonly library: { anyValue(name: string): Value | undefined; functionValue(name: string): Value | undefined };
}

/** A `mechanization` or `decode` block. `check` runs before the cell, and again just before `run`. */
export interface Declaration<K extends "mechanization" | "decode"> {
  check(block: StatementOf<K>, context: CheckContext): Type;
  run(block: StatementOf<K>, type: Type, context: RunContext): Value;
}

/** What one folder of the library adds to the language. */
export interface Area {
  /** Its heading in the reference. */
  readonly title: string;
  readonly functions?: readonly Definition[];
  readonly constants?: readonly Constant[];
  /** Forms and time scales: what may follow `->`. The first parameter takes the subject. */
  readonly targets?: readonly Definition[];
  readonly fields?: readonly Fields[];
  readonly formats?: readonly FileFormat[];
  /** By name: `in`, `at`, and `->` for a frame. */
  readonly operators?: readonly Definition[];
  readonly mechanization?: Declaration<"mechanization">;
  readonly decode?: Declaration<"decode">;
}

export interface LibraryView {
  readonly areas: readonly Area[];
  readonly formats: readonly FileFormat[];
  /** A constant, or something that the prelude declares. */
  value(name: string): Value | undefined;
}
