// Numbers as people and spreadsheets write them: "1.234,5", "−12", "1 000", "1.5D+03".
import { InputError } from "../../errors.ts";
import { quoted } from "../table/columns.ts";
import { narrowed } from "../table/header.ts";

/** A decimal mark; undefined where nothing has settled it, so that "1,234" cannot be read. */
export type DecimalMark = "." | "," | undefined;

const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const GROUPED = { ".": /^[+-]?[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d*)?$/, ",": /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/ };
const SPACED = /^[+-]?[1-9]\d{0,2}([ '’\u00a0\u2009\u202f]\d{3})+([.,]\d*)?$/;

/** The number in a cell as JavaScript spells it, or undefined if it holds none. */
export function plainNumeral(cell: string, mark: DecimalMark): string | undefined {
  if (cell.length > 400) return undefined;
  let text = narrowed(cell).replace(/^'/, "").replace(/[−–‐]/g, "-").replace(/(?<=\.\d*)d(?=[+-]\d+$)/i, "e");
  if (SPACED.test(text)) text = text.replace(/[^\d.,+-]/g, "");
  else if (mark && GROUPED[mark].test(text)) text = text.replaceAll(mark === "." ? "," : ".", "");
  if (mark === ",") text = text.includes(".") ? "" : text.replace(",", ".");
  if (PLAIN.test(text)) return text;
  if (/^0x[\da-f]{1,16}$/i.test(cell)) return String(BigInt(cell));
  return /^[+-]?(inf|infinity|∞)$/i.test(cell) ? (cell[0] === "-" ? "-1e999" : "1e999") : undefined;
}

export function isNumeral(cell: string): boolean {
  return (plainNumeral(cell, ".") ?? plainNumeral(cell, ",")) !== undefined;
}

/** The mark that most of these cells can only be read with. */
export function evidentMark(cells: string[]): DecimalMark {
  let lead = 0;
  for (const cell of cells) {
    lead += Number(plainNumeral(cell, ".") !== undefined) - Number(plainNumeral(cell, ",") !== undefined);
  }
  return lead > 0 ? "." : lead < 0 ? "," : undefined;
}

export function unclearComma(cell: string): InputError {
  return new InputError(`in ${quoted(cell)} it is not clear whether the comma marks decimals or thousands`, {
    hint: 'add decimal: "," or decimal: "."',
  });
}

/** Whether a number has more digits than a double holds, in the way that time stamps and counters do. */
export function isWide(numeral: string): boolean {
  const [whole, fraction = ""] = numeral.replace(/^[+-]?0*/, "").split(".");
  if (/e/i.test(numeral)) return false;
  return whole.length >= 16 || whole.length >= 9 && fraction.length === 9;
}
