import type { Source } from "../../dsl/diagnostic.ts";
import type { Completion } from "../assist/complete.ts";
import type { CellRunner, Listener, Outcome } from "../output.ts";
import { denoArguments } from "../product.ts";
import type { SessionOptions } from "../session.ts";
import { type Answer, ANSWER_MARK, type Calls, linesOf, OUT_OF_MEMORY, type Request } from "./protocol.ts";

export interface Confinement {
  /** Deno's permission flags. Without them the worker may do all that its parent may. */
  readonly permissions?: readonly string[];
  /** The whole environment of the worker, in place of its parent's. */
  readonly environment?: Record<string, string>;
  readonly megabytes?: number;
}

const CLOSING_MS = 1000;

/** The worker's process has ended. The message completes the sentence "this cell …". */
class WorkerLost extends Error {}

/** One process, which answers one call at a time. */
class WorkerProcess {
  ended = false;
  readonly #child: Deno.ChildProcess;
  readonly #requests: WritableStreamDefaultWriter<Uint8Array>;
  readonly #lines: AsyncGenerator<string>;
  readonly #cause: Promise<string>;
  #killedFor?: string;

  constructor({ permissions, environment, megabytes }: Confinement) {
    const limit = megabytes ? [String(megabytes * 2 ** 20)] : [];
    this.#child = new Deno.Command(Deno.execPath(), {
      args: [...denoArguments("kernel/worker/process.ts", permissions), ...limit],
      clearEnv: environment !== undefined,
      env: { ...environment, NO_COLOR: "1" },
      stdin: "piped",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
    this.#requests = this.#child.stdin.getWriter();
    this.#lines = linesOf(this.#child.stdout);
    this.#cause = this.#awaitEnd(megabytes);
  }

