import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/outside.ts";
import { runAsReader, withCopyOfProject } from "./support/reader.ts";

const markdownIn = (folder) =>
  readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(folder, String(name))).filter((name) =>
    name.endsWith(".md")
  );
const pages = ["README.md", ...markdownIn("docs"), ...markdownIn("notebooks")];
const read = (page) => readFileSync(join(ROOT, page), "utf8");

// The reference is made by running its examples, and has a test of its own.
test.each(pages.filter((page) => !page.startsWith("docs/library/") && read(page).includes("```pel")))(
  "the examples of %s do what it says",
  (page) =>
    withCopyOfProject(async (folder) => {
      const blocks = [...read(page).matchAll(/^ *```(pel|pel-error)\n(.*?)^ *```/gms)];
      const results = await runAsReader(folder, blocks.map((block) => block[2]));
      results.forEach(({ status, error }, i) => {
        expect(status === "done", `${blocks[i][2]}\n${error}`).toBe(blocks[i][1] === "pel");
        expect(error).not.toContain("internal error");
      });
    }),
);

function anchorsOf(page) {
  const headings = [...read(page).replace(/```.*?```/gs, "").matchAll(/^#+ (.*)/gm)];
  return headings.map(([, title]) => title.toLowerCase().replace(/[^\p{L}\d_ -]/gu, "").replaceAll(" ", "-"));
}

test("every link between pages leads somewhere", () => {
  const broken = pages.flatMap((page) =>
    [...read(page).replace(/```.*?```|`[^`\n]*`/gs, "").matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)]
      .filter(([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return !existsSync(join(ROOT, target)) || anchor && !anchorsOf(target).includes(anchor);
      })
      .map(([link]) => `${page}: ${link}`)
  );
  expect(broken).toEqual([]);
});

test.each(readdirSync(join(ROOT, "examples")).filter((name) => name.endsWith(".pel")))(
  "examples/%s runs",
  (name) =>
    withCopyOfProject(async (folder) => {
      const [{ status, error }] = await runAsReader(join(folder, "examples"), [read(`examples/${name}`)]);
      expect(status, error).toBe("done");
    }),
);
