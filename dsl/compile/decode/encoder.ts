// Writes messages from the layout that reads them. Counts, lengths and checksums are worked out from the rows.
import { InputError } from "../../../stdlib/errors.ts";
import { copyBits, countOnes, nthOne, writeBits } from "../../../stdlib/formats/bits.ts";
import { MAX_MESSAGE_BYTES } from "../../../stdlib/formats/framing.ts";
import { type Monitor, UNMONITORED } from "../../../stdlib/monitor.ts";
import { textOf } from "../../diagnostic.ts";
import { BitWriter } from "./bit-writer.ts";
import { evaluate, fieldsIn, type Leaf, plainFieldsIn } from "./formula.ts";
import type { Arm, Column, Count, Field, Formula, Item, ItemOf, Landmark, Layout, Table } from "./layout.ts";
import { isColumn, partsOf, pathOf } from "./layout.ts";
import { scaled } from "./numeric.ts";
import { bytesOfText, rawFor, refuseField } from "./raw.ts";
import type { Rows } from "./rows.ts";
import { leastAfter, sizeOf } from "./size.ts";

/** One row to write. */
interface Row {
  readonly rows: Rows;
  readonly index: number;
  /** Those of its child tables and optional columns that have been written. */
  readonly sent: (Table | Column)[];
}

/** A field that has been given its place, and perhaps its value. */
interface Slot {
  readonly field: Field;
  readonly parts: { item: ItemOf<"number">; writer: BitWriter; at: number }[];
  raw?: number | bigint;
  /** What formulas see. */
  value?: number | string | boolean;
  /** Whether the value may no longer change. A count that came with the rows gives way to the true one. */
  settled: boolean;
}

export function encode(layout: Layout, rows: Rows, monitor: Monitor = UNMONITORED): Uint8Array {
  const output = new BitWriter(), encoder = new MessageEncoder();
  for (let index = 0; index < rows.count; index++) {
    if (index % 2048 === 2047) monitor.progress(index, rows.count);
    try {
      const { bytes, length } = encoder.message(layout, { rows, index, sent: [] });
      output.extend((length + 7) & ~7);
      output.bytes.set(bytes.subarray(0, (length + 7) >> 3), (output.length - length) >> 3);
    } catch (error) {
      if (!(error instanceof InputError) || rows.count === 1) throw error;
      throw new InputError(`in message ${index}, ${error.message}`, { hint: error.hint });
    }
  }
  return output.bytes.slice(0, output.length >> 3);
}

class MessageEncoder {
  private writer = new BitWriter();
  /** Where the innermost `sized` part starts. */
  private partStart = 0;
  private readonly slots = new Map<Field, Slot>();
  private readonly places = new Map<Landmark, { writer: BitWriter; start: number; end: number }>();
  private readonly indexes = new Map<Table, number>();
  private readonly families = new Map<Rows, number[][]>();
  private unset: Slot[] = [];
  /** Checksums and codings, which wait until every length is in its place. */
  private finishing: (() => void)[] = [];
  private repeated: Row[] = [];

  message(layout: Layout, row: Row): BitWriter {
    this.writer.clear();
    this.slots.clear();
    [this.unset, this.finishing] = [[], []];
    this.row(layout.root, layout.items, row, 0);
    for (const slot of this.unset) if (slot.raw === undefined) this.fillIn(slot);
    if (this.writer.length > 8 * MAX_MESSAGE_BYTES) {
      throw new InputError(`a message cannot be longer than ${MAX_MESSAGE_BYTES} bytes`);
    }
    for (const finish of this.finishing) finish();
    return this.writer;
  }

  private row(table: Table, items: readonly Item[], row: Row, tail: number): void {
    this.items(items, row, tail);
    this.refuseUnsent(table, row);
  }

  /** Nothing that is given may be left out because the conditions passed it by. */
  private refuseUnsent(table: Table, row: Row): void {
    const refuse = (name: string): never => {
      throw new InputError(`\`${pathOf(table, name)}\` is given, but the other fields choose a message without it`);
    };
    for (const child of table.children.values()) {
      if (!row.sent.includes(child) && this.childRows(child, row).length > 0) refuse(child.name);
    }
    for (const column of table.members.values()) {
      const isLeftOut = isColumn(column) && column.optional && !row.sent.includes(column);
      if (isLeftOut && hasValue(row, column.name.text)) refuse(column.name.text);
    }
  }

