import { resolve } from "node:path";
import { fuse, meansOfSamples } from "../../stdlib/inertial/mod.ts";
import { carDrive } from "../stdlib/inertial/logs.ts";
import { session } from "../support/language.ts";
import { ROOT, SHARED } from "../support/outside.ts";
import { type Benchmark, bestTime, type Figure, runProgram } from "./harness.ts";

const ROWS = 1_000_000;
const START =
  "let start = { pos: geodetic(34 deg, -107 deg, 3000 m), vel: [50, 0, 0] m/s in ned, att: euler() in ned }";
const perSecond = (rate: number) => `${(rate / 1e6).toFixed(rate < 1e6 ? 3 : 2)} M rows/s`;

/** Half an hour at 500 Hz of a gently coning, shaken IMU. */
function writeLog(path: string) {
  const lines = Array.from({ length: ROWS }, (_, row) => {
    const t = row / 500, c = Math.cos(3 * t), s = Math.sin(3 * t);
    return [t, ...[1e-4 * c, 1e-4 * s, 1e-6, 1e-4 * s, 1e-4 * c, -0.01958].map((x) => x.toFixed(12))].join(",");
  });
  Deno.writeTextFileSync(path, `t [s],ax [rad],ay [rad],az [rad],vx [m/s],vy [m/s],vz [m/s]\n${lines.join("\n")}\n`);
}

function peerRate(scratch: string, log: string): number {
  const program = `${scratch}/strapdown`;
  runProgram("cc", ["-O2", resolve(SHARED, "bench/strapdown.c"), "-lm", "-o", program]);
  // Its output takes twenty times as long as its integration, and it reports the times only afterwards.
  const command = '"$0" "$1" 34 -107 3000 50 0 0 0 0 0 >/dev/null';
  const seconds = [0, 1, 2].map(() => Number(runProgram("sh", ["-c", command, program, log]).stderr.split(" ")[5]));
  return ROWS / Math.min(...seconds);
}

async function speeds(scratch: string): Promise<Figure[]> {
  writeLog(`${scratch}/imu.csv`);
  const c = peerRate(scratch, `${scratch}/imu.csv`), { cell } = session({ folder: scratch });
  const must = async (source: string) => {
    const { status, error } = await cell(source);
    if (status !== "done") throw new Error(error);
  };
  const rate = async (call: string, rows = ROWS) => rows / await bestTime(() => must(`let nav = ${call}`), 5);
  const figure = (name: string, ours: number, peer: string, peers: number, target: number): Figure => (
    { name, ours: perSecond(ours), peer: `${peer} ${perSecond(peers)}`, ratio: ours / peers, target }
  );

  await must(`${START}\nlet imu = read("imu.csv") |> select(.t, dtheta: [.ax, .ay, .az], dv: [.vx, .vy, .vz])`);
  const builtIn = await rate("mechanize(imu, start)"),
    typed = await rate("mechanize(imu, start, using: ned_first_order)");
  await must(`
    let truth = simulate_path([{ duration: 300 s, turn: 360 deg }, { duration: 300 s, turn: -360 deg }], from: start)
    let imu = simulate_imu(truth, errors: "industrial")
    let gnss = simulate_fixes(truth, errors: { pos: 1 m })`);
  const fused = await rate('fuse(imu, gnss, start, errors: "industrial")', 60_001);
  return [
    figure("mechanize", builtIn, "strapdown.c", c, 0.8),
    figure("mechanize, all four steps typed", typed, "built-in", builtIn, 0.5),
    figure("fuse, 100 Hz with 1 Hz fixes", fused, "strapdown.c", c, 1 / 30),
  ];
}

/** In a process of its own, so that the peak is its own. */
function smoothingMemory(scratch: string): Figure {
  const program = `${START}
    let truth = simulate_path([{ duration: 30 min, turn: 900 deg }, { duration: 30 min, turn: -900 deg }], from: start, rate: 200 Hz)
    let gnss = simulate_fixes(truth, errors: { pos: 1 m, vel: 0.1 m/s }, rate: 10 Hz)
    let nav = fuse(simulate_imu(truth, errors: "tactical"), gnss, start, errors: "tactical", no_sideslip: true, smooth: true)`;
  Deno.writeTextFileSync(
    `${scratch}/smooth.ts`,
    `import { run } from ${JSON.stringify(resolve(ROOT, "test/support/language.ts"))};
     await run(${JSON.stringify(program)});
     console.log(String(process.resourceUsage().maxRSS));`,
  );
  const options = ["run", "-A", "--config", resolve(ROOT, "deno.json"), `${scratch}/smooth.ts`];
  const gigabytes = Number(runProgram(Deno.execPath(), options).stdout) * 1024 / 1e9;
  const name = "simulating and smoothing an hour at 200 Hz, peak memory";
  return { name, ours: `${gigabytes.toFixed(2)} GB`, peer: "limit 2 GB", ratio: 2 / gigabytes, target: 1 };
}

function outages(): Figure[] {
  const car = carDrive(resolve(SHARED, "data/imu/car_mems_rtk")), imu = meansOfSamples(car.imu);
  const constraints = { zeroVelocity: 0.02, noSideslip: 0.1 };
  const figure = (name: string, options: object, seconds: number, peer: string, bar: number): Figure => {
    const miss = car.missInOutages(fuse(imu, car.fixes(15), car.start, { ...car.options, ...options }), seconds);
    return {
      name: `car, 15 s outages: ${name}`,
      ours: `${miss.toFixed(2)} m`,
      peer: `${peer} ${bar} m`,
      ratio: bar / miss,
      target: 1,
    };
  };
  return [
    figure("filter, at the end", {}, 15, "KF-GINS, recorded,", 12.5),
    figure("with constraints, at the end", constraints, 15, "aim", 5),
    figure("smoothed, in the middle", { smooth: true }, 7.5, "aim", 1),
    figure("constrained and smoothed, in the middle", { ...constraints, smooth: true }, 7.5, "aim", 1),
  ];
}

const benchmark: Benchmark = async (scratch) => [...await speeds(scratch), smoothingMemory(scratch), ...outages()];
export default benchmark;
