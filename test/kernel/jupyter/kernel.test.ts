import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { afterAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { ENDLESS, Folder, notebook, PELORUS } from "../../support/command.ts";
import { needPython, shared } from "../../support/outside.ts";
import { JupyterClient } from "./client.ts";

const folder = new Folder({
  "exit.ts": "export function quit(): number { return Deno.exit(3); }",
  "kill.ts": 'export function die(): void { Deno.kill(Deno.pid, "SIGKILL"); }',
  "talk.ts": 'export function talk(): number { console.log("from TypeScript"); return 1; }',
});
const env = { JUPYTER_DATA_DIR: folder.file("data") };
let jupyter: JupyterClient;

beforeEach(async (context) => {
  const python = needPython(context, "jupyter_client");
  if (jupyter) return;
  expect(folder.run([...PELORUS, "install"], { env }).stdout).toContain(folder.file("data/kernels/pelorus"));
  jupyter = new JupyterClient(python, folder.path);
  await jupyter.call("start", "tcp");
});

afterAll(async () => {
  await jupyter?.close();
  folder.remove();
});

async function startEndlessCell(): Promise<string> {
  const request = await jupyter.submit(`print("started")\n${ENDLESS}`);
  await jupyter.call("wait_for", request, "stream");
  return request;
}

describe("messages", () => {
  test.for(["shell", "control"])("the kernel describes itself on the %s channel", async (channel) => {
    expect(await jupyter.ask("kernel_info_request", {}, channel)).toMatchObject({
      status: "ok",
      protocol_version: "5.3",
      language_info: { name: "pelorus", file_extension: ".pel" },
    });
  });

  test("a cell is announced, counted and bracketed by busy and idle", async () => {
    const { reply, published } = await jupyter.call("collect", await jupyter.submit("1 km + 500 m"));
    expect(published.map(({ msg_type, content }) => content.execution_state ?? msg_type))
      .toEqual(["busy", "execute_input", "execute_result", "idle"]);
    const count = reply.content.execution_count;
    expect(published[2].content).toMatchObject({
      execution_count: count,
      data: { "text/plain": "1.5 km" },
      metadata: {},
    });
    expect(reply.header).toMatchObject({
      msg_type: "execute_reply",
      version: "5.3",
      session: published[0].header.session,
    });
    expect((await jupyter.execute("1")).execution_count).toBe(count + 1);
  });

  test("a silent cell runs, but shows nothing and is not counted", async () => {
    const { execution_count } = await jupyter.execute("");
    const quiet = await jupyter.execute("let quiet = 7 m\nquiet", { silent: true });
    expect(quiet).toMatchObject({ status: "ok", execution_count, outputs: [] });
    expect(await jupyter.execute("quiet", { store_history: false })).toMatchObject({ execution_count, texts: ["7 m"] });
  });

  test("user expressions are evaluated after the cell", async () => {
    const reply = await jupyter.execute("let side = 2 m", {
      user_expressions: { good: "2 * side", bad: "side + 1 s" },
    });
    expect(reply.user_expressions)
      .toMatchObject({ good: { status: "ok", data: { "text/plain": "4 m" } }, bad: { status: "error" } });
  });

  test("is_complete waits for an open bracket or a trailing operator", async () => {
    const status = async (code: string) => (await jupyter.ask("is_complete_request", { code })).status;
    expect([await status("1 m"), await status("[1,"), await status("1 +")]).toEqual([
      "complete",
      "incomplete",
      "incomplete",
    ]);
  });

  test("completion counts characters, not UTF-16 units", async () => {
    await jupyter.execute("let altitude_of_site = 112 m");
    const reply = await jupyter.ask("complete_request", { code: 'print("🛰🛰", altitude_o)', cursor_pos: 22 });
    expect(reply).toMatchObject({ status: "ok", matches: ["altitude_of_site"], cursor_start: 12, cursor_end: 22 });
  });

  test("inspection finds a function's help, and admits to finding nothing", async () => {
    const found = await jupyter.ask("inspect_request", { code: "sqrt(", cursor_pos: 5, detail_level: 0 });
    expect(found.data["text/plain"]).toMatch(/^sqrt\(.*root/s);
    expect(await jupyter.ask("inspect_request", { code: "zzz", cursor_pos: 1 })).toMatchObject({
      found: false,
      data: {},
    });
  });

  test("history and comms get their replies", async () => {
    const { execution_count } = await jupyter.execute("41 + 1");
    const tail = await jupyter.ask("history_request", { hist_access_type: "tail", n: 1, output: false });
    expect(tail.history).toEqual([[0, execution_count, "41 + 1"]]);
    const search = await jupyter.ask("history_request", { hist_access_type: "search", pattern: "4? + *" });
    expect(search.history).toEqual(tail.history);
    const range = { hist_access_type: "range", start: execution_count, stop: execution_count + 1 };
    expect((await jupyter.ask("history_request", { ...range, session: 0, n: 0 })).history).toEqual(tail.history);
    expect((await jupyter.ask("history_request", { ...range, session: -1 })).history).toEqual([]);
    expect(await jupyter.ask("comm_info_request")).toEqual({ status: "ok", comms: {} });
    const request = await jupyter.call("send", "comm_open", { comm_id: "a", target_name: "widget", data: {} });
    await jupyter.call("wait_for", request, "comm_close");
  });

  test("a badly signed message is dropped, and so is a replayed one", async () => {
    await jupyter.execute("let guarded = 0");
    const forged = await jupyter.call("send_signed_by", "wrong key", { code: "let guarded = 100" });
    await jupyter.call("send_signed_by", "", { code: "let guarded = 200" });
    await jupyter.call("send_twice", { code: "let guarded = guarded + 1" });
    expect((await jupyter.execute("guarded")).texts).toEqual(["1"]);
    expect(await jupyter.call("published_for", forged)).toEqual([]);
  });
});

describe("cells", () => {
  test("five values come in order, then the error, and the cell is marked failed", async () => {
    const result = await jupyter.execute('1 m\n2 m\nprint("3 m")\n4 m\n5 m\nassert 1 m > 2 m else "too short"');
    expect(result.texts).toEqual(["1 m", "2 m", "3 m\n", "4 m", "5 m", expect.stringContaining("too short")]);
    expect(result).toMatchObject({ status: "error", ename: "RunError" });
  });

  test("a rejected cell shows its line and runs nothing", async () => {
    const { outputs, execution_count } = await jupyter.execute('print("ran")\n1 m + 1 s');
    expect(outputs).toMatchObject([{ type: "error", ename: "CheckError" }]);
    expect(outputs[0].traceback.join("\n")).toMatch(new RegExp(`cell ${execution_count}:2:.*1 m \\+ 1 s`, "s"));
  });

  test("an error aborts the cells queued behind it, unless told not to", async () => {
    const statuses = async (options: object) => {
      const [failing, queued] = await jupyter.call("send_all", [{ code: "1 m + 1 s", ...options }, { code: "2" }]);
      return [(await jupyter.result(failing)).status, (await jupyter.result(queued)).status];
    };
    expect(await statuses({})).toEqual(["error", "aborted"]);
    expect(await statuses({ stop_on_error: false })).toEqual(["error", "ok"]);
  });

  test("a table comes as HTML and a plot as SVG, both also as text", async () => {
    const { outputs } = await jupyter.execute("let t = table(x: [1, 2] s, y: [3, 5] m)\nt\nplot(t, x: .x, y: .y)");
    const [table, plot] = outputs.filter(({ data }) => /<table|<svg/.test(Object.values(data ?? {}).join()));
    expect(table.data).toMatchObject({
      "text/html": expect.stringContaining("<table"),
      "text/plain": expect.any(String),
    });
    expect(plot).toMatchObject({ type: "display_data", data: { "image/svg+xml": expect.stringContaining("<svg") } });
  });

  test("a megabyte passes each way", async () => {
    const text = "é".repeat(1_000_000);
    expect((await jupyter.execute(`print('${text}')`)).texts.join("") === text + "\n").toBe(true);
  });

  test("what TypeScript logs appears under the cell", async () => {
    expect((await jupyter.execute('import "./talk.ts"\ntalk()')).texts).toEqual(["from TypeScript\n", "1"]);
  });

  test.for(["interrupt", "signal"])(
    "the heartbeat answers in a long cell, %s ends it, and variables stay",
    async (how) => {
      await jupyter.execute("let kept = 3 m");
      const request = await startEndlessCell();
      expect(await jupyter.call("heartbeat")).toBe(true);
      await jupyter.call(how);
      expect(await jupyter.result(request)).toMatchObject({ status: "error", ename: "KeyboardInterrupt" });
      expect((await jupyter.execute("kept")).texts).toEqual(["3 m"]);
    },
  );

  test("a `receive` updates one display as messages come, and Stop ends it", async () => {
    const server = Deno.listen({ hostname: "127.0.0.1", port: 0 });
    await jupyter.execute(`let rx = tcp("127.0.0.1", port: ${server.addr.port})`);
    const receiver = await server.accept();
    const sentence = new TextEncoder().encode("$GPHDT,90.0,T*0C\r\n");
    const talking = setInterval(() => receiver.write(sentence), 100);
    onTestFinished(() => (clearInterval(talking), receiver.close(), server.close()));

    const request = await jupyter.submit("let heard = receive(rx, nmea, duration: 1 h)");
    await jupyter.call("wait_for", request, "update_display_data");
    await jupyter.call("interrupt");
    const { ename, outputs } = await jupyter.result(request);
    const displays = outputs.filter(({ data }) => data?.["text/plain"]?.startsWith("received"));
    expect([ename, displays[0].type]).toEqual(["KeyboardInterrupt", "display_data"]);
    expect(new Set(displays.map(({ transient }) => transient.display_id)).size).toBe(1);
    expect((await jupyter.execute("receive(rx, nmea, count: 1)")).status).toBe("ok");
  });

  test("an interrupt between cells does not end the next", async () => {
    await jupyter.call("interrupt");
    expect((await jupyter.execute("for i in [1, 2, 3] { let last_i = i }")).status).toBe("ok");
  });

  test.for(['import "./exit.ts"\nquit()', 'import "./kill.ts"\ndie()'])(
    "the kernel outlives its worker: %j",
    async (code) => {
      const { ename, outputs } = await jupyter.execute(code);
      expect(ename).toBe("WorkerLost");
      expect(outputs[0].traceback.join("\n")).toContain("variables are lost");
      expect((await jupyter.execute("2 m * 2")).texts).toEqual(["4 m"]);
    },
  );
});

test("a real inertial log runs as cells under nbclient, and the result passes `run --check`", (context) => {
  const python = needPython(context, "nbclient", "nbformat"),
    script = shared(context, "acceptance/core-ring-laser.pel");
  const text = readFileSync(script, "utf8").replace('"../data', `"${dirname(script)}/../data`);
  folder.write("laser.ipynb", notebook(...text.split("\n\n")));
  const program = `import nbclient, nbformat
book = nbclient.execute(nbformat.read("laser.ipynb", 4))
nbformat.validate(book)
nbformat.write(book, "laser.ipynb")`;
  expect(folder.run([python, "-c", program], { env })).toMatchObject({ status: 0 });
  expect(JSON.stringify(folder.json("laser.ipynb").cells.at(-1).outputs)).toContain("<svg");
  expect(folder.pelorus("run", "--check", "laser.ipynb")).toMatchObject({ status: 0 });
});

test("over IPC, a busy kernel shuts down cleanly when asked", async (context) => {
  const other = new JupyterClient(needPython(context, "jupyter_client"), folder.path);
  try {
    await other.call("start", "ipc");
    await other.call("wait_for", await other.submit(`print("started")\n${ENDLESS}`), "stream");
    expect(await other.ask("shutdown_request", { restart: true }, "control")).toEqual({ status: "ok", restart: true });
    expect(await other.call("exit_status")).toBe(0);
  } finally {
    await other.close();
  }
});
