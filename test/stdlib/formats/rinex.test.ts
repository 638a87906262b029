import { describe, expect, test } from "vitest";
import { InputError } from "../../../stdlib/errors.ts";
import * as rinex from "../../../stdlib/formats/rinex/mod.ts";
import { readSp3 } from "../../../stdlib/formats/sp3.ts";
import { Random } from "../../../stdlib/math/random.ts";
import { formatInstant, instantAt } from "../../../stdlib/time/mod.ts";
import { distance, ESBC, listening, observationsOf, recording, rnx2rtkp, skyOf } from "../../support/gnss.ts";

const bytesOf = (text: string) => new TextEncoder().encode(text);
const header = (...lines: [string, string][]) =>
  [...lines, ["", "END OF HEADER"]].map(([content, label]) => content.padEnd(60) + label + "\n").join("");
const fields = (...values: (number | string)[]) =>
  values.map((value) => typeof value === "string" ? value.padStart(16) : value.toFixed(3).padStart(14) + "  ").join("");
const observationFile = (body: string, ...more: [string, string][]) =>
  header(
    ["     3.04           OBSERVATION DATA    M", "RINEX VERSION / TYPE"],
    ["G    5 C1C L1C D1C C1W S1W", "SYS / # / OBS TYPES"],
    ...more,
  ) + body;
const EPOCH = "> 2024 03 01 12 00 30.0000000  0  1\n";
const read = (text: string, monitor = listening()) => rinex.readRinexObservations(bytesOf(text), monitor).observations;
const same = (a, b) => Object.keys(a).filter((name) => a[name].join() !== b[name].join());

