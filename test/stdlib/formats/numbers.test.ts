import { expect, test } from "vitest";
import { printNumber } from "../../../stdlib/formats/csv/print-number.ts";
import { scanNumber } from "../../../stdlib/formats/csv/scan-number.ts";
import { seeded } from "../../support/fuzz.ts";

const bytes = new Uint8Array(128);
const words = new DataView(bytes.buffer);

function scan(text) {
  const sink = { values: new Float64Array(1), remainders: undefined, point: 46 };
  new TextEncoder().encodeInto(`${text}\n`, bytes);
  return scanNumber(bytes, words, 0, sink, 0) === text.length ? sink.values[0] : undefined;
}

function print(value, slack = false) {
  return new TextDecoder().decode(bytes.subarray(0, printNumber(bytes, words, 0, Float64Array.of(value), 0, slack)));
}

const random = seeded(1);
const digits = (count) => Array.from({ length: count }, () => Math.floor(random() * 10)).join("");
const numerals = Array.from({ length: 60_000 }, () => {
  const exponent = random() < 0.5 ? "" : `e${Math.floor((random() - 0.5) * (random() < 0.9 ? 60 : 700))}`;
  return `${random() < 0.5 ? "-" : ""}${digits(1 + Math.floor(random() ** 3 * 25))}.${
    digits(Math.floor(random() * 22))
  }${exponent}`;
});

test("scanning gives the double that Number() gives", () => {
  const halfWay = [
    "9007199254740993",
    "9007199254740993.0000000001",
    "1.00000000000000011102230246251565404236316680908203125",
  ];
  const edges = [
    "-0",
    "+.5",
    "5.",
    "1e23",
    "4.9e-324",
    "1.7976931348623159e308",
    "0e999",
    "0.000000000000000000000000000001",
  ];
  expect([...halfWay, ...edges, ...numerals].filter((text) => !Object.is(scan(text), Number(text)))).toEqual([]);
});

test("scanning refuses what is not quite a number", () => {
  expect(["-", ".", "-.", "1e", "1e+", "e5", "1.2.3", "1x"].map(scan).filter((value) => value !== undefined)).toEqual(
    [],
  );
});

test("printed numbers read back exactly", () => {
  const nearTens = Array.from({ length: 90 }, (_, i) => Number(`1e${i - 70}`)).flatMap((
    x,
  ) => [x, x * (1 - 2 ** -53), x * (1 + 2 ** -52)]);
  const twos = Array.from({ length: 300 }, (_, i) => 2 ** (i - 220));
  const values = [...nearTens, ...twos, ...numerals.map(Number)];
  expect(values.filter((value) => Number(print(value)) !== value)).toEqual([]);
});

test("printed numbers are as short as they were written", () => {
  const texts = [
    "0",
    "1",
    "-12.5",
    "100",
    "1200000",
    "1234567890",
    "0.1",
    "0.00001",
    "1.5e-07",
    "6378137.001",
    "0.30000000000000004",
    "100000000000000",
  ];
  expect(texts.map((text) => print(Number(text)))).toEqual(texts);
});

test("degrees that went through radians print as they were read", () => {
  const degrees = Array.from({ length: 5000 }, () => String(Number((random() * 360).toFixed(12))));
  expect(degrees.filter((text) => print(Number(text) * (Math.PI / 180) / (Math.PI / 180), true) !== text)).toEqual([]);
});
