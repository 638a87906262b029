import { type CellOutput, toCellOutput } from "../notebook/outputs.ts";
import type { Output } from "../output.ts";
import type { Request } from "./channels.ts";

/** Jupyter's server drops output that comes faster than 1,000 messages a second, so lines go in batches. */
const BATCH_MS = 50;
/** A cell that ends sooner shows no progress bar. */
const PROGRESS_AFTER_MS = 2000;

/** Sends the outputs of one cell to the clients. */
export class Publisher {
  readonly #request: Request;
  readonly #count: number;
  /** Display ids are shared by the whole notebook, and must not repeat when a cell is run again. */
  readonly #idPrefix = crypto.randomUUID();
  readonly #shownIds = new Set<string>();
  readonly #start = performance.now();
  #batch?: { name: string; text: string; timer: ReturnType<typeof setTimeout> };

  constructor(request: Request, executionCount: number) {
    this.#request = request;
    this.#count = executionCount;
  }

  publish(output: Output): void {
    if (output.kind === "progress") return this.#showProgress(output.fraction);
    const converted = toCellOutput(output, this.#count);
    if (converted.output_type === "stream") return this.#addToBatch(converted.name, converted.text);
    this.#send(converted, output.kind === "display" && output.id !== undefined ? `value-${output.id}` : undefined);
  }

  finish(): void {
    this.#sendBatch();
    if (this.#shownIds.has("progress")) this.#send({ output_type: "display_data", data: {}, metadata: {} }, "progress");
  }

  #showProgress(fraction: number): void {
    const hasLiveDisplay = this.#shownIds.size > 0 && !this.#shownIds.has("progress");
    if (hasLiveDisplay || performance.now() - this.#start < PROGRESS_AFTER_MS) return;
    const percent = Math.floor(100 * fraction);
    const data = { "text/plain": `${percent} %`, "text/html": `<progress max="100" value="${percent}"></progress>` };
    this.#send({ output_type: "display_data", data, metadata: {} }, "progress");
  }

  #send({ output_type: type, ...content }: CellOutput, id?: string): void {
    this.#sendBatch();
    if (id === undefined) return this.#request.publish(type, content);
    const transient = { display_id: `${this.#idPrefix}-${id}` };
    this.#request.publish(this.#shownIds.has(id) ? "update_display_data" : type, { ...content, transient });
    this.#shownIds.add(id);
  }

  #addToBatch(name: string, text: string): void {
    if (this.#batch?.name !== name) this.#sendBatch();
    this.#batch ??= { name, text: "", timer: setTimeout(() => this.#sendBatch(), BATCH_MS) };
    this.#batch.text += text;
  }

  #sendBatch(): void {
    if (!this.#batch) return;
    const { name, text, timer } = this.#batch;
    clearTimeout(timer);
    this.#batch = undefined;
    this.#request.publish("stream", { name, text });
  }
}
