// Runs Pelorus programs inside the test's own process.
import { Interpreter } from "../../dsl/interpreter.ts";
import { renderDiagnostic } from "../../dsl/render-diagnostic.ts";
import type { Host } from "../../dsl/runtime/host.ts";
import type { Value } from "../../dsl/runtime/value.ts";
import { ROOT } from "./outside.ts";

export interface Options {
  folder?: string;
  params?: Record<string, string>;
  host?: Partial<Host>;
}

/** An interpreter whose cells give back what they showed, printed and noticed. */
export function session({ folder = ROOT, params = {}, host }: Options = {}) {
  let shown: Value[] = [], printed: string[] = [], notices: string[] = [];
  const interpreter = new Interpreter({
    show: (value) => void shown.push(value),
    print: (text) => void printed.push(text),
    notice: (text) => void notices.push(text),
    ...host,
  }, { folder, params: new Map(Object.entries(params)) });

  async function cell(text: string, name = "test.pel") {
    [shown, printed, notices] = [[], [], []];
    const { status, diagnostics } = await interpreter.run({ name, text });
    return { status, error: diagnostics.map((d) => renderDiagnostic(d)).join("\n\n"), shown, printed, notices };
  }
  return { interpreter, cell };
}

async function ending(wanted: string, text: string, options?: Options) {
  const { interpreter, cell } = session(options);
  const result = await cell(text);
  await interpreter.close();
  if (result.status !== wanted || result.error.includes("internal error")) {
    throw new Error(`expected the program to be ${wanted}, but it was ${result.status}\n${result.error || text}`);
  }
  return result;
}

/** Runs a program that must succeed. */
export function run(text: string, options?: Options) {
  return ending("done", text, options);
}

/** The last value that a program shows. */
// deno-lint-ignore no-explicit-any
export async function valueOf(text: string, options?: Options): Promise<any> {
  return (await run(text, options)).shown.at(-1);
}

/** The errors of a program that must be refused before it runs. */
export async function rejection(text: string, options?: Options) {
  return (await ending("rejected", text, options)).error;
}

/** The error of a program that must pass the checks and then fail. */
export async function failure(text: string, options?: Options) {
  return (await ending("failed", text, options)).error;
}
