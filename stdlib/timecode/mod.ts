/**
 * The serial time codes of IRIG Standard 200 and the parallel ones of IRIG Standard 205.
 *
 * ```ts
 * const samples = encodeIrig(parseInstant("2024-03-01T12:00:00", "utc"), "B122", { rate: 8000, duration: 3 });
 * const { frames, offsets } = decodeIrig({ samples, rate: 8000 }, { year: 2024 });
 * ```
 * @module
 */
export {
  decodeIrig,
  decodeIrigSymbols,
  type DecodeOptions,
  type IrigFrame,
  type IrigRecording,
  NoTimeCode,
} from "./decode.ts";
export { type Designator, parseDesignator } from "./designator.ts";
export { encodeIrig, type FrameOptions, irigFrameWriter, type SignalOptions } from "./encode.ts";
export type { Signal } from "./envelope.ts";
export { decodeParallel, encodeParallel, type Era, PARALLEL_CODES, type ParallelWord } from "./parallel.ts";
export type { PowerFlags, PowerProfile } from "./power-profile.ts";
export { type TimeMarks, timeTag } from "./time-tag.ts";
