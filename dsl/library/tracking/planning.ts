// What a network would hear, and how well it would do.
import { ecefToGeodetic, geodeticToEcef } from "../../../stdlib/earth/geodetic.ts";
import * as math from "../../../stdlib/math/mod.ts";
import type { Vec3 } from "../../../stdlib/math/mod.ts";
import { heightOf, hyperbola, levelAxes, Locator, type Plane } from "../../../stdlib/tracking/mod.ts";
import { MAX_ROWS } from "../../limits.ts";
import { numbers } from "../../runtime/build.ts";
import { frameOf } from "../../runtime/frames/transport.ts";
import { commonRows, concatenate, takeRows } from "../../runtime/rows.ts";
import type { Role } from "../../runtime/traits.ts";
import type { Numbers, Table, Value } from "../../runtime/value.ts";
import { commonFrame, commonRow } from "../../types/agreement.ts";
import { BARE, fits } from "../../types/dimension.ts";
import { Problem } from "../../types/problem.ts";
import * as types from "../../types/type.ts";
import { NUMBER, type PointType, quantity, type Type, UNKNOWN } from "../../types/type.ts";
import { define } from "../define.ts";
import { later } from "../orbit/places.ts";
import type { Mark } from "../plots/figure.ts";
import { PLOT } from "../plots/plot-value.ts";
import * as want from "../wants.ts";
import { ARRIVALS, EventClock, eventRows } from "./locate.ts";
import { DIMS, distinct, Ground, PlanView, pointsOf, positive, SPEED, STATIONS } from "./network.ts";

const SIGMA = want.number("s").map((sigma) => positive(sigma, "`sigma`"));
/** Of simulated errors, which may be switched off. */
const NOISE = want.number("s").map((sigma) => {
  if (sigma >= 0) return sigma;
  throw new Problem("`sigma` must be zero or more");
});
const REACH = want.number("m").map((reach) => positive(reach, "`reach`")).optional().named();

function requireOneFrame(a: Type | undefined, b: Type | undefined, sides: [string, string]): void {
  if (a?.kind === "point" && b?.kind === "point") commonFrame(a.frame, b.frame, "points", sides);
}

/** The type of a column of times, which has a unit of its own or is given one. */
function timesIn(column: Type, unit: Type | undefined): Type {
  const isBare = types.isScalar(column) && fits(column.dimension, BARE);
  if (isBare && unit) return types.general(unit);
  if (!isBare && !unit) return want.times.spec.accept(column);
  throw new Problem(unit ? "these times have a unit already" : "these times have no unit", {
    hint: unit ? "leave `unit` out" : "say what 1 means in them: unit: 1 s",
  });
}

