import { allanDeviation, fitAllan } from "../../../stdlib/inertial/mod.ts";
import { strided } from "../../runtime/broadcast.ts";
import { numbers } from "../../runtime/build.ts";
import type { Role } from "../../runtime/traits.ts";
import { list, type Numbers, record, type Table, type Value } from "../../runtime/value.ts";
import { fits, raised, TIME, times } from "../../types/dimension.ts";
import { Problem } from "../../types/problem.ts";
import { quantity, type QuantityType, seriesOf, tableOf, widthOf } from "../../types/type.ts";
import { define } from "../define.ts";
import type { Mark } from "../plots/figure.ts";
import { along, PLOT } from "../plots/plot-value.ts";
import * as want from "../wants.ts";
import { components } from "./figures.ts";
import { DATASHEET_UNITS } from "./sensor-errors.ts";
import { EXAMPLE_REST } from "./tables.ts";

/** The same shape in a datasheet's unit, if the samples are a gyro's or an accelerometer's. */
function onDatasheet(type: QuantityType, units: readonly string[]): QuantityType {
  const match = units.map((unit) => quantity(unit, ...type.shape)).find(({ dimension }) =>
    fits(type.dimension, dimension)
  );
  return match ?? type;
}

function drawCurve(value: Value): Value {
  const { fields, extras } = value as Table, tau = along(fields.get("tau")!, "averaging time");
  const curves = components(fields.get("deviation") as Numbers, "Allan deviation");
  const marks: Mark[] = curves.map(({ name, values }) => ({ kind: "line", name, x: tau.values, y: values }));
  const figures = ["random_walk", "bias_instability"].flatMap((name) => {
    const fitted = extras?.get(name) as Numbers | undefined, parts = fitted ? components(fitted) : [];
    const sizes = parts.map(({ values: [size] }) => Number.isNaN(size) ? "none" : Number(size.toPrecision(3)));
    return fitted ? [`${name.replace("_", " ")} ${sizes.join(", ")} ${parts[0].axis.unit ?? ""}`.trim()] : [];
  });
  const walk = extras?.get("random_walk") as Numbers | undefined, { type } = fields.get("deviation") as Numbers;
  for (const size of walk?.data ?? []) {
    const ends = [tau.values[0], tau.values[tau.values.length - 1]];
    const line = numbers(
      { ...type, shape: [], frame: undefined } as QuantityType,
      ends.map((t) => size / Math.sqrt(t)),
    );
    marks.unshift({ kind: "line", name: "random walk", muted: true, dashed: true, x: ends, y: along(line).values });
  }
  const axes = { x: { ...tau.axis, scale: "log" }, y: { ...curves[0].axis, scale: "log" } } as const;
  return PLOT.value({ panels: [{ title: figures.join("; ") || undefined, ...axes, marks }] });
}

const CURVE: Role = {
  name: "an Allan deviation curve",
  plot: drawCurve,
  view(value) {
    const { extras } = value as Table;
    return extras ? list([drawCurve(value), record(extras)]) : value;
  },
};

const SAMPLES = want.refine(want.either(want.scalars(), want.vectors()), (type) => {
  if (type.series) return type;
  throw new Problem("the Allan deviation needs a series of samples", { hint: "pass a column, such as imu.gyro" });
});

export const allan = define({
  name: "allan",
  doc: "The overlapping Allan deviation of evenly spaced rates, one axis or three: a table of `tau` and `deviation` " +
    "that plots itself. `.random_walk` and `.bias_instability` are read from the curve, in datasheet units. `taus:` " +
    "are rounded to whole samples; by default there are ten to a decade, up to a ninth of the log.",
  example: `${EXAMPLE_REST}allan(simulate_imu(parked, errors: "consumer").gyro, dt: 0.1 s).random_walk`,
  params: {
    samples: want.whole(SAMPLES),
    dt: want.number("s").named(),
    taus: want.whole(want.scalars("s")).optional().named(),
  },
  type({ samples }) {
    const { dimension, shape, unit } = samples as QuantityType,
      { gyro_noise, accel_noise, gyro_bias } = DATASHEET_UNITS;
    const deviation: QuantityType = { ...quantity(dimension, ...shape), unit };
    const walk = quantity({ ...times(dimension, raised(TIME, 0.5)), free: dimension.free }, ...shape);
    const extras = {
      random_walk: onDatasheet(walk, [gyro_noise, accel_noise]),
      bias_instability: onDatasheet(deviation, [gyro_bias, "ug"]),
    };
    return tableOf({ tau: quantity("s"), deviation: seriesOf(deviation) }, { extras, role: CURVE });
  },
  run({ samples, dt, taus }, { monitor }) {
    const width = widthOf(samples.type);
    const axes = Array.from({ length: width }, (_, axis) => strided(samples.data, width, axis));
    const curves = axes.map((axis) => allanDeviation(axis, dt, taus?.data, monitor));
    const fitted = (taus ? axes.map((axis) => allanDeviation(axis, dt, undefined, monitor)) : curves).map(fitAllan);
    if (fitted.some(({ levelsOff }) => !levelsOff)) {
      monitor.notice("the curve is still falling at its end, so the bias instability is only an upper bound");
    }
    return {
      tau: curves[0].taus,
      deviation: Array.from(curves[0].taus).flatMap((_, row) => curves.map(({ deviation }) => deviation[row])),
      random_walk: fitted.map((fit) => fit.randomWalk),
      bias_instability: fitted.map((fit) => fit.biasInstability),
    };
  },
});
