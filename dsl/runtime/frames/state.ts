// Moves what goes with a position: vectors, attitudes and whole states, bare level axes included.
import { ecefToGeodetic, enuToEcef, nedToEcef } from "../../../stdlib/earth/geodetic.ts";
import { fromColumns, type Mat3, transpose } from "../../../stdlib/math/matrix3.ts";
import { subtract, type Vec3 } from "../../../stdlib/math/vector.ts";
import { instantAt, secondsBetween } from "../../../stdlib/time/instant.ts";
import { ECEF, followsPosition, type Frame, NED } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import type { NumericType } from "../../types/type.ts";
import type { Numbers } from "../value.ts";
import { COINCIDENT, type Pose } from "./pose.ts";
import { firstMoving, route } from "./route.ts";
import {
  type Audience,
  covarianceOf,
  crossAcceleration,
  crossAngularRate,
  crossAxes,
  type Crossing,
  crossings,
  crossPosition,
  crossVelocity,
  fixedCrossing,
  frameOf,
  mapNumbers,
  movePoints,
  propagated,
} from "./transport.ts";

/** Each rate is against its own frame and on that frame's axes; in bare `ned` and `enu` it is against the Earth. */
export interface State {
  readonly t?: Numbers;
  readonly pos: Numbers;
  readonly vel?: Numbers;
  readonly acc?: Numbers;
  readonly att?: Numbers;
  /** The body's angular rate. */
  readonly rate?: Numbers;
}

/** Where and when a value is, as far as that is known. */
export type Whereabouts = Partial<Pick<State, "t" | "pos">>;

/** The frame of the tree that motion in `frame` is measured against. */
export function anchorOf(frame: Frame): Frame {
  return followsPosition(frame) ? ECEF : frame;
}

/** Takes north, east, down to east, north, up, and back. */
export const SWAP_LEVEL: Mat3 = [0, 1, 0, 1, 0, 0, 0, 0, -1];

/** From bare level axes to Earth-fixed ones, or back. */
function levelCrossing(level: Frame, { pos, t }: Whereabouts, toEcef: boolean, audience: Audience): Crossing {
  const axesAt = level === NED ? nedToEcef : enuToEcef;
  const poseAt = (rEcef: Vec3): Pose => {
    const place = ecefToGeodetic(rEcef), axes = axesAt(place[0], place[1]);
    return { ...COINCIDENT, rotation: toEcef ? axes : transpose(axes) };
  };
  return { key: movePoints({ ...pos!, cov: undefined }, ECEF, audience, t), poseAt };
}

function labelled(value: Numbers, frame: Frame): Numbers {
  return { ...value, type: { ...value.type, frame } as NumericType };
}

/** A vector or an attitude on other axes. Only a change to or from bare level axes needs a position. */
export function resolveOn(value: Numbers, to: Frame, where: Whereabouts, audience: Audience): Numbers {
  const from = frameOf(value);
  if (from === to) return value;
  const steps = followsPosition(from) && followsPosition(to)
    ? [fixedCrossing({ ...COINCIDENT, rotation: SWAP_LEVEL })]
    : [
      ...followsPosition(from) ? [levelCrossing(from, where, true, audience)] : [],
      ...crossings(anchorOf(from), anchorOf(to), where.t, audience),
      ...followsPosition(to) ? [levelCrossing(to, where, false, audience)] : [],
    ];
  return labelled(steps.reduce((at, by) => crossAxes(by, at, audience.monitor), value), to);
}

type Rate = "vel" | "acc" | "rate";

/** What each rate depends on besides itself, when frames move. */
const DEPENDS_ON = { vel: ["pos"], acc: ["pos", "vel"], rate: [] } as const;

