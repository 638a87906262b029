import { type Numbers, retyped, type Value } from "../../runtime/value.ts";
import { rescaleWide } from "../../runtime/wide.ts";
import { unitHint } from "../../types/agreement.ts";
import { describe, describeDimension } from "../../types/describe.ts";
import { fits, hasNoPowers, LENGTH, samePowers } from "../../types/dimension.ts";
import { Problem } from "../../types/problem.ts";
import { general, NUMBER, quantity, type QuantityType, type Type, unitOf } from "../../types/type.ts";
import { toSI, type Unit } from "../../types/units.ts";
import { type Definition, operator } from "../define.ts";
import { Want } from "../want.ts";
import * as want from "../wants.ts";
import { KELVIN_STEP } from "./sums.ts";

function isSameUnit(a: Unit, b: Unit): boolean {
  const ratio = a.numerator * b.denominator / (b.numerator * a.denominator);
  return samePowers(a.dimension, b.dimension) && a.dimension.radians === b.dimension.radians &&
    Math.abs(ratio - 1) < 1e-14 && a.offset === b.offset;
}

const NUMBERS = new Want({ ...want.quantities().spec, assumed: NUMBER });

/** `3 m` and `x as m`. */
export function attachUnit(unit: Unit): Definition {
  return operator({
    name: `as ${unit.text}`,
    params: { operand: NUMBERS },
    type({ operand }): QuantityType {
      const present = unitOf(operand);
      const { constant } = operand;
      if (present && !isSameUnit(present, unit)) {
        const advice = fits(operand.dimension, unit.dimension) ? `; to convert, write -> ${unit.text}` : "";
        throw new Problem(`this has a unit already: ${present.text}`, {
          labels: { operand: describe(operand) },
          hint: `\`as\` names the unit of a number that has none${advice}`,
          certain: true,
        });
      }
      const inSI = typeof constant === "number" && !present ? toSI(constant, unit) : constant;
      return { ...general(operand), dimension: unit.dimension, unit, constant: inSI };
    },
    run({ operand }, { type }): Value {
      const { data, low } = operand;
      const labelled: Numbers = { ...operand, type };
      if (unitOf(operand.type) || unit.numerator === unit.denominator && unit.offset === 0) return labelled;
      if (low && unit.offset === 0) {
        return { ...labelled, ...rescaleWide({ data, low }, unit.numerator, unit.denominator) };
      }
      const converted = new Float64Array(data.length);
      const { numerator, denominator, offset } = unit;
      for (let i = 0; i < data.length; i++) converted[i] = data[i] * numerator / denominator + offset;
      return { ...labelled, data: converted, low: undefined };
    },
  });
}

/** `x -> deg`: only how it is shown and written changes. */
export function convertToUnit(unit: Unit): Definition {
  return operator({
    name: `-> ${unit.text}`,
    // Only a point is no quantity and yet takes a unit.
    params: {
      subject: new Want({ ...want.rows.spec, assumed: fits(unit.dimension, LENGTH) ? undefined : quantity(unit) }),
    },
    type: ({ subject }) => convertedType(subject, unit),
    run: ({ subject }, { type }) => retyped(subject, type),
  });
}

function convertedType(subject: Type, unit: Unit): Type {
  if (subject.kind === "point" && fits(unit.dimension, LENGTH)) return { ...subject, unit };
  if (subject.kind !== "quantity" || !isConvertible(subject, unit)) {
    const given = describe(subject);
    throw new Problem(`cannot convert ${given} to ${unit.text}, which is ${describeDimension(unit.dimension)}`, {
      labels: { subject: given },
      hint: conversionHint(subject, unit),
      certain: true,
    });
  }
  const isChange = subject.unit === KELVIN_STEP;
  if (isChange && unit.offset !== 0) {
    const hint = `it is given in K; for a temperature, add it to one: 0 ${unit.text} + change`;
    throw new Problem(`a change of temperature has no place on the ${unit.text} scale`, { hint, certain: true });
  }
  return { ...general(subject), dimension: unit.dimension, unit: isChange && unit.text === "K" ? KELVIN_STEP : unit };
}

function isConvertible(subject: QuantityType, unit: Unit): boolean {
  return subject.anyUnit && unit.offset === 0 || fits(subject.dimension, unit.dimension);
}

function conversionHint(subject: Type, unit: Unit): string | undefined {
  if (subject.kind === "rotation") return "pick an angle first: (r -> euler).yaw";
  if (subject.kind !== "quantity") return undefined;
  if (unit.text === "g") return "`g` is the standard gravity; the unit of mass is `gram`";
  const isPlain = hasNoPowers(subject.dimension) && subject.dimension.bare;
  return isPlain
    ? `to give a bare number its unit, write \`as ${unit.text}\``
    : unitHint(subject.dimension, unit.dimension);
}

/** `fn climb(v: m/s)`: takes any unit of that kind, and in any shape. */
export function annotation(name: string, param: string, unit: Unit): Definition {
  return operator({
    name,
    params: { [param]: want.quantities(unit.text) },
    type({ [param]: given }): Type {
      // The body was written for a scale with this zero, or with none.
      const keepsUnit = given.unit && !given.unit.offset === !unit.offset;
      return { ...given, dimension: unit.dimension, unit: keepsUnit ? given.unit : unit };
    },
    run: (args, { type }) => retyped(args[param], type),
  });
}
