import { JSDOM } from "jsdom";
import { expect, test } from "vitest";
import { display, plainText } from "../../../kernel/display/mod.ts";
import { valueOf } from "../../support/language.ts";

const SETUP = "let home = geodetic(50.7275 deg, 7.0865 deg, 112 m)\nframe lot = enu(home)\n";
const shown = (program) => valueOf(SETUP + program);

test.for([
  ["0.1 m + 0.2 m", "0.3 m"],
  ["1 nmi -> km", "1.852 km"],
  ["2.5e-9 s", "2.5e-9 s"],
  ["18446744073709551615", "18446744073709551615"],
  ["home", "geodetic(lat: 50.7275 deg, lon: 7.0865 deg, h: 112 m) in ecef"],
  ["home -> lot", "point(east: 0 m, north: 0 m, up: 0 m) in lot"],
  ["[1, 2, 3] m/s in ned", "[1, 2, 3] m/s in ned"],
  ["euler(roll: 1 deg, pitch: 0 deg, yaw: 90 deg) in ned", "euler(roll: 1 deg, pitch: 0 deg, yaw: 90 deg) in ned"],
  ['utc("2016-12-31T23:59:60.5")', "2016-12-31T23:59:60.5 UTC"],
  ['{ a: "x", b: [true, false], c: missing }', '{ a: "x", b: [true, false], c: missing }'],
  ['hex("4d41")', "4D 41"],
  ['plot([1, 2], title: "Rise")', "[a plot: Rise]"],
])("%s shows as %s", async ([program, text]) => expect(plainText(await shown(program))).toBe(text));

test("a table shows its units and frames, with the decimal points in line", async () => {
  const value = await shown('table(t: [0, 0.25] s, pos: point([1, 20.5] m, 0 m, 3 m) in lot, id: ["a", "b"])');
  expect(plainText(value).split("\n")).toEqual([
    "          pos in lot ────────────────",
    "   t [s]  east [m]  north [m]  up [m]  id",
    "0   0.00       1.0          0       3  a",
    "1   0.25      20.5          0       3  b",
    "(2 rows)",
  ]);
});

test("a long table shows its ends and its length", async () => {
  const lines = plainText(await shown("table(n: range(1000))")).split("\n");
  expect([lines.length, lines.at(-2), lines.at(-1)]).toEqual([13, "999  999", "(1000 rows)"]);
});

test("users' text stays text in HTML, and cannot steer a terminal", async () => {
  const text = "<img src=x onerror=alert(1)>";
  const bundle = await display(await shown(`table(x: ["${text}", "\u001b[2J"])`));
  const { document } = new JSDOM(bundle["text/html"]).window;
  expect([document.querySelector("img"), document.querySelector("td").textContent]).toEqual([null, text]);
  expect(bundle["text/plain"]).not.toContain("\u001b");
});

test("each kind of value gets the richest form that shows more", async () => {
  const kinds = async (program) => Object.keys(await display(await shown(program)));
  expect(await kinds("1 m")).toEqual(["text/plain"]);
  expect(await kinds("table(x: [1])")).toEqual(["text/plain", "text/html"]);
  expect(await kinds("plot([1, 2])")).toEqual(["text/plain", "image/svg+xml"]);
});
