// A simulated receiver: a trajectory as the messages that a receiver on it would send.
import { simulateReceiver } from "../../../stdlib/devices/mod.ts";
import { SPEED_OF_LIGHT } from "../../../stdlib/earth/ellipsoid.ts";
import { InputError } from "../../../stdlib/errors.ts";
import { sightings } from "../../../stdlib/receivers/made-up-sky.ts";
import { epochSentences, type Fixes } from "../../../stdlib/receivers/mod.ts";
import { addSeconds, type Instant, instantAt, secondsBetween, toCalendar, toWeek } from "../../../stdlib/time/mod.ts";
import { build } from "../../runtime/build.ts";
import { type Numbers, scalar, type Table, table } from "../../runtime/value.ts";
import { Problem } from "../../types/problem.ts";
import { mapFields, NUMBER, type RecordType } from "../../types/type.ts";
import { define } from "../define.ts";
import { decodedType, type FileContext, MESSAGE_FORMAT } from "../format.ts";
import { fixesOfTrajectory } from "../receivers/trajectory.ts";
import * as want from "../wants.ts";
import { EXAMPLE_RECEIVER, SIMULATOR } from "./stream.ts";

type Cells = Readonly<Record<string, number | string | boolean>>;
/** Packs rows of one of a format's child tables. A field that is neither given nor `derived` by the format is 0. */
type Packer = (child: string, rows: readonly Cells[], derived: readonly string[]) => Uint8Array;

const L1_WAVELENGTH = SPEED_OF_LIGHT / 1575.42e6;
/** In seconds. A lock time of 0 would mark a slip. */
const LOCKED_BEFORE_REPORT = 5;
/** The bytes of a NAV-PVT, and of a MACM message without and for each satellite. */
const [PVT_BYTES, MACM_BYTES, MACM_SATELLITE_BYTES] = [100, 16, 24];

function pvtCells(fixes: Fixes, row: number): Cells {
  const t = instantAt(fixes.t, row), { nanosecond, ...calendar } = toCalendar(t, "utc"), quality = fixes.quality[row];
  const time = { ...calendar, tow: toWeek(t, "gps")[1], fraction: nanosecond / 1e9 };
  const valid = { date_valid: true, time_valid: true, time_resolved: true };
  if (Number.isNaN(fixes.h[row])) return { ...time, ...valid, fix: "none", carrier: "none" };
  const [vn, ve, vd] = fixes.velNed.subarray(3 * row);
  return {
    ...{ ...time, ...valid, vn, ve, vd, fix_ok: true },
    fix: quality === "dead_reckoning" ? quality : "3d",
    carrier: quality === "rtk_fixed" ? "fixed" : quality === "rtk_float" ? "float" : "none",
    differential: quality === "differential" || quality.startsWith("rtk"),
    ...Object.fromEntries(
      (["lat", "lon", "h", "msl", "speed", "course", "satellites"] as const).map((name) => [name, fixes[name][row]]),
    ),
  };
}

function macmCells(fixes: Fixes, row: number, lockedSince: Map<number, number>, seconds: number): Cells[] {
  const inView = sightings(fixes, row);
  for (const prn of lockedSince.keys()) if (!inView.some((one) => one.prn === prn)) lockedSince.delete(prn);
  return inView.map(({ prn, elevation, range, rangeRate }) => {
    if (!lockedSince.has(prn)) lockedSince.set(prn, seconds - LOCKED_BEFORE_REPORT);
    return {
      ...{ signal: "gps_l1ca", tow: toWeek(instantAt(fixes.t, row), "gps")[1], sid: prn, polarity: 5 },
      ...{ pseudorange: range, phase: range / L1_WAVELENGTH, rate: rangeRate / L1_WAVELENGTH },
      ...{ healthy: true, pseudorange_valid: true, phase_valid: true, rate_valid: true },
      cn0: Math.round(36 + 14 * Math.sin(elevation)),
      lock: seconds - lockedSince.get(prn)!,
    };
  });
}

function cut(bytes: Uint8Array, lengths: readonly number[]): Uint8Array[] {
  let at = 0;
  return lengths.map((length) => bytes.slice(at, at += length));
}

