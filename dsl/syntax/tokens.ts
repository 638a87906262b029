import { createToken, type CustomPatternMatcherFunc, type IToken, Lexer, type TokenType } from "./chevrotain.ts";
import { CLAUSE_WORDS } from "./decode-tree.ts";
import { scanString } from "./strings.ts";

function category(name: string, label: string): TokenType {
  return createToken({ name, label, pattern: Lexer.NA });
}

function symbol(name: string, pattern: string | RegExp, ...categories: TokenType[]): TokenType {
  return createToken({ name, pattern, categories, label: typeof pattern === "string" ? `\`${pattern}\`` : name });
}

function scanned(name: string, label: string, pattern: CustomPatternMatcherFunc): TokenType {
  return createToken({ name, label, pattern, line_breaks: false });
}

/** Chevrotain drops a pattern's Unicode flag, so such patterns are run here. */
function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

/** A token that cannot end a statement, so that a newline after it is passed over. */
export const Continues = category("Continues", "an operator");
/** A token that cannot start a statement, so that a newline before it is passed over. */
export const Resumes = category("Resumes", "an operator");
/** What stands between the entries inside `{ }`. */
export const Separator = category("Separator", "a new line");
export const Sign = category("Sign", "`+` or `-`");
export const Multiplier = category("Multiplier", "`*`, `/` or `%`");

/** Keywords are lexed as names and told apart afterwards, since they may name fields and arguments. */
export const KEYWORDS = new Map<string, TokenType>();

function keyword(word: string, ...categories: TokenType[]): TokenType {
  const type = createToken({ name: `keyword_${word}`, label: `\`${word}\``, pattern: Lexer.NA, categories });
  KEYWORDS.set(word, type);
  return type;
}

export const Let = keyword("let");
export const Param = keyword("param");
export const Fn = keyword("fn");
export const For = keyword("for");
export const In = keyword("in", Continues);
export const At = keyword("at", Continues);
export const As = keyword("as", Continues);
export const If = keyword("if", Continues);
export const Then = keyword("then", Continues, Resumes);
export const Else = keyword("else", Continues, Resumes);
export const And = keyword("and", Continues);
export const Or = keyword("or", Continues);
export const Not = keyword("not", Continues);
export const Assert = keyword("assert");
export const Within = keyword("within", Continues, Resumes);
export const Import = keyword("import");
export const Frame = keyword("frame");
export const Mechanization = keyword("mechanization");
export const Decode = keyword("decode");

const NAME = /[\p{L}_][\p{L}\p{M}\p{Nd}_₀-₉]*/uy;
const POWER = String.raw`(?:\^(?:[-−]?\d+(?:\.\d+)?|\([-−]?\d+(?:\/\d+)?\))|⁻?[¹²³⁴])?`;
const SIMPLE = String.raw`[\p{L}°][\p{L}\p{Nd}_]*${POWER}`;
const FACTOR = String.raw`(?:(?:sqrt|√)?\(${SIMPLE}(?:[*/·]${SIMPLE})*\)${POWER}|√?${SIMPLE})`;
const UNIT = new RegExp(String.raw`(?:1\/|(?!\())${FACTOR}(?:[*/·]${FACTOR})*`, "uy");

/** A unit stands after a number, a `]`, `as` or `->`. After `->` a lone name stays a name: it may be a frame. */
function matchUnit(text: string, offset: number, tokens: IToken[]): RegExpExecArray | null {
  const before = tokens.findLast((token) => token.tokenType !== Newline);
  if (!before) return null;
  const afterOperator = before.tokenType === Arrow || before.image === "as" && tokens.at(-2)?.tokenType !== Dot;
  const afterValue = before === tokens.at(-1) && (before.tokenType === Numeral || before.tokenType === CloseBracket);
  const unit = afterOperator || afterValue ? matchAt(UNIT, text, offset) : null;
  if (!unit) return null;
  const name = matchAt(NAME, text, offset)?.[0] ?? "";
  if (KEYWORDS.has(name) || CLAUSE_WORDS.has(name)) return null;
  return before.tokenType === Arrow && name === unit[0] ? null : unit;
}

