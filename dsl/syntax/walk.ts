import type { Expression, Statement } from "./tree.ts";

/** Every object under a node, itself included, with its depth. It uses no recursion, so any tree is safe. */
export function* descendants(root: object): Generator<[node: object, depth: number]> {
  const pending: [object, number][] = [[root, 0]];
  while (pending.length > 0) {
    const [node, depth] = pending.pop()!;
    yield [node, depth];
    for (const [key, child] of Object.entries(node)) {
      if (key !== "span" && typeof child === "object" && child !== null) pending.push([child, depth + 1]);
    }
  }
}

const mentioned = new WeakMap<object, Set<string>>();

/** The names that a node mentions, whether or not it binds them itself. */
export function namesIn(root: Expression | Statement): ReadonlySet<string> {
  let names = mentioned.get(root);
  if (!names) {
    names = new Set();
    for (const [node] of descendants(root)) {
      const expression = node as Expression;
      if (expression.kind === "name") names.add(expression.name);
    }
    mentioned.set(root, names);
  }
  return names;
}

/** The names that statements bind in their own scope, which a loop's body shares. */
export function namesBoundBy(statements: readonly Statement[]): string[] {
  return statements.flatMap((statement) =>
    statement.kind === "for"
      ? namesBoundBy(statement.statements)
      : "name" in statement && statement.name
      ? [statement.name.text]
      : []
  );
}
