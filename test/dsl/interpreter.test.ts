import { afterAll, describe, expect, test } from "vitest";
import * as fc from "fast-check";
import { isComplete } from "../../dsl/syntax/parse.ts";
import { formatValue } from "../../dsl/runtime/format.ts";
import { failure, rejection, run, session } from "../support/language.ts";

const folder = Deno.makeTempDirSync();
afterAll(() => Deno.removeSync(folder, { recursive: true }));

function put(name, text) {
  Deno.mkdirSync(`${folder}/${name}`.replace(/[^/]*$/, ""), { recursive: true });
  Deno.writeTextFileSync(`${folder}/${name}`, text);
}

describe("cells", () => {
  test("a rejected cell runs nothing and binds nothing", async () => {
    const { cell } = session();
    expect(await cell('print("early")\nlet a = 1 m\na + 1 s')).toMatchObject({ status: "rejected", printed: [] });
    expect((await cell("a")).error).toContain("unknown name `a`");
  });

  test("after a failure the checker knows just the names that were bound", async () => {
    const { cell } = session();
    await cell("let b = 1 kg");
    const failed = await cell("let a = 1 m\n1; 2\nassert false\nlet b = 2 s");
    expect(failed.status).toBe("failed");
    expect(failed.shown.map((value) => formatValue(value))).toEqual(["1", "2"]);
    expect((await cell("a + 1 m; b + 1 kg")).status).toBe("done");
    expect((await cell("b + 1 s")).status).toBe("rejected");
  });

  test("one run reports every syntax error and every type error, in order", async () => {
    const error = await rejection("let a = 1 m + 1 s\nlet b = * 2\nb + a\nsin(45)");
    expect([...error.matchAll(/test\.pel:(\d)/g)].map((match) => match[1])).toEqual(["1", "2", "4"]);
  });

  test("what a file decides is checked on arrival, in the same words", async () => {
    put("speeds.csv", "v [m/s]\n1\n2\n");
    const early = await rejection("series([1, 2] m/s) + 1 m");
    const late = await failure('read("speeds.csv").v + 1 m', { folder });
    expect(late.split("\n")[0]).toBe(early.split("\n")[0]);
    const { cell } = session({ folder });
    await cell('let log = read("speeds.csv")');
    expect((await cell("log.v + 1 m")).status).toBe("rejected");
  });

  test("an interrupt ends a loop and keeps the names bound before it", async () => {
    let polls = 0;
    const { cell } = session({ host: { interrupted: () => ++polls === 1000 } });
    expect((await cell("let kept = 3\nfor i in range(1e6) { let n = i }")).status).toBe("interrupted");
    expect((await cell("assert kept == 3")).status).toBe("done");
  });

  test("a reduction says how many missing rows it left out, once", async () => {
    const { notices } = await run("for i in range(3) { mean([1, missing, 3]) }");
    expect(notices).toEqual(["`mean` left out 1 missing of 3 rows"]);
  });

  test("an index that reads like a component, but picks a row, draws a notice", async () => {
    const sine = "fn sine(r) = r[2] / norm(r)\nlet track = series([1, 2, 3]) * [1, 2, 3] m\n";
    expect((await run(`${sine}sine(track)`)).notices).toEqual([expect.stringContaining("`r[2]` is row 2")]);
    expect((await run(`${sine}sine(track[2])`)).notices).toEqual([]);
  });

  test("a mean of headings either side of north draws a notice", async () => {
    expect((await run("mean([359, 1] deg)")).notices[0]).toContain("either side of a wrap");
    expect((await run("mean([10, 100, 200, 300] deg)")).notices).toEqual([]);
  });

  test.each([["1 +", false], ["f(1,", false], ["fn f(x) {", false], ["1 + 2", true], ["1 )", true], ["", true]])(
    "%j is complete: %s",
    (text, complete) => expect(isComplete(text)).toBe(complete),
  );
});

describe("parameters", () => {
  test("text needs no quotes, and stays text", async () => {
    const { printed } = await run('param s = "x"\nprint(s)', { params: { s: "a=b {1 + 1} \\n" } });
    expect(printed).toEqual(["a=b {1 + 1} \\n"]);
  });

  test("any other value is an expression of the default's kind", async () => {
    await run("param mask = 10 deg\nassert mask == 0.5 rad", { params: { mask: "0.5 rad" } });
    expect(await rejection("param mask = 10 deg", { params: { mask: "15" } })).toContain("bare number");
    expect(await rejection("param on = true", { params: { on: "1" } })).toContain("takes a boolean");
  });
});

