// Frames that ride on a trajectory.
import { ecefToGeodetic, enuToEcef } from "../../../stdlib/earth/geodetic.ts";
import { InputError } from "../../../stdlib/errors.ts";
import { fromColumns, type Mat3, multiply, rotationZ } from "../../../stdlib/math/matrix3.ts";
import { compose, fromMatrix, normalizeQuaternion, type Quat, rotate } from "../../../stdlib/math/quaternion.ts";
import { differentiate, requireIncreasing } from "../../../stdlib/math/sampled-motion.ts";
import { add, cross, dot, norm, normalize, scale, type Vec3 } from "../../../stdlib/math/vector.ts";
import { numbers } from "../../runtime/build.ts";
import { edgeAlong, elapsed } from "../../runtime/frames/following.ts";
import type { Edge } from "../../runtime/frames/pose.ts";
import { moveState, type State, SWAP_LEVEL } from "../../runtime/frames/state.ts";
import { mapNumbers } from "../../runtime/frames/transport.ts";
import type { Numbers, Table } from "../../runtime/value.ts";
import { ECEF, Frame, type FrameTraits } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { type FrameType, frameType, type RecordType, type RotationType, seriesOf, vectorIn } from "../../types/type.ts";
import { type Call, define } from "../define.ts";
import { Want } from "../want.ts";
import * as want from "../wants.ts";
import { withEdge } from "./edge.ts";
import { movedStateType } from "./state-rule.ts";
import { clockOf, isState, membersOf, requireFrame, stateOf } from "./subjects.ts";

export const TRAJECTORY: Want<Table, RecordType> = Want.of(
  "a trajectory or a state (with `pos`)",
  isState,
  (value) => value as Table,
);

const ROTATION: RotationType = { kind: "rotation" };
const ONE_STATE = " One state gives axes frozen where it is.";

function positionFrame(trajectory: RecordType): Frame {
  const pos = membersOf(trajectory).get("pos");
  if (!pos) throw new Problem("the trajectory's frame is not known yet", { deferred: true });
  return requireFrame(pos, "`pos`");
}

function requireField(trajectory: RecordType, name: string, why: string): void {
  if (!trajectory.fields.has(name)) throw new Problem(`this has no \`${name}\`, ${why}`);
}

function followerType(trajectory: RecordType, parent: Frame, traits: FrameTraits): FrameType {
  movedStateType(trajectory, parent);
  if (!trajectory.series) {
    return frameType(new Frame({ ...traits, summary: `${traits.summary}, frozen at one state`, parent }));
  }
  requireField(trajectory, "t", "and a frame that moves needs its times");
  const clock = clockOf(trajectory.fields.get("t")!);
  return frameType(new Frame({ ...traits, summary: `${traits.summary}, along a trajectory`, parent, clock }));
}

function inParent(trajectory: Table, call: Call<FrameType>): State {
  return moveState(stateOf(trajectory), call.type.frame.traits.parent!, call);
}

function differenced(state: State, series: Numbers): Numbers {
  const t = elapsed(state.t!);
  requireIncreasing(t);
  return numbers(seriesOf(vectorIn("m/s", undefined)), differentiate(t, series.data));
}

export const body = define({
  name: "body",
  doc: "A vehicle's own axes, forward, right and down, as it follows a trajectory with `t`, `pos` and `att`. Between " +
    "rows it moves on cubics; `vel`, `acc` and `rate` come from differences unless they are given." + ONE_STATE +
    " Bare `body` means the axes of whichever vehicle an attitude belongs to.",
  example:
    "let path = table(t: [0, 10] s, pos: geodetic(0 deg, [0, 0.001] deg, 0 m), att: euler(yaw: 90 deg) in ned)\n" +
    "frame car = body(path)\ngeodetic(0 deg, 0.002 deg, 0 m) at 5 s -> car",
  params: { trajectory: TRAJECTORY },
  type({ trajectory }) {
    requireField(trajectory, "att", "which says how the body's axes lie");
    const axes = ["forward", "right", "down"] as const;
    return followerType(trajectory, positionFrame(trajectory), { summary: "a vehicle's axes", axes, isBody: true });
  },
  run({ trajectory }, call) {
    const state = inParent(trajectory, call);
    return withEdge(call, edgeAlong({ ...state, att: state.att! }));
  },
});

export function levelFollowerType(trajectory: RecordType, traits: FrameTraits): FrameType {
  return followerType(trajectory, ECEF, traits);
}

function levelAttitude(rEcef: Vec3, toEnu: Mat3): Quat {
  const [lat, lon] = ecefToGeodetic(rEcef);
  return fromMatrix(multiply(enuToEcef(lat, lon), toEnu));
}

function upAt(rEcef: Vec3): Vec3 {
  const [lat, lon] = ecefToGeodetic(rEcef), axes = enuToEcef(lat, lon);
  return [axes[2], axes[5], axes[8]];
}

/** `toEnu` takes the frame's components to east, north, up. */
export function followLevel(trajectory: Table, toEnu: Mat3, call: Call<FrameType>): Edge {
  const state = inParent(trajectory, call);
  const att = mapNumbers(ROTATION, [state.pos], (r: Vec3) => levelAttitude(r, toEnu), call.monitor);
  return edgeAlong({ ...state, att, rate: undefined });
}

