import { Problem } from "../../types/problem.ts";
import { describe } from "../../types/describe.ts";
import { reconcile } from "../../types/dimension.ts";
import { sameAxes } from "../../types/frame.ts";
import { findUnit, fromSI, toSI } from "../../types/units.ts";
import { define } from "../define.ts";
import * as want from "../wants.ts";
import type { Axis, Figure, Mark, Numbers, Panel } from "./figure.ts";
import { fromGround, type Places, toGround } from "./ground.ts";
import { labelOf } from "./label.ts";
import { PLOT } from "./plot-value.ts";

/** A panel, and the name of the plot that it came from. */
interface Layer {
  panel: Panel;
  source: string;
}

export const overlay = define({
  name: "overlay",
  doc:
    "Layers plots on the same axes, converting to the units of the first. Plots of several panels are matched panel " +
    "by panel. Axes of different kinds, frames or time scales are refused.",
  example: 'let a = plot([1, 3, 2] m, name: "measured")\noverlay(a, plot([100, 250, 250] cm, name: "model"))',
  params: { title: want.text.optional().named() },
  rest: "values",
  type(_, { rest }) {
    if (rest.length === 0) throw new Problem("there are no plots to overlay");
    for (const [index, { type }] of rest.entries()) {
      const isPlot = (item: typeof type) =>
        item.kind === "unknown" || item.kind === "object" && item.name === PLOT.type.name;
      if (type.kind === "list" ? type.items.every(isPlot) : isPlot(type)) continue;
      throw new Problem(`\`overlay\` takes plots, but this is ${describe(type)}`, {
        hint: "draw it first: plot(…)",
        labels: { [index]: describe(type) },
      });
    }
    return PLOT.type;
  },
  run({ title }, { rest }) {
    const figures = rest.flatMap(({ value, expression }) =>
      (value.kind === "list" ? value.items : [value]).filter(PLOT.holds).map(({ payload }) => ({
        ...payload,
        name: payload.name ?? (expression.kind === "name" ? labelOf(expression) : undefined),
      }))
    );
    const panels = stacks(figures).map(merge);
    return PLOT.value({
      panels,
      columns: figures[0]?.columns,
      title: title ?? figures.find((figure) => figure.title)?.title,
    });
  },
});

/** Panels go together by their place if the plots have equally many, else by their titles. */
function stacks(figures: Figure[]): Layer[][] {
  const stacked: Layer[][] = [];
  for (const [index, { name, panels }] of figures.entries()) {
    const isUnique = name && figures.filter((figure) => figure.name === name).length === 1;
    const source = isUnique ? name : `${name ?? "plot"} ${index + 1}`, before = [...stacked];
    for (const [place, panel] of panels.entries()) {
      const titled = panel.title ? before.find(([first]) => first.panel.title === panel.title) : undefined;
      const alike = before.find(([first]) =>
        first.panel.y?.unit === panel.y?.unit && first.panel.x?.unit === panel.x?.unit
      );
      const stack = titled ??
        (panels.length === before.length || place === 0 && panel.frame
          ? before[place]
          : panel.title
          ? undefined
          : alike);
      if (stack) stack.push({ panel, source });
      else stacked.push([{ panel, source }]);
    }
  }
  return stacked;
}

function merge(layers: Layer[]): Panel {
  if (layers.length === 1) return layers[0].panel;
  const base = { ...(layers.find(({ panel }) => panel.kind === "map") ?? layers[0]).panel };
  const aligned = layers.map(({ panel }) => align(panel, base));
  const labels = layers.map(({ panel }) => panel.y?.label);
  const byLabel = labels.every(Boolean) && new Set(labels).size === layers.length;
  const names = layers.flatMap(({ panel }) => [...new Set(panel.marks.map((mark) => "name" in mark && mark.name))]);
  const marks = aligned.flatMap((marks, index) =>
    marks.map((mark): Mark => {
      if (mark.kind === "cells" || mark.kind === "contours" || "color" in mark && mark.color || mark.muted) return mark;
      const { source } = layers[index];
      if (!mark.name) return { ...mark, name: byLabel && /\d$/.test(source) ? labels[index] : source };
      return names.filter((name) => name === mark.name).length > 1 ? { ...mark, name: `${source} ${mark.name}` } : mark;
    })
  );
  const y = base.y && { ...base.y, label: new Set(labels).size === 1 ? base.y.label : undefined };
  return { ...base, y, marks, equal: layers.some(({ panel }) => panel.equal) };
}

