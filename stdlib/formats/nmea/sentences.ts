// Collecting decoded sentences as columns, one sentence at a time.
import { FieldReader, lettersOf } from "./fields.ts";
import { STAR } from "./measure.ts";
import { type Field, isText, type Layout, NMEA_LAYOUTS, SENTENCE_TYPES, type SentenceType } from "./layouts.ts";

export interface NmeaColumns {
  readonly rows: number;
  /** In SI units and radians; NaN is missing. */
  readonly numbers: Readonly<Record<string, Float64Array>>;
  readonly texts: Readonly<Record<string, string[]>>;
  /** For each row, its row in the table that it belongs to. */
  readonly parent: Float64Array;
}

export interface NmeaTable extends NmeaColumns {
  /** Of GSA and GSV. */
  readonly satellites?: NmeaColumns;
}

export interface NmeaLog {
  readonly count: number;
  /** For each sentence in order: "GP", "GN", …, or "P" if it is proprietary; its type; and its byte offset. Each is made anew when read. */
  readonly talker: string[];
  readonly type: string[];
  readonly offset: Float64Array;
  readonly tables: Readonly<Record<SentenceType, NmeaTable>>;
  /** The sentences of all other types; their one column, `text`, has no line end. */
  readonly other: NmeaColumns;
}

const ROWS_PER_BLOCK = 1024;

/** Adds a property that is worked out when it is first read. */
function defineLazily<T>(target: object, name: string, make: () => T): void {
  let value: T | undefined;
  Object.defineProperty(target, name, { enumerable: true, get: () => value ??= make() });
}

/** Rows of numbers, in blocks so that growing copies nothing. The first number of each is its parent's row. */
class Rows {
  count = 0;
  /** The block that holds the latest row. */
  values = new Float64Array(0);
  readonly #blocks: Float64Array<ArrayBuffer>[] = [];
  readonly #width: number;

  constructor(readonly fields: readonly Field[]) {
    this.#width = fields.length + 1;
  }

  /** Adds a row and gives the index in `values` of its first field. */
  add(parent: number): number {
    if (this.count === this.#blocks.length * ROWS_PER_BLOCK) {
      this.#blocks.push(this.values = new Float64Array(ROWS_PER_BLOCK * this.#width));
    }
    const at = this.count++ % ROWS_PER_BLOCK * this.#width;
    this.values[at] = parent;
    return at + 1;
  }

  #column(index: number, rows: number): Float64Array {
    const column = new Float64Array(rows), width = this.#width;
    for (let first = 0; first < rows; first += ROWS_PER_BLOCK) {
      const block = this.#blocks[first / ROWS_PER_BLOCK], length = Math.min(rows - first, ROWS_PER_BLOCK);
      for (let row = 0; row < length; row++) column[first + row] = block[row * width + index];
    }
    return column;
  }

  /** The rows so far. Most columns of a log are never looked at, so each is gathered on first use. */
  columns<More extends object>(more: More): NmeaColumns & More {
    const rows = this.count, columns = { ...more, rows, numbers: {}, texts: {} };
    this.fields.forEach((field, index) => {
      const gather = (): Float64Array => this.#column(index + 1, rows);
      if (isText(field)) defineLazily(columns.texts, field.name, () => Array.from(gather(), lettersOf));
      else defineLazily(columns.numbers, field.name, gather);
    });
    defineLazily(columns, "parent", () => this.#column(0, rows));
    return columns as NmeaColumns & More;
  }
}

interface Store {
  readonly layout: Layout;
  readonly rows: Rows;
  readonly satellites: Rows;
}

interface Address {
  readonly talker: string;
  readonly type: string;
  readonly store?: Store;
  hadChecksum: boolean;
}

/** Longer addresses would not fit a double in base 128, and a stream of noise must not fill the cache. */
const LONGEST_CACHED_ADDRESS = 7;
const MOST_CACHED_ADDRESSES = 1000;
const ASCII = new TextDecoder();

