// An elevation-over-azimuth gimbal, on east, north, up axes. Azimuth runs from north through east.
import { DEGREE, wrapPositive, wrapSigned } from "../math/angle.ts";
import { apply, applyTransposed, type Mat3, multiply, rotationX, rotationY, rotationZ } from "../math/matrix3.ts";
import { conjugate, type Quat, rotate } from "../math/quaternion.ts";
import { add, norm, scale, type Vec3 } from "../math/vector.ts";

export type Direction = readonly [az: number, el: number];

/** The unit vector, east, north, up. */
export function directionToVector([az, el]: Direction): Vec3 {
  return [Math.sin(az) * Math.cos(el), Math.cos(az) * Math.cos(el), Math.sin(el)];
}

/** Azimuth, 0 to 2π, and elevation of a vector given as east, north, up. */
export function vectorToDirection([east, north, up]: Vec3): Direction {
  return [wrapPositive(Math.atan2(east, north)), Math.atan2(up, Math.hypot(east, north))];
}

/** The terms that a fit takes unless told otherwise. */
export const USUAL_TERMS = ["az_bias", "el_bias", "skew", "non_orthogonality", "roll", "pitch", "droop"] as const;
/** Every error term that a `Mount` can have. */
export const MOUNT_TERMS = [...USUAL_TERMS, "flexure", "az_sin", "az_cos", "yaw", "sensor_el_bias"] as const;
export type MountTerm = typeof MOUNT_TERMS[number];

/**
 * In radians; a term left out is zero. The biases are what the encoders read too much, and `az_sin` and `az_cos` the
 * same once a turn. `skew` and `sensor_el_bias` turn the sensor right and up. `non_orthogonality` lowers the right end
 * of the elevation axis. `roll` (about north), `pitch` (about east) and `yaw` (as azimuth) turn the base. Last,
 * `droop`·cos(el) and `flexure`·cot(el) are added to the true elevation.
 */
export type MountTerms = Readonly<Partial<Record<MountTerm, number>>>;

/** The cotangent of the flexure term is held at its value here for lower elevations, where it would have no bound. */
const LOWEST_FLEXURE = 5 * DEGREE;

/** East, north, up ↔ north, east, down; equally right, forward, up ↔ forward, right, down. */
const swapAxes = ([x, y, z]: Vec3): Vec3 => [y, x, -z];

/** A gimbal with its error terms: it turns encoder readings into true directions, and back. */
export class Mount {
  readonly #terms: Record<MountTerm, number>;
  readonly #base: Mat3;
  readonly #tilt: Mat3;
  /** The line of sight, on axes that have the elevation axis as x. */
  readonly #sight: Vec3;

  constructor(terms: MountTerms = {}) {
    const all = this.#terms = Object.fromEntries(MOUNT_TERMS.map((name) => [name, terms[name] ?? 0])) as Record<
      MountTerm,
      number
    >;
    this.#base = multiply(multiply(rotationY(all.roll), rotationX(all.pitch)), rotationZ(-all.yaw));
    this.#tilt = rotationY(all.non_orthogonality);
    this.#sight = applyTransposed(this.#tilt, [Math.sin(all.skew), Math.cos(all.skew), 0]);
  }

