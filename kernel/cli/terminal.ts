// Results go to standard output; errors, notices and progress go to standard error.
import type { Diagnostic } from "../../dsl/diagnostic.ts";
import { renderDiagnostic } from "../../dsl/render-diagnostic.ts";
import { InputError } from "../../stdlib/errors.ts";
import type { Outcome, Output } from "../output.ts";
import { writeAll } from "../streams.ts";

export const EXIT: Record<Outcome["status"], number> = { done: 0, failed: 1, lost: 1, interrupted: 1, rejected: 2 };

const isLive = Deno.stderr.isTerminal();
const PROGRESS_AFTER_MS = 1000;
const BAR_WIDTH = 30;
let statusLines = 0;

function writeLine(stream: typeof Deno.stdout, text: string): void {
  showStatus("");
  try {
    writeAll(stream, text + "\n");
  } catch (error) {
    // The reader has seen enough, as `head` does. The run goes on, for its files and its exit status.
    if (!(error instanceof Deno.errors.BrokenPipe)) throw error;
  }
}

export function say(text: string): void {
  writeLine(Deno.stdout, text);
}

export function warn(text: string): void {
  writeLine(Deno.stderr, text);
}

/** Shows text that the next output replaces. Where there is no terminal it shows nothing. */
export function showStatus(text: string): void {
  if (!isLive || statusLines === 0 && text === "") return;
  const { rows, columns } = Deno.consoleSize();
  const lines = text === "" ? [] : text.split("\n").slice(0, (rows || 24) - 1);
  const erase = statusLines > 0 ? `\x1b[${statusLines}F\x1b[J` : "";
  writeAll(Deno.stderr, erase + lines.map((line) => line.slice(0, (columns || 80) - 1) + "\n").join(""));
  statusLines = lines.length;
}

export function progressBar(fraction: number): string {
  return "█".repeat(Math.round(BAR_WIDTH * fraction)).padEnd(BAR_WIDTH, "░");
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** `notebook` is put before the names of cells, which do not say where they are. */
export function reportDiagnostics(diagnostics: readonly Diagnostic[], notebook?: string): void {
  const texts = diagnostics.map((diagnostic) => renderDiagnostic(diagnostic, { color: isLive && !Deno.noColor }));
  if (texts.length === 0) return;
  const text = texts.join("\n\n");
  warn(notebook ? text.replace(/^( +┌─ )(?=cell \d+:)/gm, (corner) => `${corner}${notebook}: `) : text);
}

/** Reports what ended a command, and gives the exit status. */
export function reportError(error: unknown): number {
  if (error instanceof InputError) {
    reportDiagnostics([{ message: error.message, labels: [], hint: error.hint }]);
    return EXIT.rejected;
  }
  reportDiagnostics([{ message: error instanceof Error ? error.message : String(error), labels: [] }]);
  return EXIT.failed;
}

/** Shows the outputs of running cells as plain text. */
export class Printer {
  /** How many plots could only be described. */
  plots = 0;
  readonly #start = performance.now();
  /** A display that may yet be updated, and so is printed for good only when something else comes. */
  #changing?: { id: string; text: string };

  readonly print = (output: Output): void => {
    if (output.kind === "progress") return this.#showProgress(output.fraction);
    if (output.kind !== "display" || output.id !== this.#changing?.id) this.finish();
    if (output.kind === "notice") return warn(`notice: ${output.text}`);
    if (output.kind === "print") return say(output.text);
    if (output.isPlot && !this.#changing) this.plots++;
    if (output.id === undefined) return say(output.media["text/plain"]);
    this.#changing = { id: output.id, text: output.media["text/plain"] };
    showStatus(this.#changing.text);
  };

  finish(): void {
    if (this.#changing) say(this.#changing.text);
    this.#changing = undefined;
    showStatus("");
  }

  #showProgress(fraction: number): void {
    if (this.#changing || performance.now() - this.#start < PROGRESS_AFTER_MS) return;
    showStatus(`${progressBar(fraction)} ${Math.floor(100 * fraction)} %`);
  }
}
