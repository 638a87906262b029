// RINEX and SP3 for `read` and `write`.
import { withoutByteOrderMark } from "../../../stdlib/formats/fixed-lines.ts";
import * as rinex from "../../../stdlib/formats/rinex/mod.ts";
import { isSp3, readSp3 } from "../../../stdlib/formats/sp3.ts";
import { checkSets } from "../../../stdlib/gnss/set-rules.ts";
import { vectorAt } from "../../../stdlib/math/vector.ts";
import { build } from "../../runtime/build.ts";
import { table, type Value } from "../../runtime/value.ts";
import { describe } from "../../types/describe.ts";
import { ECEF } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { pointIn, quantity, recordOf, tableOf, TEXT } from "../../types/type.ts";
import type { FileContext, FileFormat } from "../format.ts";
import type { Want } from "../want.ts";
import * as want from "../wants.ts";
import { broadcastValue, wantBroadcast, wantSets } from "./broadcast-value.ts";
import { OBSERVATIONS, observationsValue, wantObservations } from "./observations.ts";
import { GPS_TIME } from "./row-table.ts";

const STATION = recordOf({
  marker: TEXT,
  receiver: TEXT,
  antenna: TEXT,
  pos: pointIn(ECEF),
  antenna_height: quantity("m"),
});

const wantStation = want.settings({
  marker: want.text.optional(),
  receiver: want.text.optional(),
  antenna: want.text.optional(),
  pos: want.points(ECEF).optional(),
  antenna_height: want.number("m").optional(),
}).map(({ marker, receiver, antenna, pos, antenna_height }): Partial<rinex.Station> => (
  { marker, receiver, antenna, position: pos && vectorAt(pos.data, 0), antennaHeight: antenna_height }
));

function firstLine(head: Uint8Array): string {
  return String.fromCharCode(...withoutByteOrderMark(head).subarray(0, 80));
}

function taken<T>(wanted: Want<T>, value: Value): T {
  wanted.spec.accept(value.type);
  return wanted.spec.take(value);
}

function readRinex(bytes: Uint8Array, { monitor }: FileContext): Value {
  if (rinex.rinexKind(firstLine(bytes)) === "navigation") {
    const sky = rinex.readRinexNavigation(bytes, monitor);
    checkSets(sky);
    return broadcastValue(sky);
  }
  const { observations, station } = rinex.readRinexObservations(bytes, monitor);
  const header = build(STATION, { ...station, pos: station.position, antenna_height: station.antennaHeight });
  return table(observationsValue(observations).fields, { extras: { station: header }, role: OBSERVATIONS.role });
}

function writeRinex(value: Value, { monitor, options }: FileContext): string {
  const has = (name: string): boolean => value.kind === "fields" && value.fields.has(name);
  if (has("ephemerides")) return rinex.writeRinexNavigation(taken(wantBroadcast, value), monitor);
  if (has("toe")) {
    return rinex.writeRinexNavigation({ ephemerides: taken(wantSets, value), iono: [], utc: [], offsets: [] }, monitor);
  }
  if (value.kind !== "fields" || !has("sat")) {
    throw new Problem(`RINEX holds observations or a broadcast, but this is ${describe(value.type)}`, {
      hint: "from a receiver's log, write observations(log) or broadcast(log)",
    });
  }
  const station = options.get("station") ?? value.extras?.get("station");
  return rinex.writeRinexObservations(taken(wantObservations, value), station && taken(wantStation, station), monitor);
}

const PRECISE_ORBITS = tableOf({ t: GPS_TIME, sat: TEXT, pos: pointIn(ECEF), clock: quantity("us") });

export const FORMATS: readonly FileFormat[] = [
  {
    name: "RINEX",
    options: ["station"],
    recognises: (head) => rinex.rinexKind(firstLine(head)) !== undefined,
    readsCutOff: true,
    read: readRinex,
    extensions: [".rnx", ".obs", ".nav"],
    write: writeRinex,
  },
  {
    name: "SP3",
    recognises: (head) => isSp3(firstLine(head)),
    readsCutOff: true,
    read: (bytes, { monitor }) => build(PRECISE_ORBITS, { ...readSp3(bytes, monitor) }),
  },
];
