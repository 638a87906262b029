import type { Span } from "../diagnostic.ts";
import type { DecodeBody } from "./decode-tree.ts";

/** A name or a unit as written. */
export interface Word {
  readonly text: string;
  readonly span: Span;
}

export type Arithmetic = "+" | "-" | "*" | "/" | "%" | "^";
export type Comparison = "==" | "!=" | "<" | "<=" | ">" | ">=";
export type BinaryOperator = Arithmetic | Comparison | "and" | "or" | "in" | "at";

export interface Argument {
  readonly name?: Word;
  readonly value: Expression;
}

export interface Entry {
  readonly name: Word;
  readonly value: Expression;
}

export interface Parameter {
  readonly name: Word;
  readonly unit?: Word;
  readonly fallback?: Expression;
}

interface ExpressionShapes {
  /** `low` is what a whole number of more than 53 bits has beyond `value`. */
  number: { value: number; low?: number };
  /** One more part than holes: "a{x}b" has parts a and b. */
  text: { parts: string[]; holes: Expression[] };
  name: { name: string };
  /** `.x` inside a call on a table. */
  column: { name: string };
  list: { items: Expression[] };
  record: { entries: Entry[] };
  body: { statements: Statement[] };
  function: { name?: string; parameters: Parameter[]; body: Expression; doc?: string };
  group: { inner: Expression };
  unary: { operator: "-" | "+" | "not"; operand: Expression };
  binary: { operator: BinaryOperator; left: Expression; right: Expression };
  near: { left: Expression; right: Expression; tolerance: Expression };
  /** `3 m`, `[1, 2] m` and `x as m`. */
  unit: { operand: Expression; unit: Word };
  /** `subject -> target`. A unit that is more than one name, such as m/s, arrives as a `name` too. */
  chain: { subject: Expression; target: Expression };
  if: { condition: Expression; then: Expression; otherwise: Expression };
  /** `x |> f(y)` arrives as `f(x, y)`. */
  call: { callee: Expression; args: Argument[] };
  field: { subject: Expression; name: Word };
  index: { subject: Expression; index: Expression };
}

interface StatementShapes {
  /** Also `fn f(…)`, whose value is a `function`. */
  let: { name: Word; value: Expression; doc?: string };
  param: { name: Word; value: Expression; doc?: string };
  frame: { name: Word; value?: Expression; doc?: string };
  mechanization: { name: Word; frame: Word; entries: Entry[]; doc?: string };
  decode: { name: Word; body: DecodeBody; doc?: string };
  for: { name: Word; items: Expression; statements: Statement[] };
  assert: { condition: Expression; message?: Expression };
  import: { path: Word };
  show: { value: Expression };
  /** What is left of a statement with a syntax error, so that the name it declares is not reported as unknown. */
  invalid: { name?: Word };
}

export type Nodes<Shapes> = { [K in keyof Shapes]: Readonly<{ kind: K; span: Span } & Shapes[K]> }[keyof Shapes];

export type Expression = Nodes<ExpressionShapes>;
export type Statement = Nodes<StatementShapes>;
export type ExpressionOf<K extends Expression["kind"]> = Extract<Expression, { kind: K }>;
export type StatementOf<K extends Statement["kind"]> = Extract<Statement, { kind: K }>;

export function ungrouped(expression: Expression): Expression {
  return expression.kind === "group" ? ungrouped(expression.inner) : expression;
}
