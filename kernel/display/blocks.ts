// Decides what a value is shown as. text.ts and html.ts then only lay it out.
import type { Figure } from "../../dsl/library/plots/figure.ts";
import { PLOT } from "../../dsl/library/plots/plot-value.ts";
import { formatValue } from "../../dsl/runtime/format.ts";
import { drawFrameTree } from "../../dsl/runtime/frames/tree.ts";
import type { Numbers, Value } from "../../dsl/runtime/value.ts";
import type { QuantityType } from "../../dsl/types/type.ts";
import { matrixSheet, type Sheet, sheetOf } from "./sheet.ts";

export type Block =
  | { kind: "line"; text: string }
  | { kind: "sheet"; sheet: Sheet }
  | { kind: "figure"; figure: Figure }
  | { kind: "fields"; caption?: string; fields: [name: string, text: string][] };

/** A record or a matrix that is longer than this takes several lines. */
const LONGEST_LINE = 90;

export function blocksOf(value: Value, mayUseView = true): Block[] {
  const { type } = value, role = "role" in type ? type.role : undefined;
  if (PLOT.holds(value)) return [{ kind: "figure", figure: value.payload }];
  const frames = (value.kind === "list" ? value.items : [value]).map((item) =>
    item.kind === "frame" && item.type.frame
  );
  if (frames.length > 0 && frames.every((frame) => frame !== false)) {
    return [{ kind: "line", text: drawFrameTree(frames) }];
  }
  if (role?.view && mayUseView) {
    const view = role.view(value);
    const keepsRole = (part: Value) => "role" in part.type && part.type.role === role;
    return (view.kind === "list" ? view.items : [view]).flatMap((part) => blocksOf(part, !keepsRole(part)));
  }
  if (type.series) return [{ kind: "sheet", sheet: sheetOf(value) }];
  if (value.kind === "list" && value.items.some((item) => PLOT.holds(item) || item.type.kind === "table")) {
    return value.items.flatMap((item) => blocksOf(item));
  }
  const text = formatValue(value);
  if (type.kind === "quantity" && type.shape.length === 2 && text.length > LONGEST_LINE) {
    return [{ kind: "sheet", sheet: matrixSheet(value as Numbers<QuantityType>) }];
  }
  if (value.kind !== "fields" && value.kind !== "object") return [{ kind: "line", text }];
  const extras = [...value.kind === "fields" && value.extras || []];
  const fields = [...value.fields ?? [], ...extras.filter(([, extra]) => extra.rows > 0)];
  if (fields.length === 0 || text.length <= LONGEST_LINE && fields.length === value.fields?.size) {
    return [{ kind: "line", text }];
  }
  return [{ kind: "fields", caption: role?.name, fields: fields.map(([name, field]) => [name, formatValue(field)]) }];
}
