import { describe, expect, test } from "vitest";
import { failure, rejection, run, valueOf } from "../../../support/language.ts";
import { plain } from "../../../support/messages.ts";

async function unpacked(fields: string, digits: string, order = "big_endian") {
  return plain(await valueOf(`decode m ${order} {\n${fields}\n}\nunpack(hex("${digits}"), m)`));
}

function packing(fields: string, rows: string, order = "big_endian") {
  return `decode m ${order} {\n${fields}\n}\nhex(pack(${rows}, m))`;
}

async function packed(fields: string, rows: string, order?: string) {
  return plain(await valueOf(packing(fields, rows, order)));
}

describe("fields", () => {
  test("a u32 with its top bit set is positive, on a byte boundary and off it", async () => {
    expect((await unpacked("a: u32", "C0 00 00 02")).a).toEqual([3221225474]);
    expect((await unpacked("_: u4, a: u32, _: u4", "0C 00 00 00 20")).a).toEqual([3221225474]);
  });

  test("u36, u64 and i64 are exact", async () => {
    const row = await unpacked(
      "a: u36, b: u64, _: u4, d: i64",
      "FF FF FF FF EF FF FF FF FF FF FF FF D0 80 00 00 00 00 00 00 01",
    );
    expect([row.a, row.b, row.d]).toEqual([[2 ** 36 - 2], [2n ** 64n - 3n], [1n - 2n ** 63n]]);
    expect(await packed("b: u64", "{ b: 18446744073709551613 }", "little_endian")).toBe("FD FF FF FF FF FF FF FF");
  });

  test("little-endian fields take bits from the least significant", async () => {
    expect(await unpacked("a: u3, b: i5, v: i24", "F5 4B FD FF", "little_endian")).toMatchObject({
      a: [5],
      b: [-2],
      v: [-693],
    });
  });

  test("sign-magnitude, BCD, floats, text, bytes and enumerations", async () => {
    const fields = 'a: sm8, b: bcd12, _: u4, x: f32, name: text(4), raw: bytes(2), mode: u8 { on: 1, "3d": 3 }';
    const digits = "85 36 50 3F C0 00 00 48 69 00 00 AB CD 03";
    expect(await unpacked(fields, digits))
      .toMatchObject({ a: [-5], b: [365], x: [1.5], name: ["Hi"], raw: [Uint8Array.of(0xab, 0xcd)], mode: ["3d"] });
    expect(await packed(fields, '{ a: -5, b: 365, x: 1.5, name: "Hi", raw: hex("ABCD"), mode: "3d" }')).toBe(digits);
  });

  test("a code without a name reads as its number and is sent again", async () => {
    expect((await unpacked("mode: u8 { on: 1 }", "07")).mode).toEqual(["7"]);
    expect(await packed("mode: u8 { on: 1 }", '[{ mode: "7" }, { mode: 1 }]')).toBe("07 01");
  });

  test("a scaled field equals the literal that it was packed from", async () => {
    await run(`decode m big_endian { lat: i32 * 1e-7 as deg, heat: u8 * 0.5 - 40 as degC }
      let row = unpack(pack({ lat: 51.5074 deg, heat: 25 degC }, m), m)
      assert row.lat == 51.5074 deg and row.heat == 25 degC`);
  });

  test("a value out of range is missing and reported; a missing code is only missing", async () => {
    const log = await unpacked("a: i8 * 0.5 as m valid -10 m..10 m missing 0x80, b: bcd8", "14 01 15 02 80 0A");
    expect([log.a, log.b]).toEqual([[10, NaN, NaN], [1, 2, NaN]]);
    expect(log.report.out_of_range).toBe(2);
    expect(log.report.problems).toMatchObject({
      offset: [2, 5],
      message: [1, 2],
      field: ["a", "b"],
      value: [10.5, NaN],
    });
  });

  test("a split field is joined before its sign is taken, in either order", async () => {
    expect((await unpacked("a: i12[11..8], b: u4, a: [7..0]", "F3 FE")).a).toEqual([-2]);
    expect((await unpacked("a: i12[7..0], b: u4, a: [11..8]", "FE 3F")).a).toEqual([-2]);
    expect(await packed("a: i12[7..0], b: u4, a: [11..8]", "{ a: -2, b: 3 }")).toBe("FE 3F");
  });

  test("a scale may be a name, even one that is known only when the cell runs", async () => {
    const program = 'let step = sqrt(0.25)\ndecode m big_endian { a: u8 * step }\nunpack(hex("05"), m).a';
    expect(plain(await valueOf(program))).toEqual([2.5]);
  });

  test("names and labels that look like code stay data", async () => {
    const log = await unpacked(
      'constructor: u8 { "\'); throw 1; //": 1 }, __proto__: u8, p: u8, valid: u8',
      "01 02 03 04",
    );
    expect([log.constructor, log.p, log.valid]).toEqual([["'); throw 1; //"], [3], [4]]);
  });
});

