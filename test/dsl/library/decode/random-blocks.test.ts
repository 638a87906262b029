// Random blocks, each with messages written by a separate, naive encoder that works on arrays of bits.
import { expect, test } from "vitest";
import { dissect } from "../../../../dsl/compile/decode/dissect.ts";
import { valueOf } from "../../../support/language.ts";
import { formatOf, joined } from "../../../support/messages.ts";

type Bits = number[];
/** Values by the path of their column, in the order in which they were sent. */
type Sent = Map<string, unknown[]>;
interface Part {
  text: string;
  write(sent: Sent): Bits;
}

class Maker {
  private names = 0;
  readonly little: boolean;

  constructor(private state: number) {
    this.little = this.below(2) === 1;
  }

  below(n: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((Math.imul(this.state ^ this.state >>> 15, 2246822519) >>> 0) / 2 ** 32 * n);
  }

  bits(value: bigint | number, width: number): Bits {
    const digits = Array.from(BigInt.asUintN(width, BigInt(value)).toString(2).padStart(width, "0"), Number);
    return this.little ? digits.reverse() : digits;
  }

  bytes(bits: Bits): number[] {
    return Array.from({ length: Math.ceil(bits.length / 8) }, (_, i) => {
      const byte = Array.from({ length: 8 }, (_, k) => bits[8 * i + k] ?? 0);
      return parseInt((this.little ? byte.reverse() : byte).join(""), 2);
    });
  }

  private random(width: number): bigint {
    return BigInt(`0b${Array.from({ length: width }, () => this.below(2)).join("")}`);
  }

  private leaf(path: string, type: string, draw: () => [value: unknown, bits: Bits]): Part {
    const name = `f${this.names++}`;
    return {
      text: `${name}: ${type.replaceAll("NAME", name)}`,
      write(sent) {
        const [value, bits] = draw();
        sent.set(path + name, [...sent.get(path + name) ?? [], value]);
        return bits;
      },
    };
  }

  field(path: string, whole = false): Part {
    const width = 1 + this.below(64), narrow = 2 + this.below(38), kind = this.below(whole ? 5 : 6);
    const number = (value: bigint) => width > 53 ? value : Number(value);
    const drawn =
      <T>(size: number, read: (raw: bigint) => T, send = (raw: bigint) => this.bits(raw, size)) => (): [T, Bits] => {
        const raw = this.random(size);
        return [read(raw), send(raw)];
      };
    if (kind === 0) return this.leaf(path, `u${width}`, drawn(width, number));
    if (kind === 1) return this.leaf(path, `i${width}`, drawn(width, (raw) => number(BigInt.asIntN(width, raw))));
    if (kind === 2) {
      return this.leaf(
        path,
        `u${narrow} * 2^-3 + 5 as km`,
        drawn(narrow, (raw) => (Number(raw) / 8 + 5) * 1000),
      );
    }
    if (kind === 3) {
      const pattern = (raw: bigint) => new BigUint64Array(Float64Array.of(Number(raw) / 7).buffer)[0];
      return this.leaf(path, "f64", drawn(30, (raw) => Number(raw) / 7, (raw) => this.bits(pattern(raw), 64)));
    }
    if (kind === 4) {
      return this.leaf(
        path,
        `bits(${width})`,
        drawn(width, (raw) => Uint8Array.from(this.bytes(this.bits(raw, width)))),
      );
    }
    const low = 1 + this.below(narrow - 1);
    const split = (raw: bigint) => [...this.bits(raw, low), 0, 0, 0, ...this.bits(raw >> BigInt(low), narrow - low)];
    const type = `i${narrow}[${low - 1}..0], _: u3, NAME: [${narrow - 1}..${low}]`;
    return this.leaf(path, type, drawn(narrow, (raw) => Number(BigInt.asIntN(narrow, raw)), split));
  }

  sequence(path: string, depth: number): Part {
    const parts = Array.from({ length: 1 + this.below(3) }, () => this.part(path, depth));
    return {
      text: parts.map((part) => part.text).join("\n"),
      write: (sent) => parts.flatMap((part) => part.write(sent)),
    };
  }