describe("observation files", () => {
  test("blanks are missing, and two codes on one band are both kept", () => {
    const rows = read(observationFile(`${EPOCH}G07${fields(2e7, "105000000.25016", "", 20000001.5, 41)}\n`));
    expect(rows.signal).toEqual(["1C", "1W"]);
    expect([...rows.pseudorange, ...rows.phase, ...rows.doppler, ...rows.cn0])
      .toEqual([2e7, 20000001.5, 105000000.25, NaN, NaN, NaN, NaN, 41]);
    expect([...rows.slip]).toEqual([1, 0]);
  });

  test("epochs are on the header's time system", () => {
    const on = (system: string) =>
      read(observationFile(`${EPOCH}G07${fields(2e7)}\n`, [" ".repeat(48) + system, "TIME OF FIRST OBS"]));
    expect(["GPS", "GLO", "BDT"].map((system) => formatInstant(instantAt(on(system).t, 0), "gps").slice(17, 19)))
      .toEqual(["30", "48", "44"]);
  });

  test("scale factors apply, and an event may change the types in mid-file", () => {
    const event = `>${" ".repeat(30)}4  1\n${"G    1 C5Q".padEnd(60)}SYS / # / OBS TYPES\n`;
    const body = `${EPOCH}G07${fields(2e8)}\n${event}${EPOCH}G07${fields(3e7)}\n`;
    const rows = read(observationFile(body, ["G   10   1 C1C", "SYS / SCALE FACTOR"]));
    expect([rows.signal, [...rows.pseudorange]]).toEqual([["1C", "5Q"], [2e7, 3e7]]);
  });

  test("BeiDou's B1I is band 2, however the file numbers it", () => {
    const file = observationFile(`${EPOCH}C07${fields(2e7, 2e7)}\n`, ["C    2 C1I C1X", "SYS / # / OBS TYPES"]);
    expect([read(file).signal, read(file.replace("3.04", "3.03").replace("C1I", "C7I")).signal])
      .toEqual([["2I", "1X"], ["7I", "2X"]]);
  });

  test("in version 2 a squared carrier is half a cycle in doubt, unless its indicator says the opposite", () => {
    const file = header(
      ["     2.11           OBSERVATION DATA    G", "RINEX VERSION / TYPE"],
      ["     1     2", "WAVELENGTH FACT L1/2"],
      ["     1     1     1   G 3", "WAVELENGTH FACT L1/2"],
      ["     2    L1    L2", "# / TYPES OF OBSERV"],
    ) + ` 94  3  1 12  0 30.0000000  0  3G01G02G03\n${fields(1, 2)}\n${fields(1, "2.0002 ")}\n${fields(1, 2)}\n`;
    expect([...read(file).half_cycle]).toEqual([0, 1, 0, 0, 0, 0]);
  });

  test("version 2.12's letters name the civil signals", () => {
    const file = header(
      ["     2.12           OBSERVATION DATA    G", "RINEX VERSION / TYPE"],
      ["     5    CA    LA    P1    L1    CC", "# / TYPES OF OBSERV"],
    ) + ` 14  3  1 12  0 30.0000000  0  1G01\n${fields(2e7, 1, 2e7, 2, 2e7)}\n`;
    expect([read(file).signal, [...read(file).phase]]).toEqual([["1C", "1W", "2X"], [1, 2, NaN]]);
  });

  test("Compact RINEX 3 keeps the flags of a blank value, and may hold escape lines and end as DOS files do", () => {
    const start = `${"3.0".padEnd(60)}CRINEX VERS   / TYPE\n${" ".repeat(60)}CRINEX PROG / DATE\n`;
    const later = (tens: number) => `${" ".repeat(19)}${tens}\n\n`;
    const body = `${EPOCH.trimEnd()}      G07\n\n3&9000 3&1000      1\n&reserved\n${later(4)}0\n${
      later(5)
    }0 3&2000\n\x1a`;
    const monitor = listening(), rows = read(start + observationFile(body), monitor);
    expect([[...rows.phase], [...rows.slip], monitor.notices]).toEqual([[1, NaN, 2], [1, 0, 1], []]);
  });

  test("a move to a new site gives a notice, and a list of types that lost a line is refused", () => {
    const epoch = `${EPOCH}G07${fields(2e7)}\n`, monitor = listening();
    read(observationFile(`${epoch}>${" ".repeat(30)}3  1\n${"B".padEnd(60)}MARKER NAME\n${epoch}`), monitor);
    expect(monitor.notices).toEqual([expect.stringMatching(/new site at line 6/)]);
    expect(() => read(observationFile(epoch).replace("G    5", "G   15"))).toThrow(/announces 15 .* lists 5/);
  });

  test("a byte-order mark is passed over, and files joined end to end are refused as such", () => {
    const file = observationFile(`${EPOCH}G07${fields(2e7)}\n`);
    expect(read(`\ufeff${file}`).sat).toEqual(["G07"]);
    expect(() => read(file + file)).toThrow("line 6: a second file starts here");
  });

  test("what is not supported or not well formed is named with its line", () => {
    expect(() => read(observationFile("").replace("3.04", "5.00"))).toThrow(
      "line 1: RINEX version 5.00 is not supported",
    );
    expect(() => read(observationFile("").replace("OBSERVATION DATA   ", "METEOROLOGICAL DATA"))).toThrow(
      /METEOROLOGICAL/,
    );
    expect(() => read(observationFile(`${EPOCH}E07${fields(2e7)}\n`))).toThrow(
      /line 5: .* no observation types for system E/,
    );
    expect(() => read(observationFile(`${EPOCH}G07${fields("2x.000  ")}\n`))).toThrow(
      /line 5: "2x.000" in columns 4 to 17/,
    );
    expect(() => read(observationFile(EPOCH.replace("03 01", "02 30") + "G07\n"))).toThrow(/line 4: /);
  });

  test.for([
    ["hatanaka/ACOR00ESP_R_20213550000_01D_30S_MO.crx", "hatanaka/ACOR00ESP_R_20213550000_01D_30S_MO.rnx"],
    ["hatanaka/AJAC3550.21D", "hatanaka/AJAC3550.21O"],
    ["v4/KMS300DNK_R_20221591000_01H_30S_MO.crx", "v4/KMS300DNK_R_20221591000_01H_30S_MO.rnx.gz"],
  ])("%s gives exactly what its expansion by crx2rnx gives", ([compact, plain], context) => {
    const expanded = observationsOf(context, `rinex/${plain}`);
    expect(expanded.sat.length).toBeGreaterThan(100);
    expect(same(observationsOf(context, `rinex/${compact}`), expanded)).toEqual([]);
  });

  test.for(["hatanaka/AJAC3550.21D", "hatanaka/AJAC3550.21O", "v4/KMS300DNK_R_20221591000_01H_30S_MO.crx"])(
    "%s cut off anywhere gives only right values, and says where it ends",
    (name, context) => {
      const bytes = recording(context, `rinex/${name}`), whole = rinex.readRinexObservations(bytes).observations;
      const random = new Random(1), start = new TextDecoder().decode(bytes).indexOf("END OF HEADER") + 30;
      for (let trial = 0; trial < 40; trial++) {
        const end = start + Math.floor(random.uniform() * (bytes.length - start)), monitor = listening();
        const { pseudorange } = rinex.readRinexObservations(bytes.subarray(0, end), monitor).observations;
        expect(pseudorange.join()).toBe(whole.pseudorange.subarray(0, pseudorange.length).join());
        if (bytes[end - 1] !== 10) expect(monitor.notices.join()).toMatch(/cut off/);
      }
    },
  );
});

