import defer * as paths from "node:path";
import manifest from "../package.json" with { type: "json" };

export const VERSION: string = manifest.version;
/** The folder that holds kernel, dsl and stdlib. */
export const ROOT: string = import.meta.dirname!.slice(0, -"/kernel".length);

/** What Deno needs to run one of the product's modules from any folder. */
export function denoArguments(module: string, flags: readonly string[] = ["-A"]): string[] {
  return [
    "run",
    "--quiet",
    "--no-lock",
    `--config=${paths.join(ROOT, "deno.json")}`,
    ...flags,
    paths.join(ROOT, module),
  ];
}
