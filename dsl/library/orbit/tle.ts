import { decodeText } from "../../../stdlib/formats/mod.ts";
import type { Monitor } from "../../../stdlib/monitor.ts";
import { looksLikeTle, parseTles } from "../../../stdlib/orbit/mod.ts";
import { build } from "../../runtime/build.ts";
import { rowAt } from "../../runtime/rows.ts";
import type { Table } from "../../runtime/value.ts";
import { Problem } from "../../types/problem.ts";
import { instant, NUMBER, quantity, recordOf, seriesOf, TEXT } from "../../types/type.ts";
import { define } from "../define.ts";
import type { FileFormat } from "../format.ts";
import * as want from "../wants.ts";

const COLUMNS = {
  name: TEXT,
  number: TEXT,
  epoch: instant("utc"),
  e: NUMBER,
  i: quantity("deg"),
  period: quantity("min"),
  line1: TEXT,
  line2: TEXT,
};
const TWO_LINE_SET = recordOf(COLUMNS);

function setsIn(text: string, monitor: Monitor): Table {
  const sets = parseTles(text, monitor), names = Object.keys(COLUMNS) as (keyof typeof COLUMNS)[];
  const columns = names.map((name) => [name, sets.flatMap<string | number>((set) => set[name])]);
  return build(seriesOf(TWO_LINE_SET), Object.fromEntries(columns));
}

export const tle = define({
  name: "tle",
  doc: "A two-line element set, for `propagate` and `passes`. `read` gives a table of them from a file.",
  example: `let set = tle(
  "1 99999U 25001A   25001.50000000  .00010000  00000-0  18000-3 0  9999",
  "2 99999  51.6400 100.0000 0005000  90.0000 270.0000 15.50000000    19",
)
propagate(set, at: 1 h)`,
  params: { line1: want.text, line2: want.text, name: want.text.optional().named() },
  type: TWO_LINE_SET,
  run({ line1, line2, name }, call) {
    const sets = setsIn(`${line1}\n${line2}`, call.monitor);
    if (sets.rows !== 1) throw new Problem("give the two lines of one set");
    const fields = Object.fromEntries(rowAt(sets, 0).fields);
    return { ...fields, name: name ?? fields.name };
  },
});

export const TLE_FORMAT: FileFormat = {
  name: "two-line element sets",
  recognises: (head) => looksLikeTle(new TextDecoder().decode(head)),
  read: (bytes, { monitor }) => setsIn(decodeText(bytes), monitor),
};
