// The expressions that shape a message: counts, lengths and conditions.
import { modulo } from "../../runtime/elementwise.ts";
import { didYouMean } from "../../suggest.ts";
import { type Expression, type ExpressionOf, ungrouped } from "../../syntax/tree.ts";
import { namesIn } from "../../syntax/walk.ts";
import type { Field, Formula } from "./layout.ts";
import { type Declared, type Place, refuse, Undecided } from "./scope.ts";

const ROUNDINGS = ["floor", "ceil", "abs"], EXTREMES = ["min", "max"];
const HINT =
  "it may use earlier fields, numbers, arithmetic, comparisons, floor, ceil, abs, min, max, ones and nth_one";
const MOST_TERMS = 2000;

export const TRUE: Formula = { kind: "constant", value: 1 };

export function operation(operator: string, ...operands: Formula[]): Formula {
  return { kind: "operation", operator, operands };
}

/** Whether an expression uses what only the decoder knows, so that it cannot wait for whole columns. */
export function needsDecoder(expression: Expression, place: Place): boolean {
  return ["ones", "nth_one"].some((name) => namesIn(expression).has(name) && !place.scope.find(name));
}

const mentioned = new WeakMap<Formula, readonly Field[]>();

export function fieldsIn(formula: Formula): readonly Field[] {
  if (!mentioned.has(formula)) mentioned.set(formula, [...new Set(mentionsOf(formula))]);
  return mentioned.get(formula)!;
}

function mentionsOf(formula: Formula): Field[] {
  if (formula.kind === "operation") return formula.operands.flatMap(fieldsIn);
  if (formula.kind === "mask") return [formula.field, ...formula.nth ? fieldsIn(formula.nth) : []];
  return formula.kind === "field" ? [formula.field] : [];
}

export type Sort = "number" | "boolean" | "text";

export function sortOf(formula: Formula): Sort {
  if (formula.kind === "constant") return typeof formula.value === "string" ? "text" : "number";
  if (formula.kind === "field") return formula.field.column!.holds as Sort;
  if (formula.kind !== "operation") return "number";
  if (formula.operator === "if") return sortOf(formula.operands[1]);
  return /^([=!<>]|and|or|not)/.test(formula.operator) ? "boolean" : "number";
}

const SORT_NAMES: Record<Sort, string> = { number: "a number", boolean: "a condition", text: "text" };

export function formulaOf(expression: Expression, place: Place, wanted?: Sort): Formula {
  return new Translation().of(expression, place, wanted);
}

/** What `subject` is compared with. The name of an enumeration's value must be one that it has. */
export function comparand(subject: Formula, expression: Expression, place: Place): Formula {
  const labels = subject.kind === "field" ? subject.field.numeric?.labels : undefined;
  const word = expression.kind === "name" && !place.scope.find(expression.name) ? expression.name : undefined;
  if (labels && word !== undefined && [...labels.values()].includes(word)) return { kind: "constant", value: word };
  const other = formulaOf(expression, place, labels ? undefined : sortOf(subject));
  if (!labels || other.kind !== "constant") return other;
  if (typeof other.value === "number") return { kind: "constant", value: labels.get(other.value) ?? `${other.value}` };
  if ([...labels.values()].includes(other.value)) return other;
  refuse(expression.span, `the field has no value named "${other.value}"`, didYouMean(other.value, labels.values()));
}

/** A `let` is written out wherever it is used, so the terms are counted. */
class Translation {
  private terms = 0;

  of(expression: Expression, place: Place, wanted?: Sort): Formula {
    if (++this.terms > MOST_TERMS) refuse(expression.span, "this is too long for a count, a length or a condition");
    const formula = this.translate(ungrouped(expression), place), sort = sortOf(formula);
    if (!wanted || sort === wanted) return formula;
    const hint = wanted === "boolean" ? "compare it, as in `flags != 0`" : undefined;
    refuse(expression.span, `expected ${SORT_NAMES[wanted]}, found ${SORT_NAMES[sort]}`, hint);
  }

