import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { execute } from "../../../kernel/notebook/execute.ts";
import { formatNotebook, parseNotebook } from "../../../kernel/notebook/format.ts";
import { reportHtml } from "../../../kernel/notebook/report.ts";
import { VERSION } from "../../../kernel/product.ts";
import { MAX_OUTPUTS, Session } from "../../../kernel/session.ts";
import { code, ENDLESS, folderWith, markdown, notebook } from "../../support/command.ts";
import { python } from "../../support/outside.ts";

const DATA = "t [s],h [m]\n0,1\n1,3\n";
const ANALYSIS = notebook(
  markdown("# Climb\nThe rate is $\\dot h$."),
  'param gain = 2\nlet log = read("log.csv")',
  'print("é")\ngain * last(log).h',
  "log\nplot(log, x: .t, y: .h)",
);

async function executed(text: string, path = "book.ipynb") {
  const document = { path, notebook: parseNotebook(text, path), isScript: false };
  const result = await execute(document, new Session({ folder: ".", render: "rich" }));
  return { ...result, document: { ...document, notebook: result.notebook } };
}

async function report(...cells: (string | object)[]) {
  return reportHtml((await executed(notebook(...cells))).document).split("<main>")[1];
}

describe("executed notebooks", () => {
  test("they are the same bytes each time, record their origin, and are as nbformat would save them", (context) => {
    const folder = folderWith({ "a.ipynb": ANALYSIS, "log.csv": DATA });
    for (const name of ["one", "two"]) {
      const result = folder.pelorus(
        "run",
        "a.ipynb",
        "--param",
        "gain=5",
        "--out",
        `${name}.ipynb`,
        "--out",
        `new/${name}.html`,
      );
      expect(result).toMatchObject({ status: 0, stdout: expect.stringContaining("15 m") });
    }
    const text = folder.read("one.ipynb");
    expect([folder.read("two.ipynb"), folder.read("new/two.html")]).toEqual([text, folder.read("new/one.html")]);
    expect(folder.json("one.ipynb").metadata.pelorus).toEqual({
      version: VERSION,
      parameters: { gain: "5" },
      inputs: { "log.csv": createHash("sha256").update(DATA).digest("hex") },
    });
    const resave =
      "import nbformat\nbook = nbformat.reads(data, 4)\nnbformat.validate(book)\nresult = nbformat.writes(book)";
    expect(python(context, ["nbformat"], resave, text) + "\n").toBe(text);
  });

  test("when the third cell fails, the notebook is written with the error and all its cells", () => {
    const later = {
      ...code("4 m"),
      execution_count: 9,
      outputs: [{ output_type: "stream", name: "stdout", text: "old" }],
    };
    const folder = folderWith({ "a.ipynb": notebook("1 m", "2 m", '3 m\nassert false else "no"', later) });
    expect(folder.pelorus("run", "a.ipynb", "--out", "a.ipynb").status).toBe(1);
    const { cells } = folder.json("a.ipynb");
    expect(cells.map(({ outputs }) => outputs.map(({ output_type }) => output_type)))
      .toEqual([["execute_result"], ["execute_result"], ["execute_result", "error"], []]);
    expect(cells[3]).toMatchObject({ source: ["4 m"], execution_count: null });
  });

  test("a file that the notebook wrote itself is not among its inputs", async () => {
    const session = new Session({ folder: folderWith({ "log.csv": DATA }).path, hashInputs: true });
    await session.run({ name: "", text: 'write(read("log.csv"), "copy.csv")\nread("copy.csv")' }, () => {});
    expect(Object.keys(await session.inputs())).toEqual(["log.csv"]);
  });

  test("--out cannot replace a script", () => {
    const folder = folderWith({ "a.pel": "1 m" });
    expect([folder.pelorus("run", "a.pel", "--out", "a.pel").status, folder.read("a.pel")]).toEqual([2, "1 m"]);
  });

  test("--check passes on fresh outputs, and shows what differs once an input has changed", () => {
    const folder = folderWith({
      "a.ipynb": notebook('param gain = 1\ngain * last(read("log.csv")).h'),
      "log.csv": DATA,
    });
    folder.pelorus("run", "a.ipynb", "--param", "gain=2", "--out", "a.ipynb");
    expect(folder.pelorus("run", "--check", "a.ipynb").status).toBe(0);
    folder.write("log.csv", DATA + "2,4\n");
    const { status, stderr } = folder.pelorus("run", "--check", "a.ipynb");
    expect([status, stderr]).toEqual([1, expect.stringMatching(/stored: 6 m\n +fresh: +8 m\n.*log.csv has changed/)]);
  });

  test("a run is rejected only if nothing has run, and tags let it pass a cell", async () => {
    expect((await executed(notebook("1 m + 1 s"))).status).toBe("rejected");
    expect((await executed(notebook("1 m", "1 m + 1 s"))).status).toBe("failed");
    const tagged = await executed(
      notebook(code("1 m + 1 s", { tags: ["raises-exception"] }), code("?", { tags: ["skip-execution"] }), "2"),
    );
    expect([tagged.status, ...tagged.notebook.cells.map((cell) => cell.execution_count)]).toEqual(["done", 1, null, 2]);
  });

  test("a flood of output is cut off with a notice, and the cell goes on", async () => {
    const flood = `${ENDLESS.split("\n")[0]}\nfor k in [${
      "0, ".repeat(11)
    }] { for i in many { for j in many { print("x") } } }`;
    const { status, notebook: { cells } } = await executed(notebook(flood));
    const [lines, notice] = cells[0].outputs as { text: string }[];
    expect([status, lines.text.length, notice.text]).toEqual([
      "done",
      2 * MAX_OUTPUTS,
      expect.stringContaining("limit on output"),
    ]);
  });
});

