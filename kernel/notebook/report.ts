// An executed notebook as one HTML page.
import { basename, dirname } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { escapeMarkup } from "../display/markup.ts";
import { type Cell, type Document, hasTag, type Provenance } from "./format.ts";
import { formulaStyle, markdownHtml } from "./markdown.ts";
import type { CellOutput } from "./outputs.ts";
import { codeHtml, page, preformatted } from "./page.ts";

/** The outputs must be fresh from a session: their HTML and SVG go into the page as they are. */
export function reportHtml({ path, notebook }: Document, { hideCode = false }: { hideCode?: boolean } = {}): string {
  const cells = notebook.cells.filter((cell) => !hasTag(cell, "remove-cell"));
  const body = cells.flatMap((cell) => {
    if (cell.cell_type === "markdown") return [`<section>\n${markdownHtml(cell, dirname(path))}</section>`];
    return cell.cell_type === "code" ? codeCellHtml(cell, hideCode) : [];
  }).join("\n");
  const heading = cells.find((cell) => cell.cell_type === "markdown")?.source.match(/^# +(.+)/m)?.[1];
  const footer = provenanceHtml(basename(path), notebook.metadata.pelorus ?? {});
  return page(heading ?? basename(path), `<main>\n${body}\n</main>\n${footer}`, formulaStyle(body));
}

function codeCellHtml(cell: Cell, hideCode: boolean): string[] {
  const showsCode = !hideCode && !hasTag(cell, "remove-input") && cell.source.trim() !== "";
  const outputs = hasTag(cell, "remove-output") ? [] : (cell.outputs ?? []).map(outputHtml);
  return showsCode ? [`<pre class="source">${codeHtml(cell.source.trimEnd())}</pre>`, ...outputs] : outputs;
}

function outputHtml(output: CellOutput): string {
  if (output.output_type === "stream") return preformatted(output.name === "stderr" ? "notice" : "text", output.text);
  if (output.output_type === "error") {
    return preformatted("error", stripVTControlCharacters(output.traceback.join("\n")));
  }
  const rich = output.data["image/svg+xml"] ?? output.data["text/html"];
  return rich ? `<div class="output">${rich}</div>` : preformatted("text", output.data["text/plain"]);
}

function provenanceHtml(name: string, { version, parameters = {}, inputs = {} }: Provenance): string {
  const code = (text: string): string => `<code>${escapeMarkup(text)}</code>`;
  const lines = [
    `Made by Pelorus ${version} from ${code(name)}`,
    ...Object.entries(parameters).map(([name, value]) => `with ${code(`${name} = ${value}`)}`),
    ...Object.entries(inputs).map(([path, hash]) => `reading ${code(path)}, SHA-256 ${code(hash)}`),
  ];
  return `<footer><p>${lines.join("<br>\n")}</p></footer>`;
}
