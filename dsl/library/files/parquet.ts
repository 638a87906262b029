import { readParquet } from "../../../stdlib/formats/parquet/read.ts";
import { writeParquet } from "../../../stdlib/formats/parquet/write.ts";
import type { Value } from "../../runtime/value.ts";
import type { FileContext } from "../format.ts";
import { fileTableOf, tableOfFile } from "./columns.ts";
import { tableOptions } from "./options.ts";

export async function readStructured(bytes: Uint8Array, context: FileContext): Promise<Value> {
  return tableOfFile((await readParquet(bytes, tableOptions(context), context.monitor)).table, context.name);
}

export function writeStructured(value: Value, context: FileContext): Promise<Uint8Array> {
  return writeParquet(fileTableOf(value), undefined, context.monitor);
}
