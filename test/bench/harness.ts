/** One figure: ours against a peer, measured in the same run. */
export interface Figure {
  name: string;
  /** What was measured, with its unit: "4.1 M rows/s". */
  ours: string;
  peer: string;
  /** Ours over the peer's, turned so that more is better. */
  ratio: number;
  /** The least ratio that meets the target. */
  target: number;
}

/** Each `*.bench.ts` file in this folder exports one of these as its default. `scratch` is an empty folder. */
export type Benchmark = (scratch: string) => Promise<Figure[]>;

/** The shortest of several runs, in seconds. */
export async function bestTime(work: () => unknown, runs = 3): Promise<number> {
  let best = Infinity;
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    await work();
    best = Math.min(best, (performance.now() - start) / 1000);
  }
  return best;
}

/** Runs a peer's program and gives what it wrote. */
export function runProgram(program: string, args: string[]): { stdout: string; stderr: string } {
  const { success, stdout, stderr } = new Deno.Command(program, { args }).outputSync();
  const text = { stdout: new TextDecoder().decode(stdout), stderr: new TextDecoder().decode(stderr) };
  if (!success) throw new Error(`${program} failed: ${text.stderr}`);
  return text;
}
