import { InputError } from "../errors.ts";
import { formatInstant } from "../time/format.ts";
import { SECONDS_PER_DAY } from "../time/gregorian.ts";
import { addSeconds, type Instant, instantAt, secondsBetween } from "../time/instant.ts";
import { type Reading, taiMinusUtc } from "../time/leap-seconds.ts";
import { fromReading } from "../time/scales.ts";

/** Earth orientation parameters at one instant, in seconds and radians; rates are per second. */
export interface Eop {
  /** Unlike UT1 − UTC, this runs smoothly through a leap second. */
  readonly ut1MinusTai: number;
  /** The pole in the Earth's crust. */
  readonly xp: number;
  readonly yp: number;
  /** Observed offsets of the celestial pole from IAU 2006/2000A. */
  readonly dx: number;
  readonly dy: number;
  readonly ut1Rate: number;
  readonly xpRate: number;
  readonly ypRate: number;
}

/** Gives the parameters at an instant, or refuses one that it does not cover. */
export type EopSource = (t: Instant) => Eop;

/** Columns of parameters: `t` holds instants and `dut1` is UT1 − UTC. An absent column counts as 0. */
export interface EopTable {
  readonly t: Float64Array;
  readonly dut1: Float64Array;
  readonly xp?: Float64Array;
  readonly yp?: Float64Array;
  readonly dx?: Float64Array;
  readonly dy?: Float64Array;
  readonly dut1Rate?: Float64Array;
  readonly xpRate?: Float64Array;
  readonly ypRate?: Float64Array;
}

/** The same parameters at every instant. */
export function constantEop(values: Partial<Record<"dut1" | "xp" | "yp" | "dx" | "dy", number>>): EopSource {
  const { dut1 = 0, xp = 0, yp = 0, dx = 0, dy = 0 } = values;
  return (t) => ({ ut1MinusTai: dut1 - taiMinusUtc(t), xp, yp, dx, dy, ut1Rate: 0, xpRate: 0, ypRate: 0 });
}

/** UT1 taken as UTC and the pole at rest: up to 0.9 s, or 420 m on the equator, from the truth. */
export const NO_EOP: EopSource = constantEop({});

/** How far from its reference time a broadcast value is still carried on its rates. */
const REACH_OF_RATES = 7 * SECONDS_PER_DAY;

interface Row extends Eop {
  readonly t: Instant;
}

/** Rows in time order; of several at one instant, the last. Those that lack UT1 or the pole are left out. */
function usableRows(table: EopTable): Row[] {
  const rows = Array.from(table.dut1, (dut1, row): Row => {
    const t = instantAt(table.t, row);
    return {
      t,
      ut1MinusTai: dut1 - taiMinusUtc(t),
      xp: table.xp?.[row] ?? 0,
      yp: table.yp?.[row] ?? 0,
      dx: table.dx?.[row] || 0,
      dy: table.dy?.[row] || 0,
      ut1Rate: table.dut1Rate?.[row] || 0,
      xpRate: table.xpRate?.[row] || 0,
      ypRate: table.ypRate?.[row] || 0,
    };
  }).filter((row) => !Number.isNaN(row.ut1MinusTai + row.xp + row.yp)).sort((a, b) => secondsBetween(b.t, a.t));
  if (rows.length === 0) throw new InputError("the Earth orientation table has no row with values");
  return rows.filter((row, index) => index + 1 === rows.length || secondsBetween(row.t, rows[index + 1].t) > 0);
}

/** The rows either side of `t`, or the two nearest the end that it lies beyond. */
function neighbours(rows: readonly Row[], t: Instant): [Row, Row] {
  let low = 0, high = rows.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (secondsBetween(rows[middle].t, t) >= 0) low = middle;
    else high = middle;
  }
  return [rows[low], rows[high]];
}

function interpolate(rows: readonly Row[], t: Instant): Eop {
  const [a, b] = neighbours(rows, t);
  const elapsed = secondsBetween(a.t, t), span = secondsBetween(a.t, b.t);
  if (elapsed < 0 || elapsed > span) {
    const [when, first, last] = [t, rows[0].t, rows[rows.length - 1].t].map((each) => formatInstant(each, "utc"));
    throw new InputError(`${when} is outside the Earth orientation data, which run from ${first} to ${last}`, {
      hint: "read an IERS finals2000A or C04 file that covers it",
    });
  }
  const perSecond = span === 0 ? 0 : 1 / span, fraction = elapsed * perSecond;
  return {
    ut1MinusTai: a.ut1MinusTai + fraction * (b.ut1MinusTai - a.ut1MinusTai),
    xp: a.xp + fraction * (b.xp - a.xp),
    yp: a.yp + fraction * (b.yp - a.yp),
    dx: a.dx + fraction * (b.dx - a.dx),
    dy: a.dy + fraction * (b.dy - a.dy),
    ut1Rate: perSecond * (b.ut1MinusTai - a.ut1MinusTai),
    xpRate: perSecond * (b.xp - a.xp),
    ypRate: perSecond * (b.yp - a.yp),
  };
}

function extrapolate(rows: readonly Row[], t: Instant): Eop {
  const [a, b] = neighbours(rows, t);
  const { t: reference, ut1MinusTai, xp, yp, dx, dy, ut1Rate, xpRate, ypRate } =
    secondsBetween(a.t, t) < secondsBetween(t, b.t) ? a : b;
  const elapsed = secondsBetween(reference, t);
  if (Math.abs(elapsed) > REACH_OF_RATES) {
    throw new InputError(
      `${formatInstant(t, "utc")} is more than 7 days from the nearest Earth orientation values, ` +
        `which are for ${formatInstant(reference, "utc")}`,
    );
  }
  return {
    ut1MinusTai: ut1MinusTai + ut1Rate * elapsed,
    xp: xp + xpRate * elapsed,
    yp: yp + ypRate * elapsed,
    dx,
    dy,
    ut1Rate,
    xpRate,
    ypRate,
  };
}

/**
 * Interpolates linearly between rows, as IERS files need; diurnal tides (about 1 mas) are not added. A table with
 * rates, as GPS broadcasts, is instead carried from its nearest row on those rates.
 */
export function tabulatedEop(table: EopTable): EopSource {
  const rows = usableRows(table);
  const hasRates = (table.dut1Rate ?? table.xpRate ?? table.ypRate) !== undefined;
  return hasRates ? (t) => extrapolate(rows, t) : (t) => interpolate(rows, t);
}

/** UT1 − UTC at `t`, in seconds. */
export function dut1At(eop: EopSource, t: Instant): number {
  return eop(t).ut1MinusTai + taiMinusUtc(t);
}

/** The instant at which UT1 shows `reading`. */
export function fromUt1Reading(reading: Reading, eop: EopSource): Instant {
  let t = fromReading(reading, "ut1");
  for (let pass = 0; pass < 2; pass++) t = addSeconds(reading, -eop(t).ut1MinusTai);
  return t;
}
