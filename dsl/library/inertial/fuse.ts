import * as inertial from "../../../stdlib/inertial/mod.ts";
import { DEFAULT_GATE } from "../../../stdlib/inertial/fuse.ts";
import { checkImu } from "../../../stdlib/inertial/imu.ts";
import { UNMONITORED } from "../../../stdlib/monitor.ts";
import { build, type Raw } from "../../runtime/build.ts";
import { takeRows } from "../../runtime/rows.ts";
import type { Role } from "../../runtime/traits.ts";
import type { Numbers, Table, Value } from "../../runtime/value.ts";
import { BODY, NED } from "../../types/frame.ts";
import { BOOLEAN, NUMBER, quantity, recordOf, tableOf, type Type, vectorIn } from "../../types/type.ts";
import { define } from "../define.ts";
import type { Mark, Panel } from "../plots/figure.ts";
import { along, PLOT } from "../plots/plot-value.ts";
import type { Want } from "../want.ts";
import * as want from "../wants.ts";
import { bands, column, components, panelOf } from "./figures.ts";
import { fixesOf, fixTable } from "./fix-table.ts";
import { errorModel, perAxis } from "./sensor-errors.ts";
import { leverArm, SENSOR_COLUMNS } from "./simulation.ts";
import * as tables from "./tables.ts";

const ESTIMATES: Role = {
  name: "a table of sensor errors",
  plot(value): Value {
    const sensors = value as Table;
    const panels = Object.keys(SENSOR_COLUMNS).filter((name) => sensors.fields.has(name)).map((name) => {
      const curves = components(column(sensors, name)!, name), sigma = column(sensors, `${name}_sigma`);
      return panelOf(sensors, curves, sigma && bands(sensors, components(sigma), 1, curves));
    });
    return PLOT.value({ title: "Estimated sensor errors, ±1σ", panels });
  },
};

/** Each innovation over its own sigma: an honest filter keeps nearly all of them within ±3. */
function innovationPanel(innovations: Table, values: Numbers, sigma: Numbers, label: string): Panel {
  const time = along(innovations.fields.get("t")!, "t"), sigmas = components(sigma);
  const dots = components(values).map(({ name, values }, axis): Mark => (
    { kind: "dots", name, x: time.values, y: values.map((value, row) => value / sigmas[axis].values[row]) }
  ));
  return { x: time.axis, y: { label, unit: "σ" }, marks: [{ kind: "rule", muted: true, y: [-3, 3] }, ...dots] };
}

const INNOVATIONS: Role = {
  name: "a table of innovations",
  plot(value): Value {
    const innovations = value as Table;
    const parts = [["miss", "sigma", "position innovation"], ["vel_miss", "vel_sigma", "velocity innovation"]];
    const panels = parts.flatMap(([name, sigmaName, label]) => {
      const values = column(innovations, name), sigma = column(innovations, sigmaName);
      return values && sigma && !values.data.every(Number.isNaN)
        ? [innovationPanel(innovations, values, sigma, label)]
        : [];
    });
    return PLOT.value({ panels });
  },
};

const METRES = vectorIn("m", NED), SPEEDS = vectorIn("m/s", NED);
const MOUNTING = recordOf({ pitch: quantity("deg"), yaw: quantity("deg"), ahead: quantity("m") });

function resultType(
  imuTime: Type,
  fixTime: Type,
  hasVelocity: boolean,
  hasMounting: boolean,
): ReturnType<typeof tableOf> {
  const estimates = Object.entries(SENSOR_COLUMNS).flatMap(([name, type]) => [[name, type], [`${name}_sigma`, type]]);
  const velocity = hasVelocity ? { vel_miss: SPEEDS, vel_sigma: SPEEDS } : {};
  const innovations = { t: fixTime, miss: METRES, sigma: METRES, ...velocity, distance: NUMBER, used: BOOLEAN };
  const sigmas = { sigma: METRES, vel_sigma: SPEEDS, att_sigma: vectorIn("deg", NED) };
  return tableOf({ t: imuTime, ...tables.motionTypes(NED), ...sigmas }, {
    extras: {
      sensors: tableOf({ t: imuTime, ...Object.fromEntries(estimates) }, { role: ESTIMATES }),
      innovations: tableOf(innovations, { role: INNOVATIONS }),
      mounting: hasMounting ? MOUNTING : undefined,
    },
  });
}

