import { SPEED_OF_LIGHT } from "../../../stdlib/earth/ellipsoid.ts";
import { TURN, wrapPositive } from "../../../stdlib/math/angle.ts";
import { mapRows } from "../../runtime/broadcast.ts";
import { snappedToWhole } from "../../runtime/elementwise.ts";
import { type Numbers, scalar, stepOf, truth } from "../../runtime/value.ts";
import { absolute, commonRow } from "../../types/agreement.ts";
import { ANGLE, BARE, fits, raised, RATIO } from "../../types/dimension.ts";
import { Problem } from "../../types/problem.ts";
import { NUMBER, quantity, type QuantityType, type Type, unitOf } from "../../types/type.ts";
import { type Call, type Constant, define, type Definition } from "../define.ts";
import * as want from "../wants.ts";

export const CONSTANTS: readonly Constant[] = [
  {
    name: "pi",
    doc: "π. What is made with it may serve as an angle.",
    value: scalar(Math.PI, quantity({ ...RATIO, pi: 1 })),
  },
  { name: "π", doc: "The same as `pi`.", value: scalar(Math.PI, quantity({ ...RATIO, pi: 1 })) },
  { name: "c", doc: "The speed of light in vacuum.", value: scalar(SPEED_OF_LIGHT, quantity("m/s")) },
  { name: "true", doc: "Holds.", value: truth(true) },
  { name: "false", doc: "Does not hold.", value: truth(false) },
  {
    name: "missing",
    doc: "No value. It fits any unit and any column.",
    value: scalar(NaN, { ...NUMBER, anyUnit: true, constant: NaN }),
  },
  {
    name: "infinity",
    doc: "More than any number. It fits any unit.",
    value: scalar(Infinity, { ...NUMBER, anyUnit: true }),
  },
];

const RADIANS = quantity({ ...ANGLE, free: true });

/** A scalar, or each component of a vector that has a frame or is a series. */
const COMPONENTS = want.either(want.scalars(), want.quantities()).map((value) => value as Numbers<QuantityType>)
  .describedAs("a number, a vector or a matrix");

/** Applies `f` to every number. Outside its domain one value is an error; in a series that row becomes missing. */
function each(name: string, x: Numbers, call: Call, f: (x: number) => number): Float64Array {
  const { data } = x, out = new Float64Array(data.length);
  let outside = 0;
  for (let i = 0; i < data.length; i++) {
    out[i] = f(data[i]);
    if (Number.isNaN(out[i]) && !Number.isNaN(data[i])) outside++;
  }
  if (outside > 0 && !x.type.series) throw new Problem(`\`${name}\` is not defined for ${data.join(", ")}`);
  if (outside > 0) {
    call.monitor.notice(`\`${name}\` is not defined for ${outside} of ${data.length} values, which are now missing`);
  }
  return out;
}

function ofNumber(
  name: string,
  takes: string,
  gives: Type,
  f: (x: number) => number,
  doc: string,
  argument: string,
): Definition {
  return define({
    name,
    doc,
    example: `${name}(${argument})`,
    params: { [takes === "rad" ? "angle" : "x"]: want.scalars(takes) },
    type: gives,
    run: (args, call) => each(name, args.angle ?? args.x, call, f),
  });
}

/** Without the time and the covariance, which only chains carry. */
function plain(type: QuantityType): QuantityType {
  return { ...type, at: undefined, uncertain: undefined };
}

function ofComponents(
  name: string,
  gives: (x: QuantityType) => Type,
  f: (x: number) => number,
  doc: string,
  argument: string,
): Definition {
  return define({
    name,
    doc,
    example: `${name}(${argument})`,
    params: { x: COMPONENTS },
    type: ({ x }) => gives(plain(absolute(x as QuantityType, `\`${name}\``))),
    run: ({ x }, call) => each(name, x, call, f),
  });
}

function root(degree: number): (x: QuantityType) => Type {
  return (x) => ({
    ...quantity(raised(x.dimension, 1 / degree), ...x.shape),
    frame: x.shape.length === 1 ? x.frame : undefined,
  });
}

/** Whether it has radians only by the way it was made, and is no plain angle. */
function servesAsPure({ dimension }: QuantityType): boolean {
  return dimension.free && fits(dimension, BARE) && dimension.radians !== 1;
}

function rounding(name: string, f: (x: number) => number, doc: string): Definition {
  return define({
    name,
    doc: `${doc} A quantity with a unit needs the \`step\`.`,
    example: `${name}(2.5)\n${name}(12.3456 m, 1 cm)`,
    params: { x: COMPONENTS, step: want.single(want.scalars()).optional() },
    type({ x, step }): Type {
      const given = x as QuantityType;
      const unit = unitOf(given);
      if (step) commonRow({ ...given, shape: [], frame: undefined }, step, "round to a step:", ["x", "step"]);
      else if (unit && !servesAsPure(given)) {
        throw new Problem(`\`${name}\` needs to know the step`, {
          hint: `write ${name}(x, 1 ${unit.text})`,
          certain: true,
        });
      }
      return step ? plain(given) : quantity(given.dimension.bare ? BARE : RATIO, ...given.shape);
    },
    run({ x, step }, call): Float64Array {
      const size = step ? stepOf(step) : 1, zero = x.type.unit?.offset ?? 0;
      if (!(size > 0)) throw new Problem("the step must be above 0", { labels: { step: "" } });
      // Dividing by 100 gives the double nearest to a decimal; multiplying by 0.01 need not.
      const perUnit = Math.round(1 / size), isFraction = Math.abs(perUnit * size - 1) < 1e-14;
      const steps = (y: number): number => f(x.type.dimension.bare && !step ? y : snappedToWhole(y));
      const rounded = (y: number): number => isFraction ? steps(y * perUnit) / perUnit : steps(y / size) * size;
      return each(name, x, call, (y) => zero + rounded(y - zero));
    },
  });
}

