import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { commandHelp, generalHelp, parseArguments } from "../../../kernel/cli/arguments.ts";
import { COMMANDS } from "../../../kernel/cli/commands.ts";
import { ROOT, VERSION } from "../../../kernel/product.ts";
import { code, ENDLESS, folderWith, notebook, PELORUS } from "../../support/command.ts";
import { needPython } from "../../support/outside.ts";

const parsed = (name: string, ...words: string[]) => parseArguments(name, COMMANDS.get(name)!, words);

describe("usage", () => {
  test("the commands and their options stay as released", () => {
    const surface = [...COMMANDS].map(([name, { options = {} }]) => [name, ...Object.keys(options)].join(" --"));
    expect(surface).toEqual([
      "run --param --out --hide-code --check",
      "eval --param --out --hide-code",
      "check",
      "repl",
      "jupyter",
      "install --prefix",
      "kernel",
      "sweep --params --out --collect --jobs --timeout --slurm",
      "assign --out --students",
      "grade --out --timeout --memory --allow --jobs",
      "lsp --stdio",
    ]);
  });

  test("an option with one dash gets its spelling, and a source may still start with a minus", () => {
    expect(() => parsed("run", "a.pel", "-o", "a.html")).toThrow(
      expect.objectContaining({ hint: "did you mean `--out`?" }),
    );
    expect(parsed("eval", "-p").operands).toEqual(["-p"]);
  });

  test("a binary file is not taken for a script", () => {
    const run = folderWith({ "log.ubx": Uint8Array.of(0xb5, 0x62, 1, 7, 92, 0, 3, 4, 5) }).pelorus("run", "log.ubx");
    expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining("log.ubx is not a script or a notebook") });
  });

  test("the task takes paths from the folder where it was typed, and not from another program's", () => {
    const task = (setting: string, folder: string, path: string) => {
      const command = `cd "$FOLDER" && ${setting} && exec "$DENO" task -q pelorus check ${path}`;
      return folderWith().run(["sh", "-c", command], { env: { DENO: Deno.execPath(), FOLDER: `${ROOT}/${folder}` } });
    };
    expect(task("unset INIT_CWD", "examples", "simulate-drive.pel")).toMatchObject({ status: 0, stderr: "" });
    expect(task("export INIT_CWD=/", ".", "examples/simulate-drive.pel")).toMatchObject({ status: 0, stderr: "" });
  });

  test("help names every command and option", () => {
    for (const [name, command] of COMMANDS) {
      expect(generalHelp()).toContain(`  ${name}`);
      for (const option of Object.keys(command.options ?? {})) {
        expect(commandHelp(name, command)).toContain(`--${option}`);
      }
    }
  });

  test("options stand anywhere, with a space or an equals sign", () => {
    expect(parsed("run", "--param=a=1", "x.pel", "--param", "b=-2", "--", "--odd")).toEqual({
      operands: ["x.pel", "--odd"],
      options: new Map([["param", ["a=1", "b=-2"]]]),
    });
    expect(parsed("eval", "-1 m").operands).toEqual(["-1 m"]);
  });

  test.for(
    [
      [["run"], "needs a FILE", "usage: pelorus run"],
      [["run", "x.pel", "--parm", "a=1"], "no option --parm", "did you mean `--param`?"],
      [["run", "x.pel", "--out"], "--out needs a value", "usage"],
      [["run", "x.pel", "--check=no"], "takes no value", "usage"],
      [["eval", "1", "m"], "did not expect `m`", "in quotes"],
      [["assign", "m.ipynb"], "needs --out", "usage"],
      [["assign", "m.ipynb", "--out", "a", "--out", "b"], "given twice", "usage"],
    ] as const,
  )("%j is refused", ([[name, ...words], message, hint]) => {
    expect(() => parsed(name, ...words))
      .toThrow(
        expect.objectContaining({ message: expect.stringContaining(message), hint: expect.stringContaining(hint) }),
      );
  });

  test("--version and --help succeed, and a misspelt command or a missing file is bad usage", () => {
    const folder = folderWith();
    expect(folder.pelorus("--version")).toMatchObject({ status: 0, stdout: `pelorus ${VERSION}\n` });
    expect(folder.pelorus("run", "--help")).toMatchObject({ status: 0, stdout: expect.stringContaining("--param") });
    expect(folder.pelorus("chekc")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("did you mean `check`?"),
    });
    expect(folder.pelorus("run", "no.pel")).toMatchObject({
      status: 2,
      stderr: "error: cannot read no.pel: there is no such file\n",
    });
  });
});

