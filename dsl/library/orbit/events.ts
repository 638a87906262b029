import { earthInGcrs, NO_EOP } from "../../../stdlib/celestial/mod.ts";
import { ecefToGeodetic, enuToEcef } from "../../../stdlib/earth/geodetic.ts";
import { enuToAer } from "../../../stdlib/earth/polar-forms.ts";
import { applyTransposed, subtract, type Vec3, vectorAt } from "../../../stdlib/math/mod.ts";
import * as orbit from "../../../stdlib/orbit/mod.ts";
import { type Instant, instantAt, SECONDS_PER_DAY } from "../../../stdlib/time/mod.ts";
import { formatValue } from "../../runtime/format.ts";
import { rowAt, takeRows } from "../../runtime/rows.ts";
import type { Numbers } from "../../runtime/value.ts";
import { ECEF, Frame } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import * as types from "../../types/type.ts";
import { NUMBER, quantity, TEXT, type Type, UNKNOWN } from "../../types/type.ts";
import { define } from "../define.ts";
import { GEODETIC } from "../frames/geodetic.ts";
import { positive } from "../tracking/network.ts";
import { DEGREES, likeFields } from "../tracking/sky.ts";
import * as want from "../wants.ts";
import { checkFlight, earthFixed, Flights, MODEL, noticeProblems, START } from "./flight.ts";
import { elapsed, fixedPose, isFixedToEarth, later, requireEarth } from "./places.ts";
import { spanOf } from "./propagate.ts";

/** A low orbit's elevation turns about twice in an hour and a half. */
const PASS_STEP = 120;

/** The search gives a pass's times no more finely, and no orbit is known as well. */
function toMilliseconds(times: Numbers): Numbers {
  if (times.type.kind !== "instant") return times;
  return later(
    times,
    Array.from({ length: times.rows }, (_, row) => {
      const nanoseconds = times.data[2 * row + 1];
      return (Math.round(nanoseconds / 1e6) * 1e6 - nanoseconds) / 1e9;
    }),
  );
}

export function sunInEcef(t: Instant): Vec3 {
  return applyTransposed(earthInGcrs(t, NO_EOP(t)).fromEcef, orbit.sunState(t).pos);
}

export const passes = define({
  name: "passes",
  doc:
    "Each time that a satellite is above the elevation `mask` at a site, between two times: its `rise`, `peak` and " +
    "`set`, `max_el`, the three azimuths and the `duration`. With instants, `sunlight` on the satellite and `sun_el` " +
    "at the site tell whether it can be seen at its peak. A rise or set outside the search is missing. The times " +
    "may be durations after the start, and the other options are those of `propagate`. There is no refraction.",
  example: `let start = elements(a: 6800 km, i: 52 deg, t: utc("2025-01-01"), in: eci)
passes(start, geodetic(48 deg, 11 deg, 500 m), to: 1 day, mask: 10 deg, model: "j2")`,
  params: {
    start: want.whole(START),
    site: want.either(want.frame, want.single(want.points(ECEF))),
    from: want.single(want.times).optional().named(),
    to: want.single(want.times).named(),
    mask: want.number("rad").or(0, "0 deg").named(),
    ...MODEL,
  },
  type({ start, site, from, to, mask: _, ...options }): Type {
    if (site.kind === "frame" && (site.frame === ECEF || !isFixedToEarth(site.frame))) {
      throw new Problem("the site must be a point, or a frame that is fixed at one", {
        labels: { site: "this frame" },
      });
    }
    const { frame, t = quantity("s") } = checkFlight(start, options);
    if (!frame || !types.isRecord(start) || t.kind === "unknown") return UNKNOWN;
    requireEarth(frame, t);
    if (t.kind !== "instant" && (from?.kind === "instant" || to.kind === "instant")) {
      throw new Problem("to reach an instant, the start needs an instant as its `t`");
    }
    const time = types.general(types.rowOf(t)), lit = t.kind === "instant";
    return types.tableOf({
      satellite: start.fields.get("name") ?? (start.series ? NUMBER : undefined),
      ...{ rise: time, peak: time, set: time, max_el: DEGREES, rise_az: DEGREES, peak_az: DEGREES, set_az: DEGREES },
      ...{ duration: quantity("min"), sunlight: lit ? NUMBER : undefined, sun_el: lit ? DEGREES : undefined },
    });
  },
  run({ start, site, from, to, mask, ...settings }, call) {
    const flights = new Flights(start, settings, call, true), { epoch } = flights;
    const origin = site instanceof Frame ? fixedPose(site)!.origin : vectorAt(site.data, 0),
      [lat, lon] = ecefToGeodetic(origin),
      axes = enuToEcef(lat, lon);
    const look = (pos: Vec3): Vec3 => enuToAer(applyTransposed(axes, subtract(pos, origin)));
    const found = Array.from({ length: flights.rows }, (_, row) => {
      const first = from ? elapsed(epoch, from, row) : 0, last = elapsed(epoch, to, row);
      if (last <= first) throw new Problem(`\`to\` must be later than ${from ? "`from`" : "the start"}`);
      const path = flights.path(row, spanOf([first, last]));
      let problem: string | undefined;
      const posAt = (seconds: number): Vec3 => {
        const state = Number.isNaN(seconds) ? undefined : earthFixed(path, seconds);
        if (typeof state === "string") problem ??= state;
        return typeof state === "object" ? state.pos : [NaN, NaN, NaN];
      };
      const windows = Number.isNaN(last - first)
        ? []
        : orbit.windows((t) => look(posAt(first + t))[1] - mask, last - first, PASS_STEP, call.monitor);
      const name = start.fields.has("name") ? formatValue(start.fields.get("name")!, row) : `row ${row}`;
      if (problem) call.monitor.notice(`part of the search has no orbit for ${name}: ${problem}`);
      return windows.map(({ start, peak, end }) => [start, peak, end].map((t) => first + t)).map((times) => ({
        row,
        times,
        places: times.map(posAt),
      }));
    }).flat();

    const rows = found.map(({ row }) => row), name = start.fields.get("name");
    const [rise, peak, set] = [0, 1, 2].map((i) =>
      toMilliseconds(later(takeRows(epoch, rows), found.map(({ times }) => times[i])))
    );
    const [rise_az, peak_az, set_az] = [0, 1, 2].map((i) => found.map(({ places }) => look(places[i])[0]));
    const suns = epoch.type.kind === "instant" ? found.map((_, row) => sunInEcef(instantAt(peak.data, row))) : [];
    return {
      ...{ satellite: name ? takeRows(name, rows) : rows, rise, peak, set, rise_az, peak_az, set_az },
      max_el: found.map(({ places }) => look(places[1])[1]),
      duration: found.map(({ times }) => times[2] - times[0]),
      sunlight: suns.map((sun, row) => orbit.sunlitFraction(found[row].places[1], sun)),
      sun_el: suns.map((sun) => look(sun)[1]),
    };
  },
});

