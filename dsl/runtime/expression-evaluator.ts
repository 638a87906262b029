import type { Monitor } from "../../stdlib/monitor.ts";
import { diagnosticAt, Failure, type Span } from "../diagnostic.ts";
import type { Inputs } from "../inputs.ts";
import type { Call } from "../library/define.ts";
import type { Library } from "../library/library.ts";
import { asColumn } from "../library/operators/literals.ts";
import { MAX_CALL_DEPTH } from "../limits.ts";
import type { Argument, BinaryOperator, Expression, ExpressionOf, Statement } from "../syntax/tree.ts";
import { isMissingLiteral } from "../types/agreement.ts";
import { Application } from "../types/application.ts";
import { bindArguments, isUserCode, signatureOf } from "../types/arguments.ts";
import { Checker } from "../types/checker.ts";
import * as meaning from "../types/meaning.ts";
import { type FunctionType, general, isNumeric, isScalar, rowOf, type Type } from "../types/type.ts";
import { build } from "./build.ts";
import { closeOver, type Environment, scopeOf } from "./environment.ts";
import { type Host, Interrupted } from "./host.ts";
import { Resources } from "./resources.ts";
import { concatenate, describeRow, rowAt } from "./rows.ts";
import { runAtOnce, runWaiting, type Task, waitFor } from "./task.ts";
import { type Closure, type Numbers, scalar, type Table, table, typeOf, type Value } from "./value.ts";

/** Gives expressions their values. Every operation goes through the checker's own rule first, on the real types. */
export abstract class ExpressionEvaluator {
  readonly resources = new Resources();
  /** Cleared before each cell, so that a loop does not repeat itself. */
  readonly noticedInCell = new Set<string>();
  private readonly noticedEver = new Set<string>();
  private depth = 0;

  private isQuiet = false;
  readonly monitor: Monitor = {
    notice: (message) => {
      if (this.isQuiet) return;
      if (!this.noticedInCell.has(message)) this.host.notice(message);
      this.noticedInCell.add(message);
    },
    progress: (done, total) => {
      this.poll();
      this.host.progress?.(done, total);
    },
  };

  constructor(readonly library: Library, protected readonly host: Host, protected readonly inputs: Inputs) {}

  /** The value of the last statement. */
  protected abstract runBody(statements: readonly Statement[], environment: Environment): Task<Value>;

  protected poll(): void {
    if (this.host.interrupted?.()) throw new Interrupted();
  }

  /** Runs part of the checker for a rule that needs it, and fails on the first thing that it finds. */
  protected checking<T>(work: (checker: Checker) => T): T {
    const checker = new Checker(this.library, this.inputs);
    const result = work(checker);
    if (checker.diagnostics.length > 0) throw new Failure(checker.diagnostics[0]);
    return result;
  }

  *evaluate(node: Expression, environment: Environment): Task<Value> {
    switch (node.kind) {
      case "number": {
        const value = scalar(node.value, meaning.literalType(node.value));
        return node.low === undefined ? value : { ...value, low: Float64Array.of(node.low) };
      }
      case "name": {
        const value = environment.names.get(node.name) ?? this.library.anyValue(node.name);
        if (value) return value;
        throw new Failure(diagnosticAt(node.span, `\`${node.name}\` has no value: the loop that binds it never ran`));
      }
      case "column":
        return yield* this.apply(meaning.columnOf(node, environment.table !== undefined), [environment.table!]);
      case "group":
        return yield* this.evaluate(node.inner, environment);
      case "body":
        return yield* this.runBody(node.statements, { ...environment, names: new Map(environment.names) });
      case "function":
        return closeOver(node, environment);
      case "call":
        return yield* this.call(node, environment);
      case "chain":
        return yield* this.chain(node, environment);
      default:
        return yield* this.operate(node, environment);
    }
  }

