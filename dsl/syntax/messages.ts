import {
  EOF,
  type IParserErrorMessageProvider,
  type IToken,
  tokenLabel,
  tokenMatcher,
  type TokenType,
} from "./chevrotain.ts";
import { alternatives } from "../suggest.ts";
import * as t from "./tokens.ts";

function found(token: IToken): string {
  if (token.tokenType === EOF || token.tokenType === t.Newline) return "but the line ends";
  return `found \`${token.image}\``;
}

function anyOf(paths: TokenType[][]): string {
  const firsts = [...new Set(paths.flatMap((path) => path.slice(0, 1)))];
  if (firsts.includes(t.OpenParen) && firsts.includes(t.Numeral)) return "a value";
  return alternatives(firsts.map(tokenLabel));
}

const LIST_CLOSERS = [t.CloseParen, t.CloseBracket, t.CloseBrace];

export const SYNTAX_MESSAGES: IParserErrorMessageProvider = {
  buildMismatchTokenMessage({ expected, actual }): string {
    const orComma = LIST_CLOSERS.includes(expected) && actual.image !== "," ? "`,` or " : "";
    return `expected ${orComma}${tokenLabel(expected)}, ${found(actual)}`;
  },
  buildNotAllInputParsedMessage: ({ firstRedundant }) => `expected the end of the statement, ${found(firstRedundant)}`,
  buildNoViableAltMessage: ({ expectedPathsPerAlt, actual }) =>
    `expected ${anyOf(expectedPathsPerAlt.flat())}, ${found(actual[0])}`,
  buildEarlyExitMessage: ({ expectedIterationPaths, actual }) =>
    `expected ${anyOf(expectedIterationPaths)}, ${found(actual[0])}`,
};

const STRAY_HINTS: Record<string, string> = {
  "&": "write `and`",
  "|": "write `or`, or `|>` to pass a value on",
  "!": "write `not`",
  "?": "write `if c then a else b`",
};

/** Advice for the habits that people bring from other languages. `tokens[at]` is where parsing stopped. */
export function syntaxHint(tokens: IToken[], at: number, message: string): string | undefined {
  const token: IToken | undefined = tokens[at];
  const before: IToken | undefined = tokens[at - 1];
  const isOperator = token && tokenMatcher(token, t.Continues) && token.tokenType !== t.Equals;
  const earlier = (type: TokenType): boolean => tokens.slice(0, at).some((other) => other.tokenType === type);

  if (message.startsWith("expected `within`")) return "`~` needs a tolerance: a ~ b within 1 mm";
  if (message.startsWith("expected `else`")) return "`if` gives a value, so it needs both: if c then a else b";
  if (message.startsWith("expected a unit") && token && t.KEYWORDS.has(token.image)) return "the inch is `inch`";
  if (!token) return before?.tokenType === t.In ? "`in` takes a frame; the inch is `inch`" : undefined;
  if (token.image === "?" && at === tokens.length - 1) return "for help on a name in Jupyter, press Shift-Tab on it";
  if (message.startsWith("expected a name") && t.KEYWORDS.has(token.image)) return `\`${token.image}\` is a keyword`;
  if (tokens[0].image === "while") return "there is no `while`; repeat with for i in range(n) { … }";
  if (message.startsWith("expected `]`, found `,`")) return "a matrix is indexed by row, then by column: m[2][0]";
  if (token.tokenType === t.Stray) return STRAY_HINTS[token.image];
  if (token.tokenType === t.Equals) {
    if (before && ["+", "-", "*", "/"].includes(before.image)) {
      return `bind the name again: let x = x ${before.image} …`;
    }
    if (at === 1) return `bind a name with \`let ${before?.image} = …\``;
    return "compare with `==`; name an argument or a field with `name: value`";
  }
  if (token.tokenType === t.Star && before?.tokenType === t.Star) return "a power is written `x^2`";
  if (token.tokenType === t.Slash && before?.tokenType === t.Slash || at === 0 && tokenMatcher(token, t.Multiplier)) {
    return "a comment starts with `#`; to continue a line, end the one above with the operator";
  }
  if (isOperator && tokens[at - 2]?.tokenType === t.As) return "`as` binds loosely: write (x as unit) in parentheses";
  if (isOperator && (earlier(t.Arrow) || earlier(t.Pipe))) {
    return "`->` and `|>` bind loosest of all: put the chain in parentheses";
  }
  if (token.tokenType === t.Comparator && earlier(t.Comparator)) return "comparisons do not chain: a < b and b < c";
  if (token.tokenType === t.Name && before && [t.Name, t.CloseParen].includes(before.tokenType)) {
    return `if \`${token.image}\` is a unit, write \`as ${token.image}\`: only a number or a list takes one directly`;
  }
  return undefined;
}
