// Text in whatever encoding it was saved.
import { InputError } from "../../errors.ts";
import { type Monitor, UNMONITORED } from "../../monitor.ts";
import type { ByteSource } from "./source.ts";

/** The encoding that the first bytes of a file show, if it is not one in which ASCII stands for itself. */
function wideEncoding(head: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return "utf-16le";
  if (head[0] === 0xfe && head[1] === 0xff) return "utf-16be";
  const sample = head.subarray(0, 200);
  const zeros = [0, 0];
  sample.forEach((byte, index) => zeros[index % 2] += Number(byte === 0));
  if (zeros[0] === 0 && zeros[1] > sample.length / 3) return "utf-16le";
  return zeros[1] === 0 && zeros[0] > sample.length / 3 ? "utf-16be" : undefined;
}

/** Gives a decoder of UTF-8 that falls back on Windows-1252, and says so once. */
export function decodeLenient(monitor: Monitor): (bytes: Uint8Array) => string {
  const utf8 = new TextDecoder("utf-8", { fatal: true });
  let legacy: TextDecoder | undefined;
  return (bytes) => {
    try {
      return (legacy ?? utf8).decode(bytes);
    } catch {
      const mended = new TextDecoder().decode(bytes);
      // Other encodings hardly ever make valid UTF-8 by chance, so this is UTF-8 with a stray byte.
      if (mended.replace(/[\p{ASCII}\ufffd]/gu, "").length > mended.split("\ufffd").length) return mended;
      monitor.notice(
        'it is not UTF-8, so it is read as Windows-1252; for another code page add encoding: "windows-1251" or the like',
      );
      legacy = new TextDecoder("windows-1252");
      return legacy.decode(bytes);
    }
  };
}

function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding);
  } catch {
    throw new InputError(`there is no encoding ${JSON.stringify(encoding)}`, {
      hint: 'try "utf-8", "utf-16", "windows-1252", "windows-1251", "shift_jis" or "gbk"',
    });
  }
}

/** A whole file as text, without its byte-order mark: UTF-8, UTF-16 or, failing those, Windows-1252. */
export function decodeText(bytes: Uint8Array, encoding?: string, monitor: Monitor = UNMONITORED): string {
  if (bytes.length > 500 * 2 ** 20) throw new InputError("it is over 500 MB, the limit for text that is read whole");
  const known = encoding ?? wideEncoding(bytes);
  return (known ? decoderFor(known).decode(bytes) : decodeLenient(monitor)(bytes)).replace(/^\ufeff+/, "");
}

/** Whether a file's first bytes are text of some encoding. */
export function looksLikeText(head: Uint8Array): boolean {
  const text = decodeText(head.subarray(0, 2000)).replace(/\0+$/, "");
  // deno-lint-ignore no-control-regex
  return (text.match(/[\0-\x08\x0e-\x19]/g)?.length ?? 0) <= text.length / 200;
}

/** A file's chunks without a byte-order mark, turned into UTF-8 if they are UTF-16 or an encoding is given. */
export async function* utf8Chunks(source: ByteSource, encoding?: string): AsyncGenerator<Uint8Array> {
  const known = encoding ?? wideEncoding(source.head);
  const decoder = known === undefined ? undefined : decoderFor(known);
  let mark = 0;
  while (!decoder && [0xef, 0xbb, 0xbf].every((byte, index) => source.head[mark + index] === byte)) mark += 3;
  for await (const chunk of source.chunks()) {
    yield decoder ? new TextEncoder().encode(decoder.decode(chunk, { stream: true })) : chunk.subarray(mark);
    mark = Math.max(0, mark - chunk.length);
  }
}