export const Unit = scanned("Unit", "a unit", matchUnit);
export const Name = scanned("Name", "a name", (text, offset) => matchAt(NAME, text, offset));
export const Numeral = createToken({
  name: "Numeral",
  label: "a number",
  pattern: /0x[\da-fA-F_]+|0b[01_]+|(?:\d[\d_]*(?:\.\d[\d_]*)?|\.\d[\d_]*)(?:[eE][-+−]?\d+)?/,
});

/** A whole string. The lexer then splits it into `Text` parts and the tokens of its holes. */
export const Quoted = scanned("Quoted", "a string", (text, offset) => {
  const string = scanString(text, offset);
  return string ? Object.assign([text.slice(offset, string.end)] as [string], { payload: string }) : null;
});
export const Text = category("Text", "a string");
export const OpenHole = category("OpenHole", "`{`");
export const CloseHole = category("CloseHole", "`}`");

export const Newline: TokenType = createToken({
  name: "Newline",
  label: "the end of the line",
  pattern: /\r?\n|\r|;/,
  categories: Separator,
});
export const Pipe = symbol("Pipe", "|>", Continues, Resumes);
export const Arrow: TokenType = symbol("Arrow", /->|−>|→/, Continues, Resumes);
export const Comparator = symbol("Comparator", /[=!<>]=|[<>≤≥≠]/, Continues);
export const Tilde = symbol("Tilde", "~", Continues);
export const FatArrow = symbol("FatArrow", "=>", Continues);
export const Equals = symbol("Equals", "=", Continues);
export const Plus = symbol("Plus", "+", Sign, Continues);
export const Minus = symbol("Minus", /[-−–]/, Sign, Continues);
export const Star = symbol("Star", /[*×]/, Multiplier, Continues);
export const Slash = symbol("Slash", "/", Multiplier, Continues);
export const Percent = symbol("Percent", "%", Multiplier, Continues);
export const Caret = symbol("Caret", "^", Continues);
export const DotDot = symbol("DotDot", "..", Continues);
export const Dot: TokenType = symbol("Dot", ".");
export const Colon = symbol("Colon", ":", Continues);
export const Comma = symbol("Comma", ",", Separator);
export const OpenParen = symbol("OpenParen", "(");
export const CloseParen = symbol("CloseParen", ")");
export const OpenBracket = symbol("OpenBracket", "[");
export const CloseBracket: TokenType = symbol("CloseBracket", "]");
export const OpenBrace = symbol("OpenBrace", "{");
export const CloseBrace = symbol("CloseBrace", "}");
/** Any character that starts no other token, so that the parser can point at it. */
export const Stray = scanned("Stray", "a character", (text, offset) => matchAt(/[^]/uy, text, offset));

const Blank = createToken({ name: "Blank", pattern: /[ \t\u00a0\u2009\u202f\ufeff]+|#[^\r\n]*/, group: Lexer.SKIPPED });

/** In the order in which the lexer tries them. */
export const VOCABULARY: TokenType[] = [
  ...[Blank, Newline, Unit, Name, DotDot, Numeral, Quoted],
  ...[Pipe, Arrow, FatArrow, Comparator, Tilde, Equals, Plus, Minus, Star, Slash, Percent, Caret, Dot, Colon, Comma],
  ...[OpenParen, CloseParen, OpenBracket, CloseBracket, OpenBrace, CloseBrace, Stray],
  ...[Continues, Resumes, Separator, Sign, Multiplier, Text, OpenHole, CloseHole, ...KEYWORDS.values()],
];

const PLAIN_SPELLING: Record<string, string> = { "−": "-", "–": "-", "×": "*", "≤": "<=", "≥": ">=", "≠": "!=" };

/** An operator as a keyboard spells it, where it was pasted from a typeset page. */
export function plainSpelling(token: IToken): string {
  return PLAIN_SPELLING[token.image] ?? token.image;
}