const atan2 = define({
  name: "atan2",
  doc: "The angle of the direction (x, y) from the x axis, −180° to 180°.",
  example: "atan2(1 m, -1 m)",
  params: { y: want.scalars(), x: want.scalars() },
  type({ y, x }) {
    commonRow(y, x, "take the angle of", ["y", "x"]);
    return RADIANS;
  },
  run: ({ y, x }, call) => mapRows(call, [y, x], (y: number, x: number) => Math.atan2(y, x)),
});

const hypot = define({
  name: "hypot",
  doc: "The root of the sum of two squares.",
  example: "hypot(3 m, 4 m)",
  params: { x: want.scalars(), y: want.scalars() },
  type: ({ x, y }) => commonRow(absolute(x, "`hypot`"), absolute(y, "`hypot`"), "combine", ["x", "y"]),
  run: ({ x, y }, call) => mapRows(call, [x, y], (x: number, y: number) => Math.hypot(x, y)),
});

const clamp = define({
  name: "clamp",
  doc: "The value, held between two bounds.",
  example: "clamp(7 m, 0, 5 m)",
  params: { x: want.scalars(), low: want.scalars(), high: want.scalars() },
  type: ({ x, low, high }) => commonRow(commonRow(x, low, "compare", ["x", "low"]), high, "compare", ["x", "high"]),
  run: ({ x, low, high }, call) =>
    mapRows(call, [x, low, high], (x: number, low: number, high: number) => Math.min(Math.max(x, low), high)),
});

const wrap = define({
  name: "wrap",
  doc: "The same direction, within the turn that starts at `from`.",
  example: "wrap(350 deg)\nwrap(-10 deg, from: 0 deg)",
  params: { angle: want.scalars("rad"), from: want.number("rad").or(-Math.PI, "-180 deg") },
  type: ({ angle }) => ({ ...quantity(ANGLE), unit: angle.unit }),
  run: ({ angle, from }) => angle.data.map((x) => x >= from && x < from + TURN ? x : from + wrapPositive(x - from)),
});

const PURE = quantity(RATIO);

export const MATHEMATICS: readonly Definition[] = [
  ofNumber("sin", "rad", PURE, Math.sin, "The sine of an angle.", "30 deg"),
  ofNumber("cos", "rad", PURE, Math.cos, "The cosine of an angle.", "60 deg"),
  ofNumber("tan", "rad", PURE, Math.tan, "The tangent of an angle.", "45 deg"),
  ofNumber("asin", "", RADIANS, Math.asin, "The angle, −90° to 90°, that has this sine.", "0.5"),
  ofNumber("acos", "", RADIANS, Math.acos, "The angle, 0° to 180°, that has this cosine.", "0.5"),
  ofNumber("atan", "", RADIANS, Math.atan, "The angle, −90° to 90°, that has this tangent.", "1"),
  atan2,
  wrap,
  ofNumber("sinh", "", PURE, Math.sinh, "The hyperbolic sine.", "1"),
  ofNumber("cosh", "", PURE, Math.cosh, "The hyperbolic cosine.", "1"),
  ofNumber("tanh", "", PURE, Math.tanh, "The hyperbolic tangent.", "1"),
  ofNumber("asinh", "", PURE, Math.asinh, "The inverse hyperbolic sine.", "1"),
  ofNumber("acosh", "", PURE, Math.acosh, "The inverse hyperbolic cosine.", "2"),
  ofNumber("atanh", "", PURE, Math.atanh, "The inverse hyperbolic tangent.", "0.5"),
  ofNumber("exp", "", NUMBER, Math.exp, "e to the power of a pure number.", "-2 s / 10 s"),
  ofNumber("log", "", NUMBER, Math.log, "The natural logarithm.", "10"),
  ofNumber("log10", "", NUMBER, Math.log10, "The logarithm to base 10.", "1000"),
  ofNumber("log2", "", NUMBER, Math.log2, "The logarithm to base 2.", "1024"),
  ofComponents("sqrt", root(2), Math.sqrt, "The square root, of the unit too.", "9 m^2"),
  ofComponents("cbrt", root(3), Math.cbrt, "The cube root, of the unit too.", "8 m^3"),
  ofComponents("abs", (x) => x, Math.abs, "The size without the sign.", "-3 m"),
  ofComponents("sign", (x) => quantity(BARE, ...x.shape), Math.sign, "−1, 0 or 1.", "-3 m"),
  hypot,
  clamp,
  rounding(
    "round",
    (x) => Math.sign(x) * Math.round(Math.abs(x)) + 0,
    "The nearest whole number or step; halves go away from zero.",
  ),
  rounding("floor", Math.floor, "The whole number or step at or below."),
  rounding("ceil", Math.ceil, "The whole number or step at or above."),
];
