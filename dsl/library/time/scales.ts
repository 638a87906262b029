// One function and one target for each time scale: `gps(week: …, tow: …)` and `t -> gps`.
import { dut1At, type EopSource, fromUt1Reading } from "../../../stdlib/celestial/eop.ts";
import * as time from "../../../stdlib/time/mod.ts";
import type { Instant, TimeScale } from "../../../stdlib/time/mod.ts";
import { mapNumbers, noticeUtcDoubt } from "../../runtime/frames/transport.ts";
import type { Numbers, Texts, Value } from "../../runtime/value.ts";
import { Problem } from "../../types/problem.ts";
import { instant, type InstantType, isRecord, TEXT, type Type } from "../../types/type.ts";
import { type Call, constantOf, define, type Definition, type Params } from "../define.ts";
import { Want } from "../want.ts";
import * as want from "../wants.ts";
import { countParams, fromCounts, recipeFor } from "./counts.ts";
import { earthOrientation } from "./earth-orientation.ts";
import { mapTexts } from "./text-rows.ts";

const ABOUT: Readonly<Record<TimeScale, string>> = {
  utc: "Coordinated Universal Time, whose leap seconds read 23:59:60. `zone:` shows it as civil time",
  tai: "International Atomic Time",
  tt: "Terrestrial Time, TAI + 32.184 s",
  tdb: "Barycentric Dynamical Time, at the Earth's centre and to 1 µs",
  ut1: "UT1, the Earth's own time, from `eop:` as `gcrs` takes it. Without that it is taken as UTC",
  gps: "GPS time, TAI − 19 s",
  galileo: "Galileo System Time, TAI − 19 s, whose weeks count from 1999-08-22",
  beidou: "BeiDou Time, TAI − 33 s, whose weeks count from 2006-01-01",
  glonass: "GLONASS time, UTC + 3 h",
};

interface ReadingOptions {
  readonly zone?: string;
  readonly eop?: EopSource;
}

function readingParams(scale: TimeScale): Params {
  if (scale === "utc") return { zone: want.text.optional().named() };
  return scale === "ut1" ? { eop: earthOrientation.optional() } : {};
}

function readOn(scale: TimeScale, zoneType: Type | undefined): InstantType {
  if (!zoneType) return instant(scale);
  const zone = constantOf(zoneType, "the zone") as string;
  time.zoneOffset([0, 0], zone);
  return { ...instant(scale), zone };
}

/** The same instants, read as `type` says. Tells of anything that makes that reading doubtful. */
function reread(t: Numbers, type: InstantType, { eop }: ReadingOptions, call: Call): Numbers {
  const wasUtc = t.type.kind === "instant" && time.followsUtc(t.type.scale);
  if (time.followsUtc(type.scale) || wasUtc) noticeUtcDoubt(t, call);
  if (type.scale !== "ut1") return { ...t, type };
  if (!eop) {
    const known = (t.type as InstantType).dut1;
    if (!known) call.noticeOnce("without `eop:`, UT1 is taken as UTC, which is up to 0.9 s from it");
    return { ...t, type: { ...type, dut1: known } };
  }
  // An instant outside the data is refused here, and not when it comes to be displayed.
  mapNumbers(t.type, [t], (each: Instant) => (eop(each), each), call.monitor);
  return { ...t, type: { ...type, dut1: (each) => Number.isNaN(each[0]) ? NaN : dut1At(eop, each) } };
}

function parsed(texts: Texts, scale: TimeScale, { zone, eop }: ReadingOptions, call: Call): Numbers {
  const isOwn = (text: string): boolean => (time.statedScale(text) ?? scale) === scale;
  return mapTexts(instant(scale), texts, (text) => {
    if (zone && !time.statedScale(text)) return time.fromCivil(time.parseReading(text), zone);
    if (eop && isOwn(text)) return fromUt1Reading(time.parseReading(text), eop);
    return time.parseInstant(text, scale);
  }, call.monitor);
}

const written = new Want({ ...want.either(want.instants, want.texts).spec, assumed: TEXT }).optional();

function scaleFunction(scale: TimeScale): Definition {
  const counts = countParams(scale), hasWeeks = "week" in counts;
  return define({
    name: scale,
    doc: `An instant on ${ABOUT[scale]}. Give ISO 8601 text, in which a stated zone or scale wins; an instant, to ` +
      "change only how it reads; `year:`, `month:` and `day:`, or `year:` and `doy:`, with any of `hour:`, `minute:` " +
      "and `second:`; or `mjd:`, `jd:` or `tjd:`." +
      (hasWeeks
        ? " `week:` and `tow:` count from Sunday; `near:` settles a truncated week, or stands in for one."
        : "") +
      (scale === "utc" ? " `unix:` takes POSIX seconds." : "") +
      (scale === "tt" ? " `julian_epoch:` and `besselian_epoch:` take years." : ""),
    example: hasWeeks ? `${scale}(week: 1030, tow: 17.5 s)` : `${scale}("2020-01-01T00:00:00") -> gps`,
    params: { time: written, ...counts, ...readingParams(scale) } as Params,
    type(args) {
      const given = Object.keys(counts).filter((name) => args[name]);
      if (args.time && given.length > 0) {
        throw new Problem(`give the time or \`${given[0]}:\`, not both`, { certain: true });
      }
      if (!args.time) recipeFor(scale, given);
      const text = args.time?.constant;
      // A 60th second is left for the run, which may have been given a newer table of leap seconds.
      if (typeof text === "string" && text.trim()) time.parseReading(text);
      return readOn(scale, args.zone);
    },
    run(args, call) {
      const options = args as ReadingOptions, given = args.time as Numbers | Texts | undefined;
      const t = !given
        ? fromCounts(scale, args as Record<string, Numbers | undefined>, options, call)
        : given.kind === "texts"
        ? parsed(given, scale, options, call)
        : given;
      return reread(t, call.type, options, call);
    },
  });
}

const timed = want.whole(want.either(want.instants, want.records({ t: want.instants })));

function scaleTarget(scale: TimeScale): Definition {
  return define({
    name: scale,
    doc: `The same instant, or a table's \`t\`, read on ${ABOUT[scale]}.`,
    example: `${scale === "utc" ? "gps" : "utc"}("2020-01-01T00:00:00") -> ${scale}`,
    params: { time: new Want({ ...timed.spec, assumed: undefined }), ...readingParams(scale) } as Params,
    type({ time, zone }): Type {
      const read = { ...readOn(scale, zone), series: time!.series };
      return isRecord(time!) ? { ...time, fields: new Map(time.fields).set("t", read) } : read;
    },
    run(args, call): Value {
      const subject = args.time as Numbers | { t: Numbers; whole: Extract<Value, { kind: "fields" }> };
      if (!("whole" in subject)) return reread(subject, call.type as InstantType, args, call);
      const { whole } = subject, types = (call.type as typeof whole.type).fields;
      const t = reread(subject.t, types.get("t") as InstantType, args, call);
      const type = { ...whole.type, fields: new Map(types).set("t", t.type) };
      return { ...whole, type, fields: new Map(whole.fields).set("t", t) };
    },
  });
}

export const SCALE_FUNCTIONS = time.TIME_SCALES.map(scaleFunction);
export const SCALE_TARGETS = time.TIME_SCALES.map(scaleTarget);
