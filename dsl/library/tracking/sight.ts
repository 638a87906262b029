// The angles between directions, and the errors with which a radar measures them.
import * as math from "../../../stdlib/math/mod.ts";
import { dot, norm, type Vec3 } from "../../../stdlib/math/mod.ts";
import * as tracking from "../../../stdlib/tracking/mod.ts";
import { mapRows } from "../../runtime/broadcast.ts";
import { commonRows } from "../../runtime/rows.ts";
import { type Numbers, scalar } from "../../runtime/value.ts";
import { commonFrame } from "../../types/agreement.ts";
import { Problem } from "../../types/problem.ts";
import { isRecord, quantity, recordOf, type Type } from "../../types/type.ts";
import { define } from "../define.ts";
import * as want from "../wants.ts";
import { followed } from "./mount.ts";
import { ANGLES, DEGREES, likeFields, TRACK, trackRows } from "./sky.ts";

const LOOK = want.either(want.records({ az: ANGLES, el: ANGLES }), want.vectors(), want.points());

export const separation = define({
  name: "separation",
  doc: "The angle between two directions, accurate at every size. Both are records of `az` and `el`, or both are " +
    "vectors or points in one frame, seen from its origin.",
  example: "separation({ az: 10 deg, el: 80 deg }, { az: 190 deg, el: 80 deg })",
  params: { a: LOOK, b: LOOK },
  type({ a, b }): Type {
    if (a.kind === "unknown" || b.kind === "unknown") return likeFields(DEGREES, a, b);
    if (isRecord(a) !== isRecord(b)) throw new Problem("give two records of `az` and `el`, or two vectors or points");
    if ("frame" in a && "frame" in b) commonFrame(a.frame, b.frame, "directions", ["a", "b"]);
    return likeFields(DEGREES, a, b);
  },
  run({ a, b }, call) {
    if (!("whole" in a && "whole" in b)) return mapRows(call, [a, b] as Numbers[], math.angleBetween);
    const between = (az1: number, el1: number, az2: number, el2: number): number =>
      tracking.separation([az1, el1], [az2, el2]);
    return mapRows(call, [a.az, a.el, b.az, b.el], between);
  },
});

export const orZero = (unit: string): ReturnType<typeof ANGLES.or> => want.scalars(unit).or(scalar(0) as never, "0");
const MOVING = want.records({
  ...{ az: ANGLES, el: ANGLES, az_rate: orZero("rad/s"), el_rate: orZero("rad/s") },
  ...{ az_acc: orZero("rad/s^2"), el_acc: orZero("rad/s^2") },
});

export const closure = define({
  name: "closure",
  doc: "The `angle` between two moving directions, with its `rate` and `acc`. Each has `az` and `el`, and any of " +
    "`az_rate`, `el_rate`, `az_acc` and `el_acc`, as `slew` gives them.",
  example: "closure({ az: 10 deg, el: 40 deg, el_rate: 1 deg/s }, { az: 15 deg, el: 50 deg })",
  params: { a: MOVING, b: MOVING },
  type: ({ a, b }): Type =>
    likeFields(recordOf({ angle: DEGREES, rate: quantity("deg/s"), acc: quantity("deg/s^2") }), a, b),
  run({ a, b }) {
    const sides = [a, b].map((each) => [each.az, each.el, each.az_rate, each.el_rate, each.az_acc, each.el_acc]);
    const found = Array.from({ length: commonRows(sides.flat()) }, (_, row) => {
      const [first, second] = sides.map((side): tracking.MovingDirection => {
        const x = side.map(({ data }) => data[row % data.length]);
        return { angles: [x[0], x[1]], rates: [x[2], x[3]], accelerations: [x[4], x[5]] };
      });
      return tracking.closure(first, second);
    });
    return {
      angle: found.map((each) => each[0]),
      rate: found.map((each) => each[1]),
      acc: found.map((each) => each[2]),
    };
  },
});

const RADAR = want.settings(
  Object.fromEntries(Object.entries(tracking.RADAR_TERMS).map(([term, unit]) => [term, want.number(unit).or(0)])),
);

export const radarErrors = define({
  name: "radar_errors",
  doc:
    "Measured minus true `az`, `el` and `range` along a trajectory in the radar's frame, by the range handbook's model. " +
    `The terms are a record of any of ${Object.keys(tracking.RADAR_TERMS).join(", ")}. \`fit\` recovers them.`,
  example: `frame radar = enu(geodetic(28.5 deg, -80.6 deg, 0 m))
let target = { pos: point(30 km, 40 km, 20 km) in radar, vel: [900, 0, 500] m/s in radar }
radar_errors(target, { range_bias: 6 m, az_lag: 3 ms, collimation: 40 urad })`,
  params: { trajectory: TRACK, terms: RADAR },
  type: ({ trajectory }): Type =>
    likeFields(recordOf({ az: quantity("mrad"), el: quantity("mrad"), range: quantity("m") }), trajectory),
  run({ trajectory, terms }, call) {
    const rows = trackRows(trajectory);
    const errors = followed(new tracking.Mount(), rows, call).map((motion, row) => {
      const [pos, vel, acc] = rows[row], range = norm(pos), rate = dot(pos, vel) / range;
      const ranges: Vec3 = [range, rate, (dot(vel, vel) + dot(pos, acc) - rate * rate) / range];
      return tracking.radarErrors(terms as unknown as tracking.RadarTerms, motion, ranges);
    });
    return {
      az: errors.map((each) => each[0]),
      el: errors.map((each) => each[1]),
      range: errors.map((each) => each[2]),
    };
  },
});
