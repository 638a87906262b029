import * as inertial from "../../../stdlib/inertial/mod.ts";
import { type Vec3, vectorAt, ZERO } from "../../../stdlib/math/vector.ts";
import { addSeconds, instantAt } from "../../../stdlib/time/instant.ts";
import { numbers } from "../../runtime/build.ts";
import { takeRows } from "../../runtime/rows.ts";
import type { List, Numbers, Table } from "../../runtime/value.ts";
import { describe } from "../../types/describe.ts";
import { BODY, NED } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { isRecord, quantity, type RecordType, seriesOf, tableOf, type Type, vectorIn } from "../../types/type.ts";
import { constantOf, define } from "../define.ts";
import { movedStateType } from "../frames/state-rule.ts";
import { Mismatch, Want } from "../want.ts";
import * as want from "../wants.ts";
import { DATASHEET_UNITS, errorModel, perAxis } from "./sensor-errors.ts";
import { EXAMPLE_DRIVE, levelState, levelTable, levelTrack, MOTION, motionTypes, state, timesOf } from "./tables.ts";

const SEGMENT_UNITS = { duration: "s", speed: "m/s", turn: "deg", climb: "m" } as const;

const SEGMENT = want.settings({
  duration: want.number(SEGMENT_UNITS.duration),
  speed: want.number(SEGMENT_UNITS.speed).optional(),
  turn: want.number(SEGMENT_UNITS.turn).optional(),
  climb: want.number(SEGMENT_UNITS.climb).optional(),
});

const SEGMENT_LIST = new Want<inertial.Segment[]>({
  description: "a list of segments",
  accept(type) {
    if (type.kind !== "list") throw new Mismatch("a list of segments", describe(type));
    return { ...type, items: type.items.map((item) => SEGMENT.admit(item)) };
  },
  take: (value) => (value as List).items.map(SEGMENT.spec.take),
});

const SEGMENT_TABLE = want.table({
  duration: want.scalars(SEGMENT_UNITS.duration),
  speed: want.scalars(SEGMENT_UNITS.speed).optional(),
  turn: want.scalars(SEGMENT_UNITS.turn).optional(),
  climb: want.scalars(SEGMENT_UNITS.climb).optional(),
}).map(({ duration, speed, turn, climb }) =>
  Array.from(duration.data, (seconds, row): inertial.Segment => {
    const given = (column?: Numbers): number | undefined =>
      Number.isNaN(column?.data[row]) ? undefined : column?.data[row];
    return { duration: seconds, speed: given(speed), turn: given(turn), climb: given(climb) };
  })
);

const WAYPOINTS = levelTable({ pos: MOTION.pos });

/** Told apart by their shape first, so that a mistake inside one is reported as that. */
function planOf(type: Type): Want<inertial.Segment[] | Table> {
  if (type.kind === "list") return SEGMENT_LIST;
  return isRecord(type) && type.fields.has("duration") ? SEGMENT_TABLE : WAYPOINTS;
}

const PLAN = new Want<inertial.Segment[] | Table>({
  description: "a list or a table of segments, or a table of waypoints",
  accept: (type) => planOf(type).spec.accept(type),
  take: (value) => planOf(value.type).spec.take(value),
});

/** Seconds on the clock of `origin` as a column of its kind of time: the inverse of `onClockOf`. */
function timesLike(origin: Numbers | undefined, seconds: Float64Array): Numbers | Float64Array {
  if (origin?.type.kind !== "instant") return seconds;
  const data = new Float64Array(2 * seconds.length);
  seconds.forEach((offset, row) => data.set(addSeconds(instantAt(origin.data, 0), offset), 2 * row));
  return numbers(seriesOf(origin.type), data);
}

export const simulatePath = define({
  name: "simulate_path",
  doc: "A smooth trajectory that points along its velocity. From segments, it starts at the state `from:`; each " +
    "segment has a `duration` and any of `speed` (reached at its end), `turn` (clockwise) and `climb`, which ease in " +
    "and out. From a table of waypoints with `t` and `pos`, it passes through each on a cubic spline. " +
    "`bank: true` rolls into turns.",
  example: `${EXAMPLE_DRIVE}last(truth)`,
  params: {
    plan: PLAN,
    from: state.optional().named(),
    rate: want.number("Hz").or(100, "100 Hz").named(),
    bank: want.flag.or(false).named(),
  },
  type({ plan, from }) {
    const hasWaypoints = planOf(plan) === WAYPOINTS;
    if (hasWaypoints && from) {
      throw new Problem("waypoints start at their first row", { labels: { from: "not needed" } });
    }
    if (!hasWaypoints && !from) throw new Problem("segments need a state to start from", { hint: "add from: start" });
    if (from) movedStateType(from, NED);
    const t = (from ?? plan as RecordType).fields.get("t");
    return tableOf({ t: t && !(t.kind === "quantity" && t.anyUnit) ? t : quantity("s"), ...motionTypes(NED) });
  },
  run({ plan, from, ...options }, call) {
    if (Array.isArray(plan)) {
      const trajectory = inertial.pathFromSegments(levelState(from!, undefined, call), plan, options, call.monitor);
      const origin: Numbers | undefined = timesOf(from!), first = origin?.type.kind === "quantity" ? origin.data[0] : 0;
      return { ...trajectory, t: timesLike(origin, trajectory.t.map((t) => first + t)) };
    }
    const origin = timesOf(plan), { t, pos } = levelTrack(plan, origin, call);
    const trajectory = inertial.pathFromWaypoints(t, pos, options, call.monitor);
    return { ...trajectory, t: timesLike(origin, trajectory.t) };
  },
});