  async #awaitEnd(megabytes?: number): Promise<string> {
    let complaint = "";
    for await (const line of linesOf(this.#child.stderr)) {
      if (/out of memory/i.test(line)) complaint = "ran out of memory";
      else if (line.startsWith("error: ")) complaint ||= `ended its process: ${line.slice("error: ".length)}`;
    }
    const { code, signal } = await this.#child.status;
    this.ended = true;
    if (this.#killedFor) return this.#killedFor;
    if (code === OUT_OF_MEMORY) return `needed more than ${megabytes} MB of memory`;
    if (signal === "SIGKILL") return "had its process killed, perhaps for lack of memory";
    return complaint || "ended its process";
  }

  send(request: Request): void {
    // A write fails only if the process has ended, which the reader of its answers reports.
    this.#requests.write(new TextEncoder().encode(JSON.stringify(request) + "\n")).catch(() => {});
  }

  async call(request: Request, listener?: Listener): Promise<unknown> {
    this.send(request);
    for (let next = await this.#lines.next(); !next.done; next = await this.#lines.next()) {
      const mark = next.value.lastIndexOf(ANSWER_MARK + "{");
      const logged = mark < 0 ? next.value : next.value.slice(0, mark);
      if (mark !== 0) listener?.({ kind: "print", text: logged });
      if (mark < 0) continue;
      const answer: Answer = JSON.parse(next.value.slice(mark + 1));
      if ("fault" in answer) throw new Error(answer.fault);
      if (!("output" in answer)) return answer.result;
      listener?.(answer.output);
    }
    throw new WorkerLost(await this.#cause);
  }

  async kill(cause: string): Promise<void> {
    this.#killedFor ??= cause;
    try {
      this.#child.kill("SIGKILL");
    } catch {
      // It has ended already.
    }
    await this.#cause;
  }
}

/**
 * A session in a process of its own, which can be interrupted at any time, confined, and outlived. After the process
 * has died, the next call starts an empty session in a new one.
 */
export class WorkerSession implements CellRunner {
  #options: SessionOptions;
  readonly #confinement: Confinement;
  #process: WorkerProcess;
  #turn: Promise<unknown> = Promise.resolve();
  #mustOpen = true;
  /** Whether variables were lost between two cells, which the next one has to say. */
  #lostUnseen = false;
  /** Whether the cell that is waiting for its turn, if any, has been interrupted already. */
  #interrupted = false;

  constructor(options: SessionOptions, confinement: Confinement = {}) {
    this.#options = options;
    this.#confinement = confinement;
    this.#process = new WorkerProcess(confinement);
  }

  /** Forgets all variables. The process is kept, with the modules it has loaded. */
  reopen(options: SessionOptions): void {
    this.#options = options;
    this.#mustOpen = true;
    this.#lostUnseen = false;
  }

  async run(source: Source, listener: Listener): Promise<Outcome> {
    this.#interrupted = false;
    try {
      return withSharedSources(await this.#call("run", [source], listener));
    } catch (error) {
      if (!(error instanceof WorkerLost)) throw error;
      this.#mustOpen = true;
      const hint = "all variables are lost; run the cells above again";
      return { status: "lost", diagnostics: [{ message: `${source.name} ${error.message}`, labels: [], hint }] };
    }
  }

  complete(source: Source, offset: number): Promise<Completion> {
    return this.#call("complete", [source, offset]);
  }

  inspect(source: Source, offset: number): Promise<string | undefined> {
    return this.#call("inspect", [source, offset]);
  }

  tabulate(name: string): Promise<Record<string, string>> {
    return this.#call("tabulate", [name]);
  }

  isComplete(text: string): Promise<boolean> {
    return this.#call("isComplete", [text]);
  }

  inputs(): Promise<Record<string, string>> {
    return this.#call("inputs", []);
  }

  /** Ends the running cell at its next chance, and keeps the variables. */
  interrupt(): void {
    this.#interrupted = true;
    this.#process.send({ call: "interrupt", args: [] });
  }

  /** Ends the process at once. `cause` completes the running cell's error: "cell 3 took more than 60 s". */
  kill(cause: string): Promise<void> {
    return this.#process.kill(cause);
  }

  /** Closes devices and recordings if the session answers soon, and ends the process. */
  async close(): Promise<void> {
    if (this.#process.ended) return;
    this.interrupt();
    const impatience = setTimeout(() => this.kill("was shut down"), CLOSING_MS);
    if (!this.#mustOpen) await this.#call("close", []).catch(() => {});
    clearTimeout(impatience);
    await this.kill("was shut down");
  }

  #call<K extends keyof Calls>(call: K, args: Parameters<Calls[K]>, listener?: Listener): ReturnType<Calls[K]> {
    const result = this.#turn.then(async () => {
      if (call !== "close") await this.#prepare();
      if (call === "run" && this.#lostUnseen) {
        listener?.({
          kind: "notice",
          text: "the process that ran earlier cells has ended, so their variables are lost",
        });
        this.#lostUnseen = false;
      }
      const answer = this.#process.call({ call, args }, listener);
      if (call === "run" && this.#interrupted) this.interrupt();
      return answer;
    });
    this.#turn = result.catch(() => {});
    return result as ReturnType<Calls[K]>;
  }

  async #prepare(): Promise<void> {
    if (this.#process.ended) {
      this.#lostUnseen ||= !this.#mustOpen;
      this.#process = new WorkerProcess(this.#confinement);
      this.#mustOpen = true;
    }
    if (!this.#mustOpen) return;
    this.#mustOpen = false;
    await this.#process.call({ call: "open", args: [this.#options] });
  }
}

/** JSON gives each label its own copy of a source, but labels are shown together only if they share one. */
function withSharedSources({ status, diagnostics }: Outcome): Outcome {
  const sources = new Map<string, Source>();
  const shared = (source: Source): Source => {
    const key = `${source.name}\n${source.text}`;
    if (!sources.has(key)) sources.set(key, source);
    return sources.get(key)!;
  };
  return {
    status,
    diagnostics: diagnostics.map((diagnostic) => ({
      ...diagnostic,
      labels: diagnostic.labels.map(({ span, text }) => ({ span: { ...span, source: shared(span.source) }, text })),
    })),
  };
}
