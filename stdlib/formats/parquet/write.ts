import type { ColumnSource, SchemaElement } from "hyparquet-writer";
import { type Monitor, UNMONITORED } from "../../monitor.ts";
import { formatInstant } from "../../time/format.ts";
import { instantAt } from "../../time/instant.ts";
import { toReading } from "../../time/scales.ts";
import type { Column, FileTable, InstantColumn } from "../table/columns.ts";
import { billionthsAt } from "../table/wide.ts";
import { type Notes, NOTES_KEY } from "./notes.ts";

interface Encoded {
  element: Omit<SchemaElement, "name">;
  data: ColumnSource["data"];
}

const BILLION = 1_000_000_000n;

/** Columns keep their plain names. Units and time scales go in the file's metadata, with the caller's `structure`. */
export async function writeParquet(
  table: FileTable,
  structure?: unknown,
  monitor: Monitor = UNMONITORED,
): Promise<Uint8Array> {
  const { parquetWriteBuffer } = await import("hyparquet-writer");
  const encoded = table.columns.map((column, index) => {
    monitor.progress(index, table.columns.length);
    return { name: column.name, ...encode(column, table.rows) };
  });
  const notes: Notes = {
    columns: table.columns.map((column) => ({
      name: column.name,
      unit: column.kind === "number" ? column.unit : undefined,
      scale: column.kind === "instant" ? column.scale : undefined,
      text: column.kind === "text" || undefined,
    })),
    structure,
  };
  const elements = encoded.map(({ name, element }): SchemaElement => ({
    name,
    repetition_type: "OPTIONAL",
    ...element,
  }));
  const buffer = parquetWriteBuffer({
    // Measured numbers neither repeat nor compress, and trying takes most of the time.
    columnData: encoded.map(({ name, data, element }) =>
      element.type === "DOUBLE" ? { name, data, encoding: "PLAIN", codec: "UNCOMPRESSED" } : { name, data }
    ),
    schema: [{ name: "root", num_children: elements.length }, ...elements],
    kvMetadata: [{ key: NOTES_KEY, value: JSON.stringify(notes) }],
  });
  return new Uint8Array(buffer);
}

function encodeText(texts: readonly string[]): Encoded {
  return { element: { type: "BYTE_ARRAY", converted_type: "UTF8" }, data: texts.map((text) => text || null) };
}

function encode(column: Column, rows: number): Encoded {
  if (column.kind === "text") return encodeText(column.values);
  if (column.kind === "instant") return encodeInstants(column, rows);
  const { values } = column;
  const nullable = (convert: (value: number, row: number) => unknown) =>
    Array.from(values, (value, row) => Number.isNaN(value) ? null : convert(value, row));
  if (column.kind === "boolean") return { element: { type: "BOOLEAN" }, data: nullable((value) => value !== 0) };
  if (
    column.remainders &&
    values.every((value) => Number.isNaN(value) || Number.isInteger(value) && Math.abs(value) < 2 ** 63)
  ) {
    return { element: { type: "INT64" }, data: nullable((_, row) => billionthsAt(column, row) / BILLION) };
  }
  if (values.includes(NaN)) return { element: { type: "DOUBLE" }, data: nullable((value) => value) };
  return { element: { type: "DOUBLE", repetition_type: "REQUIRED" }, data: values };
}

/** As Parquet's timestamps, of the scale's own reading; as text where those cannot hold it, as in a leap second. */
function encodeInstants({ values, scale }: InstantColumn, rows: number): Encoded {
  const data: (bigint | null)[] = [];
  for (let row = 0; row < rows; row++) {
    const [seconds, nanoseconds] = toReading(instantAt(values, row), scale);
    if (nanoseconds >= 1e9 || Math.abs(seconds) > 9e9) {
      const text = (_: unknown, each: number) => formatInstant(instantAt(values, each), scale, { suffix: "iso" });
      return encodeText(Array.from({ length: rows }, text));
    }
    data.push(Number.isNaN(seconds + nanoseconds) ? null : BigInt(seconds) * BILLION + BigInt(nanoseconds));
  }
  return {
    element: { type: "INT64", logical_type: { type: "TIMESTAMP", isAdjustedToUTC: scale === "utc", unit: "NANOS" } },
    data,
  };
}
