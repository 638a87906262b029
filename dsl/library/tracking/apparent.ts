// Where stars and moving bodies are seen, given the time that their light takes.
import { EARTH_RATE } from "../../../stdlib/earth/ellipsoid.ts";
import { enuToAer, toSpherical } from "../../../stdlib/earth/polar-forms.ts";
import * as math from "../../../stdlib/math/mod.ts";
import { add, cross, scale, type Vec3, ZERO } from "../../../stdlib/math/mod.ts";
import { fromJulianEpoch, instantAt, secondsBetween } from "../../../stdlib/time/mod.ts";
import * as tracking from "../../../stdlib/tracking/mod.ts";
import { mapRows } from "../../runtime/broadcast.ts";
import { commonRows, spread } from "../../runtime/rows.ts";
import type { Numbers, Table, Value } from "../../runtime/value.ts";
import { followsPosition } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { recordOf, type Type } from "../../types/type.ts";
import { type Call, define } from "../define.ts";
import { lookAxes, uprightOf } from "../frames/look.ts";
import { fixedPose, isFixedToEarth, posesBetween, requireOneFrame, SKY, STATE } from "../orbit/places.ts";
import type { Taken } from "../want.ts";
import * as want from "../wants.ts";
import { orZero } from "./sight.ts";
import { ANGLES, DEGREES, likeFields } from "./sky.ts";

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
