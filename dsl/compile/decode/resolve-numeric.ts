// The type and options of a field that holds a number.
import { EXACT_BITS } from "../../../stdlib/formats/bits.ts";
import { textOf } from "../../diagnostic.ts";
import type { ClauseOf, FieldOptions, Range } from "../../syntax/decode-tree.ts";
import type { Entry, Expression, Word } from "../../syntax/tree.ts";
import type { Numeric, Representation, Surroundings } from "./layout.ts";
import { rawLimits, rawOf } from "./numeric.ts";
import { refuse } from "./scope.ts";

const PREFIXES = new Map<string, Representation>([
  ["u", "unsigned"],
  ["i", "signed"],
  ["sm", "sign_magnitude"],
  ["bcd", "bcd"],
  ["f", "float"],
]);

/** Undefined for a name that is not a numeric type. */
export function numericType({ text, span }: Word): { representation: Representation; width: number } | undefined {
  if (text === "bool") return { representation: "unsigned", width: 1 };
  const [, prefix, digits] = /^([a-z]+)(\d+)$/.exec(text) ?? [];
  const representation = PREFIXES.get(prefix), width = Number(digits);
  if (!representation) return undefined;
  if (representation === "float" && width !== 32 && width !== 64) refuse(span, "a float is `f32` or `f64`");
  const least = representation === "sign_magnitude" ? 2 : 1;
  const most = representation === "bcd" || representation === "sign_magnitude" ? EXACT_BITS - 1 : 64;
  if (width < least || width > most) {
    refuse(span, `\`${prefix}\` fields have ${least} to ${most} bits`, "`bits(n)` holds any number of them");
  }
  return { representation, width };
}

export function wholeConstant(expression: Expression, surroundings: Surroundings): number {
  const value = surroundings.constant(expression);
  return Number.isInteger(value) ? value : refuse(expression.span, `expected a whole number, found ${value}`);
}

/** A literal keeps all its digits. */
export function exactConstant(expression: Expression, surroundings: Surroundings): bigint {
  return BigInt(wholeConstant(expression, surroundings)) +
    BigInt(expression.kind === "number" ? expression.low ?? 0 : 0);
}

export function numericOf(clause: ClauseOf<"field">, surroundings: Surroundings): Numeric {
  const { options, span } = clause, { steps, unit, labels, valid, missing } = options;
  if (clause.size) refuse(clause.size.span, `\`${clause.type!.text}\` has its size in its name`);
  if (clause.type!.text === "bool" && (steps.length > 0 || unit || labels || valid || missing)) {
    refuse(span, "a `bool` takes no scale, unit, names, range or missing value", "use `u1`");
  }
  if (labels && (steps.length > 0 || unit)) refuse(span, "a field with named values takes no scale or unit");

  const bare: Numeric = {
    ...numericType(clause.type!)!,
    ...scaling(steps, surroundings),
    unit: unit && surroundings.unit(unit),
  };
  const numeric: Numeric = {
    ...bare,
    labels: labels && labelsOf(labels, bare, surroundings),
    valid: valid && validRange(valid, bare, unit, surroundings),
    missing: missing && missingCode(missing, bare, surroundings),
  };
  return { ...numeric, default: options.default && defaultOf(options.default, numeric, unit, surroundings) };
}

function scaling(steps: FieldOptions["steps"], surroundings: Surroundings): { scale: number; offset: number } {
  let scale = 1, offset = 0;
  for (const { operator, operand } of steps) {
    const value = surroundings.constant(operand);
    if (operator === "%") refuse(operand.span, "a field is scaled with `*` or `/`");
    if (operator === "*" || operator === "/") scale = operator === "*" ? scale * value : scale / value;
    else offset += operator === "+" ? value : -value;
    if (scale === 0 || !Number.isFinite(scale + offset)) refuse(operand.span, `a field cannot be scaled by ${value}`);
  }
  return { scale, offset };
}

function fitting(raw: number, numeric: Numeric, { span }: Expression): number {
  const [least, most] = rawLimits(numeric);
  return raw >= least && raw <= most ? raw : refuse(span, `the field's raw values run from ${least} to ${most}`);
}

function labelsOf(entries: Entry[], numeric: Numeric, surroundings: Surroundings): Map<number, string> {
  const labels = new Map<number, string>(), names = new Set<string>();
  for (const { name, value } of entries) {
    const code = fitting(wholeConstant(value, surroundings), numeric, value);
    if (labels.has(code)) refuse(value.span, `${code} is already named \`${labels.get(code)}\``);
    if (names.has(name.text)) refuse(name.span, `\`${name.text}\` already names another value`);
    labels.set(code, name.text);
    names.add(name.text);
  }
  return labels;
}

function validRange(range: Range, numeric: Numeric, unit: Word | undefined, from: Surroundings): [number, number] {
  const [low, high] = [range.low, range.high ?? range.low].map((limit) => from.constant(limit, unit));
  if (!(low <= high)) refuse(range.low.span, "a range goes from its lower limit to its upper");
  const [a, b] = [rawOf(low, numeric), rawOf(high, numeric)].sort((x, y) => x - y);
  // A limit that is a whole number of steps stays inside, however the conversion to SI and back rounded it.
  const slack = numeric.representation === "float" && numeric.width === 32 ? 2 ** -24 : 2 ** -50;
  const least = a - Math.abs(a) * slack, most = b + Math.abs(b) * slack;
  return numeric.representation === "float" ? [least, most] : [Math.ceil(least), Math.floor(most)];
}

function missingCode(expression: Expression, numeric: Numeric, surroundings: Surroundings): [number, number] {
  if (expression.kind === "unit") refuse(expression.span, "`missing` takes the raw number, before scale and unit");
  const { representation, width } = numeric;
  if (representation === "float") {
    const value = surroundings.constant(expression);
    return [width === 32 ? Math.fround(value) : value, 0];
  }
  let code = exactConstant(expression, surroundings);
  // Data sheets often give the bit pattern, such as 0x8000, for a signed field.
  const isPattern = /^0[xb]/.test(textOf(expression.span)) && code < 1n << BigInt(width);
  if (representation === "signed" && isPattern) code = BigInt.asIntN(width, code);
  return [fitting(Number(code), numeric, expression), Number(code - BigInt(Number(code)))];
}

function defaultOf(expression: Expression, numeric: Numeric, unit: Word | undefined, from: Surroundings): number {
  if (expression.kind === "name" && ["true", "false"].includes(expression.name)) return +(expression.name === "true");
  const labelled = [...numeric.labels ?? []].find(([, label]) =>
    expression.kind === "text" && label === expression.parts[0]
  );
  const value = labelled?.[0] ?? from.constant(expression, unit);
  fitting(Math.round(rawOf(value, numeric)), numeric, expression);
  return value;
}