export const arrivals = define({
  name: "arrivals",
  doc: "The table of `event`, `station`, `pos` and `t` that `locate` takes. With `sources` it is simulated: each " +
    "emits at `t`, is heard `repeat` times over, and has normal timing errors if `sigma` is given. With " +
    "`times` it is rearranged from a table that has a row for each event and a column for each station; `unit`, " +
    "such as `1 s`, is what 1 means there if the columns have none.",
  example: `frame net
let stations = point([-10, 10, 0] km, [-10, -10, 10] km, 0 m) in net
arrivals(stations, point(1 km, 2 km, 0 m) in net, sigma: 50 ns, seed: 1)`,
  params: {
    stations: STATIONS,
    sources: STATIONS.optional(),
    times: want.anyTable.optional().named(),
    unit: want.number("s").map((unit) => positive(unit, "`unit`")).optional().named(),
    t: want.whole(want.times).optional().named(),
    speed: SPEED,
    sigma: NOISE.optional().named(),
    seed: want.integer(0, Number.MAX_SAFE_INTEGER).or(0).named(),
    repeat: want.integer(1, MAX_ROWS).or(1).named(),
  },
  type({ stations, sources, times, unit, t, speed, sigma, repeat }): Type {
    if (!sources === !times) {
      throw new Problem("give `sources` to simulate, or `times` to rearrange", { certain: true });
    }
    if (times && (t ?? speed ?? sigma ?? repeat)) {
      throw new Problem("`times` are taken as they are, with no other option", { certain: true });
    }
    if (unit && !times) throw new Problem("`unit` belongs to `times`", { certain: true });
    requireOneFrame(stations, sources, ["stations", "sources"]);
    if (times && types.isVague(times)) return UNKNOWN;
    const columns = times && [...times.fields.values()].map((column) => timesIn(column, unit));
    const time = columns?.reduce<Type>((a, b) => commonRow(a, b, "make one column of", ["times", ""]), columns[0]);
    return types.tableOf({
      event: NUMBER,
      station: NUMBER,
      pos: stations,
      t: time ?? (t ? types.general(t) : quantity("us")),
    });
  },
  run({ stations, sources, times, unit, t, speed, sigma, seed, repeat }, call) {
    const count = stations.rows, emitted = times?.rows ?? commonRows(t ? [sources!, t] : [sources!]);
    if (count * emitted * repeat > MAX_ROWS) throw new Problem(`${count * emitted * repeat} arrivals are too many`);
    const station = Array.from({ length: count * emitted * repeat }, (_, row) => row % count);
    const event = station.map((_, row) => Math.floor(row / count)), pos = takeRows(stations, station);
    const type = (call.type as types.RecordType).fields.get("t") as types.NumericType;
    if (times) {
      if (times.fields.size !== count) {
        throw new Problem(`there are ${count} stations, and ${times.fields.size} columns of times`);
      }
      const stacked = concatenate([...times.fields.values()], types.rowOf(type)) as Numbers;
      const heard = takeRows(stacked, station.map((each, row) => each * emitted + event[row]));
      const scaled = (data: Float64Array): Float64Array => data.map((each) => each * (unit ?? 1));
      return { event, station, pos, t: { ...heard, data: scaled(heard.data), low: unit ? undefined : heard.low } };
    }
    const random = new math.Random(seed),
      rowIn = (value: Value): number[] => event.map((each) => Math.floor(each / repeat) % value.rows);
    const delays = rowIn(sources!).map((source, row) =>
      math.norm(math.subtract(math.vectorAt(pos.data, row), math.vectorAt(sources!.data, source))) / speed +
      (sigma ?? 0) * random.normal()
    );
    return { event, station, pos, t: t ? later(takeRows(t, rowIn(t)), delays) : delays };
  },
});

const ALL_PAIRS_UP_TO = 4;

