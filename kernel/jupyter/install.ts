import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { COLOUR_RULES } from "../editors/colours.ts";
import { writeText } from "../files.ts";
import { KERNELSPEC } from "../notebook/format.ts";
import { denoArguments } from "../product.ts";

/** Where Jupyter looks for a user's kernels, by the rules of jupyter_core. */
function userDataFolder(): string {
  const chosen = Deno.env.get("JUPYTER_DATA_DIR");
  if (chosen) return chosen;
  if (Deno.build.os === "darwin") return join(homedir(), "Library", "Jupyter");
  if (Deno.build.os === "windows") return join(Deno.env.get("APPDATA") ?? homedir(), "jupyter");
  return join(Deno.env.get("XDG_DATA_HOME") || join(homedir(), ".local", "share"), "jupyter");
}

/** An installed Pelorus starts through its launcher, so that the kernel follows an upgrade. */
function ownCommand(): string[] {
  const launcher = Deno.env.get("PELORUS_LAUNCHER");
  return launcher ? JSON.parse(launcher) : [Deno.execPath(), ...denoArguments("kernel/cli/main.ts")];
}

/** Registers the kernel for this user, or under a prefix such as a Python environment's. Gives its folder. */
export async function installKernel(prefix?: string): Promise<string> {
  const folder = resolve(prefix ? join(prefix, "share", "jupyter") : userDataFolder(), "kernels", KERNELSPEC.name);
  const specification = {
    argv: [...ownCommand(), "kernel", "{connection_file}"],
    display_name: KERNELSPEC.display_name,
    language: KERNELSPEC.language,
    interrupt_mode: "message",
    metadata: { debugger: false },
  };
  const resource = (name: string): string => Deno.readTextFileSync(new URL(`./resources/${name}`, import.meta.url));
  const rules = COLOUR_RULES.map(({ style, pattern }) => ({ style, source: pattern.source }));

  await writeText(join(folder, "kernel.json"), JSON.stringify(specification, null, 2) + "\n");
  Deno.writeTextFileSync(join(folder, "logo-svg.svg"), resource("logo.svg"));
  Deno.writeTextFileSync(
    join(folder, "kernel.js"),
    resource("kernel.js").replace("[/* rules */]", () => JSON.stringify(rules)),
  );
  const { Resvg } = await import("@resvg/resvg-js");
  const logo = new Resvg(resource("logo.svg"), { font: { loadSystemFonts: false } }).render().asPng();
  Deno.writeFileSync(join(folder, "logo-64x64.png"), logo);
  return folder;
}
