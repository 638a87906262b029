import { type Account, type Framer, type Problem, tally, type Window } from "../../../stdlib/formats/framing.ts";
import { type Item, type Layout, pathOf } from "./layout.ts";
import { type Reader, readerOf } from "./program.ts";
import { type Rows, Store } from "./rows.ts";
import { sizeOf } from "./size.ts";

/** The bits of syncs, or of checksums, that every message has. */
function certainBits(items: readonly Item[], kind: "sync" | "checksum"): number {
  return items.reduce((bits, item) => {
    if (item.kind === kind) return bits + sizeOf([item]).least;
    if (item.kind === "choice") return bits + Math.min(...item.arms.map((arm) => certainBits(arm.items, kind)));
    const woven = item.kind === "coded" && kind === "checksum" ? item.coding.codedBits - item.coding.dataBits : 0;
    const isCertain = item.kind === "sized" || item.kind === "coded" ||
      item.kind === "repeat" && sizeOf([item]).least > 0;
    return bits + woven + (isCertain ? certainBits(item.items, kind) : 0);
  }, 0);
}

/** Finds the messages of one decode block, and keeps their fields. */
export class BlockFramer implements Framer {
  readonly firstByte?: number;
  readonly syncBits: number;
  readonly checkBits: number;
  readonly unaligned: boolean;
  readonly fixedBits?: number;
  readonly measure: Reader;
  private readonly store: Store;
  private readonly read: Reader;
  /** The problems of the message being read; offsets are bits in the window. */
  private pending: Problem[] = [];
  private bytesRead = 0;
  private expectedBytes = 0;

  constructor(readonly layout: Layout) {
    const { items, unaligned } = layout, first = items.find((item) => item.kind !== "mark"), size = sizeOf(items);
    this.firstByte = first?.kind === "sync" && first.width === 8 && !unaligned ? first.value : undefined;
    this.syncBits = certainBits(items, "sync");
    this.checkBits = certainBits(items, "checksum");
    this.unaligned = unaligned;
    this.fixedBits = size.fixed ? size.least : undefined;
    this.store = new Store(layout, () => this.bytesRead > 20_000 ? this.expectedBytes / this.bytesRead : 1);
    this.measure = readerOf(layout, "measure");
    this.read = readerOf(layout, "take", {
      outOfRange: ({ table, name, numeric }, offset, value) =>
        this.pending.push({
          kind: "out_of_range",
          offset,
          length: (numeric!.width + 7) >> 3,
          field: pathOf(table, name),
          value,
        }),
      unread: (from, to) =>
        this.pending.push({
          kind: "skipped",
          offset: from + 7,
          length: (to - from) >> 3,
          field: "more than its fields",
        }),
    }, this.store);
  }

  /** The framers of its tallies come with it. */
  get framers(): Framer[] {
    return [this, ...[...this.layout.tallies].map(([name, mark]) => tally(name, mark))];
  }

  expect(bytes: number): void {
    this.expectedBytes = bytes;
  }

  take(window: Window, at: number, _end: number, account: Account): number {
    this.bytesRead = window.origin + (at >> 3);
    const fault = this.read(window, at);
    if (fault < 0) this.store.dropLast();
    if (this.pending.length === 0) return fault;
    for (const problem of fault < 0 ? [] : this.pending) {
      account.add({ ...problem, offset: window.origin + (problem.offset >> 3), message: account.messages });
    }
    this.pending = [];
    return fault;
  }

  rows(): Rows {
    return this.store.rows();
  }
}
