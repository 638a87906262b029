// A receiver's solutions, one row an epoch, whatever protocol they came in.
import { geodeticToEcef } from "../earth/geodetic.ts";
import type { Monitor } from "../monitor.ts";
import type { Instant } from "../time/mod.ts";

/** The kinds of fix, in the order of GGA's quality numbers. */
export const FIX_QUALITIES = [
  "none",
  "single",
  "differential",
  "pps",
  "rtk_fixed",
  "rtk_float",
  "dead_reckoning",
  "manual",
  "simulated",
] as const;
export type FixQuality = typeof FIX_QUALITIES[number];

const SCALARS = [
  "lat",
  "lon",
  "h",
  "msl",
  "speed",
  "course",
  "heading",
  "satellites",
  "hdop",
  "pdop",
  "sigmaNorth",
  "sigmaEast",
  "sigmaUp",
  "sigmaSpeed",
] as const;

/** Series in SI units and radians. What the receiver did not say is missing, as is every position without a fix. */
export interface Fixes extends Readonly<Record<typeof SCALARS[number], Float64Array>> {
  readonly rows: number;
  readonly t: Float64Array;
  /** Earth-fixed. */
  readonly pos: Float64Array;
  readonly velNed: Float64Array;
  readonly quality: FixQuality[];
}

export interface FixOptions {
  /** Settles what a log leaves open: the day or week where it has no dates, and the 1024-week era where it has. */
  readonly near?: Instant;
  /** The height above sea level of fixes that have none. */
  readonly msl?: number;
  /** The geoid's height above the ellipsoid, for fixes that do not state it. */
  readonly geoid?: (lat: number, lon: number) => number;
}

export function missingFixes(rows: number): Fixes {
  const series = (width: number): Float64Array => new Float64Array(width * rows).fill(NaN);
  const scalars = Object.fromEntries(SCALARS.map((name) => [name, series(1)]));
  return {
    ...scalars as Record<typeof SCALARS[number], Float64Array>,
    rows,
    t: series(2),
    pos: series(3),
    velNed: series(3),
    quality: new Array<FixQuality>(rows).fill("none"),
  };
}

/** Fills in `pos`, and any height that the options can supply. */
export function placeFixes({ rows, lat, lon, h, msl, pos }: Fixes, options: FixOptions, monitor: Monitor): void {
  let [modelled, heightless] = [0, 0];
  for (let row = 0; row < rows; row++) {
    if (row % 16_384 === 0) monitor.progress(row, rows);
    if (Number.isNaN(lat[row] + lon[row])) continue;
    if (Number.isNaN(h[row])) {
      const stated = !Number.isNaN(msl[row]);
      if (!stated) msl[row] = options.msl ?? NaN;
      h[row] = msl[row] + (options.geoid?.(lat[row], lon[row]) ?? NaN);
      if (Number.isNaN(h[row])) heightless++;
      else if (stated) modelled++;
    }
    if (!Number.isNaN(h[row])) pos.set(geodeticToEcef([lat[row], lon[row], h[row]]), 3 * row);
  }
  if (modelled > 0) {
    monitor.notice(`${modelled} of ${rows} fixes give no geoid separation, so their height uses the geoid model's`);
  }
  if (heightless > 0) {
    monitor.notice(
      `${heightless} of ${rows} fixes give no height, so they have lat and lon but no pos; to assume one, give msl: 0 m`,
    );
  }
}
