import { fromTrack, geodesicBetween, toTrack } from "../../../stdlib/earth/geodesic.ts";
import { type Geodetic, geodeticToEcef } from "../../../stdlib/earth/geodetic.ts";
import { mapRows } from "../../runtime/broadcast.ts";
import { frameOf, mapNumbers } from "../../runtime/frames/transport.ts";
import { scalar } from "../../runtime/value.ts";
import { Problem } from "../../types/problem.ts";
import { pointIn, quantity, recordOf } from "../../types/type.ts";
import { define } from "../define.ts";
import { datumOf, GEODETIC } from "../frames/geodetic.ts";
import * as want from "../wants.ts";
import { ellipsoidParam } from "./datums.ts";
import { coordinatesOn, places } from "./places.ts";

const ellipsoid = ellipsoidParam.optional().named();
const ON_WHAT =
  "It lies on the first point's datum, whatever the heights; `ellipsoid: mean_sphere` gives great circles.";

export const geodesic = define({
  name: "geodesic",
  doc: "The shortest path between two points: its `length`, its `azimuth` at the start and its `final_azimuth` on " +
    `arrival, 0° to 360° from north. ${ON_WHAT}`,
  example: "geodesic(geodetic(40.64 deg, -73.78 deg, 0 m), geodetic(1.36 deg, 103.99 deg, 0 m))",
  params: { from: places, to: places, ellipsoid },
  type: recordOf({ length: quantity("m"), azimuth: quantity("deg"), final_azimuth: quantity("deg") }),
  run({ from, to, ellipsoid }, call) {
    const datum = datumOf(frameOf(from)), shape = ellipsoid ?? datum.traits.ellipsoid;
    return mapRows(call, [from, to].map((each) => coordinatesOn(datum, each, call)), (a: Geodetic, b: Geodetic) => {
      const { length, azimuth, finalAzimuth } = geodesicBetween(a, b, shape);
      return [length, azimuth, finalAzimuth];
    });
  },
});

export const destination = define({
  name: "destination",
  doc: "Where a geodesic ends that leaves a point at an `azimuth:` and runs for a `length:`; then `left:` at a right " +
    `angle, if that is given. The height is kept. ${ON_WHAT}`,
  example: "destination(geodetic(28 deg, -80 deg, 0 m), azimuth: 110 deg, length: [0, 100, 200] km)",
  params: {
    from: places,
    azimuth: want.scalars("deg").named(),
    length: want.scalars("m").named(),
    left: want.scalars("m").optional().named(),
    ellipsoid,
  },
  type: ({ from }) => pointIn(datumOf(from.frame!), GEODETIC),
  run({ from, azimuth, length, left, ellipsoid }, call) {
    const datum = call.type.frame!,
      own = datum.traits.ellipsoid,
      inputs = [coordinatesOn(datum, from, call), azimuth, length, left ?? scalar(0)];
    return mapRows(call, inputs, (start: Geodetic, azimuth: number, length: number, left: number) => {
      const [lat, lon] = fromTrack(start, azimuth, length, left, ellipsoid ?? own);
      return geodeticToEcef([lat, lon, start[2]], own);
    });
  },
});

export const crossTrack = define({
  name: "cross_track",
  doc: "How far a point lies `along` a track, and how far to its `left`. The track is the geodesic that leaves " +
    `\`origin\` at an \`azimuth:\`, or \`toward:\` a second point. ${ON_WHAT}`,
  example: "cross_track(geodetic(27.4 deg, -78.1 deg, 0 m), geodetic(28 deg, -80 deg, 0 m), azimuth: 110 deg)",
  params: {
    pos: places,
    origin: places,
    azimuth: want.scalars("deg").optional().named(),
    toward: places.optional().named(),
    ellipsoid,
  },
  type({ azimuth, toward }) {
    if (!azimuth === !toward) {
      throw new Problem("give the track either an `azimuth:` or a point to run `toward:`", { certain: true });
    }
    return recordOf({ along: quantity("m"), left: quantity("m") });
  },
  run({ pos, origin, azimuth, toward, ellipsoid }, call) {
    const datum = datumOf(frameOf(pos)),
      shape = ellipsoid ?? datum.traits.ellipsoid,
      start = coordinatesOn(datum, origin, call);
    const heading = azimuth ??
      mapNumbers(quantity("deg"), [start, coordinatesOn(datum, toward!, call)], (a: Geodetic, b: Geodetic) => {
        const path = geodesicBetween(a, b, shape);
        if (path.length === 0) throw new Problem("the track has no direction: `toward:` is its origin");
        return path.azimuth;
      });
    const kernel = (start: Geodetic, heading: number, place: Geodetic) => toTrack(start, heading, place, shape);
    return mapRows(call, [start, heading, coordinatesOn(datum, pos, call)], kernel);
  },
});
