// `deno task bench [NAME…]` runs the benchmarks whose file names start with a NAME, or all of them.
import type { Benchmark } from "./harness.ts";

const files = [...Deno.readDirSync(import.meta.dirname!)].map((entry) => entry.name)
  .filter((name) => name.endsWith(".bench.ts"))
  .filter((name) => Deno.args.length === 0 || Deno.args.some((wanted) => name.startsWith(wanted)))
  .sort();

console.log("| figure | Pelorus | peer | ratio | target | |\n|---|---|---|---|---|---|");
for (const file of files) {
  const scratch = Deno.makeTempDirSync();
  try {
    const benchmark: Benchmark = (await import(`./${file}`)).default;
    for (const { name, ours, peer, ratio, target } of await benchmark(scratch)) {
      const verdict = ratio >= target ? "met" : "MISSED";
      console.log(`| ${name} | ${ours} | ${peer} | ${ratio.toPrecision(3)} | ${+target.toPrecision(3)} | ${verdict} |`);
    }
  } catch (error) {
    console.log(`| ${file} | | | | | not run: ${String(error).split("\n")[0]} |`);
    Deno.exitCode = 1;
  } finally {
    Deno.removeSync(scratch, { recursive: true });
  }
}
