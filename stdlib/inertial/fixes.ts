import { nedToEcef } from "../earth/geodetic.ts";
import { InputError } from "../errors.ts";
import { apply, applyTransposed, multiply, skew } from "../math/matrix3.ts";
import { add, cross, scale, subtract, type Vec3, vectorAt, ZERO } from "../math/vector.ts";
import type { Monitor } from "../monitor.ts";
import { ATT, GYRO_BIAS, POS, STATES, VEL } from "./error-states.ts";
import type { Filter, Measurement } from "./filter.ts";
import { checkTimes, rounded } from "./imu.ts";

/** Measured values with their standard deviations on north, east, down axes. A missing value is passed over. */
export interface Measured {
  readonly values: Float64Array;
  readonly sigma: Float64Array;
}

/** Fixes of an antenna, at their own times on the IMU's clock. */
export interface Fixes {
  readonly t: Float64Array;
  /** Earth-fixed positions. */
  readonly pos?: Measured;
  /** Velocities on north, east, down axes. */
  readonly vel?: Measured;
}

/** For each fix: measured less predicted, and the spread expected of that. NaN where the fix was never tried. */
export interface Innovations {
  readonly pos: Measured;
  readonly vel: Measured;
  /** The Mahalanobis distance of position and velocity together. */
  readonly distance: Float64Array;
  /** 1 where the fix was used. */
  readonly used: Uint8Array;
}

/** When at least this many fixes in a row fail the gate, over this many seconds, it is the filter that is lost. */
const LOST_FIXES = 3, LOST_SECONDS = 3;

interface FixMeasurement extends Measurement {
  readonly part: "pos" | "vel";
  readonly axis: number;
}

/** Refuses a row of fixes that cannot be used. */
export function checkFixes(fixes: Fixes): void {
  checkTimes(fixes.t, "the fixes");
  for (const [name, measured] of [["position", fixes.pos], ["velocity", fixes.vel]] as const) {
    const bad = measured?.sigma.findIndex((sigma, i) => !(sigma > 0) && !Number.isNaN(measured.values[i])) ?? -1;
    if (bad < 0) continue;
    throw new InputError(`a ${name} sigma is missing, 0 or negative in the fixes`, {
      row: Math.floor(bad / 3),
      hint: "give every fix a standard deviation above 0, or drop those without",
    });
  }
}

function checkOverlap({ t }: Fixes, imuTimes: Float64Array): void {
  const first = imuTimes[0], last = imuTimes[imuTimes.length - 1];
  if (t.length > 0 && !t.some((time) => time >= first && time <= last)) {
    throw new InputError(
      `no fix lies within the IMU log's ${rounded(last - first)} s: counted from its first row, ` +
        `the fixes run from ${rounded(t[0] - first, 6)} s to ${rounded(t[t.length - 1] - first, 6)} s`,
      { hint: "put both tables on one clock" },
    );
  }
}

/** Offers the filter each fix as its time passes, gates it, and keeps the innovations. */
export class FixAiding {
  readonly innovations: Innovations;
  private next = 0;
  private failedInARow = 0;
  private failingSince = 0;
  private readonly restarts: number[] = [];

  constructor(
    private readonly fixes: Fixes,
    private readonly imuTimes: Float64Array,
    private readonly leverArm: Vec3,
    private readonly gate: number,
  ) {
    checkFixes(fixes);
    checkOverlap(fixes, imuTimes);
    const count = fixes.t.length, blank = (width: number): Float64Array => new Float64Array(width * count).fill(NaN);
    const measured = (): Measured => ({ values: blank(3), sigma: blank(3) });
    this.innovations = { pos: measured(), vel: measured(), distance: blank(1), used: new Uint8Array(count) };
    while (fixes.t[this.next] < imuTimes[0]) this.next++;
  }

  get nextTime(): number {
    return this.next < this.fixes.t.length ? this.fixes.t[this.next] : Infinity;
  }

  /** Applies every fix up to `now`, the time of the filter's state. */
  apply(filter: Filter, now: number): void {
    for (; this.nextTime <= now; this.next++) {
      const fix = this.next, measurements = this.measure(filter, fix, now - this.nextTime);
      if (measurements.length === 0) continue;
      const { distance, sigmas } = filter.consistency(measurements);
      this.innovations.distance[fix] = distance;
      measurements.forEach(({ part, axis, residual }, i) => {
        this.innovations[part].values[3 * fix + axis] = residual;
        this.innovations[part].sigma[3 * fix + axis] = sigmas[i];
      });
      if (distance > this.gate && !this.restart(filter, measurements)) continue;
      filter.update(measurements);
      this.innovations.used[fix] = 1;
      this.failedInARow = 0;
    }
  }