/** The bytes of each epoch, by the name of the format. */
const PROTOCOLS: Readonly<Record<string, (fixes: Fixes, times: readonly number[], pack: Packer) => Uint8Array[]>> = {
  nmea: (fixes, times) => times.map((_, row) => new TextEncoder().encode(epochSentences(fixes, row))),
  ubx(fixes, times, pack) {
    const rows = times.map((_, row) => pvtCells(fixes, row));
    return cut(pack("nav_pvt", rows, ["class", "id", "length"]), rows.map(() => PVT_BYTES));
  },
  macm(fixes, times, pack) {
    const lockedSince = new Map<number, number>();
    const epochs = times.map((seconds, row) => macmCells(fixes, row, lockedSince, seconds));
    const lengths = epochs.map(({ length }) => length && MACM_BYTES + MACM_SATELLITE_BYTES * length);
    return cut(pack("obs", epochs.flat(), ["n", "slip"]), lengths);
  },
};

function childRows(type: RecordType, rows: readonly Cells[], derived: readonly string[]): Table {
  const given = new Map([...type.fields].filter(([name]) => !derived.includes(name)));
  return table(
    mapFields(given, (column, name) =>
      build(
        column,
        column.kind === "text" ? rows.map((row) => String(row[name])) : rows.map((row) => Number(row[name]) || 0),
      )),
  );
}

function instantsOf(t: Numbers, start: Instant | undefined): Float64Array {
  if (t.type.kind === "instant") return t.data;
  return Float64Array.from([...t.data].flatMap((seconds) => addSeconds(start!, seconds - t.data[0])));
}

function secondsFromFirst({ rows, t }: Fixes): number[] {
  if (rows === 0) throw new InputError("the trajectory has no rows");
  const times = Array.from({ length: rows }, (_, row) => secondsBetween(instantAt(t, 0), instantAt(t, row)));
  const row = times.findIndex((time, k) => !(time >= (k === 0 ? 0 : times[k - 1] + 0.000999)));
  if (row < 0) return times;
  throw new InputError("each `t` must be at least 1 ms after the one before", { hint: "resample the trajectory", row });
}

export const simulate = define({
  name: "simulate_receiver",
  doc: "Plays a trajectory as a receiver would, in `nmea`, `ubx` or `macm`, on a TCP port of this computer: its " +
    "`.port`. Each connection gets one epoch a row from the start, `pace:` times as fast as real time. If `t` is plain " +
    "seconds, `start:` is the instant of the first row. As UBX it also answers CFG-VALSET and MON-VER.",
  example: `${EXAMPLE_RECEIVER}let sim = simulate_receiver(path, ubx, pace: 50)\n` +
    'fixes(receive(tcp("127.0.0.1", port: sim.port), ubx)) |> select(.t, .pos)',
  params: {
    trajectory: want.table({ t: want.times, pos: want.points() }),
    format: MESSAGE_FORMAT.want,
    port: want.integer(0, 65_535).or(0).named(),
    pace: want.number("").or(1).named(),
    start: want.instant.optional().named(),
  },
  type({ trajectory, start }) {
    const t = trajectory.fields.get("t")!;
    if (t.kind === "quantity" && !start) {
      throw new Problem("a receiver needs a date, and this `t` is plain seconds", {
        hint: 'give the instant of the first row, such as start: utc("2024-03-01T12:00:00")',
      });
    }
    if (t.kind === "instant" && start) throw new Problem("`start:` is for a `t` of plain seconds; this has instants");
    return { ...SIMULATOR.type, fields: new Map([["port", NUMBER]]) };
  },
  async run({ trajectory, format, port, pace, start }, call) {
    const builtIn = Object.hasOwn(PROTOCOLS, format.name) ? call.library.value(format.name) : undefined;
    if (builtIn?.kind !== "object" || builtIn.payload !== format) {
      throw new InputError("a simulated receiver speaks the built-in nmea, ubx or macm");
    }
    const context: FileContext = {
      name: format.name,
      monitor: call.monitor,
      library: call.library,
      options: new Map(),
    };
    const pack: Packer = (child, rows, derived) => {
      const type = (decodedType(builtIn.type) as RecordType).extras!.get(child) as RecordType;
      return format.encode!(childRows(type, rows, derived), context);
    };
    const fixes = fixesOfTrajectory(trajectory.whole, instantsOf(trajectory.t, start)), times = secondsFromFirst(fixes);
    for (let row = 0; row < fixes.rows; row++) fixes.satellites[row] ||= sightings(fixes, row).length;
    const epochs = PROTOCOLS[format.name](fixes, times, pack).map((bytes, row) => ({ time: times[row], bytes }));
    const simulator = await simulateReceiver({ epochs, port, pace, answersUbx: format.name === "ubx" });
    const value = SIMULATOR.value(simulator, { fields: new Map([["port", scalar(simulator.port)]]) });
    call.own(value, () => simulator.close());
    return value;
  },
});
