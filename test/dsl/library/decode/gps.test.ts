import { describe, expect, test } from "vitest";
import { readBits, sliceBits, writeBits } from "../../../../stdlib/formats/bits.ts";
import { crc, CRC24Q } from "../../../../stdlib/formats/checksums.ts";
import { hexOf, parseHex } from "../../../../stdlib/formats/hex.ts";
import { valueOf } from "../../../support/language.ts";
import { formatOf, joined, plain, sharedBytes, sharedLines } from "../../../support/messages.ts";

const SC = Math.PI;

/** The sixth column of a file of navigation bits. */
function logged(lines: string[], bits: number): Uint8Array[] {
  return lines.map((line) => parseHex(line.split("\t")[5], bits));
}

/** The numbers of each RINEX 4 record of this kind, from af0 on. */
function records(lines: string[], kind: RegExp, length: number): { prn: number; numbers: number[] }[] {
  return lines.flatMap((line, i) => {
    const cells = () => lines.slice(i + 1, i + 1 + length).flatMap((row) => row.slice(4).padEnd(76).match(/.{19}/g)!);
    return kind.test(line) ? [{ prn: Number(line.slice(7, 9)), numbers: cells().slice(1).map(Number) }] : [];
  });
}

/** Some row of the table has all these values, to twelve digits. */
function expectRow(table: Record<string, number[]>, values: Record<string, number>) {
  const near = (row: number) =>
    Object.entries(values).every(([name, x]) => Math.abs(table[name][row] - x) <= 1e-12 * Math.abs(x));
  expect(Object.values(table)[0].some((_, row) => near(row)), JSON.stringify(values)).toBe(true);
}

function named(names: string, numbers: number[]): Record<string, number> {
  return Object.fromEntries(names.split(" ").map((name, i) => [name, numbers[i]]).filter(([name]) => name !== "-"));
}