describe("structure", () => {
  test("a child table carries its parents' columns, and a let sees them", async () => {
    const log = await unpacked(
      "t: u8 as s, n: u8, xs: repeat n { x: u8 as m, let v = x / t }",
      "02 02 0A 14 04 00 05 01 1E",
    );
    expect(log.xs).toMatchObject({ t: [2, 2, 5], x: [10, 20, 30], v: [5, 10, 6] });
  });

  test("index dates each sample of a batch", async () => {
    const log = await unpacked(
      "t: u8 as s, n: u8, xs: repeat n { x: { v: u8, let when = t + index * 0.5 s } }",
      "02 02 00 00 05 01 00",
    );
    expect(log.xs.x.when).toEqual([2, 2.5, 5]);
  });

  test("a field under a condition is missing where it was not sent", async () => {
    const fields = "long: bool, a: u7, if long { b: u8 } else if a == 2 { tag: text(1) }";
    expect(await unpacked(fields, "81 05 01 02 41")).toMatchObject({ b: [5, NaN, NaN], tag: [null, null, "A"] });
  });

  test("a match takes text, ranges, choices and guards", async () => {
    const fields = `tag: text(1), n: u8
      match tag, n {
        "A", 1..3 if n != 2 => low: { x: u8 }
        "A" or "B", 2 => two: { y: u8 }
        else => { z: u8 }
      }`;
    const log = await unpacked(fields, "41 01 0A 41 02 0B 42 02 0C 42 01 0D");
    expect([log.low.x, log.two.y, log.two.tag, log.z]).toEqual([[10], [11, 12], ["A", "B"], [NaN, NaN, NaN, 13]]);
  });

  test("a length may count more than its part, and the rest leaves room for a checksum inside it", async () => {
    const fields = "sync 0xAA, n: u8, sized n - 2 { data: bytes(rest), checksum sum8 }";
    expect(await packed(fields, '{ data: hex("01 02") }')).toBe("AA 05 01 02 B2");
    expect((await unpacked(fields, "AA 05 01 02 B2")).data).toEqual([Uint8Array.of(1, 2)]);
  });

  test("a header checksum covers a length that is known only later", async () => {
    const fields = 'sync 0xAA, n: u8, checksum negated_sum8, sized n { xs: repeat rest { x: u8 } }, sync "\\n"';
    expect(await packed(fields, "{ xs: table(x: [7, 8]) }")).toBe("AA 02 54 07 08 0A");
  });

  test("a nested block keeps its own byte order and its own checksum", async () => {
    const program = `decode inner little_endian { v: u16, checksum xor8 }
      decode outer big_endian { w: u16, part: inner, little_endian { z: u16 } }
      let data = pack({ w: 0x0102, part: { v: 0x0304 }, z: 0x0506 }, outer)
      assert unpack(data, outer).part.v == 0x0304
      hex(data)`;
    expect(plain(await valueOf(program))).toBe("01 02 04 03 07 06 05");
  });

  test("a checksum may end before itself", async () => {
    expect(await packed("a: u8, b: u8, d: u8, checksum xor8 from a to b", "{ a: 1, b: 2, d: 4 }")).toBe("01 02 04 03");
    expect(await packed("a: u7, checksum odd_parity", "[{ a: 3 }, { a: 1 }]")).toBe("07 02");
  });

  // Check values of CRC-64/XZ and CRC-40/GSM.
  test.each([
    [
      "little_endian",
      "width: 64, poly: 0x42F0E1EBA9EA3693, init: 0xFFFFFFFFFFFFFFFF, reflect: true, xor: 0xFFFFFFFFFFFFFFFF",
      "FA 39 19 DF BB C9 5D 99",
    ],
    ["big_endian", "width: 40, poly: 0x0004820009, xor: 0xFFFFFFFFFF", "D4 16 4F C6 46"],
  ])("a %s CRC may be wider than 32 bits", async (order, parameters, check) => {
    const fields = `digits: text(9), checksum crc(${parameters})`, message = `31 32 33 34 35 36 37 38 39 ${check}`;
    expect(await packed(fields, '{ digits: "123456789" }', order)).toBe(message);
    expect((await unpacked(fields, `${message} ${message.slice(0, -1)}0`, order)).report).toMatchObject({
      messages: 1,
      bad_checksums: 1,
    });
  });

  test("an unaligned block is found at any bit", async () => {
    const log = await unpacked("unaligned, sync 0b10110111, x: u5, checksum crc(width: 4, poly: 3)", "16 E1 60 00");
    const again = await packed("unaligned, sync 0b10110111, x: u5, checksum crc(width: 4, poly: 3)", "{ x: 1 }");
    expect(again).toBe("B7 0B 00");
    expect(log.x).toEqual([1]);
  });

  test("each row of a table is unpacked on its own, and keeps its other columns", async () => {
    const log = plain(
      await valueOf(`decode m big_endian { sync 0xAA, x: u8 }
        unpack(table(who: ["a", "b", "c"], data: hex(["AA 01 AA", "02", "AA 03 AA 04"])), m)`),
    );
    expect([log.x, log.who]).toEqual([[1, 3, 4], ["a", "c", "c"]]);
  });
});

