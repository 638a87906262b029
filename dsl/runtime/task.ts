import { InputError } from "../../stdlib/errors.ts";

/**
 * Evaluation is written once, as a generator that yields whatever it must wait for. A cell waits; a user's function
 * called from inside a solver cannot, and runs the same code straight through.
 */
export type Task<T> = Generator<Promise<unknown>, T, unknown>;

export function* waitFor<T>(result: T | Promise<T>): Task<T> {
  return result instanceof Promise ? (yield result) as T : result;
}

export async function runWaiting<T>(task: Task<T>): Promise<T> {
  let step = task.next();
  while (!step.done) step = await step.value.then((value) => task.next(value), (error) => task.throw(error));
  return step.value;
}

export function runAtOnce<T>(task: Task<T>): T {
  let step = task.next();
  while (!step.done) {
    step.value.catch(() => {});
    const hint = "do it beforehand, and bind the result with `let`";
    step = task.throw(
      new InputError("this has to wait for a file, a device or a display, which it cannot do here", { hint }),
    );
  }
  return step.value;
}
