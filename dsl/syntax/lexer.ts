import { createTokenInstance, type IToken, Lexer, tokenMatcher, type TokenType } from "./chevrotain.ts";
import { type Diagnostic, diagnosticAt, type Source, type Span } from "../diagnostic.ts";
import { MAX_NESTING } from "../limits.ts";
import type { ScannedString } from "./strings.ts";
import * as t from "./tokens.ts";

/** The tokens of one top-level statement, and the first fault that the lexer found in it. */
export interface StatementTokens {
  readonly tokens: IToken[];
  fault?: Diagnostic;
  /** The brackets still open where the source ends. */
  unclosed?: IToken[];
}

export const CLOSER_OF: Record<string, string> = { "(": ")", "[": "]", "{": "}" };
const OPENERS = [t.OpenParen, t.OpenBracket, t.OpenBrace];
const CLOSERS = [t.CloseParen, t.CloseBracket, t.CloseBrace];

const lexer = new Lexer(t.VOCABULARY, { positionTracking: "onlyOffset", safeMode: true, skipValidations: true });

export function spanOf(source: Source, token: IToken): Span {
  return { source, start: token.startOffset, end: token.startOffset + token.image.length };
}

function tokenAt(type: TokenType, image: string, start: number, payload?: unknown): IToken {
  return Object.assign(createTokenInstance(type, image, start, NaN, NaN, NaN, NaN, NaN), { payload });
}

/** Tokens of a stretch of the source, with strings taken apart. A faulty string stays one `Quoted` token. */
function tokenize(text: string, start: number, end: number): IToken[] {
  const { tokens } = lexer.tokenize(text.slice(start, end));
  return tokens.flatMap((token, i) => {
    token.startOffset += start;
    if (token.tokenType === t.Quoted && !token.payload.fault) return splitString(text, token, start);
    const keyword = token.tokenType === t.Name && t.KEYWORDS.get(token.image);
    const namesField = tokens[i - 1]?.tokenType === t.Dot || tokens[i + 1]?.tokenType === t.Colon;
    return keyword && !namesField ? tokenAt(keyword, token.image, token.startOffset) : token;
  });
}

function splitString(text: string, quoted: IToken, base: number): IToken[] {
  const { parts, holes, end }: ScannedString = quoted.payload;
  let from = quoted.startOffset;
  const tokens = holes.flatMap((hole, i) => {
    const open = base + hole.start - 1, close = base + hole.end;
    const part = tokenAt(t.Text, text.slice(from, open), from, parts[i]);
    from = close + 1;
    return [part, tokenAt(t.OpenHole, "{", open), ...tokenize(text, open + 1, close), tokenAt(t.CloseHole, "}", close)];
  });
  return [...tokens, tokenAt(t.Text, text.slice(from, base + end), from, parts.at(-1))];
}

/** Splits a source at the newlines that end its top-level statements, and drops those that end nothing. */
export function lexStatements(source: Source): StatementTokens[] {
  const all = tokenize(source.text, 0, source.text.length)
    .filter((token, i, tokens) => token.tokenType !== t.Newline || tokens[i + 1]?.tokenType !== t.Newline);
  const statements: StatementTokens[] = [{ tokens: [] }];
  const open: IToken[] = [];

  for (const [i, token] of all.entries()) {
    const statement = statements.at(-1)!;
    if (token.tokenType !== t.Newline) {
      statement.tokens.push(token);
      const fault = trackBrackets(source, token, open) ?? stringFault(source, token);
      statement.fault ??= fault;
    } else if (endsStatement(all[i - 1], all[i + 1], open.at(-1))) {
      if (open.length > 0) statement.tokens.push(token);
      else statements.push({ tokens: [] });
      statements.at(-1)!.fault ??= lostTerm(source, all[i + 1]);
    }
  }
  if (open.length > 0) {
    const last = statements.at(-1)!, bracket = open.at(-1)!;
    if (!last.fault) last.unclosed = open;
    last.fault ??= diagnosticAt(spanOf(source, bracket), `this \`${bracket.image}\` is never closed`);
  }
  return statements.filter(({ tokens }) => tokens.length > 0);
}

function endsStatement(before?: IToken, after?: IToken, bracket?: IToken): boolean {
  if (!before || before === bracket || bracket && bracket.tokenType !== t.OpenBrace) return false;
  return !tokenMatcher(before, t.Continues) && !(after && tokenMatcher(after, t.Resumes));
}

function trackBrackets(source: Source, token: IToken, open: IToken[]): Diagnostic | undefined {
  const span = spanOf(source, token);
  if (OPENERS.includes(token.tokenType)) {
    open.push(token);
    if (open.length <= MAX_NESTING) return undefined;
    return diagnosticAt(span, `brackets are nested more than ${MAX_NESTING} deep`, "name the inner parts with `let`");
  }
  if (!CLOSERS.includes(token.tokenType)) return undefined;
  const opener = open.pop();
  if (!opener) return diagnosticAt(span, `this \`${token.image}\` closes nothing`);
  if (CLOSER_OF[opener.image] === token.image) return undefined;
  return {
    message: `expected \`${CLOSER_OF[opener.image]}\`, found \`${token.image}\``,
    labels: [{ span, text: "" }, { span: spanOf(source, opener), text: "opened here" }],
  };
}

function stringFault(source: Source, token: IToken): Diagnostic | undefined {
  if (token.tokenType !== t.Quoted) return undefined;
  const { fault, end }: ScannedString = token.payload;
  const base = token.startOffset + token.image.length - end;
  return diagnosticAt({ source, start: base + fault!.start, end: base + fault!.end }, fault!.message, fault!.hint);
}

/** An indented line that starts with a sign was meant to continue the one above, which has already ended. */
function lostTerm(source: Source, next?: IToken): Diagnostic | undefined {
  if (!next || !tokenMatcher(next, t.Sign)) return undefined;
  const indent = source.text.slice(source.text.lastIndexOf("\n", next.startOffset) + 1, next.startOffset);
  if (!/^\s+$/.test(indent)) return undefined;
  return diagnosticAt(
    spanOf(source, next),
    `this line starts with \`${next.image}\`, but the statement above has ended, so its term would be lost`,
    `move the \`${next.image}\` to the end of the line above, or put the whole expression in parentheses`,
  );
}