describe("LNAV", () => {
  test("an hour of subframes passes parity and gives the ephemerides of cssrlib", async (context) => {
    const words = logged(sharedLines(context, "gnss/navbits/233h_gpslnav.txt.gz"), 320);
    const log = (await formatOf("lnav_words")).decode(joined(...words));
    expect(log.report).toMatchObject({ messages: 4974, skipped_bytes: 0 });
    const sets = records(sharedLines(context, "gnss/navbits/233h_rnx.nav.gz"), /EPH G.. LNAV/, 8)
      .filter(({ numbers }) => log.subframe2.sqrt_a.some((root: number) => Math.abs(root - numbers[10]) < 1e-9));
    expect(sets.length).toBeGreaterThanOrEqual(9);
    for (const { numbers } of sets) {
      expectRow(log.subframe1, { ...named("af0 af1 af2", numbers), ...named("health tgd iodc", numbers.slice(24)) });
      expectRow(log.subframe2, named("iode crs delta_n m0 cuc e cus sqrt_a toe", numbers.slice(3)));
      expectRow(log.subframe3, named("cic omega0 cis i0 crc omega omega_dot idot", numbers.slice(12)));
    }
  });

  test("almanacs, health, configuration and UTC from SFRBX agree with gpsd", async (context) => {
    const digits = hexOf(sharedBytes(context, "gnss/ubx/m8t_g03_almanac.ubx"));
    const { lnav } = plain(await valueOf(`gps_messages(unpack(hex("${digits}"), ubx))`));
    const answers = sharedLines(context, "gnss/ubx/m8t_g03_almanac.chk").filter((line) => line.startsWith("{")).map((
      line,
    ) => JSON.parse(line));
    const all = (name: string) => answers.flatMap((answer) => answer[name] ?? []);
    expect([lnav.report.messages, lnav.sat[0], lnav.signal[0]]).toEqual([165, "G03", "L1 C/A"]);
    expect(all("ALMANAC").length).toBeGreaterThan(30);
    for (const raw of all("ALMANAC").filter((page) => page.ID > 0)) {
      expectRow(lnav.almanac, {
        ...{
          sv_id: raw.ID,
          health: raw.Health,
          e: raw.e * 2 ** -21,
          toa: raw.toa * 4096,
          sqrt_a: raw.sqrtA * 2 ** -11,
        },
        ...{ delta_i: raw.deltai * 2 ** -19 * SC, omega_dot: raw.Omegad * 2 ** -38 * SC, m0: raw.M0 * 2 ** -23 * SC },
        ...{
          omega0: raw.Omega0 * 2 ** -23 * SC,
          omega: raw.omega * 2 ** -23 * SC,
          af0: raw.af0 * 2 ** -20,
          af1: raw.af1 * 2 ** -38,
        },
      });
    }
    const [iono] = all("IONO"), [health] = all("HEALTH2"), [flags] = all("HEALTH");
    expectRow(lnav.iono_utc, {
      ...named("alpha0 alpha1 alpha2 alpha3", [-30, -27, -24, -24].map((power, i) => iono[`a${i}`] * 2 ** power)),
      ...named("beta0 beta1 beta2 beta3", [11, 14, 16, 16].map((power, i) => iono[`b${i}`] * 2 ** power)),
      ...{ a0: iono.A0 * 2 ** -30, a1: iono.A1 * 2 ** -50, tot: iono.tot * 4096, week_ot: iono.WNt },
      ...{ leap_seconds: iono.ls, week_lsf: iono.WNlsf, day_lsf: iono.DN, leap_seconds_future: iono.lsf },
    });
    const series = (from: number, to: number, answer: Record<string, number>, key: string) =>
      Array.from({ length: to - from + 1 }, (_, i) => answer[`${key}${from + i}`]);
    expect(lnav.almanac_health.sats.health.slice(0, 24)).toEqual(series(1, 24, health, "SVH"));
    expect(lnav.configuration.health.health.slice(0, 8)).toEqual(series(25, 32, flags, "SVH"));
    const { anti_spoof, code } = lnav.configuration.sats;
    expect(code.slice(0, 32).map((bits: number, i: number) => 8 * anti_spoof[i] + bits)).toEqual(
      series(1, 32, flags, "SV"),
    );
    expect(lnav.special.text[0]).toBe(all("system_message")[0]);
  });

  test("packed subframes are the bits that were sent, and are found at any bit, upright or inverted", async (context) => {
    const words = logged(sharedLines(context, "gnss/navbits/233h_gpslnav.txt.gz").slice(0, 300), 320)
      .filter((subframe) => [2, 3].includes(readBits(subframe, 53, 3))).slice(0, 4);
    // A receiver inverts each word that follows a transmitted 1; this undoes it.
    const sent = new Uint8Array(152);
    let previous = 0;
    words.forEach((subframe, row) => {
      for (let word = 0; word < 10; word++) {
        const bits = readBits(subframe, 32 * word + 2, 30) ^ (previous ? 2 ** 30 - 1 : 0);
        writeBits(sent, 5 + 300 * row + 30 * word, 30, bits);
        previous = bits & 1;
      }
    });
    const format = await formatOf("lnav"), expected = (await formatOf("lnav_words")).decode(joined(...words));
    for (const stream of [sent, sent.map((byte) => ~byte)]) {
      expect(format.decode(stream).subframe2).toEqual(expected.subframe2);
    }
    expect(format.decode(sent).report).toMatchObject({ messages: 4, bad_checksums: 0 });
    expect(format.repack(sent)).toEqual(joined(...words.map((_, row) => sliceBits(sent, 5 + 300 * row, 300))));
    expect(format.decode(sent.with(60, sent[60] ^ 4)).report).toMatchObject({ messages: 3, bad_checksums: 1 });
  });

  test("a correction table has thirty deviations, of which -32 is missing", async () => {
    const data = new Uint8Array(30);
    for (
      const [at, width, value] of [[0, 8, 0x8b], [43, 3, 4], [48, 8, 64 + 52], [56, 2, 1], [58, 6, 31], [64, 6, 32], [
        232,
        6,
        63,
      ]]
    ) {
      writeBits(data, at, width, value);
    }
    const program = `decode raw big_endian { coded lnav_parity { data: bytes(30) } }
      unpack(pack({ data: hex("${hexOf(data)}") }, raw), lnav).nmct`;
    const { availability, deviations: { erd, slot } } = plain(await valueOf(program));
    expect([availability[0], erd[1], slot[29]]).toEqual([1, NaN, 30]);
    expect([erd[0], erd[29]]).toEqual([expect.closeTo(9.3, 12), -0.3]);
  });
});

