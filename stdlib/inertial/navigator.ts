import { EARTH_RATE, WGS84 } from "../earth/ellipsoid.ts";
import { ecefToGeodetic } from "../earth/geodetic.ts";
import { DEGREE } from "../math/angle.ts";
import { add, cross } from "../math/vector.ts";
import { compose, normalizeQuaternion, rotate } from "../math/quaternion.ts";
import { type EarthModel, EarthTerms, Vertical } from "./earth-terms.ts";
import { Increments } from "./increments.ts";
import { Matrix, Quaternion, SlowAngle, Vector } from "./registers.ts";
import { levelAxes, type State } from "./trajectory.ts";

/** Beyond this latitude, 11 km from a pole, north turns too quickly for level axes to follow. */
export const POLAR_LIMIT = 89.9 * DEGREE;

/** One of the four steps. It reads `old`, the row's increments and the Earth terms, and writes its part of `next`. */
export interface Step {
  /** Whether it reads the Earth terms at the interval's start, or those of its middle and the compensated increments. */
  readonly reads: "start" | "middle";
  readonly run: (navigator: Navigator) => void;
}

export interface Mechanization extends EarthModel {
  /** Keeps the height at its first value and the vertical velocity at 0. */
  readonly holdHeight: boolean;
  /** Writes both `next.q` and `next.C`. */
  readonly attitude: Step;
  /** Writes `force`. */
  readonly specificForce: Step;
  /** Writes `next.v`. */
  readonly velocity: Step;
  /** Writes `next.lat`, `next.lon` and `next.h` in `ned`, otherwise `next.r`. */
  readonly position: Step;
}

/** The state on the navigation frame's axes. Attitude is kept in both forms, so any step can follow any other. */
export class StateRegisters {
  readonly q = new Quaternion();
  readonly C = new Matrix();
  readonly v = new Vector();
  /** Earth-fixed in `ned`, where it follows from the geodetic position. */
  readonly r = new Vector();
  lat = 0;
  lon = 0;
  h = 0;
}

/** Carries a state from row to row through a mechanization's four steps, without allocating. */
export class Navigator {
  /** The state at the start of the interval; after `advance`, the latest. */
  old = new StateRegisters();
  next = new StateRegisters();
  readonly increments: Increments;
  /** The interval's mean specific force on the navigation frame's axes. */
  readonly force = new Vector();
  /** The acceleration over the latest interval, which predicts the middle of the next. */
  readonly acceleration = new Vector();
  readonly start: EarthTerms;
  readonly middle: EarthTerms;
  /** The latest latitude and longitude, with their sines and cosines. */
  readonly lat = new SlowAngle();
  readonly lon = new SlowAngle();
  /** Working space for steps. */
  readonly vector = new Vector();
  readonly quaternion = new Quaternion();

  private readonly level: boolean;
  private readonly readsStart: boolean;
  private readonly readsMiddle: boolean;
  private readonly vertical = new Vertical();
  private heldHeight = 0;

  constructor(readonly mechanization: Mechanization, state: State) {
    const { attitude, specificForce, velocity, position, frame } = mechanization;
    const steps = [attitude, specificForce, velocity, position];
    this.level = frame === "ned";
    this.readsStart = steps.some((step) => step.reads === "start");
    this.readsMiddle = steps.some((step) => step.reads === "middle");
    this.increments = new Increments(this.readsMiddle);
    this.start = new EarthTerms(mechanization);
    this.middle = new EarthTerms(mechanization);
    this.reset(state);
  }

  /** Takes a state whose velocity and attitude are on level axes. */
  reset({ pos, vel, att }: State): void {
    const { old, mechanization: { frame, holdHeight } } = this;
    [old.lat, old.lon, old.h] = ecefToGeodetic(pos);
    this.heldHeight = old.h;
    if (holdHeight) vel = [vel[0], vel[1], 0];
    if (!this.level) {
      const q_en = levelAxes(old.lat, old.lon);
      vel = rotate(q_en, vel);
      att = compose(q_en, att);
    }
    if (frame === "eci") vel = add(vel, cross([0, 0, EARTH_RATE], pos));
    old.r.set(...pos);
    old.v.set(...vel);
    [old.q.w, old.q.x, old.q.y, old.q.z] = normalizeQuaternion(att);
    old.C.setQuaternion(old.q);
  }

  /** Crosses the interval that `increments` holds. */
  advance(): void {
    const { old, next, mechanization } = this;
    if (this.readsStart) this.evaluateStart();
    if (this.readsMiddle) {
      this.increments.compensate();
      this.evaluateMiddle();
    }
    mechanization.attitude.run(this);
    mechanization.specificForce.run(this);
    mechanization.velocity.run(this);
    if (mechanization.holdHeight && this.level) next.v.z = 0;
    mechanization.position.run(this);
    if (mechanization.holdHeight) this.holdHeight();
    if (this.level) this.placeOnEarth(next);
    this.old = next;
    this.next = old;
    if (!this.readsMiddle) return;

    const perSecond = 1 / this.increments.dt;
    this.acceleration.x = (next.v.x - old.v.x) * perSecond;
    this.acceleration.y = (next.v.y - old.v.y) * perSecond;
    this.acceleration.z = (next.v.z - old.v.z) * perSecond;
  }

  /** Sets `r` from the geodetic position. */
  placeOnEarth(state: StateRegisters): void {
    const { lat, lon } = this, { r, h } = state;
    lat.angle = state.lat;
    lon.angle = state.lon;
    lat.refresh();
    lon.refresh();
    const primeVertical = WGS84.a / Math.sqrt(1 - WGS84.e2 * lat.sin * lat.sin);
    r.x = (primeVertical + h) * lat.cos * lon.cos;
    r.y = (primeVertical + h) * lat.cos * lon.sin;
    r.z = (primeVertical * (1 - WGS84.e2) + h) * lat.sin;
  }

  /** The Earth terms at the state extrapolated to the middle of the interval. */
  evaluateMiddle(): void {
    const { old, middle, acceleration: a } = this, half = this.increments.dt * 0.5;
    middle.v.set(old.v.x + a.x * half, old.v.y + a.y * half, old.v.z + a.z * half);
    const dx = (old.v.x + middle.v.x) * 0.5 * half, dz = (old.v.z + middle.v.z) * 0.5 * half;
    if (this.level) {
      middle.lat.angle = old.lat + dx * (middle.latPerMetre || 1 / WGS84.a);
      middle.h = old.h - dz;
    } else {
      middle.r.set(old.r.x + dx, old.r.y + (old.v.y + middle.v.y) * 0.5 * half, old.r.z + dz);
    }
    middle.evaluate();
  }

  private evaluateStart(): void {
    const { old, start } = this;
    start.lat.angle = old.lat;
    start.h = old.h;
    start.r.copy(old.r);
    start.v.copy(old.v);
    start.evaluate();
  }

  private holdHeight(): void {
    const { next, vertical } = this, { r, v } = next, { up } = vertical;
    next.h = this.heldHeight;
    if (this.level) return;
    vertical.locate(r);
    const excess = vertical.h - this.heldHeight, climb = v.x * up.x + v.y * up.y + v.z * up.z;
    r.set(r.x - excess * up.x, r.y - excess * up.y, r.z - excess * up.z);
    v.set(v.x - climb * up.x, v.y - climb * up.y, v.z - climb * up.z);
  }
}
