// The thread of a worker process on which the session lives.
import { format } from "node:util";
import { parentPort, workerData } from "node:worker_threads";
import { isComplete } from "../../dsl/syntax/parse.ts";
import { Session } from "../session.ts";
import { writeAll } from "../streams.ts";
import { type Answer, ANSWER_MARK, type Calls, type Request } from "./protocol.ts";

const interrupted: Int32Array = workerData;
let session: Session | undefined;

/** Writing blocks, so output arrives while a cell is busy, and a cell cannot outrun its reader. */
function answer(message: Answer): void {
  writeAll(Deno.stdout, `${ANSWER_MARK}${JSON.stringify(message)}\n`);
}

const calls: Calls = {
  async open(options): Promise<void> {
    await session?.close();
    session = new Session(options, () => Atomics.load(interrupted, 0) !== 0);
  },
  run: (source) => session!.run(source, (output) => answer({ output })),
  complete: (source, offset) => session!.complete(source, offset),
  inspect: (source, offset) => session!.inspect(source, offset),
  tabulate: (name) => session!.tabulate(name),
  isComplete: (text) => Promise.resolve(isComplete(text)),
  inputs: () => session!.inputs(),
  close: () => session!.close(),
};

console.error = console.warn = (...values) => answer({ output: { kind: "notice", text: format(...values) } });

parentPort!.on("message", async ({ call, args }: Request) => {
  try {
    answer({ result: await Reflect.apply(calls[call as keyof Calls], calls, args) });
  } catch (error) {
    answer({ fault: error instanceof Error ? error.message : String(error) });
  }
});
