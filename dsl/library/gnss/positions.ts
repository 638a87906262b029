import * as gnss from "../../../stdlib/gnss/mod.ts";
import { IONOSPHERE_MODELS } from "../../../stdlib/gnss/single-point.ts";
import { DEGREE } from "../../../stdlib/math/angle.ts";
import { build, numbers } from "../../runtime/build.ts";
import { commonRows, spread, takeRows } from "../../runtime/rows.ts";
import type { Numbers, Table, Value } from "../../runtime/value.ts";
import { ECEF } from "../../types/frame.ts";
import {
  NUMBER,
  type NumericType,
  pointIn,
  quantity,
  recordOf,
  seriesOf,
  tableOf,
  TEXT,
  vectorIn,
} from "../../types/type.ts";
import { asChild, PARENT } from "../decode/children.ts";
import { define } from "../define.ts";
import { Want } from "../want.ts";
import * as want from "../wants.ts";
import { wantSets, wantSky } from "./broadcast-value.ts";
import { CONSTELLATION, ONE_SATELLITE } from "./examples.ts";
import { wantObservations } from "./observations.ts";
import { plotSatellites, plotSolutions, plotVisibility } from "./pictures.ts";
import { GPS_TIME, instantsOf } from "./row-table.ts";

const anyOrbits = want.either(
  want.record({ ephemerides: wantSets }).map(({ ephemerides }) => gnss.broadcastOrbits(ephemerides)),
  wantSets.map(gnss.broadcastOrbits),
  want.table({ t: want.instants, sat: want.texts, pos: want.points(ECEF), clock: want.scalars("s") })
    .map(({ t, sat, pos, clock }) =>
      gnss.preciseOrbits({ t: t.data, sat: sat.data.map((name) => name ?? ""), pos: pos.data, clock: clock.data })
    ),
);

/** Kept for as long as the value, since a loop may ask the same table for one satellite after another. */
const indexed = new WeakMap<Value, gnss.Orbits>();

const wantOrbits = new Want<gnss.Orbits>({
  ...anyOrbits.spec,
  description: "a broadcast, its ephemerides or almanac, or precise orbits",
  take(value: Value): gnss.Orbits {
    if (!indexed.has(value)) indexed.set(value, anyOrbits.spec.take(value));
    return indexed.get(value)!;
  },
});

export const satellite = define({
  name: "satellite",
  doc: "A satellite's state at an instant, from broadcast sets, an almanac or precise orbits: `pos` and `vel` in " +
    "`ecef`, and `clock` and `drift` with relativity and without `group_delay`, which a user of the main civil signal " +
    "subtracts. It chooses the set, and never one that is unhealthy, stale or invalid: such a row is missing, with " +
    "its reason in `status`, and if no row is left that is an error. For GPS and QZSS, `iaura` is the " +
    "integrity-assured range accuracy at `elevation`, and `error_bound` the error that it rules out.",
  example: `${ONE_SATELLITE}\nsatellite(sets, "G05", t + 10 min).pos`,
  params: { orbits: wantOrbits, sat: want.texts, t: want.instants, elevation: want.scalars("rad").optional().named() },
  type: recordOf({
    t: GPS_TIME,
    sat: TEXT,
    pos: pointIn(ECEF),
    vel: vectorIn("m/s", ECEF),
    clock: quantity("us"),
    drift: NUMBER,
    group_delay: quantity("ns"),
    iaura: quantity("m"),
    error_bound: quantity("m"),
    toe: GPS_TIME,
    status: TEXT,
  }),
  run({ orbits, sat, t, elevation }, { monitor }) {
    const rows = commonRows(elevation ? [sat, t, elevation] : [sat, t]), times = spread(t, rows).data;
    const names = spread(sat, rows).data.map((name) => name ?? "");
    const states = gnss.satelliteStates(orbits, names, times, elevation && spread(elevation, rows).data, monitor);
    return { ...states, t: times, sat: names, toe: instantsOf(states.toe) };
  },
});

const mask = want.number("rad").or(10 * DEGREE, "10 deg").named();
const DILUTION = { gdop: NUMBER, pdop: NUMBER, hdop: NUMBER, vdop: NUMBER };
const DIRECTION = { t: GPS_TIME, sat: TEXT, az: quantity("deg"), el: quantity("deg") };
const inTheSky = { role: { name: "a table of satellites in the sky", plot: plotSatellites } };

