import { expect, test } from "vitest";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "./support/outside.ts";

const LAYERS = ["stdlib", "dsl", "kernel"];
const files = LAYERS.flatMap((layer) =>
  readdirSync(join(ROOT, layer), { recursive: true }).map((name) => join(layer, String(name))).filter((name) =>
    name.endsWith(".ts")
  )
);

function importsOf(file, pattern) {
  return [...readFileSync(join(ROOT, file), "utf8").matchAll(pattern)].map((match) => join(dirname(file), match[1]));
}

test("imports run one way: kernel, dsl, stdlib", () => {
  const layerOf = (file) => LAYERS.indexOf(file.split("/")[0]);
  const upward = files.flatMap((file) =>
    importsOf(file, /(?:from |import\()"(\.[^"]+\.ts)"/g)
      .filter((target) => layerOf(target) > layerOf(file) || layerOf(target) < 0)
      .map((target) => `${file} imports ${target}`)
  );
  expect(upward).toEqual([]);
});

test("no module needs itself in order to load", () => {
  const needs = new Map(
    files.map((file) => [file, importsOf(file, /^(?:import|export) (?!type )[^;=]*?from "(\.[^"]+)"/gm)]),
  );
  const cycles = [], cleared = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(" → "));
    if (path.includes(file) || cleared.has(file)) return;
    needs.get(file)?.forEach((next) => visit(next, [...path, file]));
    cleared.add(file);
  };
  files.forEach((file) => visit(file, []));
  expect(cycles).toEqual([]);
});

test("each area of stdlib has a mod.ts", () => {
  const areas = readdirSync(join(ROOT, "stdlib"), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(areas.map(({ name }) => `stdlib/${name}/mod.ts`).filter((file) => !files.includes(file))).toEqual([]);
});

test("a mod.ts of stdlib names each export, and each function, class and constant among them is documented", () => {
  const undocumented = files.filter((file) => /^stdlib.*\/mod\.ts$/.test(file)).flatMap((mod) => {
    const text = readFileSync(join(ROOT, mod), "utf8");
    expect(text, mod).not.toContain("export *");
    return [...text.matchAll(/^export \{([^}]*)\} from "([^"]+)"/gm)].flatMap(([, names, file]) => {
      const source = readFileSync(join(ROOT, dirname(mod), file), "utf8");
      const bare = source.matchAll(/(?<!\*\/\n(?:\/\/.*\n)?)^export (?:async )?(?:function\*?|class|const) (\w+)/gm);
      return [...bare].map(([, name]) => name).filter((name) => names.split(/[\s,]+/).includes(name));
    });
  });
  expect(undocumented).toEqual([]);
});