/** Takes one rate, and what it depends on, across every edge between two frames of the tree. */
function carryRate(state: State, name: Rate, from: Frame, to: Frame, audience: Audience): Numbers {
  const { monitor } = audience, steps = crossings(from, to, state.t, audience);
  let value = resolveOn(state[name]!, from, state, audience);
  if (name === "rate") return steps.reduce((rate, by) => crossAngularRate(by, rate, monitor), value);

  let pos = movePoints({ ...state.pos, cov: undefined }, from, audience, state.t);
  let vel = name === "vel"
    ? value
    : moveRate({ ...state, vel: { ...state.vel!, cov: undefined } }, "vel", from, audience);
  for (const [index, by] of steps.entries()) {
    if (name === "acc") value = crossAcceleration(by, pos, vel, value, monitor);
    vel = crossVelocity(by, pos, vel, monitor);
    if (index + 1 < steps.length) pos = crossPosition(by, pos, monitor);
  }
  return name === "vel" ? vel : value;
}

/** Adds the covariance that an independent `source` causes. `moved` is affine in it, so unit steps give its Jacobian. */
function withErrorOf(source: Numbers, moved: Numbers, move: (source: Numbers) => Numbers): Numbers {
  const stepped = [0, 1, 2].map((axis) =>
    move({ ...source, data: source.data.map((x, k) => x + Number(k % 3 === axis)) })
  );
  const sum = (own: Mat3, cov: Mat3, at: Vec3, x: Vec3, y: Vec3, z: Vec3): number[] =>
    propagated(fromColumns(subtract(x, at), subtract(y, at), subtract(z, at)), cov).map((term, k) => term + own[k]);
  const own = covarianceOf(moved);
  return { ...moved, cov: mapNumbers(own.type, [own, covarianceOf(source), moved, ...stepped], sum).data };
}

function moveRate(state: State, name: Rate, to: Frame, audience: Audience): Numbers {
  const value = state[name]!, from = anchorOf(frameOf(value)), anchor = anchorOf(to);
  if (!firstMoving(route(from, anchor))) return resolveOn(value, to, state, audience);
  const move = (given: State): Numbers => carryRate(given, name, from, anchor, audience);
  let moved = move(state);
  for (const source of moved.cov ? DEPENDS_ON[name] : []) {
    if (state[source]!.cov) moved = withErrorOf(state[source]!, moved, (given) => move({ ...state, [source]: given }));
  }
  return resolveOn(labelled(moved, anchor), to, state, audience);
}

/** Two times this close, in seconds, differ only by how they were interpolated. */
const SAME_TIME = 1e-6;

/** A state's position in another frame. A time that it was given with `at` must be the state's, where that matters. */
export function movePosition({ pos, t }: Pick<State, "pos" | "t">, to: Frame, audience: Audience): Numbers {
  const own = pos.time;
  if (own && t && own !== t && own.type.kind === t.type.kind && firstMoving(route(frameOf(pos), to))) {
    for (let row = 0; row < Math.max(own.rows, t.rows); row++) {
      const i = row % own.rows, j = row % t.rows;
      const gap = t.type.kind === "instant"
        ? secondsBetween(instantAt(own.data, i), instantAt(t.data, j))
        : t.data[j] - own.data[i];
      if (!(Math.abs(gap) > SAME_TIME)) continue;
      throw new Problem(
        `this state's \`t\` is ${Number(Math.abs(gap).toPrecision(6))} s from the time of its \`pos\``,
        {
          row: t.type.series ? row : undefined,
          hint: "if the coordinates do hold at `t`, say so: pos: p at t",
        },
      );
    }
  }
  return movePoints(pos, to, audience, t);
}

/** The state against another frame, with every transport, Coriolis, centrifugal, Euler and lever-arm term. */
export function moveState(state: State, to: Frame, audience: Audience): State {
  return {
    t: state.t,
    pos: movePosition(state, anchorOf(to), audience),
    vel: state.vel && moveRate(state, "vel", to, audience),
    acc: state.acc && moveRate(state, "acc", to, audience),
    att: state.att && resolveOn(state.att, to, state, audience),
    rate: state.rate && moveRate(state, "rate", to, audience),
  };
}
