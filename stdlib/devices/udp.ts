import dgram from "node:dgram";
import net from "node:net";
import { InputError } from "../errors.ts";
import { checkPort, errorCode, type Link, type LinkListener, reasonOf } from "./link.ts";
import { checkAddress } from "./tcp.ts";

export interface UdpSettings {
  /** The local address to listen on: loopback by default, "0.0.0.0" for every network. */
  readonly host?: string;
  /** 0 lets the system choose. */
  readonly port: number;
  /** Where bytes are sent; by default to whoever sent the latest datagram. */
  readonly to?: { readonly host: string; readonly port: number };
}

export const LOOPBACK = "127.0.0.1";

/** Puts a failure to listen on a port in a user's words. */
export function listeningError(host: string, port: number, error: unknown): InputError {
  const code = errorCode(error);
  if (code === "EADDRINUSE") return new InputError(`port ${port} is busy: another program is listening on it`);
  if (code === "EACCES") return new InputError(`you have no permission to listen on port ${port}; use 1024 or above`);
  return new InputError(`cannot listen on ${host}, port ${port}: ${reasonOf(error)}`);
}

export async function openUdp({ host = LOOPBACK, port, to }: UdpSettings, listener: LinkListener): Promise<Link> {
  checkPort(port, 0);
  checkAddress({ host, port: 1 });
  if (to) checkAddress(to);
  const socket = dgram.createSocket({ type: net.isIPv6(host) ? "udp6" : "udp4", recvBufferSize: 1 << 22 });
  await new Promise<void>((resolve, reject) => {
    socket.on("error", (error) => reject(listeningError(host, port, error))).bind(port, host, resolve);
  }).catch((error: unknown) => {
    socket.close();
    throw error;
  });
  let peer = to;
  socket.on("message", (bytes, sender) => {
    peer = to ?? { host: sender.address, port: sender.port };
    listener.data(new Uint8Array(bytes));
  });

  function write(bytes: Uint8Array): Promise<void> {
    return new Promise((resolve, reject) => {
      if (peer === undefined) {
        throw new InputError("no datagram has arrived, so there is nobody to send to", { hint: "give to_port:" });
      }
      socket.send(bytes, peer.port, peer.host, (error) => {
        if (error) reject(new InputError(`a datagram of ${bytes.length} bytes could not be sent: ${error.message}`));
        else resolve();
      });
    });
  }

  return {
    write,
    close: () => new Promise((resolve) => socket.close(resolve)),
    port: socket.address().port,
    silenceHint: host === LOOPBACK
      ? 'only this computer can reach the port; give host: "0.0.0.0" to hear the network'
      : "check the sender's destination, and the firewall",
  };
}
