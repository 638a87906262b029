// MATLAB's level 5 files, which `save` writes up to -v7, after MathWorks' "MAT-File Format".
import { inflateSync } from "node:zlib";
import { InputError } from "../../errors.ts";
import { type Monitor, UNMONITORED } from "../../monitor.ts";
import { expandsTooFar, expansionLimit } from "../bytes/source.ts";
import { type Column, type FileValue, MAX_DEPTH, quoted, unlessDamaged } from "../table/columns.ts";
import { columnOfCells } from "../table/from-cells.ts";

const HEADER_BYTES = 128;
const [MATRIX, COMPRESSED, UTF8] = [14, 15, 16];
const [CELL, STRUCT, CHAR, FIRST_NUMERIC, LAST_NUMERIC] = [1, 2, 4, 6, 15];
const [LOGICAL_FLAG, COMPLEX_FLAG] = [0x200, 0x800];

/** By data type. 16 to 18 are the code units of UTF-8, UTF-16 and UTF-32. */
const STORAGE = {
  1: Int8Array,
  2: Uint8Array,
  3: Int16Array,
  4: Uint16Array,
  5: Int32Array,
  6: Uint32Array,
  7: Float32Array,
  9: Float64Array,
  12: BigInt64Array,
  13: BigUint64Array,
  16: Uint8Array,
  17: Uint16Array,
  18: Uint32Array,
};

interface Element {
  type: number;
  data: Uint8Array;
}

/** Reads the variables of a file into a record. What has no counterpart, such as an object, is left out with a notice. */
export async function readMat(bytes: Uint8Array, monitor: Monitor = UNMONITORED): Promise<FileValue> {
  const banner = new TextDecoder().decode(bytes.subarray(0, HEADER_BYTES));
  if (banner.startsWith("MATLAB 7.3")) {
    throw new InputError("it is a version 7.3 MAT-file, which is HDF5", {
      hint: 'in MATLAB, save it again with "-v7"',
    });
  }
  const reader = new MatReader(bytes[HEADER_BYTES - 2] === "I".charCodeAt(0), bytes.length);
  const fields = await unlessDamaged("MATLAB", () => reader.variables(bytes.subarray(HEADER_BYTES)));
  if (reader.skipped.length > 0) {
    monitor.notice(
      `left out ${
        reader.skipped.slice(0, 10).map(quoted).join(", ")
      }: only real arrays, text and structs can be read; ` +
        "in MATLAB, turn tables, strings and objects into those",
    );
  }
  return { kind: "record", fields };
}

class MatReader {
  readonly skipped: string[] = [];
  private room: number;

  constructor(private readonly isLittleEndian: boolean, private readonly size: number) {
    this.room = expansionLimit(size);
  }

  variables(bytes: Uint8Array): Map<string, FileValue> {
    const fields = new Map<string, FileValue>();
    for (const outer of this.elements(bytes)) {
      const [{ type, data }] = outer.type === COMPRESSED ? this.elements(this.inflate(outer.data)) : [outer];
      const parts = type === MATRIX ? this.elements(data) : [];
      // An object has its name before its class, and no dimensions. The nameless variable holds objects' content.
      const name = new TextDecoder().decode(parts[parts[1]?.type === 1 ? 1 : 2]?.data);
      const value = name === "" ? undefined : this.value(data, name, 0);
      if (value) fields.set(name, value);
    }
    return fields;
  }

  private inflate(data: Uint8Array): Uint8Array {
    try {
      const inflated = inflateSync(data, { maxOutputLength: Math.max(this.room, 1) });
      this.room -= inflated.length;
      return inflated;
    } catch (error) {
      throw error instanceof RangeError ? expandsTooFar(this.size) : error;
    }
  }

  private elements(bytes: Uint8Array): Element[] {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const elements: Element[] = [];
    for (let at = 0; at < bytes.length;) {
      const tag = view.getUint32(at, this.isLittleEndian);
      // Up to four bytes of data share eight with their tag.
      const isSmall = tag > 0xffff;
      const [start, length] = isSmall ? [at + 4, tag >>> 16] : [at + 8, view.getUint32(at + 4, this.isLittleEndian)];
      if (start + length > bytes.length || tag === 0) throw new Error("it ends in the middle of a variable");
      elements.push({ type: tag & 0xffff, data: bytes.subarray(start, start + length) });
      at = isSmall ? at + 8 : start + (tag === COMPRESSED ? length : Math.ceil(length / 8) * 8);
    }
    return elements;
  }

  private numbers({ type, data }: Element): ArrayLike<number | bigint> {
    const storage = STORAGE[type as keyof typeof STORAGE], copy = new Uint8Array(data);
    for (let at = 0; !this.isLittleEndian && at < copy.length; at += storage.BYTES_PER_ELEMENT) {
      copy.subarray(at, at + storage.BYTES_PER_ELEMENT).reverse();
    }
    return new storage(copy.buffer);
  }