describe("the file format", () => {
  test("fields of other tools are kept, and ids are made valid and unique", () => {
    const cells = [{ ...markdown("a", { attachments: { "a.png": { "image/png": "AA==" } } }), id: "x" }, {
      ...code("b", { slide: 1 }),
      id: "x",
    }];
    const saved = JSON.parse(formatNotebook(parseNotebook(notebook(...cells), "a.ipynb")));
    expect(saved.cells).toMatchObject([{ id: "x", attachments: cells[0].attachments }, {
      id: "cell-2",
      metadata: { slide: 1 },
    }]);
  });

  test("the cells and fields of a later minor version survive a run", async () => {
    const chart = { cell_type: "chart", id: "a", metadata: {}, outputs: [{ text: ["x\n", "y"] }] };
    const later = { cells: [chart, code("1 m")], metadata: {}, nbformat: 4, nbformat_minor: 99, layout: "wide" };
    const saved = JSON.parse(formatNotebook((await executed(JSON.stringify(later))).notebook));
    expect([saved.cells[0], saved.cells[1].execution_count, saved.layout]).toEqual([chart, 1, "wide"]);
  });

  test("lists of lines, JSON, unknown outputs and transient fields are saved as nbformat saves them", (context) => {
    const data = { "image/png": ["AA\n", "AA"], "application/javascript": "a\nb", "application/x+json": ["a", "b"] };
    const outputs = [{ output_type: "display_data", data, metadata: {} }, { output_type: "sound", text: { a: 1 } }];
    const cells = [{ ...code("1", { trusted: true }), id: "a", outputs }];
    const text = JSON.stringify({
      cells,
      metadata: { orig_nbformat: 3, signature: "a" },
      nbformat: 4,
      nbformat_minor: 99,
    });
    const resave = "import nbformat\nresult = nbformat.v4.writes(nbformat.v4.reads(data))";
    const expected = JSON.parse(python(context, ["nbformat"], resave, text));
    const saved = JSON.parse(formatNotebook(parseNotebook(text, "a.ipynb")));
    expect([saved.cells, Object.keys(saved.metadata)]).toEqual([expected.cells, ["kernelspec", "language_info"]]);
  });

  test("an older notebook gets no ids, which its version forbids", () => {
    const old = JSON.stringify({ cells: [code("1")], metadata: {}, nbformat: 4, nbformat_minor: 2 });
    const saved = JSON.parse(formatNotebook(parseNotebook(old, "a.ipynb")));
    expect([saved.nbformat_minor, "id" in saved.cells[0]]).toEqual([2, false]);
  });

  test.for([
    ["", "JSON is damaged"],
    ["[]", "no `nbformat`"],
    ['{"nbformat": 3, "worksheets": []}', "version 3"],
    ['{"nbformat": 4}', "no list of cells"],
    ['{"nbformat": 4, "cells": [null]}', "cell 1 has no type"],
    ['{"nbformat": 4, "cells": [{"cell_type": "code"}]}', "cell 1 has no source"],
  ])("%j is refused", ([text, message]) => expect(() => parseNotebook(text, "a.ipynb")).toThrow(message));
});

describe("reports", () => {
  test("formulas are typeset inline and on lines of their own, and prices are not", async () => {
    const html = await report(
      markdown("From $5 to $10, $a_1 * b_2 * c$ and `$x$`.\n$$\na\n+ b\n$$\n\n\\begin{align}a &= b\\end{align}"),
    );
    expect([html.match(/class="katex"/g)!.length, html.match(/class="katex-display"/g)!.length]).toEqual([3, 2]);
    expect(html).toContain("From $5 to $10");
    expect(html).toContain("<code>$x$</code>");
    expect(html).not.toMatch(/<li>|<em>|katex-error/);
  });

  test("a formula's bars do not split a table's cell", async () => {
    expect(await report(markdown("| a | b |\n|---|---|\n| $|x|$ | 2 |"))).toMatch(
      /<td><span class="katex">.*\n<td>2<\/td>/,
    );
  });

  test("a page refers to no other file", async () => {
    const folder = folderWith({ "my map.png": new Uint8Array([1, 2, 3]) });
    const cell = markdown("$x$ ![a](my%20map.png) ![b](attachment:b.png) ![far](https://example.org/c.png)", {
      attachments: { "b.png": { "application/pdf": "AA==", "image/png": "BAUG" } },
    });
    const html = reportHtml((await executed(notebook(cell), folder.file("book.ipynb"))).document);
    expect(html.match(/src="[^"]*"/g)).toEqual([
      'src="data:image/png;base64,AQID"',
      'src="data:image/png;base64,BAUG"',
    ]);
    expect(html).toContain('<a href="https://example.org/c.png">far</a>');
    expect(html).toContain("url(data:font/woff2");
    expect(html).not.toMatch(/url\((?!data:)|<link|<script/);
  });

  test("users' text stays text", async () => {
    const markup = "<script>alert(1)</script>";
    const html = await report(
      markdown(`# ${markup}\n[a](javascript:alert(1)) $\\text{${markup}}$ a<br>b`),
      `print('${markup}')\n'${markup}'`,
      markup,
    );
    expect(html).not.toMatch(/<script|href="javascript/);
    expect(html).toContain("a<br>b");
  });

  test("code is coloured, and can be hidden", async () => {
    const { document } = await executed(
      notebook("let secret = 2 m\n3 * secret", code("7 km", { tags: ["remove-cell"] })),
    );
    expect(reportHtml(document)).toContain('<span class="code-keyword">let</span> secret');
    expect(reportHtml(document, { hideCode: true })).toContain("6 m");
    expect(reportHtml(document, { hideCode: true })).not.toMatch(/secret|7 km/);
  });
});