  private translate(expression: Expression, place: Place): Formula {
    switch (expression.kind) {
      case "number":
        return { kind: "constant", value: expression.value };
      case "text":
        if (expression.holes.length > 0) break;
        return { kind: "constant", value: expression.parts[0] };
      case "name":
        return this.named(expression, place);
      case "unary":
        if (expression.operator === "not") return operation("not", this.of(expression.operand, place, "boolean"));
        return folded(
          expression.operator,
          { kind: "constant", value: 0 },
          this.of(expression.operand, place, "number"),
        );
      case "binary":
        if (expression.operator === "in" || expression.operator === "at") break;
        return this.binary(expression, place);
      case "if": {
        const condition = this.of(expression.condition, place, "boolean"), then = this.of(expression.then, place);
        return operation("if", condition, then, this.of(expression.otherwise, place, sortOf(then)));
      }
      case "call":
        return this.call(expression, place);
    }
    refuse(expression.span, "a count, a length or a condition cannot hold this", HINT);
  }

  private binary({ operator, left, right }: ExpressionOf<"binary">, place: Place): Formula {
    if (operator === "==" || operator === "!=") {
      const subject = this.of(left, place);
      return operation(operator, subject, comparand(subject, right, place));
    }
    const sort = operator === "and" || operator === "or" ? "boolean" : "number";
    return folded(operator, this.of(left, place, sort), this.of(right, place, sort));
  }

  private named(expression: ExpressionOf<"name">, place: Place): Formula {
    const { name, span } = expression, declared = place.scope.find(name);
    if (declared?.meaning.kind === "let") return this.of(declared.meaning.value, declared.meaning.place);
    if (declared) {
      const field = readable(declared, expression);
      if (field.column!.holds === "bytes") refuse(span, `\`${name}\` holds bytes`, `ones(${name}) counts its set bits`);
      if (field.column!.unit) refuse(span, `\`${name}\` has a unit, so it cannot shape the message`);
      field.used = true;
      return { kind: "field", field };
    }
    if (name === "true" || name === "false") return operation(name === "true" ? "==" : "!=", TRUE, TRUE);
    if (name === "index" && place.repeated) return { kind: "index", table: place.repeated };
    if (name === "index") refuse(span, "`index` counts the rows of a repeat, and this is not in one");
    if (name === "rest") refuse(span, "`rest` stands alone, as in `bytes(rest)` or `repeat rest`");
    const { surroundings } = place.block;
    if (!surroundings.has(name)) {
      refuse(span, `there is no earlier field \`${name}\``, didYouMean(name, place.scope.allNames()));
    }
    return { kind: "constant", value: surroundings.constant(expression) };
  }

  private call({ callee, args, span }: ExpressionOf<"call">, place: Place): Formula {
    const name = callee.kind === "name" ? callee.name : "", values = args.map((argument) => argument.value);
    const arity = [...ROUNDINGS, "ones"].includes(name) ? 1 : [...EXTREMES, "nth_one"].includes(name) ? 2 : undefined;
    if (arity === undefined) refuse(callee.span, "a count, a length or a condition cannot call this", HINT);
    if (values.length !== arity) refuse(span, `\`${name}\` takes ${arity === 1 ? "one argument" : "two arguments"}`);
    if (!name.includes("one")) return folded(name, ...values.map((value) => this.of(value, place, "number")));

    const [mask, nth] = values, declared = mask.kind === "name" ? place.scope.find(mask.name) : undefined;
    if (declared?.meaning.kind !== "field" || declared.meaning.split || declared.place.coded !== place.coded) {
      refuse(mask.span, `\`${name}\` takes the name of an earlier field`);
    }
    const field = readable(declared, mask);
    field.placed = true;
    return { kind: "mask", field, nth: nth && this.of(nth, place, "number") };
  }
}

