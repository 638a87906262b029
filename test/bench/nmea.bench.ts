// A whole run from an NMEA log to fixes, against gpsdecode on the same file.
import { resolve } from "node:path";
import { encodeSentence, frameSentence } from "../../stdlib/formats/nmea/mod.ts";
import { type Benchmark, bestTime, runProgram } from "./harness.ts";

const MAIN = resolve(import.meta.dirname!, "../../kernel/cli/main.ts");
const [EPOCHS, REPEATS] = [3000, 20];
const DEGREE = Math.PI / 180;

/** One second of a receiver that tracks two constellations. */
function epoch(time: number): string {
  const place = { time, lat: (48 + time * 1e-5) * DEGREE, lon: 11.5 * DEGREE, status: "A", mode: "A" };
  const motion = { speed: 1.1, course: 0.01, date: 19_783 };
  return encodeSentence("GN", "rmc", { ...place, ...motion }) + encodeSentence("GN", "vtg", motion) +
    encodeSentence("GN", "gga", { ...place, quality: 1, satellites: 12, hdop: 0.8, msl: 500.1, separation: 47.2 }) +
    SKY + encodeSentence("GN", "gll", place) +
    encodeSentence("GN", "gst", { time, rms: 1, sigma_north: 1.2, sigma_east: 0.9, sigma_up: 2.5 });
}

const SKY = [["GP", 1], ["GL", 65]].flatMap(([talker, first]) => {
  const prns = Array.from({ length: 12 }, (_, k) => String(+first + k).padStart(2, "0"));
  const views = [0, 1, 2].map((part) => prns.slice(4 * part, 4 * part + 4).map((prn) => `${prn},45,1${prn},40`));
  return [`GNGSA,A,3,${prns},1.5,0.8,1.2`, ...views.map((view, part) => `${talker}GSV,3,${part + 1},12,${view}`)];
}).map(frameSentence).join("");

const benchmark: Benchmark = async (scratch) => {
  const [log, script] = [`${scratch}/day.nmea`, `${scratch}/fixes.pel`];
  Deno.writeTextFileSync(log, Array.from({ length: EPOCHS }, (_, time) => epoch(time)).join("").repeat(REPEATS));
  Deno.writeTextFileSync(script, `assert count(fixes(read("day.nmea"))) == ${EPOCHS * REPEATS}`);
  const ours = await bestTime(() => runProgram(Deno.execPath(), ["run", "-A", MAIN, "run", script]));
  const peer = await bestTime(() => runProgram("sh", ["-c", 'gpsdecode < "$0" > /dev/null', log]), 1);
  const megabytes = Deno.statSync(log).size / 1e6;
  return [{
    name: `NMEA to fixes, ${megabytes.toFixed(0)} MB, with start-up`,
    ours: `${(megabytes / ours).toFixed(1)} MB/s`,
    peer: `gpsdecode: ${(megabytes / peer).toFixed(1)} MB/s`,
    ratio: peer / ours,
    target: 3,
  }];
};

export default benchmark;
