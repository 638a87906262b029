import { isRecording } from "../../../stdlib/devices/recording.ts";
import { InputError } from "../../../stdlib/errors.ts";
import { gunzipped, GzipCutShort, salvaged } from "../../../stdlib/formats/bytes/gzip.ts";
import {
  allBytes,
  type ByteSource,
  bytesSource,
  fileSource,
  startsWith,
} from "../../../stdlib/formats/bytes/source.ts";
import { looksLikeText } from "../../../stdlib/formats/bytes/text.ts";
import type { Value } from "../../runtime/value.ts";
import { UNKNOWN } from "../../types/type.ts";
import { define } from "../define.ts";
import { readRecording } from "../devices/recording.ts";
import { decodedType, type FileContext, MESSAGE_FORMAT, type MessageFormat } from "../format.ts";
import * as want from "../wants.ts";
import { tableOfFile } from "./columns.ts";
import { withFile } from "./failures.ts";
import { DELIMITED, JSON_FORMAT } from "./formats.ts";
import { checkOptions, contextOf, refuseUnused, TABLE_OPTIONS, TABLE_PARAMS, tableOptions } from "./options.ts";

/** Files that people try, by their first bytes, and what to do instead. */
const UNREADABLE: readonly (readonly [signature: string, what: string, hint: string])[] = [
  ["\xd0\xcf\x11\xe0", "an old or password-protected Office file", "save it as .xlsx or .csv"],
  ["\x89HDF", "an HDF5 file", "export it as CSV or Parquet"],
  ["\x1f\x9d", "packed with Unix compress", "unpack it first, with gzip -d"],
  ["BZh", "packed with bzip2", "unpack it first"],
  ["\xfd7zXZ", "packed with xz", "unpack it first"],
  ["\x28\xb5\x2f\xfd", "packed with Zstandard", "unpack it first"],
  ["%PDF", "a PDF file", "export its table as CSV"],
  ["version https://git-lfs", "a Git LFS pointer, not the data", "fetch the file with git lfs pull"],
];

export const read = define({
  name: "read",
  doc: "Reads a file, recognising its format by its content, gzipped or not: CSV and other delimited text, Parquet, " +
    "JSON, Excel, MATLAB, and the formats of receivers and recordings. A header such as `lat [deg]` gives its column " +
    "a unit. With a message `format`, it decodes the file by that. The named arguments settle what a table leaves open.",
  example: 'write(table(t: [0, 1] s, h: [112, 113.5] m), "climb.csv")\nread("climb.csv")',
  params: { path: want.text, format: MESSAGE_FORMAT.want.optional(), ...TABLE_PARAMS },
  rest: "columns",
  type({ format }, { rest, library }) {
    if (!format) checkOptions(rest, TABLE_PARAMS, library.formats);
    return format && decodedType(format) || UNKNOWN;
  },
  run({ path: name, format }, call) {
    const path = call.path(name), context = contextOf(call, name, TABLE_OPTIONS);
    return withFile("read", name, path, async () => {
      const readFrom = async (source: ByteSource): Promise<Value> => {
        call.host.fileRead?.(path);
        if (isRecording(source.head)) return readRecording(await allBytes(source), context, format);
        return format ? await decode(source, format, context) : await recognise(source, context);
      };
      try {
        return await readFrom(await gunzipped(fileSource(path)));
      } catch (error) {
        if (!(error instanceof GzipCutShort)) throw error;
        const start = bytesSource(await salvaged(fileSource(path)));
        if (!format && !call.library.formats.some((each) => each.readsCutOff && each.recognises?.(start.head))) {
          throw error;
        }
        context.monitor.notice(`its gzip data is cut short, after ${start.size} bytes of content`);
        return await readFrom(start);
      }
    });
  },
});

async function decode(source: ByteSource, format: MessageFormat, context: FileContext): Promise<Value> {
  const decoder = format.decoder(context);
  let done = 0;
  decoder.expect?.(source.size);
  for await (const chunk of source.chunks()) {
    decoder.push(chunk);
    context.monitor.progress(Math.min(done += chunk.length, source.size), source.size);
  }
  return decoder.finish();
}

async function recognise(source: ByteSource, context: FileContext): Promise<Value> {
  const { head } = source;
  if (head.length === 0) throw new InputError("the file is empty");
  const formats = [...context.library.formats.filter((format) => format !== JSON_FORMAT), JSON_FORMAT];
  const format = context.options.has("separator")
    ? undefined
    : formats.find((each) => each.read && each.recognises?.(head));
  if (format) {
    refuseUnused(context, format);
    return await format.read!(await allBytes(source), context);
  }
  const [, what, hint] = UNREADABLE.find(([signature]) => startsWith(head, signature)) ?? [];
  if (what) throw new InputError(`it is ${what}`, { hint });
  if (!context.options.has("encoding") && !looksLikeText(head)) {
    throw new InputError("it is neither text nor a known format", {
      hint: "for binary messages, name their format: read(path, ubx), or one of your own decode blocks",
    });
  }
  refuseUnused(context, DELIMITED);
  const { readCsv } = await import("../../../stdlib/formats/csv/read.ts");
  return tableOfFile(await readCsv(source, tableOptions(context), context.monitor), context.name);
}
