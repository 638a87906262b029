import type { NmeaLog } from "../formats/nmea/mod.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";
import { SECONDS_PER_DAY } from "../time/mod.ts";
import { FIX_QUALITIES, type Fixes, type FixOptions, type FixQuality, missingFixes, placeFixes } from "./fixes.ts";
import { instantOfStamp, settleDates } from "./nmea-dates.ts";
import { type Epoch, findEpochs } from "./nmea-epochs.ts";

/** The mode letters of RMC, GLL and GNS, best first, since GNS has one for each constellation. */
export const MODE_LETTERS: ReadonlyMap<string, FixQuality> = new Map([
  ["R", "rtk_fixed"],
  ["F", "rtk_float"],
  ["D", "differential"],
  ["P", "pps"],
  ["A", "single"],
  ["E", "dead_reckoning"],
  ["M", "manual"],
  ["S", "simulated"],
  ["N", "none"],
]);

/** Heights further apart in time than this say little about the rate of climb. */
const LONGEST_CLIMB_STEP = 10;

function qualityOfMode(mode: string): FixQuality | undefined {
  for (const [letter, quality] of MODE_LETTERS) if (mode.includes(letter)) return quality;
  return undefined;
}

function qualityOf({ tables }: NmeaLog, epoch: Epoch): FixQuality {
  const number = tables.gga.numbers.quality[epoch.gga];
  // Some receivers use 9 for a fix corrected by SBAS.
  if (number >= 0) return FIX_QUALITIES[number] ?? "differential";
  if (epoch.gns >= 0) return qualityOfMode(tables.gns.texts.mode[epoch.gns]) ?? "none";
  const type = epoch.rmc >= 0 ? "rmc" : "gll";
  if (epoch[type] < 0) return "none";
  const { status, mode } = tables[type].texts;
  const stated = qualityOfMode(mode[epoch[type]]);
  // The standard has the status read "V" in the last three modes, though they do give a position.
  const isEstimate = stated === "dead_reckoning" || stated === "manual" || stated === "simulated";
  return status[epoch[type]] === "V" && !isEstimate ? "none" : stated ?? "single";
}

/** The first of two values that is there; a row of −1 reads as undefined. */
function either(first: number | undefined, second: number | undefined): number {
  return first === undefined || Number.isNaN(first) ? second ?? NaN : first;
}

function fillEpoch(fixes: Fixes, row: number, log: NmeaLog, epoch: Epoch): void {
  const { gga, gns, rmc, vtg, gst, gsa, hdt } = log.tables;
  fixes.quality[row] = qualityOf(log, epoch);
  fixes.satellites[row] = either(gns.numbers.satellites[epoch.gns], gga.numbers.satellites[epoch.gga]);
  fixes.heading[row] = hdt.numbers.heading[epoch.hdt] ?? NaN;
  if (fixes.quality[row] === "none") return;

  for (const type of ["gga", "gns", "rmc", "gll"] as const) {
    const { lat, lon, msl, separation } = log.tables[type].numbers;
    const at = epoch[type];
    if (at < 0 || Number.isNaN(lat[at] + lon[at])) continue;
    fixes.lat[row] = lat[at];
    fixes.lon[row] = lon[at];
    fixes.msl[row] = msl?.[at] ?? NaN;
    fixes.h[row] = fixes.msl[row] + separation?.[at];
    break;
  }
  const vtgSpeed = either(vtg.numbers.speed[epoch.vtg], vtg.numbers.metric_speed[epoch.vtg]);
  const speed = fixes.speed[row] = either(rmc.numbers.speed[epoch.rmc], vtgSpeed);
  const course = fixes.course[row] = either(rmc.numbers.course[epoch.rmc], vtg.numbers.course[epoch.vtg]);
  fixes.velNed[3 * row] = speed === 0 ? 0 : speed * Math.cos(course);
  fixes.velNed[3 * row + 1] = speed === 0 ? 0 : speed * Math.sin(course);
  fixes.hdop[row] = either(
    gga.numbers.hdop[epoch.gga],
    either(gns.numbers.hdop[epoch.gns], gsa.numbers.hdop[epoch.gsa]),
  );
  fixes.pdop[row] = gsa.numbers.pdop[epoch.gsa] ?? NaN;
  fixes.sigmaNorth[row] = gst.numbers.sigma_north[epoch.gst] ?? NaN;
  fixes.sigmaEast[row] = gst.numbers.sigma_east[epoch.gst] ?? NaN;
  fixes.sigmaUp[row] = gst.numbers.sigma_up[epoch.gst] ?? NaN;
}

/** NMEA has no vertical speed, so it is the slope of the heights on either side. */
function fillDescent({ rows, h, velNed }: Fixes, secondsOfDay: readonly number[]): void {
  function step(from: number, to: number): number {
    const seconds = (secondsOfDay[to] - secondsOfDay[from] + SECONDS_PER_DAY) % SECONDS_PER_DAY;
    return seconds > 0 && seconds <= LONGEST_CLIMB_STEP && !Number.isNaN(h[to] - h[from]) ? seconds : 0;
  }
  for (let row = 0; row < rows; row++) {
    const before = row > 0 ? step(row - 1, row) : 0;
    const after = row < rows - 1 ? step(row, row + 1) : 0;
    const down = (h[before > 0 ? row - 1 : row] - h[after > 0 ? row + 1 : row]) / (before + after);
    if (Number.isNaN(down + velNed[3 * row])) velNed.fill(NaN, 3 * row, 3 * row + 3);
    else velNed[3 * row + 2] = down;
  }
}

/** One row for each epoch of an NMEA log, with or without a fix. */
export function nmeaFixes(log: NmeaLog, options: FixOptions = {}, monitor: Monitor = UNMONITORED): Fixes {
  const { epochs, stamps } = findEpochs(log);
  settleDates(stamps, options.near, monitor);
  const fixes = missingFixes(epochs.length);
  let falseLeaps = 0;
  epochs.forEach((epoch, row) => {
    if (row % 16_384 === 0) monitor.progress(row, epochs.length);
    const [day, second] = [stamps.days[epoch.stamp], stamps.seconds[epoch.stamp]];
    const t = instantOfStamp(day, second);
    if (t) fixes.t.set(t, 2 * row);
    else if (!Number.isNaN(day + second)) falseLeaps++;
    fillEpoch(fixes, row, log, epoch);
  });
  if (falseLeaps > 0) monitor.notice(`${falseLeaps} fixes fall in a leap second that is not known, so they have no t`);
  placeFixes(fixes, options, monitor);
  fillDescent(fixes, epochs.map((epoch) => stamps.seconds[epoch.stamp]));
  return fixes;
}
