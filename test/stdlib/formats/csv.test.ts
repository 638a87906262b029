import { describe, expect, test } from "vitest";
import { bytesSource } from "../../../stdlib/formats/bytes/source.ts";
import { readCsv } from "../../../stdlib/formats/csv/read.ts";
import { writeCsv } from "../../../stdlib/formats/csv/write.ts";
import { standardUnit } from "../../../stdlib/formats/table/header.ts";
import { csv, listener, plain, textOf, utf8 } from "./tables.ts";

const PLAIN = "t [s],lat [deg],name\n0.5,-48.25,Köln\n1,1234.5,b\n";
const TABLE = { "t [s]": [0.5, 1], "lat [deg]": [-48.25, 1234.5], name: ["Köln", "b"] };
const utf16 = (text, little) =>
  Uint8Array.from(
    [...text].flatMap((c) =>
      little ? [c.charCodeAt(0) & 255, c.charCodeAt(0) >> 8] : [c.charCodeAt(0) >> 8, c.charCodeAt(0) & 255]
    ),
  );

describe("the same table comes from", () => {
  test.for(Object.entries({
    "a byte-order mark": `\ufeff${PLAIN}`,
    "UTF-16": utf16(`\ufeff${PLAIN}`, true),
    "big-endian UTF-16 without a mark": utf16(PLAIN, false),
    "Windows-1252": Uint8Array.from(PLAIN.replace("deg", "°"), (c) => c.charCodeAt(0)),
    "CR LF": PLAIN.replaceAll("\n", "\r\n"),
    "CR alone": PLAIN.replaceAll("\n", "\r"),
    "no last line end": PLAIN.trim(),
    "tabs": PLAIN.replaceAll(",", "\t"),
    "bars": PLAIN.replaceAll(",", "|"),
    "aligned spaces": "  t[s]  lat[deg] name\n   0.5    -48.25 Köln\n     1    1234.5 b  \n",
    "aligned spaces with units set apart": "t [s]  lat [deg] name\n0.5 -48.25 Köln\n1 1234.5 b\n",
    "spaces and decimal commas": PLAIN.replaceAll(" ", "").replaceAll(",", " ").replaceAll(".", ","),
    "spaces after commas": PLAIN.replaceAll(",", " , "),
    "semicolons and decimal commas": PLAIN.replaceAll(",", ";").replaceAll(".", ","),
    "quoted decimal commas": 't [s],lat [deg],name\n"0,5","-48,25",Köln\n1,"1.234,5",b\n',
    "thousands and a typographic minus": PLAIN.replace("1234.5", '"1,234.5"').replace("-", "−"),
    "a sep= line": `sep=:\n${PLAIN.replaceAll(",", ":")}`,
    "a title": `Drive of 9 March, by bike\n\n${PLAIN}`,
    "a title padded with separators": `Drive,,\nExported,2024-03-09,\n,,\n${PLAIN}`,
    "comments": `# one, two, three\n// "x\n${PLAIN.replace("\n1,", "\n% stop\n1,")}# end\n`,
    "a header in a comment": `# made by hand\n# ${PLAIN}`,
    "empty rows": PLAIN.replaceAll("\n", "\n\n,,\n"),
    "trailing separators": PLAIN.replaceAll("\n", ",\n"),
    "a units row": PLAIN.replace(/.*/, "T,Lat,name\ns,°,"),
    "a units row in brackets": PLAIN.replace(/.*/, "T,Lat,name\n[sec],(degrees),[-]"),
    "units in the header and in a row": PLAIN.replace("\n", "\ns,deg,\n"),
    "a units row under a commented header": `#${PLAIN.replace("\n", "\ns,deg,\n")}`,
    "units in capitals and wide brackets": PLAIN.replace(/.*/, "T (S),LAT（DEG）,name"),
    "units in the cells": "t,lat,name\n0.5 s,-48.25 deg,Köln\n1 s,1234.5 deg,b\n",
    "an empty first column": PLAIN.replace(/.+/g, ",$&"),
    "quotes round everything": PLAIN.replace(/[^,\n]+/g, '"$&"'),
    "units in parentheses": PLAIN.replace(/.*/, "T (seconds),Lat(°),name"),
  }))("%s", async ([, content]) => expect(await csv(content)).toEqual(TABLE));

  test("chunks of any size", async () => {
    const row = '1.25,"two\r\nlines, ""quoted""",é\r\n';
    const bytes = utf8(`x,note,c\r\n${row.repeat(9000)}`);
    const chunks = function* () {
      for (let at = 0, size = 1; at < bytes.length; at += size, size = size % 37 + 1) {
        yield bytes.subarray(at, at + size);
      }
    };
    const table = await readCsv({ ...bytesSource(bytes), chunks });
    expect(table.rows).toBe(9000);
    expect(new Set(plain(table).note)).toEqual(new Set(['two\nlines, "quoted"']));
    expect(table.lineOf(8999)).toBe(18_000);
  });
});

