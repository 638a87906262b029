// Which device to open, as plain data.
import type { GpsdSettings } from "./gpsd.ts";
import type { StreamOptions } from "./live-stream.ts";
import type { NtripSettings } from "./ntrip.ts";
import type { SerialSettings } from "./serial.ts";
import type { TcpSettings } from "./tcp.ts";
import type { UdpSettings } from "./udp.ts";

export type LiveAddress =
  & StreamOptions
  & (
    | { readonly kind: "serial" } & SerialSettings
    | { readonly kind: "tcp" } & TcpSettings
    | { readonly kind: "udp" } & UdpSettings
    | { readonly kind: "gpsd" } & GpsdSettings
    | { readonly kind: "ntrip" } & NtripSettings
  );

/** `pace` is 1 for real time; without it a replay does not wait. */
export type Address = LiveAddress | { readonly kind: "replay"; readonly path: string; readonly pace?: number };

/** What a device is called in messages and recordings. It never holds a user name or password. */
export function nameOf(address: Address): string {
  switch (address.kind) {
    case "serial":
      return address.path;
    case "replay":
      return `the replay of ${address.path}`;
    case "udp":
      return `UDP port ${address.port}`;
    case "tcp":
      return `${address.host}:${address.port}`;
    case "gpsd":
      return `gpsd at ${address.host}:${address.port}`;
    case "ntrip":
      return `${address.host}:${address.port}/${encodeURIComponent(address.mountpoint.toWellFormed())}`;
  }
}
