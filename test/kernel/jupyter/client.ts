import { join } from "node:path";
import { linesOf } from "../../../kernel/worker/protocol.ts";

/** Jupyter's own client, talking to the kernel that is registered in `folder`/data. See client.py for its methods. */
export class JupyterClient {
  readonly #child;
  readonly #requests;
  readonly #answers;

  constructor(python: string, folder: string, env = {}) {
    this.#child = new Deno.Command(python, {
      args: [join(import.meta.dirname!, "client.py")],
      cwd: folder,
      env: { JUPYTER_DATA_DIR: join(folder, "data"), ...env },
      stdin: "piped",
      stdout: "piped",
    }).spawn();
    this.#requests = this.#child.stdin.getWriter();
    this.#answers = linesOf(this.#child.stdout);
  }

  async call(...request: unknown[]) {
    await this.#requests.write(new TextEncoder().encode(JSON.stringify(request) + "\n"));
    const { result, error } = JSON.parse((await this.#answers.next()).value ?? '{"error": "the client has ended"}');
    if (error) throw new Error(error);
    return result;
  }

  /** The content of the reply to a request. */
  async ask(type: string, content = {}, channel = "shell") {
    return (await this.call("collect", await this.call("send", type, content, channel), channel)).reply.content;
  }

  submit(code: string, options = {}): Promise<string> {
    return this.call("send", "execute_request", { code, silent: false, ...options });
  }

  /** A cell's reply, and its outputs without the messages that every cell has. */
  async result(request: string) {
    const { reply, published } = await this.call("collect", request);
    const outputs = published.filter(({ msg_type }) => msg_type !== "status" && msg_type !== "execute_input")
      .map(({ msg_type, content }) => ({ type: msg_type, ...content }));
    const texts = outputs.map((output) => output.data?.["text/plain"] ?? output.text ?? output.evalue);
    return { ...reply.content, outputs, texts };
  }

  async execute(code: string, options = {}) {
    return this.result(await this.submit(code, options));
  }

  async close(): Promise<void> {
    await this.#requests.close();
    await this.#child.status;
  }
}
