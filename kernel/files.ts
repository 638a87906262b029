// The files that the tools themselves read and write: scripts, notebooks, reports and lists.
import { InputError } from "../stdlib/errors.ts";
import { writeAtomically } from "../stdlib/formats/bytes/atomic.ts";
import { fileSource } from "../stdlib/formats/bytes/source.ts";
import { decodeText } from "../stdlib/formats/bytes/text.ts";

function reasonOf(error: unknown): string {
  if (error instanceof Deno.errors.NotFound) return "there is no such file";
  if (error instanceof Deno.errors.IsADirectory) return "it is a folder";
  return (error as Error).message.replace(/ \(os error.*/s, "").toLowerCase();
}

/** Text as any editor saves it: UTF-8, UTF-16 or Windows-1252, with any line ends. */
export function readText(path: string): string {
  try {
    return decodeText(Deno.readFileSync(path)).replace(/\r\n?/g, "\n");
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${reasonOf(error)}`);
  }
}

/** Makes the folder if need be, and replaces an older file only once the new one is whole. */
export async function writeText(path: string, text: string): Promise<void> {
  try {
    await writeAtomically(path, [new TextEncoder().encode(text)]);
  } catch (error) {
    throw new Error(`cannot write ${path}: ${reasonOf(error)}`);
  }
}

export function statOf(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.statSync(path);
  } catch {
    return undefined;
  }
}

export function isSameFile(a: string, b: string): boolean {
  return !!statOf(a) && !!statOf(b) && Deno.realPathSync(a) === Deno.realPathSync(b);
}

/** Node's hashes are loaded on first use, since most runs need none. */
function newHash() {
  return globalThis.process.getBuiltinModule("node:crypto").createHash("sha256");
}

export function hashText(text: string): string {
  return newHash().update(text).digest("hex");
}

/** The SHA-256 of a plain file. A pipe or a device has none, since reading it would use it up. */
export function hashFile(path: string): string | undefined {
  if (!statOf(path)?.isFile) return undefined;
  const hash = newHash();
  for (const chunk of fileSource(path).chunks() as Iterable<Uint8Array>) hash.update(chunk);
  return hash.digest("hex");
}
