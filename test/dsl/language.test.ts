import { expect, test } from "vitest";
import { run, session } from "../support/language.ts";

const folder = import.meta.dirname!;
const filesIn = (name: string) =>
  [...Deno.readDirSync(`${folder}/${name}`)].map((entry) => entry.name).filter((file) => file.endsWith(".pel"));

test.each(filesIn("scripts"))("every assertion of scripts/%s holds", async (name) => {
  await run(Deno.readTextFileSync(`${folder}/scripts/${name}`));
});

// Each paragraph of such a file is a program of its own. Its message is stored beside it, to be reviewed like code.
test.each(filesIn("errors"))("every program of errors/%s is refused in the stored words", async (name) => {
  const messages = [];
  for (const program of Deno.readTextFileSync(`${folder}/errors/${name}`).trim().split("\n\n")) {
    const { status, error } = await session().cell(program, name);
    expect(status, program).toMatch(/rejected|failed/);
    expect(error).not.toContain("internal error");
    messages.push(`${status === "rejected" ? "[before running]" : "[while running]"}\n${error}\n`);
  }
  await expect(messages.join("\n")).toMatchFileSnapshot(`${folder}/errors/${name.replace(".pel", ".txt")}`);
});
