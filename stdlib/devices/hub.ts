// Every open device of a process. It runs on a thread of its own, so bytes are drained while a script computes.
import { InputError } from "../errors.ts";
import { type Address, type LiveAddress, nameOf } from "./address.ts";
import { openGpsd } from "./gpsd.ts";
import { errorCode, type Link, type LinkListener, reasonOf } from "./link.ts";
import { LiveStream } from "./live-stream.ts";
import { openNtrip } from "./ntrip.ts";
import { parseRecording } from "./recording.ts";
import { ReplayStream } from "./replay-stream.ts";
import { openSerial } from "./serial.ts";
import { type Simulator, type SimulatorSettings, startSimulator } from "./simulator.ts";
import type { Delivery, Stream } from "./stream.ts";
import { openTcp } from "./tcp.ts";
import { openUdp } from "./udp.ts";

export interface Opened {
  readonly id: number;
  readonly port?: number;
  readonly notices: string[];
}

function connect(address: LiveAddress, listener: LinkListener): Link | Promise<Link> {
  switch (address.kind) {
    case "serial":
      return openSerial(address, listener);
    case "tcp":
      return openTcp(address, listener);
    case "udp":
      return openUdp(address, listener);
    case "gpsd":
      return openGpsd(address, listener);
    case "ntrip":
      return openNtrip(address, listener);
  }
}

function readRecording(path: string): Uint8Array {
  try {
    return Deno.readFileSync(path);
  } catch (error) {
    throw new InputError(errorCode(error) === "ENOENT" ? `there is no recording ${path}` : reasonOf(error));
  }
}

export class Hub {
  readonly #streams = new Map<number, Stream>();
  readonly #simulators = new Map<number, Simulator>();
  #lastId = 0;

  async open(address: Address): Promise<Opened> {
    const id = ++this.#lastId;
    if (address.kind === "replay") {
      const replay = new ReplayStream(parseRecording(readRecording(address.path)), address.pace ?? Infinity);
      this.#streams.set(id, replay);
      return { id, notices: replay.notices.splice(0) };
    }
    const live = new LiveStream(nameOf(address), (listener) => connect(address, listener), address);
    await live.open();
    this.#streams.set(id, live);
    return { id, port: live.port, notices: live.notices.splice(0) };
  }

  async simulate(settings: SimulatorSettings): Promise<Opened> {
    const simulator = await startSimulator(settings);
    this.#simulators.set(++this.#lastId, simulator);
    return { id: this.#lastId, port: simulator.port, notices: [] };
  }

  listen(id: number, duration: number, reached: number): number {
    return this.#streams.get(id)!.listen(duration, reached);
  }

  take(id: number, deadline: number): Promise<Delivery> {
    return this.#streams.get(id)!.take(deadline);
  }

  send(id: number, bytes: Uint8Array): Promise<void> {
    return this.#streams.get(id)!.send(bytes);
  }

  forward(from: number, to: number): void {
    this.#streams.get(from)!.forward(this.#streams.get(to)!);
  }

  /** Gives the notices that were never delivered. */
  async close(id: number): Promise<string[]> {
    const [stream, simulator] = [this.#streams.get(id), this.#simulators.get(id)];
    this.#streams.delete(id);
    this.#simulators.delete(id);
    if (stream) { for (const other of this.#streams.values()) other.forget(stream); }
    await (stream ?? simulator)?.close();
    return stream?.notices ?? [];
  }
}
