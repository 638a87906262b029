import defer * as paths from "node:path";

type Chunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/**
 * Writes beside `path`, then renames, so that a failure or an interrupt leaves what was there before.
 * Missing folders are made. A file that is replaced keeps its permissions, and a link to it stays a link.
 */
export async function writeAtomically(path: string, chunks: Chunks): Promise<void> {
  const existing = await Deno.stat(path).catch(() => undefined);
  if (existing?.isDirectory) throw new Deno.errors.IsADirectory(path);
  // A terminal or a pipe cannot be replaced.
  if (existing && !existing.isFile) return await writeChunks(Deno.openSync(path, { write: true }), chunks);
  // Renaming would replace even a file that is marked read-only.
  if (existing) Deno.openSync(path, { write: true }).close();
  const target = existing ? Deno.realPathSync(path) : path;
  Deno.mkdirSync(paths.dirname(target), { recursive: true });
  const partial = paths.join(
    paths.dirname(target),
    `.${paths.basename(target).slice(0, 40)}.${crypto.randomUUID().slice(0, 8)}.partial`,
  );
  const file = Deno.openSync(partial, { write: true, createNew: true, mode: existing?.mode ?? undefined });
  try {
    await writeChunks(file, chunks);
    Deno.renameSync(partial, target);
  } catch (error) {
    Deno.removeSync(partial);
    throw error;
  }
}

async function writeChunks(file: Deno.FsFile, chunks: Chunks): Promise<void> {
  try {
    for await (const chunk of chunks) {
      for (let written = 0; written < chunk.length;) written += file.writeSync(chunk.subarray(written));
    }
  } finally {
    file.close();
  }
}
