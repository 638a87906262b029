// Bytes in and out of messages.
import { InputError } from "../../../stdlib/errors.ts";
import { hexOf, packBits, parseHex } from "../../../stdlib/formats/hex.ts";
import type { Layout } from "../../compile/decode/layout.ts";
import { build } from "../../runtime/build.ts";
import type { Bytes, Numbers, Table, Value } from "../../runtime/value.ts";
import { describe } from "../../types/describe.ts";
import { Problem } from "../../types/problem.ts";
import { BYTES, isVague, mapFields, TEXT, type Type, UNKNOWN } from "../../types/type.ts";
import { type Call, define } from "../define.ts";
import { decodedType, type FileContext, MESSAGE_FORMAT } from "../format.ts";
import * as want from "../wants.ts";
import { blockDecoder } from "./block.ts";
import { checkPackable } from "./packing.ts";
import { withReport } from "./report.ts";
import { blockInfoOf } from "./surroundings.ts";
import { carriedColumn } from "./children.ts";
import { tableType } from "./tables.ts";

const PAIR = "decode pair big_endian { sync 0xAA, level: i16 * 0.1 as m, checksum xor8 }";

function contextOf({ monitor, library, rest }: Call, name: string): FileContext {
  return { name, monitor, library, options: new Map(rest.map((option) => [option.name!, option.value])) };
}

function onRow<T>(row: number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message, { hint: error.hint, row }) : error;
  }
}

export const hex = define({
  name: "hex",
  doc: "Bytes from hexadecimal text, or that text from bytes. `bits:` keeps only that many bits, for a message that " +
    "is not whole bytes.",
  example: 'hex("4D 41 43 32")\nhex(hex("8B7", bits: 12))',
  params: { value: want.either(want.texts, want.byteStrings), bits: want.integer(0).optional().named() },
  type({ value, bits }): Type {
    if (value.kind === "bytes" && bits) throw new Problem("`bits:` is for reading text");
    return value.kind === "bytes" ? TEXT : value.kind === "text" ? BYTES : UNKNOWN;
  },
  run({ value, bits }) {
    if (value.kind === "bytes") return value.data.map(hexOf);
    const parse = (text: string | null): Uint8Array => text === null ? new Uint8Array() : parseHex(text, bits);
    return value.data.map((text, row) => value.type.series ? onRow(row, () => parse(text)) : parse(text));
  },
});

export const bits = define({
  name: "bits",
  doc: "Bytes from a stream of bits: text of 0 and 1, or a series of them. The first bit becomes the most significant.",
  example: 'hex(bits("1000 1011"))',
  params: { digits: want.either(want.text, want.whole(want.scalars("")), want.whole(want.booleans)) },
  type: BYTES,
  run({ digits: given }) {
    const digits = typeof given === "string"
      ? Array.from(given.replace(/[\s_]/g, ""), Number)
      : (given as Numbers).data;
    return [packBits(digits)];
  },
});

/** Decodes each piece on its own. The messages found in a piece carry its row of `columns`. */
export function unpackEach(
  pieces: readonly Uint8Array[],
  columns: ReadonlyMap<string, Value>,
  layout: Layout,
  context: Pick<FileContext, "name" | "monitor">,
): { table: Table; sources: Int32Array } {
  const found: number[] = [];
  const decoder = blockDecoder(layout, context, () => mapFields(columns, (column) => carriedColumn(column, sources)));
  for (const [row, piece] of pieces.entries()) {
    if (row % 4096 === 4095) context.monitor.progress(row, pieces.length);
    decoder.push(piece);
    decoder.flush();
    while (found.length < decoder.messages) found.push(row);
  }
  const sources = Int32Array.from(found);
  return { table: decoder.finish(), sources };
}

/** The name of a table's one column of bytes. */
function bytesColumn(columns: ReadonlyMap<string, Type>): string {
  const names = [...columns].filter(([, column]) => column.kind === "bytes").map(([name]) => name);
  if (names.length === 1) return names[0];
  throw new Problem(`a table to unpack has one column of bytes, but this has ${names.join(" and ") || "none"}`, {
    hint: names.length > 0 ? "`select` the one that holds the messages" : "make it from text: derive(data: hex(.text))",
    deferred: columns.values().some((column) => column.kind === "unknown"),
  });
}

function without<T>(columns: ReadonlyMap<string, T>, name: string): Map<string, T> {
  return new Map([...columns].filter(([other]) => other !== name));
}

export const unpack = define({
  name: "unpack",
  doc:
    "Decodes bytes in a format, as `read` does a file. Of a series of bytes each row is decoded on its own; given a " +
    "table with one column of bytes, the messages also carry its other columns.",
  example: `${PAIR}\nunpack(hex("AA 00 7B D1"), pair)`,
  params: { bytes: want.either(want.whole(want.byteStrings), want.anyTable, want.text), format: MESSAGE_FORMAT.want },
  rest: "columns",
  type({ bytes, format }, { rest }): Type {
    const info = blockInfoOf(format);
    if (info && rest.length > 0) throw new Problem("a decode block takes no options");
    if (info && bytes.kind === "text") {
      throw new Problem("expected bytes, but this is text", {
        labels: { bytes: "" },
        hint: "hex(…) reads hexadecimal digits",
      });
    }
    if (bytes.kind !== "table") return isVague(bytes) ? UNKNOWN : decodedType(format) ?? UNKNOWN;
    if (!info) {
      throw new Problem(`only a decode block can unpack ${describe(bytes)}`, { hint: "give its column of bytes" });
    }
    const carried = without(bytes.fields, bytesColumn(bytes.fields));
    return withReport(tableType(info.layout.root, carried), info.layout.tallies.keys());
  },
  run({ bytes, format }, call) {
    const context = contextOf(call, "unpack"), layout = blockInfoOf(call.value("format")!.type)?.layout;
    if (typeof bytes !== "string" && bytes.kind === "fields") {
      const name = bytesColumn(bytes.type.fields), pieces = (bytes.fields.get(name) as Bytes).data;
      return unpackEach(pieces, without(bytes.fields, name), layout!, context).table;
    }
    const pieces = typeof bytes === "string" ? [new TextEncoder().encode(bytes)] : bytes.data;
    if (layout) return unpackEach(pieces, new Map(), layout, context).table;
    const decoder = format.decoder(context);
    for (const piece of pieces) decoder.push(piece);
    return decoder.finish();
  },
});

export const pack = define({
  name: "pack",
  doc: "Encodes messages: a record, a list of records, a decoded table, or rows of one of its child tables. Syncs, " +
    "counts, lengths and checksums are filled in. A value that does not fit its field is an error.",
  example: `${PAIR}\nhex(pack({ level: 12.3 m }, pair))`,
  params: { rows: want.anything.describedAs("a record, a list of records, or a table"), format: MESSAGE_FORMAT.want },
  type({ rows, format }): Type {
    const layout = blockInfoOf(format)?.layout;
    if (layout) checkPackable(rows, layout);
    return BYTES;
  },
  run({ rows, format }, call) {
    if (!format.encode) throw new InputError(`\`${format.name}\` can be read, but not written`);
    return build(BYTES, [format.encode(rows, contextOf(call, "pack"))]);
  },
});
