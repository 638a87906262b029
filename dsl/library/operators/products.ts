import { DEGREE } from "../../../stdlib/math/angle.ts";
import { compose, type Quat, rotate, toMatrix } from "../../../stdlib/math/quaternion.ts";
import type { Vec3 } from "../../../stdlib/math/vector.ts";
import type { Monitor } from "../../../stdlib/monitor.ts";
import { mapRows } from "../../runtime/broadcast.ts";
import { elementwise } from "../../runtime/elementwise.ts";
import type { Numbers, Value } from "../../runtime/value.ts";
import { absolute, labelBoth } from "../../types/agreement.ts";
import { describe } from "../../types/describe.ts";
import { BARE, type Dimension, fits, hasNoPowers, over, raised, RATIO, times } from "../../types/dimension.ts";
import { type Frame, sameAxes } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import {
  isOffset,
  isScalar,
  type NumericType,
  quantity,
  type QuantityType,
  type RotationType,
  type Type,
} from "../../types/type.ts";
import type { Unit } from "../../types/units.ts";
import { type Call, constantOf } from "../define.ts";

function isPure({ dimension }: QuantityType): boolean {
  return hasNoPowers(dimension) && dimension.radians === 0;
}

function refuse(verb: string, a: Type, b: Type, hint?: string): Problem {
  const certain = [a, b].some(({ kind }) => kind !== "quantity" && kind !== "rotation");
  return new Problem(`cannot ${verb} ${describe(a)} by ${describe(b)}`, { labels: labelBoth(a, b), hint, certain });
}

export function matrixTypeOf({ frame, from, series }: RotationType): QuantityType {
  return { ...quantity(RATIO, 3, 3), frame, from, series };
}

export function matrixOf(rotation: Numbers, monitor: Monitor): Numbers {
  const type = matrixTypeOf(rotation.type as RotationType);
  return mapRows({ type, monitor }, [rotation], (q: Quat) => toMatrix(q)) as Numbers;
}

export function productType(sign: "*" | "/", a: Type, b: Type): Type {
  const verb = sign === "*" ? "multiply" : "divide";
  if (isOffset(a) || isOffset(b)) {
    const hint = "for the absolute temperature write (t -> K); for a change, subtract a reference: t - 25 degC";
    throw new Problem(`cannot ${verb} a temperature whose scale has its own zero`, {
      labels: labelBoth(a, b),
      hint,
      certain: true,
    });
  }
  if (sign === "*" && a.kind === "rotation" && b.kind === "rotation") {
    return { kind: "rotation", form: a.form, ...chained(a, b) };
  }
  const left = sign === "*" && a.kind === "rotation" && !isScalar(b) ? matrixTypeOf(a) : a;
  const right = sign === "*" && b.kind === "rotation" && !isScalar(a) ? matrixTypeOf(b) : b;
  if (left.kind !== "quantity" || right.kind !== "quantity") {
    const hint = b.kind === "point" || a.kind === "point"
      ? "a point moves between frames with `->`; p - q is a vector"
      : undefined;
    throw refuse(verb, a, b, hint);
  }
  const dimension = (sign === "*" ? times : over)(left.dimension, right.dimension);
  if (isScalar(right) || sign === "*" && isScalar(left)) return scaledType(sign, left, right, dimension);

  if (sign === "/") throw refuse(verb, a, b, right.shape.length === 2 ? "multiply by inverse(…)" : undefined);
  if (left.shape.length !== 2 || right.shape.length > 2 || left.shape[1] !== right.shape[0]) {
    const bothVectors = left.shape.length === 1 && right.shape.length === 1;
    const forVectors = "use dot(a, b) or cross(a, b); item by item, series(a) * series(b)";
    throw refuse(verb, a, b, bothVectors ? forVectors : "the sizes do not fit");
  }
  // A rotation leaves the dimension of the other factor exactly as it is.
  if (a.kind === "rotation") return matrixProductType(left, right, right.dimension);
  return matrixProductType(left, right, b.kind === "rotation" ? left.dimension : dimension);
}

function matrixProductType(left: QuantityType, right: QuantityType, dimension: Dimension): QuantityType {
  const { frame, from } = chained(left, right);
  const shape = [left.shape[0], ...right.shape.slice(1)];
  const unit = isPure(left) ? right.unit : unitScaledBy(left, right);
  const result: QuantityType = { kind: "quantity", dimension, unit, shape, frame: shape[0] === 3 ? frame : undefined };
  return shape.length === 2 ? { ...result, from } : { ...result, directed: right.directed };
}

/** A pure factor leaves a quantity in its unit. */
function unitScaledBy(scaled: QuantityType, factor: QuantityType): Unit | undefined {
  return isPure(factor) ? scaled.unit : undefined;
}

