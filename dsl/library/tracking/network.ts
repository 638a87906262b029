// Where a network's stations are: which way is up in their frame, and how they look from above.
import { SPEED_OF_LIGHT } from "../../../stdlib/earth/ellipsoid.ts";
import type { Mat3, Vec3 } from "../../../stdlib/math/mod.ts";
import * as math from "../../../stdlib/math/mod.ts";
import { heightOf, levelAxes, type Plane, type Vertical } from "../../../stdlib/tracking/mod.ts";
import { carryPosition, COINCIDENT, type Pose } from "../../runtime/frames/pose.ts";
import type { Numbers } from "../../runtime/value.ts";
import { ECEF, type Frame } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { uprightOf } from "../frames/look.ts";
import { fixedPose, posesBetween } from "../orbit/places.ts";
import type { Mark, Panel } from "../plots/figure.ts";
import * as want from "../wants.ts";

export const STATIONS = want.whole(want.points());
export const SPEED = want.number("m/s").map((speed) => positive(speed, "`speed`")).or(SPEED_OF_LIGHT, "c").named();
export const DIMS = want.integer(2, 3).or(3).named();

export function positive(x: number, what: string): number {
  if (x <= 0) throw new Problem(`${what} must be above zero`);
  return x;
}

/** The coordinates in which a network is solved: Earth-fixed ones where its frame is tied to the Earth, or its own. */
export class Ground {
  readonly vertical: Vertical;
  readonly #pose: Pose;
  readonly #back: Pose;

  /** A `flat` problem stays in the plane of its frame, unless that frame is the Earth's. */
  constructor(frame: Frame, flat: boolean) {
    const pose = flat && !frame.traits.ellipsoid ? undefined : fixedPose(frame);
    this.vertical = pose ? "earth" : uprightOf(frame) === "ned" ? "-z" : "z";
    this.#pose = pose ?? COINCIDENT;
    this.#back = pose ? posesBetween(ECEF, frame, undefined)(0) : COINCIDENT;
  }

  enter({ data, rows }: Numbers): Float64Array {
    if (this.#pose === COINCIDENT) return data;
    const moved = new Float64Array(data.length);
    for (let row = 0; row < rows; row++) moved.set(carryPosition(this.#pose, math.vectorAt(data, row)), 3 * row);
    return moved;
  }

  leave(position: Vec3): Vec3 {
    return carryPosition(this.#back, position);
  }

  leaveCovariance(cov: Mat3): Mat3 {
    return this.#pose === COINCIDENT
      ? cov
      : math.multiply(math.multiply(this.#back.rotation, cov), this.#pose.rotation);
  }

  meanHeight(stations: Float64Array, rows: readonly number[]): number {
    const heights = rows.map((row) => heightOf(math.vectorAt(stations, row), this.vertical)).filter(Number.isFinite);
    return heights.reduce((sum, each) => sum + each, 0) / Math.max(1, heights.length);
  }
}

export function pointsOf({ data, rows }: Numbers): Vec3[] {
  return Array.from({ length: rows }, (_, row) => math.vectorAt(data, row));
}

/** The points that are not missing, each once. */
export function distinct(points: readonly Vec3[]): Vec3[] {
  return [
    ...new Map(points.filter((each) => each.every(Number.isFinite)).map((each) => [String(each), each])).values(),
  ];
}

/** A frame seen from above, about some stations. An Earth-centred frame is seen on the level axes at their centre. */
export class PlanView {
  readonly centre: Plane;
  /** Of the stations from their centre, at most, in m. */
  readonly reach: number;
  /** Metres to a unit of the plot. */
  readonly scale: number;
  readonly #origin: Vec3 = math.ZERO;
  /** Takes right, up and out of the page to the frame's components. */
  readonly #axes: Mat3;
  readonly #labels: readonly string[];

  constructor(frame: Frame, readonly stations: readonly Vec3[]) {
    if (stations.length === 0) throw new Problem("there is no station with a position");
    const mean = math.scale(stations.reduce(math.add), 1 / stations.length);
    if (frame.traits.ellipsoid) {
      [this.#origin, this.#axes, this.#labels] = [mean, levelAxes(mean, "earth"), ["east", "north"]];
    } else if (uprightOf(frame) === "ned") {
      [this.#axes, this.#labels] = [[0, 1, 0, 1, 0, 0, 0, 0, -1], [frame.axes[1], frame.axes[0]]];
    } else [this.#axes, this.#labels] = [math.IDENTITY, frame.axes];
    this.centre = this.project(mean);
    this.reach = stations.reduce((most, each) => Math.max(most, math.norm(math.subtract(each, mean))), 0);
    this.scale = this.reach > 1000 ? 1000 : 1;
  }

  project(position: Vec3): Plane {
    const [x, y] = math.applyTransposed(this.#axes, math.subtract(position, this.#origin));
    return [x, y];
  }

  /** A point of the page, in the frame. */
  lift([x, y]: Plane): Vec3 {
    return math.add(this.#origin, math.apply(this.#axes, [x, y, 0]));
  }

  /** The outline of the region that holds 95 % of a point's errors, seen from above. */
  ellipse(position: Vec3, cov: Mat3): Plane[] {
    const c = math.multiply(math.multiply(math.transpose(this.#axes), cov), this.#axes),
      [x, y] = this.project(position);
    const { values, vectors: v } = math.symmetricEigen([c[0], c[1], c[3], c[4]], 2);
    const [major, minor] = values.map((variance) => Math.sqrt(variance * math.chiSquaredQuantile(0.95, 2)));
    return Array.from({ length: 73 }, (_, i) => {
      const along = major * Math.cos(i * math.TURN / 72), across = minor * Math.sin(i * math.TURN / 72);
      return [x + v[0] * along + v[1] * across, y + v[2] * along + v[3] * across];
    });
  }

  xy(points: readonly Plane[]): { x: number[]; y: number[] } {
    return { x: points.map(([x]) => x / this.scale), y: points.map(([, y]) => y / this.scale) };
  }

  stationMark(): Mark {
    return {
      kind: "dots",
      name: "stations",
      symbol: "triangle",
      radius: 5,
      ...this.xy(this.stations.map((each) => this.project(each))),
    };
  }

  /** With a `window`, the panel shows only the square that reaches so far about its centre. */
  panel(marks: Mark[], window?: { centre: Plane; reach: number }): Panel {
    const [x, y] = [0, 1].map((i) => ({
      label: this.#labels[i],
      unit: this.scale === 1 ? "m" : "km",
      domain: window &&
        [(window.centre[i] - window.reach) / this.scale, (window.centre[i] + window.reach) / this.scale] as const,
    }));
    return { x, y, equal: true, marks };
  }
}

/** Separates outlines or lines in one mark. */
export const BREAK: Plane = [NaN, NaN];
