import { TURN, wrapPositive, wrapSigned } from "../../../stdlib/math/angle.ts";
import { quaternionAt, slerp } from "../../../stdlib/math/quaternion.ts";
import { norm, subtract, vectorAt } from "../../../stdlib/math/vector.ts";
import { addSeconds, instantAt, secondsBetween } from "../../../stdlib/time/instant.ts";
import { rowAt, spread, takeRows } from "../../runtime/rows.ts";
import type { Numbers, Table, Value } from "../../runtime/value.ts";
import { addWide } from "../../runtime/wide.ts";
import { commonRow } from "../../types/agreement.ts";
import { Problem } from "../../types/problem.ts";
import { mapFields, rowOf, seriesOf, type Type, widthOf } from "../../types/type.ts";
import { define } from "../define.ts";
import { isAngle } from "../operators/comparison.ts";
import * as want from "../wants.ts";
import { evenlySpaced } from "./series.ts";
import { SAMPLE, someRows } from "./tables.ts";
import { offsetsFrom, placeOf } from "./timeline.ts";

/** A time this close to a row's is that row's: the two differ only by how they were rounded. */
const SAME_TIME = 1e-9;

/** For each new row, the old row at or before it (−1 outside the table), and how far it is towards the next. */
interface Places {
  readonly rows: Int32Array;
  readonly fractions: Float64Array;
}

function locate(known: Float64Array, wanted: Float64Array): Places {
  for (let row = 0; row < known.length; row++) {
    if (Number.isNaN(known[row])) throw new Problem("`t` is missing", { row });
    if (known[row] > known[row - 1] || row === 0) continue;
    const hint = "put the rows in order with sort(.t), and keep one of each time with unique(.t)";
    throw new Problem(known[row] === known[row - 1] ? "`t` repeats" : "`t` runs backwards", { row, hint });
  }
  const rows = new Int32Array(wanted.length), fractions = new Float64Array(wanted.length);
  wanted.forEach((t, i) => {
    const slack = Math.max(SAME_TIME / 2, 2 * Number.EPSILON * Math.abs(t));
    const row = placeOf(known, t + slack);
    const onRow = t - known[row] <= slack;
    rows[i] = onRow || row < known.length - 1 ? row : -1;
    fractions[i] = onRow || rows[i] < 0 ? 0 : (t - known[row]) / (known[row + 1] - known[row]);
  });
  return { rows, fractions };
}

/** The shorter way round, and back into the range that the two ends are written in. */
function betweenAngles(a: number, b: number, fraction: number): number {
  if (Math.abs(b - a) <= Math.PI || Math.max(Math.abs(a), Math.abs(b)) > TURN) return a + fraction * (b - a);
  const angle = a + fraction * wrapSigned(b - a);
  return Math.min(a, b) < 0 ? wrapSigned(angle) : wrapPositive(angle);
}

function blend(out: Float64Array, data: Float64Array, width: number, { rows, fractions }: Places, wraps = false): void {
  for (let i = 0; i < rows.length; i++) {
    for (let k = 0; k < width && fractions[i] > 0; k++) {
      const a = data[rows[i] * width + k], b = data[(rows[i] + 1) * width + k];
      out[i * width + k] = wraps ? betweenAngles(a, b, fractions[i]) : a + fractions[i] * (b - a);
    }
  }
}

function blendRotations(out: Float64Array, data: Float64Array, { rows, fractions }: Places): void {
  fractions.forEach((fraction, i) => {
    if (fraction === 0) return;
    out.set(slerp(quaternionAt(data, rows[i]), quaternionAt(data, rows[i] + 1), fraction), 4 * i);
  });
}

function blendInstants(out: Float64Array, data: Float64Array, { rows, fractions }: Places): void {
  fractions.forEach((fraction, i) => {
    if (fraction === 0) return;
    const start = instantAt(data, rows[i]), end = instantAt(data, rows[i] + 1);
    out.set(addSeconds(start, fraction * secondsBetween(start, end)), 2 * i);
  });
}