  /** Counts a failure. If the filter is lost, widens its covariance to take in the fix. */
  private restart(filter: Filter, measurements: readonly FixMeasurement[]): boolean {
    if (this.failedInARow++ === 0) this.failingSince = this.nextTime;
    const seconds = this.nextTime - this.failingSince;
    if (this.failedInARow < LOST_FIXES || seconds < LOST_SECONDS) return false;
    for (const { part, axis, residual } of measurements) {
      if (part === "pos") filter.widen(POS + axis, residual);
      filter.widen(VEL + axis, part === "pos" ? residual / seconds : residual);
    }
    this.restarts.push(this.nextTime);
    return true;
  }

  /** Compares a fix with the antenna's state, carried back by the `age` of the fix, less than one IMU row. */
  private measure({ navigator }: Filter, fix: number, age: number): FixMeasurement[] {
    const { old, increments } = navigator, { pos, vel } = this.fixes, C = old.C.value;
    const w_b = increments.dt > 0 ? scale(increments.dtheta.value, 1 / increments.dt) : ZERO;
    const arm_n = apply(C, this.leverArm), swing_n = apply(C, cross(w_b, this.leverArm));
    const v_n = add(old.v.value, swing_n), slowing_n = scale(navigator.acceleration.value, age);
    const measurements: FixMeasurement[] = [];
    const collect = (part: "pos" | "vel", residuals: Vec3, fill: (row: Float64Array, axis: number) => void): void =>
      residuals.forEach((residual, axis) => {
        const jacobian = new Float64Array(STATES), sigma = this.fixes[part]!.sigma[3 * fix + axis];
        fill(jacobian, axis);
        if (Number.isFinite(residual + sigma)) measurements.push({ part, axis, residual, sigma, jacobian });
      });

    if (pos) {
      const offset_n = applyTransposed(nedToEcef(old.lat, old.lon), subtract(vectorAt(pos.values, fix), old.r.value));
      const predicted_n = subtract(arm_n, scale(subtract(v_n, scale(slowing_n, 0.5)), age));
      collect("pos", subtract(offset_n, predicted_n), (jacobian, axis) => {
        jacobian[POS + axis] = 1;
        jacobian[VEL + axis] = -age;
        jacobian.set(vectorAt(skew(scale(arm_n, -1)), axis), ATT);
      });
    }
    if (vel) {
      collect("vel", subtract(vectorAt(vel.values, fix), subtract(v_n, slowing_n)), (jacobian, axis) => {
        jacobian[VEL + axis] = 1;
        jacobian.set(vectorAt(skew(scale(swing_n, -1)), axis), ATT);
        jacobian.set(vectorAt(multiply(C, skew(this.leverArm)), axis), GYRO_BIAS);
      });
    }
    return measurements;
  }

  /** Accounts for the fixes that were not used. */
  report(monitor: Monitor): void {
    const { fixes: { t }, imuTimes, innovations: { distance, used }, restarts } = this;
    const outside = t.filter((time) => time < imuTimes[0] || time > imuTimes[imuTimes.length - 1]).length;
    const empty = distance.filter(Number.isNaN).length - outside;
    const rejected = distance.filter((value, fix) => value >= 0 && !used[fix]).length;
    const causes = [[rejected, "failed the gate"], [empty, "had no value"], [outside, "fell outside the IMU log"]]
      .filter(([count]) => count !== 0).map((cause) => cause.join(" "));
    if (t.length === 0) monitor.notice("there are no fixes, so the solution drifts");
    if (causes.length > 0) monitor.notice(`of ${t.length} fixes, ${causes.join(", ")}`);
    if (restarts.length === 0) return;
    monitor.notice(
      `the filter lost the fixes and was reset to them ${
        restarts.length === 1 ? "once," : `${restarts.length} times, first`
      } ` +
        `${rounded(restarts[0] - imuTimes[0], 4)} s into the log: the errors or sigmas given may be too small, ` +
        "or the start, the lever arm or the clock wrong",
    );
  }
}
