import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test, type TestContext } from "vitest";
import { Folder, folderWith } from "../support/command.ts";
import { needPython, ROOT, tool } from "../support/outside.ts";
import { JupyterClient } from "./jupyter/client.ts";

const FILES = {
  "mine.ts": `import { WGS84 } from "pelorus/stdlib/earth/mod.ts";
export function radius(): number { return WGS84.a; }`,
  "work.pel": `import "./mine.ts"
radius()
let figure = plot(table(t: [0, 1] s, h: [1, 3] m), x: .t, y: .h)
write(figure, "figure.png")
figure`,
  "formula.ipynb": JSON.stringify({ nbformat: 4, cells: [{ cell_type: "markdown", source: "$x^2$" }] }),
  "master.ipynb": JSON.stringify({
    nbformat: 4,
    cells: [{ cell_type: "code", source: "# CHECK\ngeodetic(50 deg, 7 deg, msl: 0 m) -> mgrs" }],
  }),
};

function npm(context: TestContext, folder: Folder, ...args: string[]): string {
  const { status, stdout, stderr } = folder.run([
    tool(context, "npm"),
    "--prefer-offline",
    "--no-audit",
    "--no-fund",
    ...args,
  ]);
  expect(status, stderr).toBe(0);
  return stdout.trim();
}

async function expectWorking(context: TestContext, folder: Folder, command: string) {
  const env = { XDG_CACHE_HOME: folder.file("cache"), JUPYTER_DATA_DIR: folder.file("data") };
  const pelorus = (...args: string[]) => folder.run([command, ...args], { env });
  expect(pelorus("run", "work.pel", "--out", "work.html")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("6378137"),
  });
  expect([folder.read("work.html").includes("<svg"), existsSync(folder.file("figure.png"))]).toEqual([true, true]);
  expect(pelorus("eval", "1 m + 1 s").status).toBe(2);
  expect(pelorus("run", "formula.ipynb", "--out", "formula.html")).toMatchObject({ status: 0 });
  expect(pelorus("grade", "master.ipynb", "master.ipynb", "--out", "marks").stdout).toContain("1 of 1");

  expect(pelorus("install").status).toBe(0);
  const jupyter = new JupyterClient(needPython(context, "jupyter_client"), folder.path, env);
  try {
    await jupyter.call("start", "tcp");
    expect((await jupyter.execute("1 km + 500 m")).texts).toEqual(["1.5 km"]);
  } finally {
    await jupyter.close();
  }
}

test("the tarball installs globally, and works outside the checkout", { timeout: 300_000 }, async (context) => {
  const folder = folderWith(FILES);
  const tarball = npm(context, folder, "pack", ROOT, "--silent");
  npm(context, folder, "install", "--global", "--prefix", "global", `./${tarball}`);
  await expectWorking(context, folder, folder.file("global/bin/pelorus"));
});

test("a git URL installs into a project, with scripts turned off", { timeout: 300_000 }, async (context) => {
  const folder = folderWith({ ...FILES, "package.json": "{}" });
  if (!existsSync(join(ROOT, ".git"))) context.skip("this copy is not a git checkout");
  const commit = folder.run([tool(context, "git"), "-C", ROOT, "rev-parse", "HEAD"]).stdout.trim();
  npm(context, folder, "install", "--ignore-scripts", `git+file://${ROOT}#${commit}`);
  await expectWorking(context, folder, folder.file("node_modules/.bin/pelorus"));
});

test("the TypeScript examples run", () => {
  for (const name of ["library.ts", "typescript.pel"]) {
    expect(folderWith().pelorus("run", join(ROOT, "examples", name))).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/\d/),
      stderr: "",
    });
  }
});
