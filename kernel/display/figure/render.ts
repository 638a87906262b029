// A figure as one self-contained SVG, or a PNG of it. Importing this loads Plot and jsdom, so do it late.
import type { Figure, Panel } from "../../../dsl/library/plots/figure.ts";
import { escapeMarkup } from "../markup.ts";
import { drawPanel, marginNeeded, move } from "./panel.ts";
import { FONT_SIZE, shorten, svgText } from "./text.ts";

/** "auto" follows the page that shows the figure, and is light elsewhere. */
export type Theme = "light" | "dark" | "auto";

const THEMES = { light: { ink: "#24292f", paper: "#ffffff" }, dark: { ink: "#dfe3e8", paper: "#16181c" } };
const FONTS = "Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans', sans-serif";

/** The points that a whole figure may draw: at about 13 bytes each, they keep it well under 300 kB. */
const POINT_BUDGET = 15_000;
const HOVER_BUDGET = 240;

export async function renderSvg(figure: Figure, theme: Theme = "auto"): Promise<string> {
  const { panels } = figure;
  const columns = Math.max(1, Math.min(figure.columns ?? (panels.length > 3 ? 2 : 1), panels.length));
  const panelWidth = columns === 1 ? (panels.every(isSky) ? 520 : 720) : Math.floor(900 / columns);
  const width = panelWidth * columns;
  const heights = panels.map((_, index) => {
    const row = panels.slice(index - index % columns).slice(0, columns);
    return Math.max(...row.map((panel) => heightWanted(panel, panels.length, panelWidth)));
  });
  const margins = panels.map((panel, index) => marginNeeded(panel, panelWidth, heights[index]));
  const marks = Math.max(1, panels.flatMap((panel) => panel.marks).filter((mark) => (mark.x?.length ?? 0) > 20).length);
  const budgets = { budget: POINT_BUDGET / marks, hoverBudget: Math.min(HOVER_BUDGET / marks, 100) };

  let top = figure.title ? 34 : 10;
  let content = "";
  for (let first = 0; first < panels.length; first += columns) {
    const row = await Promise.all(
      panels.slice(first, first + columns).map((panel, column) => {
        const margin = Math.max(...margins.filter((_, index) => index % columns === column));
        return drawPanel(panel, { width: panelWidth, height: heights[first], margin, ...budgets });
      }),
    );
    top += Math.max(...row.map(({ heading }) => heading.height));
    for (const [column, { heading, body }] of row.entries()) {
      content += move(heading.svg, column * panelWidth, top - heading.height) +
        move(body.svg, column * panelWidth, top);
    }
    top += Math.max(...row.map(({ body }) => body.height));
  }
  return wrap(content, figure.title, width, top, theme);
}

function isSky(panel: Panel): boolean {
  return panel.kind === "sky";
}

function heightWanted(panel: Panel, panels: number, width: number): number {
  if (isSky(panel)) return Math.min(width - 72, 440);
  if (panel.equal || panel.kind === "map") return Math.round(width * 0.56);
  const forNames = Math.min(panel.y?.categories?.length ?? 0, 64) * 13;
  return Math.max(panels === 1 ? 320 : width < 700 ? 210 : 170, forNames);
}

function wrap(content: string, title: string | undefined, width: number, height: number, theme: Theme): string {
  const { ink, paper } = THEMES[theme === "dark" ? "dark" : "light"];
  const heading = title ? svgText(14, 22, shorten(title, width - 28, 15), 'font-size="14" font-weight="600"') : "";
  const halo = `class="halo" stroke="${paper}" stroke-width="3" stroke-linejoin="round" paint-order="stroke"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" class="pelorus-figure ${theme}" width="${width}" height="${height}" ` +
    `viewBox="0 0 ${width} ${height}" role="img" aria-label="${escapeMarkup(title ?? "plot")}" ` +
    `font-family="${FONTS}" font-size="${FONT_SIZE}" color="${ink}" fill="currentColor">\n<style>${STYLE}</style>\n` +
    `<rect class="paper" width="${width}" height="${height}" fill="${paper}"/>${heading}\n` +
    `${content.replaceAll('<g class="halo"', `<g ${halo}`)}</svg>\n`;
}

const either = (part: "ink" | "paper") => `light-dark(${THEMES.light[part]},${THEMES.dark[part]})`;

// Viewers that know no light-dark() skip the block and keep the attributes' colours.
const STYLE = ".pelorus-figure{max-width:100%;height:auto}.pelorus-figure .hover circle:hover{fill-opacity:.6}" +
  `@supports (color:${either("ink")}){.pelorus-figure.auto:root{color-scheme:light dark}` +
  `.pelorus-figure.auto{color:${either("ink")}}.pelorus-figure.auto .paper{fill:${either("paper")}}` +
  `.pelorus-figure.auto .halo{stroke:${either("paper")}}}`;

/** At twice the SVG's size, which is sharp in print. */
export async function renderPng(figure: Figure, theme: Theme = "light"): Promise<Uint8Array> {
  const { Resvg } = await import("@resvg/resvg-js");
  return new Resvg(await renderSvg(figure, theme), { fitTo: { mode: "zoom", value: 2 } }).render().asPng();
}
