// Instants from numbers: a calendar date, a week, a Julian date and so on.
import { type EopSource, fromUt1Reading } from "../../../stdlib/celestial/eop.ts";
import { InputError } from "../../../stdlib/errors.ts";
import { checkedDate, checkedOrdinalDate, checkedReading } from "../../../stdlib/time/calendar.ts";
import * as time from "../../../stdlib/time/mod.ts";
import type { Instant, Reading, TimeScale } from "../../../stdlib/time/mod.ts";
import { mapNumbers } from "../../runtime/frames/transport.ts";
import { type Numbers, scalar } from "../../runtime/value.ts";
import { Problem } from "../../types/problem.ts";
import { instant } from "../../types/type.ts";
import type { Call, Params } from "../define.ts";
import * as want from "../wants.ts";

/** After how many weeks each constellation's broadcast week number starts again. */
export const ROLLOVER: Partial<Record<TimeScale, number>> = { gps: 1024, galileo: 4096, beidou: 8192 };

/** The clock that the numbers were read from. */
interface Dial {
  readonly scale: TimeScale;
  instantOf(reading: Reading): Instant;
}

interface Recipe {
  /** The arguments that it takes, in the kernel's order. Those after the first `needs` count as 0 if left out. */
  readonly names: readonly string[];
  readonly needs: number;
  readonly scales?: readonly string[];
  kernel(dial: Dial): (...row: never[]) => Instant;
}

/** As far as 16 bits count, in the year 3236. */
const LAST_WEEK = 65535;

function wholeWeek(week: number): number {
  if (Number.isInteger(week) && week >= 0 && week <= LAST_WEEK) return week;
  throw new InputError(`a week number is whole, from 0 to ${LAST_WEEK}, and this is ${week}`);
}

/** Days beyond these are before the year −9999 or after 9999. */
function fromDays({ scale, instantOf }: Dial, mjd: number): Instant {
  if (Math.abs(mjd) > 2.97e6) {
    throw new InputError("this date is thousands of years away", { hint: "check what it counts" });
  }
  return scale === "ut1" ? instantOf(time.fromMjd(mjd, "tai")) : time.fromMjd(mjd, scale);
}

/** No date before AD 1000 has a Julian Date below this, and no modified one reaches it until AD 7600. */
const BETWEEN_MJD_AND_JD = 2.1e6;

function fromModified(dial: Dial, mjd: number): Instant {
  if (mjd < BETWEEN_MJD_AND_JD) return fromDays(dial, mjd);
  throw new InputError(`${mjd} looks like a Julian Date, not a modified one`, { hint: "give it as `jd:`" });
}

function fromJulian(dial: Dial, jd: number): Instant {
  if (jd < 1e4 || jd > 1e5) return fromDays(dial, jd - time.JD_OF_MJD_0);
  throw new InputError(`${jd} looks like a Modified Julian Date`, { hint: "give it as `mjd:`" });
}

function fromPosix(seconds: number): Instant {
  if (Math.abs(seconds) < 2.5e11) return time.fromUnix(seconds);
  throw new InputError(`a Unix time of ${seconds} s is thousands of years away`, { hint: "is it in ms, us or ns?" });
}

const WEEKLY = Object.keys(ROLLOVER);
const CLOCK = ["hour", "minute", "second"];

const RECIPES: readonly Recipe[] = [
  {
    names: ["year", "month", "day", ...CLOCK],
    needs: 3,
    kernel: (dial) => (year: number, month: number, day: number, hour: number, minute: number, second: number) =>
      dial.instantOf(checkedReading(checkedDate(year, month, day), hour, minute, second)),
  },
  {
    names: ["year", "doy", ...CLOCK],
    needs: 2,
    kernel: (dial) => (year: number, doy: number, hour: number, minute: number, second: number) =>
      dial.instantOf(checkedReading(checkedOrdinalDate(year, doy), hour, minute, second)),
  },
  {
    names: ["week", "tow"],
    needs: 2,
    scales: WEEKLY,
    kernel: ({ scale }) => (week: number, tow: number) => time.fromWeek(wholeWeek(week), tow, scale),
  },
  {
    names: ["week", "tow", "near", "rollover"],
    needs: 3,
    scales: WEEKLY,
    kernel: ({ scale }) => (week: number, tow: number, near: Instant, given: number) => {
      const rollover = given || ROLLOVER[scale]!;
      if (wholeWeek(week) >= rollover) return time.fromWeek(week, tow, scale);
      return time.fromTruncatedWeek(week, tow, scale, near, rollover);
    },
  },
  {
    names: ["tow", "near"],
    needs: 2,
    scales: WEEKLY,
    kernel: ({ scale }) => (tow: number, near: Instant) => time.fromTimeOfWeek(tow, scale, near),
  },
  { names: ["mjd"], needs: 1, kernel: (dial) => (mjd: number) => fromModified(dial, mjd) },
  { names: ["jd"], needs: 1, kernel: (dial) => (jd: number) => fromJulian(dial, jd) },
  { names: ["tjd"], needs: 1, kernel: (dial) => (tjd: number) => fromDays(dial, tjd + time.MJD_OF_TJD_0) },
  { names: ["unix"], needs: 1, scales: ["utc"], kernel: () => fromPosix },
  { names: ["julian_epoch"], needs: 1, scales: ["tt"], kernel: () => time.fromJulianEpoch },
  { names: ["besselian_epoch"], needs: 1, scales: ["tt"], kernel: () => time.fromBesselianEpoch },
];

