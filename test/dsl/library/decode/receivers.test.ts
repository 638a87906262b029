import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { encodeUbxFrame } from "../../../../stdlib/devices/ubx-frames.ts";
import { parseHex } from "../../../../stdlib/formats/hex.ts";
import { run, valueOf } from "../../../support/language.ts";
import { formatOf, joined, plain, sharedBytes, sharedLines } from "../../../support/messages.ts";
import { python, tool } from "../../../support/outside.ts";

const DEG = Math.PI / 180, C = 299_792_458;

/** The observations of one satellite in the first epoch of a RINEX 3 file that has it, by their order in the header. */
function firstObservations(lines: string[], sat: string): number[] {
  const line = lines.slice(lines.findIndex((line) => line.includes("END OF HEADER"))).find((line) =>
    line.startsWith(sat)
  )!;
  return line.slice(3).match(/.{1,16}/g)!.map((cell) => parseFloat(cell.slice(0, 14)));
}

function expectWithin(actual: number[], expected: number[], tolerance: number) {
  expect(actual).toHaveLength(expected.length);
  actual.forEach((value, i) => expect(Math.abs(value - expected[i]), `item ${i}`).toBeLessThanOrEqual(tolerance));
}

test("a built-in format shows source that can be pasted into a program", async () => {
  const format = await valueOf("ubx"),
    source = plain(format.type.role.view(format)).replace("decode ubx", "decode mine");
  expect(plain(await valueOf(`${source}\nunpack(hex("B5 62 05 01 02 00 06 8A 98 C1"), mine)`)).ack_ack.for_id).toEqual([
    0x8a,
  ]);
});

test("`read` recognises each format, and `write` produces what it reads", async (context) => {
  const folder = await Deno.makeTempDir();
  context.onTestFinished(() => Deno.remove(folder, { recursive: true }));
  await run(
    `write({ ack_ack: { for_class: 6, for_id: 1 } }, "a.ubx")
    write({ type: 1006, station: { station_id: 1, x: 1 m, y: 2 m, z: 3 m, antenna_height: 0.2 m } }, "a.rtcm3")
    write(table(signal: "gps_l5q", tow: [1, 1, 2] s, sid: [1, 2, 1], cn0: 40, phase: 0, pseudorange: 2e7 m, rate: 0 Hz, lock: 9 s), "a.macm")
    write(read("a.ubx"), "b.ubx")
    assert read("b.ubx").ack_ack.for_id == 1
    assert read("a.rtcm3").station.antenna_height == 0.2 m
    assert read("a.macm").n == [2, 1]
    assert last(dissect("a.macm", macm, offset: 1)).offset == 103`,
    { folder },
  );
});

describe("MACM", () => {
  test("Figure 1 of the standard has one good message and one bad", async (context) => {
    const bytes = sharedBytes(context, "macm/figure-1.bin"),
      format = await formatOf("macm"),
      log = format.decode(bytes);
    expect(log).toMatchObject({ signal: ["gps_l1ca"], tow: [245_370], offset: [3.9384765625] });
    expect(log.obs).toMatchObject({
      sid: [2, 24, 7, 9, 14, 16],
      cn0: [36, 41, 43, 40, 37, 38],
      polarity: Array(6).fill(5),
    });
    // CONDITION is 0x053F.
    const flags = [
      "healthy",
      "pseudorange_valid",
      "phase_valid",
      "rate_valid",
      "pseudorange_iono_corrected",
      "phase_iono_corrected",
    ];
    expect([...flags, "pseudorange_tropo_corrected", "phase_tropo_corrected", "jammed"].map((flag) => log.obs[flag][0]))
      .toEqual([1, 1, 1, 1, 1, 1, 0, 0, 0]);
    expect(log.obs.pseudorange[0]).toBeCloseTo(20_572_019.7671, 4);
    expect(log.report.problems.offset[log.report.problems.kind.indexOf("bad_checksum")]).toBe(0xfe);
    expect(format.repack(bytes)).toEqual(bytes.subarray(0x19, 0xb9));
  });

  const epoch = (tow: number, locks: number[], signal = "gps_l1ca") =>
    `{ signal: "${signal}", tow: ${tow} s, obs: table(sid: [1, 2, 3, 4], cn0: 40, phase: 0, pseudorange: 2e7 m, rate: 0 Hz, lock: [${locks}] s) }`;

  test("a slip is a lock time that fell, or that is shorter than the step; one that stands still is not", async () => {
    const rows = [epoch(604_795, [50, 50, 2.25, 99]), epoch(0, [1, 1, 1, 1], "gps_l5q"), epoch(5, [60, 4, 9.65, 99])];
    expect(plain(await valueOf(`unpack(pack([${rows}], macm), macm).obs.slip`))).toEqual([
      0,
      0,
      0,
      0,
      0,
      0,
      0,
      0,
      0,
      1,
      1,
      0,
    ]);
  });

  test("a legacy message is counted and not read", async () => {
    const message = plain(await valueOf(`pack(${epoch(1, [1, 1, 1, 1])}, macm)`));
    const log = (await formatOf("macm")).decode(joined(message, message.with(3, 0x4d), message), 5);
    expect(log.report).toMatchObject({ messages: 2, legacy: 1, bad_checksums: 0, skipped_bytes: message.length });
  });
});