export const impact = define({
  name: "impact",
  doc:
    "The Earth-fixed state in which a path first comes down through a `height` above the ellipsoid, up to the time " +
    "`limit` after its start. A negative limit looks back, for the launch. The other options are those of " +
    "`propagate`. A path that stays up has a missing row, with the reason as its `problem`.",
  example: `frame pad = enu(geodetic(28.5 deg, -80.6 deg, 0 m))
impact({ t: 0 s, pos: point(0 m, 0 m, 50 km) in pad, vel: [2, 0, 1.5] km/s in pad })`,
  params: {
    start: START,
    height: want.number("m").or(0, "0 m").named(),
    limit: want.number("s").or(SECONDS_PER_DAY, "1 day").named(),
    ...MODEL,
  },
  type({ start, height: _height, limit: _limit, ...options }): Type {
    const { frame, t = quantity("s") } = checkFlight(start, options);
    if (!frame) return UNKNOWN;
    requireEarth(frame, t);
    const state = {
      t: types.general(types.rowOf(t)),
      pos: types.pointIn(ECEF, GEODETIC),
      vel: types.vectorIn("m/s", ECEF),
      problem: TEXT,
    };
    return likeFields(types.recordOf(state), start);
  },
  run({ start, height, limit, ...settings }, call) {
    positive(Math.abs(spanOf([limit])[limit < 0 ? 0 : 1]), "`limit`");
    const flights = new Flights(start, settings, call, true), none: Vec3 = [NaN, NaN, NaN];
    const found = Array.from({ length: flights.rows }, (_, row) => {
      call.monitor.progress(row, flights.rows);
      const path = flights.path(row);
      let problem: string | undefined;
      const at = (seconds: number): orbit.OrbitState => {
        const state = earthFixed(path, seconds);
        if (typeof state === "string") problem ??= state;
        return typeof state === "string" ? { pos: none, vel: none } : state;
      };
      const seconds = orbit.impactTime({ at }, limit, height, call.monitor);
      if (seconds !== undefined) return { seconds, ...at(seconds), problem: null };
      return {
        seconds: NaN,
        pos: none,
        vel: none,
        problem: problem ?? "it does not come down to that height within the limit",
      };
    });
    const problem = found.map((each) => each.problem),
      t: Numbers = later(flights.epoch, found.map(({ seconds }) => seconds));
    noticeProblems(problem, "impact", call);
    return {
      t: call.type.series ? t : rowAt(t, 0),
      pos: found.flatMap(({ pos }) => pos),
      vel: found.flatMap(({ vel }) => vel),
      problem,
    };
  },
});