describe("imports", () => {
  test("a .pel file brings its names, and its paths start at its own folder", async () => {
    put("lib/helpers.pel", 'fn double(x) = 2 * x\nlet site = first(read("site.csv"))\n"not shown"');
    put("lib/site.csv", "h [m]\n12\n");
    const { shown } = await run('import "lib/helpers.pel"\nassert double(site.h) == 24 m', { folder });
    expect(shown).toEqual([]);
  });

  test("a mistake in an imported file is shown there, and a circle is refused", async () => {
    put("bad.pel", "\n1 m + 1 s");
    put("circle.pel", 'import "circle.pel"');
    expect(await rejection('import "bad.pel"', { folder })).toContain("bad.pel:2:1");
    expect(await rejection('import "circle.pel"', { folder })).toContain("imports itself");
  });

  test("a TypeScript function gets SI numbers row by row, and gives bare ones", async () => {
    put(
      "mine.ts",
      `export function twice(x: number): number { return 2 * x; }
       export const ends = (v: number[]) => ({ low: v[0], high: v.at(-1) });
       async function slow(name: string) { return name + "!"; }
       function fails() { throw new Error("no fix"); }
       export { slow as shout, fails };`,
    );
    await run(
      `import "./mine.ts"
assert (twice(series([1, 2] km)) as m) == [2, 4] km
assert ends([1, 2, 3]).high == 3 and shout("a") == "a!"`,
      { folder },
    );
    expect(await failure('import "./mine.ts"\nfails()', { folder })).toContain("`fails` failed: no fix");
    expect(await rejection('import "./mine.ts"\ntwise(1)', { folder })).toContain("did you mean `twice`?");
  });

  test("checking a TypeScript import runs none of it", async () => {
    put("effect.ts", `Deno.writeTextFileSync(${JSON.stringify(`${folder}/ran`)}, "");`);
    expect(await session({ folder }).interpreter.check({ name: "a", text: 'import "./effect.ts"' })).toEqual([]);
    expect(() => Deno.statSync(`${folder}/ran`)).toThrow();
  });
});

describe("limits", () => {
  test.each([
    ["brackets", "(".repeat(5000) + "1" + ")".repeat(5000), "nested more than 100 deep"],
    ["a sum", Array(5000).fill("1").join(" + "), "more than 500 operations deep"],
    ["signs", "-".repeat(50_000) + "x", "more than 500 operations deep"],
  ])("%s past the limit are refused", async (_, text, message) => {
    expect(await rejection(text)).toContain(message);
  });

  test("a string cannot double without end", async () => {
    expect(await failure('let s = "ab"\nfor i in range(40) { let s = "{s}{s}" }')).toContain("at most");
    expect(await failure('let s = "ab"\nfor i in range(40) { let s = s + s }')).toContain("at most");
  });

  test("functions that each call the last twice are checked in bounded time", async () => {
    const chain = Array.from({ length: 40 }, (_, i) => `fn f${i + 1}(x) = f${i}(x) + f${i}(x)`);
    expect(await session().interpreter.check({ name: "a", text: ["fn f0(x) = x", ...chain].join("\n") })).toEqual([]);
  });
});

describe("random programs", () => {
  test("no soup of tokens hangs or shows an internal error", async () => {
    const words =
      "let fn for in at as if then else and or not assert within frame decode mechanization big_endian u8 " +
      "x y m s deg m/s ecef ned geodetic table sin 0 1 2.5 0xF ( ) [ ] { } , : = == < ~ + - * / ^ % . .x -> |> .. " +
      '" \' "a" "{x}" \\ # ° ; \n \n';
    const soup = fc.array(fc.constantFrom(...words.split(" ")), { maxLength: 14 }).map((tokens) => tokens.join(" "));
    await fc.assert(
      fc.asyncProperty(fc.oneof({ arbitrary: soup, weight: 9 }, fc.string({ unit: "binary" })), async (text) => {
        expect((await session().cell(`let x = 1 m\n${text}`)).error).not.toContain("internal error");
      }),
      { seed: 1, numRuns: 3000 },
    );
  });

  test("every operator on every pair of values gives a value or a clear error, and the checker foresees it", async () => {
    const values = [
      ...[
        "0",
        "2",
        "3 m",
        "20 degC",
        "30 deg",
        "missing",
        "true",
        '"a"',
        "[]",
        "[1]",
        "[1, 2, 3] m",
        '["a", "b", "c"]',
      ],
      ...["identity(3)", "series([1, 2, 3] s)", "{ a: 1 }", "table(a: [1, 2, 3])", "euler(yaw: 1 deg)", "sin", "ecef"],
      ...["geodetic(1 deg, 2 deg, 3 m)", "([1, 2, 3] m/s in ned)", 'utc("2020-01-01T00:00:00")', 'hex("01")'],
    ];
    const shapes = ["+", "-", "*", "/", "%", "^", "==", "<", "and", "in", "at", "->"].map((sign) => `A ${sign} B`);
    shapes.push(
      "A ~ B within 1 m",
      "A[B]",
      "[A, B]",
      "if series([true, false, true]) then A else B",
      "table(a: A, b: B)",
    );
    const { cell } = session();
    for (const shape of shapes) {
      for (const a of values) {
        for (const b of values) {
          const text = shape.replace("A", a).replace("B", b), { status, error, shown } = await cell(text);
          expect(error, text).not.toContain("internal error");
          if (status === "failed") expect(error, text).not.toMatch(/^error: cannot/);
          shown.forEach((value) => formatValue(value));
        }
      }
    }
  });
});