  private items(items: readonly Item[], row: Row, tail: number): void {
    for (let i = 0; i < items.length; i++) {
      const item = items[i],
        isOpenEnded = item.kind === "run" ? item.count === "rest" : "items" in item || "arms" in item;
      this.item(item, row, isOpenEnded ? tail + leastAfter(items, i) : tail);
    }
  }

  private item(item: Item, row: Row, tail: number): void {
    const { writer } = this, column = "field" in item ? item.field.column : item.kind === "computed" && item.column;
    if (column && column.optional) row.sent.push(column);
    switch (item.kind) {
      case "number":
        return this.number(item, row);
      case "run":
        return this.run(item, row, tail);
      case "sync": {
        const at = writer.extend(item.width);
        return writeBits(writer.bytes, at, item.width, item.value, item.little);
      }
      case "checksum":
        return this.checksum(item);
      case "mark":
        if (!item.landmark.placed) return;
        if (item.edge === "start") this.places.set(item.landmark, { writer, start: writer.length, end: writer.length });
        else this.places.get(item.landmark)!.end = writer.length;
        return;
      case "repeat":
        return this.repeat(item, row, tail);
      case "each":
        return this.repeated.forEach((child, index) => {
          this.indexes.set(item.table, index);
          this.items(item.items, child, tail);
        });
      case "sized":
        return this.sized(item, row);
      case "coded":
        return this.coded(item, row);
      case "choice":
        return this.items(this.chosen(item, row).items, row, tail);
    }
  }

  private number(item: ItemOf<"number">, { rows, index }: Row): void {
    const { field, numeric, width } = item, { writer } = this, part = { item, writer, at: writer.extend(width) };
    const started = width < numeric.width ? this.slots.get(field) : undefined;
    if (started && !started.parts.some((earlier) => earlier.item === item)) {
      started.parts.push(part);
      return started.raw === undefined ? undefined : writer.writeNumber(item, part.at, started.raw);
    }
    if (!field.column && numeric.default === undefined) return;
    const slot: Slot = { field, parts: [part], settled: !field.sizing };
    if (field.used || width < numeric.width) this.slots.set(field, slot);
    const given = rows.columns.get(field.name)?.[index] as number | string | null | undefined;
    const isBlank = given === undefined || (given === null || Number.isNaN(given)) && !numeric.missing && field.used;
    if (isBlank) this.unset.push(slot);
    else this.assign(slot, given, rows.remainders?.get(field.name)?.[index]);
  }

  private assign(slot: Slot, value: number | string | null, low?: number): void {
    const { field } = slot, numeric = field.numeric!, raw = slot.raw = rawFor(field, value, low);
    for (const { item, writer, at } of slot.parts) writer.writeNumber(item, at, raw);
    if (!field.used) return;
    if (numeric.labels) slot.value = numeric.labels.get(Number(raw)) ?? `${raw}`;
    else slot.value = field.column!.holds === "boolean" ? raw === 1 : scaled(Number(raw), numeric);
  }

  private fillIn(slot: Slot): void {
    const { default: fallback, missing } = slot.field.numeric!;
    if (fallback === undefined && !missing) {
      refuseField(slot.field, "is not given", "give it, or declare a `default` for it");
    }
    this.assign(slot, fallback ?? NaN);
  }

  private isKnown(formula: Formula): boolean {
    return fieldsIn(formula).every((field) => !field.used || this.slots.get(field)!.value !== undefined);
  }

  /** Fields that are not given take their defaults once something depends on them. */
  private valueOf(
    formula: Formula,
    supposed?: (field: Field) => number | string | undefined,
  ): number | string | boolean {
    return evaluate(formula, (leaf: Leaf) => {
      if (leaf.kind === "index") return this.indexes.get(leaf.table)!;
      const slot = this.slots.get(leaf.field), supposition = supposed?.(leaf.field);
      if (supposition !== undefined) return supposition;
      if (slot && slot.value === undefined) this.fillIn(slot);
      if (leaf.kind === "field") return slot!.value!;
      const { writer: { bytes }, start, end } = this.places.get(leaf.field)!, { little } = leaf.field;
      if (!leaf.nth) return countOnes(bytes, start, end - start, little);
      return nthOne(bytes, start, end - start, little, Number(this.valueOf(leaf.nth)));
    });
  }

