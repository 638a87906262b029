import type { Value } from "../../runtime/value.ts";
import { Problem } from "../../types/problem.ts";
import { define } from "../define.ts";
import * as want from "../wants.ts";
import { curvesOf } from "./chart.ts";
import type { Mark, Panel } from "./figure.ts";
import { labelOf } from "./label.ts";
import { categoriesOf, type Coordinates, PLOT } from "./plot-value.ts";

interface Bins {
  start: number;
  width: number;
  count: number;
}

export const histogram = define({
  name: "histogram",
  doc:
    "How often the values of a series occur: `histogram(errors)` or `histogram(table, x: .error)`. Without `bins:`, " +
    "the bins have a round width that suits the data. `color:` gives one histogram for each value of a column.",
  example: "histogram([1.2, 0.7, 1.1, 1.6, 0.9, 1.0] m)",
  params: {
    data: want.series.describedAs("a series, a list or a table"),
    x: want.series.optional(),
    bins: want.integer(1, 2000).optional().named(),
    color: want.series.optional().named(),
    title: want.text.optional().named(),
    name: want.text.optional().named(),
  },
  type({ data, x }) {
    if (data.kind === "table" && !x) throw new Problem("which column?", { hint: "write histogram(table, x: .column)" });
    return PLOT.type;
  },
  run({ data, x, bins, color, title, name }, call) {
    const label = labelOf(call.expression(x ? "x" : "data")) ?? "", series = x ?? data;
    if (color && color.rows !== series.rows) {
      throw new Problem(`these series differ in length: ${series.rows} rows and ${color.rows} rows`);
    }
    const panels = curvesOf(series, label).slice(0, 12).map((curve): Panel => ({
      x: { ...curve.axis, period: undefined, label: [curve.group, curve.name].filter(Boolean).join(".") },
      y: { label: "count" },
      marks: bars(curve, bins, color),
    }));
    return PLOT.value({ title, panels, name: name ?? (label || undefined) });
  },
});

function bars({ axis, values }: Coordinates, wanted: number | undefined, color: Value | undefined): Mark[] {
  const { start, width, count } = axis.categories
    ? { start: -0.5, width: 1, count: axis.categories.length }
    : binsFor(values, wanted);
  const names = color && categoriesOf(color);
  const counts = new Map<string | undefined, Float64Array>();
  for (const [row, value] of values.entries()) {
    if (!Number.isFinite(value)) continue;
    if (!counts.has(names?.[row])) counts.set(names?.[row], new Float64Array(count));
    if (counts.size > 50) throw new Problem("color: has too many different values for a histogram of each");
    // A value on an edge belongs to the bin above, however the division rounds.
    counts.get(names?.[row])![Math.max(Math.min(Math.floor((value - start) / width + 1e-9), count - 1), 0)]++;
  }
  const x = new Float64Array(count).map((_, bin) => start + (bin + 0.5) * width);
  return [...counts].map(([name, y]) => ({ kind: "bars", name, x, y, width: axis.categories ? undefined : width }));
}

/** By default about 2·∛n bins, which is Rice's rule, of a round width. Whole numbers fall in the middle of theirs. */
function binsFor(values: Float64Array, wanted: number | undefined): Bins {
  const finite = values.filter(Number.isFinite);
  const [low, high] = [
    finite.reduce((a, b) => Math.min(a, b), Infinity),
    finite.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
  if (!(high > low) || high - low === Infinity) return { start: (finite[0] ?? 0) - 0.5, width: 1, count: 1 };
  if (wanted) return { start: low, width: (high - low) / wanted, count: wanted };
  const rough = (high - low) / Math.min(Math.max(2 * Math.cbrt(finite.length), 5), 100);
  const decade = 10 ** Math.floor(Math.log10(rough)), isWhole = finite.every(Number.isInteger);
  const width = Math.max(
    decade * ([1, 2, 5].find((factor) => rough < 1.4 * factor * decade) ?? 10),
    isWhole ? 1 : Number.MIN_VALUE,
  );
  const start = Math.floor(low / width) * width - (isWhole && width === 1 ? 0.5 : 0);
  return { start, width, count: Math.floor((high - start) / width + 1e-9) + 1 };
}
