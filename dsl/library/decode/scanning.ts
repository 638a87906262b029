import { type Account, type Framer, Scanner } from "../../../stdlib/formats/framing.ts";
import type { Table } from "../../runtime/value.ts";
import type { Decoder, FileContext } from "../format.ts";
import { reported, summaryOf } from "./report.ts";

/** The decoder of any format whose messages framers find. It adds the report to the table, and gives the notice. */
export class ScanningDecoder implements Decoder {
  private readonly scanner: Scanner;

  constructor(
    readonly framers: readonly Framer[],
    readonly table: () => Table,
    private readonly context: Pick<FileContext, "name" | "monitor">,
    private readonly tallies: readonly string[] = [],
  ) {
    this.scanner = new Scanner(framers, context.monitor);
  }

  get account(): Account {
    return this.scanner.account;
  }

  get messages(): number {
    return this.account.messages;
  }

  expect(bytes: number): void {
    this.scanner.expect(bytes);
  }

  push(chunk: Uint8Array, limit?: number): Uint8Array {
    return this.scanner.push(chunk, limit);
  }

  release(): Uint8Array {
    return this.scanner.release();
  }

  gap(cause: string): void {
    this.scanner.gap(cause);
  }

  /** Ends one stream; the rows of the next are added to the same table. */
  flush(): void {
    this.scanner.flush();
  }

  snapshot(): Table {
    return reported(this.table(), this.account, this.tallies);
  }

  finish(): Table {
    this.flush();
    const summary = summaryOf(this.account);
    if (summary) this.context.monitor.notice(`${this.context.name}: ${summary}`);
    return this.snapshot();
  }
}
