import type { Role } from "../runtime/traits.ts";
import type { Opaque, Value } from "../runtime/value.ts";
import { mapFields, type ObjectType, type Type } from "../types/type.ts";
import { Want } from "./want.ts";

/** A kind of value whose inside belongs to one library area. */
export interface ObjectKind<Payload, Info> {
  readonly type: ObjectType;
  /** A parameter that takes one, and gives the implementation its payload. */
  readonly want: Want<Payload, ObjectType>;
  typeWith(info: Info): ObjectType;
  value(payload: Payload, more?: { info?: Info; fields?: ReadonlyMap<string, Value> }): Opaque<Payload>;
  holds(value: Value): value is Opaque<Payload>;
  infoOf(type: Type): Info | undefined;
}

/** `name` has its article: "a stream". */
export function objectKind<Payload, Info = never>(name: string, role?: Omit<Role, "name">): ObjectKind<Payload, Info> {
  const type: ObjectType = { kind: "object", name, role: role && { ...role, name } };
  const isOne = (given: Type): given is ObjectType => given.kind === "object" && given.name === name;
  return {
    type,
    want: Want.of(name, isOne, (value) => (value as Opaque<Payload>).payload),
    typeWith: (info) => ({ ...type, info }),
    value: (payload, { info, fields } = {}) => ({
      kind: "object",
      type: { ...type, info, fields: fields && mapFields(fields, (field) => field.type) },
      rows: 1,
      payload,
      fields,
    }),
    holds: (value): value is Opaque<Payload> => isOne(value.type),
    infoOf: (given) => isOne(given) ? given.info as Info : undefined,
  };
}
