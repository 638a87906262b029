// Compiles a layout to JavaScript. The code holds numbers and names made here; whatever a user wrote is in `K`.
import { Fault } from "../../../stdlib/formats/framing.ts";
import { CodeWriter } from "./code-writer.ts";
import * as code from "./field-code.ts";
import { fieldsIn } from "./formula.ts";
import type { Count, Item, ItemOf, Landmark, Table } from "./layout.ts";
import { columnsOf, constantOf, contains, partsOf, pathOf } from "./layout.ts";
import { isWide } from "./numeric.ts";
import { addPhases, sizeOf, sizeOfItem } from "./size.ts";

function landmarksUsedBy(item: Item): Landmark[] {
  const own: (Count | undefined)[] = item.kind === "choice" ? item.arms.map((arm) => arm.condition) : [];
  if ("count" in item) own.push(item.count);
  if (item.kind === "checksum") return [item.from, item.to];
  return own.flatMap((formula) => formula && formula !== "rest" ? fieldsIn(formula) : []);
}

/** The landmarks used by all but what is inside `excluded`. */
function landmarksUsed(items: readonly Item[], excluded: readonly Item[]): Landmark[] {
  const kept = items.filter((item) => !excluded.includes(item));
  return kept.flatMap((item) => [...landmarksUsedBy(item), ...landmarksUsed(partsOf(item), excluded)]);
}

/** The body of one pass's function, whose parameters are the window `w` and the message's start `at`. */
export class PassWriter extends CodeWriter {
  /** Whether anything but the opening sync has been read. */
  private begun = false;
  /** The split fields of which a part has been read. */
  private readonly started = new Set<Landmark>();

  body(): string {
    if (this.pass === "take") this.emit(`const r0 = open0(1);`, this.blankRow(this.layout.root));
    this.items(this.layout.items, 0);
    const variables = ["p = at", ...[...this.variables].map((name) => `${name} = 0`)].join(", ");
    const result = this.pass === "take" ? "0" : this.here;
    const opening = `const b = w.bytes, v = w.view, e = w.end; let ${variables};`;
    return [opening, ...this.lines, `return ${result};`].join("\n");
  }

  /** One test covers as many items of known size as follow each other. */
  private ensure(items: readonly Item[], first: number): void {
    let bits = sizeOfItem(items[first]).least;
    if (this.spot.offset + bits <= this.ensured) return;
    for (let i = first + 1; this.pass !== "trace" && items[first].kind !== "checksum" && i < items.length; i++) {
      if (items[i].kind !== "number" && items[i].kind !== "mark") break;
      bits += sizeOfItem(items[i]).least;
    }
    this.ensured = this.spot.offset + bits;
    this.reach(`p + ${this.ensured}`);
  }

  /** Whether measuring may jump over these items, given their size. */
  private isOpaque(items: readonly Item[]): boolean {
    if (this.pass !== "measure") return false;
    const outside = new Set(landmarksUsed(this.layout.items, items));
    return !contains(items, (item) =>
      item.kind === "sync" || item.kind === "checksum" || item.kind === "coded" ||
      item.kind === "mark" && outside.has(item.landmark));
  }

  /** `tail` is the least number of bits that follow these items in their `sized` part. */
  private items(items: readonly Item[], tail: number): void {
    let after = tail + sizeOf(items).least;
    for (const [i, item] of items.entries()) {
      const size = sizeOfItem(item);
      after -= size.least;
      const isJumped = item.kind === "choice" && size.fixed && !contains([item], (part) => part.kind === "each") &&
        this.isOpaque([item]);
      const takesPlace = item.kind !== "mark" && item.kind !== "boundary";
      if (takesPlace) this.trace(item);
      this.begun ||= takesPlace && item.kind !== "sync";
      if (item.kind === "number" || item.kind === "checksum" || isJumped) this.ensure(items, i);
      if (isJumped) this.skip(size.least);
      else this.item(item, after);
    }
  }

