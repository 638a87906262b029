// A cell's outputs as Jupyter has them, both in messages and in files.
import { renderDiagnostic } from "../../dsl/render-diagnostic.ts";
import type { Media, Outcome, Output } from "../output.ts";

export type ErrorContent = { ename: string; evalue: string; traceback: string[] };

export type CellOutput =
  | { output_type: "stream"; name: "stdout" | "stderr"; text: string }
  | { output_type: "display_data"; data: Media; metadata: object }
  | { output_type: "execute_result"; data: Media; metadata: object; execution_count: number | null }
  | { output_type: "error" } & ErrorContent;

const ERROR_NAMES: Record<Outcome["status"], string> = {
  done: "",
  rejected: "CheckError",
  failed: "RunError",
  interrupted: "KeyboardInterrupt",
  lost: "WorkerLost",
};

export function toCellOutput(output: Exclude<Output, { kind: "progress" }>, count: number): CellOutput {
  if (output.kind === "print") return { output_type: "stream", name: "stdout", text: `${output.text}\n` };
  if (output.kind === "notice") return { output_type: "stream", name: "stderr", text: `notice: ${output.text}\n` };
  const content = { data: output.media, metadata: {} };
  if (output.isPlot || output.id !== undefined) return { output_type: "display_data", ...content };
  return { output_type: "execute_result", ...content, execution_count: count };
}

export function errorContent({ status, diagnostics }: Outcome): ErrorContent {
  return {
    ename: ERROR_NAMES[status],
    evalue: diagnostics.map(({ message }) => message).join("; "),
    traceback: diagnostics.map((diagnostic) => renderDiagnostic(diagnostic, { color: true })).join("\n\n").split("\n"),
  };
}

/** Adds an output to a cell's list, joining it to the last if both are text on one stream. */
export function appendOutput(outputs: CellOutput[], output: CellOutput): void {
  const last = outputs.at(-1);
  if (last?.output_type === "stream" && output.output_type === "stream" && last.name === output.name) {
    outputs[outputs.length - 1] = { ...last, text: last.text + output.text };
  } else {
    outputs.push(output);
  }
}
