import { EmbeddedActionsParser, type IToken, tokenMatcher, type TokenType } from "./chevrotain.ts";
import { diagnosticAt, Failure, joinSpans, type Source, type Span, textOf } from "../diagnostic.ts";
import { spanOf } from "./lexer.ts";
import * as t from "./tokens.ts";
import type { Argument, BinaryOperator, Entry, Expression, Parameter, Statement, Word } from "./tree.ts";

type Rule<T> = () => T;

/**
 * The grammar of expressions, loosest binding first. Chevrotain runs each rule once on dummy tokens to learn its
 * shape, so whatever looks inside a sub-rule's result is wrapped in `ACTION`.
 */
export abstract class ExpressionParser extends EmbeddedActionsParser {
  protected source: Source = { name: "", text: "" };
  /** Statements up to and including a closing brace. */
  protected abstract readonly statements: Rule<Statement[]>;

  protected word(token: IToken): Word {
    return this.ACTION(() => ({ text: token.image, span: spanOf(this.source, token) }));
  }

  /** From a token or a node to the last token consumed. */
  protected spanFrom(first: IToken | { span: Span }): Span {
    return this.ACTION(() =>
      joinSpans("span" in first ? first.span : spanOf(this.source, first), spanOf(this.source, this.LA(0)))
    );
  }

  protected sees(type: TokenType, ahead = 1): boolean {
    return tokenMatcher(this.LA(ahead), type);
  }

  private binary(left: Expression, operator: IToken, right: Expression): Expression {
    const spelling = t.plainSpelling(operator) as BinaryOperator;
    return { kind: "binary", operator: spelling, left, right, span: this.spanFrom(left) };
  }

  private leftToRight(operand: Rule<Expression>, operator: TokenType): Expression {
    let left = this.SUBRULE(operand);
    this.MANY(() => {
      left = this.binary(left, this.CONSUME(operator), this.SUBRULE2(operand));
    });
    return left;
  }

  /** Items between commas, with a trailing one allowed. */
  protected commaSeparated<T>(item: Rule<T>, closer: TokenType): T[] {
    const items: T[] = [];
    this.many(9, {
      GATE: () => items.length === 0 || this.sees(t.Comma, 0),
      DEF: () => {
        items.push(this.subrule(9, item));
        this.option(9, () => this.consume(9, t.Comma));
      },
    });
    this.consume(9, closer);
    return items;
  }

  /** Items between newlines or commas, up to and including the closing brace. */
  protected braced<T>(item: Rule<T>): T[] {
    const items: T[] = [];
    this.many(8, {
      GATE: () => items.length === 0 || this.sees(t.Separator, 0),
      DEF: () => {
        items.push(this.subrule(8, item));
        this.many(7, () => this.consume(8, t.Separator));
      },
    });
    this.consume(8, t.CloseBrace);
    return items;
  }

  protected readonly expression: Rule<Expression> = this.RULE("expression", (): Expression => {
    let subject = this.SUBRULE(this.disjunction);
    this.MANY(() => {
      subject = this.OR([
        {
          ALT: (): Expression => {
            this.CONSUME(t.Pipe);
            const call = this.SUBRULE(this.postfix);
            return this.ACTION(() => piped(subject, call));
          },
        },
        {
          ALT: (): Expression => {
            this.CONSUME(t.Arrow);
            return { kind: "chain", subject, target: this.SUBRULE(this.target), span: this.spanFrom(subject) };
          },
        },
      ]);
    });
    return subject;
  });

  private readonly target: Rule<Expression> = this.RULE("target", (): Expression =>
    this.OR([
      { ALT: (): Expression => this.nameOf(this.CONSUME(t.Unit)) },
      { ALT: (): Expression => this.SUBRULE(this.postfix) },
    ]));

