import { existsSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { Sandbox } from "../../../kernel/course/sandbox.ts";
import { ENDLESS, Folder, folderWith, notebook } from "../../support/command.ts";

const FILES = { "lab/data.csv": "x [m]\n1\n", "lab/master.ipynb": notebook("1"), "lab/answers.csv": "x\n42\n" };

function sandboxIn(folder: Folder, { files = ["data.csv"], seconds = 60, megabytes = 2048, typeScript = false } = {}) {
  const exercise = { folder: folder.file("lab"), files: files.map((name) => folder.file(`lab/${name}`)) };
  const sandbox = new Sandbox(exercise, { seconds, megabytes }, typeScript);
  onTestFinished(() => sandbox.close());
  return async (text: string) => {
    const { status, diagnostics } = await sandbox.run({ name: "cell", text });
    return status === "done" ? "done" : diagnostics[0].message;
  };
}

/** A loopback server that counts its callers. */
function listener() {
  const server = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const state = { port: server.addr.port, calls: 0 };
  server.accept().then((connection) => (state.calls++, connection.close()), () => {});
  onTestFinished(() => server.close());
  return state;
}

test("a submission reads the exercise's files and its own, and no others", async () => {
  const folder = folderWith({ ...FILES, "lab/mine.ts": "export const one = () => 1;" });
  const run = sandboxIn(folder, { files: ["data.csv", "mine.ts"] });
  expect(await run(`assert first(read("data.csv")).x == first(read('${folder.file("lab/data.csv")}')).x`)).toBe("done");
  expect(await run('write(table(y: [2]), "own.csv")\nassert first(read("own.csv")).y == 2')).toBe("done");
  for (const name of ["master.ipynb", "answers.csv"]) {
    expect(await run(`read("${name}")`)).toMatch(/no such file|not found|no file/i);
    expect(await run(`read('${folder.file(`lab/${name}`)}')`)).toMatch(/not allowed|permi/i);
  }
  expect(await run(`write(table(y: [2]), '${folder.file("lab/data.csv")}')`)).toMatch(/not allowed|permi/i);
  expect([folder.read("lab/data.csv"), existsSync(folder.file("lab/own.csv"))]).toEqual([FILES["lab/data.csv"], false]);
  expect(await run('import "./mine.ts"')).toContain("TypeScript");
});

test("the library's tables and packages load inside", async () => {
  const code = `geodetic(50 deg, 7 deg, msl: 0 m) -> mgrs
(geodetic(50 deg, 7 deg, 0 m) at utc("2020-01-01")) -> eci
let log = table(t: [1, 2] s, h: [3, 4] m)
write(plot(log, x: .t, y: .h), "log.png")
write(log, "log.parquet")
read("log.parquet")
ubx`;
  expect(await sandboxIn(folderWith(FILES))(code)).toBe("done");
});

test("the language's own devices are refused", async () => {
  const folder = folderWith({ ...FILES, "port": "" }), run = sandboxIn(folder), server = listener();
  expect(await run(`tcp("127.0.0.1", port: ${server.port})`)).toMatch(/not allowed|permi/i);
  expect(await run(`serial('${folder.file("port")}', baud: 9600)`)).toMatch(/not allowed|permi/i);
  expect(server.calls).toBe(0);
});

test("even TypeScript, if it got in, would have no files, network, programs or environment", async () => {
  const folder = folderWith(FILES), server = listener();
  folder.write(
    "lab/probe.ts",
    `function refusal(attempt: () => unknown): Promise<string> {
      return Promise.try(attempt).then(() => "allowed", (error) => error.name);
    }
    export const master = await refusal(() => Deno.readFileSync(${JSON.stringify(folder.file("lab/master.ipynb"))}));
    export const network = await refusal(() => Deno.connect({ hostname: "127.0.0.1", port: ${server.port} }));
    export const program = await refusal(() => new Deno.Command(Deno.execPath(), { args: ["--version"] }).outputSync());
    export function attempts(): string { return [master, network, program].join(); }
    export function variables(): number { return Object.keys(Deno.env.toObject()).length; }`,
  );
  const run = sandboxIn(folder, { files: ["probe.ts"], typeScript: true });
  expect(await run('import "./probe.ts"\nassert attempts() == "NotCapable,NotCapable,NotCapable" else attempts()'))
    .toBe("done");
  expect(await run("assert variables() == 0")).toBe("done");
  expect(server.calls).toBe(0);
});

test("time is limited, and nothing runs once it is up", async () => {
  const run = sandboxIn(folderWith(FILES), { seconds: 1 });
  expect([await run(ENDLESS), await run("1")]).toEqual(Array(2).fill("cell ran past the time limit of 1 s"));
});

test("memory is limited, typed arrays included", async () => {
  const run = sandboxIn(folderWith(FILES), { megabytes: 400 });
  expect(await run("let small = range(0, 1000)")).toBe("done");
  expect(await run("let a = range(0, 3e7)\nlet b = a * 2\nlet c = b * 2\nlet d = c * 2")).toBe(
    "cell needed more than 400 MB of memory",
  );
});
