import { type Ellipsoid, WGS84 } from "../../stdlib/earth/ellipsoid.ts";
import type { Edge } from "../runtime/frames/pose.ts";

/** The kind of time that a moving frame is asked at. */
export type Clock = "instant" | "seconds";

export const XYZ = ["x", "y", "z"] as const;
export const LEVEL_AXES = { ned: ["north", "east", "down"], enu: ["east", "north", "up"] } as const;

/** How axes lie against ahead and up: as north, east, down do; as east, north, up; or as north, west, up. */
export type Upright = "ned" | "enu" | "nwu";

/** What can be known of a frame without running anything. */
export interface FrameTraits {
  /** What it is, for the frame tree: "east, north, up at a fixed point". */
  readonly summary: string;
  /** None for `ecef` and for bare frames. */
  readonly parent?: Frame;
  /** Set if it moves against its parent. */
  readonly clock?: Clock;
  /** Names of the components besides x, y, z. */
  readonly axes?: readonly [string, string, string];
  /** Set if its axes are those of a local level frame. */
  readonly level?: keyof typeof LEVEL_AXES;
  /** Set if azimuth and elevation make sense in it, though it is neither level nor a vehicle's. */
  readonly upright?: Upright;
  /** Said once to whoever crosses it. */
  readonly caveat?: string;
  /** Set if geodetic coordinates make sense in it. */
  readonly ellipsoid?: Ellipsoid;
  /** Set if it does not turn against the stars, so that orbits can be worked in it. */
  readonly inertial?: boolean;
  /** Set if its axes are a vehicle's, which an attitude maps from. */
  readonly isBody?: boolean;
}

/**
 * A node of the frame tree. Frames are compared by identity, so declaring one again makes a new one. A type rule makes
 * the frame; the implementation then gives it its edge.
 */
export class Frame {
  /** Its pose against its parent. */
  edge?: Edge;

  /** `name` is empty until a `frame` statement gives one. */
  constructor(readonly traits: FrameTraits, public name = "", edge?: Edge) {
    this.edge = edge;
  }

  get axes(): readonly [string, string, string] {
    return this.traits.axes ?? (this.traits.level ? LEVEL_AXES[this.traits.level] : XYZ);
  }

  /** Itself, its parent, and so on to the root. */
  get lineage(): Frame[] {
    return [this, ...this.traits.parent?.lineage ?? []];
  }

  toString(): string {
    return this.name || "an unnamed frame";
  }
}

export const ECEF = new Frame({ summary: "Earth-centred, Earth-fixed (WGS 84)", ellipsoid: WGS84 }, "ecef");
export const NED = new Frame({ summary: "north, east, down at the value's own position", level: "ned" }, "ned");
export const ENU = new Frame({ summary: "east, north, up at the value's own position", level: "enu" }, "enu");
export const BODY = new Frame({ summary: "the vehicle's axes: forward, right, down", isBody: true }, "body");

/** Bare `ned` and `enu` have no origin: they are level axes wherever the value is. */
export function followsPosition(frame: Frame): boolean {
  return frame === NED || frame === ENU;
}

/** Whether components in the two can be combined. The built-in `body` stands for any one vehicle's axes. */
export function sameAxes(a: Frame, b: Frame): boolean {
  return a === b || (a === BODY && b.traits.isBody === true) || (b === BODY && a.traits.isBody === true);
}

/** What a `frame` statement binds: the frame given, which takes the name if it has none, or else a new bare one. */
export function declareFrame(name: string, given?: Frame): Frame {
  const frame = given ?? new Frame({ summary: "a bare frame, tied to no other", isBody: name === "body" });
  frame.name ||= name;
  return frame;
}