describe("CNAV", () => {
  test("an hour of messages passes the CRC and gives the ephemerides of cssrlib", async (context) => {
    const messages = logged(sharedLines(context, "gnss/navbits/233h_gpscnav.txt.gz"), 300),
      format = await formatOf("cnav");
    const log = format.decode(joined(...messages));
    expect([log.report.messages, log.orbit1.toe.length, log.eop.xp.length, log.utc.a0.length]).toEqual([
      6376,
      1596,
      552,
      1039,
    ]);
    const sets = records(sharedLines(context, "gnss/navbits/233h_rnx.nav.gz"), /EPH G.. CNAV/, 9)
      .filter(({ numbers }) => log.orbit1.m0.some((m0: number) => Math.abs(m0 - numbers[6]) < 1e-11));
    expect(sets.length).toBeGreaterThanOrEqual(9);
    for (const { prn, numbers } of sets) {
      expectRow(log.clock, { prn, ...named("af0 af1 af2", numbers), ...named("ura_ned0 ura_ned1", numbers.slice(21)) });
      expectRow(log.orbit1, {
        prn,
        ...named("a_dot - delta_n m0 - e - - top - - - - - omega - - delta_n_dot - - ura_ed", numbers.slice(3)),
      });
      expectRow(log.orbit2, {
        prn,
        ...named("crs - - cuc - cus - - cic omega0 cis i0 crc - - idot", numbers.slice(4)),
      });
      expectRow(log.delays, { prn, ...named("tgd - isc_l1ca isc_l2c isc_l5i isc_l5q", numbers.slice(25)) });
    }
    // Reserved bits are sent as zeros, so only messages that have them so come back bit for bit.
    const isPlain = (message: Uint8Array) => readBits(message, 14, 6) === 10 && readBits(message, 273, 3) === 0;
    const orbits = joined(...messages.filter(isPlain).slice(0, 20));
    expect([orbits.length, format.repack(orbits)]).toEqual([760, orbits]);
  });

  test("SFRBX yields every LNAV and CNAV message of GPS", async (context) => {
    const digits = hexOf(sharedBytes(context, "gnss/ubx/f9p_20230919_mixed.ubx"));
    const { lnav, cnav } = plain(await valueOf(`gps_messages(unpack(hex("${digits}"), ubx))`));
    const ofGps = (table: { sat: string[] }) => table.sat.filter((sat) => sat.startsWith("G")).length;
    expect([lnav, cnav, cnav.orbit1, cnav.orbit2, cnav.eop, cnav.utc].map(ofGps)).toEqual([54, 24, 8, 8, 6, 2]);
    expect([lnav.report.skipped_bytes, cnav.report.skipped_bytes]).toEqual([0, 0]);
  });
});

describe("CNAV-2", () => {
  test("subframe 2 and page 1 give the values of GNSSTk", async (context) => {
    const lines = sharedLines(context, "gnss/navbits/cnav2_subframes.txt").map((line) => line.split(" "));
    const orbit = (await formatOf("cnav2_subframe2")).decode(parseHex(lines[1][7]));
    const page = (await formatOf("cnav2_subframe3")).decode(parseHex(lines[3][7]));
    const ours: Record<string, number[]> = {
      ...{
        toe: orbit.toe,
        top: orbit.top,
        Cuc: orbit.cuc,
        Cus: orbit.cus,
        Crc: orbit.crc,
        Crs: orbit.crs,
        Cic: orbit.cic,
      },
      ...{ Cis: orbit.cis, M0: orbit.m0, dn: orbit.delta_n, dndot: orbit.delta_n_dot, ecc: orbit.e, Adot: orbit.a_dot },
      ...{ OMEGA0: orbit.omega0, i0: orbit.i0, w: orbit.omega, idot: orbit.idot, af0: orbit.af0, af1: orbit.af1 },
      ...{
        uraED: orbit.ura_ed,
        uraNED0: orbit.ura_ned0,
        uraNED2: orbit.ura_ned2,
        deltaA: orbit.delta_a,
        tgd: orbit.tgd,
      },
      ...{
        dOMEGAdot: orbit.delta_omega_dot,
        iscL1CP: orbit.isc_l1cp,
        iscL1CD: orbit.isc_l1cd,
        a0: page.utc.a0,
        a1: page.utc.a1,
      },
      ...{ deltatLS: page.utc.leap_seconds, tot: page.utc.tot, wnot: page.utc.week_ot, wnLSF: page.utc.week_lsf },
      ...{
        "alpha[0]": page.iono.alpha0,
        "beta[0]": page.iono.beta0,
        iscL1CA: page.delays.isc_l1ca,
        iscL5Q5: page.delays.isc_l5q,
      },
    };
    const rows = sharedLines(context, "gnss/navbits/cnav2_subframes.expected.csv").map((line) => line.split(","));
    for (const [name, [value]] of Object.entries(ours)) {
      const expected = Number(rows.find((row) => row[6] === name)![7]);
      expect(Math.abs(value - expected), name).toBeLessThanOrEqual(1e-8 * Math.abs(expected));
    }
    const { eop } = (await formatOf("cnav2_subframe3")).decode(parseHex(lines[4][7]));
    expect([eop.teop[0], eop.dut1[0] * 2 ** 24]).toEqual([503_808, -2_352_495]);
  });

  test("whole frames of QZSS pass both CRCs, and pack to messages that read the same", async (context) => {
    const frames = logged(sharedLines(context, "gnss/navbits/233h_qzscnav2.txt.gz"), 1800).map((symbols) => {
      const frame = new Uint8Array(111);
      for (const [from, width, to] of [[52, 600, 9], [1252, 274, 609]]) {
        for (let bit = 0; bit < width; bit++) writeBits(frame, to + bit, 1, readBits(symbols, from + bit, 1));
      }
      return frame;
    });
    const format = await formatOf("cnav2"), log = format.decode(joined(...frames));
    expect(log.report).toMatchObject({ messages: 988, bad_checksums: 0 });
    expect([...new Set(log.page)].sort((a, b) => Number(a) - Number(b))).toEqual([1, 2, 3, 4, 6, 60, 61]);
    const some = joined(...frames.slice(0, 100));
    expect(JSON.stringify(format.decode(format.repack(some)))).toBe(JSON.stringify(format.decode(some)));
  });
});

