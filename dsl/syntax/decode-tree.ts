import type { Span } from "../diagnostic.ts";
import type { Argument, Entry, Expression, Nodes, Word } from "./tree.ts";

/** Words that start a clause of a decode block. The lexer never takes them for units. */
export const CLAUSE_WORDS: ReadonlySet<string> = new Set(
  ["valid", "missing", "default", "repeat", "by_field", "match", "from"],
);

/** What follows the name in `decode name big_endian { … }`. */
export interface DecodeBody {
  readonly order: Word;
  readonly clauses: Clause[];
}

/** `low..high`; a single value has no `high`. */
export interface Range {
  readonly low: Expression;
  readonly high?: Expression;
}

/** What follows a field's type, in any order. */
export interface FieldOptions {
  /** Arithmetic on the raw number: `* 0.5`, `/ 10`, `- 40`. */
  readonly steps: { readonly operator: string; readonly operand: Expression }[];
  labels?: Entry[];
  unit?: Word;
  valid?: Range;
  missing?: Expression;
  default?: Expression;
}

export interface Arm {
  /** For each subject, the values that fit. Absent in the `else` arm. */
  readonly patterns?: Range[][];
  readonly guard?: Expression;
  readonly body: Clause;
  readonly span: Span;
}

interface ClauseShapes {
  /** Also `name: other_block`. Without a `type` it is a further part of a split field. */
  field: { name: Word; type?: Word; size?: Expression; part?: Range; options: FieldOptions };
  sync: { marks: Expression[] };
  tally: { name: Word; mark: Expression };
  unaligned: Record<never, never>;
  checksum: { method: Word; args?: Argument[]; from?: Word; to?: Word };
  let: { name: Word; value: Expression };
  carry: { table: Word; row: Expression };
  use: { format: Word };
  /** `{ … }`, `name: { … }` and `little_endian { … }`. */
  group: { name?: Word; order?: Word; clauses: Clause[] };
  repeat: { name: Word; count: Expression; byField: boolean; clauses: Clause[] };
  sized: { size: Expression; clauses: Clause[] };
  coded: { coding: Word; clauses: Clause[] };
  if: { condition: Expression; then: Clause[]; otherwise: Clause[] };
  match: { subjects: Expression[]; arms: Arm[] };
}

export type Clause = Nodes<ClauseShapes>;
export type ClauseOf<K extends Clause["kind"]> = Extract<Clause, { kind: K }>;
