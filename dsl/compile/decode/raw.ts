// From a value to the raw number that a field sends, refusing what does not fit.
import { InputError } from "../../../stdlib/errors.ts";
import { guessOrList } from "../../suggest.ts";
import { type Field, type Numeric, pathOf } from "./layout.ts";
import { isUnscaled, isWide, rawLimits, rawOf, scaled } from "./numeric.ts";

export function refuseField(field: Field, problem: string, hint?: string): never {
  throw new InputError(`\`${pathOf(field.table, field.name)}\` ${problem}`, { hint });
}

function shown(raw: number | bigint, numeric: Numeric): string {
  const number = isUnscaled(numeric) ? raw : Number(scaled(Number(raw), numeric).toPrecision(12));
  return numeric.unit ? `${number} ${numeric.unit.text}` : `${number}`;
}

function limitsOf(numeric: Numeric): (number | bigint)[] {
  const size = isWide(numeric) ? 1n << BigInt(numeric.width) : undefined;
  const exact = size && (numeric.representation === "signed" ? [-size / 2n, size / 2n - 1n] : [0n, size - 1n]);
  const [least, most] = exact || rawLimits(numeric), [low, high] = numeric.valid ?? [least, most];
  return [low > least ? low : least, high < most ? high : most];
}

const limits = new WeakMap<Numeric, (number | bigint)[]>();

function codeOfLabel(field: Field, labels: ReadonlyMap<number, string>, label: string): number {
  for (const [code, name] of labels) if (name === label) return code;
  if (/^-?\d+$/.test(label)) return Number(label);
  refuseField(field, `has no value named "${label}"`, guessOrList(label, labels.values(), "names"));
}

/** `value` is in SI, or the name of an enumeration's value; `low` is its remainder beyond 53 bits. */
export function rawFor(field: Field, value: number | string | null, low = 0): number | bigint {
  const numeric = field.numeric!, { missing, representation } = numeric, isFloat = representation === "float";
  const exact = rawOf(typeof value === "string" ? codeOfLabel(field, numeric.labels!, value) : value ?? NaN, numeric);
  if (Number.isNaN(exact)) {
    if (missing) return isWide(numeric) ? BigInt(missing[0]) + BigInt(missing[1]) : missing[0];
    if (isFloat) return NaN;
    refuseField(field, "is missing, and the block has no code for that", "give it a value, or declare `missing`");
  }
  if (isFloat && !Number.isFinite(exact) && !numeric.valid) return exact;

  // Halves round away from zero, so that a value and its negative give raw numbers of one size.
  const rounded = isFloat ? exact : Math.sign(exact) * Math.round(Math.abs(exact)) + 0;
  const isExact = isUnscaled(numeric) && !numeric.unit;
  if (isExact && rounded !== exact) refuseField(field, `is ${exact}, but it holds whole numbers`, "round it first");
  const raw = isWide(numeric) && Number.isFinite(rounded)
    ? BigInt(rounded) + BigInt(isUnscaled(numeric) ? low : 0)
    : rounded;
  if (!limits.has(numeric)) limits.set(numeric, limitsOf(numeric));
  const [least, most] = limits.get(numeric)!;
  if (raw < least || raw > most) {
    const [from, to] = numeric.scale > 0 ? [least, most] : [most, least];
    const given = shown(typeof raw === "bigint" ? raw : exact, numeric);
    refuseField(field, `is ${given}, but it holds ${shown(from, numeric)} to ${shown(to, numeric)}`);
  }
  if (missing && (typeof raw === "bigint" ? raw === BigInt(missing[0]) + BigInt(missing[1]) : raw === missing[0])) {
    refuseField(field, `is ${shown(exact, numeric)}, whose code stands for a missing value`);
  }
  return raw;
}

/** UTF-8, unless only Latin-1 fits the bits that there are. */
export function bytesOfText(text: string, room = Infinity): Uint8Array {
  const utf8 = new TextEncoder().encode(text), codes = Array.from(text, (letter) => letter.codePointAt(0)!);
  return 8 * utf8.length > room && codes.every((code) => code < 256) ? Uint8Array.from(codes) : utf8;
}