/** Text, bytes and booleans hold their last value. */
function interpolated(column: Value, places: Places): Value {
  const { rows, fractions } = places;
  if (column.kind === "fields") {
    const fields = mapFields(column.fields, (field) => interpolated(field, places));
    return { kind: "fields", type: { ...column.type, extras: undefined }, rows: rows.length, fields };
  }
  const held = takeRows(column, rows);
  if (column.kind !== "numbers" || held.kind !== "numbers" || column.type.kind === "boolean") return held;
  const { data, type } = column;
  if (type.kind === "rotation") blendRotations(held.data, data, places);
  else if (type.kind === "instant") blendInstants(held.data, data, places);
  else if (column.low) {
    const offsets = offsetsFrom(column, column);
    const data = fractions.map((fraction, i) => fraction && fraction * (offsets[rows[i] + 1] - offsets[rows[i]]));
    return { ...held, ...addWide(held, { data }) };
  } else blend(held.data, data, widthOf(type), places, isAngle(type));
  if (column.cov) blend(held.cov!, column.cov, 9, places);
  return column.time?.type.series ? { ...held, time: interpolated(column.time, places) as Numbers } : held;
}

/** In metres. A vehicle logged once a second stays well under it. */
const NOTABLE_SHORTCUT = 10;

/** How far the straight lines between a trajectory's rows pass from the curve that its velocities imply, in metres. */
function widestShortcut({ fields }: Table, known: Float64Array, { rows, fractions }: Places): number {
  const vel = fields.get("vel");
  if (fields.get("pos")?.type.kind !== "point" || vel?.kind !== "numbers" || widthOf(vel.type) !== 3) return 0;
  return fractions.reduce((widest, fraction, i) => {
    if (fraction === 0) return widest;
    const row = rows[i], change = norm(subtract(vectorAt(vel.data, row + 1), vectorAt(vel.data, row)));
    return Math.max(widest, change * (known[row + 1] - known[row]) * fraction * (1 - fraction) / 2 || 0);
  }, 0);
}

export const resample = define({
  name: "resample",
  doc: "A table at other times: those given, or `every` so often from its first.\n\n" +
    "Numbers, vectors and points are linear between rows, rotations turn at a constant rate, angles go the shorter way " +
    "round, and text and booleans hold their last value. A time outside the table gives a missing row. For one time " +
    "the result is a record.",
  example: `${SAMPLE}resample(log, at: [0.5, 1.5] s)`,
  params: {
    table: want.table({ t: want.times }),
    at: want.whole(want.times).optional(),
    every: want.number("s").optional().named(),
  },
  type({ table, at, every }): Type {
    if (!at === !every) throw new Problem("`resample` needs either `at:` or `every:`", { certain: true });
    if (at) commonRow(table.fields.get("t")!, at, "match the table's `t` and the times:", ["table", "at"]);
    const resampled = { ...table, fields: new Map(table.fields).set("t", seriesOf(at ?? table.fields.get("t")!)) };
    return at && !at.series ? rowOf(resampled) : someRows(resampled);
  },
  run({ table: { t, whole }, at, every }, call): Value {
    if (t.rows === 0) throw new Problem("this table has no rows to resample", { labels: { table: "" } });
    const known = offsetsFrom(t, t);
    if (!at && !(every! > 0)) throw new Problem("`every` must be above 0 s", { labels: { every: "" } });
    const times = at
      ? spread(at, 1)
      : evenlySpaced(rowAt(t, 0), every!, Math.floor((known.at(-1)! - known[0]) / every! + 1e-9) + 1);
    const places = locate(known, offsetsFrom(t, times));
    const outside = places.rows.filter((row) => row < 0).length;
    if (outside > 0) {
      call.monitor.notice(`${outside} of ${times.rows} times lie outside the table, and their rows are missing`);
    }
    const shortcut = widestShortcut(whole, known, places);
    if (shortcut > NOTABLE_SHORTCUT) {
      const metres = Number(shortcut.toPrecision(2));
      call.monitor.notice(
        `straight lines between rows this far apart miss the path by up to about ${metres} m; ` +
          "interpolate(path.pos, path.t, at: …, slope: path.vel) follows its curve",
      );
    }

    const { fields } = interpolated(whole, places) as Table;
    const resampled: Table = {
      kind: "fields",
      type: seriesOf(call.type) as Table["type"],
      rows: times.rows,
      fields: new Map(fields).set("t", times),
    };
    return call.type.series ? resampled : rowAt(resampled, 0);
  },
});
