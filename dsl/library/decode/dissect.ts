import { InputError } from "../../../stdlib/errors.ts";
import { gunzipped } from "../../../stdlib/formats/bytes/gzip.ts";
import { allBytes, fileSource } from "../../../stdlib/formats/bytes/source.ts";
import { dissect as stepsOf } from "../../compile/decode/dissect.ts";
import { type Numbers, type Table, text, type Texts, type Value } from "../../runtime/value.ts";
import { Problem } from "../../types/problem.ts";
import { NUMBER, tableOf, TEXT, type Type } from "../../types/type.ts";
import { type Call, define } from "../define.ts";
import { withFile } from "../files/failures.ts";
import { MESSAGE_FORMAT } from "../format.ts";
import * as want from "../wants.ts";
import { blockInfoOf } from "./surroundings.ts";

/** Every line, aligned: a table's display would leave out the middle of a long message. */
function view(value: Value): Value {
  const { fields, rows } = value as Table;
  const number = (name: string, row: number): number => (fields.get(name) as Numbers).data[row];
  const lines = Array.from({ length: rows }, (_, row) => [
    `${number("offset", row)}${number("bit", row) > 0 ? `.${number("bit", row)}` : ""}`,
    ...["bytes", "field", "value", "note"].map((name) => (fields.get(name) as Texts).data[row] ?? ""),
  ]);
  lines.unshift(["offset", "bytes", "field", "value", ""]);
  const widths = lines[0].map((_, i) => lines.reduce((widest, line) => Math.max(widest, line[i].length), 0));
  return text(lines.map((line) => line.map((cell, i) => cell.padEnd(widths[i])).join("  ").trimEnd()).join("\n"));
}

function fileBytes(name: string, call: Call): Promise<Uint8Array> {
  const path = call.path(name);
  call.host.fileRead?.(path);
  return withFile("read", name, path, async () => await allBytes(await gunzipped(fileSource(path))));
}

const DISSECTION = tableOf(
  { offset: NUMBER, bit: NUMBER, bits: NUMBER, bytes: TEXT, field: TEXT, value: TEXT, note: TEXT },
  { role: { name: "a dissected message", view } },
);

export const dissect = define({
  name: "dissect",
  doc: "One message's bytes beside the fields that they became, up to the point where decoding failed. It shows the " +
    "first message at or after `offset`, in bytes or in the file of that name; `report(log).problems` has the offsets.",
  example:
    'decode pair big_endian { sync 0xAA, on: bool, level: i15 * 0.1 as m, checksum xor8 }\ndissect(hex("AA 80 7B 00"), pair)',
  params: {
    source: want.either(want.bytes, want.text),
    format: MESSAGE_FORMAT.want,
    offset: want.integer(0).or(0).named(),
  },
  type({ format }): Type {
    if (format.sketch || blockInfoOf(format) || format.kind !== "object") return DISSECTION;
    throw new Problem("only a decode block can dissect a message", { labels: { format: "" } });
  },
  async run({ source, offset }, call) {
    const bytes = typeof source === "string" ? await fileBytes(source, call) : source;
    if (offset >= bytes.length) throw new InputError(`there are only ${bytes.length} bytes`);
    const steps = stepsOf(blockInfoOf(call.value("format")!.type)!.layout, bytes, offset);
    return {
      offset: steps.map(({ at }) => Math.floor(at / 8)),
      bit: steps.map(({ at }) => at % 8),
      bits: steps.map(({ bits }) => bits),
      bytes: steps.map(({ shown }) => shown),
      field: steps.map(({ field }) => field),
      value: steps.map(({ value }) => value),
      note: steps.map(({ note }) => note),
    };
  },
});
