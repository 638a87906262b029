import { statSync } from "node:fs";
import { expect, test } from "vitest";
import { readRuns, recordOf } from "../../../kernel/sweep/plan.ts";
import { ENDLESS, folderWith, notebook, PELORUS } from "../../support/command.ts";

const FLEET = {
  "work/fall.ipynb": notebook('param log = "a.csv"\nparam gain = 1 s', "let top = max(read(log).h) / gain"),
  "work/a.csv": "h [m]\n1\n8\n",
  "work/b.csv": "h [m]\n6\n",
  "runs.csv": "log,gain [s]\na.csv,2\nb.csv,\nlate.csv,4\n",
};
const SWEEP = ["sweep", "work/fall.ipynb", "--params", "runs.csv", "--out", "out"];

test("a sweep gathers values with their units, survives a failed run, and resumes", () => {
  const folder = folderWith(FLEET), args = [...SWEEP, "--collect", "top, pair: { down: -top, name: log }"];
  const first = folder.pelorus(...args);
  expect(first).toMatchObject({ status: 1, stdout: expect.stringContaining("2 of 3 runs done") });
  expect(first.stderr).toMatch(/run 3 failed: .*late.csv/);
  expect(folder.read("out/results.csv").split("\n")).toEqual([
    "run,log,gain [s],top [m/s],pair_down [m/s],pair_name,ok,error",
    "1,a.csv,2,4,-4,a.csv,true,",
    "2,b.csv,,6,-6,b.csv,true,",
    expect.stringMatching(/^3,late.csv,4,,,,false,.*late.csv/),
    "",
  ]);
  expect(folder.json("out/runs/0003.ipynb").cells[1].outputs[0].output_type).toBe("error");

  const untouched = statSync(folder.file("out/runs/0001.ipynb")).mtimeMs;
  folder.write("work/late.csv", "h [m]\n20\n");
  folder.write("work/b.csv", "h [m]\n7\n");
  expect(folder.pelorus(...args)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("1 run done already, 2 to go"),
  });
  expect(statSync(folder.file("out/runs/0001.ipynb")).mtimeMs).toBe(untouched);
  expect(folder.pelorus("eval", 'let all = read("out/results.csv")\nassert all.ok\nsum(all.top)').stdout).toBe(
    "16 m/s\n",
  );
});

test("a run that never ends, or ends its process, does not stop the next", () => {
  const folder = folderWith({
    "quit.ts": "export function quit(): number { return Deno.exit(1); }",
    "s.pel":
      `param n = 0\nimport "./quit.ts"\nfn forever() = { ${ENDLESS}\n0 }\nlet x = if n == 1 then forever() else if n == 2 then quit() else n`,
    "runs.csv": "n\n1\n2\n3\n",
  });
  folder.pelorus(
    "sweep",
    "s.pel",
    "--params",
    "runs.csv",
    "--out",
    "out",
    "--collect",
    "x",
    "--jobs",
    "1",
    "--timeout",
    "4",
  );
  expect(folder.read("out/results.csv")).toMatch(
    /\n1,1,,false,.*time limit of 4 s\n2,2,,false,.*ended its process\n3,3,3,true,\n/,
  );
});

test("a misspelt column or value is refused before any run", () => {
  const folder = folderWith({ ...FLEET, "odd.csv": "lgo\na.csv\n" });
  expect(folder.pelorus(...SWEEP.with(3, "odd.csv"))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("log, gain"),
  });
  expect(folder.pelorus(...SWEEP, "--collect", "tpo")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("`top`"),
  });
  const noSlurm = folder.run([...PELORUS, ...SWEEP, "--slurm"], { env: { PATH: folder.path } });
  expect(noSlurm).toMatchObject({ status: 2, stderr: expect.stringContaining("needs `sbatch`") });
});

test("a table of runs is read as a spreadsheet saves it", () => {
  const folder = folderWith({ "a.csv": '\ufeffname;tilt (°)\r\n"a;b";1,5\r\n;\r\n007;\r\n', "ragged.csv": "a,b\n1\n" });
  expect(readRuns(folder.file("a.csv")).runs.map((run) => run.parameters)).toEqual([{ name: "a;b", tilt: "1.5 deg" }, {
    name: "007",
  }]);
  expect(() => readRuns(folder.file("ragged.csv"))).toThrow("line 2: 1 values, but the header has 2");
});

test("each value to gather needs a name", () => {
  expect(recordOf(["a, b.c", "d: f(1, 2)"])).toContain("{ a: a, c: b.c, d: f(1, 2) }");
  expect(() => recordOf(["a + 1"])).toThrow("needs a name for `a + 1`");
  expect(() => recordOf(["a,, b"])).toThrow("cannot read");
});
