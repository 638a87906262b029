import { describe, expect, test } from "vitest";
import { decodeParallel, encodeParallel } from "../../../stdlib/timecode/mod.ts";
import { formatInstant, parseInstant } from "../../../stdlib/time/mod.ts";

const utc = (text: string) => parseInstant(text, "utc");
const T = utc("1987-08-21T13:47:29.123456789");

describe.for(
  [
    ["PB1", "74AF595E3", "01", "001", [9, 27], 3],
    ["PB1-A", "1D2B8F518080", "10", "011", [9, 37], 6],
    ["PB1-B", "74AD27D65DF715", "01", "101", [9, 47], 9],
    ["PB3", "1D2C1F11EDC8", "011", "011", [9, 17, 10, 10], 6],
    ["PB3-A", "74B07C47B72315", "1110", "111", [9, 17, 10, 10, 10], 9],
    ["PB4", "1D2BD6578DC8", "01", "0100", [9, 27, 10], 6],
    ["PB4-A", "74AF595E372315", "110", "1100", [9, 27, 10, 10], 9],
    ["PB5", "0DBA307C47B72315", "0110", "101", [14, 17, 10, 10, 10], 9],
    ["PBCD1", "2334E3A9123", "0001", "001", [10, 6, 7, 7, 12], 3],
    ["PBCD1-A", "2334E3A9123456", "1111", "011", [10, 6, 7, 7, 12, 12], 6],
    ["PBCD1-B", "2334E3A9123456789", "1100", "101", [10, 6, 7, 7, 12, 12, 12], 9],
  ] as const,
)("%s", ([name, hex, parity, id, widths, decimals]) => {
  const subwordOfBit = widths.flatMap((width, k) => Array(width).fill(k + 1));
  const word = BigInt(`0x${hex}`).toString(2).padStart(subwordOfBit.length, "0");

  test("agrees with a word worked out from the standard", () => {
    expect(encodeParallel(T, name)).toEqual({ word, id, parity });
    const { t } = decodeParallel({ word, id, parity }, name, { year: 1987 });
    expect(formatInstant(t!, "utc")).toBe(`1987-08-21T13:47:29.${"123456789".slice(0, decimals)} UTC`);
  });

  test("names the subword of every single-bit error", () => {
    subwordOfBit.forEach((subword, bit) => {
      const damaged = word.slice(0, bit) + (1 - +word[bit]) + word.slice(bit + 1);
      expect(decodeParallel({ word: damaged, parity }, name, { year: 1987 }).fault).toContain(`subword ${subword} `);
    });
  });

  test("holds a leap second, but only on a day that has one", () => {
    const leap = utc("2016-12-31T23:59:60.5");
    expect(decodeParallel(encodeParallel(leap, name), name, { year: 2016 }).t).toEqual(leap);
    expect(decodeParallel(encodeParallel(leap, name), name, { year: 2044 }).fault).toMatch(/no leap second/);
  });

  test("finds a word of all ones out of range", () => {
    expect(decodeParallel({ word: "1".repeat(word.length) }, name, { year: 1987 }).fault).toMatch(/out of range/);
  });
});

test("a truncated Julian day belongs to the cycle nearest to the given date", () => {
  const word = encodeParallel(utc("1995-10-10T00:00:00"), "PB5");
  expect(word.word).toBe("0".repeat(61));
  expect(decodeParallel(word, "PB5", { near: utc("2030-01-01T00:00:00") }).t).toEqual(utc("2023-02-25T00:00:00"));
  expect(() => decodeParallel(word, "PB5", {})).toThrow(/only the truncated Julian day/);
});

test("a day of the year may fall in the year before the given date", () => {
  const t = utc("2023-12-31T10:00:00");
  expect(decodeParallel(encodeParallel(t, "PB1"), "PB1", { near: utc("2024-01-02T00:00:00") }).t).toEqual(t);
});

test("nanosecond codes other than PB1-B can be cut short", () => {
  const cut = encodeParallel(T, "PB4-A", 1e-3);
  expect(cut.word).toBe(encodeParallel(T, "PB1").word);
  expect(decodeParallel(cut, "PB4-A", { year: 1987 }).t).toEqual(utc("1987-08-21T13:47:29.123"));
  expect(() => encodeParallel(T, "PB1-B", 1e-3)).toThrow(/cannot end at/);
});

test("a wrong width or name is an error, and a wrong identification a fault", () => {
  expect(() => decodeParallel({ word: "101" }, "PB1", { year: 1987 })).toThrow(/36 bits, not 3/);
  expect(() => encodeParallel(T, "PB2")).toThrow(/not a parallel time code/);
  expect(decodeParallel(encodeParallel(T, "PB3-A"), "PB1-B", { year: 1987 }).fault).toMatch(/identification 111/);
});
