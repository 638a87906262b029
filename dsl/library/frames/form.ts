// What the forms share: fields that are worked out together, and targets that also reach inside a state.
import { UNMONITORED } from "../../../stdlib/monitor.ts";
import { mapRows, type RowKernel } from "../../runtime/broadcast.ts";
import type { Fields } from "../../runtime/traits.ts";
import type { Numbers, Table, Value } from "../../runtime/value.ts";
import { describe } from "../../types/describe.ts";
import { Problem } from "../../types/problem.ts";
import { isRecord, recordOf, seriesOf, type Type } from "../../types/type.ts";
import { type Framed, isVector, replaceFields, replaceTypes } from "./subjects.ts";

export type FieldTypes = Readonly<Record<string, Type>>;

/** Fields that one kernel gives, in order. The first one asked for works out all, and the rest are kept with the value. */
export function jointFields(
  types: (type: Type) => FieldTypes | undefined,
  kernelFor: (type: Framed) => RowKernel,
  prepare: (value: Numbers) => Numbers = (value) => value,
): Fields & { get(value: Value, name: string): Value } {
  const worked = new WeakMap<Value, Table>();
  const workOut = (value: Numbers): Table => {
    const row = recordOf(types(value.type)!), input = prepare(value);
    const context = { type: value.type.series ? seriesOf(row) : row, monitor: UNMONITORED };
    return mapRows(context, [input], kernelFor(input.type as Framed)) as Table;
  };
  return {
    types,
    get(value, name): Value {
      if (!worked.has(value)) worked.set(value, workOut(value as Numbers));
      return worked.get(value)!.fields.get(name)!;
    },
  };
}

const KIND_OF_MEMBER = { pos: "point", att: "rotation" } as const;

/** The type that a form's target gives: `change` applied to the subject, or to its `pos` or `att`. */
export function reformedType(
  subject: Type,
  member: "pos" | "att",
  form: string,
  change: (type: Framed) => Type,
): Type {
  const inner = isRecord(subject) ? subject.fields.get(member) ?? subject : subject;
  if (inner.kind === "unknown") return inner;
  if (inner.kind !== KIND_OF_MEMBER[member]) {
    const isDirection = member === "pos" && isVector(inner) && !inner.sketch;
    throw new Problem(`\`${form}\` is a form of a ${KIND_OF_MEMBER[member]}, and this is ${describe(inner)}`, {
      hint: isDirection
        ? "a vector has a direction but no position: add it to a point, or write point(x, y, z)"
        : isRecord(inner)
        ? `a state keeps it in \`${member}\``
        : undefined,
      certain: isDirection,
    });
  }
  const changed = change(inner as Framed);
  return isRecord(subject) ? replaceTypes(subject, { [member]: { [member]: changed } }) : changed;
}

/** The value that goes with `reformedType`. `change` gets the member, the type that it is to have, and its time. */
export function reformed(
  subject: Value,
  member: "pos" | "att",
  type: Type,
  change: (value: Numbers, type: Framed, time: Numbers | undefined) => Numbers = (value) => value,
): Value {
  const apply = (value: Numbers, wanted: Framed, time = value.time): Numbers => ({
    ...change(value, wanted, time),
    type: wanted,
  });
  if (subject.kind !== "fields" || !isRecord(type)) return apply(subject as Numbers, type as Framed);
  const time = subject.fields.get("t") as Numbers | undefined;
  const changed = apply(subject.fields.get(member) as Numbers, type.fields.get(member) as Framed, time);
  return replaceFields(subject, { [member]: { [member]: changed } });
}

/** A state offers the fields of the form that its position is in: `(track -> aer).az` beside `.az_rate`. */
export const STATE_FIELDS: Fields = {
  types(type) {
    const pos = isRecord(type) ? type.fields.get("pos") : undefined;
    return pos?.kind === "point" ? pos.form?.types(pos) : undefined;
  },
  get(value, name) {
    const pos = (value as Table).fields.get("pos")!;
    return (pos.type as Framed).form!.get(pos, name);
  },
};
