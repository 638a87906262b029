// Numbers with more digits than a double holds.
import type { NumberColumn } from "./columns.ts";

type Wide = Pick<NumberColumn, "values" | "remainders">;

/** The number in a row, to nine decimals. It must be finite. */
export function billionthsAt({ values, remainders }: Wide, row: number): bigint {
  const whole = Math.trunc(values[row]);
  const rest = values[row] - whole + (remainders?.[row] ?? 0);
  const billionths = Math.abs(whole) < 1e12
    ? BigInt(Math.round(rest * 1e9))
    : BigInt(Math.round(rest)) * 1_000_000_000n;
  return BigInt(whole) * 1_000_000_000n + billionths;
}

export function wideNumeral(column: Wide, row: number): string {
  const value = column.values[row];
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "" : String(value);
  const billionths = billionthsAt(column, row);
  const digits = (billionths < 0n ? -billionths : billionths).toString().padStart(10, "0");
  return `${billionths < 0n ? "-" : ""}${digits.slice(0, -9)}.${digits.slice(-9)}`.replace(/\.?0{0,9}$/, "");
}
