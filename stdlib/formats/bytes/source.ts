// A file's bytes, a chunk at a time or whole, with gzip undone.
import { InputError } from "../../errors.ts";

export interface ByteSource {
  /** The first bytes, enough to tell the format by. */
  head: Uint8Array;
  /** In bytes. For a compressed file it is an estimate. */
  size: number;
  /** From the start. Each chunk is valid only until the next is asked for. */
  chunks(): Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
}

const HEAD_BYTES = 1 << 14;
const CHUNK_BYTES = 1 << 18;
const MEGABYTE = 2 ** 20;

/** Real logs shrink to a half or a twentieth; only a made-up file shrinks to a two-hundredth. */
export function expansionLimit(compressedSize: number): number {
  return Math.min(Math.max(200 * compressedSize, 256 * MEGABYTE), 16_384 * MEGABYTE);
}

export function expandsTooFar(compressedSize: number): InputError {
  const limit = Math.round(expansionLimit(compressedSize) / MEGABYTE);
  return new InputError(`it expands to more than ${limit} MB, the limit for a compressed file of its size`, {
    hint: "if it is sound, unpack it first",
  });
}

/** Bytes in memory, for a reader that takes a source. */
export function bytesSource(bytes: Uint8Array): ByteSource {
  return {
    head: bytes.subarray(0, HEAD_BYTES),
    size: bytes.length,
    *chunks() {
      for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
    },
  };
}

/** Throws Deno's own errors if the file cannot be opened. */
export function fileSource(path: string): ByteSource {
  const { isFile, size } = Deno.statSync(path);
  // A pipe can be read only once.
  if (!isFile || size <= CHUNK_BYTES) return bytesSource(Deno.readFileSync(path));
  function* chunks(length = CHUNK_BYTES): Generator<Uint8Array> {
    const file = Deno.openSync(path), buffer = new Uint8Array(length);
    try {
      for (let count = file.readSync(buffer); count !== null; count = file.readSync(buffer)) {
        yield buffer.subarray(0, count);
      }
    } finally {
      file.close();
    }
  }
  const [head] = chunks(HEAD_BYTES);
  return { head, size, chunks };
}

/** The whole of a source, in memory. */
export async function allBytes(source: ByteSource): Promise<Uint8Array> {
  let bytes = new Uint8Array(source.size);
  let length = 0;
  for await (const chunk of source.chunks()) {
    if (length + chunk.length > bytes.length) {
      const larger = new Uint8Array(2 * (length + chunk.length));
      larger.set(bytes.subarray(0, length));
      bytes = larger;
    }
    bytes.set(chunk, length);
    length += chunk.length;
  }
  return bytes.subarray(0, length);
}

export function startsWith(bytes: Uint8Array, signature: string): boolean {
  return [...signature].every((character, index) => bytes[index] === character.charCodeAt(0));
}
