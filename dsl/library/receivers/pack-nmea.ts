// From the values that `pack` is given to NMEA sentences.
import { InputError } from "../../../stdlib/errors.ts";
import {
  encodeSentence,
  frameSentence,
  SENTENCE_TYPES,
  type SentenceType,
  type SentenceValues,
} from "../../../stdlib/formats/nmea/mod.ts";
import { epochSentences } from "../../../stdlib/receivers/mod.ts";
import { instantAt } from "../../../stdlib/time/mod.ts";
import { toUtcDayTime } from "../../../stdlib/timecode/utc-day.ts";
import { listToSeries } from "../../runtime/rows.ts";
import type { Numbers, Table, Value } from "../../runtime/value.ts";
import { guessOrList } from "../../suggest.ts";
import { unitHint } from "../../types/agreement.ts";
import { describe } from "../../types/describe.ts";
import { fits } from "../../types/dimension.ts";
import { isScalar, type RecordType, rowOf, type Type } from "../../types/type.ts";
import { fixesOfTrajectory } from "./trajectory.ts";

interface Sentence {
  /** Where it stood in the log that it came from, if it did. */
  readonly offset: number;
  readonly text: string;
}

const DEFAULT_TALKER = "GP";

function checkColumn(name: string, given: Type, wanted: Type): void {
  const numeric = given.kind === "quantity" && wanted.kind === "quantity";
  if (
    numeric ? isScalar(given) && (given.anyUnit || fits(given.dimension, wanted.dimension)) : given.kind === wanted.kind
  ) {
    return;
  }
  throw new InputError(`\`${name}\` takes ${describe(rowOf(wanted))}, but this is ${describe(rowOf(given))}`, {
    hint: numeric ? unitHint(given.dimension, wanted.dimension) : undefined,
  });
}

function cellAt(column: Value, row: number): number | string | undefined {
  if (column.kind === "texts") return column.data[row] ?? undefined;
  const { type, data } = column as Numbers;
  return type.kind === "instant" ? toUtcDayTime(instantAt(data, row)).days : data[row];
}

/** The rows of a record or a table, checked against the table that decoding would give. */
function rowsOf(name: string, given: Value, wanted: RecordType): SentenceValues[] {
  const value = listToSeries(given);
  if (value.kind !== "fields") {
    throw new InputError(`\`${name}\` takes a record or a table, not ${describe(value.type)}`);
  }
  const columns = [...value.fields].filter(([column]) => !wanted.extras?.has(column));
  for (const [column, { type }] of columns) {
    const known = wanted.fields.get(column);
    if (known) checkColumn(`${name}.${column}`, type, known);
    else {
      throw new InputError(`\`${name}\` has no field \`${column}\``, {
        hint: guessOrList(column, [...wanted.fields.keys()], "fields"),
      });
    }
  }
  const rowAt = (row: number) => Object.fromEntries(columns.map(([column, cells]) => [column, cellAt(cells, row)]));
  return Array.from({ length: value.rows }, (_, row) => rowAt(row));
}

function sentencesOfType(type: SentenceType, given: Value, wanted: RecordType): Sentence[] {
  const rows = rowsOf(type, given, wanted), satellitesType = wanted.extras?.get("satellites") as RecordType | undefined;
  const { fields, extras } = listToSeries(given) as Table;
  const listed = satellitesType && (fields.get("satellites") ?? extras?.get("satellites"));
  // Decoded satellites carry their sentence's offset; those written by hand have none, and nor has their sentence.
  const satellites = Map.groupBy(
    listed ? rowsOf(`${type}.satellites`, listed, satellitesType) : [],
    (one) => one.offset,
  );
  return rows.map((row) => ({
    offset: Number(row.offset ?? 0),
    text: encodeSentence(String(row.talker ?? DEFAULT_TALKER), type, row, satellites.get(row.offset)),
  }));
}

function sentencesOf(value: Value, log: RecordType): string[] {
  if (value.kind === "list") return value.items.flatMap((item) => sentencesOf(item, log));
  if (value.kind === "texts") return value.data.map((text) => frameSentence(text ?? ""));
  if (value.kind !== "fields") {
    throw new InputError(`NMEA is made from text, sentences or a trajectory, not from ${describe(value.type)}`);
  }
  if (value.fields.has("pos")) {
    const fixes = fixesOfTrajectory(value);
    return Array.from({ length: fixes.rows }, (_, row) => epochSentences(fixes, row));
  }
  const children = value.extras?.has("gga")
    ? [...value.extras].filter(([name]) => log.extras!.has(name))
    : value.fields;
  const sentences = [...children].flatMap(([name, child]): Sentence[] => {
    const wanted = log.extras!.get(name) as RecordType | undefined;
    if (wanted === undefined) {
      throw new InputError(`\`${name}\` is not a sentence that can be packed`, {
        hint: guessOrList(name, SENTENCE_TYPES, "sentences"),
      });
    }
    if (name !== "other") return sentencesOfType(name as SentenceType, child, wanted);
    return rowsOf(name, child, wanted).map((row) => ({
      offset: Number(row.offset ?? 0),
      text: frameSentence(String(row.text ?? "")),
    }));
  });
  return sentences.sort((a, b) => a.offset - b.offset).map(({ text }) => text);
}

/** `log` is the type that decoding gives, which says what each field takes. */
export function packNmea(value: Value, log: RecordType): Uint8Array {
  const protocol = value.kind === "fields" && value.extras?.get("nmea") || value;
  return new TextEncoder().encode(sentencesOf(protocol, log).join(""));
}
