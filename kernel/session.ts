// The one way in. The command line, Jupyter, the grader and the language server are all clients of a Session.
import defer * as paths from "node:path";
import type { Diagnostic, Source, Span } from "../dsl/diagnostic.ts";
import { Interpreter } from "../dsl/interpreter.ts";
import type { Host } from "../dsl/runtime/host.ts";
import type { Value } from "../dsl/runtime/value.ts";
import type { Completion } from "./assist/complete.ts";
import { display, hasPlot, plainText, render } from "./display/mod.ts";
import { hashFile } from "./files.ts";
import type { CellRunner, Listener, Outcome, Output } from "./output.ts";

export interface SessionOptions {
  /** Where relative paths start. */
  readonly folder: string;
  /** Overrides for `param`, as they are typed on the command line. */
  readonly parameters?: Record<string, string>;
  /**
   * Whether values are shown as plain text (the default), also as HTML and SVG, or not at all. With "none", even a
   * plot that is written to a file comes out empty.
   */
  readonly render?: "text" | "rich" | "none";
  /** Whether `inputs` will be asked for. It costs a second pass over each file. */
  readonly hashInputs?: boolean;
  readonly mayImportTypeScript?: boolean;
}

/** What one cell may show where outputs are kept, as in a notebook. A terminal has no limit. */
export const MAX_OUTPUTS = 100_000, MAX_OUTPUT_CHARACTERS = 50_000_000;
const PROGRESS_EVERY_MS = 200;

export class Session implements CellRunner {
  readonly #options: SessionOptions;
  readonly #interpreter: Interpreter;
  readonly #inputs = new Map<string, string>();
  readonly #written = new Set<string>();
  #cell = new CellOutputs(() => {}, false);

  /** `interrupted` is polled while a cell runs. */
  constructor(options: SessionOptions, interrupted?: () => boolean) {
    const { folder, parameters = {}, hashInputs, mayImportTypeScript } = this.#options = options;
    const host: Host = {
      show: (value, id) => this.#show(value, id),
      print: (text) => this.#cell.emit({ kind: "print", text }, text.length),
      notice: (text) => this.#cell.emit({ kind: "notice", text }, text.length),
      progress: (done, total) => this.#cell.progress(done / total),
      fileRead: hashInputs ? (path) => this.#noteInput(path) : undefined,
      fileWritten: (path) => this.#written.add(path),
      interrupted,
      plainText,
      render: options.render === "none" ? () => Promise.resolve(new Uint8Array()) : render,
      mayImportTypeScript,
    };
    this.#interpreter = new Interpreter(host, { folder, params: new Map(Object.entries(parameters)) });
  }

  /** The names that `param` has declared so far. */
  get parameters(): string[] {
    return [...this.#interpreter.parameters];
  }

  async run(source: Source, listener: Listener): Promise<Outcome> {
    this.#cell = new CellOutputs(listener, this.#options.render === "rich");
    const { status, diagnostics } = await this.#interpreter.run(source);
    return { status, diagnostics: status === "interrupted" ? [{ message: "interrupted", labels: [] }] : diagnostics };
  }

  /** With `keep`, later checks know what this source declares, though it has not run. */
  check(source: Source, options?: { keep: boolean }): Promise<Diagnostic[]> {
    return this.#interpreter.check(source, options);
  }

  async complete(source: Source, offset: number): Promise<Completion> {
    const { complete } = await import("./assist/complete.ts");
    return complete(this.#interpreter, source, offset, this.#options.folder);
  }

  /** Help on the word at the cursor; or, unless `exactly`, on the call around it. */
  async inspect(source: Source, offset: number, { exactly = false } = {}): Promise<string | undefined> {
    return (await import("./assist/inspect.ts")).inspect(this.#interpreter, source, offset, exactly);
  }

  async definition(source: Source, offset: number): Promise<Span | undefined> {
    return (await import("./assist/inspect.ts")).definition(this.#interpreter, source, offset);
  }

  /** The record that a name holds, as cells of a CSV file by their headings. */
  async tabulate(name: string): Promise<Record<string, string>> {
    return (await import("./sweep/cells.ts")).cellsOf(this.#interpreter.names.get(name)!);
  }

  inputs(): Promise<Record<string, string>> {
    return Promise.resolve(Object.fromEntries([...this.#inputs].sort(([a], [b]) => a < b ? -1 : 1)));
  }

  /** Closes devices and recordings. */
  async close(): Promise<void> {
    await this.#interpreter.close();
  }

  async #show(value: Value, id?: string): Promise<void> {
    const { render = "text" } = this.#options;
    if (render === "none" || this.#cell.isFull) return;
    const media = render === "rich" ? await display(value) : { "text/plain": plainText(value) };
    const size = Object.values(media).reduce((sum, text) => sum + text.length, 0);
    this.#cell.emit({ kind: "display", media, isPlot: hasPlot(value), id }, size);
  }

  #noteInput(path: string): void {
    const name = paths.relative(this.#options.folder, path).replaceAll("\\", "/");
    const hash = !this.#inputs.has(name) && !this.#written.has(path) && hashFile(path);
    if (hash) this.#inputs.set(name, hash);
  }
}

/** Passes on the outputs of one cell, within the limits. */
class CellOutputs {
  isFull = false;
  #count = 0;
  #characters = 0;
  #lastProgress = performance.now();
  readonly #ids = new Set<string>();

  constructor(readonly listener: Listener, readonly isLimited: boolean) {}

  emit(output: Output, characters: number): void {
    if (this.isFull) return;
    const id = output.kind === "display" ? output.id : undefined;
    if (id === undefined || !this.#ids.has(id)) {
      this.#count++;
      this.#characters += characters;
    }
    if (id !== undefined) this.#ids.add(id);
    this.isFull = this.isLimited && (this.#count > MAX_OUTPUTS || this.#characters > MAX_OUTPUT_CHARACTERS);
    const text = "this cell has reached the limit on output, so the rest is left out; write(…) can save it to a file";
    this.listener(this.isFull ? { kind: "notice", text } : output);
  }

  progress(fraction: number): void {
    if (!(fraction <= 1) || performance.now() - this.#lastProgress < PROGRESS_EVERY_MS) return;
    this.#lastProgress = performance.now();
    this.listener({ kind: "progress", fraction });
  }
}