function recipesOn(scale: TimeScale): Recipe[] {
  return RECIPES.filter(({ scales }) => scales?.includes(scale) ?? true);
}

const SPECIAL: Params = {
  second: want.either(want.scalars(""), want.scalars("s")),
  tow: want.scalars("s"),
  unix: want.scalars("s"),
  near: want.instants,
};

export function countParams(scale: TimeScale): Params {
  const names = recipesOn(scale).flatMap((recipe) => recipe.names);
  return Object.fromEntries(names.map((name) => [name, (SPECIAL[name] ?? want.scalars("")).optional().named()]));
}

/** The recipe that takes just these arguments. */
export function recipeFor(scale: TimeScale, given: readonly string[]): Recipe {
  const fitting = recipesOn(scale).filter(({ names }) => given.every((name) => names.includes(name)));
  const lacks = ({ names, needs }: Recipe): string[] => names.slice(0, needs).filter((name) => !given.includes(name));
  const recipe = fitting.find((each) => lacks(each).length === 0);
  if (recipe) return recipe;
  const listed = (names: readonly string[]): string => names.map((name) => `\`${name}:\``).join(" and ");
  if (given.length === 0) {
    throw new Problem("which instant?", {
      hint: `${scale}("2024-03-09T14:05:30"); nothing reads the wall clock`,
      certain: true,
    });
  }
  if (fitting.length === 0) throw new Problem(`${listed(given)} do not go together`, { certain: true });
  const fewest = Math.min(...fitting.map((each) => lacks(each).length));
  const ways = fitting.map(lacks).filter((names) => names.length <= fewest + Number(given.includes("year"))).map(
    listed,
  );
  throw new Problem(`${listed(given)} cannot fix an instant without ${ways.join(", or ")}`, { certain: true });
}

/** Weeks and times of week that give an instant, but hardly the one meant. Week 0 may count all of a scale's seconds. */
function noticeDoubtfulWeeks(scale: TimeScale, weeks: Numbers, tow: Numbers, settled: boolean, call: Call): void {
  if (!weeks.data.some((week) => week > 0)) return;
  if (scale === "gps" && !settled && !weeks.data.some((week) => week >= ROLLOVER.gps!)) {
    call.noticeOnce("a GPS week under 1024 is taken as one before 1999-08-22; if it was cut to 10 bits, give `near:`");
  }
  if (tow.data.some((seconds) => Math.abs(seconds) > 2 * time.SECONDS_PER_WEEK)) {
    call.noticeOnce("a time of week is over two weeks long, and runs on into later weeks: check its unit");
  }
}

export function fromCounts(
  scale: TimeScale,
  args: Readonly<Record<string, Numbers | undefined>>,
  { zone, eop }: { zone?: string; eop?: EopSource },
  call: Call,
): Numbers {
  const recipe = recipeFor(scale, Object.keys(countParams(scale)).filter((name) => args[name]));
  const instantOf = (reading: Reading): Instant =>
    zone ? time.fromCivil(reading, zone) : eop ? fromUt1Reading(reading, eop) : time.fromReading(reading, scale);
  if (args.week) noticeDoubtfulWeeks(scale, args.week, args.tow!, args.near !== undefined, call);
  const inputs = recipe.names.map((name) => args[name] ?? scalar(0));
  return mapNumbers(instant(scale), inputs, recipe.kernel({ scale, instantOf }), call.monitor);
}