  /** Makes a count come out as `actual`, by setting the one field that it depends on if there is one to set. */
  private settle(count: Count, actual: number, what: string): void {
    if (count === "rest") return;
    const open = [...new Set(plainFieldsIn(count))].map((field) => this.slots.get(field)!).filter((slot) =>
      !slot.settled
    );
    const unknown = open.filter((slot) => slot.value === undefined),
      [slot, other] = unknown.length > 0 ? unknown : open;
    if (
      slot && !other && slot.field.column!.holds === "number" &&
      (slot.value === undefined || this.valueOf(count) !== actual)
    ) {
      const at = (x: number): number => Number(this.valueOf(count, (field) => field === slot.field ? x : undefined));
      const solution = (actual - at(0)) / (at(1) - at(0));
      const isWhole = Number.isInteger(solution) || slot.field.numeric!.scale !== 1;
      if (isWhole && at(solution) === actual) this.assign(slot, solution);
      else if (slot.value === undefined) {
        throw new InputError(`${what}, which no value of \`${slot.field.name}\` stands for`);
      }
    }
    for (const each of open) each.settled = true;
    const expected = this.valueOf(count);
    if (expected !== actual) throw new InputError(`${what}, where the block asks for ${expected}`);
  }

  private run({ field, count, step }: ItemOf<"run">, { rows, index }: Row, tail: number): void {
    const { writer } = this, given = rows.columns.get(field.name)?.[index] as string | Uint8Array | null | undefined;
    if (!field.column) {
      const isOpen = count === "rest" || !this.isKnown(count);
      if (isOpen) this.settle(count, 0, "spare bits are left out");
      return void writer.extend(isOpen ? 0 : step * Number(this.valueOf(count)));
    }
    if (given === undefined || given === null) refuseField(field, "is not given");
    const said = count === "rest" || !this.isKnown(count) ? undefined : step * Number(this.valueOf(count));
    const bytes = typeof given === "string" ? bytesOfText(given, said) : given, has = 8 * bytes.length;
    // Text is filled up with zeros, and bits come filled up to a whole byte.
    const isFilled = said !== undefined && (typeof given === "string" ? said >= has : said <= has && said > has - 8);
    const excess = count === "rest" && step === 1 && has > 0 ? (writer.length - this.partStart + tail) % 8 : 0;
    const width = isFilled ? said : has - excess, name = pathOf(field.table, field.name);
    this.settle(count, width / step, `\`${name}\` has ${width / step} ${step === 1 ? "bits" : "bytes"}`);
    if (width < has && countOnes(bytes, width, has - width, field.little) > 0) {
      refuseField(field, `holds ${width} bits, but more are set`);
    }
    const at = writer.extend(width);
    copyBits(bytes, 0, Math.min(width, has), writer.bytes, at, field.little);
    if (field.used) this.slots.set(field, { field, parts: [], value: given as string, settled: true });
  }

  private checksum({ checksum, from, to, little }: ItemOf<"checksum">): void {
    const { writer } = this, { width } = checksum, at = writer.extend(width);
    const { start } = this.places.get(from)!, { end } = this.places.get(to)!;
    this.finishing.push(() => {
      const sum = checksum.of(writer.bytes, start, end - start, little);
      writeBits(
        writer.bytes,
        at,
        width,
        little && checksum.alwaysBigEndian ? (sum & 0xff) << 8 | sum >> 8 : sum,
        little,
      );
    });
  }

  private childRows(table: Table, { rows, index }: Row): number[] {
    const child = rows.children.get(table.name);
    if (child && !this.families.has(child)) {
      const families: number[][] = [];
      child.parents!.forEach((parent, i) => (families[parent] ??= []).push(i));
      this.families.set(child, families);
    }
    return child && this.families.get(child)![index] || [];
  }

  private repeat({ table, count, byField, items }: ItemOf<"repeat">, row: Row, tail: number): void {
    const rows = row.rows.children.get(table.name)!,
      children = this.childRows(table, row).map((index) => ({ rows, index, sent: [] }));
    if (!rows && count !== "rest" && this.isKnown(count) && this.valueOf(count) !== 0) {
      const hint = "`select` and `drop` leave child tables behind; `where` and `derive` keep them";
      throw new InputError(`\`${pathOf(table)}\` is not given`, { hint });
    }
    this.settle(
      count,
      children.length,
      `\`${pathOf(table)}\` has ${children.length} ${children.length === 1 ? "row" : "rows"}`,
    );
    row.sent.push(table);
    if (byField) {
      this.repeated = children;
      this.items(items, row, tail);
      return children.forEach((child) => this.refuseUnsent(table, child));
    }
    for (const [index, child] of children.entries()) {
      if (!table.single) this.indexes.set(table, index);
      this.row(table, items, child, tail);
    }
  }

