// `x[i]`: rows of a series, items of a list or a vector, and columns by name.
import { textOf } from "../../diagnostic.ts";
import { build, type Raw } from "../../runtime/build.ts";
import { listToSeries, pickedType, pickRows } from "../../runtime/rows.ts";
import type { Numbers, Value } from "../../runtime/value.ts";
import type { Expression } from "../../syntax/tree.ts";
import { listRow } from "../../types/agreement.ts";
import { describe } from "../../types/describe.ts";
import { Problem } from "../../types/problem.ts";
import { NUMBER, quantity, type QuantityType, seriesOf, type Type, UNKNOWN } from "../../types/type.ts";
import { type Call, constantOf, type Definition, operator } from "../define.ts";
import { Want } from "../want.ts";
import * as want from "../wants.ts";
import { fieldType, fieldValue } from "./fields.ts";
import { matrixOf, matrixTypeOf } from "./products.ts";

/** The series that indexing picks from. A vector that has a frame gives up its components too. */
function indexedType(subject: Type): Type | undefined {
  if (subject.series) return subject;
  const plain = subject.kind === "rotation" ? matrixTypeOf(subject) : subject;
  const row = plain.kind === "quantity"
    ? listRow({ ...quantity(plain.dimension, ...plain.shape), unit: plain.unit })
    : listRow(plain);
  return row && seriesOf(row);
}

/** The place from the start that an index means; a negative one counts from the end. */
function position(index: number, length: number): number {
  if (!Number.isInteger(index)) {
    throw new Problem(`an index is a whole number, not ${index}`, { labels: { index: "" } });
  }
  if (index >= -length && index < length) return index < 0 ? index + length : index;
  const hint = length === 0 ? "it is empty" : `indexes run from 0 to ${length - 1}, or from -1 for the last`;
  throw new Problem(`index ${index} is out of range`, { labels: { index: "" }, hint });
}

const PLACES = want.scalars("");
const INDEXES = new Want({
  ...PLACES.spec,
  accept(type: Type): QuantityType {
    if (type.kind !== "boolean") return PLACES.spec.accept(type);
    throw new Problem("an index is a number, not a condition", { hint: "pick rows with where(x, condition)" });
  },
});

function isLiteral(written: Expression | undefined): boolean {
  return written?.kind === "number" || written?.kind === "unary" && isLiteral(written.operand);
}

/** `x[2]`, `x[-1]`, `x[[0, 2]]` and `tbl["Odd name"]`. A series gives a row; a vector or a matrix, its item. */
export const INDEX = operator({
  name: "[]",
  params: { subject: want.anything, index: want.whole(want.either(want.text, INDEXES)) },
  type({ subject, index }, { library, expression }): Type {
    if (index.kind === "text") return fieldType(subject, String(constantOf(index, "a column's name")), library);
    if (subject.kind === "bytes" && !subject.series) return { ...NUMBER, series: index.series };
    // An index that is worked out may stand behind an `if` that keeps it in range, so only running refuses it.
    const written = isLiteral(expression("index")) ? index.constant : undefined;
    if (subject.kind === "list" && !index.series) {
      if (written !== undefined) position(Number(written), subject.items.length);
      return Number.isInteger(index.constant) && subject.items.at(Number(index.constant)) || UNKNOWN;
    }
    const series = indexedType(subject);
    if (!series) throw new Problem(`${describe(subject)} cannot be indexed`, { labels: { subject: "" } });
    if (!subject.series && subject.kind === "quantity" && typeof written === "number") {
      position(written, subject.shape[0]);
    }
    return pickedType(series, !index.series);
  },
  run({ subject, index }, call): Raw | Promise<Raw> {
    if (typeof index === "string") return fieldValue(subject, index, call.library);
    if (subject.kind === "bytes" && !subject.type.series) {
      const [bytes] = subject.data;
      return build(call.type, index.data.map((i) => bytes[position(i, bytes.length)]));
    }
    if (subject.kind === "list" && !index.type.series) {
      return subject.items[position(index.data[0], subject.items.length)];
    }
    const series = indexedValue(subject, call);
    const rows = index.data.map((i) => Number.isNaN(i) && index.type.series ? -1 : position(i, series.rows));
    return pickRows(series, index.type.series ? rows : rows[0]);
  },
});

/** Indexing where code may be written as if for one row: `r[2]` there could mean a component, which it is not. */
export const CAUTIOUS_INDEX: Definition = {
  ...INDEX,
  run(args, call): Raw | Promise<Raw> {
    const { type } = call.value("subject")!;
    const written = call.expression("index")!;
    const components = type.series && type.kind === "quantity" ? type.shape[0] ?? 0 : 0;
    if (written.kind === "number" && written.value >= 0 && written.value < components) {
      call.monitor.notice(
        `\`${textOf(call.span)}\` is row ${written.value} of a series of vectors; for a component write .x, .y or .z`,
      );
    }
    return INDEX.run(args, call);
  },
};

function indexedValue(subject: Value, { monitor }: Call): Value {
  if (subject.kind !== "numbers" || subject.type.series) return listToSeries(subject);
  const { data, low } = subject.type.kind === "rotation" ? matrixOf(subject, monitor) : subject;
  return { ...build(indexedType(subject.type)!, data) as Numbers, low };
}
