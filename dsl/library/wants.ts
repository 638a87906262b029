// The usual parameters. Import them as `import * as want from "../wants.ts"`.
import { InputError } from "../../stdlib/errors.ts";
import { type Instant, instantAt } from "../../stdlib/time/instant.ts";
import { listToSeries } from "../runtime/rows.ts";
import type { Bytes, Closure, FrameValue, Numbers, Table, Texts, Value } from "../runtime/value.ts";
import { alternatives, guessOrList, nearest } from "../suggest.ts";
import { listRow, refuseBareZero, unitHint } from "../types/agreement.ts";
import { describe, describeDimension } from "../types/describe.ts";
import { BARE, type Dimension, fits } from "../types/dimension.ts";
import { type Frame, sameAxes } from "../types/frame.ts";
import * as types from "../types/type.ts";
import type { InstantType, PointType, QuantityType, RecordType, RotationType, Type } from "../types/type.ts";
import { parseUnit } from "../types/units.ts";
import type { Params } from "./define.ts";
import { Mismatch, type Taken, Want } from "./want.ts";

/** A unit of the wanted kind ("m/s"), "" for a pure number, or none for any. */
type Like = string | undefined;

function dimensionLike(unit: string): Dimension {
  return unit === "" ? BARE : parseUnit(unit).dimension;
}

/** Row-sized values, one or a series; a list of them counts as a series. `check` gives the row's type or throws. */
function rowwise<V extends Value, T extends Type>(
  description: string,
  isRow: (type: Type) => boolean,
  assumed: Type | undefined,
  check: (type: T) => T = (type) => type,
): Want<V, T> {
  const accept = (given: Type): T => {
    const row = isRow(given) ? undefined : listRow(given);
    const type = row ? types.seriesOf(row) : given;
    if (type.kind === "unknown") return types.sketchOf(assumed ?? type) as T;
    if (!isRow(type)) throw new Mismatch(description, describe(given));
    return check(type as T);
  };
  const take = (value: Value): V => (isRow(value.type) ? value : listToSeries(value)) as V;
  return new Want({ description, accept, take, assumed, broadcasts: true });
}

function checkUnit(type: QuantityType, unit: Like, description: string): QuantityType {
  if (unit === undefined) return type;
  const wanted = dimensionLike(unit);
  if (type.anyUnit && unit !== "") {
    refuseBareZero(type, parseUnit(unit));
    return { ...type, dimension: wanted, unit: parseUnit(unit) };
  }
  if (fits(type.dimension, wanted)) return type;
  throw new Mismatch(description, describe(type), { hint: unitHint(type.dimension, wanted), certain: true });
}

function checkFrame<T extends Type & { frame?: Frame }>(type: T, frame: Frame | undefined, description: string): T {
  if (!frame || type.frame && sameAxes(type.frame, frame)) return type;
  const hint = type.frame ? `express it there first: … -> ${frame}` : `say which frame it is in: … in ${frame}`;
  throw new Mismatch(description, describe(type), { hint, certain: type.frame !== undefined });
}

function shaped(unit: Like, shape: number[], description: string): Want<Numbers<QuantityType>, QuantityType> {
  const isRow = (type: Type): boolean =>
    type.kind === "quantity" && type.shape.length === shape.length && type.shape.every((size, i) => size === shape[i]);
  const assumed = unit === undefined ? undefined : types.quantity(unit || BARE, ...shape);
  const want = rowwise<Numbers<QuantityType>, QuantityType>(description, isRow, assumed);
  // The unit is looked at first: it is the likelier mistake, and it is known even while the shape is not.
  const accept = (type: Type): QuantityType => {
    if (type.kind === "quantity") checkUnit(type, unit, description);
    return checkUnit(want.spec.accept(type), unit, description);
  };
  return new Want({ ...want.spec, accept });
}

