// A day of observations to positions, as whole processes, against RTKLIB on the same plain RINEX files.
import { resolve } from "node:path";
import { gunzipSync } from "node:zlib";
import { readRinexObservations, writeRinexObservations } from "../../stdlib/formats/rinex/mod.ts";
import { type Benchmark, bestTime, type Figure, runProgram } from "./harness.ts";

const ROOT = resolve(import.meta.dirname!, "../..");
const DATA = resolve(ROOT, "../shared/data/gnss/rinex/esbc");
const ANTENNA = [3582104.887, 532590.196, 5232755.317];
const CASES = [
  { name: "GPS", systems: ["G"], settings: "single.conf" },
  { name: "four systems", systems: ["G", "R", "E", "C"], settings: "single_GREC.conf" },
];

function script(systems: string[]): string {
  return `let fix = single_point(observations(read("day.obs")), broadcast(read("day.nav")), systems: ${
    JSON.stringify(systems)
  }, mask: 15 deg)
write(fix |> select(.t, .pos), "ours.csv")
print(rms(norm(fix.pos - (point(${ANTENNA.map((x) => `${x} m`).join(", ")}) in ecef))) / 1 m)`;
}

function rmsError(solutions: string): number {
  const squares = solutions.split("\n").filter((line) => /^\d/.test(line))
    .map((line) => line.split(/ +/).slice(2, 5).reduce((sum, x, axis) => sum + (Number(x) - ANTENNA[axis]) ** 2, 0));
  return Math.sqrt(squares.reduce((sum, square) => sum + square) / squares.length);
}

const benchmark: Benchmark = async (scratch) => {
  const unzipped = (name: string): Uint8Array =>
    gunzipSync(Deno.readFileSync(`${DATA}/ESBC00DNK_R_20201770000_01D_${name}.gz`));
  const [obs, nav, pel, out] = ["day.obs", "day.nav", "day.pel", "theirs.pos"].map((name) => `${scratch}/${name}`);
  // RTKLIB reads the compact form only through another program.
  Deno.writeTextFileSync(obs, writeRinexObservations(readRinexObservations(unzipped("30S_MO.crx")).observations));
  Deno.writeFileSync(nav, unzipped("MN.rnx"));

  const figures: Figure[] = [];
  for (const { name, systems, settings } of CASES) {
    Deno.writeTextFileSync(pel, script(systems));
    const command = ["-f", "%M", Deno.execPath(), "run", "-A", `${ROOT}/kernel/cli/main.ts`, "run", pel];
    let result = { stdout: "", stderr: "" };
    const ours = await bestTime(() => result = runProgram("/usr/bin/time", command));
    const theirs = await bestTime(() => runProgram("rnx2rtkp", ["-k", `${DATA}/${settings}`, "-o", out, obs, nav]));
    const error = Number(result.stdout), peerError = rmsError(Deno.readTextFileSync(out));
    const megabytes = Number(result.stderr.trim().split("\n").at(-1)) / 1024;
    figures.push(
      {
        name: `a day of positions, ${name}: time`,
        ours: `${ours.toFixed(2)} s`,
        peer: `rnx2rtkp ${theirs.toFixed(2)} s`,
        ratio: theirs / ours,
        target: 1,
      },
      {
        name: `a day of positions, ${name}: RMS error`,
        ours: `${error.toFixed(2)} m`,
        peer: `rnx2rtkp ${peerError.toFixed(2)} m`,
        ratio: peerError / error,
        target: 1,
      },
      {
        name: `a day of positions, ${name}: memory`,
        ours: `${megabytes.toFixed(0)} MB`,
        peer: "a limit of 1024 MB",
        ratio: 1024 / megabytes,
        target: 1,
      },
    );
  }
  return figures;
};

export default benchmark;