test.for([
  ["m/s²", "m/s^2"],
  ["m s^-2", "m/s^2"],
  ["m·s⁻²", "m/s^2"],
  ["m s-2", "m/s^2"],
  ["meters/sec2", "m/s^2"],
  ["mps2", "m/s^2"],
  ["°/s", "deg/s"],
  ["dps", "deg/s"],
  ["°/√h", "deg/sqrt(h)"],
  ["µT", "uT"],
  ["°C", "degC"],
  ["G", "g"],
  ["g0", "g0"],
  ["m / s", "m/s"],
])("the unit %s is %s", ([written, unit]) => expect(standardUnit(written)).toBe(unit));

describe("columns", () => {
  test("without a header are numbered, or named by the caller", async () => {
    expect(await csv("1,2\n3,4\n")).toEqual({ c1: [1, 3], c2: [2, 4] });
    expect(await csv("1 2\n3 4\n", { columns: ["t [s]", "x"] })).toEqual({ "t [s]": [1, 3], x: [2, 4] });
  });

  test("keep their spelling unless they have a unit", async () => {
    expect(Object.keys(await csv("Gyro X (deg/s),Acc (x),Counter\n1,2,3\n"))).toEqual([
      "gyro_x [deg/s]",
      "Acc (x)",
      "Counter",
    ]);
  });

  test("with a repeated name or an unknown unit give a notice", async () => {
    const monitor = listener();
    expect(await csv("x,x,n [furlong]\n1,2,3\n", {}, monitor)).toEqual({ x: [1], x_2: [2], n: [3] });
    expect(monitor.notices).toHaveLength(2);
  });

  test("hold missing values, never zeros", async () => {
    expect((await csv("t,x\n1,\n2,NA\n3,-999\n4,5\n", { missing: ["-999"] })).x).toEqual([NaN, NaN, NaN, 5]);
  });

  test("that are empty for thousands of rows take the kind of their first value", async () => {
    const { x, note } = await csv(`t,x,note\n${"1,,\n".repeat(5000)}2,3.5,turn\n`);
    expect([x[0], x[5000], note[0], note[5000]]).toEqual([NaN, 3.5, "", "turn"]);
  });

  test("of one decimal comma each are one column", async () =>
    expect(await csv("x\n1,5\n2,25\n")).toEqual({ x: [1.5, 2.25] }));
  test("of text may start with #", async () =>
    expect((await csv("id,x\n#1,5\n# a note\nB,6\n")).id).toEqual(["#1", "B"]));
  test("may have no rows", async () => expect(await csv("t [s],x\n")).toEqual({ "t [s]": [], x: [] }));

  test("keep every digit of nanosecond stamps", async () => {
    const text = "a [ns],b [s]\n1403715273262142977,1403715273.262142977\n-9223372036854775807,1403715274.000000001\n";
    expect(await textOf(writeCsv(await readCsv(bytesSource(utf8(text)))))).toBe(text);
  });

  test.for([`48°07'03.0"N`, "48° 7′ 3″ N", "N 48 07.05", "48:07:03N", "48.1175N", "48,1175°"])(
    "read %s as an angle",
    async (cell) => {
      expect((await csv(`id;lat\n1;${cell}\n`))["lat [deg]"][0]).toBeCloseTo(48.1175, 12);
    },
  );

  test("read south and west as negative, also under one degree", async () => {
    expect(await csv("a,b,c\n0°30'S,11 30 00 W,-0°30'\n")).toEqual({
      "a [deg]": [-0.5],
      "b [deg]": [-11.5],
      "c [deg]": [-0.5],
    });
  });

  test("leave zones, satellites and clock times as text", async () => {
    expect(await csv("n,zone,sat,at\n1,32N,E11,12:30:15\n")).toEqual({
      n: [1],
      zone: ["32N"],
      sat: ["E11"],
      at: ["12:30:15"],
    });
  });
});