  protected readonly disjunction: Rule<Expression> = this.RULE(
    "disjunction",
    () => this.leftToRight(this.conjunction, t.Or),
  );
  private readonly conjunction: Rule<Expression> = this.RULE(
    "conjunction",
    () => this.leftToRight(this.negation, t.And),
  );

  private readonly negation: Rule<Expression> = this.RULE("negation", (): Expression =>
    this.OR([
      {
        ALT: (): Expression => {
          const not = this.CONSUME(t.Not);
          return { kind: "unary", operator: "not", operand: this.SUBRULE(this.negation), span: this.spanFrom(not) };
        },
      },
      { ALT: () => this.SUBRULE(this.comparison) },
    ]));

  private readonly comparison: Rule<Expression> = this.RULE("comparison", (): Expression => {
    const left = this.SUBRULE(this.placement);
    return this.OPTION(() =>
      this.OR([
        { ALT: () => this.binary(left, this.CONSUME(t.Comparator), this.SUBRULE2(this.placement)) },
        {
          ALT: (): Expression => {
            this.CONSUME(t.Tilde);
            const right = this.SUBRULE3(this.placement);
            this.CONSUME(t.Within);
            return { kind: "near", left, right, tolerance: this.SUBRULE4(this.placement), span: this.spanFrom(left) };
          },
        },
      ])
    ) ?? left;
  });

  private readonly placement: Rule<Expression> = this.RULE("placement", (): Expression => {
    let left = this.SUBRULE(this.sum);
    this.MANY(() => {
      left = this.OR([
        { ALT: () => this.binary(left, this.CONSUME(t.In), this.SUBRULE(this.postfix)) },
        { ALT: () => this.binary(left, this.CONSUME(t.At), this.SUBRULE2(this.sum)) },
        {
          ALT: (): Expression => {
            this.CONSUME(t.As);
            const unit = this.word(this.CONSUME(t.Unit));
            this.ACTION(() => refuseSum(left, unit));
            return { kind: "unit", operand: left, unit, span: this.spanFrom(left) };
          },
        },
      ]);
    });
    return left;
  });

  protected readonly sum: Rule<Expression> = this.RULE("sum", () => this.leftToRight(this.product, t.Sign));
  protected readonly product: Rule<Expression> = this.RULE(
    "product",
    () => this.leftToRight(this.signed, t.Multiplier),
  );

  protected readonly signed: Rule<Expression> = this.RULE("signed", (): Expression =>
    this.OR([
      {
        ALT: (): Expression => {
          const sign = this.CONSUME(t.Sign), operand = this.SUBRULE(this.signed);
          return this.ACTION(() => withSign(sign.tokenType === t.Plus ? "+" : "-", operand, this.spanFrom(sign)));
        },
      },
      {
        ALT: (): Expression => {
          const base = this.SUBRULE(this.postfix);
          return this.OPTION(() => this.binary(base, this.CONSUME(t.Caret), this.SUBRULE2(this.signed))) ?? base;
        },
      },
    ]));

  protected readonly postfix: Rule<Expression> = this.RULE("postfix", (): Expression => {
    let subject = this.SUBRULE(this.primary);
    this.MANY(() => {
      subject = this.OR([
        {
          ALT: (): Expression => {
            const args = this.SUBRULE(this.argumentList);
            return { kind: "call", callee: subject, args, span: this.spanFrom(subject) };
          },
        },
        {
          ALT: (): Expression => {
            this.CONSUME(t.Dot);
            return { kind: "field", subject, name: this.word(this.CONSUME(t.Name)), span: this.spanFrom(subject) };
          },
        },
        {
          ALT: (): Expression => {
            this.CONSUME(t.OpenBracket);
            const index = this.SUBRULE(this.expression);
            this.CONSUME(t.CloseBracket);
            return { kind: "index", subject, index, span: this.spanFrom(subject) };
          },
        },
        {
          ALT: (): Expression => {
            const unit = this.word(this.CONSUME(t.Unit));
            return { kind: "unit", operand: subject, unit, span: this.spanFrom(subject) };
          },
        },
      ]);
    });
    return subject;
  });

