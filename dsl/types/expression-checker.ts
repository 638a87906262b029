import { type Diagnostic, diagnosticAt, Failure, type Span } from "../diagnostic.ts";
import type { CheckContext } from "../library/define.ts";
import type { Library } from "../library/library.ts";
import { typeOf } from "../runtime/value.ts";
import { BORROWED_NAMES, didYouMean } from "../suggest.ts";
import type { Argument, Expression, ExpressionOf, Statement } from "../syntax/tree.ts";
import { namesIn } from "../syntax/walk.ts";
import { eitherRow } from "./agreement.ts";
import { Application } from "./application.ts";
import { bindArguments, isUserCode, signatureOf } from "./arguments.ts";
import {
  annotationOf,
  argumentsOf,
  calledAt,
  calleeOf,
  chainOf,
  columnOf,
  isSequential,
  literalType,
  notCallable,
  operationOf,
  placeholders,
  unfoldingOf,
  unitAt,
} from "./meaning.ts";
import { Problem } from "./problem.ts";
import { extended, type Scope } from "./scope.ts";
import { type FunctionType, quantity, seriesOf, sketchOf, type Type, UNKNOWN } from "./type.ts";
import { findUnit } from "./units.ts";

export type ScopeObserver = (expression: Expression, type: Type, scope: Scope) => void;

/** Past this many checked calls, the rest are left to be checked as they run. */
const CALL_BUDGET = 20_000;

/** The kinds for which the two branches of an `if` on a single condition are held against each other. */
const COMPARED_BRANCHES: readonly Type["kind"][] = ["quantity", "point", "rotation", "instant", "boolean", "text"];

/** Works out the types of expressions without running anything, and gathers every mistake that it meets. */
export abstract class ExpressionChecker {
  readonly diagnostics: Diagnostic[] = [];
  /** Told the type of each expression, for editors and for compiling blocks. */
  observe?: ScopeObserver;
  private readonly calls: { code: ExpressionOf<"function">; site?: Span }[] = [];
  private callsChecked = 0;

  constructor(readonly library: Library) {}

  /** The type of the last statement, which is the body's value. */
  protected abstract checkBody(statements: readonly Statement[], scope: Scope): Type;

  report(diagnostic: Diagnostic): void {
    const [{ span }] = diagnostic.labels;
    const site = this.calls.find((call) => call.site)?.site;
    const isRepeat = this.diagnostics.some(({ message, labels }) =>
      message === diagnostic.message && labels[0].span.start === span.start && labels[0].span.source === span.source
    );
    if (!isRepeat) this.diagnostics.push(site ? calledAt(diagnostic, site) : diagnostic);
  }

