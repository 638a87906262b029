import process from "node:process";
import { createInterface } from "node:readline";
import { VERSION } from "../product.ts";
import { WorkerSession } from "../worker/session.ts";
import { EXIT, Printer, reportDiagnostics, say, warn } from "./terminal.ts";

const PROMPT = "» ", CONTINUATION = "… ";
/** A second Ctrl-C, this long after one that had no effect, ends the worker. */
const PATIENCE_MS = 2000;
const GREETING = `Pelorus ${VERSION}. Tab completes, NAME? explains, Ctrl-C stops a statement, Ctrl-D leaves.`;

/** A prompt. Fed from a pipe it prints only the results, and its exit status is that of the last failure. */
export async function repl(): Promise<number> {
  const session = new WorkerSession({ folder: Deno.cwd() });
  const terminal = Deno.stdin.isTerminal() && Deno.stdout.isTerminal();
  let typed = "", isRunning = false, count = 0, status = EXIT.done;

  const lines = createInterface({
    input: process.stdin,
    output: terminal ? process.stdout : undefined,
    terminal,
    historySize: 1000,
    completer: (line: string, done: (error: null, result: [string[], string]) => void) => {
      const text = typed + line;
      session.complete({ name: "input", text }, text.length).then(
        ({ start, candidates }) => done(null, [candidates.map(({ text }) => text), text.slice(start)]),
        () => done(null, [[], line]),
      );
    },
  });
  let isOpen = true;
  lines.on("close", () => isOpen = false);
  const prompt = (): void => {
    if (!terminal || !isOpen) return;
    lines.setPrompt(typed ? CONTINUATION : PROMPT);
    lines.prompt();
  };
  let firstStop: number | undefined;
  const stop = (): void => {
    firstStop ??= performance.now();
    if (performance.now() - firstStop > PATIENCE_MS) session.kill("did not stop, so its process was ended");
    else session.interrupt();
  };
  lines.on("SIGINT", () => {
    if (isRunning) return stop();
    typed = "";
    lines.write(null, { ctrl: true, name: "e" });
    lines.write(null, { ctrl: true, name: "u" });
    prompt();
  });
  const submit = async (): Promise<void> => {
    const text = typed;
    [typed, isRunning, firstStop] = ["", true, undefined];
    status = await answer(session, `input ${++count}`, text) || status;
    isRunning = false;
  };

  if (terminal) say(GREETING);
  prompt();
  for await (const line of lines) {
    if (typed === "" && /^(exit|quit)(\(\))?$/.test(line.trim())) break;
    if (typed !== "" || line.trim() !== "") typed += line + "\n";
    if (typed !== "" && await session.isComplete(typed)) await submit();
    prompt();
  }
  if (typed !== "") await submit();
  lines.close();
  await session.close();
  return terminal ? EXIT.done : status;
}

async function answer(session: WorkerSession, name: string, text: string): Promise<number> {
  const subject = text.match(/^([^"'#]*[^\s"'#])\?\s*$/)?.[1];
  if (subject) {
    say(await session.inspect({ name, text: subject }, subject.length) ?? `nothing is known of \`${subject}\``);
    return EXIT.done;
  }
  const printer = new Printer();
  const { status, diagnostics } = await session.run({ name, text }, printer.print);
  printer.finish();
  reportDiagnostics(diagnostics);
  if (printer.plots > 0) warn('plots are not drawn here: use write(plot(…), "plot.png"), or `pelorus jupyter`');
  return EXIT[status];
}