/** The frames of a product: the left takes what the right gives. One with no frames stays within the other's. */
function chained(a: QuantityType | RotationType, b: QuantityType | RotationType): { frame?: Frame; from?: Frame } {
  if (!a.from || !b.frame || sameAxes(a.from, b.frame)) return { frame: a.frame ?? b.frame, from: b.from ?? a.from };
  const isVector = b.kind === "quantity" && b.shape.length === 1;
  const right = isVector ? `is in ${b.frame}` : `gives them in ${b.frame}`;
  throw new Problem(`these do not chain: the left takes vectors in ${a.from}, but the right ${right}`, {
    labels: {
      left: `from ${a.from} to ${a.frame}`,
      right: isVector ? `in ${b.frame}` : `from ${b.from} to ${b.frame}`,
    },
    hint: chainHint(a, b.frame, isVector ? undefined : b.from),
    certain: true,
  });
}

function chainHint({ frame, from }: QuantityType | RotationType, rightGives: Frame, rightTakes?: Frame): string {
  if (frame && frame !== from && sameAxes(frame, rightGives)) {
    return "the left one points the other way: use inverse(…)";
  }
  if (frame && rightTakes && sameAxes(rightTakes, frame)) return "they chain in the other order";
  return "a product reads from the right: each factor must take what the one after it gives";
}

function scaledType(sign: "*" | "/", a: QuantityType, b: QuantityType, dimension: Dimension): QuantityType {
  const { shape, frame, from, directed } = isScalar(b) ? a : b;
  let scaled: Unit | undefined;
  if (!isPure(a)) scaled = unitScaledBy(a, b);
  else if (!isPure(b) && sign === "*") scaled = b.unit;
  // 2 * pi * 50 Hz has gained radians, and is no longer in Hz.
  const unit = scaled?.dimension.radians === dimension.radians ? scaled : undefined;
  const share = (side: QuantityType): number =>
    isPure(side) && typeof side.constant === "number" ? side.constant : side.factor ?? 1;
  const factor = sign === "*" ? share(a) * share(b) : share(a) / share(b);

  const convertsByHand = [DEGREE, 1 / DEGREE].some((ratio) => Math.abs(factor / ratio - 1) < 1e-12);
  if (convertsByHand && dimension.radians > 0 && dimension.pi !== 0) {
    throw new Problem("this converts an angle by hand, but the angle knows its unit already", {
      hint: "leave out the factor between degrees and radians; to see it in either, write -> deg or -> rad",
      certain: true,
    });
  }
  return { kind: "quantity", dimension, shape, unit, frame, from, directed, factor };
}

export function product(sign: "*" | "/", left: Value, right: Value, call: Call): Value {
  const a = left as Numbers, b = right as Numbers, type = call.type as NumericType;
  if (isScalar(a.type) || isScalar(b.type)) return elementwise(sign, a, b, type);
  if (type.kind === "rotation") return mapRows(call, [a, b], (p: Quat, q: Quat) => compose(p, q));
  const { shape } = type as QuantityType;
  if (a.type.kind === "rotation" && shape.length === 1) {
    return mapRows(call, [a, b], (q: Quat, v: Vec3) => rotate(q, v));
  }

  const factors = [a, b].map((side) => side.type.kind === "rotation" ? matrixOf(side, call.monitor) : side);
  const [rows, columns = 1] = shape;
  const inner = (factors[0].type as QuantityType).shape[1];
  const out = new Float64Array(rows * columns);
  return mapRows(call, factors, (x: number | number[], y: number | number[]) => {
    const m = typeof x === "number" ? [x] : x, n = typeof y === "number" ? [y] : y;
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < columns; j++) {
        let total = 0;
        for (let k = 0; k < inner; k++) total += m[i * inner + k] * n[k * columns + j];
        out[i * columns + j] = total;
      }
    }
    return out;
  });
}

export function powerType(base: Type, exponent: Type): Type {
  const labels = labelBoth(base, exponent);
  if (!isScalar(base) || !isScalar(exponent)) {
    const hint = base.kind === "quantity" ? "for a vector use dot(v, v); for a matrix, m * m or inverse(m)" : undefined;
    throw new Problem("a power needs a number on each side", { labels, hint });
  }
  if (!fits(exponent.dimension, BARE)) throw new Problem("an exponent has no unit", { labels, certain: true });
  absolute(base, "a power");
  if (isPure(base) && !base.dimension.cycles && (base.dimension.pi === 0 || exponent.constant === undefined)) {
    return quantity(base.dimension.bare && exponent.dimension.bare ? BARE : RATIO);
  }
  return quantity(raised(base.dimension, Number(constantOf(exponent, "the exponent of a quantity with a unit"))));
}
