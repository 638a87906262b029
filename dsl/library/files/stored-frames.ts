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
    if (value?.kind === "frame" && JSON.stringify(storeFrame(value.type.frame)) === key) return value.type.frame;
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

function checked(pose: Pose): Pose {
  const isSound = (part: keyof Pose) =>
    pose[part].length === COINCIDENT[part].length && pose[part].every(Number.isFinite);
  if (!(Object.keys(COINCIDENT) as (keyof Pose)[]).every(isSound)) throw new Error("not a pose");
  return pose;
}