describe("run, eval and check", () => {
  test("the exit status tells done from failed from rejected", () => {
    const folder = folderWith({ "bad.pel": 'print("ran")\n1 m + 1 s' });
    expect(folder.pelorus("eval", "1 km + 500 m")).toEqual({ status: 0, stdout: "1.5 km\n", stderr: "" });
    expect(folder.pelorus("eval", "1 m\nassert 1 m > 2 m")).toMatchObject({ status: 1, stdout: "1 m\n" });
    expect(folder.pelorus("run", "bad.pel")).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining("bad.pel:2:"),
    });
  });

  test("check goes through every file and cell, and runs nothing", () => {
    const folder = folderWith({
      "good.pel": 'let log = read("absent.csv")\nwrite(log, "made.csv")',
      "book.ipynb": notebook("let a = 1 m", "a + 1 s", code("a + 1 deg", { tags: ["raises-exception"] }), "a + 1 kg"),
    });
    expect(folder.pelorus("check", "good.pel")).toEqual({ status: 0, stdout: "", stderr: "" });
    const { status, stderr } = folder.pelorus("check", "book.ipynb", "good.pel");
    expect([status, stderr.match(/book.ipynb: cell \d/g)]).toEqual([2, ["book.ipynb: cell 2", "book.ipynb: cell 4"]]);
    expect(existsSync(folder.file("made.csv"))).toBe(false);
  });

  test("a string parameter is taken as it stands, and a misspelt name lists the known ones", () => {
    const folder = folderWith({ "p.pel": 'param s = "x"\nparam height = 1 m\nprint(s)\nheight' });
    expect(folder.pelorus("run", "p.pel", "--param", "s=a=b", "--param", "height=2 km").stdout).toBe("a=b\n2 km\n");
    const misspelt = folder.pelorus("run", "p.pel", "--param", "hieght=2 m");
    expect(misspelt).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining("the parameters are s, height"),
    });
    expect(folder.pelorus("run", "p.pel", "--param", "height=2 s")).toMatchObject({ status: 2, stdout: "" });
  });

  test("paths start at the script, and a plot says how to get it", () => {
    const folder = folderWith({
      "work/p.pel": 'plot(read("d.csv"), x: .t, y: .h)',
      "work/d.csv": "t [s],h [m]\n0,1\n1,3\n",
    });
    expect(folder.pelorus("run", "work/p.pel")).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("--out report.html"),
    });
  });

  test.for(
    [
      ["UTF-8 with a mark", (text: string) => Buffer.from("\ufeff" + text)],
      ["UTF-16", (text: string) => Buffer.from("\ufeff" + text, "utf16le")],
      ["Windows-1252", (text: string) => Buffer.from(text, "latin1")],
    ] as const,
  )("a script and a notebook from Windows run: %s", ([_name, encode]) => {
    const source = 'let a = 90° +\r\n  45° # turn\r\nprint("é {a -> deg}")\r\n';
    const folder = folderWith({ "w.pel": encode(source), "w.IPYNB": encode(notebook(source) + "\r\n") });
    for (const name of ["w.pel", "w.IPYNB"]) expect(folder.pelorus("run", name).stdout).toBe("é 135 deg\n");
  });

  test("a reader that stops early causes no error", () => {
    const script = `${ENDLESS.split("\n")[0]}\nfor i in many { for j in many { print("a line of some length") } }`;
    const result = folderWith().run(["sh", "-c", '"$@" | head -1', "sh", ...PELORUS, "eval", script]);
    expect(result).toEqual({ status: 0, stdout: "a line of some length\n", stderr: "" });
  });
});

describe("the prompt", () => {
  test("from a pipe it joins unfinished lines, explains, and goes on after an error", () => {
    const { status, stdout, stderr } = folderWith().run([...PELORUS, "repl"], {
      input: "let a = 1 m +\n  2 m\na + 1 s\n\na\na?\n",
    });
    expect(stdout).toMatch(/^3 m\na: .*length/);
    expect([status, stderr]).toEqual([2, expect.stringContaining("input 2:1:")]);
  });

  test("in a terminal, Tab completes and Ctrl-C keeps the variables", (context) => {
    const dialogue = [
      ["» ", "let altitude = 3 m\r"],
      ["» ", `print("be{1}gun"); ${ENDLESS.replace("\n", "; ")}\r`],
      ["be1gun", "\x03"],
      ["interrupted", "2 * altit\t"],
      ["altitude", "\r"],
      ["6 m", "\x04"],
    ];
    const program = `import json, os, pty, signal, sys
signal.alarm(60)
pid, terminal = pty.fork()
if pid == 0: os.execv(sys.argv[1], sys.argv[1:])
for awaited, typed in json.load(sys.stdin):
    seen = b""
    while awaited.encode() not in seen: seen += os.read(terminal, 4096)
    os.write(terminal, typed.encode())
sys.exit(os.waitpid(pid, 0)[1])`;
    const result = folderWith().run([needPython(context, "pty"), "-c", program, ...PELORUS, "repl"], {
      input: JSON.stringify(dialogue),
    });
    expect(result).toMatchObject({ status: 0, stderr: "" });
  });
});

test("without Jupyter, `jupyter` registers the kernel and says how to get it", () => {
  const folder = folderWith();
  const result = folder.run([...PELORUS, "jupyter"], { env: { PATH: folder.path, JUPYTER_DATA_DIR: folder.path } });
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining("pip install jupyterlab") });
  expect(folder.json("kernels/pelorus/kernel.json").language).toBe("pelorus");
});
