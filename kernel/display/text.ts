import type { Figure } from "../../dsl/library/plots/figure.ts";
import type { Block } from "./blocks.ts";
import { groupsOf, type Sheet } from "./sheet.ts";

const GUTTER = "  ";

export function blockText(block: Block): string {
  switch (block.kind) {
    case "line":
      return block.text;
    case "sheet":
      return sheetText(block.sheet);
    case "figure":
      return figureText(block.figure);
    case "fields": {
      const width = Math.max(...block.fields.map(([name]) => name.length)) + 1;
      const lines = block.fields.map(([name, text]) => `${`${name}:`.padEnd(width)} ${text}`);
      return [block.caption, ...lines].filter(Boolean).join("\n");
    }
  }
}

function figureText({ title, panels }: Figure): string {
  const subjects = panels.map((panel) =>
    panel.title ?? [panel.y?.label, panel.x?.label].filter(Boolean).join(" against ")
  );
  const subject = title ?? subjects.filter(Boolean).join("; ");
  return `[a plot${subject && `: ${subject}`}]`;
}

function sheetText({ columns, index, caption }: Sheet): string {
  const headings = columns.map(({ name, unit }) => [name, unit && `[${unit}]`].filter(Boolean).join(" "));
  const widths = columns.map(({ cells }, column) =>
    Math.max(headings[column].length, ...cells.map((cell) => cell.length))
  );
  const spanOf = (start: number, count: number) =>
    widths.slice(start, start + count).reduce((sum, width) => sum + width + GUTTER.length, -GUTTER.length);
  const groups = groupsOf(columns);
  for (const { group, start, count } of groups) widths[start] += Math.max(group.length - spanOf(start, count), 0);
  const indexWidth = Math.max(0, ...index.map((label) => label.length));
  const line = (label: string, cells: string[]) => [label.padStart(indexWidth), ...cells].join(GUTTER).trimEnd();
  const aligned = (cells: string[]) =>
    cells.map((cell, column) =>
      columns[column].isNumeric ? cell.padStart(widths[column]) : cell.padEnd(widths[column])
    );
  return [
    line(
      "",
      groups.map(({ group, start, count }) =>
        (group && `${group} `).padEnd(spanOf(start, count), group ? "─" : " ").slice(0, spanOf(start, count))
      ),
    ),
    line("", aligned(headings)),
    ...index.map((label, row) => line(label, aligned(columns.map(({ cells }) => cells[row])))),
    `(${caption})`,
  ].filter(Boolean).join("\n");
}
