import type { IToken } from "chevrotain";
import { diagnosticAt, Failure } from "../diagnostic.ts";
import { guessOrList } from "../suggest.ts";
import type { Arm, Clause, DecodeBody, FieldOptions, Range } from "./decode-tree.ts";
import { ExpressionParser } from "./expression-parser.ts";
import * as t from "./tokens.ts";
import type { Expression, Word } from "./tree.ts";

type Rule<T> = () => T;

const OPENING_WORDS = [
  ...["sync", "checksum", "match", "sized", "use", "coded", "carry", "tally", "unaligned"],
  ...["big_endian", "little_endian"],
];

/** The grammar of a decode block, from its byte order to its closing brace. Its clause words are plain names. */
export abstract class DecodeParser extends ExpressionParser {
  protected readonly decodeBody: Rule<DecodeBody> = this.RULE("decodeBody", (): DecodeBody => {
    this.ACTION(() => {
      if (this.sees(t.OpenBrace)) this.refuse(1, "a decode block needs a byte order", "big_endian or little_endian");
    });
    return { order: this.word(this.CONSUME(t.Name)), clauses: this.SUBRULE(this.clauses) };
  });

  private refuse(ahead: number, message: string, hint?: string): never {
    throw new Failure(diagnosticAt(this.word(this.LA(ahead)).span, message, hint));
  }

  private seesWord(...words: string[]): boolean {
    return this.sees(t.Name) && words.includes(this.LA(1).image) && !this.sees(t.Colon, 2);
  }

  /** An alternative that starts with one of these words. */
  private after<T>(words: string[], index: number, rule: Rule<T>): { GATE: () => boolean; ALT: () => T } {
    return { GATE: () => this.seesWord(...words), ALT: () => this.subrule(index, rule) };
  }

  private readonly name: Rule<Word> = this.RULE("clauseName", () => this.word(this.CONSUME(t.Name)));

  private readonly clauses: Rule<Clause[]> = this.RULE("clauses", (): Clause[] => {
    this.CONSUME(t.OpenBrace);
    return this.braced(this.clause);
  });

  private readonly clause: Rule<Clause> = this.RULE("clause", (): Clause => {
    this.ACTION(() => {
      if (!this.sees(t.Name) || this.sees(t.Colon, 2) || this.seesWord(...OPENING_WORDS)) return;
      const word = this.LA(1).image;
      if (word === "repeat") this.refuse(1, "a repeat needs a name for its table", "as in `cells: repeat n { … }`");
      const message = `expected a field, such as \`${word}: u8\`, or a clause`;
      this.refuse(1, message, guessOrList(word, OPENING_WORDS, "clauses"));
    });
    return this.OR({
      IGNORE_AMBIGUITIES: true,
      DEF: [
        { GATE: () => this.sees(t.Colon, 2), ALT: () => this.SUBRULE(this.namedClause) },
        this.after(["sync"], 0, this.syncClause),
        this.after(["checksum"], 0, this.checksumClause),
        this.after(["match"], 0, this.matchClause),
        this.after(["sized"], 0, this.sizedClause),
        this.after(["use"], 0, this.useClause),
        this.after(["coded"], 0, this.codedClause),
        this.after(["carry"], 0, this.carryClause),
        this.after(["tally"], 0, this.tallyClause),
        this.after(["unaligned"], 0, this.unalignedClause),
        this.after(["big_endian", "little_endian"], 0, this.groupClause),
        { ALT: () => this.SUBRULE2(this.groupClause) },
        { ALT: () => this.SUBRULE(this.letClause) },
        { ALT: () => this.SUBRULE(this.ifClause) },
      ],
    });
  });

  private readonly namedClause: Rule<Clause> = this.RULE("namedClause", (): Clause => {
    const name = this.SUBRULE(this.name);
    this.CONSUME(t.Colon);
    return this.OR({
      IGNORE_AMBIGUITIES: true,
      DEF: [
        { ALT: (): Clause => ({ kind: "group", name, clauses: this.SUBRULE(this.clauses), span: name.span }) },
        { ALT: (): Clause => this.fieldOf(name, { part: this.SUBRULE(this.bitRange), options: { steps: [] } }) },
        {
          GATE: () => this.seesWord("repeat"),
          ALT: (): Clause => {
            this.CONSUME(t.Name);
            const count = this.SUBRULE(this.disjunction);
            const byField = this.OPTION({ GATE: () => this.seesWord("by_field"), DEF: () => this.CONSUME2(t.Name) });
            const span = this.spanFrom(name);
            this.ACTION(() => {
              if (!this.sees(t.Name)) return;
              this.refuse(1, "a repeat has its fields in braces", `as in \`repeat n { x: ${this.LA(1).image} }\``);
            });
            return { kind: "repeat", name, count, byField: !!byField, clauses: this.SUBRULE2(this.clauses), span };
          },
        },
        {
          ALT: (): Clause => {
            const type = this.SUBRULE2(this.name);
            const size = this.OPTION2((): Expression => {
              this.CONSUME(t.OpenParen);
              const inner = this.SUBRULE(this.expression);
              this.CONSUME(t.CloseParen);
              return inner;
            });
            const part = this.OPTION3(() => this.SUBRULE2(this.bitRange));
            return this.fieldOf(name, { type, size, part, options: this.SUBRULE(this.fieldOptions) });
          },
        },
      ],
    });
  });

