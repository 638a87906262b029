import * as inertial from "../../../stdlib/inertial/mod.ts";
import { AXES } from "../../compile/mechanization/steps.ts";
import { build } from "../../runtime/build.ts";
import { rowAt } from "../../runtime/rows.ts";
import { type PointType, tableOf } from "../../types/type.ts";
import { define } from "../define.ts";
import { evenSpin, inertialFrame } from "../frames/celestial-frames.ts";
import { clockOf } from "../frames/subjects.ts";
import { MECHANIZATION } from "./block.ts";
import { asMeans, checkStart, EXAMPLE_DRIVE, imuLog, motionTypes, sampled, startOf, state } from "./tables.ts";

export const mechanize = define({
  name: "mechanize",
  doc: "Integrates an IMU log into a trajectory with a row for each of its rows. The log has `t` with `gyro` and " +
    "`accel` (rates) or `dtheta` and `dv` (increments), on forward-right-down axes. `start` holds at the first row, " +
    "and each later row covers the interval that ends at its `t`; `sampled: true` says that rates are instead " +
    "samples at each `t`. Without `using:` a `mechanization`, the method is the most accurate one in `ned`.",
  example: `${EXAMPLE_DRIVE}last(mechanize(simulate_imu(truth), start))`,
  params: { imu: imuLog, start: state, using: MECHANIZATION.want.optional().named(), sampled },
  type({ imu, start, using }) {
    checkStart(start, imu);
    const t = imu.fields.get("t")!, frame = using ? MECHANIZATION.infoOf(using)! : "ned";
    return tableOf({ t, ...motionTypes(frame === "eci" ? inertialFrame(clockOf(t), "inertial") : AXES[frame]) });
  },
  run({ imu: log, start, using, sampled }, call) {
    const first = startOf(start, log, call), mechanization = using?.mechanization;
    const path = inertial.mechanize(asMeans(log.imu, sampled), first, mechanization, call.monitor);
    if (mechanization?.frame === "eci") {
      (call.type.fields.get("pos") as PointType).frame!.edge = evenSpin(rowAt(log.t, 0));
    }
    return { ...build(call.type, { ...path, t: log.t }), origin: log.whole.origin };
  },
});
