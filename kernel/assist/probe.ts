// Asks the checker what it knows at one place in a source. Nothing runs, and the session does not change.
import type { Source } from "../../dsl/diagnostic.ts";
import { type Interpreter, LIBRARY } from "../../dsl/interpreter.ts";
import type { Expression, ExpressionOf } from "../../dsl/syntax/tree.ts";
import type { Declared } from "../../dsl/types/scope.ts";
import type { FunctionType, Type } from "../../dsl/types/type.ts";

export interface Probe {
  /** The name, column or field that is written at that place. */
  readonly node?: ExpressionOf<"name" | "column" | "field">;
  readonly names: ReadonlyMap<string, Declared>;
  /** What a field or a column there is taken from. */
  readonly receiver?: Type;
  /** What goes into the chain whose target is there. */
  readonly chained?: Type;
  /** The innermost call whose parentheses hold the place. */
  readonly call?: { readonly node: ExpressionOf<"call">; readonly fn: FunctionType };
}

/** A last statement, which makes the checker show what is in scope after all the others. */
const SENTINEL = "\n0";

function isWordAt(node: Expression, start: number): node is NonNullable<Probe["node"]> {
  if (node.kind === "field") return node.name.span.start === start;
  return node.kind === "name" && node.span.start === start || node.kind === "column" && node.span.start === start - 1;
}

/** `start` is where a word starts. The source should end with the statement that holds it. */
export async function probe(interpreter: Interpreter, given: Source, start: number): Promise<Probe> {
  await LIBRARY.loadAll();
  const source = { ...given, text: given.text + SENTINEL };
  const types = new Map<Expression, Type>();
  let node: Probe["node"], table: Type | undefined;
  let outer = interpreter.scope().names, inner = new Map<string, Declared>();

  await interpreter.check(source, {
    observe(expression, type, scope): void {
      if (expression.span.source !== source) return;
      if (type.kind !== "unknown" || !types.has(expression)) types.set(expression, type);
      if (expression.span.start >= given.text.length) outer = scope.names;
      if (isWordAt(expression, start)) [node, table, inner] = [expression, scope.table, new Map(scope.names)];
    },
  });

  // A function's body sees only the outer names that it mentions, and not where they were declared.
  const names = new Map([
    ...outer,
    ...[...inner].filter(([name, { word }]) => word || outer.get(name)?.type !== inner.get(name)!.type),
  ]);
  const seen = [...types.keys()];
  const chain = seen.find((each) => each.kind === "chain" && each.target === node) as ExpressionOf<"chain"> | undefined;
  return {
    node,
    names,
    receiver: node?.kind === "field" ? types.get(node.subject) : node?.kind === "column" ? table : undefined,
    chained: chain && types.get(chain.subject),
    call: seen.flatMap((call) => {
      if (call.kind !== "call" || call.callee.span.end >= start || call.span.end <= start) return [];
      const fn = types.get(call.callee);
      return fn?.kind === "function" ? [{ node: call, fn }] : [];
    })[0],
  };
}
