// What a piece of syntax stands for. The checker and the evaluator share it, so that they cannot disagree.
import { InputError } from "../../stdlib/errors.ts";
import { isTimeScale } from "../../stdlib/time/scales.ts";
import { type Diagnostic, diagnosticAt, Failure, type Label, type Span } from "../diagnostic.ts";
import type { Definition } from "../library/define.ts";
import type { Library } from "../library/library.ts";
import { ARITHMETIC, NEGATE, PLUS } from "../library/operators/arithmetic.ts";
import { COMPARISONS, NEAR } from "../library/operators/comparison.ts";
import { fieldOperator } from "../library/operators/fields.ts";
import { CAUTIOUS_INDEX, INDEX } from "../library/operators/indexing.ts";
import { interpolation, LIST, RECORD } from "../library/operators/literals.ts";
import { CHOOSE, LOGIC, NOT } from "../library/operators/logic.ts";
import { annotation, attachUnit, convertToUnit } from "../library/operators/units.ts";
import type { Value } from "../runtime/value.ts";
import { didYouMean } from "../suggest.ts";
import type { Argument, Expression, ExpressionOf, Word } from "../syntax/tree.ts";
import { Application } from "./application.ts";
import { bindArguments, isUserCode, signatureOf } from "./arguments.ts";
import { describe } from "./describe.ts";
import { NUMBER, type QuantityType, type Type } from "./type.ts";
import { findUnit, parseUnit, type Unit, UNIT_NAMES } from "./units.ts";

/** The expressions that are nothing but a definition applied to their parts. */
export type Operation = ExpressionOf<
  "text" | "list" | "record" | "unary" | "binary" | "near" | "unit" | "field" | "index" | "if"
>;

const BINARY: Readonly<Record<string, Definition>> = { ...ARITHMETIC, ...COMPARISONS, ...LOGIC };
const UNARY = { "-": NEGATE, "+": PLUS, "not": NOT };
const operations = new WeakMap<Operation, Application>();

/** Worked out once for each node, since a loop or a function comes to the same one many times. */
export function operationOf(node: Operation, library: Library, inFunction = false): Application {
  if (!operations.has(node)) operations.set(node, translate(node, library, inFunction));
  return operations.get(node)!;
}

export function applyOperator(definition: Definition, operands: Expression[], span: Span): Application {
  return new Application(definition, operands.map((value) => ({ value })), span, true);
}

function translate(node: Operation, library: Library, inFunction: boolean): Application {
  const of = (definition: Definition, ...operands: Expression[]): Application =>
    applyOperator(definition, operands, node.span);
  switch (node.kind) {
    case "text":
      return applyOperator(interpolation(node.parts), node.holes, node.span);
    case "list":
      return applyOperator(LIST, node.items, node.span);
    case "record":
      return new Application(RECORD, node.entries, node.span, true);
    case "unary":
      return of(UNARY[node.operator], node.operand);
    case "binary":
      return of(BINARY[node.operator] ?? library.operator(node.operator, node.span), node.left, node.right);
    case "near":
      return of(NEAR, node.left, node.right, node.tolerance);
    case "unit":
      return of(attachUnit(unitAt(node.unit)), node.operand);
    case "field":
      return applyOperator(fieldOperator(node.name.text), [node.subject], node.name.span);
    case "index": {
      const readsAsOneRow = node.subject.kind === "column" || inFunction && node.subject.kind === "name";
      return of(readsAsOneRow ? CAUTIOUS_INDEX : INDEX, node.subject, node.index);
    }
    case "if":
      return of(CHOOSE, node.condition, node.then, node.otherwise);
  }
}

export function unitAt({ text, span }: Word): Unit {
  try {
    return parseUnit(text);
  } catch (error) {
    throw error instanceof InputError ? new Failure(diagnosticAt(span, error.message, error.hint)) : error;
  }
}

export function literalType(value: number): QuantityType {
  return { ...NUMBER, constant: value, anyUnit: value === 0 };
}