/** Gathers sentences into columns as they arrive. */
export class NmeaSentences {
  readonly #reader = new FieldReader();
  readonly #known = new Map<number, Address>();
  readonly #addresses: Address[] = [];
  readonly #offsets: number[] = [];
  readonly #other = { parent: [] as number[], text: [] as string[] };
  readonly #stores = new Map<string, Store>(SENTENCE_TYPES.map((type) => {
    const layout: Layout = NMEA_LAYOUTS[type];
    return [type, { layout, rows: new Rows(layout.fields), satellites: new Rows(layout.group?.fields ?? []) }];
  }));

  get count(): number {
    return this.#offsets.length;
  }

  /** The first field of the latest sentence that was malformed or out of range, and is missing from its row. */
  get invalidField(): string | undefined {
    return this.#reader.invalid;
  }

  /** Stores a sentence that `measureSentence` has accepted, `offset` bytes into the stream, unless it was cut short. */
  add(bytes: Uint8Array, start: number, offset: number): boolean {
    const reader = this.#reader;
    reader.open(bytes, start);
    const address = this.#addressAt(bytes, start + 1, reader.addressEnd);
    const hasChecksum = bytes[reader.end] === STAR;
    // Without a checksum only its shape, and the sender's habit, can show that a line was cut.
    if (!hasChecksum && (address.hadChecksum || reader.count < (address.store?.layout.fewest ?? 0))) return false;
    address.hadChecksum = hasChecksum;
    if (address.store) {
      this.#store(address.store);
    } else {
      this.#other.parent.push(this.count);
      this.#other.text.push(ASCII.decode(bytes.subarray(start, reader.end + (hasChecksum ? 3 : 0))));
    }
    this.#addresses.push(address);
    this.#offsets.push(offset);
    return true;
  }

  #addressAt(bytes: Uint8Array, start: number, end: number): Address {
    let key = 0;
    for (let at = start; at < end; at++) key = 128 * key + bytes[at];
    const cacheable = end - start <= LONGEST_CACHED_ADDRESS;
    let address = cacheable ? this.#known.get(key) : undefined;
    if (address === undefined) {
      const text = ASCII.decode(bytes.subarray(start, end));
      const talker = text.slice(0, text[0] === "P" ? 1 : 2);
      const type = text.slice(talker.length);
      const store = talker === "P" ? undefined : this.#stores.get(type.toLowerCase());
      address = { talker, type, store, hadChecksum: false };
      if (cacheable && this.#known.size < MOST_CACHED_ADDRESSES) this.#known.set(key, address);
    }
    return address;
  }

  #store(store: Store): void {
    const { fields, group } = store.layout;
    const at = store.rows.add(this.count);
    const values = store.rows.values;
    for (let index = 0; index < fields.length; index++) {
      if (index === group?.at) this.#storeSatellites(store);
      values[at + index] = this.#reader.read(fields[index]);
    }
  }

  #storeSatellites({ layout, rows, satellites }: Store): void {
    const { at: before, fields, most, padded } = layout.group!;
    const reader = this.#reader;
    // A GSA has twelve places by the standard, but some receivers send fewer or more before its three dilutions.
    const places = !padded
      ? Math.floor((reader.count - before) / fields.length)
      : reader.count === layout.fewest + 1
      ? most
      : most + reader.count - layout.fewest;
    for (let place = 0; place < places; place++) {
      const at = satellites.add(rows.count - 1);
      for (let index = 0; index < fields.length; index++) satellites.values[at + index] = reader.read(fields[index]);
      if (Number.isNaN(satellites.values[at])) satellites.count--;
    }
  }

  /** Everything stored so far. Later sentences do not change it. */
  log(): NmeaLog {
    const tables = Object.fromEntries(
      [...this.#stores].map(([type, { layout, rows, satellites }]): [string, NmeaTable] => [
        type,
        rows.columns({ satellites: layout.group && satellites.columns({}) }),
      ]),
    );
    const { count } = this, { parent, text } = this.#other;
    const other = { rows: text.length, numbers: {}, texts: { text: [...text] }, parent: Float64Array.from(parent) };
    const addresses = (): Address[] => this.#addresses.slice(0, count);
    const offsets = (): number[] => this.#offsets.slice(0, count);
    return {
      count,
      tables: tables as NmeaLog["tables"],
      other,
      get talker(): string[] {
        return addresses().map((address) => address.talker);
      },
      get type(): string[] {
        return addresses().map((address) => address.type);
      },
      get offset(): Float64Array {
        return Float64Array.from(offsets());
      },
    };
  }
}
