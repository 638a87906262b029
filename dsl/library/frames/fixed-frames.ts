// Frames that stand still against their parent.
import { ecefToGeodetic, enuToEcef } from "../../../stdlib/earth/geodetic.ts";
import { astronomicToEcef, type Deflection } from "../../../stdlib/earth/geoid.ts";
import { IDENTITY, type Mat3, multiply, rotationZ } from "../../../stdlib/math/matrix3.ts";
import { quaternionAt, toMatrix } from "../../../stdlib/math/quaternion.ts";
import { vectorAt, ZERO } from "../../../stdlib/math/vector.ts";
import { COINCIDENT, type Pose } from "../../runtime/frames/pose.ts";
import { requireClock, route } from "../../runtime/frames/route.ts";
import { SWAP_LEVEL } from "../../runtime/frames/state.ts";
import { type Audience, frameOf, movePoints } from "../../runtime/frames/transport.ts";
import type { Numbers } from "../../runtime/value.ts";
import { commonFrame } from "../../types/agreement.ts";
import { followsPosition, Frame, type FrameTraits } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { type FrameType, frameType, isRecord, type PointType } from "../../types/type.ts";
import { define, type Definition } from "../define.ts";
import * as want from "../wants.ts";
import { withEdge } from "./edge.ts";
import { datumOf } from "./geodetic.ts";
import { uprightOf } from "./look.ts";
import { followLevel, levelFollowerType, TRAJECTORY } from "./moving-frames.ts";
import { SUPPLY_AT } from "./state-rule.ts";
import { requireFrame } from "./subjects.ts";

const site = want.single(want.points());
const deflection = want.settings({ xi: want.number("deg"), eta: want.number("deg") }).optional().named();

function siteFrame(origin: PointType, traits: FrameTraits): FrameType {
  const from = requireFrame(origin), parent = datumOf(from);
  requireClock(route(from, parent), origin.at, SUPPLY_AT);
  return frameType(new Frame({ ...traits, parent }));
}

/** `toEnu` takes the frame's components to east, north, up. */
function sitePose(origin: Numbers, toEnu: Mat3, plumb: Deflection | undefined, audience: Audience): Pose {
  const datum = datumOf(frameOf(origin)), r = vectorAt(movePoints(origin, datum, audience).data, 0);
  const [lat, lon] = ecefToGeodetic(r, datum.traits.ellipsoid);
  const level = plumb ? astronomicToEcef(lat, lon, plumb) : enuToEcef(lat, lon);
  return { ...COINCIDENT, origin: r, rotation: multiply(level, toEnu) };
}

function levelFrame(level: "enu" | "ned", axes: string): Definition {
  return define({
    name: level,
    doc: `Level axes, ${axes}, with their origin at a point; given a trajectory, they travel along it. With ` +
      "`deflection: { xi:, eta: }` they are levelled by the plumb line, as an instrument is. At a pole, north lies " +
      `along the point's own meridian. Bare \`${level}\` means such axes wherever the value is.`,
    example:
      `frame pad = ${level}(geodetic(32.4 deg, -106.4 deg, 1220 m))\ngeodetic(32.41 deg, -106.4 deg, 1220 m) -> pad`,
    params: { origin: want.either(site, TRAJECTORY), deflection },
    type({ origin, deflection }) {
      if (!isRecord(origin)) {
        const summary = `${axes} at a fixed point${deflection ? ", levelled by the plumb line" : ""}`;
        return siteFrame(origin as PointType, { summary, level });
      }
      if (deflection) throw new Problem("a deflection belongs to one site, not to a trajectory", { certain: true });
      return levelFollowerType(origin, { summary: axes, level });
    },
    run({ origin, deflection }, call) {
      const toEnu = level === "ned" ? SWAP_LEVEL : IDENTITY;
      return withEdge(
        call,
        origin.kind === "fields" ? followLevel(origin, toEnu, call) : sitePose(origin, toEnu, deflection, call),
      );
    },
  });
}

export const enu = levelFrame("enu", "east, north, up");
export const ned = levelFrame("ned", "north, east, down");

export const downrange = define({
  name: "downrange",
  doc: "Level axes turned to an `azimuth:`, as at a launch pad: `.downrange`, `.left` and `.up`.",
  example:
    "frame pad = downrange(geodetic(28 deg, -80 deg, 0 m), azimuth: 110 deg)\ngeodetic(27.9 deg, -79.7 deg, 20 km) -> pad",
  params: { origin: site, azimuth: want.number("deg").named(), deflection },
  type: ({ origin }) =>
    siteFrame(origin, {
      summary: "downrange, left, up at a fixed point",
      axes: ["downrange", "left", "up"],
      upright: "nwu",
    }),
  run: ({ origin, azimuth, deflection }, call) =>
    withEdge(call, sitePose(origin, rotationZ(Math.PI / 2 - azimuth), deflection, call)),
});

export const attached = define({
  name: "attached",
  doc: "A frame fixed to another, such as an antenna's or a camera's. `offset:` is its origin and `rotation:` its " +
    "attitude, both on the parent's axes.",
  example: "frame pad = ned(geodetic(32.4 deg, -106.4 deg, 1220 m))\n" +
    "frame mast = attached(pad, offset: [10, 0, -5] m, rotation: euler(yaw: 90 deg))\npoint(2 m, 0 m, 0 m) in mast -> pad",
  params: {
    parent: want.frame,
    offset: want.single(want.either(want.vectors("m"), want.points())).optional().named(),
    rotation: want.single(want.rotations()).optional().named(),
  },
  type({ parent: { frame: parent }, offset, rotation }) {
    if (followsPosition(parent)) {
      throw new Problem(`bare \`${parent}\` has no origin to attach to`, {
        hint: `give it one: ${parent}(p)`,
        certain: true,
      });
    }
    commonFrame(parent, (offset as PointType | undefined)?.frame, "axes", ["parent", "offset"]);
    commonFrame(parent, rotation?.frame, "axes", ["parent", "rotation"]);
    // Orbits are worked about the origin, so an offset frame does not serve as an inertial one.
    const inertial = parent.traits.inertial && !offset;
    return frameType(new Frame({ summary: "fixed to its parent", parent, upright: uprightOf(parent), inertial }));
  },
  run: ({ offset, rotation }, call) =>
    withEdge(call, {
      ...COINCIDENT,
      origin: offset ? vectorAt(offset.data, 0) : ZERO,
      rotation: rotation ? toMatrix(quaternionAt(rotation.data, 0)) : COINCIDENT.rotation,
    }),
});