/** What `->` does: a name bound to a frame wins, then a form or a time scale, then a unit. */
export function chainOf(
  { subject, target, span }: ExpressionOf<"chain">,
  lookUp: (name: string) => Type | undefined,
  library: Library,
  frameNames: () => string[],
): Application {
  const toFrame = (): Application => applyOperator(library.operator("->", span), [subject, target], span);
  if (target.kind === "call" && target.callee.kind === "name" && lookUp(target.callee.name)?.kind !== "function") {
    const form = library.targets.get(target.callee.name);
    if (form) return new Application(form, [{ value: subject }, ...target.args], span);
  }
  if (target.kind !== "name") return toFrame();

  const { name } = target;
  const bound = lookUp(name) ?? library.value(name)?.type;
  if (bound?.kind === "frame" || bound?.kind === "unknown") return toFrame();
  const form = library.targets.get(name);
  if (form) return new Application(form, [{ value: subject }], span);
  const isCompoundUnit = /[^\p{L}\d_]/u.test(name);
  if (isCompoundUnit || findUnit(name)) {
    return applyOperator(convertToUnit(unitAt({ text: name, span: target.span })), [subject], span);
  }
  if (bound) return toFrame();
  const known = [...frameNames(), ...library.frameNames(), ...library.targets.keys(), ...UNIT_NAMES];
  const message = `\`${name}\` is not a frame, a form, a time scale or a unit`;
  throw new Failure(diagnosticAt(target.span, message, didYouMean(name, known)));
}

/** The step that comes first where a chain goes on from something that only stands for a state. */
export function unfoldingOf(node: ExpressionOf<"chain">, subject: Type, step: Application): Application | undefined {
  const toUnit = step.isOperator && step.args.length === 1;
  if (toUnit || isTimeScale(step.definition.name)) return undefined;
  const toState = "role" in subject && subject.role?.toState;
  return toState ? new Application(toState, [{ value: node.subject }], node.subject.span) : undefined;
}

/** Applied to the table in whose call `.x` stands. */
export function columnOf(node: ExpressionOf<"column">, hasTable: boolean): Application {
  if (hasTable) return applyOperator(fieldOperator(node.name), [node], node.span);
  throw new Failure(diagnosticAt(
    node.span,
    `\`.${node.name}\` names a column, but there is no table here`,
    `it can stand inside a call whose first argument is a table; elsewhere write tbl.${node.name}`,
  ));
}

/** The library's function of this name, unless the program has bound the name to one of its own. */
export function calleeOf(name: string, bound: Type | undefined, library: Library): Value | undefined {
  return bound?.kind === "function" ? undefined : library.functionValue(name);
}

/** Whether each column that a call names can be used by the arguments after it. */
export function isSequential(callee: Type): boolean {
  return callee.kind === "function" && !isUserCode(callee.code) && callee.code.sequential === true;
}

/** A call's arguments as its function reads them: where keys are wanted, a list of columns is a record of them. */
export function argumentsOf({ args, span }: ExpressionOf<"call">, callee: Type): readonly Argument[] {
  if (callee.kind !== "function" || isUserCode(callee.code) || !callee.code.keys) return args;
  const index = bindArguments(signatureOf(callee.code), args, span).slots.get(callee.code.keys);
  if (index === undefined) return args;
  const { name, value } = args[index];
  if (value.kind !== "list" || !value.items.some((item) => item.kind === "column")) return args;
  return args.with(index, { name, value: keyRecordOf(value) });
}

const keyRecords = new WeakMap<Expression, Expression>();

/** `[.a, .b + 1]` as `{ a: .a, key2: .b + 1 }`: always the same node, so that `operationOf` knows it again. */
function keyRecordOf(list: ExpressionOf<"list">): Expression {
  if (!keyRecords.has(list)) {
    const entries = list.items.map((value, i) => {
      const text = value.kind === "column" ? value.name : `key${i + 1}`;
      return { name: { text, span: value.span }, value };
    });
    keyRecords.set(list, { kind: "record", entries, span: list.span });
  }
  return keyRecords.get(list)!;
}

export function notCallable(callee: Expression, type: Type): Failure {
  const hint = type.kind === "quantity" ? "to multiply, write `*`; a function's power is sin(x)^2" : undefined;
  return new Failure(diagnosticAt(callee.span, `this is ${describe(type)}, not a function`, hint));
}

/** The check that an annotated parameter makes on its argument. */
export function annotationOf(
  code: ExpressionOf<"function">,
  param: string,
  unit: Unit,
  value: Expression,
): Application {
  return new Application(annotation(code.name ?? "fn", param, unit), [{ value }], value.span);
}

/** Stand-ins for the arguments of a call that the library makes to a user's function. */
export function placeholders(count: number, span: Span): Argument[] {
  return Array.from({ length: count }, () => ({ value: { kind: "name", name: "_", span } }));
}

/** An error inside a function, with the call that led to it. */
export function calledAt(diagnostic: Diagnostic, site: Span): Diagnostic {
  const isInside = ({ span }: Label): boolean =>
    span.source === site.source && span.start >= site.start && span.end <= site.end;
  if (diagnostic.labels.some(isInside)) return diagnostic;
  return { ...diagnostic, labels: [...diagnostic.labels, { span: site, text: "in this call" }] };
}
