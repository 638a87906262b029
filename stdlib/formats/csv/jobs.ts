// The pieces of work on a large CSV file that either of two threads can do.
import { type ScanJob, scanLines, type Scanned } from "./plain-rows.ts";
import { type PrintJob, printRows } from "./print-rows.ts";

export type Job = ScanJob | PrintJob;
export type ResultOf<J extends Job> = J extends ScanJob ? Scanned : Uint8Array;

export function perform<J extends Job>(job: J): ResultOf<J> {
  const given: Job = job;
  return ("bytes" in given ? scanLines(given) : printRows(given)) as ResultOf<J>;
}

/** The memory of a job, which moves to the other thread without being copied. A view of a larger array stays. */
export function buffersOf(job: Job): ArrayBuffer[] {
  const arrays = "bytes" in job
    ? [job.bytes]
    : job.columns.flatMap((column) => column.kind === "text" ? [] : [column.values]);
  return [
    ...new Set(
      arrays.filter((array) => array.byteLength === array.buffer.byteLength).map((array) =>
        array.buffer as ArrayBuffer
      ),
    ),
  ];
}
