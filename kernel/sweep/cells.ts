import { flatName, flatten, inOwnUnit } from "../../dsl/runtime/flatten.ts";
import { formatScalar, formatValue } from "../../dsl/runtime/format.ts";
import { isMissing } from "../../dsl/runtime/rows.ts";
import type { Numbers, Value } from "../../dsl/runtime/value.ts";
import { type QuantityType, unitOf } from "../../dsl/types/type.ts";
import { InputError } from "../../stdlib/errors.ts";

/** A record as one row of a CSV file: the text of each cell by its heading, which has the unit. */
export function cellsOf(record: Value): Record<string, string> {
  return Object.fromEntries(
    flatten(record).map((column) => {
      const { value } = column, name = flatName(column);
      if (value.type.series) {
        throw new InputError(`\`${column.path[0]}\` has rows; gather one value, such as its last or its mean`);
      }
      const unit = value.type.kind === "quantity" && unitOf(value.type);
      return [unit ? `${name} [${unit.text}]` : name, isMissing(value, 0) ? "" : cellText(value)];
    }),
  );
}

function cellText(value: Value): string {
  if (value.kind !== "numbers" || value.type.kind !== "quantity") return formatValue(value);
  // A change of unit leaves noise in the last bit.
  const [shown] = inOwnUnit(value), isExact = shown === value.data[0] && !value.low;
  return isExact ? String(shown) : formatScalar(value as Numbers<QuantityType>, 0, 15);
}
