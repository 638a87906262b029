// Makes docs/library/ and the list of public names from the definitions, and fails where the stored ones differ.
import { expect, test } from "vitest";
import { LIBRARY } from "../dsl/interpreter.ts";
import { formatValue } from "../dsl/runtime/format.ts";
import { formatSignature, signatureOf } from "../dsl/types/arguments.ts";
import { PLAIN_UNITS, PREFIXED_UNITS } from "../dsl/types/unit-table.ts";
import { COMMANDS } from "../kernel/cli/commands.ts";
import { ROOT } from "./support/outside.ts";
import { runAsReader, withCopyOfProject } from "./support/reader.ts";

await LIBRARY.loadAll();

const MOST_OUTPUT_LINES = 12;
const MADE = "<!-- Made from the definitions by `deno task vitest test/reference -u`. Edit those, not this. -->";
const fileOf = (title) => `${title.toLowerCase().replace(/[^a-z\d]+/g, "-")}.md`;
const summaryOf = (doc) => doc.replace(/\s+/g, " ").replace(/(?<=\.) .*/, "").replaceAll("|", "\\|");

/** A target is written after its subject, which is its first parameter. */
function usageOf(definition, isTarget) {
  const signature = signatureOf(definition);
  if (!isTarget) return formatSignature(signature);
  const [subject, ...params] = signature.params;
  return `${subject.name} -> ${params.length > 0 ? formatSignature({ ...signature, params }) : definition.name}`;
}

async function entryOf(folder, definition, isTarget) {
  const [{ status, error, output }] = await runAsReader(folder, [definition.example]);
  expect(status, `the example of ${definition.name}:\n${error}`).toBe("done");
  const lines = output.replace(/127\.0\.0\.1:\d+/g, "127.0.0.1:PORT").split("\n").map((line) => line.trimEnd());
  const shown = lines.length > MOST_OUTPUT_LINES ? [...lines.slice(0, MOST_OUTPUT_LINES), "…"] : lines;
  const params = Object.entries(definition.params).map(([name, { spec }]) => `- \`${name}\`: ${spec.description}`);
  return [
    `## ${isTarget ? "`->` " : ""}${definition.name}`,
    `\`${usageOf(definition, isTarget)}\``,
    definition.doc,
    params.join("\n"),
    "```pel\n" + definition.example.trim() + "\n```",
    output && !VARIES.includes(definition.name) && "```text\n" + shown.join("\n") + "\n```",
  ].filter(Boolean).join("\n\n");
}

/** What these give depends on the machine. */
const VARIES = ["serial_ports"];

test.each(LIBRARY.areas.map((area) => [area.title, area]))(
  "the reference for %s is current, and its examples run",
  (title, area) =>
    withCopyOfProject(async (folder) => {
      const parts = [`# ${title}`, MADE];
      for (const definition of area.functions ?? []) parts.push(await entryOf(folder, definition, false));
      for (const definition of area.targets ?? []) parts.push(await entryOf(folder, definition, true));
      if (area.constants?.length) {
        const rows = area.constants.map(({ name, doc, value }) => {
          const shown = value.kind === "numbers" && value.type.unit ? ` It is ${formatValue(value)}.` : "";
          return `- \`${name}\`: ${doc.replace(/\n+/g, " ")}${shown}`;
        });
        parts.push("## Constants", rows.join("\n"));
      }
      await expect(`${parts.join("\n\n")}\n`).toMatchFileSnapshot(`${ROOT}/docs/library/${fileOf(title)}`);
    }),
);

test("the reference's index is current", async () => {
  const rows = LIBRARY.areas.map(({ title, functions = [], targets = [], constants = [] }) => {
    const names = new Set([...functions, ...targets, ...constants].map(({ name }) => name));
    return `| [${title}](${fileOf(title)}) | ${[...names].map((name) => `\`${name}\``).join(" ")} |`;
  });
  const prelude = LIBRARY.prelude.publicNames().map((name) => {
    const { keyword, doc = "", source } = LIBRARY.prelude.entries.get(name);
    return `| [\`${keyword} ${name}\`](../../dsl/${source.name}) | ${summaryOf(doc)} |`;
  });
  const page = [
    "# Library reference",
    MADE,
    "In a signature, `x?` may be left out, `x = 1` has a default, `x:` is given by name only, and `…` takes more.",
    ["| area | names |", "|---|---|", ...rows].join("\n"),
    "## The prelude",
    "These are written in Pelorus, to be read and copied.",
    ["| declaration | what it is |", "|---|---|", ...prelude].join("\n"),
  ];
  await expect(`${page.join("\n\n")}\n`).toMatchFileSnapshot(`${ROOT}/docs/library/README.md`);
});

// Programs written against a release must keep working. Lines may be added to this list, and a function may gain
// optional parameters at its end; nothing in it may go or change.
test("the public names and parameters are the pinned ones", async () => {
  const lines = [
    ...[...LIBRARY.functions.values()].map((definition) => usageOf(definition, false)),
    ...[...LIBRARY.targets.values()].map((definition) => usageOf(definition, true)),
    ...[...LIBRARY.constants.keys(), ...LIBRARY.prelude.publicNames()],
    ...[...PREFIXED_UNITS, ...PLAIN_UNITS].map(([names]) => `unit ${names}`),
    ...LIBRARY.formats.map(({ name, extensions = [], options = [] }) =>
      `format ${[name, ...extensions, ...options].join(" ")}`
    ),
  ];
  await expect(`${lines.sort().join("\n")}\n`).toMatchFileSnapshot("samples/public-names.txt");
});

test("the commands and their flags are the pinned ones", async () => {
  const lines = [...COMMANDS].flatMap(([name, { operands, options = {} }]) => [
    [name, ...operands].join(" "),
    ...Object.entries(options).map(([flag, { value, repeats, required }]) =>
      [name, `--${flag}`, value, repeats && "(repeats)", required && "(required)"].filter(Boolean).join(" ")
    ),
  ]);
  await expect(`${lines.sort().join("\n")}\n`).toMatchFileSnapshot("samples/command-line.txt");
});

test("the exports of stdlib are the pinned ones", async () => {
  const lines = [];
  for (const { name, isDirectory } of Deno.readDirSync(`${ROOT}/stdlib`)) {
    if (isDirectory) {
      lines.push(...Object.keys(await import(`../stdlib/${name}/mod.ts`)).map((key) => `${name} ${key}`));
    }
  }
  await expect(`${lines.sort().join("\n")}\n`).toMatchFileSnapshot("samples/stdlib-exports.txt");
});
