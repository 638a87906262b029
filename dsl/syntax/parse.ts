import { type IToken, tokenMatcher } from "./chevrotain.ts";
import { type Diagnostic, diagnosticAt, Failure, joinSpans, type Source } from "../diagnostic.ts";
import { MAX_TREE_DEPTH } from "../limits.ts";
import { lexStatements, spanOf } from "./lexer.ts";
import { syntaxHint } from "./messages.ts";
import { Parser } from "./parser.ts";
import * as t from "./tokens.ts";
import type { Statement } from "./tree.ts";
import { descendants } from "./walk.ts";

export interface Program {
  readonly statements: Statement[];
  readonly diagnostics: Diagnostic[];
}

const DECLARING = [t.Let, t.Param, t.Fn, t.Frame, t.Mechanization, t.Decode];
let parser: Parser | undefined;

/** Parses each top-level statement on its own, so that one run finds the syntax errors of all of them. */
export function parse(source: Source): Program {
  const diagnostics: Diagnostic[] = [];
  const statements = lexStatements(source).map(({ tokens, fault }): Statement => {
    const result = fault ?? parseTokens(source, tokens);
    if ("kind" in result) return result;
    diagnostics.push(result);
    const span = joinSpans(spanOf(source, tokens[0]), spanOf(source, tokens.at(-1)!));
    const name = nameMeant(tokens);
    return { kind: "invalid", name: name && { text: name.image, span: spanOf(source, name) }, span };
  });
  return { statements, diagnostics };
}

/** The name that a faulty statement set out to bind: `let x …`, or `x = …` without its `let`. */
function nameMeant([first, second]: IToken[]): IToken | undefined {
  if (DECLARING.includes(first.tokenType)) return second;
  return second?.tokenType === t.Equals ? first : undefined;
}

function parseTokens(source: Source, tokens: IToken[]): Statement | Diagnostic {
  const tooDeep = diagnosticAt(
    spanOf(source, tokens[0]),
    `this statement is more than ${MAX_TREE_DEPTH} operations deep`,
    "name its parts with `let`",
  );
  try {
    parser ??= new Parser();
    const result = parser.parseStatement(source, tokens);
    if ("kind" in result) return descendants(result).some(([, depth]) => depth > MAX_TREE_DEPTH) ? tooDeep : result;
    const at = tokens.includes(result.token) ? tokens.indexOf(result.token) : tokens.length;
    const span = spanOf(source, tokens[at] ?? tokens.at(-1));
    const place = at < tokens.length ? span : { ...span, start: span.end };
    return diagnosticAt(place, result.message, syntaxHint(tokens, at, result.message));
  } catch (error) {
    if (error instanceof Failure) return error.diagnostic;
    if (error instanceof RangeError) return tooDeep;
    throw error;
  }
}

/** False while more lines are needed: a bracket is open, or the last line ends in an operator. */
export function isComplete(text: string): boolean {
  const last = lexStatements({ name: "", text }).at(-1);
  if (!last || last.fault) return !last?.unclosed;
  return !tokenMatcher(last.tokens.at(-1)!, t.Continues);
}
