import type { Word } from "./tree.ts";

/** Words that start a clause of a decode block. The lexer never takes them for units. */
export const CLAUSE_WORDS: ReadonlySet<string> = new Set(["valid", "missing", "repeat", "match", "from"]);

/** What follows the name in `decode name big_endian { … }`. */
export interface DecodeBody {
  readonly order: Word;
}