  protected readonly argumentList: Rule<Argument[]> = this.RULE("argumentList", (): Argument[] => {
    this.CONSUME(t.OpenParen);
    return this.commaSeparated(this.argument, t.CloseParen);
  });

  private readonly argument: Rule<Argument> = this.RULE("argument", (): Argument => {
    const name = this.OPTION({ GATE: () => this.sees(t.Colon, 2), DEF: () => this.SUBRULE(this.label) });
    return { name, value: this.SUBRULE(this.expression) };
  });

  /** `name:` or `"Odd name":`. */
  private readonly label: Rule<Word> = this.RULE("label", (): Word => {
    const token: IToken = this.OR([{ ALT: () => this.CONSUME(t.Name) }, { ALT: () => this.CONSUME(t.Text) }]);
    this.CONSUME(t.Colon);
    return { ...this.word(token), text: token.payload ?? token.image };
  });

  protected readonly entry: Rule<Entry> = this.RULE("entry", (): Entry => ({
    name: this.SUBRULE(this.label),
    value: this.SUBRULE(this.expression),
  }));

  private nameOf(token: IToken): Expression {
    return { kind: "name", name: token.image, span: spanOf(this.source, token) };
  }

  protected readonly primary: Rule<Expression> = this.RULE("primary", (): Expression =>
    this.OR([
      {
        ALT: (): Expression => {
          const numeral = this.word(this.CONSUME(t.Numeral));
          return this.ACTION(() => numberOf(numeral));
        },
      },
      { ALT: () => this.nameOf(this.CONSUME(t.Name)) },
      { ALT: () => this.SUBRULE(this.text) },
      { ALT: () => this.SUBRULE(this.column) },
      { ALT: () => this.SUBRULE(this.braces) },
      { ALT: () => this.SUBRULE(this.conditional) },
      {
        ALT: (): Expression => {
          const fn = this.CONSUME(t.Fn);
          return { kind: "function", ...this.SUBRULE(this.functionRest), span: this.spanFrom(fn) };
        },
      },
      {
        ALT: (): Expression => {
          const open = this.CONSUME(t.OpenParen), inner = this.SUBRULE(this.expression);
          this.CONSUME(t.CloseParen);
          return { kind: "group", inner, span: this.spanFrom(open) };
        },
      },
      {
        ALT: (): Expression => {
          const open = this.CONSUME(t.OpenBracket);
          const items = this.commaSeparated(this.expression, t.CloseBracket);
          return { kind: "list", items, span: this.spanFrom(open) };
        },
      },
    ]));

  protected readonly text: Rule<Expression> = this.RULE("text", (): Expression => {
    const first = this.CONSUME(t.Text), parts: string[] = [first.payload], holes: Expression[] = [];
    this.MANY(() => {
      this.CONSUME(t.OpenHole);
      holes.push(this.SUBRULE(this.expression));
      this.CONSUME(t.CloseHole);
      parts.push(this.CONSUME2(t.Text).payload);
    });
    return { kind: "text", parts, holes, span: this.spanFrom(first) };
  });

  /** `.x` or `.["Odd name"]`. */
  private readonly column: Rule<Expression> = this.RULE("column", (): Expression => {
    const dot = this.CONSUME(t.Dot);
    const name: string = this.OR([
      { ALT: () => this.CONSUME(t.Name).image },
      {
        ALT: (): string => {
          this.CONSUME(t.OpenBracket);
          const { payload } = this.CONSUME(t.Text);
          this.CONSUME(t.CloseBracket);
          return payload;
        },
      },
    ]);
    return { kind: "column", name, span: this.spanFrom(dot) };
  });