  private sized({ count, items }: ItemOf<"sized">, row: Row): void {
    const { writer, partStart } = this, start = this.partStart = writer.length;
    this.items(items, row, 0);
    this.partStart = partStart;
    const used = (writer.length - start + 7) >> 3,
      isSet = plainFieldsIn(count).every((field) => this.slots.get(field)!.settled);
    const bytes = isSet ? Math.max(used, Number(this.valueOf(count))) : used;
    this.settle(count, bytes, `a \`sized\` part takes ${bytes} bytes`);
    writer.extend(start + 8 * bytes - writer.length);
  }

  private coded({ coding, items }: ItemOf<"coded">, row: Row): void {
    const { writer, partStart } = this, at = writer.extend(coding.codedBits), data = this.writer = new BitWriter();
    this.partStart = 0;
    this.items(items, row, 0);
    if (data.length > coding.dataBits) {
      throw new InputError(`a coded part holds ${coding.dataBits} bits, not ${data.length}`);
    }
    data.extend(coding.dataBits - data.length);
    [this.writer, this.partStart] = [writer, partStart];
    this.finishing.push(() => coding.encode(data.bytes, writer.bytes, at));
  }

  /** Whether the row has anything that these items would write. */
  private isGiven(items: readonly Item[], row: Row): boolean {
    return items.some((item) =>
      item.kind === "repeat"
        ? this.childRows(item.table, row).length > 0
        : "field" in item
        ? hasValue(row, item.field.name)
        : this.isGiven(partsOf(item), row)
    );
  }

  /** The arm that the fields ask for. Where they are not given, or are lengths yet to be found, the one with rows. */
  private chosen(choice: ItemOf<"choice">, row: Row): Arm {
    const { arms, span } = choice, fields = decidingFields(choice), { slots } = this;
    const open = fields.filter((field) =>
      slots.has(field) && slots.get(field)!.value === undefined || slots.get(field)?.settled === false
    );
    const holds = (arm: Arm): boolean => !!this.valueOf(arm.condition);
    const allows = ({ condition, pattern = condition, implies }: Arm): boolean => {
      const implied = (field: Field) =>
        open.includes(field) ? implies.find(([other]) => other === field)?.[1] : undefined;
      return fieldsIn(pattern).some((field) => open.includes(field) && implied(field) === undefined) ||
        !!this.valueOf(pattern, implied);
    };
    const arm = open.length === 0
      ? arms.find(holds)
      : arms.find((arm) => this.isGiven(arm.items, row) && allows(arm)) ??
        arms.find((arm) => this.isKnown(arm.condition) && holds(arm)) ??
        arms.find((arm) => sizeOf(arm.items).least === 0 && allows(arm));
    if (!arm) throw new InputError(`no arm of \`${textOf(span)}\` fits the fields that are given`);
    if (open.length === 0) return arm;

    for (const [field, value] of arm.implies) if (open.includes(field)) this.assign(slots.get(field)!, value);
    this.checkLater(fields, () => {
      if (arms.find(holds) !== arm) {
        throw new InputError(`the fields given for \`${textOf(span)}\` would be read as another arm`);
      }
    });
    return arm;
  }

  /** Runs a check once all lengths are known, on the fields as they are in this row. */
  private checkLater(fields: readonly Field[], check: () => void): void {
    const kept = fields.map((field) => ({ field, slot: this.slots.get(field), place: this.places.get(field) }));
    const indexes = [...this.indexes];
    this.finishing.push(() => {
      for (const { field, slot, place } of kept) {
        if (slot) this.slots.set(field, slot);
        if (place) this.places.set(field, place);
      }
      for (const [table, index] of indexes) this.indexes.set(table, index);
      check();
    });
  }
}

function hasValue({ rows, index }: Row, name: string): boolean {
  const given = rows.columns.get(name)?.[index];
  return typeof given === "number" ? !Number.isNaN(given) : !!given?.length;
}

const deciding = new WeakMap<Item, Field[]>();

function decidingFields(choice: ItemOf<"choice">): Field[] {
  if (!deciding.has(choice)) deciding.set(choice, [...new Set(choice.arms.flatMap((arm) => fieldsIn(arm.condition)))]);
  return deciding.get(choice)!;
}
