import { matrixAt, type Vec3 } from "../../../stdlib/math/mod.ts";
import { addSeconds, instantAt, secondsBetween } from "../../../stdlib/time/instant.ts";
import { LOCATE_METHODS, type Location, Locator, type Unlocated } from "../../../stdlib/tracking/mod.ts";
import { numbers } from "../../runtime/build.ts";
import { formatValue } from "../../runtime/format.ts";
import { frameOf } from "../../runtime/frames/transport.ts";
import { commonRows, spread, takeRows } from "../../runtime/rows.ts";
import type { Role } from "../../runtime/traits.ts";
import type { Numbers, Table, Value } from "../../runtime/value.ts";
import { Problem } from "../../types/problem.ts";
import * as types from "../../types/type.ts";
import { NUMBER, quantity, type RecordType, type Type, UNKNOWN } from "../../types/type.ts";
import { type Call, define } from "../define.ts";
import type { Mark } from "../plots/figure.ts";
import { PLOT } from "../plots/plot-value.ts";
import * as want from "../wants.ts";
import { BREAK, DIMS, distinct, Ground, PlanView, pointsOf, positive, SPEED } from "./network.ts";

export const ARRIVALS = want.table({
  t: want.times,
  pos: want.points(),
  event: want.either(want.scalars(), want.texts, want.instants).optional(),
});

/** The rows of each event, in the order in which the events first appear. */
export function eventRows(event: Value | undefined, rows: number): number[][] {
  const groups = new Map<number | string | null, number[]>();
  let group: number[] = [], lastKey;
  for (let row = 0; row < rows; row++) {
    const key = event ? keyAt(event, row) : 0;
    if (key === null) throw new Problem("an arrival has no `event`", { row, hint: "leave the row out with `where`" });
    if (key !== lastKey) groups.set(lastKey = key, group = groups.get(key) ?? []);
    group.push(row);
  }
  return [...groups.values()];
}

function keyAt(event: Value, row: number): number | string | null {
  if (event.kind === "texts") return event.data[row];
  const { data, low, type } = event as Numbers, isInstant = type.kind === "instant";
  if (Number.isNaN(data[isInstant ? 2 * row : row])) return null;
  return isInstant ? String(instantAt(data, row)) : low?.[row] ? `${data[row]}+${low[row]}` : data[row];
}

/** Each event's times from its first, so that a large clock reading loses no digits. */
export class EventClock {
  readonly elapsed: Float64Array;
  readonly #firsts: number[];

  constructor(readonly t: Numbers, events: readonly number[][]) {
    const { data, low } = t, width = types.widthOf(t.type);
    this.elapsed = new Float64Array(t.rows);
    this.#firsts = events.map((rows) => {
      const first = rows.find((row) => !Number.isNaN(data[width * row])) ?? rows[0];
      for (const row of rows) {
        this.elapsed[row] = width === 2
          ? secondsBetween(instantAt(data, first), instantAt(data, row))
          : data[row] - data[first] + (low ? low[row] - low[first] : 0);
      }
      return first;
    });
  }

  /** A column of times, from one elapsed time for each event. */
  column(elapsed: Float64Array): Numbers {
    const { data, low, type } = this.t, width = types.widthOf(type), times = new Float64Array(width * elapsed.length);
    this.#firsts.forEach((row, i) => {
      if (width === 2) times.set(addSeconds(instantAt(data, row), elapsed[i]), 2 * i);
      else times[i] = data[row] + (elapsed[i] + (low?.[row] ?? 0));
    });
    return numbers(type, times);
  }
}

const MOST_ELLIPSES = 30;

const LOCATIONS: Role = {
  name: "a table of located sources",
  plot(value: Value): Value {
    const { fields, extras } = value as Table, sources = fields.get("pos") as Numbers, points = pointsOf(sources);
    const heard = (extras?.get("residuals") as Table | undefined)?.fields.get("pos") as Numbers | undefined;
    const view = new PlanView(frameOf(sources), distinct(heard ? pointsOf(heard) : points));
    const dots = (name: string, at: Vec3[]): Mark => ({
      kind: "dots",
      name,
      ...view.xy(at.map((each) => view.project(each))),
    });
    const marks: Mark[] = [dots("sources", points)];
    if (sources.cov && sources.rows <= MOST_ELLIPSES) {
      const known = [...points.keys()].filter((row) => Number.isFinite(sources.cov![9 * row]));
      const outlines = known.flatMap((row) => [...view.ellipse(points[row], matrixAt(sources.cov!, row)), BREAK]);
      if (known.length > 0) marks.unshift({ kind: "outline", name: "95 % region", ...view.xy(outlines) });
      const others = distinct(pointsOf(fields.get("other_pos") as Numbers));
      if (others.length > 0) marks.push(dots("second solutions", others));
    }
    return PLOT.value({ panels: [view.panel(heard ? [...marks, view.stationMark()] : marks)] });
  },
};

