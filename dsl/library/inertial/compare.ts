import * as inertial from "../../../stdlib/inertial/mod.ts";
import { strided } from "../../runtime/broadcast.ts";
import { build } from "../../runtime/build.ts";
import { concatenate, takeRows } from "../../runtime/rows.ts";
import type { Role } from "../../runtime/traits.ts";
import { list, type Table, table, type Value } from "../../runtime/value.ts";
import { NED } from "../../types/frame.ts";
import { quantity, recordOf, seriesOf, tableOf, TEXT, type Type, vectorIn } from "../../types/type.ts";
import { define } from "../define.ts";
import { PLOT } from "../plots/plot-value.ts";
import { column, components, panelOf } from "./figures.ts";
import { checkSameClock, EXAMPLE_DRIVE, levelTable, levelTrack, MOTION, timesOf } from "./tables.ts";

const TRACK = levelTable({ pos: MOTION.pos, vel: MOTION.vel.optional(), att: MOTION.att.optional() });
const METRES = quantity("m");

function drawErrors(value: Value): Value {
  const errors = value as Table;
  const position = NED.axes.flatMap((name) => {
    const part = column(errors, name);
    return part ? [{ ...components(part, "position error")[0], name }] : [];
  });
  const others = [["vel", "velocity error"], ["att", "attitude error"]]
    .map(([name, label]) => column(errors, name) ? components(column(errors, name)!, label) : []);
  const panels = [position, ...others].filter((curves) => curves.length > 0).map((curves) => panelOf(errors, curves));
  return PLOT.value({ panels });
}

/** The records `rms` and `worst` as the rows of one table. */
function summaryOf(extras: ReadonlyMap<string, Value>): Value {
  const rows = [...extras.values()], { fields } = concatenate(rows, rows[0].type) as Table;
  return table(new Map([["error", build(seriesOf(TEXT), [...extras.keys()])], ...fields]));
}

const ERRORS: Role = {
  name: "a table of errors",
  plot: drawErrors,
  view(value) {
    const { extras } = value as Table;
    return extras ? list([drawErrors(value), summaryOf(extras)]) : value;
  },
};

/** The size of each row of a series. */
function sizes(series: Float64Array, rows: number): Float64Array {
  if (series.length === rows) return series.map(Math.abs);
  return Float64Array.from({ length: rows }, (_, i) => Math.hypot(series[3 * i], series[3 * i + 1], series[3 * i + 2]));
}

function summarized(
  columns: Readonly<Record<string, Float64Array | undefined>>,
  rows: number,
  reduce: (present: Float64Array) => number,
): Record<string, number> {
  return Object.fromEntries(
    Object.entries(columns).flatMap(([name, series]) => {
      const present = series && sizes(series, rows).filter((size) => !Number.isNaN(size));
      return present ? [[name, present.length > 0 ? reduce(present) : NaN]] : [];
    }),
  );
}

export const compare = define({
  name: "compare",
  doc: "The errors of a trajectory at each time of a `reference`, as a table that plots itself: `north`, `east`, " +
    "`down` and `horizontal`, and `vel` and `att` where both have them. All are on the reference's level axes, so " +
    "`att.down` is the error of heading. `.rms` and `.worst` sum each up. The two may be in different frames.",
  example: `${EXAMPLE_DRIVE}compare(mechanize(simulate_imu(truth, errors: "tactical"), start), truth).worst`,
  params: { trajectory: TRACK, reference: TRACK },
  type({ trajectory, reference }) {
    checkSameClock({ trajectory, reference });
    const columns = (vel: Type, att: Type): Record<string, Type | undefined> => {
      const ifShared = (name: string, type: Type): Type | undefined =>
        trajectory.fields.has(name) && reference.fields.has(name) ? type : undefined;
      const position = { north: METRES, east: METRES, down: METRES, horizontal: METRES };
      return { ...position, vel: ifShared("vel", vel), att: ifShared("att", att) };
    };
    const summary = recordOf(columns(quantity("m/s"), quantity("deg")));
    return tableOf({ t: reference.fields.get("t"), ...columns(vectorIn("m/s", NED), vectorIn("deg", NED)) }, {
      extras: { rms: summary, worst: summary },
      role: ERRORS,
    });
  },
  run({ trajectory, reference }, call) {
    const [track, exact] = [trajectory, reference].map((each) => levelTrack(each, timesOf(trajectory), call));
    const { rows, pos, vel, att } = inertial.compare(track, exact, call.monitor);
    const [north, east, down] = [0, 1, 2].map((axis) => strided(pos, 3, axis));
    const horizontal = north.map((n, row) => Math.hypot(n, east[row])),
      columns = { north, east, down, horizontal, vel, att };
    const empty = horizontal.filter(Number.isNaN).length;
    if (empty > 0) {
      call.monitor.notice(`${empty} of ${rows.length} rows have no position, and count in neither summary`);
    }
    return {
      t: takeRows(timesOf(reference), rows),
      ...columns,
      rms: summarized(columns, rows.length, (x) => Math.sqrt(x.reduce((sum, size) => sum + size * size, 0) / x.length)),
      worst: summarized(columns, rows.length, (x) => x.reduce((most, size) => Math.max(most, size))),
    };
  },
});