function readable({ name: { text }, meaning, place }: Declared, { span }: Expression): Field {
  if (meaning.kind === "faulty") throw new Undecided();
  if (meaning.kind === "conditional") refuse(span, `\`${text}\` is in a branch, so a message may not have it`);
  if (meaning.kind !== "field") refuse(span, `\`${text}\` is a table, not a field`);
  if (!meaning.complete) refuse(span, `some bits of \`${text}\` come only later`);
  if (place.byField) refuse(span, `\`${text}\` is sent \`by_field\`, so it cannot shape the message`);
  return meaning.field;
}

function folded(operator: string, ...operands: Formula[]): Formula {
  const formula = operation(operator, ...operands);
  if (sortOf(formula) !== "number" || operands.some((operand) => operand.kind !== "constant")) return formula;
  return { kind: "constant", value: Number(evaluate(formula, () => NaN)) };
}

type Plain = number | string | boolean;
/** What a formula needs from the message. */
export type Leaf = Exclude<Formula, { kind: "constant" | "operation" }>;

/** What each operator does, and the same as JavaScript. `%` takes the sign of its divisor. */
const OPERATORS: Record<string, [(a: number, b: number, c: number) => Plain, string]> = {
  "+": [(a, b) => a + b, "$0 + $1"],
  "-": [(a, b) => a - b, "$0 - $1"],
  "*": [(a, b) => a * b, "$0 * $1"],
  "/": [(a, b) => a / b, "$0 / $1"],
  "%": [modulo, "modulo($0, $1)"],
  "^": [(a, b) => a ** b, "$0 ** $1"],
  "==": [(a, b) => a === b, "$0 === $1"],
  "!=": [(a, b) => a !== b, "$0 !== $1"],
  "<": [(a, b) => a < b, "$0 < $1"],
  "<=": [(a, b) => a <= b, "$0 <= $1"],
  ">": [(a, b) => a > b, "$0 > $1"],
  ">=": [(a, b) => a >= b, "$0 >= $1"],
  and: [(a, b) => a && b, "$0 && $1"],
  or: [(a, b) => a || b, "$0 || $1"],
  not: [(a) => !a, "!$0"],
  if: [(a, b, c) => a ? b : c, "$0 ? $1 : $2"],
  floor: [Math.floor, "Math.floor($0)"],
  ceil: [Math.ceil, "Math.ceil($0)"],
  abs: [Math.abs, "Math.abs($0)"],
  min: [(a, b) => Math.min(a, b), "Math.min($0, $1)"],
  max: [(a, b) => Math.max(a, b), "Math.max($0, $1)"],
};

export function evaluate(formula: Formula, leaf: (leaf: Leaf) => Plain): Plain {
  if (formula.kind === "constant") return formula.value;
  if (formula.kind !== "operation") return leaf(formula);
  const { operator, operands: [first, second, third] } = formula, a = evaluate(first, leaf) as number;
  if (operator === "and" && !a || operator === "or" && a) return a;
  return OPERATORS[operator][0](
    a,
    (second && evaluate(second, leaf)) as number,
    (third && evaluate(third, leaf)) as number,
  );
}

/** A formula as JavaScript. `leaf` also spells text constants, which must reach the code as data. */
export function codeOf(formula: Formula, leaf: (leaf: Leaf | string) => string): string {
  if (formula.kind === "constant") {
    return typeof formula.value === "string" ? leaf(formula.value) : `(${formula.value})`;
  }
  if (formula.kind !== "operation") return leaf(formula);
  return `(${OPERATORS[formula.operator][1].replace(/\$(\d)/g, (_, i) => codeOf(formula.operands[i], leaf))})`;
}

/** The fields whose values a formula reads, as opposed to their bits. */
export function plainFieldsIn(formula: Formula): Field[] {
  if (formula.kind === "operation") return formula.operands.flatMap(plainFieldsIn);
  return formula.kind === "field" ? [formula.field] : [];
}
