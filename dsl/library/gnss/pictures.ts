// What `plot` draws of observations, positions and visibility.
import { ecefToGeodetic, enuToEcef } from "../../../stdlib/earth/geodetic.ts";
import { SYSTEM_NAMES } from "../../../stdlib/gnss/signals.ts";
import { DEGREE } from "../../../stdlib/math/angle.ts";
import type { Vec3 } from "../../../stdlib/math/vector.ts";
import { strided } from "../../runtime/broadcast.ts";
import type { Numbers, Table, Texts, Value } from "../../runtime/value.ts";
import { ECEF } from "../../types/frame.ts";
import type { PointType } from "../../types/type.ts";
import type { Axis, Dots, Line, Mark, Panel } from "../plots/figure.ts";
import { along, type Coordinates, PLOT } from "../plots/plot-value.ts";

const numbersOf = (table: Table, name: string): Float64Array => (table.fields.get(name) as Numbers).data;
const namesOf = (table: Table, name: string): string[] =>
  (table.fields.get(name) as Texts).data.map((text) => text ?? "");
const timesOf = (table: Table): Coordinates => along(table.fields.get("t")!, "time");
const degreesOf = (table: Table, name: string): Float64Array => numbersOf(table, name).map((angle) => angle / DEGREE);

const CN0: Axis = { label: "C/N0", unit: "dB-Hz" };
/** More satellites than this cannot be told apart by colour, nor named along an axis. */
const COLOURS = 12, NAMED_ROWS = 36;

/** A colour for each satellite, or where they are many for each system. */
function colourOf(sats: readonly string[]): Dots["color"] {
  return { categories: new Set(sats).size <= COLOURS ? sats : sats.map((sat) => SYSTEM_NAMES[sat[0]] ?? sat) };
}

/** A line along each unbroken pass. The dots on it may be thinned for drawing; this shows where the real gaps are. */
function passes(x: ArrayLike<number>, y: Float64Array): Line {
  const ends = { x: [] as number[], y: [] as number[] };
  const tracks = [...Map.groupBy(y.keys(), (row) => y[row])].filter(([place]) => !Number.isNaN(place));
  for (const [place, rows] of tracks) {
    const steps = rows.slice(1).map((row, i) => x[row] - x[rows[i]]),
      usual = steps.toSorted((a, b) => a - b)[steps.length >> 1];
    rows.forEach((row, i) => {
      if (!(steps[i - 1] <= 1.5 * usual)) ends.x.push(x[row]), ends.y.push(place);
      if (!(steps[i] <= 1.5 * usual)) ends.x.push(x[row], NaN), ends.y.push(place, NaN);
    });
  }
  return { kind: "line", ...ends, muted: true };
}

/** Which satellite was there when: a panel, or one for each system if they are many. */
function trackingPanels(
  sats: readonly string[],
  time: { axis: Axis; values: ArrayLike<number> },
  marks: (y: Float64Array) => Mark[],
): Panel[] {
  const names = [...new Set(sats)].sort();
  const groups = names.length <= NAMED_ROWS ? [names] : [...Map.groupBy(names, (name) => name[0]).values()];
  return groups.map((categories) => {
    const places = new Map(categories.map((name, place) => [name, place]));
    const y = Float64Array.from(sats, (sat) => places.get(sat) ?? NaN);
    const title = groups.length > 1 ? `${SYSTEM_NAMES[categories[0][0]]} in view` : "In view";
    return { title, x: time.axis, y: { categories, reverse: true }, marks: [passes(time.values, y), ...marks(y)] };
  });
}

/** For each satellite at each epoch, its strongest signal's C/N0 and whether any of its signals slipped. */
function strongestSignals(table: Table, times: Float64Array) {
  const sats = namesOf(table, "sat"), cn0 = numbersOf(table, "cn0"), slip = numbersOf(table, "slip");
  const best = { sats: [] as string[], x: [] as number[], cn0: [] as number[], slipped: [] as boolean[] };
  const latest = new Map<string, number>();
  sats.forEach((sat, row) => {
    let at = latest.get(sat) ?? -1;
    if (best.x[at] !== times[row]) latest.set(sat, at = best.x.push(times[row]) - 1);
    best.sats[at] = sat;
    if (!(best.cn0[at] >= cn0[row])) best.cn0[at] = cn0[row] || best.cn0[at] || NaN;
    best.slipped[at] ||= slip[row] === 1;
  });
  return best;
}

export function plotObservations(value: Value): Value {
  const table = value as Table, time = timesOf(table), { sats, x, cn0, slipped } = strongestSignals(table, time.values);
  const measured = cn0.some(Number.isFinite);
  const panels = trackingPanels(sats, { ...time, values: x }, (y) => {
    const slips = y.map((place, row) => slipped[row] ? place : NaN);
    const crosses: Dots = { kind: "dots", x, y: slips, symbol: "cross", radius: 3, name: "slip" };
    const color = measured ? { values: cn0.map((level, row) => Number.isNaN(y[row]) ? NaN : level) } : undefined;
    return [
      { kind: "dots", x, y, radius: 3, color, muted: !measured },
      ...slips.some(Number.isFinite) ? [crosses] : [],
    ];
  }).map((panel): Panel => ({ ...panel, color: measured ? { ...CN0, domain: [20, 55] } : undefined }));
  if (measured && new Set(sats).size <= COLOURS) {
    const levels: Dots = { kind: "dots", x, y: cn0, radius: 1.5, color: colourOf(sats) };
    panels.unshift({ title: "Signal strength", x: time.axis, y: CN0, marks: [levels] });
  }
  return PLOT.value({ panels });
}

