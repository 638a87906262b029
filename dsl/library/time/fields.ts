import { calendarOfReading } from "../../../stdlib/time/calendar.ts";
import { daysFromDate } from "../../../stdlib/time/gregorian.ts";
import * as time from "../../../stdlib/time/mod.ts";
import type { Calendar, Instant } from "../../../stdlib/time/mod.ts";
import { mapNumbers } from "../../runtime/frames/transport.ts";
import type { Fields } from "../../runtime/traits.ts";
import type { Numbers } from "../../runtime/value.ts";
import { type InstantType, NUMBER, quantity, type QuantityType } from "../../types/type.ts";
import { ROLLOVER } from "./counts.ts";

type Reader = (t: Instant, type: InstantType) => number;

function calendarField(pick: (date: Calendar) => number): Reader {
  return (t, { scale, zone, dut1 }) => {
    const [seconds, nanoseconds] = time.toReading(t, scale, dut1?.(t));
    return pick(calendarOfReading([seconds + (zone ? time.zoneOffset(t, zone) : 0), nanoseconds]));
  };
}

const mjd: Reader = (t, { scale, dut1 }) => time.toMjd(t, scale, dut1?.(t));
const second = (date: Calendar): number => date.second + date.nanosecond / 1e9;

const READERS: Readonly<Record<string, Reader>> = {
  year: calendarField((date) => date.year),
  month: calendarField((date) => date.month),
  day: calendarField((date) => date.day),
  hour: calendarField((date) => date.hour),
  minute: calendarField((date) => date.minute),
  second: calendarField(second),
  doy: calendarField(({ year, month, day }) => daysFromDate(year, month, day) - daysFromDate(year, 1, 0)),
  tod: calendarField((date) => 3600 * date.hour + 60 * date.minute + second(date)),
  mjd,
  jd: (t, type) => mjd(t, type) + time.JD_OF_MJD_0,
  tjd: (t, type) => mjd(t, type) - time.MJD_OF_TJD_0,
  unix: time.toUnix,
  julian_epoch: time.toJulianEpoch,
  besselian_epoch: time.toBesselianEpoch,
  offset: (t, { scale, dut1 }) => time.secondsBetween(t, time.toReading(t, scale, dut1?.(t))),
  week: (t, { scale }) => time.toWeek(t, scale)[0],
  tow: (t, { scale }) => time.toWeek(t, scale)[1],
};

const typeOfField = (name: string): QuantityType =>
  ["tod", "tow", "unix", "offset"].includes(name) ? quantity("s") : NUMBER;
const WITH_WEEKS = Object.fromEntries(Object.keys(READERS).map((name) => [name, typeOfField(name)]));
const { week: _week, tow: _tow, ...WITHOUT_WEEKS } = WITH_WEEKS;

/** Only a constellation's scale has weeks: a time of week read on UTC would be 18 s from the one that was meant. */
export const INSTANT_FIELDS: Fields = {
  types: (type) => type.kind !== "instant" ? undefined : ROLLOVER[type.scale] ? WITH_WEEKS : WITHOUT_WEEKS,
  advice: (type, name) =>
    type.kind === "instant" && Object.hasOwn(WITH_WEEKS, name)
      ? `say whose weeks are meant: (t -> gps).${name}`
      : undefined,
  get(value, name) {
    const read = READERS[name], type = value.type as InstantType;
    return mapNumbers(typeOfField(name), [value as Numbers], (t: Instant) => read(t, type));
  },
};