  private item(item: Item, tail: number): void {
    switch (item.kind) {
      case "number":
        this.number(item);
        return this.skip(item.width);
      case "run":
        return this.run(item, tail);
      case "sync":
        return this.sync(item);
      case "checksum":
        if (this.pass !== "take") this.checksum(item);
        return this.skip(item.checksum.width);
      case "mark":
        if (!item.landmark.placed) return;
        return this.emit(`${this.variable(item.edge === "start" ? "from" : "to", item.landmark)} = ${this.here};`);
      case "computed":
        if (this.pass === "take") this.emit(`c${item.column.id}[r${item.table.id}] = ${this.formula(item.value)};`);
        return this.emit(this.traced(0, this.pass === "trace" ? this.formula(item.value) : ""));
      case "carry":
        return this.pass === "take" ? this.carry(item) : undefined;
      case "repeat":
        return this.repeat(item, tail);
      case "each":
        return this.rows(item.table, `count${item.table.id}`, item.items, tail);
      case "sized":
        return this.sized(item);
      case "coded":
        return this.decoded(item);
      case "choice":
        return this.choice(item, tail);
    }
  }

  private number({ field, numeric, width, shift, completes }: ItemOf<"number">): void {
    const { column, little } = field, wide = isWide(numeric);
    const isStored = column && this.pass === "take";
    if (!isStored && !field.used && this.pass !== "trace") return;
    this.emit("{");
    if (width === numeric.width) this.emit(code.rawCode(this.spot, numeric, little, wide));
    else {
      const sum = this.variable("parts", field), isFirst = !this.started.has(field);
      this.started.add(field);
      this.emit(`const part = ${code.unsignedCode(this.spot, width, little)};`);
      this.emit(`${sum} ${isFirst ? "=" : "+="} part * ${2 ** shift};`);
      if (!completes) return this.emit(this.traced(width, "part", `"part"`), "}");
      this.emit(`const raw = ${code.interpretedCode(sum, numeric)};`);
    }

    const missing = code.missingCode(numeric, wide),
      invalid = code.invalidCode(numeric),
      shown = code.scaledCode(numeric);
    const label = numeric.labels && `${this.constant(numeric.labels)}.get(raw) ?? String(raw)`;
    const plain = label ?? (column?.holds === "boolean" ? "raw === 1" : shown);
    const verdict = `${missing ?? false} ? "missing" : ${invalid ?? false} ? "invalid" : undefined`;
    this.emit(this.traced(width, wide && plain === "raw" ? "BigInt(raw) + BigInt(low)" : plain, verdict));
    if (field.used) this.emit(`${this.variable("x", field)} = ${plain};`);
    if (field.sizing && invalid) {
      this.emit(`if (${invalid}) ${this.fail(Fault.outOfRange, pathOf(field.table, field.name), shown)}`);
    }
    if (isStored) {
      const cell = `c${column.id}[r${field.table.id}]`, none = label ? "null" : "NaN";
      const report = `hooks.outOfRange(${this.constant(field)}, ${this.coded ? "at" : this.here}, ${shown})`;
      if (column.wide) {
        this.emit(`low${column.id}[r${field.table.id}] = ${wide && code.siCode(numeric) === "raw" ? "low" : 0};`);
      }
      this.emit(missing && `if (${missing}) ${cell} = ${none}; else`);
      this.emit(invalid && `if (${invalid}) { ${cell} = ${none}; ${report}; } else`);
      this.emit(`${cell} = ${label ?? code.siCode(numeric)};`);
    }
    this.emit("}");
  }

  private run({ field, count, step }: ItemOf<"run">, tail: number): void {
    this.settle();
    const width = `${this.count(count, step, tail)} * ${step}`, { column, little } = field;
    const value = `${column?.holds === "text" ? "readText" : "readBytes"}(b, p, ${width}, ${little})`;
    this.reach(`p + ${width}`);
    if (field.used) this.emit(`${this.variable("x", field)} = ${value};`);
    if (column && this.pass === "take") this.emit(`c${column.id}[r${field.table.id}] = ${value};`);
    this.emit(this.traced(width, value), `p += ${width};`);
    const bits = step === 8 ? 0 : constantOf(count);
    this.moved(addPhases(this.spot.phase, bits));
  }

