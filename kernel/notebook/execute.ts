import type { Source } from "../../dsl/diagnostic.ts";
import type { CellRunner, Listener, Outcome } from "../output.ts";
import { VERSION } from "../product.ts";
import { type Cell, type Document, hasTag, type Notebook, sourcesOf } from "./format.ts";
import { appendOutput, type CellOutput, errorContent, toCellOutput } from "./outputs.ts";

export interface Execution extends Outcome {
  /** Every cell of the original, with the outputs of those that ran. */
  readonly notebook: Notebook;
}

export interface ExecutionOptions {
  /** The values that the runner's session was given, to be recorded. */
  readonly parameters?: Record<string, string>;
  /** Also hears each output as it comes. */
  readonly listener?: Listener;
}

/** Jupyter's tag for a cell that shows a mistake on purpose. */
export function showsMistake(cell: Cell): boolean {
  return hasTag(cell, "raises-exception");
}

/** Runs the cells in order up to the first that fails. The run is `rejected` only if nothing ran at all. */
export async function execute(
  document: Document,
  runner: CellRunner,
  options: ExecutionOptions = {},
): Promise<Execution> {
  const executed = new Map<Cell, Cell>();
  let ending: Outcome = { status: "done", diagnostics: [] };
  for (const [cell, source] of sourcesOf(document)) {
    const count = executed.size + 1;
    const { outcome, outputs } = await executeCell(source, count, runner, options.listener);
    executed.set(cell, { ...cleared(cell), execution_count: count, outputs });
    const isMistake = outcome.status === "rejected" || outcome.status === "failed";
    if (outcome.status === "done" || isMistake && showsMistake(cell)) continue;
    ending = outcome.status === "rejected" && count > 1 ? { ...outcome, status: "failed" } : outcome;
    break;
  }

  const { notebook } = document;
  const pelorus = {
    ...notebook.metadata.pelorus,
    version: VERSION,
    parameters: options.parameters ?? {},
    inputs: ending.status === "lost" ? {} : await runner.inputs(),
  };
  const cells = notebook.cells.map((cell) => executed.get(cell) ?? cleared(cell));
  return { ...ending, notebook: { ...notebook, cells, metadata: { ...notebook.metadata, pelorus } } };
}

async function executeCell(
  source: Source,
  count: number,
  runner: CellRunner,
  listener?: Listener,
): Promise<{ outcome: Outcome; outputs: CellOutput[] }> {
  const outputs: CellOutput[] = [];
  const places = new Map<string, number>();
  const outcome = await runner.run(source, (output) => {
    listener?.(output);
    if (output.kind === "progress") return;
    if (output.kind !== "display" || output.id === undefined) return appendOutput(outputs, toCellOutput(output, count));
    if (!places.has(output.id)) places.set(output.id, outputs.length);
    outputs[places.get(output.id)!] = toCellOutput(output, count);
  });
  if (outcome.status !== "done") outputs.push({ output_type: "error", ...errorContent(outcome) });
  return { outcome, outputs };
}

/** A cell as it is before it has run. Some front ends note the time of a run under `execution`. */
export function cleared(cell: Cell): Cell {
  if (cell.cell_type !== "code") return cell;
  const { execution: _times, ...metadata } = cell.metadata;
  return { ...cell, metadata, execution_count: null, outputs: [] };
}
