import { firstMoving, requireClock, route } from "../../runtime/frames/route.ts";
import { anchorOf } from "../../runtime/frames/state.ts";
import type { Form } from "../../runtime/traits.ts";
import { ECEF, followsPosition, type Frame } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import type { RecordType } from "../../types/type.ts";
import { clockOf, type Framed, inPlace, type Member, membersOf, replaceTypes, requireFrame } from "./subjects.ts";

export const SUPPLY_AT = "say when, with `at`: … at";

/** Refuses a change of frame for which the state lacks the right kind of time. */
export function requireStateClock(state: RecordType, from: Frame, to: Frame): void {
  const steps = route(from, to), t = state.fields.get("t"), pos = state.fields.get("pos")!;
  if (!firstMoving(steps) || (t ?? pos).kind === "unknown") return;
  requireClock(steps, t ? clockOf(t) : (pos as Framed).at, "give the state a time: t:");
}

function checkMember(state: RecordType, name: Member, frames: ReadonlyMap<Member, Frame>, to: Frame): void {
  const own = frames.get(name)!, from = anchorOf(own), pos = frames.get("pos"), vel = frames.get("vel");
  requireStateClock(state, from, anchorOf(to));
  if (pos && followsPosition(own) !== followsPosition(to)) requireStateClock(state, pos, ECEF);
  if (name !== "acc" || !firstMoving(route(from, anchorOf(to)))) return;
  if (!state.fields.has("vel")) {
    throw new Problem(`an acceleration cannot cross from ${own} to ${to} without its velocity`, {
      hint: "the Coriolis term needs it: add `vel` to the state",
      certain: true,
    });
  }
  if (vel) requireStateClock(state, anchorOf(vel), from);
}

/** The type of a state in another frame, its position in `form`. Other columns keep their own frames. */
export function movedStateType(state: RecordType, to: Frame, form?: Form): RecordType {
  const members = [...membersOf(state)];
  const frames = new Map(members.map(([name, type]) => [name, requireFrame(type, `\`${name}\``)]));
  for (const name of frames.keys()) checkMember(state, name, frames, to);
  const moved = members.map(([name, type]) =>
    [name, name === "pos" ? { ...type, frame: anchorOf(to), form } : { ...type, frame: to }] as const
  );
  return replaceTypes(state, inPlace(moved));
}
