// `->` to a frame, and `resolve`.
import { firstMoving, requireClock, route } from "../../runtime/frames/route.ts";
import { anchorOf, moveState, resolveOn } from "../../runtime/frames/state.ts";
import { movePoints } from "../../runtime/frames/transport.ts";
import { type Numbers, retyped, type Value } from "../../runtime/value.ts";
import { describe, describeDimension } from "../../types/describe.ts";
import { type Clock, ECEF, followsPosition, type Frame } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { isRecord, type PointType, type QuantityType, type RecordType, seriesOf, type Type } from "../../types/type.ts";
import { define, operator } from "../define.ts";
import * as want from "../wants.ts";
import { GEODETIC } from "./geodetic.ts";
import { noOrigin } from "./labels.ts";
import { movedStateType, SUPPLY_AT } from "./state-rule.ts";
import {
  type Framed,
  inPlace,
  isFramed,
  isState,
  MEMBERS,
  replaceFields,
  requireFrame,
  stateOf,
  subject,
} from "./subjects.ts";

/** Whether it is a time derivative of a position or of an angle, which depends on who is watching. */
function isRateOfMotion({ dimension: { powers } }: QuantityType): boolean {
  const [metres, kilograms, seconds, ...others] = powers;
  return (metres === 0 || metres === 1) && Number.isInteger(seconds) && seconds < 0 && kilograms === 0 &&
    others.every((power) => power === 0);
}

function requireAxes(from: Frame, to: Frame, at: Clock | undefined, position: PointType | undefined): void {
  const steps = route(anchorOf(from), anchorOf(to));
  if (followsPosition(from) !== followsPosition(to)) {
    if (!position) {
      const level = followsPosition(from) ? from : to;
      throw new Problem(`bare \`${level}\` axes depend on a position, and this value has none`, {
        hint: `move it in a state, { pos: p, vel: v, att: a } -> ${to}; or, for axes only, resolve(…, ${to}, pos: p)`,
        certain: true,
      });
    }
    requireClock(route(requireFrame(position), ECEF), at, SUPPLY_AT);
  }
  requireClock(steps, at, SUPPLY_AT);
}

function movedType(type: Framed, to: Frame): Framed {
  const from = requireFrame(type);
  if (type.kind === "point") {
    if (followsPosition(to)) throw noOrigin(to);
    requireClock(route(from, to), type.at, SUPPLY_AT);
    return { ...type, frame: to, form: undefined };
  }
  const moving = firstMoving(route(anchorOf(from), anchorOf(to)));
  if (moving && type.kind === "quantity" && isRateOfMotion(type)) {
    const what = describeDimension(type.dimension).replace("a speed", "a velocity");
    throw new Problem(`${what} alone cannot cross from ${from} to ${to}, which move against each other`, {
      hint: `add its position, { t: …, pos: …, vel: … } -> ${to}; or, to change only the axes, resolve(v, ${to})`,
      certain: true,
    });
  }
  requireAxes(from, to, type.at, undefined);
  return { ...type, frame: to };
}

function notMovable(type: Type): Problem {
  return new Problem(`only a point, a vector, a rotation or a state can change frame, and this is ${describe(type)}`, {
    hint: isRecord(type)
      ? "a state or a trajectory has `pos`, and any of `t`, `vel`, `acc`, `att` and `rate`"
      : undefined,
  });
}

export const toFrame = operator({
  name: "->",
  params: { left: subject, right: want.frame },
  type({ left, right: { frame } }): Type {
    if (isFramed(left)) return movedType(left, frame);
    if (isState(left)) return movedStateType(left, frame, followsPosition(frame) ? GEODETIC : undefined);
    throw notMovable(left);
  },
  run({ left, right: to }, call): Value {
    if (left.kind === "fields") {
      const moved = moveState(stateOf(left), to, call), types = (call.type as RecordType).fields;
      const members = MEMBERS.map((name) => [name, moved[name] && retyped(moved[name], types.get(name)!)] as const);
      return replaceFields(left, inPlace(members));
    }
    const value = left as Numbers;
    return value.type.kind === "point" ? movePoints(value, to, call) : resolveOn(value, to, { t: value.time }, call);
  },
});

export const resolve = define({
  name: "resolve",
  doc: "The same vector or attitude on another frame's axes, with nothing added for the frames' motion. A velocity " +
    "stays relative to whatever it was relative to. Bare `ned` and `enu` axes need `pos:`, and a moving frame `at`.",
  example: "resolve([3, 0, 0] m/s in ned, ecef, pos: geodetic(45 deg, 0 deg, 0 m))",
  params: { value: subject, frame: want.frame, pos: want.whole(want.points()).optional().named() },
  type({ value, frame: { frame }, pos }): Type {
    if (!isFramed(value) || value.kind === "point") {
      throw new Problem(`only a vector or a rotation can be resolved, and this is ${describe(value)}`, {
        hint: "move a point or a state with `->`",
      });
    }
    const from = requireFrame(value), usesPos = followsPosition(from) !== followsPosition(frame);
    requireAxes(from, frame, value.at ?? pos?.at, pos);
    return { ...(usesPos && pos?.series ? seriesOf(value) : value), frame };
  },
  run: ({ value, frame, pos }, call) =>
    resolveOn(value as Numbers, frame, { pos, t: (value as Numbers).time ?? pos?.time }, call),
});