const POSITIONS: NumericType = seriesOf({ ...pointIn(ECEF), uncertain: true });
const VELOCITIES: NumericType = seriesOf({ ...vectorIn("m/s", ECEF), uncertain: true });

const SOLUTIONS = tableOf({
  t: GPS_TIME,
  pos: POSITIONS,
  vel: VELOCITIES,
  clock: quantity("us"),
  drift: NUMBER,
  used: NUMBER,
  ...DILUTION,
  excluded: TEXT,
  status: TEXT,
}, {
  extras: {
    satellites: tableOf({ ...DIRECTION, signal: TEXT, cn0: NUMBER, residual: quantity("m"), status: TEXT }, inTheSky),
  },
  role: { name: "a table of positions", plot: plotSolutions, ...PARENT },
});

function timesAt(times: Float64Array, rows: readonly number[]): Numbers {
  return takeRows(numbers(seriesOf(GPS_TIME), times), rows);
}

/** Says which row each of `.satellites` belongs to, so that `where` keeps them together. */
function withEpochs(result: Table, epochs: readonly number[]): Table {
  asChild(result.extras!.get("satellites") as Table, () => ({ parents: Int32Array.from(epochs), sent: [] }));
  return result;
}

export const singlePoint = define({
  name: "single_point",
  doc:
    "Position, velocity and clock at each epoch, by weighted least squares on pseudoranges and Doppler. The result " +
    "is a trajectory with covariances, DOP and the satellites `excluded` as faulty; an epoch that cannot be solved " +
    "keeps its row, with its reason in `status`. `.satellites` has each satellite's direction, residual and status. " +
    '`systems` are letters, such as `["G", "E"]`, by default all with ephemerides. `ionosphere: "free"` combines two ' +
    "frequencies.",
  example: `${CONSTELLATION}\nsingle_point(simulate_observations({ t: t, pos: site }, sets), sets).pos -> geodetic`,
  params: {
    obs: wantObservations,
    broadcast: wantSky,
    systems: want.whole(want.texts).optional().named(),
    mask,
    ionosphere: want.choice(IONOSPHERE_MODELS).or("klobuchar").named(),
    troposphere: want.flag.or(true).named(),
  },
  type: SOLUTIONS,
  run({ obs, broadcast, systems, ...options }, { monitor }) {
    const letters = systems?.data.map((letter) => letter ?? "");
    const solved = gnss.singlePoint(obs, broadcast, { ...options, systems: letters }, monitor), { satellites } = solved;
    const solutions = build(SOLUTIONS, {
      ...solved,
      pos: { ...numbers(POSITIONS, solved.pos), cov: solved.posCovariance },
      vel: { ...numbers(VELOCITIES, solved.vel), cov: solved.velCovariance },
      satellites: { ...satellites, t: timesAt(solved.t, satellites.epoch) },
    });
    return withEpochs(solutions, satellites.epoch);
  },
});

export const visibility = define({
  name: "visibility",
  doc:
    "Which usable satellites stand above `mask`, seen from a site at each of some instants: their number and their " +
    "dilution of precision, and in `.satellites` each one's azimuth and elevation. An almanac is enough.",
  example: `${CONSTELLATION}\nvisibility(sets, site, t).satellites`,
  params: { orbits: wantOrbits, site: want.whole(want.points(ECEF)), t: want.whole(want.instants), mask },
  type: tableOf({ t: GPS_TIME, visible: NUMBER, ...DILUTION }, {
    extras: { satellites: tableOf(DIRECTION, inTheSky) },
    role: { name: "a table of visibility", plot: plotVisibility, ...PARENT },
  }),
  run({ orbits, site, t, mask }, { monitor, type }) {
    const rows = commonRows([site, t]), times = spread(t, rows).data;
    const { epochs, sightings } = gnss.visibility(orbits, spread(site, rows).data, times, mask, monitor);
    const counts = (["visible", "gdop", "pdop", "hdop", "vdop"] as const).map((
      name,
    ) => [name, epochs.map((row) => row[name])]);
    const satellites = {
      t: timesAt(times, sightings.map(({ epoch }) => epoch)),
      sat: sightings.map(({ sat }) => sat),
      az: sightings.map(({ azimuth }) => azimuth),
      el: sightings.map(({ elevation }) => elevation),
    };
    const seen = build(type, { t: times, ...Object.fromEntries(counts), satellites }) as Table;
    return withEpochs(seen, sightings.map(({ epoch }) => epoch));
  },
});
