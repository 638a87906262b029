// What tests need from outside the repository: recordings, and peers' programs.
import { existsSync } from "node:fs";
import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import type { TestContext } from "vitest";

export const ROOT = resolve(import.meta.dirname!, "../..");
export const SHARED = resolve(ROOT, "../shared");
/** Debian's modules are seen only by Debian's interpreter, which need not be first on the path. */
export const PYTHON = existsSync("/usr/bin/python3") ? "/usr/bin/python3" : "python3";

function absent(context: TestContext, what: string): never {
  if (Deno.env.get("CI") === "true") throw new Error(`${what} is absent, and under CI=true a skip is a failure`);
  console.warn(`skipped "${context.task.name}": ${what} is absent`);
  return context.skip();
}

/** The path of a file under the shared folder, such as "data/golden/time.csv". Skips the test without it. */
export function shared(context: TestContext, path: string): string {
  const file = resolve(SHARED, path);
  return existsSync(file) ? file : absent(context, `../shared/${path}`);
}

/** The path of a program. Skips the test without it. */
export function tool(context: TestContext, name: string): string {
  const folders = [...(Deno.env.get("PATH") ?? "").split(":"), "/usr/sbin"];
  return folders.map((folder) => resolve(folder, name)).find(existsSync) ?? absent(context, `the program ${name}`);
}

const importable = new Map<string, boolean>();

/** Skips the test unless Python can import all of these. */
export function needPython(context: TestContext, ...modules: string[]): string {
  for (const name of modules) {
    if (!importable.has(name)) {
      const probe = "import importlib.util, sys; sys.exit(importlib.util.find_spec(sys.argv[1]) is None)";
      importable.set(name, spawnSync(PYTHON, ["-c", probe, name]).status === 0);
    }
    if (!importable.get(name)) absent(context, `the Python module ${name}`);
  }
  return PYTHON;
}

/** Asks a Python peer: `code` sees `data` and sets `result`, both as JSON. */
export function python(context: TestContext, modules: string[], code: string, data: unknown = null) {
  const program = `import json, sys\ndata = json.load(sys.stdin)\n${code}\n` +
    "json.dump(result, sys.stdout, default=lambda x: x.tolist())";
  const run = spawnSync(needPython(context, ...modules), ["-c", program], {
    input: JSON.stringify(data),
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  if (run.status !== 0) throw new Error(run.stderr);
  return JSON.parse(run.stdout);
}
