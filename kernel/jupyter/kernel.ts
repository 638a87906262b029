// The kernel's side of "Messaging in Jupyter", version 5.3. Cells run in a worker, so the sockets always answer.
import { setTimeout as sleep } from "node:timers/promises";
import { LANGUAGE_INFO } from "../notebook/format.ts";
import { errorContent } from "../notebook/outputs.ts";
import type { Output } from "../output.ts";
import { VERSION } from "../product.ts";
import { WorkerSession } from "../worker/session.ts";
import { Channels, type Connection, type Request } from "./channels.ts";
import { Publisher } from "./publisher.ts";
import { type Content, PROTOCOL_VERSION } from "./wire.ts";

const KERNEL_INFO = {
  status: "ok",
  protocol_version: PROTOCOL_VERSION,
  implementation: "pelorus",
  implementation_version: VERSION,
  language_info: LANGUAGE_INFO,
  banner: `Pelorus ${VERSION}, a notebook language for navigation`,
  help_links: [],
  debugger: false,
};

/** A cell can fail before the rest of a "run all" has arrived. The queue is complete after this long a silence. */
const QUIET_MS = 50;
const CLOSING_MS = 1000;

type Handler = (request: Request) => Content | undefined | Promise<Content>;

export class Kernel {
  readonly #session = new WorkerSession({ folder: Deno.cwd(), render: "rich" });
  readonly #channels: Channels;
  readonly #stopped = Promise.withResolvers<void>();
  readonly #waiting = new Set<Request>();
  #aborted = new Set<Request>();
  #shellTurn = Promise.resolve();
  /** The code of each counted cell; its length is the execution count. */
  readonly #history: string[] = [];

