// A rigid motion known at some times, and between them by cubic Hermite interpolation.
import { InputError } from "../errors.ts";
import { intervalOf } from "./interpolation.ts";
import { rotationVectorRate } from "./kinematics.ts";
import { compose, conjugate, fromRotationVector, type Quat, quaternionAt, toRotationVector } from "./quaternion.ts";
import { add, scale, subtract, type Vec3, vectorAt, ZERO } from "./vector.ts";

/** Series against one reference frame and on its axes. Rates that are left out come from differences. */
export interface MotionSamples {
  /** Seconds, increasing; at least two. */
  readonly t: Float64Array;
  readonly position: Float64Array;
  readonly velocity?: Float64Array;
  readonly acceleration?: Float64Array;
  readonly attitude: Float64Array;
  readonly angularRate?: Float64Array;
}

export interface RigidMotion {
  readonly position: Vec3;
  readonly velocity: Vec3;
  readonly acceleration: Vec3;
  readonly attitude: Quat;
  readonly angularRate: Vec3;
  readonly angularAcceleration: Vec3;
}

/** The slope at each row of the parabola through it and its neighbours. `change` is from a row to the next. */
function slopes(t: Float64Array, change: (row: number) => Vec3): Float64Array {
  const last = t.length - 1, out = new Float64Array(3 * t.length);
  const chord = (row: number): Vec3 => scale(change(row), 1 / (t[row + 1] - t[row]));
  for (let row = 0; row <= last; row++) {
    const before = Math.max(0, Math.min(row - 1, last - 2)), after = Math.min(before + 1, last - 1);
    const a = chord(before), b = chord(after);
    const share = after === before ? 0 : (2 * t[row] - t[before] - t[after]) / (t[after + 1] - t[before]);
    const beside = Number.isNaN(a[0]) ? b : Number.isNaN(b[0]) ? a : undefined;
    out.set(beside ?? add(a, scale(subtract(b, a), share)), 3 * row);
  }
  return out;
}

/** The rate of a series of 3-vectors, to second order in the step; to first order beside a missing row. */
export function differentiate(t: Float64Array, series: Float64Array): Float64Array {
  return slopes(t, (row) => subtract(vectorAt(series, row + 1), vectorAt(series, row)));
}

/** The turn from a row's attitude to the next, on the reference axes. */
function turnAfter(attitude: Float64Array, row: number): Vec3 {
  return toRotationVector(compose(quaternionAt(attitude, row + 1), conjugate(quaternionAt(attitude, row))));
}

function hermite(a: Vec3, b: Vec3, slopeA: Vec3, slopeB: Vec3, span: number, u: number): Vec3 {
  const bend = add(scale(slopeA, span * u * (1 - u) ** 2), scale(slopeB, span * u * u * (u - 1)));
  return add(add(a, scale(subtract(b, a), u * u * (3 - 2 * u))), bend);
}

export function requireIncreasing(t: Float64Array): void {
  if (t.length < 2) throw new InputError("a moving frame needs a trajectory of at least two rows");
  const row = t.findIndex((time, k) => k > 0 ? !(time > t[k - 1]) : Number.isNaN(time));
  if (row >= 0) throw new InputError("the trajectory's time is missing, repeats or runs back", { row });
}

/**
 * The motion at any time within the samples. Each quantity is interpolated with its own rate, not differentiated from
 * the one before, so a filter's corrections to position do not become spikes of velocity.
 */
export function interpolateMotion(samples: MotionSamples): (time: number) => RigidMotion {
  const { t, position, attitude } = samples;
  requireIncreasing(t);
  const velocity = samples.velocity ?? differentiate(t, position);
  const acceleration = samples.acceleration ?? differentiate(t, velocity);
  const angularRate = samples.angularRate ?? slopes(t, (row) => turnAfter(attitude, row));
  const angularAcceleration = differentiate(t, angularRate);

  return (time) => {
    const row = intervalOf(t, time), span = t[row + 1] - t[row], u = (time - t[row]) / span;
    const exact = u === 0 ? row : u === 1 ? row + 1 : undefined;
    const between = (series: Float64Array, rate?: Float64Array): Vec3 => {
      if (exact !== undefined) return vectorAt(series, exact);
      const a = vectorAt(series, row), b = vectorAt(series, row + 1);
      return rate
        ? hermite(a, b, vectorAt(rate, row), vectorAt(rate, row + 1), span, u)
        : add(a, scale(subtract(b, a), u));
    };
    const turned = (): Quat => {
      const turn = turnAfter(attitude, row);
      // With rates on the reference axes, Bortz's equation holds for the opposite rotation vector.
      const arriving = rotationVectorRate(scale(turn, -1), vectorAt(angularRate, row + 1));
      const part = hermite(ZERO, turn, vectorAt(angularRate, row), arriving, span, u);
      return compose(fromRotationVector(part), quaternionAt(attitude, row));
    };
    return {
      position: between(position, velocity),
      velocity: between(velocity, acceleration),
      acceleration: between(acceleration),
      attitude: exact === undefined ? turned() : quaternionAt(attitude, exact),
      angularRate: between(angularRate, angularAcceleration),
      angularAcceleration: between(angularAcceleration),
    };
  };
}