describe("navigation files", () => {
  test("version 4 gives every ephemeris, and names the records that it leaves out", (context) => {
    const monitor = listening();
    const sky = rinex.readRinexNavigation(
      recording(context, "rinex/v4/BRD400DLR_S_20230710000_01D_MN.rnx.gz"),
      monitor,
    );
    expect([sky.ephemerides.length, sky.eop.length, sky.utc.length + sky.offsets.length]).toEqual([20110, 32, 126]);
    expect(sky.iono).toHaveLength(130 - 14);
    expect(monitor.notices).toEqual([expect.stringMatching(/2 ION E IFNV \(from line 536\), 12 ION C CNVX/)]);
  });

  test("the alert flag of a version 4.02 CNAV record makes its set unhealthy", () => {
    const numbers = (...values: number[]) => values.map((x) => x.toExponential(11).padStart(19)).join("");
    const setWith = (...flags: number[]) => {
      const lines = [...Array(7).fill(numbers(0, 0, 0, 0)), numbers(0, 2303, ...flags)].map((line) => `    ${line}\n`);
      const file = header(["     4.02           NAVIGATION DATA     M", "RINEX VERSION / TYPE"]) +
        `> EPH G07 CNAV\nG07 2024 03 01 01 30 00${numbers(0, 0, 0)}\n${lines.join("")}`;
      const [{ healthy, integrity }] = rinex.readRinexNavigation(bytesOf(file)).ephemerides;
      return [healthy, integrity];
    };
    expect([setWith(), setWith(3), setWith(4)]).toEqual([[true, false], [true, true], [false, false]]);
  });

  test("a file cut off anywhere gives its whole records, and says where it ends", (context) => {
    const bytes = recording(context, "rinex/pair-0759-3040/07590920.05n"), whole = rinex.readRinexNavigation(bytes);
    expect(whole.ephemerides).toHaveLength(162);
    for (let end = 2000; end < 2700; end += 7) {
      const monitor = listening(), sets = rinex.readRinexNavigation(bytes.subarray(0, end), monitor).ephemerides;
      expect(sets).toEqual(whole.ephemerides.slice(0, sets.length));
      const lines = new TextDecoder().decode(bytes.subarray(0, end)).trimEnd().split("\n").length;
      if (lines > 12 + 8 * sets.length) expect(monitor.notices.join()).toMatch(/cut off at line/);
    }
  });
});

test("a manoeuvre that an SP3 file flags gives a notice", () => {
  const monitor = listening(), position = "PG07" + "  15000.000000".repeat(4);
  readSp3(bytesOf(`#dP2024  3  1\n*  2024  3  1  0 15  0.00000000\n${position.padEnd(78)}M\nEOF\n`), monitor);
  expect(monitor.notices).toEqual([expect.stringMatching(/manoeuvre of G07 just before 2024-03-01T00:15/)]);
});

test("damaged files give a result or an error that names a line, and never crash", (context) => {
  const random = new Random(2);
  for (const name of ["hatanaka/AJAC3550.21D", "hatanaka/AJAC3550.21O", "v4/KMS300DNK_R_20221591000_01H_MN.rnx.gz"]) {
    const original = recording(context, `rinex/${name}`).subarray(0, 13000);
    for (let trial = 0; trial < 150; trial++) {
      const bytes = Uint8Array.from(original);
      for (let i = 0; i < 3; i++) bytes[Math.floor(random.uniform() * bytes.length)] = 10 + random.uniform() * 100;
      try {
        (name.includes("MN") ? rinex.readRinexNavigation : rinex.readRinexObservations)(bytes);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect(error.message).toMatch(/line \d+/);
      }
    }
  }
});

describe("writing", () => {
  test("RTKLIB gets the same positions from our files as from the originals, with four systems", (context) => {
    const observations = observationsOf(context, ESBC.twoHours), sky = skyOf(context, ESBC.navigation);
    const written = rinex.writeRinexObservations(observations);
    expect(same(read(written), observations)).toEqual([]);
    const ours = rnx2rtkp(context, written, rinex.writeRinexNavigation(sky), 45);
    const theirs = rnx2rtkp(context, recording(context, ESBC.twoHours), recording(context, ESBC.navigation), 45);
    expect([ours.length, theirs.length]).toEqual([240, 240]);
    expect(Math.max(...ours.map((position, i) => distance(position, theirs[i])))).toBeLessThan(1e-3);
  });

  test("version 2 becomes version 3 without moving RTKLIB's positions", (context) => {
    const [obs, nav] = ["o", "n"].map((kind) => `rinex/pair-0759-3040/07590920.05${kind}`);
    const written = [
      rinex.writeRinexObservations(observationsOf(context, obs)),
      rinex.writeRinexNavigation(skyOf(context, nav)),
    ];
    const ours = rnx2rtkp(context, written[0], written[1]);
    expect(ours).toEqual(rnx2rtkp(context, recording(context, obs), recording(context, nav)));
    expect(ours).toHaveLength(115);
  });

  test("a value that does not fit, a repeated row and text in a header cannot break the layout", () => {
    const rows = read(observationFile(`${EPOCH}G07${fields(2e7, 1, 1, 2e7)}\n`));
    expect(() => rinex.writeRinexObservations({ ...rows, phase: Float64Array.of(1e11, 0) })).toThrow(
      /too large for RINEX/,
    );
    expect(() => rinex.writeRinexObservations({ ...rows, signal: ["1C", "1C"] })).toThrow(/G07 1C at .* has two rows/);
    const written = rinex.writeRinexObservations(rows, { marker: `a\nb${"c".repeat(99)}` });
    expect(written.split("\n")[2]).toBe(`a?b${"c".repeat(57)}MARKER NAME`);
  });
});
