import { expect, test } from "vitest";
import { KEYWORDS } from "../../../dsl/syntax/tokens.ts";
import { colourCode } from "../../../kernel/editors/colours.ts";

function styled(code: string, style: string): string[] {
  return [...colourCode(code)].filter((piece) => piece.style === style).map(({ text }) => text);
}

test("the grammar knows each of the lexer's keywords, but not as a field or an argument", () => {
  expect(styled([...KEYWORDS.keys()].join(" "), "keyword")).toEqual([...KEYWORDS.keys()]);
  expect(styled("f(at: x.in, from: inner)", "keyword")).toEqual([]);
});

test("units are told from variables by where they stand", () => {
  const code = "9.81 m/s^2 * h + [1, 2] km + 10 m / h + 45° + (.x as deg/sqrt(h)) + 3 in ned";
  expect(styled(code, "atom")).toEqual(["m/s^2", "km", "m", "°", "deg/sqrt(h)"]);
});

test("a hash in a string starts no comment, and no character is lost", () => {
  const code = 'print("# 🛰 \\" {x}", \'C:\\\') # done\n🛰 0x4D "open';
  expect(styled(code, "comment")).toEqual(["# done"]);
  expect([...colourCode(code)].map(({ text }) => text).join("")).toBe(code);
});