function sensorColumns(sensors: inertial.SensorEstimates, t: Numbers): Raw {
  const { gyroBias: gyro_bias, accelBias: accel_bias, gyroScale: gyro_scale, accelScale: accel_scale } = sensors;
  const columns = Object.entries({ gyro_bias, accel_bias, gyro_scale, accel_scale })
    .flatMap(([name, { values, sigma }]) => [[name, values], [`${name}_sigma`, sigma]]);
  return { t: takeRows(t, sensors.rows), ...Object.fromEntries(columns) };
}

/** `true` for the usual sigma, or a sigma. */
function constraint(usual: number): Want<number | undefined, Type | undefined> {
  return want.either(want.flag, want.number("m/s"))
    .map((given) => given === true ? usual : given === false ? undefined : given).optional().named();
}

const START_SIGMA = want.settings({
  pos: perAxis("m", NED).optional(),
  vel: perAxis("m/s", NED).optional(),
  att: perAxis("deg", NED).optional(),
  gyro_bias: perAxis("deg/h", BODY).optional(),
  accel_bias: perAxis("m/s^2", BODY).optional(),
}).map(({ pos, vel, att, gyro_bias, accel_bias }) => ({ pos, vel, att, gyroBias: gyro_bias, accelBias: accel_bias }));

export const fuse = define({
  name: "fuse",
  doc: "Fuses an IMU log with fixes in an error-state Kalman filter that also estimates biases and scale factors. " +
    "Fixes have `t`, `pos` and `sigma`, and perhaps `vel` and `vel_sigma`. `errors:` is a record as from " +
    "`imu_errors`, or a grade; `sigma:` says how uncertain the start's `pos`, `vel` and `att` are. A fix more than " +
    "`gate:` sigmas out is rejected. `zero_velocity:` and `no_sideslip:` (`true`, or a sigma) constrain a vehicle " +
    "that stops or has wheels; `smooth: true` also uses later fixes. The result is a trajectory with `sigma`, " +
    "`vel_sigma` and `att_sigma`, and the tables `.sensors` and `.innovations`.",
  example: tables.EXAMPLE_DRIVE +
    'let imu = simulate_imu(truth, errors: "industrial")\nlet gnss = simulate_fixes(truth, errors: { pos: 0.5 m })\n' +
    'compare(fuse(imu, gnss, start, errors: "industrial", smooth: true), truth).rms',
  params: {
    imu: tables.imuLog,
    fixes: fixTable,
    start: tables.state,
    errors: errorModel.named(),
    sigma: START_SIGMA.optional().named(),
    lever_arm: leverArm,
    gate: want.number("").or(DEFAULT_GATE).named(),
    zero_velocity: constraint(0.02),
    no_sideslip: constraint(0.1),
    smooth: want.flag.or(false).named(),
    sampled: tables.sampled,
  },
  type({ imu, fixes, start, no_sideslip }) {
    tables.checkStart(start, imu);
    tables.checkSameClock({ imu, fixes });
    return resultType(imu.fields.get("t")!, fixes.fields.get("t")!, fixes.fields.has("vel"), no_sideslip !== undefined);
  },
  run({ imu: log, fixes, start, sampled, lever_arm, zero_velocity, no_sideslip, ...rest }, call) {
    // The fixes' times are counted from the log's, so a fault in those must be found first.
    checkImu(log.imu, UNMONITORED);
    const options = { ...rest, leverArm: lever_arm, zeroVelocity: zero_velocity, noSideslip: no_sideslip };
    const imu = tables.asMeans(log.imu, sampled), first = tables.startOf(start, log, call);
    const fused = inertial.fuse(imu, fixesOf(fixes, log.t, call), first, options, call.monitor);
    const { pos, vel, att, sigma, sensors, innovations } = fused,
      [pitch, yaw, ahead] = sensors.mounting.values.slice(-3);
    const result = build(call.type, {
      ...{ t: log.t, pos, vel, att, sigma: sigma.pos, vel_sigma: sigma.vel, att_sigma: sigma.att },
      sensors: sensorColumns(sensors, log.t),
      innovations: {
        t: tables.timesOf(fixes),
        miss: innovations.pos.values,
        sigma: innovations.pos.sigma,
        vel_miss: innovations.vel.values,
        vel_sigma: innovations.vel.sigma,
        distance: innovations.distance,
        used: innovations.used,
      },
      mounting: no_sideslip ? { pitch, yaw, ahead } : { pitch: NaN, yaw: NaN, ahead: NaN },
    });
    return { ...result, origin: log.whole.origin };
  },
});
