import { bytesSource } from "../../../stdlib/formats/bytes/source.ts";
import { readCsv } from "../../../stdlib/formats/csv/read.ts";
import { headingOf } from "../../../stdlib/formats/table/header.ts";
import { wideNumeral } from "../../../stdlib/formats/table/wide.ts";
import { formatInstant, instantAt } from "../../../stdlib/time/mod.ts";

const UNITS = /^((s|ns|m|km|h|deg|rad|g|uT|degC|Hz|sqrt\(\w+\))(\^-?\d)?[*/]?)+$/;
export const isUnit = (unit) => UNITS.test(unit);

export const utf8 = (text) => new TextEncoder().encode(text);
export const sample = (name) => Deno.readFileSync(`${import.meta.dirname}/samples/${name}`);

export function listener() {
  const notices = [];
  return { notices, notice: (message) => notices.push(message), progress() {} };
}

export function cellsOf(column) {
  if (column.remainders) return Array.from(column.values, (_, row) => wideNumeral(column, row));
  if (column.kind !== "instant") return [...column.values];
  return Array.from(
    { length: column.values.length / 2 },
    (_, row) => formatInstant(instantAt(column.values, row), column.scale),
  );
}

/** A table as `{ "h [m]": [1, 2] }`. */
export function plain(table) {
  return Object.fromEntries(table.columns.map((column) => [headingOf(column), cellsOf(column)]));
}

export async function csv(content, options = {}, monitor = listener()) {
  const bytes = typeof content === "string" ? utf8(content) : content;
  return plain(await readCsv(bytesSource(bytes), { isUnit, ...options }, monitor));
}

export async function textOf(chunks) {
  return (await Array.fromAsync(chunks, (chunk) => new TextDecoder().decode(chunk))).join("");
}
