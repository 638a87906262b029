import type { Numbers, Table, Value } from "../../runtime/value.ts";
import { scalar } from "../../runtime/value.ts";
import type { Decoder } from "../format.ts";

const BYTES_PER_DECODER = 1 << 18;

function reportOf(log: Value): Table {
  return (log as Table).extras!.get("report") as Table;
}

/** Decodes and counts, but keeps no rows: it starts a new decoder every so often, and adds up their reports. */
export class DiscardingDecoder implements Decoder {
  #current: Decoder;
  #bytes = 0;
  readonly #totals = new Map<string, number>();

  constructor(private readonly fresh: () => Decoder) {
    this.#current = fresh();
  }

  get #earlierMessages(): number {
    return this.#totals.get("messages") ?? 0;
  }

  get messages(): number {
    return this.#earlierMessages + this.#current.messages;
  }

  push(chunk: Uint8Array, limit = Infinity): Uint8Array {
    if (this.#bytes > BYTES_PER_DECODER) {
      const partial = this.release();
      this.finish();
      this.#current.push(partial);
    }
    this.#bytes += chunk.length;
    return this.#current.push(chunk, limit - this.#earlierMessages);
  }

  release(): Uint8Array {
    return this.#current.release();
  }

  gap(cause: string): void {
    this.#current.gap(cause);
  }

  /** No rows, and the counts of the decoders that are finished. */
  snapshot(): Value {
    const empty = this.fresh().snapshot() as Table;
    const counts = new Map(
      [...reportOf(empty).fields.keys()].map((name) => [name, scalar(this.#totals.get(name) ?? 0)]),
    );
    return { ...empty, extras: new Map([...empty.extras!, ["report", { ...reportOf(empty), fields: counts }]]) };
  }

  finish(): Value {
    for (const [name, count] of reportOf(this.#current.finish()).fields) {
      this.#totals.set(name, (this.#totals.get(name) ?? 0) + (count as Numbers).data[0]);
    }
    [this.#current, this.#bytes] = [this.fresh(), 0];
    return this.snapshot();
  }

  /** The counts other than `messages` that are not 0, as text. */
  get findings(): string[] {
    return [...this.#totals].filter(([name, count]) => name !== "messages" && count > 0)
      .map(([name, count]) => `${name} ${count}`);
  }
}