describe("pack", () => {
  test("it rounds to the nearest step, and refuses a value that is too large", async () => {
    expect(await packed("lat: i32 * 1e-7 as deg", "{ lat: 51.5074 deg }")).toBe("1E B3 67 D0");
    expect(await failure(packing("lat: i32 * 1e-7 as deg", "{ lat: 300 deg }")))
      .toContain("`lat` is 300 deg, but it holds -214.7483648 deg to 214.7483647 deg");
  });

  test("rows of a child table are grouped into messages", async () => {
    const rows = "table(t: [1, 1, 2], x: [10, 11, 12])";
    expect(await packed("t: u8, n: u8, xs: repeat n { x: u8 }", rows)).toBe("01 02 0A 0B 02 01 0C");
    const fields = "t: u8, let pair = [t, 0], n: u8, xs: repeat n { x: u8 }",
      decoded = 'unpack(hex("01 02 0A 0B"), m).xs';
    expect(await packed(fields, decoded)).toBe("01 02 0A 0B");
  });

  test("a count that is given yields to the rows", async () => {
    expect(await packed("n: u8, xs: repeat n { x: u8 }", "{ n: 5, xs: [{ x: 1 }] }")).toBe("01 01");
  });

  test.each([
    ["a: u8", "{ a: -1 }", "`a` is -1, but it holds 0 to 255"],
    ["a: u8", "{ a: 1.5 }", "`a` is 1.5, but it holds whole numbers"],
    ["a: u8", "table(a: [1, 256])", "in message 1, `a` is 256"],
    ["a: u64", "{ a: 18446744073709551616 }", "it holds 0 to 18446744073709551615"],
    ["a: f32", "{ a: 1e39 }", "`a` is 1e+39"],
    ["a: bcd10", "{ a: 400 }", "it holds 0 to 399"],
    ["a: u8 valid 1..5", "{ a: 6 }", "it holds 1 to 5"],
    ["a: u8 missing 255", "{ a: 255 }", "stands for a missing value"],
    ["a: u8", "{ a: missing }", "`a` is missing, and the block has no code for that"],
    ["a: u8, b: u8", "{ a: 1 }", "`b` is not given"],
    ["a: text(2)", '{ a: "abc" }', "`a` has 3 bytes, where the block asks for 2"],
    ["a: bits(4), _: u4", '{ a: hex("FF") }', "holds 4 bits, but more are set"],
    ["a: u8 { on: 1 }", '{ a: "off" }', 'has no value named "off"'],
    ["n: u1, _: u7, xs: repeat n { x: u8 }", "{ xs: table(x: [1, 2]) }", "`n` is 2, but it holds 0 to 1"],
    ["n: u8, xs: repeat n { x: u8 }", "{ n: 2 }", "`xs` is not given"],
    ["n: u8, a: bytes(2 * n)", '{ a: hex("01") }', "no value of `n` stands for"],
    ["k: u8, match k { 1 => a: { x: u8 }, 2 => b: { y: u8 } }", "{ k: 1, a: { x: 1 }, b: { y: 1 } }", "`b` is given"],
    ["k: u8, match k { 1 => a: { x: u8 } }", "{ k: 2 }", "no arm of `match k` fits"],
    ["k: u8, if k == 1 { x: u8 }", "{ k: 0, x: 3 }", "`x` is given"],
  ])("%s refuses %s", async (fields, rows, message) => {
    expect(await failure(packing(fields, rows))).toContain(message);
  });

  test.each([
    ["lat: i32 as deg", "{ lat: 45 }", "say which unit the angle is in"],
    ["lat: i32 as deg", "{ lat: 45 m }", "`lat` takes an angle"],
    ["n: u8", "{ n: 45 deg }", "`n` takes"],
    ["level: u8 default 0", "{ levle: 1 }", "did you mean `level`?"],
    ["n: u8, xs: repeat n { x: u8 as m }", "{ xs: table(x: [1, 2] s) }", "`xs.x` takes a length"],
    ["n: u8", "3", "expected a record or a table"],
  ])("%s refuses %s before running", async (fields, rows, message) => {
    expect(await rejection(packing(fields, rows))).toContain(message);
  });
});

