/** Values as people see them. Plot and jsdom load only when a plot is drawn. */
import { PLOT } from "../../dsl/library/plots/plot-value.ts";
import type { Value } from "../../dsl/runtime/value.ts";
import { type Block, blocksOf } from "./blocks.ts";
import { fieldsHtml, lineHtml, sheetHtml } from "./html.ts";
import { blockText } from "./text.ts";

export type MimeBundle = { "text/plain": string; "text/html"?: string; "image/svg+xml"?: string };

/** The value for a terminal. A plot is only named. */
export function plainText(value: Value): string {
  return blocksOf(value).map(blockText).join("\n\n");
}

/** Whether `plainText` leaves out a picture. */
export function hasPlot(value: Value): boolean {
  return blocksOf(value).some((block) => block.kind === "figure");
}

/** The value for a notebook: always as text, and as HTML or SVG where that shows more. */
export async function display(value: Value): Promise<MimeBundle> {
  const blocks = blocksOf(value), bundle = { "text/plain": blocks.map(blockText).join("\n\n") };
  if (blocks.every((block) => block.kind === "line")) return bundle;
  const markup = await Promise.all(blocks.map(blockMarkup));
  return {
    ...bundle,
    [blocks.length === 1 && blocks[0].kind === "figure" ? "image/svg+xml" : "text/html"]: markup.join("\n"),
  };
}

async function blockMarkup(block: Block): Promise<string> {
  if (block.kind === "figure") return await (await import("./figure/render.ts")).renderSvg(block.figure);
  if (block.kind === "fields") return fieldsHtml(block.fields, block.caption);
  return block.kind === "sheet" ? sheetHtml(block.sheet) : lineHtml(block.text);
}

/** A plot as the content of a file, on white. */
export async function render(plot: Value, format: "svg" | "png"): Promise<Uint8Array> {
  if (!PLOT.holds(plot)) throw new Error("only a plot can be rendered");
  const { renderPng, renderSvg } = await import("./figure/render.ts");
  return format === "png"
    ? await renderPng(plot.payload)
    : new TextEncoder().encode(await renderSvg(plot.payload, "light"));
}
