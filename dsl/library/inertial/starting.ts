// From a raw log to a start state.
import * as inertial from "../../../stdlib/inertial/mod.ts";
import { axesMatrix } from "../../../stdlib/inertial/imu.ts";
import { vectorAt } from "../../../stdlib/math/vector.ts";
import { movePoints } from "../../runtime/frames/transport.ts";
import { rowAt } from "../../runtime/rows.ts";
import type { Numbers } from "../../runtime/value.ts";
import { BODY, ECEF, NED } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { mapFields, quantity, recordOf, rowOf, vectorIn } from "../../types/type.ts";
import { define } from "../define.ts";
import * as want from "../wants.ts";
import { checkStart, EXAMPLE_REST, imuLog, levelState, motionTypes, READINGS, state } from "./tables.ts";

export const align = define({
  name: "align",
  doc: "The state at the last row of an IMU log taken at `pos`, on a base that may rock but goes nowhere. It levels, " +
    "and finds north from the Earth's rate. Gyros too poor for that are an error; with `heading:` it only levels.",
  example: `${EXAMPLE_REST}align(simulate_imu(parked, errors: "navigation"), start.pos)`,
  params: { imu: imuLog, pos: want.single(want.points()), heading: want.number("deg").optional().named() },
  type({ imu, pos }) {
    checkStart(recordOf({ pos }), imu, "pos");
    return recordOf({ t: rowOf(imu.fields.get("t")!), ...motionTypes(NED) });
  },
  run({ imu: { imu, t }, pos, heading }, call) {
    const now = rowAt(t, t.rows - 1), place = vectorAt(movePoints(pos, ECEF, call, pos.time ?? now).data, 0);
    return { t: now, ...inertial.align(imu, place, heading, call.monitor) };
  },
});

export const atRest = define({
  name: "at_rest",
  doc: "What an IMU at rest in a known `state` reads: `gravity`, the size of its mean specific force, and the " +
    "`gyro_bias` and `accel_bias` left once the Earth's rate and normal gravity are taken out. If the attitude came " +
    "from levelling the same log, the horizontal accelerometer biases were taken for tilt, and show as 0.",
  example: `${EXAMPLE_REST}at_rest(simulate_imu(parked, errors: "consumer"), start)`,
  params: { imu: imuLog, state },
  type({ imu, state }) {
    checkStart(state, imu, "state");
    return recordOf({
      gravity: quantity("m/s^2"),
      gyro_bias: vectorIn("deg/h", BODY),
      accel_bias: vectorIn("mg", BODY),
    });
  },
  run({ imu: { imu, t }, state }, call) {
    const found = inertial.estimateAtRest(imu, levelState(state, rowAt(t, t.rows - 1), call), call.monitor);
    return { gravity: found.gravity, gyro_bias: found.gyroBias, accel_bias: found.accelBias };
  },
});

const SENSOR_COLUMNS = [...Object.keys(READINGS), "mag"];

export const remap = define({
  name: "remap",
  doc: "Puts a log on forward-right-down axes. `axes` says where the sensor's x, y and z point, in words or by their " +
    'first letters: "forward left up", "FLU". It turns the columns `gyro`, `accel`, `dtheta`, `dv` and `mag`.',
  example: 'remap(table(t: [0] s, gyro: [[1, 2, 3]] deg/s, accel: [[0, 0, 1]] g0), "forward left up")',
  params: {
    imu: want.table(Object.fromEntries(SENSOR_COLUMNS.map((name) => [name, want.vectors(undefined, BODY).optional()]))),
    axes: want.text,
  },
  type({ imu, axes }) {
    try {
      if (typeof axes.constant === "string") axesMatrix(axes.constant);
    } catch (error) {
      const { message, hint } = error as Problem;
      throw new Problem(message, { hint, labels: { axes: "" }, certain: true });
    }
    if (SENSOR_COLUMNS.some((name) => imu.fields.has(name))) return imu;
    throw new Problem(`this table has none of the columns ${SENSOR_COLUMNS.join(", ")}`, { labels: { imu: "" } });
  },
  run({ imu: { whole }, axes }) {
    const turned = (column: Numbers): Numbers => ({ ...column, data: inertial.remapAxes(column.data, axes) });
    const fields = mapFields(
      whole.fields,
      (column, name) => SENSOR_COLUMNS.includes(name) ? turned(column as Numbers) : column,
    );
    return { ...whole, fields };
  },
});
