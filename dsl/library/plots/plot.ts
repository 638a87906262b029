import { listToSeries, spread } from "../../runtime/rows.ts";
import type { Numbers, Table, Value } from "../../runtime/value.ts";
import type { Expression } from "../../syntax/tree.ts";
import { listRow } from "../../types/agreement.ts";
import { describe } from "../../types/describe.ts";
import { Problem } from "../../types/problem.ts";
import { isNumeric, isRecord, isVague, type PointType, type Type } from "../../types/type.ts";
import { type Call, define } from "../define.ts";
import * as want from "../wants.ts";
import {
  chartPanels,
  coloringBy,
  type Curve,
  curvesOf,
  isSteady,
  MARKS,
  rowNumbers,
  stemOf,
  type Style,
} from "./chart.ts";
import type { Figure, Panel } from "./figure.ts";
import { itemsOf, labelOf } from "./label.ts";
import { along, type Coordinates, PLOT } from "./plot-value.ts";
import { trackOf, trajectoryPanels } from "./trajectory.ts";

const MOST_PANELS = 12;

function roleOf(type: Type): Extract<Type, { role?: unknown }>["role"] {
  return isRecord(type) || type.kind === "object" ? type.role : undefined;
}

function isDrawable(type: Type): boolean {
  if (type.series || isVague(type) || type.kind === "point" || roleOf(type)?.plot) return true;
  return type.kind === "object"
    ? type.name === PLOT.type.name
    : type.kind === "record"
    ? type.fields.has("pos")
    : !!listRow(type);
}

export const plot = define({
  name: "plot",
  doc: "Draws what suits a value: for a trajectory its ground track, height, velocity and attitude; for a table its " +
    "columns against time; for points their track. `x:` and `y:` choose instead, and `y:` may be a list of columns. " +
    '`color:` colours by a column, `log:` is "x", "y" or "xy", `equal:` gives both axes one scale, and `name:` is ' +
    "what `overlay` calls the plot.",
  example:
    'let run = table(t: [0, 1, 2, 3] s, h: [0, 4, 7, 8] m)\nplot(run, x: .t, y: .h, mark: "dot", title: "Climb")',
  params: {
    data: want.anything.describedAs("a table, a series, or a result that draws itself").optional(),
    x: want.series.optional().named("write plot(x: …, y: …)"),
    y: want.anything.describedAs("a series, or a list of them").optional().named(),
    color: want.series.optional().named(),
    mark: want.choice(MARKS).optional().named(),
    log: want.choice(["x", "y", "xy"]).optional().named(),
    equal: want.flag.optional().named(),
    title: want.text.optional().named(),
    name: want.text.optional().named(),
  },
  type({ data, y }) {
    if (!data && !y) throw new Problem("there is nothing to plot", { hint: "write plot(table) or plot(x: …, y: …)" });
    if (data && !isDrawable(data)) {
      throw new Problem(`\`plot\` draws tables, series and lists, but this is ${describe(data)}`, {
        labels: { data: describe(data) },
      });
    }
    return PLOT.type;
  },
  async run({ data, x, y, color, mark, log, equal, title, name }, call) {
    const style = { mark, coloring: color && coloringBy(color, labelOf(call.expression("color"))) };
    const own = data && !x && !y && !color && !mark ? await ownFigure(data) : undefined;
    const figure = own ?? { panels: draw(data, x, y, color, style, call) };
    if (figure.panels.length === 0) throw new Problem("there are no numbers here to plot");
    if (figure.panels.length > MOST_PANELS) {
      call.monitor.notice(`only the first ${MOST_PANELS} panels are drawn; y: chooses columns`);
    }
    const panels = figure.panels.slice(0, MOST_PANELS).map((panel) => adjusted(panel, log, equal, call));
    const subject = labelOf(call.expression("data"));
    return PLOT.value({ ...figure, panels, title: title ?? figure.title, name: name ?? figure.name ?? subject });
  },
});

async function ownFigure(data: Value): Promise<Figure | undefined> {
  const drawn = PLOT.holds(data) ? data : await roleOf(data.type)?.plot?.(data);
  return drawn && PLOT.holds(drawn) ? drawn.payload : undefined;
}

function asSeries(value: Value): Value {
  const series = listToSeries(value);
  return spread(series, 1);
}

