// The values that hold something open.
import type { Device, SimulatedReceiver } from "../../../stdlib/devices/mod.ts";
import { type Opaque, text, type Value } from "../../runtime/value.ts";
import { objectKind } from "../object-kind.ts";

export interface OpenStream {
  readonly device: Device;
  /** The rows of the latest `receive`, however it ended. */
  received?: Value;
}

export const STREAM = objectKind<OpenStream>("a stream", {
  view(value) {
    const { device } = (value as Opaque<OpenStream>).payload, { address } = device;
    const recording = address.kind !== "replay" && address.record !== undefined ? ", recording" : "";
    return text(`${device.name} (${device.isOpen ? `open${recording}` : "closed"})`);
  },
});

export const SIMULATOR = objectKind<SimulatedReceiver>("a simulated receiver", {
  view: (value) => text(`a simulated receiver on port ${(value as Opaque<SimulatedReceiver>).payload.port}`),
});

/** Lines with which the examples get a stream named `rx`. */
export const EXAMPLE_RECEIVER =
  'let path = table(t: utc("2024-03-01T12:00:00") + range(3) * 1 s, pos: geodetic([50, 50.0001, 50.0002] deg, 7 deg, 99 m))\n';

export function exampleStream(format: string, options = ""): string {
  return `${EXAMPLE_RECEIVER}let sim = simulate_receiver(path, ${format}, pace: ${format === "ubx" ? 2 : 50})\n` +
    `let rx = tcp("127.0.0.1", port: sim.port${options})\n`;
}