  private *operate(node: meaning.Operation, environment: Environment): Task<Value> {
    const application = meaning.operationOf(node, this.library, this.depth > 0);
    const values: Value[] = [];
    for (const { value } of application.args) {
      const operand = yield* this.evaluate(value, environment);
      values.push(operand);
      if (values.length > 1 || operand.type.kind !== "boolean" || operand.type.series) continue;
      // A single condition settles what is evaluated next.
      const holds = (operand as Numbers).data[0];
      if (node.kind === "if" && !Number.isNaN(holds)) {
        const [taken, other] = holds ? [node.then, node.otherwise] : [node.otherwise, node.then];
        return this.fitted(yield* this.evaluate(taken, environment), other, environment);
      }
      if (node.kind === "binary" && settles(node.operator, holds)) return operand;
    }
    return yield* this.apply(application, values, environment);
  }

  /** A branch that is just `0` or `missing` has the unit of the one that was not taken, as the checker supposed. */
  private fitted(taken: Value, other: Expression, environment: Environment): Value {
    if (!isScalar(taken.type) || !taken.type.anyUnit) return taken;
    const model = rowOf(new Checker(this.library, this.inputs).typeOf(other, scopeOf(environment)));
    const suits = isScalar(model)
      ? !model.anyUnit
      : isMissingLiteral(taken.type) && (isNumeric(model) || model.kind === "text");
    return suits ? rowAt(concatenate([taken], { ...general(model), sketch: undefined }), 0) : taken;
  }

  private *chain(node: ExpressionOf<"chain">, environment: Environment): Task<Value> {
    let subject = yield* this.evaluate(node.subject, environment);
    const application = meaning.chainOf(node, (name) => environment.names.get(name)?.type, this.library, () => []);
    const unfolding = meaning.unfoldingOf(node, subject.type, application);
    if (unfolding) subject = yield* this.apply(unfolding, [subject], environment);
    const values = [subject];
    for (const { value } of application.args.slice(1)) values.push(yield* this.evaluate(value, environment));
    return yield* this.apply(application, values, environment);
  }

  private *call(node: ExpressionOf<"call">, environment: Environment): Task<Value> {
    const { callee, span } = node;
    const named = callee.kind === "name" &&
      meaning.calleeOf(callee.name, environment.names.get(callee.name)?.type, this.library);
    const fn = named || (yield* this.evaluate(callee, environment));
    if (fn.kind !== "function") throw meaning.notCallable(callee, fn.type);
    const sequential = meaning.isSequential(fn.type);

    const args = meaning.argumentsOf(node, fn.type);
    const values: Value[] = [];
    let inner = environment;
    for (const { name, value: expression } of args) {
      const value = yield* this.evaluate(expression, inner);
      const columns = inner.table;
      if (values.length === 0 && value.type.kind === "table") {
        inner = { ...environment, table: value as Table };
      } else if (sequential && name && columns) {
        const column = asColumn(value, columns.rows);
        if (column) inner = { ...environment, table: table(new Map(columns.fields).set(name.text, column), columns) };
      }
      values.push(value);
    }
    return yield* this.callWith(fn, args, values, span, environment);
  }

  private *callWith(
    fn: Closure,
    args: readonly Argument[],
    values: readonly Value[],
    site: Span,
    outer: Environment,
  ): Task<Value> {
    const { code } = fn.type;
    if (!isUserCode(code)) return yield* this.apply(new Application(code, args, site), values, outer);
    this.poll();
    if (this.depth >= MAX_CALL_DEPTH) {
      const hint = "does the recursion end? For long repetition use `for`, or a series";
      throw new Failure(diagnosticAt(site, `calls are nested more than ${MAX_CALL_DEPTH} deep`, hint));
    }
    const { slots } = bindArguments(signatureOf(code), args, site);
    const environment: Environment = { names: new Map(fn.captured) };
    if (code.name) environment.names.set(code.name, fn);
    this.depth++;
    try {
      for (const { name, unit, fallback } of code.parameters) {
        const index = slots.get(name.text);
        const value = index === undefined ? yield* this.evaluate(fallback!, environment) : values[index];
        const written = index === undefined ? fallback! : args[index].value;
        const check = unit && meaning.annotationOf(code, name.text, meaning.unitAt(unit), written);
        environment.names.set(name.text, check ? yield* this.apply(check, [value]) : value);
      }
      return yield* this.evaluate(code.body, environment);
    } catch (error) {
      // Only the outermost call is pointed out.
      if (!(error instanceof Failure) || this.depth !== 1) throw error;
      throw new Failure(meaning.calledAt(error.diagnostic, site));
    } finally {
      this.depth--;
    }
  }