  /** Does `work`; a failure is reported and leaves the type unknown, so that it causes no further errors. */
  protected attempt(work: () => Type): Type {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.report(error.diagnostic);
      return UNKNOWN;
    }
  }

  typeOf(node: Expression, scope: Scope): Type {
    const type = this.attempt(() => this.infer(node, scope));
    this.observe?.(node, type, scope);
    return type;
  }

  lookUp(name: string, scope: Scope): Type | undefined {
    const bound = scope.names.get(name);
    if (bound) return bound.type;
    const value = this.library.anyValue(name);
    return value && typeOf(value);
  }

  contextFor(scope: Scope): CheckContext {
    return {
      typeOf: (expression, names, observe) => {
        const outer = this.observe;
        this.observe = (node, type, where) => {
          outer?.(node, type, where);
          observe?.(node, type);
        };
        const type = this.typeOf(expression, extended(scope, names));
        this.observe = outer;
        return type;
      },
      lookUp: (name) => this.lookUp(name, scope),
      report: (diagnostic) => this.report(diagnostic),
    };
  }

  private infer(node: Expression, scope: Scope): Type {
    switch (node.kind) {
      case "number":
        return literalType(node.value);
      case "name":
        return this.lookUp(node.name, scope) ?? this.unknownName(node, scope);
      case "column":
        return this.column(node, scope);
      case "group":
        return this.typeOf(node.inner, scope);
      case "body":
        return this.checkBody(node.statements, { ...extended(scope), inBody: true });
      case "function":
        return this.declareFunction(node, scope);
      case "call":
        return this.call(node, scope);
      case "chain":
        return this.chain(node, scope);
      case "if":
        return this.conditional(node, scope);
      default:
        return this.applyIn(operationOf(node, this.library, this.calls.length > 0), scope);
    }
  }

  /** Applies it to its own arguments, as they are typed in this scope. */
  protected applyIn(application: Application, scope: Scope): Type {
    return this.apply(application, application.args.map(({ value }) => this.typeOf(value, scope)));
  }

  protected apply(application: Application, types: readonly Type[]): Type {
    const resultOf = (fn: FunctionType, args: readonly Type[]): Type => this.resultOf(fn, args, application.span);
    return application.resultType(types, { library: this.library, resultOf }, false);
  }

  /** What a function gives for positional arguments of these types. */
  resultOf(fn: FunctionType, types: readonly Type[], site: Span): Type {
    return this.attempt(() => this.callWith(fn, placeholders(types.length, site), types, site));
  }

  private unknownName({ name, span }: ExpressionOf<"name">, scope: Scope): never {
    const isColumn = scope.table?.kind === "table" && scope.table.fields.has(name);
    const guess = didYouMean(name, [...scope.names.keys(), ...this.library.names()]);
    const asUnit = findUnit(name) &&
      `a unit follows a number or \`as\`, with no spaces inside it: 1 ${name}, x as ${name}`;
    // A short name is near to many others by chance, so its being a unit counts for more.
    const closest = name.length > 3 ? guess ?? asUnit : asUnit ?? guess;
    const likeliest = BORROWED_NAMES.get(name) ?? closest;
    const hint = isColumn ? `the column is written \`.${name}\`` : likeliest;
    throw new Failure(diagnosticAt(span, `unknown name \`${name}\``, hint));
  }

  private column(node: ExpressionOf<"column">, { table }: Scope): Type {
    return this.apply(columnOf(node, table !== undefined), [table!]);
  }

  private chain(node: ExpressionOf<"chain">, scope: Scope): Type {
    let subject = this.typeOf(node.subject, scope);
    const frameNames = (): string[] => [...scope.names].filter(([, { type }]) => type.kind === "frame").map(([n]) => n);
    if (node.target.kind === "name") this.observe?.(node.target, UNKNOWN, scope);
    const application = chainOf(node, (name) => scope.names.get(name)?.type, this.library, frameNames);
    const unfolding = unfoldingOf(node, subject, application);
    if (unfolding) subject = this.apply(unfolding, [subject]);
    const others = application.args.slice(1).map(({ value }) => this.typeOf(value, scope));
    return this.apply(application, [subject, ...others]);
  }

  private conditional(node: ExpressionOf<"if">, scope: Scope): Type {
    const types = [node.condition, node.then, node.otherwise].map((part) => this.typeOf(part, scope));
    const [condition, then, otherwise] = types;
    const application = operationOf(node, this.library);
    if (condition.series) return this.apply(application, types);
    this.apply(application, [condition, UNKNOWN, UNKNOWN]);
    if (then.kind === "nothing" && otherwise.kind === "nothing") return then;
    // One branch is taken whole, so the two need agree only in what makes a number right or wrong.
    if (then.kind !== otherwise.kind || !COMPARED_BRANCHES.includes(then.kind)) return UNKNOWN;
    try {
      const row = eitherRow(then, otherwise, "choose between", ["then", "otherwise"]);
      return sketchOf(then.series && otherwise.series ? seriesOf(row) : row);
    } catch (error) {
      if (error instanceof Problem && !error.details.certain) return UNKNOWN;
      throw application.failure(error);
    }
  }

  private call(node: ExpressionOf<"call">, scope: Scope): Type {
    const { callee, span } = node;
    const named = callee.kind === "name" && calleeOf(callee.name, scope.names.get(callee.name)?.type, this.library);
    const fn = named ? named.type : this.typeOf(callee, scope);
    if (named) this.observe?.(callee, fn, scope);

    const args = argumentsOf(node, fn);
    const types = this.argumentTypes(args, scope, isSequential(fn));
    if (fn.kind === "unknown") return UNKNOWN;
    if (fn.kind !== "function") throw notCallable(callee, fn);
    return this.callWith(fn, args, types, span);
  }

  /** After a first argument that is a table, `.x` means its column. A `sequential` call adds each named one to it. */
  private argumentTypes(args: readonly Argument[], scope: Scope, sequential: boolean): Type[] {
    const types: Type[] = [];
    let inner = scope;
    for (const { name, value } of args) {
      const type = this.typeOf(value, inner);
      if (types.length === 0 && mayBeTable(type)) {
        inner = { ...scope, table: seriesOf(type) };
      } else if (sequential && name && inner.table?.kind === "table") {
        const fields = new Map(inner.table.fields).set(name.text, columnTypeOf(type));
        inner = { ...scope, table: { ...inner.table, fields } };
      }
      types.push(type);
    }
    return types;
  }

  private callWith(fn: FunctionType, args: readonly Argument[], types: readonly Type[], site: Span): Type {
    const { code } = fn;
    if (!isUserCode(code)) return this.apply(new Application(code, args, site), types);
    const { slots } = bindArguments(signatureOf(code), args, site);
    const given = new Map<string, Type>();
    for (const { name, unit } of code.parameters) {
      const index = slots.get(name.text);
      if (index === undefined) continue;
      const check = unit && annotationOf(code, name.text, unitAt(unit), args[index].value);
      given.set(name.text, check ? this.apply(check, [types[index]]) : types[index]);
    }
    const recurs = this.calls.some((call) => call.code === code);
    return recurs || this.callsChecked++ > CALL_BUDGET ? UNKNOWN : this.enter(fn, code, given, site);
  }

  /** Checks the body once with nothing known of the arguments but their annotations, to find what is always wrong. */
  private declareFunction(code: ExpressionOf<"function">, scope: Scope): Type {
    const captured = new Map<string, Type>();
    for (const name of namesIn(code)) if (scope.names.has(name)) captured.set(name, scope.names.get(name)!.type);
    const fn: FunctionType = { kind: "function", code, captured };
    const given = new Map<string, Type>();
    for (const { name, unit, fallback } of code.parameters) {
      if (given.has(name.text)) this.report(diagnosticAt(name.span, `there are two parameters named \`${name.text}\``));
      if (fallback) this.typeOf(fallback, extended(scope, given));
      given.set(name.text, unit ? this.attempt(() => sketchOf(quantity(unitAt(unit)))) : UNKNOWN);
    }
    this.enter(fn, code, given);
    return fn;
  }

  private enter(fn: FunctionType, code: ExpressionOf<"function">, given: ReadonlyMap<string, Type>, site?: Span): Type {
    const scope = extended({ names: new Map(), inBody: true }, fn.captured);
    if (code.name) scope.names.set(code.name, { type: fn });
    this.calls.push({ code, site });
    try {
      for (const { name, unit, fallback } of code.parameters) {
        let type = given.get(name.text) ?? this.typeOf(fallback!, scope);
        if (unit && !given.has(name.text)) {
          type = this.apply(annotationOf(code, name.text, unitAt(unit), fallback!), [type]);
        }
        scope.names.set(name.text, { type, word: name });
      }
      return this.typeOf(code.body, scope);
    } finally {
      this.calls.pop();
    }
  }
}

function mayBeTable(type: Type): boolean {
  return type.kind === "table" || type.kind === "unknown" || type.kind === "record" && type.sketch === true;
}

/** A single value beside columns is repeated; a list is one item a row, which only its length will confirm. */
function columnTypeOf(type: Type): Type {
  if (type.series) return type;
  return type.kind === "list" ? UNKNOWN : sketchOf(seriesOf(type));
}
