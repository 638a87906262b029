import { checkDocument } from "../notebook/check.ts";
import { readDocument } from "../notebook/format.ts";
import type { Arguments } from "./commands.ts";
import { EXIT, reportDiagnostics, reportError } from "./terminal.ts";

export async function check({ operands }: Arguments): Promise<number> {
  let status = EXIT.done;
  for (const path of operands) status = Math.max(status, await checkFile(path).catch(reportError));
  return status;
}

async function checkFile(path: string): Promise<number> {
  const { diagnostics } = await checkDocument(readDocument(path));
  reportDiagnostics(diagnostics, path);
  return diagnostics.length > 0 ? EXIT.rejected : EXIT.done;
}
