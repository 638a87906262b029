// The formats of tables and pictures. Their readers and writers load when first used.
import { startsWith } from "../../../stdlib/formats/bytes/source.ts";
import { decodeText, looksLikeText } from "../../../stdlib/formats/bytes/text.ts";
import { formatValue } from "../../runtime/format.ts";
import { rowRange, takeRows } from "../../runtime/rows.ts";
import { table, type Value } from "../../runtime/value.ts";
import { Problem } from "../../types/problem.ts";
import type { FileContext, FileFormat } from "../format.ts";
import { fileTableOf, rowsOf, tableOfFile, valueOfFile } from "./columns.ts";
import { TABLE_OPTIONS, tableOptions } from "./options.ts";

const CELL_OPTIONS = ["columns", "dates", "missing", "text"];

/** `read` tries this one last, and gives it the file a chunk at a time. */
export const DELIMITED: FileFormat = {
  name: "CSV",
  options: TABLE_OPTIONS.filter((name) => name !== "sheet"),
  extensions: [".csv", ".tsv", ".txt"],
  async write(value, context) {
    const { name, monitor, options } = context;
    if (value.kind === "texts" && !value.type.series) return formatValue(value).replace(/\n?$/, "\n");
    const { separator = /\.tsv(\.gz)?$/i.test(name) ? "\t" : "," } = tableOptions(context);
    if (![",", ";", "\t"].includes(separator) || options.keys().some((option) => option !== "separator")) {
      throw new Problem('the one option for writing CSV is separator:, which is ",", ";" or a tab');
    }
    const { writeCsv } = await import("../../../stdlib/formats/csv/write.ts");
    const rows = rowsOf(value);
    const slice = (start: number, end: number) => fileTableOf(takeRows(rows, rowRange(start, end - start))).columns;
    return writeCsv({ rows: rows.rows, slice }, separator, monitor);
  },
};

/** `read` tries this one after the formats that are built on JSON. */
export const JSON_FORMAT: FileFormat = {
  name: "JSON",
  options: [...CELL_OPTIONS, "encoding"],
  extensions: [".json", ".jsonl", ".ndjson"],
  recognises: (head) =>
    looksLikeText(head) &&
    /^\s*(\/\/.*\s*)*(\{\s*["}/]|\[\s*([[\]{"]|-?\d[^\]]*,|-?[\d.]+\s*\]\s*$))/.test(decodeText(head)),
  async read(bytes, context) {
    const { readJson } = await import("../../../stdlib/formats/json/read.ts");
    const options = tableOptions(context);
    const content = readJson(decodeText(bytes, options.encoding, context.monitor), options, context.monitor);
    const value = valueOfFile(content, context.name);
    const isOneLine = /\.(jsonl|ndjson)(\.gz)?$/i.test(context.name) && value.type.kind === "record";
    return isOneLine ? tableOfFile(fileTableOf(value), context.name) : value;
  },
  async write(value, { name, monitor }) {
    const { writeJson } = await import("../../../stdlib/formats/json/write.ts");
    const rows = fileTableOf(value), isOne = rows.rows === 1 && !value.type.series;
    return writeJson(rows, !/\.json(\.gz)?$/i.test(name) ? "lines" : isOne ? "record" : "list", monitor);
  },
};

const EXCEL: FileFormat = {
  name: "Excel",
  options: [...CELL_OPTIONS, "decimal", "skip", "sheet"],
  recognises: (head) => startsWith(head, "PK\x03\x04"),
  async read(bytes, context) {
    const { readXlsx } = await import("../../../stdlib/formats/xlsx/read.ts");
    return tableOfFile(await readXlsx(bytes, tableOptions(context), context.monitor), context.name);
  },
};

const MATLAB: FileFormat = {
  name: "MATLAB",
  options: ["columns"],
  recognises: (head) => startsWith(head, "MATLAB ") && /^(IM|MI)$/.test(String.fromCharCode(head[126], head[127])),
  async read(bytes, context) {
    const { readMat } = await import("../../../stdlib/formats/mat/read.ts");
    return await renamed(asTable(valueOfFile(await readMat(bytes, context.monitor), context.name)), context);
  },
};

/** Variables that are all equally long are the columns of a table, and one wide matrix is a table by itself. */
function asTable(variables: Value): Value {
  const fields = variables.kind === "fields" ? [...variables.fields] : [];
  if (fields.length === 1 && fields[0][1].type.kind === "table") return fields[0][1];
  const isColumn = ([, field]: [string, Value]) => field.type.series && field.rows === fields[0][1].rows;
  return fields.length > 0 && fields.every(isColumn) ? table(new Map(fields)) : variables;
}

async function renamed(value: Value, context: FileContext): Promise<Value> {
  const { columns: headings, isUnit } = tableOptions(context);
  if (!headings) return value;
  const { parseHeadings } = await import("../../../stdlib/formats/table/header.ts");
  const { rows, columns } = fileTableOf(value);
  if (headings.length !== columns.length) {
    throw new Problem(`it has ${columns.length} columns, but columns: names ${headings.length}`);
  }
  const named = parseHeadings(headings, [], isUnit!, context.monitor).map(({ name, unit }, index) => ({
    ...columns[index],
    name,
    unit,
  }));
  return tableOfFile({ rows, columns: named }, context.name);
}

const PARQUET: FileFormat = {
  name: "Parquet",
  options: CELL_OPTIONS,
  extensions: [".parquet"],
  recognises: (head) => startsWith(head, "PAR1") && head[4] < 32 && head[4] !== 9,
  read: async (bytes, context) => (await import("./parquet.ts")).readStructured(bytes, context),
  write: async (value, context) => (await import("./parquet.ts")).writeStructured(value, context),
};

export const FORMATS = [DELIMITED, JSON_FORMAT, PARQUET, EXCEL, MATLAB];
