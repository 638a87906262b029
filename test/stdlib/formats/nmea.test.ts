import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Scanner } from "../../../stdlib/formats/framing.ts";
import {
  encodeSentence,
  frameSentence,
  nmeaFramers,
  NmeaSentences,
  readNmea,
  type SentenceType,
} from "../../../stdlib/formats/nmea/mod.ts";

const DEG = Math.PI / 180;
const ascii = (text: string) => new TextEncoder().encode(text);
const read = (...bodies: string[]) => readNmea(ascii(bodies.map(frameSentence).join("")));
const firstRow = ({ numbers, texts }: { numbers: object; texts: object }) =>
  Object.fromEntries([...Object.entries(numbers), ...Object.entries(texts)].map(([name, column]) => [name, column[0]]));

const EXAMPLES: [string, Record<string, number | string>][] = [
  ["GPGGA,123519.25,4807.0380000,S,01131.5000000,W,4,08,0.9,545.4,M,-46.9,M,1.5,0133", {
    ...{ time: 45319.25, lat: -48.1173 * DEG, lon: -11.525 * DEG, quality: 4, satellites: 8, hdop: 0.9 },
    ...{ msl: 545.4, separation: -46.9, age: 1.5, station: 133 },
  }],
  ["GNRMC,235960.00,A,0030.0000000,N,17959.4000000,E,36.0,84.4,311216,3.1,W,D,V", {
    ...{ time: 86400, status: "A", lat: 0.5 * DEG, lon: 179.99 * DEG, speed: 18.52, course: 84.4 * DEG, date: 17166 },
    ...{ variation: -3.1 * DEG, mode: "D", nav_status: "V" },
  }],
  ["GLGLL,4930.0000000,N,12315.0000000,W,000001.125,A,A", { lat: 49.5 * DEG, lon: -123.25 * DEG, time: 1.125 }],
  ["GNGSA,A,3,04,05,,,,,,,,,,,2.5,1.3,2.1,3", { selection: "A", fix: 3, pdop: 2.5, hdop: 1.3, vdop: 2.1, system: 3 }],
  ["GAGSV,2,1,06,01,40,083,46,02,,,17,B", { parts: 2, part: 1, in_view: 6, signal: 11 }],
  ["GPGST,010203.00,1.0,2.0,3.0,45.0,4.0,5.0,6.0", {
    orientation: 45 * DEG,
    sigma_north: 4,
    sigma_east: 5,
    sigma_up: 6,
  }],
  ["IIVTG,54.7,T,34.4,M,3.6,N,6.667,K,A", { course: 54.7 * DEG, magnetic_course: 34.4 * DEG, speed: 1.852, mode: "A" }],
  ["GPZDA,201530.00,04,07,2002,-05,30", { time: 72930, day: 4, month: 7, year: 2002, zone_hours: -5 }],
  ["GNGNS,014035.00,4330.0000000,S,17230.0000000,E,RAN,13,0.9,25.63,11.24,,,S", { mode: "RAN", msl: 25.63 }],
  ["HEHDT,274.07,T", { heading: 274.07 * DEG }],
];

describe.for(EXAMPLES)("%s", ([body, values]) => {
  const type = body.slice(2, 5).toLowerCase() as SentenceType;

  test("is read in SI units", () => {
    const row = firstRow(read(body).log.tables[type]);
    for (const [name, value] of Object.entries(values)) {
      expect(row[name], name).toEqual(typeof value === "number" ? expect.closeTo(value, 12) : value);
    }
  });

  test("is written as it was", () => {
    const table = read(body).log.tables[type];
    const satellites = Array.from(
      { length: table.satellites?.rows ?? 0 },
      (_, k) =>
        Object.fromEntries(Object.entries(table.satellites!.numbers).map(([name, column]) => [name, column[k]])),
    );
    expect(encodeSentence(body.slice(0, 2), type, firstRow(table), satellites)).toBe(frameSentence(body));
  });
});

test("the checksum is the XOR of the bytes between $ and *", () => {
  expect(frameSentence("ABC,")).toBe(`$ABC,*${(65 ^ 66 ^ 67 ^ 44).toString(16).toUpperCase()}\r\n`);
  expect(() => frameSentence("PMTK1,a\r\n$PMTK2")).toThrow(/not an NMEA sentence/);
});

