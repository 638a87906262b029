// Sending a command and waiting for the device to accept or refuse it.
import { Buffer } from "node:buffer";
import { InputError } from "../errors.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";
import type { Device } from "./device.ts";
import type { Arrival } from "./stream.ts";
import { CFG_CLASS, encodeUbxFrame, splitUbxFrames, ubxAnswer } from "./ubx-frames.ts";

export interface RequestOptions {
  /** The bytes that mean yes and no. They may be left out for UBX configuration messages. */
  readonly ack?: Uint8Array;
  readonly nak?: Uint8Array;
  /** In seconds, for each message. */
  readonly timeout?: number;
}

interface Exchange {
  readonly label: string;
  readonly command: Uint8Array;
  readonly ack: Uint8Array;
  readonly nak?: Uint8Array;
  /** Why there may be no answer, though all is well. */
  readonly excuse?: string;
}

const CFG_RST = 0x04;

/** u-blox receivers answer within a second; the rest is for slow links. */
export const DEFAULT_REQUEST_TIMEOUT = 2;

function exchangesOf(command: Uint8Array, { ack, nak }: RequestOptions): Exchange[] {
  if (ack?.length === 0 || nak?.length === 0) throw new InputError("an answer to wait for cannot be empty");
  if (ack) return [{ label: "the command", command, ack, nak }];
  const { frames } = splitUbxFrames(command);
  const commands = frames.map(encodeUbxFrame);
  const isAllUbx = commands.reduce((sum, { length }) => sum + length, 0) === command.length;
  if (frames.length === 0 || !isAllUbx || frames.some(({ messageClass }) => messageClass !== CFG_CLASS)) {
    throw new InputError("only UBX configuration messages have an answer that is known", {
      hint: "give the answer to wait for as ack:, or use send",
    });
  }
  return frames.map((frame, k) => ({
    label: `UBX message 0x06 0x${frame.id.toString(16).toUpperCase().padStart(2, "0")}` +
      (frames.length > 1 ? ` (${k + 1} of ${frames.length})` : ""),
    command: commands[k],
    ack: ubxAnswer(frame, true),
    nak: ubxAnswer(frame, false),
    excuse: frame.id === CFG_RST ? "most receivers reset without acknowledging it; use send for a reset" : undefined,
  }));
}

/** Makes a function that takes chunks, and gives true or false as soon as they have held the one answer or the other. */
function answerWatcher({ ack, nak }: Exchange): (bytes: Uint8Array) => boolean | undefined {
  const overlap = Math.max(ack.length, nak?.length ?? 0);
  let recent = Buffer.alloc(0);
  return (bytes) => {
    recent = Buffer.concat([recent.subarray(-overlap), bytes]);
    const [yes, no] = [recent.indexOf(ack), nak ? recent.indexOf(nak) : -1];
    return no >= 0 && (yes < 0 || no <= yes) ? false : yes >= 0 ? true : undefined;
  };
}

async function exchange(device: Device, one: Exchange, timeout: number, monitor: Monitor): Promise<void> {
  const watch = answerWatcher(one);
  const seen: Arrival[] = [];
  const start = await device.listen();
  let [reached, bytes] = [start, 0];
  try {
    await device.send(one.command);
    for (;;) {
      monitor.progress(reached - start, timeout);
      const { arrivals, upTo, ending, silenceHint } = await device.take(start + timeout, monitor);
      for (const arrival of arrivals) seen.push(arrival);
      // What came before the command cannot be its answer.
      for (const arrival of arrivals.filter(({ time }) => time > start)) {
        if (arrival.kind !== "data") continue;
        [reached, bytes] = [arrival.time, bytes + arrival.bytes.length];
        const accepted = watch(arrival.bytes);
        if (accepted) return;
        if (accepted === false) throw new InputError(`the device refused ${one.label} with a NAK`);
      }
      reached = Math.max(reached, upTo);
      if (ending) throw new InputError(`${ending.message} before ${one.label} was acknowledged`, ending);
      if (upTo < start + timeout) continue;
      throw new InputError(`${device.name} did not acknowledge ${one.label} within ${timeout} s`, {
        hint: one.excuse ??
          (bytes > 0 ? `${bytes} other bytes came; check the baud rate, and that it takes this protocol` : silenceHint),
      });
    }
  } finally {
    device.leave(reached, seen);
  }
}

/** Sends each message of `command` once the one before is acknowledged. All that arrives is left to be received. */
export async function request(
  device: Device,
  command: Uint8Array,
  options: RequestOptions = {},
  monitor: Monitor = UNMONITORED,
): Promise<void> {
  const { timeout = DEFAULT_REQUEST_TIMEOUT } = options;
  if (!(timeout > 0)) throw new InputError(`the timeout must be more than 0 s, not ${timeout} s`);
  for (const one of exchangesOf(command, options)) await exchange(device, one, timeout, monitor);
}
