import type { ExpressionOf } from "../syntax/tree.ts";
import { namesIn } from "../syntax/walk.ts";
import type { Scope } from "../types/scope.ts";
import { type FunctionType, mapFields } from "../types/type.ts";
import { type Closure, type Table, typeOf, type Value } from "./value.ts";

/** What the evaluator knows at one place in a program. */
export interface Environment {
  readonly names: Map<string, Value>;
  /** The table whose columns `.x` means. */
  readonly table?: Table;
}

/** The same place as the checker sees it. */
export function scopeOf({ names, table }: Environment): Scope {
  return { names: mapFields(names, (value) => ({ type: typeOf(value) })), table: table?.type };
}

/** A function keeps the values that its names had where it was written, and no others. */
export function closeOver(code: ExpressionOf<"function">, { names }: Environment): Closure {
  const captured = new Map<string, Value>();
  for (const name of namesIn(code)) if (names.has(name) && name !== code.name) captured.set(name, names.get(name)!);
  const type: FunctionType = { kind: "function", code, captured: mapFields(captured, typeOf) };
  return { kind: "function", type, rows: 1, captured };
}