export const wander = define({
  name: "wander",
  doc: "Wander-azimuth axes along a trajectory: level, z down, and never turning about the vertical against the " +
    "Earth, so they cross a pole smoothly. At the first row x points to the `azimuth:`.",
  example: "let path = table(t: [0, 1, 2] h, pos: geodetic(80 deg, [0, 20, 40] deg, 10 km))\n" +
    "vector(1, 0, 0) in wander(path) at 2 h -> ned(path)",
  params: { trajectory: TRAJECTORY, azimuth: want.number("deg").or(0, "0 deg").named() },
  type: ({ trajectory }) => followerType(trajectory, ECEF, { summary: "wander-azimuth axes", upright: "ned" }),
  run({ trajectory, azimuth }, call) {
    const state = inParent(trajectory, call), start = multiply(SWAP_LEVEL, rotationZ(azimuth));
    let attitude: Quat | undefined;
    // Each row tilts the axes from the last vertical to this one by the shortest turn.
    const tilt = (r: Vec3): Quat => {
      if (!attitude) return attitude = levelAttitude(r, start);
      const before = rotate(attitude, [0, 0, -1]), up = upAt(r);
      return attitude = normalizeQuaternion(compose([1 + dot(before, up), ...cross(before, up)], attitude));
    };
    const att = mapNumbers(ROTATION, [state.pos], tilt, call.monitor);
    return withEdge(call, edgeAlong({ ...state, att, rate: undefined }));
  },
});

/** The unit vector along a × b. */
function normalTo(a: Vec3, b: Vec3, refusal: string): Vec3 {
  const normal = cross(a, b);
  if (norm(normal) <= 1e-12 * norm(a) * norm(b)) throw new InputError(refusal);
  return normalize(normal);
}

export const rtn = define({
  name: "rtn",
  doc: "Orbit axes that ride on a satellite: `.radial`, `.transverse` (toward its motion) and `.normal` (along its " +
    "angular momentum). The trajectory must be in an inertial frame." + ONE_STATE,
  example: "frame i = inertial(epoch: 0 s)\n" +
    "frame orbit = rtn({ pos: point(7000 km, 0 m, 0 m) in i, vel: [0, 7.5, 0] km/s in i })\n" +
    "point(7000.1 km, 2 km, 0 m) in i -> orbit",
  params: { trajectory: TRAJECTORY },
  type({ trajectory }) {
    const parent = positionFrame(trajectory);
    if (!parent.traits.inertial) {
      throw new Problem(`an orbit's plane is fixed in space, and ${parent} is not`, {
        hint: "rtn(… -> eci)",
        certain: true,
      });
    }
    requireField(trajectory, "vel", "which sets the orbit's plane");
    return followerType(trajectory, parent, {
      summary: "radial, transverse, normal",
      axes: ["radial", "transverse", "normal"],
    });
  },
  run({ trajectory }, call) {
    const state = inParent(trajectory, call), { pos } = state, vel = state.vel!;
    const att = mapNumbers(ROTATION, [pos, vel], (r: Vec3, v: Vec3) => {
      const radial = normalize(r), normal = normalTo(r, v, "the motion is along the radius, so it has no orbit plane");
      return fromMatrix(fromColumns(radial, cross(normal, radial), normal));
    }, call.monitor);
    if (!pos.type.series) return withEdge(call, edgeAlong({ ...state, att }));
    // The axes turn about the normal at h/r², and about the radius as a force out of the plane tips it.
    const turning = (r: Vec3, v: Vec3, a: Vec3): Vec3 => {
      const momentum = cross(r, v);
      return add(scale(momentum, 1 / dot(r, r)), scale(r, dot(a, momentum) / dot(momentum, momentum)));
    };
    const rate = mapNumbers(vel.type, [pos, vel, state.acc ?? differenced(state, vel)], turning, call.monitor);
    return withEdge(call, edgeAlong({ ...state, att, rate }));
  },
});

export const velocityAxes = define({
  name: "velocity_axes",
  doc: "Axes aligned with a trajectory's velocity: `.forward` along it, `.right` level, and `.down`. The velocity is " +
    "against the Earth, unless the trajectory is in an inertial frame. Rows at rest, or moving straight up or down, " +
    "are refused." + ONE_STATE,
  example: "let plane = { pos: geodetic(0 deg, 0 deg, 3 km), vel: [0, 200, 0] m/s in ned }\n" +
    "geodetic(0.01 deg, 0.02 deg, 3 km) -> velocity_axes(plane)",
  params: { trajectory: TRAJECTORY },
  type({ trajectory }) {
    const own = positionFrame(trajectory), axes = ["forward", "right", "down"] as const;
    if (!trajectory.series) requireField(trajectory, "vel", "which the axes lie along");
    return followerType(trajectory, own.traits.inertial ? own : ECEF, {
      summary: "axes along the velocity",
      axes,
      upright: "ned",
    });
  },
  run({ trajectory }, call) {
    const state = inParent(trajectory, call), vel = state.vel ?? differenced(state, state.pos);
    const vertical = call.type.frame.traits.parent === ECEF ? upAt : normalize;
    const att = mapNumbers(ROTATION, [state.pos, vel], (r: Vec3, v: Vec3) => {
      const right = normalTo(v, vertical(r), "with no level speed, the velocity does not say which way is right");
      return fromMatrix(fromColumns(normalize(v), right, cross(normalize(v), right)));
    }, call.monitor);
    return withEdge(call, edgeAlong({ ...state, vel, att, rate: undefined }));
  },
});
