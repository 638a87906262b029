import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readWav } from "../../../stdlib/formats/wav.ts";
import { Random } from "../../../stdlib/math/random.ts";
import { lowestRate, SERIAL_FORMATS, waveformName, waveformsOf } from "../../../stdlib/timecode/designator.ts";
import {
  decodeIrig,
  decodeIrigSymbols,
  encodeIrig,
  irigFrameWriter,
  parseDesignator,
  timeTag,
} from "../../../stdlib/timecode/mod.ts";
import { addSeconds, formatInstant, instantAt, parseInstant, secondsBetween } from "../../../stdlib/time/mod.ts";
import { shared } from "../../support/outside.ts";

const utc = (text: string) => parseInstant(text, "utc");
const shown = (t?: readonly [number, number]) => t ? formatInstant(t, "utc").replace(" UTC", "") : "missing";
const listener = () => {
  const notices: string[] = [];
  return { notices, notice: (text: string) => void notices.push(text), progress() {} };
};
const signalOf = (path: string) => {
  const { rate, channels } = readWav(readFileSync(path));
  return { rate, samples: channels[0] };
};

describe("symbols", () => {
  const Z = "000000000P";
  const [start, day] = ["P10010010P 111000010P 110001000P", "110001100P"];
  test.for([
    ["A", `${start} ${day} 010001000P ${Z.repeat(3)} 100011111P 000001100P`, "13:47:29.1"],
    ["B", `${start} ${day} 010000000P ${Z.repeat(3)} 100011111P 000001100P`, "13:47:29"],
    ["D", `P00000000P ${Z} 110001000P ${day} 010000000P ${Z}`, "13:00:00"],
    ["E", `P00000010P 111000010P 110001000P ${day} 010000000P ${Z.repeat(5)}`, "13:47:20"],
    ["G", `${start} ${day} 010001000P 010000000P ${Z.repeat(4)}`, "13:47:29.12"],
    ["H", `P00000000P 111000010P 110001000P ${day} 010000000P ${Z}`, "13:47:00"],
  ])("format %s agrees with a frame worked out from the standard", ([format, symbols, time]) => {
    expect(irigFrameWriter(format)(utc("1987-08-21T13:47:29.123"))).toBe(symbols.replaceAll(" ", ""));
    expect(shown(decodeIrigSymbols([symbols], { format, year: 1987 })[0].t)).toBe(`1987-08-21T${time}`);
  });

  test.for(["C122", "B12", "B112", "B022", "B102", "D221", "E120", "H125", "b122"])("%s is refused", (designator) => {
    expect(() => parseDesignator(designator)).toThrow(/not standard|not an IRIG designator/);
  });

  test("control functions skip the markers, follow the year, and must fit", () => {
    const t = utc("2024-01-01T00:00:00");
    expect(irigFrameWriter("B000", { control: 0b11_0000_0001 })(t).slice(50, 62)).toBe("100000001P10");
    expect(irigFrameWriter("B004", { control: 1 })(t).slice(50, 62)).toBe("001000100P10");
    const widest = irigFrameWriter("E001", { control: 2 ** 45 - 1 })(t);
    expect(decodeIrigSymbols([widest], { format: "E", year: 2024 })[0].control).toBe(2 ** 45 - 1);
    expect(() => irigFrameWriter("B000", { control: 2 ** 27 })).toThrow(/27 free control functions/);
    expect(() => irigFrameWriter("B002", { control: 1 })).toThrow(/0 free control functions/);
  });

  test("the two power profiles read one zone offset in opposite directions", () => {
    const frame = irigFrameWriter("B004", { profile: "ieee1344", zone: -5.5 * 3600 })(utc("2024-01-01T02:00:00"));
    expect(frame.slice(64, 71)).toBe("01010P1");
    const read = (profile: "year" | "ieee1344" | "c37.118") => decodeIrigSymbols([frame], { format: "B", profile })[0];
    expect(shown(read("year").t)).toBe("2023-12-31T20:30:00");
    expect(shown(read("ieee1344").t)).toBe("2024-01-01T02:00:00");
    expect(shown(read("c37.118").t)).toBe("2023-12-31T15:00:00");
  });

  test("a leap second in a zone is second 60 of a local minute", () => {
    const frame = irigFrameWriter("B004", { profile: "c37.118", zone: 3600 })(utc("2016-12-31T23:59:60"));
    expect(frame.slice(0, 30)).toBe("P00000011P100101010P000000000P");
    expect(shown(decodeIrigSymbols([frame], { format: "B", profile: "c37.118" })[0].t)).toBe("2016-12-31T23:59:60");
  });

  test("bad digits and differing binary seconds leave a frame without an instant, and are reported", () => {
    const good = irigFrameWriter("B")(utc("2024-03-01T12:00:01"));
    const monitor = listener();
    const frames = decodeIrigSymbols(
      [good, "P1111" + good.slice(5), "P0100" + good.slice(5)],
      { format: "B", year: 2024 },
      monitor,
    );
    expect(frames.map(({ t }) => shown(t))).toEqual(["2024-03-01T12:00:01", "missing", "missing"]);
    expect(monitor.notices.join()).toMatch(/bad BCD digits in 1 of 3.*binary seconds differ in 1 of 3/);
  });

  test("the year is never guessed", () => {
    const frames = [0, 1].map((s) => irigFrameWriter("B004")(addSeconds(utc("2024-12-31T12:00:00"), s)));
    expect(() => decodeIrigSymbols(frames, { format: "B" })).toThrow(/not the year/);
    expect(() => decodeIrigSymbols(frames, { format: "B", year: 2023 })).toThrow(/2023 is not a leap year/);
    expect(shown(decodeIrigSymbols(frames, { format: "B004" })[0].t)).toBe("2024-12-31T12:00:00");
  });
});