  private part(path: string, depth: number): Part {
    const kind = depth === 0 ? 9 : this.below(9), n = `n${this.names++}`, table = `t${this.names++}`;
    if (kind > 4) return this.field(path);
    const inside = `${path}${table}.`,
      count = (rows: (n: number) => Bits, most: number) => {
        const drawn = this.below(most + 1);
        return [...this.bits(drawn, 3), ...rows(drawn)];
      };
    if (kind === 0) {
      const fields = [this.field(inside, true), this.field(inside, true)];
      return {
        text: `${n}: u3, ${table}: repeat ${n} by_field { ${fields.map((field) => field.text)} }`,
        write: (sent) =>
          count((rows) => fields.flatMap((field) => Array.from({ length: rows }, () => field.write(sent)).flat()), 4),
      };
    }
    const body = this.sequence(kind < 3 ? inside : path, depth - 1);
    if (kind === 1) {
      const write = (sent: Sent) => count((rows) => Array.from({ length: rows + 1 }, () => body.write(sent)).flat(), 2);
      return { text: `${n}: u3, ${table}: repeat ${n} + 1 {\n${body.text}\n}`, write };
    }
    if (kind === 2) {
      const other = this.sequence(path, depth - 1);
      const write = (sent: Sent) => count((arm) => (arm === 1 ? body : other).write(sent), 2);
      return {
        text: `${n}: u3, match ${n} {\n1 => ${table}: {\n${body.text}\n}\nelse => {\n${other.text}\n}\n}`,
        write,
      };
    }
    if (kind === 3) {
      return {
        text: `${n}: u3, if ${n} > 0 {\n${body.text}\n}`,
        write: (sent) => count((flag) => flag > 0 ? body.write(sent) : [], 2),
      };
    }
    const write = (sent: Sent) => {
      const bytes = this.bytes(body.write(sent));
      return [...this.bits(bytes.length, 13), ...bytes.flatMap((byte) => this.bits(byte, 8))];
    };
    return { text: `${n}: u13, sized ${n} {\n${body.text}\n}`, write };
  }
}

function randomBlock(seed: number) {
  const maker = new Maker(seed), body = maker.sequence("", 3), sent: Sent = new Map();
  const messages = Array.from({ length: 4 }, () => {
    const bits = body.write(sent), sum = maker.bytes(bits).reduce((a, b) => a + b, 0);
    return [0xeb, 0x90, ...maker.bytes([...bits, ...maker.bits(sum + 0xeb + 0x90, 16)])];
  });
  const order = maker.little ? "little_endian" : "big_endian";
  return {
    maker,
    sent,
    bytes: joined(...messages),
    program: `decode m ${order} {\nsync 0xEB90\n${body.text}\nchecksum sum16\n}\nm`,
  };
}

const isPresent = (value: unknown) => !Number.isNaN(value) && !(value instanceof Uint8Array && value.length === 0);

test("a random block reads what the naive encoder wrote, and packs it to the same bytes", async () => {
  for (let seed = 1; seed <= 120; seed++) {
    const { program, bytes, sent } = randomBlock(seed), format = await formatOf(program), log = format.decode(bytes, 7);
    expect(log.report, program).toMatchObject({ messages: 4, skipped_bytes: 0 });
    for (const [path, values] of sent) {
      expect(path.split(".").reduce((table, name) => table[name], log).filter(isPresent), `${path} of ${program}`)
        .toEqual(values);
    }
    expect(format.repack(bytes), program).toEqual(bytes);
  }
});

test("mutated messages of a random block never throw, in the decoder or in the dissection", async () => {
  for (let seed = 200; seed < 240; seed++) {
    const { program, bytes, maker } = randomBlock(seed), unchecked = program.replace("checksum sum16", "_: u16");
    const format = await formatOf(unchecked), { layout } = (await valueOf(unchecked)).type.info;
    for (let round = 0; round < 8; round++) {
      const mutated = bytes.slice(0, bytes.length - maker.below(4));
      for (let flips = 0; flips < 4; flips++) mutated[maker.below(mutated.length)] = maker.below(256);
      expect(format.decode(mutated, 3).report, unchecked).toEqual(format.decode(mutated).report);
      expect(dissect(layout, mutated, 0).length).toBeGreaterThan(0);
    }
  }
});
