// Runs the manual's examples as a reader would: in a checkout, and with everything displayed.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { display, plainText, render } from "../../kernel/display/mod.ts";
import { session } from "./language.ts";
import { ROOT } from "./outside.ts";

/** A scratch folder with the project's samples, so that an example may write files. */
export async function withCopyOfProject<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = Deno.makeTempDirSync();
  try {
    for (const part of ["notebooks/data", "examples"]) {
      cpSync(join(ROOT, part), join(folder, part), { recursive: true });
    }
    return await work(folder);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

/** Runs cells in one session. Each gives its status, its error, and its output as plain text. */
export async function runAsReader(folder: string, cells: string[]) {
  let output: string[] = [];
  const { interpreter, cell } = session({
    folder,
    host: {
      show: async (value) => void output.push((await display(value))["text/plain"]),
      print: (text) => void output.push(text),
      notice: (text) => void output.push(`notice: ${text}`),
      plainText,
      render,
    },
  });
  const results = [];
  for (const text of cells) {
    output = [];
    const { status, error } = await cell(text, "example.pel");
    results.push({ status, error, output: output.join("\n") });
  }
  await interpreter.close();
  return results;
}