describe("mistakes in a block", () => {
  test.each([
    ["a: u65", "1 to 64 bits"],
    ["a: f16", "`f32` or `f64`"],
    ["a: int", "there is no type `int`"],
    ["a: uint16_t", "write `u16`"],
    ["a: text", "needs a length"],
    ["a: u8, a: u8", "declared twice"],
    ["a u8", "expected a field"],
    ["a: u8 as parsec_", "parsec_"],
    ["a: u8 * 2 m", "a field gets its unit from `as`"],
    ["a: u8 * 0", "cannot be scaled by 0"],
    ["a: u8 as deg valid 0..90", "say which unit the angle is in"],
    ["a: u8 missing 256", "from 0 to 255"],
    ["a: u8 as m * 2", "a field reads"],
    ["a: u12[11..4]", "bits 3..0 of `a` are nowhere"],
    ["a: u8[7..2], a: [3..0]", "read already"],
    ["count: u8, xs: repeat cuont { x: u8 }", "did you mean `count`?"],
    ["t: u8 as s, xs: repeat t { x: u8 }", "has a unit"],
    ["n: u8, xs: repeat n { let x = 1 }", "at least one bit"],
    ["a: u8, if a { b: u8 }", "expected a condition"],
    ["a: u8, if a > 0 { n: u8 }, b: bytes(n)", "is in a branch"],
    ['a: u8 { on: 1 }, if a == "of" { b: u8 }', 'no value named "of"'],
    ["a: u8, match a { 1 => { x: u8 as m }, 2 => { x: u8 as s } }", "share a unit"],
    ["a: u8, b: bytes(rest)", "needs a `sized` part"],
    ["sized 1 { a: u16 }", "take 16 bits, and it has 8"],
    ["a: u4, little_endian { b: u8 }", "only between whole bytes"],
    ["sync 181", "whose digits show its width"],
    ["a: u8, checksum crc16", "give its parameters"],
    ["a: u8, checksum xor8 from b", "no earlier field `b`"],
    ["a: u8 as m, b: u8 as s, let d = a + b", "cannot add"],
    ["let a = 1", "could be empty"],
  ])("%s is refused", async (fields, message) => {
    expect(await rejection(`decode m big_endian { ${fields} }`)).toContain(message);
  });

  test("one run reports the mistakes of several fields, and nothing that follows from them", async () => {
    const errors = await rejection(
      "decode m big_endian { n: u88, b: f16, xs: repeat n { x: u8 } }\nunpack(hex(''), m).xs",
    );
    expect(errors.match(/^error/gm)).toHaveLength(2);
  });

  test("the columns of a decoded table are checked before anything is decoded", async () => {
    const block = "decode m big_endian { n: u8, xs: repeat n { range: u8 as m } }\nlet log = unpack(hex(''), m)\n";
    expect(await rejection(`${block}log.xs.rnage`)).toContain("did you mean `range`?");
    expect(await rejection(`${block}log.xs.range + 1 s`)).toContain("cannot add");
  });
});

