import process from "node:process";
import { readText } from "../files.ts";
import { parseConnection } from "../jupyter/channels.ts";
import { installKernel } from "../jupyter/install.ts";
import { Kernel } from "../jupyter/kernel.ts";
import { textOption } from "./arguments.ts";
import type { Arguments } from "./commands.ts";
import { EXIT, say, warn } from "./terminal.ts";

/** In order of preference. Each is a program of its own, which `jupyter lab` and the like merely look up. */
const FRONT_ENDS = ["jupyter-lab", "jupyter-notebook", "jupyter-nbclassic"];
const PARENT_CHECK_MS = 1000;

const NO_JUPYTER = `The kernel is registered, but Jupyter is not installed, or not on the PATH. Any of these gets it:

  pip install jupyterlab
  conda install jupyterlab
  sudo apt install jupyter-notebook     (Debian, Ubuntu)
  brew install jupyterlab               (macOS)

Then run \`pelorus jupyter\` again. Without Jupyter, \`pelorus run FILE --out report.html\` runs a notebook.`;

export async function install(args: Arguments): Promise<number> {
  say(`registered the Jupyter kernel \`pelorus\` in ${await installKernel(textOption(args, "prefix"))}`);
  return EXIT.done;
}

export async function jupyter({ operands }: Arguments): Promise<number> {
  await installKernel();
  const args = ["--MultiKernelManager.default_kernel_name=pelorus", ...operands];
  for (const program of FRONT_ENDS) {
    try {
      const server = new Deno.Command(program, { args }).spawn();
      // Ctrl-C reaches Jupyter too, which asks before it stops.
      Deno.addSignalListener("SIGINT", () => {});
      if (Deno.build.os !== "windows") Deno.addSignalListener("SIGTERM", () => server.kill());
      return (await server.status).code;
    } catch (error) {
      if (!(error instanceof Deno.errors.NotFound)) throw error;
    }
  }
  warn(NO_JUPYTER);
  return EXIT.failed;
}

export async function kernel({ operands: [path] }: Arguments): Promise<number> {
  const kernel = new Kernel(parseConnection(readText(path), path));
  Deno.addSignalListener("SIGINT", () => kernel.interrupt());
  if (Deno.build.os !== "windows") {
    Deno.addSignalListener("SIGTERM", () => kernel.stop());
    stopWithParent(kernel);
  }
  await kernel.serve();
  return EXIT.done;
}

/** A server that crashes leaves no kernels behind. */
function stopWithParent(kernel: Kernel): void {
  const parent = Number(Deno.env.get("JPY_PARENT_PID"));
  const isAlive = (): boolean => {
    try {
      return process.kill(parent, 0);
    } catch {
      return false;
    }
  };
  if (parent > 1 && isAlive()) setInterval(() => isAlive() || kernel.stop(), PARENT_CHECK_MS);
}
