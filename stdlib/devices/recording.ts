// The file of a device session. docs/devices.md describes the format.
import fs from "node:fs";
import { crc32 } from "node:zlib";
import { InputError } from "../errors.ts";

/** In the order of their numbers in a file. Readers pass over kinds that they do not know. */
const KINDS = ["opened", "received", "sent", "gap", "listening", "closed"] as const;
export type ChunkKind = typeof KINDS[number];

export interface Chunk {
  readonly kind: ChunkKind;
  /** Seconds since the device was opened. */
  readonly time: number;
  readonly bytes: Uint8Array;
}

export interface Recording {
  readonly chunks: Chunk[];
  /** What is wrong with the end of the file, if anything. */
  readonly damage?: string;
}

const MAGIC = "PELORUS-REC";
const VERSION = 1;
const HEADER_BYTES = 12;
const CHUNK_HEAD_BYTES = 13;
const CRC_BYTES = 4;

/** Whether these first bytes are those of a recorded session. */
export function isRecording(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, MAGIC.length)) === MAGIC;
}

function encodeChunk({ kind, time, bytes }: Chunk): Uint8Array {
  const encoded = new Uint8Array(CHUNK_HEAD_BYTES + bytes.length + CRC_BYTES);
  const view = new DataView(encoded.buffer);
  view.setUint8(0, KINDS.indexOf(kind));
  view.setUint32(1, bytes.length, true);
  view.setFloat64(5, time, true);
  encoded.set(bytes, CHUNK_HEAD_BYTES);
  view.setUint32(encoded.length - CRC_BYTES, crc32(encoded.subarray(0, -CRC_BYTES)), true);
  return encoded;
}

/** The chunks of a file, up to the last whole one. Their bytes are views of `file`. */
export function parseRecording(file: Uint8Array): Recording {
  if (!isRecording(file) || file.length < HEADER_BYTES) {
    throw new InputError("this is not a recording of a device session", { hint: "read opens a plain log" });
  }
  if (file[MAGIC.length] !== VERSION) {
    throw new InputError(`this recording has version ${file[MAGIC.length]}, and only version ${VERSION} can be read`);
  }
  const view = new DataView(file.buffer, file.byteOffset, file.byteLength);
  const chunks: Chunk[] = [];
  for (let at = HEADER_BYTES; at < file.length;) {
    const end = at + CHUNK_HEAD_BYTES + (at + CHUNK_HEAD_BYTES <= file.length ? view.getUint32(at + 1, true) : 0);
    const isCut = end + CRC_BYTES > file.length;
    if (isCut || crc32(file.subarray(at, end)) !== view.getUint32(end, true)) {
      const damage = `the recording is ${isCut ? "cut short" : "damaged"} at byte ${at}; ` +
        `its last ${file.length - at} bytes are left out`;
      return { chunks, damage };
    }
    const kind: ChunkKind | undefined = KINDS[file[at]];
    if (kind) {
      chunks.push({ kind, time: view.getFloat64(at + 5, true), bytes: file.subarray(at + CHUNK_HEAD_BYTES, end) });
    }
    at = end + CRC_BYTES;
  }
  return { chunks };
}

/** Hands each chunk to the system as it comes, so that a process that is killed loses none but the last. */
export class Recorder {
  readonly #descriptor: number;

  constructor(readonly path: string) {
    if (fs.statSync(path, { throwIfNoEntry: false })?.isFile()) {
      // A session in the field cannot be repeated, so running a cell again must not wipe it. No notice says so,
      // or a notebook would give other outputs on its second run.
      const numbered = (n: number): string => path.replace(/(\.[^./\\]*)?$/, (extension) => `.${n}${extension}`);
      let n = 1;
      while (fs.existsSync(numbered(n))) n++;
      fs.renameSync(path, numbered(n));
    }
    this.#descriptor = fs.openSync(path, "w");
    this.#write(Uint8Array.from([...new TextEncoder().encode(MAGIC), VERSION]));
  }

  add(chunk: Chunk): void {
    this.#write(encodeChunk(chunk));
  }

  #write(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length;) at += fs.writeSync(this.#descriptor, bytes, at);
  }

  close(): void {
    fs.closeSync(this.#descriptor);
  }
}