/** A scalar, or a series of them. */
export function scalars(unit?: Like): Want<Numbers<QuantityType>, QuantityType> {
  if (unit === undefined) return shaped(unit, [], "a number");
  return shaped(unit, [], unit === "" ? "a pure number" : describeDimension(dimensionLike(unit)));
}

/** A 3-vector, or a series of them; with `frame`, one that is in it or has no frame yet. */
export function vectors(unit?: Like, frame?: Frame): Want<Numbers<QuantityType>, QuantityType> {
  const description = `a 3-vector${unit ? ` (${unit})` : ""}${frame ? ` in ${frame}` : ""}`;
  return refine(shaped(unit, [3], description), (type) => type.frame ? checkFrame(type, frame, description) : type);
}

export function matrices(unit: Like, rows: number, columns: number): Want<Numbers<QuantityType>, QuantityType> {
  return shaped(unit, [rows, columns], `a ${rows}×${columns} matrix${unit ? ` (${unit})` : ""}`);
}

/** A quantity of any shape, or a series of them. A list stays one vector. */
export function quantities(unit?: Like): Want<Numbers<QuantityType>, QuantityType> {
  const description = unit ? describeDimension(dimensionLike(unit)) : "a number, a vector or a matrix";
  const assumed = unit === undefined ? undefined : types.quantity(unit || BARE);
  return rowwise(
    description,
    (type) => type.kind === "quantity",
    assumed,
    (type) => checkUnit(type, unit, description),
  );
}

/** A point that has a frame (that frame, if one is given), or a series of them. */
export function points(frame?: Frame): Want<Numbers<PointType>, PointType> {
  const description = frame ? `a point in ${frame}` : "a point in some frame";
  return rowwise(description, (type) => type.kind === "point", frame && types.pointIn(frame), (type) => {
    if (type.frame || frame) return checkFrame(type, frame, description);
    throw new Mismatch(description, describe(type), { hint: "say which frame it is in: point(…) in pad" });
  });
}

export function rotations(frame?: Frame): Want<Numbers<RotationType>, RotationType> {
  const description = frame ? `an attitude in ${frame}` : "a rotation";
  const assumed = frame && types.attitudeIn(frame);
  return rowwise(
    description,
    (type) => type.kind === "rotation",
    assumed,
    (type) => checkFrame(type, frame, description),
  );
}

export const instants: Want<Numbers<InstantType>, InstantType> = rowwise(
  "an instant",
  (type) => type.kind === "instant",
  types.instant("utc"),
);

const A_TIME = "a time (an instant, or seconds)";

/** Instants, or plain seconds from any origin. */
export const times: Want<Numbers<InstantType | QuantityType>, InstantType | QuantityType> = rowwise(
  A_TIME,
  (type) => type.kind === "instant" || types.isScalar(type),
  undefined,
  (type) => type.kind === "instant" ? type : checkUnit(type, "s", A_TIME),
);

export const texts: Want<Texts, types.TextType> = rowwise("text", (type) => type.kind === "text", types.TEXT);
export const booleans: Want<Numbers, types.BooleanType> = rowwise(
  "true or false",
  (type) => type.kind === "boolean",
  types.BOOLEAN,
);
export const byteStrings: Want<Bytes, types.BytesType> = rowwise("bytes", (type) => type.kind === "bytes", types.BYTES);

/** The same parameter with a further check on its type, which throws a `Mismatch` or a `Problem`. */
export function refine<V, T extends Type>(want: Want<V, T>, check: (type: T) => T): Want<V, T> {
  return new Want({ ...want.spec, accept: (type) => check(want.spec.accept(type)) });
}

/** One value that is not missing, never a series. */
export function single<V extends Value, T extends Type>(want: Want<V, T>): Want<V, T> {
  const { description } = want.spec;
  const accept = (given: Type): T => {
    const type = want.spec.accept(given);
    if (type.series) throw new Mismatch(`${description} (one value)`, describe(given), { hint: "pick one: first(…)" });
    return type;
  };
  const take = (value: Value): V => {
    const missing = value.kind === "numbers"
      ? value.data.some(Number.isNaN)
      : value.kind === "texts" && value.data[0] === null;
    if (missing) throw new InputError("this value is missing");
    return want.spec.take(value);
  };
  return new Want({ ...want.spec, accept, take, broadcasts: false });
}

