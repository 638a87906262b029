import { InputError } from "../../../stdlib/errors.ts";
import type { Observations } from "../../../stdlib/gnss/observations.ts";
import * as receivers from "../../../stdlib/gnss/receivers.ts";
import { simulateObservations } from "../../../stdlib/gnss/simulate.ts";
import { build } from "../../runtime/build.ts";
import { commonRows, spread } from "../../runtime/rows.ts";
import type { Numbers, Table, Value } from "../../runtime/value.ts";
import { ECEF } from "../../types/frame.ts";
import { BOOLEAN, NUMBER, quantity, type RecordType, tableOf, TEXT } from "../../types/type.ts";
import { type Call, define } from "../define.ts";
import type { Want } from "../want.ts";
import * as want from "../wants.ts";
import { wantSky } from "./broadcast-value.ts";
import { near } from "./broadcast.ts";
import { CONSTELLATION } from "./examples.ts";
import { childOf, glonassChannels, hasColumns, msmTimes, numberColumns, textColumn, undecodedTypes } from "./logs.ts";
import { plotObservations } from "./pictures.ts";
import { GPS_TIME } from "./row-table.ts";

export const OBSERVATIONS = tableOf({
  t: GPS_TIME,
  sat: TEXT,
  signal: TEXT,
  pseudorange: quantity("m"),
  phase: NUMBER,
  doppler: quantity("Hz"),
  cn0: NUMBER,
  slip: BOOLEAN,
  half_cycle: BOOLEAN,
  frequency: quantity("MHz"),
}, { role: { name: "a table of observations", plot: plotObservations } });

export function observationsValue(observations: Observations): Table {
  return build(OBSERVATIONS, { ...observations });
}

/** A table of observations. Of the measurements, only the pseudorange must be there. */
export const wantObservations: Want<Observations, RecordType> = want.table({
  t: want.instants,
  sat: want.texts,
  signal: want.texts,
  pseudorange: want.scalars("m"),
  phase: want.scalars("").optional(),
  doppler: want.scalars("Hz").optional(),
  cn0: want.scalars("").optional(),
  slip: want.booleans.optional(),
  half_cycle: want.booleans.optional(),
  frequency: want.scalars("Hz").optional(),
}).map((columns) => {
  const { rows } = columns.whole;
  const numbers = (column?: Numbers): Float64Array => column?.data ?? new Float64Array(rows).fill(NaN);
  const flags = (column?: Numbers): Uint8Array => column ? new Uint8Array(column.data) : new Uint8Array(rows);
  const names = (name: "sat" | "signal"): string[] =>
    columns[name].data.includes(null) ? textColumn(columns.whole, name) : columns[name].data as string[];
  return {
    t: columns.t.data,
    sat: names("sat"),
    signal: names("signal"),
    pseudorange: columns.pseudorange.data,
    phase: numbers(columns.phase),
    doppler: numbers(columns.doppler),
    cn0: numbers(columns.cn0),
    slip: flags(columns.slip),
    half_cycle: flags(columns.half_cycle),
    frequency: numbers(columns.frequency),
  };
});

/** RTCM's older messages for GPS and for GLONASS, and the multiple signal messages. */
function holdsObservations(type: number): boolean {
  return [[1001, 1004], [1009, 1012], [1071, 1137]].some(([first, last]) => type >= first && type <= last);
}

function fromLog(log: Table, near: number | undefined, { monitor }: Call): Observations | undefined {
  const own = childOf(log, "obs") ?? log,
    rawx = hasColumns(own, "half_cycle_subtracted") ? own : childOf(childOf(log, "rxm_rawx"), "obs");
  const msm = childOf(childOf(log, "msm"), "obs");
  if (rawx) {
    if (msm) {
      monitor.notice(
        "the log has both RXM-RAWX and RTCM observations; RXM-RAWX was used, and log.rtcm3 has the others",
      );
    }
    return receivers.rawxObservations({
      ...numberColumns(rawx, receivers.RAWX_COLUMNS),
      system: textColumn(rawx, "system"),
    }, monitor);
  }
  const older = undecodedTypes(log, holdsObservations);
  if (older) monitor.notice(`the observations in RTCM messages ${older} were left out: only MSM4 to MSM7 are decoded`);
  if (msm) {
    const columns = numberColumns(msm, receivers.MSM_COLUMNS);
    return receivers.msmObservations(columns, msmTimes(log, near, monitor), monitor, glonassChannels(log));
  }
  if (!hasColumns(own, "sid", "signal")) return undefined;
  return receivers.macmObservations(
    { ...numberColumns(own, receivers.MACM_COLUMNS), signal: textColumn(own, "signal") },
    near,
    monitor,
  );
}

export const observations = define({
  name: "observations",
  doc:
    "A receiver's measurements in one shape, from a RINEX file or a log of UBX RXM-RAWX, RTCM MSM or MACM: a row for " +
    'each signal of each satellite at each epoch, with `t`, `sat`, `signal` (as in RINEX: "1C"), `pseudorange`, `phase` ' +
    "(cycles), `doppler` (positive when approaching), `cn0` (dB-Hz), `slip`, `half_cycle` and `frequency`. RTCM and MACM " +
    "lack the full week, so they need `near`.",
  example:
    `let rows = table(signal: ["gps_l1ca"], tow: 1000 s, sid: 7, cn0: 44, phase: 0.25, pseudorange: 21000 km, rate: 5 Hz, lock: 9 s)
observations(unpack(pack(rows, macm), macm), near: utc("2024-02-05T00:00:00"))`,
  params: { log: want.anyTable, near },
  type: OBSERVATIONS,
  run({ log, near }, call): Value {
    if (log.type.role === OBSERVATIONS.role) return log;
    if (hasColumns(log, "t", "sat", "pseudorange")) {
      wantObservations.spec.accept(log.type);
      return observationsValue(wantObservations.spec.take(log));
    }
    const found = fromLog(log, near, call);
    if (found) return observationsValue(found);
    throw new InputError("this holds no observations", {
      hint: "they come from RINEX observation files, and from logs with UBX RXM-RAWX, RTCM MSM4 to MSM7, or MACM; " +
        "pick messages from the log itself, as in log.rtcm3 |> where(.type == 1077)",
    });
  },
});

export const simulate = define({
  name: "simulate_observations",
  doc:
    "What a receiver with a perfect clock would measure along a trajectory (a table with `t`, `pos` and perhaps `vel`, in " +
    "`ecef`), if the broadcast were the truth: the main civil signal of every satellite over 3°, through the " +
    "ionosphere and the troposphere. `sigma` is the noise of a pseudorange at the zenith.",
  example: `${CONSTELLATION}\nsimulate_observations({ t: t, pos: site }, sets, sigma: 0.3 m)`,
  params: {
    trajectory: want.whole(
      want.records({ t: want.instants, pos: want.points(ECEF), vel: want.vectors("m/s", ECEF).optional() }),
    ),
    broadcast: wantSky,
    sigma: want.number("m").or(0, "0 m").named(),
    seed: want.integer(0, Number.MAX_SAFE_INTEGER).or(0).named(),
  },
  type: OBSERVATIONS,
  run({ broadcast, trajectory: { t, pos, vel }, sigma, seed }, { monitor }) {
    const rows = commonRows(vel ? [t, pos, vel] : [t, pos]);
    const path = {
      t: spread(t, rows).data,
      pos: spread(pos, rows).data,
      vel: vel ? spread(vel, rows).data : new Float64Array(3 * rows),
    };
    return observationsValue(simulateObservations(broadcast, path, { noise: sigma, seed }, monitor));
  },
});
