// Hatanaka's Compact RINEX, versions 1 and 3: each line holds only differences from the epoch before.
import { CutOff, type FixedLines } from "../fixed-lines.ts";

const SPACE = 32, AMPERSAND = 38, MINUS = 45, ZERO = 48;
const MAX_ORDER = 5;

/** A space keeps the old character, and "&" makes a space. */
export function applyTextDifference(old: string, difference: string): string {
  let text = "";
  for (let i = 0; i < difference.length; i++) {
    text += difference[i] === "&" ? " " : difference[i] === " " ? old[i] ?? " " : difference[i];
  }
  return text + old.slice(difference.length);
}

/** One satellite's values while it stays in view. They are whole thousandths, which doubles hold exactly. */
export class Arc {
  /** For each field, its value and then its differences of rising order. */
  readonly #differences: Float64Array;
  /** For each field, the order reached so far, or −1 while it has no value, and the order it rises to. */
  readonly #order: Int8Array;
  readonly #fullOrder: Int8Array;
  /** Loss of lock and signal strength, as characters. */
  readonly #flags: Uint8Array;

  /** In version 1 a blank value has blank flags; in version 3 its flags go on as they were. */
  constructor(readonly fields: number, private readonly blanksClearFlags: boolean) {
    this.#differences = new Float64Array(fields * (MAX_ORDER + 1));
    this.#order = new Int8Array(fields).fill(-1);
    this.#fullOrder = new Int8Array(fields);
    this.#flags = new Uint8Array(2 * fields).fill(SPACE);
  }

  /** Takes in the current line, and gives each field's value and loss-of-lock indicator. */
  read(lines: FixedLines, values: Float64Array, lockFlags: Uint8Array): void {
    // A number that was cut short looks like any other.
    if (lines.unterminated) throw new CutOff();
    const { bytes, end } = lines, flags = this.#flags;
    let at = lines.start;
    for (let field = 0; field < this.fields; field++, at++) {
      if (at >= end || bytes[at] === SPACE) {
        this.#order[field] = -1;
        if (this.blanksClearFlags) flags[2 * field] = SPACE;
        values[field] = NaN;
        continue;
      }
      const restart = bytes[at + 1] === AMPERSAND ? bytes[at] - ZERO : -1;
      if (restart >= 0) at += 2;
      const sign = bytes[at] === MINUS ? -1 : 1;
      if (sign < 0) at++;
      let number = 0;
      for (; at < end && bytes[at] !== SPACE; at++) {
        const digit = bytes[at] - ZERO;
        if (digit < 0 || digit > 9) throw lines.error(`field ${field + 1} is not a compressed number`);
        number = number * 10 + digit;
      }
      if (restart > MAX_ORDER || (restart < 0 && this.#order[field] < 0)) {
        throw lines.error(`field ${field + 1} is a difference from a value that the file does not give`);
      }
      values[field] = this.#accumulate(field, sign * number, restart) / 1000;
    }
    for (let i = 0; at < end && i < flags.length; i++, at++) {
      if (bytes[at] !== SPACE) flags[i] = bytes[at] === AMPERSAND ? SPACE : bytes[at];
    }
    // The low bits of a digit are its value, and those of a space are 0.
    for (let field = 0; field < this.fields; field++) lockFlags[field] = flags[2 * field] & 7;
  }

  #accumulate(field: number, number: number, restart: number): number {
    const differences = this.#differences, base = field * (MAX_ORDER + 1);
    if (restart >= 0) this.#fullOrder[field] = restart;
    const order = this.#order[field] = restart >= 0 ? 0 : Math.min(this.#order[field] + 1, this.#fullOrder[field]);
    differences[base + order] = number;
    for (let i = base + order; i > base; i--) differences[i - 1] += differences[i];
    return differences[base];
  }
}