  private value(data: Uint8Array, name: string, depth: number): FileValue | undefined {
    if (depth > MAX_DEPTH) throw new InputError(`it nests more than ${MAX_DEPTH} levels deep, which is the limit`);
    if (data.length === 0) return { kind: "series", column: columnOfCells({ name }, [], {}) };
    const [flagsPart, shapePart, , ...parts] = this.elements(data);
    const flags = Number(this.numbers(flagsPart)[0]), kind = flags & 0xff;
    const shape = Array.from(this.numbers(shapePart), Number);
    let value: FileValue | undefined;
    if (kind === STRUCT) value = this.struct(parts, name, depth);
    else if (kind === CELL) value = gather(parts.map((part) => this.value(part.data, name, depth + 1)), name);
    else if (kind === CHAR) value = this.text(parts[0], shape[0], name);
    else if (kind >= FIRST_NUMERIC && kind <= LAST_NUMERIC && !(flags & COMPLEX_FLAG)) {
      value = numeric(this.numbers(parts[0]), shape, name, (flags & LOGICAL_FLAG) !== 0);
    }
    if (!value && !this.skipped.includes(name)) this.skipped.push(name);
    return value;
  }

  /** An array of structs becomes one struct of series. */
  private struct([lengthPart, namesPart, ...parts]: Element[], name: string, depth: number): FileValue {
    const length = Math.max(Number(this.numbers(lengthPart)[0]), 1), count = Math.floor(namesPart.data.length / length);
    const fields = new Map<string, FileValue>();
    for (let index = 0; index < Math.min(count, parts.length); index++) {
      const field =
        new TextDecoder().decode(namesPart.data.subarray(index * length, (index + 1) * length)).split("\0")[0];
      const values: (FileValue | undefined)[] = [];
      for (let at = index; at < parts.length; at += count) {
        values.push(this.value(parts[at].data, `${name}.${field}`, depth + 1));
      }
      const value = values.length === 1 ? values[0] : gather(values, field);
      if (value) fields.set(field, value);
      else if (!this.skipped.includes(`${name}.${field}`)) this.skipped.push(`${name}.${field}`);
    }
    return { kind: "record", fields };
  }

  /** The rows of a character array are stored column by column, and padded with spaces. */
  private text(part: Element | undefined, rows: number, name: string): FileValue {
    const characters = part?.type === UTF8
      ? [...new TextDecoder().decode(part.data)]
      : Array.from(part ? this.numbers(part) : [], (code) => String.fromCodePoint(Number(code)));
    const values = new Array<string>(Math.max(Math.min(rows, characters.length), 1)).fill("");
    characters.forEach((character, index) => values[index % values.length] += character);
    return oneOrMany({ kind: "text", name, values: values.map((text) => text.trimEnd()) });
  }
}

function oneOrMany(column: Column): FileValue {
  return { kind: column.values.length === 1 ? "single" : "series", column };
}

/** Lone numbers or lone texts as one series. */
function gather(values: (FileValue | undefined)[], name: string): FileValue | undefined {
  const cells = values.map((value) =>
    value && "column" in value && value.column.values.length <= 1 ? value.column.values[0] ?? null : undefined
  );
  if (cells.includes(undefined) || new Set(cells.filter((cell) => cell !== null).map((cell) => typeof cell)).size > 1) {
    return undefined;
  }
  return { kind: "series", column: columnOfCells({ name }, cells, {}) };
}

/** A matrix keeps its rows and columns; the pages of a three-dimensional array come first. */
function numeric(
  stored: ArrayLike<number | bigint>,
  shape: number[],
  name: string,
  isLogical: boolean,
): FileValue | undefined {
  if (shape.reduce((count, size) => count * size, 1) !== stored.length) {
    throw new Error(`${quoted(name)} has the wrong size`);
  }
  if (stored.length === 0 || shape.filter((size) => size > 1).length <= 1) {
    return oneOrMany(
      isLogical
        ? { kind: "boolean", name, values: Float64Array.from(stored, Number) }
        : columnOfCells({ name }, stored, {}),
    );
  }
  if (shape.length > 3) return undefined;
  const [rows, columns] = shape, values = new Float64Array(stored.length);
  for (let index = 0; index < values.length; index++) {
    const inPage = index % (rows * columns);
    values[index - inPage + inPage % rows * columns + Math.floor(inPage / rows)] = Number(stored[index]);
  }
  return { kind: "array", shape: shape.length === 3 ? [shape[2], rows, columns] : shape, values };
}
