import type { Edge } from "../../runtime/frames/pose.ts";
import { type FrameValue, frameValue } from "../../runtime/value.ts";
import type { FrameType } from "../../types/type.ts";
import type { Call } from "../define.ts";

/** Gives the frame that a call's rule made its edge. */
export function withEdge({ type }: Call<FrameType>, edge: Edge): FrameValue {
  type.frame.edge = edge;
  return frameValue(type.frame);
}
