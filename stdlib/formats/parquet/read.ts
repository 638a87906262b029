import type { Compressors, FileMetaData, ParquetParsers, SchemaElement } from "hyparquet";
import { InputError } from "../../errors.ts";
import { type Monitor, UNMONITORED } from "../../monitor.ts";
import { isTimeScale } from "../../time/scales.ts";
import { expandsTooFar, expansionLimit } from "../bytes/source.ts";
import { type Column, type FileTable, MAX_CELLS, unlessDamaged } from "../table/columns.ts";
import { type Cells, tableOfCells } from "../table/from-cells.ts";
import type { TableOptions } from "../table/options.ts";
import { type Notes, NOTES_KEY } from "./notes.ts";

/** Reads Parquet from any writer, plain or compressed with Snappy, gzip, Brotli or Zstandard. */
export async function readParquet(
  bytes: Uint8Array,
  options: TableOptions = {},
  monitor: Monitor = UNMONITORED,
): Promise<{ table: FileTable; structure?: unknown }> {
  const { parquetMetadata, parquetRead, parquetSchema } = await import("hyparquet");
  const file = bytes.slice().buffer;
  const { metadata, fields, notes } = await unlessDamaged("Parquet", () => {
    const metadata = parquetMetadata(file);
    checkSize(metadata, bytes.length);
    return {
      metadata,
      fields: parquetSchema(metadata).children.map((child) => child.element),
      notes: notesOf(metadata),
    };
  });
  const rows = Number(metadata.num_rows);
  const compressors = await decompressors(expansionLimit(bytes.length));
  const named: [string, Cells][] = [];
  for (const field of fields) {
    monitor.progress(named.length, fields.length);
    const chunks: Cells[] = [];
    const onChunk = ({ columnData }: { columnData: Cells }) => chunks.push(columnData);
    const common = { file, columns: [field.name], compressors, parsers: timeParsers(suffixOf(field, notes)), onChunk };
    await unlessDamaged("Parquet", async () => {
      // One group at a time: when one is damaged, the library leaves the failures of the others unhandled.
      for (const group of metadata.row_groups) {
        await parquetRead({ ...common, metadata: { ...metadata, row_groups: [group], num_rows: group.num_rows } });
      }
      named.push([field.name, joined(chunks, rows)]);
    });
  }
  if (!notes || options.columns) return { table: tableOfCells(rows, named, options, monitor) };
  const text = notes.columns.filter((note) => note.text).map((note) => note.name);
  const { columns } = tableOfCells(rows, named, { ...options, text: [...text, ...options.text ?? []] }, monitor);
  return { table: { rows, columns: columns.map((column) => withUnit(column, notes)) }, structure: notes.structure };
}

function withUnit(column: Column, notes: Notes): Column {
  const unit = notes.columns.find((note) => note.name === column.name)?.unit;
  return column.kind === "number" && typeof unit === "string" ? { ...column, unit } : column;
}

function checkSize(metadata: FileMetaData, size: number): void {
  const chunks = metadata.row_groups.flatMap((group) => group.columns);
  const total = (part: "num_values" | "total_uncompressed_size") =>
    chunks.reduce((sum, chunk) => sum + Number(chunk.meta_data?.[part] ?? 0), 0);
  const cells = Math.max(total("num_values"), Number(metadata.num_rows));
  if (Math.max(8 * cells, total("total_uncompressed_size")) > expansionLimit(size)) throw expandsTooFar(size);
  if (cells > MAX_CELLS) throw new InputError(`it has more than ${MAX_CELLS} cells, which is the limit`);
}

function notesOf(metadata: FileMetaData): Notes | undefined {
  const json = metadata.key_value_metadata?.find(({ key }) => key === NOTES_KEY)?.value;
  const notes: Notes | undefined = json === undefined ? undefined : JSON.parse(json);
  return notes && { ...notes, columns: notes.columns.filter((note) => typeof note.name === "string") };
}

async function decompressors(maxOutputLength: number): Promise<Compressors> {
  const [zlib, zstd] = [await import("node:zlib"), await import("fzstd")];
  const own = (bytes: Uint8Array) => new Uint8Array(bytes);
  return {
    GZIP: (input) => own(zlib.gunzipSync(input, { maxOutputLength })),
    BROTLI: (input) => own(zlib.brotliDecompressSync(input, { maxOutputLength })),
    ZSTD: (input, length) => zstd.decompress(input, new Uint8Array(Math.min(length, maxOutputLength))),
  };
}

/** What follows a timestamp of this field to state its scale. A timestamp without a zone states none. */
function suffixOf({ name, logical_type, converted_type }: SchemaElement, notes?: Notes): string {
  const scale = notes?.columns.find((note) => note.name === name)?.scale;
  if (scale && isTimeScale(scale)) return ` ${scale.toUpperCase()}`;
  return (logical_type?.type === "TIMESTAMP" ? logical_type.isAdjustedToUTC : converted_type !== undefined) ? "Z" : "";
}

function timeParsers(suffix: string): Partial<ParquetParsers> {
  const iso = (nanoseconds: bigint) => {
    const fraction = (nanoseconds % 1_000_000_000n + 1_000_000_000n) % 1_000_000_000n;
    const whole = new Date(Number((nanoseconds - fraction) / 1_000_000n)).toISOString().slice(0, -5);
    return whole + `.${String(fraction).padStart(9, "0")}`.replace(/\.?0*$/, "") + suffix;
  };
  return {
    timestampFromMilliseconds: (count) => iso(count * 1_000_000n),
    timestampFromMicroseconds: (count) => iso(count * 1000n),
    timestampFromNanoseconds: iso,
    dateFromDays: (days) => new Date(days * 86_400_000).toISOString().slice(0, 10),
  };
}

function joined(chunks: Cells[], rows: number): Cells {
  if (chunks.reduce((sum, chunk) => sum + chunk.length, 0) !== rows) {
    throw new Error("a column has too few or too many rows");
  }
  if (!chunks.every((chunk) => chunk instanceof Float64Array)) return chunks.flatMap((chunk) => Array.from(chunk));
  const values = new Float64Array(rows);
  chunks.reduce((at, chunk) => (values.set(chunk, at), at + chunk.length), 0);
  return values;
}