  private fieldOf(name: Word, rest: { type?: Word; size?: Expression; part?: Range; options: FieldOptions }): Clause {
    return { kind: "field", name, ...rest, span: this.spanFrom(name) };
  }

  private readonly range: Rule<Range> = this.RULE("range", (): Range => {
    const low = this.SUBRULE(this.sum);
    const high = this.OPTION((): Expression => {
      this.CONSUME(t.DotDot);
      return this.SUBRULE2(this.sum);
    });
    return { low, high };
  });

  private readonly bitRange: Rule<Range> = this.RULE("bitRange", (): Range => {
    this.CONSUME(t.OpenBracket);
    const range = this.SUBRULE(this.range);
    this.CONSUME(t.CloseBracket);
    return range;
  });

  private readonly fieldOptions: Rule<FieldOptions> = this.RULE("fieldOptions", (): FieldOptions => {
    const options: FieldOptions = { steps: [] };
    const step = (operator: IToken, operand: Expression): void =>
      this.ACTION(() => void options.steps.push({ operator: t.plainSpelling(operator), operand }));
    const set = <K extends keyof FieldOptions>(key: K, opener: IToken, value: FieldOptions[K]): void =>
      this.ACTION(() => {
        if (key in options) throw new Failure(diagnosticAt(this.spanFrom(opener), "the field already has this"));
        options[key] = value;
      });
    const valueOf = (word: "missing" | "default", index: number) => ({
      GATE: () => this.seesWord(word),
      ALT: () => set(word, this.consume(index, t.Name), this.subrule(index, this.sum)),
    });

    this.MANY(() => step(this.CONSUME(t.Multiplier), this.SUBRULE(this.signed)));
    this.MANY2(() => step(this.CONSUME(t.Sign), this.SUBRULE(this.product)));
    this.MANY3({
      GATE: () => !this.sees(t.Name) || this.seesWord("valid", "missing", "default"),
      DEF: () =>
        this.OR({
          IGNORE_AMBIGUITIES: true,
          DEF: [
            { ALT: () => set("unit", this.CONSUME(t.As), this.word(this.CONSUME(t.Unit))) },
            { ALT: () => set("labels", this.CONSUME(t.OpenBrace), this.braced(this.entry)) },
            {
              GATE: () => this.seesWord("valid"),
              ALT: () => set("valid", this.CONSUME(t.Name), this.SUBRULE(this.range)),
            },
            valueOf("missing", 1),
            valueOf("default", 2),
          ],
        }),
    });
    this.ACTION(() => {
      if (!this.sees(t.Name) && !this.sees(t.Multiplier)) return;
      const hint = "a field reads `name: type * scale + offset as unit valid low..high missing raw default value`";
      this.refuse(1, `expected the end of the field, found \`${this.LA(1).image}\``, hint);
    });
    return options;
  });

  private readonly syncClause: Rule<Clause> = this.RULE("syncClause", (): Clause => {
    const keyword = this.CONSUME(t.Name), marks: Expression[] = [];
    this.AT_LEAST_ONE(() => marks.push(this.SUBRULE(this.primary)));
    return { kind: "sync", marks, span: this.spanFrom(keyword) };
  });

  private readonly tallyClause: Rule<Clause> = this.RULE("tallyClause", (): Clause => {
    const keyword = this.CONSUME(t.Name), entry = this.SUBRULE(this.entry);
    return { kind: "tally", name: entry.name, mark: entry.value, span: this.spanFrom(keyword) };
  });

  private readonly unalignedClause: Rule<Clause> = this.RULE(
    "unalignedClause",
    (): Clause => ({ kind: "unaligned", span: this.spanFrom(this.CONSUME(t.Name)) }),
  );

  private readonly checksumClause: Rule<Clause> = this.RULE("checksumClause", (): Clause => {
    const keyword = this.CONSUME(t.Name), method = this.SUBRULE(this.name);
    const args = this.OPTION(() => this.SUBRULE(this.argumentList));
    const bound = (word: string, index: number): Word | undefined =>
      this.option(index, {
        GATE: () => this.seesWord(word),
        DEF: (): Word => {
          this.consume(index, t.Name);
          return this.subrule(index, this.name);
        },
      });
    return { kind: "checksum", method, args, from: bound("from", 1), to: bound("to", 2), span: this.spanFrom(keyword) };
  });

