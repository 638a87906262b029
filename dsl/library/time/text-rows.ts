import { InputError } from "../../../stdlib/errors.ts";
import type { Monitor } from "../../../stdlib/monitor.ts";
import { numbers } from "../../runtime/build.ts";
import type { Numbers, Texts } from "../../runtime/value.ts";
import { type NumericType, rowOf, seriesOf, widthOf } from "../../types/type.ts";

/** Reads each text into a row of numbers. Missing or blank text gives a missing row; a refusal gets its row. */
export function mapTexts<T extends NumericType>(
  type: T,
  texts: Texts,
  read: (text: string) => ArrayLike<number>,
  monitor: Monitor,
): Numbers<T> {
  const width = widthOf(type), out = new Float64Array(width * texts.rows).fill(NaN);
  texts.data.forEach((text, row) => {
    if (row % 65536 === 65535) monitor.progress(row, texts.rows);
    try {
      if (text?.trim()) out.set(read(text), width * row);
    } catch (error) {
      if (!(error instanceof InputError) || !texts.type.series) throw error;
      throw new InputError(error.message, { hint: error.hint, row });
    }
  });
  return numbers(texts.type.series ? seriesOf(type) : rowOf(type), out);
}
