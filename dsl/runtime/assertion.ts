import { UNMONITORED } from "../../stdlib/monitor.ts";
import type { Diagnostic } from "../diagnostic.ts";
import { aligned, gapBetween, NEAR } from "../library/operators/comparison.ts";
import type { Application } from "../types/application.ts";
import { unitOf } from "../types/type.ts";
import { formatValue } from "./format.ts";
import { listToSeries } from "./rows.ts";
import { type Numbers, retyped, type Value } from "./value.ts";

/** Why an assertion failed: both values, the gap between them, and for series the worst row. */
export function explainFailure(check: Application, operands: Value[], verdict: Numbers, custom?: string): Diagnostic {
  const message = custom ? `assertion failed: ${custom}` : "assertion failed";
  if (verdict.rows === 0) {
    return { message, labels: [{ span: check.span, text: "" }], hint: "the series is empty, so nothing was checked" };
  }
  const sides = operands.length > 1 ? aligned(operands[0], operands[1]) : operands;
  const tolerance = check.definition === NEAR ? listToSeries(operands[2]) as Numbers : undefined;
  const gap = tolerance && gapBetween(sides[0] as Numbers, sides[1] as Numbers, UNMONITORED);
  const row = worstRow(verdict, gap, tolerance);

  const facts: string[] = [];
  if (verdict.type.series) {
    const failing = verdict.data.reduce((count, holds) => count + (holds === 1 ? 0 : 1), 0);
    facts.push(`${failing} of ${verdict.rows} rows fail; shown is the ${gap ? "worst" : "first"}, row ${row}`);
  }
  if (Number.isNaN(verdict.data[row])) facts.push("a value is missing, and a missing value never passes");
  else if (gap && tolerance?.type.kind === "quantity" && gap.type.kind === "quantity") {
    const unit = unitOf(tolerance.type);
    const shown = retyped(gap, { ...gap.type, unit: unit?.offset ? undefined : unit });
    facts.push(`the gap is ${formatValue(shown, row)}, and ${formatValue(tolerance, row)} is allowed`);
  }
  const labels = sides.map((side, i) => ({ span: check.args[i].value.span, text: formatValue(side, row) }));
  return { message, labels, hint: facts.join("\n") || undefined };
}

function worstRow(verdict: Numbers, gap?: Numbers, tolerance?: Numbers): number {
  const missing = verdict.data.findIndex(Number.isNaN);
  if (missing >= 0) return missing;
  if (!gap || !tolerance) return verdict.data.indexOf(0);
  const excess = (row: number): number => gap.data[row % gap.rows] - tolerance.data[row % tolerance.rows];
  return verdict.data.reduce((worst, _, row) => excess(row) > excess(worst) ? row : worst, 0);
}
