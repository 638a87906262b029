import { describe, expect, test } from "vitest";
import { readJson } from "../../../stdlib/formats/json/read.ts";
import { writeJson } from "../../../stdlib/formats/json/write.ts";
import { readMat } from "../../../stdlib/formats/mat/read.ts";
import { readParquet } from "../../../stdlib/formats/parquet/read.ts";
import { writeParquet } from "../../../stdlib/formats/parquet/write.ts";
import { readXlsx } from "../../../stdlib/formats/xlsx/read.ts";
import { python } from "../../support/outside.ts";
import { cellsOf, isUnit, listener, plain, sample, textOf } from "./tables.ts";

const FROM_ARROW = {
  t: ["2016-12-31T23:59:59.123456789 UTC", "", "2017-01-01T00:00:00.000000001 UTC"],
  local: ["1970-01-01T00:00:00", "1970-01-01T00:00:01.5", ""],
  stamp: ["1403715273262142977", "1403715273267142913", ""],
  "h [m]": [1.5, NaN, -2.25],
  sat: ["G01", "", "Ω"],
  ok: [1, 0, NaN],
  v_0: [1, 3, 5],
  v_1: [2, 4, 6],
};

describe("Parquet", () => {
  test.for(["snappy", "gzip", "brotli", "zstd"])("from Arrow is read, compressed with %s", async (codec) => {
    expect(plain((await readParquet(sample(`arrow-${codec}.parquet`))).table)).toEqual(FROM_ARROW);
  });

  test("keeps units, wide numbers and the caller's structure", async () => {
    const { table } = await readParquet(sample("arrow-snappy.parquet"));
    const again = await readParquet(await writeParquet(table, { frame: "ecef" }));
    expect(plain(again.table)).toEqual(FROM_ARROW);
    expect(again.structure).toEqual({ frame: "ecef" });
  });

  test("keeps time scales and leap seconds", async () => {
    const { table } = readJson('[{"a": "2016-12-31T23:59:60.5Z", "b": "2020-01-01T00:00:18 GPS"}]');
    expect(plain((await readParquet(await writeParquet(table))).table)).toEqual(plain(table));
  });
});

describe("JSON", () => {
  test.for([
    '[{"t [s]": 1, "p": {"x": 2}}, {"t [s]": 3}]',
    '{"t [s]": 1, "p_x": 2}\r\n{"t [s]": 3, "p_x": NaN}\r\n',
    '{"t [s]": [1, 3], "p_x": [2, null]}',
    '{"t [s]": {"0": 1, "1": 3}, "p_x": {"0": 2, "1": null}}',
    '{"columns": ["t [s]", "p_x"], "index": [0, 1], "data": [[1, 2], [3, null]]}',
    '// by hand\n[["t [s]", "p_x"], [1, 2], [3, "NA"],]',
  ])("%s is a table", (text) => expect(plain(readJson(text).table)).toEqual({ "t [s]": [1, 3], p_x: [2, NaN] }));

  test("of any other shape is a record", () => {
    const { fields } = readJson('{"rate [Hz]": 100, "log": [{"x": 1}], "__proto__": "a // b"}');
    expect([...fields].map(([name, { kind }]) => `${name} ${kind}`)).toEqual([
      "rate single",
      "log table",
      "__proto__ single",
    ]);
  });

  test("is written so that it reads back, wide numbers included", async () => {
    const { table } = await readParquet(sample("arrow-snappy.parquet"));
    for (const layout of ["list", "lines"]) {
      expect(plain(readJson(await textOf(writeJson(table, layout))).table)).toEqual(FROM_ARROW);
    }
    expect(JSON.parse(await textOf(writeJson(table)))[1]["h [m]"]).toBeNull();
  });

  test("with a fault names its line", () =>
    expect(() => readJson('[\n{"a": 1}\n{"a": 2}]')).toThrow(/line 3: this is not valid JSON/));
  test("nested too deeply is refused", () => expect(() => readJson("[".repeat(100_000))).toThrow(/32 levels/));
});

describe("a workbook", () => {
  test("gives its first sheet's table, under a title and a units row, and names the other sheets", async () => {
    const monitor = listener();
    expect(plain(await readXlsx(sample("drive.xlsx"), { isUnit }, monitor))).toEqual({
      When: ["2024-03-09T14:05:31", "2024-03-09T14:05:32.250"],
      "speed [km/h]": [36, NaN],
      "lat [deg]": [48.1, 48.2],
      Note: ['a "b", c', "d"],
    });
    expect(monitor.notices[0]).toMatch(/"Drive", "Sites"/);
  });

  test("gives a sheet by name", async () => {
    expect(plain(await readXlsx(sample("drive.xlsx"), { sheet: "Sites" }))).toEqual({ id: [1], "h [m]": [112.5] });
    await expect(readXlsx(sample("drive.xlsx"), { sheet: "sights" })).rejects.toThrow(/no sheet "sights"/);
  });
});

test("MAT-files from SciPy are read, compressed or not", async (context) => {
  const files = python(
    context,
    ["scipy"],
    `
import io, numpy as np, scipy.io
def saved(compress):
    file = io.BytesIO()
    scipy.io.savemat(file, dict(
        fs=100.0, t=np.arange(3, dtype="int16"), gyro=np.arange(6.0).reshape(3, 2), C=np.arange(12.0).reshape(2, 2, 3),
        ok=np.array([True, False]), site=dict(name="Köln", h=np.float32(1.5)), sats=np.array(["G01", "R2"], dtype=object),
        stamp=np.array([1403715273262142977, 1], dtype="int64"), z=1j), do_compression=compress)
    return list(file.getvalue())
result = [saved(False), saved(True)]`,
  );
  const simple = (value) =>
    value.kind === "record"
      ? Object.fromEntries([...value.fields].map(([name, field]) => [name, simple(field)]))
      : value.kind === "array"
      ? [value.shape, [...value.values]]
      : cellsOf(value.column);
  for (const file of files) {
    const monitor = listener();
    expect(simple(await readMat(Uint8Array.from(file), monitor))).toEqual({
      fs: [100],
      t: [0, 1, 2],
      gyro: [[3, 2], [0, 1, 2, 3, 4, 5]],
      C: [[3, 2, 2], [0, 3, 6, 9, 1, 4, 7, 10, 2, 5, 8, 11]],
      ok: [1, 0],
      site: { name: ["Köln"], h: [1.5] },
      sats: ["G01", "R2"],
      stamp: ["1403715273262142977", "1"],
    });
    expect(monitor.notices[0]).toMatch(/left out "z"/);
  }
});
