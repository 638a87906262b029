import { existsSync, readdirSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { studentCopy } from "../../../kernel/course/assign.ts";
import { readMaster, seedOf } from "../../../kernel/course/master.ts";
import { merge } from "../../../kernel/course/merge.ts";
import { parseRows } from "../../../kernel/csv.ts";
import { code, ENDLESS, Folder, folderWith, markdown, notebook } from "../../support/command.ts";

const MASTER = notebook(
  markdown("# Lab\nWhy?\n<!-- BEGIN SOLUTION -->\nSECRET words\n<!-- END SOLUTION -->"),
  'param seed = 1\nlet radius = (1 + seed) * first(read("../data/unit.csv")).size',
  "fn answer(r) = {\n  # BEGIN SOLUTION\n  # STARTER: 0 m\n  2 * pi * r # SECRET\n  # END SOLUTION\n}",
  "# CHECK small circle (1 point)\nassert answer(1 m) ~ 6.283 m within 1 mm",
  {
    ...code("# HIDDEN CHECK any circle (2.5 points)\nassert answer(radius) ~ 2 * pi * radius within 1 mm # SECRET"),
    outputs: [{ output_type: "stream", name: "stdout", text: "SECRET output" }],
  },
  markdown("Now the diameter, under the same name."),
  "### BEGIN SOLUTION\nlet answer = 2 * radius # SECRET\n### END SOLUTION",
  "# CHECK diameter (4 points)\nassert answer == 2 * radius",
);
const FILES = { "lab/master.ipynb": MASTER, "data/unit.csv": "size [m]\n1\n" };
const CIRCLE = "fn answer(r) = 2 * pi * r", DIAMETER = "let answer = radius + radius";

const master = (text = MASTER) => readMaster(folderWith({ "m.ipynb": text }).file("m.ipynb"));

/** A copy with its two exercises filled in. */
function solved(copy, circle = CIRCLE, diameter = DIAMETER) {
  const cells = copy.cells.map((cell, i: number) => ({
    ...cell,
    source: { 2: circle, 5: diameter }[i] ?? cell.source,
  }));
  return { ...copy, cells };
}

function marksOf(folder: Folder) {
  const [header, ...rows] = parseRows(folder.read("marks/marks.csv"), "marks.csv").map(({ cells }) => cells);
  return Object.fromEntries(rows.map((row) => [row[0], Object.fromEntries(row.map((cell, i) => [header[i], cell]))]));
}

describe("masters", () => {
  test.for(
    [
      [["# BEGIN SOLUTION\n1", "# CHECK"], "BEGIN SOLUTION has no partner"],
      [["1\n# END SOLUTION", "# CHECK"], "END SOLUTION has no partner"],
      [["# begin solution\n1\n# end solution", "# CHECK"], "misspelt or misplaced"],
      [["let a = 1 # BEGIN SOLUTION", "# CHECK"], "misspelt or misplaced"],
      [["# CHECK a\nassert true\n# HIDDEN CHECK b"], "misspelt or misplaced"],
      [["# Hidden check area (2 points)", "# CHECK"], "misspelt or misplaced"],
      [[markdown("# HIDDEN CHECK a")], "must be a code cell"],
      [["# CHECK a (2 pts)"], "points are not understood"],
      [["# CHECK a", "# HIDDEN CHECK a"], 'also titled "a"'],
      [["1 m"], "has no checks"],
    ] as const,
  )("%j is refused", ([cells, message]) => expect(() => master(notebook(...cells))).toThrow(message));

  test("one that fails its own checks is not handed out, and none is overwritten", () => {
    const folder = folderWith({ "m.ipynb": notebook("# CHECK\nassert 1 > 2") });
    expect(folder.pelorus("assign", "m.ipynb", "--out", "s.ipynb").status).toBe(1);
    expect(existsSync(folder.file("s.ipynb"))).toBe(false);
    expect(folder.pelorus("assign", "m.ipynb", "--out", "./m.ipynb").stderr).toContain("would replace the master");
  });
});

describe("merging a submission with its master", () => {
  const order = (change: (cells) => unknown) => {
    const lab = master(), { cells } = solved(studentCopy(lab));
    change(cells);
    const { steps, changes } = merge(lab.parts, cells);
    return { steps: steps.map(({ source, author }) => author === "teacher" ? source.name : source.text), changes };
  };
  const USUAL = ["given cell", CIRCLE, "small circle", "any circle", DIAMETER, "diameter"];

  test.for(
    [
      ["nothing", () => {}, undefined],
      ["deleted", (cells) => cells.splice(3, 1), 'the check "small circle" was deleted'],
      ["copied", (cells) => cells.unshift(cells[6]), 'the check "diameter" was copied'],
      ["Markdown", (cells) => cells[3].cell_type = "markdown", "was made into text"],
      ["edited", (cells) => cells[3].source = "assert true", "was edited"],
      ["given cell deleted", (cells) => cells.splice(0, 2), 'the given cell "param seed = 1" was deleted'],
      ["given cell edited", (cells) => cells[1].source = "let radius = 0 m", "was edited"],
      ["text moved", (cells) => cells.unshift(...cells.splice(4, 1)), undefined],
      [
        "metadata lost",
        (cells) => cells.forEach((cell) => Object.assign(cell, { id: undefined, metadata: {} })),
        undefined,
      ],
    ] as const,
  )("%s: the teacher's cells run at their places", ([_name, change, note]) => {
    expect(order(change)).toEqual({ steps: USUAL, changes: note ? [expect.stringContaining(note)] : [] });
  });

  test("a cell that the student added runs where it stands", () => {
    expect(order((cells) => cells.splice(3, 0, code("let extra = 1"))).steps).toEqual(
      USUAL.toSpliced(2, 0, "let extra = 1"),
    );
  });
});

describe("a class", () => {
  const folder = new Folder({ ...FILES, "class.txt": "s01\r\n\r\ns02\r\n" });
  const MARKUP = "<img src=x onerror=alert(1)>";
  let marks, assigned;

  beforeAll(() => {
    assigned = folder.pelorus("assign", "lab/master.ipynb", "--out", "lab/copy.ipynb");
    folder.pelorus("assign", "lab/master.ipynb", "--students", "class.txt", "--out", "handout");
    const copy = folder.json("lab/copy.ipynb"), own = folder.json("handout/s01.ipynb");
    const byHand = (student: string) => `let answer = ${2 * (1 + seedOf(student))} m`;
    const submissions = {
      "unsolved": copy,
      "itself": JSON.parse(MASTER),
      "lucky": solved(copy, "fn answer(r) = 6.283 m"),
      "sly": solved(copy, CIRCLE, "for i in [1] { let radius = 1 m }\nlet answer = 2 m"),
      "s01": solved(own, CIRCLE, byHand("s01")),
      "s02": solved(folder.json("handout/s02.ipynb"), CIRCLE, byHand("s01")),
      "s03": solved(own, CIRCLE, byHand("s01")),
      [`=1+1 ${MARKUP}`]: solved(copy, `assert false else '${MARKUP}'`),
    };
    for (const [name, content] of Object.entries(submissions)) {
      folder.write(`in/${name}.ipynb`, JSON.stringify(content));
    }
    folder.write("in/damaged.ipynb", "{");
    expect(folder.pelorus("grade", "lab/master.ipynb", "in", "--out", "marks")).toMatchObject({
      status: 0,
      stderr: "",
    });
    marks = marksOf(folder);
  });
  afterAll(() => folder.remove());

  test("the copy has no solutions, hidden checks or outputs", () => {
    expect(assigned.stdout).toMatch(/7.5 points in 3 checks, 1 hidden\nthe master reads \.\.\/data\/unit.csv/);
    expect(folder.read("lab/copy.ipynb")).not.toMatch(/SECRET|SOLUTION|any circle/);
    expect(folder.json("lab/copy.ipynb").cells[2].source.join("")).toBe("fn answer(r) = {\n  0 m\n}");
  });

  test("the master earns everything, and the untouched copy nothing", () => {
    expect(marks.itself).toMatchObject({ points: "7.5", possible: "7.5", "any circle": "2.5", notes: "" });
    expect(marks.unsolved).toMatchObject({ points: "0", notes: "" });
    expect(marks.damaged).toMatchObject({ points: "0", notes: expect.stringContaining("not a notebook") });
  });

  test("a student is told that only the visible checks passed, in the notebook and in the feedback", () => {
    folder.write("lab/lucky.ipynb", folder.read("in/lucky.ipynb"));
    expect(folder.pelorus("run", "lab/lucky.ipynb").stdout).toContain("Only the visible checks have passed");
    expect(marks.lucky).toMatchObject({ points: "5", notes: "only the visible checks passed" });
    expect(folder.read("marks/feedback/lucky.html")).toContain("Only the visible checks passed");
    expect(folder.read("marks/feedback/lucky.html")).not.toMatch(/SECRET|answer\(/);
  });

  test("each student has a seed, and a borrowed copy is noted", () => {
    expect(folder.read("handout/s02.ipynb")).toContain(`param seed = ${seedOf("s02")}`);
    expect([marks.s01.points, marks.s01.notes, marks.s02.points]).toEqual(["7.5", "", "3.5"]);
    expect(marks.s03.notes).toContain("issued to s01");
  });

  test("redefining what a check relies on is noted", () => expect(marks.sly.notes).toContain("redefines `radius`"));

  test("names and messages stay text", () => {
    expect(Object.keys(marks)).toContain(`'=1+1 ${MARKUP}`);
    const page = readdirSync(folder.file("marks/feedback")).find((name) => name.includes("onerror"))!;
    expect(folder.read(`marks/feedback/${page}`)).toContain("&lt;img");
    expect(folder.read(`marks/feedback/${page}`)).not.toContain("<img");
  });
});

test("a submission that never ends keeps its points, and the others are marked", () => {
  const folder = folderWith(FILES), copy = studentCopy(master());
  folder.write("in/a/lab.ipynb", JSON.stringify(solved(copy, CIRCLE, ENDLESS)));
  folder.write("in/b/lab.ipynb", JSON.stringify(solved(copy)));
  expect(folder.pelorus("grade", "lab/master.ipynb", "in", "--out", "marks", "--timeout", "5").status).toBe(0);
  expect(marksOf(folder)).toMatchObject({
    a: { points: "3.5", notes: expect.stringContaining("time limit of 5 s") },
    b: { points: "7.5" },
  });
});
