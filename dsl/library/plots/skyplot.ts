import { DEGREE } from "../../../stdlib/math/angle.ts";
import { strided } from "../../runtime/broadcast.ts";
import type { Numbers, Table, Value } from "../../runtime/value.ts";
import { Problem } from "../../types/problem.ts";
import { isVague, type PointType } from "../../types/type.ts";
import { define } from "../define.ts";
import * as want from "../wants.ts";
import { coloringBy } from "./chart.ts";
import type { Labels, Mark } from "./figure.ts";
import { labelOf } from "./label.ts";
import { categoriesOf, PLOT } from "./plot-value.ts";

const angles = want.whole(want.scalars("deg"));
const lookAngles = want.table({ az: angles, el: angles });

export const skyplot = define({
  name: "skyplot",
  doc:
    "Directions on a polar chart of the sky, north up and the zenith in the middle. It takes a table with `az` and " +
    "`el` (or `az:` and `el:`), or points or a trajectory in a local level frame. A column `sat` labels the tracks, " +
    "and `color:` colours by any column.",
  example: 'skyplot(table(sat: ["G05", "G12"], az: [40, 215] deg, el: [62, 18] deg))',
  params: {
    data: want.series.describedAs("a table, points or a trajectory").optional(),
    az: angles.optional().named(),
    el: angles.optional().named(),
    color: want.series.optional().named(),
    title: want.text.optional().named(),
  },
  type({ data, az, el }) {
    if (az && el || data && isVague(data)) return PLOT.type;
    const points = data?.kind === "table" && !data.fields.has("az") ? data.fields.get("pos") : data;
    if (az || el || !data) throw new Problem("`skyplot` needs both `az:` and `el:`, or a table that has them");
    if (points?.kind !== "point") lookAngles.spec.accept(data);
    else if (!points.frame?.traits.level) {
      throw new Problem("to be seen in the sky, points must be in the observer's level frame", {
        hint: "declare it, frame site = enu(…), and write … -> site",
      });
    }
    return PLOT.type;
  },
  run({ data, az, el, color, title }, call) {
    const [x, y] = (az && el ? [az.data, el.data] : directions(data!)).map((radians) =>
      radians.map((angle) => angle / DEGREE)
    );
    const sat = data?.kind === "fields" ? data.fields.get("sat") : undefined;
    if ([y.length, color?.rows, sat?.rows].some((rows) => rows !== undefined && rows !== x.length)) {
      throw new Problem("these series differ in length");
    }
    const names = sat && categoriesOf(sat);
    const coloring = color
      ? coloringBy(color, labelOf(call.expression("color")))
      : names && { color: { categories: names }, axis: undefined };
    const marks: Mark[] = [{ kind: "dots", x, y, color: coloring?.color }, ...names ? [labels(names, x, y)] : []];
    return PLOT.value({
      title,
      panels: [{ kind: "sky", color: coloring?.axis, marks }],
      name: labelOf(call.expression("data")),
    });
  },
});

function directions(data: Value): Float64Array[] {
  const column = (name: string) => (data as Table).fields.get(name) as Numbers | undefined;
  if (data.kind === "fields" && column("az")) return [column("az")!.data, column("el")!.data];
  const { type, data: xyz } = (data.kind === "fields" ? column("pos") : data) as Numbers<PointType>;
  const [a, b, c] = [0, 1, 2].map((axis) => strided(xyz, 3, axis));
  const [east, north, up] = type.frame!.traits.level === "enu" ? [a, b, c] : [b, a, c.map((down) => -down)];
  return [
    east.map((_, row) => (Math.atan2(east[row], north[row]) + 2 * Math.PI) % (2 * Math.PI)),
    up.map((_, row) => Math.atan2(up[row], Math.hypot(east[row], north[row]))),
  ];
}

/** Each satellite's name, where it was last seen. */
function labels(names: string[], az: Float64Array, el: Float64Array): Labels {
  const last = new Map<string, number>();
  names.forEach((name, row) => Number.isNaN(az[row] + el[row]) || last.set(name, row));
  const rows = [...last.values()];
  return { kind: "text", text: [...last.keys()], x: rows.map((row) => az[row]), y: rows.map((row) => el[row]) };
}
