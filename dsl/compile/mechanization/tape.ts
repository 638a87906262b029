import { InputError } from "../../../stdlib/errors.ts";

/** One number of a step: known already, or the name of the JavaScript constant that will hold it. */
export type Term = number | string;

const MOST_LINES = 5000;
const NAME = /\bt\d+\b/g;

/** Only numbers and names that the compiler made up ever reach the code. */
export function code(term: Term): string {
  return typeof term === "number" ? `(${term})` : term;
}

/**
 * Straight-line JavaScript, written one operation at a time. It leaves out sums with 0 and products with 0 or 1, and
 * never does an operation twice, so `identity(3) + skew(w) * dt` costs what it would written out by hand.
 */
export class Tape {
  private readonly names = new Map<string, string>();
  private readonly angles: Term[] = [];

  /** The lines that these statements need, in order. */
  linesFor(statements: readonly string[]): string[] {
    const needed = new Set(statements.join(" ").match(NAME)), lines: string[] = [];
    for (const [expression, name] of [...this.names].reverse()) {
      if (!needed.has(name)) continue;
      lines.push(`const ${name} = ${expression};`);
      expression.match(NAME)?.forEach((used) => needed.add(used));
    }
    return lines.reverse();
  }

  emit(expression: string): Term {
    if (this.names.size >= MOST_LINES) throw new InputError(`a step may have at most ${MOST_LINES} operations`);
    if (!this.names.has(expression)) this.names.set(expression, `t${this.names.size}`);
    return this.names.get(expression)!;
  }

  add(a: Term, b: Term): Term {
    if (typeof a === "number" && typeof b === "number") return a + b;
    return a === 0 ? b : b === 0 ? a : this.emit(`${code(a)} + ${code(b)}`);
  }

  subtract(a: Term, b: Term): Term {
    if (typeof a === "number" && typeof b === "number") return a - b;
    return b === 0 ? a : this.emit(a === 0 ? `-${code(b)}` : `${code(a)} - ${code(b)}`);
  }

  multiply(a: Term, b: Term): Term {
    if (typeof a === "number" && typeof b === "number") return a * b;
    return a === 0 || b === 0 ? 0 : a === 1 ? b : b === 1 ? a : this.emit(`${code(a)} * ${code(b)}`);
  }

  divide(a: Term, b: Term): Term {
    if (typeof a === "number" && typeof b === "number") return a / b;
    if (typeof b === "number" && Number.isInteger(Math.log2(b))) return this.multiply(a, 1 / b);
    return a === 0 ? a : this.emit(`${code(a)} / ${code(b)}`);
  }

  /** The usual exponents avoid `Math.pow`, which is ten times slower. */
  power(base: Term, exponent: Term): Term {
    if (typeof exponent !== "number" || !Number.isInteger(2 * exponent) || Math.abs(exponent) > 8) {
      return this.math("pow", base, exponent);
    }
    if (exponent < 0) return this.divide(1, this.power(base, -exponent));
    if (exponent < 1) return exponent === 0 ? 1 : this.math("sqrt", base);
    return this.multiply(base, this.power(base, exponent - 1));
  }

  math(name: keyof Math & string, ...args: Term[]): Term {
    return this.emit(`Math.${name}(${args.map(code).join(", ")})`);
  }

  /** The sine or cosine of an angle, from a `SlowAngle` of its own, since a latitude hardly changes between rows. */
  circular(name: "sin" | "cos", angle: Term): Term {
    if (!this.angles.includes(angle)) this.angles.push(angle);
    const slow = `angle${this.angles.indexOf(angle)}`;
    return this.emit(`${this.emit(`(${slow}.angle = ${code(angle)}, ${slow}.refresh(), ${slow})`)}.${name}`);
  }

  /** Declarations that stand outside the step, and last from row to row. */
  get preamble(): string[] {
    return this.angles.map((_, i) => `const angle${i} = new SlowAngle();`);
  }

  /** Booleans are 0 and 1. */
  choose(condition: Term, then: Term, otherwise: Term): Term {
    return then === otherwise ? then : this.emit(`${code(condition)} ? ${code(then)} : ${code(otherwise)}`);
  }

  dot(a: readonly Term[], b: readonly Term[]): Term {
    return a.reduce((sum: Term, term, i) => this.add(sum, this.multiply(term, b[i])), 0);
  }
}
