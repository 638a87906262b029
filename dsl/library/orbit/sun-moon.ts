import * as math from "../../../stdlib/math/mod.ts";
import { scale, subtract, type Vec3 } from "../../../stdlib/math/mod.ts";
import * as orbit from "../../../stdlib/orbit/mod.ts";
import { addSeconds, type Instant, instantAt } from "../../../stdlib/time/instant.ts";
import { mapRows } from "../../runtime/broadcast.ts";
import type { Pose } from "../../runtime/frames/pose.ts";
import { Frame } from "../../types/frame.ts";
import { frameType, NUMBER, type Type } from "../../types/type.ts";
import { define, type Definition } from "../define.ts";
import { ECI } from "../frames/celestial-frames.ts";
import { withEdge } from "../frames/edge.ts";
import { likeFields } from "../tracking/sky.ts";
import * as want from "../wants.ts";
import { stateType } from "./elements.ts";
import { sunInEcef } from "./events.ts";
import { SKY } from "./places.ts";
import { overEarth, requireOverEarth } from "./ground-track.ts";

function body(name: string, accuracy: string, stateAt: (t: Instant) => orbit.OrbitState): Definition {
  return define({
    name: name.toLowerCase(),
    doc: `The ${name}'s geometric state in \`eci\`, or in a \`sky\` frame made by \`gcrs\`, good to ${accuracy}. ` +
      "`apparent` adds light time and aberration.",
    example:
      `frame site = enu(geodetic(48 deg, 11 deg, 500 m))\n${name.toLowerCase()}(utc("2025-06-21T10:00:00")) -> site -> aer`,
    params: { t: want.instants, sky: SKY },
    type: ({ t, sky }): Type => stateType(sky?.frame ?? ECI, t),
    run: ({ t }, call) =>
      mapRows(call, [t], (at: Instant) => {
        const { pos, vel } = stateAt(at);
        return [...at, ...pos, ...vel];
      }),
  });
}

export const sun = body("Sun", "4″", orbit.sunState);
export const moon = body("Moon", "15″", orbit.moonState);

export const sunlight = define({
  name: "sunlight",
  doc: "The fraction of the Sun's disc that a body sees past the Earth: 0 in the umbra, 1 in full light, and between " +
    "them in the penumbra. It takes a state or a trajectory with instants as `t`. The air is left out.",
  example: `let start = elements(a: 6800 km, i: 52 deg, t: utc("2025-01-01"), in: eci)
sunlight(propagate(start, at: [0, 20, 40, 60] min))`,
  params: { trajectory: want.records({ t: want.instants, pos: want.points() }) },
  type({ trajectory }): Type {
    requireOverEarth(trajectory);
    return likeFields(NUMBER, trajectory);
  },
  run: ({ trajectory: { t, pos } }, call) =>
    overEarth(pos, t).map((at, row) => {
      if (row % 1024 === 0) call.monitor.progress(row, t.rows);
      return Number.isNaN(at[0] + t.data[2 * (row % t.rows)])
        ? NaN
        : orbit.sunlitFraction(at, sunInEcef(instantAt(t.data, row % t.rows)));
    }),
});

/** Rates come from differences over this many seconds each way, in which the Moon turns by 0.02°. */
const STEP = 120;

function lunarPose(t: Instant): Pose {
  const times = [addSeconds(t, -STEP), t, addSeconds(t, STEP)];
  const [before, now, after] = times.map(orbit.moonState), axes = times.map(orbit.selenographicToGcrs);
  const [early, late] = [0, 1].map((i): Vec3 =>
    scale(math.toRotationVector(math.fromMatrix(math.multiply(axes[i + 1], math.transpose(axes[i])))), 1 / STEP)
  );
  return {
    origin: now.pos,
    velocity: now.vel,
    acceleration: scale(subtract(after.vel, before.vel), 0.5 / STEP),
    rotation: axes[1],
    angularRate: scale(math.add(early, late), 0.5),
    angularAcceleration: scale(subtract(late, early), 1 / STEP),
  };
}

export const selenographic = define({
  name: "selenographic",
  doc:
    "The Moon-centred, Moon-fixed frame of lunar maps, by the IAU's model of its rotation: x toward the mean Earth, " +
    "z along the pole. `-> spherical` there gives selenographic longitude and latitude.",
  example: `frame lunar = selenographic()
point(0 m, 0 m, 0 m) in eci at utc("2025-03-14") -> lunar -> spherical`,
  params: { sky: SKY },
  type: ({ sky }) =>
    frameType(new Frame({ summary: "Moon-centred, Moon-fixed", parent: sky?.frame ?? ECI, clock: "instant" })),
  run: (_, call) => withEdge(call, ({ data }) => (row) => lunarPose(instantAt(data, row))),
});