const TRAJECTORY = levelTable(MOTION);
const seed = want.integer(0, Number.MAX_SAFE_INTEGER).or(0).named();
export const leverArm = want.single(want.vectors("m", BODY)).map(({ data }) => vectorAt(data, 0))
  .or(ZERO, "[0, 0, 0] m").named();

/** The columns of sensor errors, simulated or estimated. */
export const SENSOR_COLUMNS = Object.fromEntries(
  (["gyro_bias", "accel_bias", "gyro_scale", "accel_scale"] as const)
    .map((name) => [name, vectorIn(DATASHEET_UNITS[name], BODY)]),
);

function repeated(vector: Vec3, rows: number): Float64Array {
  return Float64Array.from({ length: 3 * rows }, (_, i) => vector[i % 3]);
}

export const simulateImu = define({
  name: "simulate_imu",
  doc: "The IMU log from which `mechanize` gives back a trajectory: `gyro` and `accel`, or with `increments: true` " +
    "`dtheta` and `dv`. `errors:` is a record as from `imu_errors`, or the name of a grade; `.sensors` then holds " +
    "the biases and scale factors that were drawn. The same `seed:` gives the same log.",
  example: `${EXAMPLE_DRIVE}head(simulate_imu(truth, errors: "consumer", seed: 7), 3)`,
  params: {
    trajectory: TRAJECTORY,
    errors: errorModel.optional().named(),
    seed,
    increments: want.flag.or(false).named(),
  },
  type({ trajectory, errors, increments }) {
    const t = trajectory.fields.get("t");
    const readings = increments && constantOf(increments, "`increments`")
      ? { dtheta: vectorIn("rad", BODY), dv: vectorIn("m/s", BODY) }
      : { gyro: vectorIn("deg/s", BODY), accel: vectorIn("m/s^2", BODY) };
    return tableOf({ t, ...readings }, { extras: errors && { sensors: tableOf({ t, ...SENSOR_COLUMNS }) } });
  },
  run({ trajectory, errors, seed, increments }, call) {
    const t = timesOf(trajectory),
      ideal = inertial.idealImu(levelTrack(trajectory, t, call) as inertial.Trajectory, call.monitor);
    const noisy = errors && inertial.addSensorErrors(ideal, errors, seed), log = noisy ?? ideal;
    const { gyro, accel } = increments ? log : inertial.asRates(log), drawn = noisy?.drawn;
    const sensors = drawn && {
      t,
      gyro_bias: drawn.gyro.bias,
      accel_bias: drawn.accel.bias,
      gyro_scale: repeated(drawn.gyro.scale, t.rows),
      accel_scale: repeated(drawn.accel.scale, t.rows),
    };
    return { t, gyro, accel, dtheta: gyro, dv: accel, sensors };
  },
});

export const simulateFixes = define({
  name: "simulate_fixes",
  doc: "Fixes along a trajectory, as `fuse` takes them, at its rows nearest to `rate:`. `errors:` gives the sigma of " +
    "`pos`, and of `vel` if they are to have a velocity, each as one size or as north, east, down. The antenna is at " +
    "`lever_arm:` on the body. The same `seed:` gives the same fixes.",
  example: `${EXAMPLE_DRIVE}head(simulate_fixes(truth, errors: { pos: [1, 1, 2] m, vel: 0.1 m/s }), 3)`,
  params: {
    trajectory: TRAJECTORY,
    errors: want.settings({ pos: perAxis("m", NED), vel: perAxis("m/s", NED).optional() }).optional().named(),
    seed,
    rate: want.number("Hz").or(1, "1 Hz").named(),
    lever_arm: leverArm,
  },
  type({ trajectory, errors }) {
    const { pos, vel } = motionTypes(NED), velocity = errors?.fields.has("vel") ? { vel, vel_sigma: vel } : {};
    return tableOf({ t: trajectory.fields.get("t"), pos, sigma: vectorIn("m", NED), ...velocity });
  },
  run({ trajectory, errors, seed, rate, lever_arm }, call) {
    if (!(rate > 0)) throw new Problem("the rate must be more than 0 Hz", { labels: { rate: "" } });
    const t = timesOf(trajectory), track = levelTrack(trajectory, t, call) as inertial.Trajectory;
    const rows = inertial.rowsEvery(track.t, 1 / rate);
    const { pos, vel } = inertial.simulateFixes(track, rows, errors ?? { pos: ZERO }, seed, lever_arm);
    return { t: takeRows(t, rows), pos: pos!.values, sigma: pos!.sigma, vel: vel?.values, vel_sigma: vel?.sigma };
  },
});