describe("UBX", () => {
  test("NAV-PVT, HPPOSLLH, TIMEGPS and SAT agree with gpsd", async (context) => {
    const bytes = sharedBytes(context, "gnss/ubx/coldstart_lnav.ubx.gz").subarray(2_800_000),
      log = (await formatOf("ubx")).decode(bytes);
    const answers = spawnSync(tool(context, "gpsdecode"), { input: bytes, encoding: "utf8" }).stdout.trim().split("\n")
      .map((line) => JSON.parse(line));
    const fix = answers.findLast((answer) => answer.class === "TPV"),
      sky = answers.findLast((answer) => answer.satellites);
    const last = (table: Record<string, number[]>, ...names: string[]) => names.map((name) => table[name].at(-1)!);

    expectWithin(last(log.nav_pvt, "lat", "lon"), [fix.lat * DEG, fix.lon * DEG], 1e-12);
    expectWithin(last(log.nav_pvt, "h", "msl", "vn", "ve", "vd"), [
      fix.altHAE,
      fix.altMSL,
      fix.velN,
      fix.velE,
      fix.velD,
    ], 0.01);
    expect(last(log.nav_pvt, "fix", "year", "month", "day")).toEqual(["3d", 2025, 4, 25]);
    expectWithin(last(log.nav_hpposllh, "lat", "lon"), [fix.lat * DEG, fix.lon * DEG], 0.5e-7 * DEG);
    expectWithin(last(log.nav_hpposllh, "h", "sigma_horizontal"), [fix.altHAE, fix.eph], 0.001);
    expect(last(log.nav_timegps, "leap_seconds", "week")).toEqual([fix.leapseconds, 2363]);
    const sats = (name: string) => log.nav_sat.sats[name].slice(-sky.satellites.length);
    expect([sats("sv"), sats("cn0"), sats("used"), sats("az").map((az: number) => Math.round(az / DEG))])
      .toEqual(
        ["svid", "ss", "used", "az"].map((name) => sky.satellites.map((sat: Record<string, number>) => +sat[name])),
      );
  });

  test("an elevation that the receiver does not know is missing, and packs back as it came", async () => {
    // Two satellites, at 0xA5 = -91° and 0xFB = -5°.
    const payload = parseHex("00000000 01 02 0000  00 0B 12 A5 0000 0000 00000000  00 0C 12 FB 0A00 0000 00000000");
    const bytes = encodeUbxFrame({ messageClass: 0x01, id: 0x35, payload }), format = await formatOf("ubx");
    expect(format.decode(bytes).nav_sat.sats.el).toEqual([NaN, expect.closeTo(-5 * DEG, 12)]);
    expect(format.repack(bytes)).toEqual(bytes);
  });

  test("RXM-RAWX agrees with RTKLIB", async (context) => {
    const { obs } = (await formatOf("ubx")).decode(sharedBytes(context, "gnss/ubx/f9p_20230919_mixed.ubx")).rxm_rawx;
    const row = obs.system.findIndex((system: string, i: number) =>
      system === "gps" && obs.signal[i] === 0 && obs.phase_valid[i]
    );
    const expected = firstObservations(
      sharedLines(context, "gnss/ubx/f9p_20230919_mixed.obs.gz"),
      `G${`${obs.sv[row]}`.padStart(2, "0")}`,
    );
    expectWithin([obs.pseudorange[row], obs.phase[row], obs.doppler[row], obs.cn0[row]], expected.slice(0, 4), 0.0005);
  });

  test("a real log packs to the bytes that it came from", async (context) => {
    const bytes = sharedBytes(context, "gnss/ubx/m8t_g03_almanac.ubx"), format = await formatOf("ubx");
    expect(format.decode(format.repack(bytes)).rxm_sfrbx.words).toEqual(format.decode(bytes).rxm_sfrbx.words);
    const start = sharedBytes(context, "gnss/ubx/sfrbx_l2c_l5.ubx.gz").subarray(0, 20_000),
      packed = format.repack(start);
    expect(packed).toEqual(start.subarray(0, start.length - format.decode(start).report.skipped_bytes));
  });

  test("gpsd's ubxtool reads a packed CFG-VALSET and MON-VER", async (context) => {
    const bytes = plain(
      await valueOf(`pack([
        { cfg_valset: { flash: true, items: table(key: [0x30210001, 0x10740002, 0x40520001], value: [100, 1, 115200]) } },
        { mon_ver: { software: "EXT CORE 1.00", hardware: "00190000", extensions: [{ extension: "PROTVER=27.31" }] } },
      ], ubx)`),
    );
    const said: string = python(
      context,
      ["gps"],
      `import contextlib, io, gps.ubx
reader, out, rest = gps.ubx.ubx(), io.StringIO(), bytearray(data)
reader.timestamp = 0
with contextlib.redirect_stdout(out):
    while rest: rest = rest[reader.decode_msg(rest):]
result = out.getvalue()`,
      [...bytes],
    );
    for (
      const line of [
        "ram flash",
        "CFG-RATE-MEAS/0x30210001 val 100",
        "BAUDRATE/0x40520001 val 115200",
        "hwVersion 00190000",
        "extension PROTVER=27.31",
      ]
    ) {
      expect(said).toContain(line);
    }
  });

  test("a poll is kept as bytes, not misread as its answer", async () => {
    const log = (await formatOf("ubx")).decode(parseHex("B5 62 01 07 00 00 08 19"));
    expect([log.nav_pvt.tow, log.other.id, log.report.malformed]).toEqual([[], [7], 0]);
  });
});

