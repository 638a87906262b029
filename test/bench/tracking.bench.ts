// Location by time of arrival against SciPy's `least_squares`, given an analytic Jacobian and its fastest method.
import { SPEED_OF_LIGHT } from "../../stdlib/earth/ellipsoid.ts";
import { norm, Random, subtract, type Vec3 } from "../../stdlib/math/mod.ts";
import { session } from "../support/language.ts";
import { PYTHON } from "../support/outside.ts";
import { type Benchmark, bestTime, runProgram } from "./harness.ts";

const EVENTS = 20000, PEER_EVENTS = 500, STATIONS = 10, SIGMA = 40e-9;

const PEER = `
import sys, time, numpy as np
from scipy.optimize import least_squares
events = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1, max_rows=${
  PEER_EVENTS * STATIONS
}).reshape(-1, ${STATIONS}, 5)
def locate(rows):
    stations, d = rows[:, 1:4], ${SPEED_OF_LIGHT} * (rows[:, 4] - rows[:, 4].min())
    misfit = lambda x: np.linalg.norm(x[:3] - stations, axis=1) + x[3] - d
    def jacobian(x):
        away = x[:3] - stations
        return np.column_stack([away / np.linalg.norm(away, axis=1)[:, None], np.ones(len(d))])
    return least_squares(misfit, [0, 0, 8000, -2e4], jacobian, method="lm").x
best = np.inf
for _ in range(3):
    start = time.perf_counter()
    for rows in events: locate(rows)
    best = min(best, time.perf_counter() - start)
print(len(events) / best)`;

function arrivals(): number[][] {
  const random = new Random(1), between = (low: number, high: number) => low + (high - low) * random.uniform();
  const stations = Array.from(
    { length: STATIONS },
    (): Vec3 => [between(-2e4, 2e4), between(-2e4, 2e4), between(0, 400)],
  );
  return Array.from({ length: EVENTS }, (_, event) => {
    const source: Vec3 = [between(-3e4, 3e4), between(-3e4, 3e4), between(4e3, 14e3)];
    const heard = (station: Vec3) =>
      event / 1000 + norm(subtract(station, source)) / SPEED_OF_LIGHT + SIGMA * random.normal();
    return stations.map((station) => [event, ...station, heard(station)]);
  }).flat();
}

const benchmark: Benchmark = async (scratch) => {
  const rows = arrivals(), file = `${scratch}/arrivals.csv`;
  Deno.writeTextFileSync(file, ["event,x [m],y [m],z [m],t [s]", ...rows].join("\n"));
  const { cell } = session({ folder: scratch });
  const run = async (source: string) => {
    const { error } = await cell(source);
    if (error) throw new Error(error);
  };
  await run('frame net\nlet heard = read("arrivals.csv") |> select(.event, .t, pos: point(.x, .y, .z) in net)');
  const ours = EVENTS / await bestTime(() => run(`let found = locate(heard, sigma: ${SIGMA} s)`), 5);
  await run("assert not any(is_missing(found.pos)) and mean(found.reduced_chi2) < 1.05");
  const peer = Number(runProgram(PYTHON, ["-c", PEER, file]).stdout);
  const rate = (events: number) => `${Math.round(events)} events/s`;
  return [{
    name: "locate, 10 stations",
    ours: rate(ours),
    peer: `SciPy ${rate(peer)}`,
    ratio: ours / peer,
    target: 20,
  }];
};
export default benchmark;
