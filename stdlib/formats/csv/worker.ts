// The second thread of teamwork.ts. Its first message is the count of jobs that it has room for.
import { type Job, perform } from "./jobs.ts";

/** With one job in hand and one waiting, it never idles while the other thread is busy. */
const JOBS_AT_ONCE = 2;

self.onmessage = ({ data: room }: MessageEvent<Int32Array>) => {
  self.onmessage = ({ data: job }: MessageEvent<Job>) => {
    const result = perform(job);
    const arrays = result instanceof Uint8Array ? [result] : [result.bytes, result.columns[0]];
    self.postMessage(result, { transfer: arrays.map((array) => array.buffer) });
    Atomics.add(room, 0, 1);
  };
  Atomics.add(room, 0, JOBS_AT_ONCE);
};
