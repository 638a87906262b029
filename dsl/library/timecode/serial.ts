import { InputError } from "../../../stdlib/errors.ts";
import type { Monitor } from "../../../stdlib/monitor.ts";
import { type Instant, instantAt } from "../../../stdlib/time/mod.ts";
import * as irig from "../../../stdlib/timecode/mod.ts";
import { build, numbers, type Raw } from "../../runtime/build.ts";
import { type Numbers, type Table, table, type Value } from "../../runtime/value.ts";
import { Problem } from "../../types/problem.ts";
import {
  BOOLEAN,
  instant,
  NUMBER,
  quantity,
  recordOf,
  type RecordType,
  seriesOf,
  tableOf,
  TEXT,
  type Type,
} from "../../types/type.ts";
import { constantOf, define } from "../define.ts";
import * as want from "../wants.ts";
import { channelsOf, MONO_SIGNAL, samplingOf, SECONDS, signalTable, signalValue } from "./signal.ts";

export const UTC = instant("utc");
const POWER_PROFILES = ["ieee1344", "c37.118"] as const;

/** A designator that is written out is checked before the cell runs. */
const designator = want.refine(want.text, (type) => {
  try {
    if (typeof type.constant === "string") irig.parseDesignator(type.constant);
    return type;
  } catch (error) {
    throw error instanceof InputError ? new Problem(error.message, { hint: error.hint, certain: true }) : error;
  }
});

const FRAME_PARAMS = {
  control: want.integer(0).optional().named(),
  profile: want.choice(POWER_PROFILES).optional().named(),
  zone: want.number("s").optional().named(),
};

export function instantSeries(instants: readonly (Instant | undefined)[]): Float64Array {
  return Float64Array.from(instants.flatMap((t) => t ?? [NaN, NaN]));
}

export const irigSymbols = define({
  name: "irig_symbols",
  doc: "The IRIG frame that an instant falls in, as text: `P` for a marker, `0` and `1`. `format` is a letter or a " +
    "designator. `control:` gives the control functions, CF 1 in the lowest bit; `profile:` fills them as IEEE 1344 " +
    "or C37.118 does, with the coded time `zone:` ahead of UTC.",
  example: 'irig_symbols(utc("1987-08-21T13:47:29"), "B")',
  params: { t: want.instants, format: designator, ...FRAME_PARAMS },
  type: TEXT,
  run({ t, format, ...options }) {
    const write = irig.irigFrameWriter(format, options);
    return Array.from(
      { length: t.rows },
      (_, row) => Number.isNaN(t.data[2 * row]) ? null : write(instantAt(t.data, row)),
    );
  },
});

export const encodeIrig = define({
  name: "encode_irig",
  doc: "An IRIG time code as a sampled signal that begins at `start`: a table of `t` and `ch1`, which `write` saves " +
    'as WAV. The designator, such as "B122", gives the format, modulation, carrier and content. `ratio:` is the high ' +
    "amplitude of AM over the low. The other options are those of `irig_symbols`.",
  example: 'encode_irig(utc("2024-03-01T12:00:00"), "B122", duration: 2 s, rate: 8 kHz)',
  params: {
    start: want.instant,
    format: designator,
    duration: want.number("s"),
    rate: want.number("Hz").or(48_000, "48 kHz"),
    ratio: want.number("").or(10 / 3, "10 / 3").named(),
    ...FRAME_PARAMS,
  },
  type: MONO_SIGNAL,
  run: ({ start, format, ...options }, { monitor }) =>
    signalValue({ rate: options.rate, channels: [irig.encodeIrig(start, format, options, monitor)] }),
});

const SIGNAL_FOUND = { signal: TEXT, inverted: BOOLEAN, channel: TEXT };
const POWER_COLUMNS = {
  zone: quantity("h"),
  leap_pending: NUMBER,
  dst: BOOLEAN,
  dst_pending: BOOLEAN,
  quality: NUMBER,
  continuous_quality: NUMBER,
  parity_ok: BOOLEAN,
};

function framesType(fromSignal: boolean, hasFlags: boolean): RecordType {
  const places = fromSignal ? { offset: SECONDS, clock_error: quantity("ppm") } : {};
  const contents = { binary_seconds: SECONDS, control: NUMBER, ...hasFlags ? POWER_COLUMNS : {} };
  return recordOf({ t: UTC, ...places, ...contents, problem: TEXT, symbols: TEXT }, {
    extras: fromSignal ? SIGNAL_FOUND : undefined,
  });
}

function frameColumns(frames: readonly irig.IrigFrame[]): Record<string, Raw> {
  const flag = (name: keyof NonNullable<irig.IrigFrame["flags"]>): number[] =>
    frames.map(({ flags }) => Number(flags?.[name]));
  return {
    t: instantSeries(frames.map(({ t }) => t)),
    binary_seconds: frames.map(({ binarySeconds }) => binarySeconds),
    control: frames.map(({ control }) => control),
    problem: frames.map(({ fault }) => fault ?? null),
    symbols: frames.map(({ symbols }) => symbols),
    zone: flag("zoneMinutes").map((minutes) => 60 * minutes),
    leap_pending: flag("leapPending"),
    dst: flag("dst"),
    dst_pending: flag("dstPending"),
    quality: flag("quality"),
    continuous_quality: flag("continuousQuality"),
    parity_ok: flag("evenParity"),
  };
}

