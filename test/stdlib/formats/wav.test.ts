import { expect, test } from "vitest";
import { readWav, WAV_ENCODINGS, writeWav } from "../../../stdlib/formats/wav.ts";
import { python } from "../../support/outside.ts";

const audio = {
  rate: 8000,
  channels: [[0, 0.5, -1], [0.25, -0.125, 0.75], [0, 0, 0]].map((x) => Float64Array.from(x)),
};

test("SciPy reads every encoding, and what it writes back is read the same", (context) => {
  const answers = python(
    context,
    ["scipy"],
    `import io
from scipy.io import wavfile
result = []
for file in data:
    rate, x = wavfile.read(io.BytesIO(bytes(file)))
    out = io.BytesIO()
    wavfile.write(out, rate, x)
    scaled = x if x.dtype.kind == "f" else x / 128 - 1 if x.dtype.kind == "u" else x / 2.0 ** (8 * x.itemsize - 1)
    result.append([rate, scaled.T, list(out.getvalue())])`,
    WAV_ENCODINGS.map((encoding) => [...writeWav(audio, encoding)]),
  );
  for (const [rate, channels, file] of answers) {
    expect([rate, channels]).toEqual([8000, audio.channels.map((samples) => [...samples])]);
    expect(readWav(Uint8Array.from(file))).toEqual(audio);
  }
});

test("24-bit samples keep their sign and their lowest bit", () => {
  const fine = { rate: 1, channels: [Float64Array.of(-(2 ** -23), 1 - 2 ** -23, -1)] };
  expect(readWav(writeWav(fine, "i24"))).toEqual(fine);
});

test("a file cut short gives its whole samples and a notice", () => {
  const notices: string[] = [];
  const { channels } = readWav(writeWav(audio).subarray(0, 57), {
    notice: (text) => notices.push(text),
    progress() {},
  });
  expect([...channels[1]]).toEqual([0.25, -0.125]);
  expect(notices[0]).toMatch(/13 of 18 bytes/);
});

test("a recorder that never filled in the lengths loses nothing", () => {
  expect(readWav(writeWav(audio).fill(0, 4, 8).fill(0, 40, 44))).toEqual(audio);
  expect(readWav(writeWav(audio).fill(255, 40, 44))).toEqual(audio);
});

test("damage to any byte of the header gives samples or a plain error", () => {
  for (let at = 0; at < 44; at++) {
    for (
      const bytes of [
        writeWav(audio).fill(0, at, at + 1),
        writeWav(audio).fill(255, at, at + 1),
        writeWav(audio).slice(0, at),
      ]
    ) {
      try {
        readWav(bytes);
      } catch (error) {
        expect((error as Error).name).toBe("InputError");
      }
    }
  }
  expect(() => readWav(writeWav(audio).fill(7, 20, 21))).toThrow(/µ-law/);
});

test("integer samples are never clipped", () => {
  expect(() => writeWav({ rate: 8000, channels: [Float64Array.of(0, 1.5)] })).toThrow(/1.5, outside -1 to 1/);
});
