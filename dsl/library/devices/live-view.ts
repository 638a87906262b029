import type { Tally } from "../../../stdlib/devices/mod.ts";
import { InputError } from "../../../stdlib/errors.ts";
import { Failure } from "../../diagnostic.ts";
import { list, text, type Value } from "../../runtime/value.ts";
import type { Host } from "../../runtime/host.ts";

const SHORTEST_INTERVAL_MS = 250;
/** Drawing may take this share of the time at most. */
const DRAWING_SHARE = 0.2;

let lastId = 0;

/** Counts, and a plot if one was asked for, that are replaced in place while messages arrive. */
export class LiveView {
  readonly #id = `receive-${++lastId}`;
  #due = performance.now() + SHORTEST_INTERVAL_MS;
  #isShown = false;

  constructor(
    private readonly host: Host,
    private readonly format: string,
    private readonly draw?: () => Promise<Value>,
  ) {}

  async update({ messages, bytes, seconds }: Tally): Promise<void> {
    const began = performance.now();
    if (began < this.#due) return;
    const drawing = messages === 0 ? undefined : await this.draw?.().catch(excuseEarlyFailure);
    await this.#show(`${messages} ${this.format} messages, ${bytes} bytes, ${seconds.toFixed(1)} s`, drawing);
    this.#due = began + Math.max(SHORTEST_INTERVAL_MS, (performance.now() - began) / DRAWING_SHARE);
  }

  /** What stays has no times in it, so that a notebook that is run again looks the same. */
  async finish(messages: number): Promise<void> {
    if (this.#isShown || this.draw) await this.#show(`${messages} ${this.format} messages`, await this.draw?.());
  }

  async #show(counts: string, drawing?: Value): Promise<void> {
    const line = text(`received ${counts}`);
    this.#isShown = true;
    await this.host.show(drawing ? list([line, drawing]) : line, this.#id);
  }
}

/** Too few rows may be all that is wrong. The last drawing is not excused, so a real mistake is still shown. */
function excuseEarlyFailure(error: unknown): undefined {
  if (error instanceof InputError || error instanceof Failure) return undefined;
  throw error;
}
