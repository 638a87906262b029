import { checkedLeapSeconds } from "../../../stdlib/time/leap-second-file.ts";
import * as time from "../../../stdlib/time/mod.ts";
import { build } from "../../runtime/build.ts";
import type { Numbers, Table } from "../../runtime/value.ts";
import { instant, quantity, tableOf } from "../../types/type.ts";
import { define } from "../define.ts";
import type { FileFormat } from "../format.ts";
import * as want from "../wants.ts";

const STEPS = tableOf({ t: instant("utc"), tai_minus_utc: quantity("s") }, { extras: { expires: instant("utc") } });

function asTable({ steps, expires }: time.LeapSecondTable): Table {
  const midnight = (day: number, offset: number): number[] => [day * time.SECONDS_PER_DAY + offset, 0];
  return build(STEPS, {
    t: steps.flatMap((step) => midnight(step.day, step.taiMinusUtc)),
    tai_minus_utc: steps.map((step) => step.taiMinusUtc),
    expires: midnight(expires, steps.at(-1)!.taiMinusUtc),
  });
}

/** The day whose midnight a row is. It may have been read with another table, and so be a few seconds out. */
function dayAt({ data }: Numbers, row: number): number {
  return Math.round(data[2 * row] / time.SECONDS_PER_DAY);
}

export const leapSeconds = define({
  name: "leap_seconds",
  doc: "The table of leap seconds in use: from each `t`, `tai_minus_utc`; `.expires` is how far it is known to hold. " +
    "Given a newer list, `read` from leap-seconds.list or Leap_Second.dat, it uses that for the rest of the session.",
  example: "leap_seconds().expires",
  params: { list: want.table({ t: want.instants, tai_minus_utc: want.scalars("s") }).optional() },
  type: STEPS,
  run({ list }) {
    if (list) {
      const steps = Array.from(
        list.tai_minus_utc.data,
        (taiMinusUtc, row) => ({ day: dayAt(list.t, row), taiMinusUtc }),
      );
      const stated = list.whole.extras?.get("expires") as Numbers | undefined;
      time.useLeapSeconds(checkedLeapSeconds({ steps, expires: stated ? dayAt(stated, 0) : steps.at(-1)?.day ?? 0 }));
    }
    return asTable(time.leapSeconds());
  },
});

export const LEAP_SECOND_FORMAT: FileFormat = {
  name: "leap-second list",
  recognises: (head) => time.looksLikeLeapSecondFile(new TextDecoder().decode(head)),
  read: (bytes) => asTable(time.parseLeapSecondFile(new TextDecoder().decode(bytes))),
};
