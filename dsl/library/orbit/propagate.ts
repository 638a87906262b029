import * as math from "../../../stdlib/math/mod.ts";
import * as orbit from "../../../stdlib/orbit/mod.ts";
import { mapRows } from "../../runtime/broadcast.ts";
import { commonRows, rowAt, spread, takeRows } from "../../runtime/rows.ts";
import type { Role } from "../../runtime/traits.ts";
import type { Numbers, Table, Value } from "../../runtime/value.ts";
import { describe } from "../../types/describe.ts";
import { over } from "../../types/dimension.ts";
import { ECEF } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { type PointType, quantity, recordOf, TEXT, type Type, UNKNOWN, vectorIn } from "../../types/type.ts";
import { constantOf, define, type Definition } from "../define.ts";
import { fieldType } from "../estimation/estimates.ts";
import { matrixType, matrixValue } from "../estimation/layout.ts";
import { temeFrames } from "../frames/celestial-frames.ts";
import type { Mark } from "../plots/figure.ts";
import { PLOT } from "../plots/plot-value.ts";
import { likeFields } from "../tracking/sky.ts";
import { Mismatch } from "../want.ts";
import * as want from "../wants.ts";
import { isInertial, requireInertial, stateType } from "./elements.ts";
import {
  carried,
  checkFlight,
  earthFixed,
  FIELD,
  Flights,
  gravityField,
  isTle,
  MODEL,
  noticeProblems,
  type Path,
  START,
  turned,
} from "./flight.ts";
import { overEarth, worldMap } from "./ground-track.ts";
import { elapsed, isOfEarth, later, posesBetween } from "./places.ts";

const ORBIT: Role = {
  name: "an orbit",
  plot(value: Value): Value {
    const [t, pos] = ["t", "pos"].map((name) => (value as Table).fields.get(name) as Numbers),
      frame = (pos.type as PointType).frame!;
    const clock = t.type.kind === "instant" ? "instant" : "seconds";
    if (isOfEarth(frame) && frame.lineage.every(({ traits }) => (traits.clock ?? clock) === clock)) {
      return PLOT.value(worldMap(overEarth(pos, t)));
    }
    const [x, y] = [0, 1].map((axis) => pos.data.filter((_, at) => at % 3 === axis).map((each) => each / 1000));
    const marks: Mark[] = [{ kind: "line", x, y }, { kind: "dots", symbol: "cross", muted: true, x: [0], y: [0] }];
    return PLOT.value({
      panels: [{ x: { label: "x", unit: "km" }, y: { label: "y", unit: "km" }, equal: true, marks }],
    });
  },
};

const SGP4_FRAME = want.refine(want.frame, (type) => {
  if (temeFrames.has(type.frame)) return type;
  throw new Mismatch("teme, or a frame made by teme(…)", describe(type));
}).optional().named();

export const propagate = define({
  name: "propagate",
  doc:
    "Carries a state, orbital elements or a two-line set to the times `at`, which may be durations after an instant. " +
    'The `model` is "kepler" (two bodies), "j2" (the secular rates, taking the start as mean), "numerical" or ' +
    '"sgp4". "numerical" takes `gravity`, a zonal degree up to 6 or a table of `n`, `m`, `c`, `s`, and `drag`, the ' +
    "drag coefficient times area over mass; giving either selects it. The result is in the start's frame, or in " +
    "`teme`, for which `in:` takes a frame with Earth orientation data. `transition: true` adds the derivative of the state by the start, as `.transition.pos.vel` and so on. " +
    "A row with no state has the reason as its `problem`.",
  example: `let start = elements(a: 7000 km, e: 0.01, i: 98 deg, t: utc("2025-01-01"), in: eci)
propagate(start, at: [0, 30, 60] min, gravity: 4, drag: 0.01 m^2/kg)`,
  params: { start: START, at: want.times, ...MODEL, transition: want.flag.or(false).named(), in: SGP4_FRAME },
  type({ start, at, transition, in: given, ...options }): Type {
    const flight = checkFlight(start, options), t = flight.t, frame = given?.frame ?? flight.frame;
    if (given && flight.frame && !isTle(start)) {
      throw new Problem("`in:` is for a two-line set; any other start has a frame of its own", { certain: true });
    }
    if (!frame || at.kind === "unknown" as string || t?.kind === "unknown") return UNKNOWN;
    if (at.kind === "instant" && t?.kind !== "instant") {
      throw new Problem("to reach an instant, the start needs an instant as its `t`", { labels: { at: "an instant" } });
    }
    const state = stateType(frame, undefined), wanted = transition && constantOf(transition, "`transition`");
    if (wanted && (isTle(start) || !isInertial(frame))) {
      throw new Problem("a transition matrix needs a state in an inertial frame");
    }
    const more = { transition: wanted ? matrixType(state, state, over) : undefined, problem: TEXT };
    return likeFields(stateType(frame, t?.kind === "instant" && at.kind !== "instant" ? t : at, more, ORBIT), start);
  },
  run({ start, at, transition, in: _, ...settings }, call) {
    const flights = new Flights(start, settings, call), { frame, epoch } = flights;
    const rows = flights.rows === 1 ? at.rows : commonRows([epoch, at]),
      seconds = Float64Array.from({ length: rows }, (_, row) => elapsed(epoch, at, row));
    const t = at.type.kind === epoch.type.kind
      ? spread(at, rows)
      : later(takeRows(epoch, seconds.map((_, row) => row % flights.rows)), seconds);
    const poseAt = isInertial(frame) ? undefined : posesBetween(ECEF, frame, t, call);
    const shared = flights.rows === 1 ? flights.path(0, spanOf(seconds)) : undefined;

    const missing = (width: number): Float64Array => new Float64Array(rows * width).fill(NaN);
    const pos = missing(3),
      vel = missing(3),
      matrices = missing(transition ? 36 : 0),
      problems = new Array<string | null>(rows).fill(null);
    math.outwardOrder(seconds).forEach((row, done) => {
      if (done % 1024 === 0) call.monitor.progress(done, rows);
      const dt = seconds[row];
      if (Number.isNaN(dt)) return;
      const path = shared ?? flights.path(row, spanOf([dt])), found = poseAt ? earthFixed(path, dt) : path.at(dt);
      if (typeof found === "string") return problems[row] = found;
      const state = poseAt ? carried(poseAt(row), found) : turned(path.axes, found);
      pos.set(state.pos, 3 * row);
      vel.set(state.vel, 3 * row);
      if (transition) matrices.set(transitionInFrame(path, dt), 36 * row);
    });
    noticeProblems(problems, "state", call);
    const layout = stateType(frame, undefined),
      blocks = transition ? matrixValue(fieldType(call.type, "transition"), layout, layout, matrices) : undefined;
    return { t: call.type.series ? t : rowAt(t, 0), pos, vel, transition: blocks, problem: problems };
  },
});

