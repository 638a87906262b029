// What a library area can attach to a type, so that the core shows and takes apart values it knows nothing about.
import type { Definition } from "../library/define.ts";
import type { Type } from "../types/type.ts";
import type { Raw } from "./build.ts";
import type { Table, Value } from "./value.ts";

/** Fields that are worked out from a value: `.lat` of a point, `.week` of an instant. */
export interface Fields {
  /** The fields that values of this type have, each with the type of one row; none if the type has none of them. */
  types(type: Type): Readonly<Record<string, Type>> | undefined;
  /** One field, for every row. */
  get(value: Value, name: string): Raw | Promise<Raw>;
  /** How to come by a field that this type lacks, if it is one of these. */
  advice?(type: Type, name: string): string | undefined;
}

/** A way to write a point or a rotation down. A value in a form is shown and exported as that form's fields. */
export interface Form extends Fields {
  readonly name: string;
  get(value: Value, name: string): Raw;
  /** The fields that are shown, if not all. */
  readonly shown?: readonly string[];
}

/** What a record, a table or an object is for. It survives `where`, `first` and `derive`, but not `select`. */
export interface Role {
  /** With its article: "an Allan deviation curve". */
  readonly name?: string;
  /** What `plot(value)` draws: a plot value. */
  plot?(value: Value): Value | Promise<Value>;
  /** What is displayed in its place: a table, a plot, text, or a list of these. */
  view?(value: Value): Value;
  /** For a table whose extra tables belong to its rows: what of each goes with these rows. See `pickRows`. */
  childrenOf?(table: Table, rows: ArrayLike<number>): ReadonlyMap<string, Value>;
  /** Turns it into the state that it stands for, so that a chain can go on from it, as from orbital elements. */
  readonly toState?: Definition;
}