/** The whole of a series, for a function that does not work row by row. One value counts as one row. */
export function whole<V, T extends Type>(want: Want<V, T>): Want<V, T> {
  return new Want({ ...want.spec, broadcasts: false });
}

/** One number, in SI. */
export function number(unit: string): Want<number, QuantityType> {
  return single(scalars(unit)).map((value) => value.data[0]);
}

function describeInteger(least: number, most: number): string {
  if (most < Number.MAX_SAFE_INTEGER) return `a whole number from ${least} to ${most}`;
  return least > -Infinity ? `a whole number, ${least} or more` : "a whole number";
}

/** One whole number in a range. */
export function integer(least = -Infinity, most = Infinity): Want<number, QuantityType> {
  const description = describeInteger(least, most);
  const want = refine(number(""), (type) => {
    const n = type.constant;
    if (typeof n !== "number" || Number.isInteger(n) && n >= least && n <= most) return type;
    throw new Mismatch(description, String(n), { certain: true });
  });
  const take = (value: Value): number => {
    const n = want.spec.take(value);
    // The rule may not have known the number, so it is asked again now.
    want.spec.accept({ ...value.type, constant: n });
    return n;
  };
  return new Want({ ...want.spec, description, take });
}

export const text: Want<string, types.TextType> = single(texts).map((value) => value.data[0]!);
export const flag: Want<boolean, types.BooleanType> = single(booleans).map((value) => value.data[0] === 1);
export const bytes: Want<Uint8Array, types.BytesType> = single(byteStrings).map((value) => value.data[0]);
export const instant: Want<Instant, InstantType> = single(instants).map((value) => instantAt(value.data, 0));

/** One of a few words. */
export function choice<const W extends string>(words: readonly W[]): Want<W, types.TextType> {
  const description = alternatives(words.map((word) => `"${word}"`));
  const check = (word: unknown): W => {
    if (typeof word !== "string" || words.includes(word as W)) return word as W;
    const guess = nearest(word, words);
    throw new Mismatch(description, `"${word}"`, { hint: guess && `did you mean "${guess}"?`, certain: true });
  };
  const checked = refine(text, (type) => {
    check(type.constant);
    return type;
  });
  return new Want({ ...checked.map(check).spec, description });
}

const isAnything = (_: Type): _ is Type => true;

/** Any value, as a whole. */
export const anything: Want<Value> = Want.of("any value", isAnything, (value) => value);
/** Any value; a series here makes the result a series. */
export const rows: Want<Value> = Want.of("any value", isAnything, (value) => value, { broadcasts: true });

/** Any series or table as a whole. A list counts as the series of its items. */
export const series: Want<Value> = new Want({
  description: "a series or a list",
  accept(type: Type): Type {
    const row = type.series || type.sketch && types.isScalar(type) ? type : listRow(type);
    if (row) return types.seriesOf(row);
    throw new Mismatch("a series or a list", describe(type));
  },
  take: listToSeries,
});

export const frame: Want<Frame, types.FrameType> = Want.of(
  "a frame",
  (type): type is types.FrameType => type.kind === "frame",
  (value) => (value as FrameValue).type.frame,
);

export const fn: Want<Closure, types.FunctionType> = Want.of(
  "a function",
  (type): type is types.FunctionType => type.kind === "function",
  (value) => value as Closure,
);

/** Any table. */
export const anyTable: Want<Table, RecordType> = Want.of(
  "a table",
  (type): type is RecordType => type.kind === "table",
  (value) => value as Table,
);

