// The record of an IMU's errors, which the simulator and the filter share.
import { type ErrorModel, isotropic, SENSOR_GRADES, type SensorErrors } from "../../../stdlib/inertial/mod.ts";
import { type Vec3, vectorAt, ZERO } from "../../../stdlib/math/vector.ts";
import { numbers } from "../../runtime/build.ts";
import { record, type Value } from "../../runtime/value.ts";
import { BODY, type Frame } from "../../types/frame.ts";
import { quantity, recordOf, rowOf, type Type } from "../../types/type.ts";
import { define } from "../define.ts";
import type { Want } from "../want.ts";
import * as want from "../wants.ts";

/** One size for all three axes, or one for each. */
export function perAxis(unit: string, frame: Frame): Want<Vec3> {
  return want.either(want.single(want.vectors(unit, frame)), want.number(unit))
    .map((size) => typeof size === "number" ? isotropic(size) : vectorAt(size.data, 0));
}

/** The units in which datasheets give each error. */
export const DATASHEET_UNITS = {
  gyro_noise: "deg/sqrt(h)",
  accel_noise: "m/s/sqrt(h)",
  gyro_bias: "deg/h",
  accel_bias: "mg",
  gyro_scale: "ppm",
  accel_scale: "ppm",
} as const;

type ErrorName = keyof typeof DATASHEET_UNITS;
type Given = Partial<Record<ErrorName, Vec3>> & { readonly correlation?: number };

const NAMES = Object.keys(DATASHEET_UNITS) as ErrorName[];
const FIELDS = {
  ...Object.fromEntries(NAMES.map((name) => [name, perAxis(DATASHEET_UNITS[name], BODY).optional().named()])),
  correlation: want.number("s").optional().named(),
};
const GRADE = want.choice([...SENSOR_GRADES.keys()]);
const FLAWLESS: SensorErrors = { noise: ZERO, bias: ZERO, scale: ZERO };

function modelOf(given: Given, base?: ErrorModel): ErrorModel {
  const sensor = (name: "gyro" | "accel"): SensorErrors => {
    const { noise, bias, scale } = base?.[name] ?? FLAWLESS;
    return {
      noise: given[`${name}_noise`] ?? noise,
      bias: given[`${name}_bias`] ?? bias,
      scale: given[`${name}_scale`] ?? scale,
    };
  };
  return {
    gyro: sensor("gyro"),
    accel: sensor("accel"),
    correlation: given.correlation ?? base?.correlation ?? Infinity,
  };
}

/** A record of errors, where what is left out is 0, or the name of a grade. */
export const errorModel: Want<ErrorModel> = want.either(want.settings(FIELDS), GRADE)
  .map((given) => typeof given === "string" ? SENSOR_GRADES.get(given)! : modelOf(given))
  .describedAs("a record as from `imu_errors`, or the name of a grade");

export const imuErrors = define({
  name: "imu_errors",
  doc: 'The errors typical of a `grade` of IMU ("consumer", "industrial", "tactical" or "navigation"), with any of ' +
    "them replaced by name: the record that `simulate_imu` and `fuse` take as `errors:`. Each is one standard " +
    "deviation, for all axes or as a list of three. Biases wander with the `correlation` time; scale factors stay.",
  example: 'imu_errors("industrial", gyro_bias: 4 deg/h)',
  params: { grade: GRADE, ...FIELDS },
  type(given) {
    const typeOf = (name: ErrorName): Type =>
      rowOf((given as Record<string, Type>)[name] ?? quantity(DATASHEET_UNITS[name]));
    return recordOf({
      ...Object.fromEntries(NAMES.map((name) => [name, typeOf(name)])),
      correlation: (given as Record<string, Type>).correlation ?? quantity("h"),
    });
  },
  run({ grade, ...given }, call) {
    const model = modelOf(given, SENSOR_GRADES.get(grade));
    const field = (name: ErrorName): Value => {
      const [sensor, part] = name.split("_") as ["gyro" | "accel", keyof SensorErrors];
      return call.value(name) ?? numbers(quantity(DATASHEET_UNITS[name]), [model[sensor][part][0]]);
    };
    const time = call.value("correlation") ?? numbers(quantity("h"), [model.correlation]);
    return record({ ...Object.fromEntries(NAMES.map((name) => [name, field(name)])), correlation: time });
  },
});
