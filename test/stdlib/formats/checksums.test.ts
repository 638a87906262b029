import * as fc from "fast-check";
import { expect, test } from "vitest";
import { readBits, writeBits } from "../../../stdlib/formats/bits.ts";
import * as sums from "../../../stdlib/formats/checksums.ts";

const DIGITS = new TextEncoder().encode("123456789");

// Check values of the Catalogue of Parametrised CRC Algorithms.
const CRCS: [string, sums.CrcParameters, number][] = [
  ["CRC-3/GSM", { width: 3, poly: 3, xor: 7 }, 4],
  ["CRC-5/USB", { width: 5, poly: 5, init: 0x1f, reflect: true, xor: 0x1f }, 0x19],
  ["CRC-8/SMBUS", { width: 8, poly: 7 }, 0xf4],
  ["CRC-12/UMTS", { width: 12, poly: 0x80f, reflectOut: true }, 0xdaf],
  ["CRC-16/IBM-3740", { width: 16, poly: 0x1021, init: 0xffff }, 0x29b1],
  ["CRC-16/MODBUS", { width: 16, poly: 0x8005, init: 0xffff, reflect: true }, 0x4b37],
  ["CRC-16/RIELLO", { width: 16, poly: 0x1021, init: 0xb2aa, reflect: true }, 0x63d0],
  ["CRC-24Q", sums.CRC24Q, 0xcde703],
  ["CRC-32", { width: 32, poly: 0x04c11db7, init: 0xffffffff, reflect: true, xor: 0xffffffff }, 0xcbf43926],
  ["CRC-32/MPEG-2", { width: 32, poly: 0x04c11db7, init: 0xffffffff }, 0x0376e6e7],
];

test.each(CRCS)("%s gives its published check value", (_, parameters, check) => {
  expect(sums.crc(parameters).of(DIGITS, 0, 72)).toBe(check);
});

test("Fletcher-16 of abcde is 0xC8F0", () => {
  expect(sums.FLETCHER16.of(new TextEncoder().encode("abcde"), 0, 40)).toBe(0xc8f0);
});

test("a checksum is the same at any bit", () => {
  for (const checksum of [sums.XOR8, sums.byteSum(16), sums.FLETCHER8, sums.parity(true), sums.crc(sums.CRC24Q)]) {
    const shifted = new Uint8Array(11);
    DIGITS.forEach((byte, i) => writeBits(shifted, 3 + 8 * i, 8, byte));
    expect(checksum.of(shifted, 3, 72)).toBe(checksum.of(DIGITS, 0, 72));
  }
});

test("overlapping runs get the checksums that they have alone", async () => {
  const all = [
    ...[sums.XOR8, sums.byteSum(8), sums.byteSum(16, true), sums.FLETCHER8, sums.FLETCHER16, sums.parity(false)],
    ...CRCS.map(([, parameters]) => sums.crc(parameters)),
  ];
  const bytes = Uint8Array.from({ length: 9000 }, (_, i) => Math.imul(i * i + 7, 2654435761) >>> 24);
  const runs = fc.array(fc.tuple(fc.nat(200), fc.integer({ min: 200, max: 3000 })), { maxLength: 25 });
  await fc.assert(
    fc.property(fc.constantFrom(...all), runs, (checksum, steps) => {
      const searching = new sums.OverlappingChecksum(checksum);
      let from = 0;
      for (const [advance, length] of steps) {
        from += advance;
        expect(searching.of(bytes.subarray(from), from, 0, 8 * length, false)).toBe(
          checksum.of(bytes, 8 * from, 8 * length),
        );
      }
    }),
    { seed: 1, numRuns: 150 },
  );
});

test("bits are written where BigInt arithmetic puts them, and leave their neighbours alone", async () => {
  const cases = fc.tuple(fc.nat(20), fc.integer({ min: 1, max: 53 }), fc.bigInt(0n, 2n ** 53n - 1n), fc.boolean());
  await fc.assert(
    fc.property(cases, ([at, width, random, little]) => {
      const value = BigInt.asUintN(width, random), bytes = new Uint8Array(10).fill(0xff);
      writeBits(bytes, at, width, Number(value), little);
      const whole = (little ? bytes.toReversed() : bytes).reduce((sum, byte) => sum << 8n | BigInt(byte), 0n);
      const shift = BigInt(little ? at : 80 - at - width);
      expect(whole).toBe(2n ** 80n - 1n ^ (2n ** BigInt(width) - 1n ^ value) << shift);
      expect(readBits(bytes, at, width, little)).toBe(Number(value));
    }),
    { seed: 2, numRuns: 300 },
  );
});
