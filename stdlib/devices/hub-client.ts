// Calls to the hub's thread, which runs for as long as anything is open.
import { InputError } from "../errors.ts";
import type { Hub } from "./hub.ts";

export interface Call {
  readonly serial: number;
  readonly method: keyof Hub;
  readonly args: unknown[];
}

export interface Answer {
  readonly serial: number;
  readonly result?: unknown;
  readonly error?: { readonly message: string; readonly hint?: string };
}

const waiting = new Map<number, (answer: Answer) => void>();
let worker: Worker | undefined;
let lastSerial = 0;
let openCount = 0;

function startWorker(): Worker {
  const started = new Worker(new URL("./hub-worker.ts", import.meta.url), { type: "module", name: "devices" });
  started.onmessage = ({ data }: MessageEvent<Answer>) => waiting.get(data.serial)?.(data);
  started.onerror = (event) => {
    event.preventDefault();
    for (const [serial, settle] of waiting) settle({ serial, error: { message: `a device failed: ${event.message}` } });
  };
  return started;
}

export async function callHub<Method extends keyof Hub>(
  method: Method,
  ...args: Parameters<Hub[Method]>
): Promise<Awaited<ReturnType<Hub[Method]>>> {
  const serial = ++lastSerial;
  worker ??= startWorker();
  worker.postMessage({ serial, method, args } satisfies Call);
  const { result, error } = await new Promise<Answer>((resolve) => waiting.set(serial, resolve));
  waiting.delete(serial);
  if (method === "close") openCount--;
  else if (!error && (method === "open" || method === "simulate")) openCount++;
  if (openCount === 0 && waiting.size === 0) {
    worker?.terminate();
    worker = undefined;
  }
  if (error) throw new InputError(error.message, error);
  return result as Awaited<ReturnType<Hub[Method]>>;
}
