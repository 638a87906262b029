// IMU logs, states and trajectories: as parameters, and as results.
import { InputError } from "../../../stdlib/errors.ts";
import { type Imu, meansOfSamples, type State, type Track } from "../../../stdlib/inertial/mod.ts";
import { checkImu, rounded } from "../../../stdlib/inertial/imu.ts";
import { quaternionAt } from "../../../stdlib/math/quaternion.ts";
import { vectorAt } from "../../../stdlib/math/vector.ts";
import { UNMONITORED } from "../../../stdlib/monitor.ts";
import { secondsSince } from "../../runtime/frames/following.ts";
import { moveState } from "../../runtime/frames/state.ts";
import { describeRow, rowAt } from "../../runtime/rows.ts";
import type { Numbers, Table } from "../../runtime/value.ts";
import { describe } from "../../types/describe.ts";
import { fits } from "../../types/dimension.ts";
import { BODY, ECEF, type Frame, NED, sameAxes } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import * as types from "../../types/type.ts";
import type { RecordType, Type } from "../../types/type.ts";
import { offsetsFrom } from "../core/timeline.ts";
import type { Call, Params } from "../define.ts";
import { GEODETIC } from "../frames/geodetic.ts";
import { EULER } from "../frames/rotation-forms.ts";
import { movedStateType } from "../frames/state-rule.ts";
import { stateOf } from "../frames/subjects.ts";
import { Mismatch, Want } from "../want.ts";
import * as want from "../wants.ts";

/** Each column of readings, its unit, and the column that holds the same sensor in the other way. */
export const READINGS = {
  gyro: { unit: "rad/s", other: "dtheta", holds: "a rate" },
  accel: { unit: "m/s^2", other: "dv", holds: "a rate" },
  dtheta: { unit: "rad", other: "gyro", holds: "an increment" },
  dv: { unit: "m/s", other: "accel", holds: "an increment" },
} as const;

function readings(name: keyof typeof READINGS): Want<Numbers | undefined, Type | undefined> {
  const { spec } = want.vectors(READINGS[name].unit, BODY),
    { other } = READINGS[name],
    { unit, holds } = READINGS[other];
  const accept = (type: Type): Type => {
    if (type.kind !== "quantity" || type.anyUnit || !fits(type.dimension, types.quantity(unit).dimension)) {
      return spec.accept(type);
    }
    const hint = `${holds} goes in the column \`${other}\`: ` +
      "a log has `gyro` and `accel` (rates), or `dtheta` and `dv` (increments)";
    const wanted = `${READINGS[name].holds} (${READINGS[name].unit})`;
    throw new Mismatch(wanted, `${holds} (${types.unitOf(type)?.text})`, { hint, certain: true });
  };
  return new Want({ ...spec, accept }).optional();
}

/** The same parameter, which says what it is in other words when the whole argument is the wrong thing. */
function described<V>({ spec }: Want<V, RecordType>, description: string): Want<V, RecordType> {
  const accept = (type: Type): RecordType => {
    try {
      return spec.accept(type);
    } catch (error) {
      if (!(error instanceof Mismatch) || error.path.length > 0) throw error;
      throw new Mismatch(description, error.found, error.details);
    }
  };
  return new Want({ ...spec, description, accept });
}

const IMU_TABLE = "a table with `t`, and `gyro` and `accel` or `dtheta` and `dv`";

const IMU_COLUMNS = want.table({
  t: want.times,
  gyro: readings("gyro"),
  accel: readings("accel"),
  dtheta: readings("dtheta"),
  dv: readings("dv"),
});

export interface ImuLog {
  readonly imu: Imu;
  /** The `t` column as it was given. */
  readonly t: Numbers;
  readonly whole: Table;
}

/** Times as seconds on the clock of `origin`: plain seconds as they are, instants from its first row. */
export function onClockOf(origin: Numbers, times: Numbers): Float64Array {
  return times.type.kind === "instant" ? offsetsFrom(origin, times) : times.data;
}

export const imuLog: Want<ImuLog, RecordType> = want.refine(described(IMU_COLUMNS, IMU_TABLE), (type) => {
  const has = (name: string): boolean => type.fields.has(name);
  if (has("gyro") && has("accel") || has("dtheta") && has("dv")) return type;
  throw new Mismatch(
    IMU_TABLE,
    `one with ${[...type.fields.keys()].join(", ")}`,
    {
      hint: "gather the columns: select(.t, gyro: [.gx, .gy, .gz] as deg/s, accel: [.ax, .ay, .az] as m/s^2)",
    },
  );
}).map(({ t, gyro, accel, dtheta, dv, whole }) => {
  const imu: Imu = dtheta && dv
    ? { t: onClockOf(t, t), kind: "increments", gyro: dtheta.data, accel: dv.data }
    : { t: onClockOf(t, t), kind: "rates", gyro: gyro!.data, accel: accel!.data };
  return { imu, t, whole };
});

export const sampled = want.flag.or(false).named();

/** The log as means over its intervals. */
export function asMeans(imu: Imu, isSampled: boolean): Imu {
  if (!isSampled) return imu;
  if (imu.kind === "increments") throw new Problem("`sampled:` is for rates; increments cover their intervals already");
  checkImu(imu, UNMONITORED);
  return meansOfSamples(imu);
}