test("minutes that round up carry into the degrees, and values that do not fit are refused", () => {
  expect(encodeSentence("GP", "gll", { lat: (10 - 1e-12) * DEG, lon: 0 })).toMatch(
    /^\$GPGLL,1000.0000000,N,00000.0000000,E\*/,
  );
  expect(() => encodeSentence("GP", "gll", { lat: 91 * DEG })).toThrow(/lat is 91, and NMEA allows -90 to 90/);
});

test("satellites become rows of their sentence, and a GSA may have more than twelve", () => {
  const { tables } =
    read("GPGSV,1,1,00", "GPGSV,1,1,02,07,40,083,,09,,,17,,,,", `GPGSA,A,3${",1".repeat(16)},3,2,1`).log;
  expect([...tables.gsv.satellites!.parent]).toEqual([1, 1]);
  expect([...tables.gsv.satellites!.numbers.cn0]).toEqual([NaN, 17]);
  expect([tables.gsa.satellites!.rows, tables.gsa.numbers.pdop[0]]).toEqual([16, 3]);
});

test("unknown and proprietary sentences are kept as text", () => {
  const { log } = readNmea(ascii(`$SDDBS,76.7,f\n${frameSentence("PGRMC,A")}${frameSentence("!AIVDM,1,1").trim()}`));
  expect([log.talker, log.type]).toEqual([["SD", "P", "AI"], ["DBS", "GRMC", "VDM"]]);
  expect(log.other.texts.text[0]).toBe("$SDDBS,76.7,f");
});

test.for([
  ["lat", "GPGGA,120000,4860.0,N,01131.0,E,1,08,0.9,545.4,M,46.9,M,,"],
  ["lat", "GPGGA,120000,4807.0,,01131.0,E,1,08,0.9,545.4,M,46.9,M,,"],
  ["msl", "GPGGA,120000,4807.0,N,01131.0,E,1,08,0.9,545.4,F,46.9,M,,"],
  ["hdop", "GPGGA,120000,4807.0,N,01131.0,E,1,08,0.9.1,545.4,M,46.9,M,,"],
  ["time", "GPGGA,120060,4807.0,N,01131.0,E,1,08,0.9,545.4,M,46.9,M,,"],
])("an impossible %s is missing and counted, and the rest of its sentence is kept", ([field, body]) => {
  const { log, account } = read(body);
  expect([log.tables.gga.numbers[field][0], log.tables.gga.numbers.satellites[0]]).toEqual([NaN, 8]);
  expect(account.problems).toMatchObject([{ kind: "out_of_range", field }]);
});

test("damage costs only the damaged sentences", () => {
  const good = frameSentence("HEHDT,274.07,T");
  const pieces = [good, good.replace("274", "275"), "$HEHDT,27", good, "$HEHDT,2,T\r\n", good, "$HEHDT,27"];
  const { log, account } = readNmea(ascii(pieces.join("")));
  expect([...log.tables.hdt.numbers.heading]).toEqual(Array(3).fill(274.07 * DEG));
  expect(Object.fromEntries(account.counts)).toEqual({ bad_checksum: 1, malformed: 2, truncated: 1 });
  expect(account.skippedBytes).toBe(pieces.join("").length - 3 * good.length);
});

test("a mutated stream never throws, and any chunking gives the same rows and account", async () => {
  const stream = ascii(EXAMPLES.map(([body]) => frameSentence(body)).join(""));
  const mutations = fc.array(fc.tuple(fc.nat(stream.length - 1), fc.constantFrom(...ascii("$*,\r\n.0A\0!"))));
  await fc.assert(
    fc.property(mutations, fc.integer({ min: 1, max: 40 }), (changes, size) => {
      const bytes = stream.slice();
      for (const [at, byte] of changes) bytes[at] = byte;
      const sentences = new NmeaSentences();
      const scanner = new Scanner(nmeaFramers(sentences));
      for (let at = 0; at < bytes.length; at += size) scanner.push(bytes.subarray(at, at + size));
      scanner.flush();
      expect({ log: sentences.log(), account: scanner.account }).toEqual(readNmea(bytes));
    }),
    { seed: 183, numRuns: 150 },
  );
});
