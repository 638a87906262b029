import defer * as paths from "node:path";
import { InputError } from "../../stdlib/errors.ts";
import { statOf, writeText } from "../files.ts";
import { checkDocument, requireParameters } from "../notebook/check.ts";
import { execute, type Execution } from "../notebook/execute.ts";
import { type Document, folderOf, formatNotebook, readDocument, scriptDocument } from "../notebook/format.ts";
import type { Listener } from "../output.ts";
import { Session, type SessionOptions } from "../session.ts";
import type { Arguments } from "./commands.ts";
import { counted, EXIT, Printer, reportDiagnostics, reportError, say, warn } from "./terminal.ts";

const REPORT = /\.html?$/i, NOTEBOOK = /\.ipynb$/i;

export async function run(args: Arguments): Promise<number> {
  const [path, surplus] = args.operands;
  if (args.options.has("check")) return checkOutputs(args);
  if (surplus !== undefined) {
    const hint = surplus.includes("=") ? `to set a parameter: --param ${surplus}` : "only --check takes several";
    throw new InputError(`\`run\` takes one file, and did not expect \`${surplus}\``, { hint });
  }
  if (!path.endsWith(".ts")) return runDocument(readDocument(path), args);
  if (args.options.size > 0) throw new InputError("a TypeScript program takes no options");
  if (!statOf(path)) throw new InputError(`cannot read ${path}: there is no such file`);
  // The program ends the process when it has nothing left to do, with an exit status of its own.
  Deno.exitCode = EXIT.done;
  const { pathToFileURL } = await import("node:url");
  await import(pathToFileURL(paths.resolve(path)).href);
  return new Promise(() => {});
}

export function evaluate(args: Arguments): Promise<number> {
  return runDocument(scriptDocument("eval", args.operands[0]), args);
}

async function runDocument(document: Document, args: Arguments): Promise<number> {
  const targets = targetsOf(args), printer = new Printer();
  const render = targets.length > 0 ? "rich" : "text";
  const result = await runInSession(document, { parameters: parametersOf(args), render }, printer.print);
  printer.finish();
  reportDiagnostics(result.diagnostics, document.path);
  if (printer.plots > 0 && targets.length === 0) {
    warn(`${counted(printer.plots, "plot")} not drawn here: add --out report.html, or use write(plot(…), "plot.png")`);
  }
  for (const target of targets) {
    const executed = { ...document, notebook: result.notebook }, hideCode = args.options.has("hide-code");
    if (NOTEBOOK.test(target)) await writeText(target, formatNotebook(result.notebook));
    else await writeText(target, (await import("../notebook/report.ts")).reportHtml(executed, { hideCode }));
    warn(`wrote ${paths.resolve(target)}`);
  }
  return EXIT[result.status];
}

async function runInSession(
  document: Document,
  options: Omit<SessionOptions, "folder">,
  listener?: Listener,
): Promise<Execution> {
  const { parameters = {} } = options, names = Object.keys(parameters);
  if (names.length > 0) requireParameters(document.path, names, (await checkDocument(document)).parameters);
  const session = new Session({ ...options, folder: folderOf(document), hashInputs: options.render === "rich" });
  try {
    return await execute(document, session, { parameters, listener });
  } finally {
    await session.close();
  }
}

function parametersOf({ options }: Arguments): Record<string, string> {
  return Object.fromEntries((options.get("param") ?? []).map((setting) => {
    const [, name, value] = setting.match(/^([^=]+)=(.*)$/s) ?? [];
    if (name === undefined) throw new InputError(`--param needs NAME=VALUE, not \`${setting}\``);
    return [name.trim(), value];
  }));
}

function targetsOf({ options }: Arguments): string[] {
  const targets = options.get("out") ?? [];
  const odd = targets.find((target) => !REPORT.test(target) && !NOTEBOOK.test(target));
  if (odd) {
    const hint = "to save a table or a plot, call write(value, path) in the program";
    throw new InputError(`--out writes an .ipynb or an .html, not ${odd}`, { hint });
  }
  if (options.has("hide-code") && !targets.some((target) => REPORT.test(target))) {
    throw new InputError("--hide-code is for a report", { hint: "add --out report.html" });
  }
  return targets;
}

async function checkOutputs(args: Arguments): Promise<number> {
  if (args.options.has("out")) throw new InputError("--check writes nothing, so it cannot go with --out");
  let status = EXIT.done;
  for (const path of args.operands) status = Math.max(status, await checkOutputsOf(path, args).catch(reportError));
  return status;
}

async function checkOutputsOf(path: string, args: Arguments): Promise<number> {
  const document = readDocument(path), stored = document.notebook;
  if (document.isScript) throw new InputError(`--check compares a notebook's stored outputs, and ${path} has none`);
  const recorded = Object.entries(stored.metadata.pelorus?.parameters ?? {}).map(([name, value]) => [name, `${value}`]);
  const parameters = { ...Object.fromEntries(recorded), ...parametersOf(args) };
  const { status, diagnostics, notebook } = await runInSession(document, { parameters, render: "rich" });
  reportDiagnostics(diagnostics, path);
  if (status !== "done") return EXIT[status];

  const { changedInputs, staleOutputs } = await import("../notebook/compare.ts");
  const differences = staleOutputs(stored, notebook);
  if (differences.length === 0) {
    say(`${path}: the stored outputs are up to date`);
    return EXIT.done;
  }
  for (const difference of differences) warn(`${path}: ${difference}`);
  for (const input of changedInputs(stored, notebook)) warn(`${path}: ${input} has changed since the stored run`);
  warn(`to store the fresh outputs: pelorus run ${path} --out ${path}`);
  return EXIT.failed;
}
