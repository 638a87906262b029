// CSV against pandas; a whole run from CSV to CSV against the same in C; and that run at ten times the size.
import { resolve } from "node:path";
import { fileSource, readCsv } from "../../stdlib/formats/mod.ts";
import { type Benchmark, bestTime, type Figure, runProgram } from "./harness.ts";

const ROOT = resolve(import.meta.dirname!, "../..");
const PYTHON = "/usr/bin/python3";
const MILLION = 1_000_000;
/** Seven doubles a row in, eleven out. */
const ARRAY_BYTES_PER_ROW = 8 * (7 + 11);

/** A vibrating IMU at rest at 34° north, at 1 kHz, with 15 digits a value. */
function writeImu(path: string, rows: number): void {
  const [dt, rate, lat] = [0.001, 7.292115e-5, 34 * Math.PI / 180];
  const still = [rate * Math.cos(lat), 0, -rate * Math.sin(lat), 0, 0, -9.79649];
  const block = Array.from(
    { length: 1000 },
    (_, row) =>
      still.map((mean, axis) =>
        ((mean + 0.01 * Math.sin(2 * Math.PI * (axis + 3) * row / 1000 + axis)) * dt).toExponential(14)
      ).join(","),
  );
  Deno.writeTextFileSync(path, "t [s],dthx [rad],dthy [rad],dthz [rad],dvx [m/s],dvy [m/s],dvz [m/s]\n");
  for (let second = 0; second < rows / 1000; second++) {
    const lines = block.map((cells, row) => `${second}.${String(row).padStart(3, "0")},${cells}\n`);
    Deno.writeTextFileSync(path, lines.join(""), { append: true });
  }
}

const SCRIPT = `
let imu = read("imu.csv") |> select(.t, dtheta: [.dthx, .dthy, .dthz], dv: [.dvx, .dvy, .dvz])
let level = euler(roll: 0 deg, pitch: 0 deg, yaw: 0 deg) in ned
write(mechanize(imu, { pos: geodetic(34 deg, 0 deg, 0 m), vel: [0, 0, 0] m/s in ned, att: level }), "nav.csv")`;

const MEASURE = `
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[2:], stdout=open(sys.argv[1], "w"), check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024)`;

/** The best time, from the process's start to its end, and its peak memory. */
function measure(output: string, command: string[], runs: number): { seconds: number; bytes: number } {
  const results = Array.from(
    { length: runs },
    () => runProgram(PYTHON, ["-c", MEASURE, output, ...command]).stdout.split(" ").map(Number),
  );
  return {
    seconds: Math.min(...results.map(([seconds]) => seconds)),
    bytes: Math.max(...results.map(([, bytes]) => bytes)),
  };
}

const inSeconds = (seconds: number) => `${seconds.toFixed(2)} s`;
const inMegabytes = (bytes: number) => `${Math.round(bytes / 1e6)} MB`;

function timed(name: string, ours: number, peer: number, peerName: string, target: number): Figure {
  return { name, ours: inSeconds(ours), peer: `${peerName} ${inSeconds(peer)}`, ratio: peer / ours, target };
}

const benchmark: Benchmark = async (scratch) => {
  const imu = `${scratch}/imu.csv`;
  writeImu(imu, MILLION);
  const reading = await bestTime(() => readCsv(fileSource(imu)));
  const timeit =
    "import pandas, sys, timeit; print(min(timeit.repeat(lambda: pandas.read_csv(sys.argv[1]), number=1, repeat=3)))";
  const pandas = Number(runProgram(PYTHON, ["-c", timeit, imu]).stdout);

  Deno.writeTextFileSync(`${scratch}/run.pel`, SCRIPT);
  const run = (runs: number) =>
    measure(
      "/dev/null",
      [Deno.execPath(), "run", "-A", `${ROOT}/kernel/cli/main.ts`, "run", `${scratch}/run.pel`],
      runs,
    );
  runProgram("cc", ["-O2", `${ROOT}/../shared/bench/strapdown.c`, "-lm", "-o", `${scratch}/strapdown`]);
  const inC = measure(`${scratch}/c.csv`, [`${scratch}/strapdown`, imu, "34", ...new Array(8).fill("0")], 2);
  const small = run(3);

  writeImu(imu, 10 * MILLION);
  const large = run(1), arrays = 10 * MILLION * ARRAY_BYTES_PER_ROW;
  const inMemory = (name: string, peer: number, peerName: string, target: number): Figure => (
    {
      name,
      ours: inMegabytes(large.bytes),
      peer: `${peerName} ${inMegabytes(peer)}`,
      ratio: peer / large.bytes,
      target,
    }
  );
  return [
    timed("reading a million rows of CSV", reading, pandas, "pandas", 1),
    timed("CSV in, mechanization, CSV out, a million rows", small.seconds, inC.seconds, "strapdown.c", 2),
    timed("the same for ten million rows", large.seconds, 10 * small.seconds, "ten times a million", 1),
    inMemory("its peak memory", 10 * small.bytes, "ten times a million", 1),
    inMemory("its peak memory, against its arrays", 3 * arrays, "three times the arrays", 1),
  ];
};

export default benchmark;
