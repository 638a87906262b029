// The command line as users meet it: a process, in a folder of its own.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { denoArguments } from "../../kernel/product.ts";

export const PELORUS = [Deno.execPath(), ...denoArguments("kernel/cli/main.ts")];

export class Folder {
  readonly path = mkdtempSync(join(tmpdir(), "pelorus-test-"));

  constructor(files: Record<string, string | Uint8Array> = {}) {
    for (const [name, content] of Object.entries(files)) this.write(name, content);
  }

  file(name: string): string {
    return join(this.path, name);
  }

  write(name: string, content: string | Uint8Array): void {
    mkdirSync(dirname(this.file(name)), { recursive: true });
    writeFileSync(this.file(name), content);
  }

  read(name: string): string {
    return readFileSync(this.file(name), "utf8");
  }

  json(name: string) {
    return JSON.parse(this.read(name));
  }

  run([program, ...args]: string[], { input = "", env = {} } = {}) {
    const options = { cwd: this.path, input, env: { ...Deno.env.toObject(), NO_COLOR: "1", ...env } };
    const { status, stdout, stderr } = spawnSync(program, args, { ...options, encoding: "utf8", timeout: 100_000 });
    return { status, stdout, stderr };
  }

  pelorus(...args: string[]) {
    return this.run([...PELORUS, ...args]);
  }

  remove(): void {
    rmSync(this.path, { recursive: true, force: true });
  }
}

/** A folder that is removed when the current test ends. */
export function folderWith(files: Record<string, string | Uint8Array> = {}): Folder {
  const folder = new Folder(files);
  onTestFinished(() => folder.remove());
  return folder;
}

export function markdown(source: string, more = {}) {
  return { cell_type: "markdown", source, metadata: {}, ...more };
}

export function code(source: string, metadata = {}) {
  return { cell_type: "code", source, metadata, execution_count: null, outputs: [] };
}

/** The text of a notebook. A string stands for a code cell. */
export function notebook(...cells: (string | object)[]): string {
  const made = cells.map((cell, i) => ({ id: `c${i}`, ...typeof cell === "string" ? code(cell) : cell }));
  const kernelspec = { name: "pelorus", display_name: "Pelorus", language: "pelorus" };
  return JSON.stringify({ cells: made, metadata: { kernelspec }, nbformat: 4, nbformat_minor: 5 });
}

/** Statements that take hours unless they are interrupted. */
export const ENDLESS = `let many = [${Array.from({ length: 100 }, (_, i) => i)}]
for i in many { for j in many { for k in many { for l in many { for n in many { let sum_ = i + j } } } } }`;