const TIMING = quantity("ns");

function locationsType({ fields }: RecordType): Type {
  const [event, t, station] = ["event", "t", "pos"].map((name) => fields.get(name));
  const pos = station!.kind === "point" ? { ...station, at: undefined, uncertain: undefined } : UNKNOWN;
  const columns = {
    ...{ event, t, pos: pos.kind === "point" ? { ...pos, uncertain: true } : pos, t_sigma: TIMING, rms: TIMING },
    ...{
      chi2: NUMBER,
      reduced_chi2: NUMBER,
      stations: NUMBER,
      rejected: NUMBER,
      other_t: t,
      other_pos: pos,
      problem: types.TEXT,
    },
  };
  const residuals = types.tableOf({ event, t, pos: station, residual: TIMING, used: types.BOOLEAN });
  return types.tableOf(columns, { extras: { residuals }, role: LOCATIONS });
}

export const locate = define({
  name: "locate",
  doc: "Finds where and when signals left, from a table of arrivals: the time `t`, the station's `pos`, and `event` " +
    "if there are several. Gives a row for each event: `t`, an uncertain `pos`, `t_sigma`, `rms`, `chi2`, " +
    "`reduced_chi2`, the counts of `stations` used and `rejected`, a second solution as `other_pos` and `other_t`, " +
    "and the `problem` of one that was not solved. `.residuals` has a row for each arrival. `height` fixes the " +
    "source's height; `dims: 2` puts it at the stations'. With `reject`, stations that spoil χ² are left out.",
  example: `frame net
let heard = table(pos: point([0, 0, -10, 10] km, [0, 10, -10, -10] km, 0 m) in net, t: [0, 25.783, 37.01, 9.252] us)
locate(heard, dims: 2, sigma: 40 ns)`,
  params: {
    arrivals: ARRIVALS,
    sigma: want.whole(want.scalars("s")).optional().named(),
    speed: SPEED,
    dims: DIMS,
    height: want.whole(want.scalars("m")).optional().named(),
    method: want.choice(LOCATE_METHODS).or("least_squares").named(),
    reject: want.flag.or(false).named(),
    resolution: want.number("m").map((step) => positive(step, "`resolution`")).optional().named(),
  },
  type({ arrivals, sigma, reject }): Type {
    if (reject?.constant === true && !sigma) {
      throw new Problem("`reject` needs `sigma`, to know a bad station from a good one");
    }
    return arrivals.kind === "table" ? locationsType(arrivals) : UNKNOWN;
  },
  run({ arrivals, sigma, speed, dims, height, method, reject, resolution }, call) {
    const rows = commonRows([arrivals.t, sigma, height].filter((each) => each !== undefined));
    const events = eventRows(arrivals.event, rows), clock = new EventClock(arrivals.t, events);
    const ground = new Ground(frameOf(arrivals.pos), dims === 2 && !height), stations = ground.enter(arrivals.pos);
    const sigmas = sigma && spread(sigma, rows).data, heights = height && spread(height, rows).data;
    sigma?.data.forEach((each) => positive(each, "`sigma`"));
    noticeCoarseTimes(arrivals.t, sigma?.data[0], call);

    const locator = new Locator({ stations, times: clock.elapsed, sigmas }), { vertical } = ground;
    const results = new Results(locator, ground, speed, events.length, rows);
    events.forEach((own, i) => {
      if (i % 256 === 0) call.monitor.progress(i, events.length);
      const known = heights ? heightOfEvent(heights, own) : dims === 2 ? ground.meanHeight(stations, own) : undefined;
      const found = typeof known === "string"
        ? known
        : locator.locate(own, { speed, vertical, height: known, method, reject, resolution });
      results.add(found, own);
    });

    const event = arrivals.event && takeRows(arrivals.event, events.map(([row]) => row)), { columns } = results;
    results.report(event, call);
    const pos = numbers((call.type as RecordType).fields.get("pos") as types.PointType, results.positions);
    return {
      ...columns,
      ...{ event, t: clock.column(columns.t), other_t: clock.column(columns.other_t), problem: results.problems },
      ...{ pos: { ...pos, cov: results.covariances }, other_pos: results.others },
      residuals: {
        event: arrivals.event,
        t: arrivals.t,
        pos: arrivals.pos,
        residual: results.residuals,
        used: results.used,
      },
    };
  },
});

