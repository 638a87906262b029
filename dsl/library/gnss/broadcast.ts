import { InputError } from "../../../stdlib/errors.ts";
import * as gnss from "../../../stdlib/gnss/mod.ts";
import { checkSatellite } from "../../../stdlib/gnss/signals.ts";
import { instantAt } from "../../../stdlib/time/mod.ts";
import type { Table, Value } from "../../runtime/value.ts";
import { describe } from "../../types/describe.ts";
import { Problem } from "../../types/problem.ts";
import { isRecord, quantity, recordOf, type Type } from "../../types/type.ts";
import { gpsMessagesOf } from "../decode/gnss.ts";
import { type Call, define, type Rule } from "../define.ts";
import * as want from "../wants.ts";
import { BROADCAST, broadcastValue, FINDINGS, PARTS, wantBroadcast, wantTimeParameters } from "./broadcast-value.ts";
import { ONE_SATELLITE } from "./examples.ts";
import {
  childOf,
  hasColumns,
  messageKind,
  messagesOf,
  receiverTime,
  rtcmSets,
  textColumn,
  undecodedTypes,
} from "./logs.ts";
import { GPS_TIME } from "./row-table.ts";

export const near = want.instant.map(gnss.toGpsSeconds).optional().named();

const SOURCES = "navigation messages, a UBX or RTCM log, or a RINEX navigation file";

const OTHER_RTCM_EPHEMERIDES = [1020, 1041, 1042, 1043, 1044, 1045, 1046];

const params = {
  source: want.anything.describedAs("a log, a table of messages, or a broadcast"),
  near,
  sat: want.whole(want.either(want.texts, want.scalars(""))).optional().named(),
  convention: want.choice(["ut1-utc", "ut1-gps"]).optional().named(),
};

function checkSources(source: Type, { rest }: Rule): void {
  const wrong = [source, ...rest.map(({ type }) => type)].find((type) => !isRecord(type) && type.kind !== "unknown");
  if (!wrong) return;
  const hint = wrong.kind === "text" ? "read the file first: read(…)" : undefined;
  throw new Problem(`expected ${SOURCES}, but this is ${describe(wrong)}`, { hint, certain: true });
}

/** The navigation messages of a decoded log; undefined if it is no such log. */
function messagesIn(log: Table, sat: Value | undefined, call: Call): gnss.NavigationMessage[] | undefined {
  if (messageKind(log)) return messagesOf(log, sat);
  const words = hasColumns(log, "words", "system") ? log : childOf(log, "rxm_sfrbx");
  const tables = (["lnav", "cnav"] as const).map((kind) =>
    words ? gpsMessagesOf(words, kind, call).table : childOf(log, kind)
  );
  const messages = [...tables.flatMap((table) => table ? messagesOf(table) : []), ...rtcmSets(log)];
  const others = new Set(words && textColumn(words, "system").filter((name) => name !== "gps" && name !== "qzss"));
  if (others.size > 0) {
    call.monitor.notice(`only GPS and QZSS messages are decoded, not those of ${[...others].sort().join(", ")}`);
  }
  const types = undecodedTypes(log, (type) => OTHER_RTCM_EPHEMERIDES.includes(type));
  if (types) call.monitor.notice(`of RTCM's ephemerides only GPS's are decoded, not those in messages ${types}`);
  return messages.length > 0 ? messages : undefined;
}

interface Sources {
  source: Value;
  near?: number;
  sat?: Value;
  convention?: gnss.Ut1Convention;
}

function gather({ source, near, sat, convention }: Sources, call: Call): gnss.Broadcast {
  const gathered: gnss.Broadcast[] = [], messages: gnss.NavigationMessage[][] = [];
  for (const log of [source, ...call.rest.map(({ value }) => value)] as Table[]) {
    if (hasColumns(log, "ephemerides")) {
      wantBroadcast.spec.accept(log.type);
      gathered.push(wantBroadcast.spec.take(log));
      continue;
    }
    const own = messagesIn(log, sat, call);
    if (!own) {
      const hint = hasColumns(log, "pseudorange")
        ? "these are observations; the orbits are in a navigation file"
        : undefined;
      throw new InputError(`expected ${SOURCES}, but this holds no GPS or QZSS navigation message`, { hint });
    }
    messages.push(own);
    near = receiverTime(log) ?? near;
  }
  new Set(messages.flat().map((message) => message.sat)).forEach(checkSatellite);
  gathered.push(gnss.gatherMessages(messages.flat(), { near, convention }, call.monitor));
  const joined = PARTS.map((name) => [name, gathered.flatMap((sky): object[] => sky[name])]);
  const sky: gnss.Broadcast = Object.fromEntries(joined);
  // Sets from tables may have been written or changed by hand.
  gnss.checkSets(sky);
  return sky;
}