function draw(
  data: Value | undefined,
  x: Value | undefined,
  y: Value | undefined,
  color: Value | undefined,
  style: Style,
  call: Call,
): Panel[] {
  const subject = data && asSeries(data), table = subject?.kind === "fields" ? subject : undefined;
  const curves = y && chosenCurves(y, call.expression("y"), table?.rows ?? x?.rows);
  const rows = curves?.[0]?.values.length ?? subject!.rows;
  for (const other of [x?.rows, color?.rows, ...curves?.map((curve) => curve.values.length) ?? []]) {
    if (other !== undefined && other !== rows) {
      throw new Problem(`these series differ in length: ${other} rows and ${rows} rows`);
    }
  }
  const timeName = table?.rows === rows ? timeColumn(table) : undefined;
  const across: Coordinates = x
    ? along(x, labelOf(call.expression("x")))
    : timeName
    ? along(table!.fields.get(timeName)!, timeName)
    : rowNumbers(rows);
  if (curves) return chartPanels(across, curves, style).map((panel) => withEqualAxes(panel));
  if (table?.fields.get("pos")?.type.kind === "point") return trajectoryPanels(table, across, style);
  if (table) return tablePanels(table, across, style, [x ?? table.fields.get(timeName ?? ""), color]);
  if (subject!.type.kind === "point" && !x) return [trackOf(subject as Numbers<PointType>, style).track];
  return chartPanels(across, curvesOf(subject!, labelOf(call.expression("data")) ?? ""), style);
}

/** `[.vn, .ve]` arrives as one series of vectors, and its items as they were written name the curves. */
function chosenCurves(y: Value, written: Expression | undefined, rows: number | undefined): Curve[] {
  const items = itemsOf(written), label = labelOf(written) ?? "";
  const nameOf = (index: number) => labelOf(items?.[index]) ?? `y[${index}]`;
  const curves = curvesOf(spread(listToSeries(y), rows ?? 1), label);
  if (!y.type.series || items?.length !== curves.length) return curves;
  return curves.map((curve, index) => ({ ...curve, name: nameOf(index), group: "" }));
}

/** `t`, else a column of instants, else a first column that only increases. */
function timeColumn({ fields }: Table): string | undefined {
  const names = [...fields.keys()], kindOf = (name: string) => fields.get(name)!.type.kind;
  if (fields.size < 2) return undefined;
  const named = names.find((name) => /^(t|time|timestamp)$/i.test(name) && kindOf(name) === "quantity");
  return named ?? names.find((name) => kindOf(name) === "instant") ??
    (isSteady(fields.get(names[0])!) || kindOf(names[0]) === "text" ? names[0] : undefined);
}

function tablePanels(table: Table, x: Coordinates, style: Style, used: (Value | undefined)[]): Panel[] {
  const isWanted = (column: Value) =>
    (isNumeric(column.type) && column.type.kind !== "instant" || column.kind === "fields") && !used.includes(column);
  const curves = [...table.fields].flatMap(([name, column]) => isWanted(column) ? curvesOf(column, name) : []);
  return chartPanels(x, curves, style, (curve) => curve.group || stemOf(curve.name));
}

/** North against east is a map, however it was asked for. */
function withEqualAxes(panel: Panel): Panel {
  const [x, y] = [panel.x, panel.y].map((axis) => axis?.label?.split(/[._]/).at(-1));
  const isPlan = x === "east" && y === "north" || x === "x" && y === "y" || x === "easting" && y === "northing";
  return isPlan && panel.x?.unit !== undefined && panel.x.unit === panel.y?.unit ? { ...panel, equal: true } : panel;
}

function adjusted(panel: Panel, log: string | undefined, equal: boolean | undefined, call: Call): Panel {
  const changed = { ...panel, equal: equal ?? (log ? false : panel.equal) };
  for (const side of ["x", "y"] as const) {
    if (!log?.includes(side) || panel.kind && panel.kind !== "chart" || panel[side]?.scale || panel[side]?.categories) {
      continue;
    }
    changed[side] = { ...panel[side], scale: "log" };
    const loses = panel.marks.some((mark) =>
      mark.kind !== "band" && Array.prototype.some.call(mark[side] ?? [], (value) => value <= 0)
    );
    if (loses) call.monitor.notice(`a logarithmic ${side} axis leaves out the values that are not above zero`);
  }
  return changed;
}
