import { extname } from "node:path";
import { writeAtomically } from "../../../stdlib/formats/bytes/atomic.ts";
import { gzipChunks } from "../../../stdlib/formats/bytes/gzip.ts";
import type { Value } from "../../runtime/value.ts";
import { guessOrList } from "../../suggest.ts";
import { describe } from "../../types/describe.ts";
import { Problem } from "../../types/problem.ts";
import { isVague, NOTHING, type Type } from "../../types/type.ts";
import { type Call, define, type LibraryView } from "../define.ts";
import { type FileContent, type FileContext, type FileFormat, MESSAGE_FORMAT } from "../format.ts";
import { PLOT } from "../plots/plot-value.ts";
import * as want from "../wants.ts";
import { withFile } from "./failures.ts";
import { checkOptions, contextOf, refuseUnused } from "./options.ts";

const PICTURES = [".svg", ".png"];

export const write = define({
  name: "write",
  doc:
    "Saves a value in the format that the path's extension names: a table as .csv, .tsv, .parquet, .json or .jsonl, " +
    "a plot as .svg or .png, bytes as they are. A further .gz compresses it. With a message `format`, rows are encoded " +
    "by that. A file that was there is replaced only once the new one is whole.",
  example: 'write(table(t: [0, 1] s, h: [112, 113.5] m), "climb.csv")',
  params: { value: want.anything, path: want.text, format: MESSAGE_FORMAT.want.optional() },
  rest: "columns",
  type({ value, path, format }, { rest, library }) {
    if (format) return NOTHING;
    checkOptions(rest, {}, library.formats);
    if (typeof path.constant === "string" && value.kind !== "unknown") formatFor(value, path.constant, library);
    return NOTHING;
  },
  run({ value, path: name, format }, call) {
    const path = call.path(name), context = contextOf(call, name);
    if (format && !format.encode) throw new Problem(`${format.name} can be read, but not written`);
    return withFile("write", name, path, async () => {
      const chunks = chunksOf(format ? format.encode!(value, context) : await contentOf(value, context, call));
      await writeAtomically(path, /\.gz$/i.test(name) ? gzipChunks(chunks) : chunks);
      call.host.fileWritten?.(path);
    });
  },
});

function extensionOf(name: string): string {
  return extname(name.toLowerCase().replace(/\.gz$/, ""));
}

/** None for plots and bytes. */
function formatFor(type: Type, name: string, library: LibraryView): FileFormat | undefined {
  const extension = extensionOf(name), isPlot = type.kind === "object" && type.name === PLOT.type.name;
  if (isPlot !== PICTURES.includes(extension) && (isPlot || !isVague(type))) {
    throw isPlot
      ? new Problem("a plot is written as .svg or .png", { certain: true })
      : new Problem(`${extension} holds a plot, but this is ${describe(type)}`, { hint: "draw it: write(plot(…), …)" });
  }
  if (PICTURES.includes(extension) || type.kind === "bytes" && !type.series) return undefined;
  const writers = library.formats.filter((format) => format.write);
  const format = writers.find(({ extensions }) => extensions?.includes(extension));
  if (format) return format;
  throw new Problem(
    extension ? `${extension} files cannot be written` : "the path needs an extension, to say which format to write",
    {
      hint: guessOrList(extension, writers.flatMap(({ extensions }) => extensions ?? []), "formats"),
      labels: { path: "here" },
    },
  );
}

async function contentOf(value: Value, context: FileContext, { host }: Call): Promise<FileContent> {
  const format = formatFor(value.type, context.name, context.library);
  refuseUnused(context, format ?? { name: extensionOf(context.name) });
  if (format) return await format.write!(value, context);
  if (value.kind === "bytes") return value.data[0];
  if (!host.render) throw new Problem("plots cannot be drawn in this session");
  return await host.render(value, extensionOf(context.name) === ".svg" ? "svg" : "png");
}

async function* chunksOf(content: FileContent): AsyncGenerator<Uint8Array> {
  for await (const piece of typeof content === "string" || content instanceof Uint8Array ? [content] : content) {
    yield typeof piece === "string" ? new TextEncoder().encode(piece) : piece;
  }
}
