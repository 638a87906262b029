import { diagnosticAt, Failure, type Span } from "../diagnostic.ts";
import type { Definition } from "../library/define.ts";
import { guessOrList } from "../suggest.ts";
import type { Argument, ExpressionOf } from "../syntax/tree.ts";

interface SignatureParam {
  readonly name: string;
  readonly optional: boolean;
  /** Its default, as help shows it. */
  readonly shown?: string;
  /** If it is given by name only: the reason, or `true`. */
  readonly namedOnly?: string | true;
}

/** What matching arguments to parameters needs to know of a function, a user's or the library's. */
export interface Signature {
  readonly name: string;
  readonly params: readonly SignatureParam[];
  readonly rest?: Definition["rest"];
}

/** Which argument, by position in the call, each parameter got. */
export interface Binding {
  readonly slots: ReadonlyMap<string, number>;
  readonly rest: readonly { name?: string; index: number }[];
}

/** Whether a function is written in Pelorus, and is not one of the library's definitions. */
export function isUserCode(code: Definition | ExpressionOf<"function">): code is ExpressionOf<"function"> {
  return "kind" in code;
}

const signatures = new WeakMap<object, Signature>();

export function signatureOf(code: Definition | ExpressionOf<"function">): Signature {
  if (!signatures.has(code)) signatures.set(code, isUserCode(code) ? userSignature(code) : librarySignature(code));
  return signatures.get(code)!;
}

function userSignature({ name = "fn", parameters }: ExpressionOf<"function">): Signature {
  const params = parameters.map(({ name, fallback }) => ({ name: name.text, optional: fallback !== undefined }));
  return { name, params };
}

function librarySignature(definition: Definition): Signature {
  const params = Object.entries(definition.params).map(([name, want]) => {
    const { optional, namedOnly } = want.spec;
    return { name, optional: optional !== undefined, shown: optional?.shown, namedOnly };
  });
  return { name: definition.name, params, rest: definition.rest };
}

/** "geodetic(lat, lon, h?, msl:?)": a colon marks what is given by name only. */
export function formatSignature({ name, params, rest }: Signature): string {
  const written = params.map(formatParam);
  if (rest) written.push("…");
  return `${name}(${written.join(", ")})`;
}

function formatParam({ name, optional, shown, namedOnly }: SignatureParam): string {
  if (shown) return namedOnly ? `${name}: ${shown}` : `${name} = ${shown}`;
  return name + (namedOnly ? ":" : "") + (optional ? "?" : "");
}

export function bindArguments(signature: Signature, args: readonly Argument[], call: Span): Binding {
  const slots = new Map<string, number>();
  const rest: { name?: string; index: number }[] = [];
  const positional = signature.params.filter((param) => !param.namedOnly);
  const refuse = (span: Span, message: string, hint = `it is called as ${formatSignature(signature)}`): Failure =>
    new Failure(diagnosticAt(span, message, hint));
  let position = 0, anyNamed = false;

  for (const [index, { name, value }] of args.entries()) {
    const nextRequired = position < positional.length && !positional[position].optional;
    // Among columns, a bare `.x` is short for `x: .x`.
    const shorthand = !name && signature.rest === "columns" && value.kind === "column" && !nextRequired;
    const given = shorthand ? value.name : name?.text;
    const span = name?.span ?? value.span;

    if (given === undefined) {
      if (anyNamed) throw refuse(span, "an argument without a name cannot follow a named one");
      if (position < positional.length) slots.set(positional[position++].name, index);
      else if (signature.rest === "values") rest.push({ index });
      else throw surplus(signature, span);
      continue;
    }
    anyNamed ||= !shorthand;
    // A column may have the name of the parameter that took the table.
    const isParam = !shorthand && signature.params.some((param) => param.name === given) &&
      !(signature.rest === "columns" && positional[0]?.name === given && slots.has(given));
    if (isParam ? slots.has(given) : rest.some((other) => other.name === given)) {
      throw new Failure(diagnosticAt(span, `\`${given}\` is given twice`));
    }
    if (isParam) slots.set(given, index);
    else if (signature.rest === "columns") rest.push({ name: given, index });
    else {
      const hint = guessOrList(given, signature.params.map((param) => param.name), "arguments");
      throw refuse(span, `\`${signature.name}\` has no argument \`${given}\``, hint);
    }
  }
  const absent = signature.params.filter((param) => !param.optional && !slots.has(param.name));
  if (absent.length === 0) return { slots, rest };
  throw refuse(call, `\`${signature.name}\` needs ${absent.map((param) => `\`${param.name}\``).join(" and ")}`);
}

function surplus(signature: Signature, span: Span): Failure {
  const usage = `it is called as ${formatSignature(signature)}`;
  if (signature.rest === "columns") {
    return new Failure(diagnosticAt(span, "this column needs a name", "write name: value"));
  }
  const byName = signature.params.find((param) => param.namedOnly);
  if (!byName) return new Failure(diagnosticAt(span, `too many arguments for \`${signature.name}\``, usage));
  const which = byName === signature.params[0] ? "its arguments" : "its further arguments";
  const hint = byName.namedOnly === true ? usage : `${byName.namedOnly}\n${usage}`;
  return new Failure(diagnosticAt(span, `\`${signature.name}\` takes ${which} by name only`, hint));
}
