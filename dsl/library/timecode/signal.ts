// Sampled signals as tables: `t` in seconds, and a column for each channel.
import { InputError } from "../../../stdlib/errors.ts";
import { type Audio, isWav, readWav, WAV_ENCODINGS, writeWav } from "../../../stdlib/formats/wav.ts";
import { lazySeries, numbers } from "../../runtime/build.ts";
import { type Numbers, type Table, table, type Value } from "../../runtime/value.ts";
import { isScalar, NUMBER, quantity, seriesOf, tableOf } from "../../types/type.ts";
import type { FileFormat } from "../format.ts";
import * as want from "../wants.ts";

export const SECONDS = quantity("s");
export const MONO_SIGNAL = tableOf({ t: SECONDS, ch1: NUMBER });
export const signalTable = want.table({ t: want.scalars("s") });

/** The rates of the `t` columns made here, which need no checking. */
const exactRates = new WeakMap<Value, number>();

/** An hour of audio has a gigabyte of times, so they are worked out only if somebody looks. */
function sampleTimes(rows: number, rate: number): Value {
  const column = lazySeries(SECONDS, rows, () => {
    const times = new Float64Array(rows);
    for (let row = 0; row < rows; row++) times[row] = row / rate;
    return times;
  });
  exactRates.set(column, rate);
  return column;
}

export function signalValue({ rate, channels }: Audio): Table {
  const columns = channels.map((samples, k): [string, Value] => [`ch${k + 1}`, numbers(seriesOf(NUMBER), samples)]);
  return table(new Map([["t", sampleTimes(channels[0].length, rate)], ...columns]));
}

/** The first time and the rate of evenly spaced samples. */
export function samplingOf(t: Numbers): { start: number; rate: number } {
  const exact = exactRates.get(t);
  if (exact !== undefined) return { start: 0, rate: exact };
  const { data, rows } = t;
  const rate = (rows - 1) / (data[rows - 1] - data[0]);
  if (!(rate > 0 && rate < Infinity)) throw new InputError("a signal needs two or more samples, and a `t` that rises");
  const row = data.findIndex((time, n) => !(Math.abs((time - data[0]) * rate - n) < 0.25));
  if (row >= 0) {
    throw new InputError("the samples are not evenly spaced in `t`", {
      hint: "take a part without gaps, or resample the signal",
      row,
    });
  }
  return { start: data[0], rate: Math.abs(rate / Math.round(rate) - 1) < 1e-9 ? Math.round(rate) : rate };
}

/** The columns of plain numbers or quantities besides `t`. */
export function channelsOf(signal: Table): [name: string, samples: Float64Array][] {
  const channels = [...signal.fields].filter(([name, column]) => name !== "t" && isScalar(column.type));
  if (channels.length === 0) throw new InputError("a signal needs a column of samples besides `t`");
  return channels.map(([name, column]) => [name, (column as Numbers).data]);
}

export const WAV: FileFormat = {
  name: "WAV",
  options: ["encoding"],
  recognises: isWav,
  read: (bytes, { monitor }) => signalValue(readWav(bytes, monitor)),
  extensions: [".wav"],
  write(value, { options }) {
    signalTable.spec.accept(value.type);
    const signal = value as Table, encoding = options.get("encoding"), choice = want.choice(WAV_ENCODINGS).spec;
    if (encoding) choice.accept(encoding.type);
    const { rate } = samplingOf(signal.fields.get("t") as Numbers);
    const channels = channelsOf(signal).map(([, samples]) => samples);
    return writeWav({ rate, channels }, encoding && choice.take(encoding));
  },
};