const attitudes = want.refine(want.rotations(), (type) => {
  if (!type.from || sameAxes(type.from, BODY)) return type;
  throw new Mismatch("an attitude, which takes body vectors to a frame", describe(type), { certain: true });
});

export const MOTION = { pos: want.points(), vel: want.vectors("m/s"), att: attitudes };

export const state: Want<Table, RecordType> = described(
  want.record({ ...MOTION, t: want.times.optional() }).map(({ whole }) => whole),
  "a state: one record with `pos`, `vel` and `att`",
);

/** Refuses two tables of which one keeps instants and the other plain seconds. */
export function checkSameClock(sides: Readonly<Record<string, RecordType>>): void {
  const times = Object.entries(sides).map(([name, type]) => [name, type.fields.get("t")] as const);
  const kinds = new Set(times.map(([, t]) => t?.kind));
  if (!kinds.has("instant") || !kinds.has("quantity")) return;
  throw new Problem("one of these has instants for `t`, and the other plain seconds", {
    labels: Object.fromEntries(times.map(([name, t]) => [name, t?.kind === "instant" ? "instants" : "seconds"])),
    hint: "subtract a start from the instants, or add the seconds to one: derive(t: t0 + .t)",
    certain: true,
  });
}

/** Checks that a state can be put on level axes at the time of an IMU log's first row. */
export function checkStart(start: RecordType, imu: RecordType, name = "start"): void {
  checkSameClock({ imu, [name]: start });
  movedStateType({ ...start, fields: new Map([["t", types.rowOf(imu.fields.get("t")!)], ...start.fields]) }, NED);
}

/** A state on level axes. `time` serves where it has none of its own and its frame moves. */
export function levelState(given: Table, time: Numbers | undefined, call: Call): State {
  const members = stateOf(given), { pos, vel, att } = moveState({ ...members, t: members.t ?? time }, NED, call);
  return { pos: vectorAt(pos.data, 0), vel: vectorAt(vel!.data, 0), att: quaternionAt(att!.data, 0) };
}

/** Times closer than this, in seconds, differ only by rounding. */
const SAME_TIME = 1e-6;

/** The state at an IMU log's first row. */
export function startOf(given: Table, { t }: ImuLog, call: Call): State {
  const own = given.fields.get("t") as Numbers | undefined, late = own && t.rows > 0 ? secondsSince(t, own, 0) : 0;
  if (Math.abs(late) > SAME_TIME) {
    const gap = `${rounded(Math.abs(late), 6)} s ${late > 0 ? "after" : "before"}`;
    throw new Problem(`the start state is ${gap} the IMU log's first row, where it must hold`, {
      labels: { start: "" },
      hint: late > 0
        ? "begin the log there: imu |> where(.t >= start.t)"
        : "take the state at that row: resample(path, at: first(imu).t)",
    });
  }
  return levelState(given, t.rows > 0 ? rowAt(t, 0) : undefined, call);
}

/** A table that can be put on level axes. Velocity and attitude may be optional. */
export function levelTable<P extends Params>(columns: P): Want<Table, RecordType> {
  const table = want.table({ t: want.times, ...columns }).map(({ whole }) => whole);
  return want.refine(table, (type) => (movedStateType(type, NED), type));
}

export function timesOf(table: Table): Numbers {
  return table.fields.get("t") as Numbers;
}

/** A table's motion on level axes, with its times on the clock of `origin`. */
export function levelTrack(table: Table, origin: Numbers, call: Call): Track {
  const { t, pos, vel, att } = stateOf(table), moved = moveState({ t, pos, vel, att }, NED, call);
  return { t: onClockOf(origin, t!), pos: moved.pos.data, vel: moved.vel?.data, att: moved.att?.data };
}

/** The members of a state whose velocity and attitude are in `frame`. */
export function motionTypes(frame: Frame): Record<"pos" | "vel" | "att", Type> {
  return {
    pos: frame === NED ? types.pointIn(ECEF, GEODETIC) : types.pointIn(frame),
    vel: types.vectorIn("m/s", frame),
    att: { ...types.attitudeIn(frame), form: EULER },
  };
}

/** Does `work`, naming any row at fault as a row of `table`, where the call's first table is another. */
export function blamingRowsOf<T>(table: Table, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError) || error.row === undefined) throw error;
    throw new InputError(`${error.message}, at ${describeRow(error.row, table)}`, { hint: error.hint });
  }
}

const EXAMPLE_START = "let start = { pos: geodetic(48 deg, 11 deg, 500 m), vel: [0, 0, 0] m/s in ned, " +
  "att: euler(yaw: 30 deg) in ned }\n";
export const EXAMPLE_DRIVE = EXAMPLE_START +
  "let truth = simulate_path([{ duration: 8 s, speed: 10 m/s }, { duration: 8 s, turn: 90 deg }], from: start)\n";
export const EXAMPLE_REST =
  `${EXAMPLE_START}let parked = simulate_path([{ duration: 60 s }], from: start, rate: 10 Hz)\n`;
