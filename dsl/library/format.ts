import type { Monitor } from "../../stdlib/monitor.ts";
import type { Opaque, Value } from "../runtime/value.ts";
import type { ObjectType, Type } from "../types/type.ts";
import type { LibraryView } from "./define.ts";
import { objectKind } from "./object-kind.ts";

/** What a reader or a writer is told besides the content. */
export interface FileContext {
  /** The file's name as the user wrote it, for messages. */
  readonly name: string;
  readonly monitor: Monitor;
  readonly library: LibraryView;
  /** The named arguments of the call, such as `near:` or `columns:`. */
  readonly options: ReadonlyMap<string, Value>;
  /** What the program has bound to a name, so that a file's frame can be the program's own. */
  lookUp?(name: string): Value | undefined;
}

/** A kind of file that `read` recognises by content, or `write` picks by extension. */
export interface FileFormat {
  /** "RINEX". */
  readonly name: string;
  /** The named arguments that its reader and writer take. */
  readonly options?: readonly string[];
  /** Whether the start of a file, already unzipped, is of this kind. Delimited text is tried last. */
  recognises?(head: Uint8Array): boolean;
  read?(bytes: Uint8Array, context: FileContext): Value | Promise<Value>;
  /** Set if `read` notices a cut-off end by itself. It is then also given what a cut-off gzip file holds. */
  readonly readsCutOff?: boolean;
  /** In lower case, with the dot. */
  readonly extensions?: readonly string[];
  /** The file's content, whole or in pieces. */
  write?(value: Value, context: FileContext): FileContent | Promise<FileContent>;
}

export type FileContent = string | Uint8Array | Iterable<string | Uint8Array> | AsyncIterable<Uint8Array>;

/** Turns chunks of bytes into messages, keeping no hold on a chunk. Any chunking gives the same rows. */
export interface Decoder {
  /** Decodes until the chunk is used up or `messages` reaches `limit`; gives back the bytes that it did not get to. */
  push(chunk: Uint8Array, limit?: number): Uint8Array;
  /** Told how many bytes will probably come, where that is known. */
  expect?(bytes: number): void;
  /** The good messages so far. */
  readonly messages: number;
  /** Takes back the bytes of a message that is not yet whole, so that the next decoder can have them. */
  release(): Uint8Array;
  /** Bytes are missing here: settles what is pending, and counts one of `report(log).gaps`. */
  gap(cause: string): void;
  /** The rows so far. Decoding can go on afterwards. */
  snapshot(): Value;
  /** Ends the input, accounts for what is left of it, and gives all rows. */
  finish(): Value;
}

/** A format of messages, which a file, `unpack` and a device all read through the same decoder. */
export interface MessageFormat {
  readonly name: string;
  decoder(context: FileContext): Decoder;
  /** The bytes of these messages. */
  encode?(rows: Value, context: FileContext): Uint8Array;
}

/** What rules know of a message format before running. */
export interface MessageFormatInfo {
  /** The type of what decoding gives. */
  readonly result: Type;
}

/** The values `macm`, `ubx`, `nmea` and those of users' decode blocks. */
export const MESSAGE_FORMAT = objectKind<MessageFormat, MessageFormatInfo>("a message format");

export function messageFormat(format: MessageFormat, result: Type): Opaque<MessageFormat> {
  return MESSAGE_FORMAT.value(format, { info: { result } });
}

export function decodedType(format: ObjectType): Type | undefined {
  return MESSAGE_FORMAT.infoOf(format)?.result;
}
