import { Fault } from "../../../stdlib/formats/framing.ts";
import * as code from "./field-code.ts";
import { codeOf } from "./formula.ts";
import { constantOf, type Count, type Formula, type Item, type Layout, type Table } from "./layout.ts";
import { addPhases } from "./size.ts";

/**
 * A message is read twice. `measure` finds its end and tests its syncs and checksums, jumping over all else, so that a
 * false message costs little. `take` stores its fields. `trace` does both at once and reports each step.
 */
export type Pass = "measure" | "take" | "trace";

/** The end of the part being read. Past the window's there may be more to come; past any other there is not. */
interface Limit {
  readonly code: string;
  readonly isWindow: boolean;
}

/** Lines of JavaScript, and where in the message the next of them will stand. */
export abstract class CodeWriter {
  protected readonly lines: string[] = [];
  protected readonly variables = new Set<string>();
  protected spot: code.Spot;
  protected limit: Limit = { code: "e", isWindow: true };
  /** Bits after `p` that are known to be there. */
  protected ensured = 0;
  /** The repeats around the current item. */
  protected repeats: Table[] = [];
  protected coded = false;
  private names = 0;

  /** `constant` hands a value to the code and gives the expression for it; `own` is made anew for each decoder. */
  constructor(
    protected readonly layout: Layout,
    protected readonly pass: Pass,
    protected readonly constant: (value: unknown) => string,
    protected readonly own: (code: string) => string,
  ) {
    this.spot = { offset: 0, phase: layout.unaligned ? undefined : 0 };
  }

  protected emit(...lines: (string | false | undefined)[]): void {
    for (const line of lines) if (line) this.lines.push(line);
  }

  protected get here(): string {
    return code.positionCode(this.spot);
  }

  protected variable(prefix: string, { id }: { id: number }): string {
    this.variables.add(prefix + id);
    return prefix + id;
  }

  protected fail(fault: number, cause: string, value = "NaN", reach = this.here): string {
    return `return fail(w, ${fault}, ${this.coded ? "codedEnd" : reach}, ${this.constant(cause)}, ${value});`;
  }

  protected skip(bits: number): void {
    this.spot = { ...this.spot, offset: this.spot.offset + bits };
  }

  /** Brings `p` up to date. */
  protected settle(): void {
    if (this.spot.offset > 0) this.emit(`p += ${this.spot.offset};`);
    this.moved(addPhases(this.spot.phase, this.spot.offset));
  }

  protected moved(phase: number | undefined): void {
    this.spot = { offset: 0, phase };
    this.ensured = 0;
  }

  protected reach(end: string): void {
    const { code, isWindow } = this.limit;
    if (isWindow && this.pass === "take") return;
    const overrun = this.fail(Fault.malformed, "its fields need more than its length gives", "NaN", end);
    this.emit(`if (${end} > ${code}) ${isWindow ? `return short(w, at, ${end});` : overrun}`);
  }

  protected formula(formula: Formula): string {
    return codeOf(formula, (leaf) => {
      if (typeof leaf === "string") return this.constant(leaf);
      if (leaf.kind === "field") return this.variable("x", leaf.field);
      if (leaf.kind === "index") return `i${leaf.table.id}`;
      const from = this.variable("from", leaf.field), run = `b, ${from}, ${this.variable("to", leaf.field)} - ${from}`;
      const little = leaf.field.little;
      return leaf.nth ? `nthOne(${run}, ${little}, ${this.formula(leaf.nth)})` : `countOnes(${run}, ${little})`;
    });
  }

  /** Declares a checked count. `step` is the bits of each, and `tail` those that must be left after the rest. */
  protected count(count: Count, step: number, tail: number): string {
    const name = `n${this.fresh()}`, constant = constantOf(count);
    if (constant !== undefined) return `${constant}`;
    if (count === "rest") {
      this.emit(`const ${name} = Math.max(0, Math.floor((${this.limit.code} - p - ${tail}) / ${step}));`);
    } else {
      const refusal = this.fail(Fault.malformed, "a count is negative or not whole", name);
      this.emit(
        `const ${name} = ${this.formula(count)};`,
        `if (!(${name} >= 0 && Number.isInteger(${name}))) ${refusal}`,
      );
    }
    return name;
  }

  protected trace(item: Item): void {
    const indexes = this.repeats.map(({ id }) => `[${id}, i${id}]`).join(", ");
    if (this.pass === "trace") this.emit(`hooks.enter(${this.constant(item)}, b, ${this.here}, [${indexes}]);`);
  }

  protected traced(width: number | string, value: string, verdict = "undefined"): string | false {
    return this.pass === "trace" && `hooks.leave(${width}, ${value}, ${verdict});`;
  }

  /** A number for a variable's name. */
  protected fresh(): number {
    return this.names++;
  }
}