  /** A record if it is empty or starts with `name:`, else a body of statements. */
  private readonly braces: Rule<Expression> = this.RULE("braces", (): Expression => {
    const open = this.CONSUME(t.OpenBrace);
    return this.OR([
      {
        GATE: () => this.sees(t.Colon, 2) || this.sees(t.CloseBrace),
        ALT: (): Expression => ({ kind: "record", entries: this.braced(this.entry), span: this.spanFrom(open) }),
      },
      {
        ALT: (): Expression => ({ kind: "body", statements: this.SUBRULE(this.statements), span: this.spanFrom(open) }),
      },
    ]);
  });

  private readonly conditional: Rule<Expression> = this.RULE("conditional", (): Expression => {
    const start = this.CONSUME(t.If), condition = this.SUBRULE(this.expression);
    this.CONSUME(t.Then);
    const then = this.SUBRULE2(this.expression);
    this.CONSUME(t.Else);
    return { kind: "if", condition, then, otherwise: this.SUBRULE3(this.expression), span: this.spanFrom(start) };
  });

  /** A function from its parameters on. */
  protected readonly functionRest: Rule<{ parameters: Parameter[]; body: Expression }> = this.RULE(
    "functionRest",
    () => {
      this.CONSUME(t.OpenParen);
      const parameters = this.commaSeparated(this.parameter, t.CloseParen);
      const body: Expression = this.OR([
        {
          ALT: (): Expression => {
            this.CONSUME(t.Equals);
            return this.SUBRULE(this.expression);
          },
        },
        { ALT: () => this.SUBRULE(this.braces) },
      ]);
      return { parameters, body };
    },
  );

  private readonly parameter: Rule<Parameter> = this.RULE("parameter", (): Parameter => {
    const name = this.word(this.CONSUME(t.Name));
    // No unit token is lexed after a colon, so the annotation is read as arithmetic and kept as text.
    const unit = this.OPTION((): Word => {
      this.CONSUME(t.Colon);
      const written = this.SUBRULE(this.product);
      return this.ACTION(() => ({ text: textOf(written.span), span: written.span }));
    });
    const fallback = this.OPTION2((): Expression => {
      this.CONSUME(t.Equals);
      return this.SUBRULE(this.expression);
    });
    return { name, unit, fallback };
  });
}

function piped(subject: Expression, target: Expression): Expression {
  const [callee, args] = target.kind === "call" ? [target.callee, target.args] : [target, []];
  return { kind: "call", callee, args: [{ value: subject }, ...args], span: joinSpans(subject.span, target.span) };
}

function numberOf({ text, span }: Word): Expression {
  const digits = text.replaceAll("_", "").replace("−", "-"), value = Number(digits);
  if (!Number.isFinite(value)) throw new Failure(diagnosticAt(span, `\`${text}\` is not a number that can be held`));
  const isWide = value > Number.MAX_SAFE_INTEGER && /^(0[xb].*|\d+)$/.test(digits);
  return { kind: "number", value, low: isWide ? Number(BigInt(digits) - BigInt(value)) : undefined, span };
}

/** A minus joins the literal after it, so that `-5 degC` is five below zero and not minus 278 K. */
function withSign(operator: "+" | "-", operand: Expression, span: Span): Expression {
  if (operator === "-" && operand.kind === "number") {
    return { ...operand, value: -operand.value, low: operand.low && -operand.low, span };
  }
  if (operand.kind === "unit" && operand.operand.kind === "number") {
    return { ...operand, operand: withSign(operator, operand.operand, span), span };
  }
  return { kind: "unary", operator, operand, span };
}

function refuseSum(operand: Expression, unit: Word): void {
  if (operand.kind !== "binary" || operand.operator !== "+" && operand.operator !== "-") return;
  const left = textOf(operand.left.span), right = textOf(operand.right.span);
  throw new Failure(diagnosticAt(
    joinSpans(operand.span, unit.span),
    "`as` after a sum could mean the whole sum or its last term",
    `write (${textOf(operand.span)}) as ${unit.text}, or ${left} ${operand.operator} (${right} as ${unit.text})`,
  ));
}
