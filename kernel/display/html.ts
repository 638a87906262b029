// Tables take their colours from the page, so they read in light and dark themes alike.
import { MISSING } from "../../dsl/runtime/format.ts";
import { escapeMarkup } from "./markup.ts";
import { groupsOf, type Sheet } from "./sheet.ts";

const STYLE = "<style>.pelorus-table{overflow-x:auto}" +
  ".pelorus-table table{border-collapse:collapse;table-layout:auto;margin:0;font-size:.9em;font-variant-numeric:tabular-nums}" +
  ".pelorus-table table :is(td,th){padding:.25em .7em;text-align:right;white-space:nowrap}" +
  ".pelorus-table table .text{text-align:left}.pelorus-table .faint{opacity:.6;font-weight:normal}" +
  ".pelorus-table table .group{text-align:center;background:linear-gradient(#8888,#8888) bottom/90% 1px no-repeat}" +
  ".pelorus-table .note{opacity:.7;font-size:.85em;margin:.3em .7em}</style>";

function cell(tag: "td" | "th", text: string, classes: (string | false)[] = [], span = 1): string {
  const names = classes.filter(Boolean).join(" ");
  return `<${tag}${names && ` class="${names}"`}${span > 1 ? ` colspan="${span}"` : ""}>${escapeMarkup(text)}</${tag}>`;
}

function tableHtml(head: string[][], body: string[][], note: string | undefined): string {
  const rows = (all: string[][]) => all.map((cells) => `<tr>${cells.join("")}</tr>\n`).join("");
  // The classes keep MathJax from reading dollar signs in cells as formulas.
  return `<div class="pelorus-table tex2jax_ignore mathjax_ignore">${STYLE}\n<table>${
    head.length > 0 ? `<thead>\n${rows(head)}</thead>` : ""
  }` +
    `<tbody>\n${rows(body)}</tbody></table>${note ? `<div class="note">${escapeMarkup(note)}</div>` : ""}</div>`;
}

export function sheetHtml({ columns, index, caption }: Sheet): string {
  const head = [
    columns.some(({ group }) => group) &&
    groupsOf(columns).map(({ group, count }) => cell("th", group, [group && "group"], count)),
    columns.some(({ name }) => name) && columns.map(({ name, isNumeric }) => cell("th", name, [!isNumeric && "text"])),
    columns.some(({ unit }) => unit) && columns.map(({ unit }) => cell("th", unit, ["faint"])),
  ];
  const body = index.map((label, row) => [
    cell("th", label, ["faint"]),
    ...columns.map(({ cells, isNumeric }) =>
      cell("td", cells[row], [!isNumeric && "text", cells[row] === MISSING && "faint"])
    ),
  ]);
  return tableHtml(head.filter((cells) => cells !== false).map((cells) => [cell("th", ""), ...cells]), body, caption);
}

export function fieldsHtml(fields: [name: string, text: string][], caption?: string): string {
  return tableHtml([], fields.map(([name, text]) => [cell("th", name), cell("td", text, ["text"])]), caption);
}

export function lineHtml(text: string): string {
  return `<pre>${escapeMarkup(text)}</pre>`;
}
