import * as devices from "../../../stdlib/devices/mod.ts";
import { InputError } from "../../../stdlib/errors.ts";
import type { Numbers } from "../../runtime/value.ts";
import { describe } from "../../types/describe.ts";
import { Problem } from "../../types/problem.ts";
import { isVague, type Type, UNKNOWN } from "../../types/type.ts";
import { type Call, define } from "../define.ts";
import { decodedType, type Decoder, MESSAGE_FORMAT, type MessageFormat } from "../format.ts";
import * as want from "../wants.ts";
import { DiscardingDecoder } from "./discarding.ts";
import { LiveView } from "./live-view.ts";
import { exampleStream, type OpenStream, STREAM } from "./stream.ts";

function checkCondition(type: Type): void {
  if (type.kind === "boolean" && !type.series || isVague(type)) return;
  throw new Problem(`\`until:\` must give one true or false, but it gives ${describe(type)}`, {
    labels: { until: "" },
    hint: type.kind === "boolean" ? "say of which rows it must hold: any(…)" : undefined,
  });
}

function decoderFor(format: MessageFormat, name: string, keep: boolean, { monitor, library }: Call): Decoder {
  // Interruption is left to the loop that feeds the decoder, which knows what has been used.
  const notice = (message: string): void => keep ? monitor.notice(message) : undefined;
  const fresh = (): Decoder =>
    format.decoder({ name, library, options: new Map(), monitor: { notice, progress(): void {} } });
  return keep ? fresh() : new DiscardingDecoder(fresh);
}

function withRescue(error: unknown, rows: number): unknown {
  if (!(error instanceof InputError) || rows === 0) return error;
  const rescue = "received(…) on this stream gives the rows so far";
  return new InputError(error.message, { hint: error.hint ? `${error.hint}\n${rescue}` : rescue });
}

export const receive = define({
  name: "receive",
  doc: "Decodes a stream in a format, giving what `read` would. It begins with the bytes that have been waiting, and " +
    "stops at `count:` messages, after `duration:`, or once the function `until:` is true of the log so far; with " +
    "none of these, when the stream ends. `timeout:` bounds the wait for `count:` or `until:`, and otherwise the time " +
    "between messages. `plot:` is a function of the log whose result is shown and kept up to date. `keep: false` " +
    "counts the messages and keeps no rows; `fresh: true` passes over the bytes that were waiting.",
  example: `${exampleStream("nmea")}fixes(receive(rx, nmea, count: 6, timeout: 5 s)) |> select(.t, .pos)`,
  params: {
    stream: STREAM.want,
    format: MESSAGE_FORMAT.want,
    count: want.integer(1).optional().named(),
    duration: want.number("s").optional().named(),
    until: want.fn.optional().named(),
    timeout: want.number("s").optional().named(),
    plot: want.fn.optional().named(),
    fresh: want.flag.or(false).named(),
    keep: want.flag.or(true).named(),
  },
  type({ format, until, plot, keep }, rule) {
    const log = decodedType(format) ?? UNKNOWN;
    if (keep?.constant === false && (until || plot)) {
      throw new Problem("`until:` and `plot:` need the rows that `keep: false` drops", { certain: true });
    }
    if (until) checkCondition(rule.resultOf(until, [log]));
    if (plot) rule.resultOf(plot, [log]);
    return log;
  },
  async run({ stream, format, until, plot, keep, ...limits }, call) {
    const decoder = decoderFor(format, stream.device.name, keep, call);
    // A log that is cut off mid-epoch draws notices that the whole one will not.
    const quietly = true, draw = plot && (() => call.invokeWaiting(plot, [decoder.snapshot()], { quietly }));
    const view = new LiveView(call.host, format.name, draw);
    try {
      await devices.receive(stream.device, decoder, {
        ...limits,
        until: until && (() => (call.invoke(until, [decoder.snapshot()], { quietly }) as Numbers).data[0] === 1),
        format: format.name,
        watch: (tally) => view.update(tally),
      }, call.monitor);
    } catch (error) {
      throw withRescue(error, decoder.messages);
    } finally {
      keepRows(stream, decoder, call);
    }
    await view.finish(decoder.messages);
    return stream.received!;
  },
});

function keepRows(stream: OpenStream, decoder: Decoder, { monitor }: Call): void {
  stream.received = decoder.finish();
  if (decoder instanceof DiscardingDecoder && decoder.findings.length > 0) {
    monitor.notice(`${stream.device.name}: ${decoder.messages} good messages, but ${decoder.findings.join(", ")}`);
  }
}

export const received = define({
  name: "received",
  doc:
    "The rows of the latest `receive` on a stream, even if an interrupt or a fault ended it, or the stream is closed.",
  example: `${exampleStream("nmea")}let log = receive(rx, nmea, count: 2)\nreceived(rx).type`,
  params: { stream: STREAM.want },
  type: UNKNOWN,
  run({ stream }) {
    if (stream.received) return stream.received;
    throw new InputError(`nothing has been received from ${stream.device.name}`);
  },
});
