/**
 * Byte streams: serial ports, TCP, UDP, gpsd, NTRIP, recordings and a simulated receiver.
 *
 * ```ts
 * const device = await Device.open({ kind: "serial", path: "/dev/ttyUSB0", baud: 115200, record: "session.rec" });
 * await receive(device, decoder, { duration: 30 });
 * await device.close();
 * ```
 *
 * Open devices are drained by a thread of their own, which keeps the process alive until they are closed.
 * @module
 */
export type { Address } from "./address.ts";
export { Device, type SimulatedReceiver, simulateReceiver } from "./device.ts";
export { DEFAULT_BUFFER } from "./live-stream.ts";
export { type Caster, fetchSourceTable, type Mountpoint } from "./ntrip.ts";
export { type MessageSink, receive, type ReceiveOptions, type Tally } from "./receive.ts";
export { type Chunk, isRecording, parseRecording, type Recording } from "./recording.ts";
export { arrivalsOf } from "./replay-stream.ts";
export { DEFAULT_REQUEST_TIMEOUT, request, type RequestOptions } from "./request.ts";
export { type SerialPort, serialPorts } from "./serial.ts";
export type { SimulatorSettings } from "./simulator.ts";
