import { geoidHeight } from "../../../stdlib/earth/geoid.ts";
import type { Monitor } from "../../../stdlib/monitor.ts";
import {
  type Fixes,
  type FixOptions,
  nmeaFixes,
  ubxFixes,
  type UbxLog,
  type UbxMessages,
} from "../../../stdlib/receivers/mod.ts";
import type { Numbers, Table, Texts } from "../../runtime/value.ts";
import { describe } from "../../types/describe.ts";
import { ECEF, NED } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { instant, NUMBER, pointIn, quantity, tableOf, TEXT, vectorIn } from "../../types/type.ts";
import { define } from "../define.ts";
import { GEODETIC } from "../frames/geodetic.ts";
import * as want from "../wants.ts";
import { nmeaLogOf } from "./nmea.ts";

const [DEGREES, METRES, SPEED] = ["deg", "m", "m/s"].map((unit) => quantity(unit));

const FIXES = tableOf({
  t: instant("utc"),
  pos: pointIn(ECEF, GEODETIC),
  vel: vectorIn("m/s", NED),
  quality: TEXT,
  satellites: NUMBER,
  ...{ sigma_north: METRES, sigma_east: METRES, sigma_up: METRES, sigma_speed: SPEED, hdop: NUMBER, pdop: NUMBER },
  ...{ lat: DEGREES, lon: DEGREES, msl: METRES, speed: SPEED, course: DEGREES, heading: DEGREES },
});

function ubxLogOf({ extras }: Table): UbxLog | undefined {
  if (!extras?.has("nav_pvt")) return undefined;
  function messages(name: string): UbxMessages {
    const { rows, fields } = extras!.get(name) as Table;
    return {
      rows,
      numbers: (field) => (fields.get(field) as Numbers).data,
      texts: (field) => (fields.get(field) as Texts).data.map((text) => text ?? ""),
    };
  }
  return { pvt: messages("nav_pvt"), hpposllh: messages("nav_hpposllh"), timegps: messages("nav_timegps") };
}

/** NAV-PVT says more than NMEA, and NMEA more than NAV-HPPOSLLH alone. */
function fixesOf(log: Table, options: FixOptions, monitor: Monitor): Fixes {
  const [ubx, nmea] = [ubxLogOf(log), nmeaLogOf(log)];
  const fromNmea = nmea && !ubx?.pvt.rows ? nmeaFixes(nmea, options, monitor) : undefined;
  if (fromNmea && (fromNmea.rows > 0 || !ubx)) return fromNmea;
  if (ubx) return ubxFixes(ubx, options, monitor);
  throw new Problem("this is not a log of the built-in `nmea` or `ubx`");
}

export const fixes = define({
  name: "fixes",
  doc: "A receiver's own solutions as a trajectory, one row an epoch, from an NMEA or UBX log: `t`, `pos`, `vel` in " +
    "`ned`, `quality`, sigmas and more. An epoch without a fix keeps its row. `near:` gives the date to a log that has " +
    "none, and undoes week rollovers; `msl:` is the height above sea level for fixes that have no height.",
  example: 'let log = pack("GPGGA,120000,4807.038,N,01131.000,E,1,08,0.9,240.3,M,-34.1,M,,", nmea) |> unpack(nmea)\n' +
    'fixes(log, near: utc("2024-03-01T12:00")) |> select(.t, .pos, .msl, .quality)',
  params: { log: want.anyTable, near: want.instant.optional().named(), msl: want.number("m").optional().named() },
  type({ log }) {
    if (log.sketch || log.extras?.has("gga") || log.extras?.has("nav_pvt")) return FIXES;
    throw new Problem(`expected a log of NMEA or UBX, but this is ${describe(log)}`, {
      labels: { log: "" },
      hint: "give it the whole result of `read` or `receive`, not a part of it",
    });
  },
  run({ log, near, msl }, { monitor }) {
    const { rows, velNed, sigmaNorth, sigmaEast, sigmaUp, sigmaSpeed, ...columns } = fixesOf(log, {
      near,
      msl,
      geoid: geoidHeight,
    }, monitor);
    if (rows === 0) monitor.notice("this log has no GGA, GNS, RMC, GLL, NAV-PVT or NAV-HPPOSLLH, so it has no fixes");
    const sigmas = { sigma_north: sigmaNorth, sigma_east: sigmaEast, sigma_up: sigmaUp, sigma_speed: sigmaSpeed };
    return { ...columns, ...sigmas, vel: velNed };
  },
});
