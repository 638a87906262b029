import { Buffer } from "node:buffer";
import { spawnSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { gunzipSync, gzipSync } from "node:zlib";
import { afterAll, describe, expect, test } from "vitest";
import { InputError } from "../../../stdlib/errors.ts";
import { writeAtomically } from "../../../stdlib/formats/bytes/atomic.ts";
import { gunzipped, gzipChunks } from "../../../stdlib/formats/bytes/gzip.ts";
import { allBytes, bytesSource } from "../../../stdlib/formats/bytes/source.ts";
import { decodeText } from "../../../stdlib/formats/bytes/text.ts";
import { readCsv } from "../../../stdlib/formats/csv/read.ts";
import { readJson } from "../../../stdlib/formats/json/read.ts";
import { readMat } from "../../../stdlib/formats/mat/read.ts";
import { readParquet } from "../../../stdlib/formats/parquet/read.ts";
import { readXlsx } from "../../../stdlib/formats/xlsx/read.ts";
import { mutated, seeded } from "../../support/fuzz.ts";
import { ROOT } from "../../support/outside.ts";
import { csv, sample, utf8 } from "./tables.ts";

const CSV = utf8(
  '# log\nt [s];"a b";when;lat\n;m;;\n0,5;1.234,5;01.02.2024 1:02;48°07\'N\n1;"−2";13.02.2024 3:04;1°2\'S\n',
);
const JSON_TEXT = utf8(
  '{"a": [{"t [s]": 1403715273262142977, "p": {"x": [1, 2]}}, {"t": "2020-01-01T00:00:00Z"}], "b": [[1], [2]]}',
);
const RUNS = Number(Deno.env.get("FUZZ_RUNS") ?? 250);

test.for([
  ["CSV", CSV, (bytes) => readCsv(bytesSource(bytes))],
  ["gzip", gzipSync(CSV), async (bytes) => readCsv(await gunzipped(bytesSource(bytes)))],
  ["JSON", JSON_TEXT, (bytes) => readJson(decodeText(bytes))],
  ["Parquet", sample("arrow-snappy.parquet"), readParquet],
  ["Excel", sample("drive.xlsx"), readXlsx],
  ["MATLAB", sample("drive.mat"), readMat],
])("a damaged %s file gives a value or a message", async ([, bytes, read]) => {
  const random = seeded(7);
  await read(bytes);
  for (let run = 0; run < RUNS; run++) {
    try {
      await read(mutated(bytes, random));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
});

describe("limits", () => {
  test("a gzip bomb is refused in little time and memory", () => {
    const path = Deno.makeTempFileSync();
    Deno.writeFileSync(path, Buffer.concat(new Array(600).fill(gzipSync("a,1\n".repeat(1 << 18), { level: 9 }))));
    const program = `import * as formats from "${pathToFileURL(ROOT)}/stdlib/formats/mod.ts";
      await formats.gunzipped(formats.fileSource(Deno.args[0])).then(formats.readCsv).catch((error) => console.log(error.message));
      console.log(Deno.memoryUsage().rss < 500e6);`;
    const { stdout } = spawnSync(Deno.execPath(), ["eval", "--v8-flags=--max-old-space-size=128", program, path], {
      encoding: "utf8",
      timeout: 30_000,
      env: { ...Deno.env.toObject(), NO_COLOR: "1" },
    });
    Deno.removeSync(path);
    expect(stdout).toMatch(/expands to more than \d+ MB.*\ntrue/);
  });

  test("gzip that is cut short is no shorter table", async () => {
    const cut = gzipSync("t,x\n" + Array.from({ length: 9999 }, (_, row) => `${row},1\n`).join("")).subarray(0, 5000);
    await expect(gunzipped(bytesSource(cut)).then(readCsv)).rejects.toThrow(/damaged or cut short/);
  });

  test("an endless row is refused", () => expect(csv("1".repeat(17 << 20))).rejects.toThrow(/limit of 16 MB/));
  test("too many columns are refused", () => expect(csv("1,".repeat(20_000))).rejects.toThrow(/limit is 10000/));
});

describe("writing", () => {
  const folder = Deno.makeTempDirSync();
  afterAll(() => Deno.removeSync(folder, { recursive: true }));

  test("that fails half-way leaves the old file and nothing else", async () => {
    const path = `${folder}/new/a.csv`;
    await writeAtomically(path, [utf8("good")]);
    const failing = function* () {
      yield utf8("bad");
      throw new Error("interrupted");
    };
    await expect(writeAtomically(path, failing())).rejects.toThrow("interrupted");
    expect(Deno.readTextFileSync(path)).toBe("good");
    expect([...Deno.readDirSync(`${folder}/new`)]).toHaveLength(1);
  });

  test("keeps a link and the file's permissions", async () => {
    Deno.writeTextFileSync(`${folder}/real`, "old", { mode: 0o600 });
    Deno.symlinkSync(`${folder}/real`, `${folder}/link`);
    await writeAtomically(`${folder}/link`, [utf8("new")]);
    expect([Deno.readTextFileSync(`${folder}/real`), Deno.statSync(`${folder}/real`).mode & 0o777]).toEqual([
      "new",
      0o600,
    ]);
  });

  test("gzip gives what zlib reads", async () => {
    const packed = await allBytes({ size: 0, chunks: () => gzipChunks([CSV, JSON_TEXT]) });
    expect([...gunzipSync(packed)]).toEqual([...CSV, ...JSON_TEXT]);
  });
});
