// The tables of a broadcast, as values of the language.
import type * as gnss from "../../../stdlib/gnss/mod.ts";
import { blankEphemeris, completed, MESSAGES } from "../../../stdlib/gnss/ephemeris.ts";
import { checkSatellite } from "../../../stdlib/gnss/signals.ts";
import { InputError } from "../../../stdlib/errors.ts";
import { build } from "../../runtime/build.ts";
import type { Role } from "../../runtime/traits.ts";
import { record, type Table, type Texts, type Value } from "../../runtime/value.ts";
import { NUMBER, recordOf, type RecordType, tableOf, TEXT } from "../../types/type.ts";
import type { Want } from "../want.ts";
import * as want from "../wants.ts";
import { RowTable } from "./row-table.ts";

// deno-fmt-ignore
const SETS = new RowTable<Partial<gnss.Ephemeris>>([
  ["sat message", "text"], ["toe", "time"], ["healthy", "flag"], ["accuracy", "m"], ["iode iodc", "number"],
  ["sqrt_a", "sqrt(m)"], ["e", "number"], ["i0 omega0 omega m0", "rad"], ["delta_n omega_dot idot", "rad/s"],
  ["a_dot", "m/s"], ["delta_n_dot", "rad/s^2"], ["cuc cus cic cis", "rad"], ["crc crs", "m"],
  ["toc", "time"], ["af0", "s"], ["af1", "number"], ["af2", "s/s^2"],
  ["tgd tgd2 isc_l1ca isc_l2c isc_l5i isc_l5q isc_l1cp isc_l1cd", "ns"],
  ["sent top valid_from valid_to", "time"], ["fit", "h"],
  ["health ura_ed ura_ned0 ura_ned1 ura_ned2 l2_code l2p_data_off", "number"], ["integrity alert corrected", "flag"],
  ["channel", "number"], ["x y z", "m"], ["vx vy vz", "m/s"], ["ax ay az", "m/s^2"], ["problem", "text"],
]);

const HEARD = [["sat message", "text"], ["sent", "time"]] as const;
const POLYNOMIAL = [["scales", "text"], ["t", "time"], ["a0", "ns"], ["a1", "number"], ["a2", "s/s^2"]] as const;

// deno-fmt-ignore
const TABLES = {
  ephemerides: SETS,
  almanac: SETS,
  iono: new RowTable<gnss.Ionosphere>([
    ...HEARD, ["system", "text"], ["alpha0 alpha1 alpha2 alpha3 beta0 beta1 beta2 beta3", "s"],
  ]),
  utc: new RowTable<gnss.UtcParameters>([
    ...HEARD, ...POLYNOMIAL, ["leap_seconds leap_seconds_future", "s"], ["leap_at top", "time"],
  ]),
  eop: new RowTable<gnss.EarthOrientation>([
    ...HEARD, ["t", "time"], ["dut1", "s"], ["xp yp", "arcsec"], ["dut1_rate", "ms/day"],
    ["xp_rate yp_rate", "mas/day"], ["ut1_gps", "s"], ["convention", "text"],
  ]),
  offsets: new RowTable<gnss.TimeOffset>([...HEARD, ...POLYNOMIAL]),
  corrections: new RowTable<gnss.DifferentialCorrection>([
    ...HEARD, ["sender corrects", "text"], ["top t", "time"], ["delta_af0", "ns"],
    ["delta_af1 delta_alpha delta_beta", "number"], ["delta_gamma delta_i delta_omega0", "rad"],
    ["delta_a accuracy", "m"],
  ]),
  nmct: new RowTable<gnss.RangeDeviation>([...HEARD, ["sender", "text"], ["deviation", "m"]]),
  status: new RowTable<gnss.SatelliteStatus>([
    ["sat", "text"], ["health", "number"], ["anti_spoof", "flag"], ["block", "text"],
  ]),
  findings: new RowTable<gnss.Finding>([
    ["sat", "text"], ["t", "time"], ["message field", "text"], ["value", "number"], ["rule", "text"],
  ]),
};

export const PARTS = Object.keys(TABLES) as (keyof gnss.Broadcast)[];
export const FINDINGS = TABLES.findings;

const CONTENTS = tableOf({ part: TEXT, rows: NUMBER, satellites: TEXT });

/** Ten tables are too much to show, so a broadcast shows what it holds. */
const role: Role = {
  name: "a broadcast",
  view(value: Value): Value {
    const parts = [...(value as Table).fields].filter(([, part]) => part.kind === "fields" && part.rows > 0);
    const satellites = (part: Value): string => {
      const names = new Set(((part as Table).fields.get("sat") as Texts | undefined)?.data.filter(Boolean));
      const systems = Map.groupBy([...names].sort(), (name) => name![0]);
      return [...systems].map(([system, own]) => own.length > 2 ? `${own.length} ${system}` : own.join(" ")).join(", ");
    };
    return build(CONTENTS, {
      part: parts.map(([name]) => name),
      rows: parts.map(([, part]) => part.rows),
      satellites: parts.map(([, part]) => satellites(part)),
    });
  },
};

export const BROADCAST = recordOf(new Map(PARTS.map((name) => [name, TABLES[name].type])), { role });

export function broadcastValue(sky: gnss.Broadcast): Table {
  return record(new Map(PARTS.map((name) => [name, (TABLES[name] as RowTable<object>).value(sky[name])])), { role });
}

const ELEMENTS = ["sqrt_a", "e", "i0", "omega0", "omega", "m0"] as const;

/** A table made by hand may leave out whatever has a natural default. */
function wholeSet(given: Partial<gnss.Ephemeris>, row: number): gnss.Ephemeris {
  checkSatellite(given.sat!);
  const set = Object.assign(blankEphemeris(given.sat!, "lnav"), { toc: given.toe, omega_dot: 0, tgd: 0 }, given);
  if (!MESSAGES.includes(set.message)) {
    throw new InputError(`"${set.message}" is not a kind of message`, { row, hint: `they are ${MESSAGES.join(", ")}` });
  }
  const lacking = ELEMENTS.find((name) => Number.isNaN(set[name]));
  if (lacking && Number.isNaN(set.x)) set.problem ||= `it lacks ${lacking}`;
  if (given.valid_from !== undefined && given.valid_to !== undefined) return set;
  return Object.assign(completed(set), { healthy: given.healthy ?? set.healthy });
}

export const wantSets: Want<gnss.Ephemeris[], RecordType> = SETS.want(["sat", "toe"]).map((rows) => rows.map(wholeSet));

/** A broadcast, or a record with some of its tables. */
export const wantBroadcast = want.record({
  ...Object.fromEntries(PARTS.map((name) => [name, TABLES[name].want().or([])])),
  ephemerides: wantSets,
  almanac: wantSets.or([]),
}).map((parts) => parts as unknown as gnss.Broadcast);

/** A broadcast, or only a table of its sets. */
export const wantSky = want.either(
  want.record({ ephemerides: wantSets, iono: TABLES.iono.want().or([]) }),
  wantSets.map((ephemerides) => ({ ephemerides, iono: [] })),
).describedAs("a broadcast, or its ephemerides");

export const wantTimeParameters = want.record({ utc: TABLES.utc.want(), eop: TABLES.eop.want().or([]) });
