import { InputError } from "../errors.ts";
import { DEGREE } from "../math/angle.ts";
import type { Vec3 } from "../math/vector.ts";

/** Standard deviations on each axis of a sensor that reads (1 + scale) × truth + bias + noise. */
export interface SensorErrors {
  /** The random walk: rad/√s or m/s/√s. */
  readonly noise: Vec3;
  /** In rad/s or m/s². */
  readonly bias: Vec3;
  /** A fraction, constant through a run. */
  readonly scale: Vec3;
}

/** What is known of an IMU's errors. The simulator draws from it, and the filter assumes it. */
export interface ErrorModel {
  readonly gyro: SensorErrors;
  readonly accel: SensorErrors;
  /** Biases are first-order Gauss-Markov processes with this time constant in seconds; Infinity keeps them constant. */
  readonly correlation: number;
}

/** The same on all three axes. */
export function isotropic(value: number): Vec3 {
  return [value, value, value];
}

type Datasheet = readonly [noise: number, bias: number, scalePpm: number];

/** Gyros in deg/√h and deg/h; accelerometers in m/s/√h and mg. */
function fromDatasheet(gyro: Datasheet, accel: Datasheet): ErrorModel {
  const sensor = (noise: number, bias: number, ppm: number): SensorErrors => ({
    noise: isotropic(noise),
    bias: isotropic(bias),
    scale: isotropic(ppm * 1e-6),
  });
  return {
    gyro: sensor(gyro[0] * DEGREE / 60, gyro[1] * DEGREE / 3600, gyro[2]),
    accel: sensor(accel[0] / 60, accel[1] * 9.80665e-3, accel[2]),
    correlation: 3600,
  };
}

/** Round figures typical of each class of IMU, for use where there is no datasheet. */
export const SENSOR_GRADES: ReadonlyMap<string, ErrorModel> = new Map([
  ["consumer", fromDatasheet([1, 200, 10_000], [0.2, 10, 10_000])],
  ["industrial", fromDatasheet([0.2, 10, 1000], [0.05, 2, 1000])],
  ["tactical", fromDatasheet([0.05, 1, 150], [0.03, 0.5, 300])],
  ["navigation", fromDatasheet([0.002, 0.005, 5], [0.005, 0.025, 50])],
]);

export function checkSigma(values: readonly number[], name: string): void {
  if (values.every((value) => value >= 0 && value < Infinity)) return;
  throw new InputError(`${name} is a standard deviation, so it cannot be negative, infinite or missing`);
}

export function checkErrorModel(model: ErrorModel): void {
  for (const sensor of ["gyro", "accel"] as const) {
    for (const part of ["noise", "bias", "scale"] as const) checkSigma(model[sensor][part], `${sensor}_${part}`);
  }
  if (!(model.correlation > 0)) {
    throw new InputError("the correlation time must be more than 0 s", { hint: "leave it out for constant biases" });
  }
}
