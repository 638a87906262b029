// The main thread of a worker process. Cells run on a second thread, so that this one can always interrupt them,
// watch the memory, and end the process when its parent has gone. The argument, if any, is the limit in bytes.
import { Worker } from "node:worker_threads";
import { linesOf, OUT_OF_MEMORY, type Request } from "./protocol.ts";

const MEMORY_CHECK_MS = 10;

const interrupted = new Int32Array(new SharedArrayBuffer(4));
const thread = new Worker(new URL("./thread.ts", import.meta.url), { workerData: interrupted });
thread.on("error", () => Deno.exit(1));
thread.on("exit", () => Deno.exit(1));

// A terminal sends Ctrl-C to the whole process group. The parent decides what it means.
Deno.addSignalListener("SIGINT", () => {});

if (Deno.args.length > 0) {
  const limit = Number(Deno.args[0]);
  setInterval(() => Deno.memoryUsage().rss > limit && Deno.exit(OUT_OF_MEMORY), MEMORY_CHECK_MS);
}

for await (const line of linesOf(Deno.stdin.readable)) {
  const request: Request = JSON.parse(line);
  Atomics.store(interrupted, 0, request.call === "interrupt" ? 1 : 0);
  if (request.call !== "interrupt") thread.postMessage(request);
}
Deno.exit(0);
