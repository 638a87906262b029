// Seeded fuzzing of the readers of navigation data, through `read` and the functions that take what it gives.
import { readFileSync, writeFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { Recorder } from "../../../stdlib/devices/recording.ts";
import { mutated, seeded } from "../../support/fuzz.ts";
import { run, session } from "../../support/language.ts";
import { sharedBytes } from "../../support/messages.ts";

const RUNS = Number(Deno.env.get("FUZZ_RUNS") ?? 40);
const folder = Deno.makeTempDirSync();
afterAll(() => Deno.removeSync(folder, { recursive: true }));

const SETUP = `let t = gps(week: 2300, tow: 7200 s)
let sets = table(
  sat: ["G01", "G02", "G03", "G04", "G05", "G06"], toe: t, sqrt_a: 5153.6 sqrt(m), e: 0.01, i0: 55 deg, omega: 0 deg,
  omega0: [0, -60, 0, 60, -120, -60] deg, m0: [10, 60, 70, 20, 120, 110] deg,
)
let obs = simulate_observations(table(t: range(t, t + 20 s, 10 s), pos: geodetic(45 deg, 0 deg, 100 m)), sets)
`;

function sp3(): string {
  const epochs = Array.from({ length: 12 }, (_, k) => {
    const position = [26000, 200 * k, 100 * k, 12].map((value) => value.toFixed(6).padStart(14)).join("");
    return `*  2024  2  4  2 ${String(k).padStart(2)}  0.00000000\nPG01${position}\n`;
  });
  return `#cP2024  2  4  2  0  0.00000000\n%c G  cc GPS\n${epochs.join("")}EOF\n`;
}

function earthOrientation(): string {
  const values = "    0.100000    0.300000  -0.2000000    0.000400   -0.000100    0.000010    0.000020   0.0005000";
  return [2, 3, 4, 5, 6].map((day) => `2024   2   ${day}   0  ${60340 + day}.00${values}\n`).join("");
}

const TLE = `MADE UP
1 99999U 25001A   25001.50000000  .00010000  00000-0  18000-3 0  9999
2 99999  51.6400 100.0000 0005000  90.0000 270.0000 15.50000000    19
`;

beforeAll(async () => {
  await run(
    `${SETUP}
    write(obs, "made.obs")
    write(sets, "made.nav")
    write(single_point(obs, sets), "made.nmea")
    write(encode_irig(t, "B002", duration: 2.1 s, rate: 1 kHz), "made.wav", encoding: "f32")`,
    { folder },
  );
  writeFileSync(`${folder}/made.sp3`, sp3());
  writeFileSync(`${folder}/made.eop`, earthOrientation());
  writeFileSync(`${folder}/made.tle`, TLE);
  const recorder = new Recorder(`${folder}/made.rec`), sentences = readFileSync(`${folder}/made.nmea`);
  for (let at = 0; at < sentences.length; at += 100) {
    recorder.add({ kind: "received", time: at, bytes: sentences.subarray(at, at + 100) });
  }
  recorder.close();
});

/** Damage to the header matters most, so it goes to the first `head` bytes half of the time. */
async function fuzz(bytes: Uint8Array, use: string, head = 100): Promise<void> {
  const { cell, interpreter } = session({ folder }), random = seeded(11);
  const attempt = (file: Uint8Array) => (writeFileSync(`${folder}/x`, file), cell(`let x = read("x")\n${use}`));
  await cell(SETUP);
  expect((await attempt(bytes)).error).toBe("");
  for (let trial = 0; trial < RUNS; trial++) {
    const split = trial % 2 ? head : bytes.length;
    const { error } = await attempt(
      Uint8Array.from([...mutated(bytes.subarray(0, split), random), ...bytes.subarray(split)]),
    );
    expect(error, `trial ${trial}`).not.toMatch(/internal error|undefined|NaN/);
  }
  await interpreter.close();
}

test.for([
  ["made.obs", 'single_point(x, sets)\nwrite(x, "y.obs")'],
  ["made.nav", 'single_point(obs, broadcast(x))\naudit(x)\nwrite(x, "y.nav")'],
  ["made.sp3", 'satellite(x, "G01", t + 5.5 min)'],
  ["made.eop", "frame sky = gcrs(eop: x)\ngeodetic(1 deg, 2 deg, 3 m) at t -> sky"],
  ["made.tle", "propagate(first(x), at: 1 h)"],
  ["made.wav", "decode_irig(x, year: 2024)"],
  ["made.nmea", 'write(fixes(x), "y.gpx")\npack(x, nmea)'],
  ["made.rec", "fixes(x)"],
])("%s, damaged, gives a value or a message", ([name, use]) => fuzz(readFileSync(`${folder}/${name}`), use));

test.for([
  ["hatanaka/AJAC3550.21D", 'write(x, "y.obs")'],
  ["hatanaka/AJAC3550.21O", 'write(x, "y.obs")'],
  ["v4/KMS300DNK_R_20221591000_01H_30S_MO.crx", 'write(x, "y.obs")'],
  ["v4/KMS300DNK_R_20221591000_01H_MN.rnx.gz", 'audit(x)\nwrite(x, "y.nav")'],
  ["pair-0759-3040/07590920.05n", 'satellite(x, x.ephemerides.sat, x.ephemerides.toe)\nwrite(x, "y.nav")'],
])(
  "the start of %s, damaged, gives a value or a message",
  ([name, use], context) => fuzz(sharedBytes(context, `gnss/rinex/${name}`).subarray(0, 20_000), use, 2000),
);