export const broadcast = define({
  name: "broadcast",
  doc:
    "Gathers what satellites broadcast: `.ephemerides`, `.almanac`, `.iono`, `.utc` and `.eop`, and also `.offsets`, " +
    "`.corrections`, `.nmct`, `.status` and `.findings`. The sources, one or more, are tables of the GPS blocks, UBX " +
    "logs, RTCM logs (message 1019) and RINEX navigation files. `near` dates a log that lacks the full week, and `sat` " +
    "names the sender where the messages do not. `differential: true` applies CNAV's differential corrections. " +
    "`convention` says what the UT1 field holds, if its size is not to decide.",
  example: `${ONE_SATELLITE}\nbroadcast({ ephemerides: sets })`,
  params: { ...params, differential: want.flag.or(false).named() },
  rest: "values",
  type({ source }, rule) {
    checkSources(source, rule);
    return BROADCAST;
  },
  run(args, call): Value {
    const isWhole = args.source.type.kind === "record" && args.source.type.role === BROADCAST.role;
    const kept = isWhole && call.rest.length === 0 && !args.differential;
    const sky = kept ? undefined : gather(args, call);
    if (sky && args.differential) sky.ephemerides = gnss.applyCorrections(sky.ephemerides, sky.corrections);
    const value = sky ? broadcastValue(sky) : args.source as Table, broken = value.fields.get("findings")!.rows;
    if (broken > 0) {
      call.monitor.notice(
        `${broken} broadcast ${broken === 1 ? "value breaks" : "values break"} a rule; \`audit\` lists them`,
      );
    }
    return value;
  },
});

export const audit = define({
  name: "audit",
  doc: "Lists each broadcast value that breaks a rule of the GPS interface specification: `sat`, `t`, `message`, " +
    "`field`, `value` (in SI units and radians) and `rule`. It takes the sources and options of `broadcast`, or its result.",
  example: `${ONE_SATELLITE}\naudit({ ephemerides: sets |> derive(e: 0.05) })`,
  params,
  rest: "values",
  type({ source }, rule) {
    checkSources(source, rule);
    return FINDINGS.type;
  },
  run: (args, call) => FINDINGS.value(gather(args, call).findings),
});

/** How far from their epoch time parameters are used, in seconds. They are fitted to six days. */
const REACH = 7 * 86400;

export const broadcastTime = define({
  name: "broadcast_time",
  doc: "UTC and UT1 as a receiver works them out from a broadcast, with no table of leap seconds: `utc` and `ut1` in " +
    "seconds of their day (UTC passes 86 400 s in a leap second), `ut1_gps`, and the pole `xp`, `yp`. Each time gets " +
    "the parameters last sent before it. Without Earth orientation in the broadcast, only `utc` is there.",
  example: `let t = gps(week: 2300, tow: 100 s)
let utc_rows = table(sat: ["G05"], message: "lnav", sent: t, scales: "GPUT", t: t, a0: 2 ns, a1: 0, a2: 0 s/s^2,
  leap_seconds: 18 s, leap_seconds_future: 18 s, leap_at: t, top: t)
broadcast_time({ utc: utc_rows }, t + 1 day).utc`,
  params: { broadcast: wantTimeParameters.describedAs("a broadcast"), t: want.instants },
  type: recordOf({
    t: GPS_TIME,
    utc: quantity("s"),
    ut1: quantity("s"),
    ut1_gps: quantity("s"),
    xp: quantity("arcsec"),
    yp: quantity("arcsec"),
  }),
  run({ broadcast, t }) {
    if (broadcast.utc.length === 0) throw new InputError("the broadcast has no UTC parameters");
    const rows = Array.from({ length: t.rows }, (_, row) => {
      const instant = instantAt(t.data, row), seconds = gnss.toGpsSeconds(instant);
      const utc = gnss.inForce(broadcast.utc, seconds)!, eop = gnss.inForce(broadcast.eop, seconds);
      if (Math.abs(seconds - utc.t) > REACH || (eop && Math.abs(seconds - eop.t) > REACH)) {
        throw new InputError("this time is over a week from the epoch of the broadcast parameters", {
          row: t.type.series ? row : undefined,
        });
      }
      return { utc: gnss.utcTimeOfDay(utc, instant), ...eop && gnss.orientationAt(eop, instant) };
    });
    const column = (name: keyof typeof rows[number]): number[] => rows.map((row) => row[name] ?? NaN);
    return {
      t: t.data,
      utc: column("utc"),
      ut1: column("ut1"),
      ut1_gps: column("ut1_gps"),
      xp: column("xp"),
      yp: column("yp"),
    };
  },
});
