// WAV files: integer samples of 8, 16, 24 and 32 bits and floating-point ones, on any number of channels.
import { InputError } from "../errors.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";

export interface Audio {
  /** Samples a second. */
  readonly rate: number;
  /** Full scale is from −1 to 1. */
  readonly channels: readonly Float64Array[];
}

export const WAV_ENCODINGS = ["u8", "i16", "i24", "i32", "f32", "f64"] as const;
export type WavEncoding = typeof WAV_ENCODINGS[number];

const INTEGER_TAG = 1;
const FLOAT_TAG = 3;
const EXTENSIBLE_TAG = 0xfffe;
const OTHER_TAGS: Readonly<Record<number, string>> = { 2: "ADPCM", 6: "A-law", 7: "µ-law", 17: "ADPCM", 85: "MP3" };
/** What recorders that cannot seek, and RF64 files, put for the length of the samples. */
const UNKNOWN_LENGTH = 0xffffffff;
const ROWS_PER_BLOCK = 1 << 16;

interface Codec {
  read(view: DataView, at: number): number;
  /** Takes whole counts for the integer encodings. */
  write(view: DataView, at: number, value: number): void;
}

const CODECS: Readonly<Record<WavEncoding, Codec>> = {
  u8: { read: (view, at) => (view.getUint8(at) - 128) / 128, write: (view, at, n) => view.setUint8(at, n + 128) },
  i16: { read: (view, at) => view.getInt16(at, true) / 2 ** 15, write: (view, at, n) => view.setInt16(at, n, true) },
  i24: {
    read: (view, at) => (view.getInt8(at + 2) * 65536 + view.getUint16(at, true)) / 2 ** 23,
    write(view, at, n): void {
      view.setUint16(at, n & 0xffff, true);
      view.setInt8(at + 2, n >> 16);
    },
  },
  i32: { read: (view, at) => view.getInt32(at, true) / 2 ** 31, write: (view, at, n) => view.setInt32(at, n, true) },
  f32: { read: (view, at) => view.getFloat32(at, true), write: (view, at, x) => view.setFloat32(at, x, true) },
  f64: { read: (view, at) => view.getFloat64(at, true), write: (view, at, x) => view.setFloat64(at, x, true) },
};

function bytesOf(encoding: WavEncoding): number {
  return +encoding.slice(1) / 8;
}

function tagAt(bytes: Uint8Array, at: number): string {
  return String.fromCharCode(...bytes.subarray(at, at + 4));
}

export function isWav(bytes: Uint8Array): boolean {
  return ["RIFF", "RF64"].includes(tagAt(bytes, 0)) && tagAt(bytes, 8) === "WAVE";
}

interface Layout {
  readonly rate: number;
  readonly channels: number;
  readonly encoding: WavEncoding;
}

function readLayout(view: DataView, at: number, length: number): Layout {
  if (length < 16 || at + length > view.byteLength) throw new InputError("the WAV header is cut short");
  const statedTag = view.getUint16(at, true);
  const tag = statedTag === EXTENSIBLE_TAG && length >= 26 ? view.getUint16(at + 24, true) : statedTag;
  const [channels, rate] = [view.getUint16(at + 2, true), view.getUint32(at + 4, true)];
  if (channels === 0 || rate === 0) throw new InputError(`the WAV header states ${channels} channels at ${rate} Hz`);
  // Samples of 20 or 24 bits may sit in the top of a wider slot, so the slot's width is the one that counts.
  const bits = 8 * view.getUint16(at + 12, true) / channels;
  const kind = tag === FLOAT_TAG ? "f" : bits === 8 ? "u" : "i";
  const encoding = WAV_ENCODINGS.find((name) => name === `${kind}${bits}`);
  if (encoding === undefined || (tag !== INTEGER_TAG && tag !== FLOAT_TAG)) {
    const what = OTHER_TAGS[tag] ?? `${bits}-bit samples of kind ${tag}`;
    throw new InputError(`this WAV file holds ${what}, which cannot be read`, { hint: "convert it to plain PCM" });
  }
  return { rate, channels, encoding };
}

