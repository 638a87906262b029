import { InputError } from "../../errors.ts";
import { allBytes, type ByteSource, expandsTooFar, expansionLimit, startsWith } from "./source.ts";

/** Gzip data that ends early, as after a broken download. `salvaged` gives what it holds. */
export class GzipCutShort extends InputError {}

function damaged(error: unknown): InputError {
  if (error instanceof InputError) return error;
  const Kind = (error as { code?: string }).code === "Z_BUF_ERROR" ? GzipCutShort : InputError;
  return new Kind(`its gzip data is damaged or cut short (${error instanceof Error ? error.message : error})`);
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

  async function* inflated(): AsyncGenerator<Uint8Array> {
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

  /** Goes through the whole file in no memory, so that a bomb is refused before anyone tries to hold it. */
  async function measure(): Promise<number> {
    let total = 0;
    for await (const chunk of inflated()) total += chunk.length;
    return total;
  }

  let size = stated > limit ? await measure() : stated;
  async function* chunks(): AsyncGenerator<Uint8Array> {
    let total = 0;
    for await (const chunk of inflated()) {
      if ((total += chunk.length) > size) size = await measure();
      yield chunk;
    }
  }

  let head = new Uint8Array();
  for await (const chunk of chunks()) {
    head = Uint8Array.from([...head, ...chunk.subarray(0, 1 << 14)]);
    if (head.length >= 1 << 14) break;
  }
  return { head, size, chunks };
}

/** The start of the content of a gzip file that is cut short. */
export async function salvaged(source: ByteSource): Promise<Uint8Array> {
  const { constants, gunzipSync } = await import("node:zlib");
  const compressed = await allBytes(source), maxOutputLength = expansionLimit(compressed.length);
  try {
    return gunzipSync(compressed, { finishFlush: constants.Z_SYNC_FLUSH, maxOutputLength });
  } catch (error) {
    throw damaged(error);
  }
}

/** The same bytes as one gzip stream. */
export async function* gzipChunks(
  chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  const { createGzip } = await import("node:zlib");
  const stream = createGzip({ chunkSize: 1 << 18, level: 4 });
  const ready: Uint8Array[] = [];
  stream.on("data", (chunk) => ready.push(chunk));
  for await (const chunk of chunks) {
    await new Promise((resolve) => stream.write(chunk, resolve));
    yield* ready.splice(0);
  }
  await new Promise((resolve) => stream.on("end", resolve).end());
  yield* ready;
}
