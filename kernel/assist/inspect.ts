import { type Source, type Span, textOf } from "../../dsl/diagnostic.ts";
import { type Interpreter, LIBRARY } from "../../dsl/interpreter.ts";
import type { Definition } from "../../dsl/library/define.ts";
import { fieldsOf } from "../../dsl/library/operators/fields.ts";
import { formatNumber, formatValue } from "../../dsl/runtime/format.ts";
import * as t from "../../dsl/syntax/tokens.ts";
import { formatSignature, signatureOf } from "../../dsl/types/arguments.ts";
import { describe, describeDimension } from "../../dsl/types/describe.ts";
import type { Declared } from "../../dsl/types/scope.ts";
import { isRecord, rowOf, type Type } from "../../dsl/types/type.ts";
import { defaultUnit, findUnit, fromSI, toSI } from "../../dsl/types/units.ts";
import { cursorAtEnd, PLACEHOLDER, throughStatement, wordAt } from "./cursor.ts";
import { type Probe, probe } from "./probe.ts";

const MOST_FIELDS = 40;
/** Jupyter's tooltip cuts a line of more than 72 characters in the middle of a word. */
const FULL_LINE = /(?=.{73})(.{1,72}) /gm;

/** A word in a program, and what the checker knows there. The word is empty in a comment or a string. */
interface Place extends Probe {
  readonly word: string;
  readonly isUnit: boolean;
  readonly isTarget: boolean;
  /** Whether it is the name before a colon, which refers to nothing. */
  readonly isLabel: boolean;
}

async function placeAt(interpreter: Interpreter, source: Source, offset: number): Promise<Place> {
  const { text } = source, { start, end } = wordAt(text, offset);
  const { token, before, finished } = cursorAtEnd(text.slice(0, end) + (start === end ? PLACEHOLDER : ""));
  const found = await probe(interpreter, { ...source, text: throughStatement(text, start) ?? finished }, start);
  return {
    ...found,
    word: token && token.tokenType !== t.Quoted ? text.slice(start, end) : "",
    isUnit: token?.tokenType === t.Unit,
    isTarget: before?.tokenType === t.Arrow,
    isLabel: text[end] === ":",
  };
}

/** Help on the word at the cursor; or, unless `exactly`, on the function whose arguments are being typed. */
export async function inspect(
  interpreter: Interpreter,
  source: Source,
  offset: number,
  exactly = false,
): Promise<string | undefined> {
  const place = await placeAt(interpreter, source, offset);
  const help = helpOnWord(interpreter, place, source);
  if (help !== undefined || !place.call || exactly && !place.isLabel) return help;
  const { node: { callee }, fn } = place.call, name = textOf(callee.span);
  return "kind" in fn.code ? helpOnName(interpreter, name, place, source) : definitionHelp(fn.code);
}

/** Where the name at the cursor was declared, if in Pelorus. */
export async function definition(interpreter: Interpreter, source: Source, offset: number): Promise<Span | undefined> {
  const { word, node, names, isUnit, isLabel } = await placeAt(interpreter, source, offset);
  if (isUnit || isLabel || node && node.kind !== "name") return undefined;
  if (names.has(word)) return names.get(word)!.word?.span;
  const entry = LIBRARY.prelude.entries.get(word);
  return entry && { source: entry.source, start: entry.start, end: entry.start };
}

function helpOnWord(interpreter: Interpreter, place: Place, source: Source): string | undefined {
  const { word, node, receiver } = place;
  if (word === "" || place.isLabel) return undefined;
  if (place.isUnit) return unitHelp(word);
  if (node && node.kind !== "name") {
    const type = receiver && fieldsOf(receiver, LIBRARY).get(word);
    return type && typeHelp(`.${word}`, type);
  }
  if (!place.isTarget) return helpOnName(interpreter, word, place, source);
  const isFrame = (place.names.get(word) ?? LIBRARY.constants.get(word)?.value)?.type.kind === "frame";
  const target = isFrame ? undefined : LIBRARY.targets.get(word);
  return target ? targetHelp(target) : !isFrame && unitHelp(word) || helpOnName(interpreter, word, place, source);
}

