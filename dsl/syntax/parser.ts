import type { IRecognitionException, IToken } from "chevrotain";
import type { Source } from "../diagnostic.ts";
import { DecodeParser } from "./decode-parser.ts";
import { SYNTAX_MESSAGES } from "./messages.ts";
import * as t from "./tokens.ts";
import type { Expression, Statement, Word } from "./tree.ts";

/** The `##` lines right above the line that holds `offset`, if nothing stands before it on that line. */
export function docBefore({ text }: Source, offset: number): string | undefined {
  const lines: string[] = [];
  let start = offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
  if (text.slice(start, offset).trim()) return undefined;
  while (start > 1) {
    const end = start - 1;
    start = text.lastIndexOf("\n", end - 1) + 1;
    const line = text.slice(start, end).trim();
    if (!line.startsWith("##")) break;
    lines.unshift(line.replace(/^## ?/, ""));
  }
  return lines.length > 0 ? lines.join("\n") : undefined;
}

/** The grammar of statements. */
export class Parser extends DecodeParser {
  constructor() {
    super(t.VOCABULARY, { maxLookahead: 1, skipValidations: true, errorMessageProvider: SYNTAX_MESSAGES });
    this.performSelfAnalysis();
  }

  parseStatement(source: Source, tokens: IToken[]): Statement | IRecognitionException {
    this.source = source;
    this.input = tokens;
    const statement = this.statement();
    return this.errors[0] ?? statement;
  }

  private doc(keyword: IToken): string | undefined {
    return this.ACTION(() => docBefore(this.source, keyword.startOffset));
  }

  protected readonly statements: () => Statement[] = this.RULE("statements", () => this.braced(this.statement));

  private readonly statement: () => Statement = this.RULE("statement", (): Statement =>
    this.OR([
      { ALT: () => this.SUBRULE(this.binding) },
      { GATE: () => !this.sees(t.OpenParen, 2), ALT: () => this.SUBRULE(this.namedFunction) },
      { ALT: () => this.SUBRULE(this.frame) },
      { ALT: () => this.SUBRULE(this.mechanization) },
      { ALT: () => this.SUBRULE(this.decode) },
      { ALT: () => this.SUBRULE(this.loop) },
      { ALT: () => this.SUBRULE(this.assertion) },
      { ALT: () => this.SUBRULE(this.importation) },
      {
        ALT: (): Statement => {
          const value = this.SUBRULE(this.expression);
          return { kind: "show", value, span: this.spanFrom(value) };
        },
      },
    ]));

  private readonly declaredName: () => Word = this.RULE("declaredName", () => this.word(this.CONSUME(t.Name)));

  private readonly initializer: () => Expression = this.RULE("initializer", (): Expression => {
    this.CONSUME(t.Equals);
    return this.SUBRULE(this.expression);
  });

  private readonly binding: () => Statement = this.RULE("binding", (): Statement => {
    const keyword: IToken = this.OR([{ ALT: () => this.CONSUME(t.Let) }, { ALT: () => this.CONSUME(t.Param) }]);
    const name = this.SUBRULE(this.declaredName), value = this.SUBRULE(this.initializer);
    const kind = keyword.tokenType === t.Let ? "let" : "param";
    return { kind, name, value, doc: this.doc(keyword), span: this.spanFrom(keyword) };
  });

  private readonly namedFunction: () => Statement = this.RULE("namedFunction", (): Statement => {
    const keyword = this.CONSUME(t.Fn), name = this.SUBRULE(this.declaredName), rest = this.SUBRULE(this.functionRest);
    const doc = this.doc(keyword), span = this.spanFrom(keyword);
    return { kind: "let", name, value: { kind: "function", name: name.text, ...rest, doc, span }, doc, span };
  });

  private readonly frame: () => Statement = this.RULE("frame", (): Statement => {
    const keyword = this.CONSUME(t.Frame), name = this.SUBRULE(this.declaredName);
    const value = this.OPTION(() => this.SUBRULE(this.initializer));
    return { kind: "frame", name, value, doc: this.doc(keyword), span: this.spanFrom(keyword) };
  });

  private readonly mechanization: () => Statement = this.RULE("mechanization", (): Statement => {
    const keyword = this.CONSUME(t.Mechanization), name = this.SUBRULE(this.declaredName);
    this.CONSUME(t.In);
    const frame = this.word(this.CONSUME(t.Name));
    this.CONSUME(t.OpenBrace);
    const entries = this.braced(this.entry);
    return { kind: "mechanization", name, frame, entries, doc: this.doc(keyword), span: this.spanFrom(keyword) };
  });

  private readonly decode: () => Statement = this.RULE("decode", (): Statement => {
    const keyword = this.CONSUME(t.Decode);
    const name = this.SUBRULE(this.declaredName);
    const body = this.SUBRULE(this.decodeBody);
    return { kind: "decode", name, body, doc: this.doc(keyword), span: this.spanFrom(keyword) };
  });

  private readonly loop: () => Statement = this.RULE("loop", (): Statement => {
    const keyword = this.CONSUME(t.For), name = this.SUBRULE(this.declaredName);
    this.CONSUME(t.In);
    const items = this.SUBRULE(this.expression);
    this.CONSUME(t.OpenBrace);
    return { kind: "for", name, items, statements: this.SUBRULE(this.statements), span: this.spanFrom(keyword) };
  });

  private readonly assertion: () => Statement = this.RULE("assertion", (): Statement => {
    const keyword = this.CONSUME(t.Assert), condition = this.SUBRULE(this.expression);
    const message = this.OPTION((): Expression => {
      this.CONSUME(t.Else);
      return this.SUBRULE2(this.expression);
    });
    return { kind: "assert", condition, message, span: this.spanFrom(keyword) };
  });

  private readonly importation: () => Statement = this.RULE("importation", (): Statement => {
    const keyword = this.CONSUME(t.Import), path = this.CONSUME(t.Text);
    return { kind: "import", path: { ...this.word(path), text: path.payload }, span: this.spanFrom(keyword) };
  });
}
