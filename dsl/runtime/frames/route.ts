import { BODY, type Clock, type Frame, sameAxes } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";

/** One edge of the frame tree, crossed from `frame` up to its parent or from the parent down to it. */
export interface Step {
  readonly frame: Frame;
  readonly up: boolean;
}

/** The steps from one frame to another, through their nearest common ancestor. */
export function route(from: Frame, to: Frame): Step[] {
  const rising = from.lineage, falling = to.lineage;
  for (const [height, frame] of rising.entries()) {
    const depth = falling.findIndex((other) => sameAxes(frame, other));
    if (depth < 0) continue;
    return [
      ...rising.slice(0, height).map((frame) => ({ frame, up: true })),
      ...falling.slice(0, depth).reverse().map((frame) => ({ frame, up: false })),
    ];
  }
  const roots = [rising.at(-1), falling.at(-1)];
  throw new Problem(`nothing ties ${from} to ${to}`, {
    hint: roots.includes(BODY)
      ? "turn body vectors with the attitude, `att * v`, or follow a trajectory: frame car = body(nav)"
      : "a bare frame stands alone: apply a rotation made with `from:` and `to:`, or declare it with attached(…)",
    certain: true,
  });
}

/** The first frame on a route that moves against its parent. */
export function firstMoving(steps: readonly Step[]): Frame | undefined {
  return steps.find((step) => step.frame.traits.clock)?.frame;
}

const CLOCK_WORDS = { instant: "an instant", seconds: "plain seconds" } as const;

/** Refuses a route unless each moving frame on it gets its kind of time. `supply` says how to give one. */
export function requireClock(steps: readonly Step[], given: Clock | undefined, supply: string): void {
  for (const { frame } of steps) {
    const { clock } = frame.traits;
    if (clock === undefined || clock === given) continue;
    if (given === undefined) {
      throw new Problem(`${frame} is a moving frame, so crossing it needs a time`, {
        hint: `${supply} ${clock === "instant" ? 'utc("2024-03-09T14:05:30")' : "10 s"}`,
      });
    }
    throw new Problem(`${frame} needs ${CLOCK_WORDS[clock]} for its time, but this has ${CLOCK_WORDS[given]}`, {
      hint: clock === "instant"
        ? "add the seconds to the instant that they count from; or, for an exercise, use inertial(epoch: 0 s)"
        : "subtract the instant that the frame's seconds count from",
      certain: true,
    });
  }
}
