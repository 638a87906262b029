import { InputError } from "../../errors.ts";
import { allBytes, type ByteSource, expandsTooFar, expansionLimit, startsWith } from "./source.ts";

function damaged(error: unknown): InputError {
  if (error instanceof InputError) return error;
  return new InputError(`its gzip data is damaged or cut short (${error instanceof Error ? error.message : error})`);
}

/** What a gzip file holds. Any other source is returned as it is. */
export async function gunzipped(source: ByteSource): Promise<ByteSource> {
  if (!startsWith(source.head, "\x1f\x8b\x08") || source.size < 4) return source;
  const zlib = await import("node:zlib");
  const compressed = await allBytes(source);
  const limit = expansionLimit(compressed.length);
  // The last four bytes give the size, modulo 2^32, of the last member.
  const stated = new DataView(compressed.buffer, compressed.byteOffset).getUint32(
    Math.max(compressed.length - 4, 0),
    true,
  );

  async function* chunks(): AsyncGenerator<Uint8Array> {
    const stream = zlib.createGunzip({ chunkSize: 1 << 18 }).end(compressed);
    let total = 0;
    try {
      for await (const chunk of stream) {
        total += chunk.length;
        if (total > limit) throw expandsTooFar(compressed.length);
        yield new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.length);
      }
    } catch (error) {
      throw damaged(error);
    }
  }

  // A file that claims too much is a bomb or is cut short. Going through it first tells which, in no memory.
  if (stated > limit) { for await (const _ of chunks()); }
  let head = new Uint8Array();
  for await (const chunk of chunks()) {
    head = Uint8Array.from([...head, ...chunk.subarray(0, 1 << 14)]);
    if (head.length >= 1 << 14) break;
  }
  return { head, size: Math.min(Math.max(stated, compressed.length), limit), chunks };
}

/** The same bytes as one gzip stream. */
export async function* gzipChunks(chunks: Iterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const { createGzip } = await import("node:zlib");
  const stream = createGzip({ chunkSize: 1 << 18, level: 4 });
  const ready: Uint8Array[] = [];
  stream.on("data", (chunk) => ready.push(chunk));
  for (const chunk of chunks) {
    await new Promise((resolve) => stream.write(chunk, resolve));
    yield* ready.splice(0);
  }
  await new Promise((resolve) => stream.on("end", resolve).end());
  yield* ready;
}