  protected *apply(application: Application, values: readonly Value[], environment?: Environment): Task<Value> {
    const { definition, binding, span } = application;
    const resultOf = (fn: FunctionType, args: readonly Type[]): Type =>
      this.checking((checker) => checker.resultOf(fn, args, span));
    const type = application.resultType(values.map(typeOf), { library: this.library, resultOf }, true);

    const args: Record<string, unknown> = {};
    for (const param in definition.params) {
      const { spec } = definition.params[param];
      const index = binding.slots.get(param);
      args[param] = index === undefined
        ? spec.optional!.fallback
        : application.blaming(param, () => spec.take(values[index]));
    }
    try {
      const raw = definition.run(args, this.callFor(application, type, values, environment));
      const value = build(type, raw instanceof Promise ? yield* waitFor(raw) : raw);
      return application.isOperator ? value : generalized(value);
    } catch (error) {
      throw application.failure(error, (row) => describeRow(row, tableOfRows(values, environment)));
    }
  }

  /** Calls a user's function for the library. */
  private *callBack(
    fn: Closure,
    given: readonly Value[],
    span: Span,
    environment: Environment,
    quietly = false,
  ): Task<Value> {
    const wasQuiet = this.isQuiet;
    this.isQuiet ||= quietly;
    try {
      return yield* this.callWith(fn, meaning.placeholders(given.length, span), given, span, environment);
    } finally {
      this.isQuiet = wasQuiet;
    }
  }

  private callFor(application: Application, type: Type, values: readonly Value[], where?: Environment): Call {
    const { span, binding, args } = application;
    const environment = where ?? { names: new Map() };
    return {
      type,
      span,
      rest: binding.rest.map(({ name, index }) => (
        { name, value: values[index], type: values[index].type, expression: args[index].value }
      )),
      monitor: this.monitor,
      host: this.host,
      library: this.library,
      expression: (param) => application.expression(param),
      value: (param) => values[binding.slots.get(param) ?? -1],
      lookUp: (name) => environment.names.get(name),
      noticeOnce: (message) => {
        if (!this.noticedEver.has(message)) this.host.notice(message);
        this.noticedEver.add(message);
      },
      path: (written) => this.inputs.path(written, span),
      invoke: (fn, given, options) => runAtOnce(this.callBack(fn, given, span, environment, options?.quietly)),
      invokeWaiting: (fn, given, options) => runWaiting(this.callBack(fn, given, span, environment, options?.quietly)),
      evaluateIn: (columns, expression) => runAtOnce(this.evaluate(expression, { ...environment, table: columns })),
      own: (value, release) => this.resources.own(value, release),
    };
  }
}

/** Whether a left side of 0 or 1 is the answer, whatever the right. */
function settles(operator: BinaryOperator, left: number): boolean {
  return operator === "and" && left === 0 || operator === "or" && left === 1;
}

/** A function may hand back its argument with new data, so what was known of that argument's value is dropped. */
function generalized(value: Value): Value {
  if (value.type.kind !== "quantity") return value;
  const type = general(value.type);
  return type === value.type ? value : { ...value, type } as Value;
}

/** The table whose rows an error's row number counts, where that can be told. */
function tableOfRows(values: readonly Value[], environment?: Environment): Table | undefined {
  const given = values.find((value) => value.type.kind === "table") as Table | undefined;
  if (given) return given;
  const around = environment?.table;
  return values.some((value) => value.type.series && value.rows === around?.rows) ? around : undefined;
}
