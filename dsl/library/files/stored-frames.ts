// Frames as a file keeps them. A name alone would not do: another session's `pad` may be another place.
import { COINCIDENT, type Pose } from "../../runtime/frames/pose.ts";
import { Frame, type FrameTraits } from "../../types/frame.ts";
import type { FileContext } from "../format.ts";

export interface StoredFrame {
  name: string;
  traits: Omit<FrameTraits, "parent">;
  parent?: StoredFrame;
  /** None for a root, and for a frame that moves, since its motion is not kept. */
  pose?: Pose;
}

const PARTS = Object.keys(COINCIDENT) as (keyof Pose)[];

export function storeFrame({ name, traits: { parent, ...traits }, edge }: Frame): StoredFrame {
  return { name, traits, parent: parent && storeFrame(parent), pose: typeof edge === "function" ? undefined : edge };
}

/** So that files from one run, read one after another, share their frames. */
const rebuilt = new WeakMap<object, Map<string, Frame>>();

/** The session's frame of that name if it is the same frame; else the frame made anew. */
export function restoreFrame(stored: StoredFrame, context: FileContext): Frame {
  const key = JSON.stringify(stored), name = String(stored.name), isMoving = stored.parent && !stored.pose;
  const candidates = [context.library.value(name), isMoving ? undefined : context.lookUp?.(name)];
  for (const value of candidates) {
    if (value?.kind === "frame" && isSame(storeFrame(value.type.frame), stored)) return value.type.frame;
  }
  const known = rebuilt.get(context.library) ?? new Map<string, Frame>();
  rebuilt.set(context.library, known);
  const label = context.lookUp?.(name) ? `${name} of ${context.name}` : name;
  if (isMoving) {
    context.monitor.notice(`the frame ${name} moved, and the file does not keep how: no chain leads out of it`);
  }
  if (!known.has(key)) {
    const parent = stored.parent && stored.pose && restoreFrame(stored.parent, context);
    known.set(key, new Frame({ ...stored.traits, parent, clock: undefined }, label, parent && checked(stored.pose!)));
  }
  return known.get(key)!;
}

/** Poses need agree only to rounding, which differs from one version or machine to the next. */
function isSame(a: StoredFrame | undefined, b: StoredFrame | undefined): boolean {
  if (!a || !b) return !a && !b;
  const identity = ({ name, traits: { axes, level, ellipsoid, clock }, pose }: StoredFrame) =>
    JSON.stringify([name, axes, level, ellipsoid?.a, ellipsoid?.f, clock, pose !== undefined]);
  const agrees = (part: keyof Pose) =>
    a.pose![part].every((x, index) => Math.abs(x - b.pose![part][index]) < (part === "origin" ? 1e-8 : 1e-14));
  return identity(a) === identity(b) && (!a.pose || PARTS.every(agrees)) && isSame(a.parent, b.parent);
}

function checked(pose: Pose): Pose {
  const isSound = (part: keyof Pose) =>
    pose[part].length === COINCIDENT[part].length && pose[part].every(Number.isFinite);
  if (!PARTS.every(isSound)) throw new Error("not a pose");
  return pose;
}
