import { InputError } from "../../../stdlib/errors.ts";
import { diagnosticAt, Failure } from "../../diagnostic.ts";
import type { Definition, RunContext } from "../../library/define.ts";
import { type Closure, typeOf, type Value } from "../../runtime/value.ts";
import type { Argument, Expression, ExpressionOf, Statement } from "../../syntax/tree.ts";
import { namesIn } from "../../syntax/walk.ts";
import { commonRow } from "../../types/agreement.ts";
import { bindArguments, signatureOf } from "../../types/arguments.ts";
import { describe } from "../../types/describe.ts";
import { unitAt } from "../../types/meaning.ts";
import { mapFields, type Type, unitOf } from "../../types/type.ts";
import { findUnit } from "../../types/units.ts";
import { asMatrix, binary, FUNCTIONS, type Numeric, pairwise, scalar } from "./operations.ts";
import { Tape } from "./tape.ts";

/** What an expression stands for: an ordinary value if it is the same for every row, else what the tape computes. */
export type Traced =
  | { readonly kind: "fixed"; readonly value: Value }
  | { readonly kind: "numeric"; readonly numeric: Numeric }
  | { readonly kind: "record"; readonly fields: ReadonlyMap<string, Traced> }
  | { readonly kind: "function"; readonly code: ExpressionOf<"function">; readonly scope: Scope };

/** Each name's meaning, and its type, which says what `.north` picks and whether `as` must scale. */
export type Scope = ReadonlyMap<string, { readonly traced: Traced; readonly type: Type }>;

const DEEPEST_CALL = 32;
const MOST_CALLS = 2000;
const ROTATION_FORMS = ["quaternion", "dcm"];

const varying = (numeric: Numeric): Traced => ({ kind: "numeric", numeric });

function unsupported(what: string, hint?: string): InputError {
  return new InputError(`a step cannot ${what}`, { hint });
}

/**
 * Runs a checked step once, on symbols in place of numbers, and so writes down its arithmetic. Whatever does not
 * depend on the row is left to the ordinary evaluator, so the whole language is available for constants.
 */
export class Tracer {
  readonly tape = new Tape();
  private depth = 0;
  private calls = 0;

  constructor(private readonly context: RunContext) {}

  trace(node: Expression, scope: Scope): Traced {
    try {
      const locals = [...namesIn(node)].flatMap((name) => scope.has(name) ? [[name, scope.get(name)!] as const] : []);
      const fixed = locals.flatMap(([name, { traced }]) =>
        traced.kind === "fixed" ? [[name, traced.value] as const] : []
      );
      if (fixed.length < locals.length) return this.traceVarying(node, scope);
      return { kind: "fixed", value: this.context.evaluate(node, new Map(fixed)) };
    } catch (error) {
      throw error instanceof InputError ? new Failure(diagnosticAt(node.span, error.message, error.hint)) : error;
    }
  }

  numeric(traced: Traced): Numeric {
    if (traced.kind === "numeric") return traced.numeric;
    const value = traced.kind === "fixed" ? traced.value : undefined;
    if (value?.kind !== "numbers" || value.type.series || value.type.kind === "instant") {
      const what = value ? describe(value.type) : `a ${traced.kind}`;
      throw unsupported(`compute with ${what}`, "it works on one row: numbers, vectors, matrices and rotations");
    }
    const { type } = value, terms = [...value.data];
    if (type.kind === "rotation") return { shape: "rotation", terms };
    return { shape: type.kind === "quantity" ? type.shape : type.kind === "point" ? [3] : [], terms };
  }

  fields(traced: Traced): ReadonlyMap<string, Traced> | undefined {
    if (traced.kind === "record") return traced.fields;
    if (traced.kind !== "fixed" || traced.value.kind !== "fields") return undefined;
    return mapFields(traced.value.fields, (value): Traced => ({ kind: "fixed", value }));
  }

  private typeOf(node: Expression, scope: Scope): Type {
    return this.context.typeOf(node, mapFields(scope, ({ type }) => type));
  }

