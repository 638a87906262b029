import type { Cell, Notebook } from "./format.ts";
import { appendOutput, type CellOutput } from "./outputs.ts";

const WIDEST_EXCERPT = 100;

/** What a reader sees of a cell's outputs, without what depends on how and when it was run. */
function visibleLines(cell: Cell): string[] {
  const outputs: CellOutput[] = [];
  for (const output of cell.outputs ?? []) {
    const isSpentProgressBar = "data" in output && Object.keys(output.data ?? {}).length === 0;
    if (!isSpentProgressBar) appendOutput(outputs, output);
  }
  return outputs.flatMap((output) => {
    if (output.output_type === "error") return [`error: ${output.evalue}`];
    if (output.output_type === "stream") return String(output.text).trimEnd().split("\n");
    const { "text/plain": plain, ...rich } = output.data ?? {};
    return [plain, ...Object.keys(rich).sort().map((type) => rich[type])].flatMap((text) => String(text).split("\n"));
  });
}

function excerpt(line: string | undefined, other = ""): string {
  if (line === undefined) return "(nothing)";
  const differsAt = Math.max(0, line.split("").findIndex((char, i) => char !== other[i]));
  const start = differsAt < WIDEST_EXCERPT ? 0 : differsAt - WIDEST_EXCERPT / 2;
  const end = start + WIDEST_EXCERPT;
  return (start > 0 ? "…" : "") + line.slice(start, end) + (end < line.length ? "…" : "");
}

/** Says, for each cell whose stored outputs are not the fresh ones, where they first differ. */
export function staleOutputs(stored: Notebook, fresh: Notebook): string[] {
  return fresh.cells.flatMap((cell, index) => {
    const before = visibleLines(stored.cells[index]), now = visibleLines(cell);
    const at = (before.length > now.length ? before : now).findIndex((_, i) => before[i] !== now[i]);
    if (at < 0) return [];
    const name = cell.execution_count ? `cell ${cell.execution_count}` : "a cell that is not run";
    return [`${name} differs\n  stored: ${excerpt(before[at], now[at])}\n  fresh:  ${excerpt(now[at], before[at])}`];
  });
}

/** The files whose content is not what the stored notebook recorded. */
export function changedInputs(stored: Notebook, fresh: Notebook): string[] {
  const now = fresh.metadata.pelorus?.inputs ?? {};
  return Object.entries(stored.metadata.pelorus?.inputs ?? {})
    .filter(([path, hash]) => path in now && now[path] !== hash)
    .map(([path]) => path);
}
