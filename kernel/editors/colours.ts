// Syntax colouring for notebooks and reports, from the TextMate grammar that editors use. The grammar is a flat list
// of one-line patterns, each valid both for Oniguruma and for JavaScript.
import grammar from "./vscode/pelorus.tmLanguage.json" with { type: "json" };

/** CodeMirror's name for the style of each TextMate scope. The first prefix that fits counts. */
const STYLE_OF_SCOPE = Object.entries({
  "comment": "comment",
  "string": "string",
  "constant.numeric": "number",
  "constant.language": "atom",
  "support.type": "builtin",
  "keyword.operator": "operator",
  "keyword": "keyword",
  "entity.name.function": "def",
  "variable.other.property": "attribute",
  "variable": "variable",
});

export const COLOUR_RULES: readonly { style: string; pattern: RegExp }[] = grammar.patterns.map(({ name, match }) => ({
  style: STYLE_OF_SCOPE.find(([prefix]) => name.startsWith(prefix))![1],
  pattern: new RegExp(match, "uy"),
}));

/** Cuts code into pieces, each with its style or none. */
export function* colourCode(code: string): Generator<{ text: string; style?: string }> {
  for (const line of code.split(/(?<=\n)/)) {
    for (let at = 0; at < line.length;) {
      const rule = COLOUR_RULES.find(({ pattern }) => {
        pattern.lastIndex = at;
        return pattern.test(line);
      });
      const text = rule ? line.slice(at, rule.pattern.lastIndex) : String.fromCodePoint(line.codePointAt(at)!);
      yield { text, style: rule?.style };
      at += text.length;
    }
  }
}