function heightOfEvent(heights: Float64Array, rows: readonly number[]): number | Unlocated {
  const height = heights[rows.find((row) => !Number.isNaN(heights[row])) ?? rows[0]];
  return rows.some((row) => Math.abs(heights[row] - height) > 0) ? "its arrivals give different heights" : height;
}

function noticeCoarseTimes({ type, data, low }: Numbers, sigma: number | undefined, call: Call): void {
  const step = type.kind === "instant"
    ? 1e-9
    : low
    ? 0
    : data.reduce((most, t) => Math.abs(t) > most ? Math.abs(t) : most, 0) * Number.EPSILON;
  if (sigma === undefined || step <= sigma) return;
  call.monitor.notice(
    `these times are held only to about ${
      (step * 1e9).toPrecision(2)
    } ns, which is more than sigma: count them from a nearer origin`,
  );
}

/** Residuals of this many sigmas are not noise. */
const MISFIT = 5;

const COLUMNS = ["t", "t_sigma", "rms", "chi2", "reduced_chi2", "stations", "rejected", "other_t"] as const;

/** Quicker than `set` for a few numbers. */
function store(series: Float64Array, row: number, values: readonly number[]): void {
  for (let k = 0; k < values.length; k++) series[row * values.length + k] = values[k];
}

/** The result's columns, filled event by event. */
class Results {
  readonly columns: Record<typeof COLUMNS[number], Float64Array>;
  readonly problems: (string | null)[] = [];
  readonly positions: Float64Array;
  readonly others: Float64Array;
  readonly covariances: Float64Array;
  readonly residuals: Float64Array;
  readonly used: Float64Array;

  constructor(
    readonly locator: Locator,
    readonly ground: Ground,
    readonly speed: number,
    events: number,
    arrivals: number,
  ) {
    const missing = (length: number): Float64Array => new Float64Array(length).fill(NaN);
    this.columns = Object.fromEntries(COLUMNS.map((name) => [name, missing(events)])) as Results["columns"];
    [this.positions, this.others, this.covariances] = [missing(3 * events), missing(3 * events), missing(9 * events)];
    [this.residuals, this.used] = [missing(arrivals), new Float64Array(arrivals)];
  }

  add(found: Location | Unlocated, rows: readonly number[]): void {
    const i = this.problems.push(typeof found === "string" ? found : null) - 1, { columns, ground, residuals } = this;
    if (typeof found === "string") return;
    let heard = 0, squares = 0;
    for (const row of rows) if (!Number.isNaN(residuals[row] = this.locator.residual(row, found, this.speed))) heard++;
    for (const row of found.rows) this.used[row] = 1, squares += residuals[row] ** 2;
    store(this.positions, i, ground.leave(found.position));
    store(this.covariances, i, ground.leaveCovariance(found.cov));
    columns.t[i] = found.time;
    columns.t_sigma[i] = found.timeSigma;
    columns.rms[i] = Math.sqrt(squares / found.rows.length);
    columns.chi2[i] = found.chi2;
    columns.reduced_chi2[i] = found.dof > 0 ? found.chi2 / found.dof : NaN;
    columns.stations[i] = found.rows.length;
    columns.rejected[i] = heard - found.rows.length;
    if (!found.other) return;
    store(this.others, i, ground.leave(found.other.position));
    columns.other_t[i] = found.other.time;
  }

  report(event: Value | undefined, { monitor }: Call): void {
    const total = this.problems.length, failed = this.problems.filter((each) => each !== null);
    if (failed.length > 0 && event) {
      const name = formatValue(event, this.problems.indexOf(failed[0]));
      monitor.notice(
        `${failed.length} of ${total} events could not be located; see .problem (event ${name}: ${failed[0]})`,
      );
    } else if (failed.length > 0) monitor.notice(`the source could not be located: ${failed[0]}`);
    const misfits = this.columns.reduced_chi2.filter((each) => each > MISFIT ** 2).length;
    if (misfits > 0) {
      monitor.notice(
        `${total > 1 ? `for ${misfits} of ${total} events ` : ""}the times miss by over ${MISFIT} sigma, so the ` +
          "covariance is too small: check the stations, `speed` and the height, or use `reject`",
      );
    }
    const twofold = this.columns.other_t.filter(Number.isFinite).length;
    if (twofold > 0) {
      monitor.notice(
        `${total > 1 ? `for ${twofold} of ${total} events ` : ""}a second solution fits too; see .other_pos`,
      );
    }
  }
}
