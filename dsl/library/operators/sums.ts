import { addSeconds, type Instant, secondsBetween } from "../../../stdlib/time/instant.ts";
import { mapRows } from "../../runtime/broadcast.ts";
import { build, numbers } from "../../runtime/build.ts";
import { elementwise } from "../../runtime/elementwise.ts";
import { commonRows, spread } from "../../runtime/rows.ts";
import type { Numbers, Texts, Value } from "../../runtime/value.ts";
import { addWide, needsWidth } from "../../runtime/wide.ts";
import { commonDimension, commonFrame, commonRow, labelBoth, LIST_HINT, sameShape } from "../../types/agreement.ts";
import { describe } from "../../types/describe.ts";
import { RATIO } from "../../types/dimension.ts";
import { Problem } from "../../types/problem.ts";
import {
  isOffset,
  isScalar,
  type NumericType,
  quantity,
  type QuantityType,
  TEXT,
  type Type,
  vectorIn,
} from "../../types/type.ts";
import { parseUnit, type Unit } from "../../types/units.ts";
import type { Call } from "../define.ts";
import { joinedText } from "./literals.ts";

type Sign = "+" | "-";

/** The kelvin as the unit of a difference, which no zero point may be added to. */
export const KELVIN_STEP: Unit = { ...parseUnit("K") };

export function sumType(sign: Sign, a: Type, b: Type): Type {
  const action = sign === "+" ? "add" : "subtract";
  const labels = labelBoth(a, b);
  const refuse = (message: string, hint?: string): Problem => new Problem(message, { labels, hint, certain: true });

  if (a.kind === "quantity" && b.kind === "quantity") return quantitySum(sign, a, b);
  if (a.kind === "text" && b.kind === "text" && sign === "+") return TEXT;
  if (a.kind === "point" && b.kind === "point") {
    if (sign === "+") {
      throw refuse("cannot add two points", "subtract them for the vector between them, or add a vector");
    }
    return vectorIn(a.unit ?? "m", commonFrame(a.frame, b.frame, "points"));
  }
  if (a.kind === "instant" && b.kind === "instant") {
    if (sign === "+") {
      throw refuse("cannot add two instants", "subtract them for a duration, or add a duration: t + 5 s");
    }
    return quantity("s");
  }
  // What is left is a point or an instant moved by a step, which in a sum may come first.
  const [anchor, step] = sign === "+" && a.kind === "quantity" ? [b, a] : [a, b];
  if (anchor.kind === "point" && step.kind === "quantity") {
    commonDimension(quantity("m"), step, action, anchor === a ? undefined : ["right", "left"]);
    if (String(step.shape) !== "3") throw new Problem("a point moves by a 3-vector", { labels });
    const [first, second] = anchor === a ? [anchor.frame, step.frame] : [step.frame, anchor.frame];
    return { kind: "point", form: anchor.form, unit: anchor.unit, frame: commonFrame(first, second, "two") };
  }
  if (anchor.kind === "instant" && step.kind === "quantity") {
    commonDimension(quantity("s"), step, action, anchor === a ? undefined : ["right", "left"]);
    if (!isScalar(step)) {
      throw new Problem("an instant moves by one duration", { labels, hint: "for many, use range(…)" });
    }
    return { ...anchor, series: false };
  }
  throw refuse(`cannot ${action} ${describe(a)} and ${describe(b)}`, sumHint([a.kind, b.kind]));
}

function sumHint(kinds: readonly Type["kind"][]): string | undefined {
  if (kinds.includes("rotation")) return "rotations combine with `*`; for the numbers use .matrix";
  return kinds.includes("text") ? 'to put a value into text, write "{value}"' : undefined;
}

function quantitySum(sign: Sign, a: QuantityType, b: QuantityType): QuantityType {
  const action = sign === "+" ? "add" : "subtract";
  // In I + [θ×] the bare matrix is no angle in disguise.
  const lenient = (side: QuantityType, other: QuantityType): QuantityType => {
    if (side.anyUnit && isScalar(side)) return { ...side, shape: other.shape };
    return side.dimension.bare && side.shape.length > 0 && other.dimension.free ? { ...side, dimension: RATIO } : side;
  };
  const left = lenient(a, b), right = lenient(b, left);
  commonDimension(left, right, action);
  if (!sameShape(left, right)) {
    throw new Problem(`cannot ${action} ${describe(a)} and ${describe(b)}`, {
      labels: labelBoth(a, b),
      hint: LIST_HINT,
    });
  }
  const sum = commonRow(left, right, action) as QuantityType;
  if (!isOffset(b)) return sum;
  if (sign === "-") return { ...sum, unit: KELVIN_STEP };
  if (!isOffset(a)) return { ...sum, unit: b.unit };
  const hint = "write a change of temperature in kelvins: 20 degC + 5 K";
  throw new Problem("cannot add two temperatures", { labels: labelBoth(a, b), hint, certain: true });
}

export function sum(sign: Sign, left: Value, right: Value, call: Call): Value {
  if (left.kind === "texts") return joinTexts(left, right as Texts, call.type);
  const a = left as Numbers, b = right as Numbers, type = call.type as NumericType;
  const direction = sign === "+" ? 1 : -1;

  if (a.type.kind === "instant" && b.type.kind === "instant") {
    return mapRows(call, [a, b], (later: Instant, earlier: Instant) => secondsBetween(earlier, later));
  }
  if (type.kind === "instant") {
    const [t, step] = a.type.kind === "instant" ? [a, b] : [b, a];
    const low = numbers(step.type, step.low ?? new Float64Array(step.rows));
    return mapRows(call, [t, step, low], (t: Instant, x: number, rest: number) => {
      const whole = Math.trunc(x);
      return addSeconds(addSeconds(t, direction * whole), direction * (x - whole + rest));
    });
  }
  const result = elementwise(sign, a, b, type);
  const isWide = isScalar(type) && (a.low || b.low || type.dimension.bare && needsWidth(result.data));
  return isWide ? { ...result, ...addWide(a, b, direction) } : result;
}

function joinTexts(a: Texts, b: Texts, type: Type): Value {
  const rows = commonRows([a, b]), second = spread(b, rows).data;
  const joined = spread(a, rows).data.map((first, i) =>
    first === null || second[i] === null ? null : joinedText([first, second[i]])
  );
  return build(type, joined);
}