  private sync({ value, width, little }: ItemOf<"sync">): void {
    if (this.pass !== "take") {
      const end = `p + ${this.spot.offset + width}`, found = code.unsignedCode(this.spot, width, little);
      if (!this.begun) this.emit(`if (${end} > e) ${this.fail(Fault.shortOfSync, "", "NaN", end)}`);
      else this.reach(end);
      this.emit(this.traced(width, found), `if (${found} !== ${value}) return ${Fault.noSync};`);
    }
    this.skip(width);
  }

  private checksum({ checksum, from, to, little }: ItemOf<"checksum">): void {
    const start = this.variable("from", from), width = `${this.variable("to", to)} - ${start}`;
    const sum = this.coded
      ? `${this.constant(checksum)}.of(b, ${start}, ${width}, ${little})`
      : `${this.own(`hooks.searching(${this.constant(checksum)})`)}.of(b, w.origin, ${start}, ${width}, ${little})`;
    const half = (bits: number) => code.unsignedCode({ ...this.spot, offset: this.spot.offset + bits }, 8, little);
    const stored = checksum.alwaysBigEndian
      ? `(${half(0)} << 8 | ${half(8)})`
      : code.unsignedCode(this.spot, checksum.width, little);
    const end = `p + ${this.spot.offset + checksum.width}`;
    this.emit(`{ const sum = ${sum}, stored = ${stored};`, this.traced(checksum.width, "stored", "sum"));
    this.emit(`if (sum !== stored) ${this.fail(Fault.badChecksum, "", "NaN", end)} }`);
  }

  private carry({ table, sibling, row }: ItemOf<"carry">): void {
    const first = this.variable("first", sibling), cause = `\`carry\` asks for a row that \`${sibling.name}\` lacks`;
    this.emit(
      `{ const row = ${this.formula(row)};`,
      `if (!(Number.isInteger(row) && row >= 0 && ${first} + row < N[${sibling.id}])) ${
        this.fail(Fault.malformed, cause, "row")
      }`,
      `carried${table.id}[r${table.id}] = ${first} + row; }`,
    );
  }

  private blankRow(table: Table): string {
    const blanks = { number: "NaN", boolean: "NaN", text: "null", bytes: "NO_BYTES" }, row = `r${table.id}`;
    const cells = columnsOf(table).filter((column) => column.optional).map(({ id, holds, wide }) =>
      `c${id}[${row}] = ${blanks[holds]};${wide ? `low${id}[${row}] = 0;` : ""}`
    );
    return (table.parent ? `parents${table.id}[${row}] = r${table.parent.id};` : "") + cells.join("");
  }

  private repeat(item: ItemOf<"repeat">, tail: number): void {
    this.settle();
    const { table, count, byField, items } = item;
    const size = sizeOf(items), { id } = table, takes = this.pass === "take";
    const first = this.variable("first", table);
    this.emit("{", takes && `${first} = N[${id}];`);
    if (count === "rest" && !size.fixed) {
      const more = `${this.limit.code} - p - ${tail} >= 8`;
      this.loop(table, more, takes && `const r${id} = open${id}(1); ${this.blankRow(table)}`, items, tail);
      return this.emit("}");
    }
    const n = this.count(count, size.least, tail);
    if (this.pass !== "trace" || byField) this.reach(`p + ${n} * ${size.least}`);
    if (takes) {
      this.emit(
        `open${id}(${n});`,
        `for (let r${id} = ${first}; r${id} < N[${id}]; r${id}++) { ${this.blankRow(table)} }`,
      );
    }
    const before = this.spot.phase;
    if (byField) {
      this.emit(`const count${id} = ${n};`);
      this.items(items, tail);
      this.settle();
    } else this.rows(table, n, items, tail);
    this.emit("}");
    this.moved(addPhases(before, sizeOfItem(item).phase));
  }

  /** Reads `n` rows that have been opened. */
  private rows(table: Table, n: string, items: readonly Item[], tail: number): void {
    this.settle();
    const size = sizeOf(items), { id } = table, { phase } = this.spot;
    const isChecked = size.fixed && this.pass !== "trace";
    if (isChecked) this.reach(`p + ${n} * ${size.least}`);
    if (size.fixed && this.isOpaque(items)) {
      this.emit(`p += ${n} * ${size.least};`);
      return this.moved(size.phase === 0 ? phase : undefined);
    }
    const row = this.pass === "take" && `const r${id} = first${id} + i${id};`;
    this.loop(table, `i${id} < ${n}`, row, items, tail, isChecked ? size.least : 0, n === "1");
  }

