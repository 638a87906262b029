// What chains work on: points, vectors, rotations, and the states that hold them.
import { listToSeries, spread } from "../../runtime/rows.ts";
import type { State } from "../../runtime/frames/state.ts";
import { type Numbers, record, type Table, table, type Value } from "../../runtime/value.ts";
import { listRow } from "../../types/agreement.ts";
import { describe } from "../../types/describe.ts";
import { hasNoPowers, samePowers } from "../../types/dimension.ts";
import type { Clock, Frame } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import * as types from "../../types/type.ts";
import type { PointType, QuantityType, RecordType, RotationType, Type } from "../../types/type.ts";
import { Want } from "../want.ts";

export type Framed = PointType | QuantityType | RotationType;

/** Until a file has been read, a scalar may yet turn out to be a vector. */
export function isVector(type: Type): type is QuantityType & { shape: { length: 1 } } {
  return type.kind === "quantity" && (String(type.shape) === "3" || type.sketch === true && type.shape.length === 0);
}

export function isMatrix(type: Type): boolean {
  return type.kind === "quantity" && String(type.shape) === "3,3";
}

export function isFramed(type: Type): type is Framed {
  return type.kind === "point" || type.kind === "rotation" || isVector(type);
}

function listedRows(type: Type): Type | undefined {
  if (type.kind !== "quantity") return type.kind === "list" ? listRow(type) : undefined;
  // Rows of pure numbers are likelier a rotation matrix than a list of directions, so they are not guessed at.
  return type.shape.length === 2 && type.shape[1] === 3 && !hasNoPowers(type.dimension) ? listRow(type) : undefined;
}

/** Any value, as a whole. A list of points, of vectors or of states counts as their series. */
export const subject: Want<Value> = new Want({
  description: "a point, a vector, a rotation or a state",
  accept(type: Type): Type {
    const row = listedRows(type);
    return row ? types.seriesOf(row) : type;
  },
  take: (value) => listedRows(value.type) ? listToSeries(value) : value,
});

export function requireFrame(type: Framed, name = "this"): Frame {
  if (type.frame) return type.frame;
  throw new Problem(`${name} is ${describe(type)}, and does not say which frame it is in`, {
    hint: "say so with `in`: … in ned",
  });
}

export function clockOf(time: Type): Clock {
  if (time.kind === "instant") return "instant";
  if (time.kind === "unknown") throw new Problem("the kind of time is not known yet", { deferred: true });
  if (types.isScalar(time) && (time.anyUnit || samePowers(time.dimension, types.quantity("s").dimension))) {
    return "seconds";
  }
  throw new Problem(`\`t\` must hold instants or seconds, but it is ${describe(time)}`, {
    hint: time.kind === "text" ? "say which scale the text is on: utc(.t)" : "give plain numbers their unit: .t as s",
  });
}

const RATE_UNITS = { vel: "m/s", acc: "m/s^2", rate: "rad/s" } as const;
export const MEMBERS = ["pos", "vel", "acc", "att", "rate"] as const;
export type Member = typeof MEMBERS[number];
const MEMBER_WORDS = { pos: "a point", vel: "a velocity", acc: "an acceleration", att: "a rotation" } as const;

function fitsMember(name: Member, type: Type): type is Framed {
  if (name === "pos" || name === "att") return type.kind === (name === "pos" ? "point" : "rotation");
  return isVector(type) && (type.anyUnit || samePowers(type.dimension, types.quantity(RATE_UNITS[name]).dimension));
}

export function isState(type: Type): type is RecordType {
  return types.isRecord(type) && type.fields.has("pos");
}

/** The members of a state whose types are known. A `rate` counts only if it is an angular rate that has a frame. */
export function membersOf(state: RecordType): Map<Member, Framed> {
  const members = new Map<Member, Framed>();
  for (const name of MEMBERS) {
    const type = state.fields.get(name);
    if (!type || type.kind === "unknown") continue;
    if (name === "rate") {
      if (fitsMember(name, type) && type.frame) members.set(name, type);
    } else if (fitsMember(name, type)) members.set(name, type);
    else throw new Problem(`a state's \`${name}\` must be ${MEMBER_WORDS[name]}, but this is ${describe(type)}`);
  }
  return members;
}

export function stateOf(value: Table): State {
  const members = [...membersOf(value.type).keys()].map((name) => [name, value.fields.get(name)]);
  const pos = value.fields.get("pos") as Numbers;
  return { ...Object.fromEntries(members), pos, t: value.fields.get("t") ?? pos.time };
}

/** Fields to put in the place of others: `{ vel: { speed: …, heading: … } }`. A name that is not there is appended. */
export type Replacements<T> = Readonly<Record<string, Readonly<Record<string, T>> | undefined>>;

function replaced<T>(fields: ReadonlyMap<string, T>, changes: Replacements<T>): Map<string, T> {
  const names = new Set([...fields.keys(), ...Object.keys(changes).filter((name) => changes[name])]);
  const added = new Set(Object.values(changes).flatMap((change) => Object.keys(change ?? {})));
  return new Map(
    [...names].flatMap((name) =>
      Object.hasOwn(changes, name) && changes[name]
        ? Object.entries(changes[name])
        : added.has(name)
        ? []
        : [[name, fields.get(name)!]]
    ),
  );
}

/** A record's or table's type with some fields replaced. A series among them makes a record a table. */
export function replaceTypes(type: RecordType, changes: Replacements<Type>): RecordType {
  const fields = replaced(type.fields, changes), changed = { ...type, fields, kind: "record", series: false } as const;
  const added = Object.values(changes).flatMap((change) => Object.values(change ?? {}));
  return type.series || added.some((field) => field.series) ? types.seriesOf(changed) : changed;
}

/** As `replaceTypes`, for the value. */
export function replaceFields(value: Table, changes: Replacements<Value>, role = value.type.role): Table {
  const fields = replaced(value.fields, changes), options = { extras: value.extras, origin: value.origin, role };
  const column = Object.values(changes).flatMap((change) => Object.values(change ?? {})).find((field) =>
    field.type.series
  );
  if (!value.type.series && !column) return record(fields, options);
  return table(types.mapFields(fields, (field) => spread(field, column?.rows ?? value.rows)), options);
}

/** Replacements that keep each field's name. */
export function inPlace<T>(fields: Iterable<readonly [string, T | undefined]>): Replacements<T> {
  return Object.fromEntries([...fields].flatMap(([name, field]) => field ? [[name, { [name]: field }]] : []));
}
