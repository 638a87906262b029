import { join } from "node:path";
import { ROOT } from "../../kernel/product.ts";
import { JupyterClient } from "../kernel/jupyter/client.ts";
import { PYTHON } from "../support/outside.ts";
import { bestTime, type Figure, runProgram } from "./harness.ts";

const MAIN = join(ROOT, "kernel/cli/main.ts");
const milliseconds = (seconds: number) => `${(1000 * seconds).toPrecision(3)} ms`;

async function startUp(scratch: string): Promise<Figure> {
  const empty = join(scratch, "empty.ts");
  Deno.writeTextFileSync(empty, "console.log(1);");
  let ours = Infinity, bare = Infinity;
  for (let round = 0; round < 10; round++) {
    ours = Math.min(ours, await bestTime(() => runProgram(Deno.execPath(), ["run", "-A", MAIN, "eval", "1 m"]), 1));
    bare = Math.min(bare, await bestTime(() => runProgram(Deno.execPath(), ["run", "--no-config", empty]), 1));
  }
  return {
    name: "`eval '1 m'`",
    ours: milliseconds(ours),
    peer: `bare Deno ${milliseconds(bare)}`,
    ratio: bare / ours,
    target: 1 / 5,
  };
}

async function roundTrip(scratch: string): Promise<Figure> {
  runProgram(Deno.execPath(), ["run", "-A", MAIN, "install", "--prefix", scratch]);
  const jupyter = new JupyterClient(PYTHON, scratch, { JUPYTER_DATA_DIR: join(scratch, "share/jupyter") });
  try {
    await jupyter.call("start", "tcp");
    const times: number[] = await jupyter.call("round_trips", "1 m", 301);
    const median = times.sort((a, b) => a - b)[150];
    return {
      name: "a trivial cell, through Jupyter's client",
      ours: milliseconds(median),
      peer: "10 ms allowed",
      ratio: 0.01 / median,
      target: 1,
    };
  } finally {
    await jupyter.close();
  }
}

export default async function (scratch: string): Promise<Figure[]> {
  return [await startUp(scratch), await roundTrip(scratch)];
}