/** A panel's marks on the axes of `base`, which gains any categories and colour legend that it lacks. */
function align(panel: Panel, base: Panel): Mark[] {
  if (panel.frame && base.frame && !sameAxes(panel.frame, base.frame)) {
    throw new Problem(`these plots are in different frames: ${base.frame} and ${panel.frame}`, {
      hint: `express both in one before plotting: … -> ${base.frame}`,
    });
  }
  base.frame ??= panel.frame;
  base.color ??= panel.color;
  const shade = panel.color ? converter(panel, base, "color") : undefined;
  const marks = shade ? panel.marks.map((mark) => reshaded(mark, shade)) : panel.marks;
  const { origin } = panel;
  if (origin && (base.origin || base.kind === "map")) {
    const move = (places: Places) =>
      base.origin ? toGround(fromGround(places, origin), base.origin) : fromGround(places, origin);
    return marks.map((mark) => mark.kind === "band" || mark.kind === "rule" ? mark : { ...mark, ...move(mark) });
  }
  if ((panel.kind ?? "chart") !== (base.kind ?? "chart")) {
    throw new Problem(`a ${panel.kind ?? "chart"} plot cannot be laid over a ${base.kind ?? "chart"} plot`);
  }
  if (base.kind && base.kind !== "chart") return marks;
  const [across, up] = [converter(panel, base, "x"), converter(panel, base, "y")];
  return marks.map((mark) => {
    if (mark.kind === "band") return { ...mark, x: across(mark.x), low: up(mark.low), high: up(mark.high) };
    const moved = { ...mark, x: mark.x && across(mark.x), y: mark.y && up(mark.y) } as Mark;
    if (moved.kind !== "bars" || moved.width === undefined) return moved;
    const ends = across([0, moved.width]);
    return { ...moved, width: ends[1] - ends[0] };
  });
}

function reshaded(mark: Mark, convert: (values: Numbers) => Numbers): Mark {
  if ("values" in mark) return { ...mark, values: convert(mark.values) };
  return "color" in mark && mark.color && "values" in mark.color
    ? { ...mark, color: { values: convert(mark.color.values) } }
    : mark;
}

function describeAxis(axis: Axis): string {
  return axis.categories ? "names" : axis.scale === "time" ? `${axis.unit} times` : axis.unit ?? "plain numbers";
}

function converter(panel: Panel, base: Panel, side: "x" | "y" | "color"): (values: Numbers) => Numbers {
  const [from, to] = [panel[side] ?? {}, base[side] ?? {}];
  if (from.categories && to.categories) {
    const categories = [...new Set([...to.categories, ...from.categories])];
    base[side] = { ...to, categories };
    const places = from.categories.map((name) => categories.indexOf(name));
    return (values) => Float64Array.from(values, (place) => places[place] ?? NaN);
  }
  if (describeAxis(from) === describeAxis(to)) return (values) => values;
  const [given, wanted] = [from, to].map((axis) =>
    axis.unit && axis.scale !== "time" ? findUnit(axis.unit) : undefined
  );
  if (given && wanted && reconcile(given.dimension, wanted.dimension)) {
    return (values) => new Float64Array(values).map((value) => fromSI(toSI(value, given), wanted));
  }
  throw new Problem(
    `these plots cannot share ${side === "x" ? "an" : "a"} ${side} axis: one has ${describeAxis(to)}, another ${
      describeAxis(from)
    }`,
    {
      hint: from.scale === "time" && to.scale === "time"
        ? "bring both to one time scale first, as in .t -> utc"
        : undefined,
    },
  );
}
