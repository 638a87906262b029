import * as fc from "fast-check";
import { expect, test } from "vitest";
import { parseHex } from "../../../../stdlib/formats/hex.ts";
import { run, valueOf } from "../../../support/language.ts";
import { formatOf, joined, plain } from "../../../support/messages.ts";

const ACK = parseHex("B5 62 05 01 02 00 06 8A 98 C1");
const POLL = parseHex("B5 62 0A 04 00 00 0E 34");
const GGA = "$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47\r\n";
const STATION = "{ type: 1005, station: { station_id: 7, x: 1 m, y: 2 m, z: 3 m } }";
const packed = async (rows: string, format: string): Promise<Uint8Array> =>
  plain(await valueOf(`pack(${rows}, ${format})`));

test("a false sync that claims 65535 bytes costs none of the messages after it", async () => {
  const log = (await formatOf("ubx")).decode(joined(parseHex("B5 62 01 07 FF FF"), ACK, POLL, ACK));
  expect(log.report).toMatchObject({ messages: 3, skipped_bytes: 6, truncated: 0 });
  expect(log.report.problems).toMatchObject({ kind: ["bad_checksum", "skipped"], offset: [0, 0], length: [6, 6] });
});

test("a false length near the end counts as it does anywhere else, and hides no cut-off message", async () => {
  const macm = await formatOf("macm"), empty = parseHex("4D 41 43 32 00 00 00 00 00 00 01 00 00 00 00 01");
  const claiming = (satellites: number) => empty.with(6, satellites), cut = claiming(9).subarray(0, 12);
  const filler = new Uint8Array(10);
  expect(macm.decode(joined(empty, claiming(128), empty, cut)).report)
    .toMatchObject({ messages: 2, bad_checksums: 1, truncated: 1 });
  expect(macm.decode(joined(empty, claiming(128), cut)).report).toMatchObject({ bad_checksums: 1, truncated: 1 });
  expect(macm.decode(joined(claiming(1), filler, cut, filler)).report).toMatchObject({
    bad_checksums: 1,
    truncated: 1,
  });
});

test("a stream of false syncs with long lengths is searched in one pass", async () => {
  // Summing each claimed length anew would read 10^10 bytes.
  const bytes = new Uint8Array(1_200_000).map((_, i) => [0xb5, 0x62, 1, 7, 0xff, 0xff][i % 6]);
  bytes.set(ACK, bytes.length - 12);
  expect((await formatOf("ubx")).decode(bytes).ack_ack.for_id).toEqual([0x8a]);
});

test("a length of gigabytes is neither waited for nor allocated", async () => {
  const format = await formatOf("decode m big_endian { sync 0xAA, n: u32, xs: repeat n { x: u8 }, checksum crc32 }\nm");
  const decoder = format.decoder();
  decoder.push(parseHex("AA FF FF FF FF"));
  expect(decoder.release()).toHaveLength(0);
  expect(plain(decoder.finish()).report).toMatchObject({ messages: 0, malformed: 1, skipped_bytes: 5 });
});

test("without a checksum, a false length gives way to the messages inside it", async () => {
  const format = await formatOf("decode m big_endian { sync 0xEB90, n: u8, data: bytes(n) }\nm");
  const log = format.decode(parseHex("EB 90 06 EB 90 01 11 EB 90 01 22"));
  expect(log.data).toEqual([Uint8Array.of(0x11), Uint8Array.of(0x22)]);
  expect(log.report).toMatchObject({ malformed: 1, skipped_bytes: 3 });
});

test("without a sync, a bad record costs only itself", async () => {
  const log = (await formatOf("decode m big_endian { x: u8, checksum xor8 }\nm")).decode(
    parseHex("01 01 02 00 03 03 04"),
  );
  expect(log.x).toEqual([1, 3]);
  expect(log.report).toMatchObject({ bad_checksums: 1, truncated: 1, skipped_bytes: 3 });
});

test("a count out of range, an unknown kind and a short payload each leave no rows behind", async () => {
  const format = await formatOf(`decode m big_endian {
    sync 0xAA, length: u8 valid 1..9
    sized length { kind: u8, match kind { 1 => a: { n: u8, xs: repeat n { x: u8 }, y: u8 } } }
    sync 0x55
  }\nm`);
  const log = format.decode(parseHex("AA 0A  AA 01 02 55  AA 03 01 01 07 55  AA 05 01 01 08 09 00 55"));
  expect([log.a.y, log.a.xs.x]).toEqual([[9], [8]]);
  expect(log.report).toMatchObject({ messages: 1, out_of_range: 1, unknown: 1, malformed: 1, skipped_bytes: 13 });
});

test("a notice appears only when something was wrong", async () => {
  expect((await run('let log = unpack(hex("B5 62 0A 04 00 00 0E 34"), ubx)')).notices).toEqual([]);
  expect((await run('let log = unpack(hex("B5 62 0A 04 00 00 0E 35 B5 62 0A"), ubx)')).notices).toEqual([
    "unpack: 0 good messages, but 1 bad checksum, 1 cut-off message, 11 skipped bytes; report(…).problems says where",
  ]);
});