  readonly #handlers = new Map<string, Handler>(Object.entries<Handler>({
    kernel_info_request: () => KERNEL_INFO,
    execute_request: (request) => this.#execute(request),
    is_complete_request: ({ content }) => this.#isComplete(String(content.code ?? "")),
    complete_request: ({ content }) => this.#complete(content),
    inspect_request: ({ content }) => this.#inspect(content),
    history_request: ({ content }) => this.#recall(content),
    comm_info_request: () => ({ status: "ok", comms: {} }),
    comm_open: (request) => void request.publish("comm_close", { comm_id: request.content.comm_id, data: {} }),
    interrupt_request: () => {
      this.interrupt();
      return { status: "ok" };
    },
    shutdown_request: (request) => {
      const content = { status: "ok", restart: request.content.restart === true };
      request.publish("shutdown_reply", content);
      setTimeout(() => this.stop());
      return content;
    },
  }));

  constructor(connection: Connection) {
    this.#channels = new Channels(connection, {
      control: (request) => this.#handle(request),
      shell: (request) => {
        this.#waiting.add(request);
        this.#shellTurn = this.#shellTurn.then(() => this.#handle(request));
      },
    });
  }

  /** Answers requests until it is stopped. */
  async serve(): Promise<void> {
    try {
      await this.#channels.bind();
      this.#channels.publish("status", { execution_state: "starting" });
      await this.#stopped.promise;
    } finally {
      await this.#session.close();
      await Promise.race([this.#channels.close(), sleep(CLOSING_MS)]);
    }
  }

  interrupt(): void {
    this.#session.interrupt();
  }

  stop(): void {
    this.#stopped.resolve();
  }

  async #handle(request: Request): Promise<void> {
    this.#waiting.delete(request);
    request.publish("status", { execution_state: "busy" });
    try {
      const reply = await this.#handlers.get(request.type)?.(request);
      if (reply) request.reply(reply);
    } catch (error) {
      const evalue = error instanceof Error ? error.message : String(error);
      const content = { ename: "InternalError", evalue, traceback: [`internal error: ${evalue}`] };
      if (request.type === "execute_request") request.publish("error", content);
      request.reply({ status: "error", execution_count: this.#history.length, ...content });
    }
    request.publish("status", { execution_state: "idle" });
  }

  async #execute(request: Request): Promise<Content> {
    if (this.#aborted.has(request)) return { status: "aborted", execution_count: this.#history.length };
    const { silent, store_history, stop_on_error, user_expressions } = request.content;
    const code = String(request.content.code ?? "");
    if (!silent && store_history !== false) this.#history.push(code);
    const execution_count = this.#history.length;
    if (!silent) request.publish("execute_input", { code, execution_count });

    const publisher = new Publisher(request, execution_count);
    const source = { name: `cell ${execution_count}`, text: code };
    const outcome = await this.#session.run(source, (output) => silent || publisher.publish(output));
    publisher.finish();
    if (outcome.status === "done") {
      return { status: "ok", execution_count, payload: [], user_expressions: await this.#evaluate(user_expressions) };
    }
    const error = errorContent(outcome);
    if (!silent) request.publish("error", error);
    if (!silent && stop_on_error !== false) await this.#abortWaiting();
    return { status: "error", execution_count, ...error };
  }

  async #abortWaiting(): Promise<void> {
    do {
      this.#aborted = new Set(this.#waiting);
      await sleep(QUIET_MS);
    } while (this.#waiting.size > this.#aborted.size);
  }

  async #evaluate(expressions: unknown): Promise<Content> {
    const results: [string, Content][] = [];
    for (const [name, text] of Object.entries(expressions ?? {})) {
      const outputs: Output[] = [];
      const outcome = await this.#session.run({ name, text: String(text) }, (output) => outputs.push(output));
      const data = outputs.findLast((output) => output.kind === "display")?.media ?? {};
      const succeeded = outcome.status === "done";
      results.push([
        name,
        succeeded ? { status: "ok", data, metadata: {} } : { status: "error", ...errorContent(outcome) },
      ]);
    }
    return Object.fromEntries(results);
  }

  async #isComplete(code: string): Promise<Content> {
    return await this.#session.isComplete(code) ? { status: "complete" } : { status: "incomplete", indent: "  " };
  }

  async #complete(content: Content): Promise<Content> {
    const { source, offset } = cursorOf(content);
    const { start, end, candidates } = await this.#session.complete(source, offset);
    const [cursor_start, cursor_end] = [start, end].map((at) => [...source.text.slice(0, at)].length);
    const types = candidates.map(({ text, kind, detail }) => (
      { start: cursor_start, end: cursor_end, text, type: kind, signature: detail ?? "" }
    ));
    const matches = candidates.map(({ text }) => text);
    return { status: "ok", matches, cursor_start, cursor_end, metadata: { _jupyter_types_experimental: types } };
  }

  async #inspect(content: Content): Promise<Content> {
    const { source, offset } = cursorOf(content);
    const text = await this.#session.inspect(source, offset);
    return { status: "ok", found: text !== undefined, data: text ? { "text/plain": text } : {}, metadata: {} };
  }

  /** This session's cells; it is session 0, and there are no others. Outputs are not kept. */
  #recall({ hist_access_type: access, output, n, session, start, stop, pattern, unique }: Content): Content {
    let lines = this.#history.map((code, i) => ({ code, line: i + 1 }));
    if (access === "range") {
      if (session) lines = [];
      lines = lines.filter(({ line }) => line >= Number(start ?? 0) && line < Number(stop || Infinity));
    }
    if (access === "search") lines = lines.filter(({ code }) => globPattern(String(pattern ?? "*")).test(code));
    if (access === "search" && unique) {
      lines = lines.filter(({ code, line }) => this.#history.lastIndexOf(code) === line - 1);
    }
    if (access !== "range" && typeof n === "number") lines = lines.slice(Math.max(0, lines.length - n));
    return { status: "ok", history: lines.map(({ code, line }) => [0, line, output ? [code, null] : code]) };
  }
}

/** Jupyter counts characters, where JavaScript counts UTF-16 units. */
function cursorOf({ code, cursor_pos }: Content): { source: { name: string; text: string }; offset: number } {
  const text = String(code ?? "");
  const offset = typeof cursor_pos === "number" ? [...text].slice(0, cursor_pos).join("").length : text.length;
  return { source: { name: "cell", text }, offset };
}

function globPattern(glob: string): RegExp {
  const parts = [...glob].map((char) => char === "*" ? ".*" : char === "?" ? "." : RegExp.escape(char));
  return new RegExp(`^${parts.join("")}$`, "s");
}
