import { type Imu, intervalOf } from "./imu.ts";
import { Vector } from "./registers.ts";

/** An earlier interval less than this part of the present one says too little about it. */
const SHORTEST_HISTORY = 0.2;
/** Intervals that differ by less than this part are equal but for the rounding of their times. */
const EVEN = 1e-6;

/**
 * The weights of the two earlier rows that make the correction exact, under coning of any frequency, through the fifth
 * power of the intervals. With equal intervals they are 7/60 and −1/60; with one row of history, 1/12.
 */
export class HistoryWeights {
  /** This row's interval and the two before it; 0 where there is no such row. */
  dt = 0;
  dt1 = 0;
  dt2 = 0;
  k1 = 0;
  k2 = 0;

  refresh(): void {
    if (Math.abs(this.dt1 - this.dt) + Math.abs(this.dt2 - this.dt) >= EVEN * this.dt) return this.weighUneven();
    this.k1 = 7 / 60;
    this.k2 = -1 / 60;
  }

  private weighUneven(): void {
    const { dt, dt1, dt2 } = this;
    this.k1 = this.k2 = 0;
    if (dt1 <= SHORTEST_HISTORY * dt) return;
    const lag1 = (dt + dt1) * 0.5, lag2 = lag1 + (dt1 + dt2) * 0.5, square = dt * dt;
    let share2 = 0;
    if (dt2 > SHORTEST_HISTORY * dt) {
      const cubic1 = 4 * lag1 * lag1 + dt1 * dt1, cubic2 = 4 * lag2 * lag2 + dt2 * dt2;
      share2 = (0.2 * square - cubic1) / (cubic2 - cubic1);
      this.k2 = share2 * square / (12 * dt2 * lag2);
    }
    this.k1 = (1 - share2) * square / (12 * dt1 * lag1);
  }
}

/** One row's increments, with the two rows before it, from which the motion inside the interval is inferred. */
export class Increments {
  dt = 0;
  readonly dtheta = new Vector();
  readonly dv = new Vector();
  /** The body's rotation vector over the interval: `dtheta` and coning. */
  readonly turn = new Vector();
  /** The specific force integrated on the body's axes at the interval's start: `dv`, rotation and sculling. */
  readonly push = new Vector();
  /** The weighted sums of the earlier increments that enter coning and sculling. */
  readonly pastDtheta = new Vector();
  readonly pastDv = new Vector();

  private readonly weights = new HistoryWeights();
  private dt1 = 0;
  private dt2 = 0;
  private readonly dtheta1 = new Vector();
  private readonly dtheta2 = new Vector();
  private readonly dv1 = new Vector();
  private readonly dv2 = new Vector();

  constructor(private readonly keepsHistory = true) {}

  /** Makes the present row history. */
  shift(): void {
    this.dt2 = this.dt1;
    this.dt1 = this.dt;
    this.dtheta2.copy(this.dtheta1);
    this.dtheta1.copy(this.dtheta);
    this.dv2.copy(this.dv1);
    this.dv1.copy(this.dv);
  }

  /** Moves on to `row`. */
  read({ t, kind, gyro, accel }: Imu, row: number): void {
    if (this.keepsHistory) this.shift();
    const dt = this.dt = intervalOf(t, row), k = kind === "rates" ? dt : 1, i = 3 * row;
    this.dtheta.set(k * gyro[i], k * gyro[i + 1], k * gyro[i + 2]);
    this.dv.set(k * accel[i], k * accel[i + 1], k * accel[i + 2]);
  }

  weighHistory(): void {
    const { weights, dtheta1, dtheta2, dv1, dv2 } = this;
    weights.dt = this.dt, weights.dt1 = this.dt1, weights.dt2 = this.dt2;
    weights.refresh();
    const { k1, k2 } = weights;
    this.pastDtheta.set(
      k1 * dtheta1.x + k2 * dtheta2.x,
      k1 * dtheta1.y + k2 * dtheta2.y,
      k1 * dtheta1.z + k2 * dtheta2.z,
    );
    this.pastDv.set(k1 * dv1.x + k2 * dv2.x, k1 * dv1.y + k2 * dv2.y, k1 * dv1.z + k2 * dv2.z);
  }

  /** With θ, v this row's increments and Θ, V the past: turn = θ + Θ×θ; push = v + θ×v/2 + θ×(θ×v)/6 + Θ×v + V×θ. */
  compensate(): void {
    this.weighHistory();
    const { x: ax, y: ay, z: az } = this.dtheta, { x: vx, y: vy, z: vz } = this.dv;
    const { x: pax, y: pay, z: paz } = this.pastDtheta, { x: pvx, y: pvy, z: pvz } = this.pastDv;
    const { turn, push } = this;
    turn.x = ax + (pay * az - paz * ay);
    turn.y = ay + (paz * ax - pax * az);
    turn.z = az + (pax * ay - pay * ax);

    const halfX = (ay * vz - az * vy) * 0.5, halfY = (az * vx - ax * vz) * 0.5, halfZ = (ax * vy - ay * vx) * 0.5;
    const ux = halfX * (1 / 3) - pvx, uy = halfY * (1 / 3) - pvy, uz = halfZ * (1 / 3) - pvz;
    push.x = vx + halfX + (ay * uz - az * uy) + (pay * vz - paz * vy);
    push.y = vy + halfY + (az * ux - ax * uz) + (paz * vx - pax * vz);
    push.z = vz + halfZ + (ax * uy - ay * ux) + (pax * vy - pay * vx);
  }
}
