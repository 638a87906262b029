// Between a sensor and what it sees: angles, radar errors, the air, and the time that light takes.
import { EARTH_RATE } from "../../../stdlib/earth/ellipsoid.ts";
import { enuToAer, toSpherical } from "../../../stdlib/earth/polar-forms.ts";
import * as math from "../../../stdlib/math/mod.ts";
import { add, cross, dot, norm, scale, type Vec3, ZERO } from "../../../stdlib/math/mod.ts";
import { fromJulianEpoch, instantAt, secondsBetween } from "../../../stdlib/time/mod.ts";
import * as tracking from "../../../stdlib/tracking/mod.ts";
import { mapRows } from "../../runtime/broadcast.ts";
import { commonRows, spread } from "../../runtime/rows.ts";
import { type Numbers, scalar, type Table, type Value } from "../../runtime/value.ts";
import { commonFrame } from "../../types/agreement.ts";
import { followsPosition } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { isRecord, quantity, recordOf, type Type } from "../../types/type.ts";
import { type Call, define, type Definition } from "../define.ts";
import { lookAxes, uprightOf } from "../frames/look.ts";
import { fixedPose, isFixedToEarth, posesBetween, requireOneFrame, SKY, STATE } from "../orbit/places.ts";
import type { Taken } from "../want.ts";
import * as want from "../wants.ts";
import { followed } from "./mount.ts";
import { positive } from "./network.ts";
import { ANGLES, DEGREES, likeFields, requireElevation, TRACK, trackRows } from "./sky.ts";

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

const orZero = (unit: string): ReturnType<typeof ANGLES.or> => want.scalars(unit).or(scalar(0) as never, "0");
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

const AIR = {
  el: ANGLES,
  height: want.number("m").or(0, "0 m").named(),
  pressure: want.number("Pa").optional().named(),
  temperature: want.number("K").optional().named(),
  humidity: want.number("").or(0).named(),
  wavelength: want.number("m").or(550e-9, "550 nm").named(),
  method: want.choice(["ray", "bennett"]).or("ray").named(),
  profile: want.table({ height: want.scalars("m"), refractivity: want.scalars("") }).optional().named(),
};

function requireWithin(x: number, low: number, high: number, message: string): number {
  if (x >= low && x <= high) return x;
  throw new Problem(message);
}

function refractionOf(air: { [K in keyof typeof AIR]: Taken<typeof AIR[K]> }): tracking.Refraction {
  if (air.profile) {
    return tracking.rayTrace({ heights: air.profile.height.data, refractivities: air.profile.refractivity.data });
  }
  const height = requireWithin(air.height, -500, 80e3, "`height` must be from −500 m to 80 km"),
    standard = tracking.airAt(height);
  const weather = {
    height,
    pressure: requireWithin(
      positive(air.pressure ?? standard.pressure, "`pressure`"),
      0,
      120e3,
      "`pressure` is above 1200 hPa",
    ),
    temperature: requireWithin(
      air.temperature ?? standard.temperature,
      170,
      340,
      "`temperature` must be from 170 K to 340 K",
    ),
    humidity: requireWithin(air.humidity, 0, 1, "`humidity` is a fraction, from 0 to 1"),
    wavelength: requireWithin(air.wavelength, 2e-7, 10, "`wavelength` must be from 200 nm to 10 m"),
  };
  return air.method === "bennett" ? tracking.bennett(weather) : tracking.rayTrace(tracking.standardProfile(weather));
}

function throughAir(
  name: string,
  doc: string,
  change: (el: number, refraction: tracking.Refraction) => number,
): Definition {
  return define({
    name,
    doc:
      `${doc} It traces a ray through a standard atmosphere above the weather at the site, or through a \`profile\` ` +
      "of `height` and `refractivity`; or it uses Bennett's formula. Below the horizon the result is missing.",
    example: `${name}(10 deg, pressure: 780 hPa, temperature: 5 degC, height: 2200 m)`,
    params: AIR,
    type({ el: _, profile, method, ...weather }): Type {
      if (profile && (method || Object.values(weather).some(Boolean))) {
        throw new Problem("a `profile` takes the place of the other options", { certain: true });
      }
      if (method?.constant === "bennett" && (weather.humidity ?? weather.wavelength)) {
        throw new Problem("Bennett's formula is for visible light, and takes no `humidity` or `wavelength`");
      }
      return DEGREES;
    },
    run(air, call) {
      const refraction = refractionOf(air);
      let hidden = 0;
      const result = mapRows(call, [air.el], (el: number) => {
        const changed = change(Math.min(Math.PI / 2, requireElevation(el)), refraction);
        if (Number.isNaN(changed)) hidden++;
        return changed;
      });
      if (hidden > 0) {
        call.monitor.notice(
          `${hidden} of ${result.rows} elevations are below the horizon, or trapped in a duct, and are missing`,
        );
      }
      return result;
    },
  });
}

export const refract = throughAir(
  "refract",
  "The elevation at which a source beyond the air is seen, from its true one.",
  tracking.apparentElevation,
);
export const unrefract = throughAir(
  "unrefract",
  "The true elevation of a source beyond the air, from the one at which it is seen.",
  (el, refraction) => el - refraction(el),
);