test("UBX, NMEA, RTCM 3 and unknown IDs in one stream are all accounted for", async () => {
  const stream = joined(ACK, new TextEncoder().encode(GGA), await packed(STATION, "rtcm3"), [0, 0], POLL);
  const digits = Array.from(stream, (byte) => byte.toString(16).padStart(2, "0")).join("");
  const all = plain(await valueOf(`unpack(hex("${digits}"), receiver_log)`));
  expect(all.protocol).toEqual(["ubx", "nmea", "rtcm3", "ubx"]);
  expect([all.ack_ack.for_id, all.station.z, all.ubx.other.id, all.gga.talker]).toEqual([[0x8a], [3], [4], ["GP"]]);
  expect(all.report.skipped_bytes).toBe(2);
  expect((await formatOf("ubx")).decode(stream).report).toMatchObject({
    messages: 2,
    skipped_bytes: stream.length - 18,
  });
});

test("a decoder stops at a limit and hands the remaining bytes on", async () => {
  const decoder = (await formatOf("ubx")).decoder();
  expect(decoder.push(joined(ACK, POLL, ACK.subarray(0, 3)), 1)).toEqual(joined(POLL, ACK.subarray(0, 3)));
  expect(plain(decoder.finish()).report).toMatchObject({ messages: 1, skipped_bytes: 0 });
});

const MACM = `{ signal: "gps_l1ca", tow: 1 s, obs: table(sid: [2, 7], cn0: [40, 41], phase: [1.5, 2.5],
  pseudorange: [2e7, 2.1e7] m, rate: [1, -1] Hz, lock: [3, 4] s) }`;
const MSM = `{ type: 1074, msm: { station_id: 1, tow: 2 s, more: false, iods: 0, clock_steering: 0, external_clock: 0,
  divergence_free: false, smoothing: 0, sat_mask: hex("A0 00 00 00 00 00 00 00"), signal_mask: hex("40 00 00 00"),
  cell_mask: hex("C0"), sats: table(whole_delay: [70, 71] ms, rough_delay: [0, 0.5] ms),
  obs: table(code_delay: [1, 2] ns, phase_delay: [3, 4] ns, lock_indicator: [1, 2], half_cycle: [false, true], cn0: [40, 41]) } }`;

test.each([
  ["macm", `[${MACM}, ${MACM}]`],
  [
    "ubx",
    "[{ cfg_valset: { items: table(key: [0x30210001, 0x50000000], value: [1, 2]) } }, { ack_nak: { for_class: 1, for_id: 2 } }]",
  ],
  ["rtcm3", `[${STATION}, ${MSM}]`],
  [
    "cnav",
    '[{ prn: 1, type: 15, tow: 6 s, text: { text: "HELLO", text_page: 1 } }, { prn: 2, type: 0, tow: 0 s, other: { data: hex("' +
    "00".repeat(30) + '") } }]',
  ],
  [
    "lnav",
    '[{ tow: 6 s, subframe: 4, special: { text: "HELLO" } }, { tow: 12 s, subframe: 5, special: { text: "AGAIN" } }]',
  ],
])(
  "a mutated %s stream never throws, loses only damaged messages, and decodes alike in any chunks",
  async (name, rows) => {
    const format = await formatOf(name), pair = await packed(rows, name), clean = joined(pair, pair, pair, pair);
    const edit = fc.tuple(fc.nat(clean.length), fc.nat(3), fc.array(fc.nat(255), { maxLength: 3 }));
    await fc.assert(
      fc.property(fc.array(edit, { maxLength: 3 }), fc.integer({ min: 1, max: 50 }), (edits, chunk) => {
        const bytes = [...clean];
        for (const [at, removed, added] of edits) bytes.splice(at, removed, ...added);
        const whole = format.decode(Uint8Array.from(bytes));
        expect(whole.report.messages).toBeGreaterThanOrEqual(8 - 2 * edits.length);
        expect(format.decode(Uint8Array.from(bytes), chunk)).toEqual(whole);
      }),
      { seed: 3, numRuns: 60 },
    );
  },
);

test("a message is given as soon as it is whole, even if it ends like the start of another", async () => {
  const decoder = (await formatOf("decode m big_endian { sync 0xEB90, x: u8, checksum xor8 from x }\nm")).decoder();
  decoder.push(parseHex("EB 90 EB EB"));
  expect(decoder.messages).toBe(1);
});

test("bytes that arrive one at a time, starting mid-message, give the rows of the whole", async () => {
  const format = await formatOf("macm"), message = await packed(MACM, "macm");
  const log = format.decode(joined(message.subarray(9), message, message), 1);
  expect(log.obs.sid).toEqual([2, 7, 2, 7]);
  expect(log.report.skipped_bytes).toBe(message.length - 9);
});
