// The pieces of work on a large CSV file that either of two threads can do.
import { type ScanJob, scanLines, type Scanned } from "./plain-rows.ts";
import { type PrintJob, printRows } from "./print-rows.ts";

export type Job = ScanJob | PrintJob;
export type ResultOf<J extends Job> = J extends ScanJob ? Scanned : Uint8Array;

export function perform<J extends Job>(job: J): ResultOf<J> {
  const given: Job = job;
  return ("bytes" in given ? scanLines(given) : printRows(given)) as ResultOf<J>;
}