describe("RTCM 3", () => {
  const LOG = "gnss/rtcm3/msm7_20221213";

  test("1005 and 1033 agree with gpsd", async (context) => {
    const log = (await formatOf("rtcm3")).decode(sharedBytes(context, `${LOG}.rtcm3`));
    const answers = sharedLines(context, `${LOG}.gpsdecode.json.gz`);
    const [station, equipment] = [1005, 1033].map((type) =>
      JSON.parse(answers.find((line) => line.includes(`"type":${type}`))!)
    );
    expect(["x", "y", "z", "one_oscillator"].map((name) => log.station[name][0])).toEqual([
      station.x,
      station.y,
      station.z,
      +station.sro,
    ]);
    expect([log.equipment.antenna[0], log.equipment.receiver[0]]).toEqual([equipment.desc, equipment.receiver]);
  });

  test("MSM7 and 1019 agree with RTKLIB", async (context) => {
    const log = (await formatOf("rtcm3")).decode(sharedBytes(context, `${LOG}.rtcm3`)), { obs } = log.msm;
    const lines = sharedLines(context, `${LOG}.obs.gz`), l1 = C / 1575.42e6;
    const first = obs.tow[obs.type.indexOf(1077)];
    const rows = [...obs.sv.keys()].filter((i) => obs.type[i] === 1077 && obs.signal[i] === 2 && obs.tow[i] === first);
    expect(rows.length).toBeGreaterThan(8);
    for (const i of rows) {
      const expected = firstObservations(lines, `G${`${obs.sv[i]}`.padStart(2, "0")}`).slice(0, 4);
      // RINEX has three decimals, and RTKLIB holds Doppler in single precision.
      const doppler = Math.fround(-obs.range_rate[i] / l1);
      expectWithin(
        [obs.pseudorange[i], obs.phase_range[i] / l1, doppler, obs.cn0[i]],
        expected,
        0.00051,
      );
    }

    const nav = sharedLines(context, `${LOG}.nav`), sets = log.gps_ephemeris;
    const at = nav.findIndex((line) => line.startsWith(`G${`${sets.prn[0]}`.padStart(2, "0")}`));
    const numbers = nav.slice(at, at + 6).flatMap((line) => line.slice(4).replaceAll("D", "e").match(/.{19}/g)!).slice(
      1,
      20,
    ).map(Number);
    "af0 af1 af2 iode crs delta_n m0 cuc e cus sqrt_a toe cic omega0 cis i0 crc omega omega_dot".split(" ").forEach((
      name,
      i,
    ) => expectWithin([sets[name][0]], [numbers[i]], 1e-11 * Math.abs(numbers[i])));
  });

  test("a real log packs to the bytes that it came from", async (context) => {
    const bytes = sharedBytes(context, `${LOG}.rtcm3`).subarray(0, 30_000), format = await formatOf("rtcm3");
    const [start] = format.decode(bytes).report.problems.length, packed = format.repack(bytes);
    expect(packed.length).toBeGreaterThan(28_000);
    expect(packed).toEqual(bytes.subarray(start, start + packed.length));
  });

  test.for([1074, 1075, 1076])("RTKLIB reads a packed %d as it was meant", async (type, context) => {
    const rates = type === 1075, folder = await Deno.makeTempDir();
    context.onTestFinished(() => Deno.remove(folder, { recursive: true }));
    const { shown: [bytes, obs] } = await run(`let data = pack({ type: ${type}, msm: {
      station_id: 1, tow: 3600 s, more: false, iods: 0, clock_steering: 0, external_clock: 0, divergence_free: false,
      smoothing: 0, sat_mask: hex("21 00 00 00 00 00 00 00"), signal_mask: hex("40 40 00 00"), cell_mask: hex("B0")
      sats: table(whole_delay: [70, 75] ms, rough_delay: [0.25, 0.5] ms${
      rates ? ", info: 0, rough_rate: [100, -200] m/s" : ""
    })
      obs: table(code_delay: [10, -20, 30] ns, phase_delay: [11, -21, 31] ns, lock_indicator: 9, half_cycle: false,
        cn0: [40, 41, 42]${rates ? ", fine_rate: [0.1, 0.2, 0.3] m/s" : ""})
    } }, rtcm3)\ndata\nunpack(data, rtcm3).msm.obs`);
    await Deno.writeFile(`${folder}/in`, plain(bytes));
    spawnSync(tool(context, "convbin"), [
      "-r",
      "rtcm3",
      "-tr",
      "2022/12/11",
      "01:00:00",
      "-v",
      "3.04",
      "-od",
      "-os",
      "-o",
      `${folder}/out`,
      `${folder}/in`,
    ]);
    const read = firstObservations((await Deno.readTextFile(`${folder}/out`)).split("\n"), "G08"),
      ours = plain(obs),
      l2 = C / 1227.6e6;
    expect([ours.sv, ours.signal]).toEqual([[3, 8, 8], [2, 2, 10]]);
    expectWithin([ours.pseudorange[2]], [(0.0755 + 30e-9) * C], 0.01);
    expectWithin(rates ? [read[4], read[5], read[7]] : read.slice(3), [
      ours.pseudorange[2],
      ours.phase_range[2] / l2,
      42,
    ], 0.00051);
    if (rates) expectWithin([read[6]], [199.7 / l2], 0.00051);
  });
});