describe("timestamps", () => {
  test("are instants if they or their heading state a zone or scale", async () => {
    expect(await csv("a,b (GPST),c\n2017-01-01 00:59:60+01:00,2020-01-01 00:00:18,2020-01-01T00:00:00\n")).toEqual({
      a: ["2016-12-31T23:59:60 UTC"],
      b: ["2020-01-01T00:00:18 GPS"],
      c: ["2020-01-01T00:00:00"],
    });
  });

  test.for([
    "23.03.2024 14:05",
    "3/23/2024 2:05:00 PM",
    "23/03/24 14:05",
    "23-Mar-2024 14:05:00",
    "March 23, 2024 2:05 pm",
    "2024/3/23 14:05",
  ])(
    "such as %s become ISO 8601",
    async (cell) => expect((await csv(`n;t\n1;${cell}\n`)).t).toEqual(["2024-03-23T14:05:00"]),
  );

  test("take the order of day and month from any row, or from the caller", async () => {
    expect((await csv("d\n01/02/2024\n13/02/2024\n")).d).toEqual(["2024-02-01", "2024-02-13"]);
    expect((await csv("d\n01/02/2024\n", { dates: "mdy" })).d).toEqual(["2024-01-02"]);
  });
});

test.for([
  ["t,x\n1,2\n\n2,abc\n3,4\n", /row 1 \(line 4\), column "x": "abc" is not a number/, /text: \["x"\]/],
  ["t,x\n1,abc\n2,3\n3,4\n", /row 0 \(line 2\), column "x"/, /missing:/],
  ["t,x\nERR,ERR\n2,3\n3,4\n", /row 0 \(line 2\), column "t"/, /missing:/],
  ["t [s],x\nabc,def\n2,3\n3,4\n", /row 0 \(line 2\), column "t"/, /missing:/],
  ["t,x,y\n1,2,3\n2,3\n3,4,5\n", /row 1 \(line 3\): it has 2 values, but the table has 3 columns/, /cut off/],
  ["t,x,y\n1,2\n2,3,4\n3,4,5\n", /row 0 \(line 2\): it has 2 values/, /separator/],
  ["t,x\n1,2\n2,3,4\n3,4\n", /row 1 \(line 3\): it has 3 values/, /quotes/],
  ["t,x\n1,2,3\n2,3,4\n", /row 0 \(line 2\): it has 3 values/, /skip:/],
  ["t,x\n1,2\n2,3\nt,x\n3,4\n4,5\n", /line 4\): the header appears again/, /joined/],
  ['t,x\n1,a\n2,"b\n3,c\n', /line 3\): a quote opens here and never closes/, /twice/],
  ["t;x\n1;1,234\n", /"1,234" it is not clear whether the comma/, /decimal: ","/],
  ["t,d\n1,01/02/2024\n", /line 2\), column "d": .* which is the day/, /dates: "dmy"/],
  ["t,x\n2024-02-30T00:00:00Z,1\n", /row 0 \(line 2\), column "t"/, /text:/],
  ["\n\n", /holds no table/, /^/],
])("%j is refused with its place and cause", async ([text, message, hint]) => {
  const error = await csv(text).catch((error) => error);
  expect(error.message).toMatch(message);
  expect(error.hint ?? "").toMatch(hint);
});

describe("a file large enough for two threads", () => {
  const rows = 400_000;
  const lines = Array.from({ length: rows }, (_, row) => `${row},${row % 977 ? row / 7 : ""},${(row + 0.5) * 1e-3}`);

  test("keeps its rows in order, through reading and writing", async () => {
    const text = `n,a,b\n${lines.join("\n")}\n`;
    const table = await readCsv(bytesSource(utf8(text.replace("\n300000,", "\n# pause\n\n300000,"))));
    expect([table.rows, table.lineOf(299_999), table.lineOf(rows - 1)]).toEqual([rows, 300_001, rows + 3]);
    const again = await readCsv(bytesSource(utf8(await textOf(writeCsv(table)))));
    const [n, a] = again.columns.map((column) => column.values);
    expect([again.rows, n.findIndex((value, row) => value !== row || !Object.is(a[row], row % 977 ? row / 7 : NaN))])
      .toEqual([rows, -1]);
  });

  test("names the line of a fault far down", async () => {
    await expect(csv(`n,a,b\n${lines.with(350_000, "1,x,2").join("\n")}`)).rejects.toThrow(
      'row 350000 (line 350002), column "a"',
    );
  });
});

describe("writing", () => {
  const table = (columns) => ({ rows: columns[0].values.length, columns });

  test("keeps a spreadsheet from running text, and reads back the same", async () => {
    const values = ["=1+1", "@x", "-a", "'=b", 'say "hi", twice', "# no comment", " padded "];
    const text = await textOf(writeCsv(table([{ kind: "text", name: "=name", values }])));
    expect(text).not.toMatch(/^"?[=@+-]/m);
    expect(await csv(text)).toEqual({ "=name": values });
  });

  test("keeps a row in which everything is missing", async () => {
    const text = await textOf(
      writeCsv(table([{ kind: "number", name: "x", values: Float64Array.of(1, NaN, Infinity) }])),
    );
    expect(await csv(text)).toEqual({ x: [1, NaN, Infinity] });
  });
});