describe("recordings", () => {
  test.for(
    [
      ["apollo11_one_frame.wav", 1969, 4],
      ["apollo11_two_frames.wav", 1969, 4],
      ["tg2_b_am_noyear.wav", 2024, 0.1],
      ["tg2_b_am_newyear.wav", 2024, 0.1],
      ["tg2_b_am_1344_leap.wav", 2016, 0.1],
      ["tg2_b_dcls_1344.wav", 2025, 0.6],
    ] as const,
  )("%s gives its listed frames", ([file, year, samples], context) => {
    const expected = readFileSync(shared(context, "data/irig/expected.csv"), "utf8").split(/\r?\n/)
      .map((line) => line.split(",")).filter(([name]) => name === file);
    const monitor = listener();
    const { frames, offsets } = decodeIrig(signalOf(shared(context, `data/irig/${file}`)), { year }, monitor);
    expect(frames.map((frame) => frame.symbols)).toEqual(expected.map((row) => row[6]));
    expect(frames.map((frame) => shown(frame.t).slice(11))).toEqual(expected.map((row) => row[3]));
    expect(frames.map((frame) => frame.binarySeconds)).toEqual(expected.map((row) => +row[5]));
    offsets.forEach((offset, k) => expect(Math.abs(offset * 8000 - +expected[k][1])).toBeLessThan(samples));
    expect(monitor.notices).toEqual([]);
  });

  test("IEEE 1344 frames through a leap second are those of NTP's generator", (context) => {
    const signal = signalOf(shared(context, "data/irig/tg2_b_am_1344_leap.wav"));
    const { frames } = decodeIrig(signal, { profile: "ieee1344" });
    const write = irigFrameWriter("B124", { profile: "ieee1344" });
    expect(frames.map(({ symbols }) => symbols)).toEqual(
      frames.map((_, k) => write(addSeconds(utc("2016-12-31T23:59:51"), k))),
    );
    expect([shown(frames[9].t), frames[8].flags?.leapPending]).toEqual(["2016-12-31T23:59:60", 1]);
  });

  test("noisy, inverted audio from a slow clock is placed to 3 µs", (context) => {
    const signal = signalOf(shared(context, "data/synthetic/irig-b-leap.wav"));
    const expected = readFileSync(shared(context, "data/synthetic/irig-b-leap.csv"), "utf8").trim().split("\n").slice(
      1,
    );
    const { frames, offsets, inverted } = decodeIrig(signal, { year: 2016 });
    expect(frames.map(({ t }) => `${shown(t)}Z`)).toEqual(expected.map((line) => line.split(",")[0]));
    expect(Math.max(...offsets.map((offset, k) => Math.abs(offset - +expected[k].split(",")[1])))).toBeLessThan(3e-6);
    expect(inverted).toBe(true);
  });
});

