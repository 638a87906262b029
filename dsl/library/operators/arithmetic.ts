import { elementwise, modulo, OPERATIONS } from "../../runtime/elementwise.ts";
import { isMissing, rowsWhere, spread } from "../../runtime/rows.ts";
import type { Numbers, Value } from "../../runtime/value.ts";
import { needsWidth, wholeAt } from "../../runtime/wide.ts";
import type { Arithmetic } from "../../syntax/tree.ts";
import { absolute, commonRow, labelBoth } from "../../types/agreement.ts";
import type { Clock } from "../../types/frame.ts";
import { Problem } from "../../types/problem.ts";
import { canCarry, isOffset, isScalar, type NumericType, type Type } from "../../types/type.ts";
import { type Call, type Definition, operator } from "../define.ts";
import * as want from "../wants.ts";
import { powerType, product, productType } from "./products.ts";
import { sum, sumType } from "./sums.ts";

function binary(
  name: Arithmetic,
  rule: (a: Type, b: Type) => Type,
  run: (a: Value, b: Value, call: Call) => Value,
): Definition {
  return operator({
    name,
    params: { left: want.rows, right: want.rows },
    type({ left, right }): Type {
      const type = rule(left, right);
      const at = clockOf(left) ?? clockOf(right);
      if (at && canCarry(type)) return { ...type, at };
      const x = left.constant, y = right.constant;
      if (!isScalar(type) || typeof x !== "number" || typeof y !== "number") return type;
      return { ...type, constant: OPERATIONS[name](x, y) };
    },
    run({ left, right }, call): Value {
      const result = run(left, right, call);
      return clockOf(call.type) ? { ...result as Numbers, time: sharedTime(left, right) } : result;
    },
  });
}

function clockOf(type: Type): Clock | undefined {
  return "at" in type ? type.at : undefined;
}

/** The time given with `at` stays with a result. Two that differ have no one time to leave it. */
function sharedTime(left: Value, right: Value): Numbers {
  const a = (left as Numbers).time, b = (right as Numbers).time;
  if (!a || !b) return (a ?? b)!;
  if (a.data.length === b.data.length && a.data.every((x, i) => Object.is(x, b.data[i]))) return a;
  throw new Problem("these two hold at different times", {
    hint: "to combine their coordinates as they are, give both one time: (a at t) - (b at t)",
  });
}

function remainderType(a: Type, b: Type): Type {
  if (isScalar(a) && isScalar(b)) {
    const row = commonRow(absolute(a, "a remainder"), absolute(b, "a remainder"), "take the remainder of");
    return { ...row, anyUnit: false } as Type;
  }
  throw new Problem("a remainder needs a number on each side", { labels: labelBoth(a, b) });
}

/** Exact for whole numbers too long for a double, such as 64-bit counts. */
function remainder(left: Value, right: Value, call: Call): Value {
  const result = elementwise("%", left as Numbers, right as Numbers, call.type as NumericType);
  if (!(left as Numbers).low && !(right as Numbers).low) return result;
  const a = spread(left as Numbers, result.rows), b = spread(right as Numbers, result.rows);
  const low = new Float64Array(result.rows);
  const data = result.data.map((_, row) => {
    const x = wholeAt(a, row), y = wholeAt(b, row), divisor = b.data[row];
    if (x === undefined || !y) return modulo(a.data[row] % divisor + (a.low?.[row] ?? 0), divisor);
    const exact = (x % y + y) % y;
    low[row] = Number(exact - BigInt(Number(exact)));
    return Number(exact);
  });
  return { ...result, data, low: needsWidth(data) ? low : undefined };
}

/** As with `sqrt`, one value that has no such power is an error, and in a series that row becomes missing. */
function power(left: Value, right: Value, call: Call): Value {
  const result = elementwise("^", left as Numbers, right as Numbers, call.type as NumericType);
  if (!result.data.includes(NaN)) return result;
  const lost = rowsWhere(
    result.rows,
    (row) => isMissing(result, row) && !isMissing(left, row) && !isMissing(right, row),
  );
  if (lost.length === 0) return result;
  const message = "a negative number has no fractional power";
  if (!result.type.series) throw new Problem(message, { hint: "for a cube root use cbrt(x)" });
  call.monitor.notice(`${message}, so ${lost.length} of ${result.rows} rows are now missing`);
  return result;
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
