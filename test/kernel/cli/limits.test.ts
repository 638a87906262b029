// The real command, under the system's caps on memory and on processor time.
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { type Folder, folderWith, PELORUS } from "../../support/command.ts";

/** The cap counts reserved memory too, and V8 reserves half a gigabyte for each thread. */
const MEGABYTES = 2048, SECONDS = 10;

function capped(folder: Folder, ...args: string[]) {
  const shell = `ulimit -d ${MEGABYTES * 1024} && ulimit -t ${SECONDS} && exec "$@"`;
  return folder.run(["sh", "-c", shell, "sh", ...PELORUS, ...args]);
}

function expectRefusal({ status, stderr }, expectedStatus: number, message: string) {
  expect(stderr.split("\n")[0]).toContain(message);
  expect(stderr.length).toBeLessThan(2000);
  expect(stderr).not.toMatch(/\.ts:\d|internal error/);
  expect(status).toBe(expectedStatus);
}

const MANY = 100_000;

test.each([
  ["brackets", "(".repeat(MANY) + "1" + ")".repeat(MANY), 2, "brackets are nested more than 100 deep"],
  ["operators", "1" + " + 1".repeat(MANY), 2, "more than 500 operations deep"],
  ["signs", "-".repeat(MANY) + "1", 2, "more than 500 operations deep"],
  ["recursion", "fn f(x) = f(x + 1) + f(x + 2)\nf(1)", 1, "calls are nested more than 200 deep"],
  ["rows", "range(1e12)", 1, "1000000000000 rows, and 200000000 is the most"],
  ["rows that are allowed but do not fit", "range(1.9e8) * 2", 1, "needs more memory than there is"],
  ["text", 'fn twice(s, n) = if n == 0 then s else twice("{s}{s}", n - 1)\ntwice("x", 40)', 1, "at most 100000000"],
])("a program with too much of %s is refused", (_what, source, status, message) => {
  expectRefusal(capped(folderWith({ "big.pel": source }), "run", "big.pel"), status, message);
});

test("a small file that unpacks to more than the memory is refused", () => {
  const member = gzipSync("1\n".repeat(2 ** 23), { level: 9 });
  const folder = folderWith({ "log.csv.gz": Buffer.concat([gzipSync("a\n"), ...Array(80).fill(member)]) });
  expectRefusal(capped(folder, "eval", 'read("log.csv.gz")'), 1, "log.csv.gz: it expands to more than 256 MB");
});

test("deeply nested JSON is refused, as data and as a notebook", () => {
  const nested = "[".repeat(MANY) + "]".repeat(MANY);
  const folder = folderWith({ "a.json": nested, "a.ipynb": `{"nbformat":4,"cells":[],"metadata":{"a":${nested}}}` });
  expectRefusal(capped(folder, "eval", 'read("a.json")'), 1, "a.json: it nests more than 32 levels deep");
  expectRefusal(capped(folder, "run", "a.ipynb", "--out", "b.ipynb"), 2, "it nests more than 200 levels deep");
});

test("a notebook keeps a cell's output up to the limit, and says that the rest is left out", () => {
  const folder = folderWith();
  const { status } = capped(folder, "eval", "for i in range(150_000) { print(1) }", "--out", "a.ipynb");
  const [kept, notice] = folder.json("a.ipynb").cells[0].outputs;
  expect([status, kept.text.length]).toEqual([0, 100_000]);
  expect(notice.text[0]).toContain("this cell has reached the limit on output");
});
