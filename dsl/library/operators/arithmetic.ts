import { elementwise, modulo, OPERATIONS } from "../../runtime/elementwise.ts";
import { spread } from "../../runtime/rows.ts";
import type { Numbers, Value } from "../../runtime/value.ts";
import type { Arithmetic } from "../../syntax/tree.ts";
import { commonRow, labelBoth } from "../../types/agreement.ts";
import { Problem } from "../../types/problem.ts";
import { isScalar, type NumericType, type Type } from "../../types/type.ts";
import { type Call, type Definition, operator } from "../define.ts";
import * as want from "../wants.ts";
import { powerType, product, productType } from "./products.ts";
import { isOffset, sum, sumType } from "./sums.ts";

function binary(
  name: Arithmetic,
  rule: (a: Type, b: Type) => Type,
  run: (a: Value, b: Value, call: Call) => Value,
): Definition {
  return operator({
    name,
    params: { left: want.rows, right: want.rows },
    type({ left, right }): Type {
      const type = rule(left, right), x = left.constant, y = right.constant;
      const at = ("at" in left ? left.at : undefined) ?? ("at" in right ? right.at : undefined);
      if (at && (type.kind === "point" || type.kind === "rotation" || type.kind === "quantity")) return { ...type, at };
      return isScalar(type) && typeof x === "number" && typeof y === "number"
        ? { ...type, constant: OPERATIONS[name](x, y) }
        : type;
    },
    run({ left, right }, call): Value {
      const result = run(left, right, call);
      return "at" in call.type && call.type.at ? { ...result as Numbers, time: sharedTime(left, right) } : result;
    },
  });
}

/** The time given with `at` stays with a result. Two that differ have no one time to leave it. */
function sharedTime(left: Value, right: Value): Numbers {
  const a = (left as Numbers).time, b = (right as Numbers).time;
  if (!a || !b || a.data.length === b.data.length && a.data.every((x, i) => Object.is(x, b.data[i]))) return (a ?? b)!;
  throw new Problem("these two hold at different times", {
    hint: "to combine their coordinates as they are, give both one time: (a at t) - (b at t)",
  });
}

function remainderType(a: Type, b: Type): Type {
  if (isScalar(a) && isScalar(b)) return { ...commonRow(a, b, "take the remainder of"), anyUnit: false } as Type;
  throw new Problem("a remainder needs a number on each side", { labels: labelBoth(a, b) });
}

function remainder(left: Value, right: Value, call: Call): Value {
  const result = elementwise("%", left as Numbers, right as Numbers, call.type as NumericType);
  if (!(left as Numbers).low) return result;
  const { low } = spread(left as Numbers, result.rows), divisors = spread(right as Numbers, result.rows).data;
  return { ...result, data: result.data.map((x, row) => modulo(x + low![row], divisors[row])) };
}

function power(left: Value, right: Value, call: Call): Value {
  return elementwise("^", left as Numbers, right as Numbers, call.type as NumericType);
}

export const ARITHMETIC: Readonly<Record<Arithmetic, Definition>> = {
  "+": binary("+", (a, b) => sumType("+", a, b), (a, b, call) => sum("+", a, b, call)),
  "-": binary("-", (a, b) => sumType("-", a, b), (a, b, call) => sum("-", a, b, call)),
  "*": binary("*", (a, b) => productType("*", a, b), (a, b, call) => product("*", a, b, call)),
  "/": binary("/", (a, b) => productType("/", a, b), (a, b, call) => product("/", a, b, call)),
  "%": binary("%", remainderType, remainder),
  "^": binary("^", powerType, power),
};

export const NEGATE = operator({
  name: "-",
  params: { operand: want.quantities() },
  type({ operand }): Type {
    if (isOffset(operand)) {
      throw new Problem("cannot negate a temperature whose scale has its own zero", { certain: true });
    }
    return { ...operand, constant: typeof operand.constant === "number" ? -operand.constant : undefined };
  },
  run: ({ operand }, { type }) =>
    ({ ...operand, type, data: operand.data.map((x) => 0 - x), low: operand.low?.map((x) => 0 - x) }) as Value,
});

export const PLUS = operator({
  name: "+",
  params: { operand: want.quantities() },
  type: ({ operand }) => operand,
  run: ({ operand }) => operand,
});
