// What a receiver would report along a known path.
import { ecefToGeodetic, nedToEcef } from "../earth/geodetic.ts";
import { InputError } from "../errors.ts";
import { encodeSentence } from "../formats/nmea/mod.ts";
import { applyTransposed } from "../math/matrix3.ts";
import { instantAt, secondsBetween } from "../time/mod.ts";
import { toUtcDayTime } from "../timecode/utc-day.ts";
import { FIX_QUALITIES, type Fixes, missingFixes } from "./fixes.ts";
import { MODE_LETTERS } from "./nmea-fixes.ts";

type StatedColumn = "lat" | "lon" | "msl" | "satellites" | "hdop";

export interface Path {
  readonly t?: Float64Array;
  /** Earth-fixed. */
  readonly pos: Float64Array;
  readonly velNed?: Float64Array;
  readonly quality?: readonly (string | null)[];
  /** What a receiver said. `lat` and `lon` stand in where `pos` is missing. */
  readonly stated?: Partial<Pick<Fixes, StatedColumn>>;
}

/** The velocity on north, east, down axes from the positions on either side of a row. */
function differencedVelocity({ rows, t, pos, lat, lon }: Fixes, row: number): number[] {
  const neighbour = (other: number): number =>
    other >= 0 && other < rows && !Number.isNaN(pos[3 * other]) ? other : row;
  const [before, after] = [neighbour(row - 1), neighbour(row + 1)];
  const seconds = secondsBetween(instantAt(t, before), instantAt(t, after));
  const velEcef = [0, 1, 2].map((axis) => (pos[3 * after + axis] - pos[3 * before + axis]) / seconds);
  return [...applyTransposed(nedToEcef(lat[row], lon[row]), [velEcef[0], velEcef[1], velEcef[2]])];
}

/** `geoid` gives the height of sea level above the ellipsoid. */
export function fixesOfPath(path: Path, geoid: (lat: number, lon: number) => number): Fixes {
  const fixes = missingFixes(path.pos.length / 3);
  const { rows, pos, lat, lon, h, msl, velNed } = fixes;
  pos.set(path.pos);
  fixes.t.set(path.t ?? []);
  for (const [name, column] of Object.entries(path.stated ?? {})) fixes[name as StatedColumn].set(column ?? []);
  for (let row = 0; row < rows; row++) {
    if (!Number.isNaN(pos[3 * row])) {
      [lat[row], lon[row], h[row]] = ecefToGeodetic([pos[3 * row], pos[3 * row + 1], pos[3 * row + 2]]);
      if (Number.isNaN(msl[row])) msl[row] = h[row] - geoid(lat[row], lon[row]);
    }
    if (Number.isNaN(lat[row])) continue;
    fixes.quality[row] = FIX_QUALITIES.find((quality) => quality === path.quality?.[row]) ?? "single";
    const given = path.velNed?.subarray(3 * row, 3 * row + 3);
    velNed.set(given && !Number.isNaN(given[0]) ? given : differencedVelocity(fixes, row), 3 * row);
    fixes.speed[row] = Math.hypot(velNed[3 * row], velNed[3 * row + 1]);
    fixes.course[row] = (Math.atan2(velNed[3 * row + 1], velNed[3 * row]) + 2 * Math.PI) % (2 * Math.PI);
  }
  return fixes;
}

/** The GGA and RMC of one row. */
export function epochSentences(fixes: Fixes, row: number): string {
  if (Number.isNaN(fixes.t[2 * row])) throw new InputError("NMEA needs an instant in `t` for each row", { row });
  const { days, second, nanosecond } = toUtcDayTime(instantAt(fixes.t, row));
  const quality = fixes.quality[row];
  const shared = { time: second + nanosecond / 1e9, lat: fixes.lat[row], lon: fixes.lon[row] };
  return encodeSentence("GP", "gga", {
    ...shared,
    quality: FIX_QUALITIES.indexOf(quality),
    satellites: fixes.satellites[row],
    hdop: fixes.hdop[row],
    msl: fixes.msl[row],
    separation: fixes.h[row] - fixes.msl[row],
  }) + encodeSentence("GP", "rmc", {
    ...shared,
    status: quality === "none" ? "V" : "A",
    speed: fixes.speed[row],
    course: fixes.course[row],
    date: days,
    mode: [...MODE_LETTERS].find(([, named]) => named === quality)![0],
  });
}
