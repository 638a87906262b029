import { diagnosticAt, Failure } from "../diagnostic.ts";
import type { Inputs } from "../inputs.ts";
import type { Library } from "../library/library.ts";
import { ASSERTABLE, ITERABLE } from "../library/operators/logic.ts";
import { type Expression, type Statement, type StatementOf, ungrouped } from "../syntax/tree.ts";
import { namesBoundBy } from "../syntax/walk.ts";
import { describe } from "./describe.ts";
import { ExpressionChecker } from "./expression-checker.ts";
import { declareFrame } from "./frame.ts";
import { applyOperator } from "./meaning.ts";
import type { Scope } from "./scope.ts";
import { frameType, general, isRecord, isVague, NOTHING, rowOf, sketchOf, type Type, UNKNOWN } from "./type.ts";

const TOP_LEVEL_ONLY = ["param", "import"];

/** Checks statements in order, binding their names in the scope that it is given. */
export class Checker extends ExpressionChecker {
  constructor(library: Library, private readonly inputs: Inputs) {
    super(library);
  }

  check(statements: readonly Statement[], scope: Scope): void {
    for (const statement of statements) {
      const type = this.attempt(() => this.statement(statement, scope));
      if (statement.kind === "show" && scope.inBody) this.refuseUnused(statement.value, type);
      if (statement.kind !== "for" && "name" in statement && statement.name) {
        const doc = "doc" in statement ? statement.doc : undefined;
        scope.names.set(statement.name.text, { type, word: statement.name, doc });
      }
    }
  }

  protected checkBody(statements: readonly Statement[], scope: Scope): Type {
    const last = statements.at(-1);
    this.check(last?.kind === "show" ? statements.slice(0, -1) : statements, scope);
    return last?.kind === "show" ? this.typeOf(last.value, scope) : NOTHING;
  }

  private refuseUnused(value: Expression, type: Type): void {
    const mayAct = ["call", "if"].includes(ungrouped(value).kind);
    if (type.kind === "nothing" || type.kind === "unknown" && mayAct) return;
    const hint = "only the last line of a body is its value; bind this with `let`, or display it with show(…)";
    this.report(diagnosticAt(value.span, "this value is not used", hint));
  }

  /** The type of what the statement binds or shows. */
  private statement(node: Statement, scope: Scope): Type {
    if (scope.inBody && TOP_LEVEL_ONLY.includes(node.kind)) {
      throw new Failure(diagnosticAt(node.span, `\`${node.kind}\` cannot stand inside a function`));
    }
    switch (node.kind) {
      case "let":
      case "show":
        return this.typeOf(node.value, scope);
      case "param":
        return this.parameter(node, scope);
      case "frame":
        return this.frame(node, scope);
      case "mechanization":
        return this.library.declaration("mechanization", node.span).check(node, this.contextFor(scope));
      case "decode":
        return this.library.declaration("decode", node.span).check(node, this.contextFor(scope));
      case "for":
        return this.loop(node, scope);
      case "assert":
        if (node.message) this.typeOf(node.message, scope);
        return this.applyIn(applyOperator(ASSERTABLE, [node.condition], node.span), scope);
      case "import":
        return this.importation(node, scope);
      case "invalid":
        return UNKNOWN;
    }
  }

  private parameter(node: StatementOf<"param">, scope: Scope): Type {
    const fallback = this.typeOf(node.value, scope);
    const override = this.inputs.override(node, fallback);
    if (!override) return fallback;
    return this.apply(override, [fallback, this.typeOf(override.args[1].value, scope)]);
  }

  private frame({ name, value }: StatementOf<"frame">, scope: Scope): Type {
    const type = value && this.typeOf(value, scope);
    if (type?.kind === "unknown") return type;
    if (!type || type.kind === "frame") return { ...type, ...frameType(declareFrame(name.text, type?.frame)) };
    const hint = type.kind === "point" ? "a frame at a point is enu(…) or ned(…)" : "bind other values with `let`";
    throw new Failure(diagnosticAt(value.span, `a frame is needed here, not ${describe(type)}`, hint));
  }

  /** The body shares the scope around it, and may run any number of times. */
  private loop({ name, items, statements }: StatementOf<"for">, scope: Scope): Type {
    const series = this.attempt(() => this.applyIn(applyOperator(ITERABLE, [items], items.span), scope));
    const before = new Map(scope.names);
    const rebound = namesBoundBy(statements);
    for (const bound of rebound) {
      const earlier = before.get(bound);
      if (earlier) scope.names.set(bound, { ...earlier, type: loosened(earlier.type) });
    }
    scope.names.set(name.text, { type: series.kind === "list" ? UNKNOWN : rowOf(series), word: name });
    this.check(statements, scope);

    for (const bound of rebound) {
      const now = scope.names.get(bound)!;
      scope.names.set(bound, { ...now, type: afterLoop(before.get(bound)?.type, now.type) });
    }
    const shadowed = before.get(name.text);
    if (shadowed) scope.names.set(name.text, shadowed);
    else scope.names.delete(name.text);
    return NOTHING;
  }

  private importation(node: StatementOf<"import">, scope: Scope): Type {
    const module = this.inputs.module(node);
    if ("program" in module) {
      module.program.diagnostics.forEach((diagnostic) => this.report(diagnostic));
      this.inputs.within(module.path, node, () => this.check(module.program.statements, scope));
    } else {
      for (const [name, fn] of module.functions) scope.names.set(name, { type: fn.type, word: node.path });
    }
    return NOTHING;
  }
}

/** What a name holds after a loop that binds it, and that may not have run at all. */
function afterLoop(before: Type | undefined, inLoop: Type): Type {
  if (!before) return general(inLoop);
  return isAlike(before, inLoop) ? loosened(inLoop) : UNKNOWN;
}

function isAlike(a: Type, b: Type): boolean {
  if (describe(a) !== describe(b)) return false;
  if (!isRecord(a) || !isRecord(b)) return true;
  return a.fields.size === b.fields.size &&
    a.fields.entries().every(([name, field]) => b.fields.has(name) && isAlike(field, b.fields.get(name)!));
}

/** Whether a loop may well make something else of it, as it makes a length of a 0 that it adds lengths to. */
function isProvisional(type: Type): boolean {
  if (isRecord(type)) return type.fields.values().some(isProvisional);
  return type.kind === "quantity" ? type.anyUnit === true : ["list", "frame", "function"].includes(type.kind);
}

/** What can be said of a name that a loop binds again. */
function loosened(type: Type): Type {
  return isProvisional(type) || isVague(type) ? UNKNOWN : sketchOf(general(type));
}
