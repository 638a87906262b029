import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { rejection, run } from "./support/language.ts";
import { SHARED, shared } from "./support/outside.ts";

function programsIn(folder) {
  const path = `${SHARED}/${folder}`;
  return existsSync(path) ? readdirSync(path).filter((name) => name.endsWith(".pel")) : ["*.pel"];
}

test.for(programsIn("acceptance"))("%s passes", async (name, context) => {
  const text = readFileSync(shared(context, `acceptance/${name}`), "utf8");
  await run(text, { folder: `${SHARED}/acceptance` });
});

test.for(programsIn("acceptance/rejected"))(
  "%s is refused before it runs, and not for its syntax",
  async (name, context) => {
    const error = await rejection(readFileSync(shared(context, `acceptance/rejected/${name}`), "utf8"));
    expect(error).not.toMatch(/error: (expected|unknown name)/);
  },
);
