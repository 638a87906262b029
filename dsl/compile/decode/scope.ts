import { diagnosticAt, Failure, type Span } from "../../diagnostic.ts";
import type { Expression, Word } from "../../syntax/tree.ts";
import type { Block, Field, Landmark, Table } from "./layout.ts";

/** Thrown where a block needs a value that only running will give, or a part whose mistake has been reported. */
export class Undecided extends Error {}

export function refuse(span: Span, message: string, hint?: string): never {
  throw new Failure(diagnosticAt(span, message, hint));
}

export function refuseRepeatedName(name: Word, first: Word, hint?: string): never {
  const labels = [{ span: name.span, text: "" }, { span: first.span, text: "first here" }];
  throw new Failure({ message: `\`${name.text}\` is declared twice`, labels, hint });
}

/** What a name in a block stands for. */
export type Meaning =
  | { readonly kind: "field"; readonly field: Field; complete: boolean; readonly split: boolean }
  | { readonly kind: "let"; readonly value: Expression; readonly place: Place }
  | { readonly kind: "table"; readonly table: Table; readonly landmark: Landmark }
  /** Declared in a branch that has ended. */
  | { readonly kind: "conditional" }
  | { readonly kind: "faulty" };

export interface Declared {
  readonly name: Word;
  readonly meaning: Meaning;
  readonly place: Place;
}

/** The names of one row or one branch. */
export class Scope {
  readonly names: Map<string, Declared> = new Map();

  constructor(readonly outer?: Scope) {}

  find(name: string): Declared | undefined {
    return this.names.get(name) ?? this.outer?.find(name);
  }

  allNames(): string[] {
    return [...this.names.keys(), ...this.outer?.allNames() ?? []];
  }
}

/** Where in a block a clause stands. */
export interface Place {
  readonly block: Block;
  /** Where that block starts, which is where its checksums start unless they say otherwise. */
  readonly start: Landmark;
  readonly table: Table;
  readonly scope: Scope;
  readonly little: boolean;
  /** The innermost repeat's table, whose row `index` counts. */
  readonly repeated?: Table;
  readonly conditional?: boolean;
  readonly sized?: boolean;
  readonly byField?: boolean;
  /** Stands for the enclosing `coded` part, whose bits are apart from those outside it. */
  readonly coded?: object;
}
