import { JSDOM } from "jsdom";
import { describe, expect, test } from "vitest";
import { contourSegments } from "../../../kernel/display/figure/grid.ts";
import { renderPng, renderSvg } from "../../../kernel/display/figure/render.ts";
import { ticksOf } from "../../../kernel/display/figure/scale.ts";
import { fitSurface, toPixels } from "../../../kernel/display/figure/surface.ts";
import { BREAK, thinDots, thinLine } from "../../../kernel/display/figure/thin.ts";
import { timeTicks } from "../../../kernel/display/figure/time-ticks.ts";
import { seeded } from "../../support/fuzz.ts";

const series = (length, at) => new Float64Array(length).map((_, row) => at(row));
const random = seeded(3);
const parse = (svg) => new JSDOM(svg, { contentType: "image/svg+xml" }).window.document;
const texts = (svg) => [...parse(svg).querySelectorAll("text")].map((text) => text.textContent);
const chart = (...marks) => ({ panels: [{ marks }] });

describe("thinning", () => {
  const x = series(100_000, (row) => row / 200);
  const y = series(100_000, (row) => row === 31_415 ? 300 : row > 50_000 && row < 60_000 ? NaN : 100 + 20 * random());

  test("keeps a line's one-row spike, its ends and its gap", () => {
    const rows = thinLine(x, y, 2000);
    expect(rows.length).toBeLessThan(2000);
    expect(rows).toEqual(expect.arrayContaining([0, 31_415, 50_000, BREAK, 60_000, 99_999]));
  });

  test("keeps the spike of a track that doubles back, and of dots", () => {
    const wandering = x.map(() => 400 * random());
    expect(thinLine(wandering, y, 2000)).toContain(31_415);
    expect(thinDots(wandering, y, 500).rows).toContain(31_415);
  });

  test("draws a million noisy rows in under 300 kB, however they are drawn", async () => {
    const [t, noise, other] = [(row) => row, random, random].map((at) => series(1e6, at));
    const gappy = noise.map((value) => value < 0.3 ? NaN : value);
    for (
      const mark of [{ kind: "line", x: t, y: gappy }, { kind: "line", x: other, y: gappy }, {
        kind: "dots",
        x: other,
        y: noise,
      }]
    ) {
      expect((await renderSvg(chart(mark))).length).toBeLessThan(300_000);
    }
  });
});

describe("axes", () => {
  const labels = (ticks) => ticks.map((tick) => tick.label);

  test("tell millimetres apart at the Earth's radius", () => {
    expect(labels(ticksOf({ domain: [6378137.0005, 6378137.0025] }, 2))).toEqual(["6378137.001", "6378137.002"]);
  });

  test("mark decades on a log scale, and the date where it changes", () => {
    expect(labels(ticksOf({ scale: "log", domain: [5e-7, 2e-4] }, 4))).toEqual(["1e−6", "1e−5", "1e−4"]);
    expect(labels(timeTicks([82_000, 91_000], 3))).toEqual(["23:00\n1970-01-01", "00:00\n1970-01-02", "01:00"]);
  });

  test("that are equal give a metre the same length both ways", () => {
    const surface = fitSurface({ equal: true, marks: [{ kind: "line", x: [0, 1000], y: [0, 10] }] }, 600, 300);
    const { x, y } = toPixels(surface, [0, 10], [0, 10]);
    expect(x[1] - x[0]).toBeCloseTo(y[0] - y[1], 9);
  });

  test("of a sky plot put north up, east right and the zenith in the middle", () => {
    const { x, y } = toPixels(fitSurface({ kind: "sky", marks: [] }, 200, 200), [0, 90, 10], [0, 45, 90]);
    expect([...x, ...y].map(Math.round)).toEqual([100, 150, 100, 0, 100, 100]);
  });
});

test("a contour of distance is a circle", () => {
  const axis = series(41, (index) => index - 20);
  const { x, y } = contourSegments({
    x: axis,
    y: axis,
    values: series(41 * 41, (k) => Math.hypot(axis[k % 41], axis[k / 41 | 0])),
  }, 10);
  const errors = x.map((_, index) => Math.abs(Math.hypot(x[index], y[index]) - 10)).filter(Number.isFinite);
  expect(errors.length).toBeGreaterThan(100);
  expect(Math.max(...errors)).toBeLessThan(0.02);
});

describe("the SVG", () => {
  const line = { kind: "line", name: "north", x: [0, 1, 2], y: [3, 4.5, 4] };

  test("holds its legend, axis titles and hover values, and is the same each time", async () => {
    const figure = { panels: [{ x: { label: "t", unit: "s" }, y: { label: "v", unit: "m/s" }, marks: [line] }] };
    const svg = await renderSvg(figure);
    expect(texts(svg)).toEqual(expect.arrayContaining(["north", "t [s]", "v [m/s]"]));
    expect(svg).toContain("<title>north: 1 s, 4.5 m/s</title>");
    expect(await renderSvg(figure)).toBe(svg);
  });

  test("keeps users' text as text", async () => {
    const text = '"><script>alert(1)</script>&\u0001';
    const axis = { label: text, unit: text, categories: [text] };
    const marks = [{ ...line, name: text }, { kind: "text", x: [0], y: [0], text: [text] }];
    const svg = await renderSvg({ title: text, panels: [{ title: text, x: axis, y: axis, marks }] });
    expect(parse(svg).querySelector("script")).toBeNull();
    expect(texts(svg)).toContain(text.replace("\u0001", "\ufffd"));
  });

  test.for([[[]], [[NaN, NaN]], [[7, 7]], [[0, Infinity]], [[-1e308, 1e308]], [[1e-320, 2e-320]]])(
    "is sound for the values %j",
    async ([y]) => {
      const marks = ["line", "dots", "bars", "outline"].map((kind) => ({ kind, x: y, y, color: { values: y } }));
      const panels = [{ marks }, { marks, y: { scale: "log" }, x: { scale: "time" } }, { marks, kind: "sky" }, {
        marks,
        equal: true,
      }];
      const svg = await renderSvg({ panels });
      expect(parse(svg).documentElement.tagName).toBe("svg");
      expect(svg).not.toMatch(/="[^"]*(NaN|Infinity)/);
    },
  );

  test("becomes a PNG of twice its size", async () => {
    const png = await renderPng(chart(line));
    expect([new TextDecoder().decode(png.subarray(1, 4)), new DataView(png.buffer, png.byteOffset).getUint32(16)])
      .toEqual(["PNG", 1440]);
  });
});