  /** How near its own zenith the mount can look. */
  get blindRadius(): number {
    return Math.abs(Math.asin(this.#sight[0]) + this.#terms.non_orthogonality);
  }

  /**
   * Where the sensor looks at these encoder readings. `platform` takes the forward, right, down axes of a vehicle to
   * north, east, down; the mount's zero of azimuth is then forward.
   */
  pointing([az, el]: Direction, platform?: Quat): Direction {
    const { az_bias, el_bias, sensor_el_bias } = this.#terms;
    const raised = apply(this.#tilt, apply(rotationX(el - el_bias + sensor_el_bias), this.#sight));
    const onPlatform = apply(this.#base, apply(rotationZ(az_bias + this.#eccentricity(az) - az), raised));
    const [trueAz, rigidEl] = vectorToDirection(
      platform ? swapAxes(rotate(platform, swapAxes(onPlatform))) : onPlatform,
    );
    return [trueAz, rigidEl + this.#sag(rigidEl)];
  }

  /** The readings that look in a direction, exactly; NaN inside the blind cone. `plunged` goes over the top. */
  encoders([trueAz, trueEl]: Direction, platform?: Quat, plunged = false): Direction {
    const { az_bias, el_bias, sensor_el_bias, non_orthogonality } = this.#terms, sight = this.#sight;
    const level = directionToVector([trueAz, settle((el) => trueEl - this.#sag(el), trueEl)]);
    const onPlatform = platform ? swapAxes(rotate(conjugate(platform), swapAxes(level))) : level;
    const [east, north, up] = applyTransposed(this.#base, onPlatform);

    const cosine = Math.cos(non_orthogonality), sine = Math.sin(non_orthogonality);
    const rise = (up + sine * sight[0]) / cosine, aside = cosine * sight[0] + sine * rise;
    const ahead = (plunged ? -1 : 1) * Math.sqrt(east * east + north * north - aside * aside);
    const turned = Math.atan2(east, north) - Math.atan2(aside, ahead) + az_bias;
    const el = Math.atan2(rise, ahead) - Math.atan2(sight[2], sight[1]) + el_bias - sensor_el_bias;
    return [wrapPositive(settle((az) => turned + this.#eccentricity(az), turned)), el];
  }

  #eccentricity(az: number): number {
    return this.#terms.az_sin * Math.sin(az) + this.#terms.az_cos * Math.cos(az);
  }

  #sag(el: number): number {
    return this.#terms.droop * Math.cos(el) + this.#terms.flexure / Math.tan(Math.max(el, LOWEST_FLEXURE));
  }
}

/** The x with next(x) = x, for a `next` that hardly depends on x. NaN if there is none. */
function settle(next: (x: number) => number, x: number): number {
  for (let pass = 0; pass < 200; pass++) {
    const before = x;
    x = next(x);
    if (!(Math.abs(x - before) > 2e-15)) return x;
  }
  return NaN;
}

/** A direction with its first and second derivatives in time. */
export interface MovingDirection {
  readonly angles: Direction;
  readonly rates: Direction;
  readonly accelerations: Direction;
}

/** What the axes must do to follow a target, whose motion is given on the mount's east, north, up axes. */
export function axisMotion(mount: Mount, position: Vec3, velocity: Vec3, acceleration: Vec3): MovingDirection {
  const readingsAt = (dt: number): Direction =>
    mount.encoders(vectorToDirection(add(position, scale(add(velocity, scale(acceleration, dt / 2)), dt))));
  const angles = readingsAt(0);
  // The readings bend over the time that the target takes to cross its distance from the mount's zenith.
  const distance = norm(position) * Math.abs(Math.cos(angles[1]));
  const step = 2e-3 * Math.min(distance / norm(velocity), Math.sqrt(distance / norm(acceleration)), 1e6);
  const samples = [-2, -1, 1, 2].map((steps) => readingsAt(steps * step));
  const [az, el] = [0, 1].map((axis) => {
    const [farBack, back, ahead, farAhead] = samples.map((sample) => wrapSigned(sample[axis] - angles[axis]));
    return [
      (8 * (ahead - back) - farAhead + farBack) / (12 * step),
      (16 * (ahead + back) - farAhead - farBack) / (12 * step * step),
    ];
  });
  return { angles, rates: [az[0], el[0]], accelerations: [az[1], el[1]] };
}

/**
 * The radius of the cone about the zenith in which a target that crosses the sky at the rate `crossing` needs more than
 * `maxRate` in azimuth, or cannot be seen at all.
 */
export function keyhole(mount: Mount, crossing: number, maxRate: number): number {
  return Math.max(mount.blindRadius, Math.asin(Math.min(1, crossing / maxRate)));
}
