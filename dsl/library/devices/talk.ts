// Sending to a stream, and closing it.
import * as devices from "../../../stdlib/devices/mod.ts";
import { joinBytes } from "../../../stdlib/devices/link.ts";
import { NOTHING } from "../../types/type.ts";
import { define } from "../define.ts";
import * as want from "../wants.ts";
import { exampleStream, SIMULATOR, STREAM } from "./stream.ts";

const message = want.either(
  want.whole(want.byteStrings).map(({ data }) => joinBytes(data)),
  want.text.map((text) => new TextEncoder().encode(text)),
);

export const send = define({
  name: "send",
  doc: "Sends bytes, such as those of `pack`, or text exactly as it is, to a stream.",
  example: `${exampleStream("ubx")}send(rx, hex("B5 62 0A 04 00 00 0E 34"))\n` +
    "receive(rx, ubx, until: fn(log) = count(log.mon_ver) > 0).mon_ver.software",
  params: { stream: STREAM.want, message },
  type: NOTHING,
  run: ({ stream, message }) => stream.device.send(message),
});

export const request = define({
  name: "request",
  doc:
    "Sends a command and waits for the device to accept it; a refusal or no answer is an error. The answers to UBX " +
    "configuration messages are known. For other commands give the bytes or text that mean yes as `ack:`, and those " +
    "that mean no as `nak:`. Whatever arrives meanwhile is kept for `receive`.",
  example: `${exampleStream("ubx")}request(rx, pack({ cfg_valset: { items: { key: 0x30210001, value: 2000 } } }, ubx))`,
  params: {
    stream: STREAM.want,
    message,
    ack: message.optional().named(),
    nak: message.optional().named(),
    timeout: want.number("s").or(devices.DEFAULT_REQUEST_TIMEOUT, "2 s").named(),
  },
  type: NOTHING,
  run: ({ stream, message, ...options }, { monitor }) => devices.request(stream.device, message, options, monitor),
});

export const forward = define({
  name: "forward",
  doc: "Passes all that one stream gives on to another, as corrections go from a caster to a receiver. It returns at " +
    "once and goes on, between cells too, until either is closed. The first stream can still be received from.",
  example: `${exampleStream("nmea")}let ear = udp(port: 0)\nforward(rx, udp(port: 0, to_port: ear.port))\n` +
    "receive(ear, nmea, count: 2).type",
  params: { from: STREAM.want, to: STREAM.want },
  type: NOTHING,
  run: ({ from, to }) => from.device.forward(to.device),
});

export const close = define({
  name: "close",
  doc: "Closes a stream or a simulated receiver. That also happens when its name is bound again, and at shutdown.",
  example: `${exampleStream("nmea")}close(rx)\nclose(sim)`,
  params: { stream: want.either(STREAM.want.map(({ device }) => device), SIMULATOR.want) },
  type: NOTHING,
  run: ({ stream }, { monitor }) => stream.close(monitor),
});
