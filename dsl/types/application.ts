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

  /**
   * The result's type. Throws a `Failure`, unless the mistake could lie in what is still a guess. While `running`,
   * the types are those of real values, and no mistake is put off.
   */
  resultType(types: readonly Type[], services: Pick<Rule, "library" | "resultOf">, running: boolean): Type {
    const { definition, binding } = this;
    const admitted: Record<string, Type> = {};
    let vague = !running && types.some(isVague);
    let anyUnknown = false;
    let series = false;

    for (const [param, index] of binding.slots) {
      const want = definition.params[param];
      const type = this.blaming(param, () => want.admit(types[index]));
      admitted[param] = type;
      vague ||= type.sketch === true;
      anyUnknown ||= type.kind === "unknown";
      series ||= want.spec.broadcasts === true && type.series === true;
    }
    const rest = binding.rest.map(({ name, index }) => ({
      name,
      type: types[index],
      expression: this.args[index].value,
    }));
    anyUnknown ||= definition.rest === "values" && rest.some(({ type }) => type.kind === "unknown");

    let result = typeof definition.type === "function" ? UNKNOWN : definition.type;
    try {
      if (typeof definition.type === "function" && !anyUnknown) {
        result = definition.type(admitted, { ...services, rest, expression: (param) => this.expression(param) });
      }
    } catch (error) {
      if (error instanceof Failure) throw error;
      const { certain, deferred } = error instanceof Problem ? error.details : {};
      const mayYetBeRight = deferred || vague && !certain;
      if (!running && mayYetBeRight) return UNKNOWN;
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
      throw new Failure(
        error instanceof Mismatch ? this.mismatch(error, param) : this.diagnostic(error, this.expression(param)!.span),
      );
    }
  }

  /** An `InputError` as a failure at this place; anything else as it is. `describeRow` words the row at fault. */
  failure(error: unknown, describeRow?: (row: number) => string): unknown {
    if (!(error instanceof InputError)) return error;
    const diagnostic = this.diagnostic(error, this.span);
    if (error.row === undefined || !describeRow) return new Failure(diagnostic);
    return new Failure({ ...diagnostic, message: `${diagnostic.message}, at ${describeRow(error.row)}` });
  }

  private mismatch({ wanted, found, path, hint }: Mismatch, param: string): Diagnostic {
    const { name } = this.definition;
    const subject = [param, ...path].join(".");
    const need = this.isOperator ? `\`${name}\` needs ${wanted}` : `\`${subject}\` of \`${name}\` must be ${wanted}`;
    const text = path.length > 0 ? `its \`${path.join(".")}\` is ${found}` : found;
    return { message: `${need}, not ${found}`, labels: [{ span: this.expression(param)!.span, text }], hint };
  }

  /** What a label's key means: a parameter, or one of the further arguments by its name or its place among them. */
  private labelled(key: string): Expression | undefined {
    const { rest } = this.binding;
    const further = rest.find(({ name }) => name === key) ?? (/^\d+$/.test(key) ? rest[Number(key)] : undefined);
    return this.expression(key) ?? (further && this.args[further.index].value);
  }

  private diagnostic(error: InputError, fallback: Span): Diagnostic {
    const texts = error instanceof Problem ? error.details.labels : undefined;
    const labels: Label[] = [];
    for (const [key, text] of Object.entries(texts ?? {})) {
      const expression = this.labelled(key);
      if (expression) labels.push({ span: expression.span, text });
    }
    return {
      message: error.message,
      labels: labels.length > 0 ? labels : [{ span: fallback, text: "" }],
      hint: error.hint,
    };
  }
}
