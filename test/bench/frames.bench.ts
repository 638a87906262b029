// A million points through chains, from the language: against ERFA, PROJ and pymap3d.
import { session } from "../support/language.ts";
import { type Benchmark, type Figure, runProgram } from "./harness.ts";

const ROWS = 1_000_000;
/** ERFA takes long enough for a point that a sample of them will do. Every so many of ours are compared with it. */
const ERFA_STRIDE = 50;

const SETTING = `
let k = table(k: range(0, ${ROWS})).k
let lat = 80 deg * sin(k * 0.001 rad)
let lon = 179 deg * sin(k * 0.0007 rad)
let h = 10 km * (1 + sin(k * 0.003 rad))
let near = geodetic(lat, lon, h) -> ecef
let far = geodetic(lat, lon, 20200 km) at utc("2020-06-01T00:00:00") + k * 10 ms
frame radar = enu(geodetic(32.5 deg, -106.5 deg, 1200 m))
frame sky = gcrs(eop: { dut1: -0.25 s, xp: 0.11 arcsec, yp: 0.44 arcsec })`;

const PEERS = `
import erfa, json, numpy as np, pymap3d, pyproj, time, timeit
best = lambda work: min(timeit.repeat(work, number=1, repeat=5, timer=time.process_time))
k = np.arange(${ROWS})
lat, lon, h = 80 * np.sin(k * 0.001), 179 * np.sin(k * 0.0007), 1e4 * (1 + np.sin(k * 0.003))
xyz = pymap3d.geodetic2ecef(lat, lon, h)
cart = pyproj.Transformer.from_pipeline("+inv +proj=cart +ellps=WGS84")
some = k[::${ERFA_STRIDE}]
day = lambda ahead: (2459001.5, (some * 0.01 + ahead) / 86400)
matrices = lambda: erfa.c2t06a(*day(69.184), *day(-0.25), 0.11 * erfa.DAS2R, 0.44 * erfa.DAS2R)
far = erfa.gd2gc(1, np.radians(lon[some]), np.radians(lat[some]), 20200e3)
print(json.dumps({
  "proj": best(lambda: cart.transform(*xyz, radians=True)),
  "pymap3d": best(lambda: pymap3d.geodetic2aer(lat, lon, h, 32.5, -106.5, 1200)),
  "erfa": best(matrices) * ${ERFA_STRIDE},
  "gcrs": erfa.trxp(matrices(), far).ravel().tolist(),
}))`;

/** The least processor time of five runs, in seconds, on all threads. Runs this short suffer from any other load. */
async function leastCpu(work: () => Promise<void>): Promise<number> {
  let least = Infinity;
  for (let run = 0; run < 5; run++) {
    const start = process.cpuUsage();
    await work();
    const { user, system } = process.cpuUsage(start);
    least = Math.min(least, (user + system) / 1e6);
  }
  return least;
}

const perPoint = (seconds: number) => `${(seconds / ROWS * 1e9).toFixed(0)} ns a point`;

function timed(name: string, ours: number, peerName: string, peer: number, target: number): Figure {
  return { name, ours: perPoint(ours), peer: `${peerName} ${perPoint(peer)}`, ratio: peer / ours, target };
}

const benchmark: Benchmark = async () => {
  const { cell, interpreter } = session();
  const run = async (source: string) => {
    const { status, error } = await cell(source);
    if (status !== "done") throw new Error(error);
  };
  await run(SETTING);
  // A form is worked out when its fields are read, so each run reads all three.
  const geodetic = await leastCpu(() => run("let g = near -> geodetic\nlet parts = { a: g.lat, b: g.lon, c: g.h }"));
  const look = await leastCpu(() =>
    run("let g = geodetic(lat, lon, h) -> radar -> aer\nlet parts = { a: g.az, b: g.el, c: g.range }")
  );
  const celestial = await leastCpu(() => run("let seen = far -> sky"));

  const peers = JSON.parse(runProgram("/usr/bin/python3", ["-c", PEERS]).stdout);
  const { data } = interpreter.names.get("seen") as { data: Float64Array };
  let worst = 0;
  for (let row = 0; row < ROWS / ERFA_STRIDE; row++) {
    const gap = [0, 1, 2].map((axis) => data[3 * row * ERFA_STRIDE + axis] - peers.gcrs[3 * row + axis]);
    worst = Math.max(worst, Math.hypot(...gap));
  }
  return [
    timed("ecef -> geodetic", geodetic, "PROJ", peers.proj, 2),
    timed("geodetic -> aer", look, "pymap3d", peers.pymap3d, 1),
    timed("ecef -> gcrs at 100 Hz", celestial, "ERFA c2t06a", peers.erfa, 20),
    {
      name: "the same, worst gap from ERFA at GPS height",
      ours: `${(worst * 1000).toFixed(3)} mm`,
      peer: "5 mm allowed",
      ratio: 0.005 / worst,
      target: 1,
    },
  ];
};

export default benchmark;
