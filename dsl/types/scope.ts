import type { Word } from "../syntax/tree.ts";
import type { Type } from "./type.ts";

export interface Declared {
  readonly type: Type;
  /** The name where it was bound. */
  readonly word?: Word;
  readonly doc?: string;
}

/** What the checker knows at one place in a program. */
export interface Scope {
  readonly names: Map<string, Declared>;
  /** The table whose columns `.x` means. */
  readonly table?: Type;
  /** Set inside a function or step body, where a value that nothing uses is a mistake. */
  readonly inBody?: boolean;
}

export function extended(scope: Scope, types: Iterable<readonly [string, Type]> = []): Scope {
  const names = new Map(scope.names);
  for (const [name, type] of types) names.set(name, { type });
  return { ...scope, names };
}
