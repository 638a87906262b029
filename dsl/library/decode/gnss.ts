// What the built-in formats need beyond their blocks.
import { lostLock } from "../../../stdlib/formats/lock.ts";
import { gpsSubframe } from "../../../stdlib/formats/sfrbx.ts";
import { build } from "../../runtime/build.ts";
import { commonRows, spread } from "../../runtime/rows.ts";
import { type Bytes, type Numbers, record, type Table, type Texts, type Value } from "../../runtime/value.ts";
import { describe } from "../../types/describe.ts";
import { Problem } from "../../types/problem.ts";
import { BOOLEAN, isRecord, recordOf, seriesOf, TEXT, type Type, UNKNOWN } from "../../types/type.ts";
import { define, type LibraryView } from "../define.ts";
import type { FileContext } from "../format.ts";
import * as want from "../wants.ts";
import { builtIn } from "./block.ts";
import { unpackEach } from "./bytes.ts";
import { withReport } from "./report.ts";
import { tableType } from "./tables.ts";

const label = want.either(want.scalars(""), want.texts);

export const lostLockOf = define({
  name: "lost_lock",
  doc: "Whether a receiver lost lock on a signal since its row before, so that the carrier phase may have slipped: " +
    "its lock time is zero, has fallen, or is shorter than the time between the two rows.",
  example: 'lost_lock([8, 9, 0.5] s, [0, 1, 2] s, sat: "G07", signal: "L1")',
  params: { lock: want.scalars("s"), t: want.scalars("s"), sat: label.named(), signal: label.named() },
  type: BOOLEAN,
  run({ lock, t, sat, signal }) {
    const rows = commonRows([lock, t, sat, signal]);
    return lostLock(spread(lock, rows).data, spread(t, rows).data, spread(sat, rows).data, spread(signal, rows).data);
  },
});

const BLOCKS = { lnav: "lnav_words", cnav: "cnav" } as const;
const TEXTS = seriesOf(TEXT);

/** One kind of navigation message from a table of RXM-SFRBX; `sources` has each message's row in that table. */
export function gpsMessagesOf(
  sfrbx: Table,
  kind: keyof typeof BLOCKS,
  { monitor, library }: Pick<FileContext, "monitor" | "library">,
): { table: Table; sources: Int32Array } {
  const [systems, svs, signals, words] = ["system", "sv", "signal", "words"].map((name) => sfrbx.fields.get(name)) as [
    Texts,
    Numbers,
    Numbers,
    Bytes,
  ];
  const subframes = words.data.flatMap((bytes, row) => {
    const subframe = gpsSubframe(systems.data[row] ?? "", svs.data[row], signals.data[row], bytes, kind);
    return subframe ? [{ ...subframe, row }] : [];
  });
  const columns = new Map([
    ["sat", build(TEXTS, subframes.map(({ sat }) => sat))],
    ["signal", build(TEXTS, subframes.map(({ signal }) => signal))],
  ]);
  const context = { name: `the ${kind.toUpperCase()} messages`, monitor };
  const { table, sources } = unpackEach(
    subframes.map(({ bits }) => bits),
    columns,
    builtIn(BLOCKS[kind], library),
    context,
  );
  return { table, sources: sources.map((piece) => subframes[piece].row) };
}

function messagesType(kind: keyof typeof BLOCKS, library: LibraryView): Type {
  return withReport(tableType(builtIn(BLOCKS[kind], library).root, new Map([["sat", TEXTS], ["signal", TEXTS]])));
}

export const gpsMessages = define({
  name: "gps_messages",
  doc: "The GPS and QZSS navigation messages in a u-blox log, or in rows of its `rxm_sfrbx`: `.lnav` and `.cnav`, " +
    "decoded as by the blocks of those names, with the `sat` and `signal` that each came from.",
  example: `let words = hex("03007a8b00000020000000000000000000200000000600000000000000000040380f00000000b08d")
let data = pack({ rxm_sfrbx: { system: "gps", sv: 30, signal: 6, frequency: 0, channel: 0, words: words } }, ubx)
gps_messages(unpack(data, ubx)).cnav.eop |> select(.sat, .xp, .yp, .dut1)`,
  params: { log: want.anyTable },
  type({ log }, { library }): Type {
    if (log.sketch) return UNKNOWN;
    const sfrbx = log.extras?.get("rxm_sfrbx") ?? log;
    if (
      !isRecord(sfrbx) || sfrbx.fields.get("words")?.kind !== "bytes" ||
      !["system", "sv", "signal"].every((name) => sfrbx.fields.has(name))
    ) {
      throw new Problem(`expected a UBX log, but this is ${describe(log)} without \`rxm_sfrbx\``, {
        labels: { log: "" },
      });
    }
    return recordOf({}, { extras: { lnav: messagesType("lnav", library), cnav: messagesType("cnav", library) } });
  },
  run({ log }, call): Value {
    const sfrbx = log.extras?.get("rxm_sfrbx") as Table ?? log;
    return record({}, {
      extras: { lnav: gpsMessagesOf(sfrbx, "lnav", call).table, cnav: gpsMessagesOf(sfrbx, "cnav", call).table },
    });
  },
});
