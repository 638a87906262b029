import { expect, test } from "vitest";
import { scratchFolder } from "../../support/devices.ts";
import { failure, rejection, run, valueOf } from "../../support/language.ts";

const AUDIO = `let start = utc("2016-12-31T23:59:58.75")
let audio = encode_irig(start, "B124", duration: 3.5 s, rate: 8 kHz, profile: "ieee1344")
`;

test.for(["u8", "i16", "i24", "i32", "f32"])(
  "a %s WAV with the code on its second channel is decoded and tagged",
  async (encoding, context) => {
    await run(
      `${AUDIO}
    write(audio |> select(.t, hum: 0.3 * sin(2 * pi * 50 Hz * .t), code: -.ch1), "a.wav", encoding: "${encoding}")
    let tape = read("a.wav")
    let frames = decode_irig(tape, profile: "ieee1344")
    assert frames.t ~ utc(["2016-12-31T23:59:59", "2016-12-31T23:59:60", "2017-01-01T00:00:00"]) within 0.5 ns
    assert frames.offset ~ [0.25, 1.25, 2.25] s within 1 us
    assert frames.leap_pending == [1, 1, 0] and frames.parity_ok
    assert frames.channel == "ch2" and frames.inverted and frames.signal == "B12"
    let tagged = time_tag(tape, frames)
    assert tagged.t ~ start + tape.t within 2 us
    assert tagged.offset == tape.t and tagged.ch1 == tape.ch1
    assert decode_irig(tape, year: 2016, channel: .ch2).offset == decode_irig(tape, year: 2016, channel: 2).offset`,
      { folder: scratchFolder(context) },
    );
  },
);

test("offsets keep the origin of a part cut from a recording, and the clock error is measured", async () => {
  await run(`${AUDIO}
    let frames = decode_irig(audio |> derive(t: .t * 1.0001) |> where(.t > 0.9 s), year: 2016)
    assert frames.offset ~ [1.25, 2.25] s * 1.0001 within 1 us
    assert frames.clock_error ~ 100 ppm within 1 ppm`);
});

test("symbols and parallel words go both ways, one value or a series", async () => {
  await run(`let t = utc(["1987-08-21T13:47:29.12", "1987-08-21T13:47:29.13"])
    assert decode_irig(irig_symbols(t, "G"), format: "G", year: 1987).t == t
    assert decode_irig(irig_symbols(t[0], "A004", control: 5), format: "A004").control == 5
    assert decode_parallel(encode_parallel(t, "PBCD1"), "PBCD1", near: t[0]).t == t
    assert decode_parallel(encode_parallel(t[0], "PB5").word, "PB5", year: 1990).t == t[0]`);
  const { shown, notices } = await run(`let good = encode_parallel(utc("1987-08-21T13:47:29"), "PB1")
    decode_parallel({ word: good.word, parity: if good.parity == "00" then "11" else "00" }, "PB1", year: 1987).t`);
  expect([[...(shown[0] as { data: Float64Array }).data], notices.join()]).toEqual([
    [NaN, NaN],
    expect.stringMatching(/parity fails/),
  ]);
});

test("mistakes that the text shows are refused before running", async () => {
  const t = 'utc("2024-03-01T12:00:00")';
  expect(await rejection(`encode_irig(${t}, "B112", duration: 1 s)`)).toMatch(/format B has no carrier 1/);
  expect(await rejection(`encode_irig(${t}, "B122", duration: 1)`)).toMatch(/duration/);
  expect(await rejection(`encode_irig(${t}, "B122", duration: 1 s, rate: 8000 rad/s)`)).toMatch(/rate/);
  expect(await rejection(`decode_parallel("0", "PB1")`)).toMatch(/has no year/);
  expect(await rejection(`${AUDIO}time_tag(3 m, decode_irig(audio, year: 2016))`)).toMatch(/length/);
});

test("a missing year, a gap in the samples and a channel that is not there each say what to do", async () => {
  expect(await failure(`${AUDIO}decode_irig(audio)`)).toMatch(/not the year[^]*profile: "year"/);
  expect(await failure(`${AUDIO}decode_irig(audio |> where(.t < 1 s or .t > 1.1 s), year: 2016)`)).toMatch(
    /not evenly/,
  );
  expect(await failure(`${AUDIO}decode_irig(audio, year: 2016, channel: 2)`)).toMatch(/no channel 2/);
  expect((await valueOf(`${AUDIO}audio`)).rows).toBe(28_000);
});
