import { resolve } from "node:path";
import { Failure, type Source } from "../../dsl/diagnostic.ts";
import { type Interpreter, LIBRARY } from "../../dsl/interpreter.ts";
import type { Definition } from "../../dsl/library/define.ts";
import { fieldsOf } from "../../dsl/library/operators/fields.ts";
import * as t from "../../dsl/syntax/tokens.ts";
import { Application } from "../../dsl/types/application.ts";
import { formatSignature, signatureOf } from "../../dsl/types/arguments.ts";
import { describe, describeDimension } from "../../dsl/types/describe.ts";
import { LENGTH, samePowers } from "../../dsl/types/dimension.ts";
import { isRecord, rowOf, type Type, UNKNOWN } from "../../dsl/types/type.ts";
import { parseUnit, UNIT_NAMES } from "../../dsl/types/units.ts";
import { type Cursor, cursorAtEnd, PLACEHOLDER, wordAt } from "./cursor.ts";
import { type Probe, probe } from "./probe.ts";

export interface Candidate {
  readonly text: string;
  readonly kind: "variable" | "function" | "field" | "argument" | "unit" | "keyword" | "path";
  readonly detail?: string;
}

/** Each candidate replaces the text from `start` to `end`. The likeliest come first. */
export interface Completion {
  readonly start: number;
  readonly end: number;
  readonly candidates: readonly Candidate[];
}

const COMPOUND_UNITS = ["m/s", "km/h", "m/s^2", "deg/s", "deg/h", "rad/s"];

/** `folder` is where file names start. */
export async function complete(
  interpreter: Interpreter,
  source: Source,
  end: number,
  folder: string,
): Promise<Completion> {
  const { start } = wordAt(source.text, end);
  const cursor = cursorAtEnd(source.text.slice(0, start) + PLACEHOLDER);
  if (cursor.token?.tokenType === t.Quoted) {
    const path = source.text.slice(cursor.token.startOffset + 1, end), name = path.match(/[^/\\]*$/)![0];
    return matching(source, end - name.length, end, filesIn(resolve(folder, path.slice(0, path.length - name.length))));
  }
  const found = await probe(interpreter, { ...source, text: cursor.finished }, start);
  return matching(source, start, end, candidatesAt(cursor, found));
}

function matching({ text }: Source, start: number, end: number, all: readonly Candidate[]): Completion {
  const typed = text.slice(start, end), seen = new Set<string>();
  const isPrivate = (name: string): boolean => /^[_.]/.test(name) && typed === "";
  const candidates = all.filter(({ text }) =>
    text.startsWith(typed) && !isPrivate(text) && !seen.has(text) && seen.add(text)
  );
  return { start, end, candidates };
}

function candidatesAt({ token, before }: Cursor, found: Probe): Candidate[] {
  if (!token) return [];
  if (token.tokenType === t.Unit) {
    return token.image === PLACEHOLDER && before?.image !== "as" ? [...units(), ...keywords()] : units();
  }
  if (before?.tokenType === t.Dot) return found.receiver ? fields(found.receiver) : [];
  if (before?.tokenType === t.Arrow) return targets(found);
  if (before?.tokenType === t.In && found.node) {
    const frames = names(found, (type) => type.kind === "frame");
    if (!/\bfor\s+\S+\s+in\s*\S*$/.test(found.node.span.source.text.slice(0, token.startOffset + 1))) return frames;
  }
  if (before?.tokenType === t.Pipe) return names(found, (type) => type.kind === "function");
  const startsArgument = found.call?.node.args.some(({ name, value }) => !name && value === found.node);
  return [...startsArgument ? argumentNames(found.call!) : [], ...names(found), ...keywords()];
}

function keywords(): Candidate[] {
  return [...t.KEYWORDS.keys()].map((text) => ({ text, kind: "keyword" }));
}

function candidateFor(text: string, type: Type): Candidate {
  if (type.kind === "function") return { text, kind: "function", detail: formatSignature(signatureOf(type.code)) };
  return { text, kind: "variable", detail: describe(type) };
}

/** The program's own names, then the library's. */
function names(found: Probe, suits: (type: Type) => boolean = () => true): Candidate[] {
  const own = [...found.names].filter(([, { type }]) => suits(type)).map(([name, { type }]) =>
    candidateFor(name, type)
  );
  const library = LIBRARY.names().sort().flatMap((name): Candidate[] => {
    const meanings = [LIBRARY.functions.has(name) && LIBRARY.functionValue(name), LIBRARY.constants.get(name)?.value];
    const types = meanings.flatMap((value) => value ? [value.type] : []);
    // Only the prelude's functions are cheap to type: its blocks would have to be compiled.
    if (LIBRARY.prelude.entries.get(name)?.keyword === "fn") types.push(LIBRARY.anyValue(name)!.type);
    if (types.length === 0) return suits(UNKNOWN) ? [{ text: name, kind: "variable" }] : [];
    return types.filter(suits).map((type) => candidateFor(name, type));
  });
  return [...own, ...library];
}

function fields(receiver: Type): Candidate[] {
  return [...fieldsOf(receiver, LIBRARY)].filter(([name]) => wordAt(name, name.length).start === 0)
    .map(([text, type]) => ({ text, kind: "field", detail: describe(rowOf(type)) }));
}

function argumentNames({ node, fn: { code } }: NonNullable<Probe["call"]>): Candidate[] {
  const { params } = signatureOf(code), byPosition = node.args.filter(({ name }) => !name).length - 1;
  const given = params.filter(({ namedOnly }) => !namedOnly).slice(0, byPosition).map(({ name }) => name);
  return params.filter(({ name }) => !given.includes(name) && !node.args.some((arg) => arg.name?.text === name))
    .map(({ name }) => ({
      text: `${name}: `,
      kind: "argument",
      detail: "kind" in code ? undefined : code.params[name].spec.description,
    }));
}

function units(names = UNIT_NAMES): Candidate[] {
  return names.map((text) => ({ text, kind: "unit", detail: describeDimension(parseUnit(text).dimension) }));
}

function takes(target: Definition, { node, chained }: Probe): boolean {
  if (!node || !chained) return true;
  try {
    const rule = { library: LIBRARY, resultOf: (): Type => UNKNOWN };
    new Application(target, [{ value: node }], node.span).resultType([chained], rule, false);
    return true;
  } catch (error) {
    if (error instanceof Failure) return false;
    throw error;
  }
}

/** What may follow `->`, as far as the subject's type tells. */
function targets(found: Probe): Candidate[] {
  const subject = found.chained ?? UNKNOWN;
  const isScalar = subject.kind === "instant" || subject.kind === "quantity" && subject.shape.length === 0;
  const frames = isScalar ? [] : names(found, (type) => type.kind === "frame");
  const forms = [...LIBRARY.targets.values()].filter((target) => takes(target, found))
    .map(({ name, doc }): Candidate => ({ text: name, kind: "function", detail: doc.split(/(?<=\.)\s/)[0] }));
  const dimension = subject.kind === "quantity" ? subject.dimension : subject.kind === "point" && LENGTH;
  const fits = (unit: string): boolean =>
    dimension ? samePowers(parseUnit(unit).dimension, dimension) : subject.kind === "unknown";
  return [...frames, ...forms, ...isRecord(subject) ? [] : units([...UNIT_NAMES, ...COMPOUND_UNITS].filter(fits))];
}

function filesIn(folder: string): Candidate[] {
  try {
    return [...Deno.readDirSync(folder)].map(({ name, isDirectory }) => name + (isDirectory ? "/" : "")).sort()
      .map((text) => ({ text, kind: "path" }));
  } catch {
    return [];
  }
}
