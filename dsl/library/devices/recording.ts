// Recordings as files for `read`.
import { joinBytes } from "../../../stdlib/devices/link.ts";
import { parseRecording } from "../../../stdlib/devices/recording.ts";
import { arrivalsOf } from "../../../stdlib/devices/replay-stream.ts";
import type { Arrival } from "../../../stdlib/devices/stream.ts";
import { InputError } from "../../../stdlib/errors.ts";
import { holdsNmea } from "../../../stdlib/formats/nmea/measure.ts";
import { holdsMacm, holdsRtcm3, holdsUbx } from "../../../stdlib/formats/recognise-messages.ts";
import type { Opaque, Value } from "../../runtime/value.ts";
import type { FileContext, MessageFormat } from "../format.ts";

const BYTES_TO_RECOGNISE = 1 << 16;

function formatOf(arrivals: readonly Arrival[], { library }: FileContext): MessageFormat {
  const chunks: Uint8Array[] = [];
  for (let [k, size] = [0, 0]; k < arrivals.length && size < BYTES_TO_RECOGNISE; k++) {
    const arrival = arrivals[k];
    if (arrival.kind === "data") size += chunks[chunks.push(arrival.bytes) - 1].length;
  }
  const head = joinBytes(chunks);
  const name = holdsMacm(head)
    ? "macm"
    : holdsUbx(head) || holdsRtcm3(head)
    ? "receiver_log"
    : holdsNmea(head) && "nmea";
  if (name) return (library.value(name) as Opaque<MessageFormat>).payload;
  throw new InputError(head.length > 0 ? "the device's messages are in no known format" : "the device sent nothing", {
    hint: head.length > 0 ? "name the format: read(path, my_format)" : undefined,
  });
}

/** Decodes what the device sent, in `format` or else in the one that it is seen to have. */
export function readRecording(bytes: Uint8Array, context: FileContext, format?: MessageFormat): Value {
  const recording = parseRecording(bytes), arrivals = arrivalsOf(recording);
  if (recording.damage) context.monitor.notice(recording.damage);
  const decoder = (format ?? formatOf(arrivals, context)).decoder(context);
  arrivals.forEach((arrival, k) => {
    if (k % 1024 === 0) context.monitor.progress(k, arrivals.length);
    if (arrival.kind === "data") decoder.push(arrival.bytes);
    else decoder.gap(arrival.message);
  });
  return decoder.finish();
}