export const hyperbolas = define({
  name: "hyperbolas",
  doc: "Plots, for one event in a plane, the curve on which each pair of stations puts the source; with more than " +
    "four stations, each pair that has the first. With `sigma` each curve gets its band of ±√2·sigma. The plot " +
    "extends by `reach` each way from `around`, and shows any `sources`, such as Monte Carlo solutions, as dots.",
  example: `frame net
let stations = point([-10, 10, 0] km, [-10, -10, 10] km, 0 m) in net
hyperbolas(arrivals(stations, point(1 km, 2 km, 0 m) in net), sigma: 1 us)`,
  params: {
    arrivals: ARRIVALS,
    sigma: SIGMA.optional().named(),
    speed: SPEED,
    around: want.single(want.points()).optional().named(),
    sources: STATIONS.optional().named(),
    reach: REACH,
  },
  type({ arrivals, around, sources }): Type {
    requireOneFrame(arrivals.fields?.get("pos"), sources, ["arrivals", "sources"]);
    requireOneFrame(arrivals.fields?.get("pos"), around, ["arrivals", "around"]);
    return PLOT.type;
  },
  run({ arrivals, sigma, speed, around, sources, reach }, call) {
    const events = eventRows(arrivals.event, arrivals.t.rows);
    if (events.length !== 1) {
      throw new Problem(`this table has ${events.length} events, not one`, { hint: "pick one: where(.event == …)" });
    }
    const points = pointsOf(arrivals.pos), view = new PlanView(frameOf(arrivals.pos), distinct(points));
    const window = {
      centre: around ? view.project(math.vectorAt(around.data, 0)) : view.centre,
      reach: reach ?? 2 * view.reach,
    };
    const { elapsed } = new EventClock(arrivals.t, events), [rows] = events, marks: Mark[] = [];
    const pairs = rows.slice(0, rows.length > ALL_PAIRS_UP_TO ? 1 : undefined).flatMap((i) =>
      rows.slice(i + 1).map((j) => [i, j])
    );
    for (const [i, j] of pairs) {
      const [a, b] = [view.project(points[i]), view.project(points[j])],
        name = `${i}–${j}`,
        baseline = Math.hypot(a[0] - b[0], a[1] - b[1]);
      const excess = speed * (elapsed[i] - elapsed[j]), band = Math.SQRT2 * speed * (sigma ?? 0);
      if (!(Math.abs(excess) <= baseline + band)) {
        call.monitor.notice(
          `stations ${i} and ${j} have no curve: a time is missing, or they differ by more than the baseline allows`,
        );
        continue;
      }
      const curve = (offset: number): Plane[] =>
        hyperbola(a, b, Math.max(-baseline, Math.min(baseline, excess + offset)), window);
      if (sigma) marks.push({ kind: "outline", name, ...view.xy([...curve(-band), ...curve(band).reverse()]) });
      marks.push({ kind: "line", name, ...view.xy(curve(0)) });
    }
    if (sources) {
      marks.push({
        kind: "dots",
        name: "sources",
        ...view.xy(pointsOf(sources).map((each) => view.project(each))),
      });
    }
    const labels: Mark = {
      kind: "text",
      name: "stations",
      text: rows.map(String),
      ...view.xy(points.map((each) => view.project(each))),
    };
    return PLOT.value({ panels: [view.panel([...marks, view.stationMark(), labels], window)] });
  },
});

const CELLS = 61;

const ERROR_MAP: Role = {
  name: "a map of expected errors",
  plot(value: Value): Value {
    const { fields, extras, rows } = value as Table,
      pos = fields.get("pos") as Numbers,
      stations = extras?.get("stations") as Numbers | undefined;
    const view = new PlanView(frameOf(pos), distinct(pointsOf(stations ?? pos))),
      { x, y } = view.xy(pointsOf(pos).map((each) => view.project(each)));
    const middle = (CELLS - 1) / 2,
      isGrid = stations && rows === CELLS * CELLS && (extras?.get("grid") as Numbers).data[0] === 1;
    const errors = ["horizontal", "vertical"].map((name) => ({ name, values: (fields.get(name) as Numbers).data }));
    const panels = errors.filter(({ values }) => values.some((each) => each > 0)).map(({ name, values }) => {
      const grid = {
        x: x.slice(middle * CELLS, (middle + 1) * CELLS),
        y: y.filter((_, at) => at % CELLS === middle),
        values,
      };
      const marks: Mark[] = isGrid
        ? [{ kind: "cells", ...grid }, { kind: "contours", ...grid }]
        : [{ kind: "dots", x, y, color: { values } }];
      return {
        ...view.panel(stations ? [...marks, view.stationMark()] : marks),
        color: { label: `${name} error`, unit: "m", scale: "log" as const },
      };
    });
    return PLOT.value({ panels, columns: Math.max(1, panels.length) });
  },
};