  private loop(
    table: Table,
    more: string,
    row: string | false,
    items: readonly Item[],
    tail: number,
    ensured = 0,
    once = false,
  ): void {
    const phase = sizeOf(items).phase === 0 ? this.spot.phase : undefined, outer = this.repeats;
    this.emit(`for (let i${table.id} = 0; ${more}; i${table.id}++) {`, row);
    if (!once) this.moved(phase);
    this.ensured = ensured;
    this.repeats = once ? outer : [...outer, table];
    this.items(items, tail);
    this.settle();
    this.repeats = outer;
    this.emit("}");
    this.moved(phase);
  }

  private sized({ count, items }: ItemOf<"sized">): void {
    this.settle();
    const end = `end${this.fresh()}`, outer = this.limit, { phase } = this.spot;
    this.emit(`const ${end} = p + 8 * ${this.count(count, 8, 0)};`);
    // A trace shows the fields of a part that is cut off, as far as they go.
    if (this.pass !== "trace") this.reach(end);
    if (!this.isOpaque(items)) {
      this.limit = { code: this.pass === "trace" ? `Math.min(${end}, ${outer.code})` : end, isWindow: false };
      this.items(items, 0);
      this.settle();
      this.limit = outer;
      if (this.pass === "trace") this.reach(end);
      const isReported = this.pass !== "measure" && constantOf(count) === undefined && !this.coded;
      if (isReported) this.emit(`if (${end} - p >= 8) hooks.unread(p, ${end});`);
    }
    this.emit(`p = ${end};`);
    this.moved(phase);
  }

  private decoded(item: ItemOf<"coded">): void {
    this.settle();
    const { coding, items } = item, { limit, coded, spot } = this;
    const data = this.own(`new Uint8Array(${(coding.dataBits + 7) >> 3})`),
      view = this.own(`new DataView(${data}.buffer)`);
    const verdict = `if (!sound) ${this.fail(Fault.badChecksum, "", "NaN", "codedEnd")}`;
    this.reach(`p + ${coding.codedBits}`);
    this.emit(`{ const sound = ${this.constant(coding)}.decode(b, p, ${data}), codedEnd = p + ${coding.codedBits};`);
    this.emit(`{ const b = ${data}, v = ${view}; let p = 0;`);
    [this.limit, this.coded] = [{ code: `${coding.dataBits}`, isWindow: false }, true];
    this.moved(0);
    // What lacks the sync is no message at all, and so has no bad parity.
    const syncs = items.findIndex((part) => part.kind !== "mark" && part.kind !== "sync"), rest = items.slice(syncs);
    this.items(items.slice(0, syncs), 0);
    if (this.pass === "measure") this.emit(verdict);
    if (!this.isOpaque(rest)) this.items(rest, 0);
    if (this.pass === "trace") this.emit(`hooks.parity(${this.constant(item)}, sound);`, verdict);
    this.emit("} }");
    [this.limit, this.coded] = [limit, coded];
    this.moved(spot.phase);
    this.skip(coding.codedBits);
  }

  private choice({ arms, subjects }: ItemOf<"choice">, tail: number): void {
    this.settle();
    const start = this.spot.phase, ends = new Set<number | undefined>();
    for (const { condition, items } of arms) {
      this.emit(`if (${this.formula(condition)}) {`);
      this.moved(start);
      this.items(items, tail);
      this.settle();
      ends.add(this.spot.phase);
      this.emit("} else");
    }
    const names = subjects.flatMap(fieldsIn).map((field) => pathOf(field.table, field.name)).join(", ");
    this.emit(
      this.fail(Fault.unknown, names, subjects.length > 0 ? `Number(${this.formula(subjects.at(-1)!)})` : "NaN"),
    );
    this.moved(ends.size === 1 ? [...ends][0] : undefined);
  }
}
