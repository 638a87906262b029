// What receivers and casters send besides the usual.
import { Buffer } from "node:buffer";
import { writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { afterAll, expect, test } from "vitest";
import { frameSentence } from "../../../stdlib/formats/nmea/mod.ts";
import { rejection, run } from "../../support/language.ts";
import { shared } from "../../support/outside.ts";

const folder = Deno.makeTempDirSync();
afterAll(() => Deno.removeSync(folder, { recursive: true }));

const RAW_UBX = `decode raw little_endian {
  sync 0xB562, class: u8, id: u8, length: u16, other: { payload: bytes(length) }, checksum fletcher8 from class
}
`;

test("the 84-byte NAV-PVT of u-blox 7 gives a fix, and packs to its own length", () => {
  const payload = Buffer.alloc(84);
  payload.writeUInt16LE(2015, 4);
  payload.set([6, 30, 12, 0, 0, 0b111], 6);
  payload.set([3, 1, 0, 8], 20);
  payload.writeInt32LE(481_000_000, 28);
  return run(`${RAW_UBX}let sent = pack({ class: 1, id: 7, other: { payload: hex("${payload.toString("hex")}") } }, raw)
    let log = unpack(sent, ubx)
    assert fixes(log).pos ~ geodetic(48.1 deg, 0 deg, 0 m) within 1 mm
    assert fixes(log).t == utc("2015-06-30T12:00:00")
    assert hex(pack(log, ubx)) == hex(sent)`);
});

test("GLONASS in MSM4 takes its channels from message 1020, and what is not decoded is named", async () => {
  // Slot 5 on channel +1, with one signal; then its orbit message, and one of the older observations.
  const msm4 = [[12, 1084], [12, 0], [3, 1], [27, 3.6e7], [19, 0], [64, 2 ** 59], [32, 2 ** 30], [1, 1], [8, 70], [
    58,
    0,
  ]];
  const messages = [msm4, [[12, 1020], [6, 5], [5, 8], [9, 0]], [[12, 1004], [12, 0]]].map((fields) => {
    const bits = fields.map(([width, value]) => value.toString(2).padStart(width, "0")).join("");
    return `{ payload: bits("${bits.padEnd(8 * Math.ceil(bits.length / 8), "0")}") }`;
  });
  const { notices } = await run(`
    decode raw big_endian { sync 0xD3 0b000000, length: u10, payload: bytes(length), checksum crc24q }
    let obs = observations(unpack(pack([${messages}], raw), rtcm3), near: utc("2024-03-04T00:00:00"))
    assert obs.sat == ["R05"]
    assert obs.phase ~ 70 * 1602562.5 within 1e-6`);
  expect(notices).toEqual([expect.stringMatching(/RTCM messages 1004 were left out/)]);
});

test("GLONASS messages without a day of the week are placed beside `near`", async () => {
  const { notices } = await run(`
    let msm = {
      station_id: 0, weekday: missing, time_of_day: 15 h, more: false, iods: 0, clock_steering: 0, external_clock: 0,
      divergence_free: false, smoothing: 0,
      sat_mask: hex("8000000000000000"), signal_mask: hex("40000000"), cell_mask: bits("1"),
      sats: [{ whole_delay: 70 ms, rough_delay: 0 ms }],
      obs: [{ code_delay: 0 ms, phase_delay: 0 ms, lock_indicator: 1, half_cycle: false, cn0: 40 }],
    }
    let log = unpack(pack({ type: 1084, msm: msm }, rtcm3), rtcm3)
    assert observations(log, near: utc("2024-03-06T09:00:00")).t == utc("2024-03-06T12:00:00")`);
  expect(notices.join()).toMatch(/no day of the week/);
});

test("ephemerides in RTCM that are not decoded are named", async (context) => {
  const path = shared(context, "data/gnss/rtcm3/msm7_20221213.rtcm3");
  const { notices } = await run(`broadcast(read('${path}'), near: utc("2022-12-13T00:00:00"))`);
  expect(notices.join("\n")).toMatch(/not those in messages 1020, 1041, 1042, 1044, 1045, 1046/);
});

test("NMEA behind tag blocks is recognised, also in gzip that is cut short", async () => {
  const sentence = (k: number) => `\\s:gps1,c:${k}*00\\${frameSentence(`HEHDT,${k * 37 % 360}.${k},T`)}`;
  const packed = gzipSync(Array.from({ length: 3000 }, (_, k) => sentence(k)).join(""));
  writeFileSync(`${folder}/tagged.gz`, packed.subarray(0, packed.length >> 1));
  const { notices } = await run('assert count(read("tagged.gz").hdt) > 1000', { folder });
  expect(notices.join()).toMatch(/cut/);
});

test.for([
  ["a logger's time stamps", (sentence: string) => `2024-03-01 12:00:00.1 ${sentence}`],
  ["a phone's log lines", (sentence: string) => `NMEA,${sentence.trim()},1709294400000\n`],
  ["bare carriage returns", (sentence: string) => `# heading\r${sentence.trim()}\r`],
])("NMEA is recognised among %s", async ([, line]) => {
  writeFileSync(`${folder}/wrapped.log`, [1, 2, 3].map((k) => line(frameSentence(`HEHDT,${k},T`))).join(""));
  await run('assert read("wrapped.log").hdt.heading ~ [1, 2, 3] deg within 1 mas', { folder });
});

test("an arm may name an enumeration's value bare, whatever variables there are", () =>
  run(`let track = 0
    decode probe big_endian { mode: u8 { idle: 0, track: 1 }, match mode { idle => { x: u8 }, track => { y: u8 } } }
    assert last(unpack(hex("00 05 01 06"), probe)).y == 6`));

test("arrays written as in other languages lead to `repeat`", async () => {
  expect(await rejection("decode a big_endian { xs: u16[3] }")).toMatch(/several values are a `repeat/);
  expect(await rejection("decode a big_endian { n: u8, xs: repeat n u16 }")).toMatch(/repeat n \{ x: u16 \}/);
});
