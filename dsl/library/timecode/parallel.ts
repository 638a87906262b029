import { InputError } from "../../../stdlib/errors.ts";
import { instantAt } from "../../../stdlib/time/mod.ts";
import * as irig from "../../../stdlib/timecode/mod.ts";
import type { Texts } from "../../runtime/value.ts";
import { Problem } from "../../types/problem.ts";
import { recordOf, TEXT } from "../../types/type.ts";
import { define } from "../define.ts";
import * as want from "../wants.ts";
import { instantSeries, UTC } from "./serial.ts";

const code = want.choice(irig.PARALLEL_CODES);

export const encodeParallel = define({
  name: "encode_parallel",
  doc: "An instant in a parallel time code of IRIG 205: its `word`, `id` and `parity` lines as text of 0 and 1, high " +
    "bit first. `resolution:` cuts a nanosecond code short.",
  example: 'encode_parallel(utc("1987-08-21T13:47:29.123"), "PB1")',
  params: { t: want.instants, code, resolution: want.number("s").optional().named() },
  type: recordOf({ word: TEXT, id: TEXT, parity: TEXT }),
  run({ t, code, resolution }) {
    const readings = Array.from(
      { length: t.rows },
      (_, row) =>
        Number.isNaN(t.data[2 * row]) ? undefined : irig.encodeParallel(instantAt(t.data, row), code, resolution),
    );
    const lines = (name: keyof irig.ParallelWord) => readings.map((reading) => reading?.[name] ?? null);
    return { word: lines("word"), id: lines("id"), parity: lines("parity") };
  },
});

export const decodeParallel = define({
  name: "decode_parallel",
  doc:
    "The instant `t` of a word in a parallel time code of IRIG 205, or the `problem` that leaves it missing. Give the " +
    "word as text, or a record or table with `word` and any of `id` and `parity`, which are then checked. The codes " +
    "have no year, so give `year:`, or `near:` with an instant close by.",
  example: 'decode_parallel("011101001 010111101011001010111100011", "PB1", year: 1987)',
  params: {
    reading: want.either(
      want.records({ word: want.texts, id: want.texts.optional(), parity: want.texts.optional() }),
      want.texts.map((word) => ({ word, id: undefined, parity: undefined })),
    ),
    code,
    year: want.integer(1000, 9999).optional().named(),
    near: want.instant.optional().named(),
  },
  type({ year, near }) {
    if ((year === undefined) !== (near === undefined)) return recordOf({ t: UTC, problem: TEXT });
    throw new Problem("a parallel code has no year: give either `year:` or `near:`", { certain: true });
  },
  run({ reading: { word, id, parity }, code, year, near }, { monitor }) {
    const results = word.data.map((bits, row) => {
      const line = (texts?: Texts): string | undefined => texts?.data[texts.type.series ? row : 0] ?? undefined;
      try {
        return bits === null
          ? {}
          : irig.decodeParallel({ word: bits, id: line(id), parity: line(parity) }, code, { year, near });
      } catch (error) {
        if (!(error instanceof InputError) || !word.type.series) throw error;
        throw new InputError(error.message, { hint: error.hint, row });
      }
    });
    const faults = results.map(({ fault }) => fault ?? null);
    const count = faults.filter(Boolean).length;
    if (count > 0) {
      monitor.notice(`${count} of ${faults.length} words have no instant; the first: ${faults.find(Boolean)}`);
    }
    return { t: instantSeries(results.map(({ t }) => t)), problem: faults };
  },
});
