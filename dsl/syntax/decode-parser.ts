import type { DecodeBody } from "./decode-tree.ts";
import { ExpressionParser } from "./expression-parser.ts";
import * as t from "./tokens.ts";

/** The grammar of a decode block, from its byte order to its closing brace. */
export abstract class DecodeParser extends ExpressionParser {
  protected readonly decodeBody: () => DecodeBody = this.RULE("decodeBody", (): DecodeBody => {
    const order = this.word(this.CONSUME(t.Name));
    this.CONSUME(t.OpenBrace);
    this.CONSUME(t.CloseBrace);
    return { order };
  });
}