  private readonly letClause: Rule<Clause> = this.RULE("letClause", (): Clause => {
    const keyword = this.CONSUME(t.Let), name = this.SUBRULE(this.name);
    this.CONSUME(t.Equals);
    return { kind: "let", name, value: this.SUBRULE(this.expression), span: this.spanFrom(keyword) };
  });

  private readonly carryClause: Rule<Clause> = this.RULE("carryClause", (): Clause => {
    const keyword = this.CONSUME(t.Name), table = this.SUBRULE(this.name);
    this.CONSUME(t.OpenBracket);
    const row = this.SUBRULE(this.expression);
    this.CONSUME(t.CloseBracket);
    return { kind: "carry", table, row, span: this.spanFrom(keyword) };
  });

  private readonly useClause: Rule<Clause> = this.RULE("useClause", (): Clause => {
    const keyword = this.CONSUME(t.Name);
    return { kind: "use", format: this.SUBRULE(this.name), span: this.spanFrom(keyword) };
  });

  private readonly groupClause: Rule<Clause> = this.RULE("groupClause", (): Clause => {
    const span = this.ACTION(() => this.word(this.LA(1)).span), order = this.OPTION(() => this.SUBRULE(this.name));
    return { kind: "group", order, clauses: this.SUBRULE(this.clauses), span };
  });

  private readonly sizedClause: Rule<Clause> = this.RULE("sizedClause", (): Clause => {
    const keyword = this.CONSUME(t.Name), size = this.SUBRULE(this.disjunction), span = this.spanFrom(keyword);
    return { kind: "sized", size, clauses: this.SUBRULE(this.clauses), span };
  });

  private readonly codedClause: Rule<Clause> = this.RULE("codedClause", (): Clause => {
    const keyword = this.CONSUME(t.Name), coding = this.SUBRULE(this.name), span = this.spanFrom(keyword);
    return { kind: "coded", coding, clauses: this.SUBRULE(this.clauses), span };
  });

  private readonly ifClause: Rule<Clause> = this.RULE("ifClause", (): Clause => {
    const keyword = this.CONSUME(t.If), condition = this.SUBRULE(this.disjunction), span = this.spanFrom(keyword);
    const then = this.SUBRULE(this.clauses);
    const otherwise = this.OPTION({
      GATE: () => !this.sees(t.FatArrow, 2),
      DEF: (): Clause[] => {
        this.CONSUME(t.Else);
        return this.OR([{ ALT: () => this.SUBRULE2(this.clauses) }, { ALT: () => [this.SUBRULE(this.ifClause)] }]);
      },
    });
    return { kind: "if", condition, then, otherwise: otherwise ?? [], span };
  });

  private readonly matchClause: Rule<Clause> = this.RULE("matchClause", (): Clause => {
    const keyword = this.CONSUME(t.Name), subjects: Expression[] = [], arms: Arm[] = [];
    this.AT_LEAST_ONE_SEP({ SEP: t.Comma, DEF: () => subjects.push(this.SUBRULE(this.disjunction)) });
    const span = this.spanFrom(keyword);
    this.CONSUME(t.OpenBrace);
    // The lexer drops the newline before `else`, so no separator can be demanded between arms.
    this.AT_LEAST_ONE(() => {
      arms.push(this.SUBRULE(this.arm));
      this.MANY(() => this.CONSUME(t.Separator));
    });
    this.CONSUME(t.CloseBrace);
    return { kind: "match", subjects, arms, span };
  });

  private readonly arm: Rule<Arm> = this.RULE("arm", (): Arm => {
    const first = this.LA(1);
    const patterns: Range[][] | undefined = this.OR([
      { ALT: () => void this.CONSUME(t.Else) },
      {
        ALT: (): Range[][] => {
          const all: Range[][] = [];
          this.AT_LEAST_ONE_SEP({ SEP: t.Comma, DEF: () => all.push(this.SUBRULE(this.pattern)) });
          return all;
        },
      },
    ]);
    const guard = this.OPTION((): Expression => {
      this.CONSUME(t.If);
      return this.SUBRULE(this.disjunction);
    });
    const span = this.spanFrom(first);
    this.CONSUME(t.FatArrow);
    return { patterns, guard, body: this.SUBRULE(this.clause), span };
  });

  private readonly pattern: Rule<Range[]> = this.RULE("pattern", (): Range[] => {
    const ranges: Range[] = [];
    this.AT_LEAST_ONE_SEP({ SEP: t.Or, DEF: () => ranges.push(this.SUBRULE(this.range)) });
    return ranges;
  });
}
