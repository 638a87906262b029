// `x.name`: the fields that a value stores, and those that are worked out from it.
import { UNMONITORED } from "../../../stdlib/monitor.ts";
import { strided } from "../../runtime/broadcast.ts";
import type { Raw } from "../../runtime/build.ts";
import type { Fields } from "../../runtime/traits.ts";
import type { Numbers, Value } from "../../runtime/value.ts";
import { guessOrList } from "../../suggest.ts";
import { describe } from "../../types/describe.ts";
import { XYZ } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { isRecord, quantity, rowOf, seriesOf, type Type } from "../../types/type.ts";
import { type Definition, type LibraryView, operator } from "../define.ts";
import * as want from "../wants.ts";
import { matrixOf, matrixTypeOf } from "./products.ts";

function axesOf(type: Type): readonly string[] {
  return (type.kind === "point" || type.kind === "quantity") && type.frame ? type.frame.axes : XYZ;
}

/** How many of x, y and z a type has: two in a plane. */
function componentCount(type: Type): number {
  if (type.kind === "point") return 3;
  return type.kind === "quantity" && ["2", "3"].includes(String(type.shape)) ? type.shape[0] : 0;
}

/** `.x`, `.y`, `.z` and the frame's own names for them; and a rotation's `.matrix`. */
const CARTESIAN: Fields = {
  types(type) {
    if (type.kind === "rotation") return { matrix: rowOf(matrixTypeOf(type)) };
    const count = componentCount(type);
    if (count === 0 || type.kind !== "point" && type.kind !== "quantity") return undefined;
    const component = type.kind === "point"
      ? quantity(type.unit ?? "m")
      : { ...quantity(type.dimension), unit: type.unit };
    const names = [...axesOf(type).slice(0, count), ...XYZ.slice(0, count)];
    return Object.fromEntries(names.map((name) => [name, component]));
  },
  get(value, name) {
    if (name === "matrix") return matrixOf(value as Numbers, UNMONITORED);
    const named = axesOf(value.type).indexOf(name);
    return strided((value as Numbers).data, componentCount(value.type), named >= 0 ? named : "xyz".indexOf(name));
  },
};

function storedFields(type: Type): Map<string, Type> {
  if (isRecord(type)) return new Map([...type.extras ?? [], ...type.fields]);
  return new Map(type.kind === "object" ? type.fields : []);
}

/** Those that work out fields for this type, in the order in which they are asked. */
function providersFor(type: Type, library: LibraryView): Fields[] {
  const own = "form" in type && type.form ? [type.form] : [];
  return [...own, CARTESIAN, ...library.areas.flatMap((area) => area.fields ?? [])];
}

/** Every field of a type, for completion and for suggestions. */
export function fieldsOf(type: Type, library: LibraryView): Map<string, Type> {
  const fields = storedFields(type);
  for (const provider of providersFor(type, library)) {
    for (const [name, field] of Object.entries(provider.types(type) ?? {})) {
      if (!fields.has(name)) fields.set(name, type.series ? seriesOf(field) : field);
    }
  }
  return fields;
}

export function fieldType(subject: Type, name: string, library: LibraryView): Type {
  const stored = isRecord(subject) ? subject.fields.get(name) : undefined;
  if (stored) return stored;
  const fields = fieldsOf(subject, library);
  if (fields.has(name)) return fields.get(name)!;
  const what = subject.kind === "table" ? "column" : "field";
  const owner = isRecord(subject) ? `this ${subject.kind}` : describe(subject);
  const advice = providersFor(subject, library).map((each) => each.advice?.(subject, name)).find(Boolean);
  // What is only a sketch may yet turn out to have the field, unless it is a table whose columns were spelled out.
  throw new Problem(`${owner} has no ${what} \`${name}\``, {
    hint: advice ?? guessOrList(name, fields.keys(), `${what}s`),
    certain: isRecord(subject) && !subject.role && !subject.extras,
  });
}

function storedValue(subject: Value, name: string): Value | undefined {
  if (subject.kind === "fields") return subject.fields.get(name) ?? subject.extras?.get(name);
  return subject.kind === "object" ? subject.fields?.get(name) : undefined;
}

export function fieldValue(subject: Value, name: string, library: LibraryView): Raw | Promise<Raw> {
  const stored = storedValue(subject, name);
  if (stored) return stored;
  const provider = providersFor(subject.type, library).find((each) =>
    Object.hasOwn(each.types(subject.type) ?? {}, name)
  );
  return provider!.get(subject, name);
}

export function fieldOperator(name: string): Definition {
  return operator({
    name: `.${name}`,
    params: { subject: want.anything },
    type: ({ subject }, { library }) => fieldType(subject, name, library),
    run: ({ subject }, { library }) => fieldValue(subject, name, library),
  });
}
