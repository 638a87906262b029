import { buffersOf, type Job, perform, type ResultOf } from "./jobs.ts";

/** Starting a thread pays only for a file of more jobs than this. */
const JOBS_BEFORE_HELP = 4;
const MOST_UNCOLLECTED = 8;

/**
 * Does jobs, sharing them with a second thread whenever that has room, and gives their results in order.
 * If the thread cannot start, this one does them all.
 */
export class Teamwork<J extends Job> implements Disposable {
  private worker: Worker | undefined;
  private submitted = 0;
  private readonly room = new Int32Array(new SharedArrayBuffer(4));
  private readonly uncollected: (ResultOf<J> | Promise<ResultOf<J> | undefined>)[] = [];
  private readonly awaited: ((result: ResultOf<J> | undefined) => void)[] = [];

  /** Uses up the job's arrays, and gives the results that are due. */
  submit(job: J): Promise<ResultOf<J>[]> {
    if (this.submitted++ === JOBS_BEFORE_HELP && navigator.hardwareConcurrency > 1) this.start();
    this.uncollected.push(this.worker && Atomics.load(this.room, 0) > 0 ? this.share(job) : perform(job));
    return this.collect(MOST_UNCOLLECTED);
  }

  /** Gives all the results that remain, or all but the last `left`. */
  async collect(left = 0): Promise<ResultOf<J>[]> {
    const results = await Promise.all(this.uncollected.splice(0, this.uncollected.length - left));
    if (results.some((result) => result === undefined)) {
      throw new Error("the second thread stopped in the middle of a file");
    }
    return results as ResultOf<J>[];
  }

  private start(): void {
    this.worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    this.worker.onmessage = ({ data }) => this.awaited.shift()?.(data);
    this.worker.onerror = (event) => {
      event.preventDefault();
      this[Symbol.dispose]();
    };
    this.worker.postMessage(this.room);
  }

  private share(job: J): Promise<ResultOf<J> | undefined> {
    Atomics.sub(this.room, 0, 1);
    this.worker!.postMessage(job, buffersOf(job));
    return new Promise((resolve) => this.awaited.push(resolve));
  }

  [Symbol.dispose](): void {
    this.worker?.terminate();
    this.worker = undefined;
    for (const resolve of this.awaited.splice(0)) resolve(undefined);
  }
}
