import { InputError } from "../../stdlib/errors.ts";
import { diagnosticAt, Failure } from "../diagnostic.ts";
import type { Declaration, RunContext } from "../library/define.ts";
import { ASSERTABLE, ITERABLE } from "../library/operators/logic.ts";
import { type Expression, type ExpressionOf, type Statement, type StatementOf, ungrouped } from "../syntax/tree.ts";
import { namesIn } from "../syntax/walk.ts";
import { describe } from "../types/describe.ts";
import { declareFrame } from "../types/frame.ts";
import { applyOperator, operationOf } from "../types/meaning.ts";
import { explainFailure } from "./assertion.ts";
import { type Environment, scopeOf } from "./environment.ts";
import { ExpressionEvaluator } from "./expression-evaluator.ts";
import { formatValue } from "./format.ts";
import { rowAt } from "./rows.ts";
import { runAtOnce, type Task, waitFor } from "./task.ts";
import { frameValue, NO_VALUE, type Numbers, type Value } from "./value.ts";

type Declaring = StatementOf<"let" | "param" | "frame" | "mechanization" | "decode">;

const COMPARING = ["==", "!=", "<", "<=", ">", ">="];

/** Runs statements in order, binding their names in the environment that it is given. */
export class Evaluator extends ExpressionEvaluator {
  /** `shows` is false where bare expressions are not displayed, as in an imported file. */
  *run(statements: readonly Statement[], environment: Environment, shows: boolean): Task<void> {
    for (const statement of statements) {
      this.poll();
      try {
        yield* this.statement(statement, environment, shows);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        throw new Failure(diagnosticAt(statement.span, error.message, error.hint));
      }
    }
  }

  protected *runBody(statements: readonly Statement[], environment: Environment): Task<Value> {
    const last = statements.at(-1);
    yield* this.run(last?.kind === "show" ? statements.slice(0, -1) : statements, environment, false);
    return last?.kind === "show" ? yield* this.evaluate(last.value, environment) : NO_VALUE;
  }

  private *statement(node: Statement, environment: Environment, shows: boolean): Task<void> {
    switch (node.kind) {
      case "show": {
        const value = yield* this.evaluate(node.value, environment);
        if (shows && value.kind !== "nothing") yield* waitFor(this.host.show(value));
        return;
      }
      case "for":
        return yield* this.loop(node, environment, shows);
      case "assert":
        return yield* this.assert(node.condition, node, environment);
      case "import":
        return yield* this.importation(node, environment);
      case "invalid":
        return;
      default:
        return yield* this.bind(node, environment);
    }
  }

  private *bind(node: Declaring, environment: Environment): Task<void> {
    const { names } = environment;
    const name = node.name.text;
    const old = names.get(name);
    // A device is closed before its cell opens it anew, unless the new value is made from the old one.
    if (old && !namesIn(node).has(name)) {
      const others = (): Value[] => [...names].filter(([other]) => other !== name).map(([, value]) => value);
      yield* waitFor(this.resources.release(old, others));
    }
    names.set(name, yield* this.declared(node, environment));
    if (old) yield* waitFor(this.resources.release(old, () => names.values()));
  }

  private *declared(node: Declaring, environment: Environment): Task<Value> {
    switch (node.kind) {
      case "let":
        return yield* this.evaluate(node.value, environment);
      case "param":
        return yield* this.parameter(node, environment);
      case "frame":
        return yield* this.frame(node, environment);
      case "mechanization":
        return this.block(this.library.declaration("mechanization", node.span), node, environment);
      case "decode":
        return this.block(this.library.declaration("decode", node.span), node, environment);
    }
  }

  private *parameter(node: StatementOf<"param">, environment: Environment): Task<Value> {
    const fallback = yield* this.evaluate(node.value, environment);
    const override = this.inputs.override(node, fallback.type);
    if (!override) return fallback;
    const given = yield* this.evaluate(override.args[1].value, environment);
    return yield* this.apply(override, [fallback, given]);
  }

  private *frame(node: StatementOf<"frame">, environment: Environment): Task<Value> {
    const value = node.value && (yield* this.evaluate(node.value, environment));
    if (value && value.kind !== "frame") throw new InputError(`a frame is needed here, not ${describe(value.type)}`);
    return frameValue(declareFrame(node.name.text, value?.type.frame));
  }

  private block<K extends "mechanization" | "decode">(
    declaration: Declaration<K>,
    node: StatementOf<K>,
    where: Environment,
  ): Value {
    const mentioned = namesIn(node);
    const names = new Map<string, Value>();
    // Blocks may name other blocks in their own syntax, so those are kept whether or not an expression mentions them.
    for (const [name, value] of where.names) if (mentioned.has(name) || !value.type.series) names.set(name, value);
    const scope = scopeOf({ names });
    const context: RunContext = {
      typeOf: (...args) => this.checking((checker) => checker.contextFor(scope).typeOf(...args)),
      lookUp: (name) => this.checking((checker) => checker.lookUp(name, scope)),
      report: (diagnostic) => {
        throw new Failure(diagnostic);
      },
      evaluate: (expression, more = new Map()) =>
        runAtOnce(this.evaluate(expression, { names: new Map([...names, ...more]) })),
      valueOf: (name) => names.get(name) ?? this.library.anyValue(name),
      library: this.library,
    };
    return declaration.run(node, declaration.check(node, context), context);
  }

  private *loop({ name, items, statements }: StatementOf<"for">, environment: Environment, shows: boolean): Task<void> {
    const given = yield* this.evaluate(items, environment);
    const series = yield* this.apply(applyOperator(ITERABLE, [items], items.span), [given]);
    const count = series.kind === "list" ? series.items.length : series.rows;
    const shadowed = environment.names.get(name.text);
    try {
      for (let i = 0; i < count; i++) {
        this.poll();
        environment.names.set(name.text, series.kind === "list" ? series.items[i] : rowAt(series, i));
        yield* this.run(statements, environment, shows);
      }
    } finally {
      if (shadowed) environment.names.set(name.text, shadowed);
      else environment.names.delete(name.text);
    }
  }

  /** Takes `a and b` apart, and keeps the two sides of a comparison, so that a failure can show what failed. */
  private *assert(written: Expression, node: StatementOf<"assert">, environment: Environment): Task<void> {
    const condition = ungrouped(written);
    if (condition.kind === "binary" && condition.operator === "and") {
      yield* this.assert(condition.left, node, environment);
      return yield* this.assert(condition.right, node, environment);
    }
    const application = isComparison(condition)
      ? operationOf(condition, this.library)
      : applyOperator(ASSERTABLE, [condition], node.span);
    const operands: Value[] = [];
    for (const { value } of application.args) operands.push(yield* this.evaluate(value, environment));
    const verdict = (yield* this.apply(application, operands, environment)) as Numbers;
    if (verdict.rows > 0 && verdict.data.every((holds) => holds === 1)) return;

    const message = node.message && formatValue(yield* this.evaluate(node.message, environment));
    throw new Failure(explainFailure(application, operands, verdict, message));
  }

  private *importation(node: StatementOf<"import">, environment: Environment): Task<void> {
    const module = this.inputs.module(node);
    if ("program" in module) return yield* this.run(module.program.statements, environment, false);
    yield module.load();
    for (const [name, fn] of module.functions) environment.names.set(name, fn);
  }
}

function isComparison(node: Expression): node is ExpressionOf<"near" | "binary"> {
  return node.kind === "near" || node.kind === "binary" && COMPARING.includes(node.operator);
}
