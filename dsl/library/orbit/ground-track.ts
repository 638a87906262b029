import { ecefToGeodetic } from "../../../stdlib/earth/geodetic.ts";
import * as math from "../../../stdlib/math/mod.ts";
import { type Audience, movePoints } from "../../runtime/frames/transport.ts";
import { commonRows, spread } from "../../runtime/rows.ts";
import type { Numbers } from "../../runtime/value.ts";
import { ECEF } from "../../types/frame.ts";
import type { RecordType, Type } from "../../types/type.ts";
import { define } from "../define.ts";
import type { Figure, Mark } from "../plots/figure.ts";
import { PLOT } from "../plots/plot-value.ts";
import { pointsOf } from "../tracking/network.ts";
import * as want from "../wants.ts";
import { requireEarth } from "./places.ts";

/** Each row's position in `ecef`. */
export function overEarth(pos: Numbers, t: Numbers | undefined, audience?: Audience): math.Vec3[] {
  return pointsOf(movePoints(spread(pos, commonRows(t ? [pos, t] : [pos])), ECEF, audience, t));
}

export function worldMap(track: math.Vec3[], site?: math.Vec3[]): Figure {
  const lonLat = (points: math.Vec3[]): { x: number[]; y: number[] } => {
    const places = points.map((each) => ecefToGeodetic(each));
    return { x: places.map(([, lon]) => lon / math.DEGREE), y: places.map(([lat]) => lat / math.DEGREE) };
  };
  const marks: Mark[] = [{ kind: "line", name: "ground track", ...lonLat(track) }, {
    kind: "dots",
    name: "start",
    radius: 4,
    ...lonLat(track.slice(0, 1)),
  }];
  if (site) marks.push({ kind: "dots", name: "site", symbol: "triangle", radius: 5, ...lonLat(site) });
  return { panels: [{ kind: "map", marks }] };
}

export function requireOverEarth({ fields }: RecordType): void {
  const pos = fields?.get("pos");
  if (pos?.kind === "point" && pos.frame) requireEarth(pos.frame, fields.get("t"));
}

export const groundTrack = define({
  name: "ground_track",
  doc: "Plots the points below a trajectory on a map of the world, and marks any `sites`.",
  example: `let start = elements(a: 6800 km, i: 52 deg, t: utc("2025-01-01"), in: eci)
ground_track(propagate(start, at: linspace(0 h, 3 h, 181)))`,
  params: {
    trajectory: want.table({ t: want.times.optional(), pos: want.points() }),
    sites: want.whole(want.points(ECEF)).optional(),
  },
  type({ trajectory }): Type {
    requireOverEarth(trajectory);
    return PLOT.type;
  },
  run: ({ trajectory, sites }, call) =>
    PLOT.value(worldMap(overEarth(trajectory.pos, trajectory.t, call), sites && overEarth(sites, undefined, call))),
});