// Each case sets one field to all ones at its place in IS-GPS-200 or IS-GPS-800: first bit from 1, and length.
const PLACES: [format: string, type: number, column: string, start: number, length: number, value: number][] = [
  ["cnav", 12, "reduced_almanac.toa", 52, 8, 255 * 4096],
  ["cnav", 12, "reduced_almanac.sats.phi0", 267, 7, -SC / 64],
  ["cnav", 13, "corrections.clocks.delta_af1", 258, 8, -(2 ** -51)],
  ["cnav", 14, "corrections.orbits.delta_a", 230, 12, -(2 ** -9)],
  ["cnav", 15, "text.text_page", 271, 4, 15],
  ["cnav", 30, "week_op", 257, 8, 255],
  ["cnav", 30, "iono.beta3", 249, 8, -65_536],
  ["cnav", 31, "reduced_almanac.sats.l5_bad", 272, 1, 1],
  ["cnav", 32, "eop.dut1_rate", 247, 19, -(2 ** -25) / 86_400],
  ["cnav", 32, "eop.yp", 180, 21, -(2 ** -20) * SC / 648_000],
  ["cnav", 33, "utc.leap_seconds_future", 218, 8, -1],
  ["cnav", 34, "corrections.clocks.udra", 180, 5, -1],
  ["cnav", 34, "corrections.orbits.delta_gamma", 221, 15, -(2 ** -32) * SC],
  ["cnav", 35, "ggto.gnss_id", 157, 3, 7],
  ["cnav", 35, "ggto.a2", 189, 7, -(2 ** -68)],
  ["cnav", 36, "text.text_page", 272, 4, 15],
  ["cnav", 37, "midi_almanac.sqrt_a", 191, 17, 131_071 / 16],
  ["cnav", 37, "midi_almanac.af1", 267, 10, -(2 ** -37)],
  ["cnav2_subframe3", 2, "ggto.week_ggto", 34, 13, 8191],
  ["cnav2_subframe3", 3, "reduced_almanac.sats.prn_a", 201, 8, 255],
  ["cnav2_subframe3", 4, "midi_almanac.af0", 145, 11, -(2 ** -20)],
  ["cnav2_subframe3", 5, "corrections.orbits.udra_rate", 159, 5, -1],
  ["cnav2_subframe3", 6, "text.text_page", 15, 4, 15],
];

test.each(PLACES)("%s %d has %s where the specification puts it", async (name, type, column, start, length, value) => {
  const [typeAt, crcAt] = name === "cnav" ? [14, 276] : [8, 250], message = new Uint8Array((crcAt + 31) >> 3);
  message[0] = 0x8b;
  writeBits(message, typeAt, 6, type);
  writeBits(message, start - 1, length, 2 ** length - 1);
  writeBits(message, crcAt, 24, crc(CRC24Q).of(message, 0, crcAt));
  const format = await formatOf(name),
    read = column.split(".").reduce((table, part) => table[part], format.decode(message));
  expect(read.at(-1) / value).toBeCloseTo(1, 14);
  expect(format.repack(message)).toEqual(message);
});
