// What stands before a cursor, and how to finish that half-written statement so that it can be checked.
import type { IToken } from "chevrotain";
import { CLOSER_OF, lexStatements } from "../../dsl/syntax/lexer.ts";
import { parse } from "../../dsl/syntax/parse.ts";
import * as t from "../../dsl/syntax/tokens.ts";

export interface Cursor {
  /** The word at the cursor; none in a comment. */
  readonly token?: IToken;
  readonly before?: IToken;
  /** The text, with what its last statement needs to parse. */
  readonly finished: string;
}

/** Stands for the word being typed, which may be empty or look like a keyword. */
export const PLACEHOLDER = "ǂ";

const NAME_CHARACTERS = String.raw`[\p{L}\p{M}\p{Nd}_₀-₉]`;
const LONGEST_NAME = 200;
/** What an `assert`, an `if` or a `for` may still lack. */
const ENDINGS = ["", " within 0", " else 0", " then 0 else 0", " {}"];

/** The name that an offset touches, which may be empty. Digits before it belong to a number, as in `10km`. */
export function wordAt(text: string, offset: number): { start: number; end: number } {
  const head = text.slice(Math.max(0, offset - LONGEST_NAME), offset);
  const before = head.match(new RegExp(`(?:[\\p{L}_]${NAME_CHARACTERS}*)?$`, "u"))![0];
  const after = text.slice(offset).match(new RegExp(`^${NAME_CHARACTERS}*`, "u"))![0];
  return { start: offset - before.length, end: offset + after.length };
}

function lastStatement(text: string): IToken[] {
  return lexStatements({ name: "", text }).at(-1)?.tokens ?? [];
}

function closersFor(tokens: readonly IToken[]): string {
  const closers: string[] = [];
  for (const { tokenType, image } of tokens) {
    if (tokenType === t.OpenHole) closers.push('}"');
    else if ([t.OpenParen, t.OpenBracket, t.OpenBrace].includes(tokenType)) closers.push(CLOSER_OF[image]);
    else if ([t.CloseParen, t.CloseBracket, t.CloseBrace, t.CloseHole].includes(tokenType)) closers.pop();
  }
  return closers.reverse().join("");
}

/** Looks at a text that ends with the word at the cursor. */
export function cursorAtEnd(text: string): Cursor {
  let tokens = lastStatement(text);
  const isInHole = tokens.at(-1)?.tokenType === t.Quoted && /^".*\{[^}]*$/s.test(tokens.at(-1)!.image);
  if (isInHole) tokens = lastStatement(text + '}"').filter((token) => token.startOffset < text.length);
  const last = tokens.at(-1);
  if (!last || last.startOffset + last.image.length < text.length) return { finished: text };

  const closers = closersFor(tokens), statement = text.slice(tokens[0].startOffset);
  const tail = ENDINGS.flatMap((ending) => [closers + ending, ending + closers])
    .find((tail) => parse({ name: "", text: statement + tail }).diagnostics.length === 0);
  return { token: last, before: tokens.at(-2), finished: text + (tail ?? closers) };
}

/** The text up to the end of the statement that holds an offset, if that statement parses as it stands. */
export function throughStatement(text: string, offset: number): string | undefined {
  const statement = parse({ name: "", text }).statements.find(({ span }) => span.start <= offset && offset <= span.end);
  return statement && statement.kind !== "invalid" ? text.slice(0, statement.span.end) : undefined;
}