export const errorMap = define({
  name: "error_map",
  doc: "The errors that a network would make: an uncertain `pos`, with its `horizontal` and `vertical` standard " +
    "deviations, `at` the given points or over a square that extends by `reach` about the stations. `height` is the " +
    "sources' on that square. With `dims: 2` their height is known. `plot` draws the map.",
  example: `frame net
let stations = point([-10, 10, 0, 0] km, [-10, -10, 10, 0] km, 0 m) in net
plot(error_map(stations, sigma: 40 ns, dims: 2))`,
  params: {
    stations: STATIONS,
    sigma: SIGMA.named(),
    speed: SPEED,
    dims: DIMS,
    height: want.number("m").optional().named(),
    reach: REACH,
    at: STATIONS.optional().named(),
  },
  type({ stations, dims, height, reach, at }): Type {
    requireOneFrame(stations, at, ["stations", "at"]);
    if (at && (height ?? reach)) {
      throw new Problem("with `at`, the points give the height and the reach", { certain: true });
    }
    if (!at && !height && (!dims || dims.constant === 3)) {
      throw new Problem("give the sources' `height`, or `dims: 2`", { certain: true });
    }
    const pos = stations.kind === "point" ? { ...stations, uncertain: true } : UNKNOWN;
    const extras = { stations: types.seriesOf(stations), grid: types.BOOLEAN };
    return types.tableOf({ pos, horizontal: quantity("m"), vertical: quantity("m") }, { extras, role: ERROR_MAP });
  },
  run({ stations, sigma, speed, dims, height, reach, at }, call) {
    const frame = frameOf(stations),
      ground = new Ground(frame, dims === 2 && height === undefined),
      { vertical } = ground;
    const placed = ground.enter(stations),
      rows = [...pointsOf(stations).keys()].filter((row) => !Number.isNaN(placed[3 * row]));
    if (rows.length <= dims) throw new Problem(`too few stations: ${rows.length} of the ${dims + 1} needed`);
    const locator = new Locator({
      stations: placed,
      times: new Float64Array(stations.rows),
      sigmas: new Float64Array(stations.rows).fill(sigma),
    });
    const sources = at
      ? pointsOf({ ...at, data: ground.enter(at) })
      : gridOver(stations, ground, height ?? ground.meanHeight(placed, rows), reach);
    const covs = sources.map((source, row) => {
      if (row % 1024 === 0) call.monitor.progress(row, sources.length);
      const known = dims === 2 ? heightOf(source, vertical) : undefined;
      return locator.expectedCovariance(rows, source, { speed, vertical, height: known }) ??
        math.matrixAt(new Array(9).fill(NaN), 0);
    });
    const level = covs.map((cov, row) => math.congruence(math.transpose(levelAxes(sources[row], vertical)), cov, 3, 3));
    const pos = numbers(
      (call.type as types.RecordType).fields.get("pos") as PointType,
      sources.flatMap((each) => ground.leave(each)),
    );
    return {
      pos: { ...pos, cov: Float64Array.from(covs.flatMap((cov) => ground.leaveCovariance(cov))) },
      horizontal: level.map((cov) => Math.sqrt(cov[0] + cov[4])),
      vertical: level.map((cov) => dims === 2 ? 0 : Math.sqrt(cov[8])),
      stations,
      grid: !at,
    };
  },
});

/** Row by row from the south-west, in the ground's coordinates. */
function gridOver(stations: Numbers, ground: Ground, height: number, reach?: number): Vec3[] {
  const view = new PlanView(frameOf(stations), distinct(pointsOf(stations)));
  const along = (axis: number, i: number): number =>
    view.centre[axis] + (reach ?? 3 * view.reach) * (2 * i / (CELLS - 1) - 1);
  const page = Array.from(
    { length: CELLS * CELLS },
    (_, at) => view.lift([along(0, at % CELLS), along(1, Math.floor(at / CELLS))]),
  );
  return pointsOf({
    ...stations,
    rows: page.length,
    data: ground.enter(numbers(types.seriesOf(stations.type), page.flat())),
  }).map((point) => {
    if (ground.vertical !== "earth") return [point[0], point[1], ground.vertical === "z" ? height : -height];
    const [lat, lon] = ecefToGeodetic(point);
    return geodeticToEcef([lat, lon, height]);
  });
}
