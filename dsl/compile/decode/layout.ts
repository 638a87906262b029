// A decode block with its names resolved, its constants worked out and its nested blocks written in place.
import type { Checksum } from "../../../stdlib/formats/checksums.ts";
import type { Coding } from "../../../stdlib/formats/lnav-parity.ts";
import type { DecodeBody } from "../../syntax/decode-tree.ts";
import type { Expression, Nodes, Word } from "../../syntax/tree.ts";
import type { Unit } from "../../types/units.ts";

/** A declaration, and the means to look up the names that it uses. */
export interface Block {
  readonly name: string;
  readonly body: DecodeBody;
  /** The declaration as it was written. */
  readonly text: string;
  readonly surroundings: Surroundings;
}

/** Each method throws a `Failure` at the word or expression that it cannot use. */
export interface Surroundings {
  unit(unit: Word): Unit;
  /** A number that is known before any data is. With `unit` it is a quantity of that kind, in SI. */
  constant(expression: Expression, unit?: Word): number;
  /** Whether the name means anything where the block is declared. */
  has(name: string): boolean;
  block(name: string): Block | undefined;
}

export interface Column {
  readonly id: number;
  readonly name: Word;
  readonly holds: "number" | "boolean" | "text" | "bytes";
  readonly unit?: Unit;
  /** Whether its text is the names of an enumeration. */
  labelled?: boolean;
  /** Whole numbers of more than 53 bits, whose remainders are kept beside them. */
  wide: boolean;
  /** Whether some rows may have no value. */
  optional: boolean;
}

/** A `let` that the language evaluates on whole columns. */
export interface Derived {
  readonly name: Word;
  readonly value: Expression;
  readonly block: Block;
}

export interface Table {
  readonly id: number;
  readonly name: string;
  readonly parent?: Table;
  /** In the order in which they are declared. */
  readonly members: Map<string, Column | Derived>;
  readonly children: Map<string, Table>;
  /** Whether a row of its parent has at most one of its rows. */
  single?: boolean;
  /** The sibling whose columns each row carries too. */
  carries?: Table;
}

export type Representation = "unsigned" | "signed" | "sign_magnitude" | "bcd" | "float";

/** How a field's bits become a value: `raw * scale + offset`, in `unit`. */
export interface Numeric {
  readonly representation: Representation;
  readonly width: number;
  readonly scale: number;
  readonly offset: number;
  readonly unit?: Unit;
  readonly labels?: ReadonlyMap<number, string>;
  /** Limits of the raw number. */
  readonly valid?: readonly [least: number, most: number];
  /** The raw number as a nearest double and a remainder. */
  readonly missing?: readonly [value: number, low: number];
  /** In SI. */
  readonly default?: number;
}

/** Something with a name, whose place a checksum can refer to. */
export interface Landmark {
  readonly id: number;
  readonly name: string;
  /** Whether a formula or a checksum needs to know where it is. */
  placed: boolean;
  /** Whether it says how long something is, so that a value out of range condemns the message. */
  sizing: boolean;
}

export interface Field extends Landmark {
  readonly table: Table;
  /** Absent for spare bits. */
  readonly column?: Column;
  /** Absent for text and bytes. */
  readonly numeric?: Numeric;
  readonly little: boolean;
  /** Whether a formula reads it. */
  used: boolean;
}

/** An expression that shapes a message, and so is worked out while it is read. */
export type Formula =
  | { readonly kind: "constant"; readonly value: number | string }
  | { readonly kind: "field"; readonly field: Field }
  | { readonly kind: "index"; readonly table: Table }
  | { readonly kind: "mask"; readonly field: Field; readonly nth?: Formula }
  | { readonly kind: "operation"; readonly operator: string; readonly operands: readonly Formula[] };

/** "rest" is all that remains of the enclosing `sized` part. */
export type Count = Formula | "rest";

export interface Arm {
  readonly condition: Formula;
  readonly items: Item[];
  /** What the `match` alone asks, without the arm's guard. */
  readonly pattern?: Formula;
  /** Values that select the arm, for an encoder that has not been given them. */
  readonly implies: readonly (readonly [Field, number | string])[];
}

interface ItemShapes {
  /** `shift` is the lowest bit of the field that these bits are; `completes` marks its last part. */
  number: { field: Field; numeric: Numeric; width: number; shift: number; completes: boolean };
  /** Text, bytes or bits: `count` times `step` bits. */
  run: { field: Field; count: Count; step: 1 | 8 };
  sync: { value: number; width: number; little: boolean };
  checksum: { checksum: Checksum; from: Landmark; to: Landmark; little: boolean };
  /** Where something named starts or ends. */
  mark: { landmark: Landmark; edge: "start" | "end" };
  computed: { column: Column; value: Formula; table: Table };
  carry: { table: Table; sibling: Table; row: Formula };
  /** Rows of a child table. With `byField` its items are `each` loops, one for every field. */
  repeat: { table: Table; count: Count; byField: boolean; items: Item[] };
  each: { table: Table; items: Item[] };
  sized: { count: Formula; items: Item[] };
  coded: { coding: Coding; items: Item[] };
  /** The first arm whose condition holds. If none does, the message is of an unknown kind. */
  choice: { arms: Arm[]; subjects: readonly Formula[] };
  /** A change of byte order, which must fall between bytes. */
  boundary: Record<never, never>;
}

export type Item = Nodes<ItemShapes>;
export type ItemOf<K extends Item["kind"]> = Extract<Item, { kind: K }>;

export interface Layout {
  readonly name: string;
  readonly root: Table;
  /** By their ids. */
  readonly tables: readonly Table[];
  readonly items: readonly Item[];
  /** This block, after those that it uses. */
  readonly blocks: readonly Block[];
  readonly unaligned: boolean;
  readonly tallies: ReadonlyMap<string, Uint8Array>;
}

export function isColumn(member: Column | Derived): member is Column {
  return "holds" in member;
}

export function columnsOf(table: Table): Column[] {
  return [...table.members.values()].filter(isColumn);
}

/** A table's name as a user reaches it: "rxm_rawx.obs". The root's is empty. */
export function pathOf(table: Table, name = ""): string {
  return table.parent ? pathOf(table.parent, name ? `${table.name}.${name}` : table.name) : name;
}

export function constantOf(count: Count): number | undefined {
  return count !== "rest" && count.kind === "constant" ? Number(count.value) : undefined;
}

/** The items directly inside an item. */
export function partsOf(item: Item): readonly Item[] {
  return item.kind === "choice" ? item.arms.flatMap((arm) => arm.items) : "items" in item ? item.items : [];
}

export function contains(items: readonly Item[], test: (item: Item) => boolean): boolean {
  return items.some((item) => test(item) || contains(partsOf(item), test));
}