function skyPanel(table: Table): Panel {
  const x = degreesOf(table, "az"), y = degreesOf(table, "el"), sats = namesOf(table, "sat");
  const lastRows = [...new Map(sats.map((sat, row) => [y[row] >= 0 ? sat : "", row]))].filter(([sat]) => sat);
  const cn0 = table.fields.has("cn0") ? numbersOf(table, "cn0") : undefined, measured = cn0?.some(Number.isFinite);
  const marks: Mark[] = [{ kind: "dots", x, y, color: measured ? { values: cn0! } : colourOf(sats) }];
  if (lastRows.length <= NAMED_ROWS) {
    const at = (values: Float64Array): number[] => lastRows.map(([, row]) => values[row]);
    marks.push({ kind: "text", x: at(x), y: at(y), text: lastRows.map(([sat]) => sat) });
  }
  return { kind: "sky", title: "Sky", color: measured ? CN0 : undefined, marks };
}

export function plotSatellites(value: Value): Value {
  const table = value as Table, time = timesOf(table), sats = namesOf(table, "sat"), color = colourOf(sats);
  const el = degreesOf(table, "el"), elevation: Axis = { label: "elevation", unit: "deg" };
  if (!table.fields.has("residual")) {
    const inView = trackingPanels(sats, time, (y) => [{ kind: "dots", x: time.values, y, color: { values: el } }]);
    return PLOT.value({
      columns: 2,
      panels: [skyPanel(table), ...inView.map((panel) => ({ ...panel, color: elevation }))],
    });
  }
  const status = namesOf(table, "status"), residual: Axis = { label: "residual", unit: "m" };
  const used = numbersOf(table, "residual").map((metres, row) => status[row] === "used" ? metres : NaN);
  const panel = (title: string, x: Coordinates, y: Coordinates): Panel => ({
    title,
    x: x.axis,
    y: y.axis,
    marks: [{ kind: "dots", x: x.values, y: y.values, color }],
  });
  const byElevation = { axis: elevation, values: el }, residuals = { axis: residual, values: used };
  const cn0 = { axis: CN0, values: numbersOf(table, "cn0") };
  return PLOT.value({
    columns: 2,
    panels: [
      skyPanel(table),
      ...cn0.values.some(Number.isFinite) ? [panel("Signal strength", byElevation, cn0)] : [],
      panel("Residuals over time", time, residuals),
      panel("Residuals by elevation", byElevation, residuals),
    ],
  });
}

/** The number of satellites, and their dilution of precision, over time. */
function geometryPanels(table: Table, count: string): Panel[] {
  const { axis, values: x } = timesOf(table);
  const dops = ["pdop", "hdop", "vdop"].map((name): Line => ({
    kind: "line",
    x,
    y: numbersOf(table, name),
    name: name.toUpperCase(),
  }));
  const counts: Line = { kind: "line", x, y: numbersOf(table, count), step: true };
  return [
    { title: `Satellites ${count}`, x: axis, y: { label: "satellites" }, marks: [counts] },
    { title: "Dilution of precision", x: axis, y: { label: "DOP" }, marks: dops },
  ];
}

export function plotVisibility(value: Value): Value {
  return PLOT.value({ panels: geometryPanels(value as Table, "visible") });
}

/** Earth-fixed positions as east, north and up from their mean. */
function aboutMean(positions: Float64Array): Float64Array[] {
  const axes = [0, 1, 2].map((axis) => strided(positions, 3, axis));
  const mean = axes.map((values) => values.filter(Number.isFinite))
    .map((known) => known.reduce((sum, x) => sum + x, 0) / known.length) as unknown as Vec3;
  const [lat, lon] = ecefToGeodetic(mean), m = enuToEcef(lat, lon), [x, y, z] = axes;
  return [0, 1, 2].map((k) =>
    x.map((_, i) => m[k] * (x[i] - mean[0]) + m[3 + k] * (y[i] - mean[1]) + m[6 + k] * (z[i] - mean[2]))
  );
}

export function plotSolutions(value: Value): Value {
  const table = value as Table, pos = table.fields.get("pos") as Numbers<PointType>, time = timesOf(table);
  const { frame } = pos.type, earthFixed = frame === ECEF || !frame;
  const parts = earthFixed ? aboutMean(pos.data) : [0, 1, 2].map((axis) => strided(pos.data, 3, axis));
  const names = earthFixed ? ["east", "north", "up"] : frame.axes,
    [across, up] = names[0] === "north" ? [1, 0] : [0, 1];
  const where = earthFixed ? "about the mean" : `in ${frame}`;
  const scatter: Panel = {
    title: `Position ${where}`,
    equal: true,
    x: { label: names[across], unit: "m" },
    y: { label: names[up], unit: "m" },
    marks: [{ kind: "dots", x: parts[across], y: parts[up] }],
  };
  const lines = parts.map((y, axis): Line => ({ kind: "line", x: time.values, y, name: names[axis] }));
  const history: Panel = { title: "Position over time", x: time.axis, y: { label: where, unit: "m" }, marks: lines };
  return PLOT.value({ columns: 2, panels: [scatter, history, ...geometryPanels(table, "used")] });
}
