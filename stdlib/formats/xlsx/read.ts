import { InputError } from "../../errors.ts";
import { type Monitor, UNMONITORED } from "../../monitor.ts";
import { bytesSource, expandsTooFar, expansionLimit } from "../bytes/source.ts";
import { readCsv } from "../csv/read.ts";
import { type FileTable, quoted, unlessDamaged } from "../table/columns.ts";
import type { TableOptions } from "../table/options.ts";

/** A sheet's rectangle, empty cells included. */
const MAX_SHEET_CELLS = 50_000_000;

/** Reads one sheet of an Excel workbook. Titles, units rows and the like are found as in CSV; a line is a sheet's row. */
export async function readXlsx(
  bytes: Uint8Array,
  options: TableOptions = {},
  monitor: Monitor = UNMONITORED,
): Promise<FileTable> {
  const { default: readWorkbook } = await import("read-excel-file/universal");
  const sheets = await unlessDamaged("Excel", async () => await readWorkbook(await vetted(bytes)));
  const filled = sheets.filter(({ data }) => data.length > 0);
  const names = filled.map(({ sheet }) => quoted(sheet)).join(", ");
  const chosen = options.sheet === undefined ? filled[0] : sheets.find(({ sheet }) => sheet === options.sheet);
  if (filled.length === 0) throw new InputError("it holds no table");
  if (!chosen) throw new InputError(`it has no sheet ${quoted(options.sheet!)}`, { hint: `its sheets are ${names}` });
  if (options.sheet === undefined && filled.length > 1) {
    monitor.notice(`reading the first of the sheets ${names}; sheet: chooses`);
  }

  const margin = chosen.data.reduce(
    (least, row) => Math.min(least, row.findIndex((cell) => cell !== null) >>> 0),
    Infinity,
  );
  const text = chosen.data.map((row) => row.slice(margin).map(cellText).join("\t")).join("\n");
  return await readCsv(bytesSource(new TextEncoder().encode(text)), {
    ...options,
    separator: "\t",
    encoding: undefined,
  }, monitor);
}

/** Checks what the library would trust, the sizes of the parts and of the sheets, and packs the parts again plainly. */
async function vetted(bytes: Uint8Array): Promise<ArrayBuffer> {
  const { unzipSync, zipSync } = await import("fflate");
  let total = 0;
  const parts = unzipSync(bytes, {
    filter({ name, originalSize }) {
      if ((total += originalSize) > expansionLimit(bytes.length)) throw expandsTooFar(bytes.length);
      return /\.(xml|rels)$/.test(name);
    },
  });
  if (!Object.keys(parts).some((name) => name.startsWith("xl/"))) {
    throw new InputError("it is a zip archive, but not an Excel workbook", {
      hint: "unpack it, and read a file from inside",
    });
  }
  for (const [name, part] of Object.entries(parts)) {
    if (name.includes("worksheets/") && areaOf(new TextDecoder().decode(part)) > MAX_SHEET_CELLS) {
      throw new InputError(`a sheet spans more than ${MAX_SHEET_CELLS} cells, which is the limit`);
    }
  }
  return zipSync(parts, { level: 0 }).slice().buffer;
}

function areaOf(sheet: string): number {
  let [width, height] = [1, 1];
  for (const [, letters, row] of sheet.matchAll(/ r="([A-Z]*)(\d+)"/g)) {
    width = Math.max(width, [...letters].reduce((column, letter) => 26 * column + letter.charCodeAt(0) - 64, 0));
    height = Math.max(height, Number(row));
  }
  return width * height;
}

function cellText(cell: unknown): string {
  if (typeof cell === "string") return `"${cell.replaceAll('"', '""').replace(/[\r\n]+/g, " ")}"`;
  if (!(cell instanceof Date)) return String(cell ?? "");
  // The library cuts a date's binary fraction of a day down to whole milliseconds, so 12:00:01 may be 12:00:00.999.
  const iso = new Date(cell.getTime() + Number(cell.getUTCMilliseconds() % 10 === 9)).toJSON() ?? "";
  return iso.replace(/(\.000)?Z$/, "").replace(/^1899-12-3\dT/, "");
}
