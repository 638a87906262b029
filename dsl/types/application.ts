// Applying a definition's type rule to arguments. The checker and the evaluator both come through here.
import { InputError } from "../../stdlib/errors.ts";
import { type Diagnostic, Failure, type Label, type Span } from "../diagnostic.ts";
import type { Definition, Rule } from "../library/define.ts";
import { Mismatch } from "../library/want.ts";
import type { Argument, Expression } from "../syntax/tree.ts";
import { bindArguments, type Binding, signatureOf } from "./arguments.ts";
import { Problem } from "./problem.ts";
import { general, isVague, seriesOf, sketchOf, type Type, UNKNOWN } from "./type.ts";

/** A definition, and the expressions that it is applied to at one place in a program. */
export class Application {
  private bound?: Binding;

  /** An operator's result keeps what is known of its value, as in `1/3`; a function's never does. */
  constructor(
    readonly definition: Definition,
    readonly args: readonly Argument[],
    readonly span: Span,
    readonly isOperator = false,
  ) {}

  get binding(): Binding {
    return this.bound ??= bindArguments(signatureOf(this.definition), this.args, this.span);
  }

  expression(param: string): Expression | undefined {
    return this.args[this.binding.slots.get(param) ?? -1]?.value;
  }

  /** The result's type. Throws a `Failure`, unless the mistake could lie in what is still a guess. */
  resultType(types: readonly Type[], services: Pick<Rule, "library" | "resultOf">, running: boolean): Type {
    const { definition, binding } = this;
    const admitted: Record<string, Type> = {};
    let vague = !running && types.some(isVague), anyUnknown = false, series = false;

    for (const [param, index] of binding.slots) {
      const want = definition.params[param];
      const type = admitted[param] = this.blaming(param, () => want.admit(types[index]));
      vague ||= type.sketch === true;
      anyUnknown ||= type.kind === "unknown";
      series ||= want.spec.broadcasts === true && type.series === true;
    }
    const rest = binding.rest.map(({ name, index }) => ({
      name,
      type: types[index],
      expression: this.args[index].value,
    }));
    const ruleCanRun = !anyUnknown &&
      (definition.rest !== "values" || rest.every(({ type }) => type.kind !== "unknown"));

    let result = typeof definition.type === "function" ? UNKNOWN : definition.type;
    try {
      if (typeof definition.type === "function" && ruleCanRun) {
        result = definition.type(admitted, { ...services, rest, expression: (param) => this.expression(param) });
      }
    } catch (error) {
      if (error instanceof Failure) throw error;
      const { certain, deferred } = error instanceof Problem ? error.details : {};
      if (!running && (deferred || vague && !certain)) return UNKNOWN;
      throw this.failure(error);
    }
    if (!this.isOperator) result = general(result);
    if (series) result = seriesOf(result);
    return vague && result.kind !== "nothing" ? sketchOf(result) : result;
  }

  /** Does `work`, and lays any refusal at one argument's door. */
  blaming<T>(param: string, work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const span = this.expression(param)!.span, { name } = this.definition;
      if (!(error instanceof Mismatch)) throw new Failure(this.diagnostic(error, span));
      const subject = [param, ...error.path].join(".");
      const need = this.isOperator
        ? `\`${name}\` needs ${error.wanted}`
        : `\`${subject}\` of \`${name}\` must be ${error.wanted}`;
      const text = error.path.length > 0 ? `its \`${error.path.join(".")}\` is ${error.found}` : error.found;
      throw new Failure({ message: `${need}, not ${error.found}`, labels: [{ span, text }], hint: error.hint });
    }
  }

  /** An `InputError` as a failure at this place; anything else as it is. `describeRow` words the row at fault. */
  failure(error: unknown, describeRow?: (row: number) => string): unknown {
    if (!(error instanceof InputError)) return error;
    const diagnostic = this.diagnostic(error, this.span);
    if (error.row === undefined || !describeRow) return new Failure(diagnostic);
    return new Failure({ ...diagnostic, message: `${diagnostic.message}, at ${describeRow(error.row)}` });
  }

  private diagnostic(error: InputError, fallback: Span): Diagnostic {
    const labels: Label[] = [];
    for (const [key, text] of Object.entries(error instanceof Problem && error.details.labels || {})) {
      const { rest } = this.binding;
      const inRest = rest.find((entry) => entry.name === key) ?? (/^\d+$/.test(key) ? rest[Number(key)] : undefined);
      const expression = this.expression(key) ?? (inRest && this.args[inRest.index].value);
      if (expression) labels.push({ span: expression.span, text });
    }
    return {
      message: error.message,
      labels: labels.length > 0 ? labels : [{ span: fallback, text: "" }],
      hint: error.hint,
    };
  }
}
