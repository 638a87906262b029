import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { KEYWORDS } from "../../../dsl/syntax/tokens.ts";
import { colourCode } from "../../../kernel/editors/colours.ts";
import { ROOT } from "../../support/outside.ts";

function styled(code: string, style: string): string[] {
  return [...colourCode(code)].filter((piece) => piece.style === style).map(({ text }) => text);
}

test("the grammar knows each of the lexer's keywords, but not as a field or an argument", () => {
  expect(styled([...KEYWORDS.keys()].join(" "), "keyword")).toEqual([...KEYWORDS.keys()]);
  expect(styled("f(at: x.in, from: inner)", "keyword")).toEqual([]);
});

test("units are told from variables by where they stand", () => {
  const code = "9.81 m/s^2 * h + [1, 2] km + 10 m / h + 45° + (.x as deg/sqrt(h)) + 3 in ned";
  expect(styled(code, "builtin")).toEqual(["m/s^2", "km", "m", "°", "deg/sqrt(h)"]);
});

test("a hash in a string starts no comment, and no character is lost", () => {
  const code = 'print("# 🛰 \\" {x}", \'C:\\\') # done\n🛰 0x4D "open';
  expect(styled(code, "comment")).toEqual(["# done"]);
  expect([...colourCode(code)].map(({ text }) => text).join("")).toBe(code);
});

test("VS Code's own engine reads the grammar, and finds the same units and keywords in the examples", async () => {
  const read = (...path: string[]) => readFileSync(join(ROOT, ...path), "utf8");
  await oniguruma.loadWASM(readFileSync(join(ROOT, "node_modules/vscode-oniguruma/release/onig.wasm")));
  const grammar = await new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: () => Promise.resolve(JSON.parse(read("kernel/editors/vscode/pelorus.tmLanguage.json"))),
  }).loadGrammar("source.pelorus");
  const code = readdirSync(join(ROOT, "examples")).filter((name) => name.endsWith(".pel"))
    .map((name) => read("examples", name)).join("\n");
  const scoped = (scope: RegExp) =>
    code.split("\n").flatMap((line) =>
      grammar!.tokenizeLine(line, null).tokens.filter(({ scopes }) => scope.test(scopes.at(-1)!))
        .map(({ startIndex, endIndex }) => line.slice(startIndex, endIndex))
    );
  expect(scoped(/^support.type.unit/)).toContain("deg");
  expect(scoped(/^support.type.unit/)).toEqual(styled(code, "builtin"));
  expect(scoped(/^keyword.(control|other)/)).toEqual(styled(code, "keyword"));
});