  private traceVarying(node: Expression, scope: Scope): Traced {
    const { tape } = this, numeric = (part: Expression): Numeric => this.numeric(this.trace(part, scope));
    switch (node.kind) {
      case "name":
        return scope.get(node.name)!.traced;
      case "group":
        return this.trace(node.inner, scope);
      case "body":
        return this.body(node.statements, new Map(scope));
      case "function":
        return { kind: "function", code: node, scope: new Map(scope) };
      case "record":
        return { kind: "record", fields: new Map(node.entries.map((e) => [e.name.text, this.trace(e.value, scope)])) };
      case "list":
        return varying(stacked(node.items.map(numeric)));
      case "unary":
        if (node.operator === "+") return this.trace(node.operand, scope);
        return varying(binary(tape, "-", scalar(node.operator === "not" ? 1 : 0), numeric(node.operand)));
      case "binary":
        if (node.operator === "in" || node.operator === "at") return this.trace(node.left, scope);
        return varying(binary(tape, node.operator, numeric(node.left), numeric(node.right)));
      case "unit":
        return this.withUnit(node, scope);
      case "chain":
        return this.chain(node, scope);
      case "if":
        return this.conditional(node, scope);
      case "call":
        return this.call(node, scope);
      case "field":
        return this.field(node, scope);
      case "index":
        return varying(item(asMatrix(tape, numeric(node.subject)), numeric(node.index)));
      default:
        throw unsupported("do this with a value that changes from row to row");
    }
  }

  private body(statements: readonly Statement[], scope: Map<string, { traced: Traced; type: Type }>): Traced {
    for (const statement of statements) {
      if (statement.kind === "show" && statement === statements.at(-1)) return this.trace(statement.value, scope);
      if (statement.kind !== "let") {
        throw new Failure(diagnosticAt(statement.span, "a step's body holds only `let` and `fn`, then its result"));
      }
      const { name, value } = statement;
      scope.set(name.text, { traced: this.trace(value, scope), type: this.typeOf(value, scope) });
    }
    throw new InputError("this body has no result");
  }

  private withUnit({ operand, unit }: ExpressionOf<"unit">, scope: Scope): Traced {
    const traced = this.trace(operand, scope), type = this.typeOf(operand, scope);
    if (type.kind === "quantity" && unitOf(type)) return traced;
    const { numerator, denominator, offset } = unitAt(unit);
    const scaled = binary(this.tape, "*", this.numeric(traced), scalar(numerator / denominator));
    return varying(binary(this.tape, "+", scaled, scalar(offset)));
  }

  /** A unit or a form changes only how a value is shown. */
  private chain({ subject, target }: ExpressionOf<"chain">, scope: Scope): Traced {
    const name = target.kind === "name" ? target.name : "";
    const isFrame = (scope.get(name)?.type ?? this.context.lookUp(name))?.kind === "frame";
    if (!isFrame && (ROTATION_FORMS.includes(name) || findUnit(name))) return this.trace(subject, scope);
    throw unsupported("change a frame or a form with `->`", "rotate a vector with the attitude: old.C * f");
  }

  private conditional(node: ExpressionOf<"if">, scope: Scope): Traced {
    const [condition] = this.numeric(this.trace(node.condition, scope)).terms;
    if (typeof condition === "number") return this.trace(condition ? node.then : node.otherwise, scope);
    const choose = (then: Traced, otherwise: Traced): Traced => {
      const fields = this.fields(then), others = this.fields(otherwise);
      if (fields && others && fields.keys().every((name) => others.has(name))) {
        return { kind: "record", fields: mapFields(fields, (field, name) => choose(field, others.get(name)!)) };
      }
      const a = this.numeric(then), b = this.numeric(otherwise);
      return varying(pairwise(a, b, (x, y) => this.tape.choose(condition, x, y)));
    };
    // The checker lets branches differ in kind, since only one of them runs; over many rows both may.
    commonRow(this.typeOf(node.then, scope), this.typeOf(node.otherwise, scope), "choose between");
    return choose(this.trace(node.then, scope), this.trace(node.otherwise, scope));
  }

  private field({ subject, name: { text: name } }: ExpressionOf<"field">, scope: Scope): Traced {
    const traced = this.trace(subject, scope), member = this.fields(traced)?.get(name);
    if (member) return member;
    const { tape } = this, value = this.numeric(traced), type = this.typeOf(subject, scope);
    if (type.kind === "quantity" && !type.form) {
      const axis = Math.max("xyz".indexOf(name), type.frame?.axes.indexOf(name) ?? -1);
      if (axis >= 0) return varying(scalar(value.terms[axis]));
    } else if (type.kind === "rotation" && name === "matrix") return varying(asMatrix(tape, value));
    else if (type.kind === "rotation" && [..."wxyz"].includes(name) && type.form?.name !== "rotvec") {
      // As everywhere in the language, a quaternion's parts are those of the sign that makes w positive.
      const sign = tape.emit(`${tape.math("sign", value.terms[0])} < 0 ? -1 : 1`);
      return varying(scalar(tape.multiply(sign, value.terms["wxyz".indexOf(name)])));
    }
    throw unsupported(`work out \`.${name}\` of a value that changes from row to row`);
  }