describe("hex and bits", () => {
  test("they read the usual spellings", async () => {
    expect(plain(await valueOf('hex(hex("0xb5, 0x62 0a:04-FF"))'))).toBe("B5 62 0A 04 FF");
    expect((await run('hex(hex("8B7F", bits: 10)); hex(bits("1000 1011 01")); hex(bits([1, 0, 1]))')).shown.map(plain))
      .toEqual(["8B 40", "8B 40", "A0"]);
  });

  test("a lost digit is an error", async () => {
    expect(await failure('hex("4D 4 43 2")')).toContain("a byte takes two");
    expect(await failure('hex("4G")')).toContain("`G` is not a hexadecimal digit");
    expect(await failure('bits("102")')).toContain("neither 0 nor 1");
  });
});

describe("dissect", () => {
  const block =
    "decode m big_endian { sync 0xAA, n: u8, xs: repeat n { on: bool, x: i7 * 0.5 as m }, checksum xor8 }\n";

  test("it shows each field's bits, and the checksum that was due", async () => {
    expect(plain(await valueOf(`${block}dissect(hex("00 AA 01 83 00"), m)`))).toEqual({
      offset: [1, 2, 3, 3, 4],
      bit: [0, 0, 0, 1, 0],
      bits: [8, 8, 1, 7, 8],
      bytes: ["AA", "01", "1.......", ".0000011", "00"],
      field: ["sync", "n", "xs[0].on", "xs[0].x", "checksum"],
      value: ["0xAA", "1", "true", "1.5 m", "0x00"],
      note: ["", "", "", "", "FAILED: the bytes give 0x28"],
    });
  });

  test.each([
    ["AA 02 83", "xs[1].on", "the data ends after 3 bytes, and this needs 4"],
    ["AB 00", "sync", "expected 0xAA; no message starts in the data"],
  ])("it says where %s fails", async (digits, field, note) => {
    const steps = plain(await valueOf(`${block}dissect(hex("${digits}"), m)`));
    expect([steps.field.at(-1), steps.note.at(-1)]).toEqual([field, `FAILED: ${note}`]);
  });
});
