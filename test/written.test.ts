// samples/written/ holds a file of each format as the first release wrote it. Every later one must read them whole.
// Add files there, but never write the old ones again. The table formats have theirs in dsl/library/samples/.
import { afterAll, expect, test } from "vitest";
import { formatNotebook, parseNotebook } from "../kernel/notebook/format.ts";
import { run } from "./support/language.ts";

const STORED = `${import.meta.dirname}/samples/written`;
const VALUES = Deno.readTextFileSync(`${STORED}/values.pel`);
const scratch = Deno.makeTempDirSync();
afterAll(() => Deno.removeSync(scratch, { recursive: true }));

const SAME_CLIMB = "assert back.t == climb.t and back.h == climb.h and back.note == climb.note";
const SAME_WALK = `assert fixes(back).t == walk.t
  assert fixes(back).pos ~ walk.pos within 1 cm
  assert fixes(back).vel ~ walk.vel within 1 cm/s`;

const READ_BACK = {
  "climb.tsv": SAME_CLIMB,
  "climb.csv.gz": SAME_CLIMB,
  "walk.nmea": SAME_WALK,
  "walk.obs": `assert back.t == obs.t and back.sat == obs.sat and back.signal == obs.signal
    assert back.pseudorange ~ obs.pseudorange within 1 mm
    assert back.phase ~ obs.phase within 0.001
    assert back.doppler ~ obs.doppler within 0.001 Hz`,
  "sky.nav":
    'assert satellite(back, ["G01", "G02"], t + 1 h).pos ~ satellite(sky, ["G01", "G02"], t + 1 h).pos within 1 mm',
  "irig.wav": `assert back.ch1 ~ audio.ch1 within 2^-15
    assert decode_irig(back, year: 2024).t == utc("2024-03-01T12:00:00")`,
  "setting.ubx": "assert back.cfg_valset.items.key == 0x30210001 and back.cfg_valset.items.value == 100",
  "base.rtcm3": `assert back.station.station_id == 7
    assert [back.station.x, back.station.y, back.station.z] ~ [base.station.x, base.station.y, base.station.z] within 1 um`,
  "ranges.macm": `let seen = observations(back, near: t)
    assert seen.sat == "G07" and seen.cn0 == 44
    assert seen.pseudorange ~ 21000 km within 5 cm`,
};

test.for(Object.entries(READ_BACK))("the stored %s still reads whole", async ([name, checks]) => {
  const { notices } = await run(`${VALUES}\nlet back = read("${name}")\n${checks}`, { folder: STORED });
  expect(notices.filter((notice) => notice.includes(name))).toEqual([]);
});

test("the stored recording of a device session still replays whole", async () => {
  await run(`${VALUES}\nlet back = receive(replay("session.rec"), nmea)\n${SAME_WALK}`, { folder: STORED });
});

test.for(["walk.gpx", "walk.kml", "walk.geojson"])("%s, which is not read, is written as it was", async (name) => {
  await run(`${VALUES}\nwrite(walk, "${name}")`, { folder: scratch });
  expect(Deno.readTextFileSync(`${scratch}/${name}`)).toBe(Deno.readTextFileSync(`${STORED}/${name}`));
});

test("the stored notebook opens, and is saved again unchanged", () => {
  const text = Deno.readTextFileSync(`${STORED}/executed.ipynb`);
  expect(formatNotebook(parseNotebook(text, "executed.ipynb"))).toBe(text);
});