/** The first of these that fits. The implementation tells them apart. */
export function either<const Ws extends readonly Want<unknown, Type>[]>(...options: Ws): Want<Taken<Ws[number]>> {
  const description = options.map((option) => option.spec.description).join(", or ");
  const pick = (type: Type): [Want<unknown, Type>, Type] => {
    const refusals: Mismatch[] = [];
    for (const option of options) {
      try {
        return [option, option.spec.accept(type)];
      } catch (error) {
        if (!(error instanceof Mismatch)) throw error;
        refusals.push(error);
      }
    }
    // An option that was refused only for one of its fields is the one that was meant.
    const closest = refusals.find((refusal) => refusal.path.length > 0);
    if (closest) throw closest;
    const hint = refusals.find((refusal) => refusal.hint)?.hint;
    const certain = refusals.every((refusal) => refusal.details.certain);
    throw new Mismatch(description, describe(type), { hint, certain });
  };
  return new Want({
    description,
    accept: (type) => pick(type)[1],
    take: (value) => pick(value.type)[0].spec.take(value) as Taken<Ws[number]>,
    broadcasts: options.some((option) => option.spec.broadcasts),
  });
}

/** The fields that were asked for, and the whole value they came from. */
export type Members<P extends Params> = { [K in keyof P]: Taken<P[K]> } & { readonly whole: Table };

function members<P extends Params>(
  kinds: RecordType["kind"][],
  wanted: P,
  closed: boolean,
): Want<Members<P>, RecordType> {
  const required = Object.keys(wanted).filter((name) => !wanted[name].spec.optional);
  const listed = required.length > 0 ? `with ${required.join(", ")}` : `with any of ${Object.keys(wanted).join(", ")}`;
  const description = `a ${kinds.join(" or ")} ${listed}`;

  const accept = (type: Type): RecordType => {
    if (!types.isRecord(type) || !kinds.includes(type.kind)) throw new Mismatch(description, describe(type));
    const fields = new Map(type.fields);
    const spare = [...fields.keys()].filter((name) => !Object.hasOwn(wanted, name));
    if (closed && spare.length > 0) {
      const hint = guessOrList(spare[0], Object.keys(wanted), "fields");
      throw new Mismatch(description, `one with the unknown field \`${spare[0]}\``, { hint, certain: true });
    }
    for (const [name, want] of Object.entries(wanted)) {
      const field = type.fields.get(name);
      if (field) fields.set(name, withinField(name, () => want.admit(field)));
      else if (!want.spec.optional) {
        const guess = nearest(name, spare);
        const present = [...fields.keys()].join(", ") || "no fields";
        const hint = guess ? `is \`${guess}\` meant to be \`${name}\`?` : `it has ${present}`;
        throw new Mismatch(description, `one without \`${name}\``, { hint });
      }
    }
    return { ...type, fields };
  };
  const take = (value: Value): Members<P> => {
    const taken = Object.entries(wanted).map(([name, { spec }]) => {
      const field = (value as Table).fields.get(name);
      return [name, field ? withinField(name, () => spec.take(field)) : spec.optional!.fallback];
    });
    return { ...Object.fromEntries(taken), whole: value };
  };
  return new Want({ description, accept, take });
}

function withinField<T>(name: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof Mismatch) throw new Mismatch(error.wanted, error.found, error.details, [name, ...error.path]);
    if (error instanceof InputError) error.message = `\`${name}\`: ${error.message}`;
    throw error;
  }
}

/** A table with at least these columns. */
export function table<P extends Params>(columns: P): Want<Members<P>, RecordType> {
  return members(["table"], columns, false);
}

/** A record with at least these fields. */
export function record<P extends Params>(fields: P): Want<Members<P>, RecordType> {
  return members(["record"], fields, false);
}

/** A record of settings: a field that is not listed is taken for a misspelling. */
export function settings<P extends Params>(fields: P): Want<Members<P>, RecordType> {
  return members(["record"], fields, true);
}

/** A record with at least these fields, or a table of such records, which makes the result a series. */
export function records<P extends Params>(fields: P): Want<Members<P>, RecordType> {
  return new Want({ ...members(["record", "table"], fields, false).spec, broadcasts: true });
}
