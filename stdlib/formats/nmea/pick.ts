import { rowsBelongingTo } from "../lineage.ts";
import type { NmeaLog, NmeaTable } from "./sentences.ts";

function mapValues<T, U>(record: Readonly<Record<string, T>>, change: (value: T) => U): Record<string, U> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value)]));
}

function rowsOf(table: NmeaTable, count: number, picked: ArrayLike<number>): NmeaTable {
  const { rows, parents } = rowsBelongingTo(table.parent, count, picked);
  return {
    rows: rows.length,
    numbers: mapValues(table.numbers, (column) => Float64Array.from(rows, (row) => column[row])),
    texts: mapValues(table.texts, (column) => Array.from(rows, (row) => column[row])),
    parent: Float64Array.from(parents),
    satellites: table.satellites && rowsOf(table.satellites, table.rows, rows),
  };
}

/** The log of just these sentences, in this order. */
export function pickSentences(log: NmeaLog, picked: ArrayLike<number>): NmeaLog {
  return {
    count: picked.length,
    talker: Array.from(picked, (row) => log.talker[row]),
    type: Array.from(picked, (row) => log.type[row]),
    offset: Float64Array.from(picked, (row) => log.offset[row]),
    tables: mapValues(log.tables, (table) => rowsOf(table, log.count, picked)) as NmeaLog["tables"],
    other: rowsOf(log.other, log.count, picked),
  };
}