function readSamples(view: DataView, start: number, rows: number, layout: Layout, monitor: Monitor): Float64Array[] {
  const { read } = CODECS[layout.encoding];
  const width = bytesOf(layout.encoding);
  const stride = width * layout.channels;
  const channels = Array.from({ length: layout.channels }, () => new Float64Array(rows));
  for (let first = 0; first < rows; first += ROWS_PER_BLOCK) {
    monitor.progress(first, rows);
    const end = Math.min(first + ROWS_PER_BLOCK, rows);
    channels.forEach((samples, channel) => {
      for (let row = first; row < end; row++) samples[row] = read(view, start + row * stride + channel * width);
    });
  }
  return channels;
}

/** The sample rate and the channels of a WAV file. */
export function readWav(bytes: Uint8Array, monitor: Monitor = UNMONITORED): Audio {
  if (!isWav(bytes)) throw new InputError("this is not a WAV file: it does not begin with RIFF and WAVE");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let layout: Layout | undefined;
  for (let at = 12; at + 8 <= bytes.length;) {
    const [tag, length, start] = [tagAt(bytes, at), view.getUint32(at + 4, true), at + 8];
    if (tag === "fmt ") layout = readLayout(view, start, length);
    if (tag === "data") {
      if (layout === undefined) throw new InputError("the WAV file has samples but no header that describes them");
      const present = bytes.length - start;
      const unfinished = length === UNKNOWN_LENGTH || (length === 0 && view.getUint32(4, true) <= start);
      const rows = Math.floor(
        (unfinished ? present : Math.min(length, present)) / bytesOf(layout.encoding) / layout.channels,
      );
      if (!unfinished && length > present) {
        monitor.notice(`the WAV file is cut short: ${present} of ${length} bytes of samples are there`);
      }
      return { rate: layout.rate, channels: readSamples(view, start, rows, layout, monitor) };
    }
    at = start + length + length % 2;
  }
  throw new InputError("the WAV file ends before its samples begin");
}

function writeHeader(bytes: Uint8Array, { rate, channels, encoding }: Layout, dataLength: number): void {
  const view = new DataView(bytes.buffer);
  const stride = channels * bytesOf(encoding);
  for (const [at, tag] of [[0, "RIFF"], [8, "WAVEfmt "], [36, "data"]] as const) {
    bytes.set(new TextEncoder().encode(tag), at);
  }
  view.setUint32(4, bytes.length - 8, true);
  view.setUint32(16, 16, true);
  view.setUint16(20, encoding.startsWith("f") ? FLOAT_TAG : INTEGER_TAG, true);
  view.setUint16(22, channels, true);
  view.setUint32(24, rate, true);
  view.setUint32(28, rate * stride, true);
  view.setUint16(32, stride, true);
  view.setUint16(34, 8 * bytesOf(encoding), true);
  view.setUint32(40, dataLength, true);
}

/** Integer encodings refuse samples that are missing or beyond full scale, instead of clipping them. */
export function writeWav({ rate, channels }: Audio, encoding: WavEncoding = "i16"): Uint8Array {
  if (!Number.isInteger(rate) || rate < 1 || rate >= 2 ** 32) {
    throw new InputError(`a WAV file needs a whole number of samples a second, not ${rate}`);
  }
  if (channels.length === 0) throw new InputError("a WAV file needs at least one channel");
  const width = bytesOf(encoding);
  const dataLength = channels[0].length * channels.length * width;
  if (dataLength > UNKNOWN_LENGTH - 44) throw new InputError("a WAV file cannot hold more than 4 GB of samples");
  const bytes = new Uint8Array(44 + dataLength + dataLength % 2);
  writeHeader(bytes, { rate, channels: channels.length, encoding }, dataLength);
  const view = new DataView(bytes.buffer);
  const { write } = CODECS[encoding];
  const isFloat = encoding.startsWith("f");
  const fullScale = 2 ** (8 * width - 1);
  channels.forEach((samples, channel) => {
    for (let row = 0; row < samples.length; row++) {
      const sample = samples[row];
      if (!isFloat && !(Math.abs(sample) <= 1)) {
        throw new InputError(
          `channel ${channel + 1} is ${Number.isNaN(sample) ? "missing" : sample}, outside -1 to 1`,
          {
            hint: 'scale the samples, or write them with encoding: "f32"',
            row,
          },
        );
      }
      const value = isFloat ? sample : Math.min(Math.round(sample * fullScale), fullScale - 1);
      write(view, 44 + (row * channels.length + channel) * width, value);
    }
  });
  return bytes;
}
