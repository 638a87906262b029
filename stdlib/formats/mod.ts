/**
 * Tables in files: CSV as people save it, JSON, Parquet, Excel and MATLAB.
 *
 * ```ts
 * const table = await readCsv(await gunzipped(fileSource("imu.csv.gz")));
 * await writeAtomically("imu.parquet", [await writeParquet(table)]);
 * ```
 *
 * Numbers stay in the unit that their column names. A bad file throws `InputError`, which names the row and the cause.
 * @module
 */
export { writeAtomically } from "./bytes/atomic.ts";
export { gunzipped, gzipChunks } from "./bytes/gzip.ts";
export { allBytes, type ByteSource, bytesSource, fileSource } from "./bytes/source.ts";
export { decodeText } from "./bytes/text.ts";
export { readCsv } from "./csv/read.ts";
export { csvCell } from "./csv/print-rows.ts";
export { writeCsv } from "./csv/write.ts";
export { readJson } from "./json/read.ts";
export { writeJson } from "./json/write.ts";
export { readMat } from "./mat/read.ts";
export { readParquet } from "./parquet/read.ts";
export { writeParquet } from "./parquet/write.ts";
export type { Column, FileTable, FileValue } from "./table/columns.ts";
export type { TableOptions } from "./table/options.ts";
export { readXlsx } from "./xlsx/read.ts";
export { type NmeaLog, readNmea } from "./nmea/mod.ts";
export { type Track, writeGeoJson, writeGpx, writeKml } from "./tracks.ts";
export { type Audio, readWav, type WavEncoding, writeWav } from "./wav.ts";