describe("signals", () => {
  const noon = utc("2024-03-01T12:00:00");
  const waveforms = Object.values(SERIAL_FORMATS).flatMap(waveformsOf)
    .filter((waveform) => lowestRate(waveform) * waveform.format.frameMs <= 1.1e9);

  test.for(waveforms.map((waveform) => [waveformName(waveform), waveform] as const))(
    "%s is recognised through noise, offset, either polarity and a clock error",
    ([name, waveform]) => {
      const period = waveform.format.frameMs / 1000;
      const rate = Math.max(1.37 * lowestRate(waveform), 4100 / period);
      const isLong = rate * period > 1e5;
      for (const gain of isLong ? [-0.01] : [3, -0.01]) {
        const clean = encodeIrig(addSeconds(noon, -0.1237 * period), `${name}2`, {
          rate: rate * 1.0002,
          duration: (isLong ? 1.2 : 3.2) * period,
        });
        const random = new Random(7);
        const samples = clean.map((x) => gain * (x + 0.3 + 0.04 * random.normal()));
        const found = decodeIrig({ samples, rate }, { year: 2024 });
        expect([found.signal, found.inverted, found.frames.length]).toEqual([name, gain < 0, isLong ? 1 : 3]);
        found.frames.forEach(({ t }, k) => {
          expect(secondsBetween(noon, t!)).toBeCloseTo(k * period, 9);
          expect(Math.abs(found.offsets[k] - (k + 0.1237) * period * 1.0002) * rate).toBeLessThan(0.2);
        });
      }
    },
  );

  test("AM crosses zero upwards on time, and Manchester rises on the tick while the level is high", () => {
    const am = encodeIrig(noon, "B122", { rate: 4000, duration: 0.01 });
    expect([0, 1, 3, 33].map((n) => +am[n].toFixed(9) + 0)).toEqual([0, 0.8, -0.8, 0.24]);
    const manchester = encodeIrig(addSeconds(noon, 125e-6), "B222", { rate: 4000, duration: 0.01 });
    const signs = Array.from(manchester, (x) => x > 0 ? "+" : "-").join("");
    expect(signs).toBe("++" + "--++".repeat(7) + "++--".repeat(2) + "--");
  });

  test("frames longer than a second wait out a leap second", () => {
    const samples = encodeIrig(utc("2016-12-31T23:59:40"), "E002", { rate: 500, duration: 41 });
    const { frames, offsets } = decodeIrig({ samples, rate: 500 }, { year: 2016 });
    expect(frames.map(({ t }) => shown(t).slice(11))).toEqual(["23:59:40", "23:59:50", "00:00:00", "00:00:10"]);
    expect(offsets.map((offset) => +offset.toFixed(3) + 0)).toEqual([0, 10, 21, 31]);
  });

  test.for(["B002", "B122", "B222"])("%s from a tape that runs 2 per cent slow is followed", (designator) => {
    const samples = encodeIrig(addSeconds(noon, -0.5), designator, { rate: 8160, duration: 4 });
    const { offsets } = decodeIrig({ samples, rate: 8000 }, { year: 2024 });
    expect(offsets.map((offset) => +(8000 * offset).toFixed(0))).toEqual([4080, 12240, 20400]);
    expect(Math.abs(8000 * offsets[0] - 4080)).toBeLessThan(0.2);
  });

  test("level shift survives a sound card's coupling capacitor", () => {
    let charge = 0;
    const samples = encodeIrig(addSeconds(noon, -0.5), "B002", { rate: 48000, duration: 3 })
      .map((x) => x - (charge += (x - charge) * 2 * Math.PI * 20 / 48000));
    const { offsets } = decodeIrig({ samples, rate: 48000 }, { year: 2024 });
    expect(offsets.map((offset) => +offset.toFixed(5))).toEqual([0.5, 1.5]);
  });

  test.for(["B003", "B123", "B223"])("in %s a dropout costs only its own frames", (designator) => {
    const samples = encodeIrig(noon, designator, { rate: 8000, duration: 8 }).fill(0, 18_000, 30_000);
    samples[45_000] = NaN;
    const monitor = listener();
    const { frames } = decodeIrig({ samples, rate: 8000 }, { year: 2024 }, monitor);
    expect(frames.map(({ t }) => secondsBetween(noon, t!))).toEqual([0, 1, 4, 5, 6, 7]);
    expect(monitor.notices).toEqual(["2 of 8 frames could not be read, the first at 2.000 s"]);
  });

  test("a frame with one wrong bit is caught by its neighbours", () => {
    const samples = encodeIrig(noon, "B002", { rate: 2000, duration: 5 }).fill(0.8, 4201, 4210);
    const { frames } = decodeIrig({ samples, rate: 2000 }, { year: 2024 });
    expect(frames.map(({ t, fault }) => t ? secondsBetween(noon, t) : fault)).toEqual([0, 1, "out of step", 3, 4]);
  });

  test("noise, silence and short signals are refused", () => {
    const hiss = new Random(3).normals(30_000);
    expect(() => decodeIrig({ samples: hiss, rate: 8000 })).toThrow(/no whole frame/);
    expect(() => decodeIrig({ samples: new Float64Array(30_000), rate: 8000 })).toThrow(/no whole frame/);
    expect(() => decodeIrig({ samples: [], rate: 8000 })).toThrow(/less than one frame/);
    expect(() => decodeIrig({ samples: hiss, rate: 8000 }, { format: "G" })).toThrow(/needs 100000 samples a second/);
  });
});

describe("time tags", () => {
  const first = utc("2016-12-31T23:59:59");
  const marks = (seconds: number[], offsets: number[]) => ({
    offsets,
    t: seconds.flatMap((s) => [...addSeconds(first, s)]),
  });

  test("follow the recorder's clock between frames and beyond them", () => {
    const tags = timeTag([2.515, 0, 4.03, NaN], marks([0, 1, 2], [1, 2.01, 3.02]));
    expect([0, 1, 2].map((row) => shown(instantAt(tags, row)))).toEqual([
      "2016-12-31T23:59:60.5",
      "2016-12-31T23:59:58.00990099",
      "2017-01-01T00:00:01",
    ]);
    expect(tags[6]).toBeNaN();
  });

  test("are missing where a recording was spliced", () => {
    const monitor = listener();
    const tags = timeTag([0.5, 1.5, 2.5], marks([0, 1, 500, 501], [0, 1, 2, 3]), monitor);
    expect([0, 1, 2].map((row) => secondsBetween(first, instantAt(tags, row)))).toEqual([0.5, NaN, 500.5]);
    expect(monitor.notices[0]).toMatch(/1 rows lie where the coded time jumps/);
  });
});