export const apparentStar = define({
  name: "apparent_star",
  doc: "Where catalogue stars are seen from a site, without refraction: `az` and `el`, and `ra` and `dec` on GCRS " +
    "axes. A star has ICRS `ra` and `dec` at `epoch`, and any of `pm_ra` (times cos dec), `pm_dec`, `parallax` and " +
    "`radial_velocity`. Light deflection and annual and diurnal aberration are included. For better than 15″, pass " +
    "a `sky` frame that has Earth orientation data.",
  example: `frame site = enu(geodetic(31.69 deg, -110.88 deg, 2600 m))
apparent_star({ ra: 279.2347 deg, dec: 38.7837 deg }, site, at: utc("2025-08-01T05:00:00"))`,
  params: {
    stars: want.records({
      ra: ANGLES,
      dec: ANGLES,
      pm_ra: orZero("rad/s"),
      pm_dec: orZero("rad/s"),
      parallax: orZero("rad"),
      radial_velocity: orZero("m/s"),
    }),
    site: want.frame,
    at: want.instants,
    epoch: want.instant.or(fromJulianEpoch(2000), "J2000.0").named(),
    sky: SKY,
  },
  type({ stars, site }): Type {
    if (site.kind === "frame" && (!uprightOf(site.frame) || followsPosition(site.frame))) {
      throw new Problem("the site must be a level frame with an origin", {
        hint: "declare frame site = enu(geodetic(…))",
        labels: { site: "this frame" },
      });
    }
    return likeFields(recordOf({ az: DEGREES, el: DEGREES, ra: DEGREES, dec: DEGREES }), stars);
  },
  run({ stars, site, at, epoch, sky }, call) {
    const columns = [stars.ra, stars.dec, stars.pm_ra, stars.pm_dec, stars.parallax, stars.radial_velocity];
    const poseAt = posesBetween(site, sky, at, call);
    const places = Array.from({ length: commonRows([...columns, at]) }, (_, row) => {
      if (row % 1024 === 0) call.monitor.progress(row, Math.max(at.rows, stars.ra.rows));
      const [ra, dec, ...motion] = columns.map(({ data }) => data[row % data.length]),
        t = instantAt(at.data, row % at.rows);
      if (Math.abs(dec) > Math.PI / 2) {
        throw new Problem("a declination lies within ±90°", { row, hint: "are `ra` and `dec` swapped?" });
      }
      if (Number.isNaN(t[0])) return [NaN, NaN, NaN, NaN];
      const [pmRa, pmDec, parallax, radialVelocity] = motion, { origin, velocity, rotation } = poseAt(row % at.rows);
      const seen = tracking.apparentStar(
        { ra, dec, pmRa, pmDec, parallax, radialVelocity },
        secondsBetween(epoch, t),
        t,
        { pos: origin, vel: velocity },
      );
      const level = math.applyTransposed(math.multiply(rotation, lookAxes(site)), seen);
      return [...enuToAer(level).slice(0, 2), ...toSpherical(seen)];
    });
    return Object.fromEntries(["az", "el", "ra", "dec"].map((name, i) => [name, places.map((each) => each[i])]));
  },
});

const SEEN = want.refine(STATE, (type) => {
  const frame = requireOneFrame(type);
  if (!frame || frame.traits.inertial || isFixedToEarth(frame)) return type;
  throw new Problem(`light time is worked in a frame that is inertial or fixed to the Earth, and ${frame} is neither`);
});

/** The trajectory with each position moved. `move` gets the motion against the stars, for any position that it tries. */
function moved(
  trajectory: Taken<typeof SEEN>,
  call: Call,
  move: (pos: Vec3, motionAt: (pos: Vec3) => [Vec3, Vec3]) => Vec3,
): Value {
  const pose = fixedPose(trajectory.pos.type.frame!),
    spin = pose ? math.applyTransposed(pose.rotation, [0, 0, EARTH_RATE]) : ZERO;
  const inputs = trajectory.acc ? [trajectory.pos, trajectory.vel, trajectory.acc] : [trajectory.pos, trajectory.vel];
  const start = inputs.some(({ type }) => type.series) ? spread(trajectory.pos, commonRows(inputs)) : trajectory.pos;
  const { data } = mapRows(
    { type: start.type, monitor: call.monitor },
    inputs,
    (pos: Vec3, vel: Vec3, acc?: Vec3) =>
      move(
        pos,
        (r) => [add(vel, cross(spin, r)), acc ? add(acc, cross(spin, add(scale(vel, 2), cross(spin, r)))) : ZERO],
      ),
  ) as Numbers;
  const whole: Table = trajectory.whole;
  return { ...whole, fields: new Map(whole.fields).set("pos", { ...start, data }) };
}

const MOON_TRACK = `frame site = enu(geodetic(28.5 deg, -80.6 deg, 0 m))
let track = moon(utc("2025-03-14T06:00:00")) -> site`;

export const apparent = define({
  name: "apparent",
  doc: "A state or a trajectory with its positions where they are seen from the frame's origin, at the same times: " +
    "light time and aberration together.",
  example: `${MOON_TRACK}\nseparation(apparent(track).pos, track.pos) -> arcsec`,
  params: { trajectory: SEEN },
  type: ({ trajectory }): Type => trajectory,
  run: ({ trajectory }, call) =>
    moved(trajectory, call, (pos, motionAt) => {
      const [vel, acc] = motionAt(pos);
      return tracking.apparentOffset({ pos, vel }, acc);
    }),
});

export const geometric = define({
  name: "geometric",
  doc: "The inverse of `apparent`: where a body is at the time of seeing, from where it is seen.",
  example: `${MOON_TRACK}\ngeometric(apparent(track)).pos - track.pos`,
  params: { trajectory: SEEN },
  type: ({ trajectory }): Type => trajectory,
  run: ({ trajectory }, call) =>
    moved(trajectory, call, (seen, motionAt) => {
      let pos = seen;
      for (let pass = 0; pass < 8; pass++) {
        const [vel, acc] = motionAt(pos);
        pos = tracking.geometricOffset({ pos: seen, vel }, acc);
      }
      return pos;
    }),
});