function helpOnName(interpreter: Interpreter, name: string, { names }: Place, source: Source): string | undefined {
  const declared = names.get(name);
  if (declared) {
    const value = declared.word?.span.source.name === source.name ? undefined : interpreter.names.get(name);
    const shown = value && !["function", "frame"].includes(value.kind) && formatValue(value);
    return paragraphs(declaredHelp(name, declared), shown && `= ${shown}`);
  }
  // One name can be a function, a constant and a target, as `gps` is.
  const fn = LIBRARY.functions.get(name), constant = LIBRARY.constants.get(name), target = LIBRARY.targets.get(name);
  const written = !fn && !constant && LIBRARY.prelude.value(name);
  return paragraphs(
    fn && definitionHelp(fn),
    constant && declaredHelp(name, { type: constant.value.type, doc: constant.doc }),
    constant && constant.value.kind !== "frame" && `= ${formatValue(constant.value)}`,
    written && declaredHelp(name, { type: written.type, doc: LIBRARY.prelude.entries.get(name)?.doc }),
    target && targetHelp(target),
  ) || undefined;
}

function paragraphs(...parts: (string | false | undefined)[]): string {
  return parts.filter((part) => part).join("\n\n");
}

function wrapped(doc?: string): string | undefined {
  return doc?.replace(FULL_LINE, "$1\n");
}

function listing(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([name]) => name.length));
  const lines = rows.slice(0, MOST_FIELDS).map(([name, text]) => `  ${name.padEnd(width)}  ${text}`);
  return (rows.length > MOST_FIELDS ? [...lines, "  …"] : lines).join("\n");
}

function typeHelp(name: string, type: Type): string {
  const heading = `${name}: ${describe(type)}`;
  if (type.kind === "frame") return `${heading}, ${type.frame.traits.summary}`;
  if (!isRecord(type)) return heading;
  const parts = [...type.fields].map(([name, field]) => [name, describe(rowOf(field))] as const);
  const extras = [...type.extras ?? []].map(([name, field]) => [name, describe(field)] as const);
  return `${heading}\n${listing([...parts, ...extras])}`.trimEnd();
}

function declaredHelp(name: string, { type, doc }: Declared): string {
  if (type.kind !== "function") return paragraphs(typeHelp(name, type), wrapped(doc));
  if (!("kind" in type.code)) return definitionHelp(type.code);
  const parameters = type.code.parameters.map(({ name, unit, fallback }) =>
    name.text + (unit ? `: ${unit.text}` : "") + (fallback ? ` = ${textOf(fallback.span)}` : "")
  );
  return paragraphs(`${name}(${parameters.join(", ")})`, wrapped(doc ?? type.code.doc));
}

function definitionHelp(code: Definition, heading = formatSignature(signatureOf(code))): string {
  const params = Object.entries(code.params).map(([name, { spec }]) => [name, spec.description] as const);
  return paragraphs(
    heading,
    wrapped(code.doc),
    listing(params),
    code.example && `Example:\n${code.example.replace(/^/gm, "  ")}`,
  );
}

function targetHelp(target: Definition): string {
  return definitionHelp(target, `-> ${target.name}`);
}

function unitHelp(name: string): string | undefined {
  const unit = findUnit(name);
  if (!unit) return undefined;
  const usual = defaultUnit(unit.dimension), size = toSI(1, unit);
  const equals = usual?.text === name
    ? ""
    : `; 1 ${name} = ${formatNumber(usual ? fromSI(size, usual) : size)} ${usual?.text ?? ""}`;
  return `${name}: the unit of ${describeDimension(unit.dimension)}${equals}`.trimEnd();
}
