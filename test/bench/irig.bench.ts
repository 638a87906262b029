// A whole run from an hour of IRIG-B in a WAV file to its frames, against real time.
import { resolve } from "node:path";
import { writeWav } from "../../stdlib/formats/wav.ts";
import { Random } from "../../stdlib/math/random.ts";
import { addSeconds, parseInstant } from "../../stdlib/time/mod.ts";
import { encodeIrig } from "../../stdlib/timecode/mod.ts";
import { type Benchmark, bestTime, runProgram } from "./harness.ts";

const MAIN = resolve(import.meta.dirname!, "../../kernel/cli/main.ts");
const RATE = 48_000;
const MINUTES = 60;
const HEADER_BYTES = 44;

function writeHour(path: string): void {
  const start = parseInstant("2024-03-01T12:00:00", "utc"), noise = new Random(1).normals(60 * RATE, 0.02);
  for (let minute = 0; minute < MINUTES; minute++) {
    const samples = encodeIrig(addSeconds(start, 60 * minute), "B123", { rate: RATE, duration: 60 });
    const bytes = writeWav({ rate: RATE, channels: [samples.map((x, n) => x + noise[n])] });
    // The length is left open, as by a recorder that is still running.
    Deno.writeFileSync(path, minute === 0 ? bytes.fill(255, 40, HEADER_BYTES) : bytes.subarray(HEADER_BYTES), {
      append: true,
    });
  }
}

const benchmark: Benchmark = async (scratch) => {
  const script = `${scratch}/hour.pel`;
  writeHour(`${scratch}/hour.wav`);
  Deno.writeTextFileSync(
    script,
    `let frames = decode_irig(read("hour.wav"), year: 2024)
    assert count(frames) == ${60 * MINUTES}
    assert frames.t ~ utc("2024-03-01T12:00:00") + frames.offset within 3 us`,
  );
  const seconds = await bestTime(() => runProgram(Deno.execPath(), ["run", "-A", MAIN, "run", script]), 1);
  return [{
    name: "an hour of 48 kHz IRIG-B from WAV to frames",
    ours: `${seconds.toFixed(1)} s`,
    peer: "real time: 3600 s",
    ratio: 60 * MINUTES / seconds,
    target: 200,
  }];
};

export default benchmark;
