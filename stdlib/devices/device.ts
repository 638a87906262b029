// A device as a script holds it. The bytes are drained and kept on the hub's thread; here they are asked for.
import { InputError } from "../errors.ts";
import { type Monitor, UNMONITORED } from "../monitor.ts";
import { type Address, nameOf } from "./address.ts";
import { callHub } from "./hub-client.ts";
import type { SimulatorSettings } from "./simulator.ts";
import type { Arrival, Delivery } from "./stream.ts";

/** An open stream, live or replayed. `Device.open` makes one. */
export class Device {
  readonly name: string;
  /** Arrivals that were fetched and not used, which the next wait gets first. */
  #unread: Arrival[] = [];
  #reached = 0;
  #silenceHint = "";
  #closing?: Promise<string[]>;

  private constructor(readonly address: Address, private readonly id: number, readonly port?: number) {
    this.name = nameOf(address.kind === "udp" ? { ...address, port: port! } : address);
  }

  static async open(address: Address, monitor: Monitor = UNMONITORED): Promise<Device> {
    const { id, port, notices } = await callHub("open", address);
    for (const notice of notices) monitor.notice(notice);
    return new Device(address, id, port);
  }

  get isOpen(): boolean {
    return this.#closing === undefined;
  }

  get #openId(): number {
    if (this.isOpen) return this.id;
    throw new InputError(`${this.name} is closed`, { hint: "run the line that opens it again" });
  }

  /** Begins a wait, of `duration` seconds if that is known, and gives the time by the device's clock. */
  listen(duration = NaN): Promise<number> {
    return callHub("listen", this.#openId, duration, this.#reached);
  }

  /** What has arrived by `deadline`, after a tenth of a second at most. */
  async take(deadline: number, monitor: Monitor): Promise<Delivery> {
    if (this.#unread.length > 0) {
      const late = this.#unread.findIndex(({ time }) => time > deadline);
      const arrivals = this.#unread.splice(0, late < 0 ? Infinity : late);
      const upTo = late < 0 ? arrivals[arrivals.length - 1].time : deadline;
      return { arrivals, upTo, notices: [], silenceHint: this.#silenceHint };
    }
    const delivery = await callHub("take", this.#openId, deadline);
    for (const notice of delivery.notices) monitor.notice(notice);
    this.#silenceHint = delivery.silenceHint;
    return delivery;
  }

  /** Ends a wait that got as far as `reached`, and puts back what it did not use. */
  leave(reached: number, unused: readonly Arrival[]): void {
    this.#reached = reached;
    this.#unread = [...unused, ...this.#unread];
  }

  async send(bytes: Uint8Array): Promise<void> {
    await callHub("send", this.#openId, bytes.slice());
  }

  /** From now until either is closed, all that this device sends also goes to `target`. */
  async forward(target: Device): Promise<void> {
    if (target === this) throw new InputError("a device cannot be forwarded to itself");
    await callHub("forward", this.#openId, target.#openId);
  }

  async close(monitor: Monitor = UNMONITORED): Promise<void> {
    this.#unread = [];
    const notices = await (this.#closing ??= callHub("close", this.id));
    for (const notice of notices.splice(0)) monitor.notice(notice);
  }
}

export interface SimulatedReceiver {
  readonly port: number;
  close(): Promise<void>;
}

/** Serves `epochs` on a loopback port, from the hub's thread, so that it keeps time while a script computes. */
export async function simulateReceiver(settings: SimulatorSettings): Promise<SimulatedReceiver> {
  const { id, port } = await callHub("simulate", settings);
  let closing: Promise<unknown> | undefined;
  return { port: port!, close: async () => void await (closing ??= callHub("close", id)) };
}
