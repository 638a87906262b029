import { type Monitor, UNMONITORED } from "../monitor.ts";
import { daysFromDate, daysInMonth } from "../time/gregorian.ts";
import { addSeconds, fromTimeOfWeek, fromWeek, type Instant } from "../time/mod.ts";
import { fromUtcDayTime } from "../timecode/utc-day.ts";
import { type Fixes, type FixOptions, type FixQuality, missingFixes, placeFixes } from "./fixes.ts";

/** The messages of one kind, by the field names of the `ubx` format: SI units and radians, and 0 or 1 for flags. */
export interface UbxMessages {
  readonly rows: number;
  numbers(field: string): ArrayLike<number>;
  texts(field: string): readonly string[];
}

export interface UbxLog {
  readonly pvt: UbxMessages;
  readonly hpposllh: UbxMessages;
  readonly timegps: UbxMessages;
}

function pvtInstants(pvt: UbxMessages): (row: number) => Instant | undefined {
  const [year, month, day, hour, minute, second, fraction, dateValid, timeValid] = [
    "year",
    "month",
    "day",
    "hour",
    "minute",
    "second",
    "fraction",
    "date_valid",
    "time_valid",
  ].map(pvt.numbers);
  return (row) => {
    const exists = month[row] >= 1 && month[row] <= 12 && day[row] >= 1 &&
      day[row] <= daysInMonth(year[row], month[row]) && hour[row] < 24 && minute[row] < 60 && second[row] <= 60;
    if (!exists || !dateValid[row] || !timeValid[row]) return undefined;
    const days = daysFromDate(year[row], month[row], day[row]);
    const whole = fromUtcDayTime({ days, second: 3600 * hour[row] + 60 * minute[row] + second[row], nanosecond: 0 });
    return whole && addSeconds(whole, fraction[row]);
  };
}

function pvtQualities(pvt: UbxMessages): FixQuality[] {
  const [ok, differential, invalid] = ["fix_ok", "differential", "position_invalid"].map(pvt.numbers);
  const carrier = pvt.texts("carrier");
  return pvt.texts("fix").map((fix, row) => {
    if (!ok[row] || invalid[row]) return "none";
    if (fix === "dead_reckoning") return fix;
    // A timing receiver holds a position that it was given or has surveyed.
    if (fix === "time_only") return "manual";
    if (fix !== "2d" && fix !== "3d" && fix !== "combined") return "none";
    if (carrier[row] === "fixed") return "rtk_fixed";
    return carrier[row] === "float" ? "rtk_float" : differential[row] ? "differential" : "single";
  });
}

/** Makes a function that copies a message's position to a fix. Its horizontal sigma is shared between north and east. */
function positionCopier(messages: UbxMessages, fixes: Fixes): (from: number, to: number) => void {
  const [lat, lon, h, msl, horizontal, vertical] = ["lat", "lon", "h", "msl", "sigma_horizontal", "sigma_vertical"]
    .map(messages.numbers);
  return (from, to) => {
    fixes.lat[to] = Math.abs(lat[from]) <= Math.PI / 2 ? lat[from] : NaN;
    fixes.lon[to] = lon[from];
    fixes.h[to] = h[from];
    fixes.msl[to] = msl[from];
    fixes.sigmaNorth[to] = fixes.sigmaEast[to] = horizontal[from] * Math.SQRT1_2;
    fixes.sigmaUp[to] = vertical[from];
  };
}

/** Makes a function that gives the row with a time of week, each row once, so that a log may span many weeks. */
function rowFinder(messages: UbxMessages): (tow: number) => number | undefined {
  const rows = Map.groupBy(Array.from(messages.numbers("tow"), (tow, row) => ({ tow, row })), ({ tow }) => tow);
  return (tow) => rows.get(tow)?.shift()?.row;
}

function fromPvt({ pvt, hpposllh }: UbxLog): Fixes {
  const fixes = missingFixes(pvt.rows);
  const [instantOf, qualities, finePosition] = [pvtInstants(pvt), pvtQualities(pvt), rowFinder(hpposllh)];
  const [copyCoarse, copyFine] = [positionCopier(pvt, fixes), positionCopier(hpposllh, fixes)];
  const [tow, vn, ve, vd, speed, course, heading, headingValid, sigmaSpeed, pdop] = [
    "tow",
    "vn",
    "ve",
    "vd",
    "speed",
    "course",
    "heading",
    "heading_valid",
    "sigma_speed",
    "pdop",
  ].map(pvt.numbers);
  const fineInvalid = hpposllh.numbers("position_invalid");
  fixes.satellites.set(pvt.numbers("satellites"));
  for (let row = 0; row < pvt.rows; row++) {
    const [t, fine] = [instantOf(row), finePosition(tow[row])];
    if (t) fixes.t.set(t, 2 * row);
    fixes.quality[row] = qualities[row];
    if (qualities[row] === "none") continue;
    if (fine === undefined || fineInvalid[fine]) copyCoarse(row, row);
    else copyFine(fine, row);
    fixes.velNed.set([vn[row], ve[row], vd[row]], 3 * row);
    fixes.speed[row] = speed[row];
    fixes.course[row] = course[row];
    fixes.heading[row] = headingValid[row] ? heading[row] : NaN;
    fixes.sigmaSpeed[row] = sigmaSpeed[row];
    fixes.pdop[row] = pdop[row];
  }
  return fixes;
}

/** NAV-HPPOSLLH alone has neither the week nor the kind of fix. */
function fromHpposllh({ hpposllh, timegps }: UbxLog, near: Instant | undefined, monitor: Monitor): Fixes {
  const fixes = missingFixes(hpposllh.rows);
  const copy = positionCopier(hpposllh, fixes);
  const [tow, invalid] = ["tow", "position_invalid"].map(hpposllh.numbers);
  const dated = Array.from(timegps.numbers("week_valid")).findIndex(Boolean);
  let latest = dated < 0 ? near : fromWeek(timegps.numbers("week")[dated], timegps.numbers("tow")[dated], "gps");
  if (latest === undefined && fixes.rows > 0) {
    monitor.notice("this log has no NAV-PVT or NAV-TIMEGPS with a week, so t is missing; give near:");
  }
  for (let row = 0; row < fixes.rows; row++) {
    if (invalid[row]) continue;
    fixes.quality[row] = "single";
    copy(row, row);
    if (latest) fixes.t.set(latest = fromTimeOfWeek(tow[row], "gps", latest), 2 * row);
  }
  return fixes;
}

/** One row for each NAV-PVT, with the finer position of the NAV-HPPOSLLH of the same epoch where there is one. */
export function ubxFixes(log: UbxLog, options: FixOptions = {}, monitor: Monitor = UNMONITORED): Fixes {
  const fixes = log.pvt.rows > 0 ? fromPvt(log) : fromHpposllh(log, options.near, monitor);
  placeFixes(fixes, options, monitor);
  return fixes;
}