function chosenChannels(signal: Table, channel: Numbers | undefined): [string, Float64Array][] {
  const channels = channelsOf(signal);
  if (channel === undefined) return channels;
  if (channel.type.series) {
    if (channel.rows !== signal.rows) throw new InputError(`the channel has ${channel.rows} rows, not ${signal.rows}`);
    return [channels.find(([, samples]) => samples === channel.data) ?? ["", channel.data]];
  }
  const chosen = channels[channel.data[0] - 1];
  if (chosen) return [chosen];
  throw new InputError(`there is no channel ${channel.data[0]}: they count from 1 to ${channels.length}`);
}

function decodeSignal(signal: Table, channel: Numbers | undefined, options: irig.DecodeOptions, monitor: Monitor): Raw {
  const { start, rate } = samplingOf(signal.fields.get("t") as Numbers);
  const channels = chosenChannels(signal, channel);
  let nothingFound: unknown;
  for (const [name, samples] of channels) {
    try {
      const found = irig.decodeIrig({ samples, rate }, options, monitor);
      const places = { offset: found.offsets.map((offset) => start + offset), clock_error: found.clockErrors };
      return {
        ...frameColumns(found.frames),
        ...places,
        signal: found.signal,
        inverted: found.inverted,
        channel: name,
      };
    } catch (error) {
      if (!(error instanceof irig.NoTimeCode)) throw error;
      nothingFound = error;
    }
  }
  throw nothingFound;
}

export const decodeIrig = define({
  name: "decode_irig",
  doc: "The frames of an IRIG time code, from a sampled signal or from symbols. In a signal it finds the channel, " +
    "format, modulation, polarity and level by itself, and gives each frame's instant `t`, its `offset` in the " +
    "recording and the recorder's `clock_error`. `year:` is that of the first frame; `profile:` says that the control " +
    "functions hold the year, or the fields of IEEE 1344 or C37.118. Symbols need `format:`.",
  example: 'let audio = encode_irig(utc("2024-03-01T11:59:59.6"), "B122", duration: 3 s, rate: 8 kHz)\n' +
    "decode_irig(audio, year: 2024) |> select(.t, .offset)",
  params: {
    signal: want.either(signalTable.map(({ whole }) => whole), want.texts),
    year: want.integer(1000, 9999).optional().named(),
    format: designator.optional().named(),
    profile: want.choice(["year", ...POWER_PROFILES]).optional().named(),
    channel: want.whole(want.scalars()).optional().named(),
  },
  type({ signal, format, profile }): Type {
    const hasFlags = profile !== undefined && constantOf(profile, "the profile") !== "year";
    if (signal.kind !== "text") return seriesOf(framesType(true, hasFlags));
    if (!format) throw new Problem("symbols do not show their format", { hint: 'give it, such as format: "B"' });
    return framesType(false, hasFlags);
  },
  run({ signal, channel, ...options }, { monitor }) {
    if (signal.kind === "fields") return decodeSignal(signal, channel, options, monitor);
    const texts = signal.data.map((text) => text ?? "");
    return frameColumns(irig.decodeIrigSymbols(texts, { ...options, format: options.format! }, monitor));
  },
});

function tagged<T>(columns: ReadonlyMap<string, T>, t: T): Map<string, T> {
  const others = [...columns].filter(([name]) => name !== "t");
  return new Map([["t", t], ["offset", columns.get("t")!], ...others]);
}

export const timeTag = define({
  name: "time_tag",
  doc: "The instants of places in a recording, by the frames that `decode_irig` found in it. Given a table, its `t` " +
    "becomes instants, and the old `t` stays as `offset`. Between two frames the recorder's clock is taken as steady.",
  example: 'let audio = encode_irig(utc("2024-03-01T11:59:59.6"), "B122", duration: 3 s, rate: 8 kHz)\n' +
    "time_tag(1.25 s, decode_irig(audio, year: 2024))",
  params: {
    recording: want.either(signalTable.map(({ whole }) => whole), want.scalars("s")),
    frames: want.table({ t: want.instants, offset: want.scalars("s") }),
  },
  type({ recording }): Type {
    if (recording.kind !== "table") return UTC;
    if (recording.fields.has("offset")) throw new Problem("this table has a column `offset` already; rename it first");
    return tableOf(tagged<Type>(recording.fields, UTC));
  },
  run({ recording, frames }, { type, monitor }): Value {
    const offsets = recording.kind === "fields" ? recording.fields.get("t") as Numbers : recording;
    const t = irig.timeTag(offsets.data, { offsets: frames.offset.data, t: frames.t.data }, monitor);
    return recording.kind === "fields"
      ? table(tagged<Value>(recording.fields, numbers(seriesOf(UTC), t)))
      : build(type, t);
  },
});
