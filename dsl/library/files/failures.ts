import { basename, dirname } from "node:path";
import { InputError } from "../../../stdlib/errors.ts";
import { didYouMean } from "../../suggest.ts";

const CAUSES: Readonly<Record<string, string>> = {
  NotFound: "there is no such file",
  IsADirectory: "it is a folder",
  NotADirectory: "a part of its path is not a folder",
  AlreadyExists: "a part of its path is not a folder",
  PermissionDenied: "permission is denied",
  NotCapable: "this session is not allowed to",
  FilesystemLoop: "its links go round in a circle",
  Busy: "another program is using it",
};

function siblings(path: string): string[] {
  try {
    return Array.from(Deno.readDirSync(dirname(path)), (entry) => entry.name);
  } catch {
    return [];
  }
}

/** Runs `work`, and words what goes wrong with the file's name as the user wrote it. */
export async function withFile<T>(
  verb: "read" | "write",
  name: string,
  path: string,
  work: () => Promise<T>,
): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof InputError && !error.message.includes(name)) {
      error.message = `${name}${/^(row|line) \d/.test(error.message) ? "," : ":"} ${error.message}`;
    }
    if (error instanceof InputError || !(error instanceof Error)) throw error;
    const isTooLarge = error instanceof RangeError && /alloc|length/i.test(error.message);
    const system = /^(.*?) \(os error \d+\)|NUL byte/.exec(error.message);
    const cause = CAUSES[error.name] ??
      (isTooLarge ? "it does not fit in memory" : system && (system[1]?.toLowerCase() ?? "that is no file name"));
    if (!cause) throw error;
    const hint = error.name === "NotFound"
      ? didYouMean(basename(path), siblings(path)) ?? `looked for ${path}`
      : undefined;
    throw new InputError(`cannot ${verb} ${name}: ${cause}`, { hint });
  }
}
