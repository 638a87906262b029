import { type Diagnostic, Failure } from "../../diagnostic.ts";
import type { Block, Layout, Surroundings } from "../../compile/decode/layout.ts";
import { refuse, Undecided } from "../../compile/decode/scope.ts";
import { modulo } from "../../runtime/elementwise.ts";
import { type Expression, ungrouped, type Word } from "../../syntax/tree.ts";
import { unitHint } from "../../types/agreement.ts";
import { describe, describeDimension } from "../../types/describe.ts";
import { BARE, fits, hasNoPowers } from "../../types/dimension.ts";
import { Problem } from "../../types/problem.ts";
import { isScalar, type Type } from "../../types/type.ts";
import { parseUnit, toSI, type Unit } from "../../types/units.ts";
import type { CheckContext, RunContext } from "../define.ts";
import { MESSAGE_FORMAT, type MessageFormatInfo } from "../format.ts";

/** What rules know of a format that a decode block declared. */
export interface BlockInfo extends MessageFormatInfo {
  readonly block: Block;
  readonly layout: Layout;
}

export function blockInfoOf(type: Type): BlockInfo | undefined {
  const info = MESSAGE_FORMAT.infoOf(type);
  return info && "layout" in info ? info as BlockInfo : undefined;
}

const ARITHMETIC: Partial<Record<string, (a: number, b: number) => number>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": modulo,
  "^": (a, b) => a ** b,
};

/** The names around a decode block, as the checker or the evaluator has them. */
export class ContextSurroundings implements Surroundings {
  constructor(readonly context: CheckContext | RunContext) {}

  unit({ text, span }: Word): Unit {
    try {
      return parseUnit(text);
    } catch (error) {
      if (error instanceof Problem) refuse(span, error.message, error.hint);
      throw error;
    }
  }

  has(name: string): boolean {
    return this.context.lookUp(name) !== undefined;
  }

  block(name: string): Block | undefined {
    const type = this.context.lookUp(name);
    if (type?.kind === "unknown") throw new Undecided();
    return type && blockInfoOf(type)?.block;
  }

  constant(expression: Expression, unit?: Word): number {
    if (expression.kind === "number" && (!unit || expression.value === 0)) return expression.value;
    const type = this.context.typeOf(expression), wanted = unit ? this.unit(unit).dimension : BARE;
    if (type.kind === "unknown" || type.sketch) throw new Undecided();
    const isNumber = isScalar(type) && !type.series;
    if (
      !isNumber || !type.anyUnit && !(unit ? fits(type.dimension, wanted) : hasNoPowers(type.dimension) && !type.unit)
    ) {
      const hint = !unit
        ? "a field gets its unit from `as`, after its scale"
        : isNumber
        ? unitHint(type.dimension, wanted)
        : undefined;
      refuse(
        expression.span,
        `expected ${unit ? describeDimension(wanted) : "a plain number"}, but this is ${describe(type)}`,
        hint,
      );
    }
    return this.valueOf(expression);
  }

  /** Arithmetic on literals is done here, so that a block's mistakes are found before the cell runs. */
  private valueOf(written: Expression): number {
    const expression = ungrouped(written), { context } = this;
    if (expression.kind === "number") return expression.value;
    if (expression.kind === "unit") return toSI(this.valueOf(expression.operand), this.unit(expression.unit));
    if (expression.kind === "unary") return (expression.operator === "-" ? -1 : 1) * this.valueOf(expression.operand);
    const operate = expression.kind === "binary" && ARITHMETIC[expression.operator];
    if (operate) return operate(this.valueOf(expression.left), this.valueOf(expression.right));
    if ("evaluate" in context) {
      const value = context.evaluate(expression);
      if (value.kind === "numbers") return value.data[0];
    }
    const { constant } = context.typeOf(expression);
    if (typeof constant === "number") return constant;
    throw new Undecided();
  }
}

export function contextOf(block: Block): CheckContext {
  return (block.surroundings as ContextSurroundings).context;
}

export function raise(diagnostic: Diagnostic): never {
  throw new Failure(diagnostic);
}