export function spanOf(seconds: Iterable<number>): [number, number] {
  let first = 0, last = 0;
  for (const each of seconds) {
    if (Math.abs(each) === Infinity) throw new Problem("a time must be finite");
    if (each < first) first = each;
    if (each > last) last = each;
  }
  return [first, last];
}

function transitionInFrame({ axes, transition }: Path, seconds: number): Float64Array {
  const both = new Float64Array(36);
  axes.forEach((each, at) => both[6 * Math.floor(at / 3) + at % 3] = both[21 + 6 * Math.floor(at / 3) + at % 3] = each);
  return math.productTransposed(math.product(both, transition!(seconds), 6, 6, 6), both, 6, 6, 6);
}

function shortPeriodMap(
  name: string,
  doc: string,
  example: string,
  map: (state: orbit.OrbitState) => orbit.OrbitState,
): Definition {
  return define({
    name,
    doc,
    example,
    params: { start: START },
    type({ start }): Type {
      if (isTle(start)) {
        throw new Problem("a two-line set holds SGP4's own mean elements", {
          hint: "take a state from it: propagate(set, at: set.epoch)",
        });
      }
      const { frame, t } = checkFlight(
        start,
        { model: { ...TEXT, constant: "j2" } } as Parameters<typeof checkFlight>[1],
      );
      requireInertial(frame);
      return frame ? likeFields(stateType(frame, t), start) : UNKNOWN;
    },
    run({ start }, call) {
      const flights = new Flights(start, { model: "j2" } as Flights["settings"], call),
        none: math.Vec3 = [NaN, NaN, NaN];
      const found = Array.from({ length: flights.rows }, (_, row) => {
        if (row % 256 === 0) call.monitor.progress(row, flights.rows);
        const path = flights.path(row), state = path.at(0);
        return typeof state === "string" ? state : turned(path.axes, map(state));
      });
      const failed = found.filter((each) => typeof each === "string"),
        states = found.map((each) => typeof each === "string" ? { pos: none, vel: none } : each);
      if (failed.length > 0) {
        call.monitor.notice(`${failed.length} of ${found.length} rows are missing (the first: ${failed[0]})`);
      }
      return {
        t: call.type.series ? flights.epoch : rowAt(flights.epoch, 0),
        pos: states.flatMap(({ pos }) => pos),
        vel: states.flatMap(({ vel }) => vel),
      };
    },
  });
}

const LOW_ORBIT = 'elements(a: 7000 km, e: 0.01, i: 60 deg, t: utc("2025-01-01"), in: eci)';

export const meanState = shortPeriodMap(
  "mean_state",
  "The state whose elements are the mean elements of a true state: Brouwer's short-period terms of J₂ are removed. " +
    'This is the start that the model "j2" expects.',
  `mean_state(${LOW_ORBIT}) -> elements`,
  orbit.toMean,
);

export const osculatingState = shortPeriodMap(
  "osculating_state",
  "The true state of a mean state or of mean elements: the inverse of `mean_state`.",
  `osculating_state(${LOW_ORBIT}) -> elements`,
  orbit.toOsculating,
);

export const geopotential = define({
  name: "geopotential",
  doc: "The gravitational `potential` (positive, GM/r for a sphere) and its gradient `acc` at Earth-fixed points, " +
    "without the centrifugal part. `gravity` is a zonal degree up to 6, or a table of `n`, `m`, `c` and `s`, fully " +
    "normalised unless `normalized: false`.",
  example:
    "geopotential(geodetic(45 deg, 10 deg, 400 km), gravity: table(n: [2, 2], m: [0, 2], c: [-484.165e-6, 2.439e-6], s: [0, -1.400e-6]))",
  params: { pos: want.points(ECEF), ...FIELD },
  type: recordOf({ potential: quantity("m^2/s^2"), acc: vectorIn("m/s^2", ECEF) }),
  run({ pos, ...settings }, call) {
    const field = gravityField(settings);
    return mapRows(call, [pos], (at: math.Vec3) => [field.potential(at), ...field.acceleration(at)]);
  },
});
