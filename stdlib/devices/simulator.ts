// A receiver that exists only on a loopback port.
import net from "node:net";
import { InputError } from "../errors.ts";
import { checkPort, joinBytes } from "./link.ts";
import { CFG_CLASS, encodeUbxFrame, splitUbxFrames, ubxAnswer, type UbxFrame } from "./ubx-frames.ts";
import { listeningError, LOOPBACK } from "./udp.ts";

export interface SimulatorSettings {
  /** What to send, and when, in seconds from the first epoch. */
  readonly epochs: readonly { readonly time: number; readonly bytes: Uint8Array }[];
  /** 0 lets the system choose. */
  readonly port: number;
  /** How many times faster than real time. */
  readonly pace: number;
  /** Whether to answer UBX commands. */
  readonly answersUbx: boolean;
}

export interface Simulator {
  readonly port: number;
  close(): Promise<void>;
}

const CFG_VALSET = 0x8a;
const [MON_CLASS, MON_VER] = [0x0a, 0x04];
const KEY_RATE_MEAS = 0x30210001;
const SHORTEST_INTERVAL_MS = 25;
/** The groups of keys that are accepted: NAVSPG, RATE, SIGNAL, UART1, UART2, their protocols, USB's, and MSGOUT. */
const KEY_GROUPS = new Set([0x11, 0x21, 0x31, 0x52, 0x53, 0x73, 0x74, 0x75, 0x76, 0x77, 0x78, 0x91]);
/** By bits 28 to 30 of a key. */
const VALUE_BYTES = [NaN, 1, 1, 2, 4, 8, NaN, NaN];

/** Whether a CFG-VALSET is acceptable, and the time between fixes that it sets, in seconds. */
function readValset(payload: Uint8Array): { accepted: boolean; interval?: number } {
  const view = new DataView(payload.buffer, payload.byteOffset, payload.length);
  let [at, interval]: [number, number?] = [4, undefined];
  while (at + 4 <= payload.length) {
    const key = view.getUint32(at, true);
    const end = at + 4 + VALUE_BYTES[(key >>> 28) & 7];
    if (!(end <= payload.length) || !KEY_GROUPS.has((key >>> 16) & 0xff)) return { accepted: false };
    if (key === KEY_RATE_MEAS) {
      if (view.getUint16(at + 4, true) < SHORTEST_INTERVAL_MS) return { accepted: false };
      interval = view.getUint16(at + 4, true) / 1000;
    }
    at = end;
  }
  return { accepted: at === payload.length, interval };
}

function versionMessage(): Uint8Array {
  const payload = new TextEncoder().encode("Pelorus simulator".padEnd(30, "\0") + "none".padEnd(10, "\0"));
  return encodeUbxFrame({ messageClass: MON_CLASS, id: MON_VER, payload });
}

/** Each client gets the whole trajectory from its start, and is then hung up on. */
function serve(socket: net.Socket, { epochs, pace, answersUbx }: SimulatorSettings): void {
  const began = performance.now();
  let [next, interval, lastSent] = [0, 0, -Infinity];
  let unread: Uint8Array = new Uint8Array(0);
  let timer = setTimeout(play);

  function play(): void {
    const reached = pace * (performance.now() - began) / 1000;
    for (; next < epochs.length && epochs[next].time <= reached; next++) {
      if (epochs[next].time - lastSent < interval - 1e-6) continue;
      lastSent = epochs[next].time;
      socket.write(epochs[next].bytes);
    }
    if (next === epochs.length) socket.end();
    else timer = setTimeout(play, 1000 * Math.min((epochs[next].time - reached) / pace, 3600));
  }

  function answer(frame: UbxFrame): void {
    if (frame.messageClass === MON_CLASS && frame.id === MON_VER) socket.write(versionMessage());
    if (frame.messageClass !== CFG_CLASS) return;
    const setting = frame.id === CFG_VALSET ? readValset(frame.payload) : { accepted: false };
    if (setting.accepted) interval = setting.interval ?? interval;
    socket.write(ubxAnswer(frame, setting.accepted));
  }

  socket.setNoDelay(true).on("error", () => socket.destroy()).on("close", () => clearTimeout(timer));
  socket.on("data", (bytes: Uint8Array) => {
    if (!answersUbx || !socket.writable) return;
    unread = joinBytes([unread, bytes]);
    const { frames, rest } = splitUbxFrames(unread);
    frames.forEach(answer);
    unread = unread.subarray(rest);
  });
}

export async function startSimulator(settings: SimulatorSettings): Promise<Simulator> {
  const { port, pace } = settings;
  checkPort(port, 0);
  if (!(pace > 0 && pace < Infinity)) throw new InputError(`the pace must be more than 0, not ${pace}`);
  const sockets = new Set<net.Socket>();
  const server = net.createServer((socket) => {
    sockets.add(socket.on("close", () => sockets.delete(socket)));
    serve(socket, settings);
  });
  await new Promise<void>((resolve, reject) => {
    server.on("error", (error) => reject(listeningError(LOOPBACK, port, error))).listen(port, LOOPBACK, resolve);
  });
  return {
    port: (server.address() as net.AddressInfo).port,
    close(): Promise<void> {
      for (const socket of sockets) socket.destroy();
      return new Promise((resolve) => server.close(() => resolve()));
    },
  };
}
