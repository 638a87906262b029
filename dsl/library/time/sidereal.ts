import { NO_EOP } from "../../../stdlib/celestial/eop.ts";
import * as sidereal from "../../../stdlib/celestial/sidereal.ts";
import { wrapPositive } from "../../../stdlib/math/angle.ts";
import type { Instant } from "../../../stdlib/time/mod.ts";
import { mapRows } from "../../runtime/broadcast.ts";
import { noticeUtcDoubt } from "../../runtime/frames/transport.ts";
import { scalar } from "../../runtime/value.ts";
import { Problem } from "../../types/problem.ts";
import { quantity } from "../../types/type.ts";
import { define } from "../define.ts";
import * as want from "../wants.ts";
import { earthOrientation } from "./earth-orientation.ts";

const ANGLES: Readonly<Record<string, (t: Instant, ut1MinusTai: number) => number>> = {
  "iau2006 apparent": sidereal.apparentSiderealTime,
  "iau2006 mean": sidereal.meanSiderealTime,
  "iau2006 rotation": sidereal.earthRotationAngle,
  "iau1982 mean": sidereal.meanSiderealTime1982,
  "rcc151 apparent": (t, ut1MinusTai) => sidereal.rangeSiderealTime(t, ut1MinusTai).apparent,
  "rcc151 mean": (t, ut1MinusTai) => sidereal.rangeSiderealTime(t, ut1MinusTai).mean,
};

export const siderealTime = define({
  name: "sidereal_time",
  doc: "Sidereal time as an angle from 0° to 360°, at Greenwich or at the east longitude `lon:`. It is apparent " +
    'unless `kind:` is "mean", or "rotation" for the Earth rotation angle. `eop:` gives UT1, as for `gcrs`.',
  example: 'sidereal_time(utc("2020-01-01T00:00:00"), kind: "mean", eop: { dut1: -0.177 s })',
  params: {
    t: want.instants,
    lon: want.scalars("deg").optional().named(),
    kind: want.choice(["apparent", "mean", "rotation"]).or("apparent").named(),
    model: want.choice(["iau2006", "iau1982", "rcc151"]).or("iau2006").named(),
    eop: earthOrientation.optional(),
  },
  type: quantity("deg"),
  run({ t, lon, kind, model, eop }, call) {
    const angleAt = ANGLES[`${model} ${kind}`], { dut1 } = t.type;
    if (!angleAt) throw new Problem(`the model "${model}" has no kind "${kind}"`, { hint: 'ask for kind: "mean"' });
    if (!eop && !dut1) call.noticeOnce("without `eop:`, UT1 is taken as UTC, which is up to 0.9 s from it");
    noticeUtcDoubt(t, call);
    const ut1MinusTai = (t: Instant): number => eop ? eop(t).ut1MinusTai : NO_EOP(t).ut1MinusTai + (dut1?.(t) ?? 0);
    return mapRows(
      call,
      [t, lon ?? scalar(0)],
      (t: Instant, lon: number) => wrapPositive(angleAt(t, ut1MinusTai(t)) + lon),
    );
  },
});