  private call(node: ExpressionOf<"call">, scope: Scope): Traced {
    const callee = this.callee(node.callee, scope);
    if (callee.kind === "function") return this.inline(callee.code, callee.scope, node, scope);
    const { type: { code }, captured } = (callee as { value: Value }).value as Closure;
    if (!("kind" in code)) return this.apply(code, node, scope);
    // What it did not capture is the library's, even if the program has since bound that name.
    const closed = [...namesIn(code)].flatMap((name) => {
      const value = captured.get(name) ?? (name === code.name ? undefined : this.context.library.anyValue(name));
      return value ? [[name, { traced: { kind: "fixed", value }, type: typeOf(value) }] as const] : [];
    });
    return this.inline(code, new Map(closed), node, scope);
  }

  /** A name that is being called means the library's function, unless it is bound to another function. */
  private callee(node: Expression, scope: Scope): Traced {
    const isFree = node.kind === "name" &&
      (scope.get(node.name)?.type ?? this.context.lookUp(node.name))?.kind !== "function";
    const value = isFree && this.context.library.functionValue(node.name);
    return value ? { kind: "fixed", value } : this.trace(node, scope);
  }

  private apply(definition: Definition, { args, span }: ExpressionOf<"call">, scope: Scope): Traced {
    const implementation = FUNCTIONS.get(definition.name);
    if (!implementation) {
      const hint = `it can use ${[...FUNCTIONS.keys()].join(", ")}, and your own functions`;
      throw unsupported(`apply \`${definition.name}\` to a value that changes from row to row`, hint);
    }
    const { slots, rest } = bindArguments(signatureOf(definition), args, span);
    const given = Object.keys(definition.params).filter((name) => slots.has(name) && name !== "from" && name !== "to");
    const ordered: Argument[] = [
      ...given.map((name) => args[slots.get(name)!]),
      ...rest.map(({ index }) => args[index]),
    ];
    return varying(implementation(this.tape, ...ordered.map(({ value }) => this.numeric(this.trace(value, scope)))));
  }

  private inline(code: ExpressionOf<"function">, closed: Scope, site: ExpressionOf<"call">, outer: Scope): Traced {
    if (this.depth >= DEEPEST_CALL || this.calls++ >= MOST_CALLS) throw unsupported("nest or repeat calls this much");
    const { slots } = bindArguments(signatureOf(code), site.args, site.span), scope = new Map(closed);
    for (const { name, fallback } of code.parameters) {
      const given = site.args[slots.get(name.text) ?? -1]?.value;
      const [node, where] = given ? [given, outer] : [fallback!, scope];
      scope.set(name.text, { traced: this.trace(node, where), type: this.typeOf(node, where) });
    }
    if (code.name && namesIn(code.body).has(code.name) && !scope.has(code.name)) throw unsupported("use recursion");
    this.depth++;
    const result = this.trace(code.body, scope);
    this.depth--;
    return result;
  }
}

function stacked(items: readonly Numeric[]): Numeric {
  const [{ shape }] = items;
  if (shape === "rotation" || items.some((each) => String(each.shape) !== String(shape))) {
    throw unsupported("make a list that is not a vector or a matrix");
  }
  return { shape: [items.length, ...shape], terms: items.flatMap(({ terms }) => terms) };
}

function item({ shape, terms }: Numeric, index: Numeric): Numeric {
  const [at] = index.terms, [length, ...inner] = shape as readonly number[];
  if (typeof at !== "number" || index.terms.length > 1 || !Number.isInteger(at) || at >= length || at < -length) {
    throw unsupported("use this index", `it takes one fixed whole number, from 0 to ${length - 1}`);
  }
  const width = terms.length / length, from = (at < 0 ? at + length : at) * width;
  return { shape: inner, terms: terms.slice(from, from + width) };
}
