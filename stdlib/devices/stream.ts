// What live devices and replays have in common. Times are seconds since the device was opened.
import type { Ending } from "./link.ts";

export type Arrival =
  | { readonly kind: "data"; readonly time: number; readonly bytes: Uint8Array }
  /** Bytes are missing here, so what comes before and after must not be joined. */
  | { readonly kind: "gap"; readonly time: number; readonly message: string };

export interface Delivery {
  readonly arrivals: Arrival[];
  /** Everything that arrived before this time has now been delivered. */
  readonly upTo: number;
  /** Set once the stream has stopped and all of it has been delivered. */
  readonly ending?: Ending;
  readonly notices: string[];
  readonly silenceHint: string;
}

export interface Stream {
  /** For the user, and not yet delivered. */
  readonly notices: string[];
  /** Notes that a wait begins, of `duration` or open (NaN), and gives the time. The last one ended at `reached`. */
  listen(duration: number, reached: number): number;
  /** What has arrived by `deadline`. It may wait a tenth of a second for something, but no longer. */
  take(deadline: number): Promise<Delivery>;
  send(bytes: Uint8Array): Promise<void>;
  /** Copies what is waiting, and all that arrives later, to `target`. */
  forward(target: Stream): void;
  /** Stops forwarding to a stream that has been closed. */
  forget(target: Stream): void;
  close(): Promise<void>;
}

/** Short, so that the caller soon sees an interrupt. */
export const LONGEST_WAIT = 0.1;
export const BYTES_PER_DELIVERY = 1 << 20;
